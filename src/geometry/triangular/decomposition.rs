//! Splitting a system into disjoint, nonempty, squarefree regular chains with inequations.
//!
//! The lowest equation is factored, reduced and added to the chain, with a split on its initial and,
//! for a derivative, on its separant. Two equations with one leader give way to their gcd, which is
//! read off their subresultants: Bächler, Gerdt, Lange-Hegermann and Robertz, "Algorithmic Thomas
//! decomposition of algebraic and differential systems".

use std::collections::{BTreeSet, HashMap};

use super::chain::{initial, rank, separant};
use super::{Chain, Ranking};
use crate::algebra::factor::factor;
use crate::algebra::poly::Polynomial;
use crate::control::{Error, Result, checkpoint, progress};

/// The chain and the inequations alone imply that the initials, and the separants of derivatives,
/// are nonzero.
#[derive(Clone, Debug)]
pub(super) struct System {
    pub chain: Chain,
    /// Those that the chain does not yet account for.
    pub equations: Vec<Polynomial>,
    /// Irreducible, and reduced by the chain.
    pub nonzero: BTreeSet<Polynomial>,
}

impl System {
    pub fn with_equation(&self, equation: Polynomial) -> Self {
        let mut system = self.clone();
        system.equations.push(equation);
        system
    }

    /// Puts a divisor in place of the element with this leader.
    pub fn replace(&mut self, leader: usize, divisor: Polynomial) {
        self.equations.extend(self.chain.cut_at(leader));
        self.equations.push(divisor);
    }
}

/// The gcd of two polynomials wherever the chain vanishes and `coefficient` does not.
pub(super) struct Gcd {
    /// The first subresultant whose principal coefficient does not reduce to zero.
    pub polynomial: Polynomial,
    pub degree: u32,
    /// That coefficient, reduced.
    pub coefficient: Polynomial,
}

impl Gcd {
    /// Of an element of the chain and a reduced polynomial with the same leader.
    pub fn of(chain: &Chain, element: &Polynomial, other: &Polynomial) -> Result<Self> {
        let leader = element.main_variable().unwrap_or(0);
        let resultant = chain.reduce(&element.resultant(other, leader))?;
        if !resultant.is_zero() {
            return Ok(Self {
                polynomial: resultant.clone(),
                degree: 0,
                coefficient: resultant,
            });
        }
        for (polynomial, degree) in element
            .subresultants(other, leader)
            .into_iter()
            .zip(0..)
            .skip(1)
        {
            let coefficient = chain.reduce(&polynomial.coefficient(leader, degree))?;
            if !coefficient.is_zero() {
                return Ok(Self {
                    polynomial,
                    degree,
                    coefficient,
                });
            }
        }
        Ok(Self {
            polynomial: other.clone(),
            degree: other.degree(leader),
            coefficient: initial(other),
        })
    }
}

/// Remainders have swollen once their coefficients are this much longer than twice those given,
const SWELL_BITS: u64 = 20;
/// or once they have this many more terms than all that was given.
const SWELL_TERMS: usize = 200;

/// The size beyond which a remainder has swollen.
#[derive(Clone, Copy)]
pub(super) struct Swell {
    bits: u64,
    terms: usize,
}

impl Swell {
    pub fn beyond<'a>(given: impl Iterator<Item = &'a Polynomial> + Clone) -> Self {
        Self {
            bits: 2 * given.clone().map(Polynomial::bits).max().unwrap_or(0) + SWELL_BITS,
            terms: given.map(Polynomial::term_count).sum::<usize>() + SWELL_TERMS,
        }
    }
}

pub(super) struct Decomposer {
    pub ranking: Ranking,
    /// A nonzero polynomial in the variables from here on counts as a unit.
    pub first_generic: usize,
    /// If given, a remainder that swells ends the work as too large.
    pub swell: Option<Swell>,
    factorizations: HashMap<Polynomial, Vec<Polynomial>>,
}

impl Decomposer {
    pub fn new(ranking: Ranking) -> Self {
        Self {
            ranking,
            first_generic: usize::MAX,
            swell: None,
            factorizations: HashMap::new(),
        }
    }

    /// The distinct irreducible factors of a nonzero polynomial that are not units, lowest first.
    pub fn factors(&mut self, polynomial: &Polynomial) -> Vec<Polynomial> {
        let is_proper = |p: &Polynomial| p.main_variable().is_some_and(|v| v < self.first_generic);
        if !is_proper(polynomial) {
            return Vec::new();
        }
        if let Some(known) = self.factorizations.get(polynomial) {
            return known.clone();
        }
        let mut factors = factor(polynomial).bases();
        factors.retain(is_proper);
        factors.sort_by_cached_key(rank);
        for factor in &factors {
            (self.factorizations).insert(factor.clone(), vec![factor.clone()]);
        }
        (self.factorizations).insert(polynomial.clone(), factors.clone());
        factors
    }

    fn reduce(&self, polynomial: &Polynomial, chain: &Chain) -> Result<Polynomial> {
        let remainder = chain.reduce(polynomial)?;
        match self.swell {
            Some(limit)
                if remainder.term_count() > limit.terms || remainder.bits() > limit.bits =>
            {
                Err(Error::too_large("the pseudo-remainders swell"))
            }
            _ => Ok(remainder),
        }
    }

    /// Adds the factors of a remainder to a set; false if it is zero.
    pub fn require_nonzero(
        &mut self,
        polynomial: &Polynomial,
        chain: &Chain,
        nonzero: &mut BTreeSet<Polynomial>,
    ) -> Result<bool> {
        let remainder = self.reduce(polynomial, chain)?;
        nonzero.extend(self.factors(&remainder));
        Ok(!remainder.is_zero())
    }

    pub fn decompose(
        &mut self,
        equations: &[Polynomial],
        inequations: &[Polynomial],
    ) -> Result<Vec<System>> {
        if inequations.iter().any(Polynomial::is_zero) {
            return Ok(Vec::new());
        }
        let system = System {
            chain: Chain::new(self.ranking),
            equations: equations.to_vec(),
            nonzero: inequations.iter().flat_map(|p| self.factors(p)).collect(),
        };
        self.finish(system)
    }

    pub fn finish(&mut self, system: System) -> Result<Vec<System>> {
        let (mut pending, mut finished) = (vec![system], Vec::new());
        while let Some(mut system) = pending.pop() {
            checkpoint();
            progress("regular chains", finished.len(), None);
            let equations = &mut system.equations;
            match (0..equations.len()).min_by_key(|index| rank(&equations[*index])) {
                Some(lowest) => {
                    let equation = equations.remove(lowest);
                    pending.extend(self.absorb(system, equation)?);
                }
                None => match self.regularize(&system)? {
                    Some(parts) => pending.extend(parts),
                    None => finished.push(system),
                },
            }
        }
        Ok(finished)
    }

    /// One step with one equation: the systems that make up `system` with it, the most general last.
    fn absorb(&mut self, mut system: System, equation: Polynomial) -> Result<Vec<System>> {
        if equation.is_zero() {
            return Ok(vec![system]);
        }
        let remainder = self.reduce(&equation, &system.chain)?;
        if remainder.is_zero() {
            return Ok(vec![system]);
        }
        let mut factors = self.factors(&remainder);
        factors.retain(|factor| !system.nonzero.contains(factor));
        if factors.len() != 1 {
            let parts = factors.into_iter().map(|factor| {
                let part = system.with_equation(factor.clone());
                system.nonzero.insert(factor);
                part
            });
            return Ok(parts.collect());
        }
        let equation = factors.remove(0);
        let leader = equation.main_variable().unwrap_or(0);
        if let Some(factor) = self.unsettled_factor(&system, &initial(&equation)) {
            let degree = equation.degree(leader);
            let tail = equation.filter(|monomial| monomial.exponent(leader) < degree);
            let special = system.with_equation(tail).with_equation(factor.clone());
            system.nonzero.insert(factor);
            return Ok(vec![special, system.with_equation(equation)]);
        }
        if let Some(element) = system.chain.get(leader) {
            let gcd = Gcd::of(&system.chain, element, &equation)?;
            return Ok(self.take_gcd(system, equation, gcd));
        }
        if self.ranking.jet(leader).is_some()
            && let Some(factor) = self.unsettled_factor(&system, &separant(&equation))
        {
            system.equations.push(equation);
            let singular = system.with_equation(factor.clone());
            system.nonzero.insert(factor);
            return Ok(vec![singular, system]);
        }
        Ok(self.insert(system, leader, equation)?.into_iter().collect())
    }

    /// A factor that is not among the inequations.
    fn unsettled_factor(&mut self, system: &System, polynomial: &Polynomial) -> Option<Polynomial> {
        (self.factors(polynomial).into_iter()).find(|factor| !system.nonzero.contains(factor))
    }

    fn take_gcd(&mut self, mut system: System, equation: Polynomial, gcd: Gcd) -> Vec<System> {
        let leader = equation.main_variable().unwrap_or(0);
        let higher = (system.with_equation(equation)).with_equation(gcd.coefficient.clone());
        if gcd.degree == 0 {
            return vec![higher];
        }
        system.nonzero.extend(self.factors(&gcd.coefficient));
        system.replace(leader, gcd.polynomial);
        vec![higher, system]
    }

    /// `None` if an inequation then fails.
    fn insert(
        &mut self,
        mut system: System,
        leader: usize,
        equation: Polynomial,
    ) -> Result<Option<System>> {
        system.equations.extend(system.chain.cut_at(leader));
        system.chain.try_insert(equation);
        for inequation in std::mem::take(&mut system.nonzero) {
            if !self.require_nonzero(&inequation, &system.chain, &mut system.nonzero)? {
                return Ok(None);
            }
        }
        Ok(Some(system))
    }
}

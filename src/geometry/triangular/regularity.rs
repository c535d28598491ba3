//! Making a chain regular and squarefree: no initial, separant or inequation may vanish on a whole
//! component. One that does shares a factor with an element, which then splits: Kalkbrener, "A
//! generalized Euclidean algorithm for computing triangular representations of algebraic varieties".

use super::Chain;
use super::chain::{initial, pseudo_divide, separant};
use super::decomposition::{Decomposer, Gcd, System};
use crate::algebra::arith::Rational;
use crate::algebra::poly::Polynomial;
use crate::control::{Random, Result};

/// A value that makes a resultant vanish by chance only sends the test down the exact path.
const SAMPLE_BOUND: i64 = 1000;

/// The chain above one random value of its free variables, where its initials are invertible.
/// What is invertible there vanishes on no component.
struct Fibre {
    values: Vec<(usize, Rational)>,
    /// Ascending.
    elements: Vec<(usize, Polynomial)>,
}

impl Fibre {
    fn new(system: &System) -> Option<Self> {
        let chain = &system.chain;
        let polynomials = chain.elements().map(|(_, p)| p).chain(&system.nonzero);
        let count = polynomials.map(Polynomial::variable_count).max()?;
        let mut random = Random::new(1);
        let free = (0..count).filter(|variable| chain.get(*variable).is_none());
        let mut fibre = Self {
            values: (free.map(|v| (v, random.range(2..=SAMPLE_BOUND).into()))).collect(),
            elements: Vec::new(),
        };
        for (leader, element) in chain.elements() {
            if !fibre.is_invertible(&initial(element)) {
                return None;
            }
            let special = element.specialize(&fibre.values).into_numerator();
            fibre.elements.push((leader, special));
        }
        Some(fibre)
    }

    fn is_invertible(&self, polynomial: &Polynomial) -> bool {
        let mut norm = polynomial.specialize(&self.values).into_numerator();
        for (leader, element) in self.elements.iter().rev() {
            if norm.contains(*leader) {
                norm = norm.resultant(element, *leader).primitive();
            }
        }
        !norm.is_zero()
    }
}

impl Decomposer {
    /// `None` if the system is regular, else systems with lower chains that make it up.
    pub(super) fn regularize(&mut self, system: &System) -> Result<Option<Vec<System>>> {
        let chain = &system.chain;
        if chain.elements().all(|(leader, e)| e.degree(leader) == 1) {
            return Ok(None);
        }
        let fibre = Fibre::new(system);
        let derived = (chain.elements()).flat_map(|(_, e)| [initial(e), separant(e)]);
        for polynomial in derived.chain(system.nonzero.iter().cloned()) {
            let Some((leader, gcd)) = self.common_factor(chain, fibre.as_ref(), &polynomial)?
            else {
                continue;
            };
            let element = chain.get(leader).cloned().unwrap_or_default();
            let [cofactor, _] = pseudo_divide(&element, &gcd.polynomial, leader);
            let mut parts = vec![system.with_equation(gcd.coefficient.clone())];
            let mut general = system.clone();
            general.nonzero.extend(self.factors(&gcd.coefficient));
            // The roots of a repeated factor are roots of the cofactor too.
            let is_repeated = polynomial == separant(&element);
            let divisor = (!is_repeated).then_some(gcd.polynomial);
            for factor in divisor.into_iter().chain([cofactor]) {
                let mut part = general.clone();
                part.replace(leader, factor);
                parts.push(part);
            }
            return Ok(Some(parts));
        }
        Ok(None)
    }

    /// A proper factor of the element with some leader, if a reduced polynomial is a zero divisor.
    fn common_factor(
        &mut self,
        chain: &Chain,
        fibre: Option<&Fibre>,
        polynomial: &Polynomial,
    ) -> Result<Option<(usize, Gcd)>> {
        let is_free = (polynomial.variables().iter()).all(|v| chain.get(*v).is_none());
        if is_free || fibre.is_some_and(|fibre| fibre.is_invertible(polynomial)) {
            return Ok(None);
        }
        let leader = polynomial.main_variable().unwrap_or(0);
        let lower = match chain.get(leader) {
            None => initial(polynomial),
            Some(element) => match Gcd::of(chain, element, polynomial)? {
                gcd if gcd.degree > 0 => return Ok(Some((leader, gcd))),
                resultant => resultant.coefficient,
            },
        };
        for factor in self.factors(&lower) {
            if let Some(found) = self.common_factor(chain, fibre, &factor)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

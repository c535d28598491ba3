//! A finite set of points as rational functions of the roots of one polynomial.

use crate::algebra::arith::modular::{Block, Image, ModularProblem, lift};
use crate::algebra::arith::primes::PrimeSize;
use crate::algebra::arith::{Field, GcdDomain, Integer, Integers, PrimeField, Ring};
use crate::algebra::factor;
use crate::algebra::poly::univariate::Recurrence;
use crate::algebra::poly::{Polynomial, SimpleExtension, Univariate, UnivariateRing};
use crate::control::{Random, Result};

/// Each root t of `polynomial` gives the point `x_i = coordinates[i](t) / denominator(t)`, at which
/// the linear form has the value t.
#[derive(Clone, Debug)]
pub struct Representation {
    /// Squarefree and primitive.
    pub polynomial: Univariate,
    /// It has no root in common with `polynomial`.
    pub denominator: Univariate,
    pub coordinates: Vec<Univariate>,
    pub form: Vec<Integer>,
    /// Of the ideal that was solved: its solutions counted with multiplicity.
    pub degree: usize,
}

/// The coordinates as polynomials in t, modulo a prime and the polynomial.
pub struct Residues {
    pub ring: SimpleExtension<PrimeField>,
    pub coordinates: Vec<Univariate<u64>>,
}

impl Residues {
    pub fn value(&self, polynomial: &Polynomial) -> Univariate<u64> {
        polynomial.evaluate_in(&self.ring, &self.coordinates, |coefficient| {
            self.ring.integer(coefficient)
        })
    }
}

impl Representation {
    pub(super) fn empty(unknowns: usize) -> Self {
        let one = Univariate::constant(Integer::ONE);
        Self {
            polynomial: one.clone(),
            denominator: one,
            coordinates: vec![Univariate::zero(); unknowns],
            form: vec![Integer::ZERO; unknowns],
            degree: 0,
        }
    }

    pub(super) fn of_no_unknowns() -> Self {
        Self {
            polynomial: Univariate::monomial(Integer::ONE, 1),
            degree: 1,
            ..Self::empty(0)
        }
    }

    pub(super) fn of_roots(polynomial: &Univariate) -> Self {
        Self {
            polynomial: factor::univariate::squarefree_part(polynomial).primitive(),
            denominator: Univariate::constant(Integer::ONE),
            coordinates: vec![Univariate::monomial(Integer::ONE, 1)],
            form: vec![Integer::ONE],
            degree: polynomial.length() - 1,
        }
    }

    /// The number of distinct complex points.
    pub fn count(&self) -> usize {
        self.polynomial.length() - 1
    }

    /// `None` at an unlucky prime. There must be a point.
    pub fn modulo(&self, field: PrimeField) -> Option<Residues> {
        let modulus = Some(self.polynomial.modulo(field))
            .filter(|modulus| modulus.length() == self.polynomial.length())?;
        let ring = SimpleExtension::new(field, &modulus);
        let residue = |polynomial: &Univariate| ring.reduce(&polynomial.modulo(field));
        let scale = ring.inverse(&residue(&self.denominator))?;
        let coordinates = self
            .coordinates
            .iter()
            .map(|numerator| ring.mul(&residue(numerator), &scale))
            .collect();
        Some(Residues { ring, coordinates })
    }

    /// The primes here are not those from which a representation is lifted.
    pub(super) fn modulo_some_prime(&self) -> Residues {
        PrimeSize::Word
            .fields()
            .find_map(|field| self.modulo(field))
            .expect("only finitely many primes are unlucky")
    }

    /// The value of a polynomial at the points, as a numerator and a denominator in t.
    pub fn image(&self, polynomial: &Polynomial) -> (Univariate, Univariate) {
        let (unknowns, degree) = (self.coordinates.len(), polynomial.total_degree());
        let homogenized =
            Polynomial::from_terms(polynomial.terms().map(|(monomial, coefficient)| {
                let exponents = monomial
                    .exponents(unknowns)
                    .into_iter()
                    .chain([(degree - monomial.degree()) as u32]);
                (exponents.collect::<Vec<u32>>(), coefficient.clone())
            }));
        let ring = UnivariateRing(Integers);
        let occurs = |(variable, numerator): (usize, &Univariate)| {
            if homogenized.contains(variable) {
                numerator.clone()
            } else {
                Univariate::zero()
            }
        };
        let point: Vec<Univariate> = self
            .coordinates
            .iter()
            .chain([&self.denominator])
            .enumerate()
            .map(occurs)
            .collect();
        (
            homogenized.evaluate_in(&ring, &point, |coefficient| ring.integer(coefficient)),
            ring.pow(&self.denominator, degree),
        )
    }

    /// The factor of `polynomial` at whose roots this vanishes. One prime mostly proves it to be 1.
    pub(super) fn vanishing_factor(&self, polynomial: &Polynomial) -> Univariate {
        let is_unit = || {
            let residues = self.modulo_some_prime();
            UnivariateRing(*residues.ring.base())
                .gcd(residues.ring.modulus(), &residues.value(polynomial))
                .is_constant()
        };
        if self.count() == 0 || polynomial.total_degree() > 1 && is_unit() {
            return Univariate::constant(Integer::ONE);
        }
        self.polynomial.gcd(&self.image(polynomial).0)
    }

    pub fn where_zero(&self, polynomial: &Polynomial) -> Self {
        Self {
            polynomial: self.vanishing_factor(polynomial),
            ..self.clone()
        }
    }

    pub fn where_nonzero(&self, polynomial: &Polynomial) -> Self {
        Self {
            polynomial: UnivariateRing(Integers)
                .exact_quotient(&self.polynomial, &self.vanishing_factor(polynomial)),
            ..self.clone()
        }
    }

    /// The squarefree polynomial whose roots are the values of an unknown. There must be a point.
    pub(super) fn eliminant(&self, variable: usize) -> Result<Univariate> {
        let coordinates = vec![self.coordinates[variable].clone()];
        lift(&Eliminant(Self {
            polynomial: self.polynomial.clone(),
            denominator: self.denominator.clone(),
            coordinates,
            ..Self::empty(0)
        }))
    }

    /// The sets of conjugate points. In each, the coordinates have a lower degree than the polynomial.
    pub fn components(&self) -> Result<Vec<Self>> {
        let component = |polynomial: Univariate| {
            let points = Self {
                polynomial,
                ..self.clone()
            };
            let is_reduced = points
                .coordinates
                .iter()
                .chain([&points.denominator])
                .all(|part| part.length() <= points.count());
            if is_reduced {
                Ok(points)
            } else {
                lift(&Reduction(points))
            }
        };
        factor::univariate::factor(&self.polynomial)
            .bases()
            .into_iter()
            .map(component)
            .collect()
    }
}

/// Puts the coordinates over the derivative of the polynomial, where their numbers are shortest.
struct Reduction(Representation);

impl ModularProblem for Reduction {
    type Shape = ();
    type Answer = Representation;

    const STAGE: &'static str = "primes for conjugate solutions";

    fn image(&self, field: PrimeField) -> Result<Option<Image<()>>> {
        let Some(Residues { ring, coordinates }) = self.0.modulo(field) else {
            return Ok(None);
        };
        let derivative = self.0.polynomial.derivative().modulo(field);
        let numerators = coordinates
            .iter()
            .map(|coordinate| ring.mul(coordinate, &derivative));
        let residues = numerators.flat_map(|numerator| {
            (0..self.0.count()).map(move |degree| numerator.coefficient(degree))
        });
        Ok(Some(Image {
            shape: (),
            blocks: vec![residues.collect()],
        }))
    }

    fn is_heavy(&self) -> bool {
        false
    }

    fn accept(&self, (): &(), blocks: Vec<Block>) -> Result<Option<Representation>> {
        let (old, block) = (&self.0, &blocks[0]);
        let new = Representation {
            denominator: old.polynomial.derivative().scale(&block.denominator),
            coordinates: block
                .numerators
                .chunks(old.count())
                .map(|part| Univariate::new(part.to_vec()))
                .collect(),
            ..old.clone()
        };
        let is_equal = |(a, b): (&Univariate, &Univariate)| {
            (a * &new.denominator - b * &old.denominator)
                .divide(&old.polynomial)
                .is_some()
        };
        Ok(old
            .coordinates
            .iter()
            .zip(&new.coordinates)
            .all(is_equal)
            .then_some(new))
    }
}

/// The minimal polynomial of the only coordinate, from a random functional of its powers.
struct Eliminant(Representation);

impl ModularProblem for Eliminant {
    /// The length, which an unlucky prime or functional lowers.
    type Shape = usize;
    type Answer = Univariate;

    const STAGE: &'static str = "primes for the values of an unknown";

    fn image(&self, field: PrimeField) -> Result<Option<Image<usize>>> {
        let Some(Residues { ring, coordinates }) = self.0.modulo(field) else {
            return Ok(None);
        };
        let mut random = Random::new(field.prime());
        let functional: Vec<u64> = (0..self.0.count())
            .map(|_| field.random_nonzero(&mut random))
            .collect();
        let (mut power, mut recurrence) = (ring.one(), Recurrence::new(field));
        while !recurrence.is_confirmed() {
            let count = 2 + recurrence.terms().len() / 4;
            recurrence.extend((0..count).map(|_| {
                let value = field.dot(
                    power
                        .coefficients()
                        .iter()
                        .copied()
                        .zip(functional.iter().copied()),
                );
                power = ring.mul(&power, &coordinates[0]);
                value
            }));
        }
        let descending: Vec<u64> = recurrence
            .characteristic()
            .coefficients()
            .iter()
            .rev()
            .copied()
            .collect();
        Ok(Some(Image {
            shape: descending.len(),
            blocks: vec![descending],
        }))
    }

    fn compare_shapes(&self, a: &usize, b: &usize) -> std::cmp::Ordering {
        a.cmp(b)
    }

    fn accept(&self, _: &usize, blocks: Vec<Block>) -> Result<Option<Univariate>> {
        Ok(Some(blocks[0].numerators.iter().rev().cloned().collect()))
    }
}

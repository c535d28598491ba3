//! The ring in which an ideal lives.

use crate::algebra::arith::{BigPrimeField, Integer, Ring};
use crate::algebra::factor::{self, Factor};
use crate::algebra::poly::{Monomial, Polynomial, PolynomialRing};
use crate::geometry::groebner::{Order, Rigor, Setting};

/// The variables `0..unknowns` over the rationals or a prime field. Later variables are generic
/// parameters, so a nonzero polynomial in them alone is a unit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Space {
    pub unknowns: usize,
    pub modulus: Option<Integer>,
    pub rigor: Rigor,
}

impl Space {
    pub fn rational(unknowns: usize) -> Self {
        Self {
            unknowns,
            modulus: None,
            rigor: Rigor::Probable,
        }
    }

    pub fn with_unknowns(&self, unknowns: usize) -> Self {
        let modulus = self.modulus.clone();
        Self {
            unknowns,
            modulus,
            rigor: self.rigor,
        }
    }

    pub(super) fn setting(&self, order: Order) -> Setting {
        Setting::new(self.unknowns)
            .with_order(order)
            .with_modulus(self.modulus.clone())
            .with_rigor(self.rigor)
    }

    pub(super) fn reduce(&self, polynomial: Polynomial) -> Polynomial {
        match &self.modulus {
            Some(prime) => polynomial.map(|coefficient| coefficient.modulo(prime)),
            None => polynomial,
        }
    }

    pub(super) fn has_unknowns(&self, polynomial: &Polynomial) -> bool {
        (polynomial.main_variable()).is_some_and(|variable| variable < self.unknowns)
    }

    pub(super) fn has_parameters(&self, polynomial: &Polynomial) -> bool {
        polynomial.variable_count() > self.unknowns
    }

    pub(super) fn unknowns_of(&self, polynomial: &Polynomial) -> Vec<usize> {
        let mut variables = polynomial.variables();
        variables.retain(|variable| *variable < self.unknowns);
        variables
    }

    pub(super) fn monomial_degree(&self, monomial: Monomial<'_>) -> u64 {
        let powers = monomial.powers().filter(|power| power.0 < self.unknowns);
        powers.map(|power| u64::from(power.1)).sum()
    }

    /// The total degree in the unknowns.
    pub(super) fn degree(&self, polynomial: &Polynomial) -> u64 {
        let degrees = polynomial.monomials().map(|m| self.monomial_degree(m));
        degrees.max().unwrap_or(0)
    }

    /// In characteristic zero, the greatest unit that divides a nonzero polynomial.
    pub(super) fn content(&self, polynomial: &Polynomial) -> Polynomial {
        if self.modulus.is_some() {
            return Polynomial::one();
        }
        if !self.has_parameters(polynomial) {
            return polynomial.content().into();
        }
        let parts = polynomial.collect_by(|variable| variable < self.unknowns);
        Polynomial::gcd_of(parts.iter().map(|part| &part.1))
    }

    /// `a / b`, where the mathematics guarantees that `b` divides `a` without denominators.
    pub(super) fn exact_quotient(&self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        match &self.modulus {
            Some(prime) => PolynomialRing(BigPrimeField::new(prime.clone())).exact_quotient(a, b),
            None if b.is_one() => a.clone(),
            None => crate::algebra::poly::Polynomials.exact_quotient(a, b),
        }
    }

    /// The irreducible factors of a nonzero polynomial that are not units.
    pub(super) fn factors(&self, polynomial: &Polynomial) -> Vec<Factor<Polynomial>> {
        let mut factors = match &self.modulus {
            Some(prime) => factor::modular::factor(polynomial, prime).factors,
            None => factor::factor(polynomial).factors,
        };
        factors.retain(|factor| self.has_unknowns(&factor.base));
        factors
    }
}

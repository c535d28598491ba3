//! Division and Euclid's algorithm over a field.

use super::ring::Over;
use super::{Univariate, UnivariateRing};
use crate::arith::{Field, GcdDomain, Ring};

/// `gcd = left * a + right * b`, with a monic `gcd`.
pub struct Bezout<E> {
    pub gcd: Univariate<E>,
    pub left: Univariate<E>,
    pub right: Univariate<E>,
}

impl<F: Field> UnivariateRing<F> {
    /// For a nonzero divisor.
    pub fn div_rem(&self, a: &Over<F>, b: &Over<F>) -> (Over<F>, Over<F>) {
        self.try_div_rem(a, b).expect("a nonzero divisor")
    }

    pub fn rem(&self, a: &Over<F>, b: &Over<F>) -> Over<F> {
        self.div_rem(a, b).1
    }

    /// Zero stays zero.
    pub fn monic(&self, a: &Over<F>) -> Over<F> {
        self.scale(a, &self.normaliser(a))
    }

    fn normaliser(&self, a: &Over<F>) -> F::Element {
        let inverse = a.leading().and_then(|leading| self.0.inverse(leading));
        inverse.unwrap_or_else(|| self.0.one())
    }

    pub fn extended_gcd(&self, a: &Over<F>, b: &Over<F>) -> Bezout<F::Element> {
        let mut previous = [a.clone(), self.one(), self.zero()];
        let mut current = [b.clone(), self.zero(), self.one()];
        while !current[0].is_zero() {
            let (quotient, remainder) = self.div_rem(&previous[0], &current[0]);
            let step = |k: usize| self.sub(&previous[k], &self.mul(&quotient, &current[k]));
            // Monic remainders keep the coefficients small in characteristic zero.
            let factor = self.normaliser(&remainder);
            let next = [remainder, step(1), step(2)].map(|part| self.scale(&part, &factor));
            previous = std::mem::replace(&mut current, next);
        }
        let factor = self.normaliser(&previous[0]);
        let [gcd, left, right] = previous.map(|part| self.scale(&part, &factor));
        Bezout { gcd, left, right }
    }
}

impl<F: Field> GcdDomain for UnivariateRing<F> {
    fn unit(&self, a: &Over<F>) -> Over<F> {
        Univariate::constant(a.leading().cloned().unwrap_or_else(|| self.0.one()))
    }

    fn gcd(&self, a: &Over<F>, b: &Over<F>) -> Over<F> {
        let (mut a, mut b) = (self.monic(a), self.monic(b));
        while !b.is_zero() {
            let remainder = self.monic(&self.rem(&a, &b));
            a = std::mem::replace(&mut b, remainder);
        }
        a
    }
}

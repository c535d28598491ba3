//! The ring `R[x]`.

use super::Univariate;
use crate::algebra::arith::{Integer, Ring};
use crate::control::checkpoint;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct UnivariateRing<R>(pub R);

/// A polynomial over the ring `R`.
pub(super) type Over<R> = Univariate<<R as Ring>::Element>;

impl<R: Ring> UnivariateRing<R> {
    pub fn variable(&self) -> Over<R> {
        Univariate::monomial(self.0.one(), 1)
    }

    pub fn scale(&self, a: &Over<R>, factor: &R::Element) -> Over<R> {
        if self.0.is_one(factor) {
            return a.clone();
        }
        a.map(|value| self.0.mul(value, factor))
    }

    pub fn derivative(&self, a: &Over<R>) -> Over<R> {
        let terms = a.coefficients().iter().enumerate().skip(1);
        terms
            .map(|(degree, value)| self.0.mul(value, &self.0.integer(&degree.into())))
            .collect()
    }

    pub fn evaluate(&self, a: &Over<R>, point: &R::Element) -> R::Element {
        let falling = a.coefficients().iter().rev();
        falling.fold(self.0.zero(), |sum, value| {
            self.0.add(&self.0.mul(&sum, point), value)
        })
    }

    /// `outer(inner(x))`.
    pub fn compose(&self, outer: &Over<R>, inner: &Over<R>) -> Over<R> {
        let constants = outer.map(|value| Univariate::constant(value.clone()));
        UnivariateRing(self.clone()).evaluate(&constants, inner)
    }

    /// Quotient and remainder, if the leading coefficient of `b` divides at every step.
    pub fn try_div_rem(&self, a: &Over<R>, b: &Over<R>) -> Option<(Over<R>, Over<R>)> {
        let (leading, lower) = b.coefficients().split_last()?;
        let inverse = self.0.divide(&self.0.one(), leading);
        let length = a.length().saturating_sub(lower.len());
        if inverse.is_some() && length.min(lower.len()) >= R::FAST_LENGTH {
            return Some(self.div_rem_by_inverse(
                a,
                b,
                &self.inverse_series(&b.reversed(), length),
            ));
        }
        let mut quotient = vec![self.0.zero(); length];
        // What is left of a coefficient once the known part of the quotient is taken away.
        let rest = |degree: usize, quotient: &[R::Element]| {
            checkpoint();
            let first = (degree + 1).saturating_sub(lower.len()).min(quotient.len());
            let partners = &lower[..lower.len().min(degree + 1 - first)];
            let pairs = quotient[first..].iter().zip(partners.iter().rev());
            self.0
                .sub(&a.coefficients()[degree], &self.0.sum_of_products(pairs))
        };
        for degree in (0..quotient.len()).rev() {
            let top = rest(degree + lower.len(), &quotient);
            quotient[degree] = match &inverse {
                Some(inverse) => self.0.mul(&top, inverse),
                None => self.0.divide(&top, leading)?,
            };
        }
        let remainder = (0..lower.len().min(a.length()))
            .map(|degree| rest(degree, &quotient))
            .collect();
        Some((Univariate::new(quotient), remainder))
    }

    /// Divides `a * lc(b)^(deg a - deg b + 1)` by `b`, which is not zero.
    pub fn pseudo_div_rem(&self, a: &Over<R>, b: &Over<R>) -> (Over<R>, Over<R>) {
        let (leading, lower) = b.coefficients().split_last().expect("a nonzero divisor");
        let (mut remainder, mut quotient) = (a.coefficients().to_vec(), Vec::new());
        while let Some(offset) = remainder.len().checked_sub(b.length()) {
            checkpoint();
            let top = remainder.pop().unwrap_or_default();
            if !self.0.is_one(leading) {
                for value in remainder.iter_mut().chain(&mut quotient) {
                    *value = self.0.mul(value, leading);
                }
            }
            for (value, partner) in remainder[offset..].iter_mut().zip(lower) {
                self.0.sub_product(value, &top, partner);
            }
            quotient.push(top);
        }
        (
            quotient.into_iter().rev().collect(),
            Univariate::new(remainder),
        )
    }

    fn combine(
        &self,
        a: &Over<R>,
        b: &Over<R>,
        update: impl Fn(&mut R::Element, &R::Element),
    ) -> Over<R> {
        let mut result = a.coefficients().to_vec();
        result.resize(a.length().max(b.length()), self.0.zero());
        for (target, value) in result.iter_mut().zip(b.coefficients()) {
            update(target, value);
        }
        Univariate::new(result)
    }
}

impl<R: Ring> Ring for UnivariateRing<R> {
    type Element = Over<R>;

    fn integer(&self, value: &Integer) -> Over<R> {
        Univariate::constant(self.0.integer(value))
    }

    fn characteristic(&self) -> Integer {
        self.0.characteristic()
    }

    fn is_zero(&self, a: &Over<R>) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Over<R>, b: &Over<R>) -> Over<R> {
        self.combine(a, b, |target, value| self.0.add_assign(target, value))
    }

    fn sub(&self, a: &Over<R>, b: &Over<R>) -> Over<R> {
        self.combine(a, b, |target, value| self.0.sub_assign(target, value))
    }

    fn neg(&self, a: &Over<R>) -> Over<R> {
        a.map(|value| self.0.neg(value))
    }

    fn mul(&self, a: &Over<R>, b: &Over<R>) -> Over<R> {
        if a.is_zero() || b.is_zero() {
            return Univariate::zero();
        }
        Univariate::new(self.0.convolve(a.coefficients(), b.coefficients()))
    }

    fn divide(&self, a: &Over<R>, b: &Over<R>) -> Option<Over<R>> {
        let (quotient, remainder) = self.try_div_rem(a, b)?;
        remainder.is_zero().then_some(quotient)
    }
}

#[cfg(test)]
mod tests {
    use crate::algebra::arith::{Integers, Ring};
    use crate::algebra::poly::{UnivariateRing, samples};
    use crate::control::Random;

    #[test]
    fn divisions_recombine() {
        let (ring, mut random) = (UnivariateRing(Integers), Random::new(1));
        for lengths in 0..36 {
            let a = samples::univariate(lengths / 6, 20, &mut random);
            let b = samples::univariate(lengths % 6, 20, &mut random);
            let Some(leading) = b.leading() else { continue };
            let (quotient, remainder) = ring.pseudo_div_rem(&a, &b);
            let steps = (a.length() + 1).saturating_sub(b.length());
            let scaled = ring.scale(&a, &leading.pow(steps as u64));
            assert_eq!(&quotient * &b + &remainder, scaled);
            assert_eq!(ring.try_div_rem(&scaled, &b), Some((quotient, remainder)));
            assert_eq!(ring.divide(&(&a * &b), &b), Some(a));
        }
    }
}

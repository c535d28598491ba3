//! The ring `R[x0, x1, ..]`.

use std::cmp::Ordering;

use super::{Layout, Polynomial, Terms, division, methods};
use crate::algebra::arith::{Field, Integer, Ring};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PolynomialRing<R>(pub R);

/// A polynomial over the ring `R`.
pub(super) type Over<R> = Polynomial<<R as Ring>::Element>;

impl<R: Ring> PolynomialRing<R> {
    pub fn variable(&self, variable: usize) -> Over<R> {
        Polynomial::term(self.0.one(), &[(variable, 1)])
    }

    /// The sum of terms given by exponent vectors, in any order.
    pub fn sum_terms<X: AsRef<[u32]>>(
        &self,
        terms: impl IntoIterator<Item = (X, R::Element)>,
    ) -> Over<R> {
        let given: Vec<(X, R::Element)> = terms.into_iter().collect();
        let vectors = || given.iter().map(|term| term.0.as_ref());
        let variables = vectors().map(<[u32]>::len).max().unwrap_or(0);
        let exponent = vectors().flatten().copied().max().unwrap_or(0);
        let mut terms = Terms::new(Layout::new(variables, exponent.into()));
        for (exponents, coefficient) in given {
            terms.push(exponents.as_ref().iter().copied().enumerate(), coefficient);
        }
        terms.finish(&self.0)
    }

    /// Many summands in one sort, where adding them in turn would be quadratic.
    pub fn sum(&self, summands: Vec<Over<R>>) -> Over<R> {
        let layout = Polynomial::common_layout(&summands);
        let mut terms = Terms::new(layout);
        for mut summand in summands {
            let monomials = summand.packed(layout).into_owned();
            let coefficients = summand.coefficients.drain(..);
            for (words, coefficient) in monomials.chunks(layout.words()).zip(coefficients) {
                terms.push_packed(words, coefficient);
            }
        }
        terms.finish(&self.0)
    }

    pub fn scale(&self, a: &Over<R>, factor: &R::Element) -> Over<R> {
        a.map(|coefficient| self.0.mul(coefficient, factor))
    }

    pub fn derivative(&self, a: &Over<R>, variable: usize) -> Over<R> {
        let mut terms = Terms::new(a.layout);
        for (monomial, coefficient) in a.terms() {
            let exponent = monomial.exponent(variable);
            if exponent > 0 {
                let lower = |(other, power)| (other, power - u32::from(other == variable));
                let factor = self.0.integer(&exponent.into());
                terms.push(
                    monomial.powers().map(lower),
                    self.0.mul(coefficient, &factor),
                );
            }
        }
        terms.finish_sorted()
    }

    /// `a + b` or `a - b`, by what `update` does to a coefficient of `a`.
    fn merge(
        &self,
        a: &Over<R>,
        b: &Over<R>,
        update: impl Fn(&R::Element, &R::Element) -> R::Element,
    ) -> Over<R> {
        let layout = Polynomial::common_layout([a, b]);
        let (a_words, b_words) = (a.packed(layout), b.packed(layout));
        let mut left = a_words
            .chunks(layout.words())
            .zip(&a.coefficients)
            .peekable();
        let mut right = b_words
            .chunks(layout.words())
            .zip(&b.coefficients)
            .peekable();
        let (mut terms, zero) = (Terms::new(layout), self.0.zero());
        loop {
            let order = match (left.peek(), right.peek()) {
                (Some(x), Some(y)) => x.0.cmp(y.0),
                (Some(_), None) => Ordering::Greater,
                _ => Ordering::Less,
            };
            match (
                left.next_if(|_| order.is_ge()),
                right.next_if(|_| order.is_le()),
            ) {
                (Some(x), Some(y)) => terms.push_packed(x.0, update(x.1, y.1)),
                (Some(x), None) => terms.push_packed(x.0, x.1.clone()),
                (None, Some(y)) => terms.push_packed(y.0, update(&zero, y.1)),
                (None, None) => return terms.finish_sorted(),
            }
        }
    }
}

impl<F: Field> PolynomialRing<F> {
    /// Zero stays zero.
    pub fn monic(&self, a: &Over<F>) -> Over<F> {
        let inverse = a.leading_coefficient().and_then(|top| self.0.inverse(top));
        inverse.map_or_else(Polynomial::zero, |inverse| self.scale(a, &inverse))
    }
}

impl<R: Ring> Ring for PolynomialRing<R> {
    type Element = Over<R>;

    fn integer(&self, value: &Integer) -> Over<R> {
        Polynomial::constant(self.0.integer(value))
    }

    fn characteristic(&self) -> Integer {
        self.0.characteristic()
    }

    fn is_zero(&self, a: &Over<R>) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Over<R>, b: &Over<R>) -> Over<R> {
        self.merge(a, b, |x, y| self.0.add(x, y))
    }

    fn sub(&self, a: &Over<R>, b: &Over<R>) -> Over<R> {
        self.merge(a, b, |x, y| self.0.sub(x, y))
    }

    fn neg(&self, a: &Over<R>) -> Over<R> {
        a.map(|coefficient| self.0.neg(coefficient))
    }

    fn mul(&self, a: &Over<R>, b: &Over<R>) -> Over<R> {
        methods::product(&self.0, a, b)
    }

    fn divide(&self, a: &Over<R>, b: &Over<R>) -> Option<Over<R>> {
        division::quotient(&self.0, a, b)
    }
}

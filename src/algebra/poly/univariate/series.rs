//! Partial products, and division by Newton's iteration on power series.
//!
//! Von zur Gathen and Gerhard, "Modern Computer Algebra", 9.1.

use std::ops::Range;

use super::ring::Over;
use super::{Univariate, UnivariateRing};
use crate::algebra::arith::Ring;
use crate::algebra::arith::convolution::MatrixProduct;
use crate::control::checkpoint;

/// Series this short are inverted term by term.
const DIRECT_INVERSE_LENGTH: usize = 16;

impl<R: Ring> UnivariateRing<R> {
    /// The coefficients of these degrees in a product of coefficient lists.
    pub fn product_window(
        &self,
        a: &[R::Element],
        b: &[R::Element],
        degrees: Range<usize>,
    ) -> Vec<R::Element> {
        self.0
            .convolve_matrices(&MatrixProduct {
                left: &[a],
                right: &[b],
                inner: 1,
                degrees,
            })
            .swap_remove(0)
    }

    /// The product modulo `x^length`.
    pub fn mul_truncated(&self, a: &Over<R>, b: &Over<R>, length: usize) -> Over<R> {
        let end = length.min(a.length() + b.length());
        Univariate::new(self.product_window(a.coefficients(), b.coefficients(), 0..end))
    }

    /// The product of two matrices, given row by row, of which `left` has `inner` columns.
    pub fn mul_matrices(&self, left: &[Over<R>], right: &[Over<R>], inner: usize) -> Vec<Over<R>> {
        let longest =
            |entries: &[Over<R>]| entries.iter().map(Univariate::length).max().unwrap_or(0);
        let degrees = 0..longest(left) + longest(right);
        let [left, right] = [left, right].map(|entries| {
            entries
                .iter()
                .map(Univariate::coefficients)
                .collect::<Vec<_>>()
        });
        let entries = self.0.convolve_matrices(&MatrixProduct {
            left: &left,
            right: &right,
            inner,
            degrees,
        });
        entries.into_iter().map(Univariate::new).collect()
    }

    /// By a balanced tree.
    pub fn product(&self, factors: &[Over<R>]) -> Over<R> {
        match factors {
            [] => self.one(),
            [only] => only.clone(),
            _ => {
                let (left, right) = factors.split_at(factors.len() / 2);
                self.mul(&self.product(left), &self.product(right))
            }
        }
    }

    /// The inverse modulo `x^length`, for a constant term that is a unit.
    pub fn inverse_series(&self, a: &Over<R>, length: usize) -> Over<R> {
        let a = a.coefficients();
        let first = self.0.exact_quotient(&self.0.one(), &a[0]);
        Univariate::new(self.invert(a, &first, length))
    }

    fn invert(&self, a: &[R::Element], first: &R::Element, length: usize) -> Vec<R::Element> {
        if length <= DIRECT_INVERSE_LENGTH || a.len() <= DIRECT_INVERSE_LENGTH {
            let (mut inverse, scale) = (vec![first.clone()], self.0.neg(first));
            while inverse.len() < length {
                checkpoint();
                let sum = self
                    .0
                    .sum_of_products(a[1..].iter().zip(inverse.iter().rev()));
                inverse.push(self.0.mul(&sum, &scale));
            }
            inverse.truncate(length);
            return inverse;
        }
        let mut inverse = self.invert(a, first, length.div_ceil(2));
        let error = self.product_window(a, &inverse, inverse.len()..length);
        let correction = self.product_window(&inverse, &error, 0..error.len());
        inverse.extend(correction.iter().map(|value| self.0.neg(value)));
        inverse
    }

    /// Quotient and remainder, given the inverse series of the reversed `b` as long as the quotient.
    pub(super) fn div_rem_by_inverse(
        &self,
        a: &Over<R>,
        b: &Over<R>,
        inverse: &Over<R>,
    ) -> (Over<R>, Over<R>) {
        let (low, high) = a.coefficients().split_at(a.length().min(b.length() - 1));
        let reversed: Vec<R::Element> = high.iter().rev().cloned().collect();
        let mut quotient = self.product_window(&reversed, inverse.coefficients(), 0..high.len());
        quotient.reverse();
        let taken = self.product_window(&quotient, b.coefficients(), 0..low.len());
        let remainder = low
            .iter()
            .zip(&taken)
            .map(|(a, b)| self.0.sub(a, b))
            .collect();
        (Univariate::new(quotient), remainder)
    }

    /// `a(x + shift)`.
    pub fn translate(&self, a: &Over<R>, shift: &R::Element) -> Over<R> {
        if a.length() >= R::FAST_LENGTH {
            let half = a.length() / 2;
            let power = self.pow(
                &Univariate::new(vec![shift.clone(), self.0.one()]),
                half as u64,
            );
            let high = self.mul(&self.translate(&a.shift_down(half), shift), &power);
            return self.add(&high, &self.translate(&a.truncated(half), shift));
        }
        // Horner's rule, in the order that makes the steps of one pass independent.
        let mut values = a.coefficients().to_vec();
        for first in (0..values.len().saturating_sub(1)).rev() {
            checkpoint();
            for index in first..values.len() - 1 {
                values[index] = self
                    .0
                    .add(&values[index], &self.0.mul(&values[index + 1], shift));
            }
        }
        Univariate::new(values)
    }
}

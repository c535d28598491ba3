//! Euclid's algorithm in quasi-linear time: the first quotients depend only on the top coefficients.
//!
//! Von zur Gathen and Gerhard, "Modern Computer Algebra", 11.1.

use super::ring::Over;
use super::{Univariate, UnivariateRing};
use crate::algebra::arith::{Field, Ring};

/// A run of Euclidean steps.
pub struct Steps<E> {
    /// Row by row; it takes a pair of remainders to a later pair.
    pub matrix: Vec<Univariate<E>>,
    pub quotients: Vec<QuotientLead<E>>,
}

/// The leading term of a quotient.
pub struct QuotientLead<E> {
    pub degree: usize,
    pub coefficient: E,
}

impl<F: Field> UnivariateRing<F> {
    /// The steps on `a`, and a `b` that is no longer, whose quotients have degrees that add up to at
    /// most `budget`.
    pub fn euclidean_steps(&self, a: &Over<F>, b: &Over<F>, budget: usize) -> Steps<F::Element> {
        let shift = a.length().saturating_sub(2 * budget + 1);
        let mut pair = vec![a.shift_down(shift), b.shift_down(shift)];
        let length = pair[0].length();
        let goes_on = |next: &Over<F>| !next.is_zero() && next.length() + budget >= length;
        if budget < F::FAST_LENGTH / 4 || !goes_on(&pair[1]) {
            let matrix = vec![self.one(), self.zero(), self.zero(), self.one()];
            let mut steps = Steps {
                matrix,
                quotients: Vec::new(),
            };
            while goes_on(&pair[1]) {
                self.step(&mut pair, &mut steps);
            }
            return steps;
        }
        let mut steps = self.euclidean_steps(&pair[0], &pair[1], budget / 2);
        pair = self.mul_matrices(&steps.matrix, &pair, 2);
        if goes_on(&pair[1]) {
            self.step(&mut pair, &mut steps);
            let later =
                self.euclidean_steps(&pair[0], &pair[1], budget + pair[0].length() - length);
            steps.matrix = self.mul_matrices(&later.matrix, &steps.matrix, 2);
            steps.quotients.extend(later.quotients);
        }
        steps
    }

    fn step(&self, pair: &mut [Over<F>], steps: &mut Steps<F::Element>) {
        let (quotient, remainder) = self.div_rem(&pair[0], &pair[1]);
        pair[0] = std::mem::replace(&mut pair[1], remainder);
        let (upper, lower) = steps.matrix.split_at_mut(2);
        for (upper, lower) in upper.iter_mut().zip(lower) {
            let next = self.sub(upper, &self.mul(&quotient, lower));
            *upper = std::mem::replace(lower, next);
        }
        let degree = quotient.length() - 1;
        steps.quotients.push(QuotientLead {
            degree,
            coefficient: quotient.coefficient(degree),
        });
    }
}

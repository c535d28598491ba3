//! The shortest linear recurrence of a sequence that arrives in pieces.
//!
//! Massey, "Shift-register synthesis and BCH decoding". A run of steps is a matrix that depends only on
//! as many discrepancies, so runs are found by halves: Blahut, "Theory and practice of error control codes".

use super::{Univariate, UnivariateRing};
use crate::algebra::arith::convolution::MatrixProduct;
use crate::algebra::arith::{PrimeField, Ring};
use crate::control::checkpoint;

/// Runs this short are taken step by step.
const DIRECT_STEPS: usize = 64;

#[derive(Clone)]
pub struct Recurrence {
    field: PrimeField,
    terms: Vec<u64>,
    /// The connection polynomial, and the one before the last growth, already shifted.
    pair: Vec<Univariate<u64>>,
    order: usize,
    steps: usize,
    /// The discrepancy at the last growth, and its inverse.
    pivot: [u64; 2],
}

impl Recurrence {
    pub fn new(field: PrimeField) -> Self {
        let pair = vec![Univariate::constant(1), Univariate::monomial(1, 1)];
        Self {
            field,
            terms: Vec::new(),
            pair,
            order: 0,
            steps: 0,
            pivot: [1, 1],
        }
    }

    pub fn terms(&self) -> &[u64] {
        &self.terms
    }

    /// Whether a term has obeyed the recurrence without having helped to find it.
    pub fn is_confirmed(&self) -> bool {
        2 * self.order < self.terms.len()
    }

    /// Monic.
    pub fn characteristic(&self) -> Univariate<u64> {
        (0..=self.order)
            .rev()
            .map(|degree| self.pair[0].coefficient(degree))
            .collect()
    }

    pub fn extend(&mut self, terms: impl IntoIterator<Item = u64>) {
        self.terms.extend(terms);
        let left = [self.pair[0].coefficients(), self.pair[1].coefficients()];
        let product = MatrixProduct {
            left: &left,
            right: &[&self.terms],
            inner: 1,
            degrees: self.steps..self.terms.len(),
        };
        let mut discrepancies = self.field.convolve_matrices(&product);
        if let Some(first) = discrepancies[1].first_mut() {
            *first = self.pivot[0];
        }
        let matrix = self.run([&discrepancies[0], &discrepancies[1]]);
        self.pair = UnivariateRing(self.field).mul_matrices(&matrix, &self.pair, 2);
    }

    fn run(&mut self, discrepancies: [&[u64]; 2]) -> Vec<Univariate<u64>> {
        let count = discrepancies[0].len();
        if count <= DIRECT_STEPS {
            return self.run_directly(discrepancies);
        }
        let first = self.run(discrepancies.map(|values| &values[..count / 2]));
        let left: Vec<&[u64]> = first.iter().map(Univariate::coefficients).collect();
        let product = MatrixProduct {
            left: &left,
            right: &discrepancies,
            inner: 2,
            degrees: count / 2..count,
        };
        let rest = self.field.convolve_matrices(&product);
        let second = self.run([&rest[0], &rest[1]]);
        UnivariateRing(self.field).mul_matrices(&second, &first, 2)
    }

    /// Each row holds two entries of the matrix, and then the discrepancies still to come.
    fn run_directly(&mut self, discrepancies: [&[u64]; 2]) -> Vec<Univariate<u64>> {
        checkpoint();
        let field = self.field;
        let mut current = [vec![1], vec![], discrepancies[0].to_vec()];
        let mut previous = [vec![], vec![1], discrepancies[1].to_vec()];
        let mut saved = current.clone();
        while let Some(&discrepancy) = current[2].first() {
            let grows = discrepancy != 0 && 2 * self.order <= self.steps;
            if grows {
                saved
                    .iter_mut()
                    .zip(&current)
                    .for_each(|(copy, row)| copy.clone_from(row));
            }
            if discrepancy != 0 {
                let factor = field.multiplier(field.mul(discrepancy, self.pivot[1]));
                for (target, source) in current.iter_mut().zip(&previous) {
                    target.resize(target.len().max(source.len()), 0);
                    for (a, &b) in target.iter_mut().zip(source) {
                        *a = field.sub(*a, field.mul_by(b, factor));
                    }
                }
            }
            if grows {
                std::mem::swap(&mut previous, &mut saved);
                self.order = self.steps + 1 - self.order;
                self.pivot = [discrepancy, field.inverse(discrepancy).unwrap_or(0)];
            }
            previous[..2]
                .iter_mut()
                .for_each(|entry| entry.insert(0, 0));
            previous[2].pop();
            current[2].remove(0);
            self.steps += 1;
        }
        let ([a, b, _], [c, d, _]) = (current, previous);
        [a, b, c, d].map(Univariate::new).into()
    }
}

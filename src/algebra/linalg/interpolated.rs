//! Determinants and Cramer numerators of polynomial matrices, from their values modulo primes.

use super::{Factorization, Matrix};
use crate::algebra::arith::PrimeField;
use crate::algebra::poly::interpolation::{BlackBox, Probe, integer_polynomials};
use crate::algebra::poly::{Evaluator, Polynomial};
use crate::control::Result;

struct Cramer<'a> {
    left: &'a Matrix<Polynomial>,
    /// The right sides, one to a row.
    sides: Matrix<Polynomial>,
}

impl BlackBox for Cramer<'_> {
    fn variables(&self) -> usize {
        self.left.variable_count().max(self.sides.variable_count())
    }

    /// The numerators for each side, and then the determinant.
    fn modulo(&self, field: PrimeField) -> Option<Probe<'_>> {
        let [left, sides] =
            [self.left, &self.sides].map(|matrix| Evaluator::new(field, matrix.entries()));
        let size = self.left.rows();
        Some(Box::new(move |point| {
            let factors = Factorization::new(field, &Matrix::new(size, size, left.at(point)));
            let (determinant, mut values) = (factors.determinant(), Vec::new());
            if !self.sides.entries().is_empty() {
                let triangle = (determinant != 0).then(|| factors.triangle())?;
                let solutions = sides
                    .at(point)
                    .chunks(size)
                    .flat_map(|side| factors.solve(&triangle, side.to_vec()))
                    .collect::<Vec<_>>();
                values.extend(
                    solutions
                        .into_iter()
                        .map(|value| field.mul(value, determinant)),
                );
            }
            values.push(determinant);
            Some(values)
        }))
    }
}

impl Matrix<Polynomial> {
    /// The numerators of `X` in `self X = right`, and the determinant, which may be zero only if `right` is empty.
    pub(super) fn interpolated_cramer(&self, right: &Self) -> Result<(Self, Polynomial)> {
        let mut numerators = integer_polynomials(&Cramer {
            left: self,
            sides: right.transpose(),
        })?;
        let determinant = numerators.pop().unwrap_or_default();
        Ok((
            Self::new(right.columns(), self.rows(), numerators).transpose(),
            determinant,
        ))
    }
}

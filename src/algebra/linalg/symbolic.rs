//! Matrices of polynomials and fractions.
//!
//! Expansion by minors never forms anything larger than the answer, but has exponentially many
//! minors. Fraction-free elimination has few steps, but multiplies large polynomials together.
//! Interpolation pays a numeric determinant for each term of the answer. An estimate of each cost chooses.

use super::domain::FractionFree;
use super::echelon::complement;
use super::planning::Method;
use super::{Echelon, Factorization, Matrix};
use crate::algebra::arith::primes::PrimeSize;
use crate::algebra::arith::{Integer, PrimeField};
use crate::algebra::poly::{Fraction, Fractions, Polynomial, Polynomials};
use crate::control::{Random, Result};

impl Matrix<Polynomial> {
    pub fn variable_count(&self) -> usize {
        self.entries()
            .iter()
            .map(Polynomial::variable_count)
            .max()
            .unwrap_or(0)
    }

    pub fn as_integers(&self) -> Option<Matrix<Integer>> {
        self.entries()
            .iter()
            .all(Polynomial::is_constant)
            .then(|| self.map(Polynomial::constant_term))
    }

    /// The image at a random point, whose rank is at most this matrix's and almost surely the same.
    pub fn sample(&self, field: PrimeField, random: &mut Random) -> Matrix<u64> {
        let point: Vec<u64> = (0..self.variable_count())
            .map(|_| field.random_nonzero(random))
            .collect();
        self.map(|entry| entry.evaluate_in(&field, &point, |value| field.reduce_integer(value)))
    }

    pub fn determinant(&self) -> Result<Polynomial> {
        match self.as_integers() {
            Some(integers) => Ok(integers.determinant().into()),
            None => self.determinant_by(&self.cheapest_method()),
        }
    }

    /// By the cheaper of the methods that leave nothing to chance.
    pub fn certified_determinant(&self) -> Polynomial {
        match self.as_integers() {
            Some(integers) => integers.determinant().into(),
            None => self.expanded_determinant(&self.cheapest_within(f64::INFINITY)),
        }
    }

    pub(super) fn determinant_by(&self, method: &Method) -> Result<Polynomial> {
        match method {
            Method::Interpolation => Ok(self.interpolated_cramer(&Self::zero(self.rows(), 0))?.1),
            _ => Ok(self.expanded_determinant(method)),
        }
    }

    fn expanded_determinant(&self, method: &Method) -> Polynomial {
        let Method::Minors { rows } = method else {
            return self.determinant_by_elimination(&Polynomials, Polynomial::term_count);
        };
        let value = self
            .select(rows, &Vec::from_iter(0..rows.len()))
            .determinant_by_minors(&Polynomials);
        let inversions: usize = (0..rows.len())
            .map(|i| rows[..i].iter().filter(|&&row| row > rows[i]).count())
            .sum();
        if inversions.is_multiple_of(2) {
            value
        } else {
            -value
        }
    }

    /// The coefficients of `det(z * diagonal - self)`.
    fn pencil(&self, diagonal: &[Polynomial]) -> Result<Vec<Polynomial>> {
        let variable = diagonal
            .iter()
            .map(Polynomial::variable_count)
            .fold(self.variable_count(), usize::max);
        let mut pencil = self.map(|entry| -entry);
        for (index, scale) in diagonal.iter().enumerate() {
            pencil[(index, index)] += &(scale * Polynomial::variable(variable));
        }
        Ok(pencil
            .determinant()?
            .coefficients_in(variable)
            .into_coefficients())
    }

    fn profile(&self) -> Factorization {
        let field = PrimeSize::Word.field(0);
        Factorization::new(field, &self.sample(field, &mut Random::new(0x5eed)))
    }

    pub fn rank(&self) -> Result<usize> {
        let full = self.rows().min(self.columns());
        if self.profile().rank() == full {
            Ok(full)
        } else if self.rows() < self.columns() {
            self.transpose().rank()
        } else {
            Ok(self.scaled_echelon()?.pivots.len())
        }
    }

    fn scaled_echelon(&self) -> Result<FractionFree<Polynomial>> {
        let Factorization {
            rows, mut pivots, ..
        } = self.profile();
        pivots.sort_unstable();
        let block = self.select(&rows, &pivots);
        let method = block.cheapest_method();
        if method != Method::Elimination {
            let right = self.select(&rows, &complement(&pivots, self.columns()));
            let (free, denominator) = if method == Method::Interpolation {
                block.interpolated_cramer(&right)?
            } else {
                block.cramer(&right)?
            };
            let candidate = FractionFree {
                free,
                pivots,
                denominator,
            };
            if self.has_echelon(&candidate, &rows) {
                return Ok(candidate);
            }
        }
        Ok(self.fraction_free_echelon(&Polynomials, Polynomial::term_count))
    }

    /// The numerators of `X` in `self X = right`, and their denominator.
    fn cramer(&self, right: &Self) -> Result<(Self, Polynomial)> {
        let places = Matrix::from_fn(self.columns(), right.columns(), |unknown, side| {
            (unknown, side)
        });
        let numerators = places.try_map(|&(unknown, side)| {
            let entry = |i, j| {
                if j == unknown {
                    right[(i, side)].clone()
                } else {
                    self[(i, j)].clone()
                }
            };
            Self::from_fn(self.rows(), self.columns(), entry).determinant()
        })?;
        Ok((numerators, self.determinant()?))
    }

    /// Whether a form that was solved from the rows `used` has the echelon shape and spans the others.
    fn has_echelon(&self, candidate: &FractionFree<Polynomial>, used: &[usize]) -> bool {
        let FractionFree {
            free,
            pivots,
            denominator,
        } = candidate;
        let (others, columns) = (
            complement(used, self.rows()),
            complement(pivots, self.columns()),
        );
        let starts_at_pivot = |(row, pivot): (&[Polynomial], &usize)| {
            row.iter()
                .zip(&columns)
                .all(|(entry, column)| column > pivot || entry.is_zero())
        };
        free.iter_rows().zip(pivots).all(starts_at_pivot)
            && self.select(&others, pivots).product(&Polynomials, free)
                == self
                    .select(&others, &columns)
                    .map(|entry| entry * denominator)
    }
}

impl Matrix<Fraction> {
    /// Each row times its own least denominator, and those denominators.
    pub fn integral_rows(&self) -> (Matrix<Polynomial>, Vec<Polynomial>) {
        let scales: Vec<Polynomial> = self.iter_rows().map(Fraction::common_denominator).collect();
        let cleared = |i: usize, j: usize| {
            (&self[(i, j)] * Fraction::from(scales[i].clone())).into_numerator()
        };
        (
            Matrix::from_fn(self.rows(), self.columns(), cleared),
            scales,
        )
    }

    pub fn determinant(&self) -> Result<Fraction> {
        let (integral, scales) = self.integral_rows();
        Ok(divided(integral.determinant()?, &scales))
    }

    pub fn characteristic(&self) -> Result<Vec<Fraction>> {
        let (integral, scales) = self.integral_rows();
        Ok(integral
            .pencil(&scales)?
            .into_iter()
            .map(|coefficient| divided(coefficient, &scales))
            .collect())
    }

    pub fn echelon(&self) -> Result<Echelon<Fraction>> {
        let FractionFree {
            free,
            pivots,
            denominator,
        } = self.integral_rows().0.scaled_echelon()?;
        let free = free.map(|entry| Fraction::new(entry.clone(), denominator.clone()));
        Ok(Echelon::from_free_part(&Fractions, pivots, &free))
    }
}

/// One divisor at a time, which keeps each gcd small.
fn divided(numerator: Polynomial, divisors: &[Polynomial]) -> Fraction {
    divisors.iter().fold(numerator.into(), |quotient, divisor| {
        quotient / Fraction::from(divisor.clone())
    })
}

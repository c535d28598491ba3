//! The equations on balls, for the points at which doubles lose them to cancellation.

use num_complex::Complex64;

use crate::algebra::arith::real::{Ball, ComplexBall, Dyadic};
use crate::control::checkpoint;
use crate::geometry::polytope::Point;

pub struct Precise<'a> {
    /// No exponent is negative.
    pub supports: &'a [Vec<Point>],
    pub coefficients: &'a [Vec<ComplexBall>],
    pub precision: u64,
}

/// The midpoint over `2^exponent`.
pub fn in_units(value: &ComplexBall, exponent: i64) -> Complex64 {
    let part = |part: &Ball| part.midpoint().to_f64_in_units(exponent);
    Complex64::new(part(&value.re), part(&value.im))
}

impl Precise<'_> {
    pub fn exact(&self, value: Complex64, exponent: i64) -> ComplexBall {
        let part = |part: f64| Ball::exact(Dyadic::from_f64(part).scaled(exponent), self.precision);
        ComplexBall {
            re: part(value.re),
            im: part(value.im),
        }
    }

    pub fn midpoint(&self, value: &ComplexBall) -> ComplexBall {
        value.map(|part| Ball::exact(part.midpoint().clone(), self.precision))
    }

    /// An exact number near the exponential. For a small argument, its distance from 1 has all the digits of a double.
    pub fn exponential(&self, logarithm: Complex64) -> ComplexBall {
        if logarithm.l1_norm() < 0.5 {
            let half = logarithm / 2.0;
            return self.exact(Complex64::ONE, 0) + self.exact(2.0 * half.exp() * half.sinh(), 0);
        }
        let exponent = (logarithm.re / std::f64::consts::LN_2).round();
        self.exact(
            (logarithm - exponent * std::f64::consts::LN_2).exp(),
            exponent as i64,
        )
    }

    /// Of one equation.
    pub fn terms(&self, equation: usize, point: &[ComplexBall]) -> Vec<ComplexBall> {
        let mut powers = std::collections::BTreeMap::new();
        let term = |(exponents, coefficient): (&Point, &ComplexBall)| {
            checkpoint();
            let factors = exponents
                .iter()
                .copied()
                .enumerate()
                .filter(|factor| factor.1 != 0);
            factors.fold(coefficient.clone(), |product, factor| {
                product
                    * &*powers
                        .entry(factor)
                        .or_insert_with(|| point[factor.0].pow(factor.1))
            })
        };
        self.supports[equation]
            .iter()
            .zip(&self.coefficients[equation])
            .map(term)
            .collect()
    }

    /// The derivatives of a sum of such terms in the logarithms of the unknowns.
    pub fn gradient(&self, equation: usize, terms: &[ComplexBall]) -> Vec<ComplexBall> {
        let slope = |unknown: usize| {
            self.supports[equation]
                .iter()
                .zip(terms)
                .filter(|own| own.0[unknown] != 0)
                .fold(ComplexBall::ZERO, |sum, (exponents, term)| {
                    sum + term * self.exact((exponents[unknown] as f64).into(), 0)
                })
        };
        (0..self.supports.len()).map(slope).collect()
    }

    /// Roughly the solutions of a square system, whose right sides follow its columns in each row. `None` if it is singular.
    pub fn solve(&self, mut rows: Vec<Vec<ComplexBall>>) -> Option<Vec<Vec<ComplexBall>>> {
        let size = rows.len();
        for column in 0..size {
            let pivot = (column..size)
                .filter(|row| !rows[*row][column].contains_zero())
                .max_by_key(|row| rows[*row][column].magnitude().top())?;
            rows.swap(column, pivot);
            let inverse = rows[column][column].inverse();
            let source = Vec::from_iter(
                rows[column]
                    .iter()
                    .map(|entry| self.midpoint(&(entry * &inverse))),
            );
            for row in &mut rows {
                let factor = row[column].clone();
                row.iter_mut()
                    .zip(&source)
                    .skip(column)
                    .for_each(|(entry, own)| *entry = self.midpoint(&(&*entry - &factor * own)));
            }
            rows[column] = source;
        }
        Some(
            rows.into_iter()
                .map(|mut row| row.split_off(size))
                .collect(),
        )
    }
}

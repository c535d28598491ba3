//! The choice of a method for a determinant of polynomials, by estimates in nanoseconds.

use std::collections::BTreeSet;

use super::Matrix;
use super::domain::extensions;
use crate::algebra::poly::{Polynomial, Polynomials};
use crate::control::checkpoint;

/// Beyond this many minors of one size, expansion is not considered.
const MAX_MINORS: usize = 200_000;

/// The product of two terms.
const TERM_COST: f64 = 15.0;

/// The allocations of one operation on polynomials.
const OPERATION_COST: f64 = 400.0;

/// What interpolation spends on each value, apart from computing it.
const PROBE_COST: f64 = 6000.0;

/// Interpolation's search for degrees and its final check, in values.
const FIXED_PROBES: f64 = 100.0;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Method {
    /// Along the rows in this order.
    Minors {
        rows: Vec<usize>,
    },
    Elimination,
    Interpolation,
}

impl Matrix<Polynomial> {
    pub(super) fn cheapest_method(&self) -> Method {
        let size = self.rows() as f64;
        let terms = self
            .entries()
            .iter()
            .map(Polynomial::term_count)
            .sum::<usize>() as f64;
        let bits: f64 = self
            .iter_rows()
            .map(|row| {
                row.iter().map(Polynomial::bits).max().unwrap_or(0) as f64 + size.log2() / 2.0
            })
            .sum();
        let probes = FIXED_PROBES + self.minor_sizes().last().unwrap_or(&1.0) * (2.0 + bits / 62.0);
        self.cheapest_within(
            probes * (PROBE_COST + size.powi(3) / 3.0 + 300.0 * size + 5.0 * terms),
        )
    }

    /// Given what interpolation costs.
    pub(super) fn cheapest_within(&self, interpolation: f64) -> Method {
        let minor_terms = self.minor_sizes();
        let step_cost = |(remaining, terms): (usize, &f64)| {
            3.0 * (remaining as f64).powi(2) * (OPERATION_COST + TERM_COST * terms * terms)
        };
        let elimination: f64 = minor_terms.iter().rev().enumerate().map(step_cost).sum();
        match self.expansion_within(elimination.min(interpolation), &minor_terms) {
            Some(rows) => Method::Minors { rows },
            None if elimination <= interpolation => Method::Elimination,
            None => Method::Interpolation,
        }
    }

    /// For each size from 1, an estimate of the terms in a minor: the least of three bounds.
    fn minor_sizes(&self) -> Vec<f64> {
        let (mut degrees, mut total_degree, mut products) =
            (vec![0.0; self.variable_count()], 0.0, 1.0);
        let sizes = self.iter_rows().enumerate().map(|(index, row)| {
            checkpoint();
            let mut largest = vec![0; degrees.len()];
            for (variable, exponent) in row
                .iter()
                .flat_map(Polynomial::monomials)
                .flat_map(|monomial| monomial.powers())
            {
                largest[variable] = exponent.max(largest[variable]);
            }
            degrees
                .iter_mut()
                .zip(largest)
                .for_each(|(sum, degree)| *sum += f64::from(degree));
            total_degree += row.iter().map(Polynomial::total_degree).max().unwrap_or(0) as f64;
            let share = (index + 1) as f64 / self.columns() as f64;
            products *=
                (share * row.iter().map(Polynomial::term_count).sum::<usize>() as f64).max(1.0);
            let used = degrees.iter().filter(|&&degree| degree > 0.0).count();
            let simplex: f64 = (1..=used)
                .map(|count| 1.0 + total_degree / count as f64)
                .product();
            degrees
                .iter()
                .map(|degree| degree + 1.0)
                .product::<f64>()
                .min(simplex)
                .min(products)
        });
        sizes.collect()
    }

    /// An order of the rows in which expansion is estimated to cost less than `budget`.
    fn expansion_within(&self, mut budget: f64, minor_terms: &[f64]) -> Option<Vec<usize>> {
        if self.columns() > u128::BITS as usize {
            return None;
        }
        let terms = |row: usize| {
            self.row(row)
                .iter()
                .map(Polynomial::term_count)
                .sum::<usize>()
        };
        // Each next row opens the fewest new columns; long rows go early, while the minors are short.
        let (mut pattern, mut rows, mut opened) = (
            self.pattern(&Polynomials),
            Vec::from_iter(0..self.rows()),
            0,
        );
        for step in 0..rows.len() {
            let best = (step..rows.len()).min_by_key(|&place| {
                (
                    (pattern[place] | opened).count_ones(),
                    std::cmp::Reverse(terms(rows[place])),
                )
            })?;
            pattern.swap(step, best);
            rows.swap(step, best);
            opened |= pattern[step];
        }
        let mut minors = BTreeSet::from([0]);
        for (step, &row) in rows.iter().enumerate() {
            let (mut next, known_terms) = (
                BTreeSet::new(),
                step.checked_sub(1)
                    .map_or(1.0, |before| minor_terms[before]),
            );
            for used in minors {
                checkpoint();
                for column in extensions(&pattern, step, used) {
                    budget -= OPERATION_COST
                        + TERM_COST * known_terms * self[(row, column)].term_count() as f64;
                    next.insert(used | 1 << column);
                }
                // One row or two leave nothing to gain by another method.
                if (budget < 0.0 && rows.len() > 2) || next.len() > MAX_MINORS {
                    return None;
                }
            }
            minors = next;
        }
        Some(rows)
    }
}

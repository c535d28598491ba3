//! Newton's method and Krawczyk's test on the states at which just some species are absent.

use std::sync::Arc;

use super::equations::Equations;
use crate::algebra::arith::Rational;
use crate::algebra::linalg::Matrix;
use crate::numerics::floating::newton::{Newton, Scale};
use crate::numerics::graph::balances::{Balances, Basis};
use crate::numerics::graph::{Formula, SmoothTerms, WideDoubles};
use crate::numerics::interval::Extended;
use crate::numerics::validated::SquareSystem;

/// In the scaled Jacobian, a pivot below this counts as zero.
const SMALL_PIVOT: f64 = 1e-9;

/// Small beside the gap to a twin, as a rule, and large beside the error of a multiple root.
const NUDGE: f64 = 1e-2;

pub struct Face {
    present: Vec<usize>,
    size: usize,
    terms: Arc<SmoothTerms>,
    scales: Vec<Scale>,
    /// Independent balances, as they suited the last point.
    basis: Basis,
    pub work: usize,
}

impl Face {
    /// `None` if a balance has no value there, or plainly no zero.
    pub fn new(equations: &Equations, is_absent: &[bool]) -> Option<Self> {
        let present: Vec<usize> = (0..is_absent.len())
            .filter(|&species| !is_absent[species])
            .collect();
        let values: Vec<Formula> = (0..is_absent.len())
            .map(|species| {
                present
                    .binary_search(&species)
                    .map_or_else(|_| Formula::zero(), Formula::unknown)
            })
            .collect();
        let mut rows = Formula::at(equations.balances.iter().chain(&equations.laws), &values);
        rows.retain(|row| !row.is_zero());
        if rows.iter().any(Formula::is_constant) {
            return None;
        }
        let balances = Balances::new(&rows);
        let scale = |&species: &usize| {
            if equations.network.signs()[species].is_one_sided() {
                Scale::Logarithmic
            } else {
                Scale::Linear
            }
        };
        Some(Self {
            terms: Arc::new(SmoothTerms::new(&balances.terms, present.len(), 0)),
            scales: present.iter().map(scale).collect(),
            basis: Basis::new(
                balances
                    .independent_rows()
                    .into_iter()
                    .map(|row| balances.rows[row].clone()),
            ),
            size: is_absent.len(),
            present,
            work: 0,
        })
    }

    fn within(&self, point: &[Extended]) -> Vec<Extended> {
        self.present.iter().map(|&species| point[species]).collect()
    }

    fn embedded<V: Clone>(&self, values: Vec<V>, zero: V) -> Vec<V> {
        let mut all = vec![zero; self.size];
        self.present
            .iter()
            .zip(values)
            .for_each(|(&species, value)| all[species] = value);
        all
    }

    /// The start is positive where the species are present. A damped method also serves where the Jacobian is singular.
    pub fn solve(&mut self, start: &[Extended], is_damped: bool) -> Option<Vec<Extended>> {
        let mut newton = Newton {
            terms: &self.terms,
            scales: &self.scales,
            basis: self.basis.clone(),
            parameters: &[],
            is_damped,
            work: 0,
        };
        let point = newton.run(&self.within(start));
        self.work += newton.work + std::mem::take(&mut newton.basis.work);
        self.basis = point.is_some().then_some(newton.basis)?;
        Some(self.embedded(point?, Extended::ZERO))
    }

    /// The simple root near the point, if there is proved to be one.
    pub fn certify(&self, point: &[Extended]) -> Option<Vec<Formula>> {
        let system = SquareSystem {
            terms: self.terms.clone(),
            basis: self.basis.clone(),
            parameters: Arc::new([]),
        };
        let values = if self.present.is_empty() {
            Vec::new()
        } else {
            system.certify(&self.within(point))?.coordinates()
        };
        let is_kept = |(value, scale): (&Formula, &Scale)| {
            *scale == Scale::Linear || value.interval().low.is_positive()
        };
        values
            .iter()
            .zip(&self.scales)
            .all(is_kept)
            .then(|| self.embedded(values, Formula::zero()))
    }

    /// Of the set of states through a point that is no simple root. `None` if some species has only run so far that it no longer matters.
    pub fn dimension_at(&mut self, point: &[Extended]) -> Option<usize> {
        let own = self.within(point);
        let slopes = self.terms.slopes.evaluate(&WideDoubles, &own);
        let values = self.terms.values.evaluate(&WideDoubles, &own);
        let mut matrix: Matrix<f64> = Matrix::zero(self.basis.rows.len(), own.len());
        let mut influences = vec![0.0_f64; own.len()];
        for (index, row) in self.basis.rows.iter().enumerate() {
            let terms = || {
                row.entries
                    .iter()
                    .zip(&row.ranges)
                    .map(|(entry, factor)| (entry.0, factor.low))
            };
            let size = terms().fold(Extended::ZERO, |sum, (column, factor)| {
                sum + (factor * values[column]).abs()
            });
            for (column, factor) in terms() {
                for (unknown, slope) in self.terms.gradient(column, &slopes) {
                    let unit = if own[unknown].is_zero() {
                        Extended::ONE
                    } else {
                        own[unknown]
                    };
                    let entry = (factor * *slope * unit
                        / if size.is_zero() { Extended::ONE } else { size })
                    .to_f64();
                    matrix[(index, unknown)] += entry;
                    influences[unknown] =
                        influences[unknown].max(entry.abs().max(f64::MIN_POSITIVE));
                }
            }
        }
        if influences
            .iter()
            .any(|influence| (f64::MIN_POSITIVE..SMALL_PIVOT).contains(influence))
            && self.basis.rows.len() >= own.len()
        {
            return None;
        }
        let corank = own.len() - rank(matrix);
        if corank == 0 || self.basis.rows.len() < own.len() {
            return Some(corank);
        }
        let nudged: Vec<Extended> = point
            .iter()
            .enumerate()
            .map(|(index, x)| *x * (1.0 + NUDGE * (1.0 + index as f64).sin()).into())
            .collect();
        let has_moved = |back: Vec<Extended>| {
            back.iter()
                .zip(point)
                .any(|(a, b)| (*a - *b).abs() > b.abs() * (NUDGE * NUDGE).into())
        };
        Some(if self.solve(&nudged, true).is_some_and(has_moved) {
            corank
        } else {
            0
        })
    }
}

/// By elimination with the largest pivot of each row.
fn rank(mut matrix: Matrix<f64>) -> usize {
    let rows = matrix.rows();
    let eliminate = |row: usize| {
        let source = matrix.row(row).to_vec();
        let pivot = (0..source.len())
            .max_by(|a, b| source[*a].abs().total_cmp(&source[*b].abs()))
            .filter(|&column| source[column].abs() > SMALL_PIVOT)?;
        for other in row + 1..matrix.rows() {
            let factor = matrix[(other, pivot)] / source[pivot];
            if factor != 0.0 {
                matrix
                    .row_mut(other)
                    .iter_mut()
                    .zip(&source)
                    .for_each(|(entry, value)| *entry -= factor * value);
            }
        }
        Some(())
    };
    (0..rows).filter_map(eliminate).count()
}

/// The same numbers, as constants of the graph.
pub fn formulas_of(point: &[Extended]) -> Vec<Formula> {
    point
        .iter()
        .map(|x| {
            Formula::from(if x.is_finite() {
                x.to_dyadic().to_rational()
            } else {
                Rational::ZERO
            })
        })
        .collect()
}

//! Newton's method for balances whose terms may lie hundreds of decades apart.
//!
//! A balance is taken as the logarithm of its gains over its losses, and a positive unknown by its
//! logarithm. Far from a root the equations are then nearly linear, and a term that is merely tiny never
//! passes for a zero.

use super::sparse_lu::{Column, SparseLu, column_order};
use crate::algebra::linalg::Matrix;
use crate::control::checkpoint;
use crate::numerics::graph::balances::Basis;
use crate::numerics::graph::{SmoothTerms, WideDoubles};
use crate::numerics::interval::{Extended, Interval};

const MAX_STEPS: usize = 60;
const MAX_HALVINGS: i32 = 10;

/// The longest step, in the logarithm of an unknown.
const MAX_STRIDE: f64 = 25.0;

/// Convergence is quadratic, so after a step this small the next is lost in rounding.
const SMALL_STEP: f64 = 1e-7;

/// Gains and losses that agree so well are equal but for rounding.
const SMALL_IMBALANCE: f64 = 1e-13;

/// A term that changes its equation by less than this power of two is left out of the Jacobian.
const NEGLIGIBLE_BITS: f64 = -120.0;

/// Regularises the least-squares step of a system with more unknowns than equations.
const DAMPING: f64 = 1e-10;

/// In a scaled Jacobian, a pivot below this counts as zero.
pub const SMALL_PIVOT: f64 = 1e-9;

/// How an unknown is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Linear,
    /// It keeps its sign.
    Logarithmic,
}

/// The rows of `basis` are independent equations in the terms. They are recombined as the point moves.
pub struct Newton<'a> {
    pub terms: &'a SmoothTerms,
    pub scales: &'a [Scale],
    pub basis: Basis,
    /// The values of the inputs after the unknowns.
    pub parameters: &'a [Extended],
    /// Whether even a square system takes least-squares steps, which a singular Jacobian allows.
    pub is_damped: bool,
    /// The terms evaluated so far.
    pub work: usize,
}

/// The sums of the positive terms and of the negative ones, in size.
type Sides = [Extended; 2];

fn imbalance([gains, losses]: Sides) -> f64 {
    match (gains.is_zero(), losses.is_zero()) {
        (true, true) => 0.0,
        (false, false) => (gains / losses).ln(),
        (is_losing, _) => {
            if is_losing {
                -MAX_STRIDE
            } else {
                MAX_STRIDE
            }
        }
    }
}

impl Newton<'_> {
    fn inputs(&self, point: &[Extended]) -> Vec<Extended> {
        [point, self.parameters].concat()
    }

    fn sides(&self, values: &[Extended]) -> Vec<Sides> {
        let of_row = |row: &crate::numerics::graph::balances::Row| {
            let mut sides = [Extended::ZERO; 2];
            for ((column, _), factor) in row.entries.iter().zip(&row.ranges) {
                let flow = factor.low * values[*column];
                sides[usize::from(flow.is_negative())] =
                    sides[usize::from(flow.is_negative())] + flow.abs();
            }
            sides
        };
        self.basis.rows.iter().map(|row| of_row(row)).collect()
    }

    /// The change of each equation, relative to its terms, with a relative change of each unknown. With it
    /// comes the largest part that any one term has in each column.
    pub fn scaled_jacobian(&mut self, point: &[Extended]) -> (Matrix<f64>, Vec<f64>) {
        let [values, slopes] = [&self.terms.values, &self.terms.slopes]
            .map(|tape| tape.evaluate(&WideDoubles, &self.inputs(point)));
        let units = self.units(point, point);
        self.basis.adapt(&self.terms.weights(&slopes, &units));
        let (mut matrix, mut influences): (Matrix<f64>, _) = (
            Matrix::zero(self.basis.rows.len(), point.len()),
            vec![0.0_f64; point.len()],
        );
        for (index, (row, [gains, losses])) in
            self.basis.rows.iter().zip(self.sides(&values)).enumerate()
        {
            let size = Some(gains + losses)
                .filter(|size| size.is_positive())
                .unwrap_or(Extended::ONE);
            for ((column, _), factor) in row.entries.iter().zip(&row.ranges) {
                for (unknown, slope) in self.terms.gradient(*column, &slopes) {
                    let entry = (factor.low * *slope * units[unknown] / size).to_f64();
                    matrix[(index, unknown)] += entry;
                    influences[unknown] =
                        influences[unknown].max(entry.abs().max(f64::MIN_POSITIVE));
                }
            }
        }
        (matrix, influences)
    }

    /// The length by which a step in each unknown is measured.
    fn units(&self, point: &[Extended], start: &[Extended]) -> Vec<Extended> {
        let unit = |index: usize| match (
            self.scales[index],
            point[index]
                .abs()
                .max(start[index].abs() * Extended::small(1e-3)),
        ) {
            (Scale::Logarithmic, _) => point[index],
            (Scale::Linear, size) => {
                if size.is_zero() {
                    Extended::ONE
                } else {
                    size
                }
            }
        };
        (0..point.len()).map(unit).collect()
    }

    /// A point at which it converges from `start`. With too few equations the steps are the shortest.
    pub fn run(&mut self, start: &[Extended]) -> Option<Vec<Extended>> {
        self.run_contracting(start, f64::INFINITY)
    }

    /// Gives up unless each step is at most `contraction` times the one before.
    pub fn run_contracting(
        &mut self,
        start: &[Extended],
        contraction: f64,
    ) -> Option<Vec<Extended>> {
        let mut longest_allowed = f64::INFINITY;
        let mut registers =
            [&self.terms.values, &self.terms.slopes].map(|tape| tape.registers(&WideDoubles));
        let (mut point, mut order) = (start.to_vec(), None);
        let mut values: Vec<Extended> = self
            .terms
            .values
            .run(&WideDoubles, &self.inputs(&point), &mut registers[0])
            .collect();
        for _ in 0..MAX_STEPS {
            checkpoint();
            let slopes: Vec<Extended> = self
                .terms
                .slopes
                .run(&WideDoubles, &self.inputs(&point), &mut registers[1])
                .collect();
            if !values.iter().chain(&slopes).all(|value| value.is_finite()) {
                return None;
            }
            let units = self.units(&point, start);
            let weights = self.terms.weights(&slopes, &units);
            self.basis.adapt(&weights);
            let sides = self.sides(&values);
            // Where an unknown may change its sign, so may the terms, and a plain difference serves better.
            let sizes: Option<Vec<Extended>> = self.scales.contains(&Scale::Linear).then(|| {
                sides
                    .iter()
                    .map(|[gains, losses]| {
                        Some(*gains + *losses)
                            .filter(|size| size.is_positive())
                            .unwrap_or(Extended::ONE)
                    })
                    .collect()
            });
            let residuals = |sides: &[Sides]| -> Vec<f64> {
                match &sizes {
                    Some(sizes) => sides
                        .iter()
                        .zip(sizes)
                        .map(|([gains, losses], size)| ((*gains - *losses) / *size).to_f64())
                        .collect(),
                    None => sides.iter().copied().map(imbalance).collect(),
                }
            };
            let residual = residuals(&sides);
            if residual.iter().all(|value| value.abs() < SMALL_IMBALANCE) {
                return Some(point);
            }
            let mut columns = vec![Column::new(); point.len()];
            for (index, row) in self.basis.rows.iter().enumerate() {
                for ((column, _), factor) in row.entries.iter().zip(&row.ranges) {
                    let own =
                        sides[index][usize::from((factor.low * values[*column]).is_negative())];
                    let size = sizes
                        .as_ref()
                        .map_or(if own.is_zero() { sides[index][1] } else { own }, |sizes| {
                            sizes[index]
                        });
                    let share = factor.low / size;
                    if share.rough_log2() + weights[*column] < NEGLIGIBLE_BITS {
                        continue;
                    }
                    for (unknown, slope) in self.terms.gradient(*column, &slopes) {
                        let entry = (share * *slope * units[unknown]).to_f64();
                        match columns[unknown].last_mut() {
                            Some(last) if last.0 == index => last.1 += entry,
                            _ => columns[unknown].push((index, entry)),
                        }
                    }
                }
                self.work += 12 * row.entries.len();
            }
            let step = solve(columns, &residual, self.is_damped, &mut order)?;
            let longest = |wanted: Option<Scale>| {
                step.iter()
                    .zip(self.scales)
                    .filter(|pair| wanted.is_none_or(|scale| *pair.1 == scale))
                    .fold(0.0_f64, |longest, pair| longest.max(pair.0.abs()))
            };
            let moved = |share: f64| -> Vec<Extended> {
                let coordinate = |index: usize| match self.scales[index] {
                    Scale::Linear => point[index] - units[index] * (share * step[index]).into(),
                    Scale::Logarithmic => point[index] * Extended::exp(-share * step[index]),
                };
                (0..point.len()).map(coordinate).collect()
            };
            let square = |residual: &[f64]| residual.iter().map(|value| value * value).sum::<f64>();
            if longest(None) < SMALL_STEP {
                return (sizes.is_some() || square(&residual) < SMALL_STEP).then(|| moved(1.0));
            }
            if longest(None) > longest_allowed {
                return None;
            }
            longest_allowed = contraction * longest(None);
            let first = (MAX_STRIDE / longest(Some(Scale::Logarithmic))).min(1.0);
            (point, values) = (0..=MAX_HALVINGS).find_map(|halvings| {
                let trial = moved(first * 0.5_f64.powi(halvings));
                let values: Vec<Extended> = self
                    .terms
                    .values
                    .run(&WideDoubles, &self.inputs(&trial), &mut registers[0])
                    .collect();
                (square(&residuals(&self.sides(&values))) < square(&residual))
                    .then_some((trial, values))
            })?;
        }
        None
    }
}

/// Independent columns of a scaled Jacobian, ascending, by elimination with the largest pivot of each row.
pub fn pivot_columns(mut matrix: Matrix<f64>) -> Vec<usize> {
    let rows = matrix.rows();
    let eliminate = |row: usize| {
        checkpoint();
        let source = matrix.row(row).to_vec();
        let pivot = (0..source.len())
            .max_by(|a, b| source[*a].abs().total_cmp(&source[*b].abs()))
            .filter(|&column| source[column].abs() > SMALL_PIVOT)?;
        for other in row + 1..rows {
            let factor = matrix[(other, pivot)] / source[pivot];
            if factor != 0.0 {
                matrix
                    .row_mut(other)
                    .iter_mut()
                    .zip(&source)
                    .for_each(|(entry, value)| *entry -= factor * value);
                matrix[(other, pivot)] = 0.0;
            }
        }
        Some(pivot)
    };
    let mut pivots: Vec<usize> = (0..rows).filter_map(eliminate).collect();
    pivots.sort_unstable();
    pivots
}

/// The shortest solution, from the augmented system where there are more columns than rows.
fn solve(
    mut columns: Vec<Column>,
    right: &[f64],
    is_damped: bool,
    order: &mut Option<Vec<usize>>,
) -> Option<Vec<f64>> {
    let (unknowns, mut vector) = (columns.len(), right.to_vec());
    if is_damped || right.len() != unknowns {
        let mut transposed: Vec<Column> =
            (0..right.len()).map(|row| vec![(row, -DAMPING)]).collect();
        for (index, column) in columns.iter_mut().enumerate() {
            column
                .iter()
                .for_each(|&(row, value)| transposed[row].push((right.len() + index, value)));
            column.push((right.len() + index, 1.0));
        }
        columns.extend(transposed);
        vector.resize(columns.len(), 0.0);
    }
    SparseLu::new(
        &columns,
        order.get_or_insert_with(|| column_order(&columns)),
    )?
    .solve(&mut vector);
    vector.truncate(unknowns);
    vector
        .iter()
        .all(|value| value.is_finite())
        .then_some(vector)
}

impl Scale {
    /// A point of the range, `share` of the way along it. An open end lies `reach` beyond the other, or beyond 1.
    pub fn sample(self, range: Interval, share: f64, reach: f64) -> Extended {
        let between = |low: f64, high: f64, reach: f64| match (low.is_finite(), high.is_finite()) {
            (true, true) => low + share * (high - low),
            (true, false) => low + share * (reach + (-low).max(0.0)),
            (false, true) => high - (1.0 - share) * (reach + high.max(0.0)),
            (false, false) => (2.0 * share - 1.0) * reach,
        };
        match self {
            Self::Logarithmic if range.low.is_nonnegative() => {
                Extended::exp(between(range.low.ln(), range.high.ln(), reach))
            }
            Self::Logarithmic if !range.high.is_positive() => -self.sample(-range, share, reach),
            _ => between(range.low.to_f64(), range.high.to_f64(), reach * reach).into(),
        }
    }
}

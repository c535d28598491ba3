//! LU factorization of a sparse matrix, column by column: Gilbert and Peierls, "Sparse partial pivoting
//! in time proportional to arithmetic operations". Columns go in an order of least degree, and a row
//! with few entries is the pivot whenever it is nearly as large as any.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use crate::control::checkpoint;

/// A pivot is at least this share of the largest candidate.
const PIVOT_SHARE: f64 = 0.1;

/// An old pivot is kept until another candidate is this many times as large.
const MAX_GROWTH: f64 = 100.0;

/// So many columns are factored within a millisecond or so.
const POLLING_PERIOD: usize = 128;

const OPEN: usize = usize::MAX;

/// The entries of one column, each with its row. A row may come more than once.
pub type Column = Vec<(usize, f64)>;

/// An order of the columns that keeps the factors sparse. Rows that are nearly full are left out of it.
pub fn column_order(columns: &[Column]) -> Vec<usize> {
    let size = columns.len();
    let mut rows = vec![Vec::new(); size];
    for (index, column) in columns.iter().enumerate() {
        column.iter().for_each(|entry| rows[entry.0].push(index));
    }
    let full = 8 + 2 * size.isqrt();
    let mut neighbours = vec![BTreeSet::new(); size];
    for (index, column) in columns
        .iter()
        .enumerate()
        .filter(|(_, column)| column.len() <= full)
    {
        for row in column
            .iter()
            .map(|entry| &rows[entry.0])
            .filter(|row| row.len() <= full)
        {
            neighbours[index].extend(
                row.iter()
                    .copied()
                    .filter(|&other| other != index && columns[other].len() <= full),
            );
        }
    }
    let degree = |index: usize, neighbours: &[BTreeSet<usize>]| {
        if columns[index].len() > full {
            size
        } else {
            neighbours[index].len()
        }
    };
    let mut waiting: BinaryHeap<_> = (0..size)
        .map(|index| Reverse((degree(index, &neighbours), index)))
        .collect();
    let (mut order, mut is_placed) = (Vec::with_capacity(size), vec![false; size]);
    while let Some(Reverse((known, index))) = waiting.pop() {
        if is_placed[index] || known != degree(index, &neighbours) {
            continue;
        }
        is_placed[index] = true;
        order.push(index);
        // Once the rest is dense its order hardly matters.
        let clique = std::mem::take(&mut neighbours[index]);
        for &other in &clique {
            neighbours[other].remove(&index);
            if clique.len() <= 24 {
                neighbours[other].extend(clique.iter().copied().filter(|&third| third != other));
            }
            waiting.push(Reverse((degree(other, &neighbours), other)));
        }
    }
    order
}

#[derive(Default)]
pub struct SparseLu {
    room: std::cell::Cell<Vec<f64>>,
    /// For each step: its column, its row, the inverse of its pivot, and where its entries end.
    steps: Vec<Step>,
    /// By row.
    lower: Column,
    /// By the row of the earlier step.
    upper: Column,
    scales: Vec<f64>,
    /// The step of each row.
    step_of: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Step {
    column: usize,
    row: usize,
    inverse: f64,
    lower: [usize; 2],
    upper: [usize; 2],
}

impl SparseLu {
    /// Each row is first scaled to a largest entry of 1. `None` if a pivot is zero or not finite.
    pub fn new(columns: &[Column], order: &[usize]) -> Option<Self> {
        Self::factor(columns, order, |value| value != 0.0)
    }

    /// With room for the entries that happen to be zero, so that it can be renewed.
    pub fn lasting(columns: &[Column], order: &[usize]) -> Option<Self> {
        Self::factor(columns, order, |_| true)
    }

    /// For a matrix of the same pattern, with the same pivots. False if one of them has become poor.
    pub fn renew(&mut self, columns: &[Column]) -> bool {
        let Self {
            steps,
            lower,
            upper,
            scales,
            step_of,
            ..
        } = self;
        checkpoint();
        scales.fill(0.0);
        columns
            .iter()
            .flatten()
            .for_each(|&(row, value)| scales[row] = scales[row].max(value.abs()));
        scales.iter_mut().for_each(|scale| *scale = 1.0 / *scale);
        let mut work = vec![0.0; steps.len()];
        for number in 0..steps.len() {
            let step = steps[number];
            columns[step.column]
                .iter()
                .for_each(|&(row, value)| work[row] += value * scales[row]);
            for (row, factor) in &mut upper[step.upper[0]..step.upper[1]] {
                let [start, end] = steps[step_of[*row]].lower;
                *factor = std::mem::take(&mut work[*row]);
                lower[start..end]
                    .iter()
                    .for_each(|&(row, value)| work[row] -= *factor * value);
            }
            let (inverse, mut growth) = (1.0 / std::mem::take(&mut work[step.row]), 0.0_f64);
            for (row, value) in &mut lower[step.lower[0]..step.lower[1]] {
                *value = std::mem::take(&mut work[*row]) * inverse;
                growth = growth.max(value.abs());
            }
            if !inverse.is_normal() || growth > MAX_GROWTH {
                return false;
            }
            steps[number].inverse = inverse;
        }
        true
    }

    fn factor(columns: &[Column], order: &[usize], is_kept: impl Fn(f64) -> bool) -> Option<Self> {
        let size = columns.len();
        let (mut largest, mut counts) = (vec![0.0_f64; size], vec![0; size]);
        for &(row, value) in columns.iter().flatten() {
            (largest[row], counts[row]) = (largest[row].max(value.abs()), counts[row] + 1);
        }
        let mut lu = Self {
            scales: largest.iter().map(|size| 1.0 / size).collect(),
            ..Self::default()
        };
        let (mut step_of, mut seen, mut work) =
            (vec![OPEN; size], vec![OPEN; size], vec![0.0; size]);
        let (mut earlier, mut candidates) = (BinaryHeap::new(), Vec::new());
        for (number, &column) in order.iter().enumerate() {
            if number % POLLING_PERIOD == POLLING_PERIOD - 1 {
                checkpoint();
            }
            let mut add = |row: usize,
                           value: f64,
                           work: &mut [f64],
                           earlier: &mut BinaryHeap<Reverse<usize>>| {
                if std::mem::replace(&mut seen[row], number) != number {
                    work[row] = 0.0;
                    if step_of[row] == OPEN {
                        candidates.push(row)
                    } else {
                        earlier.push(Reverse(step_of[row]))
                    }
                }
                work[row] += value;
            };
            columns[column].iter().for_each(|&(row, value)| {
                add(row, value * lu.scales[row], &mut work, &mut earlier)
            });
            let starts = [lu.lower.len(), lu.upper.len()];
            while let Some(Reverse(index)) = earlier.pop() {
                let step = lu.steps[index];
                let factor = work[step.row];
                if is_kept(factor) {
                    lu.upper.push((step.row, factor));
                    lu.lower[step.lower[0]..step.lower[1]]
                        .iter()
                        .for_each(|&(row, value)| {
                            add(row, -factor * value, &mut work, &mut earlier)
                        });
                }
            }
            let best = candidates
                .iter()
                .fold(0.0_f64, |best, &row| best.max(work[row].abs()));
            let large = candidates
                .iter()
                .copied()
                .filter(|&row| work[row].abs() >= PIVOT_SHARE * best);
            let pivot = large
                .min_by_key(|&row| counts[row])
                .filter(|_| best.is_normal())?;
            let inverse = 1.0 / work[pivot];
            lu.lower.extend(
                candidates
                    .drain(..)
                    .filter(|&row| row != pivot && is_kept(work[row]))
                    .map(|row| (row, work[row] * inverse)),
            );
            step_of[pivot] = number;
            lu.steps.push(Step {
                column,
                row: pivot,
                inverse,
                lower: [starts[0], lu.lower.len()],
                upper: [starts[1], lu.upper.len()],
            });
        }
        Some(Self { step_of, ..lu })
    }

    /// Replaces the right side by the solution.
    pub fn solve(&self, vector: &mut [f64]) {
        let mut work = self.room.take();
        work.clear();
        work.extend(
            vector
                .iter()
                .zip(&self.scales)
                .map(|(value, scale)| value * scale),
        );
        let subtract = |work: &mut [f64], factor: f64, entries: &[(usize, f64)]| {
            if factor != 0.0 {
                entries
                    .iter()
                    .for_each(|&(row, value)| work[row] -= factor * value);
            }
        };
        for step in &self.steps {
            let factor = work[step.row];
            subtract(&mut work, factor, &self.lower[step.lower[0]..step.lower[1]]);
        }
        for step in self.steps.iter().rev() {
            vector[step.column] = work[step.row] * step.inverse;
            subtract(
                &mut work,
                vector[step.column],
                &self.upper[step.upper[0]..step.upper[1]],
            );
        }
        self.room.set(work);
    }

    /// The columns of the inverse.
    pub fn inverse(&self) -> Vec<Vec<f64>> {
        let column = |index: usize| {
            checkpoint();
            let mut unit: Vec<f64> = (0..self.steps.len())
                .map(|row| f64::from(row == index))
                .collect();
            self.solve(&mut unit);
            unit
        };
        (0..self.steps.len()).map(column).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::linalg::{Lu, Matrix};
    use crate::control::Random;

    #[test]
    fn it_solves_as_the_dense_factorization_does() {
        let mut random = Random::new(1);
        for size in 1..60 {
            let mut dense = Matrix::zero(size, size);
            let column = |column: usize| {
                let rows = [(column + 1) % size, random.index(size), random.index(size)];
                let entries = rows.map(|row| (row, random.unit() - 0.3));
                entries
                    .iter()
                    .for_each(|&(row, value)| dense[(row, column)] += value);
                entries.to_vec()
            };
            let columns: Vec<Column> = (0..size).map(column).collect();
            let mut expected: Vec<f64> = (0..size).map(|_| random.unit()).collect();
            let mut found = expected.clone();
            Lu::new(dense).unwrap().solve(&mut expected);
            SparseLu::new(&columns, &column_order(&columns))
                .unwrap()
                .solve(&mut found);
            let scale = expected
                .iter()
                .fold(0.0_f64, |scale, value| scale.max(value.abs()));
            assert!(
                found
                    .iter()
                    .zip(&expected)
                    .all(|(a, b)| (a - b).abs() <= 1e-7 * scale)
            );
        }
    }
}

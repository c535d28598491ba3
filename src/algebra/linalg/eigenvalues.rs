//! Eigenvalues of a real matrix in double precision: balancing, Hessenberg form, double-shift QR.
//!
//! Golub and Van Loan, "Matrix computations", section 7.5.

use std::ops::Range;

use num_complex::Complex64;

use super::Matrix;
use crate::control::checkpoint;

/// Sweeps allowed for one eigenvalue; two or three is usual, and defective ones take dozens.
const MAX_SWEEPS: usize = 400;

/// Every so many sweeps an arbitrary shift breaks a cycle, as a permutation matrix causes.
const EXCEPTIONAL_PERIOD: usize = 10;

/// Eigenvalues that differ by less than this share of their real parts have nearly the same eigenvector.
const CLUSTER_SHARE: f64 = 1e-3;

const BALANCING_SWEEPS: usize = 30;

/// `A = Q T Q'`, with `Q` orthogonal and `T` triangular but for a block of two for each complex pair.
pub struct Schur {
    triangle: Matrix<f64>,
    /// The columns of `Q`, as rows.
    vectors: Matrix<f64>,
    pub values: Vec<Complex64>,
}

/// Complex ones come in exactly conjugate pairs. `None` if an entry is not finite or the iteration stalls.
pub fn eigenvalues(matrix: &Matrix<f64>) -> Option<Vec<Complex64>> {
    let (exponents, size) = (balancing(matrix), matrix.rows());
    Some(
        Schur::new(&Matrix::from_fn(size, size, |i, j| {
            matrix[(i, j)] * f64::from(exponents[j] - exponents[i]).exp2()
        }))?
        .values,
    )
}

impl Schur {
    pub fn new(matrix: &Matrix<f64>) -> Option<Self> {
        if !matrix.entries().iter().all(|entry| entry.is_finite()) {
            return None;
        }
        let size = matrix.rows();
        let unit = matrix
            .entries()
            .iter()
            .fold(f64::MIN_POSITIVE, |largest, entry| entry.abs().max(largest))
            .log2()
            .floor()
            .exp2();
        let mut work = Self {
            triangle: matrix.map(|entry| entry / unit),
            vectors: Matrix::from_fn(size, size, |i, j| f64::from(i == j)),
            values: vec![Complex64::ZERO; size],
        };
        for column in 0..size.saturating_sub(2) {
            work.clear_below(column, column + 1..size, size);
        }
        let (mut end, mut sweeps) = (size, 0);
        while end > 0 {
            let start = (1..end)
                .rev()
                .find(|&row| is_negligible(&work.triangle, row))
                .unwrap_or(0);
            if start > 0 {
                work.triangle[(start, start - 1)] = 0.0;
            }
            match end - start {
                1 => work.values[start] = work.triangle[(start, start)].into(),
                2 => work.settle_block(start),
                _ if sweeps == MAX_SWEEPS => return None,
                _ => {
                    sweeps += 1;
                    work.sweep(start..end, sweeps);
                    continue;
                }
            }
            (end, sweeps) = (start, 0);
        }
        work.triangle = work.triangle.map(|entry| entry * unit);
        work.values.iter_mut().for_each(|value| *value *= unit);
        Some(work)
    }

    /// Makes a block of two triangular if its eigenvalues are real.
    fn settle_block(&mut self, at: usize) {
        let values = of_block(&self.triangle, at);
        self.values[at..at + 2].copy_from_slice(&values);
        if values[0].im == 0.0 {
            let vector = self.block_vector(at).map(|entry| entry.re);
            self.reflect(vector.to_vec(), at, at, at + 2);
            self.triangle[(at + 1, at)] = 0.0;
        }
    }

    /// An eigenvector of a block of two, for its first eigenvalue.
    fn block_vector(&self, at: usize) -> [Complex64; 2] {
        let (value, entry) = (self.values[at], |row: usize, column: usize| {
            Complex64::from(self.triangle[(at + row, at + column)])
        });
        let [first, second] = [
            [entry(0, 1), value - entry(0, 0)],
            [value - entry(1, 1), entry(1, 0)],
        ];
        let size = |vector: &[Complex64; 2]| vector[0].norm() + vector[1].norm();
        let vector = if size(&first) > size(&second) {
            first
        } else {
            second
        };
        vector.map(|entry| entry / size(&vector).max(f64::MIN_POSITIVE))
    }

    /// Where the complex pairs start.
    fn pairs(&self) -> Vec<usize> {
        (0..self.values.len())
            .filter(|&index| self.values[index].im > 0.0)
            .collect()
    }

    /// `Q` times these vectors of the triangle, as columns; those of a pair as their real and imaginary parts.
    fn columns(&self, complete: impl Fn(usize, &mut [Complex64])) -> Matrix<f64> {
        let size = self.values.len();
        let mut result = Matrix::zero(size, size);
        for index in (0..size).filter(|&index| self.values[index].im >= 0.0) {
            checkpoint();
            let own = if self.values[index].im > 0.0 {
                self.block_vector(index).to_vec()
            } else {
                vec![Complex64::ONE]
            };
            let mut vector = [vec![Complex64::ZERO; index], own].concat();
            complete(index, &mut vector);
            for (part, column) in (index..vector.len()).enumerate() {
                for (weight, source) in vector
                    .iter()
                    .map(|entry| [entry.re, entry.im][part])
                    .zip(self.vectors.iter_rows())
                    .filter(|pair| pair.0 != 0.0)
                {
                    result
                        .row_mut(column)
                        .iter_mut()
                        .zip(source)
                        .for_each(|(sum, entry): (&mut f64, _)| *sum += weight * entry);
                }
            }
        }
        result.transpose()
    }

    /// A basis in which the matrix is triangular, with each complex pair in the form of a rotation.
    pub fn block_vectors(&self) -> Matrix<f64> {
        self.columns(|_, _| {})
    }

    /// By back substitution, with the starts of the complex pairs. Eigenvalues that are close are not told apart.
    pub fn eigenvectors(&self) -> (Matrix<f64>, Vec<usize>) {
        let substitute = |index: usize, vector: &mut [Complex64]| {
            let (value, mut end) = (self.values[index], index);
            while end > 0 {
                let start = end - 1 - usize::from(self.values[end - 1].im != 0.0);
                let pull = |row: usize| {
                    -self.triangle.row(row)[end..]
                        .iter()
                        .zip(&vector[end..])
                        .map(|(entry, own)| own * entry)
                        .sum::<Complex64>()
                };
                let entry = |row: usize, column: usize| {
                    self.triangle[(row, column)]
                        - if row == column {
                            value
                        } else {
                            Complex64::ZERO
                        }
                };
                let (last, pulls) = (end - 1, [pull(start), pull(end - 1)]);
                if (self.values[start] - value).norm() > CLUSTER_SHARE * value.re.abs() {
                    if start == last {
                        vector[start] = pulls[0] / entry(start, start);
                    } else {
                        let determinant =
                            (self.values[start] - value) * (self.values[last] - value);
                        vector[start] = (entry(last, last) * pulls[0]
                            - entry(start, last) * pulls[1])
                            / determinant;
                        vector[last] = (entry(start, start) * pulls[1]
                            - entry(last, start) * pulls[0])
                            / determinant;
                    }
                }
                end = start;
            }
        };
        (self.columns(substitute), self.pairs())
    }
}

/// Exponents of 2 for a similarity that makes rows and columns alike in size.
pub fn balancing(matrix: &Matrix<f64>) -> Vec<i32> {
    let (size, mut work) = (matrix.rows(), matrix.map(|entry| entry.abs()));
    let mut exponents = vec![0; size];
    for _ in 0..BALANCING_SWEEPS {
        checkpoint();
        let before = exponents.clone();
        for index in 0..size {
            let others = || (0..size).filter(|&other| other != index);
            let [row, column] = [
                others().map(|other| work[(index, other)]).sum::<f64>(),
                others().map(|other| work[(other, index)]).sum(),
            ];
            let exponent = ((row.log2() - column.log2()) / 2.0).trunc();
            if exponent != 0.0 && exponent.is_finite() {
                exponents[index] += exponent as i32;
                for other in others() {
                    work[(index, other)] /= exponent.exp2();
                    work[(other, index)] *= exponent.exp2();
                }
            }
        }
        if exponents == before {
            break;
        }
    }
    exponents
}

fn is_negligible(work: &Matrix<f64>, row: usize) -> bool {
    let neighbours = work[(row - 1, row - 1)].abs() + work[(row, row)].abs();
    work[(row, row - 1)].abs() <= f64::EPSILON * if neighbours == 0.0 { 1.0 } else { neighbours }
}

fn of_block(work: &Matrix<f64>, at: usize) -> [Complex64; 2] {
    let (first, last, cross) = (
        work[(at, at)],
        work[(at + 1, at + 1)],
        work[(at, at + 1)] * work[(at + 1, at)],
    );
    let half = (first - last) / 2.0;
    let discriminant = half * half + cross;
    let root = discriminant.abs().sqrt();
    if discriminant <= 0.0 {
        return [root, -root].map(|imaginary| Complex64::new(last + half, imaginary));
    }
    let offset = cross / (half + root.copysign(half));
    [(first + offset).into(), (last - offset).into()]
}

impl Schur {
    /// One implicit double-shift step on an unreduced block.
    fn sweep(&mut self, block: Range<usize>, count: usize) {
        checkpoint();
        let (work, top, last) = (&self.triangle, block.start, block.end - 1);
        let [first, second] = if count.is_multiple_of(EXCEPTIONAL_PERIOD) {
            let size = work[(last, last - 1)].abs() + work[(last - 1, last - 2)].abs();
            let shift = work[(last, last)] + Complex64::from_polar(size, count as f64);
            [shift, shift.conj()]
        } else {
            of_block(work, last - 1)
        };
        let (corner, below) = (work[(top, top)], work[(top + 1, top)]);
        let direction = vec![
            ((corner - first) * (corner - second)).re + work[(top, top + 1)] * below,
            below * ((corner - first) + (work[(top + 1, top + 1)] - second)).re,
            below * work[(top + 2, top + 1)],
        ];
        self.reflect(direction, top, top, block.end.min(top + 4));
        for column in top..last - 1 {
            self.clear_below(
                column,
                column + 1..block.end.min(column + 4),
                block.end.min(column + 5),
            );
        }
    }

    /// Leaves only the first of `rows` nonzero in `column`.
    fn clear_below(&mut self, column: usize, rows: Range<usize>, end: usize) {
        self.reflect(
            rows.clone()
                .map(|row| self.triangle[(row, column)])
                .collect(),
            rows.start,
            column,
            end,
        );
        rows.skip(1)
            .for_each(|row| self.triangle[(row, column)] = 0.0);
    }

    /// The similarity by the reflection that takes `vector`, placed from index `at` on, to its first axis.
    /// Its rows are zero before the column `start`, and its columns from the row `end` on.
    fn reflect(&mut self, mut vector: Vec<f64>, at: usize, start: usize, end: usize) {
        let largest = vector
            .iter()
            .fold(0.0, |largest: f64, entry| largest.max(entry.abs()));
        if vector[1..].iter().all(|entry| *entry == 0.0) {
            return;
        }
        let length = (largest
            * vector
                .iter()
                .map(|entry| (entry / largest).powi(2))
                .sum::<f64>()
                .sqrt())
        .copysign(vector[0]);
        vector.iter_mut().for_each(|entry| *entry /= length);
        vector[0] += 1.0;
        for (matrix, start) in [(&mut self.triangle, start), (&mut self.vectors, 0)] {
            let mut projections = vec![0.0; matrix.columns() - start];
            for (row, weight) in (at..).zip(&vector) {
                projections
                    .iter_mut()
                    .zip(&matrix.row(row)[start..])
                    .for_each(|(sum, entry)| *sum += weight * entry);
            }
            for (row, weight) in (at..).zip(vector.iter().map(|weight| weight / vector[0])) {
                matrix.row_mut(row)[start..]
                    .iter_mut()
                    .zip(&projections)
                    .for_each(|(entry, projection)| *entry -= weight * projection);
            }
        }
        for row in 0..end {
            let entries = &mut self.triangle.row_mut(row)[at..at + vector.len()];
            let projection = entries
                .iter()
                .zip(&vector)
                .map(|(entry, weight)| entry * weight)
                .sum::<f64>()
                / vector[0];
            entries
                .iter_mut()
                .zip(&vector)
                .for_each(|(entry, weight)| *entry -= projection * weight);
        }
    }
}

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

/// Complex ones come in exactly conjugate pairs. `None` if an entry is not finite or the iteration stalls.
pub fn eigenvalues(matrix: &Matrix<f64>) -> Option<Vec<Complex64>> {
    if !matrix.entries().iter().all(|entry| entry.is_finite()) {
        return None;
    }
    let (mut work, size) = (balanced(matrix), matrix.rows());
    let unit = work
        .entries()
        .iter()
        .fold(f64::MIN_POSITIVE, |largest, entry| entry.abs().max(largest))
        .log2()
        .floor()
        .exp2();
    work = work.map(|entry| entry / unit);
    for column in 0..size.saturating_sub(2) {
        clear_below(&mut work, column, column + 1..size, 0..size);
    }
    let (mut values, mut end, mut sweeps) = (Vec::with_capacity(size), size, 0);
    while end > 0 {
        let start = (1..end)
            .rev()
            .find(|&row| is_negligible(&work, row))
            .unwrap_or(0);
        if start > 0 {
            work[(start, start - 1)] = 0.0;
        }
        match end - start {
            1 => values.push(work[(start, start)].into()),
            2 => values.extend(of_block(&work, start)),
            _ if sweeps == MAX_SWEEPS => return None,
            _ => {
                sweeps += 1;
                sweep(&mut work, start..end, sweeps);
                continue;
            }
        }
        (end, sweeps) = (start, 0);
    }
    Some(
        values
            .into_iter()
            .map(|value: Complex64| value * unit)
            .collect(),
    )
}

/// A similar matrix whose rows and columns have like sizes. Powers of two keep it exact.
fn balanced(matrix: &Matrix<f64>) -> Matrix<f64> {
    let (mut work, size, mut changed) = (matrix.clone(), matrix.rows(), true);
    while std::mem::take(&mut changed) {
        checkpoint();
        for index in 0..size {
            let others = || (0..size).filter(|&other| other != index);
            let row: f64 = others().map(|other| work[(index, other)].abs()).sum();
            let column: f64 = others().map(|other| work[(other, index)].abs()).sum();
            let factor = ((row.log2() - column.log2()) / 2.0).round().exp2();
            if factor.is_normal() && column * factor + row / factor < 0.9 * (column + row) {
                changed = true;
                for other in others() {
                    work[(index, other)] /= factor;
                    work[(other, index)] *= factor;
                }
            } else if (row == 0.0) != (column == 0.0) {
                // The diagonal entry is an eigenvalue, and the rest of its cross affects no other.
                changed = true;
                for other in others() {
                    (work[(index, other)], work[(other, index)]) = (0.0, 0.0);
                }
            }
        }
    }
    work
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

/// One implicit double-shift step on an unreduced block.
fn sweep(work: &mut Matrix<f64>, block: Range<usize>, count: usize) {
    let (top, last) = (block.start, block.end - 1);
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
    reflect(work, direction, top, block.clone());
    for column in top..last - 1 {
        clear_below(
            work,
            column,
            column + 1..block.end.min(column + 4),
            block.clone(),
        );
    }
}

/// Leaves only the first of `rows` nonzero in `column`.
fn clear_below(work: &mut Matrix<f64>, column: usize, rows: Range<usize>, block: Range<usize>) {
    reflect(
        work,
        rows.clone().map(|row| work[(row, column)]).collect(),
        rows.start,
        block,
    );
    rows.skip(1).for_each(|row| work[(row, column)] = 0.0);
}

/// The similarity by the reflection that takes `vector`, placed from index `at` on, to its first axis.
fn reflect(work: &mut Matrix<f64>, mut vector: Vec<f64>, at: usize, block: Range<usize>) {
    checkpoint();
    let length = vector
        .iter()
        .fold(0.0, |length: f64, entry| length.hypot(*entry))
        .copysign(vector[0]);
    if length == 0.0 {
        return;
    }
    vector.iter_mut().for_each(|entry| *entry /= length);
    vector[0] += 1.0;
    for transposed in [false, true] {
        for line in block.clone() {
            let place = |offset: usize| {
                if transposed {
                    (line, at + offset)
                } else {
                    (at + offset, line)
                }
            };
            let projection = vector
                .iter()
                .enumerate()
                .map(|(offset, entry)| entry * work[place(offset)])
                .sum::<f64>()
                / vector[0];
            for (offset, entry) in vector.iter().enumerate() {
                work[place(offset)] -= projection * entry;
            }
        }
    }
}

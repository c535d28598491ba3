//! LU factorization with partial pivoting, for real and complex doubles.

use std::ops::{Div, Mul, SubAssign};

use num_complex::Complex64;
use num_traits::{One, Zero};

use super::Matrix;
use crate::control::checkpoint;

/// A smaller matrix is factored within a millisecond, and often in a hot loop.
const POLLING_SIZE: usize = 100;

pub trait Scalar: Copy + Zero + One + SubAssign + Mul<Output = Self> + Div<Output = Self> {
    /// Within a factor of two of the absolute value.
    fn size(self) -> f64;
}

impl Scalar for f64 {
    fn size(self) -> f64 {
        self.abs()
    }
}

impl Scalar for Complex64 {
    fn size(self) -> f64 {
        self.l1_norm()
    }
}

#[derive(Clone, Debug)]
pub struct Lu<T> {
    /// Both triangles, with the inverses of the pivots on the diagonal.
    factors: Matrix<T>,
    /// The row that was swapped with each row.
    swaps: Vec<usize>,
}

impl<T: Scalar> Lu<T> {
    /// `None` if a pivot is zero or not finite.
    pub fn new(mut factors: Matrix<T>) -> Option<Self> {
        let size = factors.rows();
        let mut swaps = Vec::with_capacity(size);
        for step in 0..size {
            if size >= POLLING_SIZE {
                checkpoint();
            }
            let (largest, pivot) = (step..size)
                .map(|row| (factors[(row, step)].size(), row))
                .max_by(|a, b| a.0.total_cmp(&b.0))?;
            if !largest.is_normal() {
                return None;
            }
            factors.swap_rows(step, pivot);
            swaps.push(pivot);
            let inverse = T::one() / factors[(step, step)];
            factors[(step, step)] = inverse;
            for row in step + 1..size {
                let [target, source] = factors.row_pair(row, step);
                if !target[step].is_zero() {
                    let factor = target[step] * inverse;
                    target[step] = factor;
                    for (entry, &other) in target[step + 1..].iter_mut().zip(&source[step + 1..]) {
                        *entry -= factor * other;
                    }
                }
            }
        }
        Some(Self { factors, swaps })
    }

    /// Replaces the right side by the solution.
    pub fn solve(&self, vector: &mut [T]) {
        let less = |mut value: T, row: &[T], known: &[T]| {
            row.iter().zip(known).for_each(|(&a, &b)| value -= a * b);
            value
        };
        for (step, &pivot) in self.swaps.iter().enumerate() {
            vector.swap(step, pivot);
        }
        for (step, row) in self.factors.iter_rows().enumerate() {
            vector[step] = less(vector[step], row, &vector[..step]);
        }
        for (step, row) in self.factors.iter_rows().enumerate().rev() {
            vector[step] = less(vector[step], &row[step + 1..], &vector[step + 1..]) * row[step];
        }
    }

    pub fn inverse(&self) -> Matrix<T> {
        let size = self.swaps.len();
        let mut columns =
            Matrix::from_fn(size, size, |i, j| if i == j { T::one() } else { T::zero() });
        (0..size).for_each(|column| self.solve(columns.row_mut(column)));
        columns.transpose()
    }
}

//! Elimination modulo a word prime.
//!
//! The LU factors are built a row at a time, in Doolittle's order, so that every entry is one inner
//! product and costs one remainder. Taking each row's first nonzero column gives the pivots of the
//! echelon form: Dumas, Pernet and Sultan, "Computing the rank profile matrix".

use super::{Echelon, Matrix};
use crate::algebra::arith::PrimeField;
use crate::control::checkpoint;

/// Over the length of the shorter vector.
#[inline]
pub(super) fn dot(field: PrimeField, left: &[u64], right: &[u64]) -> u64 {
    field.dot(left.iter().copied().zip(right.iter().copied()))
}

/// `L U` for the first independent rows of a matrix, where `U` has ones at its pivots.
pub struct Factorization {
    field: PrimeField,
    /// The rows that are independent of those before them.
    pub rows: Vec<usize>,
    /// The pivot column of each of `rows`.
    pub pivots: Vec<usize>,
    /// The other columns, ascending.
    free: Vec<usize>,
    lower: Matrix<u64>,
    inverse_diagonal: Vec<u64>,
    /// Row `j` is column `j` of `U`.
    upper_columns: Matrix<u64>,
    determinant: u64,
}

impl Factorization {
    pub fn new(field: PrimeField, matrix: &Matrix<u64>) -> Self {
        let size = matrix.rows().min(matrix.columns());
        let mut factors = Self {
            field,
            rows: Vec::with_capacity(size),
            pivots: Vec::with_capacity(size),
            free: (0..matrix.columns()).collect(),
            lower: Matrix::zero(size, size),
            inverse_diagonal: Vec::with_capacity(size),
            upper_columns: Matrix::zero(matrix.columns(), size),
            determinant: 1,
        };
        for (index, row) in matrix.iter_rows().enumerate() {
            if !factors.free.is_empty() {
                factors.insert(index, row);
            }
        }
        factors
    }

    fn insert(&mut self, index: usize, row: &[u64]) {
        checkpoint();
        let (field, rank) = (self.field, self.rank());
        let multipliers = &mut self.lower.row_mut(rank)[..rank];
        // Sparse and banded rows start with many zero multipliers.
        let start = self
            .pivots
            .iter()
            .take_while(|&&pivot| row[pivot] == 0)
            .count();
        multipliers[..start].fill(0);
        for (step, &pivot) in self.pivots.iter().enumerate().skip(start) {
            let known = dot(
                field,
                &multipliers[start..step],
                &self.upper_columns.row(pivot)[start..],
            );
            multipliers[step] = field.sub(row[pivot], known);
        }
        let mut leading = None;
        for (position, &column) in self.free.iter().enumerate() {
            let upper = self.upper_columns.row_mut(column);
            let entry = field.sub(
                row[column],
                dot(field, &multipliers[start..], &upper[start..]),
            );
            if let Some((_, inverse)) = leading {
                upper[rank] = field.mul(entry, inverse);
            } else if let Some(inverse) = field.inverse(entry) {
                let signed = if position % 2 == 0 {
                    entry
                } else {
                    field.neg(entry)
                };
                self.determinant = field.mul(self.determinant, signed);
                leading = Some((position, inverse));
            }
        }
        if let Some((position, inverse)) = leading {
            self.rows.push(index);
            self.pivots.push(self.free.remove(position));
            self.inverse_diagonal.push(inverse);
        }
    }

    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Of a square matrix.
    pub fn determinant(&self) -> u64 {
        if self.free.is_empty() {
            self.determinant
        } else {
            0
        }
    }

    /// The pivot columns of `U`, by rows, for `back_substitute`.
    pub(super) fn triangle(&self) -> Matrix<u64> {
        Matrix::from_fn(self.rank(), self.rank(), |i, j| {
            self.upper_columns[(self.pivots[j], i)]
        })
    }

    fn back_substitute(&self, triangle: &Matrix<u64>, vector: &mut [u64]) {
        checkpoint();
        for step in (0..vector.len()).rev() {
            let known = dot(
                self.field,
                &triangle.row(step)[step + 1..],
                &vector[step + 1..],
            );
            vector[step] = self.field.sub(vector[step], known);
        }
    }

    /// Solves a nonsingular system.
    pub(super) fn solve(&self, triangle: &Matrix<u64>, mut vector: Vec<u64>) -> Vec<u64> {
        let field = self.field;
        for step in 0..vector.len() {
            let rest = field.sub(
                vector[step],
                dot(field, self.lower.row(step), &vector[..step]),
            );
            vector[step] = field.mul(rest, self.inverse_diagonal[step]);
        }
        self.back_substitute(triangle, &mut vector);
        let mut solution = vec![0; vector.len()];
        for (&pivot, value) in self.pivots.iter().zip(vector) {
            solution[pivot] = value;
        }
        solution
    }

    /// The ascending pivots, and the other columns of the reduced echelon form.
    pub(super) fn free_part(&self) -> (Vec<usize>, Matrix<u64>) {
        let triangle = self.triangle();
        let mut order: Vec<usize> = (0..self.rank()).collect();
        order.sort_by_key(|&step| self.pivots[step]);
        let mut part = Matrix::zero(self.rank(), self.free.len());
        for (position, &column) in self.free.iter().enumerate() {
            let mut vector = self.upper_columns.row(column)[..self.rank()].to_vec();
            self.back_substitute(&triangle, &mut vector);
            for (row, &step) in order.iter().enumerate() {
                part[(row, position)] = vector[step];
            }
        }
        (order.iter().map(|&step| self.pivots[step]).collect(), part)
    }
}

impl Matrix<u64> {
    pub fn determinant(&self, field: PrimeField) -> u64 {
        Factorization::new(field, self).determinant()
    }

    pub fn rank(&self, field: PrimeField) -> usize {
        Factorization::new(field, self).rank()
    }

    pub fn echelon(&self, field: PrimeField) -> Echelon<u64> {
        let (pivots, free) = Factorization::new(field, self).free_part();
        Echelon::from_free_part(&field, pivots, &free)
    }

    pub fn solve(&self, field: PrimeField, right: &Self) -> Option<Self> {
        self.augment(right)
            .echelon(field)
            .solution(&field, self.columns())
    }

    pub fn inverse(&self, field: PrimeField) -> Option<Self> {
        self.solve(field, &Self::identity(&field, self.rows()))
    }

    pub fn multiply(&self, field: PrimeField, right: &Self) -> Self {
        let columns = right.transpose();
        Self::from_fn(self.rows(), right.columns(), |i, j| {
            if j == 0 {
                checkpoint();
            }
            dot(field, self.row(i), columns.row(j))
        })
    }
}

//! Gauss-Jordan elimination over any field, and what is read from a reduced echelon form.

use super::Matrix;
use super::matrix::{scale, subtract_multiple};
use crate::algebra::arith::{Field, Ring};

/// A reduced row echelon form without its zero rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Echelon<E> {
    pub reduced: Matrix<E>,
    /// The column of each row's leading one, ascending.
    pub pivots: Vec<usize>,
}

/// The numbers in `0..count` that are missing from the ascending list `taken`.
pub(super) fn complement(taken: &[usize], count: usize) -> Vec<usize> {
    (0..count)
        .filter(|index| taken.binary_search(index).is_err())
        .collect()
}

impl<E: Clone> Echelon<E> {
    /// Fills in the pivot columns around the columns that have no pivot.
    pub(super) fn from_free_part<R: Ring<Element = E>>(
        ring: &R,
        pivots: Vec<usize>,
        free: &Matrix<E>,
    ) -> Self {
        let columns = pivots.len() + free.columns();
        let reduced = Matrix::from_fn(pivots.len(), columns, |i, j| {
            match pivots.binary_search(&j) {
                Ok(row) if row == i => ring.one(),
                Ok(_) => ring.zero(),
                Err(pivots_before) => free[(i, j - pivots_before)].clone(),
            }
        });
        Self { reduced, pivots }
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// One vector for each column without a pivot, with a one there and zeros at the other such columns.
    pub fn nullspace<R: Ring<Element = E>>(&self, ring: &R) -> Vec<Vec<E>> {
        let columns = self.reduced.columns();
        let vector = |free: usize| {
            let mut vector = vec![ring.zero(); columns];
            vector[free] = ring.one();
            for (row, &pivot) in self.pivots.iter().enumerate() {
                vector[pivot] = ring.neg(&self.reduced[(row, free)]);
            }
            vector
        };
        complement(&self.pivots, columns)
            .into_iter()
            .map(vector)
            .collect()
    }

    /// For the form of `[A | B]`: the `X` with `A X = B` whose free unknowns are zero, if there is one.
    pub fn solution<R: Ring<Element = E>>(&self, ring: &R, unknowns: usize) -> Option<Matrix<E>> {
        let entry = |i: usize, j: usize| match self.pivots.binary_search(&i) {
            Ok(row) => self.reduced[(row, unknowns + j)].clone(),
            Err(_) => ring.zero(),
        };
        let is_consistent = self.pivots.iter().all(|&pivot| pivot < unknowns);
        is_consistent.then(|| Matrix::from_fn(unknowns, self.reduced.columns() - unknowns, entry))
    }
}

impl<E: Clone> Matrix<E> {
    pub fn echelon_in<F: Field<Element = E>>(&self, field: &F) -> Echelon<E> {
        let (mut work, mut pivots) = (self.clone(), Vec::new());
        for column in 0..self.columns() {
            let rank = pivots.len();
            let pivot = |row: usize| Some((row, field.inverse(&work[(row, column)])?));
            let Some((row, inverse)) = (rank..self.rows()).find_map(pivot) else {
                continue;
            };
            work.swap_rows(rank, row);
            scale(field, work.row_mut(rank), &inverse);
            for row in (0..self.rows()).filter(|&row| row != rank) {
                let [target, source] = work.row_pair(row, rank);
                let factor = target[column].clone();
                subtract_multiple(field, &mut target[column..], &factor, &source[column..]);
            }
            pivots.push(column);
        }
        let reduced = Self::from_fn(pivots.len(), self.columns(), |i, j| work[(i, j)].clone());
        Echelon { reduced, pivots }
    }

    pub fn solve_in<F: Field<Element = E>>(&self, field: &F, right: &Self) -> Option<Self> {
        self.augment(right)
            .echelon_in(field)
            .solution(field, self.columns())
    }

    pub fn inverse_in<F: Field<Element = E>>(&self, field: &F) -> Option<Self> {
        self.solve_in(field, &Self::identity(field, self.rows()))
    }
}

//! The dense matrix, stored by rows.

use std::ops::{Index, IndexMut};

use crate::algebra::arith::Ring;
use crate::control::{checkpoint, reserve};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Matrix<E> {
    rows: usize,
    columns: usize,
    entries: Vec<E>,
}

impl<E> Matrix<E> {
    pub fn new(rows: usize, columns: usize, entries: Vec<E>) -> Self {
        assert_eq!(entries.len(), rows * columns);
        Self {
            rows,
            columns,
            entries,
        }
    }

    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> E) -> Self {
        reserve((rows * columns).saturating_mul(size_of::<E>()));
        let mut entries = Vec::with_capacity(rows * columns);
        for row in 0..rows {
            entries.extend((0..columns).map(|column| entry(row, column)));
        }
        Self::new(rows, columns, entries)
    }

    /// For rows of one length.
    pub fn from_rows(rows: Vec<Vec<E>>) -> Self {
        let columns = rows.first().map_or(0, Vec::len);
        Self::new(rows.len(), columns, rows.into_iter().flatten().collect())
    }

    pub fn zero(rows: usize, columns: usize) -> Self
    where
        E: Default,
    {
        Self::from_fn(rows, columns, |_, _| E::default())
    }

    pub fn identity<R: Ring<Element = E>>(ring: &R, size: usize) -> Self {
        Self::from_fn(
            size,
            size,
            |i, j| if i == j { ring.one() } else { ring.zero() },
        )
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn is_square(&self) -> bool {
        self.rows == self.columns
    }

    pub fn entries(&self) -> &[E] {
        &self.entries
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[E] {
        &self.entries[row * self.columns..][..self.columns]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [E] {
        &mut self.entries[row * self.columns..][..self.columns]
    }

    /// Two different rows at once.
    pub fn row_pair(&mut self, first: usize, second: usize) -> [&mut [E]; 2] {
        let ranges = [first, second].map(|row| row * self.columns..(row + 1) * self.columns);
        self.entries
            .get_disjoint_mut(ranges)
            .expect("the rows differ")
    }

    pub fn iter_rows(&self) -> impl ExactSizeIterator<Item = &[E]> + DoubleEndedIterator + Clone {
        (0..self.rows).map(|row| self.row(row))
    }

    pub fn swap_rows(&mut self, first: usize, second: usize) {
        if first != second {
            let [first, second] = self.row_pair(first, second);
            first.swap_with_slice(second);
        }
    }

    pub fn swap_columns(&mut self, first: usize, second: usize) {
        for row in 0..self.rows {
            self.row_mut(row).swap(first, second);
        }
    }

    pub fn map<T>(&self, convert: impl FnMut(&E) -> T) -> Matrix<T> {
        Matrix::new(
            self.rows,
            self.columns,
            self.entries.iter().map(convert).collect(),
        )
    }

    pub fn try_map<T, Failure>(
        &self,
        convert: impl FnMut(&E) -> Result<T, Failure>,
    ) -> Result<Matrix<T>, Failure> {
        let entries = self.entries.iter().map(convert).collect::<Result<_, _>>()?;
        Ok(Matrix::new(self.rows, self.columns, entries))
    }
}

impl<E: Clone> Matrix<E> {
    pub fn from_columns(columns: Vec<Vec<E>>) -> Self {
        Self::from_rows(columns).transpose()
    }

    pub fn column(&self, column: usize) -> Vec<E> {
        self.iter_rows().map(|row| row[column].clone()).collect()
    }

    pub fn transpose(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |i, j| self[(j, i)].clone())
    }

    pub fn select(&self, rows: &[usize], columns: &[usize]) -> Self {
        Self::from_fn(rows.len(), columns.len(), |i, j| {
            self[(rows[i], columns[j])].clone()
        })
    }

    /// This matrix with the columns of `right` after its own.
    pub fn augment(&self, right: &Self) -> Self {
        Self::from_fn(self.rows, self.columns + right.columns, |i, j| {
            match j.checked_sub(self.columns) {
                Some(j) => right[(i, j)].clone(),
                None => self[(i, j)].clone(),
            }
        })
    }

    pub fn product<R: Ring<Element = E>>(&self, ring: &R, right: &Self) -> Self {
        assert_eq!(self.columns, right.rows);
        let columns = right.transpose();
        Self::from_fn(self.rows, right.columns, |i, j| {
            inner_product(ring, self.row(i), columns.row(j))
        })
    }

    pub fn apply<R: Ring<Element = E>>(&self, ring: &R, vector: &[E]) -> Vec<E> {
        self.iter_rows()
            .map(|row| inner_product(ring, row, vector))
            .collect()
    }

    pub fn trace<R: Ring<Element = E>>(&self, ring: &R) -> E {
        (0..self.rows).fold(ring.zero(), |sum, i| ring.add(&sum, &self[(i, i)]))
    }
}

/// Over the length of the shorter vector.
pub(super) fn inner_product<R: Ring>(
    ring: &R,
    left: &[R::Element],
    right: &[R::Element],
) -> R::Element {
    checkpoint();
    let mut sum = ring.zero();
    for (a, b) in left.iter().zip(right) {
        if !ring.is_zero(a) && !ring.is_zero(b) {
            ring.add_product(&mut sum, a, b);
        }
    }
    sum
}

/// `target -= factor * source`, over the length of the shorter vector.
pub(super) fn subtract_multiple<R: Ring>(
    ring: &R,
    target: &mut [R::Element],
    factor: &R::Element,
    source: &[R::Element],
) {
    if ring.is_zero(factor) {
        return;
    }
    checkpoint();
    for (entry, other) in target.iter_mut().zip(source) {
        if !ring.is_zero(other) {
            ring.sub_product(entry, factor, other);
        }
    }
}

pub(super) fn scale<R: Ring>(ring: &R, vector: &mut [R::Element], factor: &R::Element) {
    for entry in vector.iter_mut().filter(|entry| !ring.is_zero(entry)) {
        *entry = ring.mul(entry, factor);
    }
}

impl<E> Index<(usize, usize)> for Matrix<E> {
    type Output = E;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &E {
        debug_assert!(column < self.columns);
        &self.entries[row * self.columns + column]
    }
}

impl<E> IndexMut<(usize, usize)> for Matrix<E> {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut E {
        debug_assert!(column < self.columns);
        &mut self.entries[row * self.columns + column]
    }
}

//! The linear algebra of F4. A row is a list of columns; it borrows its coefficients from a store.

mod arithmetic;
mod blocks;
pub mod kernel;
mod rows;
mod schedule;

pub use arithmetic::{Arithmetic, Exact, Words};
pub use rows::RowStore;

use std::ops::Range;

use crate::control::Result;

/// Every store begins with the coefficient list `[1]`.
pub const ONE: usize = 0;

pub struct Row {
    pub stored: usize,
    /// Where the matrix has its columns.
    pub span: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// The reduced echelon form of the remainders, by ascending pivot column.
    Echelon,
    /// The remainder of each row.
    Remainders,
    /// Each row made monic, with all but its first term reduced.
    Tails,
}

pub struct Matrix {
    pub task: Task,
    /// For each column, the monic row with ascending columns that starts there, if any.
    pub reducers: Vec<Option<Row>>,
    pub rows: Vec<Row>,
    /// The columns of all rows, in one allocation that the next matrix can reuse.
    pub entries: Vec<u32>,
}

/// How an echelon form is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Search {
    EveryRow,
    /// Random combinations of rows, where the field is large enough to make a miss negligible.
    Combinations,
}

/// A new polynomial in the store.
pub struct Reduced {
    pub stored: usize,
    pub columns: Vec<u32>,
    /// With `Search::EveryRow`, the sources of all results span what the matrix's rows span.
    pub source: usize,
}

/// Lists of coefficients, named by their order of arrival.
pub trait Store<E> {
    fn push(&mut self, coefficients: Vec<E>) -> usize;
    /// Hands over a list that no later matrix uses.
    fn take(&mut self, index: usize) -> Vec<E>;
    fn eliminate(&mut self, matrix: &Matrix, search: Search) -> Result<Vec<Reduced>>;
}

/// A row that owns its coefficients.
#[derive(Clone, Default)]
pub struct Sparse<E> {
    pub source: usize,
    pub columns: Vec<u32>,
    pub values: Vec<E>,
}

impl Matrix {
    #[inline]
    pub fn columns(&self, row: &Row) -> &[u32] {
        &self.entries[row.span.clone()]
    }

    pub fn terms(&self) -> usize {
        let rows = self.reducers.iter().flatten().chain(&self.rows);
        rows.map(|row| row.span.len()).sum()
    }
}

impl<E> Sparse<E> {
    pub fn new(source: usize) -> Self {
        Self {
            source,
            columns: Vec::new(),
            values: Vec::new(),
        }
    }

    pub fn push(&mut self, column: u32, value: E) {
        self.columns.push(column);
        self.values.push(value);
    }
}

fn keep<E>(polynomials: &mut Vec<Vec<E>>, rows: Vec<Sparse<E>>) -> Vec<Reduced> {
    let store = |row: Sparse<E>| {
        polynomials.push(row.values);
        Reduced {
            stored: polynomials.len() - 1,
            columns: row.columns,
            source: row.source,
        }
    };
    rows.into_iter().map(store).collect()
}

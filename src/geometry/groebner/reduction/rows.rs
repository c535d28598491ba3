//! Row reduction in any arithmetic, a row at a time.

use super::{Arithmetic, Matrix, Reduced, Search, Sparse, Store, Task, keep};
use crate::control::{Result, checkpoint};

pub struct RowStore<A: Arithmetic> {
    arithmetic: A,
    polynomials: Vec<Vec<A::Value>>,
    /// Zero between rows.
    dense: Vec<A::Sum>,
    /// Where a remainder grows, so that it is allocated once and at its final length.
    growing: Sparse<A::Value>,
}

struct Reduction<'a, A: Arithmetic> {
    arithmetic: &'a A,
    polynomials: &'a [Vec<A::Value>],
    matrix: &'a Matrix,
    pivots: Vec<Option<Sparse<A::Value>>>,
    dense: &'a mut [A::Sum],
    growing: &'a mut Sparse<A::Value>,
}

impl<A: Arithmetic> Reduction<'_, A> {
    /// Reduces all but the first `kept` terms.
    fn remainder(
        &mut self,
        source: usize,
        columns: &[u32],
        values: &[A::Value],
        kept: usize,
    ) -> Result<Sparse<A::Value>> {
        checkpoint();
        self.growing.columns.extend_from_slice(&columns[..kept]);
        self.growing.values.extend_from_slice(&values[..kept]);
        let (mut column, mut end) = (self.dense.len(), 0);
        for (&position, value) in columns.iter().zip(values).skip(kept) {
            self.dense[position as usize] = self.arithmetic.load(value);
            (column, end) = (
                column.min(position as usize),
                end.max(position as usize + 1),
            );
        }
        while column < end {
            if let Some(factor) = self.arithmetic.take(&mut self.dense[column]) {
                let reducer = match (&self.matrix.reducers[column], &self.pivots[column]) {
                    (Some(row), _) => {
                        Some((self.matrix.columns(row), &self.polynomials[row.stored]))
                    }
                    (_, pivot) => pivot.as_ref().map(|row| (&row.columns[..], &row.values)),
                };
                if let Some((columns, values)) = reducer {
                    self.arithmetic.sub_multiple(
                        self.dense,
                        &factor,
                        &columns[1..],
                        &values[1..],
                    )?;
                    end = end.max(columns[columns.len() - 1] as usize + 1);
                } else {
                    self.growing.push(column as u32, factor);
                }
            }
            column += 1;
        }
        let mut remainder = Sparse::new(source);
        remainder.columns.append(&mut self.growing.columns);
        remainder.values.append(&mut self.growing.values);
        Ok(remainder)
    }

    fn run(mut self) -> Result<Vec<Sparse<A::Value>>> {
        let task = self.matrix.task;
        let mut results = Vec::new();
        for (source, row) in self.matrix.rows.iter().enumerate() {
            let values = &self.polynomials[row.stored];
            let mut remainder = self.remainder(
                source,
                self.matrix.columns(row),
                values,
                usize::from(task == Task::Tails),
            )?;
            if task != Task::Remainders && !remainder.values.is_empty() {
                self.arithmetic.make_monic(&mut remainder.values)?;
            }
            if task != Task::Echelon {
                results.push(remainder);
            } else if let Some(&column) = remainder.columns.first() {
                self.pivots[column as usize] = Some(remainder);
            }
        }
        for column in (0..self.pivots.len()).rev() {
            if let Some(mut row) = self.pivots[column].take() {
                if row
                    .columns
                    .iter()
                    .any(|&other| self.pivots[other as usize].is_some())
                {
                    row = self.remainder(row.source, &row.columns, &row.values, 1)?;
                }
                self.pivots[column] = Some(row);
            }
        }
        results.extend(self.pivots.into_iter().flatten());
        Ok(results)
    }
}

impl<A: Arithmetic> RowStore<A> {
    pub fn new(arithmetic: A) -> Self {
        Self {
            polynomials: vec![vec![arithmetic.one()]],
            arithmetic,
            dense: Vec::new(),
            growing: Sparse::new(0),
        }
    }

    /// Moves the coefficients of a polynomial to these positions, among zeros.
    pub fn spread(&mut self, index: usize, positions: &[usize], length: usize) {
        let packed = std::mem::replace(
            &mut self.polynomials[index],
            vec![A::Value::default(); length],
        );
        for (value, &position) in packed.into_iter().zip(positions) {
            self.polynomials[index][position] = value;
        }
    }
}

impl<A: Arithmetic> Store<A::Value> for RowStore<A> {
    fn push(&mut self, coefficients: Vec<A::Value>) -> usize {
        self.polynomials.push(coefficients);
        self.polynomials.len() - 1
    }

    fn take(&mut self, index: usize) -> Vec<A::Value> {
        std::mem::take(&mut self.polynomials[index])
    }

    fn eliminate(&mut self, matrix: &Matrix, _: Search) -> Result<Vec<Reduced>> {
        let width = matrix.reducers.len();
        self.dense.resize(width, A::Sum::default());
        let reduction = Reduction {
            arithmetic: &self.arithmetic,
            polynomials: &self.polynomials,
            matrix,
            pivots: vec![None; width],
            dense: &mut self.dense,
            growing: &mut self.growing,
        };
        let rows = reduction.run()?;
        Ok(keep(&mut self.polynomials, rows))
    }
}

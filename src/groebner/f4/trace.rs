//! Traverso, "Groebner trace algorithms": one run records its matrices without the rows that reduced
//! to zero, and later runs, at other primes or parameter values, repeat only the arithmetic.

use super::preprocessing::renumber;
use crate::groebner::reduction::{Arithmetic, Matrix, Reduced, Row, RowStore, Search, Store, Task};

pub struct Step {
    matrix: Matrix,
    expected: Vec<Row>,
}

pub struct Trace {
    steps: Vec<Step>,
    /// For each step, the lists of coefficients that nothing needs after it.
    spent: Vec<Vec<usize>>,
    results: Vec<usize>,
}

impl Step {
    pub fn new(mut matrix: Matrix, results: Vec<Reduced>) -> Self {
        let mut is_useful = vec![false; matrix.rows.len()];
        for result in &results {
            is_useful[result.source] = true;
        }
        let mut is_useful = is_useful.into_iter();
        matrix.rows.retain(|_| is_useful.next() == Some(true));
        let mut is_reached = vec![false; matrix.reducers.len()];
        for &column in matrix.rows.iter().flat_map(|row| &row.columns) {
            is_reached[column as usize] = true;
        }
        let (mut reducers, mut positions) = (Vec::new(), Vec::new());
        for (column, reducer) in matrix.reducers.into_iter().enumerate() {
            positions.push(reducers.len() as u32);
            if is_reached[column] {
                for &column in reducer.iter().flat_map(|row| &row.columns) {
                    is_reached[column as usize] = true;
                }
                reducers.push(reducer);
            }
        }
        let mut expected: Vec<Row> = results.into_iter().map(|result| result.row).collect();
        renumber(
            reducers
                .iter_mut()
                .flatten()
                .chain(&mut matrix.rows)
                .chain(&mut expected)
                .collect(),
            &positions,
        );
        Self {
            matrix: Matrix { reducers, ..matrix },
            expected,
        }
    }

    fn replay<A: Arithmetic>(&self, store: &mut RowStore<A>) -> Option<()> {
        let results = store.eliminate(&self.matrix, Search::EveryRow).ok()?;
        if results.len() != self.expected.len() {
            return None;
        }
        for (
            Reduced { row, .. },
            Row {
                columns: expected, ..
            },
        ) in results.iter().zip(&self.expected)
        {
            if row.columns == *expected {
                continue;
            }
            if self.matrix.task != Task::Remainders && row.columns.first() != expected.first() {
                return None;
            }
            let positions = row
                .columns
                .iter()
                .map(|column| expected.binary_search(column).ok());
            store.spread(
                row.stored,
                &positions.collect::<Option<Vec<_>>>()?,
                expected.len(),
            );
        }
        Some(())
    }
}

impl Trace {
    pub(super) fn new(steps: Vec<Step>, results: Vec<usize>) -> Self {
        let mut needed: std::collections::HashSet<usize> = results.iter().copied().collect();
        let last_uses = |Step { matrix, expected }: &Step| {
            let rows = matrix
                .reducers
                .iter()
                .flatten()
                .chain(&matrix.rows)
                .chain(expected);
            rows.map(|row| row.stored)
                .filter(|&stored| needed.insert(stored))
                .collect()
        };
        let mut spent: Vec<Vec<usize>> = steps.iter().rev().map(last_uses).collect();
        spent.reverse();
        Self {
            steps,
            spent,
            results,
        }
    }

    /// A measure of the work in one replay.
    pub fn entries(&self) -> usize {
        self.steps.iter().map(|step| step.matrix.entries()).sum()
    }

    /// The coefficients of the results, zeros included, from those of inputs with the learnt supports.
    /// `None` if a leading coefficient vanishes or an unforeseen term appears.
    pub fn replay<A: Arithmetic>(
        &self,
        arithmetic: &A,
        inputs: Vec<Vec<A::Value>>,
    ) -> Option<Vec<Vec<A::Value>>> {
        let mut store = RowStore::new(arithmetic.clone());
        for coefficients in inputs {
            store.push(coefficients);
        }
        for (step, spent) in self.steps.iter().zip(&self.spent) {
            step.replay(&mut store)?;
            for &index in spent {
                store.take(index);
            }
        }
        Some(
            self.results
                .iter()
                .map(|&index| store.take(index))
                .collect(),
        )
    }
}

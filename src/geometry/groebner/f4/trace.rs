//! Traverso, "Groebner trace algorithms": one run records its matrices without the rows that reduced
//! to zero, and later runs, at other primes or parameter values, repeat only the arithmetic.

use crate::geometry::groebner::reduction::{
    Arithmetic, Matrix, Reduced, Row, RowStore, Search, Store, Task,
};

pub struct Step {
    matrix: Matrix,
    expected: Vec<Reduced>,
}

pub struct Trace {
    steps: Vec<Step>,
    /// For each step, the lists of coefficients that nothing needs after it.
    spent: Vec<Vec<usize>>,
    results: Vec<usize>,
}

impl Step {
    /// Keeps the useful rows, the reducers that they reach, and the columns of those.
    pub fn new(matrix: &Matrix, mut expected: Vec<Reduced>) -> Self {
        let mut sources: Vec<usize> = expected.iter().map(|result| result.source).collect();
        sources.sort_unstable();
        let rows = sources.iter().map(|&source| &matrix.rows[source]);
        let (mut is_reached, mut terms) = (vec![false; matrix.reducers.len()], 0);
        let mut reach = |row: &Row, is_reached: &mut [bool]| {
            terms += row.span.len();
            matrix
                .columns(row)
                .iter()
                .for_each(|&column| is_reached[column as usize] = true);
        };
        rows.clone().for_each(|row| reach(row, &mut is_reached));
        let (mut reducers, mut positions) = (Vec::new(), Vec::new());
        for (column, reducer) in matrix.reducers.iter().enumerate() {
            positions.push(reducers.len() as u32);
            if is_reached[column] {
                reducer.iter().for_each(|row| reach(row, &mut is_reached));
                reducers.push(reducer.as_ref());
            }
        }
        let mut entries = Vec::with_capacity(terms);
        let mut copy = |row: &Row| {
            let start = entries.len();
            entries.extend(
                matrix
                    .columns(row)
                    .iter()
                    .map(|&column| positions[column as usize]),
            );
            Row {
                stored: row.stored,
                span: start..entries.len(),
            }
        };
        let reducers = reducers.into_iter().map(|row| row.map(&mut copy)).collect();
        let rows = rows.map(copy).collect();
        for column in expected.iter_mut().flat_map(|result| &mut result.columns) {
            *column = positions[*column as usize];
        }
        Self {
            matrix: Matrix {
                task: matrix.task,
                reducers,
                rows,
                entries,
            },
            expected,
        }
    }

    fn replay<A: Arithmetic>(&self, store: &mut RowStore<A>) -> Option<()> {
        let results = store.eliminate(&self.matrix, Search::EveryRow).ok()?;
        if results.len() != self.expected.len() {
            return None;
        }
        for (result, expected) in results.iter().zip(&self.expected) {
            let (columns, expected) = (&result.columns, &expected.columns);
            if columns == expected {
                continue;
            }
            if self.matrix.task != Task::Remainders && columns.first() != expected.first() {
                return None;
            }
            let positions = columns
                .iter()
                .map(|column| expected.binary_search(column).ok());
            store.spread(
                result.stored,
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
            let rows = matrix.reducers.iter().flatten().chain(&matrix.rows);
            let results = expected.iter().map(|result| result.stored);
            rows.map(|row| row.stored)
                .chain(results)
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
        self.steps
            .iter()
            .map(|step| step.matrix.entries.len())
            .sum()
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

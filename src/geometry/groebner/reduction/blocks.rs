//! Row reduction modulo an odd prime below 2^31, eight rows at a time.
//!
//! The rows of a block lie side by side in the lanes of a dense array, so that one pass over a
//! reducer's columns serves them all. Threads sweep different blocks against the pivots known so far.
//! The reduced echelon form is unique, so it does not depend on their number.

use std::array::from_fn;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::kernel::{Accumulators, LANES, Moduli, Modulus, Residues};
use super::schedule::{Group, Schedule};
use super::{Matrix, Reduced, Row, Search, Sparse, Store, Task, keep};
use crate::control::{Error, Random, Result, checkpoint, parallel};

/// Below this many entries a sweep is shorter than waking a thread.
const MIN_ENTRIES_FOR_THREADS: usize = 100_000;

pub struct BlockStore {
    moduli: Moduli,
    polynomials: Vec<Vec<u32>>,
}

/// The columns in which some lane is not zero, ascending.
type Block = Vec<(u32, Residues)>;

/// A thread's dense rows, which are zero between sweeps.
struct Dense {
    accumulators: Vec<Accumulators>,
    /// Holds every column that is not zero.
    used: Range<usize>,
}

struct View<'a> {
    source: usize,
    columns: &'a [u32],
    values: &'a [u32],
}

struct Reduction<'a> {
    store: &'a BlockStore,
    matrix: &'a Matrix,
    /// The new pivot rows as they were found, and once reduced by all others. Either serves.
    pivots: Vec<OnceLock<Box<Sparse<u32>>>>,
    reduced: Vec<OnceLock<Box<Sparse<u32>>>>,
    /// The columns of the new pivots, in the order found. Its lock is held while pivots are added.
    found: Mutex<Vec<usize>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Dense {
    fn new(width: usize) -> Self {
        Self {
            accumulators: vec![Accumulators::default(); width],
            used: width..0,
        }
    }

    fn at(&mut self, column: u32) -> &mut Accumulators {
        let column = column as usize;
        self.used = self.used.start.min(column)..self.used.end.max(column + 1);
        &mut self.accumulators[column]
    }

    fn load(&mut self, lane: usize, columns: &[u32], values: &[u32]) {
        for (&column, &value) in columns.iter().zip(values) {
            self.at(column).set(lane, value);
        }
    }
}

fn append_lane(mut row: Sparse<u32>, block: &Block, lane: usize) -> Sparse<u32> {
    let terms = block
        .iter()
        .map(|(column, values)| (*column, values.0[lane]))
        .filter(|term| term.1 != 0);
    let length = terms.clone().count();
    row.columns.reserve_exact(length);
    row.values.reserve_exact(length);
    terms.for_each(|(column, value)| row.push(column, value));
    row
}

impl<'a> Reduction<'a> {
    fn sweep(&self, dense: &mut Dense) -> Block {
        let moduli = &self.store.moduli;
        let mut block = Block::new();
        let mut left = std::mem::replace(&mut dense.used, dense.accumulators.len()..0);
        while let Some(column) = left.next() {
            if dense.accumulators[column].is_clear() {
                continue;
            }
            let values = moduli.values(&std::mem::take(&mut dense.accumulators[column]));
            if values == Residues::default() {
                continue;
            }
            let (columns, coefficients) = if let Some(row) = &self.matrix.reducers[column] {
                (
                    self.matrix.columns(row),
                    &self.store.polynomials[row.stored],
                )
            } else if let Some(row) = self.reduced[column].get().or(self.pivots[column].get()) {
                (&row.columns[..], &row.values)
            } else {
                block.push((column as u32, values));
                continue;
            };
            checkpoint();
            moduli.sub_multiples(
                &mut dense.accumulators,
                &moduli.factors(&values),
                &columns[1..],
                &coefficients[1..],
            );
            left.end = left.end.max(columns[columns.len() - 1] as usize + 1);
        }
        block
    }

    fn load(&self, rows: Range<usize>, mut combining: Option<&mut Random>, dense: &mut Dense) {
        let moduli = &self.store.moduli;
        for (lane, row) in self.matrix.rows[rows].iter().enumerate() {
            let (columns, values) = (
                self.matrix.columns(row),
                &self.store.polynomials[row.stored],
            );
            if let Some(random) = &mut combining {
                let factors = Residues(from_fn(|lane| {
                    random.below(moduli.field(lane).prime()) as u32
                }));
                moduli.sub_multiples(&mut dense.accumulators, &factors, columns, values);
                dense.used = 0..dense.accumulators.len();
            } else {
                dense.load(lane, columns, values);
            }
        }
    }

    /// Reduces the dense rows, and says how many new pivots they give.
    fn add_pivots(&self, first_source: usize, dense: &mut Dense) -> usize {
        let known = lock(&self.found).len();
        let mut block = self.sweep(dense);
        if block.is_empty() {
            return 0;
        }
        let mut found = lock(&self.found);
        if found.len() > known {
            for (column, values) in block {
                *dense.at(column) = Accumulators::holding(&values.0);
            }
            block = self.sweep(dense);
        }
        let rows = self.pivot_rows(block, first_source);
        let rank = rows.len();
        for row in rows {
            let column = row.columns[0] as usize;
            found.push(column);
            self.pivots[column].get_or_init(|| row.into());
        }
        rank
    }

    /// Gauss-Jordan elimination among the lanes, in one pass: a lane that becomes a pivot is zero in all
    /// earlier columns, so only the transformation of the later ones changes.
    fn pivot_rows(&self, mut block: Block, first_source: usize) -> Vec<Sparse<u32>> {
        let (moduli, field) = (&self.store.moduli, self.store.moduli.field(0));
        // Negated, because products are subtracted.
        let negated_unit = |lane| {
            Residues(from_fn(|other| {
                if lane == other {
                    field.neg(1) as u32
                } else {
                    0
                }
            }))
        };
        let mut transformation: [Residues; LANES] =
            from_fn(|lane| moduli.factors(&negated_unit(lane)));
        let mut is_pivot = [false; LANES];
        for (_, values) in &mut block {
            *values = moduli.transform(&transformation, values);
            let Some(lane) = (0..LANES).find(|&lane| !is_pivot[lane] && values.0[lane] != 0) else {
                continue;
            };
            let inverse = field
                .inverse(values.0[lane].into())
                .expect("the modulus is prime");
            for Residues(factors) in &mut transformation {
                let scaled = field.mul(factors[lane].into(), inverse);
                for (factor, value) in factors.iter_mut().zip(values.0) {
                    *factor = field.sub((*factor).into(), field.mul(scaled, value.into())) as u32;
                }
                factors[lane] = scaled as u32;
            }
            *values = Residues::default();
            (values.0[lane], is_pivot[lane]) = (1, true);
        }
        (0..LANES)
            .filter(|&lane| is_pivot[lane])
            .map(|lane| append_lane(Sparse::new(first_source + lane), &block, lane))
            .collect()
    }

    fn triangulate(&self, search: Search, workspaces: &mut [Dense]) {
        let schedule = Schedule::new(
            self.matrix,
            search,
            self.store.moduli.field(0).prime(),
            workspaces.len(),
        );
        let (combines, schedule) = (schedule.combines(), Mutex::new(schedule));
        parallel::map_mut(workspaces, |dense| {
            let mut next = lock(&schedule).next();
            while let Some(Group { rows, mut random }) = next {
                self.load(rows.clone(), combines.then_some(&mut random), dense);
                let rank = self.add_pivots(rows.start, dense);
                next = lock(&schedule).after(rows, rank);
            }
        });
    }

    fn echelon(self, search: Search, workspaces: &mut [Dense]) -> Vec<Sparse<u32>> {
        self.triangulate(search, workspaces);
        // A pivot is already reduced by those found before it, so the last ones are finished first.
        let found = lock(&self.found).clone();
        let rows = found
            .iter()
            .rev()
            .filter_map(|&column| self.pivots[column].get());
        let rows: Vec<View> = rows
            .map(|row| View {
                source: row.source,
                columns: &row.columns,
                values: &row.values,
            })
            .collect();
        self.remainders(&rows, 1, workspaces, |row| {
            self.reduced[row.columns[0] as usize].get_or_init(|| row.into());
        });
        self.reduced
            .into_iter()
            .filter_map(|row| Some(*row.into_inner()?))
            .collect()
    }

    /// Reduces all but the first `kept` terms of each row.
    fn remainders(
        &self,
        rows: &[View],
        kept: usize,
        workspaces: &mut [Dense],
        deliver: impl Fn(Sparse<u32>) + Sync,
    ) {
        let blocks = Mutex::new(rows.chunks(LANES));
        let next = || lock(&blocks).next();
        parallel::map_mut(workspaces, |dense| {
            while let Some(rows) = next() {
                for (lane, row) in rows.iter().enumerate() {
                    dense.load(lane, &row.columns[kept..], &row.values[kept..]);
                }
                let block = self.sweep(dense);
                for (lane, row) in rows.iter().enumerate() {
                    let head = Sparse {
                        source: row.source,
                        columns: row.columns[..kept].to_vec(),
                        values: row.values[..kept].to_vec(),
                    };
                    deliver(append_lane(head, &block, lane));
                }
            }
        });
    }

    fn reduce_each(&self, workspaces: &mut [Dense]) -> Vec<Sparse<u32>> {
        let view = |(source, row): (usize, &'a Row)| View {
            source,
            columns: self.matrix.columns(row),
            values: &self.store.polynomials[row.stored],
        };
        let rows: Vec<View> = self.matrix.rows.iter().enumerate().map(view).collect();
        let results = vec![OnceLock::new(); rows.len()];
        self.remainders(
            &rows,
            usize::from(self.matrix.task == Task::Tails),
            workspaces,
            |row| {
                results[row.source].get_or_init(|| row);
            },
        );
        results
            .into_iter()
            .filter_map(OnceLock::into_inner)
            .collect()
    }
}

impl BlockStore {
    pub fn new(modulus: Modulus) -> Self {
        Self {
            moduli: Moduli::new([modulus; LANES]),
            polynomials: vec![vec![1]],
        }
    }

    fn make_monic(&self, values: &mut [u32]) -> Result<()> {
        let field = self.moduli.field(0);
        if values[0] != 1 {
            let inverse = field
                .inverse(values[0].into())
                .ok_or_else(Error::division_by_zero)?;
            values
                .iter_mut()
                .for_each(|value| *value = field.mul((*value).into(), inverse) as u32);
        }
        Ok(())
    }
}

impl Store<u64> for BlockStore {
    fn push(&mut self, coefficients: Vec<u64>) -> usize {
        self.polynomials
            .push(coefficients.into_iter().map(|value| value as u32).collect());
        self.polynomials.len() - 1
    }

    fn take(&mut self, index: usize) -> Vec<u64> {
        std::mem::take(&mut self.polynomials[index])
            .into_iter()
            .map(u64::from)
            .collect()
    }

    fn eliminate(&mut self, matrix: &Matrix, search: Search) -> Result<Vec<Reduced>> {
        let width = matrix.reducers.len();
        let threads = if matrix.terms() < MIN_ENTRIES_FOR_THREADS {
            1
        } else {
            parallel::threads()
                .min(matrix.rows.len().div_ceil(LANES))
                .max(1)
        };
        let mut workspaces: Vec<Dense> = (0..threads).map(|_| Dense::new(width)).collect();
        let vacant = || std::iter::repeat_with(OnceLock::new).take(width).collect();
        let reduction = Reduction {
            store: self,
            matrix,
            pivots: vacant(),
            reduced: vacant(),
            found: Mutex::default(),
        };
        let mut rows = match matrix.task {
            Task::Echelon => reduction.echelon(search, &mut workspaces),
            Task::Remainders | Task::Tails => reduction.reduce_each(&mut workspaces),
        };
        if matrix.task == Task::Tails {
            rows.iter_mut()
                .try_for_each(|row| self.make_monic(&mut row.values))?;
        }
        Ok(keep(&mut self.polynomials, rows))
    }
}

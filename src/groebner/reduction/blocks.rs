//! Row reduction modulo an odd prime below 2^31, eight rows at a time.
//!
//! The rows of a block lie side by side in the lanes of a dense array, so that one pass over a
//! reducer's columns serves them all. Threads sweep different blocks against the pivots known so far.
//! The reduced echelon form is unique, so it does not depend on their number.
//!
//! Most rows reduce to zero. Random combinations of a group of rows find its rank with one wasted
//! sweep.

use std::array::from_fn;
use std::ops::Range;

use super::kernel::{Accumulators, LANES, Moduli, Modulus, Residues};
use super::{Matrix, Reduced, Search, Sparse, Store, Task, keep};
use crate::control::{Error, Random, Result, checkpoint, parallel};

/// The chance that a group of rows is taken for exhausted too early is below two to minus this.
const CONFIDENCE_BITS: u32 = 60;

/// Combinations of rows shorter than this on average would only fill in a sparse matrix.
const MIN_TERMS_FOR_COMBINATIONS: usize = 12;

/// Below this many entries a sweep is shorter than waking a thread.
const MIN_ENTRIES_FOR_THREADS: usize = 100_000;

pub struct BlockStore {
    moduli: Moduli,
    polynomials: Vec<Vec<u32>>,
}

/// The columns in which some lane is not zero, ascending.
type Block = Vec<(u32, Residues)>;

/// Rows that one block takes: each in its own lane, or in random combinations.
struct Group {
    rows: Range<usize>,
    random: Option<Random>,
}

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
    pivots: Vec<Option<Sparse<u32>>>,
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

impl Reduction<'_> {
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
            let (columns, coefficients) =
                match (&self.matrix.reducers[column], &self.pivots[column]) {
                    (Some(row), _) => (&row.columns, &self.store.polynomials[row.stored]),
                    (_, Some(row)) => (&row.columns, &row.values),
                    _ => {
                        block.push((column as u32, values));
                        continue;
                    }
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

    fn sweep_group(&self, group: &mut Group, dense: &mut Dense) -> Block {
        let moduli = &self.store.moduli;
        for (lane, row) in self.matrix.rows[group.rows.clone()].iter().enumerate() {
            let values = &self.store.polynomials[row.stored];
            if let Some(random) = &mut group.random {
                let factors = Residues(from_fn(|lane| {
                    random.below(moduli.field(lane).prime()) as u32
                }));
                moduli.sub_multiples(&mut dense.accumulators, &factors, &row.columns, values);
                dense.used = 0..dense.accumulators.len();
            } else {
                dense.load(lane, &row.columns, values);
            }
        }
        self.sweep(dense)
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

    /// A block of combinations with this many dependent lanes has exhausted its group.
    fn spare_lanes(&self) -> usize {
        CONFIDENCE_BITS.div_ceil(self.store.moduli.field(0).prime().ilog2()) as usize
    }

    /// How many rows to combine, if that is worth while.
    fn combined_rows(&self, search: Search, threads: usize) -> Option<usize> {
        let rows = self.matrix.rows.len();
        let terms: usize = self.matrix.rows.iter().map(|row| row.columns.len()).sum();
        let combines = search == Search::Combinations
            && self.spare_lanes() <= LANES
            && rows > 3 * LANES
            && terms >= MIN_TERMS_FOR_COMBINATIONS * rows;
        // Each group wastes a sweep, and each sweep reads a whole group.
        combines.then(|| rows.div_ceil((rows.isqrt() / LANES).max(1).next_multiple_of(threads)))
    }

    /// Finds the pivots, and gives their columns in the order found.
    fn triangulate(&mut self, search: Search, workspaces: &mut [Dense]) -> Vec<usize> {
        let count = self.matrix.rows.len();
        let mut combined = self.combined_rows(search, workspaces.len());
        let mut random = Random::new(self.matrix.entries() as u64);
        let (mut groups, mut found, mut next) = (Vec::new(), Vec::new(), 0);
        while next < count || !groups.is_empty() {
            while next < count && groups.len() < workspaces.len() {
                let rows = next..count.min(next + combined.unwrap_or(LANES));
                next = rows.end;
                groups.push(Group {
                    rows,
                    random: combined.map(|_| Random::new(random.word())),
                });
            }
            let mut wave: Vec<(Group, &mut Dense)> =
                groups.drain(..).zip(&mut *workspaces).collect();
            let blocks =
                parallel::map_mut(&mut wave, |(group, dense)| self.sweep_group(group, dense));
            let known = found.len();
            for ((group, dense), mut block) in wave.into_iter().zip(blocks) {
                if found.len() > known {
                    for (column, values) in block {
                        *dense.at(column) = Accumulators::holding(&values.0);
                    }
                    block = self.sweep(dense);
                }
                let rows = self.pivot_rows(block, group.rows.start);
                if group.random.is_some() && rows.len() + self.spare_lanes() > LANES {
                    groups.push(group);
                }
                for row in rows {
                    let column = row.columns[0] as usize;
                    found.push(column);
                    self.pivots[column] = Some(row);
                }
            }
            // After a wave with no new pivot, the rows that are left probably have none either.
            if found.len() == known {
                combined = combined
                    .map(|rows| rows.max((count - next).div_ceil(workspaces.len()).min(4 * rows)));
            }
        }
        found
    }

    fn echelon(mut self, search: Search, workspaces: &mut [Dense]) -> Vec<Sparse<u32>> {
        // A pivot is already reduced by those found before it.
        for wave in self
            .triangulate(search, workspaces)
            .rchunks(LANES * workspaces.len())
        {
            let rows = wave
                .iter()
                .filter_map(|&column| self.pivots[column].as_ref());
            let rows: Vec<View> = rows
                .map(|row| View {
                    source: row.source,
                    columns: &row.columns,
                    values: &row.values,
                })
                .collect();
            for (&column, row) in wave.iter().zip(self.remainders(&rows, 1, workspaces)) {
                self.pivots[column] = Some(row);
            }
        }
        self.pivots.into_iter().flatten().collect()
    }

    /// Reduces all but the first `kept` terms of each row.
    fn remainders(&self, rows: &[View], kept: usize, workspaces: &mut [Dense]) -> Vec<Sparse<u32>> {
        let mut results = Vec::with_capacity(rows.len());
        for wave in rows.chunks(LANES * workspaces.len()) {
            let mut jobs: Vec<(&[View], &mut Dense)> =
                wave.chunks(LANES).zip(&mut *workspaces).collect();
            let reduced = parallel::map_mut(&mut jobs, |(rows, dense)| {
                for (lane, row) in rows.iter().enumerate() {
                    dense.load(lane, &row.columns[kept..], &row.values[kept..]);
                }
                let block = self.sweep(dense);
                let head = |row: &View| Sparse {
                    source: row.source,
                    columns: row.columns[..kept].to_vec(),
                    values: row.values[..kept].to_vec(),
                };
                rows.iter()
                    .enumerate()
                    .map(|(lane, row)| append_lane(head(row), &block, lane))
                    .collect::<Vec<_>>()
            });
            results.extend(reduced.into_iter().flatten());
        }
        results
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
        let threads = if matrix.entries() < MIN_ENTRIES_FOR_THREADS {
            1
        } else {
            parallel::threads()
                .min(matrix.rows.len().div_ceil(LANES))
                .max(1)
        };
        let mut workspaces: Vec<Dense> = (0..threads).map(|_| Dense::new(width)).collect();
        let reduction = Reduction {
            store: self,
            matrix,
            pivots: vec![None; width],
        };
        let mut rows = if matrix.task == Task::Echelon {
            reduction.echelon(search, &mut workspaces)
        } else {
            let rows = matrix.rows.iter().enumerate();
            let rows: Vec<View> = rows
                .map(|(source, row)| View {
                    source,
                    columns: &row.columns,
                    values: &self.polynomials[row.stored],
                })
                .collect();
            reduction.remainders(
                &rows,
                usize::from(matrix.task == Task::Tails),
                &mut workspaces,
            )
        };
        if matrix.task == Task::Tails {
            rows.iter_mut()
                .try_for_each(|row| self.make_monic(&mut row.values))?;
        }
        Ok(keep(&mut self.polynomials, rows))
    }
}

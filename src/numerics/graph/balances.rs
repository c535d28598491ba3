//! Balances as exact linear relations among terms, and the choice of a good basis for them.
//!
//! A fast equilibrium hides the slow terms of every balance that it enters. In a reduced echelon form
//! whose pivots are the largest terms, it enters one balance only. That form is found by exchanging
//! pivots until no term outweighs that of its row: Knuth, "Semi-optimal bases for linear dependencies".

use std::sync::Arc;

use super::{Formula, Map};
use crate::algebra::arith::primes::PrimeSize;
use crate::algebra::arith::{Rational, Ring, reconstruct_rational};
use crate::algebra::linalg::SparseRow;
use crate::control::checkpoint;
use crate::numerics::interval::Interval;

/// A term takes the place of a pivot that it outweighs by this many bits.
const EXCHANGE_BITS: f64 = 2.0;

/// Where rows are only separated, terms within so many bits of each other count as equally heavy.
const SEPARATION_BITS: f64 = 6.0;

/// More rows fill in too much, and are only separated.
const MAX_REDUCED_ROWS: usize = 40;

/// Equations as combinations of their distinct terms.
#[derive(Clone)]
pub struct Balances {
    pub terms: Vec<Formula>,
    pub rows: Vec<SparseRow>,
}

impl Balances {
    /// For sums of terms.
    pub fn new<'a>(equations: impl IntoIterator<Item = &'a Formula>) -> Self {
        let (mut terms, mut columns) = (Vec::new(), Map::default());
        let mut row = |equation: &Formula| {
            let mut column = |(term, factor): (Formula, Rational)| {
                let column = *columns.entry(term).or_insert_with_key(|term: &Formula| {
                    terms.push(term.clone());
                    terms.len() - 1
                });
                (column, factor)
            };
            let mut row: SparseRow = equation.terms().into_iter().map(&mut column).collect();
            row.sort_by_key(|entry| entry.0);
            row
        };
        let rows = equations.into_iter().map(&mut row).collect();
        Self { terms, rows }
    }

    /// With each term of each part as a column of its own, coefficient and all, so that the entries stay
    /// as small as those of the `rows`, which combine the parts.
    pub fn of_parts(parts: &[Formula], rows: &[SparseRow]) -> Self {
        let (mut terms, mut columns) = (Vec::new(), Map::default());
        let mut column = |(term, factor): (Formula, Rational)| {
            let column = *columns
                .entry(term.scaled(&factor.abs()))
                .or_insert_with_key(|term: &Formula| {
                    terms.push(term.clone());
                    terms.len() - 1
                });
            (column, Rational::from(factor.sign() as i64))
        };
        let parts: Vec<SparseRow> = parts
            .iter()
            .map(|part| part.terms().into_iter().map(&mut column).collect())
            .collect();
        let spread = |row: &SparseRow| {
            row.iter()
                .flat_map(|(part, factor)| {
                    parts[*part]
                        .iter()
                        .map(move |(column, sign)| (*column, sign * factor))
                })
                .collect()
        };
        Self {
            rows: crate::algebra::linalg::SparseMatrix::new(
                terms.len(),
                rows.iter().map(spread).collect(),
            )
            .rows()
            .to_vec(),
            terms,
        }
    }

    pub fn formula(&self, row: &SparseRow) -> Formula {
        Formula::combination(
            row.iter()
                .map(|(column, factor)| (self.terms[*column].clone(), factor.clone())),
        )
    }

    /// The positions of a basis among the rows, ascending. Short rows are preferred.
    pub fn independent_rows(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.rows.len()).collect();
        order.sort_by_key(|&index| self.rows[index].len());
        let mut uses = vec![Vec::new(); self.terms.len()];
        for (index, row) in self.rows.iter().enumerate() {
            row.iter().for_each(|entry| uses[entry.0].push(index));
        }
        // A row with a term of its own is independent of the others, which often settles them all.
        let (mut counts, mut is_kept): (Vec<usize>, _) = (
            uses.iter().map(Vec::len).collect(),
            vec![false; self.rows.len()],
        );
        let mut lone: Vec<usize> = (0..counts.len())
            .filter(|&column| counts[column] == 1)
            .collect();
        while let Some(column) = lone.pop() {
            if let Some(&index) = uses[column].iter().find(|&&index| !is_kept[index]) {
                is_kept[index] = true;
                for (other, _) in &self.rows[index] {
                    counts[*other] -= 1;
                    lone.extend((counts[*other] == 1).then_some(*other));
                }
            }
        }
        order.retain(|&index| !is_kept[index]);
        let counts: Vec<usize> = uses.iter().map(Vec::len).collect();
        let chosen = self
            .independent_by_residues(&order, &counts)
            .unwrap_or_else(|| self.independent_exactly(&order, &counts));
        chosen.into_iter().for_each(|index| is_kept[index] = true);
        (0..self.rows.len())
            .filter(|&index| is_kept[index])
            .collect()
    }

    /// Each pivot is the rarest term of its row, and is absent from the rows after its own.
    fn independent_exactly(&self, order: &[usize], counts: &[usize]) -> Vec<usize> {
        let (mut reduced, mut owners) = (
            Vec::<(usize, SparseRow)>::new(),
            vec![usize::MAX; counts.len()],
        );
        let is_new = |index: &usize| {
            let mut row = self.rows[*index].clone();
            while let Some((owner, factor)) = row
                .iter()
                .map(|(column, factor)| (owners[*column], factor))
                .min_by_key(|entry| entry.0)
                .filter(|entry| entry.0 != usize::MAX)
            {
                let (pivot, source) = &reduced[owner];
                row = less_multiple(
                    &row,
                    &(factor / entry(source, *pivot).unwrap_or(&Rational::ONE)),
                    source,
                );
            }
            let Some(pivot) = row
                .iter()
                .map(|entry| entry.0)
                .min_by_key(|&column| counts[column])
            else {
                return false;
            };
            owners[pivot] = reduced.len();
            reduced.push((pivot, row));
            true
        };
        order.iter().copied().filter(is_new).collect()
    }

    /// The same modulo a prime, where nothing swells. Each dependence that it finds is then checked exactly.
    fn independent_by_residues(&self, order: &[usize], counts: &[usize]) -> Option<Vec<usize>> {
        let (field, width) = (PrimeSize::Word.field(0), counts.len());
        // After its terms, each row has its multipliers of the given rows.
        let (mut reduced, mut chosen) = (Vec::<(usize, Vec<(usize, u64)>)>::new(), Vec::new());
        for (place, &index) in order.iter().enumerate() {
            checkpoint();
            let mut row = vec![0; width + place + 1];
            row[width + place] = 1;
            for (column, value) in &self.rows[index] {
                row[*column] = field.reduce_rational(value)?;
            }
            for (pivot, source) in &reduced {
                let factor = row[*pivot];
                source
                    .iter()
                    .take_while(|_| factor != 0)
                    .for_each(|&(column, value)| {
                        row[column] = field.sub(row[column], field.mul(factor, value))
                    });
            }
            if let Some(pivot) = (0..width)
                .filter(|&column| row[column] != 0)
                .min_by_key(|&column| counts[column])
            {
                let inverse = field.inverse(row[pivot])?;
                reduced.push((
                    pivot,
                    row.iter()
                        .enumerate()
                        .filter(|entry| *entry.1 != 0)
                        .map(|(column, value)| (column, field.mul(*value, inverse)))
                        .collect(),
                ));
                chosen.push(index);
                continue;
            }
            let parts: Vec<(usize, u64)> = order
                .iter()
                .copied()
                .zip(row[width..].iter().copied())
                .filter(|part| part.1 != 0)
                .collect();
            let lifted = |sum: SparseRow, (other, residue): &(usize, u64)| {
                Some(less_multiple(
                    &sum,
                    &reconstruct_rational(&(*residue).into(), &field.characteristic())?,
                    &self.rows[*other],
                ))
            };
            if parts
                .iter()
                .try_fold(SparseRow::new(), lifted)
                .is_none_or(|sum| !sum.is_empty())
            {
                let involved: Vec<usize> = parts.iter().map(|part| part.0).collect();
                (self.independent_exactly(&involved, counts).len() < involved.len())
                    .then_some(())?;
            }
        }
        Some(chosen)
    }
}

pub fn entry(row: &SparseRow, column: usize) -> Option<&Rational> {
    row.binary_search_by_key(&column, |entry| entry.0)
        .ok()
        .map(|position| &row[position].1)
}

fn less_multiple(target: &SparseRow, factor: &Rational, source: &SparseRow) -> SparseRow {
    checkpoint();
    let (mut result, mut rest) = (
        Vec::with_capacity(target.len() + source.len()),
        target.iter().peekable(),
    );
    for (column, value) in source {
        result.extend(std::iter::from_fn(|| {
            rest.next_if(|entry| entry.0 < *column).cloned()
        }));
        let product = factor * value;
        let difference = rest
            .next_if(|entry| entry.0 == *column)
            .map_or_else(|| -&product, |entry| &entry.1 - &product);
        result.extend((!difference.is_zero()).then_some((*column, difference)));
    }
    result.extend(rest.cloned());
    result
}

pub struct Row {
    pub entries: SparseRow,
    /// An enclosure of each entry, and the binary logarithm of its size.
    pub ranges: Vec<Interval>,
    pub bits: Vec<f64>,
}

impl Row {
    fn new(entries: SparseRow) -> Arc<Self> {
        let ranges: Vec<Interval> = entries.iter().map(|entry| (&entry.1).into()).collect();
        Arc::new(Self {
            bits: ranges.iter().map(|range| range.low.rough_log2()).collect(),
            ranges,
            entries,
        })
    }

    /// The column and the size of its heaviest term, if that outweighs the pivot by more than the margin.
    fn heaviest(&self, weights: &[f64], pivot: Option<usize>, margin: f64) -> Option<(usize, f64)> {
        let sizes = || {
            self.entries
                .iter()
                .zip(&self.bits)
                .filter_map(|(entry, bits)| {
                    Some((entry.0, bits + weights.get(entry.0)?.clamp(-1e12, 1e12)))
                })
        };
        let (column, size) = sizes().max_by(|a, b| a.1.total_cmp(&b.1))?;
        sizes()
            .find(|entry| Some(entry.0) == pivot)
            .is_none_or(|own| size > own.1 + margin)
            .then_some((column, size))
    }
}

/// Rows that are shared with the bases which they came from, for as long as they do not change.
#[derive(Clone)]
pub struct Basis {
    pub rows: Vec<Arc<Row>>,
    /// The rows as they were given.
    written: Arc<[Arc<Row>]>,
    /// The column of each row that is its own, once it has been given one.
    pub pivots: Vec<Option<usize>>,
    /// The entries computed so far, weighted by their lengths.
    pub work: usize,
}

impl Basis {
    pub fn new(rows: impl IntoIterator<Item = SparseRow>) -> Self {
        let rows: Vec<Arc<Row>> = rows.into_iter().map(Row::new).collect();
        Self::of_rows(rows)
    }

    pub fn select(&self, rows: &[usize]) -> Self {
        Self::of_rows(rows.iter().map(|&index| self.rows[index].clone()).collect())
    }

    fn of_rows(rows: Vec<Arc<Row>>) -> Self {
        Self {
            pivots: vec![None; rows.len()],
            written: rows.as_slice().into(),
            rows,
            work: 0,
        }
    }

    /// Row `target` without `column`, by a multiple of the source.
    fn clear(&mut self, target: usize, column: usize, source: &Row) {
        let row = &mut self.rows[target];
        if let Some((factor, pivot)) =
            entry(&row.entries, column).zip(entry(&source.entries, column))
        {
            let factor = factor / pivot;
            let words = 1 + (factor.numerator().bits() + factor.denominator().bits()) as usize / 32;
            self.work += row.entries.len() + 4 * words * words.min(16) * source.entries.len();
            *row = Row::new(less_multiple(&row.entries, &factor, &source.entries));
        }
    }

    /// Adds a row with a pivot that no other has, to a basis in which that is so of every pivot.
    pub fn push(&mut self, row: SparseRow, pivot: usize) {
        self.rows.push(Row::new(row));
        for (index, column) in self.pivots.clone().into_iter().flatten().enumerate() {
            self.clear(self.pivots.len(), column, &self.rows[index].clone());
        }
        self.pivots.push(Some(pivot));
    }

    /// The row less a combination of the equations, with none of their heaviest terms. Little cancels in it then.
    pub fn reduced(&self, row: &SparseRow) -> SparseRow {
        let reduce = |row: SparseRow, (source, pivot): (&Arc<Row>, &Option<usize>)| match pivot
            .and_then(|column| entry(&row, column).zip(entry(&source.entries, column)))
        {
            Some((factor, pivot)) => less_multiple(&row, &(factor / pivot), &source.entries),
            None => row,
        };
        self.rows.iter().zip(&self.pivots).fold(row.clone(), reduce)
    }

    /// Goes back to the rows as they were given.
    pub fn reset(&mut self) {
        *self = Self::of_rows(self.written.to_vec());
    }

    pub fn exchange(&mut self, index: usize, column: usize) {
        let source = self.rows[index].clone();
        (0..self.rows.len())
            .filter(|&other| other != index)
            .for_each(|other| self.clear(other, column, &source));
        self.pivots[index] = Some(column);
    }

    /// Gives each row a heaviest term that no lighter row has. That shows all that cancels, and keeps the rows sparse.
    pub fn separate(&mut self, weights: &[f64]) {
        let is_kept = |(row, pivot): (&Arc<Row>, &Option<usize>)| {
            row.heaviest(weights, *pivot, SEPARATION_BITS).is_none()
        };
        if self.rows.iter().zip(&self.pivots).all(is_kept) {
            return;
        }
        (self.rows, self.pivots) = (self.written.to_vec(), vec![None; self.rows.len()]);
        let mut holders = vec![Vec::new(); weights.len()];
        let register = |holders: &mut Vec<Vec<usize>>, index: usize, row: &Row| {
            row.entries
                .iter()
                .take_while(|entry| entry.0 < weights.len())
                .for_each(|entry| holders[entry.0].push(index))
        };
        self.rows
            .iter()
            .enumerate()
            .for_each(|(index, row)| register(&mut holders, index, row));
        let mut leaders: Vec<Option<(usize, f64)>> = self
            .rows
            .iter()
            .map(|row| row.heaviest(weights, None, 0.0))
            .collect();
        // Among rows of about one weight, the shortest goes first.
        let priority = |this: &Self, index: usize, size: f64| {
            size - 2.0 * (this.rows[index].entries.len() as f64).log2()
        };
        while let Some((index, column, _)) = leaders
            .iter()
            .enumerate()
            .filter_map(|(index, own)| {
                own.map(|(column, size)| (index, column, priority(self, index, size)))
            })
            .max_by(|a, b| a.2.total_cmp(&b.2))
        {
            let source = self.rows[index].clone();
            (leaders[index], self.pivots[index]) = (None, Some(column));
            for other in std::mem::take(&mut holders[column]) {
                let row = &self.rows[other];
                let size = row
                    .entries
                    .binary_search_by_key(&column, |entry| entry.0)
                    .map(|position| row.bits[position] + weights[column]);
                // A term that is light in its row hides nothing there.
                if leaders[other]
                    .zip(size.ok())
                    .is_some_and(|(leader, size)| size > leader.1 - SEPARATION_BITS)
                {
                    self.clear(other, column, &source);
                    register(&mut holders, other, &source);
                    leaders[other] = self.rows[other].heaviest(weights, None, 0.0);
                }
            }
        }
    }

    /// Makes the heaviest term of each row its pivot. `weights` are binary logarithms; columns without
    /// one only ride along.
    pub fn adapt(&mut self, weights: &[f64]) {
        if self.rows.len() > MAX_REDUCED_ROWS {
            return self.separate(weights);
        }
        let heaviest =
            |row: &Row, pivot: Option<usize>| row.heaviest(weights, pivot, EXCHANGE_BITS);
        // Each exchange raises the determinant of the pivots, so only rounding could make this endless.
        for _ in 0..16 + self.rows.len() {
            let mut waiting: Vec<(usize, f64)> = (0..self.rows.len())
                .filter_map(|index| {
                    Some((index, heaviest(&self.rows[index], self.pivots[index])?.1))
                })
                .collect();
            if waiting.is_empty() {
                return;
            }
            waiting.sort_by(|a, b| b.1.total_cmp(&a.1));
            for (index, _) in waiting {
                if let Some((column, _)) = heaviest(&self.rows[index], self.pivots[index]) {
                    self.exchange(index, column);
                }
            }
        }
    }
}

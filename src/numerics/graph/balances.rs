//! Balances as exact linear relations among terms, and the choice of a good basis for them.
//!
//! A fast equilibrium hides the slow terms of every balance that it enters. In a reduced echelon form
//! whose pivots are the largest terms, it enters one balance only. That form is found by exchanging
//! pivots until no term outweighs that of its row: Knuth, "Semi-optimal bases for linear dependencies".

use std::sync::Arc;

use super::{Formula, Map};
use crate::algebra::arith::Rational;
use crate::algebra::linalg::SparseRow;
use crate::control::checkpoint;
use crate::numerics::interval::Interval;

/// A term takes the place of a pivot that it outweighs by this many bits.
const EXCHANGE_BITS: f64 = 2.0;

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
        // Each pivot is absent from the rows after its own.
        let mut reduced: Vec<(usize, SparseRow)> = Vec::new();
        let mut owners = vec![usize::MAX; self.terms.len()];
        for index in order {
            if is_kept[index] {
                continue;
            }
            let mut row = self.rows[index].clone();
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
            if let Some(pivot) = row
                .iter()
                .map(|entry| entry.0)
                .min_by_key(|&column| uses[column].len())
            {
                (is_kept[index], owners[pivot]) = (true, reduced.len());
                reduced.push((pivot, row));
            }
        }
        (0..self.rows.len())
            .filter(|&index| is_kept[index])
            .collect()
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
}

/// Rows that are shared with the bases which they came from, for as long as they do not change.
#[derive(Clone)]
pub struct Basis {
    pub rows: Vec<Arc<Row>>,
    /// A column that no other row has, once the row has been given one.
    pub pivots: Vec<Option<usize>>,
    /// The entries computed so far, weighted by their lengths.
    pub work: usize,
}

impl Basis {
    pub fn new(rows: impl IntoIterator<Item = SparseRow>) -> Self {
        let rows: Vec<Arc<Row>> = rows.into_iter().map(Row::new).collect();
        Self {
            pivots: vec![None; rows.len()],
            rows,
            work: 0,
        }
    }

    pub fn select(&self, rows: &[usize]) -> Self {
        Self {
            rows: rows.iter().map(|&index| self.rows[index].clone()).collect(),
            pivots: vec![None; rows.len()],
            work: 0,
        }
    }

    pub fn exchange(&mut self, index: usize, column: usize) {
        let source = self.rows[index].clone();
        let Some(pivot) = entry(&source.entries, column) else {
            return;
        };
        for (other, row) in self.rows.iter_mut().enumerate() {
            if let Some(factor) = entry(&row.entries, column).filter(|_| other != index) {
                let factor = factor / pivot;
                let words =
                    1 + (factor.numerator().bits() + factor.denominator().bits()) as usize / 24;
                self.work += row.entries.len() + 4 * words * source.entries.len();
                *row = Row::new(less_multiple(&row.entries, &factor, &source.entries));
            }
        }
        self.pivots[index] = Some(column);
    }

    /// Makes the heaviest term of each row its pivot. `weights` are binary logarithms; columns without
    /// one only ride along.
    pub fn adapt(&mut self, weights: &[f64]) {
        let heaviest = |row: &Row, pivot: Option<usize>| {
            let sizes = || {
                row.entries
                    .iter()
                    .zip(&row.bits)
                    .filter_map(|(entry, bits)| {
                        Some((entry.0, bits + weights.get(entry.0)?.clamp(-1e12, 1e12)))
                    })
            };
            let (column, size) = sizes().max_by(|a, b| a.1.total_cmp(&b.1))?;
            let own = sizes().find(|entry| Some(entry.0) == pivot);
            own.is_none_or(|own| size > own.1 + EXCHANGE_BITS)
                .then_some((column, size))
        };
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

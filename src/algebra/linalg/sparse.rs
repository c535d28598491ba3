//! Exact echelon forms of large sparse rational matrices, such as stoichiometric ones.
//!
//! Modulo each prime, a column's pivot is its shortest row, which limits the fill. The lifted form is
//! checked exactly.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::echelon::complement;
use super::integer::{compare_pivots, lift_surely};
use crate::algebra::arith::modular::{Block, Image, ModularProblem};
use crate::algebra::arith::{PrimeField, Rational};
use crate::control::{Result, checkpoint};

/// The nonzero entries, each with its column, ascending.
pub type SparseRow<E = Rational> = Vec<(usize, E)>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SparseMatrix {
    columns: usize,
    rows: Vec<SparseRow>,
}

/// A reduced row echelon form without its zero rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SparseEchelon {
    pub rows: Vec<SparseRow>,
    pub pivots: Vec<usize>,
}

/// Sorts the entries, adds those of one column and drops zeros.
fn collected(entries: impl IntoIterator<Item = (usize, Rational)>) -> SparseRow {
    let mut sums = BTreeMap::new();
    for (column, value) in entries {
        *sums.entry(column).or_insert(Rational::ZERO) += &value;
    }
    sums.into_iter()
        .filter(|(_, value)| !value.is_zero())
        .collect()
}

impl SparseMatrix {
    /// A row's entries may come in any order, and repeat.
    pub fn new(columns: usize, rows: Vec<SparseRow>) -> Self {
        Self {
            columns,
            rows: rows.into_iter().map(collected).collect(),
        }
    }

    pub fn rows(&self) -> &[SparseRow] {
        &self.rows
    }

    pub fn transpose(&self) -> Self {
        let mut rows = vec![Vec::new(); self.columns];
        for (index, row) in self.rows.iter().enumerate() {
            for (column, value) in row {
                rows[*column].push((index, value.clone()));
            }
        }
        Self {
            columns: self.rows.len(),
            rows,
        }
    }

    pub fn echelon(&self) -> SparseEchelon {
        lift_surely(self)
    }

    pub fn rank(&self) -> usize {
        // The fewer columns are free, the less there is to lift.
        if self.rows.len() < self.columns {
            self.transpose().rank()
        } else {
            self.echelon().pivots.len()
        }
    }

    /// One vector for each column without a pivot, with a one there and zeros at the other such columns.
    pub fn nullspace(&self) -> Vec<SparseRow> {
        let SparseEchelon { rows, pivots } = self.echelon();
        let by_column = Self {
            columns: self.columns,
            rows,
        }
        .transpose()
        .rows;
        let vector = |free: usize| {
            by_column[free]
                .iter()
                .map(|(row, value)| (pivots[*row], -value))
                .chain([(free, Rational::ONE)])
                .collect()
        };
        complement(&pivots, self.columns)
            .into_iter()
            .map(vector)
            .collect()
    }
}

/// `target - factor * source`.
fn combined(
    field: PrimeField,
    target: &[(usize, u64)],
    factor: u64,
    source: &[(usize, u64)],
) -> SparseRow<u64> {
    checkpoint();
    let (mut result, mut rest) = (
        Vec::with_capacity(target.len() + source.len()),
        target.iter().copied().peekable(),
    );
    let multiplier = field.multiplier(factor);
    for &(column, value) in source {
        result.extend(std::iter::from_fn(|| {
            rest.next_if(|entry| entry.0 < column)
        }));
        let known = rest
            .next_if(|entry| entry.0 == column)
            .map_or(0, |entry| entry.1);
        let difference = field.sub(known, field.mul_by(value, multiplier));
        if difference != 0 {
            result.push((column, difference));
        }
    }
    result.extend(rest);
    result
}

/// The monic row that starts at each column, or an empty one.
fn triangulate(
    field: PrimeField,
    columns: usize,
    rows: Vec<SparseRow<u64>>,
) -> Option<Vec<SparseRow<u64>>> {
    let mut waiting: Vec<Vec<SparseRow<u64>>> = vec![Vec::new(); columns];
    let enqueue = |waiting: &mut [Vec<SparseRow<u64>>], row: SparseRow<u64>| {
        if let Some(&(column, _)) = row.first() {
            waiting[column].push(row);
        }
    };
    rows.into_iter().for_each(|row| enqueue(&mut waiting, row));
    let mut by_pivot = vec![Vec::new(); columns];
    for column in 0..columns {
        let mut rows = std::mem::take(&mut waiting[column]);
        if let Some(shortest) = (0..rows.len()).min_by_key(|&index| rows[index].len()) {
            let mut pivot = rows.swap_remove(shortest);
            let inverse = field.inverse(pivot[0].1)?;
            pivot
                .iter_mut()
                .for_each(|entry| entry.1 = field.mul(entry.1, inverse));
            for row in rows {
                enqueue(&mut waiting, combined(field, &row, row[0].1, &pivot));
            }
            by_pivot[column] = pivot;
        }
    }
    Some(by_pivot)
}

fn back_substitute(field: PrimeField, by_pivot: &mut [SparseRow<u64>]) {
    let (mut dense, mut touched) = (vec![0; by_pivot.len()], Vec::new());
    for pivot in (0..by_pivot.len()).rev() {
        checkpoint();
        let row = std::mem::take(&mut by_pivot[pivot]);
        if row.is_empty() {
            continue;
        }
        for (column, value) in row {
            touched.push(column);
            touched.extend(by_pivot[column].iter().map(|entry| entry.0));
            dense[column] = field.add(dense[column], value);
            for &(other, entry) in &by_pivot[column] {
                dense[other] = field.sub(dense[other], field.mul(value, entry));
            }
        }
        touched.sort_unstable();
        let entries = touched
            .drain(..)
            .map(|column| (column, std::mem::take(&mut dense[column])));
        by_pivot[pivot] = entries.filter(|entry| entry.1 != 0).collect();
    }
}

impl ModularProblem for SparseMatrix {
    /// The columns of each row.
    type Shape = Vec<Vec<usize>>;
    type Answer = SparseEchelon;
    const STAGE: &'static str = "sparse echelon form";

    fn image(&self, field: PrimeField) -> Result<Option<Image<Self::Shape>>> {
        let residues = |row: &SparseRow| -> Option<SparseRow<u64>> {
            row.iter()
                .map(|(column, value)| {
                    Some((
                        *column,
                        field
                            .reduce_rational(value)
                            .filter(|&residue| residue != 0)?,
                    ))
                })
                .collect()
        };
        let rows = self.rows.iter().map(residues).collect::<Option<_>>();
        Ok(rows
            .and_then(|rows| triangulate(field, self.columns, rows))
            .map(|mut by_pivot| {
                back_substitute(field, &mut by_pivot);
                let (shape, blocks) = by_pivot
                    .into_iter()
                    .filter(|row| !row.is_empty())
                    .map(|row| row.into_iter().unzip())
                    .unzip();
                Image { shape, blocks }
            }))
    }

    fn compare_shapes(&self, a: &Self::Shape, b: &Self::Shape) -> Ordering {
        let pivots = |shape: &Self::Shape| shape.iter().map(|row| row[0]).collect::<Vec<_>>();
        let terms = |shape: &Self::Shape| shape.iter().map(Vec::len).sum::<usize>();
        compare_pivots(&pivots(a), &pivots(b)).then(terms(a).cmp(&terms(b)))
    }

    fn accept(&self, shape: &Self::Shape, blocks: Vec<Block>) -> Result<Option<SparseEchelon>> {
        let pivots: Vec<usize> = shape.iter().map(|row| row[0]).collect();
        let rows: Vec<SparseRow> = shape
            .iter()
            .zip(blocks)
            .map(|(columns, block)| columns.iter().copied().zip(block.rationals()).collect())
            .collect();
        let is_spanned = |row: &SparseRow| {
            checkpoint();
            let used = row.iter().filter_map(|(column, factor)| {
                Some((&rows[pivots.binary_search(column).ok()?], factor))
            });
            collected(used.flat_map(|(other, factor)| {
                other
                    .iter()
                    .map(move |(column, value)| (*column, value * factor))
            })) == *row
        };
        Ok(self
            .rows
            .iter()
            .all(is_spanned)
            .then_some(SparseEchelon { rows, pivots }))
    }
}

//! Determinants and characteristic polynomials without fractions.
//!
//! Bareiss, "Sylvester's identity and multistep integer-preserving Gaussian elimination";
//! Gentleman and Johnson, "Analysis of algorithms, a case study: determinants of matrices with
//! polynomial entries"; Berkowitz, "On computing the determinant in small parallel time".

use std::collections::BTreeMap;

use super::Matrix;
use super::echelon::complement;
use super::matrix::{inner_product, subtract_multiple};
use crate::algebra::arith::Ring;
use crate::control::checkpoint;

/// Up to this size, the `n 2^n` products of expansion are no more than Berkowitz's `n^4 / 4`, or little more.
const MAX_EXPANDED_SIZE: usize = 12;

/// A reduced echelon form times `denominator`, which is a largest nonzero minor.
pub(super) struct FractionFree<E> {
    /// The columns without a pivot.
    pub free: Matrix<E>,
    pub pivots: Vec<usize>,
    pub denominator: E,
}

impl<E: Clone> Matrix<E> {
    /// Clears `column` in `row` by the pivot row, and divides by the pivot before.
    fn bareiss_step<R: Ring<Element = E>>(
        &mut self,
        ring: &R,
        row: usize,
        (pivot_row, column): (usize, usize),
        previous: &E,
    ) {
        let [target, source] = self.row_pair(row, pivot_row);
        let factor = target[column].clone();
        target[column] = ring.zero();
        for (index, (entry, other)) in target.iter_mut().zip(source.iter()).enumerate() {
            if index != column && !(ring.is_zero(entry) && ring.is_zero(other)) {
                checkpoint();
                let mut minor = ring.mul(entry, &source[column]);
                ring.sub_product(&mut minor, &factor, other);
                *entry = ring.exact_quotient(&minor, previous);
            }
        }
    }

    /// Over any integral domain.
    pub fn determinant_in<R: Ring<Element = E>>(&self, ring: &R) -> E {
        self.determinant_by_elimination(ring, |_| 0)
    }

    /// Each pivot is the entry of least `weight` in its column.
    pub(super) fn determinant_by_elimination<R: Ring<Element = E>>(
        &self,
        ring: &R,
        weight: impl Fn(&E) -> usize,
    ) -> E {
        let (mut work, mut previous, mut negated) = (self.clone(), ring.one(), false);
        for step in 0..self.rows() {
            let Some(row) = work.lightest_pivot(ring, (step, step), &weight) else {
                return ring.zero();
            };
            work.swap_rows(step, row);
            negated ^= step != row;
            for row in step + 1..self.rows() {
                work.bareiss_step(ring, row, (step, step), &previous);
            }
            previous = work[(step, step)].clone();
        }
        if negated {
            ring.neg(&previous)
        } else {
            previous
        }
    }

    fn lightest_pivot<R: Ring<Element = E>>(
        &self,
        ring: &R,
        (first_row, column): (usize, usize),
        weight: impl Fn(&E) -> usize,
    ) -> Option<usize> {
        (first_row..self.rows())
            .filter(|&row| !ring.is_zero(&self[(row, column)]))
            .min_by_key(|&row| weight(&self[(row, column)]))
    }

    pub(super) fn fraction_free_echelon<R: Ring<Element = E>>(
        &self,
        ring: &R,
        weight: impl Fn(&E) -> usize,
    ) -> FractionFree<E> {
        let (mut rows, mut pivots, mut denominator) = (self.clone(), Vec::new(), ring.one());
        for column in 0..self.columns() {
            let rank = pivots.len();
            if let Some(row) = rows.lightest_pivot(ring, (rank, column), &weight) {
                rows.swap_rows(rank, row);
                for row in (0..self.rows()).filter(|&row| row != rank) {
                    rows.bareiss_step(ring, row, (rank, column), &denominator);
                }
                denominator = rows[(rank, column)].clone();
                pivots.push(column);
            }
        }
        let free = rows.select(
            &Vec::from_iter(0..pivots.len()),
            &complement(&pivots, self.columns()),
        );
        FractionFree {
            free,
            pivots,
            denominator,
        }
    }

    /// Expands along the rows in order and keeps each minor once, under the set of its columns.
    /// Over any ring, for at most 128 columns.
    pub(super) fn determinant_by_minors<R: Ring<Element = E>>(&self, ring: &R) -> E {
        let pattern = self.pattern(ring);
        let mut minors = BTreeMap::from([(0u128, ring.one())]);
        for (index, row) in self.iter_rows().enumerate() {
            let mut next = BTreeMap::new();
            for (&used, minor) in &minors {
                for column in extensions(&pattern, index, used) {
                    checkpoint();
                    let sum = next
                        .entry(used | 1 << column)
                        .or_insert_with(|| ring.zero());
                    if (used >> column).count_ones() % 2 == 0 {
                        ring.add_product(sum, minor, &row[column]);
                    } else {
                        ring.sub_product(sum, minor, &row[column]);
                    }
                }
            }
            next.retain(|_, minor| !ring.is_zero(minor));
            minors = next;
        }
        minors.into_values().next().unwrap_or_else(|| ring.zero())
    }

    /// Over any ring. Expansion suits the sparse matrices of large entries that this is for.
    pub fn determinant_without_division<R: Ring<Element = E>>(&self, ring: &R) -> E {
        if self.rows() <= MAX_EXPANDED_SIZE {
            return self.determinant_by_minors(ring);
        }
        self.map(|entry| ring.neg(entry))
            .characteristic_in(ring)
            .swap_remove(0)
    }

    /// For each row, the set of columns where it is not zero.
    pub(super) fn pattern<R: Ring<Element = E>>(&self, ring: &R) -> Vec<u128> {
        let columns = |row: &[E]| {
            row.iter()
                .rev()
                .fold(0, |set, entry| set << 1 | u128::from(!ring.is_zero(entry)))
        };
        self.iter_rows().map(columns).collect()
    }

    /// Over any ring.
    pub fn characteristic_in<R: Ring<Element = E>>(&self, ring: &R) -> Vec<E> {
        let mut falling = vec![ring.one()];
        for size in 0..self.rows() {
            // Bordering multiplies by z - corner - sum of (row * block^k * column) / z^(k + 1).
            let mut next = falling.clone();
            next.push(ring.zero());
            subtract_multiple(ring, &mut next[1..], &self[(size, size)], &falling);
            let mut column: Vec<E> = (0..size).map(|row| self[(row, size)].clone()).collect();
            for power in 0..size {
                if power > 0 {
                    column = (0..size)
                        .map(|row| inner_product(ring, self.row(row), &column))
                        .collect();
                }
                let moment = inner_product(ring, self.row(size), &column);
                subtract_multiple(ring, &mut next[power + 2..], &moment, &falling);
            }
            falling = next;
        }
        falling.reverse();
        falling
    }
}

/// The columns that `row` may add to `used` while later rows can still cover all the rest.
pub(super) fn extensions(pattern: &[u128], row: usize, used: u128) -> impl Iterator<Item = usize> {
    let later = pattern[row + 1..]
        .iter()
        .fold(0, |set, columns| set | columns);
    (0..pattern.len()).filter(move |column| {
        (pattern[row] & !used) >> column & 1 == 1
            && (used | later | 1 << column).count_ones() as usize == pattern.len()
    })
}

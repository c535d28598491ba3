//! Finds which factors modulo a prime power belong together, as short vectors of a lattice.
//!
//! The coefficients of f g'/g add up over the local factors g of a true factor, and their sum is
//! small: van Hoeij, "Factoring polynomials and the knapsack problem". They are fed to the lattice a few
//! bits at a time, so that it stays in machine words: Hart, van Hoeij and Novocin, "Practical polynomial
//! factoring in polynomial time".

use std::ops::Range;

use super::lattice::reduce_and_drop;
use crate::algebra::arith::{BigPrimeField, Integer};
use crate::algebra::factor::column_classes;
use crate::algebra::poly::{Univariate, UnivariateRing};
use crate::control::{parallel, progress};

/// The bits of one column above its noise; doubles have enough left to steer the reduction.
const WINDOW_BITS: u64 = 30;

/// A shorter window would cost more by its dimension than it tells.
const MIN_WINDOW_BITS: u64 = 12;

/// Bisection steps for the radius in a bound; any radius gives a true bound.
const RADIUS_STEPS: usize = 24;

/// A lattice that holds, for each true factor, a short vector that begins with its zeros and ones.
pub struct Knapsack {
    count: usize,
    /// Entries are in fixed point, with enough bits that rounding `count` of them stays below one.
    fraction_bits: u64,
    rows: Vec<Vec<i64>>,
}

/// One coefficient of f g'/g for each local factor g, and the length of its sum for a true factor.
pub struct Column {
    values: Vec<Integer>,
    bound_bits: u64,
}

/// A bound on coefficient `degree` of f g'/g. For a root r, that coefficient of f/(x - r) is the sum of
/// `f[k] r^(k - degree - 1)` over the higher k, and also minus that over the others.
fn bound_bits(logarithms: &[f64], degree: usize) -> u64 {
    let largest = |range: Range<usize>, radius: f64| {
        let terms = range.map(|k| logarithms[k] + (k as f64 - degree as f64 - 1.0) * radius);
        terms.fold(f64::NEG_INFINITY, f64::max)
    };
    let sides = |radius| {
        [
            largest(0..degree + 1, radius),
            largest(degree + 1..logarithms.len(), radius),
        ]
    };
    let reach = logarithms.iter().copied().fold(1.0, f64::max);
    let (mut low, mut high) = (-reach, reach);
    for _ in 0..RADIUS_STEPS {
        let middle = (low + high) / 2.0;
        let [outside, inside] = sides(middle);
        (low, high) = if outside > inside {
            (middle, high)
        } else {
            (low, middle)
        };
    }
    let [outside, inside] = sides(high);
    (outside.max(inside) + 2.0 * (logarithms.len() as f64).log2()).max(0.0) as u64 + 1
}

/// The columns at these distances from either end of `target`, for each end that has any bits to
/// spare there, best first.
pub fn columns(
    target: &Univariate,
    factors: &[&Univariate],
    modulus: &Integer,
    distances: Range<usize>,
) -> Vec<Column> {
    let ring = UnivariateRing(BigPrimeField::new(modulus.clone()));
    let logarithms: Vec<f64> = target.coefficients().iter().map(Integer::log2).collect();
    let mut columns = Vec::new();
    for is_top in [true, false] {
        let degree = |distance: usize| {
            if is_top {
                target.length() - 2 - distance
            } else {
                distance
            }
        };
        let bounds = distances
            .clone()
            .map(|distance| (distance, bound_bits(&logarithms, degree(distance))));
        let useful: Vec<(usize, u64)> = bounds
            .filter(|entry| entry.1 + MIN_WINDOW_BITS + 2 < modulus.bits())
            .collect();
        let Some(length) = useful.last().map(|last| last.0 + 1) else {
            continue;
        };
        let head = |coefficients: &[Integer]| -> Univariate {
            let reduce = |value: &Integer| value.modulo(modulus);
            if is_top {
                coefficients.iter().rev().take(length).map(reduce).collect()
            } else {
                coefficients.iter().take(length).map(reduce).collect()
            }
        };
        let target = head(target.coefficients());
        let series = parallel::map_sized(factors.len(), 1000 * length * factors.len(), |index| {
            let inverse = ring.inverse_series(&head(factors[index].coefficients()), length);
            let ratio = ring.mul_truncated(
                &head(factors[index].derivative().coefficients()),
                &inverse,
                length,
            );
            ring.mul_truncated(&ratio, &target, length)
        });
        let column = |(distance, bound_bits)| Column {
            values: series
                .iter()
                .map(|series| series.coefficient(distance))
                .collect(),
            bound_bits,
        };
        columns.extend(useful.into_iter().map(column));
    }
    columns.sort_by_key(|column| column.bound_bits);
    columns
}

impl Knapsack {
    pub fn new(count: usize) -> Self {
        let fraction_bits = u64::from(count.next_power_of_two().ilog2()) + 1;
        let row = |index: usize| {
            (0..count)
                .map(|column| i64::from(column == index) << fraction_bits)
                .collect()
        };
        Self {
            count,
            fraction_bits,
            rows: (0..count).map(row).collect(),
        }
    }

    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Classes of local factors of which each true factor is a union, once they are as few as the rank.
    pub fn partition(&self) -> Option<Vec<Vec<usize>>> {
        Some(column_classes(&self.rows, self.count)).filter(|classes| classes.len() <= self.rank())
    }

    /// Feeds a column window by window while that tells anything, and says whether it did.
    pub fn feed(&mut self, column: &Column, modulus: &Integer) -> bool {
        // As fractions of the modulus, scaled so that a true sum is below one half, rounding apart.
        let spare = modulus.bits() - 2 - column.bound_bits;
        let scaled: Vec<Integer> = column
            .values
            .iter()
            .map(|value| (value << (spare + self.fraction_bits)) / modulus)
            .collect();
        let mut left = spare;
        while left >= MIN_WINDOW_BITS && self.rank() > 1 {
            let bits = left.min(WINDOW_BITS);
            left -= bits;
            let window: Vec<i64> = scaled
                .iter()
                .map(|value| (value >> left).limbs().next().unwrap_or(0) as i64)
                .collect();
            if !self.add_window(&window, bits + self.fraction_bits) {
                return left + bits < spare;
            }
        }
        true
    }

    /// Adds a column that is taken modulo `2^bits`, unless the rows are all short in it already.
    fn add_window(&mut self, window: &[i64], bits: u64) -> bool {
        let entry = |row: &Vec<i64>| {
            let terms = row
                .iter()
                .zip(window)
                .map(|(multiple, value)| (multiple >> self.fraction_bits).wrapping_mul(*value));
            terms.fold(0, i64::wrapping_add) << (64 - bits) >> (64 - bits)
        };
        let entries: Vec<i64> = self.rows.iter().map(entry).collect();
        // In a true vector no entry exceeds one.
        let width = self.rows[0].len() + 1;
        let bound = width as f64 * 4f64.powi(self.fraction_bits as i32);
        if entries
            .iter()
            .all(|&entry| (entry as f64).powi(2) <= 4.0 * bound)
        {
            return false;
        }
        progress(
            "recombining factors",
            self.count.saturating_sub(self.rank()),
            Some(self.count),
        );
        self.rows
            .iter_mut()
            .zip(entries)
            .for_each(|(row, entry)| row.push(entry));
        self.rows.insert(
            0,
            (1..=width)
                .map(|column| i64::from(column == width) << bits)
                .collect(),
        );
        reduce_and_drop(&mut self.rows, bound);
        true
    }
}

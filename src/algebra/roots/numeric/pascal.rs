//! Pascal's triangle on long integers: Taylor shifts and de Casteljau's subdivision.
//!
//! The integers are cut into 48-bit digits, and the digits of one weight lie side by side. A dozen
//! rows of the triangle are then plain vector additions, and carries move only between them. See
//! Johnson, Krandick and Ruslanov, "Architecture-aware classical Taylor shift by 1".

use super::horner::take_sign;
use crate::algebra::arith::Integer;
use crate::algebra::poly::Univariate;
use crate::control::checkpoint;

const DIGIT_BITS: usize = 48;
const DIGIT_MASK: i64 = (1 << DIGIT_BITS) - 1;

/// A digit below 2^50 can double this often within a signed word.
const ROWS: usize = 12;

/// From this length on, one fast product costs less than the additions that it replaces.
const FAST_SHIFT_LENGTH: usize = 1 << 11;

/// `digits[k][i]` is digit `k` of integer `i`; digits are signed and may overflow their 48 bits.
struct Planes {
    digits: Vec<Vec<i64>>,
}

/// One row of the triangle; the last entry stays.
#[inline]
fn add_neighbours(row: &mut [i64]) {
    for index in 1..row.len() {
        row[index - 1] = row[index - 1].wrapping_add(row[index]);
    }
}

impl Planes {
    fn new(values: &[Integer]) -> Self {
        let bits = values.iter().map(Integer::bits).max().unwrap_or(0) as usize;
        let mut digits = vec![vec![0; values.len()]; bits / DIGIT_BITS + 1];
        for (index, value) in values.iter().enumerate() {
            let (sign, mut limbs) = (value.sign() as i64, value.limbs());
            let (mut buffer, mut filled) = (0u128, 0);
            for plane in &mut digits[..(value.bits() as usize).div_ceil(DIGIT_BITS)] {
                if filled < DIGIT_BITS {
                    buffer |= u128::from(limbs.next().unwrap_or(0)) << filled;
                    filled += 64;
                }
                plane[index] = sign * (buffer as i64 & DIGIT_MASK);
                (buffer, filled) = (buffer >> DIGIT_BITS, filled - DIGIT_BITS);
            }
        }
        Self { digits }
    }

    fn integer(&self, index: usize, words: &mut Vec<u64>) -> Integer {
        words.clear();
        let (mut carry, mut buffer, mut filled) = (0, 0u128, 0);
        // Three more digits let the last carry out and fill a word with the sign.
        for digit in self.digits.iter().map(|plane| plane[index]).chain([0; 3]) {
            carry += digit;
            buffer |= ((carry & DIGIT_MASK) as u128) << filled;
            (carry, filled) = (carry >> DIGIT_BITS, filled + DIGIT_BITS);
            if filled >= 64 {
                words.push(buffer as u64);
                (buffer, filled) = (buffer >> 64, filled - 64);
            }
        }
        if take_sign(words) {
            -Integer::from_limbs(words)
        } else {
            Integer::from_limbs(words)
        }
    }

    /// Brings the digits from `start` on back to size.
    fn carry(&mut self, start: usize) {
        let top = &self.digits[self.digits.len() - 1];
        if top[start..].iter().any(|digit| digit.abs() > DIGIT_MASK) {
            self.digits.push(vec![0; top.len()]);
        }
        for weight in (1..self.digits.len()).rev() {
            let (low, high) = self.digits.split_at_mut(weight);
            for (low, high) in low[weight - 1][start..]
                .iter_mut()
                .zip(&mut high[0][start..])
            {
                *high += *low >> DIGIT_BITS;
                *low &= DIGIT_MASK;
            }
        }
    }

    /// Divides the first `length` integers by `2^ROWS`, rounding down.
    fn shift_down(&mut self, length: usize) {
        self.digits[0][..length]
            .iter_mut()
            .for_each(|digit| *digit >>= ROWS);
        for weight in 1..self.digits.len() {
            let (low, high) = self.digits.split_at_mut(weight);
            for (low, high) in low[weight - 1][..length]
                .iter_mut()
                .zip(&mut high[0][..length])
            {
                let spilled = *low + ((*high & ((1 << ROWS) - 1)) << (DIGIT_BITS - ROWS));
                (*low, *high) = (
                    spilled & DIGIT_MASK,
                    (*high >> ROWS) + (spilled >> DIGIT_BITS),
                );
            }
        }
    }
}

/// The coefficients of `p(x + 1)`.
pub fn taylor_shift(coefficients: &[Integer]) -> Vec<Integer> {
    if coefficients.len() < FAST_SHIFT_LENGTH {
        shift_by_additions(coefficients)
    } else {
        shift_by_halves(coefficients)
    }
}

/// `low(x + 1) + (x + 1)^half high(x + 1)`, with one fast product: von zur Gathen and Gerhard, "Fast
/// algorithms for Taylor shifts and certain difference equations".
pub(super) fn shift_by_halves(coefficients: &[Integer]) -> Vec<Integer> {
    let (low, high) = coefficients.split_at(coefficients.len() / 2);
    let power = Univariate::new(binomials(low.len()).collect());
    let mut shifted = (Univariate::new(taylor_shift(high)) * power
        + Univariate::new(taylor_shift(low)))
    .into_coefficients();
    shifted.resize(coefficients.len(), Integer::ZERO);
    shifted
}

/// The coefficients of `(x + 1)^degree`.
pub fn binomials(degree: usize) -> impl Iterator<Item = Integer> {
    (0..=degree).scan(Integer::ONE, move |next, index| {
        checkpoint();
        let following = &*next * Integer::from(degree - index) / Integer::from(index + 1);
        Some(std::mem::replace(next, following))
    })
}

pub(super) fn shift_by_additions(coefficients: &[Integer]) -> Vec<Integer> {
    let mut planes = Planes::new(coefficients);
    let starts: Vec<usize> = (0..coefficients.len().saturating_sub(1)).rev().collect();
    for starts in starts.chunks(ROWS) {
        checkpoint();
        for plane in &mut planes.digits {
            starts
                .iter()
                .for_each(|&start| add_neighbours(&mut plane[start..]));
        }
        planes.carry(starts[starts.len() - 1]);
    }
    let mut words = Vec::new();
    (0..coefficients.len())
        .map(|index| planes.integer(index, &mut words))
        .collect()
}

/// How many units `halve` may be off, for so many coefficients.
pub fn halving_error(length: usize) -> u64 {
    (length / ROWS + 1) as u64
}

/// Bernstein coefficients on the two halves of their interval.
pub fn halve(coefficients: &[Integer]) -> [Vec<Integer>; 2] {
    let length = coefficients.len();
    let mut planes = Planes::new(coefficients);
    let mut left = Planes {
        digits: planes.digits.clone(),
    };
    // Row `r` ends at `length - r`, so the right edge of the triangle stays behind in `planes`.
    for first in (1..length).step_by(ROWS) {
        checkpoint();
        let rows = first..(first + ROWS).min(length);
        if first > 1 {
            planes.shift_down(length - first + 1);
        }
        for (plane, edge) in planes.digits.iter_mut().zip(&mut left.digits) {
            for row in rows.clone() {
                add_neighbours(&mut plane[..=length - row]);
                edge[row] = plane[0];
            }
        }
    }
    let mut words = Vec::new();
    // The left edge was copied before each shift; the right edge took part in it.
    let doublings = |row: usize| {
        if row == 0 {
            0
        } else {
            ((row - 1) % ROWS + 1) as u64
        }
    };
    let right_doublings = |row: usize| {
        if row + 1 < length {
            (row % ROWS) as u64
        } else {
            doublings(row)
        }
    };
    let left = (0..length)
        .map(|row| left.integer(row, &mut words) >> doublings(row))
        .collect();
    let right = (0..length)
        .map(|index| planes.integer(index, &mut words) >> right_doublings(length - 1 - index))
        .collect();
    [left, right]
}

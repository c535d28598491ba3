//! Products of polynomials over the integers, as one product of their values at a power of two.
//!
//! Kronecker's substitution: von zur Gathen and Gerhard, "Modern Computer Algebra", 8.4.

use crate::algebra::arith::ring::schoolbook_convolution;
use crate::algebra::arith::{Integer, Integers};
use crate::control::limits::MAX_INTEGER_BITS;
use crate::control::reserve;

/// Measured nanoseconds: for a direct product of small and of allocated coefficients, and for each
/// limb and each coefficient of a packed product.
const SMALL_PRODUCT_COST: f64 = 2.0;
const LARGE_PRODUCT_COST: f64 = 40.0;
const PACKED_LIMB_COST: f64 = 40.0;
const PACKED_COEFFICIENT_COST: f64 = 40.0;

/// Beyond this many limbs transforms leave the cache, and each doubling adds to the cost of a limb.
const CACHED_LIMBS: f64 = 32768.0;
const DOUBLING_COST: f64 = 25.0;

/// The length of the largest value.
pub fn bits(values: &[Integer]) -> u64 {
    values.iter().map(Integer::bits).max().unwrap_or(0)
}

/// Bits that hold, with its sign, any sum of products in which no value occurs twice.
pub fn product_bits(a: &[Integer], b: &[Integer]) -> u64 {
    bits(a) + bits(b) + u64::from(a.len().min(b.len()).next_power_of_two().ilog2()) + 1
}

/// Nanoseconds for a packed product with this many coefficients of this many bits.
pub fn packed_cost(length: f64, bits: u64) -> f64 {
    let limbs = length * bits as f64 / 64.0;
    let doublings = (limbs / CACHED_LIMBS).max(1.0).log2();
    length * PACKED_COEFFICIENT_COST + limbs * (PACKED_LIMB_COST + doublings * DOUBLING_COST)
}

/// Nanoseconds to multiply every value of `a` by every value of `b`.
pub fn pairwise_cost(a: &[Integer], b: &[Integer]) -> f64 {
    let count =
        |values: &[Integer], size: fn(&Integer) -> u64| values.iter().map(size).sum::<u64>() as f64;
    let pairs = |size: fn(&Integer) -> u64| count(a, size) * count(b, size);
    let small = pairs(|value| u64::from(value.to_i64().is_some_and(|word| word != 0)));
    let large = pairs(|value| u64::from(!value.is_zero())) - small;
    pairs(|_| 1) * SMALL_PRODUCT_COST
        + large * LARGE_PRODUCT_COST
        + pairs(|value| value.bits().div_ceil(64))
}

pub fn multiply(a: &[Integer], b: &[Integer]) -> Vec<Integer> {
    if a.len() < b.len() {
        return multiply(b, a);
    }
    let (slot, length) = (product_bits(a, b), a.len() + b.len() - 1);
    if b.len() <= 2 || pairwise_cost(a, b) < packed_cost(length as f64, slot) {
        return schoolbook_convolution(&Integers, a, b);
    }
    if slot * (length as u64 + 1) < MAX_INTEGER_BITS {
        return unpack(&(pack(a, slot) * pack(b, slot)), slot, length);
    }
    let (low, high) = a.split_at(a.len() / 2);
    let mut product = multiply(low, b);
    product.resize(length, Integer::ZERO);
    for (target, value) in product[low.len()..].iter_mut().zip(multiply(high, b)) {
        *target += &value;
    }
    product
}

/// The value at `2^slot` of a polynomial whose coefficients are shorter than `slot`.
pub fn pack(coefficients: &[Integer], slot: u64) -> Integer {
    let length = (slot * coefficients.len() as u64).div_ceil(64) as usize + 1;
    reserve(16 * length);
    let mut parts = [vec![0u64; length], vec![0u64; length]];
    for (value, position) in coefficients.iter().zip((0..).step_by(slot as usize)) {
        let part = &mut parts[usize::from(value.is_negative())];
        for (limb, index) in value.limbs().zip(position / 64..) {
            let shifted = u128::from(limb) << (position % 64);
            part[index] |= shifted as u64;
            part[index + 1] |= (shifted >> 64) as u64;
        }
    }
    Integer::from_limbs(&parts[0]) - Integer::from_limbs(&parts[1])
}

/// The first digits in base `2^slot`, each of least absolute value.
pub fn unpack(value: &Integer, slot: u64, length: usize) -> Vec<Integer> {
    let mut limbs: Vec<u64> = value.limbs().collect();
    let (slot, width) = (slot as usize, slot.div_ceil(64) as usize);
    limbs.resize(limbs.len().max(slot * length / 64 + 2), 0);
    let top_mask = u64::MAX >> (64 * width - slot);
    let mut digit = vec![0u64; width];
    let mut borrowed = false;
    let mut next = |position: usize| {
        for (limb, pair) in digit.iter_mut().zip(limbs[position / 64..].windows(2)) {
            *limb = ((u128::from(pair[1]) << 64 | u128::from(pair[0])) >> (position % 64)) as u64;
        }
        // In two's complement a negative digit is minus one less its complement.
        let is_negative = digit[width - 1] >> ((slot - 1) % 64) & 1 == 1;
        if is_negative {
            digit.iter_mut().for_each(|limb| *limb = !*limb);
        }
        digit[width - 1] &= top_mask;
        if std::mem::replace(&mut borrowed, is_negative) != is_negative {
            for limb in &mut digit {
                *limb = limb.wrapping_add(1);
                if *limb != 0 {
                    break;
                }
            }
        }
        let magnitude = Integer::from_limbs(&digit);
        if is_negative == value.is_negative() {
            magnitude
        } else {
            -magnitude
        }
    };
    (0..length).map(|index| next(index * slot)).collect()
}

//! Products of large integers by Fourier transforms, and quotients by Newton's reciprocal.
//!
//! Brent and Zimmermann, "Modern Computer Arithmetic", 1.3 and 3.4.

use super::Integer;
use crate::algebra::arith::fourier::multiply_limbs;

/// From here on, in the shorter factor, transforms beat Karatsuba's and Toom's methods.
pub const FOURIER_BITS: u64 = 128 * 64;

/// From here on, in both divisor and quotient, Newton's method beats recursive division.
pub const NEWTON_BITS: u64 = 600 * 64;

/// Kept beyond the precision asked for, so that an estimate is off by a unit or two.
const GUARD_BITS: u64 = 16;

pub fn product(a: &Integer, b: &Integer) -> Integer {
    let limbs = |value: &Integer| value.limbs().collect::<Vec<u64>>();
    let magnitude = Integer::from_limbs(&multiply_limbs(&limbs(a), &limbs(b)));
    if a.sign() == b.sign() {
        magnitude
    } else {
        -magnitude
    }
}

/// A positive number scaled to exactly `bits` bits.
fn leading(value: &Integer, bits: u64) -> Integer {
    if value.bits() >= bits {
        value >> (value.bits() - bits)
    } else {
        value << (bits - value.bits())
    }
}

/// About `2^(2 bits) / leading(divisor, bits)`.
fn reciprocal(divisor: &Integer, bits: u64) -> Integer {
    let top = leading(divisor, bits);
    if bits < NEWTON_BITS / 2 {
        return (Integer::ONE << (2 * bits)) / top;
    }
    let half = bits / 2 + GUARD_BITS;
    let estimate = reciprocal(&top, half);
    let error = ((Integer::ONE << (bits + half)) - top * &estimate) >> (half - GUARD_BITS);
    (&estimate << (bits - half)) + ((estimate * error) >> (half + GUARD_BITS))
}

/// Rounds towards zero. The quotient is found in pieces no longer than the divisor.
pub fn div_rem(dividend: &Integer, divisor: &Integer) -> (Integer, Integer) {
    let (mut remainder, magnitude) = (dividend.abs(), divisor.abs());
    let length = magnitude.bits();
    let piece = length.min((remainder.bits() - length) / 2 + GUARD_BITS);
    let bits = piece + GUARD_BITS;
    let inverse = reciprocal(&magnitude, bits);
    let mut quotient = Integer::ZERO;
    while remainder.bits() > length + 2 {
        let shift = (remainder.bits() - length).saturating_sub(piece);
        let dropped = remainder.bits().saturating_sub(bits);
        let digits = ((&remainder >> dropped) * &inverse) >> (bits + length + shift - dropped);
        remainder -= &((&digits * &magnitude) << shift);
        quotient += &(digits << shift);
    }
    let correction = remainder.div_floor(&magnitude);
    remainder -= &(&correction * &magnitude);
    quotient += &correction;
    (
        if dividend.sign() == divisor.sign() {
            quotient
        } else {
            -quotient
        },
        if dividend.is_negative() {
            -remainder
        } else {
            remainder
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;

    #[test]
    fn newton_division_undoes_the_product() {
        let mut random = Random::new(3);
        for (quotient_bits, divisor_bits) in
            [(40_000, 40_000), (200_000, 41_000), (45_000, 150_000)]
        {
            let quotient = Integer::random_bits(quotient_bits, &mut random);
            for divisor in [
                Integer::random_bits(divisor_bits, &mut random),
                Integer::ONE << divisor_bits,
            ] {
                for remainder in [Integer::ZERO, &divisor - Integer::ONE] {
                    let dividend = product(&quotient, &divisor) + &remainder;
                    assert_eq!(div_rem(&-dividend, &divisor), (-&quotient, -remainder));
                }
            }
        }
    }
}

//! A rational number from its residue, with no bound on either part.
//!
//! A fraction much smaller than the modulus shows as a huge quotient in Euclid's algorithm: Monagan,
//! "Maximal quotient rational reconstruction". The small quotients are taken in batches from the
//! leading words: Lehmer, "Euclid's algorithm for large numbers".

use super::{Integer, Rational};
use crate::control::checkpoint;

/// A quotient this long arises by chance about once in 2^36 steps, and never inside one of Lehmer's batches.
pub const MARGIN_BITS: u64 = 36;

/// Leading bits given to Lehmer's batches, whose cofactors then stay below 2^31.
const LEADING_BITS: u64 = 62;

/// The matrix of the Euclidean steps that the leading words determine, if any.
fn leading_steps(larger: &Integer, smaller: &Integer) -> Option<[[i64; 2]; 2]> {
    let shift = larger.bits().checked_sub(LEADING_BITS)?;
    let (mut x, mut y) = ((larger >> shift).to_i64()?, (smaller >> shift).to_i64()?);
    let [[mut a, mut b], [mut c, mut d]] = [[1i64, 0], [0, 1]];
    while y + c > 0 && y + d > 0 {
        let quotient = (x + a) / (y + c);
        if quotient != (x + b) / (y + d) || quotient >> (LEADING_BITS / 2) != 0 {
            break;
        }
        (a, c) = (c, a - quotient * c);
        (b, d) = (d, b - quotient * d);
        (x, y) = (y, x - quotient * y);
    }
    (b != 0).then_some([[a, b], [c, d]])
}

/// The fraction congruent to `residue` whose parts together are `MARGIN_BITS` shorter than `modulus`.
///
/// A wrong residue at a few of the modulus' primes multiplies both parts by them, and cancels.
pub fn reconstruct_rational(residue: &Integer, modulus: &Integer) -> Option<Rational> {
    let mut remainders = [modulus.clone(), residue.modulo(modulus)];
    let mut cofactors = [Integer::ZERO, Integer::ONE];
    while !remainders[1].is_zero() {
        checkpoint();
        if remainders[0].bits() - remainders[1].bits() >= MARGIN_BITS {
            let ([_, numerator], [_, denominator]) = (remainders, cofactors);
            return Some(Rational::new(numerator, denominator));
        }
        let steps = match leading_steps(&remainders[0], &remainders[1]) {
            Some(steps) => steps.map(|row| row.map(Integer::from)),
            None => [
                [Integer::ZERO, Integer::ONE],
                [Integer::ONE, -(&remainders[0] / &remainders[1])],
            ],
        };
        for pair in [&mut remainders, &mut cofactors] {
            *pair = steps.each_ref().map(|[left, right]| {
                let mut sum = left * &pair[0];
                sum += &(right * &pair[1]);
                sum
            });
        }
    }
    // The last remainder is the gcd: zero is right at the primes that divide it.
    (remainders[0].bits() > modulus.bits() / 2).then_some(Rational::ZERO)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;

    #[test]
    fn recovers_unbalanced_fractions_and_declines_noise() {
        let mut random = Random::new(5);
        let modulus = (Integer::ONE << 607) - Integer::ONE;
        for top in (1..560).step_by(13) {
            let value = Rational::new(
                -Integer::random_bits(top, &mut random),
                Integer::random_bits(560 - top, &mut random) + Integer::ONE,
            );
            let residue = value.numerator() * value.denominator().inverse_modulo(&modulus).unwrap();
            assert_eq!(reconstruct_rational(&residue, &modulus), Some(value));
            assert_eq!(
                reconstruct_rational(&Integer::random_bits(607, &mut random), &modulus),
                None
            );
        }
    }
}

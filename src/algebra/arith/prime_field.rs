//! GF(p) for primes below 2^63, with elements in `0..p`.
//!
//! Remainders use a stored reciprocal: Moeller and Granlund, "Improved division by invariant integers".
//! The inherent methods take words by value; the `Ring` methods of the same names forward to them.

use super::convolution::{MatrixProduct, words};
use super::{Field, FiniteField, Integer, MachineRing, Rational, Ring};
use crate::control::Random;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrimeField {
    prime: u64,
    /// Moves the prime's top bit to the top of the word.
    shift: u32,
    reciprocal: u64,
}

/// An element prepared for many products, by Shoup's method.
#[derive(Clone, Copy, Debug)]
pub struct Multiplier {
    value: u64,
    quotient: u64,
}

/// A sum of products that is not yet reduced.
#[derive(Clone, Copy, Debug, Default)]
pub struct Accumulator {
    sum: u128,
    carries: u64,
}

impl Accumulator {
    #[inline]
    pub fn plus_product(self, a: u64, b: u64) -> Self {
        let (sum, carry) = self.sum.overflowing_add(u128::from(a) * u128::from(b));
        Self {
            sum,
            carries: self.carries.wrapping_add(carry.into()),
        }
    }
}

impl PrimeField {
    /// Any modulus in `2..2^63` gives right ring operations; only a prime gives a field.
    pub const fn new(prime: u64) -> Self {
        assert!(prime >= 2 && prime < 1 << 63);
        let shift = prime.leading_zeros();
        let reciprocal = (u128::MAX / (prime << shift) as u128) as u64;
        Self {
            prime,
            shift,
            reciprocal,
        }
    }

    /// The field of a known prime, if it fits.
    pub fn of(prime: &Integer) -> Option<Self> {
        prime.to_i64().map(|prime| Self::new(prime as u64))
    }

    #[inline]
    pub const fn prime(&self) -> u64 {
        self.prime
    }

    /// The remainder of a value below `p * 2^64`.
    #[inline]
    pub fn reduce_product(&self, value: u128) -> u64 {
        let (divisor, value) = (self.prime << self.shift, value << (self.shift & 63));
        let estimate = (u128::from(self.reciprocal) * (value >> 64)).wrapping_add(value);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let remainder = (value as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let remainder = if remainder > estimate as u64 {
            remainder.wrapping_add(divisor)
        } else {
            remainder
        };
        remainder.min(remainder.wrapping_sub(divisor)) >> self.shift
    }

    #[inline]
    pub fn reduce(&self, value: u64) -> u64 {
        self.reduce_product(value.into())
    }

    #[inline]
    pub fn reduce_wide(&self, value: u128) -> u64 {
        self.append_limb(self.reduce((value >> 64) as u64), value as u64)
    }

    #[inline]
    fn append_limb(&self, high: u64, low: u64) -> u64 {
        self.reduce_product(u128::from(high) << 64 | u128::from(low))
    }

    pub fn reduce_integer(&self, value: &Integer) -> u64 {
        let magnitude = value
            .limbs()
            .rev()
            .fold(0, |high, limb| self.append_limb(high, limb));
        if value.is_negative() {
            self.neg(magnitude)
        } else {
            magnitude
        }
    }

    /// `None` when the prime divides the denominator.
    pub fn reduce_rational(&self, value: &Rational) -> Option<u64> {
        self.divide(
            self.reduce_integer(value.numerator()),
            self.reduce_integer(value.denominator()),
        )
    }

    /// The representative in `(-p/2, p/2]`.
    pub fn symmetric(&self, a: u64) -> i64 {
        if a > self.prime / 2 {
            a as i64 - self.prime as i64
        } else {
            a as i64
        }
    }

    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        let sum = a.wrapping_add(b);
        sum.min(sum.wrapping_sub(self.prime))
    }

    #[inline]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.prime))
    }

    #[inline]
    pub fn neg(&self, a: u64) -> u64 {
        self.sub(0, a)
    }

    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.reduce_product(u128::from(a) * u128::from(b))
    }

    pub fn multiplier(&self, value: u64) -> Multiplier {
        Multiplier {
            value,
            quotient: ((u128::from(value) << 64) / u128::from(self.prime)) as u64,
        }
    }

    #[inline]
    pub fn mul_by(&self, a: u64, multiplier: Multiplier) -> u64 {
        let quotient = ((u128::from(a) * u128::from(multiplier.quotient)) >> 64) as u64;
        let remainder = a
            .wrapping_mul(multiplier.value)
            .wrapping_sub(quotient.wrapping_mul(self.prime));
        remainder.min(remainder.wrapping_sub(self.prime))
    }

    /// A sum of products, with one reduction.
    #[inline]
    pub fn dot(&self, pairs: impl Iterator<Item = (u64, u64)>) -> u64 {
        self.reduce_sum(pairs.fold(Accumulator::default(), |sum, (a, b)| sum.plus_product(a, b)))
    }

    #[inline]
    pub fn reduce_sum(&self, Accumulator { sum, carries }: Accumulator) -> u64 {
        let mut high = (sum >> 64) as u64;
        if carries != 0 || high >= self.prime {
            high = self.append_limb(
                if carries < self.prime {
                    carries
                } else {
                    self.reduce(carries)
                },
                high,
            );
        }
        self.append_limb(high, sum as u64)
    }

    pub fn pow(&self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            (base, exponent) = (self.mul(base, base), exponent >> 1);
        }
        power
    }

    pub fn inverse(&self, a: u64) -> Option<u64> {
        let (mut remainder, mut next_remainder) = (self.prime, a);
        let (mut cofactor, mut next_cofactor) = (0i64, 1i64);
        while let Some(quotient) = remainder.checked_div(next_remainder) {
            (remainder, next_remainder) = (next_remainder, remainder % next_remainder);
            (cofactor, next_cofactor) = (
                next_cofactor,
                cofactor.wrapping_sub((quotient as i64).wrapping_mul(next_cofactor)),
            );
        }
        (remainder == 1).then(|| cofactor.rem_euclid(self.prime as i64) as u64)
    }

    pub fn divide(&self, a: u64, b: u64) -> Option<u64> {
        Some(if b == 1 {
            a
        } else {
            self.mul(a, self.inverse(b)?)
        })
    }

    /// `None` if a value is zero.
    pub fn inverses(&self, values: &[u64]) -> Option<Vec<u64>> {
        self.inverse_all(values)
    }

    /// 0!, 1!, .., as many as `count`.
    pub fn factorials(&self, count: usize) -> Vec<u64> {
        let next = |product: &mut u64, factor| {
            Some(std::mem::replace(product, self.mul(*product, factor)))
        };
        (1..=count as u64).scan(1, next).collect()
    }

    pub fn random_nonzero(&self, random: &mut Random) -> u64 {
        1 + random.below(self.prime - 1)
    }
}

impl Ring for PrimeField {
    type Element = u64;

    const FAST_LENGTH: usize = 160;

    fn integer(&self, value: &Integer) -> u64 {
        self.reduce_integer(value)
    }
    fn characteristic(&self) -> Integer {
        self.prime.into()
    }
    #[inline]
    fn zero(&self) -> u64 {
        0
    }
    #[inline]
    fn one(&self) -> u64 {
        1
    }
    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }
    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        Self::add(self, *a, *b)
    }
    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        Self::sub(self, *a, *b)
    }
    #[inline]
    fn neg(&self, a: &u64) -> u64 {
        Self::neg(self, *a)
    }
    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        Self::mul(self, *a, *b)
    }
    fn divide(&self, a: &u64, b: &u64) -> Option<u64> {
        Self::divide(self, *a, *b)
    }
    #[inline]
    fn sum_of_products<'a>(&self, pairs: impl Iterator<Item = (&'a u64, &'a u64)>) -> u64 {
        self.dot(pairs.map(|(a, b)| (*a, *b)))
    }
    fn convolve(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let degrees = 0..a.len() + b.len() - 1;
        self.convolve_matrices(&MatrixProduct {
            left: &[a],
            right: &[b],
            inner: 1,
            degrees,
        })
        .swap_remove(0)
    }
    fn convolve_matrices(&self, product: &MatrixProduct<u64>) -> Vec<Vec<u64>> {
        words::multiply(*self, product)
    }
    fn machine_ring(&self) -> Option<MachineRing> {
        Some(MachineRing::Residues(*self))
    }
    fn pow(&self, base: &u64, exponent: u64) -> u64 {
        Self::pow(self, *base, exponent)
    }
}

impl Field for PrimeField {}

impl FiniteField for PrimeField {
    fn order(&self) -> Integer {
        self.prime.into()
    }

    fn random(&self, random: &mut Random) -> u64 {
        random.below(self.prime)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reductions_agree_with_division() {
        let mut random = Random::new(4);
        for prime in [2, 3, 65521, (1 << 31) - 1, (1 << 61) - 1, (1 << 63) - 25] {
            let (field, modulus) = (PrimeField::new(prime), u128::from(prime));
            let mut values: Vec<u64> = (0..40).map(|_| field.random_nonzero(&mut random)).collect();
            values.extend([1, prime - 1]);
            for (&a, inverse) in values.iter().zip(field.inverses(&values).unwrap()) {
                assert_eq!(field.mul(a, inverse), 1);
                for &b in &values {
                    let product = (u128::from(a) * u128::from(b) % modulus) as u64;
                    assert_eq!(
                        (field.mul(a, b), field.mul_by(a, field.multiplier(b))),
                        (product, product)
                    );
                    assert_eq!(field.add(field.sub(a, b), b), a);
                }
                let large = -Integer::random_bits(200, &mut random);
                assert_eq!(
                    Integer::from(field.reduce_integer(&large)),
                    large.modulo(&prime.into())
                );
            }
            let squares = values
                .iter()
                .fold(0, |sum, &a| field.add(sum, field.mul(a, a)));
            assert_eq!(field.dot(values.iter().map(|&a| (a, a))), squares);
            assert_eq!(field.inverse(0), None);
        }
    }
}

//! GF(p) for primes below 2^63, with elements in `0..p`.
//!
//! Remainders use a stored reciprocal: Moeller and Granlund, "Improved division by invariant integers".
//! The inherent methods take words by value; the `Ring` methods of the same names forward to them.

use super::{Field, FiniteField, Integer, Rational, Ring};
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
        let (mut sum, mut carries) = (0u128, 0u64);
        for (a, b) in pairs {
            let (next, carry) = sum.overflowing_add(u128::from(a) * u128::from(b));
            (sum, carries) = (next, carries.wrapping_add(carry.into()));
        }
        let high = self.append_limb(self.reduce(carries), (sum >> 64) as u64);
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

    /// All inverses for the price of one, by Montgomery's trick; `None` if a value is zero.
    pub fn inverses(&self, values: &[u64]) -> Option<Vec<u64>> {
        let mut product = 1;
        let mut prefixes: Vec<u64> = Vec::with_capacity(values.len());
        for &value in values {
            prefixes.push(product);
            product = self.mul(product, value);
        }
        let mut inverse = self.inverse(product)?;
        for (prefix, &value) in prefixes.iter_mut().zip(values).rev() {
            (*prefix, inverse) = (self.mul(*prefix, inverse), self.mul(inverse, value));
        }
        Some(prefixes)
    }

    pub fn random_nonzero(&self, random: &mut Random) -> u64 {
        1 + random.below(self.prime - 1)
    }
}

impl Ring for PrimeField {
    type Element = u64;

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

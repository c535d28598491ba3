//! Integers of any size; those that fit a machine word take no heap.

mod arithmetic;
mod conversion;
mod large;
mod number_theory;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::Sign;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Integer(Representation);

/// `Large` never holds a value that fits `Small`, so derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Representation {
    Small(i64),
    /// Boxed, so that the common small integer takes two words and not four.
    Large(Box<BigInt>),
}

use Representation::{Large, Small};

impl Integer {
    pub const ZERO: Self = Self(Small(0));
    pub const ONE: Self = Self(Small(1));

    pub fn big(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Small(value) => Cow::Owned(BigInt::from(*value)),
            Large(value) => Cow::Borrowed(value),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Small(1))
    }

    #[inline]
    pub fn sign(&self) -> Sign {
        match &self.0 {
            Small(value) => value.cmp(&0).into(),
            Large(value) if value.is_negative() => Sign::Negative,
            Large(_) => Sign::Positive,
        }
    }

    pub fn is_negative(&self) -> bool {
        self.sign() == Sign::Negative
    }

    pub fn is_positive(&self) -> bool {
        self.sign() == Sign::Positive
    }

    pub fn is_even(&self) -> bool {
        self.trailing_zeros() != Some(0)
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    /// The length of the absolute value in binary; 0 for zero.
    #[inline]
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Small(value) => u64::from(64 - value.unsigned_abs().leading_zeros()),
            Large(value) => value.bits(),
        }
    }

    /// A binary digit of the absolute value.
    pub fn bit(&self, position: u64) -> bool {
        match &self.0 {
            Small(value) => position < 64 && value.unsigned_abs() >> position & 1 == 1,
            Large(value) => value.magnitude().bit(position),
        }
    }

    /// The exponent of 2, unless this is zero.
    pub fn trailing_zeros(&self) -> Option<u64> {
        match &self.0 {
            Small(0) => None,
            Small(value) => Some(u64::from(value.trailing_zeros())),
            Large(value) => value.trailing_zeros(),
        }
    }
}

impl Default for Integer {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<BigInt> for Integer {
    #[inline]
    fn from(value: BigInt) -> Self {
        Self(value.to_i64().map_or_else(|| Large(value.into()), Small))
    }
}

impl Ord for Integer {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => a.cmp(b),
            (Large(a), Large(b)) => a.cmp(b),
            (Large(_), Small(_)) => self.sign().into(),
            (Small(_), Large(_)) => (-other.sign()).into(),
        }
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

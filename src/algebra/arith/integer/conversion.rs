//! Integers from and to machine numbers, limbs and text.

use std::fmt;
use std::str::FromStr;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::{Integer, Large, Small};
use crate::control::{Error, Random, checkpoint};

/// num-bigint reads decimals in quadratic time, so longer ones are split in half.
const DIRECT_PARSE_DIGITS: usize = 2000;

macro_rules! from_machine_integer {
    ($($type:ty),+) => {$(
        impl From<$type> for Integer {
            #[inline]
            fn from(value: $type) -> Self {
                Self(i64::try_from(value).map_or_else(|_| Large(Box::new(value.into())), Small))
            }
        }
    )+};
}

from_machine_integer!(i32, u32, i64, u64, usize, i128, u128);

impl Integer {
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Small(value) => Some(value),
            Large(_) => None,
        }
    }

    pub fn to_u64(&self) -> Option<u64> {
        match &self.0 {
            Small(value) => u64::try_from(*value).ok(),
            Large(value) => value.to_u64(),
        }
    }

    /// Infinite when out of range.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Small(value) => *value as f64,
            Large(value) => value.to_f64().unwrap_or(f64::NAN),
        }
    }

    /// The binary logarithm of the absolute value, at any size.
    pub fn log2(&self) -> f64 {
        let shift = self.bits().saturating_sub(62);
        (self >> shift).to_f64().abs().log2() + shift as f64
    }

    /// The 64-bit limbs of the absolute value, least significant first.
    pub fn limbs(&self) -> impl DoubleEndedIterator<Item = u64> {
        let (small, large) = match &self.0 {
            Small(0) => (None, None),
            Small(value) => (Some(value.unsigned_abs()), None),
            Large(value) => (None, Some(value.iter_u64_digits())),
        };
        small.into_iter().chain(large.into_iter().flatten())
    }

    /// The nonnegative integer with these limbs, least significant first.
    pub fn from_limbs(limbs: &[u64]) -> Self {
        match limbs[..limbs
            .iter()
            .rposition(|limb| *limb != 0)
            .map_or(0, |top| top + 1)]
        {
            [] => Self::ZERO,
            [low] => low.into(),
            [low, high] => (u128::from(high) << 64 | u128::from(low)).into(),
            ref limbs => {
                let mut halves = Vec::with_capacity(2 * limbs.len());
                limbs
                    .iter()
                    .for_each(|limb| halves.extend([*limb as u32, (limb >> 32) as u32]));
                BigInt::from(BigUint::new(halves)).into()
            }
        }
    }

    /// Uniform in `0..2^bits`.
    pub fn random_bits(bits: u64, random: &mut Random) -> Self {
        let limbs: Vec<u64> = (0..bits.div_ceil(64)).map(|_| random.word()).collect();
        Self::from_limbs(&limbs) >> (64 * limbs.len() as u64 - bits)
    }

    fn from_digits(digits: &str) -> Self {
        if let Ok(value) = digits.parse::<i64>() {
            return value.into();
        }
        if digits.len() <= DIRECT_PARSE_DIGITS {
            return digits.parse::<BigInt>().unwrap_or_default().into();
        }
        checkpoint();
        let (high, low) = digits.split_at(digits.len() / 2);
        Self::from_digits(high) * Self::from(10).pow(low.len() as u64) + Self::from_digits(low)
    }
}

impl FromStr for Integer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(Error::invalid(format!("`{text}` is not an integer")));
        }
        let magnitude = Self::from_digits(digits);
        Ok(if text.starts_with('-') {
            -magnitude
        } else {
            magnitude
        })
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(value) => value.fmt(f),
            Large(_) => f.pad_integral(!self.is_negative(), "", &self.abs().decimal_digits()),
        }
    }
}

impl Integer {
    /// Of a nonnegative number. A long one is halved by our own division, which can be interrupted.
    fn decimal_digits(&self) -> String {
        const LIBRARY_BITS: u64 = 1 << 17;
        if self.bits() <= LIBRARY_BITS {
            return self.big().to_string();
        }
        let places = (self.bits() as f64 * std::f64::consts::LOG10_2 / 2.0) as usize;
        let (high, low) = self.div_rem(&Self::from(10).pow(places as u64));
        let low = low.decimal_digits();
        high.decimal_digits() + &"0".repeat(places - low.len()) + &low
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

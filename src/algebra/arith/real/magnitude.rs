//! Upper bounds on absolute values: a machine float with an exponent that does not overflow.

use std::cmp::Ordering;
use std::ops::{Add, Mul};

/// Covers the rounding of one machine operation, and an addend too small to align.
const ROUND_UP: f64 = 1.0 + 4.0 * f64::EPSILON;

/// Beyond this distance in exponent the smaller addend is below one rounding error.
const ALIGNED_BITS: i64 = 60;

/// `value * 2^exponent`, saturating at zero and infinity.
#[inline]
pub fn scale_float(value: f64, exponent: i64) -> f64 {
    let power = |exponent: i64| f64::from_bits(((exponent + 1023) as u64) << 52);
    if exponent.abs() <= 1022 {
        return value * power(exponent);
    }
    let exponent = exponent.clamp(-3000, 3000);
    let third = exponent / 3;
    value * power(third) * power(third) * power(exponent - 2 * third)
}

/// A finite nonzero float as a fraction of size in `[1/2, 1)` and a power of two.
#[inline]
pub fn split_float(value: f64) -> (f64, i64) {
    let (value, shift) = if value.is_normal() {
        (value, 0)
    } else {
        (scale_float(value, 64), 64)
    };
    let bits = value.to_bits();
    let fraction = f64::from_bits(bits & !(0x7ff << 52) | 1022 << 52);
    (fraction, (bits >> 52 & 0x7ff) as i64 - 1022 - shift)
}

/// `fraction * 2^exponent`. Every operation rounds up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Magnitude {
    fraction: f64,
    exponent: i64,
}

impl Magnitude {
    pub const ZERO: Self = Self {
        fraction: 0.0,
        exponent: i64::MIN,
    };
    pub const ONE: Self = Self::power_of_two(0);
    pub const INFINITE: Self = Self {
        fraction: f64::INFINITY,
        exponent: i64::MAX,
    };

    /// Exactly `|value| * 2^exponent`.
    #[inline]
    pub fn new(value: f64, exponent: i64) -> Self {
        if value == 0.0 {
            return Self::ZERO;
        }
        if !value.is_finite() || exponent > i64::MAX / 2 {
            return Self::INFINITE;
        }
        let (fraction, shift) = split_float(value.abs());
        Self {
            fraction,
            exponent: exponent.max(i64::MIN / 2) + shift,
        }
    }

    pub const fn power_of_two(exponent: i64) -> Self {
        Self {
            fraction: 0.5,
            exponent: exponent + 1,
        }
    }

    pub fn is_zero(self) -> bool {
        self.fraction == 0.0
    }

    pub fn is_finite(self) -> bool {
        self.fraction.is_finite()
    }

    pub fn fraction(self) -> f64 {
        self.fraction
    }

    /// The least `e` with `self < 2^e`.
    pub fn top(self) -> i64 {
        self.exponent
    }

    pub fn log2(self) -> f64 {
        self.fraction.log2() + self.exponent as f64
    }

    pub fn scaled(self, exponent: i64) -> Self {
        Self::new(self.fraction, self.exponent.saturating_add(exponent))
    }

    pub fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    /// The quotient by a number that is at least `divisor`.
    pub fn over(self, divisor: Self) -> Self {
        if divisor.is_zero() {
            return Self::INFINITE;
        }
        Self::new(
            self.fraction / divisor.fraction * ROUND_UP,
            self.exponent.saturating_sub(divisor.exponent),
        )
    }

    /// A lower bound on `max(self - other, 0)`.
    pub fn less(self, other: Self) -> Self {
        if self <= other {
            return Self::ZERO;
        }
        let aligned = scale_float(
            other.fraction,
            other
                .exponent
                .saturating_sub(self.exponent)
                .max(-ALIGNED_BITS),
        );
        Self::new((self.fraction - aligned) / ROUND_UP, self.exponent)
    }
}

impl PartialOrd for Magnitude {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.exponent, self.fraction).partial_cmp(&(other.exponent, other.fraction))
    }
}

impl Add for Magnitude {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) = if self < other {
            (other, self)
        } else {
            (self, other)
        };
        if small.is_zero() || !large.is_finite() {
            return large;
        }
        let shift = small
            .exponent
            .saturating_sub(large.exponent)
            .max(-ALIGNED_BITS);
        Self::new(
            (large.fraction + scale_float(small.fraction, shift)) * ROUND_UP,
            large.exponent,
        )
    }
}

/// Zero times infinity is infinite: an undefined value stays undefined.
impl Mul for Magnitude {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(
            self.fraction * other.fraction * ROUND_UP,
            self.exponent.saturating_add(other.exponent),
        )
    }
}

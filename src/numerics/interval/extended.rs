//! Doubles with a wider exponent, so that no product of rates overflows or underflows.
//!
//! The exponent counts blocks of 512 bits. Nearly every number lies in block 0, where an operation is
//! that of doubles and one test.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::algebra::arith::real::{Dyadic, scale_float, split_float};

const BLOCK_BITS: i64 = 512;
const HIGH: f64 = f64::from_bits((1023 + 256) << 52);
const LOW: f64 = f64::from_bits((1023 - 256) << 52);
const BLOCK: f64 = HIGH * HIGH;

/// About 10^(10^8). Beyond it a bound saturates.
const MAX_BLOCK: i32 = 1 << 19;

/// The direction in which a result is rounded.
pub type Rounding = i8;
pub const DOWN: Rounding = -1;
pub const NEAREST: Rounding = 0;
pub const UP: Rounding = 1;

/// `mantissa * 2^(512 block)`. The mantissa is of a size in `[LOW, HIGH)`; else the block is 0, and
/// it is zero, infinite or undefined.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Extended {
    mantissa: f64,
    block: i32,
}

impl Extended {
    pub const ZERO: Self = Self::small(0.0);
    pub const ONE: Self = Self::small(1.0);
    pub const INFINITY: Self = Self::small(f64::INFINITY);
    pub const UNDEFINED: Self = Self::small(f64::NAN);

    /// For a value within block 0.
    #[inline(always)]
    pub const fn small(mantissa: f64) -> Self {
        Self { mantissa, block: 0 }
    }

    /// `mantissa * 2^exponent`, which is exact unless it saturates.
    pub fn scaled<const R: Rounding>(mantissa: f64, exponent: i64) -> Self {
        if mantissa == 0.0 || !mantissa.is_finite() {
            return Self::small(mantissa);
        }
        let (fraction, shift) = split_float(mantissa);
        let exponent = exponent.saturating_add(shift);
        let block = exponent
            .saturating_add(BLOCK_BITS / 2 - 1)
            .div_euclid(BLOCK_BITS);
        if block.abs() <= MAX_BLOCK.into() {
            return Self {
                mantissa: scale_float(fraction, exponent - block * BLOCK_BITS),
                block: block as i32,
            };
        }
        let (sign, outwards) = (mantissa.signum(), f64::from(R) * mantissa.signum());
        match block > 0 {
            true if outwards >= 0.0 => Self::small(sign * f64::INFINITY),
            true => Self {
                mantissa: sign,
                block: MAX_BLOCK,
            },
            false if outwards <= 0.0 => Self::ZERO,
            false => Self {
                mantissa: sign,
                block: -MAX_BLOCK,
            },
        }
    }

    /// Moves a result that was rounded to nearest past the true one.
    #[inline(always)]
    fn rounded<const R: Rounding>(mantissa: f64, block: i32) -> Self {
        let moved = match R {
            NEAREST => mantissa,
            _ => mantissa + f64::from(R) * f64::EPSILON * mantissa.abs(),
        };
        if block == 0 && (LOW..HIGH).contains(&moved.abs()) {
            Self::small(moved)
        } else if mantissa == 0.0 || !mantissa.is_finite() {
            Self::small(mantissa)
        } else {
            Self::scaled::<R>(moved, i64::from(block) * BLOCK_BITS)
        }
    }

    /// Zero times infinity is zero, as it is for the ends of intervals.
    #[inline(always)]
    pub fn times<const R: Rounding>(self, other: Self) -> Self {
        let product = self.mantissa * other.mantissa;
        if product.is_nan() && !self.is_undefined() && !other.is_undefined() {
            return Self::ZERO;
        }
        Self::rounded::<R>(product, self.block + other.block)
    }

    #[inline(always)]
    pub fn over<const R: Rounding>(self, other: Self) -> Self {
        Self::rounded::<R>(self.mantissa / other.mantissa, self.block - other.block)
    }

    #[inline(always)]
    pub fn plus<const R: Rounding>(self, other: Self) -> Self {
        if self.block == other.block {
            Self::rounded::<R>(self.mantissa + other.mantissa, self.block)
        } else {
            self.plus_apart::<R>(other)
        }
    }

    fn plus_apart<const R: Rounding>(self, other: Self) -> Self {
        let (large, small) = if self.abs() > other.abs() || self.is_undefined() {
            (self, other)
        } else {
            (other, self)
        };
        match large.block - small.block {
            _ if small.is_zero() || !large.is_finite() => large,
            1 => Self::rounded::<R>(large.mantissa + small.mantissa / BLOCK, large.block),
            _ => Self::rounded::<R>(large.mantissa, large.block),
        }
    }

    /// Like `plus`, but a sum that doubles hold is left exact.
    #[inline]
    pub fn plus_exactly<const R: Rounding>(self, other: Self) -> Self {
        let (a, b) = (self.mantissa, other.mantissa);
        if self.block == other.block && (a + b) - a == b && (a + b) - b == a {
            Self::rounded::<NEAREST>(a + b, self.block)
        } else {
            self.plus::<R>(other)
        }
    }

    /// Of a nonnegative number.
    pub fn sqrt<const R: Rounding>(self) -> Self {
        let root = Self::rounded::<R>(self.mantissa.sqrt(), 0);
        Self::scaled::<R>(root.mantissa, i64::from(self.block) * BLOCK_BITS / 2)
    }

    /// Of a nonnegative number.
    #[inline]
    pub fn pow<const R: Rounding>(self, exponent: u32) -> Self {
        match exponent {
            0 => Self::ONE,
            1 => self,
            2 => self.times::<R>(self),
            _ => {
                let square = self.pow::<R>(exponent / 2).pow::<R>(2);
                if exponent % 2 == 1 {
                    square.times::<R>(self)
                } else {
                    square
                }
            }
        }
    }

    #[inline]
    pub fn abs(self) -> Self {
        Self {
            mantissa: self.mantissa.abs(),
            ..self
        }
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.mantissa > 0.0
    }

    #[inline]
    pub fn is_negative(self) -> bool {
        self.mantissa < 0.0
    }

    #[inline]
    pub fn is_nonnegative(self) -> bool {
        self.mantissa >= 0.0
    }

    #[inline]
    pub fn is_finite(self) -> bool {
        self.mantissa.is_finite()
    }

    #[inline]
    pub fn is_undefined(self) -> bool {
        self.mantissa.is_nan()
    }

    #[inline]
    pub fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    /// A finite nonzero number as a fraction of size in `[1/2, 1)` and a power of two.
    #[inline]
    pub fn split(self) -> (f64, i64) {
        let (fraction, exponent) = split_float(self.mantissa);
        (fraction, exponent + i64::from(self.block) * BLOCK_BITS)
    }

    /// The binary logarithm of the size, within 0.09, for heuristics. It rises with the size.
    #[inline]
    pub fn rough_log2(self) -> f64 {
        match self.mantissa.abs() {
            0.0 => f64::NEG_INFINITY,
            f64::INFINITY => f64::INFINITY,
            size => {
                size.to_bits() as i64 as f64 / (1u64 << 52) as f64 - 1023.0
                    + f64::from(self.block) * BLOCK_BITS as f64
            }
        }
    }

    /// The natural logarithm of the size, with no bound on its error.
    pub fn ln(self) -> f64 {
        self.mantissa.abs().ln()
            + f64::from(self.block) * BLOCK_BITS as f64 * std::f64::consts::LN_2
    }

    /// With no bound on its error.
    pub fn exp(exponent: f64) -> Self {
        if exponent.abs() < 170.0 || !exponent.is_finite() {
            return Self::small(exponent.exp());
        }
        let twos = (exponent / std::f64::consts::LN_2)
            .round()
            .clamp(-1e15, 1e15);
        Self::scaled::<NEAREST>(
            (exponent - twos * std::f64::consts::LN_2)
                .clamp(-1.0, 1.0)
                .exp(),
            twos as i64,
        )
    }

    /// Exact within the normal range of doubles.
    #[inline]
    pub fn to_f64(self) -> f64 {
        match self.block {
            0 => self.mantissa,
            block => scale_float(self.mantissa, i64::from(block) * BLOCK_BITS),
        }
    }

    /// A double on that side of it.
    #[inline]
    pub fn bound<const R: Rounding>(self) -> f64 {
        match self.to_f64() {
            value if self.block == 0 || value.is_normal() => value,
            value if R == UP => value.next_up(),
            value => value.next_down(),
        }
    }

    /// For a finite number.
    pub fn to_dyadic(self) -> Dyadic {
        Dyadic::from_f64(self.mantissa).scaled(i64::from(self.block) * BLOCK_BITS)
    }

    pub fn from_dyadic<const R: Rounding>(value: &Dyadic) -> Self {
        if value.is_zero() {
            return Self::ZERO;
        }
        let unit = value.top() - i64::from(f64::MANTISSA_DIGITS);
        let floor = value.in_units(unit).to_f64();
        Self::scaled::<R>(floor + f64::from(R == UP && value.exponent() < unit), unit)
    }
}

impl From<f64> for Extended {
    #[inline]
    fn from(value: f64) -> Self {
        Self::rounded::<NEAREST>(value, 0)
    }
}

impl PartialOrd for Extended {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let (a, b) = (self.mantissa, other.mantissa);
        if self.block == other.block || !(a * b > 0.0 && (a * b).is_finite()) {
            a.partial_cmp(&b)
        } else if a > 0.0 {
            Some(self.block.cmp(&other.block))
        } else {
            Some(other.block.cmp(&self.block))
        }
    }
}

impl Neg for Extended {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self {
            mantissa: -self.mantissa,
            ..self
        }
    }
}

macro_rules! nearest_operators {
    ($($operator:ident $method:ident |$a:ident, $b:ident| $value:expr),+) => {$(
        impl $operator for Extended {
            type Output = Self;

            #[inline]
            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $value
            }
        }
    )+};
}

nearest_operators!(
    Add add |a, b| a.plus::<NEAREST>(b),
    Sub sub |a, b| a.plus::<NEAREST>(b.neg()),
    Mul mul |a, b| a.times::<NEAREST>(b),
    Div div |a, b| a.over::<NEAREST>(b)
);

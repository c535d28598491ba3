//! Binary fractions, with exact ring operations.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use super::{Magnitude, scale_float, split_float};
use crate::algebra::arith::operators::forward_operators;
use crate::algebra::arith::{Integer, Rational, Sign};
use crate::control::{Error, abort};

/// Sums of a few exponents must not overflow a machine word.
pub(super) const MAX_EXPONENT_BITS: i64 = 59;

/// `mantissa * 2^exponent`; the mantissa is odd, or both are zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dyadic {
    mantissa: Integer,
    exponent: i64,
}

pub(super) fn out_of_range() -> ! {
    abort(Error::too_large(
        "a number is too large or too small for a float: its exponent passes 10^17",
    ))
}

impl Dyadic {
    pub const ZERO: Self = Self {
        mantissa: Integer::ZERO,
        exponent: 0,
    };
    pub const ONE: Self = Self {
        mantissa: Integer::ONE,
        exponent: 0,
    };

    pub fn new(mantissa: impl Into<Integer>, exponent: i64) -> Self {
        let mantissa = mantissa.into();
        match mantissa.trailing_zeros() {
            None => Self::ZERO,
            _ if exponent.unsigned_abs() >> MAX_EXPONENT_BITS != 0 => out_of_range(),
            Some(0) => Self { mantissa, exponent },
            Some(zeros) => Self {
                mantissa: mantissa >> zeros,
                exponent: exponent + zeros as i64,
            },
        }
    }

    pub fn power_of_two(exponent: i64) -> Self {
        Self::new(1, exponent)
    }

    /// The exact value of a finite float; zero for any other.
    pub fn from_f64(value: f64) -> Self {
        if value == 0.0 || !value.is_finite() {
            return Self::ZERO;
        }
        let (fraction, exponent) = split_float(value);
        Self::new(scale_float(fraction, 53) as i64, exponent - 53)
    }

    /// The exact value of a finite bound.
    pub fn from_magnitude(bound: Magnitude) -> Self {
        Self::from_f64(bound.fraction()).scaled(bound.top())
    }

    /// The value of a rational whose denominator is a power of two.
    pub fn from_rational(value: &Rational) -> Option<Self> {
        let shift = value.denominator().trailing_zeros()?;
        (value.denominator().bits() == shift + 1)
            .then(|| Self::new(value.numerator().clone(), -(shift as i64)))
    }

    pub fn mantissa(&self) -> &Integer {
        &self.mantissa
    }

    pub fn exponent(&self) -> i64 {
        self.exponent
    }

    /// The least `e` with `|self| < 2^e`; 0 for zero.
    pub fn top(&self) -> i64 {
        self.exponent + self.mantissa.bits() as i64
    }

    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    pub fn sign(&self) -> Sign {
        self.mantissa.sign()
    }

    pub fn abs(&self) -> Self {
        Self {
            mantissa: self.mantissa.abs(),
            exponent: self.exponent,
        }
    }

    /// `self * 2^shift`.
    pub fn scaled(&self, shift: i64) -> Self {
        Self::new(self.mantissa.clone(), self.exponent.saturating_add(shift))
    }

    pub fn mean(&self, other: &Self) -> Self {
        (self + other).scaled(-1)
    }

    /// `self / 2^exponent`, rounded down.
    pub fn in_units(&self, exponent: i64) -> Integer {
        let shift = self.exponent - exponent;
        if shift >= 0 {
            &self.mantissa << shift as u64
        } else {
            &self.mantissa >> shift.unsigned_abs()
        }
    }

    /// The greatest multiple of `2^exponent` that is not above this number.
    pub fn floor_at(&self, exponent: i64) -> Self {
        if exponent <= self.exponent {
            self.clone()
        } else {
            Self::new(self.in_units(exponent), exponent)
        }
    }

    pub fn to_rational(&self) -> Rational {
        if self.exponent >= 0 {
            self.in_units(0).into()
        } else {
            Rational::coprime(
                self.mantissa.clone(),
                Integer::ONE << self.exponent.unsigned_abs(),
            )
        }
    }

    /// `self / 2^exponent` as a machine float.
    pub fn to_f64_in_units(&self, exponent: i64) -> f64 {
        let (head, shift) = self.head();
        scale_float(
            head as f64 * f64::from(self.sign() as i8),
            shift.saturating_sub(exponent),
        )
    }

    pub fn to_f64(&self) -> f64 {
        self.to_f64_in_units(0)
    }

    /// The leading 53 bits of the absolute value, and the exponent of their unit.
    fn head(&self) -> (u64, i64) {
        let mut limbs = self.mantissa.limbs().rev();
        let Some(high) = limbs.next() else {
            return (0, 0);
        };
        let pair = u128::from(high) << 64 | u128::from(limbs.next().unwrap_or(0));
        ((pair << high.leading_zeros() >> 75) as u64, self.top() - 53)
    }

    /// An upper bound on the absolute value.
    pub fn magnitude(&self) -> Magnitude {
        let (head, exponent) = self.head();
        Magnitude::new(
            (head + u64::from(self.mantissa.bits() > 53)) as f64,
            exponent,
        )
    }

    /// A lower bound on the absolute value.
    pub fn least_magnitude(&self) -> Magnitude {
        let (head, exponent) = self.head();
        Magnitude::new(head as f64, exponent)
    }
}

impl<T: Into<Integer>> From<T> for Dyadic {
    fn from(value: T) -> Self {
        Self::new(value, 0)
    }
}

impl Add for &Dyadic {
    type Output = Dyadic;
    fn add(self, other: Self) -> Dyadic {
        let (fine, coarse) = if self.exponent <= other.exponent {
            (self, other)
        } else {
            (other, self)
        };
        if fine.is_zero() {
            return coarse.clone();
        }
        let mut sum = coarse.in_units(fine.exponent);
        sum += &fine.mantissa;
        Dyadic::new(sum, fine.exponent)
    }
}

impl Sub for &Dyadic {
    type Output = Dyadic;
    fn sub(self, other: Self) -> Dyadic {
        self + &-other
    }
}

impl Mul for &Dyadic {
    type Output = Dyadic;
    fn mul(self, other: Self) -> Dyadic {
        Dyadic::new(
            &self.mantissa * &other.mantissa,
            self.exponent + other.exponent,
        )
    }
}

forward_operators!(Dyadic: Add add, Sub sub, Mul mul);

impl Neg for &Dyadic {
    type Output = Dyadic;
    fn neg(self) -> Dyadic {
        -self.clone()
    }
}

impl Neg for Dyadic {
    type Output = Dyadic;
    fn neg(self) -> Dyadic {
        Dyadic {
            mantissa: -self.mantissa,
            exponent: self.exponent,
        }
    }
}

impl Ord for Dyadic {
    fn cmp(&self, other: &Self) -> Ordering {
        let sign = self.sign();
        sign.cmp(&other.sign())
            .then_with(|| (sign * self.top().cmp(&other.top()).into()).into())
            .then_with(|| (self - other).sign().into())
    }
}

impl PartialOrd for Dyadic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

//! Intervals of extended doubles, rounded outwards: Moore, Kearfott and Cloud, "Introduction to
//! interval analysis".
//!
//! An end may be infinite. An operation that is undefined anywhere on its arguments gives the undefined
//! interval, which every later operation keeps, so that a defined result proves the formula defined.

mod elementary;
mod extended;
#[cfg(test)]
mod tests;

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::algebra::arith::real::{Ball, Dyadic, Magnitude};
use crate::algebra::arith::{Integer, Rational, Sign};
pub use elementary::{exp, ln};
pub use extended::{DOWN, Extended, NEAREST, Rounding, UP};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Interval {
    pub low: Extended,
    pub high: Extended,
}

impl Interval {
    pub const ZERO: Self = Self::point(Extended::ZERO);
    pub const ONE: Self = Self::point(Extended::ONE);
    pub const UNDEFINED: Self = Self::point(Extended::UNDEFINED);
    pub const NONNEGATIVE: Self = Self::new(Extended::ZERO, Extended::INFINITY);
    pub const ENTIRE: Self = Self::new(Extended::small(f64::NEG_INFINITY), Extended::INFINITY);

    pub const fn new(low: Extended, high: Extended) -> Self {
        Self { low, high }
    }

    pub const fn point(value: Extended) -> Self {
        Self::new(value, value)
    }

    pub fn between(low: f64, high: f64) -> Self {
        Self::new(low.into(), high.into())
    }

    pub fn symmetric(radius: Extended) -> Self {
        Self::new(-radius, radius)
    }

    #[inline]
    pub fn is_undefined(self) -> bool {
        self.low.is_undefined() || self.high.is_undefined()
    }

    #[inline]
    pub fn is_bounded(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.low.is_zero() && self.high.is_zero()
    }

    /// The sign that all its points share.
    #[inline]
    pub fn sign(self) -> Option<Sign> {
        if self.low.is_positive() {
            Some(Sign::Positive)
        } else if self.high.is_negative() {
            Some(Sign::Negative)
        } else {
            self.is_zero().then_some(Sign::Zero)
        }
    }

    /// False only if zero is certainly outside.
    #[inline]
    pub fn contains_zero(self) -> bool {
        !self.low.is_positive() && !self.high.is_negative()
    }

    /// Whether it has points of both signs.
    #[inline]
    pub fn straddles_zero(self) -> bool {
        self.low.is_negative() && self.high.is_positive()
    }

    pub fn contains(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    /// `None` if they are disjoint. An undefined `other` says nothing.
    #[inline]
    pub fn meet(self, other: Self) -> Option<Self> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        (low <= high).then_some(Self { low, high })
    }

    #[inline]
    pub fn hull(self, other: Self) -> Self {
        if other.is_undefined() {
            return other;
        }
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    #[inline]
    pub fn width(self) -> Extended {
        self.high.plus::<UP>(-self.low)
    }

    /// For a bounded interval.
    #[inline]
    pub fn middle(self) -> Extended {
        (self.low + self.high) * Extended::small(0.5)
    }

    /// The greatest absolute value.
    #[inline]
    pub fn magnitude(self) -> Extended {
        self.low.abs().max(self.high.abs())
    }

    pub fn abs(self) -> Self {
        if self.straddles_zero() {
            Self::new(Extended::ZERO, self.magnitude())
        } else if self.low.is_negative() {
            -self
        } else {
            self
        }
    }

    /// The doubles that hold it.
    #[inline]
    pub fn bounds(self) -> [f64; 2] {
        [self.low.bound::<DOWN>(), self.high.bound::<UP>()]
    }

    /// The inverses of its nonzero points.
    #[inline]
    pub fn reciprocal(self) -> Self {
        if self.low.is_nonnegative() && self.high.is_positive() {
            Self::new(
                Extended::ONE.over::<DOWN>(self.high),
                Extended::ONE.over::<UP>(self.low.abs()),
            )
        } else if self.low.is_negative() && !self.high.is_positive() {
            -(-self).reciprocal()
        } else if self.is_undefined() {
            self
        } else {
            Self::ENTIRE
        }
    }

    /// The powers of the points at which they are defined.
    #[inline]
    pub fn pow(self, exponent: i32) -> Self {
        match exponent {
            1 => self,
            ..=-1 => self.pow(-exponent).reciprocal(),
            _ if self.low.is_nonnegative() => Self::new(
                self.low.pow::<DOWN>(exponent as u32),
                self.high.pow::<UP>(exponent as u32),
            ),
            _ if self.is_undefined() => self,
            _ if exponent % 2 == 0 => self.abs().pow(exponent),
            _ if self.straddles_zero() => Self::new(
                -self.low.abs().pow::<UP>(exponent as u32),
                self.high.pow::<UP>(exponent as u32),
            ),
            _ => -(-self).pow(exponent),
        }
    }

    fn signed_product(self, other: Self) -> Self {
        if self.is_undefined() || other.is_undefined() {
            return Self::UNDEFINED;
        }
        let (a, b) = if other.low.is_nonnegative() {
            (other, self)
        } else {
            (self, other)
        };
        if a.low.is_nonnegative() {
            let high = if b.high.is_negative() { a.low } else { a.high };
            return Self::new(a.high.times::<DOWN>(b.low), high.times::<UP>(b.high));
        }
        Self::new(
            a.low
                .times::<DOWN>(b.high)
                .min(a.high.times::<DOWN>(b.low))
                .min(a.high.times::<DOWN>(b.high)),
            a.low.times::<UP>(b.low).max(a.high.times::<UP>(b.high)),
        )
    }

    /// For a bounded interval; else the ball is unbounded.
    pub fn to_ball(self, precision: u64) -> Ball {
        if !self.is_bounded() {
            return Ball::unbounded(precision);
        }
        Ball::between(&self.low.to_dyadic(), &self.high.to_dyadic(), precision)
    }
}

impl From<f64> for Interval {
    #[inline]
    fn from(value: f64) -> Self {
        Self::point(value.into())
    }
}

impl From<&Dyadic> for Interval {
    fn from(value: &Dyadic) -> Self {
        Self::new(
            Extended::from_dyadic::<DOWN>(value),
            Extended::from_dyadic::<UP>(value),
        )
    }
}

impl From<&Integer> for Interval {
    fn from(value: &Integer) -> Self {
        match value
            .to_i64()
            .filter(|small| small.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS)
        {
            Some(small) => (small as f64).into(),
            None => (&Dyadic::from(value.clone())).into(),
        }
    }
}

impl From<&Rational> for Interval {
    fn from(value: &Rational) -> Self {
        let [top, bottom] = [value.numerator(), value.denominator()].map(Self::from);
        if bottom.low == bottom.high && bottom.low.split().0 == 0.5 {
            return Self::new(top.low / bottom.low, top.high / bottom.low);
        }
        let top_size = top.abs();
        let size = Self::new(
            top_size.low.over::<DOWN>(bottom.high),
            top_size.high.over::<UP>(bottom.low),
        );
        if value.is_negative() { -size } else { size }
    }
}

impl From<Magnitude> for Extended {
    fn from(bound: Magnitude) -> Self {
        if bound.is_zero() {
            Self::ZERO
        } else {
            Self::scaled::<UP>(bound.fraction(), bound.top())
        }
    }
}

/// An unbounded ball may stand for an undefined value.
impl From<&Ball> for Interval {
    fn from(ball: &Ball) -> Self {
        if !ball.is_bounded() {
            return Self::UNDEFINED;
        }
        Self::from(ball.midpoint()) + Self::symmetric(ball.radius().into())
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::new(-self.high, -self.low)
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(
            self.low.plus_exactly::<DOWN>(other.low),
            self.high.plus_exactly::<UP>(other.high),
        )
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        if self.low.is_nonnegative() && other.low.is_nonnegative() {
            Self::new(
                self.low.times::<DOWN>(other.low),
                self.high.times::<UP>(other.high),
            )
        } else {
            self.signed_product(other)
        }
    }
}

impl Div for Interval {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        if other.contains_zero() {
            Self::UNDEFINED
        } else {
            self.mul(other.reciprocal())
        }
    }
}

impl std::iter::Sum for Interval {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

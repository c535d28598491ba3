//! Real balls and their field operations.
//!
//! The midpoint is rounded to the working precision and every error goes into the radius, as in
//! Johansson, "Arb: efficient arbitrary-precision midpoint-radius interval arithmetic". An
//! operation that may be undefined on its ball gives an unbounded one, which decides nothing.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Dyadic, Magnitude};
use crate::algebra::arith::operators::forward_operators;
use crate::algebra::arith::{Integer, Rational, Sign};
use crate::control::checkpoint;

/// A radius this many bits above the midpoint's last place makes the lower places worthless.
const KEPT_NOISE_BITS: i64 = 40;

/// Working precisions that double without end.
pub fn precisions(start: u64) -> impl Iterator<Item = u64> {
    std::iter::successors(Some(start.max(2)), |precision| Some(2 * precision))
        .inspect(|_| checkpoint())
}

/// An operation works at the higher precision of its operands.
#[derive(Clone, Debug, PartialEq)]
pub struct Ball {
    midpoint: Dyadic,
    radius: Magnitude,
    precision: u64,
}

impl Ball {
    pub const ZERO: Self = Self {
        midpoint: Dyadic::ZERO,
        radius: Magnitude::ZERO,
        precision: 2,
    };
    pub const ONE: Self = Self {
        midpoint: Dyadic::ONE,
        radius: Magnitude::ZERO,
        precision: 2,
    };

    /// Rounds the midpoint to `precision` bits.
    pub fn new(midpoint: Dyadic, radius: Magnitude, precision: u64) -> Self {
        if !radius.is_finite() {
            return Self::unbounded(precision);
        }
        let unit =
            (midpoint.top() - precision as i64).max(radius.top().saturating_sub(KEPT_NOISE_BITS));
        if midpoint.is_zero() || unit <= midpoint.exponent() {
            return Self {
                midpoint,
                radius,
                precision,
            };
        }
        Self {
            midpoint: midpoint.floor_at(unit),
            radius: radius + Magnitude::power_of_two(unit),
            precision,
        }
    }

    /// Keeps every bit of the value; results are rounded to `precision`.
    pub fn exact(midpoint: Dyadic, precision: u64) -> Self {
        Self {
            midpoint,
            radius: Magnitude::ZERO,
            precision,
        }
    }

    pub fn unbounded(precision: u64) -> Self {
        Self {
            midpoint: Dyadic::ZERO,
            radius: Magnitude::INFINITE,
            precision,
        }
    }

    pub fn from_integer(value: &Integer, precision: u64) -> Self {
        let excess = value.bits().saturating_sub(precision);
        let is_exact = value.trailing_zeros().is_none_or(|zeros| zeros >= excess);
        let radius = if is_exact {
            Magnitude::ZERO
        } else {
            Magnitude::power_of_two(excess as i64)
        };
        Self {
            midpoint: Dyadic::new(value >> excess, excess as i64),
            radius,
            precision,
        }
    }

    pub fn from_rational(value: &Rational, precision: u64) -> Self {
        let numerator = Self::from_integer(value.numerator(), precision);
        if value.denominator().is_one() {
            numerator
        } else {
            numerator / Self::from_integer(value.denominator(), precision)
        }
    }

    /// A ball that holds the interval.
    pub fn between(low: &Dyadic, high: &Dyadic, precision: u64) -> Self {
        Self::new(
            low.mean(high),
            (high - low).magnitude().scaled(-1),
            precision,
        )
    }

    /// A small integer, exactly, at this ball's precision.
    pub fn constant(&self, value: i64) -> Self {
        Self::exact(value.into(), self.precision)
    }

    pub fn midpoint(&self) -> &Dyadic {
        &self.midpoint
    }

    pub fn radius(&self) -> Magnitude {
        self.radius
    }

    pub fn precision(&self) -> u64 {
        self.precision
    }

    pub fn with_precision(&self, precision: u64) -> Self {
        Self::new(self.midpoint.clone(), self.radius, precision)
    }

    pub fn widened(self, error: Magnitude) -> Self {
        Self::new(self.midpoint, self.radius + error, self.precision)
    }

    pub fn is_bounded(&self) -> bool {
        self.radius.is_finite()
    }

    pub fn is_exact(&self) -> bool {
        self.radius.is_zero()
    }

    /// Whether the ball is the single point zero.
    pub fn is_zero(&self) -> bool {
        self.is_exact() && self.midpoint.is_zero()
    }

    /// The sign that all its points share.
    pub fn sign(&self) -> Option<Sign> {
        (self.is_exact() || self.midpoint.least_magnitude() > self.radius)
            .then(|| self.midpoint.sign())
    }

    /// False only if zero is certainly outside.
    pub fn contains_zero(&self) -> bool {
        self.sign().is_none_or(|sign| sign == Sign::Zero)
    }

    /// False only if the two are certainly disjoint.
    pub fn overlaps(&self, other: &Self) -> bool {
        (self - other).contains_zero()
    }

    /// An upper bound on the absolute value.
    pub fn magnitude(&self) -> Magnitude {
        self.midpoint.magnitude() + self.radius
    }

    /// A lower bound on the absolute value.
    pub fn least_magnitude(&self) -> Magnitude {
        self.midpoint.least_magnitude().less(self.radius)
    }

    /// Whether about `bits` leading bits are known.
    pub fn has_accuracy(&self, bits: u64) -> bool {
        self.radius.scaled(bits as i64) <= self.midpoint.least_magnitude()
    }

    /// The ends of an interval that holds the ball.
    pub fn bounds(&self) -> Option<[Dyadic; 2]> {
        if self.is_exact() {
            return Some([self.midpoint.clone(), self.midpoint.clone()]);
        }
        // A radius far below the last place would make the ends needlessly long.
        let places = self.precision.max(self.midpoint.mantissa().bits()) as i64 + KEPT_NOISE_BITS;
        let radius = self.radius.max(self.midpoint.magnitude().scaled(-places));
        let radius = self.is_bounded().then(|| Dyadic::from_magnitude(radius))?;
        Some([&self.midpoint - &radius, &self.midpoint + &radius])
    }

    /// The floor that all its points share.
    pub fn floor(&self) -> Option<Integer> {
        if self.radius >= Magnitude::ONE {
            return None;
        }
        let [low, high] = self.bounds()?.map(|end| end.in_units(0));
        (low == high).then_some(low)
    }

    pub fn to_f64(&self) -> f64 {
        if self.is_bounded() {
            self.midpoint.to_f64()
        } else {
            f64::NAN
        }
    }

    /// `self * 2^shift`.
    pub fn scaled(&self, shift: i64) -> Self {
        Self {
            midpoint: self.midpoint.scaled(shift),
            radius: self.radius.scaled(shift),
            precision: self.precision,
        }
    }

    pub fn abs(&self) -> Self {
        Self {
            midpoint: self.midpoint.abs(),
            ..*self
        }
    }

    pub fn inverse(&self) -> Self {
        Self::ONE / self
    }

    pub fn pow(&self, exponent: i64) -> Self {
        let power = binary_power(self, exponent.unsigned_abs(), self.constant(1));
        if exponent < 0 { power.inverse() } else { power }
    }
}

pub(super) fn binary_power<T>(base: &T, exponent: u64, one: T) -> T
where
    for<'a> &'a T: Mul<Output = T>,
{
    (0..u64::BITS - exponent.leading_zeros())
        .rev()
        .fold(one, |power, position| {
            let square = &power * &power;
            if exponent >> position & 1 == 1 {
                &square * base
            } else {
                square
            }
        })
}

impl Add for &Ball {
    type Output = Ball;
    fn add(self, other: Self) -> Ball {
        let precision = self.precision.max(other.precision);
        let radius = self.radius + other.radius;
        let (a, b) = (&self.midpoint, &other.midpoint);
        if a.is_zero() || b.is_zero() {
            return Ball::new(if a.is_zero() { b } else { a }.clone(), radius, precision);
        }
        let (large, small) = if a.top() >= b.top() { (a, b) } else { (b, a) };
        if large.top() - small.top() > precision as i64 + 2 {
            Ball::new(large.clone(), radius + small.magnitude(), precision)
        } else {
            Ball::new(a + b, radius, precision)
        }
    }
}

impl Sub for &Ball {
    type Output = Ball;
    fn sub(self, other: Self) -> Ball {
        self + &-other
    }
}

impl Mul for &Ball {
    type Output = Ball;
    fn mul(self, other: Self) -> Ball {
        let radius = self.magnitude() * other.radius + other.midpoint.magnitude() * self.radius;
        Ball::new(
            &self.midpoint * &other.midpoint,
            radius,
            self.precision.max(other.precision),
        )
    }
}

impl Div for &Ball {
    type Output = Ball;
    fn div(self, other: Self) -> Ball {
        let precision = self.precision.max(other.precision);
        let least = other.least_magnitude();
        if least.is_zero() {
            return Ball::unbounded(precision);
        }
        let (a, b) = (&self.midpoint, &other.midpoint);
        let shift = (precision + 2 + b.mantissa().bits()).saturating_sub(a.mantissa().bits());
        let (quotient, remainder) = (a.mantissa() << shift).div_rem(b.mantissa());
        let unit = a.exponent() - b.exponent() - shift as i64;
        let quotient = Dyadic::new(quotient, unit);
        let rounding = if remainder.is_zero() {
            Magnitude::ZERO
        } else {
            Magnitude::power_of_two(unit)
        };
        let inherited =
            (self.radius + (quotient.magnitude() + rounding) * other.radius).over(least);
        Ball::new(quotient, inherited + rounding, precision)
    }
}

forward_operators!(Ball: Add add / AddAssign add_assign, Sub sub / SubAssign sub_assign, Mul mul / MulAssign mul_assign, Div div);

impl Neg for &Ball {
    type Output = Ball;
    fn neg(self) -> Ball {
        -self.clone()
    }
}

impl Default for Ball {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Neg for Ball {
    type Output = Ball;
    fn neg(self) -> Ball {
        Ball {
            midpoint: -self.midpoint,
            ..self
        }
    }
}

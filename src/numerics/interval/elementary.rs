//! Enclosures of the elementary functions, from the four operations and the square root alone.
//!
//! Each reduces its argument and sums a Taylor series whose tail is far below the last place: Muller,
//! "Elementary functions", part III. The margins are at least twice the rounding errors, which are
//! counted beside them in units of `u = 2^-53`. Nothing here trusts the platform's library.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2, LOG2_E, PI};

use super::extended::Rounding;
use super::{DOWN, Extended, Interval, UP};

const EPSILON: f64 = f64::EPSILON;

/// Beyond this the exponential saturates.
const MAX_EXPONENT: f64 = 1e8;

/// Beyond this a sine is only known to lie within 1 of zero.
const MAX_ANGLE: f64 = 1e12;

/// `1/0!, 1/1!, ..`. Factorials up to 22! are doubles, so each is rounded once.
const INVERSE_FACTORIALS: [f64; 22] = {
    let (mut table, mut factorial, mut index) = ([1.0; 22], 1.0, 1);
    while index < table.len() {
        factorial *= index as f64;
        table[index] = 1.0 / factorial;
        index += 1;
    }
    table
};

#[inline]
fn horner(coefficients: impl DoubleEndedIterator<Item = f64>, x: f64) -> f64 {
    coefficients
        .rev()
        .fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// `1 + square/3 + square^2/5 + ..`, for a square of at most 0.04 in size.
#[inline]
fn odd_series(square: f64) -> f64 {
    horner((0..13).map(|k| 1.0 / f64::from(2 * k + 1)), square)
}

/// The reduced argument is off by `2 |x| u`, and the series by `6 u`.
pub fn exp<const R: Rounding>(x: f64) -> Extended {
    if x == 0.0 || x.is_nan() {
        return (1.0 + x).into();
    }
    if x.abs() > MAX_EXPONENT {
        return match (x > 0.0, R) {
            (true, UP) => Extended::INFINITY,
            (false, DOWN) => Extended::ZERO,
            _ => exp::<R>(MAX_EXPONENT.copysign(x)),
        };
    }
    let twos = (x * LOG2_E + 0.5_f64.copysign(x)) as i64;
    let series = horner(
        INVERSE_FACTORIALS[..15].iter().copied(),
        x - twos as f64 * LN_2,
    );
    Extended::scaled::<R>(
        series * (1.0 + f64::from(R) * (2.0 * x.abs() + 8.0) * EPSILON),
        twos,
    )
}

/// The series is off by `5 u`. The multiple of `ln 2` is at most twice the result, and off by `2 u`.
pub fn ln<const R: Rounding>(x: Extended) -> f64 {
    if x.is_zero() || !x.is_finite() {
        return if x.is_zero() {
            f64::NEG_INFINITY
        } else {
            x.to_f64()
        };
    }
    let (fraction, twos) = match x.split() {
        (fraction, twos) if fraction < FRAC_1_SQRT_2 => (2.0 * fraction, twos - 1),
        parts => parts,
    };
    let tangent = (fraction - 1.0) / (fraction + 1.0);
    let value = twos as f64 * LN_2 + 2.0 * tangent * odd_series(tangent * tangent);
    value + f64::from(R) * 12.0 * EPSILON * value.abs()
}

/// `sin(x + quarters*pi/2)`. A reduced argument is off by `3 |x| u`, and the series by `8 u`.
fn sine(x: f64, quarters: i64) -> Interval {
    let turns = (x / FRAC_PI_2).round();
    let rest = x - turns * FRAC_PI_2;
    let series = |first: usize| {
        horner(
            INVERSE_FACTORIALS[first..].iter().copied().step_by(2),
            -rest * rest,
        )
    };
    let quarter = (turns as i64 + quarters).rem_euclid(4);
    let size = if quarter % 2 == 0 {
        rest * series(1)
    } else {
        series(0)
    };
    let reduction = if turns == 0.0 { 0.0 } else { 3.0 * x.abs() };
    let error = if x == 0.0 {
        0.0
    } else {
        (8.0 * size.abs() + reduction) * EPSILON + f64::MIN_POSITIVE
    };
    Interval::from(if quarter < 2 { size } else { -size }) + Interval::between(-error, error)
}

/// Three halvings of `5 u` each bring the tangent below 0.2, where the series is off by `4 u`.
fn arctangent<const R: Rounding>(x: f64) -> f64 {
    let halved = |tangent: f64| tangent / (1.0 + (1.0 + tangent * tangent).sqrt());
    let small = halved(halved(halved(x.clamp(-1e100, 1e100))));
    let value = 8.0 * small * odd_series(-small * small);
    let error = if x == 0.0 {
        0.0
    } else {
        24.0 * EPSILON * value.abs() + f64::MIN_POSITIVE
    };
    value + f64::from(R) * error
}

impl Interval {
    pub const PI: Self = Self::new(Extended::small(PI), Extended::small(PI.next_up()));
    const HALF: Self = Self::point(Extended::small(0.5));

    pub fn exp(self) -> Self {
        let [low, high] = self.bounds();
        Self::new(exp::<DOWN>(low), exp::<UP>(high))
    }

    /// The logarithms of a nonnegative interval, where zero has minus infinity.
    pub fn ln_bounds(self) -> [f64; 2] {
        [ln::<DOWN>(self.low), ln::<UP>(self.high)]
    }

    pub fn ln(self) -> Self {
        if !self.low.is_positive() {
            return Self::UNDEFINED;
        }
        let [low, high] = self.ln_bounds();
        Self::between(low, high)
    }

    /// For a nonnegative interval.
    pub fn sqrt(self) -> Self {
        Self::new(self.low.sqrt::<DOWN>(), self.high.sqrt::<UP>())
    }

    /// The powers of the positive points of a nonnegative interval, with their limits.
    pub fn power(self, exponent: Self) -> Self {
        if self.is_zero() {
            return if exponent.low.is_positive() {
                self
            } else {
                Self::NONNEGATIVE
            };
        }
        let [low, high] = self.ln_bounds();
        (Self::between(low, high) * exponent).exp()
    }

    fn shifted_sine(self, quarters: i64) -> Self {
        let ([low, high], unit) = (self.bounds(), Self::symmetric(Extended::ONE));
        if self.is_undefined() {
            return self;
        }
        if high - low > 7.0 || low.abs().max(high.abs()) > MAX_ANGLE {
            return unit;
        }
        let mut range = sine(low, quarters).hull(sine(high, quarters));
        let [first, last] = (self / (Self::PI * Self::HALF)).bounds();
        for quarter in first.ceil() as i64..=last.floor() as i64 {
            match (quarter + quarters).rem_euclid(4) {
                1 => range.high = unit.high,
                3 => range.low = unit.low,
                _ => {}
            }
        }
        range.meet(unit).unwrap_or(unit)
    }

    pub fn sin(self) -> Self {
        self.shifted_sine(0)
    }

    pub fn cos(self) -> Self {
        self.shifted_sine(1)
    }

    /// For a function that rises, and is enclosed at points.
    fn rising(self, function: impl Fn(Self) -> Self) -> Self {
        let [low, high] = [self.low, self.high].map(|end| function(Self::point(end)));
        if low.is_undefined() || high.is_undefined() {
            Self::UNDEFINED
        } else {
            Self::new(low.low, high.high)
        }
    }

    pub fn tan(self) -> Self {
        if self.cos().contains_zero() {
            return Self::UNDEFINED;
        }
        self.rising(|x| x.sin() / x.cos())
    }

    pub fn atan(self) -> Self {
        let [low, high] = self.bounds();
        Self::between(arctangent::<DOWN>(low), arctangent::<UP>(high))
    }

    pub fn floor(self) -> Self {
        let [low, high] = self.bounds();
        Self::between(low.floor(), high.floor())
    }

    pub fn sinh(self) -> Self {
        self.rising(|x| match x.is_bounded() {
            true => x * x.exponential_moment(0) * (Self::ONE + (-x).exp()) * Self::HALF,
            false => x,
        })
    }

    pub fn cosh(self) -> Self {
        self.abs().rising(|x| (x.exp() + (-x).exp()) * Self::HALF)
    }

    pub fn tanh(self) -> Self {
        self.rising(|x| match x.magnitude().to_f64() < 1.0 {
            true => x.sinh() / x.cosh(),
            false => Self::ONE - Self::from(2.0) / ((x + x).exp() + Self::ONE),
        })
    }

    /// The integral of `t^order exp(x t)` from 0 to 1. That of order 0 is `(exp(x) - 1)/x`.
    pub fn exponential_moment(self, order: u8) -> Self {
        let at_point = |x: Self| {
            if !x.is_bounded() {
                return x.exp();
            }
            if x.magnitude().to_f64() > 1.0 {
                let first = (x.exp() - Self::ONE) / x;
                let moment = (1..=order).fold(first, |lower, k| {
                    (x.exp() - lower * f64::from(k).into()) / x
                });
                return Self::NONNEGATIVE.meet(moment).unwrap_or(moment);
            }
            // The tail after twenty terms is below 1/20!.
            let term = |sum: Self, k: u8| {
                sum * x / f64::from(k + 1).into() + Self::ONE / f64::from(k + order + 1).into()
            };
            (0..20).rev().fold(Self::ZERO, term) + Self::between(-1e-18, 1e-18)
        };
        self.rising(at_point)
    }
}

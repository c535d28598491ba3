//! Roots, pi and the elementary functions of real balls.
//!
//! Each function shrinks its argument by an identity, sums a Taylor series whose tail goes into the
//! radius, and undoes the shrinking: Brent and Zimmermann, "Modern Computer Arithmetic", chapter 4.

use std::ops::Range;

use super::dyadic::{MAX_EXPONENT_BITS, out_of_range};
use super::{Ball, Dyadic, Magnitude};
use crate::algebra::arith::{Integer, Sign};
use crate::control::checkpoint;

/// Absorbs the rounding errors of a series.
const GUARD_BITS: u64 = 24;

/// An integer root of higher degree needs too long a radicand; a logarithm is cheaper.
const MAX_DIRECT_ROOT: u32 = 8;

/// Each term of the Chudnovskys' series is at least 2^47 times smaller than the last, but for a
/// linear factor.
const BITS_PER_PI_TERM: u64 = 47;

/// How small to make an argument: this balances the halvings against the terms.
fn reduction_bits(precision: u64) -> i64 {
    precision.isqrt() as i64 / 2 + 2
}

/// `first * (1 + r(1) + r(1) r(2) + ..)`, where `next` multiplies a term by `r(k)`, `|r(k)| <= 1/2`.
fn sum_series(first: Ball, next: impl Fn(&Ball, i64) -> Ball) -> Ball {
    let negligible = first.magnitude().scaled(-(first.precision() as i64));
    let (mut sum, mut term) = (first.clone(), first);
    for index in 1.. {
        checkpoint();
        term = next(&term, index);
        if term.magnitude() <= negligible {
            break;
        }
        sum += &term;
    }
    sum.widened(term.magnitude().scaled(1))
}

/// `x + ratio x / 3 + ratio^2 x / 5 + ..`: atanh for `ratio = x^2`, atan for `-x^2`.
fn odd_series(x: Ball, ratio: &Ball) -> Ball {
    sum_series(x, |term, k| {
        term * ratio * ratio.constant(2 * k - 1) / ratio.constant(2 * k + 1)
    })
}

/// A stretch of a hypergeometric series, for binary splitting.
struct Stretch {
    numerator: Integer,
    denominator: Integer,
    sum: Integer,
}

fn chudnovsky(terms: Range<u64>) -> Stretch {
    let k = terms.start;
    if terms.end == k + 1 {
        let (numerator, denominator) = if k == 0 {
            (Integer::ONE, Integer::ONE)
        } else {
            let factors = [6 * k - 5, 2 * k - 1, 6 * k - 1].map(Integer::from);
            (
                -Integer::product(&factors),
                Integer::from(k).pow(3) * Integer::from(640_320u64.pow(3) / 24),
            )
        };
        let sum = &numerator * Integer::from(13_591_409 + 545_140_134 * k);
        return Stretch {
            numerator,
            denominator,
            sum,
        };
    }
    checkpoint();
    let middle = k.midpoint(terms.end);
    let (left, right) = (chudnovsky(k..middle), chudnovsky(middle..terms.end));
    Stretch {
        sum: left.sum * &right.denominator + right.sum * &left.numerator,
        numerator: left.numerator * right.numerator,
        denominator: left.denominator * right.denominator,
    }
}

impl Ball {
    pub fn pi(precision: u64) -> Self {
        let working = precision + GUARD_BITS;
        let series = chudnovsky(0..working / BITS_PER_PI_TERM + 3);
        let sum = Self::from_integer(&series.sum, working)
            / Self::from_integer(&series.denominator, working);
        let sum = sum.widened(Magnitude::power_of_two(-(working as i64)));
        (sum.constant(10_005).sqrt() * sum.constant(426_880) / sum).with_precision(precision)
    }

    /// The midpoint alone, with bits to spare.
    fn centre(&self, extra: u64) -> Self {
        Self::exact(
            self.midpoint().clone(),
            self.precision() + extra + GUARD_BITS,
        )
    }

    pub fn sqrt(&self) -> Self {
        self.root(2)
    }

    /// The nonnegative root of the ball's nonnegative part.
    pub fn root(&self, degree: u32) -> Self {
        let precision = self.precision();
        match self.sign() {
            _ if degree == 1 || !self.is_bounded() => return self.clone(),
            Some(Sign::Zero) => return self.clone(),
            Some(Sign::Negative) => return Self::unbounded(precision),
            Some(Sign::Positive) => {}
            None => {
                let top = self.magnitude().top().div_euclid(degree.into()) + 1;
                return Self::between(&Dyadic::ZERO, &Dyadic::power_of_two(top), precision);
            }
        }
        if degree > MAX_DIRECT_ROOT {
            let logarithm = self.with_precision(precision + 64).ln();
            return (logarithm / self.constant(degree.into()))
                .exp()
                .with_precision(precision);
        }
        let unit = self.midpoint().top().div_euclid(degree.into()) - precision as i64 - 2;
        let radicand = self.midpoint().in_units(unit * i64::from(degree));
        let root = Dyadic::new(radicand.root_floor(degree), unit);
        let is_short = root.mantissa().bits() <= self.midpoint().mantissa().bits();
        let is_exact = is_short
            && Dyadic::new(
                root.mantissa().pow(degree.into()),
                root.exponent() * i64::from(degree),
            ) == *self.midpoint();
        let rounding = if is_exact {
            Magnitude::ZERO
        } else {
            Magnitude::power_of_two(unit)
        };
        // The slope of the root at x is root(x) / (degree x), and falls as x grows.
        let inherited =
            ((root.magnitude() + rounding) * self.radius()).over(self.least_magnitude());
        Self::new(root, rounding + inherited.scaled(-1), precision)
    }

    pub fn exp(&self) -> Self {
        if self.radius() > Magnitude::ONE {
            return Self::unbounded(self.precision());
        }
        if self.midpoint().top() >= MAX_EXPONENT_BITS {
            out_of_range();
        }
        let halvings = (self.midpoint().top() + reduction_bits(self.precision())).max(0);
        let small = self.centre(halvings as u64).scaled(-halvings);
        let mut value = sum_series(small.constant(1), |term, k| {
            term * &small / small.constant(k)
        });
        for _ in 0..halvings {
            checkpoint();
            value = &value * &value;
        }
        let inherited = (value.magnitude() * self.radius()).scaled(1);
        value.widened(inherited).with_precision(self.precision())
    }

    pub fn ln(&self) -> Self {
        if self.sign() != Some(Sign::Positive) {
            return Self::unbounded(self.precision());
        }
        let reduction = reduction_bits(self.precision()) / 2;
        let mut value = self.centre(reduction as u64);
        let mut halvings = 0;
        while (&value - Self::ONE).magnitude().top() > -reduction {
            checkpoint();
            value = value.sqrt();
            halvings += 1;
        }
        let tangent = (&value - Self::ONE) / (&value + Self::ONE);
        let square = &tangent * &tangent;
        odd_series(tangent, &square)
            .scaled(halvings + 1)
            .widened(self.radius().over(self.least_magnitude()))
            .with_precision(self.precision())
    }

    pub fn atan(&self) -> Self {
        if !self.is_bounded() {
            return self.clone();
        }
        let reduction = reduction_bits(self.precision()) / 2;
        let mut value = self.centre(reduction as u64);
        let mut halvings = 0;
        while value.magnitude().top() > -reduction {
            checkpoint();
            value = &value / (Self::ONE + (Self::ONE + &value * &value).sqrt());
            halvings += 1;
        }
        let least = self.least_magnitude().max(Magnitude::ONE);
        let square = &value * &value;
        odd_series(value, &-square)
            .scaled(halvings)
            .widened(self.radius().over(least).over(least))
            .with_precision(self.precision())
    }

    pub fn sin_cos(&self) -> (Self, Self) {
        let precision = self.precision();
        if self.radius() > Magnitude::ONE {
            let radius = if self.is_bounded() {
                Magnitude::ONE
            } else {
                Magnitude::INFINITE
            };
            let range = Self::new(Dyadic::ZERO, radius, precision);
            return (range.clone(), range);
        }
        let reduction = reduction_bits(precision);
        let whole_bits = self.midpoint().top().max(0) as u64;
        let mut angle = self.centre(2 * reduction as u64 + whole_bits);
        if whole_bits > 3 {
            let turn = Self::pi(angle.precision()).scaled(1);
            let turns = Self::exact((&angle / &turn).midpoint().floor_at(0), 2);
            angle = (&angle - turn * turns).with_precision(angle.precision() - whole_bits);
        }
        let halvings = (angle.magnitude().top() + reduction).max(0);
        let small = angle.scaled(-halvings);
        let square = &small * &small;
        let mut sine = sum_series(small, |term, k| {
            term * &square / square.constant(-2 * k * (2 * k + 1))
        });
        let mut cosine = (Self::ONE - &sine * &sine).sqrt();
        for _ in 0..halvings {
            checkpoint();
            (sine, cosine) = (
                (&sine * &cosine).scaled(1),
                Self::ONE - (&sine * &sine).scaled(1),
            );
        }
        let finish = |value: Self| value.widened(self.radius()).with_precision(precision);
        (finish(sine), finish(cosine))
    }

    pub fn sin(&self) -> Self {
        self.sin_cos().0
    }

    pub fn cos(&self) -> Self {
        self.sin_cos().1
    }

    pub fn tan(&self) -> Self {
        let (sine, cosine) = self.sin_cos();
        sine / cosine
    }
}

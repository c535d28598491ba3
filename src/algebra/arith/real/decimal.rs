//! Correctly rounded decimal digits of rationals and balls.

use std::f64::consts::{LOG2_10, LOG10_2};
use std::fmt;

use super::{Ball, Dyadic, precisions};
use crate::algebra::arith::{Integer, Rational, Sign};

/// With these bits to spare, one value in a thousand is too near a tie to round at once.
const ROUNDING_BITS: u64 = 12;

/// A value still undecided at this multiple of the precision asked for is rounded as a tie.
const TIE_PRECISION_FACTOR: u64 = 16;

/// A working precision that usually decides `digits` digits.
pub fn bits_for_digits(digits: u32) -> u64 {
    (f64::from(digits) * LOG2_10) as u64 + ROUNDING_BITS
}

/// `mantissa * 10^exponent`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    pub mantissa: Integer,
    pub exponent: i64,
}

impl Decimal {
    /// Rounds a number of about `10^log10`. `floor_of_twice(e)` bounds the floor of twice its absolute
    /// value in units of `10^e`. Halves go away from zero.
    fn round(
        sign: Sign,
        log10: f64,
        digits: u32,
        floor_of_twice: impl Fn(i64) -> Option<[Integer; 2]>,
    ) -> Option<Self> {
        let digits = digits.max(1);
        let least = Integer::from(10).pow(u64::from(digits) - 1);
        let limit = &least * Integer::from(10);
        let mut exponent = log10.floor() as i64 + 1 - i64::from(digits);
        loop {
            let [low, high] = floor_of_twice(exponent)?;
            if &low >> 1 < least {
                exponent -= 1;
                continue;
            }
            if &low >> 1 >= limit {
                exponent += 1;
                continue;
            }
            let [mut mantissa, other] = [low, high].map(|twice| (twice + Integer::ONE) >> 1);
            if mantissa != other {
                return None;
            }
            if mantissa == limit {
                (mantissa, exponent) = (least, exponent + 1);
            }
            let mantissa = if sign == Sign::Negative {
                -mantissa
            } else {
                mantissa
            };
            return Some(Self { mantissa, exponent });
        }
    }

    pub fn from_rational(value: &Rational, digits: u32) -> Self {
        if value.is_zero() {
            return Self::default();
        }
        let (twice, denominator) = (value.numerator().abs() << 1, value.denominator());
        let log10 = (value.numerator().log2() - denominator.log2()) * LOG10_2;
        let floor_of_twice = |exponent: i64| {
            let power = Integer::from(10).pow(exponent.unsigned_abs());
            let floor = if exponent >= 0 {
                &twice / (denominator * power)
            } else {
                &twice * power / denominator
            };
            Some([floor.clone(), floor])
        };
        Self::round(value.sign(), log10, digits, floor_of_twice).unwrap_or_default()
    }

    pub fn to_rational(&self) -> Rational {
        Rational::from(self.mantissa.clone()) * Rational::from(10).pow(self.exponent)
    }
}

/// Without trailing zeros: `18.75`, `0.00125`, `1200`, `1.5e-7`. An exponent is used where a plain
/// number would start with many zeros, or end in zeros that are not among its digits.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MAX_LEADING_ZEROS: i64 = 4;
        let all_digits = self.mantissa.abs().to_string();
        let digits = all_digits.trim_end_matches('0');
        let whole = all_digits.len() as i64 + self.exponent;
        f.write_str(if self.mantissa.is_negative() { "-" } else { "" })?;
        if digits.is_empty() {
            f.write_str("0")
        } else if self.exponent > 0 || whole < -MAX_LEADING_ZEROS {
            let (first, rest) = digits.split_at(1);
            let point = if rest.is_empty() { "" } else { "." };
            write!(f, "{first}{point}{rest}e{}", whole - 1)
        } else if whole <= 0 {
            write!(f, "0.{}{digits}", "0".repeat(-whole as usize))
        } else if whole as usize >= digits.len() {
            f.write_str(&all_digits[..whole as usize])
        } else {
            let (before, after) = digits.split_at(whole as usize);
            write!(f, "{before}.{after}")
        }
    }
}

impl Ball {
    /// The rounding that all its points share.
    pub fn decimal(&self, digits: u32) -> Option<Decimal> {
        let sign = self.sign()?;
        if sign == Sign::Zero {
            return Some(Decimal::default());
        }
        let wanted = bits_for_digits(digits);
        if !self.has_accuracy((wanted - ROUNDING_BITS).max(4)) {
            return None;
        }
        let ten = Self::exact(10.into(), self.precision().max(wanted) + 64);
        let twice = self.abs().scaled(1);
        let in_units = |exponent: i64| {
            if exponent >= 0 {
                &twice / ten.pow(exponent)
            } else {
                &twice * ten.pow(-exponent)
            }
        };
        // The lower end may fall short of a power of ten in one unit and reach the next in another.
        let tried = std::cell::Cell::new(0);
        let floor_of_twice = |exponent: i64| {
            tried.set(tried.get() + 1);
            let ends = in_units(exponent)
                .bounds()
                .filter(|_| tried.get() <= MAX_EXPONENT_STEPS)?;
            Some(ends.map(|end| end.in_units(0)))
        };
        Decimal::round(
            sign,
            self.magnitude().log2() * LOG10_2,
            digits,
            floor_of_twice,
        )
    }
}

/// A machine logarithm misses the decimal exponent of the largest floats by less than this.
const MAX_EXPONENT_STEPS: u32 = 200;

/// Rounds the number that `enclose` encloses ever more tightly. It must be nonzero, or its ball
/// exactly zero.
pub fn round_decimal(digits: u32, mut enclose: impl FnMut(u64) -> Ball) -> Decimal {
    let start = bits_for_digits(digits);
    let round = |precision| {
        let ball = enclose(precision);
        ball.decimal(digits).or_else(|| {
            let tie_bits = TIE_PRECISION_FACTOR * start;
            if !ball.has_accuracy(tie_bits) {
                return None;
            }
            let nudge = Dyadic::ONE + Dyadic::power_of_two(2 - tie_bits as i64);
            (ball * Ball::exact(nudge, precision)).decimal(digits)
        })
    };
    precisions(start).find_map(round).unwrap_or_default()
}

//! Sets of signs, and their arithmetic.

use std::ops::{Add, BitAnd, BitOr, Mul, Neg, Not};

use crate::algebra::arith::{Comparison, Rational, Sign};
use crate::numerics::interval::{Extended, Interval};

const EACH: [Sign; 3] = [Sign::Negative, Sign::Zero, Sign::Positive];

/// The signs that a value may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signs(u8);

impl Signs {
    pub const NONE: Self = Self(0);
    pub const NEGATIVE: Self = Self(1);
    pub const ZERO: Self = Self(2);
    pub const NONPOSITIVE: Self = Self(3);
    pub const POSITIVE: Self = Self(4);
    pub const NONZERO: Self = Self(5);
    pub const NONNEGATIVE: Self = Self(6);
    pub const ANY: Self = Self(7);

    fn each(self) -> impl Iterator<Item = Sign> {
        EACH.into_iter().filter(move |sign| self.has(*sign))
    }

    pub fn has(self, sign: Sign) -> bool {
        self & sign.into() != Self::NONE
    }

    pub fn is_within(self, other: Self) -> bool {
        self & other == self
    }

    /// Whether it lacks the negative numbers or the positive ones.
    pub fn is_one_sided(self) -> bool {
        !Self::NONZERO.is_within(self)
    }

    pub fn of_interval(range: Interval) -> Self {
        let only = |signs: Self, is_possible: bool| {
            if is_possible || range.is_undefined() {
                signs
            } else {
                Self::NONE
            }
        };
        only(Self::NEGATIVE, range.low.is_negative())
            | only(Self::ZERO, range.contains_zero())
            | only(Self::POSITIVE, range.high.is_positive())
    }

    /// The least closed interval that holds them.
    pub fn interval(self) -> Interval {
        let end = |sign| {
            if self.has(sign) {
                Extended::INFINITY
            } else {
                Extended::ZERO
            }
        };
        Interval::new(-end(Sign::Negative), end(Sign::Positive))
    }

    /// Whether they all compare so with zero, or none does.
    pub fn decides(self, comparison: Comparison) -> Option<bool> {
        let wanted = Self::from(comparison);
        [(wanted, true), (!wanted, false)]
            .into_iter()
            .find(|side| self.is_within(side.0))
            .map(|side| side.1)
    }

    /// The comparison with zero that they and no others meet.
    pub fn comparison(self) -> Option<Comparison> {
        use Comparison::*;
        [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual]
            .into_iter()
            .find(|comparison| Self::from(*comparison) == self)
    }

    /// Of the power, where it is defined.
    pub fn pow(self, exponent: &Rational) -> Self {
        let defined = if exponent.is_negative() {
            self & Self::NONZERO
        } else {
            self
        };
        match exponent.as_integer() {
            None => defined & Self::NONNEGATIVE,
            Some(whole) if whole.is_even() => (defined | -defined) & Self::NONNEGATIVE,
            Some(_) => defined,
        }
    }

    fn pairwise(self, other: Self, result: impl Fn(Sign, Sign) -> Self) -> Self {
        let pairs = self.each().flat_map(|a| other.each().map(move |b| (a, b)));
        pairs.fold(Self::NONE, |all, (a, b)| all | result(a, b))
    }
}

impl From<Sign> for Signs {
    fn from(sign: Sign) -> Self {
        Self(1 << (sign as i8 + 1))
    }
}

impl From<Comparison> for Signs {
    fn from(comparison: Comparison) -> Self {
        Self::ANY
            .each()
            .filter(|sign| comparison.holds(*sign))
            .fold(Self::NONE, |all, sign| all | sign.into())
    }
}

impl BitAnd for Signs {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Signs {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for Signs {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ Self::ANY.0)
    }
}

impl Neg for Signs {
    type Output = Self;

    fn neg(self) -> Self {
        self * Self::NEGATIVE
    }
}

impl Mul for Signs {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if other == Self::POSITIVE {
            self
        } else {
            self.pairwise(other, |a, b| a.mul(b).into())
        }
    }
}

impl Add for Signs {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.pairwise(other, |a, b| match (a, b) {
            (Sign::Zero, sign) | (sign, Sign::Zero) => sign.into(),
            _ if a == b => a.into(),
            _ => Self::ANY,
        })
    }
}

//! Ranges of positive numbers in machine floats, rounded outwards. They may reach 0 and infinity.

use std::ops::{Add, Mul};

/// Twice the relative error of one operation, so that it covers the padding's own.
const PADDING: f64 = 2.0 * f64::EPSILON;

/// Covers `powf`, whose exponent `1/n` is itself rounded, and the conversion of a coefficient.
const WIDE_PADDING: f64 = 2e-13;

/// Bounds stay between this and its inverse, or become 0 or infinite, so none underflows unseen.
const SMALLEST: f64 = 1e-300;

/// `low` is finite, and `high` is zero only for an empty sum.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Range {
    pub low: f64,
    pub high: f64,
}

/// An interval of numbers of either sign.
#[derive(Clone, Copy, Debug, Default)]
pub struct Signed {
    pub low: f64,
    pub high: f64,
}

impl Range {
    pub const POSITIVE: Self = Self {
        low: 0.0,
        high: f64::INFINITY,
    };

    #[inline]
    fn padded(low: f64, high: f64, padding: f64) -> Self {
        let low = if low < SMALLEST {
            0.0
        } else {
            low.min(1.0 / SMALLEST)
        };
        Self {
            low: low * (1.0 - padding),
            high: high * (1.0 + padding) + SMALLEST,
        }
    }

    /// Holds every number that rounds to about `value`.
    pub fn around(value: f64) -> Self {
        Self::padded(value, value, 4.0 * PADDING)
    }

    /// From `center * exp(below)` to `center * exp(above)`.
    pub fn logarithmic(center: f64, below: f64, above: f64) -> Self {
        Self::padded(center * below.exp(), center * above.exp(), WIDE_PADDING)
    }

    #[inline]
    pub fn inverse(self) -> Self {
        Self::padded(1.0 / self.high, 1.0 / self.low, PADDING)
    }

    /// For an exponent other than zero.
    #[inline]
    pub fn pow(self, exponent: i32) -> Self {
        match exponent {
            1 => self,
            ..=-1 => self.pow(-exponent).inverse(),
            _ => {
                let padding = PADDING * f64::from(exponent);
                Self::padded(self.low.powi(exponent), self.high.powi(exponent), padding)
            }
        }
    }

    /// For a degree other than zero.
    pub fn root(self, degree: i32) -> Self {
        match degree {
            1 => self,
            ..=-1 => self.root(-degree).inverse(),
            _ => {
                let exponent = 1.0 / f64::from(degree);
                Self::padded(
                    self.low.powf(exponent),
                    self.high.powf(exponent),
                    WIDE_PADDING,
                )
            }
        }
    }

    #[inline]
    pub fn meet(self, other: Self) -> Option<Self> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        (low <= high).then_some(Self { low, high })
    }

    pub fn hull(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    pub fn contains(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn is_bounded(self) -> bool {
        self.low > 0.0 && self.high.is_finite()
    }

    /// The geometric mean of the ends.
    pub fn center(self) -> f64 {
        self.low.sqrt() * self.high.sqrt()
    }

    /// A bound on how far the logarithm of a member is from that of `center`.
    pub fn reach(self, center: f64) -> f64 {
        (self.high / center).max(center / self.low).ln() + WIDE_PADDING
    }

    #[inline]
    pub fn minus(self, other: Self) -> Signed {
        Signed::padded(self.low - other.high, self.high - other.low)
    }
}

impl Add for Range {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            low: (self.low + other.low) * (1.0 - PADDING),
            high: (self.high + other.high) * (1.0 + PADDING),
        }
    }
}

impl Mul for Range {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::padded(self.low * other.low, self.high * other.high, PADDING)
    }
}

impl Signed {
    #[inline]
    fn padded(low: f64, high: f64) -> Self {
        let (low, high) = (low.min(1.0 / SMALLEST), high.max(-1.0 / SMALLEST));
        Self {
            low: low - low.abs() * PADDING,
            high: high + high.abs() * PADDING,
        }
    }

    #[inline]
    pub fn plus(self, other: Self) -> Self {
        Self::padded(self.low + other.low, self.high + other.high)
    }

    #[inline]
    pub fn times(self, factor: Range) -> Self {
        let outward = |bound: f64| {
            if bound > 0.0 {
                bound * factor.high + SMALLEST
            } else {
                (bound * factor.low + SMALLEST).min(0.0)
            }
        };
        Self::padded(-outward(-self.low), outward(self.high))
    }

    /// The positive `x` for which `self * x + constant` can be zero.
    #[inline]
    pub fn root_with(self, constant: Self) -> Option<Range> {
        let (mut low, mut high) = (0.0f64, f64::INFINITY);
        // Each pair must give `slope * x + offset <= 0`.
        for (slope, offset) in [(self.low, constant.low), (-self.high, -constant.high)] {
            if offset > 0.0 && slope < 0.0 {
                low = low.max(offset / -slope);
            } else if offset <= 0.0 && slope > 0.0 {
                high = high.min(-offset / slope);
            } else if offset > 0.0 {
                return None;
            }
        }
        Some(Range::padded(low, high, PADDING))
    }
}

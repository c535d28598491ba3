//! Machine complex numbers with an exponent that does not overflow.

use std::ops::{Add, Mul, Sub};

use num_complex::Complex64;

use crate::algebra::arith::real::{Dyadic, Magnitude, scale_float, split_float};

/// Values within this power of two of 1 keep a zero exponent, and add without alignment. Their
/// products and squared norms still fit a machine float.
const PLAIN_BITS: i64 = 240;
const LARGEST_PLAIN: f64 = 1.7e72;

/// `value * 2^exponent`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wide {
    value: Complex64,
    exponent: i64,
}

fn scale(value: Complex64, exponent: i64) -> Complex64 {
    Complex64::new(
        scale_float(value.re, exponent),
        scale_float(value.im, exponent),
    )
}

impl Wide {
    pub const ONE: Self = Self {
        value: Complex64::ONE,
        exponent: 0,
    };

    #[inline]
    pub fn new(value: Complex64, exponent: i64) -> Self {
        let size = value.l1_norm();
        if exponent == 0 && size < LARGEST_PLAIN && size > 1.0 / LARGEST_PLAIN {
            Self { value, exponent }
        } else {
            Self::rescaled(value, exponent)
        }
    }

    fn rescaled(value: Complex64, exponent: i64) -> Self {
        let size = value.l1_norm();
        if size == 0.0 || !size.is_finite() {
            return Self { value, exponent: 0 };
        }
        let top = split_float(size).1 + exponent;
        let kept = if top.abs() < PLAIN_BITS { 0 } else { top };
        Self {
            value: scale(value, exponent - kept),
            exponent: kept,
        }
    }

    pub fn from_parts(re: &Dyadic, im: &Dyadic) -> Self {
        let top = [re, im]
            .into_iter()
            .filter(|part| !part.is_zero())
            .map(Dyadic::top)
            .max()
            .unwrap_or(0);
        Self::new(
            Complex64::new(re.to_f64_in_units(top), im.to_f64_in_units(top)),
            top,
        )
    }

    pub fn parts(self) -> [Dyadic; 2] {
        [self.value.re, self.value.im].map(|part| Dyadic::from_f64(part).scaled(self.exponent))
    }

    pub fn is_finite(self) -> bool {
        self.value.is_finite()
    }

    /// Between the absolute value and 1.42 times it.
    #[inline]
    pub fn size(self) -> Magnitude {
        Magnitude::new(self.value.l1_norm(), self.exponent)
    }

    /// `size`, as a number to add up.
    #[inline]
    pub fn real_size(self) -> Self {
        Self {
            value: self.value.l1_norm().into(),
            exponent: self.exponent,
        }
    }

    #[inline]
    pub fn is_smaller_than(self, other: Self) -> bool {
        if self.exponent == other.exponent {
            self.value.l1_norm() < other.value.l1_norm()
        } else {
            self.size() < other.size()
        }
    }

    #[inline]
    pub fn inverse(self) -> Self {
        Self {
            value: self.value.conj() * (1.0 / self.value.norm_sqr()),
            exponent: -self.exponent,
        }
    }

    fn add_unaligned(self, other: Self) -> Self {
        let (large, small) = if self.is_smaller_than(other) {
            (other, self)
        } else {
            (self, other)
        };
        Self::new(
            large.value + scale(small.value, small.exponent - large.exponent),
            large.exponent,
        )
    }
}

impl Add for Wide {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        if self.exponent == other.exponent {
            Self::new(self.value + other.value, self.exponent)
        } else {
            self.add_unaligned(other)
        }
    }
}

impl Sub for Wide {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self.add(Self {
            value: -other.value,
            ..other
        })
    }
}

impl Mul for Wide {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.value * other.value, self.exponent + other.exponent)
    }
}

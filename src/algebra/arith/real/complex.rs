//! Complex numbers as pairs of real balls. Branch cuts are the principal ones.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::ball::binary_power;
use super::{Ball, Dyadic, Magnitude};
use crate::algebra::arith::Sign;
use crate::algebra::arith::operators::forward_operators;

/// A part that is exactly zero stays so wherever the algebra keeps it zero.
#[derive(Clone, Debug)]
pub struct ComplexBall {
    pub re: Ball,
    pub im: Ball,
}

impl From<Ball> for ComplexBall {
    fn from(re: Ball) -> Self {
        Self {
            im: re.constant(0),
            re,
        }
    }
}

impl ComplexBall {
    pub const ZERO: Self = Self {
        re: Ball::ZERO,
        im: Ball::ZERO,
    };
    pub const ONE: Self = Self {
        re: Ball::ONE,
        im: Ball::ZERO,
    };

    pub fn i(precision: u64) -> Self {
        Self::from(Ball::exact(Dyadic::ONE, precision)).times_i()
    }

    fn from_polar(modulus: &Ball, argument: &Ball) -> Self {
        let (sine, cosine) = argument.sin_cos();
        Self {
            re: modulus * cosine,
            im: modulus * sine,
        }
    }

    pub fn precision(&self) -> u64 {
        self.re.precision().max(self.im.precision())
    }

    pub fn map(&self, change: impl Fn(&Ball) -> Ball) -> Self {
        Self {
            re: change(&self.re),
            im: change(&self.im),
        }
    }

    /// Whether the imaginary part is exactly zero.
    pub fn is_real(&self) -> bool {
        self.im.is_zero()
    }

    pub fn is_bounded(&self) -> bool {
        self.re.is_bounded() && self.im.is_bounded()
    }

    pub fn contains_zero(&self) -> bool {
        self.re.contains_zero() && self.im.contains_zero()
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.re.overlaps(&other.re) && self.im.overlaps(&other.im)
    }

    /// An upper bound on the distance from the midpoint.
    pub fn radius(&self) -> Magnitude {
        self.re.radius() + self.im.radius()
    }

    /// An upper bound on the absolute value.
    pub fn magnitude(&self) -> Magnitude {
        self.re.magnitude() + self.im.magnitude()
    }

    /// A lower bound on the absolute value.
    pub fn least_magnitude(&self) -> Magnitude {
        self.re.least_magnitude().max(self.im.least_magnitude())
    }

    /// Whether the radius is about `bits` places below the absolute value.
    pub fn has_accuracy(&self, bits: u64) -> bool {
        self.radius().scaled(bits as i64) <= self.least_magnitude()
    }

    pub fn conjugate(&self) -> Self {
        Self {
            re: self.re.clone(),
            im: -&self.im,
        }
    }

    pub fn times_i(&self) -> Self {
        Self {
            re: -&self.im,
            im: self.re.clone(),
        }
    }

    fn norm(&self) -> Ball {
        &self.re * &self.re + &self.im * &self.im
    }

    pub fn abs(&self) -> Ball {
        if self.is_real() {
            self.re.abs()
        } else {
            self.norm().sqrt()
        }
    }

    /// In `(-pi, pi]`; a ball that straddles the cut gets the whole range.
    pub fn argument(&self) -> Ball {
        let precision = self.precision();
        let is_wide = self.re.magnitude() >= self.im.magnitude();
        match (self.re.sign(), self.im.sign()) {
            (Some(Sign::Positive), _) if is_wide => (&self.im / &self.re).atan(),
            (Some(Sign::Negative), Some(Sign::Zero)) => Ball::pi(precision),
            (_, Some(Sign::Positive)) => {
                Ball::pi(precision).scaled(-1) - (&self.re / &self.im).atan()
            }
            (_, Some(Sign::Negative)) => -self.conjugate().argument(),
            _ => Ball::new(Dyadic::ZERO, Magnitude::power_of_two(2), precision),
        }
    }

    pub fn inverse(&self) -> Self {
        Self::ONE / self
    }

    pub fn pow(&self, exponent: i64) -> Self {
        let power = binary_power(self, exponent.unsigned_abs(), self.re.constant(1).into());
        if exponent < 0 { power.inverse() } else { power }
    }

    pub fn sqrt(&self) -> Self {
        self.root(2)
    }

    pub fn root(&self, degree: u32) -> Self {
        let modulus = self.abs().root(degree);
        match self.re.sign().filter(|_| self.is_real()) {
            Some(Sign::Zero | Sign::Positive) => modulus.into(),
            Some(Sign::Negative) if degree == 2 => Self::from(modulus).times_i(),
            _ => Self::from_polar(
                &modulus,
                &(self.argument() / modulus.constant(degree.into())),
            ),
        }
    }

    pub fn ln(&self) -> Self {
        Self {
            re: self.abs().ln(),
            im: self.argument(),
        }
    }

    pub fn exp(&self) -> Self {
        Self::from_polar(&self.re.exp(), &self.im)
    }

    pub fn power(&self, exponent: &Self) -> Self {
        if self.is_real() && self.re.is_zero() && exponent.re.sign() == Some(Sign::Positive) {
            return self.clone();
        }
        (self.ln() * exponent).exp()
    }

    fn sin_cos(&self) -> (Self, Self) {
        let (sine, cosine) = self.re.sin_cos();
        let (growth, decay) = (self.im.exp(), (-&self.im).exp());
        let (cosh, sinh) = ((&growth + &decay).scaled(-1), (growth - decay).scaled(-1));
        (
            Self {
                re: &sine * &cosh,
                im: &cosine * &sinh,
            },
            Self {
                re: cosine * cosh,
                im: -(sine * sinh),
            },
        )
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

    pub fn atan(&self) -> Self {
        if self.is_real() {
            return self.re.atan().into();
        }
        let turned = self.times_i();
        ((Self::ONE - &turned).ln() - (Self::ONE + &turned).ln())
            .times_i()
            .map(|part| part.scaled(-1))
    }
}

impl Add for &ComplexBall {
    type Output = ComplexBall;
    fn add(self, other: Self) -> ComplexBall {
        ComplexBall {
            re: &self.re + &other.re,
            im: &self.im + &other.im,
        }
    }
}

impl Sub for &ComplexBall {
    type Output = ComplexBall;
    fn sub(self, other: Self) -> ComplexBall {
        ComplexBall {
            re: &self.re - &other.re,
            im: &self.im - &other.im,
        }
    }
}

impl Mul for &ComplexBall {
    type Output = ComplexBall;
    fn mul(self, other: Self) -> ComplexBall {
        if self.is_real() && other.is_real() {
            return (&self.re * &other.re).into();
        }
        ComplexBall {
            re: &self.re * &other.re - &self.im * &other.im,
            im: &self.re * &other.im + &self.im * &other.re,
        }
    }
}

impl Div for &ComplexBall {
    type Output = ComplexBall;
    fn div(self, other: Self) -> ComplexBall {
        if other.is_real() {
            return self.map(|part| part / &other.re);
        }
        let norm = other.norm();
        self.mul(other.conjugate()).map(|part| part / &norm)
    }
}

forward_operators!(ComplexBall: Add add / AddAssign add_assign, Sub sub / SubAssign sub_assign, Mul mul / MulAssign mul_assign, Div div);

impl Neg for &ComplexBall {
    type Output = ComplexBall;
    fn neg(self) -> ComplexBall {
        self.map(|part| -part)
    }
}

impl Neg for ComplexBall {
    type Output = ComplexBall;
    fn neg(self) -> ComplexBall {
        -&self
    }
}

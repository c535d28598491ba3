//! Conjugates, real and imaginary parts, and absolute values.

use super::image::SUSPICIOUS_BITS;
use super::{Algebraic, Form};
use crate::algebra::arith::real::{Ball, ComplexBall};
use crate::algebra::arith::{Integer, Rational, Sign};
use crate::algebra::poly::{Polynomial, Univariate};
use crate::algebra::roots::separator::simplest_between;

impl Algebraic {
    pub fn conjugate(&self) -> Self {
        match &self.0 {
            Form::Root(root) if !self.is_real() => Self(Form::Root(root.conjugate())),
            Form::Image(image) if !self.is_real() => {
                image.quotient().lazily_at(&image.generator.conjugate())
            }
            _ => self.clone(),
        }
    }

    /// Whether the mirror image in the vertical line through `value` is the number itself.
    pub(super) fn has_real_part(&self, value: &Rational) -> bool {
        let root = match (!self.is_real()).then(|| self.as_root()) {
            Some(Ok(root)) => root,
            _ => return *self == value.clone().into(),
        };
        let twice = value + value;
        let defining = root.defining();
        let mirrored = if twice.is_zero() {
            defining.polynomial().reflected()
        } else {
            let mirror = Polynomial::from(twice.numerator().clone())
                - Polynomial::variable(0).scale(twice.denominator());
            let degree = defining.degree() as u64;
            let terms = (0..).zip(defining.polynomial().coefficients());
            let scaled: Univariate = terms
                .map(|(power, value)| value * twice.denominator().pow(degree - power))
                .collect();
            Polynomial::from_univariate(&scaled, 0)
                .substitute(0, &mirror)
                .to_univariate(0)
                .unwrap_or_default()
        };
        let both = |bits| {
            let ball = root.enclosure(bits);
            [
                ComplexBall::from(Ball::from_rational(&twice, bits)) - ball.conjugate(),
                ball,
            ]
        };
        root.is_root_of(&mirrored) && defining.are_one_root(both)
    }

    pub fn re(&self) -> Self {
        if self.is_real() {
            return self.clone();
        }
        // A plain rational is common, and far cheaper to confirm than the general case is to compute.
        let bounds = self
            .real_enclosure(SUSPICIOUS_BITS)
            .bounds()
            .map(|ends| ends.map(|end| end.to_rational()));
        let guess = bounds.map(|[low, high]| {
            if low == high {
                low
            } else {
                simplest_between(Some(low), Some(high))
            }
        });
        match guess.filter(|guess| {
            guess.denominator().bits() < SUSPICIOUS_BITS / 4 && self.has_real_part(guess)
        }) {
            Some(value) => value.into(),
            None => (self + self.conjugate()) * Self::from(Rational::new(1, 2)),
        }
    }

    pub fn im(&self) -> Self {
        if self.is_real() {
            return Self::default();
        }
        // The difference is purely imaginary, so its minimal polynomial is even.
        let even = (self - self.conjugate()).minimal_polynomial();
        let terms = (0..).zip(even.coefficients());
        let turned = terms
            .map(|(power, value)| value * Integer::from(-4).pow(power / 2))
            .collect();
        Self::root_near(&turned, &|bits| self.enclosure(bits).im.into())
    }

    pub fn abs(&self) -> Self {
        match self.is_real() {
            true if self.sign() == Sign::Negative => -self,
            true => self.clone(),
            false => (self * self.conjugate()).root(2),
        }
    }
}

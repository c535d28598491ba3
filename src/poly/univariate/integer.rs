//! Univariate polynomials over the integers, which have operators of their own.

use std::ops::{Add, Mul, Neg, Sub};

use super::{Univariate, UnivariateRing};
use crate::arith::operators::forward_operators;
use crate::arith::{Integer, Integers, PrimeField, Rational, Ring};
use crate::poly::Polynomial;
use crate::poly::gcd::signed_content;

const RING: UnivariateRing<Integers> = UnivariateRing(Integers);

impl Univariate {
    /// The primitive polynomial with the same roots.
    pub fn from_rationals(coefficients: &[Rational]) -> Self {
        let denominator = Rational::common_denominator(coefficients);
        let numerators = coefficients
            .iter()
            .map(|value| value.numerator_over(&denominator));
        numerators.collect::<Self>().primitive()
    }

    /// The gcd of the coefficients, with the sign of the leading one.
    pub fn content(&self) -> Integer {
        signed_content(self.coefficients().iter().rev())
    }

    /// Without content, and with a positive leading coefficient.
    pub fn primitive(&self) -> Self {
        let content = self.content();
        self.map(|value| value / &content)
    }

    pub fn scale(&self, factor: &Integer) -> Self {
        RING.scale(self, factor)
    }

    pub fn derivative(&self) -> Self {
        RING.derivative(self)
    }

    /// The quotient, if the division is exact.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        RING.divide(self, divisor)
    }

    pub fn gcd(&self, other: &Self) -> Self {
        let [a, b] = [self, other].map(|part| Polynomial::from_univariate(part, 0));
        a.gcd(&b).to_univariate(0).unwrap_or_default()
    }

    pub fn modulo(&self, field: PrimeField) -> Univariate<u64> {
        self.map(|value| field.reduce_integer(value))
    }

    /// The length of the largest coefficient.
    pub fn bits(&self) -> u64 {
        let lengths = self.coefficients().iter().map(Integer::bits);
        lengths.max().unwrap_or(0)
    }

    pub fn evaluate(&self, point: &Rational) -> Rational {
        let (mut sum, mut power) = (Integer::ZERO, Integer::ONE);
        for value in self.coefficients().iter().rev() {
            sum = sum * point.numerator() + value * &power;
            power *= point.denominator();
        }
        Rational::new(sum * point.denominator(), power)
    }
}

impl Add for &Univariate {
    type Output = Univariate;
    fn add(self, other: Self) -> Univariate {
        RING.add(self, other)
    }
}

impl Sub for &Univariate {
    type Output = Univariate;
    fn sub(self, other: Self) -> Univariate {
        RING.sub(self, other)
    }
}

impl Mul for &Univariate {
    type Output = Univariate;
    fn mul(self, other: Self) -> Univariate {
        RING.mul(self, other)
    }
}

impl Neg for &Univariate {
    type Output = Univariate;
    fn neg(self) -> Univariate {
        RING.neg(self)
    }
}

forward_operators!(Univariate: Add add, Sub sub, Mul mul);

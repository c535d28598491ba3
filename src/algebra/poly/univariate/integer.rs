//! Univariate polynomials over the integers, which have operators of their own.

use std::ops::{Add, Mul, Neg, Sub};

use super::{Univariate, UnivariateRing};
use crate::algebra::arith::convolution::integers::{bits, pack, product_bits, unpack};
use crate::algebra::arith::operators::forward_operators;
use crate::algebra::arith::{Integer, Integers, PrimeField, Rational, Ring};
use crate::algebra::poly::Polynomial;
use crate::algebra::poly::gcd::{Cofactors, signed_content};
use crate::control::limits::MAX_INTEGER_BITS;

/// With a shorter quotient or divisor, long division wins.
const PACKED_DIVISION_LENGTH: usize = 24;

/// Covers the sums and the cancellation in most products, so that one attempt is enough.
const SLOT_MARGIN_BITS: u64 = 32;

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
        let (a, b) = (self.coefficients(), divisor.coefficients());
        let Some(length) = (a.len() + 1)
            .checked_sub(b.len())
            .filter(|length| *length.min(&b.len()) >= PACKED_DIVISION_LENGTH)
        else {
            return RING.divide(self, divisor);
        };
        // Values at a power of two divide if the polynomials do, and conversely if no digit overflows.
        let mut slot = self.bits().max(divisor.bits()) + SLOT_MARGIN_BITS;
        while slot * (a.len() as u64 + 1) < MAX_INTEGER_BITS {
            let digits = unpack(&pack(a, slot).divide(&pack(b, slot))?, slot, length + 1);
            if product_bits(&digits, b) < slot && digits[length].is_zero() {
                return Some(Self::new(digits));
            }
            slot *= 2;
        }
        RING.divide(self, divisor)
    }

    pub fn gcd(&self, other: &Self) -> Self {
        let [a, b] = [self, other].map(|part| Polynomial::from_univariate(part, 0));
        a.gcd(&b).to_univariate(0).unwrap_or_default()
    }

    /// For polynomials that are not both zero.
    pub fn cofactors(&self, other: &Self) -> Cofactors<Self> {
        let [a, b] = [self, other].map(|part| Polynomial::from_univariate(part, 0));
        a.cofactors(&b)
            .map(|part| part.to_univariate(0).unwrap_or_default())
    }

    /// The determinant of Sylvester's matrix.
    pub fn resultant(&self, other: &Self) -> Integer {
        let [a, b] = [self, other].map(|part| Polynomial::from_univariate(part, 0));
        a.resultant(&b, 0).constant_term()
    }

    pub fn discriminant(&self) -> Integer {
        Polynomial::from_univariate(self, 0)
            .discriminant(0)
            .constant_term()
    }

    pub fn modulo(&self, field: PrimeField) -> Univariate<u64> {
        self.map(|value| field.reduce_integer(value))
    }

    /// The length of the largest coefficient.
    pub fn bits(&self) -> u64 {
        bits(self.coefficients())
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

//! The kinds of number in which a state is evaluated: balls, algebraic numbers and formulas.

use super::signs::common_sign;
use crate::algebra::arith::real::Ball;
use crate::algebra::arith::{Field, Integer, Rational, Ring, Sign};
use crate::algebra::poly::{Fraction, Fractions, Polynomial};
use crate::algebra::roots::{Algebraic, Algebraics};
use crate::control::checkpoint;

/// A field whose signs may be unknown.
pub trait Ordered: Field {
    fn sign(&self, value: &Self::Element) -> Option<Sign>;

    fn rational(&self, value: &Rational) -> Self::Element {
        self.exact_quotient(
            &self.integer(value.numerator()),
            &self.integer(value.denominator()),
        )
    }

    /// Its cost does not depend on the length of `point`, which may be in the thousands.
    fn polynomial(&self, polynomial: &Polynomial, point: &[Self::Element]) -> Self::Element {
        let mut sum = self.zero();
        for (monomial, coefficient) in polynomial.terms() {
            if !monomial
                .powers()
                .any(|(variable, _)| self.is_zero(&point[variable]))
            {
                let powers = monomial
                    .powers()
                    .map(|(variable, exponent)| self.pow(&point[variable], exponent.into()));
                self.add_assign(
                    &mut sum,
                    &powers.fold(self.integer(coefficient), |term, power| {
                        self.mul(&term, &power)
                    }),
                );
            }
        }
        sum
    }

    /// `None` where the denominator is known to be zero.
    fn fraction(&self, fraction: &Fraction, point: &[Self::Element]) -> Option<Self::Element> {
        checkpoint();
        self.divide(
            &self.polynomial(fraction.numerator(), point),
            &self.polynomial(fraction.denominator(), point),
        )
    }
}

/// Balls of one precision. Only the exact zero counts as zero, and division by a ball that holds zero
/// gives an unbounded one.
#[derive(Clone, Copy, Debug)]
pub struct Balls(pub u64);

impl Ring for Balls {
    type Element = Ball;

    fn integer(&self, value: &Integer) -> Ball {
        Ball::from_integer(value, self.0)
    }

    fn characteristic(&self) -> Integer {
        Integer::ZERO
    }

    fn is_zero(&self, a: &Ball) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Ball, b: &Ball) -> Ball {
        a + b
    }

    fn sub(&self, a: &Ball, b: &Ball) -> Ball {
        a - b
    }

    fn neg(&self, a: &Ball) -> Ball {
        -a
    }

    fn mul(&self, a: &Ball, b: &Ball) -> Ball {
        a * b
    }

    fn divide(&self, a: &Ball, b: &Ball) -> Option<Ball> {
        (!b.is_zero()).then(|| a / b)
    }
}

impl Field for Balls {}

impl Ordered for Balls {
    fn sign(&self, value: &Ball) -> Option<Sign> {
        value.sign()
    }
}

impl Ordered for Algebraics {
    fn sign(&self, value: &Algebraic) -> Option<Sign> {
        Some(value.sign())
    }
}

/// For positive values of the variables.
impl Ordered for Fractions {
    fn sign(&self, value: &Fraction) -> Option<Sign> {
        if value.is_zero() {
            Some(Sign::Zero)
        } else {
            Some(common_sign(value.numerator())? * common_sign(value.denominator())?)
        }
    }
}

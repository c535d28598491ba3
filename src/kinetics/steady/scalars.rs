//! The kinds of number in which a state is evaluated: intervals, balls, algebraic numbers and formulas.

use super::exact::signs::common_sign;
use crate::algebra::arith::real::Ball;
pub use crate::algebra::arith::real::Balls;
use crate::algebra::arith::{Field, Rational, Sign};
use crate::algebra::poly::{Fraction, Fractions, Polynomial};
use crate::algebra::roots::{Algebraic, Algebraics};
use crate::control::checkpoint;
use crate::numerics::graph::{Formula, Formulas, Intervals};
use crate::numerics::interval::Interval;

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

impl Ordered for Intervals {
    fn rational(&self, value: &Rational) -> Interval {
        if value.is_one() {
            Interval::ONE
        } else {
            value.into()
        }
    }

    fn sign(&self, value: &Interval) -> Option<Sign> {
        value.sign()
    }
}

impl Ordered for Formulas {
    fn sign(&self, value: &Formula) -> Option<Sign> {
        value.sign()
    }
}

//! Intervals and formulas as fields, for the generic algorithms of linear algebra.

use super::{Formula, Intervals};
use crate::algebra::arith::{Field, Integer, Rational, Ring};
use crate::numerics::interval::Interval;

impl Ring for Intervals {
    type Element = Interval;

    fn integer(&self, value: &Integer) -> Interval {
        (&Rational::from(value.clone())).into()
    }

    fn characteristic(&self) -> Integer {
        Integer::ZERO
    }

    fn is_zero(&self, a: &Interval) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Interval, b: &Interval) -> Interval {
        *a + *b
    }

    fn neg(&self, a: &Interval) -> Interval {
        -*a
    }

    fn mul(&self, a: &Interval, b: &Interval) -> Interval {
        *a * *b
    }

    fn divide(&self, a: &Interval, b: &Interval) -> Option<Interval> {
        (!b.is_zero()).then(|| {
            if b.contains_zero() {
                Interval::UNDEFINED
            } else {
                *a * b.reciprocal()
            }
        })
    }
}

impl Field for Intervals {}

/// A formula counts as zero only if it is written so.
#[derive(Clone, Copy)]
pub struct Formulas;

impl Ring for Formulas {
    type Element = Formula;

    fn integer(&self, value: &Integer) -> Formula {
        Rational::from(value.clone()).into()
    }

    fn characteristic(&self) -> Integer {
        Integer::ZERO
    }

    fn is_zero(&self, a: &Formula) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Formula, b: &Formula) -> Formula {
        a + b
    }

    fn neg(&self, a: &Formula) -> Formula {
        -a
    }

    fn mul(&self, a: &Formula, b: &Formula) -> Formula {
        a * b
    }

    fn divide(&self, a: &Formula, b: &Formula) -> Option<Formula> {
        (!b.is_zero()).then(|| a / b)
    }
}

impl Field for Formulas {}

//! Intervals as a field, for the generic algorithms of linear algebra.

use super::Intervals;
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

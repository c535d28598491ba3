//! Balls as a field, for the generic algorithms.

use super::Ball;
use crate::algebra::arith::{Field, Integer, Ring};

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

//! Products of powers of the variables of a sieve.

use super::band::{Arithmetic, Band, Constant};
use crate::algebra::arith::Rational;
use crate::numerics::validated::lifting;

const MAX_HEIGHT: i64 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Power {
    pub variable: usize,
    pub numerator: i32,
    pub denominator: i32,
}

impl Power {
    #[inline(always)]
    pub fn of(self, variables: &[Band]) -> Band {
        variables[self.variable].pow(self.numerator, self.denominator)
    }
}

#[derive(Clone)]
pub struct Monomial {
    pub coefficient: Constant,
    pub powers: Vec<Power>,
}

impl Monomial {
    /// `None` if an exponent has too many digits.
    pub fn new(coefficient: Constant, powers: &lifting::Monomial) -> Option<Self> {
        let power = |(variable, exponent): &(usize, Rational)| {
            let [numerator, denominator] = [exponent.numerator(), exponent.denominator()]
                .map(|part| part.to_i64().filter(|part| part.abs() <= MAX_HEIGHT));
            Some(Power {
                variable: *variable,
                numerator: numerator? as i32,
                denominator: denominator? as i32,
            })
        };
        Some(Self {
            coefficient,
            powers: powers.iter().map(power).collect::<Option<_>>()?,
        })
    }

    #[inline(always)]
    pub fn of(&self, arithmetic: &Arithmetic, variables: &[Band]) -> Band {
        self.powers
            .iter()
            .fold(arithmetic.constant(self.coefficient), |product, power| {
                product * power.of(variables)
            })
    }
}

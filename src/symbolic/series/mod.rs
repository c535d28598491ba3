//! Truncated series in one name, with negative and fractional exponents.

mod arithmetic;
mod expansion;
mod hypergeometric;
mod newton_polygon;
mod puiseux;
#[cfg(test)]
mod tests;
mod truncated;

use super::expression::{Expression, Symbol};
use crate::algebra::arith::{Rational, Sign};
use crate::control::{Error, Result};
pub use arithmetic::{Operand, Operation};
pub use hypergeometric::root_series;
pub use newton_polygon::root_exponents;
pub use puiseux::{Branches, puiseux};

/// Products of series are quadratic in the number of terms.
const MAX_TERMS: usize = 100_000;

/// The first power of `t^(1/ramification)` that `order` leaves out.
fn first_left_out(order: &Rational, ramification: i64) -> Result<i64> {
    let end = (order * Rational::from(ramification)).ceil().to_i64();
    end.filter(|end| end.unsigned_abs() <= MAX_TERMS as u64)
        .ok_or_else(|| Error::too_large(format!("a series may have at most {MAX_TERMS} terms")))
}

/// Where a series is taken. Its local parameter is `t - a`, or `1/t` or `-1/t` at an infinity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Centre {
    pub variable: Symbol,
    pub point: Expression,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub exponent: Rational,
    pub coefficient: Expression,
}

/// The terms ascend, none is zero, and what is left out has an exponent of at least `order`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series {
    pub centre: Centre,
    pub terms: Vec<Term>,
    pub order: Rational,
}

impl Centre {
    pub fn new(variable: Symbol, point: Expression) -> Result<Self> {
        if point.depends_on(&variable) {
            return Err(Error::invalid(format!(
                "the centre cannot depend on {variable}"
            )));
        }
        Ok(Self { variable, point })
    }

    /// The local parameter, in terms of the variable.
    pub fn parameter(&self) -> Expression {
        let variable = Expression::from(self.variable.clone());
        match self.point.as_infinity() {
            None => variable - &self.point,
            Some(sign) => Expression::from(sign as i64) / variable,
        }
    }

    pub fn parameter_power(&self, exponent: &Rational) -> Result<Expression> {
        match self.point.as_infinity() {
            Some(Sign::Positive) => {
                Expression::from(self.variable.clone()).power(&(-exponent).into())
            }
            _ => self.parameter().power(&exponent.clone().into()),
        }
    }

    /// `value` in terms of the local parameter, which takes over the variable's name.
    fn localise(&self, value: &Expression) -> Result<Expression> {
        let image = match self.point.as_infinity() {
            None => Expression::from(self.variable.clone()) + &self.point,
            Some(_) => self.parameter(),
        };
        value.at(&self.variable, &image)
    }
}

impl Series {
    fn new(centre: &Centre, terms: impl IntoIterator<Item = Term>, order: &Rational) -> Self {
        let is_kept = |term: &Term| term.exponent < *order && !term.coefficient.is_zero();
        Self {
            centre: centre.clone(),
            terms: terms.into_iter().filter(is_kept).collect(),
            order: order.clone(),
        }
    }

    /// The least exponent that may occur.
    pub fn valuation(&self) -> &Rational {
        self.terms
            .first()
            .map_or(&self.order, |term| &term.exponent)
    }

    pub fn coefficient(&self, exponent: &Rational) -> Result<Expression> {
        if *exponent >= self.order {
            return Err(Error::invalid(format!(
                "this series is known only below the exponent {}",
                self.order
            )));
        }
        let term = self.terms.iter().find(|term| term.exponent == *exponent);
        Ok(term
            .map(|term| term.coefficient.clone())
            .unwrap_or_default())
    }

    /// The sum of the known terms.
    pub fn sum(&self) -> Result<Expression> {
        let terms = (self.terms.iter())
            .map(|term| Ok(&term.coefficient * self.centre.parameter_power(&term.exponent)?));
        Ok(Expression::sum(terms.collect::<Result<Vec<_>>>()?))
    }
}

//! Arithmetic on series: the known terms combine exactly, and the result is cut where it stops being right.

use super::{Centre, Series};
use crate::algebra::arith::Rational;
use crate::control::{Error, Result};
use crate::symbolic::expression::Expression;

pub enum Operand {
    Series(Series),
    Exact(Expression),
}

#[derive(Clone, Copy)]
pub enum Operation {
    Sum,
    Difference,
    Product,
    Quotient,
    Power,
}

impl Operand {
    fn known(&self) -> Result<Expression> {
        match self {
            Self::Series(series) => series.sum(),
            Self::Exact(value) => Ok(value.clone()),
        }
    }

    fn order(&self) -> Option<Rational> {
        match self {
            Self::Series(series) => Some(series.order.clone()),
            Self::Exact(_) => None,
        }
    }

    /// Zero counts as a constant, which keeps the other operand's order.
    fn valuation(&self, centre: &Centre) -> Result<Rational> {
        let value = match self {
            Self::Series(series) => return Ok(series.valuation().clone()),
            Self::Exact(value) if !value.depends_on(&centre.variable) => return Ok(Rational::ZERO),
            Self::Exact(value) => value,
        };
        let mut order = Rational::ONE;
        loop {
            if let Some(first) = Series::of(value, centre, &order)?.terms.first() {
                return Ok(first.exponent.clone());
            }
            order = &order + &order;
        }
    }

    /// How far the order lies beyond the first exponent.
    fn relative_order(&self, centre: &Centre) -> Result<Option<Rational>> {
        self.order()
            .map(|order| Ok(order - self.valuation(centre)?))
            .transpose()
    }
}

impl Operation {
    /// At least one operand is a series at `centre`.
    pub fn apply(self, centre: &Centre, left: &Operand, right: &Operand) -> Result<Series> {
        let least = |a: Option<Rational>, b: Option<Rational>| {
            a.into_iter().chain(b).min().unwrap_or_default()
        };
        let relative = || {
            Ok::<_, Error>(least(
                left.relative_order(centre)?,
                right.relative_order(centre)?,
            ))
        };
        let (a, b) = (left.known()?, right.known()?);
        let (value, order) = match self {
            Self::Sum => (a + b, least(left.order(), right.order())),
            Self::Difference => (a - b, least(left.order(), right.order())),
            Self::Product => (
                a * b,
                left.valuation(centre)? + right.valuation(centre)? + relative()?,
            ),
            Self::Quotient => (
                a.divide(&b)?,
                left.valuation(centre)? - right.valuation(centre)? + relative()?,
            ),
            Self::Power => {
                let exponent = b.as_rational().filter(|_| right.order().is_none());
                let exponent = exponent.ok_or_else(|| {
                    Error::invalid("a power of a series needs a rational exponent")
                })?;
                (
                    a.power(&b)?,
                    left.valuation(centre)? * exponent + relative()?,
                )
            }
        };
        Series::of(&value, centre, &order)
    }
}

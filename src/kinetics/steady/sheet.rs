//! Values of the species, which may be formulas, with the conditions under which they are a state.

use super::exact::evident_signs::EvidentSigns;
use crate::algebra::arith::{Comparison, Ring};
use crate::control::{Error, Result};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::written::{Expander, in_words};

#[derive(Clone, Debug)]
pub struct Sheet<Value> {
    pub values: Vec<Value>,
    /// Each is compared with zero.
    pub conditions: Vec<(Value, Comparison)>,
}

/// A number or a formula that belongs to a state.
#[derive(Clone, Debug)]
pub enum Quantity {
    /// Its exact form is wanted, and within reach.
    Exact(Formula),
    /// Its constants are given as decimals, with at most so many digits.
    Rounded(Formula, u32),
    Expanded(Expression),
}

impl Quantity {
    pub fn is_zero(&self) -> bool {
        match self {
            Self::Exact(value) | Self::Rounded(value, _) => value.is_zero(),
            Self::Expanded(value) => value.is_zero(),
        }
    }

    pub fn is_constant(&self) -> bool {
        match self {
            Self::Exact(value) | Self::Rounded(value, _) => value.is_constant(),
            Self::Expanded(value) => value.is_constant(),
        }
    }

    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Exact(value) | Self::Rounded(value, _) => value.to_f64(),
            Self::Expanded(value) => value.to_f64().unwrap_or(f64::NAN),
        }
    }

    pub fn expression(&self, digits: u32) -> Result<Expression> {
        match self {
            Self::Exact(value) => Expander::default().expand(value),
            Self::Rounded(value, most) if value.is_constant() => value.to_float(digits.min(*most)),
            Self::Rounded(value, most) => Expander::with_floats(digits.min(*most)).expand(value),
            Self::Expanded(value) => Ok(value.clone()),
        }
    }

    /// A constant is a decimal.
    pub fn text(&self, digits: u32) -> String {
        let written = |value: &Formula, digits: u32| {
            value
                .decimal(digits)
                .map_or_else(|| in_words(value, digits), |decimal| decimal.to_string())
        };
        match self {
            Self::Exact(value) => written(value, digits),
            Self::Rounded(value, most) => written(value, digits.min(*most)),
            Self::Expanded(value) => value
                .is_constant()
                .then(|| value.real_decimal(digits).ok())
                .flatten()
                .map_or_else(|| value.to_string(), |decimal| decimal.to_string()),
        }
    }
}

impl Sheet<Expression> {
    /// Of formulas in numbered species. No root is left in a denominator.
    pub fn evaluate(&self, species: &[Symbol], formulas: &[Formula]) -> Result<Vec<Expression>> {
        let named = Formula::at(formulas, &Vec::from_iter(species.iter().map(Formula::from)));
        let values = species
            .iter()
            .cloned()
            .zip(self.values.iter().cloned())
            .collect();
        let at = |value: &Expression| {
            EvidentSigns::default()
                .divide(
                    &value.numerator().subs(&values)?,
                    &value.denominator().subs(&values)?,
                )
                .ok_or_else(Error::division_by_zero)
        };
        Expander::default()
            .expand_all(&named)?
            .iter()
            .map(at)
            .collect()
    }
}

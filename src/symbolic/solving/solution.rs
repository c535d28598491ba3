//! One solution as formulas, with what it takes for granted.

use std::collections::BTreeMap;

use crate::algebra::arith::Comparison;
use crate::control::{ErrorKind, Result};
use crate::symbolic::expression::{Expression, Function, Symbol};

/// A solution that is false at so many values of its names is taken to be false at all.
pub const TRIALS: u64 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbers {
    Real,
    Complex,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    /// A free unknown is its own value.
    pub values: Vec<Expression>,
    /// It is one only where each of these compares so with zero.
    pub provisos: Vec<(Expression, Comparison)>,
}

/// `None` for what has no value, or is not real where that is needed.
pub fn defined<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.kind == ErrorKind::Invalid => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Of a constant. An inequality fails where it is not real.
pub fn holds(value: &Expression, comparison: Comparison) -> Result<bool> {
    Ok(match comparison {
        Comparison::Equal | Comparison::NotEqual => {
            defined(value.vanishes())? == Some(comparison == Comparison::Equal)
        }
        _ => defined(value.sign())?
            .flatten()
            .is_some_and(|sign| comparison.holds(sign)),
    })
}

impl Solution {
    pub fn new(values: Vec<Expression>) -> Self {
        Self {
            values,
            provisos: Vec::new(),
        }
    }

    /// `None` if the value fails to compare so with zero, or is an error because it has none.
    pub fn requiring(
        mut self,
        value: Result<Expression>,
        comparison: Comparison,
    ) -> Result<Option<Self>> {
        let Some(value) = defined(value)? else {
            return Ok(None);
        };
        if value.is_constant() || value.vanishes()? {
            return Ok(holds(
                &if value.is_constant() {
                    value
                } else {
                    Expression::zero()
                },
                comparison,
            )?
            .then_some(self));
        }
        let proviso = (value, comparison);
        if comparison != Comparison::NotEqual && !self.provisos.contains(&proviso) {
            self.provisos.push(proviso);
        }
        Ok(Some(self))
    }

    /// The same for conditions in the unknowns, which have these values.
    pub fn meeting(
        self,
        conditions: &[(Expression, Comparison)],
        point: &BTreeMap<Symbol, Expression>,
    ) -> Result<Option<Self>> {
        conditions
            .iter()
            .try_fold(Some(self), |own, (value, comparison)| {
                own.map_or(Ok(None), |own| {
                    own.requiring(value.subs(point), *comparison)
                })
            })
    }

    pub fn among_reals(self) -> Result<Option<Self>> {
        let doubtful = Vec::from_iter(
            self.values
                .iter()
                .filter(|value| value.atoms().iter().any(|atom| atom.is_algebraic()))
                .cloned(),
        );
        doubtful
            .into_iter()
            .try_fold(Some(self), |own, value| match own {
                Some(own) if value.is_constant() => Ok(value.is_real()?.then_some(own)),
                Some(own) => own.requiring(
                    Expression::apply(Function::Im, vec![value]),
                    Comparison::Equal,
                ),
                None => Ok(None),
            })
    }

    /// With values for some of its names.
    pub fn at(&self, point: &BTreeMap<Symbol, Expression>) -> Result<Option<Self>> {
        let values = defined(self.values.iter().map(|value| value.subs(point)).collect())?;
        values.map_or(Ok(None), |values| {
            Self::new(values).meeting(&self.provisos, point)
        })
    }

    /// Whether its provisos hold at some real values of the names that were tried.
    pub fn is_plausible(&self) -> bool {
        let is_met = |(value, comparison): &(Expression, Comparison), trial: u64| {
            let value = value.at_trial(trial, trial.is_multiple_of(2))?;
            if *comparison == Comparison::Equal {
                Ok(value.enclosure(128)?.contains_zero())
            } else {
                holds(&value, *comparison)
            }
        };
        (0..TRIALS).any(|trial| {
            self.provisos.iter().all(|proviso| {
                crate::control::catching(|| is_met(proviso, trial)).flatten() == Ok(true)
            })
        })
    }
}

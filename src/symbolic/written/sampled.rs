//! An expression as a function of doubles, for pictures.

use super::{Substitution, as_written, names};
use crate::control::{Error, Result};
use crate::numerics::graph::{Doubles, Formula, Node, Tape, WideDoubles};
use crate::numerics::interval::Extended;
use crate::symbolic::expression::{Expression, Symbol};

pub struct Sampled(Tape);

impl Sampled {
    pub fn new(inputs: &[Symbol], value: &Expression) -> Result<Self> {
        let written = Formula::from(value);
        if let Some(name) = names([&written]).iter().find(|name| !inputs.contains(name)) {
            return Err(Error::invalid(format!("{name} has no value")));
        }
        let is_foreign = |node: &&Formula| {
            if node.is_constant() {
                node.to_f64().is_nan()
            } else {
                matches!(node.node(), Node::Leaf(_)) && node.as_leaf::<Symbol>().is_none()
            }
        };
        match Formula::varying_nodes([&written])
            .into_iter()
            .find(is_foreign)
        {
            Some(node) => Err(Error::invalid(format!(
                "{} has no real numeric value",
                as_written(node)
            ))),
            None => Ok(Self(Tape::new(
                inputs.len(),
                [&Substitution::numbering(inputs).apply(&written)],
            ))),
        }
    }

    /// Not a number where it has no real value.
    pub fn at(&self, point: &[f64]) -> f64 {
        let wide = || {
            self.0.evaluate(
                &WideDoubles,
                &Vec::from_iter(point.iter().copied().map(Extended::from)),
            )[0]
            .to_f64()
        };
        Some(self.0.evaluate(&Doubles, point)[0])
            .filter(|value| value.is_finite())
            .unwrap_or_else(wide)
    }
}

//! The factors between the units of a submodel and those of the whole model, as SBML's `comp` defines them.

use super::{Operator, Tree};

/// A factor that is 1 unless it is given.
#[derive(Clone, Default)]
pub struct Factor(pub Option<Tree>);

impl Factor {
    pub fn times(&self, value: Tree) -> Tree {
        self.0
            .iter()
            .fold(value, |value, factor| value * factor.clone())
    }

    pub fn divides(&self, value: Tree) -> Tree {
        self.0
            .iter()
            .fold(value, |value, factor| value / factor.clone())
    }

    pub fn inverse(&self) -> Self {
        Self(self.0.clone().map(|factor| Tree::from(1) / factor))
    }

    pub fn and(&self, other: &Self) -> Self {
        Self(
            self.0
                .clone()
                .map(|own| other.times(own))
                .or_else(|| other.0.clone()),
        )
    }
}

/// A unit of the submodel's time and of its extent, in those of the whole.
#[derive(Clone, Default)]
pub struct Conversion {
    pub time: Factor,
    pub extent: Factor,
}

impl Conversion {
    pub fn and(&self, other: &Self) -> Self {
        Self {
            time: self.time.and(&other.time),
            extent: self.extent.and(&other.extent),
        }
    }

    /// Of a reaction, from the submodel's units.
    pub fn outer_rate(&self, rate: Tree) -> Tree {
        self.time.divides(self.extent.times(rate))
    }

    pub fn inner_rate(&self, rate: Tree) -> Tree {
        self.extent.divides(self.time.times(rate))
    }

    /// One node of a submodel's formula, with the time in that submodel's unit.
    pub fn timed(&self, node: Tree) -> Tree {
        match node {
            Tree::Apply(Operator::Time, _) => self.time.divides(node),
            Tree::Apply(Operator::RateOf, _) => self.time.times(node),
            Tree::Apply(Operator::Delay, parts) => {
                Operator::Delay.of(parts.into_iter().enumerate().map(|(place, part)| {
                    if place == 1 {
                        self.time.times(part)
                    } else {
                        part
                    }
                }))
            }
            other => other,
        }
    }
}

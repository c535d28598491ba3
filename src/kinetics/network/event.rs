//! What only a simulation heeds: events, and the quantities that can be watched.

use crate::numerics::graph::Formula;
use crate::symbolic::expression::Symbol;

/// A change that is made when a condition turns true. Its meaning is SBML's.
#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    pub name: String,
    /// True where it is not zero.
    pub trigger: Formula,
    /// New values of species and parameters.
    pub assignments: Vec<(Symbol, Formula)>,
    pub delay: Option<Formula>,
    /// Of the events that are due at once, the highest goes first.
    pub priority: Option<Formula>,
    /// Whether it still fires if its trigger turns false while it waits.
    pub is_persistent: bool,
    /// Whether the trigger counts as true just before the start.
    pub starts_true: bool,
    /// Whether its values are worked out when it is triggered, and not when it fires.
    pub uses_trigger_values: bool,
}

/// An identifier of a model file.
#[derive(Clone, Debug, PartialEq)]
pub struct Observable {
    pub name: Symbol,
    /// Of a species, its concentration.
    pub value: Formula,
    /// Of a species.
    pub amount: Option<Formula>,
}

impl Event {
    pub fn formulas_mut(&mut self) -> impl Iterator<Item = &mut Formula> {
        let values = self
            .assignments
            .iter_mut()
            .map(|assignment| &mut assignment.1);
        values
            .chain([&mut self.trigger])
            .chain(&mut self.delay)
            .chain(&mut self.priority)
    }
}

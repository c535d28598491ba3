//! What only a simulation heeds: events, and the quantities that can be watched.

use std::collections::BTreeSet;

use super::{Network, Step};
use crate::control::{listed, note};
use crate::numerics::graph::{Formula, Function, Node};
use crate::symbolic::expression::Symbol;
use crate::symbolic::written::names;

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

impl Network {
    /// The names that events use or set.
    pub(super) fn event_names(&self) -> BTreeSet<Symbol> {
        let formulas = self
            .mechanism()
            .events
            .clone()
            .iter_mut()
            .flat_map(|event| Vec::from_iter(event.formulas_mut().map(|formula| formula.clone())))
            .collect::<Vec<_>>();
        names(&formulas)
            .into_iter()
            .chain(self.switched_parameters())
            .filter(|name| self.value_of(name).is_none())
            .collect()
    }

    /// Those that an event sets.
    pub fn switched_parameters(&self) -> BTreeSet<Symbol> {
        let targets = self
            .mechanism()
            .events
            .iter()
            .flat_map(|event| &event.assignments)
            .map(|assignment| &assignment.0);
        targets
            .filter(|name| self.index_of(name).is_none())
            .cloned()
            .collect()
    }

    /// Says what a steady state makes of the things that only a simulation heeds.
    pub fn note_timeless_reading(&self) {
        let mechanism = self.mechanism();
        let note_on = |text: &str, names: String| {
            (!names.is_empty()).then(|| note(format!("{text}: {names}")))
        };
        note_on(
            "events are never fired in a steady state, so the model is as it stands before any of them",
            listed(mechanism.events.iter().map(|event| &event.name)),
        );
        note_on(
            "in a steady state, reactions marked as fast run at their stated rates, not at equilibrium; they are the steps",
            listed(mechanism.fast.iter().map(|step| step + 1)),
        );
        note_on(
            "a nonlinear algebraic rule 0 = f is read as x' = -f, which keeps the steady states but not their stability, for x",
            listed(&mechanism.algebraic),
        );
        if Formula::varying_nodes(self.rate_formulas())
            .iter()
            .any(|node| matches!(node.node(), Node::Apply(Function::Delay, _)))
        {
            note(
                "a steady state takes each delay as zero, which keeps the state but may change their stability",
            );
        }
        let Some(time) = self.clock().filter(|time| self.value_of(time).is_some()) else {
            return;
        };
        let written = Vec::from_iter(
            mechanism
                .steps
                .iter()
                .map(Step::rate)
                .chain(mechanism.volumes.iter().map(|entry| entry.1.clone())),
        );
        if mechanism
            .resolved_defaults(|_, value| value.is_constant())
            .is_ok_and(|mut rules| names(&rules.apply_all(&written)).contains(&time))
        {
            note(format!(
                "the model depends on time; steady states hold it at the parameter {time}, which is 0 unless it is set"
            ));
        }
    }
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

//! Events and observables, in the symbols of the network.

use super::{Lowering, symbol};
use crate::control::{Error, Result};
use crate::formats::model::evaluation::Moment;
use crate::formats::model::{self, Math, Measure, Rule};
use crate::kinetics::{Event, Observable};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::Symbol;
use crate::symbolic::written::Substitution;

impl Lowering<'_> {
    pub(super) fn running(&mut self, math: &Math) -> Result<Formula> {
        self.evaluator
            .at(math.line, |evaluator| evaluator.math(math, Moment::Running))
    }

    pub(super) fn event(&mut self, event: &model::Event) -> Result<()> {
        let Some(trigger) = &event.trigger else {
            return Ok(());
        };
        let (model, mut targets) = (self.model, Vec::new());
        for (name, math) in &event.assignments {
            let value = self.running(math)?;
            targets.push(self.evaluator.at(math.line, |evaluator| {
                let quantity = model
                    .get(name)
                    .filter(|quantity| !matches!(quantity.rule, Some(Rule::Assignment(_))));
                let quantity = quantity
                    .ok_or_else(|| Error::invalid(format!("an event cannot set `{name}`")))?;
                evaluator.name(name, Moment::Running)?;
                Ok((
                    symbol(quantity),
                    value,
                    evaluator.scale(quantity, Moment::Running)?,
                ))
            })?);
        }
        // A scale holds the size of a compartment, which the same event may change.
        let mut after = Substitution::new(
            targets
                .iter()
                .map(|(name, value, scale)| (name.clone(), value / scale)),
        );
        let mut assignments: Vec<(Symbol, Formula)> = Vec::new();
        for (name, value, scale) in &targets {
            // A new concentration is that in the compartment as it was.
            let species = model.get(name.name()).filter(|quantity| {
                quantity
                    .species()
                    .is_some_and(|species| species.measure == Measure::Concentration)
            });
            let size = species.map_or(Ok(Formula::one()), |quantity| {
                self.evaluator.size(quantity, Moment::Running)
            })?;
            let [size, scale] = [&size, scale].map(|part| self.evaluator.with_rules_put_in(part));
            assignments.push((name.clone(), value * &size / after.apply(&(size * scale))));
        }
        // A concentration under a rate rule is diluted as any other is.
        for quantity in model.quantities.iter().filter(|quantity| {
            matches!(quantity.rule, Some(Rule::Rate(_)))
                && targets.iter().all(|target| target.0 != symbol(quantity))
        }) {
            let size = self.evaluator.at(quantity.line, |evaluator| {
                evaluator.size(quantity, Moment::Running)
            })?;
            let size = self.evaluator.with_rules_put_in(&size);
            if quantity
                .species()
                .is_some_and(|species| species.measure == Measure::Concentration)
                && after.apply(&size) != size
            {
                assignments.push((
                    symbol(quantity),
                    Formula::from(&symbol(quantity)) * &size / after.apply(&size),
                ));
            }
        }
        let lowered = Event {
            name: event.name.clone(),
            trigger: self.running(trigger)?,
            assignments,
            delay: event
                .delay
                .as_ref()
                .map(|math| self.running(math))
                .transpose()?,
            priority: event
                .priority
                .as_ref()
                .map(|math| self.running(math))
                .transpose()?,
            is_persistent: event.is_persistent,
            starts_true: event.starts_true,
            uses_trigger_values: event.uses_trigger_values,
        };
        self.mechanism.events.push(lowered);
        Ok(())
    }

    /// Every identifier that has a value.
    pub(super) fn observables(&mut self) {
        let model = self.model;
        let quantities = model
            .quantities
            .iter()
            .map(|quantity| (&quantity.name, Some(quantity)));
        for (name, quantity) in quantities.chain(
            model
                .reactions
                .iter()
                .map(|reaction| (&reaction.name, None)),
        ) {
            let observe = |evaluator: &mut super::Evaluator| {
                let value = evaluator.name(name, Moment::Running)?;
                let Some((quantity, species)) =
                    quantity.and_then(|quantity| Some((quantity, quantity.species()?)))
                else {
                    return Ok::<_, Error>((value, None));
                };
                let size = evaluator.size(quantity, Moment::Running)?;
                Ok(match species.measure {
                    Measure::Amount => (&value / size, Some(value)),
                    Measure::Concentration => (value.clone(), Some(value * size)),
                })
            };
            if let Ok((value, amount)) = observe(&mut self.evaluator) {
                self.mechanism.observables.push(Observable {
                    name: Symbol::new(name),
                    value,
                    amount,
                });
            }
        }
    }
}

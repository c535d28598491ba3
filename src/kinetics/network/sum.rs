//! Networks from parts: the sum of two, and the single steps of one.

use super::{Mechanism, Network, Step};
use crate::control::{Error, Result};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::Symbol;
use crate::symbolic::written::{as_written, names};

fn entry<'a>(list: &'a [(Symbol, Formula)], name: &Symbol) -> Option<&'a Formula> {
    list.iter()
        .find(|entry| entry.0 == *name)
        .map(|entry| &entry.1)
}

/// Adds the entries of `second`, which must agree with those that `first` has.
fn merge(first: &mut Vec<(Symbol, Formula)>, second: Vec<(Symbol, Formula)>) -> Result<()> {
    for (name, value) in second {
        match entry(first, &name) {
            None => first.push((name, value)),
            Some(own) if *own == value => {}
            Some(own) => {
                let [own, value] = [own, &value].map(as_written);
                return Err(Error::invalid(format!(
                    "{name} is {own} in one network and {value} in the other"
                )));
            }
        }
    }
    Ok(())
}

impl Mechanism {
    fn volume(&self, species: &Symbol) -> Formula {
        entry(&self.volumes, species)
            .cloned()
            .unwrap_or_else(Formula::one)
    }

    /// Lets the constant species among `changing` change, from the values that they had.
    fn set_free(&mut self, changing: &[Symbol]) {
        let freed: Vec<Symbol> = self
            .constant
            .extract_if(.., |name| changing.contains(name))
            .collect();
        for value in self
            .defaults
            .extract_if(.., |entry| freed.contains(&entry.0))
        {
            self.initial.get_or_insert_default().push(value);
        }
        self.species.extend(freed);
    }
}

impl Network {
    /// The network whose right sides are the sums of the two. A species that changes in one changes
    /// in the sum; a shared species keeps the volume that it has here.
    pub fn sum(&self, other: &Self) -> Result<Self> {
        let (mut first, mut second) = (self.mechanism().clone(), other.mechanism().clone());
        first.general_rates = None;
        first
            .fast
            .extend(second.fast.iter().map(|step| step + first.steps.len()));
        first.set_free(other.species());
        second.set_free(self.species());
        for mut step in second.steps.clone() {
            let growth = |name: &Symbol| match first.species.contains(name) {
                true => first.volume(name) / second.volume(name),
                false => Formula::one(),
            };
            let changed = step
                .net_change()
                .into_iter()
                .filter(|entry| second.species.contains(&entry.0));
            let mut factors: Vec<Formula> = changed.map(|entry| growth(&entry.0)).collect();
            factors.dedup();
            match factors.as_slice() {
                [] => {}
                [factor] => step.law = step.law.map(|part| part * factor),
                _ => {
                    return Err(Error::invalid(format!(
                        "the networks disagree on the volumes in {step}"
                    )));
                }
            }
            first.steps.push(step);
        }
        first.volumes.extend(
            second
                .volumes
                .into_iter()
                .filter(|entry| !first.species.contains(&entry.0)),
        );
        first.species.extend(second.species);
        first.constant.extend(second.constant);
        first.real.extend(second.real);
        first.algebraic.extend(second.algebraic);
        first.events.extend(second.events);
        first.units.extend(second.units);
        first.observables.extend(second.observables);
        if let Some(quantities) = second.quantities {
            first.quantities.get_or_insert_default().extend(quantities);
        }
        first.totals.extend(second.totals);
        second.notes.retain(|note| !first.notes.contains(note));
        first.notes.extend(second.notes);
        merge(&mut first.defaults, second.defaults)?;
        if let Some(initial) = second.initial {
            merge(first.initial.get_or_insert_default(), initial)?;
        }
        Ok(Self::new(first)?)
    }

    /// Each step as a network of its own, with no totals and no initial state.
    pub fn single_steps(&self) -> Result<Vec<Self>> {
        let whole = self.mechanism();
        let single = |step: &Step| {
            let has = |name: &Symbol| {
                step.participants().any(|entry| entry.0 == *name)
                    || names([&step.rate()]).contains(name)
            };
            Ok(Self::new(Mechanism {
                species: whole
                    .species
                    .iter()
                    .filter(|name| has(name))
                    .cloned()
                    .collect(),
                steps: vec![step.clone()],
                constant: whole
                    .constant
                    .iter()
                    .filter(|name| has(name))
                    .cloned()
                    .collect(),
                volumes: whole
                    .volumes
                    .iter()
                    .filter(|entry| has(&entry.0))
                    .cloned()
                    .collect(),
                defaults: whole.defaults.clone(),
                ..Mechanism::default()
            })?)
        };
        whole.steps.iter().map(single).collect()
    }
}

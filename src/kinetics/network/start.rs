//! Where and when a network starts.

use super::Network;
use crate::algebra::arith::Sign;
use crate::control::{Error, Result};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::Symbol;

impl Network {
    /// The parameter that stands for the time: `time`, if it is free or starts at zero.
    pub fn clock(&self) -> Option<Symbol> {
        let free = [self.parameters(), self.event_names().into_iter().collect()].concat();
        // A reader lengthens the name when the model has a `time` of its own.
        ["time_", "time"]
            .map(Symbol::new)
            .into_iter()
            .find(|name| free.contains(name) || self.value_of(name).is_some_and(Formula::is_zero))
    }

    pub fn has_start(&self) -> bool {
        self.0.initial.is_some() || !self.mechanism().totals.is_empty()
    }

    /// The initial state. What is missing from a stated total goes to its first species that has no
    /// initial value and is in no other law: the empty site, as a rule.
    pub fn starting_state(&self) -> Result<Vec<Formula>> {
        let (species, mechanism, laws) = (self.species(), self.mechanism(), self.laws());
        let mut state = match &self.0.initial {
            Some(state) => state.clone(),
            None if mechanism.totals.is_empty() => {
                return Err(Error::invalid(
                    "the network has no initial state: add a line such as `initial A = 1;`",
                ));
            }
            None => vec![Formula::zero(); species.len()],
        };
        let is_given = |index: usize| {
            mechanism
                .initial
                .iter()
                .flatten()
                .any(|(name, _)| *name == species[index])
        };
        let is_shared = |index: usize| {
            laws.iter()
                .flat_map(|law| &law.weights)
                .filter(|weight| weight.0 == index)
                .count()
                > 1
        };
        for (number, law) in laws.iter().enumerate().take(self.0.stated_laws) {
            let missing = &law.amount - self.0.amount(&law.weights, &state);
            if missing.is_zero()
                || !missing.is_constant() && crate::symbolic::written::expand(&missing)?.is_zero()
            {
                continue;
            }
            let taker = law
                .weights
                .iter()
                .find(|(index, _)| !is_given(*index) && !is_shared(*index));
            match taker
                .map(|(index, weight)| (*index, missing / self.0.volumes[*index].scaled(weight)))
            {
                Some((index, share)) if share.sign() != Some(Sign::Negative) => {
                    state[index] = share
                }
                _ => {
                    let stated = &self.conservation_laws()[number];
                    return Err(Error::invalid(format!(
                        "the initial state breaks {} = {}",
                        stated.form, stated.total
                    )));
                }
            }
        }
        Ok(state)
    }
}

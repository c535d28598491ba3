//! Species that act on no rate, and so can pile up or drain while the rest settles.

use super::SteadyState;
use super::sheet::Quantity;
use crate::control::{Result, note};
use crate::kinetics::Network;
use crate::numerics::graph::Formula;
use crate::symbolic::expression::Symbol;
use crate::symbolic::written::names;

#[derive(Clone)]
pub struct Drift {
    /// The network in which they are constant species.
    pub rest: Network,
    /// Each with its volume.
    pub idle: Vec<(Symbol, Formula)>,
}

impl Drift {
    pub fn new(network: &Network) -> Result<Self> {
        let acting = names(network.rate_formulas());
        let species = network
            .species()
            .iter()
            .cloned()
            .zip(network.volume_formulas().iter().cloned());
        let idle: Vec<(Symbol, Formula)> =
            species.filter(|entry| !acting.contains(&entry.0)).collect();
        let is_kept = |name: &Symbol| network.index_of(name).is_none() || acting.contains(name);
        let mut mechanism = network.mechanism().clone();
        mechanism
            .constant
            .extend(idle.iter().map(|entry| entry.0.clone()));
        mechanism.real.retain(is_kept);
        mechanism
            .totals
            .retain(|total| total.symbols().iter().all(is_kept));
        mechanism
            .initial
            .iter_mut()
            .for_each(|initial| initial.retain(|entry| is_kept(&entry.0)));
        Ok(Self {
            rest: Network::new(mechanism)?,
            idle,
        })
    }

    /// The rate of change of each idle species, at a state of the rest.
    pub fn growth(&self, state: &SteadyState) -> Result<Vec<(Symbol, Quantity)>> {
        let production = state.equations.production();
        let own = &production[production.len() - self.idle.len()..];
        let rates: Vec<Formula> = own
            .iter()
            .zip(&self.idle)
            .map(|(rate, (_, volume))| rate / volume)
            .collect();
        Ok(self
            .idle
            .iter()
            .map(|entry| entry.0.clone())
            .zip(state.evaluate(&rates)?)
            .collect())
    }

    /// Says which idle species do not stand still at these states of the rest.
    pub fn note_on(&self, states: &[SteadyState]) {
        let growths: Vec<_> = states
            .iter()
            .filter_map(|state| self.growth(state).ok())
            .collect();
        for (verb, moves) in [
            (
                "piles up",
                (|rate: f64| rate > 0.0 || rate.is_nan()) as fn(f64) -> bool,
            ),
            ("drains", |rate| rate < 0.0),
        ] {
            let moving = (0..self.idle.len())
                .filter(|&index| growths.iter().any(|growth| moves(growth[index].1.to_f64())));
            let names = Vec::from_iter(moving.map(|index| self.idle[index].0.to_string()));
            if !names.is_empty() {
                note(format!(
                    "what only {verb} while the rest settles: {}",
                    names.join(", ")
                ));
            }
        }
    }
}

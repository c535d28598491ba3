//! A network in a stirred tank.

use std::collections::BTreeSet;

use super::{Mechanism, Network, RateLaw, Step};
use crate::algebra::arith::Rational;
use crate::control::{Error, Result};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::Symbol;
use crate::symbolic::written::names;

/// The parameter of a surface mechanism that holds the catalyst's area per volume of gas.
pub const AREA: &str = "area";

impl Network {
    /// The constant species that have a volume, as the gases over a surface do.
    pub fn reservoirs(&self) -> Vec<Symbol> {
        let mechanism = self.mechanism();
        mechanism
            .volumes
            .iter()
            .map(|entry| entry.0.clone())
            .filter(|name| mechanism.constant.contains(name))
            .collect()
    }

    /// With these concentrations flowing in. A surface stays in the tank, and so does a stated total.
    pub fn in_tank(&self, feed: &[(Symbol, Formula)], residence_time: &Formula) -> Result<Self> {
        let (gases, mut own) = (self.reservoirs(), self.mechanism().clone());
        let totals: Vec<Formula> = own.totals.iter().map(Formula::from).collect();
        let held: BTreeSet<Symbol> = if gases.is_empty() {
            names(&totals)
                .into_iter()
                .filter(|name| self.index_of(name).is_some())
                .collect()
        } else {
            self.species().iter().cloned().collect()
        };
        if let Some((name, _)) = feed.iter().find(|inflow| held.contains(&inflow.0)) {
            return Err(Error::invalid(format!(
                "{name} is part of a fixed total, so it cannot be fed"
            )));
        }
        // An inert gas is only a parameter until it flows.
        own.constant
            .extend(feed.iter().map(|inflow| inflow.0.clone()).filter(|name| {
                !gases.is_empty()
                    && self.value_of(name).is_some()
                    && !self.mechanism().constant.contains(name)
            }));
        let (alone, dilution) = (
            |name: &Symbol| vec![(name.clone(), Rational::ONE)],
            residence_time.pow(-1),
        );
        let inflow = |(name, value): &(Symbol, Formula)| Step {
            reactants: Vec::new(),
            products: alone(name),
            law: RateLaw::MassAction {
                forward: value * &dilution,
                reverse: Some(dilution.clone()),
            },
        };
        let outflow = |name: &Symbol| Step {
            reactants: alone(name),
            products: Vec::new(),
            law: RateLaw::MassAction {
                forward: dilution.clone(),
                reverse: None,
            },
        };
        let unfed =
            self.species().iter().chain(&gases).filter(|name| {
                !held.contains(name) && feed.iter().all(|inflow| inflow.0 != **name)
            });
        let steps = feed.iter().map(inflow).chain(unfed.map(outflow)).collect();
        Self::new(own)?.sum(&Self::new(Mechanism {
            steps,
            ..Mechanism::default()
        })?)
    }
}

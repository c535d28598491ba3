//! What the routes of a mechanism do to the substances that are held fixed.

use crate::algebra::arith::{Integer, Rational};
use crate::control::{Error, Result};
use crate::kinetics::network::{Complex, Network, RateLaw, Reaction, Step, mass_action};
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::written::expand;

impl Network {
    /// The stoichiometric numbers, if there is just one route.
    pub fn single_route(&self) -> Result<Vec<Integer>> {
        match <[_; 1]>::try_from(self.routes()) {
            Ok([route]) => Ok(route),
            Err(routes) if routes.is_empty() => Err(Error::invalid(
                "the network has no route: at a steady state every step is at rest",
            )),
            Err(routes) => Err(Error::invalid(format!(
                "the network has {} routes, not one",
                routes.len()
            ))),
        }
    }

    /// The sum of the steps, each taken as often as the route says.
    pub fn overall_reaction(&self, route: &[Integer]) -> String {
        let scaled = |(step, number): (&Step, &Integer)| -> Complex {
            step.net_change()
                .into_iter()
                .map(|(name, change)| (name, change * Rational::from(number.clone())))
                .collect()
        };
        let products = self
            .mechanism()
            .steps
            .iter()
            .zip(route)
            .flat_map(scaled)
            .collect();
        let sum = Step {
            reactants: Complex::new(),
            products,
            law: RateLaw::Whole(()),
        };
        let (products, used): (Complex, Complex) = sum
            .net_change()
            .into_iter()
            .partition(|entry| entry.1.is_positive());
        let reactants = used
            .into_iter()
            .map(|(name, change)| (name, -change))
            .collect();
        Reaction {
            reactants: &reactants,
            arrow: "->",
            products: &products,
        }
        .to_string()
    }

    /// The net rate at which a species is made, whether it can change or not.
    pub fn production(&self, name: &Symbol) -> Result<Expression> {
        if let Some(index) = self.index_of(name) {
            return Ok(self.odes().swap_remove(index));
        }
        let steps = &self.mechanism().steps;
        if !steps
            .iter()
            .flat_map(Step::participants)
            .any(|entry| entry.0 == *name)
        {
            return Err(Error::invalid(format!(
                "no step of the network has the species {name}"
            )));
        }
        let flow = |(step, rate): (&Step, &Expression)| {
            Some(
                rate * Expression::from(
                    step.net_change()
                        .into_iter()
                        .find(|entry| entry.0 == *name)?
                        .1,
                ),
            )
        };
        Ok(Expression::sum(
            steps.iter().zip(self.rates()).filter_map(flow),
        ))
    }

    /// The product of the forward weights around the single route, less that of the reverse ones.
    /// A weight is a rate constant with the concentrations of the constant species.
    pub fn cycle_characteristic(&self) -> Result<Expression> {
        let mut products = [Expression::one(), Expression::one()];
        for ((step, number), index) in self.steps().iter().zip(self.single_route()?).zip(1..) {
            let RateLaw::MassAction { forward, reverse } = &step.law else {
                return Err(Error::invalid(format!(
                    "step {index} has a whole rate law, and weights need mass action"
                )));
            };
            let weight = |constant: Expression, complex: &Complex| -> Result<Expression> {
                let fixed: Complex = complex
                    .iter()
                    .filter(|entry| self.index_of(&entry.0).is_none())
                    .cloned()
                    .collect();
                (constant * expand(&mass_action(&fixed))?).power(&number.abs().into())
            };
            let mut weights = [
                weight(forward.clone(), &step.reactants)?,
                weight(reverse.clone().unwrap_or_default(), &step.products)?,
            ];
            if number.is_negative() {
                weights.reverse();
            }
            products
                .iter_mut()
                .zip(weights)
                .for_each(|(product, weight)| *product = &*product * weight);
        }
        let [forward, reverse] = products;
        Ok(forward - reverse)
    }

    /// The rate of the single route, written through its simplest step.
    pub fn route_rate(&self) -> Result<Expression> {
        let route = self.single_route()?;
        let size = |rate: &Expression| {
            (
                rate.denominator().term_count(),
                rate.symbols().len(),
                rate.term_count(),
            )
        };
        let running = self
            .rates()
            .iter()
            .zip(route)
            .filter(|(_, number)| !number.is_zero());
        let simplest = running.min_by_key(|(rate, _)| size(rate));
        Ok(simplest
            .map(|(rate, number)| rate / Expression::from(number))
            .unwrap_or_default())
    }
}

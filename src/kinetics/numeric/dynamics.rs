//! The right sides of a network and their exact Jacobian, compiled to doubles.

use crate::algebra::linalg::Matrix;
use crate::control::{Error, Result};
use crate::kinetics::Network;
use crate::symbolic::expression::program::{Partial, Program};
use crate::symbolic::expression::{Expression, Symbol};

pub struct Dynamics {
    size: usize,
    rates: Program,
    slopes: Program,
    places: Vec<Partial>,
    /// What each step does to each concentration.
    changes: Vec<Vec<(usize, f64)>>,
}

pub fn number(value: &Expression) -> Result<f64> {
    value.to_f64().ok_or_else(|| match value.symbols().first() {
        Some(name) => Error::invalid(format!("{name} has no value")),
        None => Error::invalid(format!("{} is no real number", value.abridged())),
    })
}

impl Dynamics {
    /// A `clock` is one more variable, after the species, that grows at the rate 1.
    pub fn new(network: &Network, clock: Option<&Symbol>) -> Result<Self> {
        let variables: Vec<Symbol> = network.species().iter().chain(clock).cloned().collect();
        let volumes = network
            .volumes()
            .iter()
            .map(number)
            .collect::<Result<Vec<_>>>()?;
        let mut changes: Vec<Vec<_>> = (network.changes().iter())
            .map(|column| {
                column
                    .iter()
                    .map(|(i, change)| (*i, change.to_f64() / volumes[*i]))
                    .collect()
            })
            .collect();
        let mut rates = network.rates().to_vec();
        if clock.is_some() {
            rates.push(Expression::one());
            changes.push(vec![(volumes.len(), 1.0)]);
        }
        let rates = Program::new(&variables, &rates)?;
        let (slopes, places) = rates.jacobian();
        Ok(Self {
            size: variables.len(),
            rates,
            slopes,
            places,
            changes,
        })
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// Rounding can leave a concentration just below zero, where its root is undefined.
    fn evaluate(program: &Program, state: &[f64]) -> Vec<f64> {
        let values = program.evaluate(state);
        if values.iter().any(|value| value.is_nan()) && state.iter().any(|x| *x < 0.0) {
            return program.evaluate(&state.iter().map(|x| x.max(0.0)).collect::<Vec<_>>());
        }
        values
    }

    pub fn velocity(&self, state: &[f64]) -> Vec<f64> {
        let mut velocity = vec![0.0; self.size];
        for (rate, column) in Self::evaluate(&self.rates, state).iter().zip(&self.changes) {
            for &(species, change) in column {
                velocity[species] += change * rate;
            }
        }
        velocity
    }

    /// The derivatives of the steps' rates. The infinite slope of a root at zero counts as none.
    pub fn slopes(&self, state: &[f64]) -> impl Iterator<Item = (Partial, f64)> {
        let slopes = self
            .places
            .iter()
            .copied()
            .zip(Self::evaluate(&self.slopes, state));
        slopes.filter(|(_, slope)| slope.is_finite())
    }

    pub fn jacobian(&self, state: &[f64]) -> Matrix<f64> {
        let mut jacobian = Matrix::zero(self.size, self.size);
        for (place, slope) in self.slopes(state) {
            for &(species, change) in &self.changes[place.output] {
                jacobian[(species, place.input)] += change * slope;
            }
        }
        jacobian
    }

    /// The size of the flows that cancel in each balance, those within a reversible step too.
    pub fn turnover(&self, state: &[f64]) -> Vec<f64> {
        let mut flows: Vec<f64> = Self::evaluate(&self.rates, state)
            .iter()
            .map(|rate| rate.abs())
            .collect();
        for (place, slope) in self.slopes(state) {
            flows[place.output] += (slope * state[place.input]).abs();
        }
        let mut turnover = vec![0.0; self.size];
        for (flow, column) in flows.iter().zip(&self.changes) {
            for &(species, change) in column {
                turnover[species] += change.abs() * flow;
            }
        }
        turnover
    }
}

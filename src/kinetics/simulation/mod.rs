//! The course of a network in time, with its events, delays, algebraic rules and fast steps.

mod events;
mod history;
mod layout;
mod pulses;
mod run;
mod switches;

use crate::control::{Error, Result};
use crate::kinetics::Network;
use crate::numerics::graph::Formula;
use crate::symbolic::expression::Symbol;

/// Bounds the memory of a course that is kept step by step.
const MAX_KEPT_STEPS: usize = 2_000_000;

/// Below this, rounding in doubles is larger than the error that is asked for.
pub const TOLERANCES: std::ops::RangeInclusive<f64> = 1e-13..=1e-2;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trajectory {
    pub times: Vec<f64>,
    /// The outputs at each time.
    pub rows: Vec<Vec<f64>>,
}

#[derive(Clone, Copy)]
pub enum Samples<'a> {
    /// The end of every step.
    Steps,
    /// The ends of so many equal parts of the span.
    Even(usize),
    /// Ascending, within the span.
    Times(&'a [f64]),
}

#[derive(Clone, Copy)]
pub struct Schedule<'a> {
    pub span: [f64; 2],
    pub samples: Samples<'a>,
    /// Of each step, relative to each concentration.
    pub tolerance: f64,
    pub method: Method,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Its total error is near the tolerance.
    Rosenbrock,
    /// Several times faster, with a larger total error. Rosenbrock's method stands in where the model needs it.
    Bdf,
}

impl std::str::FromStr for Method {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            "rosenbrock" => Ok(Self::Rosenbrock),
            "bdf" => Ok(Self::Bdf),
            _ => Err("the methods are rosenbrock and bdf"),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    Concentration,
    Amount,
}

impl Schedule<'_> {
    fn sample(&self, index: usize) -> Option<f64> {
        let [start, end] = self.span;
        match self.samples {
            Samples::Steps => None,
            Samples::Even(parts) if index == parts => Some(end),
            Samples::Even(parts) => {
                (index < parts).then(|| start + (end - start) * index as f64 / parts as f64)
            }
            Samples::Times(times) => times.get(index).copied(),
        }
    }

    /// The errors of the steps add up, so this is less than a step keeps.
    pub fn good_digits(&self) -> u32 {
        ((-self.tolerance.log10()).round() as u32)
            .saturating_sub(if self.method == Method::Bdf { 3 } else { 1 })
            .max(2)
    }
}

impl Network {
    /// What a name of the model stands for. Only a species has an amount apart from its value.
    pub fn output(&self, name: &Symbol, measure: Measure) -> Result<Formula> {
        if let Some(known) = self
            .mechanism()
            .observables
            .iter()
            .find(|known| known.name == *name)
        {
            return Ok(known
                .amount
                .as_ref()
                .filter(|_| measure == Measure::Amount)
                .unwrap_or(&known.value)
                .clone());
        }
        self.require_known(std::iter::once(name))?;
        let volume = self
            .mechanism()
            .volumes
            .iter()
            .find(|entry| entry.0 == *name && measure == Measure::Amount);
        Ok(volume.map_or_else(|| name.into(), |entry| Formula::from(name) * &entry.1))
    }
}

/// Hands over the values of the outputs at each sample, as they are known.
pub fn stream(
    network: &Network,
    schedule: Schedule,
    outputs: &[Formula],
    record: &mut dyn FnMut(f64, &[f64]) -> Result<()>,
) -> Result<()> {
    run::Run::new(network, schedule, outputs)?.finish(record)
}

pub fn simulate(network: &Network, schedule: Schedule, outputs: &[Formula]) -> Result<Trajectory> {
    let mut trajectory = Trajectory::default();
    stream(network, schedule, outputs, &mut |time, row| {
        require_room(trajectory.times.len(), time)?;
        trajectory.times.push(time);
        trajectory.rows.push(row.to_vec());
        Ok(())
    })?;
    Ok(trajectory)
}

fn require_room(steps: usize, time: f64) -> Result<()> {
    if steps < MAX_KEPT_STEPS {
        return Ok(());
    }
    Err(Error::too_large(format!(
        "{MAX_KEPT_STEPS} steps reach only the time {}: shorten the span or loosen the tolerance",
        time as f32
    )))
}

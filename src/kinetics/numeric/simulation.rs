//! The course of a network in time.

use super::dynamics::{Dynamics, number};
use super::rosenbrock::Integrator;
use crate::control::{Error, Result, note, progress};
use crate::kinetics::Network;
use crate::symbolic::expression::{Expression, Symbol};

/// Bounds the memory of a trajectory that oscillates for very long.
const MAX_STEPS: usize = 2_000_000;

/// No step is longer than this share of the span, so that a plot is smooth and a slow pulse is seen.
const LONGEST_STEP: f64 = 0.01;

#[derive(Clone, Debug, PartialEq)]
pub struct Trajectory {
    pub times: Vec<f64>,
    /// The concentrations at each time.
    pub states: Vec<Vec<f64>>,
}

pub struct Schedule {
    pub span: [f64; 2],
    /// Ascending times within the span; with none, every step is recorded.
    pub samples: Option<Vec<f64>>,
    /// Of each step, relative to each concentration.
    pub tolerance: f64,
}

/// The parameter that stands for the time: `time`, if it is free or starts at zero.
pub fn clock(network: &Network) -> Option<Symbol> {
    let (free, defaults) = (network.parameters(), network.defaults());
    // A reader lengthens the name when the model has a `time` of its own.
    ["time_", "time"].map(Symbol::new).into_iter().find(|name| {
        free.contains(name)
            || defaults
                .iter()
                .any(|(own, value)| own == name && value.is_zero())
    })
}

/// The initial state. What is missing from a stated total goes to its first species that has no
/// initial value and is in no other law: the empty site, as a rule.
pub fn starting_state(network: &Network) -> Result<Vec<Expression>> {
    let (species, mechanism, laws) = (
        network.species(),
        network.mechanism(),
        network.conservation_laws(),
    );
    let mut state = match network.initial_state() {
        Some(state) => state.to_vec(),
        None if mechanism.totals.is_empty() => {
            return Err(Error::invalid(
                "the network has no initial state: add a line such as `initial A = 1;`",
            ));
        }
        None => vec![Expression::zero(); species.len()],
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
            .filter(|w| w.0 == index)
            .count()
            > 1
    };
    for law in laws {
        let present = law
            .form
            .substitute(&mut |name| Some(state[network.index_of(name)?].clone()))?;
        let missing = &law.total - present;
        if missing.is_zero() {
            continue;
        }
        let taker = law
            .weights
            .iter()
            .map(|w| w.0)
            .find(|&index| !is_given(index) && !is_shared(index));
        let share = taker
            .map(|index| Ok::<_, Error>((index, missing / law.form.derivative(&species[index])?)));
        match share.transpose()? {
            Some((index, share)) if share.to_f64().is_none_or(|value| value >= 0.0) => {
                state[index] = share
            }
            _ => {
                return Err(Error::invalid(format!(
                    "the initial state breaks {} = {}",
                    law.form, law.total
                )));
            }
        }
    }
    Ok(state)
}

pub fn simulate(network: &Network, schedule: &Schedule) -> Result<Trajectory> {
    let [start, end] = schedule.span;
    let clock = clock(network);
    let mut state = starting_state(network)?
        .iter()
        .map(number)
        .collect::<Result<Vec<_>>>()?;
    let count = state.len();
    let running = network.release(clock.as_slice())?;
    if let Some(clock) = &clock {
        note(format!("the parameter {clock} runs with the simulation"));
        state.push(start);
    }
    let dynamics = Dynamics::new(&running, clock.as_ref())?;
    if let Some(index) = dynamics
        .velocity(&state)
        .iter()
        .position(|rate| !rate.is_finite())
    {
        let species = &network.species()[index];
        return Err(Error::invalid(format!(
            "the rate of {species} is undefined at the initial state"
        )));
    }
    let mut integrator = Integrator::new(&dynamics, start, state, schedule.tolerance);
    let (mut times, mut states) = (Vec::new(), Vec::new());
    let mut record = |integrator: &Integrator| {
        times.push(integrator.time);
        states.push(integrator.state[..count].to_vec());
    };
    let mut steps = 0;
    for &stop in schedule.samples.as_deref().unwrap_or(&[end]) {
        while integrator.time < stop {
            if schedule.samples.is_none() {
                record(&integrator);
            }
            let reach = integrator.time + LONGEST_STEP * (end - start);
            let is_last = reach + LONGEST_STEP * LONGEST_STEP * (end - start) > stop;
            integrator.advance(if is_last { stop } else { reach })?;
            steps += 1;
            if steps > MAX_STEPS {
                return Err(Error::too_large(format!(
                    "{MAX_STEPS} steps reach only the time {}: shorten the span or loosen the tolerance",
                    integrator.time as f32
                )));
            }
            progress(
                "simulating",
                (100.0 * (integrator.time - start) / (end - start)) as usize,
                Some(100),
            );
        }
        record(&integrator);
    }
    Ok(Trajectory { times, states })
}

//! The course of a network in time.

use std::sync::Arc;

use crate::algebra::arith::Rational;
use crate::control::{Error, Result, note, progress};
use crate::kinetics::Network;
use crate::numerics::floating::dynamics::Dynamics;
use crate::numerics::floating::rosenbrock::{Integrator, largest};
use crate::numerics::graph::balances::Basis;
use crate::numerics::graph::{Formula, SmoothTerms};
use crate::symbolic::written::{Substitution, names};

/// Bounds the memory of a trajectory that oscillates for very long.
const MAX_STEPS: usize = 2_000_000;

/// No step is longer than this share of the span, so that a plot is smooth and a slow pulse is seen.
const LONGEST_STEP: f64 = 0.01;

/// A species below this share of the largest is followed to an absolute tolerance only.
const FLOOR_SHARE: f64 = 1e-9;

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

pub fn simulate(network: &Network, schedule: &Schedule) -> Result<Trajectory> {
    let ([start, end], clock, initial) =
        (schedule.span, network.clock(), network.starting_state()?);
    let running = network.release(clock.as_slice())?;
    clock
        .iter()
        .for_each(|clock| note(format!("the parameter {clock} runs with the simulation")));
    let rates = Substitution::numbering(running.species().iter().chain(&clock))
        .apply_all(running.rate_formulas());
    if let Some(name) = names(
        rates
            .iter()
            .chain(&initial)
            .chain(network.volume_formulas()),
    )
    .first()
    {
        return Err(Error::invalid(format!("{name} has no value")));
    }
    let state: Vec<f64> = initial.iter().map(Formula::to_f64).collect();
    let row = |(species, row): (usize, Vec<_>)| {
        [
            row,
            vec![(
                rates.len() + species,
                Rational::from_f64(network.volume_formulas()[species].to_f64())
                    .unwrap_or(Rational::ONE),
            )],
        ]
        .concat()
    };
    let basis = Basis::new(running.balances().into_iter().enumerate().map(row));
    let mut dynamics = Dynamics::new(
        Arc::new(SmoothTerms::new(&rates, state.len() + 1, 0)),
        &basis,
        Vec::new(),
        network
            .signs()
            .iter()
            .map(|signs| signs.is_one_sided())
            .collect(),
    );
    if let Some(index) = dynamics
        .right_side(start, &state, &|_, _, _| {})
        .iter()
        .position(|rate| !rate.is_finite())
    {
        return Err(Error::invalid(format!(
            "the rate of {} is undefined at the initial state",
            network.species()[index]
        )));
    }
    let floors = vec![
        FLOOR_SHARE
            * Some(largest(&state))
                .filter(|scale| *scale > 0.0)
                .unwrap_or(1.0);
        state.len()
    ];
    let mut integrator = Integrator::new(start, state, schedule.tolerance, floors);
    let (mut times, mut states, mut steps) = (Vec::new(), Vec::new(), 0);
    let mut record = |integrator: &Integrator| {
        times.push(integrator.time);
        states.push(integrator.state.clone());
    };
    for &stop in schedule.samples.as_deref().unwrap_or(&[end]) {
        while integrator.time < stop {
            if schedule.samples.is_none() {
                record(&integrator);
            }
            let reach = integrator.time + LONGEST_STEP * (end - start);
            let is_last = reach + LONGEST_STEP * LONGEST_STEP * (end - start) > stop;
            integrator.advance(
                &mut dynamics,
                &|_, _, _| {},
                if is_last { stop } else { reach },
            )?;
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

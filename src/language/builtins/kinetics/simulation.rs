//! Networks in time.

use std::rc::Rc;

use crate::control::Result;
use crate::kinetics::simulation::{self, Method, Samples, Schedule, TOLERANCES};
use crate::language::printing::layout::{Alignment, aligned};
use crate::language::{Argument, Builtin, Call, Outcome, Record, Value, counted};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::Expression;

const USUAL_TOLERANCE: f64 = 1e-9;

const MAX_POINTS: usize = 1_000_000;

/// Enough to tell apart the short steps of a late transient.
const TIME_DIGITS: u32 = 12;

pub const BUILTINS: &[Builtin] = &[Builtin {
    signature: "simulate(N: network, span: range|equation, values?, points = n, tolerance = 1e-9, method = rosenbrock|bdf)",
    help: "The course of a network from its initial state, by a stiff integrator with the exact Jacobian. \
        The record has `.times`, `.values` (a point `[A = float, ..]` for each time) and `.final`; `plot` draws it. \
        `values` gives parameters and initial concentrations. `points` is a number of evenly spaced times, or a \
        list of times; without it every step is kept. `tolerance` bounds the relative error of each step. \
        A parameter named `time` runs with the simulation, and events fire. `method = bdf` is several times faster, and its errors add up more.",
    examples: &[
        (
            "evalf(subs(simulate(network A -> B, 1; initial A = 1; end, 0..1).final, A), 6)",
            "0.367879",
        ),
        (
            "nops(simulate(network A <-> B; end, 0..5, {k1 = 2, km1 = 1, A = 3}, points = 11).times)",
            "11",
        ),
    ],
    run: simulate,
}];

/// The fields of a record that `simulate` made.
pub struct Course {
    pub times: Vec<Argument>,
    pub points: Vec<Argument>,
}

impl Course {
    pub fn of(argument: &Argument) -> Outcome<Option<Self>> {
        let Value::Record(record) = &argument.value else {
            return Ok(None);
        };
        let (Some(times), Some(points)) = (record.get("times"), record.get("values")) else {
            return Ok(None);
        };
        let (times, points) = (
            argument.with(times?).items()?,
            argument.with(points?).items()?,
        );
        Ok(Some(Self { times, points }))
    }
}

impl Argument {
    pub fn double(&self) -> Outcome<f64> {
        let value = self.value.to_expression().and_then(|value| value.to_f64());
        value
            .filter(|value| value.is_finite())
            .ok_or_else(|| self.expected("a finite real number"))
    }

    /// `a..b`, with a below b.
    pub fn interval(&self) -> Outcome<[f64; 2]> {
        let [low, high] = self.range()?;
        let ends = [low.double()?, high.double()?];
        match (ends[1] - ends[0]).is_normal() && ends[0] < ends[1] {
            true => Ok(ends),
            false => Err(self.fault("the range must run from a smaller number to a larger one")),
        }
    }
}

fn samples(option: &Argument, [start, end]: [f64; 2]) -> Outcome<Vec<f64>> {
    if let Ok(items) = option.items() {
        let times = items
            .iter()
            .map(Argument::double)
            .collect::<Outcome<Vec<_>>>()?;
        return match !times.is_empty() && [&[start], &times[..], &[end]].concat().is_sorted() {
            true => Ok(times),
            false => Err(option.fault("the times must ascend, and lie within the span")),
        };
    }
    match option.count()? {
        count @ 2..=MAX_POINTS => {
            let shares = (0..count).map(|index| index as f64 / (count - 1) as f64);
            Ok(shares
                .map(|share| start * (1.0 - share) + end * share)
                .collect())
        }
        _ => Err(option.expected(&format!("from 2 to {MAX_POINTS} points"))),
    }
}

fn simulate(call: &Call) -> Outcome<Value> {
    let values = call.get(2).map_or(Ok(Vec::new()), Argument::assignments)?;
    let network = call[0].network()?.set(&values)?;
    let span = call[1]
        .named()
        .map_or(call[1].clone(), |(_, range)| range)
        .interval()?;
    let tolerance = match call.option("tolerance") {
        Some(option) if !TOLERANCES.contains(&option.double()?) => {
            return Err(option.expected("a number from 1e-13 to 0.01"));
        }
        option => option.map_or(Ok(USUAL_TOLERANCE), Argument::double)?,
    };
    let samples = call
        .option("points")
        .map(|option| samples(option, span))
        .transpose()?;
    let method = call
        .choice("method")
        .and_then(|name| name.parse().ok())
        .unwrap_or(Method::Rosenbrock);
    let schedule = Schedule {
        span,
        samples: samples.as_deref().map_or(Samples::Steps, Samples::Times),
        tolerance,
        method,
    };
    let trajectory = Rc::new(simulation::simulate(
        &network,
        schedule,
        &Vec::from_iter(network.species().iter().map(Formula::from)),
    )?);
    let digits = call.digits().min(schedule.good_digits()).max(2);
    let floats = move |state: &[f64]| {
        state
            .iter()
            .map(|&x| Expression::from_f64(x, digits))
            .collect::<Result<Vec<_>>>()
    };
    let species = network.species().to_vec();
    let last = floats(trajectory.rows.last().map_or(&[], Vec::as_slice))?;
    let rows: Vec<_> = species
        .iter()
        .zip(&last)
        .map(|(name, value)| vec![format!("  {name}"), value.to_string()])
        .collect();
    let description = format!(
        "a simulation from {} to {} in {}, which ends at\n{}",
        span[0],
        trajectory.times.last().unwrap_or(&span[1]),
        counted(trajectory.times.len(), "point"),
        aligned(&rows, Alignment::Left).join("\n")
    );
    let (timed, last) = (
        trajectory.clone(),
        Value::point(species.iter().cloned().zip(last)),
    );
    let times = move || {
        let times = timed
            .times
            .iter()
            .map(|&time| Expression::from_f64(time, TIME_DIGITS));
        Ok(Value::list(times.collect::<Result<Vec<_>>>()?))
    };
    let values = move || {
        let point =
            |state: &Vec<f64>| Ok(Value::point(species.iter().cloned().zip(floats(state)?)));
        Ok(Value::list(
            trajectory
                .rows
                .iter()
                .map(point)
                .collect::<Result<Vec<_>>>()?,
        ))
    };
    let record = Record::new()
        .with_lazy("times", times)
        .with_lazy("values", values);
    Ok(record.with("final", last).described(description).into())
}

//! Bifurcation diagrams of networks.

use std::sync::{Mutex, PoisonError};

use super::picture::{bounded_axis, finish_with_fields, label, named_axis, scales};
use crate::algebra::arith::Rational;
use crate::control::{Result, note};
use crate::kinetics::studies::bifurcation::range::Sample;
use crate::kinetics::studies::{Output, Readings};
use crate::kinetics::{Parametric, SteadyState};
use crate::language::builtins::kinetics::bifurcations::{bifurcation_fields, parameter_range};
use crate::language::{Argument, Call, Outcome, Value};
use crate::plot::bifurcation::{self, Equilibrium};
use crate::plot::{Axis, Figure};

const USUAL_SAMPLES: usize = 100;
const MAX_SAMPLES: usize = 100_000;

const USUAL_TIME: std::time::Duration = std::time::Duration::from_secs(3);

/// The digits of a sample within its range. Short numbers keep the exact solver quick.
const SAMPLE_DIGITS: f64 = 8.0;

fn equilibria(
    Sample { value, states }: &Sample,
    model: &Parametric,
    readings: &Readings,
) -> Result<Vec<Equilibrium>> {
    if states.iter().any(|state| state.dimension > 0) {
        note("families of steady states are not drawn");
    }
    let points = Vec::from_iter(states.iter().filter(|state| state.dimension == 0));
    if points.iter().any(|state| state.stability.is_none()) {
        note("states whose stability is undecided are not drawn");
    }
    let equilibrium = |state: &SteadyState| {
        let unstable_directions = state.stability?.unstable_directions;
        Some(
            readings
                .at(state, model, &[value.clone().into()])
                .map(|heights| Equilibrium {
                    height: heights[0].to_f64(),
                    state: state.doubles(),
                    unstable_directions,
                }),
        )
    };
    points.into_iter().filter_map(equilibrium).collect()
}

pub fn bifurcation_diagram(call: &Call) -> Outcome<Value> {
    let values = call.get(3).map_or(Ok(Vec::new()), Argument::assignments)?;
    let network = call[0].network()?.set(&values)?;
    let (parameter, mut across) = named_axis(&call[1], scales(call)[0])?;
    let (height, mut up) = match call[2].equation() {
        Ok([height, range]) => {
            let axis = bounded_axis(label(&height.value), &range, scales(call)[1])?;
            (height, axis)
        }
        Err(_) => (
            call[2].clone(),
            Axis {
                scale: scales(call)[1],
                ..Axis::labelled(label(&call[2].value))
            },
        ),
    };
    let samples = match call.option("samples") {
        Some(option) if !(2..=MAX_SAMPLES).contains(&option.count()?) => {
            return Err(option.expected(&format!("a number from 2 to {MAX_SAMPLES}")));
        }
        option => option.map_or(Ok(USUAL_SAMPLES), Argument::count)?,
    };
    let expression = height.expression()?;
    let is_rate = expression
        .as_symbol()
        .is_some_and(|name| network.mechanism().constant.contains(name));
    let given = values
        .into_iter()
        .filter(|entry| !is_rate && entry.0 != parameter && network.index_of(&entry.0).is_none());
    let output = height.blame(Output::new(&network, &expression.subs(&given.collect())?))?;
    let model = call[1].blame(Parametric::new(&network, std::slice::from_ref(&parameter)))?;
    output.note_if_frozen(&model);
    if expression.as_symbol().is_some() {
        up.label = output.caption.clone();
    }
    across.label = network.caption(&parameter);
    let (readings, [low, high]) = (
        Readings::new(&model, &[output]),
        [0.0, 1.0].map(|share| across.at(share)),
    );
    let usual_digits =
        (SAMPLE_DIGITS + (high.abs().max(low.abs()) / (high - low)).log10()) as usize;
    let mut scan = parameter_range(call, &network, USUAL_TIME)?;
    let (solve, known, gaps) = (
        scan.sampler(),
        Mutex::new(Vec::new()),
        Vec::from_iter(scan.gap_values().iter().map(Rational::to_f64)),
    );
    let is_needed = !scan.is_covered[1];
    // A gap may be too narrow for the usual digits.
    let narrowest = gaps
        .windows(2)
        .map(|pair| (pair[1] - pair[0]) / pair[1].abs())
        .fold(1.0, f64::min);
    let digits = usual_digits.max(4 + -narrowest.log10() as usize).min(17);
    let states_at = |value: f64| {
        let sample = solve(format!("{value:.digits$e}").parse()?)?;
        let drawn = equilibria(&sample, &model, &readings)?;
        known
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .extend(is_needed.then_some(sample));
        Ok(drawn)
    };
    let axes = [across, up];
    let layers = bifurcation::layers(&states_at, &axes, samples, &gaps)?;
    scan.complete(known.into_inner().unwrap_or_else(PoisonError::into_inner))?;
    let figure = Figure::new(axes, layers);
    if !figure.has_points() {
        return Err(call.fault("there is no isolated steady state to draw in this range"));
    }
    finish_with_fields(
        call,
        "bifurcation_diagram",
        figure,
        bifurcation_fields(&scan, call.digits())?,
    )
}

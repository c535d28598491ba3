//! Bifurcation diagrams of networks.

use super::picture::{bounded_axis, finish, label, named_axis, scales};
use crate::algebra::arith::Rational;
use crate::control::{Error, Result, checkpoint, note};
use crate::kinetics::{Network, Quantity, Request, steady_states};
use crate::language::{Argument, Call, Outcome, Value};
use crate::plot::bifurcation::{self, Equilibrium};
use crate::plot::{Axis, Figure};
use crate::symbolic::expression::Symbol;
use crate::symbolic::written::Sampled;

const USUAL_SAMPLES: usize = 100;
const MAX_SAMPLES: usize = 100_000;

/// After this time at one value, the states that are known are drawn, with a note.
const SAMPLE_TIME: std::time::Duration = std::time::Duration::from_secs(2);

/// The digits of a sample within its range. Short numbers keep the exact solver quick.
const SAMPLE_DIGITS: f64 = 8.0;

struct Family<'a> {
    network: &'a Network,
    parameter: &'a Symbol,
    /// Of the species, and then the parameter.
    height: Sampled,
    digits: usize,
}

impl Family<'_> {
    fn states_at(&self, value: f64) -> Result<Vec<Equilibrium>> {
        let exact: Rational = format!("{value:.*e}", self.digits).parse()?;
        let network = self
            .network
            .set(&[(self.parameter.clone(), exact.into())])?;
        if let Some(name) = network.parameters().first() {
            return Err(Error::invalid(format!("{name} has no value")));
        }
        let states = steady_states(
            &network,
            Request {
                time: Some(SAMPLE_TIME),
                ..Request::default()
            },
        )?
        .states;
        checkpoint();
        if states.iter().any(|state| state.dimension > 0) {
            note("families of steady states are not drawn");
        }
        let equilibria = states
            .iter()
            .filter(|state| state.dimension == 0)
            .map(|state| {
                let point: Vec<f64> = state
                    .concentrations()
                    .iter()
                    .map(Quantity::to_f64)
                    .collect();
                Some(Equilibrium {
                    height: self.height.at(&[point.as_slice(), &[value]].concat()),
                    state: point,
                    unstable_directions: state.stability?.unstable_directions,
                })
            });
        let equilibria: Vec<Option<Equilibrium>> = equilibria.collect();
        if equilibria.iter().any(Option::is_none) {
            note("states whose stability is undecided are not drawn");
        }
        Ok(equilibria.into_iter().flatten().collect())
    }
}

pub fn bifurcation_diagram(call: &Call) -> Outcome<Value> {
    let values = call.get(3).map_or(Ok(Vec::new()), Argument::assignments)?;
    let network = call[0].network()?.set(&values)?;
    let (parameter, across) = named_axis(&call[1], scales(call)[0])?;
    let (height, up) = match call[2].equation() {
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
    let released = call[1].blame(network.release(std::slice::from_ref(&parameter)))?;
    let known = released
        .defaults()
        .iter()
        .cloned()
        .chain(values)
        .filter(|entry| network.index_of(&entry.0).is_none());
    let expression = height
        .expression()?
        .subs(&known.filter(|entry| entry.0 != parameter).collect())?;
    // A species that is also the parameter means its initial value only on the first axis.
    let own = if network.index_of(&parameter).is_some() {
        Symbol::fresh("initial")
    } else {
        parameter.clone()
    };
    let [low, high] = [0.0, 1.0].map(|share| across.at(share));
    let family = Family {
        network: &network,
        parameter: &parameter,
        height: height.blame(Sampled::new(
            &[network.species(), &[own]].concat(),
            &expression,
        ))?,
        digits: (SAMPLE_DIGITS + (high.abs().max(low.abs()) / (high - low)).log10()) as usize,
    };
    let axes = [across, up];
    let layers = bifurcation::layers(&|value| family.states_at(value), &axes, samples)?;
    let figure = Figure::new(axes, layers);
    if !figure.has_points() {
        return Err(call.fault("there is no isolated steady state to draw in this range"));
    }
    finish(call, "bifurcation_diagram", figure)
}

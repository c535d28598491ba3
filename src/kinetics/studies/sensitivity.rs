//! Degrees of rate control, reaction orders and the apparent activation energy at one steady state.
//!
//! Campbell, "The degree of rate control: a powerful tool for catalysis research"; in metabolic control
//! analysis the same numbers are the control coefficients of Kacser and Burns, "The control of flux".

use super::Output;
use super::response::{Derivatives, Response};
use crate::algebra::arith::Rational;
use crate::algebra::arith::real::{Ball, bits_for_digits, precisions};
use crate::control::{Error, Result};
use crate::kinetics::steady::exact::evident_signs::EvidentSigns;
use crate::kinetics::steady::sheet::Sheet;
use crate::kinetics::{
    Condition, Network, Parametric, SteadyState, only_state, reached_state, state_near,
};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::{Expression, Symbol};

/// In J/(mol K), exactly.
const GAS_CONSTANT: &str = "8.31446261815324";

const FIRST_PRECISION: u64 = 192;

/// What is then still not told from zero is zero.
const LAST_PRECISION: u64 = 1536;

pub struct Sensitivities {
    pub value: Expression,
    /// `d ln h/d ln k`, with both directions of the step scaled.
    pub steps: Vec<Expression>,
    pub parameters: Vec<(Symbol, Expression)>,
    /// In J/mol.
    pub activation_energy: Option<Expression>,
}

#[derive(Default)]
pub struct Question<'a> {
    pub values: Condition,
    /// The concentrations; by default the state that is reached, or else the only one.
    pub state: Option<Vec<Expression>>,
    /// By default, all that do not follow from others.
    pub parameters: Option<&'a [Symbol]>,
}

fn degenerate() -> Error {
    Error::unable("the steady state is degenerate, or a rate has no derivative there")
}

fn zero_output() -> Error {
    Error::invalid("the steady rate is zero, or the output is: it has no relative change")
}

fn temperature(network: &Network, name: &Symbol) -> bool {
    network.unit_of(name).map_or(
        name.name() == "T" && network.mechanism().quantities.is_none(),
        |unit| unit == "K",
    )
}

/// The output and its logarithmic derivatives, first in the steps and then in the parameters.
fn logarithmic<E: Clone>(
    derivatives: Derivatives<E>,
    values: &[E],
    ratio: impl Fn(&E, Option<&E>, &E) -> Option<E>,
) -> Option<Vec<E>> {
    let Derivatives {
        value,
        steps,
        parameters,
    } = derivatives;
    let slopes = steps
        .iter()
        .map(|slope| (slope, None))
        .chain(parameters.iter().zip(values.iter().map(Some)));
    [Some(value.clone())]
        .into_iter()
        .chain(slopes.map(|(slope, factor)| ratio(slope, factor, &value)))
        .collect()
}

fn as_decimals(
    response: &Response,
    state: &SteadyState,
    values: &[Formula],
    digits: u32,
) -> Result<Vec<Expression>> {
    let (point, bits) = (
        [state.point().ok_or_else(degenerate)?, values].concat(),
        bits_for_digits(digits) + 8,
    );
    let mut last = Err(degenerate());
    for precision in precisions(FIRST_PRECISION.max(2 * bits))
        .take_while(|precision| *precision <= LAST_PRECISION.max(8 * bits))
    {
        let factors = values
            .iter()
            .map(|value| value.enclosure(precision))
            .collect::<Option<Vec<_>>>()
            .ok_or_else(degenerate)?;
        let ratio = |slope: &Ball, factor: Option<&Ball>, value: &Ball| {
            (!value.contains_zero())
                .then(|| factor.map_or_else(|| slope.clone(), |factor| slope * factor) / value)
        };
        last = response
            .on_balls(&point, precision)
            .ok_or_else(degenerate)
            .and_then(|derivatives| {
                logarithmic(derivatives, &factors, ratio).ok_or_else(zero_output)
            });
        if last.as_ref().is_ok_and(|balls| {
            balls
                .iter()
                .all(|ball| ball.is_zero() || ball.has_accuracy(bits))
        }) {
            break;
        }
    }
    let decimal = |ball: Ball| match () {
        () if ball.has_accuracy(bits) && !ball.is_zero() => {
            Ok(Expression::float(ball.midpoint().to_rational(), digits))
        }
        () if crate::numerics::interval::Interval::from(&ball)
            .magnitude()
            .to_f64()
            < 0.5_f64.powi(200) =>
        {
            Ok(Expression::zero())
        }
        () => Err(degenerate()),
    };
    last?.into_iter().map(decimal).collect()
}

/// `None` if the concentrations are not exactly a steady state.
fn as_expressions(
    response: &Response,
    network: &Network,
    state: &[Expression],
    values: &[Formula],
) -> Result<Option<Vec<Expression>>> {
    let (sheet, species) = (
        Sheet {
            values: state.to_vec(),
            conditions: Vec::new(),
        },
        network.species(),
    );
    let equations = network.numbered(&Vec::from_iter(
        network.steady_equations().iter().map(Formula::from),
    ));
    if !sheet
        .evaluate(species, &equations)?
        .iter()
        .all(Expression::is_zero)
    {
        return Ok(None);
    }
    let point = Vec::from_iter(
        (0..species.len())
            .map(Formula::unknown)
            .chain(values.iter().cloned()),
    );
    let (field, entries) = (
        EvidentSigns::default(),
        sheet.evaluate(species, &Formula::at(&response.formulas, &point))?,
    );
    let derivatives = response
        .derivatives(&field, &entries, |entry| {
            Some(-Formula::from(entry).expanded_size())
        })
        .ok_or_else(degenerate)?;
    let ratio = |slope: &Expression, factor: Option<&Expression>, value: &Expression| {
        crate::algebra::arith::Ring::divide(
            &field,
            &factor.map_or_else(|| slope.clone(), |factor| slope * factor),
            value,
        )
    };
    logarithmic(derivatives, &sheet.evaluate(species, values)?, ratio)
        .map(Some)
        .ok_or_else(zero_output)
}

/// Exact at a state of rationals or formulas; else floats, with every digit right.
pub fn sensitivities(
    network: &Network,
    output: &Expression,
    question: Question,
    digits: u32,
) -> Result<Sensitivities> {
    let (values, valued) = (&question.values, network.set(&question.values)?);
    let given = |name: &Symbol| {
        values
            .iter()
            .find(|entry| entry.0 == *name)
            .map(|entry| Formula::from(&entry.1))
    };
    let listed = match question.parameters {
        Some(listed) => listed.to_vec(),
        None => {
            let defaults = network
                .mechanism()
                .defaults
                .iter()
                .map(|(name, own)| (name.clone(), given(name).unwrap_or_else(|| own.clone())));
            let free = network
                .parameters()
                .into_iter()
                .map(|name| (name.clone(), given(&name).unwrap_or_else(Formula::one)));
            defaults
                .chain(free)
                .filter(|entry| entry.1.is_constant())
                .map(|entry| entry.0)
                .collect()
        }
    };
    // A parameter that is zero has no relative change, and setting it free could change the network's structure.
    let is_zero = |name: &Symbol| {
        given(name)
            .or_else(|| valued.value_of(name).cloned())
            .is_some_and(|value| value.is_zero())
    };
    let open = Vec::from_iter(listed.iter().filter(|name| !is_zero(name)).cloned());
    let model = Parametric::new(
        &network.set(&Vec::from_iter(
            values
                .iter()
                .filter(|entry| !open.contains(&entry.0))
                .cloned(),
        ))?,
        &open,
    )?;
    let values = Vec::from_iter(
        open.iter()
            .zip(model.values(values))
            .map(|(name, own)| valued.value_of(name).cloned().unwrap_or(own)),
    );
    let output = Output::new(&model.network, output)?;
    let respond = |zeros: Vec<bool>| {
        Response::new(
            &model,
            &output,
            &Vec::from_iter(
                zeros
                    .iter()
                    .zip(valued.signs())
                    .map(|(is_zero, signs)| *is_zero && signs.is_one_sided()),
            ),
        )
    };
    let at_state = |state: SteadyState| {
        as_decimals(
            &respond(
                state
                    .concentrations()
                    .iter()
                    .map(|value| value.is_zero())
                    .collect(),
            ),
            &state,
            &values,
            digits,
        )
    };
    let is_symbolic = !valued.parameters().is_empty();
    let state = match question.state {
        None if is_symbolic => Some(
            only_state(&valued)?
                .concentrations()
                .iter()
                .map(|value| value.expression(digits))
                .collect::<Result<_>>()?,
        ),
        state => state,
    };
    let mut numbers = match state {
        None if valued.has_start() => at_state(reached_state(&valued).or_else(|error| {
            if error.is_stop() {
                Err(error)
            } else {
                only_state(&valued).map_err(|_| error)
            }
        })?)?,
        None => at_state(only_state(&valued)?)?,
        Some(state) => {
            let is_exact = is_symbolic
                || state
                    .iter()
                    .all(|value| value.digits().is_none() && value.as_rational().is_some())
                    && Formula::varying_nodes(valued.rate_formulas())
                        .iter()
                        .all(|node| !node.is_constant() || node.as_number().is_some());
            match is_exact
                .then(|| {
                    as_expressions(
                        &respond(state.iter().map(Expression::is_zero).collect()),
                        &valued,
                        &state,
                        &values,
                    )
                })
                .transpose()?
                .flatten()
            {
                Some(numbers) => numbers,
                None if is_symbolic => {
                    return Err(Error::invalid(
                        "this is no steady state of the network at these values",
                    ));
                }
                None => at_state(state_near(
                    &valued,
                    &Vec::from_iter(state.iter().map(|value| value.to_f64().unwrap_or(f64::NAN))),
                )?)?,
            }
        }
    };
    let orders = numbers.split_off(numbers.len() - open.len());
    let order = |name: &Symbol| {
        open.iter()
            .position(|own| own == name)
            .map_or_else(Expression::zero, |place| orders[place].clone())
    };
    let energy = |place: usize| {
        Ok(Expression::from(GAS_CONSTANT.parse::<Rational>()?)
            * crate::symbolic::written::expand(&values[place])?
            * &orders[place]) as Result<_>
    };
    Ok(Sensitivities {
        activation_energy: open
            .iter()
            .position(|name| temperature(network, name))
            .map(energy)
            .transpose()?,
        parameters: listed
            .iter()
            .map(|name| (name.clone(), order(name)))
            .collect(),
        value: numbers.remove(0),
        steps: numbers,
    })
}

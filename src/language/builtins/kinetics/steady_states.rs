//! Steady states as records.

use crate::algebra::arith::Rational;
use crate::control::{Error, ErrorKind, Result, note};
use crate::kinetics::numeric::{NumericState, fallback_states};
use crate::kinetics::{
    Network, ReportedState, Request, SteadyState, Values, Wanted, stability_name,
};
use crate::language::{Builtin, Call, Outcome, Record, Value};
use crate::symbolic::expression::Expression;

/// A state that has no exact form gets at least this many digits, so that residuals and sums of it are good.
const LEAST_DECIMAL_DIGITS: u32 = 20;

pub const BUILTINS: &[Builtin] = &[Builtin {
    signature: "steady_states(N: network, values?: equation|list|set, [positive])",
    help: "Every nonnegative steady state, or every positive one, as an ascending list of records. \
        Their fields are `state`, `dimension`, `positive`, `stability`, `unstable_directions`, `eigenvalues`, `rates`, `condition` and `complete`. \
        `values` sets parameters, totals and initial concentrations. \
        Stability is within the stoichiometric class: \"stable\", \"unstable\" or \"marginal\". \
        With parameters left, which count as positive, the states are formulas that hold where their `condition` does; \
        their stability is \"undecided\" unless the formulas show that it is the same throughout. \
        A family has a positive `dimension`, and reads `A = A` for its free species. \
        Where no exact method applies, as with `exp` of a concentration, the states are floats from a numeric search, \
        with `complete = false`, no `eigenvalues` and a note.",
    examples: &[
        (
            "map(s -> [s.state, s.stability], steady_states(network X -> 2 X, 2; 2 X -> X, 1; end))",
            "[[[X = 0], \"unstable\"], [[X = 2], \"stable\"]]",
        ),
        (
            "steady_states(network A <-> B; A + B = 1; end)[1].state",
            "[A = km1/(k1 + km1), B = k1/(k1 + km1)]",
        ),
        (
            "steady_states(network A <-> B; A + B = 1; end, {k1 = 3, km1 = 1})[1].state",
            "[A = 1/4, B = 3/4]",
        ),
    ],
    run: steady_states,
}];

fn steady_states(call: &Call) -> Outcome<Value> {
    let network = match call.get(1) {
        Some(values) => values.blame(call[0].network()?.set(&values.assignments()?))?,
        None => call[0].network()?.clone(),
    };
    let wanted = if call.flag("positive") {
        Wanted::Positive
    } else {
        Wanted::Nonnegative
    };
    let request = Request {
        states: wanted,
        values: Values::Exact,
    };
    let states = match crate::kinetics::steady_states(&network, request) {
        Err(error) if error.kind == ErrorKind::Unable => {
            return Ok(numeric_records(
                &network,
                wanted,
                call.digits(),
                &error.message,
            )?);
        }
        states => states?,
    };
    if states.iter().any(SteadyState::is_decimal) {
        note(
            "some states have too high a degree for an exact form: they are floats with every digit right, and the list is still proved complete",
        );
    }
    let records = states
        .into_iter()
        .map(|state| record(&network, state, call.digits()));
    Ok(Value::list(records.collect::<Result<Vec<_>>>()?))
}

/// An empty list would claim that there is no state, so a search that finds none is an error.
fn numeric_records(network: &Network, wanted: Wanted, digits: u32, cause: &str) -> Result<Value> {
    let mut states = fallback_states(network, digits.max(LEAST_DECIMAL_DIGITS), cause)?;
    states.retain(|state| {
        wanted == Wanted::Nonnegative || state.values.iter().all(Rational::is_positive)
    });
    if states.is_empty() {
        return Err(Error::unable(format!(
            "{cause}; and a numeric search found no state"
        )));
    }
    let record = |state: NumericState| {
        let shown = state.reported(digits);
        let mut row: Vec<_> = network
            .species()
            .iter()
            .map(ToString::to_string)
            .zip(shown.values.clone())
            .collect();
        row.push(("stability".into(), shown.verdict()));
        let floats = state
            .values
            .iter()
            .map(|x| Expression::float(x.clone(), state.digits));
        let point: Vec<_> = network.species().iter().cloned().zip(floats).collect();
        let (network, values) = (network.clone(), point.iter().cloned().collect());
        let rates = move || {
            let rates = network
                .rates()
                .iter()
                .map(|rate| rate.subs(&values)?.evalf(digits));
            Ok(Value::list(rates.collect::<Result<Vec<_>>>()?))
        };
        let directions = state
            .stability
            .map(|stability| stability.unstable_directions);
        Record::new()
            .with("state", Value::point(point))
            .with("dimension", shown.dimension)
            .with("positive", shown.positive)
            .with("stability", stability_name(state.stability))
            .with(
                "unstable_directions",
                directions.map_or("undecided".into(), Value::from),
            )
            .with_lazy("rates", rates)
            .with("complete", false)
            .in_row(row)
    };
    Ok(Value::list(states.into_iter().map(record)))
}

fn record(network: &Network, state: SteadyState, digits: u32) -> Result<Record> {
    let point =
        |values: Vec<Expression>| Value::point(network.species().iter().cloned().zip(values));
    let relation = |(value, comparison): (Expression, _)| {
        Value::relation(value, comparison, Expression::zero())
    };
    let condition = Value::and(state.conditions()?.into_iter().map(relation));
    let shown = ReportedState::new(&state, digits)?;
    let mut row: Vec<(String, String)> = network
        .species()
        .iter()
        .map(ToString::to_string)
        .zip(shown.values.iter().cloned())
        .collect();
    row.push(("stability".into(), shown.verdict()));
    let state_digits = digits.max(LEAST_DECIMAL_DIGITS);
    let (for_eigenvalues, for_rates) = (state.clone(), state.clone());
    let mut record = Record::new()
        .with("state", point(state.concentrations(state_digits)?))
        .with("dimension", state.dimension)
        .with("positive", state.positive)
        .with("stability", stability_name(state.stability))
        .with(
            "unstable_directions",
            state.stability.map_or("undecided".into(), |stability| {
                Value::from(stability.unstable_directions)
            }),
        )
        .with_lazy("eigenvalues", move || {
            Ok(Value::list(for_eigenvalues.eigenvalues(digits)?))
        })
        .with_lazy("rates", move || {
            Ok(Value::list(for_rates.rates(state_digits)?))
        })
        .with("condition", condition)
        .with("complete", true);
    if !shown.other_branches.is_empty() {
        record = record.with(
            "other_branches",
            Value::list(state.other_branches()?.into_iter().map(point)),
        );
    }
    let names: Vec<String> = row.iter().map(|cell| cell.0.clone()).collect();
    let record = record.described(shown.paragraph(&names[..names.len() - 1], "steady state"));
    Ok(if shown.is_number() {
        record.in_row(row)
    } else {
        record
    })
}

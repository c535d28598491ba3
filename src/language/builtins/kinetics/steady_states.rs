//! Steady states as records.

use std::time::Duration;

use crate::control::{Error, ErrorKind, Result, checkpoint, interim, note};
use crate::kinetics::{
    Answer, Drift, Method, Network, Quantity, Request, SteadyState, Values, Wanted, reached_state,
};
use crate::language::{Builtin, Call, Outcome, Record, Value};
use crate::symbolic::expression::{Expression, Symbol};

/// A state that has no exact form gets at least this many digits, so that residuals and sums of it are good.
const LEAST_DECIMAL_DIGITS: u32 = 20;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "steady_states(N: network, values?: equation|list|set, [positive], [numeric], [drifting], seconds = t, certify = true)",
        help: "Every steady state, or every positive one, as an ascending list of records. \
        Their fields are `state`, `dimension`, `positive`, `stability`, `unstable_directions`, `eigenvalues`, `rates`, `production`, \
        `condition`, `stable_when`, `certainty`, `complete` and `interior_complete`. \
        `values` sets parameters, totals and initial concentrations. \
        Stability is within the stoichiometric class: \"stable\", \"unstable\" or \"marginal\". \
        With parameters left, which count as positive, the states are formulas that hold where their `condition` does; \
        their stability is \"undecided\" unless the formulas show that it is the same throughout. \
        A family has a positive `dimension`, and reads `A = A` for its `free` species; `reached` is the member that the initial state tends to. \
        `numeric` searches without proof. `seconds` answers with what is known by then. `certify = true` lets no step rest on chance. \
        `drifting` gives the states of the species that act on some rate, with the `growth` of the others.",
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
    },
    Builtin {
        signature: "reached_state(N: network, values?: equation|list|set)",
        help: "The steady state that the network reaches from its initial state, as a record like those of `steady_states`. \
        `values` sets parameters and initial concentrations. An integration says which state it is; that the state exists \
        is proved, and so is its stability. On a family, the digits rest on the integration. It is an error if the flow oscillates or grows.",
        examples: &[(
            "reached_state(network 2 X <-> 3 X, 6, 1; X <-> 0, 11, 6; end, {X = 2.5}).state",
            "[X = 3.0000000000000000000]",
        )],
        run: |call| {
            let answer = Answer::from(reached_state(&with_values(call, 1)?)?);
            Ok(record(&answer.states[0], &answer, None, call.digits())?.into())
        },
    },
];

pub fn seconds(call: &Call) -> Outcome<Option<Duration>> {
    call.option("seconds")
        .map(|option| {
            Duration::try_from_secs_f64(option.double()?)
                .map_err(|_| option.expected("a number of seconds"))
        })
        .transpose()
}

pub fn with_values(call: &Call, position: usize) -> Outcome<Network> {
    call.get(position).map_or_else(
        || call[0].network().cloned(),
        |values| values.blame(call[0].network()?.set(&values.assignments()?)),
    )
}

fn steady_states(call: &Call) -> Outcome<Value> {
    let network = with_values(call, 1)?;
    let drift = call
        .flag("drifting")
        .then(|| Drift::new(&network))
        .transpose()?;

    let digits = call.digits();
    let request = Request {
        states: if call.flag("positive") {
            Wanted::Positive
        } else {
            Wanted::Nonnegative
        },
        values: Values::Exact,
        method: if call.flag("numeric") {
            Method::Numeric
        } else {
            Method::Proof(call.rigor()?)
        },
        time: seconds(call)?,
        observer: Some(&|answer| interim(answer.table(digits))),
    };
    let answer = crate::kinetics::steady_states(
        drift.as_ref().map_or(&network, |drift| &drift.rest),
        request,
    )?;
    if answer
        .stop
        .as_ref()
        .is_some_and(|stop| stop.kind == ErrorKind::Interrupted)
        && let Ok(table) = crate::control::in_grace(Duration::from_secs(1), || answer.table(digits))
    {
        note(table);
    }
    checkpoint();
    // An empty list would claim that there is no state.
    if answer.states.is_empty() && !answer.is_complete() && request.time.is_none() {
        return Err(Error::unable(
            "no steady state was found, and it is not proved that there is none",
        )
        .into());
    }
    if answer.is_complete() && answer.states.iter().any(SteadyState::is_decimal) {
        note(
            "some states have no exact form within reach: they are floats with every digit right, and the list is still proved complete",
        );
    }
    let records = answer
        .states
        .iter()
        .map(|state| record(state, &answer, drift.as_ref(), digits));
    Ok(Value::list(records.collect::<Result<Vec<_>>>()?))
}

pub fn point(pairs: impl IntoIterator<Item = (Symbol, Quantity)>, digits: u32) -> Result<Value> {
    let pairs = pairs
        .into_iter()
        .map(|(name, value)| Ok((name, value.expression(digits)?)));
    Ok(Value::point(pairs.collect::<Result<Vec<_>>>()?))
}

pub fn record(
    state: &SteadyState,
    answer: &Answer,
    drift: Option<&Drift>,
    digits: u32,
) -> Result<Record> {
    let (species, kept) = (state.network().species(), digits.max(LEAST_DECIMAL_DIGITS));
    let lazy = |compute: fn(&SteadyState, u32) -> Result<Value>, digits: u32| {
        let state = state.clone();
        move || compute(&state, digits)
    };
    let concentrations = lazy(
        |state, digits| {
            point(
                state
                    .network()
                    .species()
                    .iter()
                    .cloned()
                    .zip(state.concentrations()),
                digits,
            )
        },
        kept,
    );
    let condition = |state: &SteadyState, digits| {
        let relation = |(value, comparison): (Quantity, _)| {
            Ok(Value::relation(
                value.expression(digits)?,
                comparison,
                Expression::zero(),
            ))
        };
        Ok(Value::and(
            state
                .conditions()
                .into_iter()
                .map(relation)
                .collect::<Result<Vec<_>>>()?,
        ))
    };
    let stable_when = |state: &SteadyState, _| {
        let relation = |value| {
            Value::relation(
                value,
                crate::algebra::arith::Comparison::Greater,
                Expression::zero(),
            )
        };
        Ok(state.stable_when()?.map_or(false.into(), |values| {
            Value::and(values.into_iter().map(relation))
        }))
    };
    let mut record = Record::new()
        .with_lazy("state", concentrations)
        .with("dimension", state.dimension)
        .with("positive", state.is_positive())
        .with("stability", state.stability_name())
        .with(
            "unstable_directions",
            state.stability.map_or("undecided".into(), |stability| {
                Value::from(stability.unstable_directions)
            }),
        )
        .with_lazy(
            "eigenvalues",
            lazy(
                |state, digits| Ok(Value::list(state.eigenvalues(digits)?)),
                digits,
            ),
        )
        .with_lazy(
            "rates",
            lazy(
                |state, digits| {
                    Ok(Value::list(
                        state
                            .rates()?
                            .iter()
                            .map(|rate| rate.expression(digits))
                            .collect::<Result<Vec<_>>>()?,
                    ))
                },
                kept,
            ),
        )
        .with_lazy("condition", lazy(condition, kept))
        .with("complete", answer.is_complete())
        .with("interior_complete", answer.is_interior_complete)
        .with("certainty", state.certainty.name())
        .with_lazy(
            "production",
            lazy(|state, digits| point(state.production()?, digits), kept),
        );
    if !state.is_number() {
        record = record.with_optional("stable_when", lazy(stable_when, kept));
    }
    if !state.other_branches().is_empty() {
        record =
            record.with(
                "other_branches",
                Value::list(state.other_branches().into_iter().map(|values| {
                    Value::point(species.iter().cloned().zip(values.iter().cloned()))
                })),
            );
    }
    if state.dimension > 0 {
        record = record.with(
            "free",
            Value::list(state.free_species().into_iter().map(Expression::from)),
        );
    }
    if let Some(member) = &state.reached {
        record = record.with(
            "reached",
            point(species.iter().cloned().zip(member.iter().cloned()), kept)?,
        );
    }
    let mut row: Vec<(String, String)> = species
        .iter()
        .zip(state.concentrations())
        .map(|(name, value)| (name.to_string(), value.text(digits)))
        .collect();
    if let Some(growth) = drift.map(|drift| drift.growth(state)).transpose()? {
        row.extend(
            growth
                .iter()
                .map(|(name, rate)| (format!("{name}'"), rate.text(digits))),
        );
        record = record.with("growth", point(growth, kept)?);
    }
    row.push(("stability".into(), state.verdict()));
    let record = record.described(state.paragraph("steady state", Symbol::to_string, digits));
    Ok(if state.is_number() {
        record.in_row(row)
    } else {
        record
    })
}

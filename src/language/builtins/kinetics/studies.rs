//! Sweeps, sensitivities and fits.

use super::steady_states::{point, seconds};
use crate::control::{Error, Result, counted, note};
use crate::kinetics::studies::Output;
use crate::kinetics::studies::fit::{self, Problem, USUAL_STARTS};
use crate::kinetics::studies::sensitivity::{self, Question};
use crate::kinetics::studies::sweep::{Aim, Conditions, Row, Series, Spacing, Sweep};
use crate::kinetics::{Condition, Method, Network, Quantity, SteadyState};
use crate::language::{Argument, Builtin, Call, Outcome, Record, Value};
use crate::symbolic::expression::{Expression, Symbol};

const USUAL_SAMPLES: usize = 51;

/// The rows are all kept.
const MAX_CONDITIONS: usize = 200_000;

const MAX_STARTS: usize = 10_000;

/// A fit is worked in doubles.
const FIT_DIGITS: u32 = 10;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "sweep(N: network, conditions: equation|list, outputs?: scalar|list, samples = n, seconds = t, [reached], [geometric])",
        help: "A row for each steady state at each condition, with the fields `at`, `state`, `stability`, `unstable_directions`, `outputs`, `certainty` and `complete`. \
            `conditions` is a grid `[p = list or a..b, ..]`, the last running fastest, or a table: a list of lists of `name = value`. \
            A range has `samples` (51) values, spaced evenly or by a `geometric` factor. An output is an expression in species and parameters; \
            a constant species alone means the rate at which it is made, and a whole number the rate of that step. \
            `reached` gives only the state that is reached. The last parameter of a grid is then a ramp: each condition starts from the state before it. \
            A condition gets at most `seconds` (10). One that fails is a row with the stability \"failed\" and an `error`. `plot` draws the rows.",
        examples: &[(
            "map(r -> r.outputs, sweep(network 0 -> X, a; X -> 0, 2; end, [a = [1, 3]], [X^2]))",
            "[[1/4], [9/4]]",
        )],
        run: sweep,
    },
    Builtin {
        signature: "sensitivities(N: network, h: scalar, values?: equation|list|set, state = s, parameters = list)",
        help: "How the output h, as for `sweep`, responds at the state s, or else at the one that is reached, or the only one. \
            The fields are its `value`; `steps`, the list of d ln h/d ln k with both directions of a step scaled, which are the degrees of rate control \
            or control coefficients; `parameters`, the list of `p = d ln h/d ln p`, with the reaction orders among them; and where there is a temperature T, \
            the apparent `activation_energy` in J/mol. They come from implicit differentiation: exact at a state of rationals or formulas, \
            and else floats with every digit right. `parameters` chooses among those. `plot` draws the result.",
        examples: &[(
            "sensitivities(network A + Z <-> ZA, 1, 1; ZA -> B + Z, 1; constant A, B; Z + ZA = 1; end, B, {A = 1}).steps",
            "[0.3333333333, 0.6666666667]",
        )],
        run: sensitivities,
    },
    Builtin {
        signature: "fit(N: network, table: list, measured: equation|list|set, guesses: equation|list|set, starts = n)",
        help: "Least squares of an output h against a column of the table, for `column = h` or a list of those; the other columns set parameters. \
            h is as for `sweep`, at the state that is reached, or else the only stable one. `guesses` names the parameters to fit. \
            One with a positive guess stays positive, and is sought by its logarithm. The search begins at the guess and at other `starts` (8 in all). \
            The fields are `values`, their standard `errors`, the sum of `squares`, and the parameters that the data leave `undetermined`.",
        examples: &[(
            "evalf(fit(network 0 -> X, a; X -> 0, d; end, [[a = 1, y = 0.5], [a = 2, y = 1.1]], y = X, [d = 1]).values, 5)",
            "[d = 1.8519]",
        )],
        run: fit,
    },
];

/// With each column under the name that it has in the network, unless it is one of the `others`.
fn table(argument: &Argument, network: &Network, others: &[Symbol]) -> Outcome<Vec<Condition>> {
    let mut meanings = std::collections::BTreeMap::new();
    let mut rows = argument
        .items()?
        .iter()
        .map(Argument::assignments)
        .collect::<Outcome<Vec<_>>>()?;
    for (row, column, (name, _)) in rows.iter_mut().enumerate().flat_map(|(row, cells)| {
        cells
            .iter_mut()
            .enumerate()
            .map(move |(column, cell)| (row, column, cell))
    }) {
        if !meanings.contains_key(name) {
            let alike = |other: &&Symbol| {
                other.name().to_lowercase() == name.name().to_lowercase()
                    && network.require_known(std::iter::once(&*name)).is_err()
            };
            let meaning = others
                .iter()
                .find(|other| *other == name)
                .or_else(|| others.iter().find(alike))
                .cloned()
                .map_or_else(|| network.column_name(name), Ok);
            meanings.insert(
                name.clone(),
                meaning.map_err(|error| {
                    argument.fault(format!("row {}, column {}: {error}", row + 1, column + 1))
                })?,
            );
        }
        *name = meanings[name].clone();
    }
    Ok(rows)
}

fn conditions(call: &Call) -> Outcome<Conditions> {
    let (items, count) = (
        call[1].one_or_many(),
        call.option("samples")
            .map_or(Ok(USUAL_SAMPLES), Argument::count)?,
    );
    if items.iter().all(|item| item.equation().is_err()) {
        return Ok(Conditions::Table(table(&call[1], call[0].network()?, &[])?));
    }
    let axis = |item: &Argument| {
        let (name, values) = item.named()?;
        let Ok([first, last]) = values.range() else {
            return Ok((
                name,
                Series::Listed(
                    values
                        .one_or_many()
                        .iter()
                        .map(Argument::expression)
                        .collect::<Outcome<_>>()?,
                ),
            ));
        };
        let spacing = if call.flag("geometric") {
            Spacing::Geometric
        } else {
            Spacing::Even
        };
        Ok((
            name,
            values.blame(Series::range(
                [first.expression()?, last.expression()?],
                count,
                spacing,
            ))?,
        ))
    };
    Ok(Conditions::Grid(
        items.iter().map(axis).collect::<Outcome<_>>()?,
    ))
}

fn output(argument: &Argument, network: &Network) -> Outcome<Output> {
    argument.blame(Output::new(network, &argument.expression()?))
}

fn texts(texts: impl IntoIterator<Item = String>) -> Value {
    Value::list(texts.into_iter().map(|text| Value::from(text.as_str())))
}

fn records(sweep: &Sweep, row: Row, captions: &Value, digits: u32) -> Result<Vec<Record>> {
    row.notes.into_iter().for_each(note);
    let place = Vec::from_iter(row.at.iter().map(|(name, value)| {
        (
            name.to_string(),
            Quantity::Expanded(value.clone()).text(digits),
        )
    }));
    let record = Record::new().with("at", Value::point(row.at));
    let (answer, outputs) = match row.result {
        Ok(result) => result,
        Err(error) => {
            let (empty, place) = (
                Value::list(Vec::<Value>::new()),
                Vec::from_iter(
                    place
                        .iter()
                        .map(|(name, value)| format!("{name} = {value}")),
                )
                .join(", "),
            );
            return Ok(vec![
                record
                    .with("state", empty.clone())
                    .with("stability", "failed")
                    .with("unstable_directions", "undecided")
                    .with("outputs", empty)
                    .with("error", error.to_string().as_str())
                    .with("captions", captions.clone())
                    .described(format!("{place}: failed, as {error}")),
            ]);
        }
    };
    let own = |(state, outputs): (&SteadyState, Vec<Quantity>)| {
        let species = sweep
            .model
            .network
            .species()
            .iter()
            .cloned()
            .zip(state.concentrations());
        let mut cells = place.clone();
        cells.extend(
            species
                .clone()
                .filter(|_| outputs.is_empty())
                .map(|(name, value)| (name.to_string(), value.text(digits))),
        );
        cells.extend(
            sweep
                .outputs
                .iter()
                .zip(&outputs)
                .map(|(output, value)| (output.name.clone(), value.text(digits))),
        );
        let description = format!(
            "{}: {}",
            Vec::from_iter(
                cells
                    .iter()
                    .map(|(name, value)| format!("{name} = {value}"))
            )
            .join(", "),
            state.verdict()
        );
        cells.push(("stability".into(), state.verdict()));
        Ok(record
            .clone()
            .with("state", point(species, digits)?)
            .with("stability", state.stability_name())
            .with(
                "unstable_directions",
                state.stability.map_or("undecided".into(), |own| {
                    Value::from(own.unstable_directions)
                }),
            )
            .with(
                "outputs",
                Value::list(
                    outputs
                        .iter()
                        .map(|value| value.expression(digits))
                        .collect::<Result<Vec<_>>>()?,
                ),
            )
            .with("certainty", state.certainty.name())
            .with("complete", answer.is_complete())
            .with("captions", captions.clone())
            .described(description)
            .in_row(cells))
    };
    answer.states.iter().zip(outputs).map(own).collect()
}

fn sweep(call: &Call) -> Outcome<Value> {
    let (network, conditions) = (call[0].network()?, conditions(call)?);
    if conditions.count() > MAX_CONDITIONS {
        return Err(Error::too_large(format!("a list of rows takes at most {MAX_CONDITIONS} conditions; `elim steady --sweep` streams more")).into());
    }
    let outputs = call
        .get(2)
        .map(Argument::one_or_many)
        .unwrap_or_default()
        .iter()
        .map(|own| output(own, network))
        .collect::<Outcome<_>>()?;
    let mut sweep = call[1].blame(Sweep::new(
        network,
        conditions,
        outputs,
        if call.flag("reached") {
            Aim::Reached
        } else {
            Aim::Every(Method::default())
        },
    ))?;
    sweep.time = seconds(call)?.unwrap_or(sweep.time);
    let [at, state, outputs] = sweep.captions().map(texts);
    let captions = Value::from(
        Record::new()
            .with("at", at)
            .with("state", state)
            .with("outputs", outputs),
    );
    let (mut rows, mut failures) = (Vec::new(), 0);
    sweep.run(
        0..sweep.tasks(),
        |row| row,
        |row| {
            failures += usize::from(row.result.is_err());
            records(&sweep, row, &captions, call.digits()).map(|own| rows.extend(own))
        },
    )?;
    if failures > 0 {
        note(format!(
            "{} failed; the field `error` of each says why",
            counted(failures, "condition")
        ));
    }
    Ok(Value::list(rows))
}

/// From a record with a `state`, or from such a list.
fn concentrations(argument: &Argument, network: &Network) -> Outcome<Vec<Expression>> {
    let given = argument
        .value
        .field("state")
        .map_or_else(|_| argument.clone(), |state| argument.with(state))
        .assignments()?;
    let value = |name: &Symbol| {
        given
            .iter()
            .find(|entry| entry.0 == *name)
            .map(|entry| entry.1.clone())
            .ok_or_else(|| argument.fault(format!("the state has no value for {name}")))
    };
    network.species().iter().map(value).collect()
}

fn sensitivities(call: &Call) -> Outcome<Value> {
    let (network, chosen) = (
        call[0].network()?,
        call.option("parameters")
            .map(Argument::symbols)
            .transpose()?,
    );
    let question = Question {
        values: call.get(2).map_or(Ok(Vec::new()), Argument::assignments)?,
        state: call
            .option("state")
            .map(|state| concentrations(state, network))
            .transpose()?,
        parameters: chosen.as_deref(),
    };
    let caption = output(&call[1], network)?.caption;
    let result =
        sensitivity::sensitivities(network, &call[1].expression()?, question, call.digits())?;
    let steps = Vec::from_iter(
        network
            .mechanism()
            .steps
            .iter()
            .zip(1..)
            .map(|(step, number)| format!("{number}: {}", step.equation())),
    );
    let names = Vec::from_iter(result.parameters.iter().map(|entry| entry.0.spelling()));
    let mut lines = vec![format!("{caption}: {}", result.value)];
    for (heading, names, values) in [
        ("steps", &steps, result.steps.clone()),
        (
            "parameters",
            &names,
            result
                .parameters
                .iter()
                .map(|entry| entry.1.clone())
                .collect(),
        ),
    ] {
        let width = values.iter().map(|value| value.to_string().len()).max();
        lines.extend(width.map(|_| format!("{heading}:")));
        lines.extend(names.iter().zip(values).map(|(name, value)| {
            format!(
                "  {:<width$}  {name}",
                value.to_string(),
                width = width.unwrap_or(0).min(20)
            )
        }));
    }
    lines.extend(
        result
            .activation_energy
            .iter()
            .map(|energy| format!("apparent activation energy: {energy} J/mol")),
    );
    let record = Record::new()
        .with("value", result.value)
        .with("steps", Value::list(result.steps))
        .with("parameters", Value::point(result.parameters));
    let captions = Record::new()
        .with("value", texts([caption]))
        .with("steps", texts(steps))
        .with("parameters", texts(names));
    Ok(result
        .activation_energy
        .into_iter()
        .fold(record, |record, energy| {
            record.with("activation_energy", energy)
        })
        .with("captions", captions)
        .described(lines.join("\n"))
        .into())
}

fn fit(call: &Call) -> Outcome<Value> {
    let network = call[0].network()?;
    let measured = call[2]
        .one_or_many()
        .iter()
        .map(|item| {
            item.named()
                .and_then(|(column, own)| Ok((column, output(&own, network)?)))
        })
        .collect::<Outcome<Vec<_>>>()?;
    let guesses = call[3]
        .one_or_many()
        .iter()
        .map(|item| {
            item.named()
                .and_then(|(name, guess)| Ok((name, guess.double()?)))
        })
        .collect::<Outcome<Vec<_>>>()?;
    call[3].blame(network.require_known(guesses.iter().map(|guess| &guess.0)))?;
    let table = table(
        &call[1],
        network,
        &Vec::from_iter(measured.iter().map(|column| column.0.clone())),
    )?;
    let starts = call.option("starts").map_or(Ok(USUAL_STARTS), |own| {
        own.count()
            .ok()
            .filter(|count| (1..=MAX_STARTS).contains(count))
            .ok_or_else(|| own.expected(&format!("a number from 1 to {MAX_STARTS}")))
    })?;
    let result = fit::fit(&Problem {
        network,
        table: &table,
        measured: &measured,
        guesses: &guesses,
        starts,
    })?;
    let float = |value: f64, digits: u32| {
        if value.is_finite() {
            Expression::from_f64(value, digits.min(call.digits()))
        } else {
            Ok(Expression::infinity())
        }
    };
    let named = |values: &[f64]| {
        guesses
            .iter()
            .zip(values)
            .map(|(guess, value)| Ok((guess.0.clone(), float(*value, FIT_DIGITS)?)))
            .collect::<Result<Vec<_>>>()
    };
    let (values, squares) = (named(&result.values)?, float(result.squares, FIT_DIGITS)?);
    let line = |((name, value), error): (&(Symbol, Expression), &f64)| {
        Ok(match () {
            () if result.undetermined.contains(name) => {
                format!("{name} = {value}, which the data do not fix")
            }
            () if error.is_finite() => format!("{name} = {value} ± {}", float(*error, 3)?),
            () => format!("{name} = {value}"),
        })
    };
    let description = values
        .iter()
        .zip(&result.errors)
        .map(line)
        .chain([Ok(format!("sum of squares: {squares}"))])
        .collect::<Result<Vec<_>>>()?
        .join("\n");
    Ok(Record::new()
        .with("values", Value::point(values))
        .with("errors", Value::point(named(&result.errors)?))
        .with("squares", squares)
        .with(
            "undetermined",
            Value::list(result.undetermined.into_iter().map(Expression::from)),
        )
        .described(description)
        .into())
}

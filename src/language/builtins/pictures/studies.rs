//! Pictures of the results of `sweep` and `sensitivities`.

use super::picture::{finish, label, scales};
use crate::language::{Argument, Call, Outcome, Value};
use crate::plot::bars::ranked;
use crate::plot::sweep::{Results, Row, View};

fn field(record: &Argument, name: &str) -> Outcome<Argument> {
    Ok(record.with(record.value.field(name)?))
}

fn captions(record: &Argument, name: &str) -> Outcome<Vec<String>> {
    Ok(field(&field(record, "captions")?, name)?
        .items()?
        .iter()
        .map(|item| label(&item.value))
        .collect())
}

/// Of a list of numbers, or of `name = number`.
fn numbers(record: &Argument, name: &str) -> Outcome<Vec<f64>> {
    let number = |item: &Argument| {
        item.named()
            .map_or_else(|_| item.clone(), |named| named.1)
            .value
            .to_expression()
            .and_then(|value| value.to_f64())
            .unwrap_or(f64::NAN)
    };
    Ok(field(record, name)?.items()?.iter().map(number).collect())
}

pub fn has_field(value: &Value, name: &str) -> bool {
    value.field_names().contains(&name)
}

pub fn plot_sweep(call: &Call, items: &[Argument]) -> Outcome<Value> {
    let mut results = Results {
        parameters: captions(&items[0], "at")?,
        species: captions(&items[0], "state")?,
        outputs: captions(&items[0], "outputs")?,
        rows: Vec::new(),
    };
    for item in items {
        let row = Row {
            at: numbers(item, "at")?,
            state: numbers(item, "state")?,
            outputs: numbers(item, "outputs")?,
            unstable_directions: field(item, "unstable_directions")?
                .count()
                .unwrap_or(usize::MAX),
        };
        let is_whole = [
            (&row.at, &results.parameters),
            (&row.state, &results.species),
            (&row.outputs, &results.outputs),
        ]
        .iter()
        .all(|(values, names)| values.len() == names.len());
        match is_whole && row.at.iter().chain(&row.state).all(|x| x.is_finite()) {
            true => results.rows.push(row),
            false => crate::control::note(
                "conditions that failed, and states that are no numbers, are not drawn",
            ),
        }
    }
    let views = [
        ("arrhenius", View::Arrhenius),
        ("count", View::Count),
        ("line", View::Lines),
    ];
    let view = views
        .into_iter()
        .find(|view| call.flag(view.0))
        .map_or(View::Usual, |view| view.1);
    finish(
        call,
        "plot",
        call[0].blame(results.figure(view, scales(call)))?,
    )
}

pub fn plot_sensitivities(call: &Call) -> Outcome<Value> {
    let (part, caption) = if call.flag("orders") {
        ("parameters", "d ln h/d ln p")
    } else {
        ("steps", "degree of control, d ln h/d ln k")
    };
    let bars = Vec::from_iter(
        captions(&call[0], part)?
            .into_iter()
            .zip(numbers(&call[0], part)?),
    );
    if bars.is_empty() || bars.iter().any(|bar| bar.1.is_nan()) {
        return Err(call[0].fault("bars need numbers: give every parameter a value"));
    }
    let mut figure = ranked(bars, caption);
    figure.title = captions(&call[0], "value")?.concat();
    finish(call, "plot", figure)
}

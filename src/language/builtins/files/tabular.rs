//! Values as the rows of a table, and as JSON. A real number is a decimal.

use std::collections::HashMap;

use serde_json::{Map, Value as Json, json};

use crate::algebra::linalg::Matrix;
use crate::control::Result;
use crate::formats::export::csv::Cell;
use crate::kinetics::Network;
use crate::language::builtins::kinetics::simulation::Course;
use crate::language::{Argument, Outcome, Value};
use crate::symbolic::expression::{Expression, Symbol};

/// Cells with their headings, which are empty for the members of a plain list.
type Row = Vec<(String, Cell)>;

fn scalar(value: &Expression, digits: u32) -> Result<Cell> {
    Ok(match value.as_integer() {
        Some(integer) => Cell::Number(integer.to_string()),
        None if !value.is_constant() || value.as_infinity().is_some() => Cell::Text(
            value
                .as_symbol()
                .map_or_else(|| value.to_string(), Symbol::spelling),
        ),
        None => {
            let rounded = value.evalf(digits.min(value.digits().unwrap_or(digits)))?;
            let kind = if rounded.as_rational().is_some() {
                Cell::Number
            } else {
                Cell::Text
            };
            kind(rounded.to_string())
        }
    })
}

fn cell(value: &Value, digits: u32) -> Result<Cell> {
    value.to_expression().map_or_else(
        || Ok(Cell::Text(value.plain_text())),
        |value| scalar(&value, digits),
    )
}

fn named(value: &Value) -> Option<(String, &Value)> {
    let (name, value) = value.as_equation()?;
    Some((name.as_symbol()?.spelling(), value))
}

/// A point gives a cell for each name, a record for each field, and a list for each member.
fn flatten(heading: &str, value: &Value, digits: u32, row: &mut Row) -> Result<()> {
    if let Some((name, value)) = named(value) {
        row.push((name, cell(value, digits)?));
    } else if let Value::Record(record) = value {
        for name in record.names() {
            record
                .get(name)
                .transpose()?
                .iter()
                .try_for_each(|field| flatten(name, field, digits, row))?;
        }
    } else if let Some(members) = value.members() {
        for (member, number) in members.iter().zip(1..) {
            let heading = if heading.is_empty() {
                String::new()
            } else {
                format!("{heading}[{number}]")
            };
            flatten(&heading, member, digits, row)?;
        }
    } else {
        row.push((heading.to_owned(), cell(value, digits)?));
    }
    Ok(())
}

pub fn rows(argument: &Argument, digits: u32) -> Outcome<Vec<Vec<Cell>>> {
    let value = &argument.value;
    let items: Vec<Value> = if let Ok(matrix) = argument.matrix() {
        matrix
            .iter_rows()
            .map(|row| Value::list(row.iter().cloned()))
            .collect()
    } else if let Some(course) = Course::of(argument)? {
        let row = |(time, point): (&Argument, &Argument)| {
            Value::list([
                Value::equation(Symbol::new("time"), time.value.clone()),
                point.value.clone(),
            ])
        };
        course.times.iter().zip(&course.points).map(row).collect()
    } else {
        match value.members() {
            Some(members)
                if !members.iter().all(|member| named(member).is_some()) || members.is_empty() =>
            {
                members.to_vec()
            }
            _ if matches!(value, Value::Object(_)) && value.to_expression().is_none() => {
                return Err(argument.expected("a list, a matrix or a record"));
            }
            _ => vec![value.clone()],
        }
    };
    // A column is known by its heading, and by how many of that heading came before it in the row.
    let (mut columns, mut table): (Vec<(String, usize)>, Vec<Vec<Cell>>) = (Vec::new(), Vec::new());
    let blank = || Cell::Text(String::new());
    for item in &items {
        let (mut row, mut cells) = (Row::new(), Vec::new());
        let mut repeats = HashMap::new();
        flatten("", item, digits, &mut row)?;
        for (place, (heading, cell)) in row.into_iter().enumerate() {
            let key = (
                heading.clone(),
                *repeats
                    .entry(heading)
                    .and_modify(|count| *count += 1)
                    .or_insert(0),
            );
            let known = (place..columns.len())
                .chain(0..place.min(columns.len()))
                .find(|&column| columns[column] == key);
            let column = known.unwrap_or(columns.len());
            columns.extend(known.is_none().then_some(key));
            cells.resize_with(cells.len().max(column + 1), blank);
            cells[column] = cell;
        }
        table.push(cells);
    }
    table
        .iter_mut()
        .for_each(|cells| cells.resize_with(columns.len(), blank));
    if columns.iter().any(|column| !column.0.is_empty()) {
        table.insert(
            0,
            columns
                .into_iter()
                .map(|column| Cell::Text(column.0))
                .collect(),
        );
    }
    Ok(table)
}

fn network_json(network: &Network, digits: u32) -> Result<Json> {
    let object = |pairs: Vec<(Symbol, Expression)>| -> Result<Json> {
        let entry = |(name, value): (Symbol, Expression)| {
            Ok((name.spelling(), json(&value.into(), digits)?))
        };
        pairs
            .into_iter()
            .map(entry)
            .collect::<Result<Map<_, _>>>()
            .map(Json::Object)
    };
    let by_species = |values: &[Expression]| {
        object(
            network
                .species()
                .iter()
                .cloned()
                .zip(values.to_vec())
                .collect(),
        )
    };
    let mut steps = Vec::new();
    for step in &network.mechanism().steps {
        let [reactants, products] = [&step.reactants, &step.products].map(|side| {
            object(
                side.iter()
                    .map(|(name, count)| (name.clone(), count.clone().into()))
                    .collect(),
            )
        });
        steps.push(json!({"reactants": reactants?, "products": products?, "rate": crate::symbolic::written::as_written(&step.rate())}));
    }
    let laws = network
        .conservation_laws()
        .iter()
        .map(|law| format!("{} = {}", law.form, law.total));
    Ok(json!({
        "species": network.species().iter().map(Symbol::spelling).collect::<Vec<_>>(),
        "steps": steps,
        "volumes": by_species(network.volumes())?,
        "defaults": object(network.defaults().to_vec())?,
        "initial_state": network.initial_state().map(by_species).transpose()?,
        "conservation_laws": laws.collect::<Vec<_>>(),
        "notes": network.notes(),
    }))
}

/// Numbers are strings, which lose no digit. Only a record's counts are JSON numbers.
pub fn json(value: &Value, digits: u32) -> Result<Json> {
    let array = |values: &[Value]| {
        values
            .iter()
            .map(|value| json(value, digits))
            .collect::<Result<Json>>()
    };
    if let Some(network) = value.downcast::<Network>() {
        return network_json(network, digits);
    }
    if let Some(matrix) = value.downcast::<Matrix<Expression>>() {
        return array(
            &matrix
                .iter_rows()
                .map(|row| Value::list(row.iter().cloned()))
                .collect::<Vec<_>>(),
        );
    }
    Ok(match (value, value.members()) {
        (Value::Boolean(truth), _) => Json::from(*truth),
        (Value::Record(record), _) => {
            let mut fields = Map::new();
            for name in record.names() {
                let field = record.get(name).transpose()?.unwrap_or_else(Value::null);
                let count = field
                    .as_integer()
                    .and_then(|count| i32::try_from(count.to_i64()?).ok());
                fields.insert(
                    name.to_owned(),
                    count.map_or_else(|| json(&field, digits), |count| Ok(count.into()))?,
                );
            }
            Json::Object(fields)
        }
        (_, Some(members)) => {
            let pairs: Vec<_> = members.iter().filter_map(named).collect();
            let entries = pairs
                .into_iter()
                .map(|(name, value)| Ok((name, json(value, digits)?)));
            let object = entries.collect::<Result<Map<_, _>>>()?;
            if object.len() == members.len().max(1) {
                Json::Object(object)
            } else {
                array(members)?
            }
        }
        (Value::Object(object), _) if let Some((equations, unknowns)) = object.as_system() => {
            json!({
                "variables": unknowns.iter().map(Symbol::spelling).collect::<Vec<_>>(),
                "equations": equations.iter().map(Expression::to_string).collect::<Vec<_>>(),
            })
        }
        _ => match cell(value, digits)? {
            Cell::Number(text) | Cell::Text(text) => text.into(),
        },
    })
}

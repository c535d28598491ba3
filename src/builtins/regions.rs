//! Regions of a parameter space, as records and as sentences.

use super::formulas::formula_value;
use crate::arith::Rational;
use crate::control::{Error, ErrorKind, Result};
use crate::expression::{Expression, Notation, Variables};
use crate::interp::{Record, Value};
use crate::poly::{Formula, Polynomial};
use crate::real::{Classification, Region};
use crate::roots::Algebraic;

/// Adds to an error about size which of the variables to fix: those of highest degree.
pub fn with_advice(
    error: Error,
    variables: &Variables,
    polynomials: &[Polynomial],
    may_fix: impl Fn(usize) -> bool,
) -> Error {
    let degree = |position: &usize| {
        polynomials
            .iter()
            .map(|polynomial| u64::from(polynomial.degree(*position)))
            .sum::<u64>()
    };
    let mut positions: Vec<usize> = (0..variables.len())
        .filter(|position| may_fix(*position) && degree(position) > 0)
        .collect();
    positions.sort_by_key(|position| std::cmp::Reverse(degree(position)));
    let names: Vec<String> = positions
        .iter()
        .filter_map(|&position| Some(variables.symbol(position)?.to_string()))
        .collect();
    if error.kind != ErrorKind::TooLarge || names.is_empty() {
        return error;
    }
    Error::too_large(format!(
        "{error}; give values to some parameters with `subs`, best in this order: {}",
        names.join(", ")
    ))
}

fn end_value(end: &Option<Algebraic>, infinite: Expression) -> Expression {
    end.clone().map_or(infinite, |value| {
        Expression::algebraic(value, Notation::Decimal)
    })
}

/// The parameters are the first variables of `named`, and the thresholds the rest.
fn region_record<L>(
    region: &Region<L>,
    named: &Variables,
    digits: u32,
    (record, subject): (Record, String),
) -> Record {
    let coordinate = |(position, value): (usize, &Rational)| {
        Some((named.symbol(position)?.clone(), value.clone()))
    };
    let condition = formula_value(&region.condition, named);
    let interval = region.interval.as_ref().map(|[low, high]| {
        [
            end_value(low, -Expression::infinity()),
            end_value(high, Expression::infinity()),
        ]
    });
    let text = |value: &Expression| Value::from(value.clone()).text(digits);
    let place = match &interval {
        _ if region.condition == Formula::TRUE => if region.sample.is_empty() {
            ""
        } else {
            " everywhere"
        }
        .to_owned(),
        Some([low, high]) => {
            let name = text(&named.expression(&Polynomial::variable(0)));
            match (low.as_infinity(), high.as_infinity()) {
                (Some(_), _) => format!(" for {name} < {}", text(high)),
                (_, Some(_)) => format!(" for {name} > {}", text(low)),
                _ => format!(" for {} < {name} < {}", text(low), text(high)),
            }
        }
        None => format!(" for {}", condition.text(digits)),
    };
    let record = record
        .with(
            "sample",
            Value::point(region.sample.iter().enumerate().filter_map(coordinate)),
        )
        .with("condition", condition);
    interval
        .into_iter()
        .fold(record, |record, ends| {
            record.with("interval", Value::list(ends))
        })
        .described(subject + &place)
}

/// `describe` gives a region's own fields, and the start of its sentence.
pub fn classification_value<L>(
    classification: &Classification<L>,
    parameters: &Variables,
    digits: u32,
    describe: impl Fn(&Region<L>) -> Result<(Record, String)>,
) -> Result<Value> {
    let mut named = parameters.clone();
    for threshold in &classification.thresholds {
        named.extend(&Expression::algebraic(threshold.clone(), Notation::Decimal));
    }
    let record = |region| Ok(region_record(region, &named, digits, describe(region)?));
    let records: Vec<Record> = classification
        .regions
        .iter()
        .map(record)
        .collect::<Result<_>>()?;
    let sentences: Vec<&str> = records.iter().filter_map(Record::description).collect();
    let summary = if sentences.is_empty() {
        "no values of the parameters meet the conditions".to_owned()
    } else {
        sentences.join("\n")
    };
    let boundary = Value::list(
        classification
            .boundary
            .iter()
            .map(|polynomial| parameters.expression(polynomial)),
    );
    Ok(Record::new()
        .with("boundary", boundary)
        .with("regions", Value::list(records))
        .described(summary)
        .into())
}

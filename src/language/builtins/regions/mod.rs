//! Regions of a parameter space, as records and as sentences.

pub mod classify;
pub mod formulas;
pub mod quantifiers;

use super::regions::formulas::formula_value;
use crate::algebra::arith::Rational;
use crate::algebra::poly::{Formula, Polynomial};
use crate::algebra::roots::Algebraic;
use crate::control::{Error, ErrorKind, Result, Token};
use crate::geometry::real::{Classification, Region, Threshold};
use crate::language::{Record, Value};
use crate::symbolic::expression::{Expression, Notation, Variables};

/// A longer polynomial would bury the sentence that it stands in.
const MAX_SPELLED_TERMS: usize = 12;

/// Runs `work`. If it hits a limit, the error says which variables to fix: first those of highest
/// degree in `polynomials`.
pub fn with_advice<T>(
    variables: &Variables,
    polynomials: &[Polynomial],
    may_fix: impl Fn(usize) -> bool,
    work: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let outcome = match Token::current() {
        Some(token) => token.run(work).flatten(),
        None => work(),
    };
    outcome.map_err(|error| {
        let degree = |position: &usize| -> u64 {
            (polynomials.iter())
                .map(|polynomial| u64::from(polynomial.degree(*position)))
                .sum()
        };
        let mut positions: Vec<usize> = (0..variables.len())
            .filter(|position| may_fix(*position))
            .collect();
        positions.sort_by_key(|position| std::cmp::Reverse(degree(position)));
        let names: Vec<String> = (positions.iter())
            .filter_map(|&position| Some(variables.symbol(position)?.to_string()))
            .collect();
        let is_limit = matches!(
            error.kind,
            ErrorKind::TooLarge | ErrorKind::OutOfTime | ErrorKind::OutOfMemory
        );
        if !is_limit || names.is_empty() {
            return error;
        }
        let advice = format!(
            "give values to some parameters with `subs`, best in this order: {}",
            names.join(", ")
        );
        Error::new(error.kind, format!("{error}; {advice}"))
    })
}

fn end_value(end: &Option<Algebraic>, infinite: Expression) -> Expression {
    end.clone().map_or(infinite, |value| {
        Expression::algebraic(value, Notation::Decimal)
    })
}

/// Turns regions into values and sentences.
struct Wording<'a, L> {
    classification: &'a Classification<L>,
    parameters: &'a Variables,
    digits: u32,
}

impl<L> Wording<'_, L> {
    fn text(&self, value: &Expression) -> String {
        Value::from(value.clone()).text(self.digits)
    }

    fn threshold(&self, threshold: &Threshold) -> Result<Expression> {
        match threshold {
            Threshold::Number(value) => Ok(Expression::algebraic(value.clone(), Notation::Decimal)),
            Threshold::Root {
                polynomial,
                variable,
                rank,
            } => {
                let coefficients = polynomial
                    .coefficients_in(*variable)
                    .map(|value| self.parameters.expression(value));
                Expression::root_of(coefficients.coefficients(), *rank)
            }
        }
    }

    /// A long polynomial of the boundary goes by its place in that list.
    fn short(&self, polynomial: &Polynomial) -> String {
        let place = self
            .classification
            .boundary
            .iter()
            .position(|member| *member == polynomial.primitive());
        match place.filter(|_| polynomial.term_count() > MAX_SPELLED_TERMS) {
            Some(place) => format!("boundary[{}]", place + 1),
            None => self.text(&self.parameters.expression(polynomial)),
        }
    }

    /// The parameter and the threshold that an atom compares, if it is of that kind.
    fn compared(&self, polynomial: &Polynomial) -> Option<(Expression, &Threshold)> {
        let [variable, threshold] = polynomial.variables()[..] else {
            return None;
        };
        let threshold =
            &self.classification.thresholds[threshold.checked_sub(self.parameters.len())?];
        Some((
            self.parameters.expression(&Polynomial::variable(variable)),
            threshold,
        ))
    }

    fn condition(&self, formula: &Formula) -> Result<Value> {
        let all = |parts: &[Formula]| {
            parts
                .iter()
                .map(|part| self.condition(part))
                .collect::<Result<Vec<_>>>()
        };
        Ok(match formula {
            Formula::And(parts) => Value::and(all(parts)?),
            Formula::Or(parts) => Value::or(all(parts)?),
            Formula::Atom(polynomial, comparison) => match self.compared(polynomial) {
                Some((name, threshold)) => {
                    Value::relation(name, *comparison, self.threshold(threshold)?)
                }
                None => formula_value(formula, self.parameters),
            },
        })
    }

    fn phrase(&self, formula: &Formula) -> Result<String> {
        let joined = |parts: &[Formula], word: &str| {
            let bracketed = |part: &Formula| {
                self.phrase(part).map(|text| {
                    if let Formula::Atom(..) = part {
                        text
                    } else {
                        format!("({text})")
                    }
                })
            };
            parts
                .iter()
                .map(bracketed)
                .collect::<Result<Vec<_>>>()
                .map(|texts| texts.join(word))
        };
        match formula {
            Formula::And(parts) => joined(parts, " and "),
            Formula::Or(parts) => joined(parts, " or "),
            Formula::Atom(polynomial, comparison) => Ok(match self.compared(polynomial) {
                Some((
                    name,
                    Threshold::Root {
                        polynomial, rank, ..
                    },
                )) => format!(
                    "{name} {comparison} real root {rank} of {}",
                    self.short(polynomial)
                ),
                None if polynomial.term_count() > MAX_SPELLED_TERMS => {
                    format!("{} {comparison} 0", self.short(polynomial))
                }
                _ => self.condition(formula)?.text(self.digits),
            }),
        }
    }

    fn record(&self, region: &Region<L>, (record, subject): (Record, String)) -> Result<Record> {
        let interval = region.interval.as_ref().map(|[low, high]| {
            [
                end_value(low, -Expression::infinity()),
                end_value(high, Expression::infinity()),
            ]
        });
        let place = match &interval {
            _ if region.sample.is_empty() => String::new(),
            _ if region.condition == Formula::TRUE => " everywhere".to_owned(),
            Some([low, high]) => {
                let name = self.parameters.expression(&Polynomial::variable(0));
                match (low.as_infinity(), high.as_infinity()) {
                    (Some(_), _) => format!(" for {name} < {}", self.text(high)),
                    (_, Some(_)) => format!(" for {name} > {}", self.text(low)),
                    _ => format!(" for {} < {name} < {}", self.text(low), self.text(high)),
                }
            }
            None => format!(" for {}", self.phrase(&region.condition)?),
        };
        let coordinate = |(position, value): (usize, &Rational)| {
            Some((self.parameters.symbol(position)?.clone(), value.clone()))
        };
        let sample = Value::point(region.sample.iter().enumerate().filter_map(coordinate));
        let record = record
            .with("sample", sample)
            .with("condition", self.condition(&region.condition)?);
        Ok(interval
            .into_iter()
            .fold(record, |record, ends| {
                record.with("interval", Value::list(ends))
            })
            .described(subject + &place))
    }
}

/// `describe` gives a region's own fields, and the start of its sentence.
pub fn classification_value<L>(
    classification: &Classification<L>,
    parameters: &Variables,
    digits: u32,
    describe: impl Fn(&Region<L>) -> Result<(Record, String)>,
) -> Result<Value> {
    let wording = Wording {
        classification,
        parameters,
        digits,
    };
    let record = |region| wording.record(region, describe(region)?);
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

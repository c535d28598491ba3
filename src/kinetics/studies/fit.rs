//! Constants from measurements at steady states, by least squares with exact gradients.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Output;
use super::response::Response;
use crate::algebra::arith::Rational;
use crate::algebra::arith::real::precisions;
use crate::control::{Error, Random, Result, listed, note, parallel, progress, with_own_notes};
use crate::kinetics::{Condition, Foothold, Network, Parametric, Tracker};
use crate::numerics::floating::least_squares::{Linearised, Minimum, minimise};
use crate::numerics::graph::Formula;
use crate::numerics::interval::Interval;
use crate::symbolic::expression::{Expression, Symbol};

pub const USUAL_STARTS: usize = 8;

/// The other starts lie within so many powers of e of the guess.
const SPREAD: f64 = 5.0;

/// Of an output and its derivatives, as a share of the largest.
const ACCURACY: f64 = 1e-9;
const PRECISIONS: [u64; 2] = [128, 1024];

/// Sums of squares that agree to this share are as good as each other.
const SAME_SQUARES: f64 = 1e-6;

/// A parameter is undetermined if so much of it lies in directions that change nothing, or its standard error is so many times itself.
const FREE_SHARE: f64 = 1e-3;
const HOPELESS_ERROR: f64 = 100.0;

pub struct Problem<'a> {
    pub network: &'a Network,
    pub table: &'a [Condition],
    /// The columns that hold measurements, and of what.
    pub measured: &'a [(Symbol, Output)],
    pub guesses: &'a [(Symbol, f64)],
    pub starts: usize,
}

pub struct Fit {
    pub values: Vec<f64>,
    /// Standard errors; infinite where the data give none.
    pub errors: Vec<f64>,
    pub squares: f64,
    pub undetermined: Vec<Symbol>,
}

struct Experiment {
    /// In the table, from 1.
    row: usize,
    condition: Condition,
    /// By the place of the column among those that are measured.
    measurements: Vec<(usize, f64)>,
}

/// One search, with the states at its last point.
struct Search<'a> {
    problem: &'a Problem<'a>,
    /// The fitted parameters come first.
    model: &'a Parametric,
    experiments: &'a [Experiment],
    tracker: Tracker<'a>,
    footholds: Vec<Option<Foothold>>,
    responses: BTreeMap<(usize, Vec<bool>), Response>,
}

impl Problem<'_> {
    /// A positive guess stays so, and is sought by its logarithm; any other in units of its own size. With each value comes its derivative.
    fn values(&self, point: &[f64]) -> Vec<[f64; 2]> {
        let value = |((_, guess), x): (&(Symbol, f64), &f64)| {
            if *guess > 0.0 {
                [guess * x.exp(); 2]
            } else {
                let unit = if *guess == 0.0 { 1.0 } else { -guess };
                [guess + unit * x, unit]
            }
        };
        self.guesses.iter().zip(point).map(value).collect()
    }

    fn experiments(&self) -> Result<Vec<Experiment>> {
        if let Some((column, _)) = self
            .measured
            .iter()
            .find(|(column, _)| self.table.iter().flatten().all(|entry| entry.0 != *column))
        {
            return Err(Error::invalid(format!("the table has no column {column}")));
        }
        let experiment = |(index, row): (usize, &Condition)| {
            let mut own = Experiment {
                row: index + 1,
                condition: Condition::new(),
                measurements: Vec::new(),
            };
            for (name, value) in row {
                let number = value
                    .to_f64()
                    .filter(|number| number.is_finite())
                    .ok_or_else(|| {
                        Error::invalid(format!("in row {}, {name} is no real number", own.row))
                    })?;
                match self.measured.iter().position(|column| column.0 == *name) {
                    Some(column) => own.measurements.push((column, number)),
                    None if self.guesses.iter().any(|guess| guess.0 == *name) => {
                        return Err(Error::invalid(format!(
                            "{name} is both a column and a parameter to fit"
                        )));
                    }
                    None => own.condition.push((name.clone(), value.exact())),
                }
            }
            Ok(own)
        };
        Ok(self
            .table
            .iter()
            .enumerate()
            .map(experiment)
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .filter(|own| !own.measurements.is_empty())
            .collect())
    }
}

/// The output, and then its derivatives in the coordinates of the search.
fn linearised(response: &Response, point: &[Formula], values: &[[f64; 2]]) -> Option<Vec<f64>> {
    let accurate = |value: Interval, slopes: Vec<Interval>| {
        let all = Vec::from_iter(
            [value].into_iter().chain(
                slopes
                    .into_iter()
                    .zip(values)
                    .map(|(slope, value)| slope * Interval::from(value[1])),
            ),
        );
        let largest = all
            .iter()
            .map(|range| range.magnitude().to_f64())
            .fold(0.0, f64::max);
        all.iter()
            .all(|range| {
                range.is_bounded()
                    && (range.width().to_f64() <= ACCURACY * largest || largest < 1e-200)
            })
            .then(|| all.iter().map(|range| range.middle().to_f64()).collect())
    };
    let mut finer = precisions(PRECISIONS[0]).take_while(|precision| *precision <= PRECISIONS[1]);
    response
        .on_intervals(point)
        .and_then(|own| accurate(own.value, own.parameters))
        .or_else(|| {
            finer.find_map(|precision| {
                response.on_balls(point, precision).and_then(|own| {
                    accurate(
                        (&own.value).into(),
                        own.parameters.iter().map(Interval::from).collect(),
                    )
                })
            })
        })
}

impl Search<'_> {
    fn evaluate(&mut self, point: &[f64]) -> Result<Linearised> {
        let values = self.problem.values(point);
        let exact = |((name, _), value): (&(Symbol, f64), &[f64; 2])| {
            Some((
                name.clone(),
                Expression::from(Rational::from_f64(value[0])?),
            ))
        };
        let fitted: Condition = self
            .problem
            .guesses
            .iter()
            .zip(&values)
            .map(exact)
            .collect::<Option<_>>()
            .ok_or_else(|| Error::unable("a parameter has grown without bound"))?;
        let (mut result, mut footholds) = (
            Linearised {
                residuals: Vec::new(),
                columns: vec![Vec::new(); point.len()],
            },
            Vec::new(),
        );
        for (experiment, before) in self.experiments.iter().zip(&self.footholds) {
            let in_row = |error: Error| {
                Error::new(error.kind, format!("in row {}: {error}", experiment.row))
            };
            let degenerate = || {
                in_row(Error::unable(
                    "the steady state is degenerate, or a rate has no derivative there",
                ))
            };
            let condition = [&fitted[..], &experiment.condition].concat();
            let (state, foothold) =
                with_own_notes(|| self.tracker.reach(&condition, before.as_ref()))
                    .0
                    .map_err(in_row)?;
            let concentrations = state.point().ok_or_else(degenerate)?;
            let is_absent = Vec::from_iter(
                concentrations
                    .iter()
                    .zip(self.model.network.signs())
                    .map(|(value, signs)| value.is_zero() && signs.is_one_sided()),
            );
            for &(column, measurement) in &experiment.measurements {
                let response = self
                    .responses
                    .entry((column, is_absent.clone()))
                    .or_insert_with(|| {
                        Response::new(self.model, &self.problem.measured[column].1, &is_absent)
                    });
                let numbers = linearised(
                    response,
                    &[concentrations, &self.model.values(&condition)].concat(),
                    &values,
                )
                .ok_or_else(degenerate)?;
                result.residuals.push(numbers[0] - measurement);
                result
                    .columns
                    .iter_mut()
                    .zip(&numbers[1..])
                    .for_each(|(column, slope)| column.push(*slope));
            }
            footholds.push(Some(foothold));
        }
        self.footholds = footholds;
        Ok(result)
    }

    /// With each state reached from the initial one, not from its place at the last point.
    fn evaluate_afresh(&mut self, point: &[f64]) -> Result<Linearised> {
        self.footholds.fill(None);
        self.evaluate(point)
    }

    fn run(&mut self, start: Vec<f64>) -> Result<Minimum> {
        let first = self.evaluate_afresh(&start)?;
        let found = minimise(start, first, |point| self.evaluate(point).ok());
        let there = self.evaluate_afresh(&found.point)?;
        let scale = self
            .experiments
            .iter()
            .flat_map(|own| &own.measurements)
            .map(|entry| entry.1.abs())
            .fold(0.0, f64::max);
        if there
            .residuals
            .iter()
            .zip(&found.there.residuals)
            .all(|(a, b)| (a - b).abs() <= SAME_SQUARES * (scale + a.abs()))
        {
            return Ok(found);
        }
        // The search has followed a branch that the initial state does not reach.
        Ok(minimise(found.point, there, |point| {
            self.evaluate_afresh(point).ok()
        }))
    }
}

pub fn fit(problem: &Problem) -> Result<Fit> {
    let (experiments, count) = (problem.experiments()?, problem.guesses.len());
    let mut names = Vec::from_iter(problem.guesses.iter().map(|guess| guess.0.clone()));
    if count == 0 || (1..count).any(|place| names[..place].contains(&names[place])) {
        return Err(Error::invalid(
            "each parameter to fit needs one guess, and there must be at least one",
        ));
    }
    for (name, _) in experiments
        .iter()
        .flat_map(|experiment| &experiment.condition)
    {
        if !names.contains(name) {
            names.push(name.clone());
        }
    }
    let model = Parametric::new(problem.network, &names)?;
    if let Some(name) = model
        .open
        .parameters()
        .iter()
        .find(|name| !model.parameters.contains(name))
    {
        return Err(Error::invalid(format!(
            "{name} has no value, no guess and no column"
        )));
    }
    problem.network.note_timeless_reading();
    problem
        .measured
        .iter()
        .for_each(|column| column.1.note_if_frozen(&model));
    let done = AtomicUsize::new(0);
    let from_start = |index: usize| {
        let mut random = Random::new(index as u64);
        let shift = |guess: &(Symbol, f64)| {
            f64::from(index > 0)
                * (2.0 * random.unit() - 1.0)
                * if guess.1 > 0.0 { SPREAD } else { 1.0 }
        };
        let mut search = Search {
            problem,
            model: &model,
            experiments: &experiments,
            tracker: model.tracker(),
            footholds: vec![None; experiments.len()],
            responses: BTreeMap::new(),
        };
        let minimum = search.run(problem.guesses.iter().map(shift).collect());
        progress(
            "starts of the fit",
            1 + done.fetch_add(1, Relaxed),
            Some(problem.starts),
        );
        minimum
    };
    let results = parallel::map_range(problem.starts.max(1), from_start);
    let minima = Vec::from_iter(results.iter().flatten());
    let data: f64 = experiments
        .iter()
        .flat_map(|own| &own.measurements)
        .map(|entry| entry.1 * entry.1)
        .sum();
    let least = minima
        .iter()
        .map(|own| own.there.squares())
        .fold(f64::INFINITY, f64::min);
    // The guess wins a tie.
    let equals = Vec::from_iter(minima.into_iter().filter(|own| {
        own.there.squares() <= least * (1.0 + SAME_SQUARES) + ACCURACY.powi(2) * data
    }));
    let Some(best) = equals.first() else {
        return Err(results
            .iter()
            .find_map(|result| result.as_ref().err().cloned())
            .unwrap_or_else(|| Error::unable("the sum of squares is not finite")));
    };
    if !best.has_converged {
        note("the search had not come to rest when it ended: try the result as a new guess");
    }
    let (uncertainty, squares, values) = (
        best.there.uncertainty(),
        best.there.squares(),
        problem.values(&best.point),
    );
    let spare = best.there.residuals.len().saturating_sub(uncertainty.rank);
    if spare == 0 {
        note(
            "there are no more measurements than parameters that they fix, so no standard error can be estimated",
        );
    }
    let error = |index: usize| {
        if spare == 0 || uncertainty.freedoms[index] > FREE_SHARE {
            f64::INFINITY
        } else {
            (uncertainty.variances[index] * squares / spare as f64).sqrt()
        }
    };
    let is_undetermined = |index: usize| {
        uncertainty.freedoms[index] > FREE_SHARE
            || spare > 0 && problem.guesses[index].1 > 0.0 && error(index) > HOPELESS_ERROR
    };
    let differs = |index: &usize| {
        !is_undetermined(*index)
            && equals.iter().any(|other| {
                other.has_converged
                    && (other.point[*index] - best.point[*index]).abs()
                        > 0.01 + if spare > 0 { error(*index) } else { 0.0 }
            })
    };
    let ambiguous = listed((0..count).filter(differs).map(|index| &names[index]));
    if !ambiguous.is_empty() {
        note(format!(
            "another start found a fit that is as good, with other values of {ambiguous}"
        ));
    }
    Ok(Fit {
        errors: (0..count)
            .map(|index| error(index) * values[index][1])
            .collect(),
        undetermined: (0..count)
            .filter(|index| is_undetermined(*index))
            .map(|index| names[index].clone())
            .collect(),
        values: values.iter().map(|value| value[0]).collect(),
        squares,
    })
}

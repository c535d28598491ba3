//! The states at each of many conditions, handed over in order as they are known.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::Output;
use super::output::Readings;
use crate::algebra::arith::Rational;
use crate::control::{
    Error, Result, attempt, catching, checkpoint, note, parallel, progress, with_own_notes,
};
use crate::kinetics::{
    Answer, Condition, Foothold, Method, Network, Parametric, Quantity, Request, Tracker,
    steady_states,
};
use crate::symbolic::expression::{Expression, Symbol};

pub const MAX_CONDITIONS: usize = 1_000_000_000;

/// At each condition, unless the caller says otherwise.
pub const USUAL_TIME: Duration = Duration::from_secs(10);

/// The results of about so many conditions wait at most for their turn.
const MAX_WAITING: usize = 4096;

/// A round of work takes about this long, so that rows keep coming.
const ROUND_TIME: Duration = Duration::from_millis(300);

/// Of the values within a geometric range.
const GEOMETRIC_DIGITS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    Even,
    Geometric,
}

/// What one parameter of a grid runs through.
#[derive(Clone)]
pub enum Series {
    Listed(Vec<Expression>),
    Range {
        ends: [Expression; 2],
        count: usize,
        spacing: Spacing,
    },
}

pub enum Conditions {
    /// The last parameter runs fastest.
    Grid(Vec<(Symbol, Series)>),
    Table(Vec<Condition>),
}

#[derive(Clone, Copy)]
pub enum Aim {
    Every(Method),
    /// The last parameter of a grid is a ramp, on which each condition starts from the state before.
    Reached,
}

pub struct Sweep {
    pub model: Parametric,
    pub outputs: Vec<Output>,
    readings: Readings,
    conditions: Conditions,
    aim: Aim,
    /// For each condition.
    pub time: Duration,
}

pub struct Row {
    pub at: Condition,
    /// With the outputs of each state.
    pub result: Result<(Answer, Vec<Vec<Quantity>>)>,
    pub notes: Vec<String>,
}

impl Series {
    pub fn range(ends: [Expression; 2], count: usize, spacing: Spacing) -> Result<Self> {
        let [first, last] = ends
            .each_ref()
            .map(|end| end.to_f64().filter(|end| end.is_finite()));
        match first.zip(last) {
            None => Err(Error::invalid(
                "the ends of a range must be finite real numbers",
            )),
            Some((first, last))
                if spacing == Spacing::Geometric
                    && (first / last)
                        .partial_cmp(&0.0)
                        .is_none_or(|order| order.is_le() || last == 0.0) =>
            {
                Err(Error::invalid(
                    "the ends of a geometric range must have one sign, and not be zero",
                ))
            }
            _ if count < 2 => Err(Error::invalid("a range needs at least 2 samples")),
            _ => Ok(Self::Range {
                ends: ends.map(|end| end.exact()),
                count,
                spacing,
            }),
        }
    }

    fn len(&self) -> usize {
        match self {
            Self::Listed(values) => values.len(),
            Self::Range { count, .. } => *count,
        }
    }

    fn at(&self, index: usize) -> Expression {
        let (ends @ [first, last], steps, spacing) = match self {
            Self::Listed(values) => return values[index].clone(),
            Self::Range {
                ends,
                count,
                spacing,
            } => (ends, count - 1, *spacing),
        };
        if spacing == Spacing::Even || index == 0 || index == steps {
            return first
                + (last - first)
                    * Expression::from(
                        Rational::from(index as i64) / Rational::from(steps as i64),
                    );
        }
        let ([first, last], share) = (
            ends.each_ref().map(|end| end.to_f64().unwrap_or(1.0)),
            index as f64 / steps as f64,
        );
        let value =
            first.signum() * (first.abs().ln() * (1.0 - share) + last.abs().ln() * share).exp();
        format!("{value:.*e}", GEOMETRIC_DIGITS - 1)
            .parse::<Rational>()
            .unwrap_or_default()
            .into()
    }
}

impl Conditions {
    /// In the order in which they first appear.
    fn names(&self) -> Result<Vec<Symbol>> {
        let lists: Vec<Vec<&Symbol>> = match self {
            Self::Grid(axes) => vec![axes.iter().map(|axis| &axis.0).collect()],
            Self::Table(rows) => rows
                .iter()
                .map(|row| row.iter().map(|entry| &entry.0).collect())
                .collect(),
        };
        let mut names = Vec::new();
        for (place, name, list) in lists.iter().flat_map(|list| {
            list.iter()
                .enumerate()
                .map(move |(place, name)| (place, *name, list))
        }) {
            if list[..place].contains(&name) {
                return Err(Error::invalid(format!(
                    "{name} is set twice in one condition"
                )));
            }
            if !names.contains(name) {
                names.push(name.clone());
            }
        }
        Ok(names)
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Grid(axes) => axes
                .iter()
                .fold(1, |count, axis| axis.1.len().saturating_mul(count)),
            Self::Table(rows) => rows.len(),
        }
    }

    fn at(&self, mut index: usize) -> Condition {
        let axes = match self {
            Self::Grid(axes) => axes,
            Self::Table(rows) => return rows[index].clone(),
        };
        let mut condition = Condition::new();
        for (name, series) in axes.iter().rev() {
            condition.insert(0, (name.clone(), series.at(index % series.len())));
            index /= series.len();
        }
        condition
    }
}

impl Sweep {
    pub fn new(
        network: &Network,
        conditions: Conditions,
        outputs: Vec<Output>,
        aim: Aim,
    ) -> Result<Self> {
        if conditions.count() > MAX_CONDITIONS {
            return Err(Error::too_large(format!(
                "a sweep has at most {MAX_CONDITIONS} conditions"
            )));
        }
        let model = Parametric::new(network, &conditions.names()?)?;
        if matches!(aim, Aim::Reached) {
            if !model.open.has_start() {
                model.open.starting_state()?;
            }
            if let Some(name) = model
                .open
                .parameters()
                .iter()
                .find(|name| !model.parameters.contains(name))
            {
                return Err(Error::invalid(format!(
                    "the state that is reached needs a value for {name}"
                )));
            }
            network.note_timeless_reading();
        }
        let switched = model
            .open
            .parameters()
            .into_iter()
            .chain(crate::symbolic::written::names(
                model.open.initial_formulas().into_iter().flatten(),
            ))
            .collect::<Vec<_>>();
        for (name, _) in model
            .names
            .iter()
            .zip(&model.parameters)
            .filter(|pair| !switched.contains(pair.1))
        {
            note(format!("{name} acts on no rate, total or initial value"));
        }
        outputs
            .iter()
            .for_each(|output| output.note_if_frozen(&model));
        Ok(Self {
            readings: Readings::new(&model, &outputs),
            model,
            outputs,
            conditions,
            aim,
            time: USUAL_TIME,
        })
    }

    /// Of the parameters, the species and the outputs.
    pub fn captions(&self) -> [Vec<String>; 3] {
        let network = &self.model.network;
        let parameter = |name: &Symbol| {
            format!(
                "{}{}",
                network.index_of(name).map_or("", |_| "initial "),
                network.caption(name)
            )
        };
        [
            self.model.names.iter().map(parameter).collect(),
            network
                .species()
                .iter()
                .map(|name| network.caption(name))
                .collect(),
            self.outputs
                .iter()
                .map(|output| output.caption.clone())
                .collect(),
        ]
    }

    /// The conditions that must be done one after the other.
    fn ramp_length(&self) -> usize {
        match (&self.conditions, self.aim) {
            (Conditions::Grid(axes), Aim::Reached) => {
                axes.last().map_or(1, |axis| axis.1.len().max(1))
            }
            _ => 1,
        }
    }

    /// The ramps, or else the conditions.
    pub fn tasks(&self) -> usize {
        self.conditions.count() / self.ramp_length()
    }

    fn row(&self, index: usize, tracker: &mut Tracker, before: &mut Option<Foothold>) -> Row {
        let at = self.conditions.at(index);
        let mut work = || {
            let answer = match self.aim {
                Aim::Every(method) => steady_states(
                    &self.model.network.set(&at)?,
                    Request {
                        method,
                        time: Some(self.time),
                        ..Request::default()
                    },
                )?,
                Aim::Reached => {
                    let (state, foothold) =
                        attempt(self.time, || tracker.reach(&at, before.as_ref()))??;
                    *before = Some(foothold);
                    state.into()
                }
            };
            if answer.states.is_empty() && !answer.is_complete() {
                return Err(Error::unable(
                    "no steady state was found, and it is not proved that there is none",
                ));
            }
            let values = if self.outputs.is_empty() {
                Vec::new()
            } else {
                self.model.values(&at)
            };
            let outputs = answer
                .states
                .iter()
                .map(|state| self.readings.at(state, &self.model, &values))
                .collect::<Result<_>>()?;
            Ok((answer, outputs))
        };
        let (result, notes) = with_own_notes(|| catching(&mut work).flatten());
        checkpoint();
        Row { at, result, notes }
    }

    /// `digest` works on any thread, and `take` gets its results in order. A condition that fails is a row like the others.
    pub fn run<T: Send>(
        &self,
        tasks: Range<usize>,
        digest: impl Fn(Row) -> T + Sync,
        mut take: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let (length, trackers) = (self.ramp_length(), Mutex::new(Vec::new()));
        let spare = || trackers.lock().unwrap_or_else(PoisonError::into_inner);
        let (done, total) = (std::sync::atomic::AtomicUsize::new(0), tasks.len() * length);
        let ramp = |task: usize, take: &mut dyn FnMut(T) -> Result<()>| {
            let (mut tracker, mut before) =
                (spare().pop().unwrap_or_else(|| self.model.tracker()), None);
            for index in task * length..(task + 1) * length {
                take(digest(self.row(index, &mut tracker, &mut before)))?;
                progress(
                    "conditions",
                    1 + done.fetch_add(1, std::sync::atomic::Ordering::Relaxed),
                    Some(total),
                );
            }
            spare().push(tracker);
            Ok(()) as Result<()>
        };
        if tasks.len() == 1 || length > MAX_WAITING || parallel::threads() == 1 {
            return tasks.into_iter().try_for_each(|task| ramp(task, &mut take));
        }
        let (mut next, mut width) = (tasks.start, parallel::threads());
        while next < tasks.end {
            let (count, clock) = (width.min(tasks.end - next), std::time::Instant::now());
            let gathered = |offset: usize| {
                let mut rows = Vec::new();
                ramp(next + offset, &mut |row| {
                    rows.push(row);
                    Ok(())
                })
                .map(|()| rows)
            };
            for rows in parallel::map_range(count, gathered) {
                rows?.into_iter().try_for_each(&mut take)?;
            }
            next += count;
            if 2 * width * length <= MAX_WAITING
                && (clock.elapsed() < ROUND_TIME || width < 8 * parallel::threads())
            {
                width *= 2;
            }
        }
        Ok(())
    }
}

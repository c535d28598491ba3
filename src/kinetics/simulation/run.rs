//! One simulation: steps that end wherever something jumps.

use std::sync::Arc;

use super::events::{Draft, Events, Stage};
use super::history::History;
use super::layout::{Layout, require_values};
use super::pulses::Pulses;
use super::switches::{Path, Switches};
use super::{Method, Samples, Schedule, require_room};
use crate::control::{Error, Result, note, progress};
use crate::kinetics::Network;
use crate::numerics::floating::bdf::Bdf;
use crate::numerics::floating::dynamics::{Dynamics, Evaluation};
use crate::numerics::floating::rosenbrock::{Integrator, largest};
use crate::numerics::floating::segment::Segment;
use crate::numerics::graph::balances::Basis;
use crate::numerics::graph::{Doubles, Formula, SmoothTerms, Tape};
use crate::numerics::interval::Interval;
use crate::symbolic::written::names;

/// No step is longer than this share of the span, so that a plot of the steps is smooth.
const LONGEST_STEP: f64 = 0.01;

/// No step is held to a lag below this share of the span.
const SHORTEST_LAG: f64 = 1e-5;

/// Jumps that are closer than this share of the span are one.
const RESOLUTION: f64 = 1e-20;

/// A species is followed to an absolute tolerance below this share of its peak. One that has always been
/// absent takes the least of the others for its peak.
const FLOOR_SHARE: f64 = 1e-6;

/// In this share of the span only fast steps move.
const RELAXATION: f64 = 1e-15;

/// After so many steps in a row that a case in a rate has cut short, the state slides along it.
const MAX_CUTS: usize = 8;

/// So many steps and events that gain only a rounding error of time will never end.
const MAX_STALLS: usize = 10_000;

/// What moves.
struct Motion {
    integrator: Integrator,
    /// If present, it takes the steps that it can.
    multistep: Option<Bdf>,
    dynamics: Dynamics,
    history: History,
    divisors: Tape,
    has_algebraic_rules: bool,
    /// The time in which the fast steps come to rest, if there are any.
    relaxation: Option<f64>,
}

impl Motion {
    /// After a jump.
    fn constrain(&mut self) -> Result<()> {
        self.multistep.iter_mut().for_each(Bdf::forget);
        let Self {
            integrator,
            dynamics,
            history,
            ..
        } = self;
        let inputs =
            |time, state: &[f64], parameters: &mut [f64]| history.update(time, state, parameters);
        if self.has_algebraic_rules && !integrator.make_consistent(dynamics, &inputs) {
            return Err(Error::unable(format!(
                "the algebraic rules have no solution near the state at the time {}",
                integrator.time as f32
            )));
        }
        self.relaxation.map_or(Ok(()), |duration| {
            integrator.relax(dynamics, &inputs, duration)
        })
    }

    fn along<'a>(&'a self, segment: Option<&'a Segment>) -> Way<'a> {
        Way {
            motion: self,
            segment,
        }
    }
}

impl Stage for Motion {
    fn point(&self) -> Vec<f64> {
        self.history.completed(
            self.integrator.time,
            &self.integrator.state,
            &self.dynamics.parameters,
        )
    }

    fn set(&mut self, changes: &[(usize, f64)]) -> Result<()> {
        let size = self.integrator.state.len();
        changes
            .iter()
            .filter(|change| change.0 > size)
            .for_each(|&(place, value)| self.dynamics.parameters[place - size - 1] = value);
        let divisors = self.divisors.evaluate(&Doubles, &self.point());
        changes
            .iter()
            .filter(|change| change.0 < size)
            .for_each(|&(place, value)| self.integrator.state[place] = value * divisors[place]);
        self.constrain()
    }
}

/// Along a segment, or with the state as it is.
struct Way<'a> {
    motion: &'a Motion,
    segment: Option<&'a Segment>,
}

impl Path for Way<'_> {
    fn point(&self, time: f64) -> Vec<f64> {
        let Motion {
            integrator,
            dynamics,
            history,
            ..
        } = self.motion;
        history.completed(
            time,
            self.segment
                .map(|segment| segment.at(time))
                .as_deref()
                .unwrap_or(&integrator.state),
            &dynamics.parameters,
        )
    }

    fn ranges(&self, span: [f64; 2]) -> Vec<Interval> {
        let [start, end] = span.map(|time| self.point(time));
        let mut ranges = self
            .segment
            .map_or_else(Vec::new, |segment| segment.bounds(span));
        ranges.extend(
            start
                .into_iter()
                .zip(end)
                .skip(ranges.len())
                .map(|(a, b)| Interval::between(a.min(b), a.max(b))),
        );
        ranges
    }
}

pub struct Run<'a> {
    schedule: Schedule<'a>,
    motion: Motion,
    events: Events,
    /// The switches that the time alone throws; those of triggers that follow the state; and those of rates.
    timed: Switches,
    triggering: Switches,
    cases: Switches,
    pulses: Option<Pulses>,
    outputs: (Tape, Evaluation),
    next_sample: usize,
    cuts: usize,
}

/// The quantities whose rates of change are constants.
fn clocks(basis: &Basis, rates: &[Formula]) -> Vec<(usize, Formula)> {
    let clock = |entries: &[(usize, _)]| {
        let ((place, mass), flows) = entries.split_last()?;
        let speed = Formula::combination(
            flows
                .iter()
                .map(|(step, change)| {
                    Some((
                        rates.get(*step).filter(|rate| rate.is_constant())?.clone(),
                        change / mass,
                    ))
                })
                .collect::<Option<Vec<_>>>()?,
        );
        Some((place.checked_sub(rates.len())?, speed))
    };
    basis
        .rows
        .iter()
        .filter_map(|row| clock(&row.entries))
        .collect()
}

impl<'a> Run<'a> {
    pub fn new(network: &Network, schedule: Schedule<'a>, outputs: &[Formula]) -> Result<Self> {
        let ([start, end], mut layout, mechanism) =
            (schedule.span, Layout::new(network)?, network.mechanism());
        let rates = Vec::from_iter(
            layout
                .network
                .clone()
                .rate_formulas()
                .iter()
                .map(|rate| layout.placed(rate)),
        );
        let drafts = mechanism
            .events
            .iter()
            .map(|event| Draft::new(event, &mut layout))
            .collect::<Result<Vec<_>>>()?;
        let outputs = Vec::from_iter(outputs.iter().map(|output| layout.placed(output)));
        let switched = network
            .default_values()
            .apply_all(&Vec::from_iter(layout.switched.iter().map(Formula::from)));
        let initial = if network.species().is_empty() {
            Vec::new()
        } else {
            network.starting_state()?
        };
        require_values(
            rates
                .iter()
                .chain(&initial)
                .chain(layout.delays.iter().flatten()),
        )?;
        let used = Vec::from_iter(
            rates
                .iter()
                .chain(drafts.iter().map(|draft| &draft.trigger))
                .cloned(),
        );
        for name in names(outputs.iter().chain(&switched)) {
            note(format!("{name} has no value, so it is shown as NaN"));
        }
        let (size, width, first_delay) = (layout.size(), layout.width(), layout.first_delay());
        let mut point = Vec::from_iter(
            initial
                .iter()
                .map(Formula::to_f64)
                .chain([start])
                .chain(switched.iter().map(Formula::to_f64)),
        );
        point.resize(width, 0.0);
        let divisors = Tape::new(width, &layout.divisors);
        let volumes = divisors.evaluate(
            &Doubles,
            &History::new(&layout, point.clone()).completed(
                start,
                &point[..size],
                &point[size + 1..],
            ),
        );
        point
            .iter_mut()
            .zip(volumes)
            .for_each(|(x, volume)| *x *= volume);
        let least = point[..size]
            .iter()
            .map(|x| x.abs())
            .filter(|x| *x > 0.0)
            .reduce(f64::min)
            .unwrap_or(1.0);
        let floors = point[..size]
            .iter()
            .map(|x| {
                FLOOR_SHARE
                    * if *x == 0.0 {
                        least.max(f64::EPSILON * largest(&point[..size])).min(1.0)
                    } else {
                        x.abs()
                    }
            })
            .collect();
        let (basis, history) = (layout.equations(), History::new(&layout, point.clone()));
        let is_nonnegative = network
            .species()
            .iter()
            .zip(network.signs())
            .map(|(name, signs)| signs.is_one_sided() && !mechanism.algebraic.contains(name))
            .collect();
        let mut integrator =
            Integrator::new(start, point[..size].to_vec(), schedule.tolerance, floors);
        integrator.has_inputs = history.is_needed();
        let dynamics = Dynamics::new(
            Arc::new(SmoothTerms::new(&rates, size + 1, width - size - 1)),
            &basis,
            point.split_off(size + 1),
            is_nonnegative,
        );
        let is_steady = |place: usize| (size + 1..first_delay).contains(&place);
        let is_timed = |argument: &Formula| {
            argument
                .unknowns()
                .into_iter()
                .all(|place| place == size || is_steady(place))
        };
        let resolution = RESOLUTION * (end - start);
        let outputs = Tape::new(width, &outputs);
        let pulses = Pulses::new(&rates, [size, width], clocks(&basis, &rates), is_steady);
        let is_plain = size > 0
            && pulses.is_none()
            && !history.is_needed()
            && mechanism.algebraic.is_empty()
            && mechanism.fast.is_empty();
        let multistep = (is_plain && schedule.method == Method::Bdf).then(|| Bdf::new(size));
        Self {
            schedule,
            timed: Switches::new(
                &[&used[..], &layout.divisors].concat(),
                width,
                resolution,
                |argument| is_timed(argument) && argument.unknowns().contains(&size),
            ),
            triggering: Switches::new(&used[rates.len()..], width, resolution, |argument| {
                !is_timed(argument)
            }),
            cases: Switches::new(&rates, width, resolution, |argument| !is_timed(argument)),
            pulses,
            events: Events::new(drafts, &layout),
            motion: Motion {
                integrator,
                multistep,
                dynamics,
                history,
                divisors,
                has_algebraic_rules: !mechanism.algebraic.is_empty(),
                relaxation: (!mechanism.fast.is_empty()).then_some(RELAXATION * (end - start)),
            },
            outputs: (outputs.clone(), Evaluation::new(&outputs)),
            next_sample: 0,
            cuts: 0,
        }
        .with_rates_checked(network)
    }

    fn with_rates_checked(mut self, network: &Network) -> Result<Self> {
        let Motion {
            integrator,
            dynamics,
            history,
            has_algebraic_rules,
            ..
        } = &mut self.motion;
        let mut rates = integrator.state.clone();
        dynamics.right_side(
            integrator.time,
            &integrator.state,
            &|time, state, parameters| history.update(time, state, parameters),
            &mut rates,
        );
        match rates
            .iter()
            .position(|rate| !rate.is_finite())
            .filter(|_| !*has_algebraic_rules && network.mechanism().events.is_empty())
        {
            Some(index) => Err(Error::invalid(format!(
                "the rate of {} is undefined at the initial state",
                network.species()[index]
            ))),
            None => Ok(self),
        }
    }

    /// The samples up to the present: within the segment those before it, and without one the present too.
    fn report(
        &mut self,
        segment: Option<&Segment>,
        record: &mut dyn FnMut(f64, &[f64]) -> Result<()>,
    ) -> Result<()> {
        let (now, way, (tape, evaluation)) = (
            self.motion.integrator.time,
            self.motion.along(segment),
            &mut self.outputs,
        );
        let mut at = |time: f64| {
            record(
                time,
                evaluation.run(tape, &way.point(time), &self.motion.dynamics.is_nonnegative),
            )
        };
        if let (Samples::Steps, None) = (self.schedule.samples, segment) {
            return at(now);
        }
        while let Some(time) = self
            .schedule
            .sample(self.next_sample)
            .filter(|time| *time < now || *time == now && segment.is_none())
        {
            at(time)?;
            self.next_sample += 1;
        }
        Ok(())
    }

    /// Where the next step must end, and where the time then jumps to.
    fn horizon(&mut self) -> [f64; 2] {
        let (
            [start, end],
            Motion {
                integrator,
                history,
                multistep,
                ..
            },
        ) = (self.schedule.span, &self.motion);
        let (now, point) = (
            integrator.time,
            if multistep.is_some() {
                Vec::new()
            } else {
                self.motion.point()
            },
        );
        let mut length = multistep
            .as_ref()
            .map_or(integrator.reach(), |_| f64::INFINITY)
            .min(LONGEST_STEP * (end - start))
            .min(
                history
                    .shortest_lag(&point)
                    .max(SHORTEST_LAG * (end - start)),
            );
        length = length.max(64.0 * f64::EPSILON * now.abs());
        let limit = Some(now + length)
            .filter(|limit| *limit + 1e-4 * length < end)
            .unwrap_or(end)
            .min(self.events.next_time());
        let jump = self
            .timed
            .first_change(&self.motion.along(None), [now, limit])
            .unwrap_or([limit; 2]);
        let shorter = self
            .pulses
            .as_mut()
            .filter(|_| jump[0] > now)
            .map(|pulses| pulses.longest(&point, jump[0] - now));
        shorter
            .filter(|length| *length < jump[0] - now)
            .map_or(jump, |length| [now + length; 2])
    }

    fn step(&mut self, limit: f64) -> Result<Segment> {
        let is_watched = !self.triggering.is_empty() || !self.cases.is_empty();
        let Motion {
            integrator,
            multistep,
            dynamics,
            history,
            ..
        } = &mut self.motion;
        integrator.dense_from = if is_watched || history.is_needed() {
            f64::MIN
        } else {
            self.schedule
                .sample(self.next_sample)
                .unwrap_or(f64::INFINITY)
        };
        let inputs =
            |time, state: &[f64], parameters: &mut [f64]| history.update(time, state, parameters);
        let segment = match multistep
            .as_mut()
            .and_then(|multistep| multistep.advance(integrator, dynamics, &inputs, limit))
        {
            Some(segment) => segment,
            None => {
                multistep.iter_mut().for_each(Bdf::forget);
                integrator.advance(dynamics, &inputs, limit)?
            }
        };
        history.push(&segment, &dynamics.parameters);
        require_room(history.length(), integrator.time)?;
        let way = self.motion.along(Some(&segment));
        let case = self.cases.first_change(&way, segment.span);
        self.cuts = case.map_or(0, |_| self.cuts + 1);
        let end = case
            .filter(|_| self.cuts <= MAX_CUTS)
            .map_or(segment.span[1], |change| change[1]);
        let end = self
            .triggering
            .first_change(&way, [segment.span[0], end])
            .map_or(end, |change| change[1]);
        let Integrator {
            time,
            state,
            floors,
            ..
        } = &mut self.motion.integrator;
        if end < *time {
            (*time, *state) = (end, segment.at(end));
            self.motion.multistep.iter_mut().for_each(Bdf::forget);
        }
        floors
            .iter_mut()
            .zip(state)
            .for_each(|(floor, x)| *floor = floor.max(FLOOR_SHARE * x.abs()));
        Ok(segment)
    }

    pub fn finish(mut self, record: &mut dyn FnMut(f64, &[f64]) -> Result<()>) -> Result<()> {
        let ([start, end], mut stalls, mut percent) = (self.schedule.span, 0, usize::MAX);
        self.motion.constrain()?;
        loop {
            let now = self.motion.integrator.time;
            self.events.settle(now, &mut self.motion)?;
            self.report(None, record)?;
            if now >= end {
                return Ok(());
            }
            let [limit, after] = self.horizon();
            if limit > now {
                let segment = self.step(limit)?;
                self.report(Some(&segment), record)?;
            }
            if self.motion.integrator.time == limit && after > limit {
                if !matches!(self.schedule.samples, Samples::Steps) {
                    self.report(None, record)?;
                }
                self.motion.integrator.time = after;
                self.motion.constrain()?;
            }
            stalls = if self.motion.integrator.time - now < 1e-13 * now.abs() {
                stalls + 1
            } else {
                0
            };
            if stalls > MAX_STALLS {
                return Err(Error::unable(format!(
                    "the events or cases switch ever faster near the time {}",
                    now as f32
                )));
            }
            let reached = (100.0 * (now - start) / (end - start)) as usize;
            if std::mem::replace(&mut percent, reached) != reached {
                progress("simulating", reached, Some(100));
            }
        }
    }
}

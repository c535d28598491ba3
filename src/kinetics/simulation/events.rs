//! Triggers, and the queue of events that wait to fire, by the rules of SBML Level 3.

use super::layout::Layout;
use crate::control::{Error, Random, Result, checkpoint};
use crate::kinetics::Event;
use crate::numerics::graph::{Doubles, Formula, Tape};

/// At one time, and waiting at once.
const MAX_FIRINGS: usize = 100_000;

/// A sum of a time and a delay is due if only rounding keeps it from being so.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

struct Rule {
    event: Event,
    /// The places that it sets.
    targets: Vec<usize>,
    values: Tape,
    delay: Option<Tape>,
    priority: Option<Tape>,
    holds: bool,
}

struct Firing {
    rule: usize,
    time: f64,
    /// If they were worked out when it was triggered.
    values: Option<Vec<f64>>,
}

/// The present point, which events change.
pub trait Stage {
    fn point(&self) -> Vec<f64>;
    fn set(&mut self, changes: &[(usize, f64)]) -> Result<()>;
}

/// Formulas, until the width of a point is known.
pub struct Draft {
    targets: Vec<usize>,
    pub trigger: Formula,
    values: Vec<Formula>,
    options: [Option<Formula>; 2],
}

impl Draft {
    pub fn new(event: &Event, layout: &mut Layout) -> Result<Self> {
        let place = |name| {
            layout.network.index_of(name).or_else(|| {
                Some(layout.size() + 1 + layout.switched.iter().position(|own| own == name)?)
            })
        };
        let targets = event
            .assignments
            .iter()
            .filter_map(|assignment| place(&assignment.0))
            .collect();
        let [delay, priority] = [&event.delay, &event.priority].map(|option| {
            option
                .as_ref()
                .map(|formula| layout.required(formula))
                .transpose()
        });
        Ok(Self {
            targets,
            trigger: layout
                .required(&event.trigger)?
                .holds(crate::algebra::arith::Comparison::NotEqual),
            values: event
                .assignments
                .iter()
                .map(|assignment| layout.required(&assignment.1))
                .collect::<Result<_>>()?,
            options: [delay?, priority?],
        })
    }
}

pub struct Events {
    rules: Vec<Rule>,
    triggers: Tape,
    queue: Vec<Firing>,
    random: Random,
}

impl Events {
    pub fn new(drafts: Vec<Draft>, layout: &Layout) -> Self {
        let triggers = Tape::new(layout.width(), drafts.iter().map(|draft| &draft.trigger));
        let rule = |(draft, event): (Draft, &Event)| {
            let [delay, priority] = draft
                .options
                .map(|option| option.map(|formula| Tape::new(layout.width(), [&formula])));
            Rule {
                event: event.clone(),
                targets: draft.targets,
                values: Tape::new(layout.width(), &draft.values),
                delay,
                priority,
                holds: event.starts_true,
            }
        };
        Self {
            rules: drafts
                .into_iter()
                .zip(&layout.network.mechanism().events)
                .map(rule)
                .collect(),
            triggers,
            queue: Vec::new(),
            random: Random::new(1),
        }
    }

    pub fn next_time(&self) -> f64 {
        self.queue
            .iter()
            .map(|firing| firing.time)
            .fold(f64::INFINITY, f64::min)
    }

    fn watch(&mut self, time: f64, point: &[f64]) -> Result<()> {
        for ((index, rule), truth) in self
            .rules
            .iter_mut()
            .enumerate()
            .zip(self.triggers.evaluate(&Doubles, point))
        {
            match (std::mem::replace(&mut rule.holds, truth != 0.0), rule.holds) {
                (false, true) => {
                    let delay = rule
                        .delay
                        .as_ref()
                        .map_or(0.0, |delay| delay.evaluate(&Doubles, point)[0]);
                    if delay.is_nan() || delay < 0.0 {
                        return Err(Error::invalid(format!(
                            "the event {} has the delay {delay} at the time {}",
                            rule.event.name, time as f32
                        )));
                    }
                    self.queue.push(Firing {
                        rule: index,
                        time: time + delay,
                        values: rule
                            .event
                            .uses_trigger_values
                            .then(|| rule.values.evaluate(&Doubles, point)),
                    });
                }
                (true, false) if !rule.event.is_persistent => {
                    self.queue.retain(|firing| firing.rule != index)
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The one of highest priority. Chance decides among equals, and those without any go last, in order.
    fn next_due(&mut self, time: f64, point: &[f64]) -> Option<Firing> {
        let due = self
            .queue
            .iter()
            .enumerate()
            .filter(|(_, firing)| firing.time <= time + ROUNDING * time.abs());
        let ranked = Vec::from_iter(due.map(|(place, firing)| {
            (
                place,
                self.rules[firing.rule]
                    .priority
                    .as_ref()
                    .map(|priority| priority.evaluate(&Doubles, point)[0]),
            )
        }));
        let highest = ranked
            .iter()
            .filter_map(|entry| entry.1)
            .filter(|priority| !priority.is_nan())
            .reduce(f64::max);
        let equals = Vec::from_iter(
            ranked
                .iter()
                .filter(|entry| highest.is_none() || entry.1 == highest),
        );
        let chosen = equals.get(highest.map_or(0, |_| self.random.index(equals.len())))?;
        Some(self.queue.remove(chosen.0))
    }

    /// Fires all that is due, and all that this sets off. Says whether any fired.
    pub fn settle(&mut self, time: f64, stage: &mut dyn Stage) -> Result<bool> {
        if self.rules.is_empty() {
            return Ok(false);
        }
        for count in 0.. {
            checkpoint();
            let point = stage.point();
            self.watch(time, &point)?;
            let Some(firing) = self.next_due(time, &point) else {
                return Ok(count > 0);
            };
            let rule = &self.rules[firing.rule];
            if count.max(self.queue.len()) > MAX_FIRINGS {
                return Err(Error::too_large(format!(
                    "over {MAX_FIRINGS} events set each other off at the time {}, {} among them",
                    time as f32, rule.event.name
                )));
            }
            let values = firing
                .values
                .unwrap_or_else(|| rule.values.evaluate(&Doubles, &point));
            stage.set(&Vec::from_iter(rule.targets.iter().copied().zip(values)))?;
        }
        Ok(true)
    }
}

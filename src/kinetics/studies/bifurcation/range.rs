//! The values of one parameter, within a range, at which the steady states change, for any rate laws.
//!
//! The tests on the `Curve` find them all, if they finish. If not, the states at samples are compared, and
//! an interval in which they differ is halved until the change in it can be proved.

use std::time::{Duration, Instant};

use num_complex::Complex64;

use super::curve::{Curve, Test};
use crate::algebra::arith::{Rational, Sign};
use crate::control::{
    Error, Result, attempt, checkpoint, note, parallel, progress, with_own_notes,
};
use crate::kinetics::{Network, Parametric, Quantity, Request, SteadyState, steady_states};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::Symbol;

/// After this time at one value, the states that are known stand for all, with a note.
const SAMPLE_TIME: Duration = Duration::from_secs(2);

/// Where the tests do not finish.
const SAMPLES: usize = 48;

/// The first turn of each test. Those that need more get twice as much, again and again.
const FIRST_TURN: Duration = Duration::from_millis(400);

/// A rate constant of zero makes another network, so a range from zero begins so many decades below its end.
const ZERO_DECADES: i64 = 12;

/// In an interval this narrow beside its ends, a crossing is sought; in one of the second width, the change is only enclosed.
const NARROW: f64 = 1e-3;
const ENCLOSED_DIGITS: u32 = 8;

/// The eigenvalues of a state that are tried, from the one nearest the axis on.
const TRIED_EIGENVALUES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Fold,
    Hopf,
    /// Branches cross, or one ends.
    Other,
}

pub struct Bifurcation {
    pub kind: Kind,
    pub value: Quantity,
}

pub struct Sample {
    pub value: Rational,
    pub states: Vec<SteadyState>,
}

/// The positive states between two bifurcations.
pub struct Stretch {
    pub ends: [Quantity; 2],
    pub sample: Rational,
    pub count: usize,
    pub stable: usize,
}

pub struct ParameterRange {
    model: Parametric,
    ends: [Rational; 2],
    /// Ascending.
    pub bifurcations: Vec<Bifurcation>,
    /// Whether it is proved that there are no others: for the number of states, and for their stability.
    pub is_covered: [bool; 2],
}

impl Sample {
    fn signature(&self) -> Vec<(bool, usize, Option<usize>)> {
        let mut signature = Vec::from_iter(self.states.iter().map(|state| {
            (
                state.is_positive(),
                state.dimension,
                state.stability.map(|own| own.unstable_directions),
            )
        }));
        signature.sort_unstable();
        signature
    }
}

/// A number with few digits near this share of the way, which keeps exact algebra quick. Many decades are divided evenly.
fn between([low, high]: [f64; 2], share: f64) -> Rational {
    let is_wide = low > 0.0 && high > 30.0 * low;
    let value = if is_wide {
        low * (high / low).powf(share)
    } else {
        low + share * (high - low)
    };
    let digits = 4.0 + (value.abs() / (high - low)).log10().max(0.0);
    format!("{value:.*e}", (digits as usize).min(20))
        .parse()
        .unwrap_or_default()
}

impl ParameterRange {
    /// Runs the tests for at most this time.
    pub fn new(
        network: &Network,
        parameter: &Symbol,
        ends: [Rational; 2],
        time: Duration,
    ) -> Result<Self> {
        let model = Parametric::new(network, std::slice::from_ref(parameter))?;
        if let Some(name) = model
            .open
            .parameters()
            .iter()
            .find(|name| **name != model.parameters[0])
        {
            return Err(Error::invalid(format!("{name} has no value")));
        }
        let mut scan = Self {
            model,
            ends,
            bifurcations: Vec::new(),
            is_covered: [false; 2],
        };
        let (curve, deadline) = (scan.curve()?, Instant::now().checked_add(time));
        let left = || {
            deadline.map_or(Duration::from_secs(1 << 30), |deadline| {
                deadline.saturating_duration_since(Instant::now())
            })
        };
        let Ok(groups) = attempt(left(), || curve.tests()) else {
            checkpoint();
            return Ok(scan);
        };
        let mut is_covered = groups
            .each_ref()
            .map(|tests| tests.iter().all(Option::is_some));
        let mut waiting = Vec::from_iter(
            groups
                .iter()
                .enumerate()
                .flat_map(|(group, tests)| tests.iter().flatten().map(move |test| (group, test))),
        );
        let (mut turn, total) = (FIRST_TURN, waiting.len());
        while !waiting.is_empty() && !left().is_zero() {
            progress(
                "covering the range; tests",
                total - waiting.len(),
                Some(total),
            );
            waiting.retain(|(group, test)| {
                let mut found = Vec::new();
                let outcome =
                    with_own_notes(|| attempt(turn.min(left()), || test.run(&mut found))).0;
                checkpoint();
                found
                    .into_iter()
                    .for_each(|point| scan.add_solution(&curve, test, point));
                is_covered[*group] &= !matches!(outcome, Ok(false));
                outcome.is_err()
            });
            turn = (4 * turn)
                .min(left() / waiting.len().max(1) as u32)
                .max(FIRST_TURN);
        }
        waiting
            .iter()
            .for_each(|(group, _)| is_covered[*group] = false);
        scan.is_covered = [is_covered[0], is_covered[0] && is_covered[1]];
        Ok(scan)
    }

    fn curve(&self) -> Result<Curve> {
        Curve::new(&self.model, self.inner_ends())
    }

    fn inner_ends(&self) -> [Rational; 2] {
        let [low, high] = self.ends.clone();
        [
            if low.is_zero() {
                &high * Rational::from(10).pow(-ZERO_DECADES)
            } else {
                low
            },
            high,
        ]
    }

    fn add_solution(&mut self, curve: &Curve, test: &Test, mut point: Vec<Formula>) {
        let kind = match test {
            Test::Singular(_) => {
                let rough = Vec::from_iter(point.iter().map(Formula::to_f64));
                let is_same = |other: &[Formula]| {
                    other
                        .iter()
                        .zip(&point)
                        .all(|(a, b)| a.interval().meet(b.interval()).is_some())
                };
                curve
                    .crossing(&rough, Complex64::ZERO)
                    .filter(|found| is_same(&found.1))
                    .map_or(Kind::Other, |found| found.0)
            }
            Test::Paired(_, frequency)
                if Formula::at([frequency], &point)[0].sign() == Some(Sign::Positive) =>
            {
                Kind::Hopf
            }
            _ => Kind::Other,
        };
        self.add(
            kind,
            point.pop().map(|value| Quantity::Rounded(value, u32::MAX)),
        );
    }

    fn add(&mut self, kind: Kind, value: Option<Quantity>) {
        let Some(value) = value else { return };
        let number = value.to_f64();
        if !self.bifurcations.iter().any(|known| {
            known.kind == kind && (known.value.to_f64() - number).abs() <= 1e-14 * number.abs()
        }) {
            self.bifurcations.insert(
                self.bifurcations
                    .partition_point(|known| known.value.to_f64() < number),
                Bifurcation { kind, value },
            );
        }
    }

    pub fn sampler(&self) -> impl Fn(Rational) -> Result<Sample> + Sync + use<> {
        let (network, name) = (self.model.network.clone(), self.model.names[0].clone());
        move |value| {
            let answer = steady_states(
                &network.set(&[(name.clone(), value.clone().into())])?,
                Request {
                    time: Some(SAMPLE_TIME),
                    ..Request::default()
                },
            )?;
            checkpoint();
            Ok(Sample {
                value,
                states: answer.states,
            })
        }
    }

    /// The ranges between the bifurcations that are known, each with its ends.
    fn gaps(&self) -> Vec<[Quantity; 2]> {
        let [low, high] = self.ends.clone().map(|end| Quantity::Exact(end.into()));
        let cuts = Vec::from_iter(
            [low]
                .into_iter()
                .chain(self.bifurcations.iter().map(|own| own.value.clone()))
                .chain([high]),
        );
        cuts.windows(2)
            .filter(|pair| pair[1].to_f64() - pair[0].to_f64() > 1e-14 * pair[1].to_f64().abs())
            .map(|pair| [pair[0].clone(), pair[1].clone()])
            .collect()
    }

    /// A value in each gap, so that no branch is missed however short it is.
    pub fn gap_values(&self) -> Vec<Rational> {
        self.gaps()
            .iter()
            .map(|ends| between(ends.each_ref().map(Quantity::to_f64), 0.4863))
            .collect()
    }

    fn crossing_between(&mut self, curve: &Curve, sides: [&Sample; 2]) -> bool {
        let [low, high] = sides.map(|side| side.value.to_f64());
        let mut starts = Vec::new();
        for (side, state) in sides.into_iter().flat_map(|side| {
            side.states
                .iter()
                .filter(|state| state.dimension == 0)
                .map(move |state| (side, state))
        }) {
            let eigenvalues = state
                .eigenvalues(16)
                .unwrap_or_default()
                .into_iter()
                .filter_map(|value| value.enclosure(64).ok());
            let mut eigenvalues = Vec::from_iter(
                eigenvalues
                    .map(|ball| Complex64::new(ball.re.to_f64(), ball.im.to_f64()))
                    .filter(|value| value.im >= 0.0),
            );
            eigenvalues.sort_by(|a, b| a.re.abs().total_cmp(&b.re.abs()));
            let point = [state.doubles(), vec![side.value.to_f64()]].concat();
            starts.extend(
                eigenvalues
                    .into_iter()
                    .take(TRIED_EIGENVALUES)
                    .enumerate()
                    .map(|(rank, eigenvalue)| (rank, point.clone(), eigenvalue)),
            );
        }
        starts.sort_by(|a, b| a.0.cmp(&b.0).then(a.2.re.abs().total_cmp(&b.2.re.abs())));
        let is_within = |point: &[Formula]| {
            point
                .last()
                .is_some_and(|value| (low..=high).contains(&value.to_f64()))
        };
        let found = starts.iter().find_map(|(_, point, eigenvalue)| {
            curve
                .crossing(point, *eigenvalue)
                .filter(|found| is_within(&found.1))
        });
        found
            .map(|(kind, mut point)| {
                self.add(
                    kind,
                    point.pop().map(|value| Quantity::Rounded(value, u32::MAX)),
                )
            })
            .is_some()
    }

    fn locate(&mut self, curve: &Curve, sides: [&Sample; 2], next_try: f64) -> Result<()> {
        let ends @ [low, high] = sides.map(|side| side.value.to_f64());
        let floor = if self.ends[0].is_negative() {
            1e-6 * (&self.ends[1] - &self.ends[0]).to_f64()
        } else {
            0.0
        };
        let width = (high - low) / high.abs().max(low.abs()).max(floor);
        let is_known = self
            .bifurcations
            .iter()
            .any(|known| (low..=high).contains(&known.value.to_f64()));
        if sides[0].signature() == sides[1].signature()
            || width < NARROW && is_known
            || width < next_try && self.crossing_between(curve, sides)
        {
            return Ok(());
        }
        let middle = between(ends, 0.4863);
        if width < 0.1_f64.powi(ENCLOSED_DIGITS as i32 + 1) {
            self.add(
                Kind::Other,
                Some(Quantity::Rounded(middle.into(), ENCLOSED_DIGITS)),
            );
            return Ok(());
        }
        let (middle, next_try) = (
            self.sampler()(middle)?,
            if width < next_try {
                width * NARROW
            } else {
                next_try
            },
        );
        self.locate(curve, [sides[0], &middle], next_try)?;
        self.locate(curve, [&middle, sides[1]], next_try)
    }

    /// Adds the bifurcations that the samples show, if the tests have left room for more, and says so.
    pub fn complete(&mut self, mut samples: Vec<Sample>) -> Result<()> {
        let note_text = match self.is_covered {
            [_, true] => return Ok(()),
            [true, _] => {
                "the number of states is proved for the whole range, but not their stability: a Hopf point may hide between two samples"
            }
            _ => {
                "the whole range could not be covered with boxes: a change that is undone before the next sample, such as a small isola, may be missed"
            }
        };
        note(note_text);
        samples.sort_by(|a, b| a.value.cmp(&b.value));
        let curve = self.curve()?;
        samples
            .windows(2)
            .enumerate()
            .try_for_each(|(index, pair)| {
                progress("locating changes", index, Some(samples.len()));
                self.locate(&curve, [&pair[0], &pair[1]], NARROW)
            })
    }

    /// Neighbours that agree in their counts are one.
    pub fn stretches(&mut self) -> Result<Vec<Stretch>> {
        let solve = self.sampler();
        let solve_all = |values: Vec<Rational>| {
            parallel::map(&values, |value| solve(value.clone()))
                .into_iter()
                .collect::<Result<Vec<_>>>()
        };
        if !self.is_covered[1] {
            let ends = self.ends.each_ref().map(Rational::to_f64);
            let inner =
                (1..SAMPLES).map(|step| between(ends, (step as f64 + 0.0137) / SAMPLES as f64));
            self.complete(solve_all(
                inner
                    .chain(self.inner_ends())
                    .chain(self.gap_values())
                    .collect(),
            )?)?;
        }
        let mut stretches: Vec<Stretch> = Vec::new();
        for (ends, sample) in self.gaps().into_iter().zip(solve_all(self.gap_values())?) {
            let positive = Vec::from_iter(sample.states.iter().filter(|state| state.is_positive()));
            if positive.iter().any(|state| state.dimension > 0) {
                return Err(Error::unable(format!(
                    "at {} = {} the positive steady states form a family, and cannot be counted",
                    self.model.names[0], sample.value
                )));
            }
            if positive.iter().any(|state| state.stability.is_none()) {
                note("a state whose stability is undecided is not counted as stable");
            }
            let stretch = Stretch {
                ends,
                count: positive.len(),
                stable: positive.iter().filter(|state| state.is_stable()).count(),
                sample: sample.value,
            };
            match stretches
                .last_mut()
                .filter(|last| (last.count, last.stable) == (stretch.count, stretch.stable))
            {
                Some(last) => last.ends[1] = stretch.ends[1].clone(),
                None => stretches.push(stretch),
            }
        }
        Ok(stretches)
    }
}

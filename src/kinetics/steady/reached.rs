//! The steady state that a network reaches from its initial state.
//!
//! An integration, which proves nothing, says which state it is. That the state exists is then proved, and so is its stability.

use std::sync::Arc;

use super::equations::Equations;
use super::face::Gait;
use super::finder::{Finder, Found};
use super::flow::Flow;
use super::stability::Precedent;
use super::state::{Location, ROUGH_DIGITS, SteadyState};
use crate::control::{Certainty, Error, Result, note, progress};
use crate::kinetics::Network;
use crate::numerics::graph::Formula;

/// Of each step, on the way to an isolated state.
const TOLERANCE: f64 = 1e-4;

/// On a family every error of the way stays, so the digits are those on which two closer integrations agree.
const MEMBER_TOLERANCES: [f64; 2] = [1e-9, 1e-11];

/// The flow has arrived when it is within so many tolerances of a state.
const SLACK: f64 = 10.0;

/// It stays on an unstable state only by a symmetry, and then comes this close.
const EXACT_SLACK: f64 = 1e-12;

/// A state that somebody types is good to this share.
const GIVEN_SLACK: f64 = 1e-2;

const STEPS_BETWEEN_LOOKS: usize = 10;

/// The ranges of the species are compared over stretches of steps that double, from the first to the last.
const FIRST_STRETCH: usize = 100;
const LAST_STRETCH: usize = 400_000;

/// Swings go on if so many stretches in a row each keep this share of them, and turn this often.
const STEADY_STRETCHES: usize = 3;
const KEPT_SWING: f64 = 0.99;
const LEAST_TURNS: usize = 4;

/// How one species has moved in a stretch.
#[derive(Clone, Copy)]
struct Swing {
    range: [f64; 2],
    last: f64,
    is_rising: bool,
    turns: usize,
}

impl Swing {
    fn at(value: f64) -> Self {
        Self {
            range: [value; 2],
            last: value,
            is_rising: false,
            turns: 0,
        }
    }

    fn pass(&mut self, value: f64) {
        let is_rising = value > self.last;
        *self = Self {
            range: [self.range[0].min(value), self.range[1].max(value)],
            last: value,
            is_rising,
            turns: self.turns + usize::from(is_rising != self.is_rising),
        };
    }

    fn width(self) -> f64 {
        self.range[1] - self.range[0]
    }

    fn keeps_up(self, earlier: Self) -> bool {
        self.turns >= LEAST_TURNS
            && self.width() >= KEPT_SWING * earlier.width()
            && self.width() > SLACK * TOLERANCE * self.last.abs()
    }
}

pub(super) struct Pursuit<'a> {
    equations: &'a Arc<Equations>,
    pub finder: Finder<'a>,
    precedent: Option<Precedent>,
}

impl<'a> Pursuit<'a> {
    pub fn new(equations: &'a Arc<Equations>) -> Self {
        Self {
            equations,
            finder: Finder::new(equations),
            precedent: None,
        }
    }

    fn state(&mut self, found: &Found, digits: u32) -> SteadyState {
        let values = found.values.clone();
        let mut state = match found.degeneracy {
            None => {
                let (values, production) = self
                    .finder
                    .readings(found)
                    .map_or((values, None), |[values, production]| {
                        (values, Some(production.into()))
                    });
                SteadyState {
                    production,
                    ..SteadyState::new(
                        self.equations,
                        0,
                        Location::Point(values),
                        Certainty::Proved,
                    )
                }
            }
            Some(dimension) => SteadyState::new(
                self.equations,
                dimension,
                Location::Rough(values, digits),
                Certainty::Numeric,
            ),
        };
        state.inputs = self.finder.inputs().clone();
        state.examine_after(&mut self.precedent);
        state
    }

    /// The proved state to which Newton's method leads.
    pub fn near(&mut self, start: &[f64], gait: Gait) -> Option<SteadyState> {
        let found = self
            .finder
            .near(start, gait)
            .filter(|found| found.degeneracy.is_none())?;
        Some(self.state(&found, ROUGH_DIGITS))
    }

    fn failure(&mut self, start: &[f64], flow: &Flow) -> Error {
        self.finder.note_gap(flow);
        let growth = |species: &usize| flow.state()[*species].abs() / (1.0 + start[*species].abs());
        let fastest = (0..start.len())
            .max_by(|a, b| growth(a).total_cmp(&growth(b)))
            .filter(|species| growth(species) > 1.0 / TOLERANCE);
        Error::unable(match fastest {
            Some(species) => format!(
                "no steady state is reached: {} grows without bound",
                self.equations.network.species()[species]
            ),
            None => format!(
                "no steady state is reached by the time {:.3e}, and the flow cannot be followed further",
                flow.time()
            ),
        })
    }

    fn follow(&mut self, start: &[f64], tolerance: f64) -> Result<(Found, SteadyState)> {
        let mut flow = self.finder.flow(start.to_vec(), tolerance);
        let (mut stretch, mut lasting, mut earlier) = (
            (FIRST_STRETCH as f64 * (TOLERANCE / tolerance).powf(0.25)) as usize,
            0,
            Vec::<Swing>::new(),
        );
        let mut passed: Vec<Found> = Vec::new();
        while stretch <= LAST_STRETCH {
            let mut swings = Vec::from_iter(flow.state().iter().copied().map(Swing::at));
            for _ in 0..stretch / STEPS_BETWEEN_LOOKS {
                let (before, since) = (flow.state().to_vec(), flow.time());
                let goes_on = flow.advance(STEPS_BETWEEN_LOOKS);
                swings
                    .iter_mut()
                    .zip(flow.state())
                    .for_each(|(swing, value)| swing.pass(*value));
                // Steps grow fast once little changes.
                let is_slowing = flow.time() > 1.5 * since && flow.is_near(&before, 0.1);
                let is_at_rest = !goes_on || is_slowing && flow.is_near(&before, SLACK * tolerance);
                if let Some(found) =
                    (is_slowing || !goes_on || flow.is_near(&before, SLACK * tolerance))
                        .then(|| {
                            self.finder
                                .arrival(&flow, [SLACK * tolerance; 2], is_at_rest)
                        })
                        .flatten()
                {
                    let point = Vec::from_iter(found.point.iter().map(|x| x.to_f64()));
                    let stays = flow.is_near(&point, EXACT_SLACK)
                        && point
                            .iter()
                            .zip(flow.state())
                            .all(|(own, x)| *own != 0.0 || *x == 0.0);
                    if stays || passed.iter().all(|known| known.point != found.point) {
                        let state = self.state(&found, ROUGH_DIGITS);
                        if stays
                            || state
                                .stability
                                .is_none_or(|stability| stability.unstable_directions == 0)
                        {
                            return Ok((found, state));
                        }
                        passed.push(found);
                    }
                }
                if !goes_on {
                    return Err(self.failure(start, &flow));
                }
            }
            let swinging = swings
                .iter()
                .zip(&earlier)
                .position(|(own, earlier)| own.keeps_up(*earlier));
            lasting = swinging.map_or(0, |_| lasting + 1);
            if let Some(species) = swinging.filter(|_| lasting >= STEADY_STRETCHES) {
                let [low, high] = swings[species].range;
                return Err(Error::unable(format!(
                    "no steady state is reached: {} oscillates between about {low:.3} and {high:.3}",
                    self.equations.network.species()[species]
                )));
            }
            progress("following the flow; steps", stretch, None);
            (stretch, earlier) = (2 * stretch, swings);
        }
        Err(self.failure(start, &flow))
    }

    pub fn reach(&mut self, start: &[f64]) -> Result<SteadyState> {
        let (found, state) = self.follow(start, TOLERANCE)?;
        let Some(dimension) = found.degeneracy else {
            return Ok(state);
        };
        let [rough, fine] = MEMBER_TOLERANCES.map(|tolerance| {
            self.finder.found.clear();
            self.follow(start, tolerance)
                .map(|end| end.0)
                .ok()
                .filter(|_| dimension > 0)
        });
        note(if dimension > 0 {
            "the state lies on a family, so its digits rest on the integration and are not proved"
        } else {
            "the state seems to be a multiple root, and is not proved"
        });
        let Some((rough, fine)) = rough.zip(fine) else {
            return Ok(state);
        };
        let errors = rough
            .point
            .iter()
            .zip(&fine.point)
            .filter(|pair| !pair.1.is_zero())
            .map(|(a, b)| ((*a - *b) / *b).abs().to_f64());
        Ok(self.state(
            &fine,
            (-errors.fold(MEMBER_TOLERANCES[0], f64::max).log10()).max(1.0) as u32,
        ))
    }
}

/// Those of a network in which everything has a value.
pub(super) fn numeric_equations(network: &Network) -> Result<Arc<Equations>> {
    if let Some(name) = network.parameters().first() {
        return Err(Error::invalid(format!(
            "the state that is reached needs a value for {name}"
        )));
    }
    let equations = Equations::new(network)?;
    equations.require_elementary()?;
    network.note_timeless_reading();
    Ok(Arc::new(equations))
}

/// An error if the flow oscillates or grows.
pub fn reached_state(network: &Network) -> Result<SteadyState> {
    Pursuit::new(&numeric_equations(network)?).reach(&Vec::from_iter(
        network.starting_state()?.iter().map(Formula::to_f64),
    ))
}

/// The simple steady state that these few digits stand for.
pub fn state_near(network: &Network, point: &[f64]) -> Result<SteadyState> {
    let is_near = |state: &SteadyState| {
        state
            .doubles()
            .iter()
            .zip(point)
            .all(|(own, given)| (own - given).abs() <= GIVEN_SLACK * own.abs())
    };
    Pursuit::new(&numeric_equations(network)?)
        .near(point, Gait::Plain)
        .filter(is_near)
        .ok_or_else(|| {
            Error::invalid("this is no simple steady state of the network at these values")
        })
}

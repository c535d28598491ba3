//! Steady states from the flow and from many starts. Each simple one is proved; nothing proves that all are found.
//!
//! The flow leads to the stable states. Newton's method from random points, and from points near and
//! between the states already known, also reaches the unstable ones.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::equations::Equations;
use super::face::{Face, Gait, Inputs, formulas_of};
use super::flow::{Field, Flow};
use crate::control::{Random, note};
use crate::numerics::floating::rosenbrock::largest;
use crate::numerics::graph::{Formula, Map, WideDoubles};
use crate::numerics::interval::Extended;

/// States this close in every coordinate, relatively, are one.
const SAME_STATE: f64 = 1e-9;
const SAME_ROUGH_STATE: f64 = 1e-4;

/// A species that only accumulates can seem steady, so a point without proof is not believed this far beyond the start.
const RUNAWAY: f64 = 1e9;

/// Random starts spread over up to so many decades, and over so many around a known state.
const WIDEST_SPREAD: u64 = 12;
const NEAR_SPREAD: f64 = 2.0;

/// Sweeps over the laws that bring a start near its class.
const FITTING_SWEEPS: usize = 20;

/// A trajectory has only to lead to the basin of a state, unless it picks a member of a family.
const FLOW_TOLERANCE: f64 = 1e-3;
const MEMBER_TOLERANCE: f64 = 1e-6;
const STEPS_BETWEEN_TRIES: usize = 30;
const MAX_TRIES: usize = 40;

/// One start in so many follows the flow, which costs about as much as the others together.
const STARTS_PER_FLOW: usize = 16;

#[derive(Clone)]
pub struct Found {
    pub point: Vec<Extended>,
    pub values: Vec<Formula>,
    /// `None` for a simple root, which is proved. Else the dimension that the states through it seem to have.
    pub degeneracy: Option<usize>,
}

struct Journey {
    flow: Flow,
    tolerance: f64,
    tries: usize,
}

pub struct Finder<'a> {
    equations: &'a Equations,
    pub field: Field,
    faces: Map<Vec<bool>, Option<Face>>,
    inputs: Inputs,
    initial: Option<Vec<f64>>,
    /// From the initial state.
    first_journey: Option<Journey>,
    scale: f64,
    random: Random,
    pub starts: usize,
    pub found: Vec<Found>,
    /// In evaluations of a term.
    pub work: usize,
}

pub fn are_close(a: &[Extended], b: &[Extended], tolerance: f64) -> bool {
    a.iter()
        .zip(b)
        .all(|(x, y)| (*x - *y).abs() <= x.abs().max(y.abs()) * tolerance.into())
}

impl<'a> Finder<'a> {
    pub fn new(equations: &'a Equations) -> Self {
        let initial: Option<Vec<f64>> = equations
            .network
            .starting_state()
            .ok()
            .map(|state| state.iter().map(Formula::to_f64).collect());
        let initial = initial.filter(|state| state.iter().all(|x| x.is_finite()));
        let scale = initial
            .as_deref()
            .map(largest)
            .filter(|scale| *scale > 0.0)
            .unwrap_or(1.0);
        let random = Random::new(equations.rates.len() as u64);
        Self {
            equations,
            field: Field::new(equations),
            faces: Map::default(),
            inputs: Inputs::default(),
            initial,
            first_journey: None,
            scale,
            random,
            starts: 0,
            found: Vec::new(),
            work: 0,
        }
    }

    /// The most of these species that can be absent together, because nothing then makes them.
    fn siphon_within(&mut self, mut is_absent: Vec<bool>) -> Vec<bool> {
        loop {
            let point: Vec<Extended> = is_absent
                .iter()
                .enumerate()
                .map(|(index, &is_absent)| {
                    if is_absent {
                        0.0
                    } else {
                        1.0 + (index as f64).sin() / 3.0
                    }
                    .into()
                })
                .chain([Extended::ZERO])
                .chain(self.inputs.rough.iter().copied())
                .collect();
            let values = self.field.terms.values.evaluate(&WideDoubles, &point);
            self.work += values.len();
            let runs =
                |entry: &(usize, _)| !values[entry.0].is_zero() && !values[entry.0].is_undefined();
            let made: Vec<usize> = (0..is_absent.len())
                .filter(|&species| {
                    is_absent[species] && self.field.balances.rows[species].iter().any(runs)
                })
                .collect();
            if made.is_empty() {
                return is_absent;
            }
            made.into_iter()
                .for_each(|species| is_absent[species] = false);
        }
    }

    /// Newton's method from a point at which these species may be absent.
    fn try_from(&mut self, start: &[f64], may_be_absent: Vec<bool>, gait: Gait) -> Option<Found> {
        let (is_absent, equations) = (self.siphon_within(may_be_absent), self.equations);
        let least = |species: usize| {
            if equations.network.signs()[species].is_one_sided() {
                self.scale * 1e-30
            } else {
                f64::MIN
            }
        };
        let start: Vec<Extended> = start
            .iter()
            .enumerate()
            .map(|(species, x)| if *x > 0.0 { *x } else { x.max(least(species)) }.into())
            .collect();
        let face = self.faces.entry(is_absent).or_insert_with_key(|is_absent| {
            self.work += 200 * equations.rates.len();
            Face::new(equations, is_absent)
        });
        let face = face.as_mut()?;
        face.inputs = self.inputs.clone();
        let point = face.solve(&start, gait);
        self.work += std::mem::take(&mut face.work);
        let point = point?;
        let is_same = |known: &&Found| {
            are_close(
                &known.point,
                &point,
                if known.degeneracy.is_some() {
                    SAME_ROUGH_STATE
                } else {
                    SAME_STATE
                },
            )
        };
        if let Some(known) = self.found.iter().find(is_same) {
            return Some(known.clone());
        }
        self.work += 8 * point.len().pow(2);
        let found = match face.certify(&point) {
            Some(values) => Found {
                point,
                values,
                degeneracy: None,
            },
            None if point
                .iter()
                .any(|x| x.abs().to_f64() > RUNAWAY * self.scale.max(1.0)) =>
            {
                return None;
            }
            None => Found {
                degeneracy: Some(face.dimension_at(&point)?),
                values: formulas_of(&point),
                point,
            },
        };
        equations
            .undefined_step(&[&found.values[..], &self.inputs.exact].concat())
            .is_none()
            .then_some(())?;
        // One point stands for a family and for its boundary.
        let covers = |large: &Found, small: &Found| {
            large.degeneracy > Some(0)
                && small.degeneracy > Some(0)
                && large
                    .point
                    .iter()
                    .zip(&small.point)
                    .all(|(own, x)| !own.is_zero() || x.is_zero())
        };
        if !self.found.iter().any(|known| covers(known, &found)) {
            self.found.retain(|known| !covers(&found, known));
            self.found.push(found.clone());
        }
        Some(found)
    }

    /// By Newton's method alone.
    pub fn near(&mut self, start: &[f64], gait: Gait) -> Option<Found> {
        let may_be_absent = start
            .iter()
            .zip(self.equations.network.signs())
            .map(|(x, signs)| *x == 0.0 && signs.is_one_sided())
            .collect();
        self.try_from(start, may_be_absent, gait)
    }

    /// Turns to other values of the inputs, with concentrations of about this size.
    pub fn move_to(&mut self, inputs: Inputs, start: &[f64]) {
        (self.inputs, self.scale) = (
            inputs,
            Some(largest(start))
                .filter(|scale| *scale > 0.0)
                .unwrap_or(1.0),
        );
        self.found.clear();
    }

    /// What follows then does not depend, even in its last bits, on what went before.
    pub fn forget(&mut self) {
        self.faces.values_mut().flatten().for_each(Face::forget);
    }

    /// The concentrations and the productions at a proved state.
    pub fn readings(&mut self, found: &Found) -> Option<[Vec<Formula>; 2]> {
        Some(
            self.faces
                .get_mut(&Vec::from_iter(found.values.iter().map(Formula::is_zero)))?
                .as_mut()?
                .readings(&found.values),
        )
    }

    pub fn inputs(&self) -> &Arc<[Formula]> {
        &self.inputs.exact
    }

    pub fn flow(&self, start: Vec<f64>, tolerance: f64) -> Flow {
        self.field.flow(
            start,
            self.inputs
                .rough
                .iter()
                .map(|value| value.to_f64())
                .collect(),
            tolerance,
        )
    }

    fn journey(&self, start: Vec<f64>, tolerance: f64) -> Journey {
        Journey {
            flow: self.flow(start, tolerance),
            tolerance,
            tries: 0,
        }
    }

    /// The state that the flow is near: within the first share of a simple root, or the second of any other.
    pub fn arrival(&mut self, flow: &Flow, slacks: [f64; 2], is_at_rest: bool) -> Option<Found> {
        let is_reached = |found: &Found| {
            flow.is_near(
                &Vec::from_iter(found.point.iter().map(|x| x.to_f64())),
                slacks[usize::from(found.degeneracy.is_some())],
            )
        };
        [Gait::Plain, Gait::Damped][..=usize::from(is_at_rest)]
            .iter()
            .find_map(|&gait| {
                self.try_from(flow.state(), flow.dying(), gait)
                    .filter(is_reached)
            })
    }

    /// Follows the flow for some steps, and looks whether it has come to rest.
    fn travel(
        &mut self,
        Journey {
            flow,
            tolerance,
            tries,
        }: &mut Journey,
    ) -> ControlFlow<Option<Found>> {
        let stride =
            (STEPS_BETWEEN_TRIES as f64 * (FLOW_TOLERANCE / *tolerance).powf(0.25)) as usize;
        let (before, since) = (flow.state().to_vec(), flow.time());
        let goes_on = flow.advance(stride);
        self.work += 20 * stride * self.field.balances.terms.len();
        let is_still = flow.time() > 1.5 * since && flow.is_near(&before, *tolerance);
        let found = self.arrival(flow, [1e-2, 100.0 * *tolerance], is_still || !goes_on);
        *tries += if is_still { MAX_TRIES / 4 } else { 1 };
        if found.is_some() || !goes_on || *tries >= MAX_TRIES {
            ControlFlow::Break(found)
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Goes a little further from the initial state. Once it has arrived, it tells where: `None` if at no state.
    pub fn reach(&mut self) -> ControlFlow<Option<Found>> {
        let Some(start) = self.initial.clone() else {
            return ControlFlow::Break(None);
        };
        let mut journey = self.first_journey.take().unwrap_or_else(|| {
            self.near(&start, Gait::Plain);
            self.journey(start.clone(), FLOW_TOLERANCE)
        });
        match self.travel(&mut journey) {
            ControlFlow::Continue(()) => self.first_journey = Some(journey),
            ControlFlow::Break(Some(found))
                if found.degeneracy > Some(0) && journey.tolerance > MEMBER_TOLERANCE =>
            {
                self.first_journey = Some(self.journey(start, MEMBER_TOLERANCE))
            }
            ControlFlow::Break(found) => {
                if found.is_none() {
                    self.note_gap(&journey.flow);
                }
                return ControlFlow::Break(found);
            }
        }
        ControlFlow::Continue(())
    }

    pub fn note_gap(&mut self, flow: &Flow) {
        let (is_absent, species) = (
            self.siphon_within(flow.dying()),
            self.equations.network.species(),
        );
        let limit: Vec<Formula> = (0..species.len())
            .map(|index| {
                if is_absent[index] {
                    Formula::zero()
                } else {
                    Formula::unknown(index)
                }
            })
            .collect();
        if let Some(step) = self.equations.undefined_step(&limit) {
            let held = self.equations.rates[step]
                .unknowns()
                .into_iter()
                .filter(|&index| is_absent[index]);
            let zeros =
                Vec::from_iter(held.map(|index| format!("{} = 0", species[index]))).join(", ");
            note(format!(
                "the flow tends to {zeros}, which is no steady state: the rate of step {} has no value there",
                step + 1
            ));
        }
    }

    /// Scales the species of each nonnegative law in turn, until the state is near its class.
    pub fn fit(&self, state: &mut [f64]) {
        let network = &self.equations.network;
        let origin = [&vec![Formula::zero(); state.len()][..], &self.inputs.exact].concat();
        let laws = network
            .laws()
            .iter()
            .zip(Formula::at(&self.equations.laws, &origin))
            .filter(|(law, _)| law.weights.iter().all(|weight| weight.1.is_positive()));
        let weights = |law: &crate::kinetics::network::Law| {
            Vec::from_iter(law.weights.iter().map(|(species, weight)| {
                (
                    *species,
                    weight.to_f64() * network.volume_formulas()[*species].to_f64(),
                )
            }))
        };
        let laws: Vec<(Vec<(usize, f64)>, f64)> = laws
            .map(|(law, lack)| (weights(law), -lack.to_f64()))
            .collect();
        for (weights, total) in laws.iter().cycle().take(FITTING_SWEEPS * laws.len()) {
            let factor = total
                / weights
                    .iter()
                    .map(|(species, weight)| weight * state[*species])
                    .sum::<f64>();
            weights
                .iter()
                .filter(|_| factor.is_finite())
                .for_each(|(species, _)| state[*species] *= factor);
        }
    }

    fn random_start(&mut self) -> Vec<f64> {
        let (random, found) = (&mut self.random, &self.found);
        let spread = (1 + random.below(WIDEST_SPREAD)) as f64;
        let known = [(); 2].map(|()| {
            found
                .get(random.index(found.len()))
                .map(|known| Vec::from_iter(known.point.iter().map(|x| x.to_f64())))
        });
        let (share, is_geometric) = (random.unit(), random.below(2) == 0);
        let mut state: Vec<f64> = match (random.below(4), known) {
            // A saddle lies between two stable states.
            (0, [Some(a), Some(b)]) if a != b => {
                let between = |(x, y): (&f64, &f64)| {
                    if is_geometric && x.min(*y) > 0.0 {
                        x.powf(share) * y.powf(1.0 - share)
                    } else {
                        share * x + (1.0 - share) * y
                    }
                };
                a.iter().zip(&b).map(between).collect()
            }
            // Near a fold, a state has a twin.
            (1, [Some(near), _]) => near
                .iter()
                .map(|x| x * 10_f64.powf(NEAR_SPREAD * (random.unit() - 0.5)))
                .collect(),
            _ => {
                let top = self.scale * 10_f64.powf(spread * (share - 0.5));
                let draw = |signs: &crate::numerics::graph::Signs| {
                    top * 0.1_f64.powf(spread * random.unit())
                        * if signs.is_one_sided() || random.below(2) == 0 {
                            1.0
                        } else {
                            -1.0
                        }
                };
                self.equations.network.signs().iter().map(draw).collect()
            }
        };
        self.fit(&mut state);
        state
    }

    /// Tries at most so many more starts, for about so many evaluations of a term.
    pub fn scatter(&mut self, starts: usize, effort: usize) {
        let last = self.work.saturating_add(effort);
        for _ in 0..starts {
            if self.work >= last {
                return;
            }
            let start = self.random_start();
            // The first start has as many species absent as can be, and most have none.
            let absent_share = [1.0, 0.0, 0.0, self.random.unit()][if self.starts == 0 {
                0
            } else {
                1 + self.starts % 3
            }];
            let may_be_absent = start
                .iter()
                .zip(self.equations.network.signs())
                .map(|(x, signs)| {
                    signs.is_one_sided() && (*x == 0.0 || self.random.unit() < absent_share)
                })
                .collect();
            self.starts += 1;
            self.try_from(&start, may_be_absent, Gait::Plain);
            if self.starts.is_multiple_of(STARTS_PER_FLOW) {
                let mut journey = self.journey(start, FLOW_TOLERANCE);
                while self.travel(&mut journey).is_continue() && self.work < last {}
            }
        }
    }
}

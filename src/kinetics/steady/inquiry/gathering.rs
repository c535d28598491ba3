//! One list from what the solver, the finder and exact algebra know.

use super::{
    AFFORDABLE_CORE, EXACT_VALUES_TIME, GRACE_TIME, Inquiry, LAST_FLOW_TIME, meets, signs_of,
};
use crate::control::{Certainty, attempt, catching, progress};
use crate::kinetics::steady::exact::solver::{Scope, exact_states};
use crate::kinetics::steady::exact::system::Irrationals;
use crate::kinetics::steady::families::{self, dimension, outermost};
use crate::kinetics::steady::finder::{Found, are_close};
use crate::kinetics::steady::sheet::Quantity;
use crate::kinetics::steady::state::{Location, ROUGH_DIGITS};
use crate::kinetics::steady::{Answer, Method, SteadyState, Values, Wanted};
use crate::numerics::graph::{Formula, Map, Signs};
use crate::numerics::interval::Extended;
use crate::numerics::validated::Solution;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(super) fn middles(point: &[Formula]) -> Vec<Extended> {
    point
        .iter()
        .map(|value| value.interval().middle())
        .collect()
}

pub(super) fn may_be_equal(a: &[Formula], b: &[Formula]) -> bool {
    let overlap = |(a, b): (&Formula, &Formula)| {
        a.enclosure(128)
            .zip(b.enclosure(128))
            .is_none_or(|(a, b)| a.overlaps(&b))
    };
    a == b
        || a.iter()
            .zip(b)
            .all(|(a, b)| a.interval().meet(b.interval()).is_some())
            && a.iter().zip(b).all(overlap)
}

impl Inquiry<'_> {
    /// The same point with exact values, if algebra finds them at a moderate cost.
    pub(super) fn exact_form(
        &self,
        point: &[Formula],
        known: &mut Map<Vec<Signs>, Vec<Vec<Formula>>>,
    ) -> Option<Vec<Formula>> {
        let twins = known
            .entry(point.iter().map(signs_of).collect())
            .or_insert_with_key(|signs| {
                let scope = Scope {
                    signs,
                    irrationals: Irrationals::Exact,
                    rigor: self.algebra.0,
                    is_needed: &|_, bound| bound <= AFFORDABLE_CORE,
                };
                attempt(EXACT_VALUES_TIME, || {
                    exact_states(&self.equations.network, &scope)
                })
                .flatten()
                .map_or_else(|_| Vec::new(), |states| states.points)
            });
        match Vec::from_iter(twins.iter().filter(|twin| may_be_equal(twin, point)))[..] {
            [only] => Some(only.clone()),
            _ => None,
        }
    }

    pub(super) fn state(
        &self,
        dimension: usize,
        location: Location,
        certainty: Certainty,
    ) -> SteadyState {
        let most = if self.request.method == Method::Numeric {
            Certainty::Numeric
        } else {
            Certainty::Proved
        };
        SteadyState::new(self.equations, dimension, location, certainty.min(most))
    }

    pub(super) fn state_of(&self, solution: Solution) -> SteadyState {
        let plain = |value: Formula| {
            if value.sign().is_none()
                && self.solver.sign(&value) == Some(crate::algebra::arith::Sign::Zero)
            {
                Formula::zero()
            } else {
                value
            }
        };
        let size = dimension(&solution);
        let location = match &solution.family {
            Some(family) => Location::Written(
                families::sheet(self.equations, &solution.values, family),
                family.free.clone(),
            ),
            None => Location::Point(solution.values.into_iter().map(plain).collect()),
        };
        self.state(size, location, solution.certainty)
    }

    /// The solutions of the solver and the finder, each once.
    pub(super) fn solutions(&self) -> Vec<Solution> {
        let mut solutions = self.solver.settled.clone();
        let found = self
            .finder
            .iter()
            .flat_map(|finder| &finder.found)
            .filter(|found| found.degeneracy.is_none());
        let found = found.map(|found| Solution {
            values: found.values.clone(),
            family: None,
            certainty: Certainty::Proved,
        });
        let is_wanted = |solution: &Solution| {
            self.request.states == Wanted::Nonnegative
                || meets(solution.values.iter().map(signs_of), &self.signs)
        };
        let mut seen = Map::default();
        for solution in found
            .chain(
                self.solver
                    .provisional
                    .iter()
                    .chain(
                        self.rival
                            .iter()
                            .flat_map(|rival| rival.settled.iter().chain(&rival.provisional)),
                    )
                    .cloned(),
            )
            .filter(|_| !self.solver.open.is_empty())
            .filter(is_wanted)
        {
            let is_same = |known: &Solution| {
                known.values == solution.values
                    || known.family.is_none()
                        && solution.family.is_none()
                        && may_be_equal(&known.values, &solution.values)
            };
            if seen.insert(solution.values.clone(), ()).is_none() && !solutions.iter().any(is_same)
            {
                solutions.push(solution);
            }
        }
        outermost(self.equations, solutions)
    }

    /// The points without proof that no other state accounts for.
    pub(super) fn rough_states(&self, others: &[SteadyState]) -> Vec<SteadyState> {
        let accounts_for = |state: &SteadyState, found: &Found| match state.point() {
            Some(point) => {
                found.degeneracy == Some(0) && are_close(&middles(point), &found.point, 1e-3)
            }
            None => {
                Some(state.dimension) >= found.degeneracy
                    && state
                        .concentrations()
                        .iter()
                        .zip(&found.point)
                        .all(|(own, x)| !own.is_zero() || x.is_zero())
            }
        };
        let found = self
            .finder
            .iter()
            .flat_map(|finder| &finder.found)
            .filter(|found| meets(found.values.iter().map(signs_of), &self.signs));
        let rough = found
            .filter_map(|found| Some((found, found.degeneracy?)))
            .filter(|(found, _)| !others.iter().any(|state| accounts_for(state, found)));
        rough
            .map(|(found, dimension)| {
                self.state(
                    dimension,
                    Location::Rough(found.values.clone(), ROUGH_DIGITS),
                    Certainty::Numeric,
                )
            })
            .collect()
    }

    /// An interim answer has the stabilities that cost little.
    pub(super) fn known(&mut self, is_interim: bool) -> Answer {
        let is_proof = matches!(self.request.method, Method::Proof(_));
        let (mut states, certainty): (Vec<SteadyState>, _) = match &self.exact {
            Some(exact) => {
                let is_skipped = |solution: &&Solution| {
                    solution.family.is_none()
                        && exact
                            .skipped
                            .iter()
                            .any(|region| meets(solution.values.iter().map(signs_of), region))
                };
                let kept = self
                    .solver
                    .settled
                    .iter()
                    .filter(is_skipped)
                    .map(|solution| self.state_of(solution.clone()));
                (
                    crate::kinetics::steady::states_of(self.equations, exact)
                        .into_iter()
                        .chain(kept)
                        .collect(),
                    exact.certainty.min(self.solver.certainty),
                )
            }
            None => {
                let certainty = if self.solver.open.is_empty() {
                    self.solver.certainty
                } else {
                    Certainty::Numeric
                };
                (
                    self.solutions()
                        .into_iter()
                        .map(|solution| self.state_of(solution))
                        .collect(),
                    certainty,
                )
            }
        };
        if certainty == Certainty::Numeric {
            states.extend(self.rough_states(&states));
        }
        states.sort_by(SteadyState::order);
        // A stop in here still leaves the states.
        let _ = catching(|| {
            for state in states.iter_mut().filter(|_| is_interim) {
                if let Some(point) = state.point().map(<[_]>::to_vec) {
                    state.stability = *self.stabilities.entry(point).or_insert_with(|| {
                        attempt(GRACE_TIME / 2, || state.examine())
                            .ok()
                            .and(state.stability)
                    });
                }
            }
        });

        Answer {
            states,
            certainty,
            is_interior_complete: certainty > Certainty::Numeric || is_proof && self.has_interior(),
            is_reached: false,
            stop: None,
        }
    }

    /// Adds what may take long: exact values, hard stabilities, and the member of a family that is reached.
    pub(super) fn finish(&mut self, answer: &mut Answer) {
        let (mut twins, may_be_exact) = (
            Map::default(),
            self.is_algebraic && matches!(self.request.method, Method::Proof(_)),
        );
        let mut family_time = Duration::ZERO;
        for (index, state) in answer.states.iter_mut().enumerate() {
            progress("examining states", index, None);
            let mut make_exact = |state: &mut SteadyState| {
                let point = state.point().filter(|point| {
                    may_be_exact
                        && self.exact.is_none()
                        && !point.iter().all(|value| value.as_number().is_some())
                });
                if let Some(exact) = point.and_then(|point| self.exact_form(point, &mut twins)) {
                    state.location = Arc::new(Location::Point(exact));
                }
            };
            if self.request.values == Values::Exact {
                make_exact(state);
            }
            if state.dimension > 0 {
                let (start, patience) = (Instant::now(), self.patience());
                let _ = attempt(patience.saturating_sub(family_time), || state.examine());
                family_time += start.elapsed();
                continue;
            }
            state.examine();
            if state.stability.is_none()
                && self.request.values != Values::Exact
                && state.is_decimal()
            {
                let _ = attempt(4 * self.patience(), || {
                    make_exact(state);
                    state.examine();
                });
            }
        }
        if answer.states.iter().any(|state| state.dimension > 0) || self.equations.has_gaps() {
            self.reach(self.flow_time + LAST_FLOW_TIME);
        }
        if let Some(Some(found)) = self.reached.as_ref().filter(|found| {
            found
                .as_ref()
                .is_some_and(|found| found.degeneracy > Some(0))
        }) {
            let member = Vec::from_iter(
                found
                    .values
                    .iter()
                    .map(|value| Quantity::Rounded(value.clone(), ROUGH_DIGITS)),
            );
            if let Some(family) = answer
                .states
                .iter_mut()
                .filter(|state| state.dimension > 0)
                .min_by_key(|state| families::distance(state, &found.point).to_bits())
            {
                family.reached = Some(member);
            }
        }
    }
}

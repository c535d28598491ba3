//! Steady states from many starts. Nothing proves that all are found.
//!
//! Following the flow leads to the stable states. Newton's method from random points, and from
//! points near and between the states already known, also reaches the unstable ones.

use std::time::Duration;

use super::dynamics::number;
use super::newton::Problem;
use super::refinement::{refine, stability};
use super::rosenbrock::{Integrator, largest};
use super::simulation::starting_state;
use crate::algebra::arith::Rational;
use crate::control::{ErrorKind, Random, Result, Token, attempt, note, progress};
use crate::kinetics::{Network, Stability};

/// States this close in every coordinate, relatively, are one.
const SAME_STATE: f64 = 1e-5;

/// Small beside the gap to a twin, as a rule, and large beside `SAME_STATE`.
const NUDGE: f64 = 1e-3;

/// A species that only accumulates seems steady once a fast equilibrium's rounding hides its growth.
/// So a state that cannot be refined is not believed this far beyond the totals.
const RUNAWAY: f64 = 1e7;

/// Random starts spread over up to so many decades.
const WIDEST_SPREAD: u64 = 12;

/// The decades over which starts spread around a known state.
const NEAR_SPREAD: f64 = 2.0;

/// Sweeps over the laws that bring a start near its class.
const FITTING_SWEEPS: usize = 40;

/// A trajectory only has to lead to the basin of a state.
const FLOW_TOLERANCE: f64 = 1e-3;
const FLOW_STEPS: usize = 1200;
const STEPS_BETWEEN_TRIES: usize = 40;

/// One start in so many follows the flow, which costs about as much as the others together.
const STARTS_PER_FLOW: usize = 12;

/// The number of starts falls with the cube of the size from this many species on.
const LARGE_NETWORK: f64 = 60.0;

/// The digits that are claimed for a state that cannot be refined.
const ROUGH_DIGITS: u32 = 5;

/// The share of a time limit that the search may use; the rest is for refinement.
const SEARCH_SHARE: f64 = 0.6;

#[derive(Clone, Copy)]
pub enum Effort {
    /// For screening many values of the parameters.
    Glance = 24,
    Thorough = 360,
}

#[derive(Clone, Debug)]
pub struct NumericState {
    pub values: Vec<Rational>,
    /// How many digits of the values are right.
    pub digits: u32,
    pub stability: Option<Stability>,
}

struct Search<'a> {
    problem: &'a Problem,
    random: Random,
    found: Vec<Vec<f64>>,
}

fn are_close(a: &[f64], b: &[f64], tolerance: f64) -> bool {
    a.iter()
        .zip(b)
        .all(|(x, y)| (x - y).abs() <= tolerance * x.max(*y))
}

impl Search<'_> {
    fn try_from(&mut self, start: Vec<f64>) -> Option<Vec<f64>> {
        let state = self.problem.solve(start)?;
        if !self
            .found
            .iter()
            .any(|known| are_close(known, &state, SAME_STATE))
        {
            self.found.push(state.clone());
        }
        Some(state)
    }

    /// Scales the species of each nonnegative law in turn, until the state is near its class.
    fn fit(&self, state: &mut [f64]) {
        let laws = self
            .problem
            .laws
            .iter()
            .filter(|law| law.weights.iter().all(|weight| *weight >= 0.0));
        for law in laws.cycle().take(FITTING_SWEEPS * self.problem.laws.len()) {
            let factor = law.total / law.sum(state);
            for (x, weight) in state.iter_mut().zip(&law.weights) {
                if *weight > 0.0 && factor.is_finite() {
                    *x *= factor;
                }
            }
        }
    }

    fn random_start(&mut self, scale: f64) -> Vec<f64> {
        let (random, found) = (&mut self.random, &self.found);
        let spread = (1 + random.below(WIDEST_SPREAD)) as f64;
        let known = [(); 2].map(|()| found.get(random.index(found.len())));
        let (share, is_geometric) = (random.unit(), random.below(2) == 0);
        let mut state: Vec<f64> = match (random.below(4), known) {
            // A saddle lies between two stable states.
            (0, [Some(a), Some(b)]) if a != b => {
                let between = |(x, y): (&f64, &f64)| match is_geometric && x * y > 0.0 {
                    true => x.powf(share) * y.powf(1.0 - share),
                    false => share * x + (1.0 - share) * y,
                };
                a.iter().zip(b).map(between).collect()
            }
            // Near a fold, a state has a twin.
            (1, [Some(near), _]) => near
                .iter()
                .map(|x| x * 10_f64.powf(NEAR_SPREAD * (random.unit() - 0.5)))
                .collect(),
            _ => {
                let top = scale * 10_f64.powf(spread * (share - 0.5));
                (0..self.problem.dynamics.size())
                    .map(|_| top * 0.1_f64.powf(spread * random.unit()))
                    .collect()
            }
        };
        self.fit(&mut state);
        state
    }

    fn follow_flow(&mut self, start: Vec<f64>) {
        let mut integrator = Integrator::new(&self.problem.dynamics, 0.0, start, FLOW_TOLERANCE);
        for step in 1..=FLOW_STEPS {
            let has_ended = integrator.advance(f64::MAX).is_err();
            integrator.state.iter_mut().for_each(|x| *x = x.abs());
            if has_ended || step % STEPS_BETWEEN_TRIES == 0 {
                let state = self.try_from(integrator.state.clone());
                if has_ended
                    || state
                        .is_some_and(|state| are_close(&state, &integrator.state, FLOW_TOLERANCE))
                {
                    return;
                }
            }
        }
    }

    fn run(&mut self, initial: Option<Vec<f64>>, effort: Effort) {
        let size = self.problem.dynamics.size();
        let totals: Vec<f64> = self.problem.laws.iter().map(|law| law.total).collect();
        let scale = largest(initial.as_ref().unwrap_or(&totals));
        let scale = if scale > 0.0 { scale } else { 1.0 };
        self.try_from(vec![0.0; size]);
        if let Some(initial) = initial {
            self.try_from(initial.clone());
            self.follow_flow(initial);
        }
        let starts =
            (f64::from(effort as u32) * (LARGE_NETWORK / size as f64).powi(3).min(1.0)) as usize;
        for index in 0..=starts {
            progress("searching numerically", index, Some(starts + 1));
            let start = self.random_start(scale);
            self.try_from(start.clone());
            if index % STARTS_PER_FLOW == 0 {
                self.follow_flow(start);
            }
        }
    }
}

/// Whether Newton's method returns to the state after a nudge. On a continuum it stops nearby.
fn is_isolated(problem: &Problem, state: &[f64]) -> bool {
    let mut random = Random::new(0);
    let nudged = state
        .iter()
        .map(|x| x * (1.0 + NUDGE * random.unit()))
        .collect();
    problem
        .solve(nudged)
        .is_none_or(|back| are_close(&back, state, SAME_STATE))
}

/// One state for each largest set of species that are present together.
fn representatives(mut states: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    states.sort_by_key(|state| state.iter().filter(|x| **x == 0.0).count());
    let mut kept: Vec<Vec<f64>> = Vec::new();
    for state in states {
        let covers = |known: &Vec<f64>| {
            known
                .iter()
                .zip(&state)
                .all(|(own, x)| *own > 0.0 || *x == 0.0)
        };
        if !kept.iter().any(covers) {
            kept.push(state);
        }
    }
    kept
}

/// The nonnegative steady states that are found, ascending. Every parameter must have a value.
pub fn numeric_states(network: &Network, effort: Effort, digits: u32) -> Result<Vec<NumericState>> {
    let problem = Problem::new(network)?;
    let initial = starting_state(network).and_then(|state| state.iter().map(number).collect());
    let mut search = Search {
        problem: &problem,
        random: Random::new(network.rates().len() as u64),
        found: Vec::new(),
    };
    let time = Token::current().and_then(|token| token.remaining_time());
    let time = time.map_or(Duration::MAX, |time| time.mul_f64(SEARCH_SHARE));
    match attempt(time, || search.run(initial.ok(), effort)) {
        Err(error) if error.kind == ErrorKind::OutOfTime => {
            note("the time limit cut the numeric search short")
        }
        outcome => outcome?,
    }
    let doubles = |values: &[Rational]| values.iter().map(Rational::to_f64).collect::<Vec<_>>();
    let mut states: Vec<NumericState> = Vec::new();
    let mut add = |values: Vec<Rational>, digits: u32| {
        let state = doubles(&values);
        if !states
            .iter()
            .any(|known| are_close(&doubles(&known.values), &state, SAME_STATE))
        {
            let stability = stability(network, &problem, &state);
            states.push(NumericState {
                values,
                digits,
                stability,
            });
        }
    };
    let mut degenerate = Vec::new();
    for state in search.found {
        match is_isolated(&problem, &state).then(|| refine(network, &problem, &state, digits)) {
            Some(Some(values)) => add(values, digits),
            _ => degenerate.push(state),
        }
    }
    let scale = problem
        .laws
        .iter()
        .map(|law| law.total.abs())
        .fold(1.0, f64::max);
    degenerate.retain(|state| largest(state) < RUNAWAY * scale);
    if !degenerate.is_empty() && matches!(effort, Effort::Thorough) {
        note(format!(
            "a state with only {ROUGH_DIGITS} digits is degenerate, and may stand for a continuum of states"
        ));
    }
    for state in representatives(degenerate) {
        add(
            state.into_iter().filter_map(Rational::from_f64).collect(),
            digits.min(ROUGH_DIGITS),
        );
    }
    states.sort_by(|a, b| a.values.cmp(&b.values));
    Ok(states)
}

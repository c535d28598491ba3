//! The order of work on a network with numeric constants: find, prove each, exclude the rest, and go exact
//! where enclosures cannot decide. What is known can be had at any time.

mod gathering;

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::equations::Equations;
use super::exact::solver::{ExactStates, Scope, exact_states};
use super::exact::system::Irrationals;
use super::finder::{Finder, Found};
use super::state::{Location, ROUGH_DIGITS};
use super::{Answer, Method, Request, Values};
use crate::control::{Error, Result, Token, attempt, catching, in_grace, note, progress};

use crate::numerics::graph::{Formula, Map, Signs};
use crate::numerics::validated::{Case, Solver};
use crate::symbolic::solving::Algebra;

/// The effort of the first round, in evaluations of a term; each later one has twice that of the last.
const FIRST_EFFORT: usize = 250_000;

/// With more species, even the first round may be long, and so the flow comes before it.
const FIND_FIRST: usize = 100;

/// With no limit on time, and no exact method to wait for, the proof is given up after this round: some minutes.
const LAST_ROUND: u32 = 12;

/// The starts of a search without proof, and its effort.
const THOROUGH_STARTS: usize = 400;
const THOROUGH_EFFORT: usize = 200_000_000;

/// Exact algebra starts anew now and then, for one part in so many of the time so far.
const EXACT_SHARE: u32 = 3;
const LEAST_EXACT_TIME: Duration = Duration::from_millis(400);

/// A core with a Bezout bound up to this is solved exactly in about a second, and has no longer than that time.
const AFFORDABLE_CORE: f64 = 100.0;
const EXACT_VALUES_TIME: Duration = Duration::from_secs(10);

/// After a stop, putting together what is known may take so long.
const GRACE_TIME: Duration = Duration::from_millis(600);

/// The flow gets so long at first, and so long to tell where it leads once the list is made.
const FIRST_FLOW_TIME: Duration = Duration::from_millis(100);
const LAST_FLOW_TIME: Duration = Duration::from_millis(500);

/// Random starts get one part in so many of the time of the proof.
const SCATTER_SHARE: u32 = 6;

/// On a surface, the sieve gets so many times the effort of the plain solver.
const SURFACE_SHARE: usize = 32;

/// With no limit on time, the proof goes on for so long once the working states of a surface are all known.
const DEAD_SURFACE_TIME: Duration = Duration::from_secs(1);

/// An observer hears of the states no sooner.
const QUIET_TIME: Duration = Duration::from_millis(300);

pub struct Inquiry<'a> {
    equations: &'a Arc<Equations>,
    request: Request<'a>,
    signs: Vec<Signs>,
    algebra: &'a Algebra,
    is_algebraic: bool,
    solver: Solver<'a>,
    /// A second solver, which sifts. It takes the place of the first if it settles the interior sooner.
    rival: Option<Solver<'a>>,
    finder: Option<Finder<'a>>,
    /// Inside, `None` if the initial state tends to none.
    reached: Option<Option<Found>>,
    makeable: Option<Vec<bool>>,
    exact: Option<ExactStates>,
    /// Quick verdicts, which each report would work out anew.
    stabilities: Map<Vec<Formula>, Option<super::Stability>>,
    start: Instant,
    flow_time: Duration,
    scatter_time: Duration,
}

fn signs_of(value: &Formula) -> Signs {
    value.sign().map_or(Signs::ANY, Signs::from)
}

fn meets(own: impl Iterator<Item = Signs>, region: &[Signs]) -> bool {
    own.zip(region)
        .all(|(own, signs)| own & *signs != Signs::NONE)
}

/// Whether it may hold states at which none of these species is absent.
fn is_interior(case: &Case, makeable: &[bool]) -> bool {
    !case
        .solved
        .iter()
        .any(|(species, value)| makeable[*species] && value.is_zero())
}

impl<'a> Inquiry<'a> {
    pub fn new(equations: &'a Arc<Equations>, request: Request<'a>, algebra: &'a Algebra) -> Self {
        let signs = request.states.signs(&equations.network);
        Self {
            solver: Solver::new(equations.case(&signs), algebra),
            is_algebraic: equations.is_algebraic(),
            equations,
            request,
            signs,
            algebra,
            rival: None,
            finder: None,
            reached: None,
            makeable: None,
            exact: None,
            stabilities: Map::default(),
            start: Instant::now(),
            flow_time: Duration::ZERO,
            scatter_time: Duration::ZERO,
        }
    }

    pub fn answer(mut self) -> Result<Answer> {
        let mut answer = None;
        let time = self.request.time;
        let work = || {
            match self.request.method {
                Method::Proof(_) => self.prove(),
                Method::Numeric => self.search(THOROUGH_STARTS),
                Method::Starts(count) => self.search(count),
            }
            let known = self.known(false);
            self.finish(answer.insert(known));
        };
        let stop = match time {
            Some(time) => catching(|| attempt(time, work)).flatten(),
            None => catching(work),
        };
        let mut answer = match answer {
            Some(mut answer) => {
                let waiting = answer
                    .states
                    .iter_mut()
                    .filter(|state| stop.is_err() && state.dimension == 0);
                let _ = in_grace(GRACE_TIME, || {
                    waiting.for_each(|state| drop(attempt(GRACE_TIME / 2, || state.examine())))
                });
                answer
            }
            None => in_grace(GRACE_TIME, || self.known(true))?,
        };
        answer.stop = stop.err();

        if matches!(self.request.method, Method::Starts(_)) {
            return Ok(answer);
        }
        if answer
            .states
            .iter()
            .any(|state| state.stability.is_none() && state.point().is_some())
        {
            note(match &answer.stop {
                Some(stop) => format!("the stability of a state is undecided: {stop}"),
                None => "the stability of a state is undecided: a rate has no derivative there, or an eigenvalue seems to lie on the imaginary axis".into(),
            });
        }
        if answer
            .states
            .iter()
            .any(|state| matches!(*state.location, Location::Rough(..)))
        {
            note(format!(
                "a state with only {ROUGH_DIGITS} digits is not proved: it is a multiple root, or stands for a family"
            ));
        }
        if !answer.is_complete() {
            note(format!(
                "there may be other states: {}",
                self.cause(answer.stop.as_ref())
            ));
        }
        Ok(answer)
    }

    fn cause(&self, stop: Option<&Error>) -> String {
        let place = self
            .solver
            .open
            .iter()
            .flat_map(|open| open.case.unknowns.keys())
            .next()
            .map(|species| &self.equations.network.species()[*species]);
        match (stop, self.request.method) {
            (_, Method::Numeric | Method::Starts(_)) => {
                "a numeric search was asked for, which proves nothing".into()
            }
            (Some(stop), _) => format!(
                "the proof stopped, as {}",
                if stop.kind == crate::control::ErrorKind::Interrupted {
                    "it was interrupted"
                } else {
                    &stop.message
                }
            ),
            _ if self.solver.is_hopeful() => {
                "the proof was given up; with a time limit it goes on for that long".into()
            }
            _ => format!(
                "no method decides what looks like a multiple root or a family{}",
                place.map_or_else(String::new, |name| format!(" in {name}"))
            ),
        }
    }

    fn finder(&mut self) -> &mut Finder<'a> {
        self.finder
            .get_or_insert_with(|| Finder::new(self.equations))
    }

    /// Follows the flow from the initial state, until it arrives or has had this much time in all.
    fn reach(&mut self, time: Duration) {
        while self.reached.is_none() && self.flow_time <= time {
            let start = Instant::now();
            self.reached = self.finder().reach().break_value();
            self.flow_time += start.elapsed();
        }
    }

    fn search(&mut self, starts: usize) {
        progress("searching numerically", 0, None);
        self.reach(Duration::MAX);
        self.finder().scatter(starts, THOROUGH_EFFORT);
    }

    /// For what only adds to an answer that is already known.
    fn patience(&self) -> Duration {
        if self.request.values == Values::Exact {
            EXACT_VALUES_TIME
        } else {
            LEAST_EXACT_TIME
        }
    }

    /// Whether the states in which nothing has died out are all known.
    fn has_interior(&self) -> bool {
        self.makeable.as_ref().is_some_and(|makeable| {
            self.solver
                .open
                .iter()
                .all(|open| !is_interior(&open.case, makeable))
        })
    }

    fn has_families(&self) -> bool {
        self.solver
            .settled
            .iter()
            .any(|solution| solution.family.is_some())
    }

    fn prove(&mut self) {
        let is_limited = self.request.time.is_some()
            || Token::current()
                .and_then(|token| token.remaining_time())
                .is_some();
        let (mut exact_time, mut interior_time) = (Duration::ZERO, None);

        if self.equations.size() > FIND_FIRST
            && self
                .equations
                .fluxes
                .iter()
                .flat_map(Formula::terms)
                .any(|term| term.0.unknowns().len() > 1)
        {
            self.find(0);
        }
        for round in 0.. {
            let effort = FIRST_EFFORT << round.min(30);
            progress(
                "proving that there are no more states; open cases",
                self.solver.open.len(),
                None,
            );
            self.exclude(effort);

            if self.solver.open.is_empty() {
                break;
            }
            self.find(effort);
            self.race(round, effort);
            if self.solver.open.is_empty() {
                break;
            }
            self.tell();
            // Dead surfaces come in many families, and are not worth a long wait.
            if !is_limited
                && self.has_interior()
                && !self.equations.network.reservoirs().is_empty()
                && self.start.elapsed()
                    > *interior_time.get_or_insert(self.start.elapsed()) + DEAD_SURFACE_TIME
            {
                return;
            }
            let is_stuck = !self.solver.is_hopeful() && self.rival.is_none();
            if self.is_algebraic && (is_stuck || self.start.elapsed() > LEAST_EXACT_TIME / 16) {
                let due = if is_stuck {
                    Duration::MAX
                } else {
                    (self.start.elapsed() / EXACT_SHARE).max(LEAST_EXACT_TIME / 8)
                };
                if is_stuck {
                    self.search(THOROUGH_STARTS / 4);
                    self.tell();
                }
                if due >= 3 * exact_time {
                    exact_time = due;
                    self.solve_exactly(due);
                }
                if self.exact.is_some() {
                    return;
                }
            }
            if !self.is_algebraic && (is_stuck || round >= LAST_ROUND && !is_limited) {
                return self.search(THOROUGH_STARTS);
            }
        }
        if self.is_algebraic && self.has_families() {
            // Irreducible components say more than strata.
            self.solve_exactly(self.patience());
        }
    }

    /// The cases that matter most come first.
    fn exclude(&mut self, effort: usize) {
        let Some(makeable) = &self.makeable else {
            return self.solver.advance(effort, &|_| true);
        };
        self.solver
            .advance(effort, &|case| is_interior(case, makeable));
        let is_waiting = self
            .solver
            .open
            .iter()
            .any(|open| open.is_hopeful && is_interior(&open.case, makeable));
        self.solver
            .advance(if is_waiting { effort / 8 } else { effort }, &|case| {
                !is_interior(case, makeable)
            });
    }

    /// A surface is what a sieve is made for, so there it gets most of the time.
    fn race(&mut self, round: u32, effort: usize) {
        let Some(makeable) = &self.makeable else {
            return;
        };
        let is_open = |solver: &Solver| {
            solver
                .open
                .iter()
                .any(|open| is_interior(&open.case, makeable))
        };
        if round == 0 && is_open(&self.solver) {
            let solver = |reactions| {
                Solver::new(self.equations.case(&self.signs), self.algebra)
                    .with_reactions(reactions, makeable)
            };
            self.rival = self.equations.reactions().map(solver);
        }
        let Some(mut rival) = self.rival.take().filter(|_| is_open(&self.solver)) else {
            return;
        };
        rival.hints.clone_from(&self.solver.hints);
        rival.advance(
            if self.equations.is_surface() {
                SURFACE_SHARE * effort
            } else {
                effort / 2
            },
            &|case| is_interior(case, makeable),
        );
        if !is_open(&rival) {
            rival.provisional.append(&mut self.solver.settled);
            self.solver = rival;
        } else if rival.open.iter().all(|open| open.is_hopeful) {
            self.rival = Some(rival);
        }
    }

    fn find(&mut self, effort: usize) {
        self.makeable
            .get_or_insert_with(|| self.equations.makeable());
        // Until some state is known, that matters more than the proof.
        let proof_time = self.start.elapsed() - self.flow_time - self.scatter_time;
        self.reach(
            if self
                .finder
                .as_ref()
                .is_none_or(|finder| finder.found.is_empty())
            {
                3 * proof_time + FIRST_FLOW_TIME
            } else {
                proof_time / 4
            },
        );
        while self.scatter_time < proof_time / SCATTER_SHARE
            && self.finder().starts < 4 * THOROUGH_STARTS
        {
            let start = Instant::now();
            self.finder().scatter(1, effort);
            self.scatter_time += start.elapsed();
        }
        for found in self.finder.iter().flat_map(|finder| &finder.found) {
            if !self.solver.hints.contains(&found.point) {
                self.solver.hints.push(found.point.clone());
            }
        }
    }

    fn tell(&mut self) {
        if let Some(observer) = self
            .request
            .observer
            .filter(|_| self.start.elapsed() >= QUIET_TIME)
        {
            observer(&self.known(true));
        }
    }

    fn solve_exactly(&mut self, time: Duration) {
        let signs_in = |case: &Case| {
            let values = case.values();
            Vec::from_iter((0..self.signs.len()).map(|species| {
                case.unknowns
                    .get(&species)
                    .copied()
                    .unwrap_or_else(|| signs_of(&values[&species]))
            }))
        };
        let families = self
            .solver
            .settled
            .iter()
            .filter(|solution| solution.family.is_some())
            .map(|solution| solution.values.iter().map(signs_of).collect());
        let unsettled: Vec<Vec<Signs>> = self
            .solver
            .open
            .iter()
            .map(|open| signs_in(&open.case))
            .chain(families)
            .collect();
        let is_needed = |region: &[Signs], _| {
            unsettled
                .iter()
                .any(|own| meets(own.iter().copied(), region))
        };
        let scope = Scope {
            signs: &self.signs,
            irrationals: Irrationals::Exact,
            rigor: self.algebra.0,
            is_needed: &is_needed,
        };
        match attempt(time, || exact_states(&self.equations.network, &scope)).flatten() {
            Ok(states) => self.exact = Some(states),
            Err(error) => self.is_algebraic &= error.is_stop(),
        }
    }
}

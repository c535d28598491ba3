//! Takes a system apart into cases until each is a point, a family or empty. It works in rounds of bounded
//! effort, so that what is known so far can be had at any time.

mod block;
mod sequence;
mod sifting;

use std::collections::{BTreeMap, VecDeque};

use super::blocks::decompose;
use super::elimination::{Zeal, eliminate};
use super::root::is_implied_zero;
use super::search::Search;
use super::splitting::Split;
use super::{Block, Case, Condition, Reactions};
use crate::algebra::arith::Sign;
use crate::control::{Certainty, checkpoint};
use crate::numerics::graph::balances::Balances;
use crate::numerics::graph::{Formula, Map, Signs};
use crate::numerics::interval::{Extended, Interval};

/// What it costs to bring one node of a case to normal form, in evaluations of a term.
const NODE_COST: usize = 150;

/// What the solver asks of exact algebra, where enclosures cannot decide.
pub trait ExactAlgebra {
    /// All solutions of the block that meet its conditions, if they are finitely many and can be found in about this effort.
    fn solutions(&self, block: &Block, effort: usize) -> Option<(Vec<Vec<Formula>>, Certainty)>;

    fn sign(&self, constant: &Formula) -> Option<Sign>;
}

/// Leaves undecided whatever enclosures do not decide.
pub struct NoAlgebra;

impl ExactAlgebra for NoAlgebra {
    fn solutions(&self, _: &Block, _: usize) -> Option<(Vec<Vec<Formula>>, Certainty)> {
        None
    }

    fn sign(&self, _: &Formula) -> Option<Sign> {
        None
    }
}

/// The unknowns of a family, which is proved to have a point near which the free ones take all values.
#[derive(Clone, Debug)]
pub struct Family {
    pub unknowns: BTreeMap<usize, Signs>,
    /// Some are equations, unless all the unknowns are free.
    pub conditions: Vec<Condition>,
    pub free: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Solution {
    /// Constants, or formulas in the free unknowns.
    pub values: Vec<Formula>,
    pub family: Option<Family>,
    pub certainty: Certainty,
}

/// A case that is not settled.
#[derive(Clone, Debug)]
pub struct Open {
    pub case: Case,
    /// Whether more effort may settle it.
    pub is_hopeful: bool,
    /// The ranges of some unknowns in a box that could not be decided.
    pub place: Vec<(usize, Interval)>,
    certainty: Certainty,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    /// No equation is left, but those of a family.
    Solved,
    Unfinished,
    Undecided,
}

#[derive(Clone)]
struct Outcome {
    case: Case,
    status: Status,
    /// Whether it lies within an open case, and so will be found again.
    is_provisional: bool,
    certainty: Certainty,
    place: Vec<(usize, Interval)>,
    /// Of a family whose equations are not all solved.
    free: Vec<usize>,
}

impl Outcome {
    fn new(case: Case, status: Status) -> Self {
        Self {
            case,
            status,
            is_provisional: false,
            certainty: Certainty::Proved,
            place: Vec::new(),
            free: Vec::new(),
        }
    }
}

/// A search, with the hints that it has been given and the effort with which exact algebra last failed.
struct Attempt {
    search: Search,
    hints: usize,
    exact_effort: usize,
    /// The work of the search when its rivals last had their turn.
    raced_at: usize,
}

impl From<Search> for Attempt {
    fn from(search: Search) -> Self {
        Self {
            search,
            hints: 0,
            exact_effort: 0,
            raced_at: 0,
        }
    }
}

pub struct Solver<'a> {
    unknowns: usize,
    exact: &'a dyn ExactAlgebra,
    /// Disjoint from each other and from the open cases.
    pub settled: Vec<Solution>,
    /// Solutions within open cases. Some may be the same.
    pub provisional: Vec<Solution>,
    pub open: VecDeque<Open>,
    /// The weakest of the steps that settled cases.
    pub certainty: Certainty,
    /// Points near which solutions are likely.
    pub hints: Vec<Vec<Extended>>,
    attempts: Map<Block, Attempt>,
    /// The blocks with too few equations for which no formulas were found, with the effort spent on that.
    implicit: Map<Block, usize>,
    /// What the case in hand was allowed, and what it has spent.
    effort: usize,
    spent: usize,
    is_racing: bool,
    /// What the equations came from, if they are to be sifted.
    reactions: Option<Reactions>,
    /// The blocks that no sieve takes.
    unsifted: Map<Block, ()>,
}

impl<'a> Solver<'a> {
    /// The unknowns of the case are those from 0 to its last.
    pub fn new(case: Case, exact: &'a dyn ExactAlgebra) -> Self {
        Self {
            unknowns: case.unknowns.len(),
            exact,
            settled: Vec::new(),
            provisional: Vec::new(),
            open: [Open {
                case,
                is_hopeful: true,
                place: Vec::new(),
                certainty: Certainty::Proved,
            }]
            .into(),
            certainty: Certainty::Proved,
            hints: Vec::new(),
            attempts: Map::default(),
            implicit: Map::default(),
            effort: 0,
            spent: 0,
            is_racing: false,
            reactions: None,
            unsifted: Map::default(),
        }
    }

    pub fn is_hopeful(&self) -> bool {
        self.open.iter().any(|open| open.is_hopeful)
    }

    /// Works on the open cases that are `wanted`, in turn, for about so many evaluations of a term.
    pub fn advance(&mut self, effort: usize, wanted: &dyn Fn(&Case) -> bool) {
        let is_due = |open: &Open| open.is_hopeful && wanted(&open.case);
        let mut spent = 0;
        while spent < effort
            && let Some(index) = self.open.iter().position(is_due)
        {
            let (open, waiting) = (
                self.open[index].clone(),
                self.open
                    .iter()
                    .filter(|open| is_due(open))
                    .take(16)
                    .count(),
            );
            (self.effort, self.spent) = (effort / waiting, 0);
            let outcomes = self.solve(open.case);
            let outcomes: Vec<(Outcome, Option<Family>)> = outcomes
                .into_iter()
                .flat_map(|outcome| self.confirm(outcome))
                .collect();
            // Nothing can interrupt from here on, so a case is never lost.
            self.open.remove(index);
            spent += self.spent.max(1);
            for (mut outcome, family) in outcomes {
                outcome.certainty = outcome.certainty.min(open.certainty);
                self.file(outcome, family);
            }
        }
    }

    fn file(&mut self, outcome: Outcome, family: Option<Family>) {
        let Outcome {
            case,
            status,
            is_provisional,
            certainty,
            place,
            ..
        } = outcome;

        match status {
            Status::Solved => {
                let mut values = crate::control::uninterrupted(|| case.values());
                let values = (0..self.unknowns)
                    .map(|unknown| {
                        values
                            .remove(&unknown)
                            .unwrap_or_else(|| Formula::unknown(unknown))
                    })
                    .collect();
                if is_provisional {
                    &mut self.provisional
                } else {
                    &mut self.settled
                }
                .push(Solution {
                    values,
                    family,
                    certainty,
                });
            }
            _ if is_provisional => {}
            _ => self.open.push_back(Open {
                case,
                is_hopeful: status == Status::Unfinished,
                place,
                certainty,
            }),
        }
    }

    /// Of a constant whose enclosures do not show it.
    pub fn sign(&self, constant: &Formula) -> Option<Sign> {
        is_implied_zero(constant)
            .then_some(Sign::Zero)
            .or_else(|| self.exact.sign(constant))
    }

    fn remaining(&self) -> usize {
        self.effort.saturating_sub(self.spent)
    }

    fn simplified(&mut self, case: Case) -> Option<Case> {
        checkpoint();
        self.spent += NODE_COST * (4 + Formula::varying_nodes(case.formulas()).len());
        case.simplified(&|constant| self.sign(constant))
    }

    fn solve(&mut self, case: Case) -> Vec<Outcome> {
        let Some(case) = self.simplified(case) else {
            return Vec::new();
        };
        if case.formulas().any(Formula::is_constant) {
            return vec![Outcome::new(case, Status::Undecided)];
        }
        if case.equations.is_empty() {
            return vec![Outcome::new(case, Status::Solved)];
        }
        if case.unknowns.len() == 1
            && let Some(solved) = eliminate(&case, Zeal::Free)
        {
            return self.solve(solved);
        }
        let decomposition = decompose(&case);
        if let Some(outcomes) = (decomposition.rank >= case.unknowns.len())
            .then(|| self.sift(&case))
            .flatten()
        {
            return outcomes;
        }
        match &decomposition.parts[..] {
            [only] if only.case.unknowns.len() == case.unknowns.len() => {
                self.solve_block(case, decomposition.rank)
            }

            _ => self.solve_in_sequence(case, decomposition),
        }
    }

    fn solve_both(&mut self, case: &Case, split: &Split) -> Vec<Outcome> {
        let solve = |part: Case| match self.remaining() {
            0 => Vec::from_iter(
                self.simplified(part)
                    .map(|part| Outcome::new(part, Status::Unfinished)),
            ),
            _ => self.solve(part),
        };
        case.split(split).into_iter().flat_map(solve).collect()
    }

    /// The search of the case, after some more work on it.
    fn advanced(&mut self, case: &Case, effort: usize) -> &mut Attempt {
        let attempt = self
            .attempts
            .entry(case.block())
            .or_insert_with_key(|block| Search::new(block).into());
        let hints = self.hints[std::mem::replace(&mut attempt.hints, self.hints.len())..].iter();
        // A root with other values for the solved unknowns is no guide.
        for hint in hints.filter(|hint| {
            case.solved.iter().all(|(unknown, value)| {
                value.is_zero() == hint[*unknown].is_zero() || !value.is_constant()
            })
        }) {
            attempt.search.try_from(&Vec::from_iter(
                case.unknowns.keys().map(|&unknown| hint[unknown]),
            ));
        }
        self.spent += attempt.search.advance(effort);
        attempt
    }

    fn is_refuted(&mut self, case: &Case, effort: usize) -> bool {
        let search = &self.advanced(case, effort).search;
        search.is_complete() && search.roots().is_empty()
    }

    /// A solved case with free unknowns is a family only if its conditions leave it an interior.
    fn confirm(&mut self, outcome: Outcome) -> Vec<(Outcome, Option<Family>)> {
        let case = &outcome.case;
        if outcome.status != Status::Solved || case.unknowns.is_empty() {
            return vec![(outcome, None)];
        }
        if !case.equations.is_empty() {
            let rows = Balances::new(&case.equations).independent_rows();
            let conditions = rows
                .iter()
                .map(|&row| (case.equations[row].clone(), Signs::ZERO))
                .chain(
                    case.conditions
                        .iter()
                        .filter(|condition| condition.1 != Signs::ZERO)
                        .cloned(),
                );
            let family = Family {
                free: outcome.free.clone(),
                unknowns: case.unknowns.clone(),
                conditions: conditions.collect(),
            };
            return vec![(outcome, Some(family))];
        }
        let strict = |signs: Signs| {
            if signs.is_one_sided() {
                signs & Signs::NONZERO
            } else {
                signs
            }
        };
        let interior = Case {
            unknowns: case
                .unknowns
                .iter()
                .map(|(unknown, signs)| (*unknown, strict(*signs)))
                .collect(),
            conditions: case
                .conditions
                .iter()
                .map(|(formula, signs)| (formula.clone(), strict(*signs)))
                .collect(),
            ..Case::default()
        };
        let effort = self.remaining().max(self.effort / 16);
        let search = &self.advanced(&interior, effort).search;
        let is_hopeful = search.is_hopeful() && !search.is_complete();
        if !search.singular_points().is_empty() {
            let family = Family {
                free: case.unknowns.keys().copied().collect(),
                unknowns: case.unknowns.clone(),
                conditions: case.conditions.clone(),
            };
            return vec![(outcome, Some(family))];
        }
        if self.is_refuted(case, effort / 4) {
            return Vec::new();
        }
        let Some(split) = case
            .switch()
            .or_else(|| case.boundary())
            .filter(|_| !is_hopeful)
        else {
            return vec![(
                Outcome {
                    status: if is_hopeful {
                        Status::Unfinished
                    } else {
                        Status::Undecided
                    },
                    ..outcome
                },
                None,
            )];
        };
        let marked = |part: Outcome| Outcome {
            is_provisional: part.is_provisional || outcome.is_provisional,
            certainty: part.certainty.min(outcome.certainty),
            ..part
        };
        self.solve_both(case, &split)
            .into_iter()
            .flat_map(|part| self.confirm(marked(part)))
            .collect()
    }
}

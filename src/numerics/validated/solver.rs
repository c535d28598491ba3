//! Takes a system apart into cases until each is a point, a family or empty. It works in rounds of bounded
//! effort, so that what is known so far can be had at any time.

use std::collections::{BTreeMap, VecDeque};

use super::blocks::{Decomposition, decompose};
use super::elimination::{Zeal, eliminate, eliminate_fully, eliminate_harder};
use super::krawczyk::{Root, is_implied_zero};
use super::search::Search;
use super::splitting::Split;
use super::{Block, Case, Condition};
use crate::algebra::arith::{Rational, Sign};
use crate::algebra::roots::simplest_between;
use crate::control::{Certainty, checkpoint};
use crate::numerics::graph::balances::Balances;
use crate::numerics::graph::{Formula, Map, Rewriter, Signs};
use crate::numerics::interval::{Extended, Interval};

/// What it costs to bring one node of a case to normal form, in evaluations of a term.
const NODE_COST: usize = 150;

/// For solving the equations of a family.
const EXPLICIT_EFFORT: usize = 1_500_000;

/// A search that has taken this much gets rivals.
const RACING_EFFORT: usize = 100_000;

/// A larger block is not brought down to its fewest unknowns, nor solved exactly, while its search goes on.
const MAX_FORCED: usize = 7;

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
    /// The blocks with too few equations for which no formulas were found.
    implicit: Map<Block, ()>,
    /// What the case in hand was allowed, and what it has spent.
    effort: usize,
    spent: usize,
    is_racing: bool,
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

    /// For a case that does not fall into blocks.
    fn solve_block(&mut self, case: Case, rank: usize) -> Vec<Outcome> {
        let (mut normaliser, is_underdetermined) = (case.normaliser(), rank < case.unknowns.len());
        if let Some(stopped) =
            case.without_stopped_terms(&mut normaliser, 100_000 + self.effort / 8)
        {
            return self.solve(stopped);
        }
        if let Some(split) = case.factor(&mut normaliser) {
            return self.solve_both(&case, &split);
        }
        let has_switch = case.equations.iter().any(Formula::has_switch);
        if let Some(smaller) = (!has_switch)
            .then(|| {
                eliminate(
                    &case,
                    if self.is_racing || is_underdetermined {
                        Zeal::Free
                    } else {
                        Zeal::Plain
                    },
                )
            })
            .flatten()
        {
            self.spent += NODE_COST * 10 * (case.unknowns.len() - smaller.unknowns.len());
            return self.solve(smaller);
        }
        if let Some(outcomes) = (is_underdetermined && !has_switch)
            .then(|| self.solve_explicitly(&case))
            .flatten()
        {
            return outcomes;
        }
        if let Some(split) = case
            .absence()
            .or_else(|| case.switch())
            .or_else(|| case.radicand(&mut normaliser))
        {
            if has_switch && self.is_refuted(&case, 0) {
                return Vec::new();
            }
            return self.solve_both(&case, &split);
        }
        if is_underdetermined && self.is_racing && case.unknowns.len() > MAX_FORCED {
            return vec![Outcome::new(case, Status::Unfinished)];
        }
        let outcomes = self.search(&case);
        // No point of such a case is a simple root, so the equations that are left describe it as they stand.
        if let Some(free) = (is_underdetermined && !self.is_racing)
            .then(|| self.advanced(&case, 0).search.free_unknowns(&case.block()))
            .flatten()
        {
            let names: Vec<usize> = case.unknowns.keys().copied().collect();
            return vec![Outcome {
                free: free.into_iter().map(|own| names[own]).collect(),
                ..Outcome::new(case, Status::Solved)
            }];
        }
        if outcomes
            .iter()
            .any(|outcome| outcome.status == Status::Unfinished)
            && let Some(outcomes) = self.race(&case)
        {
            return outcomes;
        }
        if outcomes
            .iter()
            .any(|outcome| outcome.status == Status::Undecided)
        {
            if let Some(outcomes) = self.solve_exactly(&case) {
                return outcomes;
            }
            // The equations may be dependent in a way that only elimination shows.
            if let Some(smaller) =
                eliminate(&case, Zeal::Forced).or_else(|| eliminate_harder(&case))
            {
                return outcomes
                    .into_iter()
                    .filter(|outcome| outcome.is_provisional)
                    .chain(self.solve(smaller))
                    .collect();
            }
        }
        outcomes
    }

    /// No one form of a system suits every search, so those with fewer unknowns get their turns too.
    fn race(&mut self, case: &Case) -> Option<Vec<Outcome>> {
        if self.is_racing {
            return None;
        }
        let attempt = self.advanced(case, 0);
        let work = attempt.search.work();
        if work < 2 * attempt.raced_at + RACING_EFFORT {
            return None;
        }
        attempt.raced_at = work;
        let is_small = case.unknowns.len() <= MAX_FORCED;
        eliminate(case, Zeal::Free)
            .and_then(|rival| self.try_rival(rival, work / 2))
            .or_else(|| {
                is_small
                    .then(|| eliminate_fully(case, &mut |case| self.simplified(case)))?
                    .and_then(|rival| self.try_rival(rival, work / 4))
            })
            .or_else(|| (is_small && work > 8 * RACING_EFFORT).then(|| self.solve_exactly(case))?)
    }

    /// Formulas for a case with too few equations. Failing those, `None`, unless the case is thereby seen to be empty.
    fn solve_explicitly(&mut self, case: &Case) -> Option<Vec<Outcome>> {
        let smaller = eliminate(case, Zeal::Forced)
            .or_else(|| case.absence().is_none().then(|| eliminate_harder(case))?)?;
        if self.is_racing {
            return Some(self.solve(smaller));
        }
        if self.implicit.insert(case.block(), ()).is_some() {
            return None;
        }
        let outcomes = self.try_rival(smaller, EXPLICIT_EFFORT)?;
        self.implicit.remove(&case.block());
        Some(outcomes)
    }

    /// Its outcomes, if they settle it within the effort.
    fn try_rival(&mut self, rival: Case, effort: usize) -> Option<Vec<Outcome>> {
        let own = (self.effort, self.spent);
        (self.effort, self.spent, self.is_racing) = (effort, 0, true);
        let outcomes = self.solve(rival);
        (self.effort, self.spent, self.is_racing) = (own.0, own.1 + self.spent / 8, false);
        outcomes
            .iter()
            .all(|outcome| outcome.status == Status::Solved && !outcome.is_provisional)
            .then_some(outcomes)
    }

    /// The search of the case, after some more work on it.
    fn advanced(&mut self, case: &Case, effort: usize) -> &mut Attempt {
        let attempt = self
            .attempts
            .entry(case.block())
            .or_insert_with_key(|block| Attempt {
                search: Search::new(block),
                hints: 0,
                exact_effort: 0,
                raced_at: 0,
            });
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

    fn search(&mut self, case: &Case) -> Vec<Outcome> {
        let effort = self.remaining().max(self.effort / 16);
        let search = &self.advanced(case, effort).search;
        let (roots, is_complete) = (search.roots().to_vec(), search.is_complete());
        let status = if search.is_hopeful() {
            Status::Unfinished
        } else {
            Status::Undecided
        };
        let place = search.open_parts().next().map_or_else(Vec::new, |ranges| {
            case.unknowns
                .keys()
                .copied()
                .zip(ranges.iter().copied())
                .collect()
        });
        let mut outcomes: Vec<Outcome> = roots
            .iter()
            .filter_map(|root| self.at_root(case, root))
            .collect();
        if !is_complete
            || outcomes
                .iter()
                .any(|outcome| outcome.status != Status::Solved)
        {
            outcomes.retain(|outcome| outcome.status == Status::Solved);
            outcomes
                .iter_mut()
                .for_each(|outcome| outcome.is_provisional = true);
            outcomes.push(Outcome {
                place,
                ..Outcome::new(
                    case.clone(),
                    if is_complete {
                        Status::Undecided
                    } else {
                        status
                    },
                )
            });
        }
        outcomes
    }

    /// `None` if the root breaks a condition. A root that is rational is seen to be so, which decides what enclosures cannot.
    fn at_root(&mut self, case: &Case, root: &Root) -> Option<Outcome> {
        let assigned = |values: Vec<Formula>| {
            let mut point = case.clone();
            point.assign(case.unknowns.keys().copied().zip(values).collect());
            point
        };
        let simple: Option<Vec<Formula>> = root
            .ranges()
            .iter()
            .map(|range| simple_rational(*range).map(Formula::from))
            .collect();
        let exact = simple
            .map(assigned)
            .filter(|point| point.equations.iter().all(Formula::is_zero));
        let point = exact.unwrap_or_else(|| {
            let mut point = Case {
                equations: Vec::new(),
                ..case.clone()
            };
            point.assign(
                case.unknowns
                    .keys()
                    .copied()
                    .zip(root.coordinates())
                    .collect(),
            );
            point
        });
        let point = self.simplified(point)?;
        let status = if point.conditions.is_empty() {
            Status::Solved
        } else {
            Status::Undecided
        };
        Some(Outcome::new(point, status))
    }

    fn solve_exactly(&mut self, case: &Case) -> Option<Vec<Outcome>> {
        let effort = self.effort;
        if std::mem::replace(&mut self.advanced(case, 0).exact_effort, effort) >= effort {
            return None;
        }
        let (points, certainty) = self.exact.solutions(&case.block(), effort)?;
        self.advanced(case, 0).exact_effort = 0;
        self.certainty = self.certainty.min(certainty);
        let outcome = |values: Vec<Formula>| {
            let solved = case
                .solved
                .iter()
                .cloned()
                .chain(case.unknowns.keys().copied().zip(values))
                .collect();
            Outcome {
                certainty,
                ..Outcome::new(
                    Case {
                        solved,
                        ..Case::default()
                    },
                    Status::Solved,
                )
            }
        };
        Some(points.into_iter().map(outcome).collect())
    }

    /// Solves each part at every solution of the earlier ones. One that rests on a family or on an open part waits, and all that waits is then taken as one.
    fn solve_in_sequence(
        &mut self,
        case: Case,
        Decomposition { parts, rest, rank }: Decomposition,
    ) -> Vec<Outcome> {
        let mut known: Map<(usize, Vec<Formula>), Vec<Outcome>> = Map::default();
        let (mut outcomes, mut waiting) = (
            Vec::new(),
            vec![(
                0,
                Map::<usize, Formula>::default(),
                Outcome::new(rest, Status::Solved),
            )],
        );
        while let Some((index, values, mut left)) = waiting.pop() {
            let Some(part) = parts.get(index) else {
                left.case.rewrite(&mut Rewriter::new(
                    values
                        .iter()
                        .map(|(unknown, value)| (Formula::unknown(*unknown), value.clone())),
                ));
                left.case.solved = case
                    .solved
                    .iter()
                    .cloned()
                    .chain(BTreeMap::from_iter(values))
                    .collect();
                outcomes.extend(self.solve_remainder(left, &case, rank));
                continue;
            };
            let inputs: Option<Vec<Formula>> = part
                .needs
                .iter()
                .map(|unknown| {
                    values
                        .get(unknown)
                        .filter(|value| value.is_constant())
                        .cloned()
                })
                .collect();
            let is_swamped = self.remaining() == 0 && outcomes.len() + waiting.len() > 8;
            let results = match inputs.filter(|_| !is_swamped) {
                None => vec![Outcome::new(
                    part.case.clone(),
                    if is_swamped {
                        Status::Unfinished
                    } else {
                        Status::Solved
                    },
                )],
                Some(inputs) => {
                    let solve = |(_, inputs): &(usize, Vec<Formula>)| {
                        let mut own = part.case.clone();
                        own.rewrite(&mut Rewriter::new(
                            part.needs
                                .iter()
                                .map(|unknown| Formula::unknown(*unknown))
                                .zip(inputs.iter().cloned()),
                        ));
                        self.solve(own)
                    };
                    known
                        .entry((index, inputs))
                        .or_insert_with_key(solve)
                        .clone()
                }
            };
            self.spent += NODE_COST;
            let states = std::iter::repeat_n((values, left), results.len());
            for (result, (mut values, mut left)) in results.into_iter().rev().zip(states) {
                values.extend(result.case.values());
                left.case.unknowns.extend(result.case.unknowns);
                left.case.equations.extend(result.case.equations);
                left.case.conditions.extend(result.case.conditions);
                left.place.extend(result.place);
                (left.status, left.certainty) = (
                    left.status.max(result.status),
                    left.certainty.min(result.certainty),
                );
                left.is_provisional |= result.is_provisional;
                if !left.is_provisional || left.status == Status::Solved {
                    waiting.push((index + 1, values, left));
                }
            }
        }
        outcomes
    }

    /// What is left of `whole`, of this rank, after its parts.
    fn solve_remainder(&mut self, left: Outcome, whole: &Case, rank: usize) -> Vec<Outcome> {
        let is_smaller = left.case.unknowns.len() < whole.unknowns.len()
            || left.case.equations.len() < whole.equations.len();
        let outcomes = match left.status {
            Status::Solved if is_smaller => self.solve(left.case.clone()),
            Status::Solved => self
                .simplified(left.case.clone())
                .map_or_else(Vec::new, |case| self.solve_block(case, rank)),
            _ => {
                let case = self.simplified(left.case.clone());
                let effort = 100_000 + self.effort / 8;
                let case = case
                    .map(|case| {
                        case.without_stopped_terms(&mut case.normaliser(), effort)
                            .unwrap_or(case)
                    })
                    .and_then(|case| self.simplified(case));
                let case = case.filter(|case| !self.is_refuted(case, 0));
                let has_changed = |case: &Case| case.unknowns.len() < left.case.unknowns.len();
                Vec::from_iter(case.map(|case| Outcome {
                    status: if has_changed(&case) {
                        Status::Unfinished
                    } else {
                        left.status
                    },
                    case,
                    ..left.clone()
                }))
            }
        };
        let marked = |outcome: Outcome| Outcome {
            is_provisional: outcome.is_provisional || left.is_provisional,
            certainty: outcome.certainty.min(left.certainty),
            ..outcome
        };
        outcomes.into_iter().map(marked).collect()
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

/// A rational in the range whose height is too small for that to be chance.
fn simple_rational(range: Interval) -> Option<Rational> {
    if range.contains_zero() || range.low == range.high {
        return Some(if range.contains_zero() {
            Rational::ZERO
        } else {
            range.low.to_dyadic().to_rational()
        });
    }
    let size = range.magnitude().rough_log2();
    let [low, high] = [range.low, range.high]
        .map(|end| (size.abs() < 60.0).then(|| end.to_dyadic().to_rational()));
    let candidate = simplest_between(Some(low?), Some(high?));
    (candidate
        .numerator()
        .bits()
        .min(candidate.denominator().bits())
        < 16)
        .then_some(candidate)
}

//! The ways to settle a case that does not fall into blocks.

use super::{NODE_COST, Outcome, Solver, Status};
use crate::algebra::arith::Rational;
use crate::algebra::roots::simplest_between;
use crate::numerics::graph::Formula;
use crate::numerics::interval::Interval;
use crate::numerics::validated::Case;
use crate::numerics::validated::elimination::{Zeal, eliminate, eliminate_fully, eliminate_harder};
use crate::numerics::validated::root::Root;

/// For solving the equations of a family.
pub(super) const EXPLICIT_EFFORT: usize = 1_500_000;

/// A search that has taken this much gets rivals.
pub(super) const RACING_EFFORT: usize = 100_000;

/// A larger block is not brought down to its fewest unknowns, nor solved exactly, while its search goes on.
pub(super) const MAX_FORCED: usize = 7;

/// A rational in the range whose height is too small for that to be chance.
pub(super) fn simple_rational(range: Interval) -> Option<Rational> {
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

impl Solver<'_> {
    /// For a case that does not fall into blocks.
    pub(super) fn solve_block(&mut self, case: Case, rank: usize) -> Vec<Outcome> {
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
    pub(super) fn race(&mut self, case: &Case) -> Option<Vec<Outcome>> {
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
    pub(super) fn solve_explicitly(&mut self, case: &Case) -> Option<Vec<Outcome>> {
        let smaller = eliminate(case, Zeal::Forced)
            .or_else(|| case.absence().is_none().then(|| eliminate_harder(case))?)?;
        if self.is_racing {
            return Some(self.solve(smaller));
        }
        let (effort, spent) = (
            EXPLICIT_EFFORT.max(self.effort / 2),
            self.implicit.entry(case.block()).or_default(),
        );
        if effort < 3 * *spent {
            return None;
        }
        *spent = effort;
        let outcomes = self.try_rival(smaller, effort)?;
        self.implicit.remove(&case.block());
        Some(outcomes)
    }

    /// Its outcomes, if they settle it within the effort.
    pub(super) fn try_rival(&mut self, rival: Case, effort: usize) -> Option<Vec<Outcome>> {
        let own = (self.effort, self.spent);
        (self.effort, self.spent, self.is_racing) = (effort, 0, true);
        let outcomes = self.solve(rival);
        (self.effort, self.spent, self.is_racing) = (own.0, own.1 + self.spent / 8, false);
        outcomes
            .iter()
            .all(|outcome| outcome.status == Status::Solved && !outcome.is_provisional)
            .then_some(outcomes)
    }

    pub(super) fn search(&mut self, case: &Case) -> Vec<Outcome> {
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
    pub(super) fn at_root(&mut self, case: &Case, root: &Root) -> Option<Outcome> {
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

    pub(super) fn solve_exactly(&mut self, case: &Case) -> Option<Vec<Outcome>> {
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
}

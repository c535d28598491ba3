//! Chooses the method for each support, and gathers what the methods find.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use super::balances::Balances;
use super::core::Core;
use super::family::{Extent, extent};
use super::formulas::{Branch, branches};
use super::irreducible::{IrreducibleSet, Vanishing, irreducible_sets};
use super::point::Point;
use super::reduction::{Case, Reduction, reduce};
use super::refinement::{SimpleRoot, SquareSystem};
use super::search::{Problem, positive_solutions};
use super::signs::{Presence, Support};
use super::supports::SignRules;
use super::system::System;
use super::{Request, Values, Wanted};
use crate::algebra::poly::Polynomial;
use crate::control::{Result, progress};

/// With numbers, a core that is larger than this goes to the box search anyway.
const MAX_NUMERIC_GROWTH: f64 = 300.0;

/// With symbols there is no box search, so every linear unknown is worth removing.
pub const MAX_SYMBOLIC_GROWTH: f64 = 1e5;

/// A core with a Bezout bound up to this is solved exactly in about a millisecond.
const EASY_CORE: f64 = 24.0;

/// And up to this, in about a second.
const AFFORDABLE_CORE: f64 = 100.0;

/// Terms evaluated by a search before algebra takes over: a third of a second, and half a minute.
const BRIEF_EFFORT: usize = 30_000_000;
const LONG_EFFORT: usize = 3_000_000_000;

/// A set with the branches of it that can be nonnegative.
pub struct Described {
    pub set: IrreducibleSet,
    pub branches: Vec<Branch>,
}

#[derive(Default)]
pub struct Solutions {
    pub points: Vec<Point>,
    pub described: Vec<Described>,
}

struct Solver<'a> {
    system: &'a System,
    values: Values,
    rules: SignRules,
    found: Solutions,
}

/// The support that holds all the wanted states.
pub fn whole_support(system: &System, wanted: Wanted) -> Support {
    let mut presence = vec![Presence::Nonnegative; system.balances.unknowns];
    if wanted == Wanted::Positive {
        presence[..system.species()].fill(Presence::Positive);
    }
    Support(presence)
}

/// No point or set of the answer lies in another.
pub fn solve(system: &System, request: Request) -> Result<Solutions> {
    let mut solver = Solver {
        system,
        values: request.values,
        rules: SignRules::new(&system.balances),
        found: Solutions::default(),
    };
    let supports = solver.rules.split(whole_support(system, request.states))?;
    for (index, support) in supports.iter().enumerate() {
        progress("sets of absent species", index, Some(supports.len()));
        solver.solve_support(support)?;
    }
    solver.found.without_repeats()
}

impl Solver<'_> {
    fn solve_support(&mut self, support: &Support) -> Result<()> {
        let Some(balances) = self.system.balances.restrict(support) else {
            return Ok(());
        };
        let is_symbolic = self.system.parameters() > 0;
        let reduction = reduce(
            &balances,
            support,
            if is_symbolic {
                MAX_SYMBOLIC_GROWTH
            } else {
                MAX_NUMERIC_GROWTH
            },
        );
        let bound = reduction
            .cases
            .iter()
            .map(Case::root_bound)
            .fold(0.0, f64::max);
        if !is_symbolic && bound > EASY_CORE {
            let is_square = reduction
                .cases
                .iter()
                .all(|case| case.equations.len() >= case.remaining().len());
            if support.those(Presence::Nonnegative).is_empty() {
                let effort = if is_square && bound > AFFORDABLE_CORE {
                    LONG_EFFORT
                } else {
                    BRIEF_EFFORT
                };
                let suffices = |points: &Vec<Point>| {
                    points.is_empty() || self.values == Values::Decimal || bound > AFFORDABLE_CORE
                };
                if let Some(points) =
                    search(&balances, support, &reduction, effort).filter(suffices)
                {
                    self.found.points.extend(points);
                    return Ok(());
                }
            } else if is_square {
                return self
                    .rules
                    .split_fully(support.clone())?
                    .iter()
                    .try_for_each(|part| self.solve_support(part));
            }
        }
        reduction
            .cases
            .into_iter()
            .try_for_each(|case| self.solve_core(Rc::new(Core::new(case, balances.denominators()))))
    }

    fn solve_core(&mut self, core: Rc<Core>) -> Result<()> {
        if self.system.parameters() == 0
            && let Some(solutions) = core.solve(&core.equations)?
        {
            self.found.points.extend(core.points(&solutions));
            return Ok(());
        }
        let mut waiting = irreducible_sets(&core, core.equations.clone())?;
        let known_points = self.found.points.len();
        while let Some(set) = waiting.pop() {
            if self.system.parameters() > 0 || set.dimension() > 0 {
                waiting.extend(self.describe(set)?);
            } else if let Some(solutions) = core.solve(&set.equations()?)? {
                // Two cuts of a family can pass through the same points.
                let equations: Vec<Polynomial> = set
                    .equations()?
                    .iter()
                    .map(|equation| equation.rename(|own| core.original(own)))
                    .collect();
                if !self.found.points[known_points..]
                    .iter()
                    .any(|point| equations.iter().all(|equation| point.is_zero_of(equation)))
                {
                    self.found.points.extend(core.points(&solutions));
                }
            }
        }
        Ok(())
    }

    /// Records a set, or returns its parts that hold all of its nonnegative points.
    fn describe(&mut self, set: IrreducibleSet) -> Result<Vec<IrreducibleSet>> {
        let generic = set.component.parametrize()?;
        let cut = |polynomials: Vec<Polynomial>| -> Result<Vec<IrreducibleSet>> {
            let parts = polynomials
                .into_iter()
                .map(|polynomial| set.cut(polynomial))
                .collect::<Result<Vec<_>>>()?;
            Ok(parts
                .into_iter()
                .flatten()
                .filter(|part| part.dimension() < set.dimension())
                .collect())
        };
        let mut sample = BTreeMap::new();
        if self.system.parameters() == 0 {
            match extent(&set, &generic)? {
                Extent::Within(polynomials) => return cut(polynomials),
                Extent::Full(values) => {
                    let name = |own: &usize| {
                        self.system
                            .variables
                            .symbol(set.core.original(*own))
                            .cloned()
                    };
                    sample.extend(
                        generic
                            .free
                            .iter()
                            .filter_map(name)
                            .zip(values.into_iter().map(Into::into)),
                    );
                }
            }
        }
        let mut branches = branches(self.system, &set, &generic)?;
        if branches.is_empty() {
            return cut(generic
                .free
                .iter()
                .copied()
                .map(Polynomial::variable)
                .collect());
        }
        if set.dimension() > 0 {
            branches.sort_by_cached_key(|branch| !branch.exists_at(&sample));
        }
        self.found.described.push(Described { set, branches });
        Ok(Vec::new())
    }
}

/// For a support with every unknown decided; `None` if the search gives up.
pub fn search(
    balances: &Balances,
    support: &Support,
    reduction: &Reduction,
    effort: usize,
) -> Option<Vec<Point>> {
    let present = support.those(Presence::Positive);
    let number = |unknown: usize| present.partition_point(|&other| other < unknown);
    let fluxes: Vec<_> = balances
        .fluxes
        .iter()
        .map(|flux| flux.rename(number))
        .collect();
    let consequences: Vec<_> = reduction
        .consequences
        .iter()
        .map(|equation| equation.rename(number))
        .collect();
    let problem = Problem {
        unknowns: present.len(),
        fluxes: &fluxes,
        rows: &balances.rows,
        consequences: &consequences,
    };
    let enclosures = positive_solutions(&problem, effort).ok()?;
    let rows = balances.independent_rows();
    if !enclosures.is_empty() && rows.len() != present.len() {
        return None;
    }
    let system = Arc::new(SquareSystem {
        present,
        unknowns: balances.unknowns,
        fluxes,
        rows,
    });
    Some(
        enclosures
            .into_iter()
            .map(|enclosure| Point::Isolated(SimpleRoot::new(system.clone(), enclosure)))
            .collect(),
    )
}

impl Solutions {
    fn without_repeats(mut self) -> Result<Self> {
        self.described
            .sort_by_key(|found| std::cmp::Reverse(found.set.dimension()));
        let mut kept = Self::default();
        for found in self.described {
            let rivals = |other: &IrreducibleSet| {
                other.dimension() > found.set.dimension()
                    || Rc::ptr_eq(&other.core, &found.set.core)
            };
            if !kept.covers(&|polynomial| found.set.vanishes(polynomial), rivals)? {
                kept.described.push(found);
            }
        }
        for point in self.points {
            if !kept.covers(&|polynomial| Ok(point.is_zero_of(polynomial)), |_| true)? {
                kept.points.push(point);
            }
        }
        Ok(kept)
    }

    fn covers(
        &self,
        vanishes: Vanishing,
        is_candidate: impl Fn(&IrreducibleSet) -> bool,
    ) -> Result<bool> {
        let mut answers = self
            .described
            .iter()
            .filter(|found| is_candidate(&found.set))
            .map(|found| found.set.holds(vanishes));
        answers
            .find(|answer| answer != &Ok(false))
            .unwrap_or(Ok(false))
    }
}

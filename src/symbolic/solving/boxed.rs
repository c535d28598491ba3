//! The real solutions in a box, for any elementary functions: Bykov, Kytmanov and Lazman, "Elimination
//! methods in polynomial computer algebra", section 11, by validated search in place of their integral.

use super::multiple::{IsolatedRoot, exact_root_near};
use super::solution::holds;
use super::tails::root_bound;
use super::{Algebra, System};
use crate::algebra::arith::{Comparison, Rational, Sign};
use crate::control::{Error, Result, progress};
use crate::geometry::groebner::Rigor;
use crate::numerics::graph::{Formula, Signs};
use crate::numerics::validated::{Case, Open, Solver};
use crate::symbolic::expression::relations::Kind;
use crate::symbolic::expression::{Atom, Expression, Symbol};
use crate::symbolic::written::{Substitution, names};

const FIRST_EFFORT: usize = 2_000_000;
const LAST_EFFORT: usize = 60_000_000;

/// Of the undecided ones, for a multiple root.
const MAX_PLACES_TRIED: usize = 8;

/// Solutions are ordered by this many digits of each coordinate.
const ORDER_DIGITS: u32 = 30;

pub struct BoxedSystem<'a> {
    /// Each unknown with the ends of its closed range, which may be infinite.
    pub ranges: &'a [(Symbol, [Expression; 2])],
    pub equations: &'a [Expression],
    pub conditions: &'a [(Expression, Comparison)],
}

impl BoxedSystem<'_> {
    fn case(&self) -> Result<Case> {
        let mut numbering = Substitution::numbering(self.ranges.iter().map(|range| &range.0));
        let mut numbered = |value: &Expression| numbering.apply(&value.into());
        let mut case = Case {
            unknowns: (0..self.ranges.len())
                .map(|unknown| (unknown, Signs::ANY))
                .collect(),
            ..Case::default()
        };
        case.equations = self.equations.iter().map(&mut numbered).collect();
        case.conditions = case
            .equations
            .iter()
            .map(|equation| (equation.clone(), Signs::ANY))
            .collect();
        case.conditions.extend(
            self.conditions
                .iter()
                .map(|(value, comparison)| (numbered(value), (*comparison).into())),
        );
        for (unknown, (_, ends)) in self.ranges.iter().enumerate() {
            for (end, signs) in ends
                .iter()
                .zip([Signs::NONNEGATIVE, Signs::NONPOSITIVE])
                .filter(|pair| pair.0.as_infinity().is_none())
            {
                let (x, end) = (Formula::unknown(unknown), Formula::from(end));
                // An end on the far side of zero gives the sign, and so a scale that suits tiny values.
                let beyond = end
                    .sign()
                    .map(Signs::from)
                    .filter(|own| own.is_within(signs & Signs::NONZERO));
                case.conditions.extend(
                    beyond
                        .map(|own| (x.clone(), own))
                        .into_iter()
                        .chain([(x - end, signs)]),
                );
            }
        }
        if let Some(name) = names(case.formulas()).first() {
            return Err(Error::invalid(format!(
                "{name} has no value, and has no range in the box"
            )));
        }
        let is_foreign = |node: &&Formula| {
            if node.is_constant() {
                node.interval().is_undefined()
            } else {
                matches!(node.node(), crate::numerics::graph::Node::Leaf(_))
            }
        };
        match Formula::varying_nodes(case.formulas())
            .into_iter()
            .find(is_foreign)
        {
            Some(node) => Err(Error::invalid(format!(
                "{} is no real number and no elementary function",
                crate::symbolic::written::as_written(node)
            ))),
            None => Ok(case),
        }
    }

    fn exact_root(&self, open: &Open) -> Option<IsolatedRoot> {
        let ([(name, [low, high])], [equation]) = (self.ranges, self.equations) else {
            return None;
        };
        let place = open.place.first().map_or_else(
            || [low, high].map(Expression::to_f64),
            |place| place.1.bounds().map(Some),
        );
        exact_root_near(equation, name, place).filter(|known| {
            [is_ordered(low, &known.root), is_ordered(&known.root, high)] == [Ok(true), Ok(true)]
        })
    }

    fn undecided(&self, open: &Open) -> Error {
        let values = open.case.values();
        let known = values
            .iter()
            .filter(|entry| entry.1.is_constant())
            .map(|(unknown, value)| (*unknown, value.interval()));
        let mut places: Vec<_> = open.place.iter().copied().chain(known).collect();
        places.sort_by_key(|place| place.0);
        let range = |(unknown, range): &(usize, crate::numerics::interval::Interval)| {
            let [low, high] = range.bounds();
            format!("{} = {:.6e}..{:.6e}", self.ranges[*unknown].0, low, high)
        };
        let place = if places.is_empty() {
            "part of the box".into()
        } else {
            Vec::from_iter(places.iter().map(range)).join(", ")
        };
        Error::unable(format!(
            "it cannot be decided what lies in {place}: a multiple root, a pole, a root on the edge, or a continuum"
        ))
    }
}

/// Ascending, and proved to be all; `None` if they are infinitely many.
pub fn real_solutions_in_box(
    system: &BoxedSystem,
    rigor: Rigor,
) -> Result<Option<Vec<Vec<Formula>>>> {
    search(system, rigor, usize::MAX)
}

fn endless(name: &Symbol) -> Error {
    Error::unable(format!(
        "a search of all real numbers does not end: give fsolve a range, such as {name} = -10..10"
    ))
}

/// The same in all of space. It gives up after some seconds, unless the conditions bound every unknown.
pub(super) fn search_reals(system: &System, rigor: Rigor) -> Result<Option<Vec<Vec<Formula>>>> {
    let mut ranges = Vec::from_iter(system.unknowns.iter().map(|name| {
        (
            name.clone(),
            [-Expression::infinity(), Expression::infinity()],
        )
    }));
    if let ([(name, ends)], true) = (&mut ranges[..], system.is_elementary()) {
        for (end, side) in [Sign::Negative, Sign::Positive]
            .into_iter()
            .enumerate()
            .filter(|side| system.bounds(name)[side.0].is_none())
        {
            let turns = |atom: &Atom| {
                atom.depends_on(name) && matches!(atom.generated(), Ok(Some((Kind::Angle, _))))
            };
            match system
                .equations
                .iter()
                .find_map(|equation| root_bound(equation, name, side))
            {
                Some(bound) => ends[end] = bound,
                None if system.atoms().into_iter().any(turns)
                    && system
                        .conditions
                        .iter()
                        .all(|own| own.0.coefficients_in(name).is_ok_and(|own| own.len() <= 2)) =>
                {
                    return Err(endless(name));
                }
                None => {}
            }
        }
    }
    let is_bounded = system
        .unknowns
        .iter()
        .all(|name| system.bounds(name).iter().all(Option::is_some));
    let found = search(
        &BoxedSystem {
            ranges: &ranges,
            equations: &system.equations,
            conditions: &system.conditions,
        },
        rigor,
        if is_bounded {
            16 * LAST_EFFORT
        } else {
            LAST_EFFORT
        },
    );
    found.map_err(|error| {
        if error.kind == crate::control::ErrorKind::Invalid {
            Error::unable(error.to_string())
        } else {
            error
        }
    })
}

/// Of a lower and an upper end, which may be infinite.
fn is_ordered(low: &Expression, high: &Expression) -> Result<bool> {
    Ok(low.as_infinity().or(high.as_infinity()).is_some()
        || holds(&(high - low), Comparison::GreaterOrEqual)?)
}

/// On both sides of a root that is known.
fn search_around(
    system: &BoxedSystem,
    known: IsolatedRoot,
    rigor: Rigor,
    last_effort: usize,
) -> Result<Option<Vec<Vec<Formula>>>> {
    let (name, [low, high]) = &system.ranges[0];
    let [below, above] = known.ends.map(Expression::from);
    let side = |a: &Expression, b: &Expression| {
        if is_ordered(a, b)? {
            search(
                &BoxedSystem {
                    ranges: &[(name.clone(), [a.clone(), b.clone()])],
                    ..*system
                },
                rigor,
                last_effort,
            )
        } else {
            Ok(Some(Vec::new()))
        }
    };
    let mut is_kept = true;
    for (value, comparison) in system.conditions {
        is_kept &= holds(&value.at(name, &known.root)?, *comparison)?;
    }
    let middle = Vec::from_iter(is_kept.then(|| vec![Formula::from(&known.root)]));
    Ok(side(low, &below)?
        .zip(side(&above, high)?)
        .map(|(first, last)| [first, middle, last].concat()))
}

fn search(
    system: &BoxedSystem,
    rigor: Rigor,
    last_effort: usize,
) -> Result<Option<Vec<Vec<Formula>>>> {
    let algebra = Algebra(rigor);
    let (mut solver, mut effort) = (Solver::new(system.case()?, &algebra), FIRST_EFFORT);
    while !solver.open.is_empty() {
        progress(
            "searching boxes; solutions proved",
            solver.settled.len().max(solver.provisional.len()),
            None,
        );
        solver.provisional.clear();
        solver.advance(effort, &|_| true);
        effort = effort.saturating_mul(2);
        if solver
            .settled
            .iter()
            .any(|solution| solution.family.is_some())
        {
            return Ok(None);
        }
        if let Some(root) = solver
            .open
            .iter()
            .take(MAX_PLACES_TRIED)
            .find_map(|open| system.exact_root(open))
        {
            return search_around(system, root, rigor, last_effort);
        }
        if let Some(open) = solver.open.iter().find(|open| !open.is_hopeful) {
            return Err(system.undecided(open));
        }
        if effort > last_effort && !solver.open.is_empty() {
            return Err(endless(&system.ranges[0].0));
        }
    }
    let mut points: Vec<Vec<Formula>> = solver
        .settled
        .into_iter()
        .map(|solution| solution.values)
        .collect();
    if points.len() > 1 {
        points.sort_by_cached_key(|point| {
            Vec::<Rational>::from_iter(
                point
                    .iter()
                    .filter_map(|value| Some(value.decimal(ORDER_DIGITS)?.to_rational())),
            )
        });
    }
    Ok(Some(points))
}

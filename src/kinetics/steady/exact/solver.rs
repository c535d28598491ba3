//! Chooses the method for each support, and gathers what the methods find.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::core::Core;
use super::family::{Extent, extent};
use super::formulas::{Branch, branches};
use super::irreducible::{IrreducibleSet, Vanishing, irreducible_sets};
use super::point::Point;
use super::reduction::{Case, reduce};
use super::signs::{Presence, Support};
use super::supports::SignRules;
use super::system::{Irrationals, System};
use crate::algebra::arith::{Comparison, Sign};
use crate::algebra::poly::Polynomial;
use crate::control::{Certainty, Error, Result, note, progress};
use crate::geometry::groebner::Rigor;
use crate::kinetics::Network;
use crate::kinetics::steady::sheet::Sheet;
use crate::numerics::graph::{Formula, Signs};
use crate::symbolic::expression::{Atom, Expression, Function};

/// With numbers, a larger growth costs Groebner bases more than the unknown would.
const MAX_NUMERIC_GROWTH: f64 = 300.0;

/// With symbols every linear unknown is worth removing.
pub const MAX_SYMBOLIC_GROWTH: f64 = 1e5;

/// A core with a Bezout bound up to this is solved in about a millisecond.
const EASY_CORE: f64 = 24.0;

/// Each orthant of the signed species is solved on its own.
const MAX_SIGNED: usize = 8;

/// A set with the branches of it that can be nonnegative.
struct Described {
    set: IrreducibleSet,
    branches: Vec<Branch>,
}

#[derive(Default)]
struct Solutions {
    points: Vec<Point>,
    described: Vec<Described>,
}

pub struct Scope<'a> {
    /// Those that each species may have.
    pub signs: &'a [Signs],
    pub irrationals: Irrationals,
    pub rigor: Rigor,
    /// Whether a part with these signs, and with this bound on its solutions, is to be solved though it is not easy.
    pub is_needed: &'a dyn Fn(&[Signs], f64) -> bool,
}

/// No point or set lies in another.
pub struct ExactStates {
    pub points: Vec<Vec<Formula>>,
    /// Each with its dimension. Only a family has several sheets.
    pub sets: Vec<(usize, Vec<Sheet<Expression>>)>,
    /// The signs of the parts that were not needed.
    pub skipped: Vec<Vec<Signs>>,
    pub certainty: Certainty,
}

struct Solver<'a> {
    system: &'a System,
    scope: &'a Scope<'a>,
    reflected: &'a [usize],
    rules: SignRules,
    found: Solutions,
    states: &'a mut ExactStates,
}

/// The support in which the species have these signs, or the opposite ones.
pub fn whole_support(system: &System, signs: &[Signs]) -> Support {
    Support(
        (0..system.balances.unknowns)
            .map(|unknown| {
                signs
                    .get(unknown)
                    .map_or(Presence::Nonnegative, |signs| (*signs).into())
            })
            .collect(),
    )
}

/// An error of the kind `Unable` names a rate that is not algebraic.
pub fn exact_states(network: &Network, scope: &Scope) -> Result<ExactStates> {
    let signed: Vec<usize> = (0..scope.signs.len())
        .filter(|&species| !scope.signs[species].is_one_sided())
        .collect();
    if signed.len() > MAX_SIGNED {
        return Err(Error::unable(format!(
            "exact algebra takes at most {MAX_SIGNED} quantities of either sign"
        )));
    }
    let certainty = if scope.irrationals == Irrationals::Exact {
        Certainty::Proved
    } else {
        Certainty::Numeric
    };
    let mut states = ExactStates {
        points: Vec::new(),
        sets: Vec::new(),
        skipped: Vec::new(),
        certainty,
    };
    for orthant in 0..1 << signed.len() {
        let mut signs = scope.signs.to_vec();
        for (bit, &species) in signed.iter().enumerate() {
            signs[species] = signs[species]
                & if orthant >> bit & 1 == 1 {
                    Signs::NEGATIVE
                } else {
                    Signs::NONNEGATIVE
                };
        }
        let reflected: Vec<usize> = (0..signs.len())
            .filter(|&species| signs[species].has(Sign::Negative))
            .collect();
        let system = System::new(network, &[], scope.irrationals, &reflected)?;
        let rules = SignRules::new(&system.balances);
        Solver {
            system: &system,
            scope,
            reflected: &reflected,
            rules,
            found: Solutions::default(),
            states: &mut states,
        }
        .solve(&signs)?;
    }
    Ok(states)
}

impl Solver<'_> {
    fn solve(mut self, signs: &[Signs]) -> Result<()> {
        let (system, reflected) = (self.system, self.reflected);
        for atom in &system.variables.atoms()[system.balances.unknowns..] {
            if matches!(atom, Atom::Application { function, .. } if !matches!(function, Function::Exp | Function::Power | Function::Abs))
            {
                note(format!(
                    "{} is taken to be positive",
                    Expression::from(atom.clone()).abridged()
                ));
            }
        }
        let supports = self.rules.split(whole_support(system, signs))?;
        for (index, support) in supports.iter().enumerate() {
            progress("sets of absent species", index, Some(supports.len()));
            self.solve_support(support)?;
        }
        let Solutions { points, described } = self.found.without_repeats()?;
        for point in points {
            let mut values = point.formulas(system.species());
            reflected
                .iter()
                .for_each(|&species| values[species] = -&values[species]);
            self.states.points.push(values);
        }
        for Described { set, branches } in described {
            let sheet = |Branch {
                             mut values,
                             mut conditions,
                         }: Branch| {
                let free = (0..signs.len()).filter(|&species| {
                    system.network.signs()[species] == Signs::ANY
                        && values[species].as_symbol() == Some(&system.network.species()[species])
                });
                conditions.extend(
                    free.map(|species| (values[species].clone(), Comparison::GreaterOrEqual)),
                );
                reflected
                    .iter()
                    .for_each(|&species| values[species] = -&values[species]);
                Ok(Sheet {
                    values: values[..signs.len()]
                        .iter()
                        .map(|value| system.restore(value))
                        .collect::<Result<_>>()?,
                    conditions: conditions
                        .iter()
                        .map(|(value, comparison)| Ok((system.restore(value)?, *comparison)))
                        .collect::<Result<_>>()?,
                })
            };
            let sheets = branches
                .into_iter()
                .map(sheet)
                .collect::<Result<Vec<_>>>()?;
            let sets = if set.dimension() == 0 {
                sheets.into_iter().map(|sheet| vec![sheet]).collect()
            } else {
                vec![sheets]
            };
            for sheets in sets {
                if set.dimension() > 0
                    || reflected.is_empty()
                    || self
                        .states
                        .sets
                        .iter()
                        .all(|known| known.1[0].values != sheets[0].values)
                {
                    self.states.sets.push((set.dimension(), sheets));
                }
            }
        }
        Ok(())
    }

    fn solve_support(&mut self, support: &Support) -> Result<()> {
        let Some(balances) = self.system.balances.restrict(support) else {
            return Ok(());
        };
        let is_symbolic = self.system.parameters() > 0;
        let cases = reduce(
            &balances,
            support,
            if is_symbolic {
                MAX_SYMBOLIC_GROWTH
            } else {
                MAX_NUMERIC_GROWTH
            },
        );
        let bound = cases.iter().map(Case::root_bound).fold(0.0, f64::max);
        if !is_symbolic && bound > EASY_CORE {
            let signed = |species: usize| {
                if self.reflected.contains(&species) {
                    Signs::NEGATIVE
                } else {
                    support.0[species].into()
                }
            };
            let signs: Vec<Signs> = (0..self.system.species()).map(signed).collect();
            if !(self.scope.is_needed)(&signs, bound) {
                self.states.skipped.push(signs);
                return Ok(());
            }
            let is_square = cases
                .iter()
                .all(|case| case.equations.len() >= case.remaining().len());
            if is_square && !support.those(Presence::Nonnegative).is_empty() {
                return self
                    .rules
                    .split_fully(support.clone())?
                    .iter()
                    .try_for_each(|part| self.solve_support(part));
            }
        }
        for case in cases {
            let core = Core::new(case, balances.denominators(), self.scope.rigor);
            self.states.certainty = self.states.certainty.min(core.rigor.certainty());
            self.solve_core(Rc::new(core))?;
        }
        Ok(())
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

//! The families that the validated solver finds, joined with the strata on their boundaries.

use super::SteadyState;
use super::equations::Equations;
use super::face::formulas_of;
use super::sheet::{Quantity, Sheet};
use crate::numerics::graph::{Formula, Normaliser, Rewriter, Signs};
use crate::numerics::interval::Extended;
use crate::numerics::validated::{Family, Solution};
use crate::symbolic::written::Substitution;

/// Past this many families, none is compared with the others.
const MAX_COMPARED: usize = 400;

/// Whether a family holds its boundary: by continuity it does, unless a rate or a formula jumps.
fn is_closed(equations: &Equations, values: &[Formula]) -> bool {
    !equations
        .rates
        .iter()
        .chain(values)
        .any(Formula::has_switch)
}

fn weakened(signs: Signs) -> Signs {
    if signs.is_one_sided() {
        signs | Signs::ZERO
    } else {
        signs
    }
}

/// Whether the formulas of the family are proved to give the other solution too.
fn holds(values: &[Formula], family: &Family, other: &Solution) -> bool {
    if values
        .iter()
        .zip(&other.values)
        .any(|(own, theirs)| own.is_zero() && !theirs.is_zero())
    {
        return false;
    }
    let mut normaliser = Normaliser::default();
    if let Some(inner) = &other.family {
        inner
            .unknowns
            .iter()
            .for_each(|(unknown, signs)| normaliser.assume(&Formula::unknown(*unknown), *signs));
        inner
            .conditions
            .iter()
            .for_each(|(formula, signs)| normaliser.assume(formula, *signs));
    }
    let mut rewriter = Rewriter::new(
        family
            .unknowns
            .keys()
            .map(|&unknown| (Formula::unknown(unknown), other.values[unknown].clone())),
    );
    let agrees = values.iter().zip(&other.values).all(|(own, theirs)| {
        normaliser
            .expand(&(rewriter.substitute(own) - theirs))
            .is_zero()
    });
    let free = family
        .unknowns
        .iter()
        .map(|(unknown, signs)| (Formula::unknown(*unknown), *signs));
    agrees
        && free
            .chain(family.conditions.iter().cloned())
            .all(|(formula, signs)| {
                let value = normaliser.normal(&rewriter.substitute(&formula));
                let value = if signs == Signs::ZERO {
                    normaliser.expand(&value)
                } else {
                    value
                };
                !value.is_undefined() && normaliser.signs(&value).is_within(weakened(signs))
            })
}

pub fn dimension(solution: &Solution) -> usize {
    solution
        .family
        .as_ref()
        .map_or(0, |family| family.free.len())
}

/// Without the points and strata that the closure of a larger family holds.
pub fn outermost(equations: &Equations, mut solutions: Vec<Solution>) -> Vec<Solution> {
    solutions.sort_by_key(|solution| std::cmp::Reverse(dimension(solution)));
    let mut kept: Vec<Solution> = Vec::new();
    for solution in solutions {
        let mut larger = kept
            .iter()
            .take(MAX_COMPARED)
            .take_while(|known| dimension(known) > dimension(&solution));
        if !larger.any(|known| {
            known.family.as_ref().is_some_and(|family| {
                is_closed(equations, &known.values) && holds(&known.values, family, &solution)
            })
        }) {
            kept.push(solution);
        }
    }
    kept
}

/// In the names of the species. That a free one is nonnegative goes without saying.
pub fn sheet(equations: &Equations, values: &[Formula], family: &Family) -> Sheet<Formula> {
    let (network, is_closed) = (&equations.network, is_closed(equations, values));
    let stated = |signs: Signs| if is_closed { weakened(signs) } else { signs };
    let free = family
        .unknowns
        .iter()
        .filter(|(unknown, signs)| stated(**signs) != network.signs()[**unknown])
        .map(|(unknown, signs)| (Formula::unknown(*unknown), *signs));
    let conditions = free.chain(
        family
            .conditions
            .iter()
            .filter(|own| own.1 != Signs::ZERO || family.free.len() < family.unknowns.len())
            .cloned(),
    );
    let (formulas, comparisons): (Vec<Formula>, Vec<_>) = conditions
        .filter_map(|(formula, signs)| Some((formula, stated(signs).comparison()?)))
        .unzip();
    let names: Vec<Formula> = network.species().iter().map(Formula::from).collect();
    Sheet {
        values: Formula::at(values, &names),
        conditions: Formula::at(&formulas, &names)
            .into_iter()
            .zip(comparisons)
            .collect(),
    }
}

/// How far a point is from a family, relatively. Where the formulas do not tell, it is as far as can be.
pub fn distance(family: &SteadyState, point: &[Extended]) -> f64 {
    let mut values = Substitution::new(
        family
            .network()
            .species()
            .iter()
            .cloned()
            .zip(formulas_of(point)),
    );
    let gap = |(value, x): (Quantity, &Extended)| {
        let own = match value {
            Quantity::Exact(value) | Quantity::Rounded(value, _) => values.apply(&value),
            Quantity::Expanded(value) => values.apply(&(&value).into()),
        };
        let (own, x) = (own.to_f64(), x.to_f64());
        if own == x {
            0.0
        } else {
            ((own - x).abs() / (own.abs() + x.abs())).min(1.0)
        }
    };
    family
        .concentrations()
        .into_iter()
        .zip(point)
        .map(gap)
        .sum()
}

//! Exact solutions, as formulas.

use std::collections::BTreeMap;

use super::notes::{listed_as_nonzero, note_assumptions};
use super::radicals::Rationalized;
use crate::algebra::arith::{Comparison, Sign};
use crate::algebra::poly::Polynomial;
use crate::control::{Error, ErrorKind, Result, note};
use crate::geometry::ideal::{Component, Ideal, Space, families};
use crate::language::{PolynomialSystem, System};
use crate::symbolic::expression::{Expression, Symbol, Variables, formulas_by, solve_univariate};

/// Of the one equation, with multiplicity.
pub(super) fn roots(system: &System, unknown: &Symbol) -> Result<Vec<Expression>> {
    if let Some(rationalized) = Rationalized::of(system)? {
        return Ok(rationalized.solutions()?.concat());
    }
    let cleared = system.polynomials()?;
    let equation = &system.equations[0];
    if equation.is_zero() {
        return Ok(vec![unknown.clone().into()]);
    }
    note_assumptions(&[cleared.equations[0].leading_in(0)], &cleared.variables);
    let coefficients = equation.numerator().coefficients_in(unknown)?;
    // Without algebraic coefficients, a cancelled fraction has no root at a pole.
    let may_be_poles = cleared.variables.has_algebraic() || !system.conditions.is_empty();
    let mut roots = Vec::new();
    'roots: for root in solve_univariate(&coefficients)? {
        for (condition, _) in cleared.conditions.iter().filter(|_| may_be_poles) {
            if cleared
                .variables
                .expression(condition)
                .at(unknown, &root)?
                .is_zero()
            {
                continue 'roots;
            }
        }
        roots.push(root);
    }
    Ok(roots)
}

/// Makes each algebraic atom an unknown, after the others and with its equation.
fn with_algebraic_unknowns(mut system: PolynomialSystem) -> Result<PolynomialSystem> {
    let relations = system.variables.relations()?;
    let (unknowns, others) = system.variables.atoms().split_at(system.unknowns);
    let algebraic = others.iter().filter(|atom| atom.is_algebraic());
    let variables = Variables::new(unknowns.iter().chain(algebraic).chain(others).cloned());
    let atoms = system.variables.atoms().iter();
    let positions: Vec<usize> = atoms.filter_map(|atom| variables.position(atom)).collect();
    let moved = |polynomial: &Polynomial| polynomial.rename(|v| positions[v]);
    let equations = (system.equations.iter()).chain(relations.iter().map(|relation| &relation.1));
    Ok(PolynomialSystem {
        unknowns: system.unknowns + relations.len(),
        equations: equations.map(moved).collect(),
        conditions: (system.conditions.iter().map(|(p, sign)| (moved(p), *sign))).collect(),
        variables,
    })
}

pub(super) fn nonzero_of(system: &PolynomialSystem) -> Vec<Polynomial> {
    let is_strict = |comparison: Comparison| !comparison.holds(Sign::Zero);
    let strict = system.conditions.iter().filter(|c| is_strict(c.1));
    strict.map(|condition| condition.0.clone()).collect()
}

/// The value of each unknown, for each solution; families first.
pub(super) fn solutions(system: &System) -> Result<Vec<Vec<Expression>>> {
    if let Some(rationalized) = Rationalized::of(system)? {
        return rationalized.solutions();
    }
    let cleared = with_algebraic_unknowns(system.polynomials()?)?;
    let count = system.unknowns.len();
    let ideal = Ideal::new(Space::rational(cleared.unknowns), cleared.equations.clone());
    // Only in a lexicographic basis are the algebraic atoms sure to come first in the tower.
    let parametrize: fn(&Component) -> Result<_> = match cleared.unknowns > count {
        true => |component| component.ideal()?.generic_point(),
        false => Component::parametrize,
    };
    let found = families(&ideal, &nonzero_of(&cleared), parametrize)?;
    note_assumptions(&found.assumed, &cleared.variables);
    let mut orbits = Vec::new();
    for family in &found.families {
        let mut branches = Vec::new();
        for mut values in formulas_by(&family.point, &cleared.variables, short_roots)? {
            values.truncate(count);
            if meets_inequalities(system, &values)? {
                branches.push(values);
            }
        }
        orbits.push((
            std::cmp::Reverse(family.point.free.len()),
            branches.len(),
            branches,
        ));
    }
    orbits.sort();
    if orbits
        .iter()
        .any(|(free, branches, _)| free.0 > 0 && *branches > 0)
    {
        let conditions = cleared
            .conditions
            .iter()
            .filter(|c| c.1 == Comparison::NotEqual);
        let excluded = conditions.map(|condition| cleared.variables.expression(&condition.0));
        if let Some(listed) = listed_as_nonzero(excluded.collect()) {
            note(format!("a family solves the system only where {listed}"));
        }
    }
    Ok(orbits.into_iter().flat_map(|orbit| orbit.2).collect())
}

/// An inequality fails where its sides are not real.
fn meets_inequalities(system: &System, values: &[Expression]) -> Result<bool> {
    let point: BTreeMap<_, _> = system
        .unknowns
        .iter()
        .cloned()
        .zip(values.to_vec())
        .collect();
    let mut undecided = None;
    for (condition, comparison) in &system.conditions {
        if *comparison == Comparison::NotEqual {
            continue;
        }
        let value = condition.subs(&point)?;
        match value.sign() {
            Ok(Some(sign)) if comparison.holds(sign) => {}
            Ok(None) => undecided = Some(value),
            Err(error) if error.kind != ErrorKind::Invalid => return Err(error),
            _ => return Ok(false),
        }
    }
    undecided.map_or(Ok(true), |value| {
        Err(Error::unable(format!(
            "an inequality depends on the sign of {}, which varies: qe and classify describe regions",
            value.abridged()
        )))
    })
}

/// Of an irreducible polynomial: radicals for a quadratic, a biquadratic and a binomial. Cardano's
/// formula would fill pages once put into the other unknowns, and has poles of its own.
fn short_roots(coefficients: &[Expression]) -> Result<Vec<Expression>> {
    let degree = coefficients.len() - 1;
    let is_plain =
        |power: usize| coefficients[power].is_zero() || power * 2 == degree && degree <= 4;
    match (1..degree).all(is_plain) {
        true => solve_univariate(coefficients),
        false => Expression::indexed_roots(coefficients),
    }
}

//! The solutions of an algebraic system, as formulas in its parameters.

use super::notes::{listed_as_nonzero, note_assumptions};
use super::points::is_plainly_principal;
use super::solution::Solution;
use super::{Generators, Numbers, Roots, System, points};
use crate::algebra::arith::Comparison;
use crate::control::{Result, note};
use crate::geometry::groebner::Rigor;
use crate::geometry::ideal::{Component, Ideal, Space, families};
use crate::symbolic::expression::{Expression, Notation, Symbol, formulas_by, solve_univariate};

/// Of one rational equation with no inequality, with multiplicity.
pub fn rational_roots(system: &System, unknown: &Symbol) -> Result<Vec<Expression>> {
    let system = system.with_independent_coefficients()?;
    let cleared = system.polynomials()?;
    let mut coefficients = system.equations[0].numerator().coefficients_in(unknown)?;
    coefficients
        .iter_mut()
        .for_each(|value| *value = cleared.variables.cleaned(std::mem::take(value)));
    let Some(degree) = coefficients.iter().rposition(|value| !value.is_zero()) else {
        return Ok(vec![unknown.clone().into()]);
    };
    note_assumptions(
        &[cleared.equations[0].coefficient(0, degree as u32)],
        &cleared.variables,
    );
    let mut roots = solve_univariate(&coefficients[..=degree])?;
    // Without such relations, a cancelled fraction has no root at a pole.
    for (condition, _) in cleared
        .conditions
        .iter()
        .filter(|_| cleared.variables.has_relations() || !system.conditions.is_empty())
    {
        let condition = cleared.variables.expression(condition);
        roots = roots
            .into_iter()
            .filter_map(|root| {
                condition
                    .at(unknown, &root)
                    .and_then(|value| Ok((!value.vanishes()?).then_some(root)))
                    .transpose()
            })
            .collect::<Result<_>>()?;
    }
    Ok(roots)
}

/// Whether the roots are short as radicals: those of a quadratic, a biquadratic and a binomial. Cardano's
/// formula would fill pages once put into the other unknowns, and has poles of its own.
fn is_short(is_zero: &[bool]) -> bool {
    let degree = is_zero.len() - 1;
    (1..degree).all(|power| is_zero[power] || power * 2 == degree && degree <= 4)
}

fn short_roots(coefficients: &[Expression]) -> Result<Vec<Expression>> {
    if is_short(&Vec::from_iter(
        coefficients.iter().map(Expression::is_zero),
    )) {
        solve_univariate(coefficients)
    } else {
        Expression::indexed_roots(coefficients)
    }
}

/// The values of the unknowns of a rational system, without regard to its inequalities. Families come first.
/// The first `hidden` unknowns are not taken as free.
fn rational_solutions(system: &System, hidden: usize) -> Result<Vec<Vec<Expression>>> {
    let ((cleared, field), count) = (system.over_field(Generators::Near)?, system.unknowns.len());
    let ideal = Ideal::new(Space::rational(cleared.unknowns), cleared.equations.clone());
    // Only in a lexicographic basis are the generators sure to come first in the tower.
    let parametrize: fn(&Component) -> Result<_> = if field.generators > 0 {
        |component| component.ideal()?.generic_point()
    } else {
        Component::parametrize
    };
    let mut found = families(&ideal, &cleared.nonzero(), parametrize)?;
    if found
        .families
        .iter()
        .any(|family| family.point.free.iter().any(|free| *free < hidden))
    {
        found = families(&ideal, &cleared.nonzero(), |component| {
            component.ideal()?.latest_generic_point()
        })?;
    }
    let mut levels = found
        .families
        .iter()
        .flat_map(|family| &family.point.tower)
        .filter(|level| level.variable < count);
    let is_long = levels.any(|level| {
        !is_short(&Vec::from_iter(
            level
                .polynomial
                .coefficients_in(level.variable)
                .coefficients()
                .iter()
                .map(|own| own.is_zero()),
        ))
    });
    let inequations = System {
        conditions: system
            .conditions
            .iter()
            .filter(|own| own.1 == Comparison::NotEqual)
            .cloned()
            .collect(),
        ..system.clone()
    };
    // Each coordinate as a root of its own is far shorter than as a polynomial in another over the field.
    if is_long
        && field.generators > 0
        && cleared.variables.len() == cleared.unknowns
        && cleared.variables.atoms()[count..]
            .iter()
            .all(|atom| atom.to_algebraic().is_ok())
        && let Some(mut points) = points(&inequations, Numbers::Complex, Rigor::Probable)?
    {
        points.sort_by_cached_key(|point| {
            (
                !point.iter().all(|x| x.is_real()),
                Vec::from_iter(point.iter().flat_map(|x| {
                    [x.decimal(20), x.imaginary_decimal(20)].map(|part| part.to_rational())
                })),
            )
        });
        return Ok(points
            .into_iter()
            .map(|point| {
                point
                    .into_iter()
                    .map(|value| Expression::algebraic(value, Notation::RootOf))
                    .collect()
            })
            .collect());
    }
    note_assumptions(&found.assumed, &cleared.variables);
    let mut orbits = Vec::new();
    for family in &found.families {
        let mut branches = formulas_by(&family.point, &cleared.variables, short_roots)?;
        branches
            .iter_mut()
            .for_each(|values| values.truncate(count));
        orbits.push((
            std::cmp::Reverse(family.point.free.len()),
            branches.len(),
            branches,
        ));
    }
    orbits.sort();
    let excluded = cleared
        .conditions
        .iter()
        .filter(|own| own.1 == Comparison::NotEqual)
        .map(|own| cleared.variables.expression(&own.0));
    if orbits.iter().any(|orbit| orbit.0.0 > 0)
        && let Some(listed) = listed_as_nonzero(excluded.collect())
    {
        note(format!("a family solves the system only where {listed}"));
    }
    Ok(orbits.into_iter().flat_map(|orbit| orbit.2).collect())
}

/// Of a system that is rational but for roots, absolute values, minima and maxima.
pub fn algebraic_solutions(system: &System, numbers: Numbers) -> Result<Vec<Solution>> {
    let lifted = system.lifted(Roots::Principal, &|atom| system.hides_unknown(atom))?;
    let inequalities = Vec::from_iter(
        lifted
            .system
            .conditions
            .iter()
            .filter(|own| own.1 != Comparison::NotEqual)
            .cloned(),
    );
    let (mut kept, mut turned, hidden) = (
        Vec::new(),
        lifted.system.clone(),
        lifted.system.unknowns.len() - system.unknowns.len(),
    );
    turned.unknowns.rotate_right(hidden);
    for mut values in rational_solutions(&turned, hidden)? {
        values.rotate_left(hidden);
        let mut solution = Solution::new(values[..system.unknowns.len()].to_vec())
            .meeting(&inequalities, &lifted.system.point(&values))?;
        for (place, degree) in &lifted.roots {
            let root = &values[*place];
            solution = solution.map_or(Ok(None), |own| {
                match root
                    .is_constant()
                    .then(|| root.enclosure(128).ok())
                    .flatten()
                    .and_then(|ball| is_plainly_principal(&ball, *degree))
                {
                    Some(is_principal) => Ok(is_principal.then_some(own)),
                    None => own.requiring(
                        Ok(root.pow((*degree).into()).root(*degree) - root),
                        Comparison::Equal,
                    ),
                }
            })?;
        }
        if numbers == Numbers::Real {
            solution = solution.map_or(Ok(None), Solution::among_reals)?;
        }
        kept.extend(solution);
    }
    Ok(kept)
}

//! The solutions of an algebraic system with no parameter, as algebraic numbers; and their count.

use std::cmp::Ordering;

use super::{Generators, Numbers, PolynomialSystem, Roots, System};
use crate::algebra::arith::Comparison;
use crate::algebra::arith::real::ComplexBall;
use crate::algebra::poly::Polynomial;
use crate::algebra::roots::{
    Algebraic, complex_roots, rational_between, real_roots, squarefree_real_roots,
};
use crate::control::{Error, Result, checkpoint};
use crate::geometry::groebner::Rigor;
use crate::geometry::ideal::zero_dimensional::{
    self, RealPoint, Representation, Solutions, with_inverses,
};
use crate::geometry::real::SemialgebraicSet;
use crate::symbolic::expression::Expression;

/// The bounds that tell a real algebraic number from its conjugates, on the variable at `position`.
pub fn pin(position: usize, value: &Algebraic) -> Vec<(Polynomial, Comparison)> {
    let conjugates = real_roots(&value.minimal_polynomial());
    let place = conjugates.partition_point(|conjugate| conjugate.cmp(value) == Ordering::Less);
    let below = place.checked_sub(1).map(|below| {
        (
            rational_between(&conjugates[below], value),
            Comparison::Greater,
        )
    });
    let above = conjugates
        .get(place + 1)
        .map(|above| (rational_between(value, above), Comparison::Less));
    below
        .into_iter()
        .chain(above)
        .map(|(bound, comparison)| (Polynomial::with_root(position, &bound), comparison))
        .collect()
}

/// Of the variables from `first` on.
fn constants(system: &PolynomialSystem, first: usize) -> Result<Vec<(usize, Algebraic)>> {
    system
        .variables
        .atoms()
        .iter()
        .enumerate()
        .skip(first)
        .map(|(position, atom)| Ok((position, atom.to_algebraic()?)))
        .collect()
}

/// Of the equations and inequations; `None` if they are infinitely many.
fn finite_solutions(system: &PolynomialSystem, rigor: Rigor) -> Result<Option<Representation>> {
    let nonzero = system.nonzero();
    if let Solutions::Finite(all) =
        zero_dimensional::solve(&system.equations, system.unknowns, rigor)?
    {
        return Ok(Some(
            nonzero
                .iter()
                .fold(all, |kept, own| kept.where_nonzero(own)),
        ));
    }
    let (equations, count) = with_inverses(&system.equations, &nonzero, system.unknowns);
    Ok(
        match (!nonzero.is_empty())
            .then(|| zero_dimensional::solve(&equations, count, rigor))
            .transpose()?
        {
            Some(Solutions::Finite(points)) => Some(points),
            _ => None,
        },
    )
}

/// Whether the number is the principal root of its own power; `None` near the edge of that sector.
pub fn is_plainly_principal(root: &ComplexBall, degree: u32) -> Option<bool> {
    let [across, up] =
        [&root.re, &root.im].map(|part| part.midpoint().to_f64_in_units(root.magnitude().top()));
    let (angle, edge) = (
        up.atan2(across).abs(),
        std::f64::consts::PI / f64::from(degree),
    );
    (root.has_accuracy(32) && !root.contains_zero() && (angle - edge).abs() > 1e-6)
        .then_some(angle < edge)
}

fn is_principal(root: &Algebraic, degree: u32) -> bool {
    is_plainly_principal(&root.enclosure(64), degree)
        .unwrap_or_else(|| root.is_zero() || root.pow(degree.into()).root(degree) == *root)
}

/// With principal roots, which need not be real. `None` if the complex solutions are infinitely many.
pub fn points(
    system: &System,
    numbers: Numbers,
    rigor: Rigor,
) -> Result<Option<Vec<Vec<Algebraic>>>> {
    let (lifted, count) = (
        system.lifted(Roots::Principal, &|atom| system.hides_unknown(atom))?,
        system.unknowns.len(),
    );
    let (cleared, field) = lifted.system.over_field(Generators::All)?;
    let constants = constants(&cleared, field.unknowns)?;
    let Some(all) = finite_solutions(&cleared, rigor)? else {
        return Ok(None);
    };
    let is_real = numbers == Numbers::Real
        && lifted.roots.is_empty()
        && constants.iter().all(|constant| constant.1.is_real());
    let inequalities = Vec::from_iter(
        cleared
            .conditions
            .iter()
            .filter(|own| own.1 != Comparison::NotEqual)
            .map(|(value, comparison)| (all.image(value), *comparison)),
    );
    let point = |root: &Algebraic| {
        checkpoint();
        let coordinate = |position: usize| root.image(&all.coordinates[position], &all.denominator);
        let is_kept = constants
            .iter()
            .all(|(position, value)| coordinate(*position) == *value)
            && (is_real
                || numbers == Numbers::Complex
                || (0..count).all(|position| coordinate(position).is_real()))
            && lifted
                .roots
                .iter()
                .all(|(position, degree)| is_principal(&coordinate(*position), *degree))
            && inequalities
                .iter()
                .all(|((numerator, denominator), comparison)| {
                    Some(root.image(numerator, denominator))
                        .is_some_and(|value| value.is_real() && comparison.holds(value.sign()))
                });
        is_kept.then(|| (0..count).map(coordinate).collect())
    };
    Ok(Some(
        if is_real {
            squarefree_real_roots(&all.polynomial)
        } else {
            complex_roots(&all.polynomial)
        }
        .iter()
        .filter_map(point)
        .collect(),
    ))
}

/// Its first unknowns are those of the system, and they determine the others. Roots are of nonnegative numbers only.
pub fn real_set(system: &System) -> Result<SemialgebraicSet> {
    let mut lifted = system
        .lifted(Roots::Nonnegative, &|atom| system.hides_unknown(atom))?
        .system;
    if lifted.has_complex_constant() {
        lifted = lifted.in_real_parts()?;
    }
    let (cleared, field) = lifted.over_field(Generators::All)?;
    let mut conditions = cleared.conditions.clone();
    for (position, value) in constants(&cleared, field.unknowns)? {
        if !value.is_real() {
            return Err(Error::unable(format!(
                "the coefficient {} is not real",
                Expression::from(cleared.variables.atoms()[position].clone()).abridged()
            )));
        }
        conditions.extend(pin(position, &value));
    }
    Ok(SemialgebraicSet {
        unknowns: cleared.unknowns,
        equations: cleared.equations,
        conditions,
    })
}

/// Of the `real_set`, ascending; `None` if they are infinitely many.
pub fn real_points(system: &System, rigor: Rigor) -> Result<Option<Vec<Vec<Algebraic>>>> {
    let values = |point: &RealPoint| {
        point
            .values()
            .into_iter()
            .take(system.unknowns.len())
            .collect()
    };
    Ok(real_set(system)?
        .points(rigor)?
        .map(|points| RealPoint::sorted(points).iter().map(values).collect()))
}

/// Of a rational system, in which other names are generic. `None` if they are infinitely many.
pub fn complex_count(system: &System, rigor: Rigor) -> Result<Option<usize>> {
    let (cleared, field) = system.over_field(Generators::Near)?;
    let (equations, unknowns) =
        with_inverses(&cleared.equations, &cleared.nonzero(), cleared.unknowns);
    // Each conjugate of the field has equally many.
    let conjugates = field.degree()?;
    Ok(zero_dimensional::count(&equations, unknowns, rigor)?.map(|count| count / conjugates))
}

//! The solutions of a system as floats.

use super::exact::{self, nonzero_of};
use crate::algebra::arith::{Comparison, Rational};
use crate::algebra::roots::{Algebraic, complex_roots, squarefree_real_roots};
use crate::control::{Error, Result};
use crate::geometry::groebner::Rigor;
use crate::geometry::ideal::zero_dimensional::{self, Representation, Solutions};
use crate::language::{PolynomialSystem, System};
use crate::symbolic::expression::Expression;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Numbers {
    Real,
    Complex,
}

/// Ascending by the real and the imaginary part of each unknown in turn.
pub(super) fn solutions(
    system: &System,
    numbers: Numbers,
    digits: u32,
) -> Result<Vec<Vec<Expression>>> {
    let mut names = system.expressions().flat_map(Expression::symbols);
    if let Some(name) = names.find(|name| !system.unknowns.contains(name)) {
        return Err(Error::invalid(format!(
            "{name} has no value, and is not among the unknowns"
        )));
    }
    let mut atoms = system.expressions().flat_map(Expression::atoms);
    let points = match atoms.all(|atom| atom.as_symbol().is_some()) {
        true => rational_floats(&system.polynomials()?, numbers, digits)?,
        false => floats_of_formulas(system, numbers, digits)?,
    };
    let mut keyed = Vec::new();
    for point in points {
        let parts = point
            .iter()
            .flat_map(|x| [x.real_part(), x.imaginary_part()]);
        let key = parts.map(|part| Ok(part?.exact().as_rational().cloned()));
        keyed.push((key.collect::<Result<Vec<Option<Rational>>>>()?, point));
    }
    keyed.sort();
    Ok(keyed.into_iter().map(|entry| entry.1).collect())
}

fn infinitely_many() -> Error {
    Error::unable("the system has infinitely many complex solutions: solve gives their families")
}

/// The solutions of the equations and inequations.
fn finite_solutions(system: &PolynomialSystem) -> Result<Representation> {
    let solve =
        |equations: &[_], count| zero_dimensional::solve(equations, count, Rigor::default());
    let nonzero = nonzero_of(system);
    if let Solutions::Finite(all) = solve(&system.equations, system.unknowns)? {
        return Ok(nonzero.iter().fold(all, |kept, p| kept.where_nonzero(p)));
    }
    let (equations, count) =
        zero_dimensional::with_inverses(&system.equations, &nonzero, system.unknowns);
    match solve(&equations, count)? {
        Solutions::Finite(points) => Ok(points),
        Solutions::Infinite => Err(infinitely_many()),
    }
}

/// For a system with rational coefficients.
fn rational_floats(
    system: &PolynomialSystem,
    numbers: Numbers,
    digits: u32,
) -> Result<Vec<Vec<Expression>>> {
    let points = finite_solutions(system)?;
    let roots = match numbers {
        Numbers::Real => squarefree_real_roots(&points.polynomial),
        Numbers::Complex => complex_roots(&points.polynomial),
    };
    let inequalities = system
        .conditions
        .iter()
        .filter(|c| c.1 != Comparison::NotEqual);
    let images: Vec<_> = inequalities
        .map(|(p, sign)| (points.image(p), *sign))
        .collect();
    let is_admitted = |root: &&Algebraic| {
        images.iter().all(|((numerator, denominator), comparison)| {
            let value = root.image(numerator, denominator);
            value.is_real() && comparison.holds(value.sign())
        })
    };
    let coordinates = |root: &Algebraic| {
        let numerators = points.coordinates[..system.unknowns].iter();
        let values = numerators.map(|numerator| root.image(numerator, &points.denominator));
        let parts = values.map(|value| [value.decimal(digits), value.imaginary_decimal(digits)]);
        parts
            .map(|parts| Expression::complex_float(parts.map(|part| part.to_rational()), digits))
            .collect()
    };
    Ok(roots.iter().filter(is_admitted).map(coordinates).collect())
}

fn floats_of_formulas(
    system: &System,
    numbers: Numbers,
    digits: u32,
) -> Result<Vec<Vec<Expression>>> {
    let mut points = Vec::new();
    for values in exact::solutions(system)? {
        if !values.iter().all(Expression::is_constant) {
            return Err(infinitely_many());
        }
        let point = values.iter().map(|value| value.evalf(digits));
        let point = point.collect::<Result<Vec<_>>>()?;
        if numbers == Numbers::Complex || point.iter().all(|x| x.exact().as_rational().is_some()) {
            points.push(point);
        }
    }
    Ok(points)
}

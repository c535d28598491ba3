//! Systems over Q with finitely many solutions.
//!
//! The solutions are written as rational functions of one number that tells them apart: Rouillier,
//! "Solving zero-dimensional systems through the rational univariate representation". A linear form is
//! chosen modulo one prime, the representation is found modulo many from a traced basis, and lifted.

mod certificate;
mod lifting;
mod point;
mod representation;
mod separation;
mod sequences;
#[cfg(test)]
mod tests;

pub use point::RealPoint;
pub use representation::{Representation, Residues};

use crate::algebra::poly::Polynomial;
use crate::control::{Error, Result};
use crate::geometry::groebner::{Basis, ModularBasis, Rigor, Setting, independent_set};

pub enum Solutions {
    /// Perhaps none.
    Finite(Representation),
    Infinite,
}

/// All complex solutions of equations in which only the unknowns occur.
pub fn solve(equations: &[Polynomial], unknowns: usize, rigor: Rigor) -> Result<Solutions> {
    if equations
        .iter()
        .any(|equation| equation.variable_count() > unknowns)
    {
        return Err(Error::invalid(
            "the system has parameters: give them values, or list them among the unknowns",
        ));
    }
    if unknowns <= 1 {
        return Ok(in_one_unknown(equations, unknowns));
    }
    match rigor {
        Rigor::Probable => by_primes(equations, unknowns),
        Rigor::Certified => {
            let basis = Basis::new(equations, &Setting::new(unknowns).with_rigor(rigor))?;
            if let Some(solutions) = without_points(basis.leads(), unknowns) {
                return Ok(solutions);
            }
            match by_primes(equations, unknowns)? {
                Solutions::Finite(points) if certificate::holds(&points, equations, &basis) => {
                    Ok(Solutions::Finite(points))
                }
                _ => Err(Error::unable(
                    "the solutions found modulo primes fail the exact check",
                )),
            }
        }
    }
}

/// The number of distinct complex solutions, or `None` if it is infinite. Parameters are generic.
///
/// Unless a proof is asked for, nothing is lifted: it is the number on which two random primes agree.
pub fn count(equations: &[Polynomial], unknowns: usize, rigor: Rigor) -> Result<Option<usize>> {
    let has_parameters = equations
        .iter()
        .any(|equation| equation.variable_count() > unknowns);
    if rigor == Rigor::Certified || unknowns <= 1 && !has_parameters {
        return Ok(match solve(equations, unknowns, rigor)? {
            Solutions::Finite(points) => Some(points.count()),
            Solutions::Infinite => None,
        });
    }
    let mut previous = None;
    for basis in ModularBasis::samples(equations, unknowns) {
        let count = basis?
            .into_quotient()
            .map(|quotient| separation::count(quotient, unknowns))
            .transpose()?;
        if previous.replace(count) == Some(count) {
            return Ok(count);
        }
    }
    Err(disagreement())
}

/// The same solutions less the zeros of `nonzero`, as equations alone and their number of unknowns.
/// The inverse of each is a further unknown, placed before the parameters.
pub fn with_inverses(
    equations: &[Polynomial],
    nonzero: &[Polynomial],
    unknowns: usize,
) -> (Vec<Polynomial>, usize) {
    let moved = |polynomial: &Polynomial| {
        polynomial.rename(|variable| {
            if variable < unknowns {
                variable
            } else {
                variable + nonzero.len()
            }
        })
    };
    let inverse = |(polynomial, variable)| {
        Polynomial::variable(variable) * moved(polynomial) - Polynomial::one()
    };
    (
        equations
            .iter()
            .map(moved)
            .chain(nonzero.iter().zip(unknowns..).map(inverse))
            .collect(),
        unknowns + nonzero.len(),
    )
}

fn disagreement() -> Error {
    Error::unable("the solutions modulo random primes do not agree with each other")
}

fn by_primes(equations: &[Polynomial], unknowns: usize) -> Result<Solutions> {
    let mut previous = None;
    for basis in ModularBasis::samples(equations, unknowns) {
        let basis = basis?;
        if let Some(solutions) = without_points(basis.leads(), unknowns) {
            if previous.as_deref() == Some(basis.leads()) {
                return Ok(solutions);
            }
            previous = Some(basis.leads().to_vec());
        } else if let Some(quotient) = basis.into_quotient() {
            let degree = quotient.degree();
            let form = separation::separating_form(quotient, unknowns)?;
            if let Some(points) = lifting::represent(equations, form, degree)? {
                return Ok(Solutions::Finite(points));
            }
        }
    }
    Err(disagreement())
}

/// The answer, if the leading monomials show no solution or infinitely many.
fn without_points(leads: &[Vec<u32>], unknowns: usize) -> Option<Solutions> {
    match independent_set(leads, unknowns).map(|free| free.len()) {
        None => Some(Solutions::Finite(Representation::empty(unknowns))),
        Some(0) => None,
        Some(_) => Some(Solutions::Infinite),
    }
}

fn in_one_unknown(equations: &[Polynomial], unknowns: usize) -> Solutions {
    let dense = equations
        .iter()
        .filter_map(|equation| equation.to_univariate(0));
    let common = dense
        .reduce(|common, equation| common.gcd(&equation))
        .unwrap_or_default();
    match (common.degree(), unknowns) {
        (Some(0), _) => Solutions::Finite(Representation::empty(unknowns)),
        (None, 0) => Solutions::Finite(Representation::of_no_unknowns()),
        (None, _) => Solutions::Infinite,
        (Some(_), _) => Solutions::Finite(Representation::of_roots(&common)),
    }
}

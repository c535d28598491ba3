//! The eliminant of a quantity over a system of the language.

use crate::algebra::arith::{Comparison, Ring};
use crate::algebra::poly::{Fraction, Polynomial, PolynomialRing};
use crate::control::{Error, Result};
use crate::geometry::elimination::{Eliminant, EliminantMethod, Residue, Sparser};
use crate::geometry::groebner::Rigor;
use crate::geometry::ideal::zero_dimensional::with_inverses;
use crate::geometry::polytope::terms_by_point;
use crate::language::{Argument, Outcome, PolynomialSystem, System};
use crate::symbolic::expression::{Expression, Expressions};

/// A polynomial in the unknowns, over the field of expressions.
pub(super) type OverExpressions = Polynomial<Expression>;

pub(super) fn infinitely_many() -> Error {
    Error::invalid("the system has infinitely many solutions")
}

pub(super) fn over_expressions(
    polynomial: &Polynomial,
    unknowns: usize,
    coefficient: &dyn Fn(&Polynomial) -> Expression,
) -> OverExpressions {
    let terms = terms_by_point(polynomial, unknowns).into_iter();
    PolynomialRing(Expressions).sum_terms(terms.map(|(point, value)| {
        (
            point
                .iter()
                .map(|&exponent| exponent as u32)
                .collect::<Vec<_>>(),
            coefficient(&value),
        )
    }))
}

/// The monic eliminant where the coefficients hold algebraic numbers, which no prime field can stand for.
fn eliminant_by_power_sums(
    equations: &[Polynomial],
    unknowns: usize,
    quantity: &Fraction,
    coefficient: &dyn Fn(&Polynomial) -> Expression,
) -> Result<Vec<Expression>> {
    let convert = |polynomial: &Polynomial| over_expressions(polynomial, unknowns, coefficient);
    let divided = PolynomialRing(Expressions).divide(
        &convert(quantity.numerator()),
        &convert(quantity.denominator()),
    );
    let Some(quantity) = divided.filter(|_| equations.len() == unknowns) else {
        return Err(Error::unable(
            "with algebraic coefficients, an eliminant needs n equations in n unknowns and a polynomial quantity",
        ));
    };
    let residue = Residue::global(
        Expressions,
        &equations.iter().map(convert).collect::<Vec<_>>(),
    )
    .ok_or_else(infinitely_many)?;
    Ok(residue.characteristic(&quantity))
}

/// Constant term first. `argument` takes the blame.
pub(super) fn eliminant_coefficients(
    argument: &Argument,
    system: &System,
    quantity: &Expression,
    method: EliminantMethod,
    rigor: Rigor,
) -> Outcome<Vec<Expression>> {
    let PolynomialSystem {
        mut variables,
        unknowns: named,
        equations,
        conditions,
    } = argument.blame(system.polynomials())?;
    if conditions
        .iter()
        .any(|condition| condition.1 != Comparison::NotEqual)
    {
        return Err(argument.fault("an eliminant is taken over the complex numbers, so the system may hold only `=` and `<>`"));
    }
    variables.extend(quantity);
    variables.require_rational(named)?;
    let nonzero: Vec<Polynomial> = conditions
        .into_iter()
        .map(|condition| condition.0)
        .collect();
    let ((equations, unknowns), shift) =
        (with_inverses(&equations, &nonzero, named), nonzero.len());
    let quantity = variables.fraction(quantity)?.rename(|variable| {
        if variable < named {
            variable
        } else {
            variable + shift
        }
    });
    let expression = |coefficient: &Polynomial| {
        variables.expression(&coefficient.rename(|parameter| parameter - shift))
    };
    if variables.has_algebraic() {
        return argument.blame(eliminant_by_power_sums(
            &equations,
            unknowns,
            &quantity,
            &expression,
        ));
    }
    let eliminant = argument.blame(Eliminant::new(&equations, unknowns, &quantity, method))?;
    let coefficients = match rigor {
        Rigor::Probable => eliminant.coefficients(Sparser::Highest)?,
        Rigor::Certified => eliminant.certified_coefficients()?,
    };
    Ok(coefficients.iter().map(expression).collect())
}

//! Eliminates an existential variable without a decomposition, where it occurs linearly.
//!
//! An equation with a constant coefficient is solved. Otherwise, if the variable is linear in every
//! atom, the solution set is a union of intervals, and it is enough to try minus infinity and the
//! possible left ends: Loos and Weispfenning, "Applying linear quantifier elimination".

use std::collections::BTreeSet;

use crate::algebra::arith::Comparison::{
    self, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual,
};
use crate::algebra::poly::{Formula, Polynomial};

pub fn conjuncts(formula: &Formula) -> &[Formula] {
    match formula {
        Formula::And(parts) => parts,
        other => std::slice::from_ref(other),
    }
}

pub fn mentions(formula: &Formula, variable: usize) -> bool {
    formula
        .polynomials()
        .iter()
        .any(|polynomial| polynomial.contains(variable))
}

/// Has the sign of `polynomial` at the root of `linear`, wherever that has one.
fn at_root(polynomial: &Polynomial, linear: &Polynomial, variable: usize) -> Polynomial {
    let (numerator, slope) = (
        -linear.coefficient(variable, 0),
        linear.coefficient(variable, 1),
    );
    let degree = u64::from(polynomial.degree(variable));
    let terms = (0..).zip(polynomial.coefficients_in(variable).into_coefficients());
    let cleared: Polynomial = terms
        .map(|(power, value)| value * numerator.pow(power) * slope.pow(degree - power))
        .sum();
    if degree % 2 == 1 {
        cleared * slope
    } else {
        cleared
    }
}

/// Substitutes the solution of an equation that has a constant coefficient.
pub fn solve_for(variable: usize, formula: &Formula) -> Option<Formula> {
    let equation = conjuncts(formula).iter().find_map(|part| match part {
        Formula::Atom(polynomial, Equal)
            if polynomial.degree(variable) == 1
                && polynomial.leading_in(variable).is_constant() =>
        {
            Some(polynomial)
        }
        _ => None,
    })?;
    Some(formula.map(|polynomial| at_root(polynomial, equation, variable)))
}

/// The comparison for `first + epsilon * second`, with a tiny positive epsilon.
fn perturbed(first: Polynomial, second: Polynomial, comparison: Comparison) -> Formula {
    let atom = Formula::atom;
    let strict = match comparison {
        Equal => return Formula::and([atom(first, Equal), atom(second, Equal)]),
        NotEqual => return Formula::or([atom(first, NotEqual), atom(second, NotEqual)]),
        Less | LessOrEqual => Less,
        Greater | GreaterOrEqual => Greater,
    };
    match atom(second, comparison) {
        tie if tie == Formula::TRUE => atom(first, strict.negated().reversed()),
        tie => Formula::or([
            atom(first.clone(), strict),
            Formula::and([atom(first, Equal), tie]),
        ]),
    }
}

/// For a variable of degree at most one in every atom.
pub fn substitute_virtually(variable: usize, formula: &Formula) -> Option<Formula> {
    if formula
        .polynomials()
        .iter()
        .any(|polynomial| polynomial.degree(variable) > 1)
    {
        return None;
    }
    let slope = |polynomial: &Polynomial| polynomial.coefficient(variable, 1);
    let mut cases = vec![formula.replace_atoms(&mut |polynomial, comparison| {
        perturbed(
            -slope(polynomial),
            polynomial.coefficient(variable, 0),
            comparison,
        )
    })];
    for (linear, kind) in formula.atoms().into_iter().collect::<BTreeSet<_>>() {
        let is_left_end = match kind {
            Equal | NotEqual => NotEqual,
            Less | LessOrEqual => Less,
            Greater | GreaterOrEqual => Greater,
        };
        let guard = Formula::atom(slope(linear), is_left_end);
        if guard != Formula::FALSE {
            let is_included = matches!(kind, Equal | LessOrEqual | GreaterOrEqual);
            let there = formula.replace_atoms(&mut |polynomial, comparison| {
                let value = at_root(polynomial, linear, variable);
                if is_included || !polynomial.contains(variable) {
                    Formula::atom(value, comparison)
                } else {
                    perturbed(value, slope(polynomial), comparison)
                }
            });
            cases.push(Formula::and([guard, there]));
        }
    }
    Some(Formula::or(cases))
}

//! The sign rule: at a nonnegative solution, each term of an equation whose coefficients have one
//! sign is zero. A linear program finds such equations among the combinations of the given ones.

use std::collections::BTreeMap;

use crate::algebra::arith::{Comparison, Integer, Rational};
use crate::algebra::linalg::LinearProgram;
use crate::algebra::poly::{Monomial, Polynomial};

/// An exact simplex on a larger tableau costs more than the bases that it could save.
const MAX_TABLEAU_ENTRIES: usize = 200_000;

/// Divides a power of the monomial, and has the same zeros.
fn support(monomial: Monomial<'_>) -> Polynomial {
    let powers: Vec<(usize, u32)> = monomial.powers().map(|power| (power.0, 1)).collect();
    Polynomial::term(Integer::ONE, &powers)
}

/// The equations that are not monomials, without the terms that the monomials make zero.
fn without_zero_terms(equations: &[Polynomial]) -> Vec<Polynomial> {
    let monomials = equations.iter().filter(|p| p.term_count() == 1);
    let supports: Vec<Vec<usize>> = monomials.map(Polynomial::variables).collect();
    let is_zero = |monomial: Monomial<'_>| {
        (supports.iter()).any(|support| support.iter().all(|v| monomial.exponent(*v) > 0))
    };
    let reduced = equations.iter().map(|p| p.filter(|term| !is_zero(term)));
    reduced.filter(|p| !p.is_zero()).collect()
}

/// The monomials that the rule makes zero, but for multiples of those among the equations.
pub(super) fn zero_terms(equations: &[Polynomial]) -> Vec<Polynomial> {
    let has_one_sign = |p: &&Polynomial| {
        (p.coefficients().iter()).all(|c| c.is_negative() == p.has_negative_lead())
    };
    let reduced = without_zero_terms(equations);
    let definite = reduced.iter().filter(has_one_sign);
    definite.flat_map(|p| p.monomials().map(support)).collect()
}

/// Likewise for all rational combinations of the equations.
pub(super) fn zero_terms_of_combinations(equations: &[Polynomial]) -> Vec<Polynomial> {
    let mut known = equations.to_vec();
    loop {
        let mut terms = zero_terms(&known);
        if terms.is_empty() {
            terms = terms_of_a_definite_combination(&without_zero_terms(&known));
        }
        if terms.is_empty() {
            return known.split_off(equations.len());
        }
        known.extend(terms);
    }
}

fn terms_of_a_definite_combination(equations: &[Polynomial]) -> Vec<Polynomial> {
    let mut columns: BTreeMap<Monomial<'_>, Vec<Rational>> = BTreeMap::new();
    for (row, equation) in equations.iter().enumerate() {
        for (monomial, coefficient) in equation.terms() {
            let zeros = || vec![Rational::ZERO; equations.len()];
            columns.entry(monomial).or_insert_with(zeros)[row] = coefficient.clone().into();
        }
        if columns.len() * equations.len() > MAX_TABLEAU_ENTRIES {
            return Vec::new();
        }
    }
    if equations.len() < 2 {
        return Vec::new();
    }
    let mut program = LinearProgram::new(equations.len());
    for weight in 0..equations.len() {
        program.free(weight);
    }
    for column in columns.values() {
        program.constrain(column.clone(), Comparison::GreaterOrEqual, Rational::ZERO);
    }
    let total = |p: &Polynomial| Rational::from(p.coefficients().iter().cloned().sum::<Integer>());
    let totals = equations.iter().map(total).collect();
    program.constrain(totals, Comparison::Equal, Rational::ONE);
    let Some(weights) = program.feasible_point() else {
        return Vec::new();
    };
    let is_present = |column: &[Rational]| {
        let products = column.iter().zip(&weights).map(|(a, b)| a * b);
        !products.sum::<Rational>().is_zero()
    };
    let present = columns.iter().filter(|(_, column)| is_present(column));
    present.map(|(monomial, _)| support(*monomial)).collect()
}

//! New names for compound coefficients. Elimination costs by the number of free variables, and a formula
//! that holds `a` and `b` only as `a - b` needs one.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::arith::{Integer, Rational, Rationals};
use crate::algebra::linalg::Incremental;
use crate::algebra::poly::{Formula, Fraction, Polynomial};

/// The formula in a basis of its coefficients, as polynomials in the `bound` variables, and what each new variable
/// stands for. `None` unless that has fewer terms and no more variables.
pub fn abbreviated(
    bound: &[usize],
    formula: &Formula,
) -> Option<(Formula, Vec<(usize, Polynomial)>)> {
    let (polynomials, is_bound) = (formula.polynomials(), |variable: usize| {
        bound.contains(&variable)
    });
    let mut coefficients = Vec::from_iter(BTreeSet::from_iter(
        polynomials
            .iter()
            .flat_map(|own| own.collect_by(is_bound))
            .map(|part| part.1),
    ));
    coefficients.sort_by_key(|own| (own.term_count(), own.total_degree()));
    let (free, first) = (
        BTreeSet::from_iter(coefficients.iter().flat_map(Polynomial::variables)).len(),
        polynomials
            .iter()
            .map(|own| own.variable_count())
            .chain(bound.iter().map(|own| own + 1))
            .max()?,
    );
    let monomials = BTreeSet::from_iter(
        coefficients
            .iter()
            .flat_map(|own| own.collect_by(|_| true))
            .map(|term| term.0)
            .chain([Vec::new()]),
    );
    let (mut span, mut basis, mut meanings, mut images) = (
        Incremental::new(Rationals),
        Vec::<Polynomial>::new(),
        Vec::new(),
        BTreeMap::new(),
    );
    for coefficient in [Polynomial::one()].into_iter().chain(coefficients) {
        let terms = BTreeMap::from_iter(coefficient.collect_by(|_| true));
        let image = match span.insert(
            monomials
                .iter()
                .map(|own| {
                    terms
                        .get(own)
                        .map_or(Rational::ZERO, |term| term.constant_term().into())
                })
                .collect(),
        ) {
            Some(weights) => weights
                .iter()
                .zip(&basis)
                .fold(Fraction::default(), |sum, (weight, own)| {
                    sum + Fraction::from(weight) * Fraction::from(own.clone())
                }),
            None if meanings.len() == free && !basis.is_empty() => return None,
            None => {
                meanings.extend(
                    (!basis.is_empty()).then(|| (first + meanings.len(), coefficient.clone())),
                );
                basis.push(
                    meanings
                        .last()
                        .map_or_else(Polynomial::one, |own: &(usize, _)| {
                            Polynomial::variable(own.0)
                        }),
                );
                basis[basis.len() - 1].clone().into()
            }
        };
        images.insert(coefficient, image);
    }
    // A constant denominator is positive.
    let rewritten = |polynomial: &Polynomial| {
        polynomial
            .collect_by(is_bound)
            .iter()
            .fold(Fraction::default(), |sum, (powers, own)| {
                sum + &images[own] * Fraction::from(Polynomial::term(Integer::ONE, powers))
            })
            .into_numerator()
    };
    let (shorter, terms) = (formula.map(rewritten), |formula: &Formula| {
        formula
            .polynomials()
            .iter()
            .map(|own| own.term_count())
            .sum::<usize>()
    });
    (terms(&shorter) < terms(formula)).then_some((shorter, meanings))
}

//! An exact proof that a representation holds the solutions of a system, each once, and nothing else.

use super::Representation;
use super::separation::linear_form;
use crate::algebra::arith::Rational;
use crate::algebra::poly::{Fraction, Polynomial, Univariate};
use crate::geometry::groebner::Basis;

/// `basis` is the proved basis of the equations.
pub fn holds(points: &Representation, equations: &[Polynomial], basis: &Basis) -> bool {
    let form = linear_form(&points.form);
    let (values, scale) = points.image(&form);
    let vanishes = |numerator: Univariate| numerator.divide(&points.polynomial).is_some();
    let is_coprime = |other: &Univariate| points.polynomial.gcd(other).is_constant();
    basis
        .staircase()
        .is_some_and(|staircase| staircase.len() == points.degree)
        && is_coprime(&points.denominator)
        && is_coprime(&points.polynomial.derivative())
        && vanishes(values - scale.shift_up(1))
        && equations
            .iter()
            .all(|equation| vanishes(points.image(equation).0))
        && (points.count() == points.degree || is_complete(points, &form, basis))
}

/// Every solution is one of the points if the relations that define them are nilpotent in the quotient.
fn is_complete(points: &Representation, form: &Polynomial, basis: &Basis) -> bool {
    let mut powers = vec![Fraction::from(Polynomial::one())];
    for degree in 0..points.count() {
        let last = &powers[degree];
        powers.push(
            basis.normal_form(&(last.numerator() * form))
                / Fraction::from(last.denominator().clone()),
        );
    }
    let at_form = |polynomial: &Univariate| {
        let terms = polynomial
            .coefficients()
            .iter()
            .zip(&powers)
            .map(|(coefficient, power)| {
                power * Fraction::from(&Rational::from(coefficient.clone()))
            });
        terms.fold(Fraction::default(), |sum, term| sum + term)
    };
    let denominator = at_form(&points.denominator);
    let coordinate = |(variable, numerator): (usize, &Univariate)| {
        Fraction::from(Polynomial::variable(variable)) * &denominator - at_form(numerator)
    };
    let relations = points
        .coordinates
        .iter()
        .enumerate()
        .map(coordinate)
        .chain([at_form(&points.polynomial)]);
    let mut relations: Vec<Polynomial> = relations.map(Fraction::into_numerator).collect();
    // No multiplicity exceeds one more than the number of solutions that are lost to multiplicities.
    for _ in 0..=(points.degree - points.count()).ilog2() {
        let squares: Vec<Polynomial> = relations
            .iter()
            .map(|relation| relation.primitive().pow(2))
            .collect();
        relations = basis
            .normal_forms(&squares)
            .into_iter()
            .map(Fraction::into_numerator)
            .collect();
    }
    relations.iter().all(Polynomial::is_zero)
}

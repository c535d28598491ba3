//! Gcds and factors over a number field.
//!
//! After a shift that makes the norm squarefree, the norm's factors over the rationals pick out those
//! over the field: Trager, "Algebraic factoring and rational function integration". That is done in one
//! variable; the others are lifted modulo primes.

mod residues;

use super::decomposition::{self, Domain};
use super::multivariate::{Arranged, Attempt};
use super::{Factorization, univariate};
use crate::algebra::arith::{Element, Integer, Integers, Rational, Rationals, Ring};
use crate::algebra::poly::gcd::{self, Cofactors};
use crate::algebra::poly::{
    Layout, Polynomial, PolynomialRing, SimpleExtension, Terms, Univariate, UnivariateRing,
};
use crate::control::{Random, abort, checkpoint};
use residues::{ResidueField, reduce};

type NumberField = SimpleExtension<Rationals>;
type Number = Univariate<Rational>;

/// With the generator as the variable `generator`, which comes after all others.
fn flatten<E: Element>(a: &Polynomial<Univariate<E>>, generator: usize) -> Polynomial<E> {
    let length = a
        .coefficients()
        .iter()
        .map(Univariate::length)
        .max()
        .unwrap_or(0) as u64;
    let mut terms = Terms::new(Layout::new(
        generator + 1,
        length.max(a.layout().max_exponent().into()),
    ));
    for (monomial, coefficient) in a.terms() {
        for (exponent, value) in coefficient.coefficients().iter().enumerate().rev() {
            terms.push(
                monomial.powers().chain([(generator, exponent as u32)]),
                value.clone(),
            );
        }
    }
    terms.finish_sorted()
}

fn unflatten(a: &Polynomial<Rational>, generator: usize) -> Polynomial<Number> {
    let mut terms = Terms::new(a.layout());
    for (powers, coefficient) in a.collect_by(|variable| variable != generator) {
        terms.push(
            powers,
            coefficient.to_univariate(generator).unwrap_or_default(),
        );
    }
    terms.finish_sorted()
}

/// An integer multiple, with the generator as a variable.
fn cleared(a: &Polynomial<Number>, generator: usize) -> Polynomial {
    let flat = flatten(a, generator);
    let denominator = Rational::common_denominator(flat.coefficients());
    flat.map(|value| value.numerator_over(&denominator))
        .primitive()
}

/// The monic factors of a squarefree polynomial in one variable.
fn by_norms(field: &NumberField, a: &Univariate<Number>) -> Vec<Univariate<Number>> {
    let ring = UnivariateRing(field.clone());
    if a.length() <= 2 {
        return vec![ring.monic(a)];
    }
    let minimal = Polynomial::from_univariate(
        &Univariate::from_rationals(field.modulus().coefficients()),
        1,
    );
    let mut shift = field.zero();
    loop {
        checkpoint();
        let shifted = ring.translate(a, &shift);
        let norm = minimal
            .resultant(&cleared(&Polynomial::from_univariate(&shifted, 0), 1), 1)
            .to_univariate(0)
            .unwrap_or_default();
        if norm.gcd(&norm.derivative()).is_constant() {
            let parts = univariate::factor(&norm).bases();
            let common = |part: &Univariate| {
                gcd_univariate(
                    field,
                    &shifted,
                    &ring.rem(&part.map(|value| field.integer(value)), &shifted),
                )
            };
            return parts
                .iter()
                .map(|part| ring.translate(&common(part), &field.neg(&shift)))
                .collect();
        }
        shift = field.add(&shift, &field.generator());
    }
}

/// The factors of a polynomial that `Domain::irreducibles` takes, if this base point shows them.
fn try_point(
    field: &NumberField,
    arranged: &Arranged<Number>,
    attempt: &Attempt,
) -> Option<Vec<Polynomial<Number>>> {
    let base: Vec<Number> = attempt
        .base
        .iter()
        .map(|value| field.integer(value))
        .collect();
    let derivative = |image: &Univariate<Number>| UnivariateRing(field.clone()).derivative(image);
    let image = arranged
        .image(field, &base)
        .filter(|image| gcd_univariate(field, image, &derivative(image)).is_constant())?;
    let starts: Vec<Polynomial<Number>> = by_norms(field, &image)
        .iter()
        .map(|start| Polynomial::from_univariate(start, 0))
        .collect();
    if starts.len() == 1 {
        return Some(vec![arranged.polynomial.clone()]);
    }
    let lifted = |residues: &ResidueField| {
        let starts: Option<Vec<_>> = starts
            .iter()
            .map(|start| reduce(residues, start)?.to_univariate(0))
            .collect();
        let Some((a, starts)) = reduce(residues, &arranged.polynomial).zip(starts) else {
            return Ok(None);
        };
        let ring = PolynomialRing(residues.clone());
        Ok(attempt
            .lift(residues, &a, &starts)?
            .map(|factors| factors.iter().map(|factor| ring.monic(factor)).collect()))
    };
    let accept =
        |factors: Vec<Polynomial<Number>>| arranged.is_product(field, &factors).then_some(factors);
    residues::lift(field, arranged.variables(), &lifted, &accept).ok()
}

fn irreducibles(
    field: &NumberField,
    a: &Polynomial<Number>,
    separable: usize,
) -> Vec<Polynomial<Number>> {
    if let Some(dense) = a.to_univariate(separable) {
        return by_norms(field, &dense)
            .iter()
            .map(|factor| Polynomial::from_univariate(factor, separable))
            .collect();
    }
    let mut arranged = Arranged::by_degrees(a);
    arranged.polynomial = field.normal(&arranged.polynomial);
    let factors = (0..).find_map(|number| {
        try_point(
            field,
            &arranged,
            &Attempt::new(number, arranged.variables()),
        )
    });
    arranged.restore(&factors.unwrap_or_default())
}

impl Domain for NumberField {
    fn normal(&self, a: &Polynomial<Number>) -> Polynomial<Number> {
        PolynomialRing(self.clone()).monic(a)
    }

    fn cofactors(
        &self,
        a: &Polynomial<Number>,
        b: &Polynomial<Number>,
    ) -> Cofactors<Polynomial<Number>> {
        let ring = PolynomialRing(self.clone());
        if let Some(parts) = Cofactors::with_zero(&ring, a, b) {
            return parts;
        }
        let image = |residues: &ResidueField| {
            let mut random = Random::new(residues.base().prime());
            let inputs = reduce(residues, a).zip(reduce(residues, b));
            Ok(inputs.and_then(|(a, b)| {
                Some(vec![gcd::finite::candidate(residues, &a, &b, &mut random)?])
            }))
        };
        let accept =
            |mut gcds: Vec<Polynomial<Number>>| Cofactors::by_division(&ring, gcds.pop()?, a, b);
        residues::lift(
            self,
            a.variable_count().max(b.variable_count()),
            &image,
            &accept,
        )
        .unwrap_or_else(|error| abort(error))
    }

    /// Factors over the rationals come first, since their norms are smaller.
    fn irreducibles(&self, a: &Polynomial<Number>, separable: usize) -> Vec<Polynomial<Number>> {
        if !a.coefficients().iter().all(Number::is_constant) {
            return irreducibles(self, a, separable);
        }
        let rational = Integers.irreducibles(&cleared(a, a.variable_count()), separable);
        let embed = |part: &Polynomial| part.map(|value: &Integer| self.integer(value));
        rational
            .iter()
            .flat_map(|part| irreducibles(self, &embed(part), separable))
            .collect()
    }
}

/// Into irreducible factors.
pub fn factor(
    field: &NumberField,
    a: &Polynomial<Number>,
) -> Factorization<Number, Polynomial<Number>> {
    decomposition::factor(field, a)
}

/// Into coprime squarefree factors, one for each multiplicity.
pub fn squarefree(
    field: &NumberField,
    a: &Polynomial<Number>,
) -> Factorization<Number, Polynomial<Number>> {
    decomposition::squarefree(field, a)
}

/// Monic, unless both are zero.
pub fn gcd(
    field: &NumberField,
    a: &Polynomial<Number>,
    b: &Polynomial<Number>,
) -> Polynomial<Number> {
    field.cofactors(a, b).gcd
}

pub fn gcd_univariate(
    field: &NumberField,
    a: &Univariate<Number>,
    b: &Univariate<Number>,
) -> Univariate<Number> {
    let [a, b] = [a, b].map(|part| Polynomial::from_univariate(part, 0));
    gcd(field, &a, &b).to_univariate(0).unwrap_or_default()
}

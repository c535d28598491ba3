//! Polynomials over a number field from their images in its residue fields.
//!
//! Encarnacion, "Computing gcds of polynomials over algebraic number fields". The minimal polynomial is
//! factored modulo each prime, so that every image is over a true field.

use super::{Number, NumberField, flatten, unflatten};
use crate::algebra::arith::modular::Target;
use crate::algebra::arith::{PrimeField, Rational, Ring};
use crate::algebra::factor::finite::{DistinctDegrees, is_squarefree};
use crate::algebra::poly::lifting::{Lifting, Scaled};
use crate::algebra::poly::{
    Polynomial, PolynomialRing, SimpleExtension, Univariate, UnivariateRing,
};
use crate::control::Result;

pub type ResidueField = SimpleExtension<PrimeField>;
pub type Residue = Univariate<u64>;

fn reduce_coefficients(field: PrimeField, a: &Number) -> Option<Univariate<u64>> {
    a.coefficients()
        .iter()
        .map(|value| field.reduce_rational(value))
        .collect()
}

/// `None` if the prime divides a denominator, or the leading coefficient vanishes.
pub fn reduce(field: &ResidueField, a: &Polynomial<Number>) -> Option<Polynomial<Residue>> {
    let residues = a
        .coefficients()
        .iter()
        .map(|value| Some(field.reduce(&reduce_coefficients(*field.base(), value)?)));
    let residues: Vec<Residue> = residues.collect::<Option<_>>()?;
    (!residues.first()?.is_zero()).then(|| a.with_coefficients(residues))
}

type Images = Result<Option<Vec<Polynomial<Residue>>>>;

/// The images modulo one prime, joined by the Chinese remainder theorem.
fn join(
    number_field: &NumberField,
    field: PrimeField,
    image: &dyn Fn(&ResidueField) -> Images,
) -> Images {
    let Some(modulus) = reduce_coefficients(field, number_field.modulus())
        .filter(|modulus| is_squarefree(&field, modulus))
    else {
        return Ok(None);
    };
    let (ring, whole) = (UnivariateRing(field), SimpleExtension::new(field, &modulus));
    let (sums_ring, mut sums) = (PolynomialRing(whole), Vec::<Polynomial<Residue>>::new());
    for factor in DistinctDegrees::new(&field, &modulus).irreducibles() {
        let Some(parts) = image(&SimpleExtension::new(field, &factor))? else {
            return Ok(None);
        };
        if sums
            .iter()
            .zip(&parts)
            .any(|(sum, part)| sum.monomials().next() != part.monomials().next())
        {
            return Ok(None);
        }
        let cofactor = ring.exact_quotient(&modulus, &factor);
        let idempotent = sums_ring
            .0
            .mul(&ring.extended_gcd(&cofactor, &factor).left, &cofactor);
        sums.resize(parts.len(), Polynomial::zero());
        for (sum, part) in sums.iter_mut().zip(&parts) {
            sums_ring.add_assign(sum, &sums_ring.scale(part, &idempotent));
        }
    }
    Ok(Some(sums))
}

/// Lifts polynomials in the first `variables` until `accept` has checked them.
pub fn lift<T>(
    number_field: &NumberField,
    variables: usize,
    image: &(dyn Fn(&ResidueField) -> Images + Sync),
    accept: &(dyn Fn(Vec<Polynomial<Number>>) -> Option<T> + Sync),
) -> Result<T> {
    let flat = |field| {
        Ok(join(number_field, field, image)?
            .map(|sums| sums.iter().map(|sum| flatten(sum, variables)).collect()))
    };
    let rational = |part: &Scaled| {
        unflatten(
            &part
                .numerator
                .map(|value| Rational::new(value.clone(), part.denominator.clone())),
            variables,
        )
    };
    let accept = |parts: Vec<Scaled>| accept(parts.iter().map(rational).collect());
    Lifting {
        target: Target::Rationals,
        known: None,
        image: &flat,
        accept: &accept,
    }
    .run()
}

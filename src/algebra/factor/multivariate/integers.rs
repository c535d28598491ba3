//! The integers as coefficients: the image is factored over them, and lifted modulo word-size primes.

use super::{Arranged, Attempt};
use crate::algebra::arith::modular::Target;
use crate::algebra::arith::{Integer, Integers, PrimeField};
use crate::algebra::factor::decomposition::Domain;
use crate::algebra::factor::univariate;
use crate::algebra::poly::gcd::Cofactors;
use crate::algebra::poly::lifting::{Lifting, Scaled};
use crate::algebra::poly::{Polynomial, PolynomialRing};
use crate::control::checkpoint;

impl Domain for Integers {
    fn normal(&self, a: &Polynomial) -> Polynomial {
        a.primitive()
    }

    fn cofactors(&self, a: &Polynomial, b: &Polynomial) -> Cofactors {
        a.cofactors(b)
    }

    fn irreducibles(&self, a: &Polynomial, separable: usize) -> Vec<Polynomial> {
        if let Some(dense) = a.to_univariate(separable) {
            let factors = univariate::irreducibles(&dense.primitive());
            return factors
                .iter()
                .map(|factor| Polynomial::from_univariate(factor, separable))
                .collect();
        }
        let mut arranged = Arranged::by_degrees(a);
        arranged.polynomial = arranged.polynomial.primitive();
        let factors = (0..)
            .find_map(|number| try_point(&arranged, &Attempt::new(number, arranged.variables())));
        arranged.restore(&factors.unwrap_or_default())
    }
}

fn try_point(arranged: &Arranged<Integer>, attempt: &Attempt) -> Option<Vec<Polynomial>> {
    checkpoint();
    let image = arranged
        .image(&Integers, &attempt.base)
        .filter(|image| image.gcd(&image.derivative()).is_constant())?;
    let (content, starts) = (
        image.content(),
        univariate::irreducibles(&image.primitive()),
    );
    if starts.len() == 1 {
        return Some(vec![arranged.polynomial.clone()]);
    }
    // A lifted factor is a true one over its content at the base point, which divides that of the image.
    let lifted = |field: PrimeField| {
        let starts: Vec<_> = starts.iter().map(|start| start.modulo(field)).collect();
        let scale = |factor| PolynomialRing(field).scale(&factor, &field.reduce_integer(&content));
        Ok(attempt
            .lift(&field, &arranged.polynomial.modulo(field), &starts)?
            .map(|factors| factors.into_iter().map(scale).collect()))
    };
    let accept = |factors: Vec<Scaled>| {
        let factors: Vec<Polynomial> = factors
            .iter()
            .map(|factor| factor.numerator.primitive())
            .collect();
        arranged.is_product(&Integers, &factors).then_some(factors)
    };
    Lifting {
        target: Target::Integers,
        known: None,
        image: &lifted,
        accept: &accept,
    }
    .run()
    .ok()
}

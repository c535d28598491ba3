//! Factoring in one variable over any finite field.

mod distinct_degree;
mod equal_degree;

use super::decomposition::peel;
use super::{Factor, Factorization};
use crate::arith::{FiniteField, GcdDomain, Ring};
use crate::control::Random;
use crate::poly::gcd::Cofactors;
use crate::poly::{Modulus, Univariate, UnivariateRing};
pub use distinct_degree::DistinctDegrees;

type Over<F> = Univariate<<F as Ring>::Element>;

/// Into coprime squarefree factors, one for each multiplicity.
pub fn squarefree<F: FiniteField>(field: &F, a: &Over<F>) -> Factorization<F::Element, Over<F>> {
    let ring = UnivariateRing(field.clone());
    let cofactors = |a: &Over<F>, b: &Over<F>| {
        let gcd = ring.gcd(a, b);
        Cofactors {
            left: ring.exact_quotient(a, &gcd),
            right: ring.exact_quotient(b, &gcd),
            gcd,
        }
    };
    let (mut factors, mut rest, mut scale) = (Vec::new(), ring.monic(a), 1);
    while !rest.is_constant() {
        let (seen, power) = peel(
            &rest,
            &ring.derivative(&rest),
            cofactors,
            Univariate::is_constant,
        );
        factors.extend(seen.into_iter().map(|factor| Factor {
            multiplicity: factor.multiplicity * scale,
            ..factor
        }));
        let Some(prime) = field
            .characteristic()
            .to_u64()
            .filter(|_| !power.is_constant())
        else {
            break;
        };
        let exponent = field.order() / field.characteristic();
        rest = power
            .coefficients()
            .iter()
            .step_by(prime as usize)
            .map(|value| field.pow_integer(value, &exponent))
            .collect();
        scale *= prime as u32;
    }
    Factorization {
        constant: a.leading().cloned().unwrap_or_default(),
        factors,
    }
}

/// Into irreducible factors.
pub fn factor<F: FiniteField>(field: &F, a: &Over<F>) -> Factorization<F::Element, Over<F>> {
    let Factorization {
        constant,
        factors: parts,
    } = squarefree(field, a);
    let mut factors = Vec::new();
    for Factor { base, multiplicity } in parts {
        let bases = DistinctDegrees::new(field, &base).irreducibles();
        factors.extend(bases.into_iter().map(|base| Factor { base, multiplicity }));
    }
    factors.sort_by_key(|factor| factor.base.length());
    Factorization { constant, factors }
}

/// The degrees of the factors of a squarefree polynomial, rising.
pub fn factor_degrees<F: FiniteField>(field: &F, a: &Over<F>) -> Vec<usize> {
    DistinctDegrees::new(field, a).degrees()
}

/// The distinct roots of a polynomial that is not zero.
pub fn roots<F: FiniteField>(field: &F, a: &Over<F>) -> Vec<F::Element> {
    let ring = UnivariateRing(field.clone());
    let frobenius = Modulus::new(&ring, a).pow(&ring.variable(), &field.order());
    let split = ring.gcd(a, &ring.sub(&frobenius, &ring.variable()));
    let linear = equal_degree::split(&ring, split, 1, &frobenius, &mut Random::new(0));
    linear
        .iter()
        .map(|factor| field.neg(&factor.coefficient(0)))
        .collect()
}

/// Whether no factor is repeated.
pub fn is_squarefree<F: FiniteField>(field: &F, a: &Over<F>) -> bool {
    let ring = UnivariateRing(field.clone());
    ring.is_one(&ring.gcd(a, &ring.derivative(a)))
}

/// A monic irreducible polynomial of this degree; about one in `degree` is.
pub fn irreducible<F: FiniteField>(field: &F, degree: usize, random: &mut Random) -> Over<F> {
    loop {
        let candidate: Over<F> = (0..degree)
            .map(|_| field.random(random))
            .chain([field.one()])
            .collect();
        if is_squarefree(field, &candidate) && factor_degrees(field, &candidate) == [degree] {
            return candidate;
        }
    }
}

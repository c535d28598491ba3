//! Factoring of squarefree polynomials in one variable over any finite field.

mod distinct_degree;
mod equal_degree;
mod zech;

use crate::algebra::arith::{FiniteField, GcdDomain, Ring};
use crate::algebra::poly::{Univariate, UnivariateRing};
use crate::control::Random;
pub use distinct_degree::DistinctDegrees;
pub use zech::ZechField;

type Over<F> = Univariate<<F as Ring>::Element>;

/// The degrees of the factors of a squarefree polynomial, rising.
pub fn factor_degrees<F: FiniteField>(field: &F, a: &Over<F>) -> Vec<usize> {
    DistinctDegrees::new(field, a).degrees()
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

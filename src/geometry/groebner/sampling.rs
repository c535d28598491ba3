//! Random primes and parameter values at which a basis is taken.

use crate::algebra::arith::PrimeField;
use crate::algebra::arith::primes::primes_from;
use crate::algebra::poly::Polynomial;
use crate::control::{Error, Random};

/// Two random samples disagree about once in a thousand for the largest systems, so this many
/// failures in a row are no accident.
pub const MAX_SAMPLES: usize = 12;

/// A prime of 31 bits, and a value for each parameter.
pub fn random_sample(parameters: usize, random: &mut Random) -> (PrimeField, Vec<u64>) {
    let start = (1 << 30) + random.below((1 << 30) - 1);
    let field = PrimeField::new(primes_from(start).next().expect("2^31 - 1 is prime"));
    (
        field,
        (0..parameters)
            .map(|_| field.random_nonzero(random))
            .collect(),
    )
}

pub fn disagreement() -> Error {
    Error::unable("the Groebner bases modulo random primes do not agree with each other")
}

/// The multiples of a plain unknown are mostly standard monomials, and need no arithmetic.
pub fn as_unknown(element: &Polynomial, unknowns: usize) -> Option<usize> {
    element
        .main_variable()
        .filter(|&variable| variable < unknowns && *element == Polynomial::variable(variable))
}

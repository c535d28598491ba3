//! Seeded random polynomials for the tests.

use super::{Polynomial, Univariate};
use crate::algebra::arith::Integer;
use crate::control::Random;

/// At most `length` coefficients, each within `bound` of zero.
pub fn univariate(length: usize, bound: i64, random: &mut Random) -> Univariate {
    (0..length)
        .map(|_| Integer::from(random.range(-bound..=bound)))
        .collect()
}

/// At most `terms` terms with one-digit coefficients, of at most `degree` in each variable.
pub fn polynomial(variables: usize, degree: u32, terms: usize, random: &mut Random) -> Polynomial {
    Polynomial::from_terms((0..terms).map(|_| {
        let exponents: Vec<u32> = (0..variables)
            .map(|_| random.below(u64::from(degree) + 1) as u32)
            .collect();
        (exponents, Integer::from(random.range(-9..=9)))
    }))
}

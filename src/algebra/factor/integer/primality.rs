//! Primality: a proof below 2^64, and above it a test with no known exception.
//!
//! Baillie and Wagstaff, "Lucas pseudoprimes".

use crate::algebra::arith::{BigPrimeField, Integer, PrimeField, Ring, primes};
use crate::control::checkpoint;

/// Most composites have a prime factor this small, which is far cheaper to find than a power.
const SIEVED_BELOW: u64 = 300;

pub fn is_prime(candidate: &Integer) -> bool {
    if let Some(word) = candidate.to_i64() {
        return word > 0 && primes::is_prime(word as u64);
    }
    let divides = |divisor| PrimeField::new(divisor).reduce_integer(candidate) == 0;
    candidate.is_positive()
        && !(2..SIEVED_BELOW).any(divides)
        && passes_miller_rabin(candidate)
        && candidate.exact_root(2).is_none()
        && passes_strong_lucas(candidate)
}

fn odd_part(value: &Integer) -> (Integer, u64) {
    let twos = value.trailing_zeros().unwrap_or(0);
    (value >> twos, twos)
}

/// To base 2.
fn passes_miller_rabin(candidate: &Integer) -> bool {
    let (ring, minus_one) = (
        BigPrimeField::new(candidate.clone()),
        candidate - Integer::ONE,
    );
    let (odd, twos) = odd_part(&minus_one);
    let square = |power: &Integer| {
        checkpoint();
        ring.mul(power, power)
    };
    let start = (0..odd.bits()).rev().fold(Integer::ONE, |power, position| {
        let power = square(&power);
        if odd.bit(position) {
            ring.add(&power, &power)
        } else {
            power
        }
    });
    start.is_one()
        || std::iter::successors(Some(start), |power| Some(square(power)))
            .take(twos as usize)
            .any(|power| power == minus_one)
}

/// The Jacobi symbol of words, for an odd `modulus`.
fn jacobi(mut value: u64, mut modulus: u64) -> i32 {
    let mut symbol = 1;
    while value != 0 {
        let twos = value.trailing_zeros();
        value >>= twos;
        if (twos % 2 == 1 && matches!(modulus % 8, 3 | 5)) != (value % 4 == 3 && modulus % 4 == 3) {
            symbol = -symbol;
        }
        (value, modulus) = (modulus % value, value);
    }
    if modulus == 1 { symbol } else { 0 }
}

/// With Selfridge's parameters, for an odd candidate that is no square.
fn passes_strong_lucas(candidate: &Integer) -> bool {
    // Each discriminant is 1 modulo 4, so reciprocity turns its symbol over with no sign.
    let is_nonresidue =
        |&size: &u64| jacobi(PrimeField::new(size).reduce_integer(candidate), size) == -1;
    let size = (5..).step_by(2).find(is_nonresidue).unwrap_or(5) as i64;
    let discriminant = if size % 4 == 1 { size } else { -size };
    let ring = BigPrimeField::new(candidate.clone());
    let q = Integer::from((1 - discriminant) / 4);
    let double = |v: &Integer, power: &Integer| {
        checkpoint();
        ring.integer(&(v * v - (power << 1)))
    };
    let (odd, twos) = odd_part(&(candidate + Integer::ONE));
    // V(k), V(k + 1) and Q^k.
    let (mut v, mut next, mut power) = (Integer::from(2), Integer::ONE, Integer::ONE);
    for position in (0..odd.bits()).rev() {
        let middle = ring.integer(&(&v * &next - &power));
        (v, next, power) = if odd.bit(position) {
            let higher = &power * &q;
            (
                middle,
                double(&next, &higher),
                ring.integer(&(higher * power)),
            )
        } else {
            (double(&v, &power), middle, ring.mul(&power, &power))
        };
    }
    // D U(k) = 2 V(k + 1) - V(k).
    if ring.add(&next, &next) == v {
        return true;
    }
    for _ in 0..twos {
        if v.is_zero() {
            return true;
        }
        (v, power) = (double(&v, &power), ring.mul(&power, &power));
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_half_has_only_its_known_pseudoprimes() {
        let odd = || {
            (1001..6000u64)
                .step_by(2)
                .filter(|n| n.isqrt().pow(2) != *n)
        };
        let wrong = |test: fn(&Integer) -> bool| {
            odd()
                .filter(|&n| test(&n.into()) != primes::is_prime(n))
                .collect::<Vec<_>>()
        };
        assert_eq!(wrong(passes_miller_rabin), [2047, 3277, 4033, 4681]);
        assert_eq!(wrong(passes_strong_lucas), [5459, 5777]);
    }

    #[test]
    fn finds_the_mersenne_primes() {
        let exponents: Vec<u64> = (60..130)
            .filter(|&k| is_prime(&((Integer::ONE << k) - Integer::ONE)))
            .collect();
        assert_eq!(exponents, [61, 89, 107, 127]);
    }
}

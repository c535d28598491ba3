//! Factoring integers: trial division, perfect powers, Pollard's rho method, then elliptic curves.
//!
//! Brent, "An improved Monte Carlo factorization algorithm".

mod elliptic;
mod montgomery;
mod primality;

use std::collections::BTreeMap;

use super::{Factor, Factorization};
use crate::algebra::arith::{BigPrimeField, Integer, PrimeField, Ring};
use crate::control::checkpoint;
pub use primality::is_prime;

/// Divisors below 2^12 are tried one by one.
const TRIAL_BITS: u64 = 12;

/// Enough for factors of eight digits; beyond them elliptic curves are faster.
const RHO_STEPS: usize = 1 << 14;

/// Differences multiplied together before one gcd.
const RHO_BATCH: usize = 32;

/// The sign, and the primes in ascending order. Zero has the constant zero and no factors.
pub fn factor(number: &Integer) -> Factorization<Integer, Integer> {
    let mut exponents: BTreeMap<Integer, u32> = BTreeMap::new();
    let mut rest = number.abs();
    for divisor in (2..1u64 << TRIAL_BITS).filter(|divisor| *divisor == 2 || divisor % 2 == 1) {
        if rest < (divisor * divisor).into() {
            break;
        }
        if PrimeField::new(divisor).reduce_integer(&rest) == 0 {
            exponents.insert(divisor.into(), remove_powers(&mut rest, &divisor.into()));
        }
    }
    while rest > Integer::ONE {
        let mut prime = rest.clone();
        while !is_prime(&prime) {
            let divisor = proper_divisor(&prime);
            prime = (prime / &divisor).min(divisor);
        }
        let exponent = remove_powers(&mut rest, &prime);
        exponents.insert(prime, exponent);
    }
    Factorization {
        constant: (number.sign() as i64).into(),
        factors: exponents
            .into_iter()
            .map(|(base, multiplicity)| Factor { base, multiplicity })
            .collect(),
    }
}

/// Divides by `divisor` as often as it goes, by repeated squaring, and says how often that was.
fn remove_powers(number: &mut Integer, divisor: &Integer) -> u32 {
    checkpoint();
    let Some(quotient) = number.divide(divisor) else {
        return 0;
    };
    *number = quotient;
    let pairs = remove_powers(number, &(divisor * divisor));
    let last = number.divide(divisor).map(|quotient| *number = quotient);
    1 + 2 * pairs + u32::from(last.is_some())
}

fn proper_divisor(composite: &Integer) -> Integer {
    let root = |degree| {
        checkpoint();
        composite.exact_root(degree as u32)
    };
    if let Some(word) = PrimeField::of(composite) {
        // Curves would meet all factors of so small a number at once.
        let walk = |shift: u64| rho(&word, &shift, usize::MAX, |value| (*value).into());
        return root(2)
            .or_else(|| (1..).find_map(walk))
            .expect("some walk splits a composite");
    }
    rho(
        &BigPrimeField::new(composite.clone()),
        &Integer::ONE,
        RHO_STEPS,
        Integer::clone,
    )
    .or_else(|| (2..=composite.bits() / TRIAL_BITS).find_map(root))
    .unwrap_or_else(|| elliptic::divisor(composite))
}

/// A proper divisor of the ring's modulus, from the walk `x -> x^2 + shift`.
fn rho<R: Ring>(
    ring: &R,
    shift: &R::Element,
    steps: usize,
    lift: impl Fn(&R::Element) -> Integer,
) -> Option<Integer> {
    let modulus = ring.characteristic();
    let (mut anchor, mut walker, mut product) = (ring.zero(), ring.zero(), ring.one());
    let mut differences = Vec::with_capacity(RHO_BATCH);
    for step in 1..steps {
        walker = ring.add(&ring.mul(&walker, &walker), shift);
        let difference = ring.sub(&walker, &anchor);
        product = ring.mul(&product, &difference);
        differences.push(difference);
        if step.is_power_of_two() {
            anchor = walker.clone();
        }
        if differences.len() == RHO_BATCH {
            checkpoint();
            if !lift(&product).gcd(&modulus).is_one() {
                let mut divisors = differences
                    .iter()
                    .map(|difference| lift(difference).gcd(&modulus));
                return divisors.find(|divisor| !divisor.is_one() && *divisor != modulus);
            }
            differences.clear();
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recovers_the_primes_of_a_product() {
        let cases: [&[(u64, u32)]; 6] = [
            &[],
            &[(2, 1000), (3, 7), (4093, 1)],
            &[(4099, 3), (4111, 1)],
            &[(2_147_483_629, 1), (2_147_483_647, 1)],
            &[((1 << 61) - 1, 3)],
            &[(100_000_000_003, 1), ((1 << 61) - 1, 2)],
        ];
        for powers in cases {
            let number = powers
                .iter()
                .fold(-Integer::ONE, |product, &(prime, exponent)| {
                    product * Integer::from(prime).pow(exponent.into())
                });
            let factors = powers
                .iter()
                .map(|&(prime, multiplicity)| Factor {
                    base: prime.into(),
                    multiplicity,
                })
                .collect();
            assert_eq!(
                factor(&number),
                Factorization {
                    constant: -Integer::ONE,
                    factors
                }
            );
        }
        assert!(factor(&Integer::ZERO).constant.is_zero());
    }
}

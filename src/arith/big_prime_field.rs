//! GF(p) for primes of any size, with elements in `0..p`.

use super::{Field, FiniteField, Integer, Ring};
use crate::control::Random;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BigPrimeField {
    prime: Integer,
}

impl BigPrimeField {
    /// Any modulus above 1 gives right ring operations, which Hensel lifting uses for prime powers.
    pub fn new(prime: Integer) -> Self {
        Self { prime }
    }

    pub fn prime(&self) -> &Integer {
        &self.prime
    }
}

impl Ring for BigPrimeField {
    type Element = Integer;

    fn integer(&self, value: &Integer) -> Integer {
        value.modulo(&self.prime)
    }

    fn characteristic(&self) -> Integer {
        self.prime.clone()
    }

    fn is_zero(&self, a: &Integer) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        let sum = a + b;
        if sum >= self.prime {
            sum - &self.prime
        } else {
            sum
        }
    }

    fn neg(&self, a: &Integer) -> Integer {
        if a.is_zero() {
            Integer::ZERO
        } else {
            &self.prime - a
        }
    }

    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        a * b % &self.prime
    }

    fn divide(&self, a: &Integer, b: &Integer) -> Option<Integer> {
        Some(self.mul(a, &b.inverse_modulo(&self.prime)?))
    }
}

impl Field for BigPrimeField {}

impl FiniteField for BigPrimeField {
    fn order(&self) -> Integer {
        self.prime.clone()
    }

    fn random(&self, random: &mut Random) -> Integer {
        self.integer(&Integer::random_bits(self.prime.bits() + 64, random))
    }
}

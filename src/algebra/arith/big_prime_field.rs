//! GF(p) for primes of any size, with elements in `0..p`.

use super::convolution::MatrixProduct;
use super::{Field, FiniteField, Integer, Integers, Ring};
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

    const FAST_LENGTH: usize = 24;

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

    fn sum_of_products<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Integer, &'a Integer)>,
    ) -> Integer {
        Integers.sum_of_products(pairs) % &self.prime
    }

    fn convolve(&self, a: &[Integer], b: &[Integer]) -> Vec<Integer> {
        Integers
            .convolve(a, b)
            .into_iter()
            .map(|value| value % &self.prime)
            .collect()
    }

    fn convolve_matrices(&self, product: &MatrixProduct<Integer>) -> Vec<Vec<Integer>> {
        let mut entries = Integers.convolve_matrices(product);
        entries
            .iter_mut()
            .flatten()
            .for_each(|value| *value = &*value % &self.prime);
        entries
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

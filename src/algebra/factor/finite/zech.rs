//! Small extension fields, whose elements are logarithms, so that a sum is one look-up.
//!
//! Huber, "Some comments on Zech's logarithms".

use std::sync::{Arc, Mutex, PoisonError};

use super::irreducible;
use crate::algebra::arith::{Field, FiniteField, Integer, PrimeField, Ring};
use crate::algebra::factor::integer;
use crate::algebra::poly::{Modulus, Univariate, UnivariateRing};
use crate::control::{Random, checkpoint};

/// The largest table takes 16 MB, and a tenth of a second to fill.
const MAX_ORDER: u64 = 1 << 22;

/// The element k stands for g^(k - 1), where g generates the units, and 0 for zero.
#[derive(Clone)]
pub struct ZechField {
    prime: PrimeField,
    /// The number of units.
    units: u32,
    /// For each element, that element plus one.
    successors: Arc<[u32]>,
    /// The elements 0, 1, .., p - 1.
    integers: Arc<[u32]>,
}

/// A monic polynomial of which x generates the units.
fn primitive_polynomial(prime: PrimeField, degree: usize, units: u64) -> Univariate<u64> {
    let (ring, mut random) = (UnivariateRing(prime), Random::new(0));
    let cofactors: Vec<Integer> = integer::factor(&units.into())
        .bases()
        .iter()
        .map(|divisor| Integer::from(units) / divisor)
        .collect();
    loop {
        let candidate = irreducible(&prime, degree, &mut random);
        let modulus = Modulus::new(&ring, &candidate);
        if cofactors
            .iter()
            .all(|exponent| !ring.is_one(&modulus.pow(&ring.variable(), exponent)))
        {
            return candidate;
        }
    }
}

impl ZechField {
    /// For a degree above one; `None` if the table would be too large. The last field made is kept.
    pub fn new(prime: PrimeField, degree: usize) -> Option<Self> {
        static LAST: Mutex<Option<ZechField>> = Mutex::new(None);
        let units = prime
            .prime()
            .checked_pow(degree as u32)
            .filter(|order| *order <= MAX_ORDER)? as u32
            - 1;
        let last = || LAST.lock().unwrap_or_else(PoisonError::into_inner);
        let known = last().clone().filter(|field| field.units == units);
        let field = known.unwrap_or_else(|| Self::tabulate(prime, degree, units));
        *last() = Some(field.clone());
        Some(field)
    }

    fn tabulate(prime: PrimeField, degree: usize, units: u32) -> Self {
        let (modulus, base) = (
            primitive_polynomial(prime, degree, units.into()),
            prime.prime(),
        );
        // Polynomials are numbered by their value at p.
        let (mut elements, mut power) = (vec![0; units as usize + 1], vec![0; degree]);
        power[0] = 1;
        for element in 1..=units {
            checkpoint();
            elements[power.iter().rfold(0, |code, digit| code * base + digit) as usize] = element;
            power.rotate_right(1);
            let top = std::mem::take(&mut power[0]);
            if top != 0 {
                power
                    .iter_mut()
                    .zip(modulus.coefficients())
                    .for_each(|(digit, &other)| *digit = prime.sub(*digit, prime.mul(top, other)));
            }
        }
        let mut successors = vec![0; elements.len()];
        for cycle in elements.chunks(base as usize) {
            cycle
                .iter()
                .zip(cycle.iter().cycle().skip(1))
                .for_each(|(&element, &next)| successors[element as usize] = next);
        }
        Self {
            prime,
            units,
            successors: successors.into(),
            integers: elements[..base as usize].into(),
        }
    }

    /// The residue that an element of the prime field is.
    pub fn residue(&self, a: u32) -> Option<usize> {
        self.integers.iter().position(|element| *element == a)
    }

    /// For units.
    #[inline]
    fn ratio(&self, a: u32, b: u32) -> u32 {
        if a >= b {
            a - b + 1
        } else {
            a + self.units - b + 1
        }
    }
}

impl Ring for ZechField {
    type Element = u32;

    fn integer(&self, value: &Integer) -> u32 {
        self.integers[self.prime.reduce_integer(value) as usize]
    }

    fn characteristic(&self) -> Integer {
        self.prime.characteristic()
    }

    fn one(&self) -> u32 {
        1
    }

    fn is_zero(&self, a: &u32) -> bool {
        *a == 0
    }

    #[inline]
    fn add(&self, &a: &u32, &b: &u32) -> u32 {
        if a == 0 || b == 0 {
            a + b
        } else {
            self.mul(&b, &self.successors[self.ratio(a, b) as usize])
        }
    }

    #[inline]
    fn neg(&self, a: &u32) -> u32 {
        self.mul(a, &self.integers[self.integers.len() - 1])
    }

    #[inline]
    fn mul(&self, &a: &u32, &b: &u32) -> u32 {
        if a == 0 || b == 0 {
            return 0;
        }
        let logarithm = a + b - 2;
        logarithm.min(logarithm.wrapping_sub(self.units)) + 1
    }

    fn divide(&self, &a: &u32, &b: &u32) -> Option<u32> {
        (b != 0).then(|| if a == 0 { 0 } else { self.ratio(a, b) })
    }
}

impl Field for ZechField {}

impl FiniteField for ZechField {
    fn order(&self) -> Integer {
        (self.units + 1).into()
    }

    fn random(&self, random: &mut Random) -> u32 {
        random.below(u64::from(self.units) + 1) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_tables_obey_the_field_axioms() {
        for (prime, degree) in [(2, 4), (3, 3), (5, 2)] {
            let field = ZechField::new(PrimeField::new(prime), degree).unwrap();
            let all = || 0..=field.units;
            for (a, b, c) in
                all().flat_map(|a| all().flat_map(move |b| all().map(move |c| (a, b, c))))
            {
                assert_eq!(
                    field.add(&field.add(&a, &b), &c),
                    field.add(&a, &field.add(&c, &b))
                );
                assert_eq!(
                    field.mul(&field.sub(&a, &b), &c),
                    field.sub(&field.mul(&a, &c), &field.mul(&b, &c))
                );
                assert_eq!(field.divide(&field.mul(&a, &b), &b), (b != 0).then_some(a));
            }
            assert_eq!(
                field.residue(field.add(&field.integer(&(-1).into()), &1)),
                Some(0)
            );
        }
    }
}

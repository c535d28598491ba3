//! Nonsingular systems with word entries, solved digit by digit from one factorization modulo a prime.
//!
//! Dixon, "Exact solution of linear equations using p-adic expansions".

use super::integer::norm_bits;
use super::{Factorization, Matrix};
use crate::arith::modular::Block;
use crate::arith::primes::PrimeSize;
use crate::arith::{Integer, reconstruct_rational};
use crate::control::progress;

/// A row whose entries sum to less than this, times a vector of digits, fits 128 bits.
const MAX_ROW_SUM: i128 = 1 << 64;

/// Room for rational reconstruction's margin, and for the check by size.
const SPARE_BITS: f64 = 128.0;

impl Matrix<Integer> {
    /// The solution over its least denominator. `None` for large entries or an apparently singular matrix.
    pub(super) fn solve_by_lifting(&self, right: &[Integer]) -> Option<Block> {
        let field = PrimeSize::Word.field(0);
        let words = self.try_map(|entry| entry.to_i64().ok_or(())).ok()?;
        let mut residual: Vec<i128> = right
            .iter()
            .map(|entry| entry.to_i64().map(i128::from))
            .collect::<Option<_>>()?;
        if words.iter_rows().any(|row| {
            row.iter()
                .map(|&entry| i128::from(entry).abs())
                .sum::<i128>()
                >= MAX_ROW_SUM
        }) {
            return None;
        }
        let factors = Factorization::new(field, &self.residues(field));
        if factors.determinant() == 0 {
            return None;
        }
        let (triangle, prime) = (factors.triangle(), i128::from(field.prime()));
        let bits = 2.0 * self.hadamard_bits() + norm_bits(right) + SPARE_BITS;
        let steps = (bits / f64::from(prime.ilog2())).ceil() as usize;
        let mut digits = vec![Vec::with_capacity(steps); self.rows()];
        for step in 0..steps {
            progress("lifting a solution", step, Some(steps));
            let residues = residual
                .iter()
                .map(|entry| entry.rem_euclid(prime) as u64)
                .collect();
            let digit = factors.solve(&triangle, residues);
            for (entry, row) in residual.iter_mut().zip(words.iter_rows()) {
                let image: i128 = row
                    .iter()
                    .zip(&digit)
                    .map(|(&a, &b)| i128::from(a) * i128::from(b as i64))
                    .sum();
                *entry = (*entry - image) / prime;
            }
            digits
                .iter_mut()
                .zip(digit)
                .for_each(|(known, digit)| known.push(digit));
        }
        let values = digits
            .iter()
            .map(|digits| from_digits(digits, field.prime()));
        over_one_denominator(values, &Integer::from(field.prime()).pow(steps as u64))
    }
}

fn from_digits(digits: &[u64], base: u64) -> Integer {
    let mut limbs = Vec::with_capacity(digits.len());
    for &digit in digits.iter().rev() {
        let mut carry = digit;
        for limb in &mut limbs {
            let wide = u128::from(*limb) * u128::from(base) + u128::from(carry);
            (*limb, carry) = (wide as u64, (wide >> 64) as u64);
        }
        limbs.push(carry);
    }
    Integer::from_limbs(&limbs)
}

/// The parts returned are so short that `A x = d b`, true modulo `modulus`, is true over the integers.
fn over_one_denominator(values: impl Iterator<Item = Integer>, modulus: &Integer) -> Option<Block> {
    let is_short =
        |value: &Integer| value.bits() + u64::from(MAX_ROW_SUM.ilog2()) + 2 < modulus.bits();
    let (mut numerators, mut denominator) = (Vec::<Integer>::new(), Integer::ONE);
    for value in values {
        let mut numerator = (value * &denominator).symmetric_modulo(modulus);
        if !is_short(&numerator) {
            let fraction = reconstruct_rational(&numerator.modulo(modulus), modulus)?;
            for known in numerators.iter_mut().chain([&mut denominator]) {
                *known *= fraction.denominator();
            }
            numerator = fraction.numerator().clone();
        }
        numerators.push(numerator);
    }
    let is_proved = numerators.iter().chain([&denominator]).all(is_short);
    is_proved.then_some(Block {
        numerators,
        denominator,
    })
}

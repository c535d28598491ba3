//! Nonsingular integer systems, solved digit by digit from one factorization modulo a prime.
//!
//! Dixon, "Exact solution of linear equations using p-adic expansions". The matrix and the residual
//! are kept in digits too, so that the loop needs no long integers.

use std::collections::VecDeque;

use super::integer::norm_bits;
use super::{Factorization, Matrix};
use crate::algebra::arith::modular::Block;
use crate::algebra::arith::primes::primes_from;
use crate::algebra::arith::{Integer, PrimeField, reconstruct_rational};
use crate::control::progress;

/// Lifting costs less than the primes that it saves when there are this many rows for each word of an entry.
const MIN_ROWS_PER_WORD: u64 = 24;

/// Room for rational reconstruction's margin, and for the check by size.
const SPARE_BITS: f64 = 64.0;

impl Matrix<Integer> {
    /// The solution over its least denominator. `None` where lifting does not pay, or the matrix seems singular.
    pub(super) fn solve_by_lifting(&self, right: &[Integer]) -> Option<Block> {
        let (size, entry_bits) = (
            self.rows() as u64,
            self.entries()
                .iter()
                .chain(right)
                .map(Integer::bits)
                .max()?,
        );
        let words = 1 + entry_bits / 64;
        if size < MIN_ROWS_PER_WORD * words {
            return None;
        }
        // All the products that meet in one digit of the residual must fit 128 bits.
        let field = PrimeField::new(primes_from(1 << ((122 - (size * words).ilog2()) / 2)).next()?);
        let factors = Factorization::new(field, &self.residues(field));
        if factors.determinant() == 0 {
            return None;
        }
        let (triangle, prime) = (factors.triangle(), i128::from(field.prime()));
        let layers = self.digit_layers(field);
        let right_layers = Self::new(right.len(), 1, right.to_vec()).digit_layers(field);
        let mut residual: VecDeque<Vec<i128>> = right_layers
            .iter()
            .map(|layer| layer.entries().iter().map(|&digit| digit.into()).collect())
            .collect();
        residual.resize(
            layers.len().max(right_layers.len()) + 1,
            vec![0; self.rows()],
        );
        let growth_bits = entry_bits + u64::from(size.ilog2()) + 3;
        let bits = 2.0 * self.hadamard_bits() + norm_bits(right) + growth_bits as f64 + SPARE_BITS;
        let steps = (bits / f64::from(prime.ilog2())).ceil() as usize;
        let mut digits = vec![Vec::with_capacity(steps); self.rows()];
        for step in 0..steps {
            progress("lifting a solution", step, Some(steps));
            let digit = factors.solve(
                &triangle,
                residual[0]
                    .iter()
                    .map(|entry| entry.rem_euclid(prime) as u64)
                    .collect(),
            );
            for (layer, place) in layers.iter().zip(&mut residual) {
                for (entry, row) in place.iter_mut().zip(layer.iter_rows()) {
                    *entry -= row
                        .iter()
                        .zip(&digit)
                        .map(|(&a, &b)| i128::from(a) * i128::from(b as i64))
                        .sum::<i128>();
                }
            }
            for row in 0..self.rows() {
                residual[1][row] += std::mem::take(&mut residual[0][row]) / prime;
                digits[row].push(digit[row]);
            }
            residual.rotate_left(1);
        }
        let values = digits
            .iter()
            .map(|digits| from_digits(digits, field.prime()));
        over_one_denominator(
            values,
            &Integer::from(field.prime()).pow(steps as u64),
            growth_bits,
        )
    }

    /// The signed digits of the entries in base p, lowest first.
    fn digit_layers(&self, field: PrimeField) -> Vec<Matrix<i64>> {
        let (mut rest, mut layers, base) = (self.clone(), Vec::new(), Integer::from(field.prime()));
        while !rest.entries().iter().all(Integer::is_zero) {
            let layer = rest
                .residues(field)
                .map(|&residue| field.symmetric(residue));
            rest = Self::from_fn(self.rows(), self.columns(), |i, j| {
                (&rest[(i, j)] - Integer::from(layer[(i, j)])) / &base
            });
            layers.push(layer);
        }
        layers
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
fn over_one_denominator(
    values: impl Iterator<Item = Integer>,
    modulus: &Integer,
    growth_bits: u64,
) -> Option<Block> {
    let is_short = |value: &Integer| value.bits() + growth_bits < modulus.bits();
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

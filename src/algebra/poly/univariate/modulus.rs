//! Arithmetic modulo one polynomial.
//!
//! Composition splits the outer polynomial into blocks, which meet a table of powers in a matrix
//! product: Brent and Kung, "Fast algorithms for manipulating formal power series".

use super::ring::Over;
use super::{Univariate, UnivariateRing};
use crate::algebra::arith::{Integer, Ring};
use crate::control::{checkpoint, parallel};

/// The most coefficients in a table of powers: 128 MB of words.
const MAX_TABLE_ENTRIES: usize = 1 << 24;

/// A polynomial whose leading coefficient is a unit, prepared for many remainders.
#[derive(Clone)]
pub struct Modulus<R: Ring> {
    ring: UnivariateRing<R>,
    polynomial: Over<R>,
    /// The inverse series of the reversed polynomial, as long as the polynomial.
    inverse: Over<R>,
}

impl<R: Ring> Modulus<R> {
    pub fn new(ring: &UnivariateRing<R>, polynomial: &Over<R>) -> Self {
        let inverse = ring.inverse_series(&polynomial.reversed(), polynomial.length());
        Self {
            ring: ring.clone(),
            polynomial: polynomial.clone(),
            inverse,
        }
    }

    pub fn polynomial(&self) -> &Over<R> {
        &self.polynomial
    }

    pub fn reduce(&self, a: &Over<R>) -> Over<R> {
        let length = self.polynomial.length();
        if a.length() < length {
            a.clone()
        } else if a.length() < 2 * length {
            self.ring
                .div_rem_by_inverse(a, &self.polynomial, &self.inverse)
                .1
        } else {
            self.ring
                .try_div_rem(a, &self.polynomial)
                .expect("the leading coefficient is a unit")
                .1
        }
    }

    pub fn mul(&self, a: &Over<R>, b: &Over<R>) -> Over<R> {
        checkpoint();
        self.reduce(&self.ring.mul(a, b))
    }

    pub fn pow(&self, base: &Over<R>, exponent: &Integer) -> Over<R> {
        (0..exponent.bits())
            .rev()
            .fold(self.reduce(&self.ring.one()), |power, position| {
                let square = self.mul(&power, &power);
                if exponent.bit(position) {
                    self.mul(&square, base)
                } else {
                    square
                }
            })
    }

    /// Prepares to put `inner` into about `uses` polynomials.
    pub fn composition(&self, inner: &Over<R>, uses: usize) -> Composition<R> {
        let degree = self.polynomial.length() - 1;
        let block = (degree * uses)
            .isqrt()
            .min(degree)
            .min(MAX_TABLE_ENTRIES / (degree + 1))
            .max(1);
        let mut table = vec![self.ring.0.zero(); degree * block];
        let mut power = self.reduce(&self.ring.one());
        for exponent in 0..block {
            for (row, value) in table.chunks_mut(block).zip(power.coefficients()) {
                row[exponent] = value.clone();
            }
            power = self.mul(&power, inner);
        }
        Composition {
            modulus: self.clone(),
            block,
            table,
            step: power,
        }
    }
}

/// The map `outer -> outer(inner)`, modulo a polynomial.
pub struct Composition<R: Ring> {
    modulus: Modulus<R>,
    block: usize,
    /// Row i holds coefficient i of the first `block` powers of `inner`.
    table: Vec<R::Element>,
    /// The next power.
    step: Over<R>,
}

impl<R: Ring> Composition<R> {
    pub fn apply(&self, outer: &Over<R>) -> Over<R> {
        let ring = &self.modulus.ring;
        let blocks: Vec<&[R::Element]> = outer.coefficients().chunks(self.block).collect();
        let parts = parallel::map_sized(blocks.len(), blocks.len() * self.table.len(), |index| {
            checkpoint();
            let rows = self.table.chunks(self.block);
            rows.map(|row| ring.0.sum_of_products(row.iter().zip(blocks[index])))
                .collect()
        });
        parts.iter().rev().fold(Univariate::zero(), |sum, part| {
            ring.add(&self.modulus.mul(&sum, &self.step), part)
        })
    }
}

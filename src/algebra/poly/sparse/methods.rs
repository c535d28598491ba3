//! Chooses how to multiply, by a cost model in nanoseconds that was fitted to timings.

use super::blocked::Cut;
use super::digits::Digits;
use super::radix::Radix;
use super::ring::Over;
use super::{Polynomial, heap};
use crate::algebra::arith::convolution::integers::{packed_cost, pairwise_cost, product_bits};
use crate::algebra::arith::{
    Element, Integer, Integers, MachineRing, PrimeField, Rational, Ring, cast, cast_owned,
};
use crate::algebra::poly::Univariate;
use crate::algebra::poly::grid::{self, Staircase};
use crate::control::limits::MAX_DENSE_DEGREE;

/// With fewer products of terms, or so short a factor, planning would cost more than it saves.
pub const PLANNED_PRODUCTS: usize = 400;
pub const PLANNED_TERMS: usize = 3;

/// One step of a heap, for a pair of terms and for a pair of blocks.
pub const HEAP_COST: f64 = 20.0;
const BLOCK_PAIR_COST: f64 = 45.0;

/// For each cell of the array: to prepare it once, and to pass over its mark for each block.
const CELL_SETUP_COST: f64 = 15.0;
const CELL_SCAN_COST: f64 = 0.03;

/// A product of digits costs one while the sums fit the first cache, and more beyond.
const CACHED_CELLS: f64 = 2048.0;
const UNCACHED_PRODUCT_COST: f64 = 1.8;

/// A megabyte of sums.
const MAX_CELLS: u64 = 1 << 16;

/// Products that take less than this are not worth the bookkeeping of a grid.
const GRID_WORTHWHILE_COST: f64 = 3e6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Heap,
    /// With this many monomials in a block.
    Blocked(u64),
    /// As one dense polynomial in one variable.
    Kronecker,
    /// By evaluation and interpolation; for products only.
    Grid,
}

pub fn representative<E: Element>(field: PrimeField, polynomial: &Polynomial<E>) -> Polynomial {
    cast::<_, Polynomial<u64>>(polynomial).map(|&residue| field.symmetric(residue).into())
}

pub fn product<R: Ring>(ring: &R, a: &Over<R>, b: &Over<R>) -> Over<R> {
    let (m, n) = (a.term_count(), b.term_count());
    match ring
        .machine_ring()
        .filter(|_| m.min(n) >= PLANNED_TERMS && m * n >= PLANNED_PRODUCTS)
    {
        None => heap::product(ring, a, b),
        Some(MachineRing::Integers) => cast_owned(integer_product(cast(a), cast(b))),
        Some(MachineRing::Rationals) => {
            let [(a, a_scale), (b, b_scale)] = [a, b].map(|factor| {
                let factor: &Polynomial<Rational> = cast(factor);
                let scale = Rational::common_denominator(factor.coefficients());
                (factor.map(|value| value.numerator_over(&scale)), scale)
            });
            let scale = a_scale * b_scale;
            cast_owned(
                integer_product(&a, &b).map(|value| Rational::new(value.clone(), scale.clone())),
            )
        }
        Some(MachineRing::Residues(field)) => cast_owned(
            integer_product(&representative(field, a), &representative(field, b)).modulo(field),
        ),
    }
}

pub fn block_count(codes: &[u64], width: u64) -> f64 {
    let (mut count, mut floor) = (0, u64::MAX);
    for &code in codes {
        if code < floor {
            (count, floor) = (count + 1, code - code % width);
        }
    }
    f64::from(count)
}

/// The cost of each way to cut the variables; `pairs` counts the pairs of blocks for a cut before a variable.
pub fn blocked_costs<'a>(
    radix: &'a Radix,
    digits: Digits,
    products: f64,
    pairs: impl Fn(usize) -> f64 + 'a,
) -> impl Iterator<Item = (f64, Method)> + 'a {
    let (volumes, places) = (radix.volumes(), digits.places() as u64);
    let cuts = (0..volumes.len()).filter(move |&cut| {
        volumes[cut].saturating_mul(places) <= MAX_CELLS
            && (cut == 0 || volumes[cut] < volumes[cut - 1])
    });
    cuts.map(move |cut| {
        let (pairs, cells) = (pairs(cut), (volumes[cut] * places) as f64);
        let blocks = pairs.min((volumes[0] / volumes[cut]) as f64);
        let arithmetic = if cells > CACHED_CELLS {
            UNCACHED_PRODUCT_COST
        } else {
            1.0
        } * products
            * (digits.counts[0] * digits.counts[1]) as f64;
        (
            arithmetic
                + pairs * BLOCK_PAIR_COST
                + cells * (CELL_SETUP_COST + blocks * CELL_SCAN_COST),
            Method::Blocked(volumes[cut]),
        )
    })
}

pub fn cheapest(costs: impl Iterator<Item = (f64, Method)>) -> (f64, Method) {
    costs
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap_or((0.0, Method::Heap))
}

pub fn kronecker_cost(length: u64, bits: u64) -> f64 {
    if length > MAX_DENSE_DEGREE.into() {
        f64::INFINITY
    } else {
        packed_cost(length as f64, bits)
    }
}

pub fn dense(codes: &[u64], polynomial: &Polynomial) -> Univariate {
    let mut coefficients = vec![Integer::ZERO; codes[0] as usize + 1];
    for (&code, coefficient) in codes.iter().zip(polynomial.coefficients()) {
        coefficients[code as usize] = coefficient.clone();
    }
    Univariate::new(coefficients)
}

pub fn sparse(radix: &Radix, dense: Univariate) -> Polynomial {
    radix.polynomial(
        dense
            .into_coefficients()
            .into_iter()
            .enumerate()
            .map(|(code, value)| (code as u64, value)),
    )
}

/// Two factors, numbered in the box of their product.
pub struct Factors<'a> {
    factors: [&'a Polynomial; 2],
    degrees: Vec<u32>,
    radix: Radix,
    codes: [Vec<u64>; 2],
    digits: Digits,
}

impl<'a> Factors<'a> {
    pub fn new(a: &'a Polynomial, b: &'a Polynomial) -> Option<Self> {
        let degrees = a.product_degrees(b);
        let radix = Radix::new(&degrees)?;
        let digits = Digits::new([a.bits(), b.bits()], a.term_count().min(b.term_count()));
        Some(Self {
            factors: [a, b],
            degrees,
            codes: [radix.codes(a), radix.codes(b)],
            radix,
            digits,
        })
    }

    fn staircase(&self) -> Staircase {
        Staircase::new(
            self.degrees.clone(),
            self.factors[0].total_degree() + self.factors[1].total_degree(),
        )
    }

    fn method(&self) -> Method {
        let [a, b] = self.factors.map(Polynomial::coefficients);
        let (products, bits) = (a.len() as f64 * b.len() as f64, product_bits(a, b));
        let pairs = |cut: usize| {
            self.codes
                .iter()
                .map(|codes| block_count(codes, self.radix.volumes()[cut]))
                .product()
        };
        let (cost, method) = cheapest(
            blocked_costs(&self.radix, self.digits, products, pairs).chain([
                (products * HEAP_COST + pairwise_cost(a, b), Method::Heap),
                (
                    kronecker_cost(self.codes[0][0] + self.codes[1][0], bits),
                    Method::Kronecker,
                ),
            ]),
        );
        if cost > GRID_WORTHWHILE_COST && self.staircase().product_cost(bits) < cost {
            Method::Grid
        } else {
            method
        }
    }

    pub fn product(&self, method: Method) -> Polynomial {
        let [a, b] = self.factors;
        match method {
            Method::Heap => heap::product(&Integers, a, b),
            Method::Blocked(width) => {
                Cut::new(&self.radix, self.digits, width).product(&self.codes, self.factors)
            }
            Method::Kronecker => sparse(
                &self.radix,
                dense(&self.codes[0], a) * dense(&self.codes[1], b),
            ),
            Method::Grid => grid::product(&self.staircase(), a, b),
        }
    }
}

fn integer_product(a: &Polynomial, b: &Polynomial) -> Polynomial {
    match Factors::new(a, b) {
        Some(factors) => factors.product(factors.method()),
        None => heap::product(&Integers, a, b),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::poly::{PolynomialRing, samples};
    use crate::control::Random;

    #[test]
    fn every_method_agrees_with_the_heap() {
        let mut random = Random::new(1);
        for (variables, degree, bits) in
            [(1, 60, 3), (2, 7, 58), (3, 3, 64), (4, 2, 200), (3, 4, 20)]
        {
            let [a, b] = [50, 70].map(|terms| {
                let sample = samples::polynomial(variables, degree, terms, &mut random);
                sample.map(|value| value * Integer::random_bits(bits, &mut random))
            });
            let (factors, expected) = (
                Factors::new(&a, &b).unwrap(),
                heap::product(&Integers, &a, &b),
            );
            let cuts = factors
                .radix
                .volumes()
                .iter()
                .map(|&width| Method::Blocked(width));
            for method in cuts.chain([Method::Kronecker, Method::Grid]) {
                assert_eq!(factors.product(method), expected, "{method:?}");
            }
            let spoilt = &expected + Polynomial::variable(0);
            assert_eq!(
                (expected.divide(&b).as_ref(), spoilt.divide(&b)),
                (Some(&a), None)
            );
            for field in [2, 101, (1 << 61) - 1].map(PrimeField::new) {
                let (ring, [a, b, product, spoilt]) = (
                    PolynomialRing(field),
                    [&a, &b, &expected, &spoilt].map(|p| p.modulo(field)),
                );
                assert_eq!(ring.mul(&a, &b), product);
                assert_eq!(
                    (ring.divide(&product, &b), ring.divide(&spoilt, &b)),
                    (Some(a), None)
                );
            }
        }
    }
}

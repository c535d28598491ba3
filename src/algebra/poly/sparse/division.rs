//! Chooses how to divide exactly, by the cost model of the products.

use super::blocked::Cut;
use super::digits::Digits;
use super::methods::{
    HEAP_COST, Method, PLANNED_PRODUCTS, PLANNED_TERMS, block_count, blocked_costs, cheapest,
    dense, kronecker_cost, representative, sparse,
};
use super::radix::Radix;
use super::ring::Over;
use super::{Polynomial, heap};
use crate::algebra::arith::convolution::integers::pairwise_cost;
use crate::algebra::arith::{Integer, MachineRing, PrimeField, Ring, cast, cast_owned};

/// A quotient's coefficients are rarely this much longer than the difference of the lengths.
const QUOTIENT_MARGIN_BITS: u64 = 10;

pub fn quotient<R: Ring>(ring: &R, a: &Over<R>, b: &Over<R>) -> Option<Over<R>> {
    let (m, n) = (a.term_count(), b.term_count());
    let planned = match ring
        .machine_ring()
        .filter(|_| n >= PLANNED_TERMS && m >= PLANNED_PRODUCTS / 4)
    {
        None | Some(MachineRing::Rationals) => None,
        Some(MachineRing::Integers) => {
            planned_quotient(cast(a), cast(b), None).map(|quotient| quotient.map(cast_owned))
        }
        Some(MachineRing::Residues(field)) => planned_quotient(
            &representative(field, a),
            &representative(field, b),
            Some(field),
        )
        .map(|quotient| quotient.map(|quotient| cast_owned(quotient.modulo(field)))),
    };
    planned.unwrap_or_else(|| heap::quotient(ring, a, b))
}

/// Whether `b` divides `a`, modulo a prime if there is one, and how; `None` leaves it to the heap.
fn planned_quotient(
    a: &Polynomial,
    b: &Polynomial,
    modulus: Option<PrimeField>,
) -> Option<Option<Polynomial>> {
    let (mut ceiling, lower) = (a.degrees(), b.degrees());
    if lower.len() > ceiling.len()
        || lower
            .iter()
            .zip(&ceiling)
            .any(|(lower, upper)| lower > upper)
    {
        return Some(None);
    }
    let radix = Radix::new(&ceiling)?;
    ceiling
        .iter_mut()
        .zip(&lower)
        .for_each(|(upper, lower)| *upper -= lower);
    let codes = [radix.codes(a), radix.codes(b)];
    let bits = match modulus {
        Some(field) => u64::from(field.prime().ilog2()),
        None => a.bits().saturating_sub(b.bits()) + QUOTIENT_MARGIN_BITS,
    };
    let digits = Digits::new([bits, b.bits()], b.term_count());
    // A guess at the quotient: as dense as the dividend, and with enough terms to produce it.
    let volume = |cut: usize| {
        ceiling[..cut]
            .iter()
            .map(|&degree| f64::from(degree) + 1.0)
            .product::<f64>()
    };
    let (m, n) = (a.term_count() as f64, b.term_count() as f64);
    let terms = (m * volume(ceiling.len()) / radix.volumes()[0] as f64).max(m / n);
    let pairs = |cut: usize| volume(cut).min(terms) * block_count(&codes[1], radix.volumes()[cut]);
    let sample = &a.coefficients[..1];
    let packed = if modulus.is_none() {
        3.0 * kronecker_cost(codes[0][0], a.bits() + 32)
    } else {
        f64::INFINITY
    };
    let others = [
        (
            terms * (n * HEAP_COST + pairwise_cost(sample, b.coefficients())),
            Method::Heap,
        ),
        (packed, Method::Kronecker),
    ];
    match cheapest(blocked_costs(&radix, digits, terms * n, pairs).chain(others)).1 {
        Method::Heap | Method::Grid => None,
        Method::Kronecker => {
            let quotient = dense(&codes[0], a)
                .divide(&dense(&codes[1], b))
                .map(|dense| sparse(&radix, dense));
            // Beyond the ceiling, exponents have carried into one another.
            Some(quotient.filter(|quotient| {
                quotient
                    .degrees()
                    .iter()
                    .zip(&ceiling)
                    .all(|(degree, most)| degree <= most)
            }))
        }
        Method::Blocked(width) => {
            let leading = &b.coefficients[0];
            let inverse = modulus
                .and_then(|field| Some((field, field.inverse(field.reduce_integer(leading))?)));
            let divide = |rest: Integer| match inverse {
                Some((field, inverse)) => Some(
                    field
                        .symmetric(field.mul(field.reduce_integer(&rest), inverse))
                        .into(),
                ),
                None => rest.divide(leading),
            };
            let mut packed = vec![0; radix.layout().words()];
            ceiling.iter().enumerate().for_each(|(variable, &degree)| {
                radix.layout().raise(&mut packed, variable, degree)
            });
            Cut::new(&radix, digits, width)
                .quotient(&codes, [a, b], &packed, bits, &divide)
                .ok()
        }
    }
}

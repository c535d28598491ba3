//! Truncated Bernstein coefficients of a polynomial on an interval.
//!
//! Their sign changes bound the roots inside, as in Descartes' rule. Halving only averages them, so
//! a truncation error never grows: Eigenwillig and others, "A Descartes algorithm for polynomials
//! with bit-stream coefficients".

use super::pascal::{binomials, halve, halving_error, taylor_shift};
use super::polynomial::{RealPolynomial, logarithm};
use crate::algebra::arith::real::{Ball, Dyadic};
use crate::algebra::arith::{Integer, Sign};
use crate::control::checkpoint;

/// Keeps the rounding in a run of powers below one unit.
const POWER_GUARD_BITS: u64 = 40;

/// The least and the most sign changes that a partly known sequence can have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variations {
    pub least: usize,
    pub most: usize,
}

impl Variations {
    /// The first and last signs must be known.
    pub fn of(signs: impl IntoIterator<Item = Option<Sign>>) -> Self {
        let (mut least, mut most, mut unknown, mut last) = (0, 0, 0, None);
        for sign in signs {
            match sign {
                None => unknown += 1,
                Some(Sign::Zero) => {}
                Some(sign) => {
                    let change = usize::from(last.is_some_and(|last| last != sign));
                    least += change;
                    most += unknown + (unknown + change) % 2;
                    (unknown, last) = (0, Some(sign));
                }
            }
        }
        Self { least, most }
    }
}

pub struct Bernstein {
    /// In units of `2^unit`, each off by at most `error`.
    coefficients: Vec<Integer>,
    unit: i64,
    error: u64,
}

/// `coefficients[k] * ratio^k * 2^shift`, each off by at most two, without trailing zeros.
fn scale_variable(coefficients: &[Integer], ratio: &Ball, shift: i64) -> Vec<Integer> {
    let mut power = ratio.constant(1).scaled(shift);
    let mut scaled = Vec::with_capacity(coefficients.len());
    for value in coefficients {
        checkpoint();
        let bits = value.bits() as i64 + power.midpoint().top();
        scaled.push(if bits < 0 {
            Integer::ZERO
        } else {
            let precision = bits as u64 + POWER_GUARD_BITS;
            (Ball::from_integer(value, precision) * power.with_precision(precision))
                .midpoint()
                .in_units(0)
        });
        power *= ratio;
    }
    while scaled.last().is_some_and(Integer::is_zero) {
        scaled.pop();
    }
    scaled
}

impl Bernstein {
    /// For `0 <= low < high`. The variable is scaled to end at 1 and shifted there, so that no step
    /// magnifies an earlier error.
    pub fn new(polynomial: &RealPolynomial, low: &Dyadic, high: &Dyadic, unit: i64) -> Self {
        let degree = polynomial.degree();
        let reach = logarithm(high, &Dyadic::ZERO);
        let rounded = polynomial.rounded(unit - (degree as f64 * reach.max(0.0)) as i64 - 1);
        let precision = (polynomial.size_at(reach) - unit).max(0) as u64 + POWER_GUARD_BITS;
        let end = Ball::exact(high.clone(), precision);
        let mut terms = scale_variable(rounded.integers.coefficients(), &end, rounded.unit - unit);
        if !low.is_zero() {
            terms = taylor_shift(&terms);
            let precision = terms.iter().map(Integer::bits).max().unwrap_or(0) + POWER_GUARD_BITS;
            let step = Ball::exact(low - high, precision) / Ball::exact(high.clone(), precision);
            terms = scale_variable(&terms, &step, 0);
        }
        terms.resize(degree + 1, Integer::ZERO);
        terms.reverse();
        let mut coefficients = taylor_shift(&terms);
        for (value, binomial) in coefficients.iter_mut().zip(binomials(degree)) {
            *value = &*value / binomial;
        }
        if low.is_zero() {
            coefficients.reverse();
        }
        Self {
            coefficients,
            unit,
            error: 5 * degree as u64 + 6,
        }
    }

    pub fn halves(&self) -> [Self; 2] {
        let error = self.error + halving_error(self.coefficients.len());
        halve(&self.coefficients).map(|coefficients| Self {
            coefficients,
            unit: self.unit,
            error,
        })
    }

    pub fn variations(&self) -> Variations {
        let noise = u64::from(self.error.ilog2()) + 1;
        Variations::of(
            self.coefficients
                .iter()
                .map(|value| (value.bits() > noise).then(|| value.sign())),
        )
    }

    fn ends(&self) -> [&Integer; 2] {
        [
            &self.coefficients[0],
            &self.coefficients[self.coefficients.len() - 1],
        ]
    }

    /// Whether the values at both ends stand so far above the error that subdivision must end.
    pub fn is_reliable(&self) -> bool {
        let noise = u64::from(self.error.ilog2() + self.coefficients.len().ilog2()) + 6;
        self.ends().iter().all(|value| value.bits() > noise)
    }

    pub fn end_signs(&self) -> [Sign; 2] {
        self.ends().map(Integer::sign)
    }

    /// The binary logarithms of the values at the ends.
    pub fn end_sizes(&self) -> [i64; 2] {
        self.ends().map(|value| value.bits() as i64 + self.unit)
    }

    /// Where a cluster of roots lies, in units of `2^-bits` of the interval. Near a cluster `p/p'` is
    /// linear whatever the number of its roots, so the Newton steps from the two ends locate it.
    pub fn cluster(&self, bits: u64) -> Option<Integer> {
        let [first, last] = self.ends();
        let from_low = first * (last - &self.coefficients[self.coefficients.len() - 2]);
        let span = &from_low - last * (&self.coefficients[1] - first);
        (!span.is_zero()).then(|| (from_low << bits).div_floor(&span))
    }
}

//! Equality and order of algebraic numbers.

use std::cmp::Ordering;

use super::Algebraic;
use super::image::SUSPICIOUS_BITS;
use crate::algebra::arith::Sign;
use crate::algebra::arith::real::{Ball, precisions};

/// The sign of a number from its enclosures, with one exact test if they keep holding zero.
pub fn decide_sign(enclose: impl Fn(u64) -> Ball, is_zero: impl Fn() -> bool) -> Sign {
    let decide = |bits| {
        enclose(bits)
            .sign()
            .or_else(|| (bits == SUSPICIOUS_BITS && is_zero()).then_some(Sign::Zero))
    };
    std::iter::once(12)
        .chain(precisions(SUSPICIOUS_BITS / 4))
        .find_map(decide)
        .unwrap_or(Sign::Zero)
}

impl PartialEq for Algebraic {
    fn eq(&self, other: &Self) -> bool {
        if let (Some(a), Some(b)) = (self.known_rational(), other.known_rational()) {
            return a == b;
        }
        if [12, SUSPICIOUS_BITS / 2]
            .into_iter()
            .any(|bits| !self.enclosure(bits).overlaps(&other.enclosure(bits)))
        {
            return false;
        }
        if let Some(generator) = self.common_generator(other) {
            let (a, b) = (self.quotient(), other.quotient());
            return generator
                .is_root_of(&(a.numerator * b.denominator - b.numerator * a.denominator));
        }
        match (self.as_root(), other.as_root()) {
            (Ok(a), Ok(b)) => a.equals(&b),
            (Err(a), Err(b)) => a == b,
            (Ok(root), Err(value)) | (Err(value), Ok(root)) => root.to_rational() == Some(value),
        }
    }
}

impl Eq for Algebraic {}

/// By real part, then by imaginary part.
impl Ord for Algebraic {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Some(a), Some(b)) = (self.known_rational(), other.known_rational()) {
            return a.cmp(b);
        }
        let difference = |bits| self.enclosure(bits) - other.enclosure(bits);
        let is_tie = || {
            let are_real = self.is_real() && other.is_real();
            self == other || !are_real && (*self == other.conjugate() || self.re() == other.re())
        };
        Ordering::from(decide_sign(|bits| difference(bits).re, is_tie))
            .then_with(|| decide_sign(|bits| difference(bits).im, || self == other).into())
    }
}

impl PartialOrd for Algebraic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

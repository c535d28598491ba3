//! The simplest rational between two real numbers. It does not depend on how far they are refined.

use std::cmp::Ordering;

use super::Algebraic;
use crate::algebra::arith::real::{Ball, precisions};
use crate::algebra::arith::{Integer, Rational};

/// The rational of least height in an open interval; a missing end is infinite.
pub fn simplest_between(mut low: Option<Rational>, mut high: Option<Rational>) -> Rational {
    if high.as_ref().is_some_and(|high| !high.is_positive()) {
        return -simplest_between(high.map(|high| -high), low.map(|low| -low));
    }
    // The ends' continued fractions agree up to some term; these are the last two convergents.
    let (mut before, mut last) = ([Integer::ZERO, Integer::ONE], [Integer::ONE, Integer::ZERO]);
    loop {
        let Some(floor) = low
            .as_ref()
            .filter(|low| !low.is_negative())
            .map(Rational::floor)
        else {
            return Rational::ZERO;
        };
        let next = &floor + Integer::ONE;
        let extend = |term: &Integer| [0, 1].map(|part| term * &last[part] + &before[part]);
        if high
            .as_ref()
            .is_none_or(|high| Rational::from(next.clone()) < *high)
        {
            let [numerator, denominator] = extend(&next);
            return Rational::coprime(numerator, denominator);
        }
        let convergent = extend(&floor);
        before = std::mem::replace(&mut last, convergent);
        let flip = |end: Option<Rational>| (end? - Rational::from(floor.clone())).inverse();
        (low, high) = (flip(high), flip(low));
    }
}

/// The simplest rational between two ends of any kind; a missing end is infinite.
pub(super) fn separate<T>(
    ends: [Option<&T>; 2],
    enclose: impl Fn(&T, u64) -> Ball,
    compare: impl Fn(&T, &Rational) -> Ordering,
) -> Rational {
    let mut limits: [Option<Rational>; 2] = [None, None];
    let attempt = |bits| {
        for side in 0..2 {
            let outer = ends[side]
                .and_then(|end| enclose(end, bits).bounds())
                .map(|bounds| bounds[side].to_rational());
            let known = [limits[side].take(), outer].into_iter().flatten();
            limits[side] = if side == 0 { known.max() } else { known.min() };
        }
        let candidate = simplest_between(limits[0].clone(), limits[1].clone());
        let outside = [Ordering::Less, Ordering::Greater];
        let Some(side) = (0..2)
            .find(|&side| ends[side].is_some_and(|end| compare(end, &candidate) != outside[side]))
        else {
            return Some(candidate);
        };
        limits[side] = Some(candidate);
        None
    };
    precisions(8).find_map(attempt).unwrap_or_default()
}

/// For real `low < high`.
pub fn rational_between(low: &Algebraic, high: &Algebraic) -> Rational {
    separate(
        [Some(low), Some(high)],
        Algebraic::real_enclosure,
        |end, value| end.cmp(&value.clone().into()),
    )
}

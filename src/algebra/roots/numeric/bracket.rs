//! Refinement of a real root: Abbott, "Quadratic interval refinement for real roots".
//!
//! The secant guesses a short interval. If the signs at its ends confirm it, the next guess aims at
//! twice as many bits; if not, at half as many, after one bisection.

use std::sync::{Arc, Mutex};

use super::polynomial::{RealPolynomial, Sample};
use super::{Locator, SPARE_BITS, lock};
use crate::algebra::arith::Sign;
use crate::algebra::arith::real::{Ball, Dyadic};
use crate::control::checkpoint;

/// The shortest secant step narrows an interval to 2 parts in `2^4`, or a little less.
const LEAST_SPEED: i64 = 4;

/// Bits of a value beyond those that the next secant step needs.
const GUARD_BITS: i64 = 12;

/// An interval of positive numbers with one simple root inside, and none at its ends.
#[derive(Clone)]
pub struct Bracket {
    pub low: Dyadic,
    pub high: Dyadic,
    pub sign_below: Sign,
    values: [Option<Ball>; 2],
    /// The bits that the next secant step tries to gain.
    speed: i64,
}

impl Bracket {
    pub fn new(low: Dyadic, high: Dyadic, sign_below: Sign) -> Self {
        Self {
            low,
            high,
            sign_below,
            values: [None, None],
            speed: LEAST_SPEED,
        }
    }

    pub fn locator(self, polynomial: Arc<RealPolynomial>) -> Locator {
        let cache = Mutex::new(self);
        Locator::new(move |bits| {
            let mut bracket = lock(&cache).clone();
            if bracket.refine(&polynomial, bits.max(2) as i64) {
                *lock(&cache) = bracket.clone();
            }
            Ball::between(&bracket.low, &bracket.high, bits + SPARE_BITS).into()
        })
    }

    fn narrow(&mut self, sample: Sample) {
        if sample.sign() == self.sign_below {
            (self.low, self.values[0]) = (sample.point, Some(sample.value));
        } else {
            (self.high, self.values[1]) = (sample.point, Some(sample.value));
        }
    }

    /// Reaches `bits` of relative accuracy, and says whether that took any work.
    fn refine(&mut self, polynomial: &RealPolynomial, bits: i64) -> bool {
        for step in 0.. {
            checkpoint();
            let width = &self.high - &self.low;
            let missing = width.top() - self.low.top() + bits + 1;
            if missing <= 0 {
                return step > 0;
            }
            if self.high.top() > self.low.top() + 2 {
                let middle = Dyadic::power_of_two(self.low.top().midpoint(self.high.top() - 1));
                self.narrow(polynomial.sample_near(
                    &middle,
                    &middle,
                    polynomial.first_error(&middle),
                ));
            } else {
                self.secant_step(polynomial, &width, missing);
            }
        }
        true
    }

    /// The values at the ends, with errors `bits` places below their difference.
    fn end_values(&mut self, polynomial: &RealPolynomial, bits: i64) -> [Ball; 2] {
        let ends = [&self.low, &self.high];
        let value = |side: usize| {
            let end = ends[side];
            let fresh = || {
                polynomial
                    .sample(polynomial.first_error(end), |_| [end.clone(), end.clone()])
                    .value
            };
            self.values[side].clone().unwrap_or_else(fresh)
        };
        let rough = [value(0), value(1)];
        let error = rough[0].midpoint().top().max(rough[1].midpoint().top()) - bits;
        let values = [0, 1].map(|side| {
            let is_fine = rough[side].radius().top() <= error;
            if is_fine {
                rough[side].clone()
            } else {
                polynomial.value(ends[side], error - GUARD_BITS)
            }
        });
        self.values = values.clone().map(Some);
        values
    }

    fn secant_step(&mut self, polynomial: &RealPolynomial, width: &Dyadic, missing: i64) {
        let speed = self.speed.min(missing + 2).max(LEAST_SPEED);
        let [below, above] = self.end_values(polynomial, speed + 4);
        let rise = Ball::exact(below.midpoint() - above.midpoint(), speed as u64 + 8);
        let share = Ball::exact(below.midpoint().clone(), 2) / &rise;
        let cell = Dyadic::power_of_two(width.top() - speed);
        let guess =
            (&self.low + width * share.midpoint() + cell.scaled(-1)).floor_at(cell.exponent());
        let next_speed = (2 * speed).min(missing + 4 - speed).max(0);
        let error = rise.midpoint().top() - speed - next_speed - GUARD_BITS;
        for point in [&guess - &cell, &guess + &cell] {
            if self.low < point && point < self.high {
                let value = polynomial.value(&point, error);
                if value.has_accuracy(2) {
                    self.narrow(Sample { point, value });
                }
            }
        }
        let width = &self.high - &self.low;
        if width <= cell.scaled(1) {
            self.speed = self.speed.max(2 * speed);
        } else {
            self.speed = speed / 2;
            let middle = self.low.mean(&self.high).floor_at(width.top() - 4);
            self.narrow(polynomial.sample_near(&middle, &width, error));
        }
    }
}

//! Refinement of a well-separated complex root by Newton's iteration, with a proved error.
//!
//! At a point `c`, `p'/p` is `1/(c - root)` plus one term for each other root. The separation bounds
//! those terms, and with them the error of the Newton step.

use std::sync::{Arc, Mutex};

use super::polynomial::{RealPolynomial, logarithm};
use super::{Locator, SPARE_BITS, lock};
use crate::algebra::arith::real::{Ball, ComplexBall, Dyadic, Magnitude, precisions};

/// With a separation of this many times the degree times the error, each step gains two bits or more.
const SEPARATION_RATIO: f64 = 32.0;

/// One root lies within `error` of the centre, and all others at least `separation` from that root.
#[derive(Clone)]
pub struct Disc {
    re: Dyadic,
    im: Dyadic,
    error: Magnitude,
    separation: Magnitude,
}

impl Disc {
    /// The separation must be at least `SEPARATION_RATIO` times the degree times the error.
    pub fn new(re: Dyadic, im: Dyadic, error: Magnitude, separation: Magnitude) -> Self {
        // A root this near the axis is its own conjugate.
        let im = if im.least_magnitude() <= error.scaled(1) {
            Dyadic::ZERO
        } else {
            im
        };
        Self {
            re,
            im,
            error,
            separation,
        }
    }

    pub fn im(&self) -> &Dyadic {
        &self.im
    }

    pub fn locator(self, polynomial: Arc<RealPolynomial>) -> Locator {
        let cache = Mutex::new(self);
        Locator::new(move |bits| {
            let mut disc = lock(&cache).clone();
            loop {
                let size = disc.re.least_magnitude().max(disc.im.least_magnitude());
                let wanted = size.max(disc.error).scaled(-(bits as i64) - 2);
                if disc.error <= wanted {
                    let part = |centre: Dyadic| Ball::new(centre, disc.error, bits + SPARE_BITS);
                    return if disc.im.is_zero() {
                        part(disc.re).into()
                    } else {
                        ComplexBall {
                            re: part(disc.re),
                            im: part(disc.im),
                        }
                    };
                }
                disc.newton_step(&polynomial, wanted);
                *lock(&cache) = disc.clone();
            }
        })
    }

    fn newton_step(&mut self, polynomial: &RealPolynomial, wanted: Magnitude) {
        let pull = Magnitude::new(2.0 * polynomial.degree() as f64, 0).over(self.separation);
        let method_error = (self.error * self.error * pull).scaled(1);
        let unit = method_error.max(wanted).top().min(self.error.top()) - 6;
        let bits = (self.error.top() - unit) as u64 + 4;
        let derivative = polynomial.derivative();
        let size = derivative.size_at(logarithm(&self.re, &self.im));
        let slopes = precisions(64).map(|depth| {
            derivative.complex_value(&self.re, &self.im, size - (bits + depth) as i64)
        });
        let slope = slopes
            .into_iter()
            .find(|slope| slope.has_accuracy(bits))
            .expect("the precisions have no end");
        let value =
            polynomial.complex_value(&self.re, &self.im, unit + slope.least_magnitude().top() - 4);
        let step = value.map(|part| part.with_precision(bits + 16))
            / slope.map(|part| part.with_precision(bits + 16));
        let is_real = self.im.is_zero();
        self.re = (&self.re - step.re.midpoint()).floor_at(unit);
        if !is_real {
            self.im = (&self.im - step.im.midpoint()).floor_at(unit);
        }
        self.error = method_error + step.radius() + Magnitude::power_of_two(unit + 1);
    }
}

/// Gives a nonzero simple root, known through balls that tighten with the precision, a locator that
/// stands on the polynomial alone. Where `p'` avoids zero on a convex set, `p` has one root at most.
pub fn anchor(
    polynomial: &Arc<RealPolynomial>,
    approximate: &dyn Fn(u64) -> ComplexBall,
) -> Locator {
    let ratio = Magnitude::new(SEPARATION_RATIO * polynomial.degree() as f64, 0);
    let attempt = |precision: u64| {
        let ball = approximate(precision);
        let error = ball
            .radius()
            .max(ball.magnitude().scaled(-(precision as i64)));
        let separation = error * ratio;
        let region = ball.map(|part| part.with_precision(precision).widened(separation));
        let is_isolated =
            !ball.contains_zero() && !polynomial.derivative().enclose(&region).contains_zero();
        is_isolated.then(|| {
            Disc::new(
                ball.re.midpoint().clone(),
                ball.im.midpoint().clone(),
                error,
                separation,
            )
        })
    };
    precisions(64)
        .find_map(attempt)
        .expect("the precisions have no end")
        .locator(polynomial.clone())
}

//! Lenstra's elliptic curve method, on Suyama's curves.
//!
//! Montgomery, "Speeding the Pollard and elliptic curve methods of factorization".

use crate::arith::{BigPrimeField, Integer, Ring};
use crate::control::{checkpoint, parallel, progress};

/// The first smoothness bound suits factors of ten digits. Each round of curves raises it by a tenth.
const FIRST_BOUND: usize = 300;
const MAX_BOUND: usize = 1 << 20;

/// Fixed, so that the divisor found does not depend on the number of threads.
const CURVES_PER_ROUND: usize = 4;

/// The second stage reaches this many times further, and then costs as much as the first.
const SECOND_STAGE_RATIO: usize = 50;

/// The giant step of the second stage: 2 * 3 * 5 * 7.
const WHEEL: usize = 210;

#[derive(Clone)]
struct Point {
    x: Integer,
    z: Integer,
}

/// `b y^2 = x^3 + a x^2 + x`.
struct Curve<'a> {
    ring: &'a BigPrimeField,
    /// `(a + 2) / 4`.
    constant: Integer,
}

impl Curve<'_> {
    fn square(&self, value: Integer) -> Integer {
        self.ring.mul(&value, &value)
    }

    fn double(&self, p: &Point) -> Point {
        let (sum, difference) = (self.square(&p.x + &p.z), self.square(&p.x - &p.z));
        let cross = &sum - &difference;
        Point {
            x: self.ring.mul(&sum, &difference),
            z: self
                .ring
                .mul(&(difference + &self.constant * &cross), &cross),
        }
    }

    fn add(&self, p: &Point, q: &Point, difference: &Point) -> Point {
        checkpoint();
        let (left, right) = ((&p.x - &p.z) * (&q.x + &q.z), (&p.x + &p.z) * (&q.x - &q.z));
        let scaled = |value: Integer, scale| {
            self.ring
                .mul(&self.square(value % self.ring.prime()), scale)
        };
        Point {
            x: scaled(&left + &right, &difference.z),
            z: scaled(left - right, &difference.x),
        }
    }

    fn multiple(&self, p: &Point, factor: usize) -> Point {
        let (mut low, mut high) = (p.clone(), self.double(p));
        for position in (0..factor.ilog2()).rev() {
            let middle = self.add(&low, &high, p);
            (low, high) = if factor >> position & 1 == 1 {
                (middle, self.double(&high))
            } else {
                (self.double(&low), middle)
            };
        }
        low
    }

    /// Vanishes modulo each prime at which the order of `point` is a prime of the sieve above `bound`.
    fn second_stage(&self, point: &Point, bound: usize, is_prime: &[bool]) -> Integer {
        let offsets = (1..WHEEL / 2).filter(|&offset| num_integer::gcd(offset, WHEEL) == 1);
        let babies: Vec<(usize, Point)> = offsets
            .map(|offset| (offset, self.multiple(point, offset)))
            .collect();
        let (step, first) = (self.multiple(point, WHEEL), bound / WHEEL);
        let (mut giant, mut next) = (self.multiple(&step, first), self.multiple(&step, first + 1));
        let mut product = Integer::ONE;
        for centre in (first * WHEEL..is_prime.len() - WHEEL).step_by(WHEEL) {
            for (offset, baby) in &babies {
                if is_prime[centre - offset] || is_prime[centre + offset] {
                    product = self
                        .ring
                        .mul(&product, &(&giant.x * &baby.z - &baby.x * &giant.z));
                }
            }
            let after = self.add(&next, &step, &giant);
            giant = std::mem::replace(&mut next, after);
        }
        product
    }
}

/// A divisor, perhaps a trivial one, from the curve with this parameter.
fn try_curve(ring: &BigPrimeField, parameter: usize, bound: usize, is_prime: &[bool]) -> Integer {
    let (u, v) = (
        Integer::from(parameter * parameter - 5),
        Integer::from(4 * parameter),
    );
    let mut point = Point {
        x: u.pow(3),
        z: v.pow(3),
    };
    let denominator = (&point.x * &v) << 4;
    let Some(constant) = ring.divide(
        &((&v - &u).pow(3) * (Integer::from(3) * u + v)),
        &denominator,
    ) else {
        return denominator.gcd(ring.prime());
    };
    let curve = Curve { ring, constant };
    for prime in (2..=bound).filter(|&number| is_prime[number]) {
        point = curve.multiple(&point, prime.pow(bound.ilog(prime)));
    }
    let divisor = point.z.gcd(ring.prime());
    if divisor.is_one() {
        curve
            .second_stage(&point, bound, is_prime)
            .gcd(ring.prime())
    } else {
        divisor
    }
}

fn sieve(length: usize) -> Vec<bool> {
    let mut is_prime: Vec<bool> = (0..length).map(|number| number > 1).collect();
    for prime in 2..=length.isqrt() {
        if is_prime[prime] {
            checkpoint();
            (prime * prime..length)
                .step_by(prime)
                .for_each(|multiple| is_prime[multiple] = false);
        }
    }
    is_prime
}

/// A proper divisor of a composite that is no power and has no tiny factor.
pub fn divisor(composite: &Integer) -> Integer {
    let ring = BigPrimeField::new(composite.clone());
    let (mut curves, mut bound) = (0, FIRST_BOUND);
    loop {
        progress("elliptic curves", curves, None);
        let is_prime = sieve(bound * SECOND_STAGE_RATIO);
        let found = parallel::map_range(CURVES_PER_ROUND, |index| {
            try_curve(&ring, 6 + curves + index, bound, &is_prime)
        });
        if let Some(divisor) = found
            .into_iter()
            .find(|divisor| !divisor.is_one() && divisor != composite)
        {
            return divisor;
        }
        (curves, bound) = (curves + CURVES_PER_ROUND, MAX_BOUND.min(bound + bound / 10));
    }
}

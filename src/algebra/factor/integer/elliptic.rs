//! Lenstra's elliptic curve method, on Suyama's curves.
//!
//! Montgomery, "Speeding the Pollard and elliptic curve methods of factorization".

use super::montgomery::{Montgomery, Scaled};
use crate::algebra::arith::{BigPrimeField, Integer, Ring};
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
struct Point<E> {
    x: E,
    z: E,
}

/// `b y^2 = x^3 + a x^2 + x`, modulo the number to be split.
struct Curve<'a, R: Ring> {
    ring: &'a R,
    /// `(a + 2) / 4`.
    constant: R::Element,
}

impl<R: Ring> Curve<'_, R> {
    fn square(&self, value: R::Element) -> R::Element {
        self.ring.mul(&value, &value)
    }

    fn double(&self, p: &Point<R::Element>) -> Point<R::Element> {
        let ring = self.ring;
        let (sum, difference) = (
            self.square(ring.add(&p.x, &p.z)),
            self.square(ring.sub(&p.x, &p.z)),
        );
        let cross = ring.sub(&sum, &difference);
        Point {
            x: ring.mul(&sum, &difference),
            z: ring.mul(
                &ring.add(&difference, &ring.mul(&self.constant, &cross)),
                &cross,
            ),
        }
    }

    fn add(&self, [p, q, difference]: [&Point<R::Element>; 3]) -> Point<R::Element> {
        let ring = self.ring;
        let left = ring.mul(&ring.sub(&p.x, &p.z), &ring.add(&q.x, &q.z));
        let right = ring.mul(&ring.add(&p.x, &p.z), &ring.sub(&q.x, &q.z));
        Point {
            x: ring.mul(&self.square(ring.add(&left, &right)), &difference.z),
            z: ring.mul(&self.square(ring.sub(&left, &right)), &difference.x),
        }
    }

    fn multiple(&self, p: &Point<R::Element>, factor: usize) -> Point<R::Element> {
        checkpoint();
        let (mut low, mut high) = (p.clone(), self.double(p));
        for position in (0..factor.ilog2()).rev() {
            let middle = self.add([&low, &high, p]);
            (low, high) = if factor >> position & 1 == 1 {
                (middle, self.double(&high))
            } else {
                (self.double(&low), middle)
            };
        }
        low
    }

    /// Vanishes modulo each prime at which the order of `point` is a prime of the sieve above `bound`.
    fn second_stage(
        &self,
        point: &Point<R::Element>,
        bound: usize,
        is_prime: &[bool],
    ) -> R::Element {
        let offsets = (1..WHEEL / 2).filter(|&offset| num_integer::gcd(offset, WHEEL) == 1);
        let babies: Vec<_> = offsets
            .map(|offset| (offset, self.multiple(point, offset)))
            .collect();
        let (step, first) = (self.multiple(point, WHEEL), bound / WHEEL);
        let (mut giant, mut next) = (self.multiple(&step, first), self.multiple(&step, first + 1));
        let (ring, mut product) = (self.ring, self.ring.one());
        for centre in (first * WHEEL..is_prime.len() - WHEEL).step_by(WHEEL) {
            checkpoint();
            for (offset, baby) in &babies {
                if is_prime[centre - offset] || is_prime[centre + offset] {
                    let cross =
                        ring.sub(&ring.mul(&giant.x, &baby.z), &ring.mul(&baby.x, &giant.z));
                    product = ring.mul(&product, &cross);
                }
            }
            let after = self.add([&next, &step, &giant]);
            giant = std::mem::replace(&mut next, after);
        }
        product
    }
}

/// An integer that has the same gcd with the modulus as a residue.
type Associate<R> = fn(&<R as Ring>::Element) -> Integer;

/// A divisor, perhaps a trivial one, from the curve with this parameter.
fn try_curve<R: Ring>(
    ring: &R,
    associate: Associate<R>,
    parameter: usize,
    bound: usize,
    is_prime: &[bool],
) -> Integer {
    let common = |value: &R::Element| associate(value).gcd(&ring.characteristic());
    let (u, v) = (
        Integer::from(parameter * parameter - 5),
        Integer::from(4 * parameter),
    );
    let mut point = Point {
        x: ring.integer(&u.pow(3)),
        z: ring.integer(&v.pow(3)),
    };
    let denominator = ring.integer(&((u.pow(3) * &v) << 4));
    let numerator = ring.integer(&((&v - &u).pow(3) * (Integer::from(3) * u + v)));
    let Some(constant) = ring.divide(&numerator, &denominator) else {
        return common(&denominator);
    };
    let curve = Curve { ring, constant };
    for prime in (2..=bound).filter(|&number| is_prime[number]) {
        point = curve.multiple(&point, prime.pow(bound.ilog(prime)));
    }
    let divisor = common(&point.z);
    if divisor.is_one() {
        common(&curve.second_stage(&point, bound, is_prime))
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
    if let Some(ring) = Montgomery::<3>::new(composite) {
        search(&ring, Scaled::associate)
    } else if let Some(ring) = Montgomery::<6>::new(composite) {
        search(&ring, Scaled::associate)
    } else {
        search(&BigPrimeField::new(composite.clone()), Integer::clone)
    }
}

fn search<R: Ring>(ring: &R, associate: Associate<R>) -> Integer {
    let composite = &ring.characteristic();
    let (mut curves, mut bound) = (0, FIRST_BOUND);
    loop {
        progress("elliptic curves", curves, None);
        let is_prime = sieve(bound * SECOND_STAGE_RATIO);
        let found = parallel::map_range(CURVES_PER_ROUND, |index| {
            try_curve(ring, associate, 6 + curves + index, bound, &is_prime)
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

//! Factoring in several variables: factor an image in one, and lift sparsely.
//!
//! The image has at least as many factors as the polynomial. So when those of the image lift to a
//! product that is right, each is irreducible for certain; when they do not, another point is taken.

pub mod finite;
mod hensel;
mod integers;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::algebra::arith::{Element, FiniteField, Integer, Ring};
use crate::algebra::poly::nested::Nested;
use crate::algebra::poly::zippel::{Restrictions, Slice, recover};
use crate::algebra::poly::{Polynomial, PolynomialRing, Univariate, UnivariateRing};
use crate::control::{Error, Random, Result};

/// A main variable of high degree leaves few terms to interpolate, but beyond this its images cost more.
const MAX_MAIN_DEGREE: u32 = 64;

/// The first base point has coordinates of this many bits, at which a coefficient rarely vanishes.
const FIRST_POINT_BITS: usize = 11;

/// A polynomial renamed so that its variables are 0, 1, .., the main one first.
pub struct Arranged<E> {
    pub polynomial: Polynomial<E>,
    order: Vec<usize>,
}

impl<E: Element> Arranged<E> {
    pub fn new(a: &Polynomial<E>, main: usize) -> Self {
        let mut order = a.variables();
        order.sort_by_key(|&variable| variable != main);
        Self {
            polynomial: a.rename(|variable| {
                order
                    .iter()
                    .position(|other| *other == variable)
                    .unwrap_or(0)
            }),
            order,
        }
    }

    /// In characteristic zero, where any variable will do.
    pub fn by_degrees(a: &Polynomial<E>) -> Self {
        let degrees = a.degrees();
        let merit = |&variable: &usize| {
            if degrees[variable] <= MAX_MAIN_DEGREE {
                i64::from(degrees[variable])
            } else {
                -i64::from(degrees[variable])
            }
        };
        Self::new(
            a,
            a.variables()
                .into_iter()
                .rev()
                .max_by_key(merit)
                .unwrap_or(0),
        )
    }

    pub fn variables(&self) -> usize {
        self.order.len()
    }

    pub fn restore(&self, factors: &[Polynomial<E>]) -> Vec<Polynomial<E>> {
        factors
            .iter()
            .map(|factor| factor.rename(|position| self.order[position]))
            .collect()
    }

    /// The image in the main variable, unless its degree is too low or it vanishes at zero.
    pub fn image(&self, ring: &impl Ring<Element = E>, base: &[E]) -> Option<Univariate<E>> {
        let nested = Nested::new(&self.polynomial, base.len());
        let image =
            nested.univariate(&nested.specialize(ring, self.polynomial.coefficients(), 1, base));
        (image.degree() == Some(self.polynomial.degree(0) as usize) && image.valuation() == Some(0))
            .then_some(image)
    }

    /// Whether the factors multiply to the polynomial.
    pub fn is_product(&self, ring: &impl Ring<Element = E>, factors: &[Polynomial<E>]) -> bool {
        let ring = PolynomialRing(ring.clone());
        factors
            .iter()
            .fold(ring.one(), |product, factor| ring.mul(&product, factor))
            == self.polynomial
    }
}

/// One try in characteristic zero. Each has a larger base point than the last, and more patience with
/// primes at which the lifting fails: most often the point is to blame, but a prime can be.
pub struct Attempt {
    pub base: Vec<Integer>,
    patience: AtomicUsize,
}

impl Attempt {
    pub fn new(number: usize, variables: usize) -> Self {
        let mut random = Random::new(number as u64);
        let coordinate = |_| {
            Integer::random_bits((FIRST_POINT_BITS + 2 * number) as u64, &mut random)
                + Integer::from(2)
        };
        Self {
            base: (0..variables).map(coordinate).collect(),
            patience: number.into(),
        }
    }

    /// The factors over a residue field that become `starts` at the base point; `None` asks for another prime.
    pub fn lift<F: FiniteField>(
        &self,
        field: &F,
        a: &Polynomial<F::Element>,
        starts: &[Univariate<F::Element>],
    ) -> Result<Option<Vec<Polynomial<F::Element>>>> {
        let base: Vec<F::Element> = self.base.iter().map(|value| field.integer(value)).collect();
        let seed =
            field.characteristic().to_u64().unwrap_or(0) ^ self.base[0].to_u64().unwrap_or(0);
        match lift_factors(field, a, &base, starts, &mut Random::new(seed)) {
            None if self.patience.fetch_sub(1, Relaxed) == 0 => {
                Err(Error::unable("the base point is unlucky"))
            }
            factors => Ok(factors),
        }
    }
}

fn lift_factors<F: FiniteField>(
    field: &F,
    a: &Polynomial<F::Element>,
    base: &[F::Element],
    starts: &[Univariate<F::Element>],
    random: &mut Random,
) -> Option<Vec<Polynomial<F::Element>>> {
    let ring = UnivariateRing(field.clone());
    let solver = |slice: Slice<F::Element>| hensel::solve(&ring, &slice, &base[slice.variable]);
    recover(
        field,
        &[Restrictions::new(field, a, base)],
        base,
        starts,
        &solver,
        random,
    )
}

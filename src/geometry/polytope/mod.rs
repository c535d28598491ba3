//! Newton polytopes, their mixed cells, the root counts that these give, and polyhedral homotopy.

mod bezout;
mod cell;
mod homotopy;
mod hull;

mod regeneration;
#[cfg(test)]
mod tests;

pub use bezout::bezout_bound;
pub use homotopy::solve_in_torus;
pub use hull::{separating_direction, vertices};

pub use regeneration::{Subdivision, mixed_volume};

use crate::algebra::poly::{Fraction, Polynomial};

/// An exponent vector.
pub type Point = Vec<i64>;

/// A polynomial in which the unknowns may have negative exponents.
#[derive(Clone, Debug)]
pub struct Laurent {
    pub support: Vec<Point>,
    /// In the parameters, as is their denominator.
    pub coefficients: Vec<Polynomial>,
    pub denominator: Polynomial,
}

impl Laurent {
    /// `None` unless the denominator is a single term in the unknowns.
    pub fn new(fraction: &Fraction, unknowns: usize) -> Option<Self> {
        let [(shift, denominator)] =
            <[_; 1]>::try_from(terms_by_point(fraction.denominator(), unknowns)).ok()?;
        let terms = terms_by_point(fraction.numerator(), unknowns).into_iter();
        let (support, coefficients) = terms
            .map(|(point, coefficient)| (difference(&point, &shift), coefficient))
            .unzip();
        Some(Self {
            support,
            coefficients,
            denominator,
        })
    }
}

/// The terms of a polynomial in its first `unknowns` variables, falling, with coefficients in the rest.
pub fn terms_by_point(polynomial: &Polynomial, unknowns: usize) -> Vec<(Point, Polynomial)> {
    let dense = |powers: Vec<(usize, u32)>| {
        let mut point = vec![0; unknowns];
        powers
            .into_iter()
            .for_each(|(variable, exponent)| point[variable] = exponent.into());
        point
    };
    let terms = polynomial.collect_by(|variable| variable < unknowns);
    terms
        .into_iter()
        .map(|(powers, coefficient)| (dense(powers), coefficient))
        .collect()
}

/// The distinct exponent vectors of the first `unknowns` variables, falling.
pub fn support(polynomial: &Polynomial, unknowns: usize) -> Vec<Point> {
    terms_by_point(polynomial, unknowns)
        .into_iter()
        .map(|(point, _)| point)
        .collect()
}

pub fn difference(a: &[i64], b: &[i64]) -> Point {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The translate whose least exponent of each variable is zero.
fn at_axes(support: &[Point]) -> Vec<Point> {
    let least = |a: Point, b: Point| a.iter().zip(b).map(|(&a, b)| a.min(b)).collect();
    let corner = support.iter().cloned().reduce(least).unwrap_or_default();
    support
        .iter()
        .map(|point| difference(point, &corner))
        .collect()
}

//! Newton polytopes, their mixed cells, the root counts that these give, and polyhedral homotopy.

mod bezout;
mod cell;
mod homotopy;
mod hull;
mod regeneration;
#[cfg(test)]
mod tests;

pub use bezout::bezout_bound;
pub use homotopy::{TorusSolutions, solve_in_torus, working_precision};
pub use hull::{separating_direction, vertices};
pub use regeneration::{Subdivision, mixed_volume};

use crate::poly::Polynomial;

/// An exponent vector.
pub type Point = Vec<i64>;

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

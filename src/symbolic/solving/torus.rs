//! The ends of a homotopy, as floats.

use crate::algebra::arith::Rational;
use crate::algebra::arith::real::{Ball, ComplexBall, Decimal, bits_for_digits, precisions};
use crate::control::{Error, Result};
use crate::geometry::polytope::{Point, solve_in_torus};
use crate::symbolic::expression::Expression;

/// A coefficient that needs this many times the precision for its first bits is not told from zero.
const MAX_EXTRA_PRECISION: u64 = 64;

fn enclosure(coefficient: &Expression, precision: u64) -> Result<ComplexBall> {
    for attempt in
        precisions(precision + 16).take_while(|&attempt| attempt <= MAX_EXTRA_PRECISION * precision)
    {
        let ball = coefficient.enclosure(attempt)?;
        if ball.has_accuracy(precision) {
            return Ok(ball);
        }
    }
    Err(Error::unable(format!(
        "cannot tell the coefficient {} from zero",
        coefficient.abridged()
    )))
}

/// The simple solutions without a zero coordinate that were proved, ascending, and the most that there can be.
pub fn torus_floats(
    supports: &[Vec<Point>],
    coefficients: &[Vec<Expression>],
    digits: u32,
) -> Result<(Vec<Vec<Expression>>, usize)> {
    let balls = |precision: u64| {
        coefficients
            .iter()
            .map(|own| {
                own.iter()
                    .map(|value| enclosure(value, precision))
                    .collect()
            })
            .collect()
    };
    let found = solve_in_torus(supports, &balls, 2 * bits_for_digits(digits))?;
    let rounded = |part: &Ball| {
        if part.contains_zero() {
            Rational::ZERO
        } else {
            Decimal::from_rational(&part.midpoint().to_rational(), digits).to_rational()
        }
    };
    let mut points = Vec::from_iter(
        found
            .boxes
            .iter()
            .map(|point| Vec::from_iter(point.iter().map(|own| [&own.re, &own.im].map(rounded)))),
    );
    points.sort();
    Ok((
        points
            .into_iter()
            .map(|point| {
                point
                    .into_iter()
                    .map(|parts| Expression::complex_float(parts, digits))
                    .collect()
            })
            .collect(),
        found.paths,
    ))
}

//! Refines an approximate solution, and proves that a box around it holds exactly one.
//!
//! The unknowns are the relative changes of the centre's coordinates. Terms are enclosed in balls, and the
//! Jacobian is in doubles, with its rounding bounded.

use std::f64::consts::LN_2;

use num_complex::Complex64;

use super::working_precision;
use crate::algebra::arith::real::{Ball, ComplexBall, Dyadic, Magnitude, scale_float};
use crate::algebra::linalg::{Lu, Matrix};
use crate::control::checkpoint;
use crate::geometry::polytope::Point;
use crate::numerics::interval::Interval;
use crate::numerics::validated::holds_one_root;

/// The contraction is checked in a box this many times wider. That holds the conjugate too when the
/// box meets the real space, so a solution of a real system that looks real is real.
const UNIQUENESS: f64 = 4.0;

/// Newton steps that may fail to halve the error before the point is given up.
const MAX_STALLS: usize = 3;

pub struct Certified {
    pub coordinates: Vec<ComplexBall>,
    pub logarithms: Vec<Complex64>,
}

/// The midpoint over `2^exponent`.
pub fn in_units(value: &ComplexBall, exponent: i64) -> Complex64 {
    let part = |part: &Ball| part.midpoint().to_f64_in_units(exponent);
    Complex64::new(part(&value.re), part(&value.im))
}

fn exact(value: Complex64, exponent: i64, precision: u64) -> ComplexBall {
    let part = |part: f64| Ball::exact(Dyadic::from_f64(part).scaled(exponent), precision);
    ComplexBall {
        re: part(value.re),
        im: part(value.im),
    }
}

fn upper_f64(bound: Magnitude, unit: i64) -> f64 {
    if bound.is_zero() {
        0.0
    } else {
        scale_float(bound.fraction(), bound.top() - unit) + f64::MIN_POSITIVE
    }
}

/// One equation at the centre, scaled so that its largest term is about one.
struct Row {
    value: ComplexBall,
    gradient: Vec<Complex64>,
    /// The sum of each term's degree times its absolute value.
    weight: f64,
    /// The same for the radii of the terms.
    doubt: f64,
}

fn evaluate(support: &[Point], coefficients: &[ComplexBall], centre: &[ComplexBall]) -> Row {
    let term = |(point, coefficient): (&Point, &ComplexBall)| {
        checkpoint();
        centre
            .iter()
            .zip(point)
            .fold(
                coefficient.clone(),
                |product, (base, &exponent)| match exponent {
                    0 => product,
                    1 => product * base,
                    _ => product * base.pow(exponent),
                },
            )
    };
    let terms: Vec<ComplexBall> = support.iter().zip(coefficients).map(term).collect();
    let unit = terms
        .iter()
        .map(|term| term.magnitude().top())
        .max()
        .unwrap_or(0);
    let value = terms
        .iter()
        .fold(ComplexBall::ZERO, |sum, term| sum + term)
        .map(|part| part.scaled(-unit));
    let mut row = Row {
        value,
        gradient: vec![Complex64::ZERO; centre.len()],
        weight: 0.0,
        doubt: 0.0,
    };
    for (point, term) in support.iter().zip(&terms) {
        let (value, degree) = (in_units(term, unit), point.iter().sum::<i64>() as f64);
        row.gradient
            .iter_mut()
            .zip(point)
            .for_each(|(entry, &exponent)| *entry += value * exponent as f64);
        row.weight += degree * upper_f64(term.magnitude(), unit);
        row.doubt += degree * (upper_f64(term.radius(), unit) + f64::MIN_POSITIVE);
    }
    row
}

/// Krawczyk's test on the real and imaginary parts. `growth` bounds the relative change of a monomial in the box.
fn holds_solution(rows: &[Row], growth: f64, radius: Magnitude) -> bool {
    let parts = |row: &Row| {
        let spread = Interval::symmetric((row.weight * growth + row.doubt).into());
        let line = |parts: fn(&Complex64) -> [f64; 2]| {
            row.gradient
                .iter()
                .flat_map(parts)
                .map(|entry| Interval::from(entry) + spread)
                .enumerate()
                .collect()
        };
        [
            line(|entry| [entry.re, -entry.im]),
            line(|entry| [entry.im, entry.re]),
        ]
    };
    let residuals: Vec<Interval> = rows
        .iter()
        .flat_map(|row| [&row.value.re, &row.value.im].map(Interval::from))
        .collect();
    holds_one_root(
        &rows.iter().flat_map(parts).collect(),
        &residuals,
        radius.scaled(-1).into(),
    )
}

/// Exponents must be nonnegative. Each coordinate gets a relative error below `2^-bits`.
pub fn certify(
    supports: &[Vec<Point>],
    coefficients: &[Vec<ComplexBall>],
    mut logarithms: Vec<Complex64>,
    bits: u64,
) -> Option<Certified> {
    let precision = working_precision(bits);
    let exponential = |logarithm: &Complex64| {
        let exponent = (logarithm.re / LN_2).round();
        exact(
            (logarithm - exponent * LN_2).exp(),
            exponent as i64,
            precision,
        )
    };
    let mut centre: Vec<ComplexBall> = logarithms.iter().map(exponential).collect();
    let degree = supports
        .iter()
        .flatten()
        .map(|point| point.iter().sum())
        .fold(1, i64::max) as f64;
    let rounding =
        4.0 * f64::EPSILON * (supports.iter().map(Vec::len).max()? + supports.len() + 4) as f64;
    let (mut best, mut stalls) = (Magnitude::INFINITE, 0);
    while stalls <= MAX_STALLS {
        let rows: Vec<Row> = supports
            .iter()
            .zip(coefficients)
            .map(|(support, coefficients)| evaluate(support, coefficients, &centre))
            .collect();
        let inverse = Lu::new(Matrix::from_rows(
            rows.iter().map(|row| row.gradient.clone()).collect(),
        ))?
        .inverse();
        let norm = inverse
            .iter_rows()
            .map(|row| row.iter().map(Complex64::l1_norm).sum::<f64>())
            .sum::<f64>();
        let residual = rows
            .iter()
            .map(|row| row.value.magnitude())
            .fold(Magnitude::power_of_two(-(precision as i64)), Magnitude::max);
        if !norm.is_finite() || !residual.is_finite() {
            return None;
        }
        let radius = Magnitude::new(6.0 * norm, 0) * residual;
        let growth = (degree * UNIQUENESS * upper_f64(radius, 0)).exp_m1() + rounding;
        if radius.top() < -(bits as i64) && holds_solution(&rows, growth, radius) {
            let widened = |value: &ComplexBall| {
                value.map(|part| part.clone().widened(radius * value.magnitude()))
            };
            return Some(Certified {
                coordinates: centre.iter().map(widened).collect(),
                logarithms,
            });
        }
        if radius.scaled(1) < best {
            best = radius
        } else {
            stalls += 1
        }
        let unit = residual.top();
        for ((coordinate, logarithm), factors) in centre
            .iter_mut()
            .zip(&mut logarithms)
            .zip(inverse.iter_rows())
        {
            let change: Complex64 = factors
                .iter()
                .zip(&rows)
                .map(|(factor, row)| factor * in_units(&row.value, unit))
                .sum();
            *coordinate = (&*coordinate - &*coordinate * exact(change, unit, precision))
                .map(|part| Ball::exact(part.midpoint().clone(), precision));
            *logarithm += (1.0 - change * scale_float(1.0, unit)).ln();
        }
    }
    None
}

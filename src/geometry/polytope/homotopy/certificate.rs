//! Refines an approximate solution, and proves that a box around it holds exactly one.
//!
//! The unknowns are the relative changes of the centre's coordinates. Terms are enclosed in balls, and the
//! Jacobian is in doubles, with its rounding bounded.

use num_complex::Complex64;

use super::precise::{Precise, in_units};
use crate::algebra::arith::real::{ComplexBall, Magnitude, scale_float};
use crate::algebra::linalg::{Lu, Matrix};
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

/// How the Jacobian is inverted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inverse {
    InDoubles,
    /// The equations are first multiplied by it, which leaves doubles a matrix near the identity.
    OnBalls,
}

/// The equations times an inverse of their Jacobian.
fn preconditioned(system: &Precise, centre: &[ComplexBall]) -> Option<Vec<Row>> {
    let (size, terms) = (
        centre.len(),
        Vec::from_iter((0..centre.len()).map(|equation| system.terms(equation, centre))),
    );
    let gradients =
        Vec::from_iter((0..size).map(|equation| system.gradient(equation, &terms[equation])));
    let unit =
        |row: usize| (0..size).map(move |column| system.exact(f64::from(row == column).into(), 0));
    let inverse = system.solve(
        (0..size)
            .map(|row| gradients[row].iter().cloned().chain(unit(row)).collect())
            .collect(),
    )?;
    let values = Vec::from_iter(
        terms
            .iter()
            .map(|own| own.iter().fold(ComplexBall::ZERO, |sum, term| sum + term)),
    );
    let weight = |equation: usize, factor: &ComplexBall| {
        system.supports[equation]
            .iter()
            .zip(&terms[equation])
            .map(|(point, term)| {
                point.iter().sum::<i64>() as f64
                    * upper_f64(term.magnitude() * factor.magnitude(), 0)
            })
            .sum::<f64>()
    };
    let row = |factors: &Vec<ComplexBall>| {
        let combined = |entry: &dyn Fn(usize) -> ComplexBall| {
            (0..size).fold(ComplexBall::ZERO, |sum, equation| {
                sum + &factors[equation] * entry(equation)
            })
        };
        let gradient = Vec::from_iter(
            (0..size).map(|unknown| combined(&|equation| gradients[equation][unknown].clone())),
        );
        Row {
            value: combined(&|equation| values[equation].clone()),
            weight: 2.0
                * (0..size)
                    .map(|equation| weight(equation, &factors[equation]))
                    .sum::<f64>(),
            doubt: gradient
                .iter()
                .map(|entry| {
                    upper_f64(entry.radius(), 0)
                        + 4.0 * f64::EPSILON * upper_f64(entry.magnitude(), 0)
                })
                .sum(),
            gradient: gradient.iter().map(|entry| in_units(entry, 0)).collect(),
        }
    };
    Some(inverse.iter().map(row).collect())
}

fn evaluate(system: &Precise, equation: usize, centre: &[ComplexBall]) -> Row {
    let (support, terms) = (&system.supports[equation], system.terms(equation, centre));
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

/// Each coordinate gets a relative error below `2^-bits`.
pub fn certify(
    system: &Precise,
    mut logarithms: Vec<Complex64>,
    bits: u64,
    inverse: Inverse,
) -> Option<Certified> {
    let (supports, precision) = (system.supports, system.precision);
    let mut centre = Vec::from_iter(
        logarithms
            .iter()
            .map(|logarithm| system.exponential(*logarithm)),
    );
    let degree = supports
        .iter()
        .flatten()
        .map(|point| point.iter().sum())
        .fold(1, i64::max) as f64;
    let rounding = f64::from(inverse == Inverse::InDoubles)
        * 4.0
        * f64::EPSILON
        * (supports.iter().map(Vec::len).max()? + supports.len() + 4) as f64;
    let (mut best, mut stalls) = (Magnitude::INFINITE, 0);
    while stalls <= MAX_STALLS {
        let rows = if inverse == Inverse::OnBalls {
            preconditioned(system, &centre)?
        } else {
            (0..centre.len())
                .map(|equation| evaluate(system, equation, &centre))
                .collect()
        };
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
            *coordinate =
                system.midpoint(&(&*coordinate - &*coordinate * system.exact(change, unit)));
            *logarithm += (1.0 - change * scale_float(1.0, unit)).ln();
        }
    }
    None
}

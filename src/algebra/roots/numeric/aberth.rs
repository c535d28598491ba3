//! First approximations of all complex roots, in machine floats and without any guarantee.
//!
//! They start on the circles that the Newton polygon gives and follow Aberth's iteration: Bini,
//! "Numerical computation of polynomial zeros by means of Aberth's method".

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::polynomial::RealPolynomial;
use super::wide::Wide;
use crate::control::checkpoint;

/// Well-conditioned roots settle in some twenty sweeps; the others need more than machine floats.
const MAX_SWEEPS: usize = 60;

/// Coefficients whose sizes span more bits than this may overflow a machine float.
const MAX_SPAN_BITS: f64 = 450.0;

/// Turns each circle off the real axis and away from the last circle's angles.
const TWIST: f64 = 0.7;

fn starting_points(sizes: &[f64]) -> Vec<Wide> {
    let slope = |from: usize, to: usize| (sizes[to] - sizes[from]) / (to - from) as f64;
    let mut hull: Vec<usize> = Vec::new();
    for index in (0..sizes.len()).filter(|&index| sizes[index].is_finite()) {
        while matches!(hull[..], [.., a, b] if slope(a, b) <= slope(b, index) + 1e-9) {
            hull.pop();
        }
        hull.push(index);
    }
    let circle = |(number, edge): (usize, &[usize])| {
        let (count, radius) = (edge[1] - edge[0], -slope(edge[0], edge[1]));
        (0..count).map(move |index| {
            let angle = TAU * (index as f64 + 0.2) / count as f64 + TWIST * (1 + 3 * number) as f64;
            Wide::new(
                Complex64::from_polar(radius.fract().exp2(), angle),
                radius.trunc() as i64,
            )
        })
    };
    hull.windows(2).enumerate().flat_map(circle).collect()
}

/// `p'/p` at a point inside the unit circle, unless the value is lost in rounding errors.
fn logarithmic_slope<'a>(
    falling: impl Iterator<Item = &'a f64>,
    point: Complex64,
) -> Option<Complex64> {
    let (mut value, mut slope, mut noise) = (Complex64::ZERO, Complex64::ZERO, 0.0);
    let modulus = point.norm();
    for coefficient in falling {
        slope = slope * point + value;
        value = value * point + coefficient;
        noise = noise * modulus + value.l1_norm();
    }
    (value.l1_norm() > 4.0 * f64::EPSILON * noise).then(|| slope.fdiv(value))
}

/// The Aberth correction of one point, or `None` once it is as good as it can get.
fn correction(coefficients: &[f64], points: &[Complex64], index: usize) -> Option<Complex64> {
    let point = points[index];
    let slope = if point.norm_sqr() <= 1.0 {
        logarithmic_slope(coefficients.iter().rev(), point)?
    } else {
        let inverse = point.inv();
        (points.len() as f64 - logarithmic_slope(coefficients.iter(), inverse)? * inverse) * inverse
    };
    let repulsion = |others: &[Complex64]| {
        others
            .iter()
            .map(|other| (point - other).inv())
            .sum::<Complex64>()
    };
    let step = (slope - repulsion(&points[..index]) - repulsion(&points[index + 1..])).finv();
    (step.is_finite() && step.l1_norm() > f64::EPSILON * point.l1_norm()).then_some(step)
}

pub fn approximate(polynomial: &RealPolynomial) -> Vec<Wide> {
    let sizes = polynomial.sizes();
    let starts = starting_points(sizes);
    let largest = sizes.iter().copied().fold(f64::MIN, f64::max);
    if largest - sizes[0].min(sizes[polynomial.degree()]) > MAX_SPAN_BITS {
        return starts;
    }
    let coefficients: Vec<f64> = (0..sizes.len())
        .map(|degree| {
            polynomial
                .coefficient(degree)
                .to_f64_in_units(largest as i64)
        })
        .collect();
    let plain = |point: &Wide| point.parts().map(|part| part.to_f64());
    let mut points: Vec<Complex64> = starts
        .iter()
        .map(plain)
        .map(|[re, im]| Complex64::new(re, im))
        .collect();
    let mut moving: Vec<usize> = (0..points.len()).collect();
    for _ in 0..MAX_SWEEPS {
        moving.retain(|&index| {
            checkpoint();
            correction(&coefficients, &points, index)
                .map(|step| points[index] -= step)
                .is_some()
        });
    }
    points
        .into_iter()
        .map(|point| Wide::new(point, 0))
        .collect()
}

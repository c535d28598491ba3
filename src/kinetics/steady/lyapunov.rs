//! The inertia of a large matrix, from a quadratic Lyapunov function.
//!
//! If `A'P + PA` is negative definite, then `A` has no eigenvalue on the axis, and as many to its right
//! as `P` has negative ones: Ostrowski and Schneider, "Some theorems on the inertia of general
//! matrices". Floats find `P`, and balls check it: Roberts, "Linear model reduction and solution of
//! the algebraic Riccati equation by use of the sign function".

use super::Stability;
use super::jacobian::Row;
use super::scalars::Balls;
use super::stability::pivot_signs;
use crate::algebra::arith::real::{Ball, Dyadic};
use crate::algebra::arith::{Ring, Sign};
use crate::algebra::linalg::{Lu, Matrix, balancing};
use crate::control::checkpoint;

/// With scaling, the sign iteration needs more only for eigenvalues too near the axis for floats.
const MAX_ITERATIONS: usize = 40;

/// Convergence is quadratic, so after a step this small the next is lost in rounding.
const SMALL_STEP: f64 = 1e-7;

fn product(a: &Matrix<f64>, b: &Matrix<f64>) -> Matrix<f64> {
    let mut result = Matrix::zero(a.rows(), b.columns());
    for row in 0..a.rows() {
        checkpoint();
        for (factor, source) in a.row(row).iter().zip(b.iter_rows()) {
            result
                .row_mut(row)
                .iter_mut()
                .zip(source)
                .for_each(|(sum, entry)| *sum += factor * entry);
        }
    }
    result
}

fn lyapunov_matrix(mut sign: Matrix<f64>) -> Option<Matrix<f64>> {
    let size = sign.rows();
    let norm = |matrix: &Matrix<f64>| {
        matrix
            .entries()
            .iter()
            .map(|entry| entry * entry)
            .sum::<f64>()
            .sqrt()
    };
    let mut weight = Matrix::from_fn(size, size, |row, column| f64::from(row == column));
    for _ in 0..MAX_ITERATIONS {
        let inverse = Lu::new(sign.clone())?.inverse();
        let scale = (norm(&inverse) / norm(&sign)).sqrt();
        let mean = |a: &Matrix<f64>, b: &Matrix<f64>| {
            Matrix::from_fn(size, size, |i, j| {
                (a[(i, j)] * scale + b[(i, j)] / scale) / 2.0
            })
        };
        weight = mean(
            &weight,
            &product(&inverse.transpose(), &product(&weight, &inverse)),
        );
        let next = mean(&sign, &inverse);
        let step = norm(&Matrix::from_fn(size, size, |i, j| {
            next[(i, j)] - sign[(i, j)]
        }));
        sign = next;
        if step <= SMALL_STEP * norm(&sign) {
            break;
        }
    }
    let half = product(&weight, &sign);
    Some(Matrix::from_fn(size, size, |i, j| {
        -(half[(i, j)] + half[(j, i)])
    }))
}

/// `None` if no proof is found.
pub fn inertia(field: Balls, matrix: &Matrix<Ball>) -> Option<Stability> {
    let size = matrix.rows();
    let exponents = balancing(&matrix.map(Ball::to_f64));
    let matrix = Matrix::from_fn(size, size, |i, j| {
        matrix[(i, j)].scaled((exponents[j] - exponents[i]).into())
    });
    // Elimination on balls loses a bit or two with each row.
    let precision = field.0 + 2 * size as u64;
    let form = lyapunov_matrix(matrix.map(Ball::to_f64))?
        .map(|entry| Ball::exact(Dyadic::from_f64(*entry), precision));
    let mut half = Matrix::from_fn(size, size, |_, _| field.zero());
    for (inner, column) in (0..size).flat_map(|inner| (0..size).map(move |column| (inner, column)))
    {
        if !matrix[(inner, column)].is_zero() {
            checkpoint();
            (0..size).for_each(|row| {
                field.add_product(
                    &mut half[(row, column)],
                    &form[(row, inner)],
                    &matrix[(inner, column)],
                )
            });
        }
    }
    let rows = |entry: &dyn Fn(usize, usize) -> Ball| {
        (0..size)
            .map(|i| (0..size).map(|j| (j, entry(i, j))).collect())
            .collect::<Vec<Row<Ball>>>()
    };
    let descends = pivot_signs(&field, rows(&|i, j| &half[(i, j)] + &half[(j, i)]))
        .all(|sign| sign == Some(Sign::Negative));
    let signs: Vec<Sign> = descends.then(|| {
        pivot_signs(&field, rows(&|i, j| form[(i, j)].clone())).collect::<Option<_>>()
    })??;
    Some(Stability {
        unstable_directions: signs.iter().filter(|sign| **sign == Sign::Negative).count(),
        marginal_directions: 0,
    })
}

//! A root that the box search has isolated, to any precision, by Newton's method on balls.

use std::sync::{Arc, Mutex, PoisonError};

use super::scalars::{Balls, Ordered};
use super::search::Range;
use super::variables_of;
use crate::algebra::arith::Ring;
use crate::algebra::arith::real::{Ball, Dyadic, precisions};
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::Fraction;
use crate::control::checkpoint;
use crate::kinetics::network::Sparse;

/// The search leaves a root with about this many bits, and each step doubles them.
const SEARCH_BITS: u64 = 24;

/// The balances of one support, in its positive unknowns only.
pub struct SquareSystem {
    /// The original number of each.
    pub present: Vec<usize>,
    /// With the absent ones.
    pub unknowns: usize,
    pub fluxes: Vec<Fraction>,
    /// Independent.
    pub rows: Vec<Sparse>,
}

pub struct SimpleRoot {
    system: Arc<SquareSystem>,
    /// It holds no other root.
    enclosure: Vec<Range>,
    /// The best enclosure so far.
    known: Mutex<Vec<Ball>>,
}

/// Gaussian elimination on a matrix with its right side appended; `None` if a pivot may be zero.
fn solve(mut matrix: Matrix<Ball>) -> Option<Vec<Ball>> {
    let size = matrix.rows();
    for step in 0..size {
        checkpoint();
        let usable = (step..size).filter(|&row| !matrix[(row, step)].contains_zero());
        matrix.swap_rows(
            step,
            usable.max_by_key(|&row| matrix[(row, step)].midpoint().top())?,
        );
        let pivot = matrix.row(step).to_vec();
        for row in step + 1..size {
            if !matrix[(row, step)].is_zero() {
                let factor = &matrix[(row, step)] / &pivot[step];
                for column in (step + 1..=size).filter(|&column| !pivot[column].is_zero()) {
                    matrix[(row, column)] = &matrix[(row, column)] - &factor * &pivot[column];
                }
            }
        }
    }
    let mut solution = matrix.column(size);
    for row in (0..size).rev() {
        let rest = (row + 1..size).fold(solution[row].clone(), |rest, column| {
            rest - &matrix[(row, column)] * &solution[column]
        });
        solution[row] = rest / &matrix[(row, row)];
    }
    Some(solution)
}

impl SquareSystem {
    /// Newton's image of `center`, with the Jacobian taken over `region`.
    fn step(&self, field: Balls, center: &[Ball], region: &[Ball]) -> Option<Vec<Ball>> {
        let size = center.len();
        let linearized = |flux: &Fraction| -> Option<Vec<(usize, Ball)>> {
            let [top, bottom] = [flux.numerator(), flux.denominator()];
            let (value, divisor) = (
                field.fraction(flux, region)?,
                field.polynomial(bottom, region),
            );
            let partial = |unknown: usize| {
                let [above, below] =
                    [top, bottom].map(|part| field.polynomial(&part.derivative(unknown), region));
                (unknown, (above - &value * below) / &divisor)
            };
            Some(
                variables_of(flux)
                    .into_iter()
                    .map(partial)
                    .chain([(size, field.fraction(flux, center)?)])
                    .collect(),
            )
        };
        let fluxes: Vec<_> = self.fluxes.iter().map(linearized).collect::<Option<_>>()?;
        let mut matrix = Matrix::from_fn(size, size + 1, |_, _| field.zero());
        for (index, row) in self.rows.iter().enumerate() {
            for (flux, factor) in row {
                let factor = field.rational(factor);
                fluxes[*flux].iter().for_each(|(column, entry)| {
                    field.add_product(&mut matrix[(index, *column)], &factor, entry)
                });
            }
        }
        Some(
            center
                .iter()
                .zip(solve(matrix)?)
                .map(|(value, step)| value - step)
                .collect(),
        )
    }
}

fn lies_in(inner: &Ball, [low, high]: [Dyadic; 2]) -> bool {
    inner
        .bounds()
        .is_some_and(|[from, to]| low <= from && to <= high)
}

impl SimpleRoot {
    pub fn new(system: Arc<SquareSystem>, enclosure: Vec<Range>) -> Self {
        Self {
            system,
            enclosure,
            known: Mutex::default(),
        }
    }

    /// Iterates on points, then proves that a small box about the last one holds a root.
    fn refine(&self, precision: u64) -> Option<Vec<Ball>> {
        let field = Balls(precision);
        let centered = |balls: Vec<Ball>| {
            balls
                .iter()
                .map(|ball| Ball::exact(ball.midpoint().clone(), precision))
                .collect::<Vec<_>>()
        };
        let mut center: Vec<Ball> = self
            .enclosure
            .iter()
            .map(|range| Ball::exact(Dyadic::from_f64(range.center()), precision))
            .collect();
        for _ in 0..(precision / SEARCH_BITS).ilog2() {
            center = centered(self.system.step(field, &center, &center)?);
        }
        let ends = |value: &Ball| {
            let margin = value.midpoint().abs().scaled(-((precision / 3) as i64));
            [value.midpoint() - &margin, value.midpoint() + &margin]
        };
        let region: Vec<Ball> = center
            .iter()
            .map(ends)
            .map(|[low, high]| Ball::between(&low, &high, precision))
            .collect();
        let image = self.system.step(field, &center, &region)?;
        let is_proved = |((image, center), range): ((&Ball, &Ball), &Range)| {
            lies_in(image, ends(center))
                && lies_in(image, [range.low, range.high].map(Dyadic::from_f64))
        };
        image
            .iter()
            .zip(&center)
            .zip(&self.enclosure)
            .all(is_proved)
            .then_some(image)
    }

    pub fn balls(&self, precision: u64) -> Vec<Ball> {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let mut working = precisions(2 * precision.max(4 * SEARCH_BITS));
        while known.is_empty() || !known.iter().all(|ball| ball.has_accuracy(precision)) {
            *known = working
                .next()
                .and_then(|working| self.refine(working))
                .unwrap_or_default();
        }
        let mut balls = vec![Ball::ZERO; self.system.unknowns];
        for (unknown, ball) in self.system.present.iter().zip(known.iter()) {
            balls[*unknown] = ball.with_precision(precision);
        }
        balls
    }
}

//! Follows one path by Runge-Kutta prediction and Newton correction, in the logarithms of the unknowns.
//!
//! At the distance `s`, a term's coefficient is multiplied by `exp(twist * s / (1 + s) - slack * s)`.
//! The slacks leave a binomial system far away, and the random twists keep the paths apart. The time
//! `ln(1 + s)` falls to zero. Logarithms give every coordinate relative accuracy, and nothing overflows.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::precise::{Precise, in_units};
use crate::algebra::arith::real::ComplexBall;
use crate::algebra::linalg::{Lu, Matrix};
use crate::control::{Random, checkpoint};
use crate::geometry::polytope::Point;

/// A term this many e-folds below the largest of its equation is lost in rounding.
const INVISIBLE: f64 = 42.0;

/// A path that needs shorter or more steps than these is diverging, or ends at a singular point.
const MIN_STEP: f64 = 1e-14;
const MAX_STEPS: usize = 3000;

/// A longer step could pass over the whole stretch in which one term comes to life.
const MAX_STEP: f64 = 1.0;

/// A second Newton correction must be this share of the first, unless it is mere rounding.
const CONTRACTION: f64 = 0.1;

/// Balls are used within this distance of the end, where rounding would move a point by this share of the tolerance.
const LAST_STRETCH: f64 = 1e-3;
const NOISE_SHARE: f64 = 1e-3;

/// With them, a path may go on moving until the time is this small.
const SHORTEST_STEP: f64 = 1e-90;

/// A residual is mere rounding below this, times the size of the logarithms in its equation.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// For each polynomial, how far each lifted point lies above a cell.
pub type Slacks = Vec<Vec<f64>>;

pub struct Term {
    powers: Vec<(usize, f64)>,
    degree: f64,
    log_coefficient: Complex64,
    twist: Complex64,
}

impl Term {
    /// The logarithm of the coefficient, under a share of its twist.
    pub fn coefficient(&self, twisted: f64) -> Complex64 {
        self.log_coefficient + self.twist * twisted
    }

    pub fn logarithm(&self, twisted: f64, point: &[Complex64]) -> Complex64 {
        self.powers
            .iter()
            .fold(self.coefficient(twisted), |sum, &(unknown, exponent)| {
                sum + point[unknown] * exponent
            })
    }
}

pub struct Homotopy<'a> {
    /// With it, balls take over where doubles fail.
    pub precise: Option<Precise<'a>>,
    pub equations: Vec<Vec<Term>>,
    tolerance: f64,
}

pub struct Path<'a> {
    pub slacks: &'a Slacks,
    pub time: f64,
    pub point: Vec<Complex64>,
}

/// What one Jacobian says at a point.
struct Linearization {
    correction: Vec<Complex64>,
    velocity: Vec<Complex64>,
    /// The residual is mere rounding, so the correction is noise, however ill conditioning swells it.
    is_exact: bool,
}

fn moved(point: &[Complex64], direction: &[Complex64], length: f64) -> Vec<Complex64> {
    point
        .iter()
        .zip(direction)
        .map(|(entry, change)| entry + change * length)
        .collect()
}

fn size(vector: &[Complex64]) -> f64 {
    vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

impl Homotopy<'_> {
    pub fn new(
        supports: &[Vec<Point>],
        coefficients: &[Vec<ComplexBall>],
        tolerance: f64,
        random: &mut Random,
    ) -> Self {
        let mut term = |(point, coefficient): (&Point, &ComplexBall)| {
            let scale = coefficient.magnitude().top();
            Term {
                powers: point
                    .iter()
                    .map(|&exponent| exponent as f64)
                    .enumerate()
                    .filter(|&(_, exponent)| exponent != 0.0)
                    .collect(),
                degree: point.iter().sum::<i64>() as f64,
                log_coefficient: in_units(coefficient, scale).ln()
                    + scale as f64 * std::f64::consts::LN_2,
                twist: Complex64::new(random.unit() - 0.5, PI * (2.0 * random.unit() - 1.0)),
            }
        };
        let equations = supports
            .iter()
            .zip(coefficients)
            .map(|(support, coefficients)| {
                support.iter().zip(coefficients).map(&mut term).collect()
            })
            .collect();
        // The roots of a polynomial of high degree lie that much closer together.
        let degree = supports
            .iter()
            .flatten()
            .flatten()
            .copied()
            .fold(1, i64::max);
        Self {
            equations,
            precise: None,
            tolerance: tolerance / degree as f64,
        }
    }

    fn linearize(&self, slacks: &Slacks, time: f64, point: &[Complex64]) -> Option<Linearization> {
        let (distance, size) = (time.exp_m1(), point.len());
        let remaining = 1.0 / (1.0 + distance);
        let mut noises = Vec::new();
        let (mut jacobian, mut is_exact) = (Matrix::zero(size, size), true);
        let extent = point.iter().map(Complex64::l1_norm).fold(0.0, f64::max);
        let (mut correction, mut velocity, mut logarithms) = (
            vec![Complex64::ZERO; size],
            vec![Complex64::ZERO; size],
            Vec::new(),
        );
        for (index, (terms, slacks)) in self.equations.iter().zip(slacks).enumerate() {
            logarithms.clear();
            logarithms.extend(terms.iter().zip(slacks).map(|(term, slack)| {
                term.logarithm(distance * remaining, point) - slack * distance
            }));
            let largest = logarithms
                .iter()
                .map(|logarithm| logarithm.re)
                .fold(f64::MIN, f64::max);
            let (row, mut noise): (&mut [Complex64], f64) = (jacobian.row_mut(index), 0.0);
            for ((term, slack), logarithm) in terms.iter().zip(slacks).zip(&logarithms) {
                if logarithm.re > largest - INVISIBLE {
                    let value = Complex64::from_polar((logarithm.re - largest).exp(), logarithm.im);
                    correction[index] -= value;
                    noise += value.l1_norm()
                        * (1.0 + term.log_coefficient.l1_norm() + term.degree * extent);
                    velocity[index] -= value * (term.twist * remaining - slack * (1.0 + distance));
                    term.powers
                        .iter()
                        .for_each(|&(unknown, exponent)| row[unknown] += value * exponent);
                }
            }
            is_exact &= correction[index].l1_norm() <= ROUNDING * noise;
            noises.push(Complex64::from_polar(ROUNDING * noise, index as f64));
        }
        let factors = Lu::new(jacobian);
        factors.iter().for_each(|own| own.solve(&mut noises));
        // Far out a path is diverging, and more digits do not help.
        if let Some(precise) = self.precise.as_ref().filter(|_| {
            distance < LAST_STRETCH
                && extent < INVISIBLE
                && (factors.is_none() || self::size(&noises) > NOISE_SHARE * self.tolerance)
        }) {
            return self.linearize_precisely(precise, slacks, time, point);
        }
        let factors = factors?;
        factors.solve(&mut correction);
        factors.solve(&mut velocity);
        Some(Linearization {
            correction,
            velocity,
            is_exact,
        })
    }

    fn linearize_precisely(
        &self,
        precise: &Precise,
        slacks: &Slacks,
        time: f64,
        point: &[Complex64],
    ) -> Option<Linearization> {
        let (distance, centre) = (
            time.exp_m1(),
            Vec::from_iter(
                point
                    .iter()
                    .map(|logarithm| precise.exponential(*logarithm)),
            ),
        );
        let row = |(equation, (own, slacks)): (usize, (&Vec<Term>, &Vec<f64>))| {
            let (mut terms, mut sides) = (precise.terms(equation, &centre), [ComplexBall::ZERO; 2]);
            for ((value, term), slack) in terms.iter_mut().zip(own).zip(slacks) {
                *value = &*value
                    * precise
                        .exponential(term.twist * distance / (1.0 + distance) - slack * distance);
                sides = [
                    &sides[0] - &*value,
                    &sides[1]
                        - &*value
                            * precise
                                .exact(term.twist / (1.0 + distance) - slack * (1.0 + distance), 0),
                ];
            }
            precise
                .gradient(equation, &terms)
                .into_iter()
                .chain(sides)
                .collect()
        };
        let solutions = precise.solve(
            self.equations
                .iter()
                .zip(slacks)
                .enumerate()
                .map(row)
                .collect(),
        )?;
        let [correction, velocity] =
            [0, 1].map(|side| Vec::from_iter(solutions.iter().map(|row| in_units(&row[side], 0))));
        Some(Linearization {
            is_exact: size(&correction) < NOISE_SHARE * NOISE_SHARE * self.tolerance,
            correction,
            velocity,
        })
    }

    /// The logarithms of the end point, unless the path diverges or cannot be followed.
    pub fn follow(&self, path: &Path) -> Option<Vec<Complex64>> {
        let (mut time, mut point, mut length) = (path.time, path.point.clone(), MAX_STEP / 2.0);
        let mut velocity = self.linearize(path.slacks, time, &point)?.velocity;
        for _ in 0..MAX_STEPS {
            checkpoint();
            length = length.min(time);
            let Some((next, next_velocity, error)) =
                self.step(path.slacks, [time, time - length], &point, &velocity)
            else {
                length /= 2.5;
                if length
                    < if self.precise.is_some() {
                        MIN_STEP * time
                    } else {
                        MIN_STEP
                    }
                    || length < SHORTEST_STEP
                {
                    break;
                }
                continue;
            };
            (time, point, velocity) = (time - length, next, next_velocity);
            if time == 0.0 {
                return Some(point);
            }
            // The prediction's error is of fifth order.
            length = (length * (self.tolerance / 10.0 / error).powf(0.2).min(2.0)).min(MAX_STEP);
        }
        None
    }

    /// The next point, its velocity, and the error of its prediction.
    fn step(
        &self,
        slacks: &Slacks,
        [from, to]: [f64; 2],
        point: &[Complex64],
        velocity: &[Complex64],
    ) -> Option<(Vec<Complex64>, Vec<Complex64>, f64)> {
        let change = to - from;
        let (mut predicted, mut slope) = (moved(point, velocity, change / 6.0), velocity.to_vec());
        for (reach, weight) in [(0.5, 1.0 / 3.0), (0.5, 1.0 / 3.0), (1.0, 1.0 / 6.0)] {
            slope = self
                .linearize(
                    slacks,
                    from + reach * change,
                    &moved(point, &slope, reach * change),
                )?
                .velocity;
            predicted = moved(&predicted, &slope, weight * change);
        }
        let first = self.linearize(slacks, to, &predicted)?;
        if first.is_exact {
            return Some((predicted, first.velocity, 0.0));
        }
        let error = Some(size(&first.correction)).filter(|&error| error < self.tolerance)?;
        let corrected = moved(&predicted, &first.correction, 1.0);
        let second = self.linearize(slacks, to, &corrected)?;
        let converges = second.is_exact || size(&second.correction) < CONTRACTION * error;
        converges.then(|| {
            (
                moved(&corrected, &second.correction, 1.0),
                second.velocity,
                error,
            )
        })
    }
}

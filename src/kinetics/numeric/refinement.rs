//! The digits and the stability of a steady state that was found in doubles.
//!
//! Iterative refinement keeps the Jacobian in doubles and computes the residual with as many
//! digits as are wanted. Fast steps cancel there exactly, where in doubles they hide the slow ones.

use std::collections::BTreeMap;

use super::newton::Problem;
use super::rosenbrock::largest;
use crate::algebra::arith::Rational;
use crate::algebra::arith::real::bits_for_digits;
use crate::algebra::linalg::{Matrix, SparseMatrix, eigenvalues};
use crate::algebra::poly::Univariate;
use crate::algebra::roots::half_plane_counts;
use crate::control::{Random, checkpoint};
use crate::kinetics::{Network, Stability};
use crate::symbolic::expression::{Expression, Symbol};

/// Digits carried beyond those wanted, against the rounding of the last one.
const GUARD_DIGITS: u32 = 6;

/// Bits for the cancellation between opposite fast steps.
const GUARD_BITS: u64 = 128;

/// Doubles decide the side of an eigenvalue whose real part is this share of the matrix's size.
const CLEAR_SHARE: f64 = 1e-7;

/// Well above the relative error of a slope that is computed in doubles.
const SLOPE_ERROR: f64 = 1e-12;

/// Beyond this rank the exact characteristic polynomial costs more than the whole search.
const MAX_EXACT_RANK: usize = 60;

/// The residuals of the balances and of the laws.
fn residuals(network: &Network, point: &[Rational], precision: u64) -> Option<[Vec<f64>; 2]> {
    let values = point.iter().cloned().map(Expression::from);
    let values: BTreeMap<Symbol, Expression> =
        network.species().iter().cloned().zip(values).collect();
    let value = |expression: &Expression| {
        let ball = expression.subs(&values).ok()?.enclosure(precision).ok()?.re;
        ball.is_bounded().then(|| ball.midpoint().to_rational())
    };
    let rates = network
        .rates()
        .iter()
        .map(value)
        .collect::<Option<Vec<_>>>()?;
    let balance = |(row, volume): (&Vec<(usize, Rational)>, &Expression)| {
        let net: Rational = row
            .iter()
            .map(|(step, change)| change * &rates[*step])
            .sum();
        Some(net.to_f64() / volume.to_f64()?)
    };
    let laws = network.conservation_laws().iter();
    Some([
        network
            .balances()
            .iter()
            .zip(network.volumes())
            .map(balance)
            .collect::<Option<_>>()?,
        laws.map(|law| Some(value(&(&law.form - &law.total))?.to_f64()))
            .collect::<Option<_>>()?,
    ])
}

/// The state to so many digits; None if the corrections do not shrink, as at a multiple root.
pub fn refine(
    network: &Network,
    problem: &Problem,
    state: &[f64],
    digits: u32,
) -> Option<Vec<Rational>> {
    let linearization = problem
        .linearize(state)
        .filter(|system| !system.is_singular)?;
    // A residual must stay within the range of doubles.
    let digits = (digits + GUARD_DIGITS).min(f64::MAX_10_EXP as u32 / 2);
    let mut point = state
        .iter()
        .map(|&x| Rational::from_f64(x))
        .collect::<Option<Vec<_>>>()?;
    let mut last_change = 1.0;
    loop {
        checkpoint();
        let [velocity, excesses] =
            residuals(network, &point, bits_for_digits(digits) + GUARD_BITS)?;
        let changes = linearization.changes(&velocity, &excesses);
        for ((x, change), rough) in point.iter_mut().zip(&changes).zip(state) {
            *x += &Rational::from_f64(change * rough)?;
        }
        match largest(&changes) {
            change if change < 0.1_f64.powi(digits as i32) => return Some(point),
            change if change < last_change / 4.0 => last_change = change,
            _ => return None,
        }
    }
}

/// The Jacobian within the stoichiometric class, in the amounts of the independent species. Only
/// the slopes are rounded, so the steps cancel in it as they should. Each slope is
/// moved at random by up to the share `error`.
fn reduced_jacobian(
    network: &Network,
    problem: &Problem,
    state: &[f64],
    error: f64,
) -> Option<Matrix<Rational>> {
    let mut random = Random::new(0);
    let steps = SparseMatrix::new(network.rates().len(), network.balances())
        .transpose()
        .echelon();
    let mut links = vec![Vec::new(); state.len()];
    for (column, row) in steps.rows.iter().enumerate() {
        row.iter()
            .for_each(|(species, weight)| links[*species].push((column, weight)));
    }
    let mut matrix: Matrix<Rational> = Matrix::zero(steps.pivots.len(), steps.pivots.len());
    for (place, slope) in problem.dynamics.slopes(state) {
        let slope = slope * (1.0 + error * (random.unit() - 0.5));
        let slope = Rational::from_f64(slope / network.volumes()[place.input].to_f64()?)?;
        for (species, change) in &network.changes()[place.output] {
            if let Ok(row) = steps.pivots.binary_search(species) {
                for &(column, weight) in &links[place.input] {
                    matrix[(row, column)] += &(&slope * change * weight);
                }
            }
        }
    }
    Some(matrix)
}

fn exact_counts(matrix: &Matrix<Rational>) -> Stability {
    let coefficients = matrix.characteristic();
    let common = Rational::common_denominator(&coefficients);
    let whole = coefficients
        .iter()
        .map(|coefficient| coefficient.numerator_over(&common));
    let counts = half_plane_counts(&Univariate::new(whole.collect()));
    Stability {
        unstable_directions: counts.right,
        marginal_directions: counts.axis,
    }
}

/// None if errors of the size of rounding in the slopes could change the verdict.
pub fn stability(network: &Network, problem: &Problem, state: &[f64]) -> Option<Stability> {
    let matrix = reduced_jacobian(network, problem, state, 0.0)?;
    let doubles = matrix.map(Rational::to_f64);
    let margin = CLEAR_SHARE * largest(doubles.entries());
    if let Some(values) = eigenvalues(&doubles)
        && values.iter().all(|value| value.re.abs() > margin)
    {
        return Some(Stability {
            unstable_directions: values.iter().filter(|value| value.re > 0.0).count(),
            marginal_directions: 0,
        });
    }
    let disturbed = |error| {
        reduced_jacobian(network, problem, state, error).map(|matrix| exact_counts(&matrix))
    };
    (matrix.rows() <= MAX_EXACT_RANK).then_some(())?;
    disturbed(SLOPE_ERROR).filter(|verdict| disturbed(-SLOPE_ERROR) == Some(*verdict))
}

//! The eigenvalues within the stoichiometric class, as floats. Stability does not rest on them.

use super::jacobian::Block;

use super::scalars::Balls;
use super::stability::{Linearisation, START_PRECISION, block_precisions};

use crate::algebra::arith::Rational;
use crate::algebra::arith::real::{Ball, bits_for_digits};
use crate::algebra::linalg;
use crate::algebra::poly::Univariate;
use crate::algebra::roots::{complex_roots, with_multiplicities};
use crate::control::{Error, Result};
use crate::symbolic::expression::Expression;

/// A larger block goes to the QR method, whose error is a tiny part of its largest eigenvalue only.
const MAX_POLYNOMIAL_BLOCK: usize = 40;

/// A root of multiplicity `m` needs `m` times the digits in the coefficients.
const FORESEEN_MULTIPLICITY: u64 = 4;

/// The real and imaginary part of each root of the block's characteristic polynomial.
fn by_polynomial(
    linearisation: &Linearisation,
    block: &Block<usize>,
    digits: u32,
) -> Option<Vec<[Rational; 2]>> {
    let bits = FORESEEN_MULTIPLICITY * bits_for_digits(digits);
    let mut coefficients = Vec::new();
    for precision in block_precisions(block.rows.len()).map(|precision| precision + bits) {
        let field = Balls(precision);
        coefficients = linearisation
            .balls(block, precision)?
            .matrix(&field)
            .characteristic_in(&field);
        if coefficients
            .iter()
            .all(|ball| ball.is_zero() || ball.has_accuracy(bits))
        {
            break;
        }
    }
    let rounded = |ball: &Ball| {
        if ball.contains_zero() {
            Rational::ZERO
        } else {
            ball.with_precision(bits).midpoint().to_rational()
        }
    };
    let polynomial =
        Univariate::from_rationals(&coefficients.iter().map(rounded).collect::<Vec<_>>());
    let mut values = Vec::new();
    for root in with_multiplicities(&polynomial, complex_roots) {
        let ball = root.value.enclosure(bits);
        let parts = [ball.re, ball.im].map(|part| part.midpoint().to_rational());
        let noise = (parts[0].abs() + parts[1].abs())
            * Rational::from(2).pow(-((bits / FORESEEN_MULTIPLICITY) as i64));
        values.extend(vec![
            parts.map(|part| if part.abs() < noise {
                Rational::ZERO
            } else {
                part
            });
            root.multiplicity
        ]);
    }
    Some(values)
}

fn by_iteration(block: &Block<Ball>) -> Option<Vec<[Rational; 2]>> {
    let values = linalg::eigenvalues(&block.matrix(&Balls(START_PRECISION)).map(Ball::to_f64))?;
    values
        .iter()
        .map(|value| Some([Rational::from_f64(value.re)?, Rational::from_f64(value.im)?]))
        .collect()
}

/// Ascending by real, then imaginary part.
pub fn eigenvalues(linearisation: &Linearisation, digits: u32) -> Result<Vec<Expression>> {
    let of_block = |block: &Block<usize>| {
        if block.rows.len() <= MAX_POLYNOMIAL_BLOCK {
            by_polynomial(linearisation, block, digits)
        } else {
            by_iteration(&linearisation.balls(block, START_PRECISION)?)
        }
    };
    let values = linearisation
        .blocks
        .iter()
        .map(of_block)
        .collect::<Option<Vec<_>>>();
    let mut values = values
        .ok_or_else(|| Error::unable("the iteration for the eigenvalues does not converge"))?
        .concat();
    values.sort();
    let float = |part: Rational| {
        if part.is_zero() {
            Expression::zero()
        } else {
            Expression::float(part, digits)
        }
    };
    Ok(values
        .into_iter()
        .map(|[re, im]| float(re) + float(im) * Expression::imaginary_unit())
        .collect())
}

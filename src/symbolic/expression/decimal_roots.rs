//! The roots of a polynomial with constant coefficients, as correctly rounded decimals.
//!
//! Algebraic coefficients are handled exactly. Other real constants, such as `Pi`, are known through
//! enclosures only, so a multiple root that algebra does not reveal ends in an error.

use std::cmp::Ordering;

use super::{Expression, Variables};
use crate::algebra::arith::real::{
    Ball, ComplexBall, Decimal, bits_for_digits, precisions, round_decimal,
};
use crate::algebra::arith::{Rational, Sign};
use crate::algebra::factor::factor;
use crate::algebra::poly::{Fraction, Polynomial, Univariate};
use crate::algebra::roots::numeric::{
    Locator, RealPolynomial, isolate_complex, isolate_real, map_for_degree,
};
use crate::algebra::roots::{Algebraic, Wanted, are_one_root, unordered_roots_over};
use crate::control::{Error, Result, abort};

/// Bits, beyond a multiple of those asked for, at which transcendental constants are given up.
const PATIENCE_BITS: u64 = 1 << 14;

enum Root {
    Exact(Algebraic),
    Enclosed(Locator),
}

fn undecided() -> Error {
    Error::unable(
        "the roots cannot be told apart, or from zero, with these constants; `evalf` of the polynomial gives one with rational coefficients",
    )
}

impl Root {
    fn enclosure(&self, bits: u64) -> ComplexBall {
        match self {
            Self::Exact(value) => value.enclosure(bits),
            Self::Enclosed(locator) => locator.enclosure(bits),
        }
    }

    fn compare(&self, end: &Expression) -> Result<Ordering> {
        if let Some(side) = end.as_infinity() {
            return Ok((-side).into());
        }
        if let (Self::Exact(value), Ok(end)) = (self, end.to_algebraic()) {
            return Ok(value.cmp(&end));
        }
        for bits in precisions(64).take_while(|bits| *bits <= PATIENCE_BITS) {
            if let Some(sign) = (self.enclosure(bits) - end.enclosure(bits)?).re.sign() {
                return Ok(sign.into());
            }
        }
        Err(Error::unable(format!(
            "cannot decide whether a root equals {}",
            end.abridged()
        )))
    }

    fn parts(&self, digits: u32) -> [Rational; 2] {
        let parts = match self {
            Self::Exact(value) => [value.decimal(digits), value.imaginary_decimal(digits)],
            Self::Enclosed(root) => [
                round_decimal(digits, |bits| root.enclosure(bits).re),
                round_decimal(digits, |bits| root.enclosure(bits).im),
            ],
        };
        parts.each_ref().map(Decimal::to_rational)
    }
}

/// The roots of a polynomial that is squarefree and has a nonzero constant term.
fn enclosed_roots(coefficients: Vec<Expression>, wanted: Wanted, digits: u32) -> Vec<Root> {
    let is_even = coefficients
        .iter()
        .skip(1)
        .step_by(2)
        .all(Expression::is_zero);
    let polynomial = std::sync::Arc::new(RealPolynomial::enclosed(move |bits| {
        if bits > PATIENCE_BITS + 16 * bits_for_digits(digits) {
            abort(undecided());
        }
        coefficients
            .iter()
            .map(|value| {
                value
                    .enclosure(bits)
                    .unwrap_or_else(|error| abort(error))
                    .re
            })
            .collect()
    }));
    let locators = if wanted == Wanted::Real {
        isolate_real(&polynomial)
    } else {
        isolate_complex(&polynomial)
    };
    // The roots of an even polynomial are symmetric in the imaginary axis, which proves some to lie on it.
    let settle = |root: Locator| {
        let mirrored = |bits| [root.enclosure(bits), -root.enclosure(bits).conjugate()];
        let is_imaginary =
            is_even && are_one_root(|ball| polynomial.derivative().enclose(ball), mirrored);
        Root::Enclosed(if is_imaginary {
            root.map(|ball| ComplexBall {
                re: Ball::ZERO,
                ..ball
            })
        } else {
            root
        })
    };
    locators.into_iter().map(settle).collect()
}

fn roots_with_multiplicity(
    coefficients: &[Expression],
    wanted: Wanted,
    digits: u32,
) -> Result<Vec<(Root, usize)>> {
    let exact = |coefficients: &[Expression], repeats: usize| {
        if super::Atom::are_remote(coefficients.iter().flat_map(Expression::atoms))
            && coefficients.iter().all(|own| own.is_real() == Ok(true))
        {
            return None;
        }
        let numbers: Vec<Algebraic> = coefficients
            .iter()
            .map(Expression::to_algebraic)
            .collect::<Result<_>>()
            .ok()?;
        Some(
            unordered_roots_over(&numbers, wanted)
                .into_iter()
                .map(move |root| (Root::Exact(root.value), repeats * root.multiplicity)),
        )
    };
    if let Some(roots) = exact(coefficients, 1) {
        return Ok(roots.collect());
    }
    let variables = Variables::of(Vec::<super::Atom>::new(), coefficients);
    let fractions: Vec<Fraction> = coefficients
        .iter()
        .map(|value| variables.fraction(value))
        .collect::<Result<_>>()?;
    let polynomial = Polynomial::from_coefficients(
        &Univariate::new(Fraction::cleared(&fractions)),
        variables.len(),
    );
    let mut roots = Vec::new();
    for factor in factor(&polynomial).factors {
        let repeats = factor.multiplicity as usize;
        let coefficients = factor
            .base
            .coefficients_in(variables.len())
            .map(|value| variables.expression(value))
            .into_coefficients();
        if let Some(found) = exact(&coefficients, repeats) {
            roots.extend(found);
        } else if coefficients.len() > 1 {
            let sign = |value: &Expression| {
                value.sign().map_err(|_| {
    Error::unable(format!("the coefficient {} is not known to be real or algebraic; `evalf` of the polynomial gives one with rational parts", value.abridged()))
})
            };
            let signs: Vec<_> = coefficients.iter().map(sign).collect::<Result<_>>()?;
            if [signs.first(), signs.last()].contains(&Some(&Some(Sign::Zero))) {
                return Err(undecided());
            }
            roots.extend(
                enclosed_roots(coefficients, wanted, digits)
                    .into_iter()
                    .map(|root| (root, repeats)),
            );
        }
    }
    Ok(roots)
}

/// Floats, repeated by multiplicity, ascending by real and then imaginary part. The coefficients
/// start with the constant term. With a closed interval, the real roots in it; else all roots.
pub fn decimal_roots(
    coefficients: &[Expression],
    interval: Option<&[Expression; 2]>,
    digits: u32,
) -> Result<Vec<Expression>> {
    let roots = roots_with_multiplicity(
        coefficients,
        if interval.is_some() {
            Wanted::Real
        } else {
            Wanted::All
        },
        digits,
    )?;
    let round = |index: usize| {
        let (root, multiplicity) = &roots[index];
        let is_inside = match interval {
            Some([low, high]) => root.compare(low)?.is_ge() && root.compare(high)?.is_le(),
            None => true,
        };
        Ok(if is_inside {
            vec![root.parts(digits); *multiplicity]
        } else {
            Vec::new()
        })
    };
    let mut parts = map_for_degree(coefficients.len(), roots.len(), round)
        .into_iter()
        .collect::<Result<Vec<_>>>()?
        .concat();
    parts.sort();
    let float = |parts| Expression::complex_float(parts, digits);
    Ok(parts.into_iter().map(float).collect())
}

impl Expression {
    /// From the real and imaginary parts, which are rounded already.
    pub fn complex_float([re, im]: [Rational; 2], digits: u32) -> Self {
        let re = Self::float(re, digits);
        if im.is_zero() {
            re
        } else {
            re + Self::float(im, digits) * Self::imaginary_unit()
        }
    }
}

//! Decides whether a polynomial in algebraic numbers is zero, and recognises rationals.
//!
//! A quotient of algebraic integers that is not zero cannot be smaller than its conjugates allow, so
//! a narrow enough enclosure of zero is a proof: Burnikel, Funke, Mehlhorn, Schirra and Schmitt,
//! "A separation bound for real algebraic expressions".

use std::collections::BTreeSet;

use super::algebraic::algebraic_point;
use super::numeric::{FIRST_PRECISION, LAST_PRECISION, enclose_polynomial};
use super::{Atom, Expression};
use crate::algebra::arith::real::{Ball, precisions};
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::poly::Polynomial;
use crate::algebra::roots::{simplest_between, vanishes_at_point};
use crate::control::{Error, Result};

/// Roots to this many bits take minutes.
const MAX_SEPARATION_BITS: f64 = 1e7;

/// A number whose enclosure still holds zero at this precision most likely is zero.
const HOPEFUL_PRECISION: u64 = 256;

/// A rational that matches this many bits more than it has is worth an exact test.
const COINCIDENCE_BITS: u64 = 40;

/// Binary logarithms of bounds on the conjugates of two algebraic integers whose quotient is the number.
#[derive(Clone, Copy)]
struct Height {
    top: f64,
    bottom: f64,
}

impl Height {
    fn of_polynomial(polynomial: &Polynomial, atoms: &[Atom]) -> Self {
        let norm: Integer = polynomial.coefficients().iter().map(Integer::abs).sum();
        let (mut top, mut bottom) = (norm.bits() as f64, 0.0);
        for (atom, degree) in atoms
            .iter()
            .zip(polynomial.degrees())
            .filter(|pair| pair.1 > 0)
        {
            let height = Self::of_atom(atom);
            top += f64::from(degree) * height.top.max(height.bottom);
            bottom += f64::from(degree) * height.bottom;
        }
        Self { top, bottom }
    }

    fn of_expression(value: &Expression) -> Self {
        let fraction = value.over(value.atoms());
        let [numerator, denominator] = [fraction.numerator(), fraction.denominator()]
            .map(|part| Self::of_polynomial(part, value.atoms()));
        Self {
            top: numerator.top + denominator.bottom,
            bottom: numerator.bottom + denominator.top,
        }
    }

    fn of_atom(atom: &Atom) -> Self {
        if let Atom::Root(root) = atom {
            let polynomial = root.value.minimal_polynomial();
            return Self {
                top: polynomial.bits() as f64 + 1.0,
                bottom: polynomial.leading().map_or(0, Integer::bits) as f64,
            };
        }
        let degree = f64::from(atom.degree().unwrap_or(1));
        let base = Self::of_expression(&atom.parts()[0]);
        Self {
            top: (base.top + (degree - 1.0) * base.bottom) / degree,
            bottom: base.bottom,
        }
    }
}

fn gather<'a>(atom: &'a Atom, tower: &mut BTreeSet<&'a Atom>) {
    if tower.insert(atom) {
        for inner in atom.parts().iter().flat_map(Expression::atoms) {
            gather(inner, tower);
        }
    }
}

/// The value is zero or at least `2^-bits` in size.
fn separation_bits(polynomial: &Polynomial, atoms: &[Atom]) -> f64 {
    let mut tower = BTreeSet::new();
    for variable in polynomial.variables() {
        gather(&atoms[variable], &mut tower);
    }
    let degree: f64 = tower
        .into_iter()
        .filter_map(Atom::degree)
        .map(f64::from)
        .product();
    let height = Height::of_polynomial(polynomial, atoms);
    (degree - 1.0) * height.top + height.bottom + 1.0
}

fn is_below(ball: &Ball, bits: f64) -> bool {
    ball.bounds().is_some_and(|bounds| {
        (bounds.iter()).all(|bound| bound.scaled(bits as i64 + 2).to_f64().abs() < 1.0)
    })
}

/// The value of such a polynomial, if it is zero or a rational of modest height.
pub(super) fn rational_value(polynomial: &Polynomial, atoms: &[Atom]) -> Result<Option<Rational>> {
    let is_linear = polynomial.total_degree() <= 1 && polynomial.variables().len() <= 1;
    let is_irrational = |variable: usize| matches!(atoms[variable], Atom::Root(_));
    if is_linear && polynomial.variables().into_iter().all(is_irrational) {
        return Ok(None);
    }
    let value = enclose_polynomial(polynomial, atoms, HOPEFUL_PRECISION)?;
    if !value.im.contains_zero() {
        return Ok(None);
    }
    let candidate = match value.re.bounds().filter(|_| !value.re.contains_zero()) {
        None => Rational::ZERO,
        Some([low, high]) if low == high => low.to_rational(),
        Some([low, high]) => simplest_between(Some(low.to_rational()), Some(high.to_rational())),
    };
    // Any interval holds a rational whose height matches its width; one far simpler is no accident.
    let height = candidate.numerator().bits() + candidate.denominator().bits();
    if !candidate.is_zero() && !value.re.has_accuracy(height + COINCIDENCE_BITS) {
        return Ok(None);
    }
    let difference =
        polynomial.scale(candidate.denominator()) - Polynomial::from(candidate.numerator().clone());
    Ok(vanishes(&difference, atoms)?.then_some(candidate))
}

/// For a nonzero polynomial in those of the atoms that are algebraic numbers.
fn vanishes(polynomial: &Polynomial, atoms: &[Atom]) -> Result<bool> {
    if polynomial.term_count() == 1 {
        return Ok(false);
    }
    let mut separation = None;
    for precision in precisions(FIRST_PRECISION) {
        let value = enclose_polynomial(polynomial, atoms, precision)?;
        if !value.contains_zero() {
            return Ok(false);
        }
        // Roots know the field that they came from, which is far smaller than the bound assumes.
        let is_root = |variable: usize| matches!(atoms[variable], Atom::Root(_));
        if polynomial.variables().into_iter().all(is_root) {
            if precision < HOPEFUL_PRECISION {
                continue;
            }
            return Ok(vanishes_at_point(
                polynomial,
                &algebraic_point(polynomial, atoms)?,
            ));
        }
        let bits = *separation.get_or_insert_with(|| separation_bits(polynomial, atoms));
        if bits <= MAX_SEPARATION_BITS {
            if is_below(&value.re, bits) && is_below(&value.im, bits) {
                return Ok(true);
            }
        } else if precision > LAST_PRECISION {
            break;
        }
    }
    Err(Error::unable(
        "an algebraic number seems to be zero, but its degree is too high to prove it",
    ))
}

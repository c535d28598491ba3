//! Enclosures of constants, and what they decide: signs, comparisons and correctly rounded floats.

use std::cmp::Ordering;
use std::f64::consts::LOG10_2;

use super::algebraic::implicit_enclosure;
use super::{Atom, Expression, Form, Function, Quotient};
use crate::algebra::arith::real::{
    Ball, ComplexBall, Decimal, bits_for_digits, precisions, round_decimal,
};
use crate::algebra::arith::{Integer, Rational, Sign};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::{Error, Result, or_abort};

pub(super) const FIRST_PRECISION: u64 = 64;

/// No method decides whether a transcendental constant is zero, so the search for its sign ends here.
pub(super) const LAST_PRECISION: u64 = 1 << 12;

/// A float is held as a rational, whose arithmetic takes seconds beyond this decimal exponent.
const MAX_FLOAT_EXPONENT: u64 = 1_000_000;

fn no_value(value: &Expression) -> Error {
    Error::invalid(format!("{} has no numerical value", value.abridged()))
}

impl Atom {
    pub(super) fn enclosure(&self, precision: u64) -> Result<ComplexBall> {
        let parts = self.parts().iter().map(|part| part.enclosure(precision));
        let parts: Vec<ComplexBall> = parts.collect::<Result<_>>()?;
        Ok(match self {
            Self::Root(root) => root.value.enclosure(precision),
            Self::Implicit {
                coefficients,
                index,
            } => implicit_enclosure(coefficients, *index, precision)?,
            Self::Pi => Ball::pi(precision).into(),
            Self::Radical { degree, .. } => parts[0].root(*degree),
            Self::Application { function, .. } => match function {
                Function::Exp => parts[0].exp(),
                Function::Ln => parts[0].ln(),
                Function::Sin => parts[0].sin(),
                Function::Cos => parts[0].cos(),
                Function::Tan => parts[0].tan(),
                Function::Arctan => parts[0].atan(),
                Function::Sinh | Function::Cosh | Function::Tanh => {
                    return self
                        .hyperbolic_form()?
                        .unwrap_or_default()
                        .enclosure(precision);
                }
                Function::Power => parts[0].power(&parts[1]),
                _ => return Err(no_value(&self.clone().into())),
            },
            Self::Symbol(_) | Self::Infinity => {
                return Err(no_value(&self.clone().into()));
            }
        })
    }
}

pub(super) fn enclose_polynomial(
    polynomial: &Polynomial,
    atoms: &[Atom],
    precision: u64,
) -> Result<ComplexBall> {
    let mut point = vec![ComplexBall::ZERO; atoms.len()];
    for variable in polynomial.variables() {
        point[variable] = atoms[variable].enclosure(precision)?;
    }
    Ok(polynomial.enclosure(&point, precision))
}

pub(super) fn require_float_exponent(exponent: f64) -> Result<()> {
    if exponent.abs() > MAX_FLOAT_EXPONENT as f64 {
        return Err(Error::too_large(format!(
            "a float's exponent must lie within {MAX_FLOAT_EXPONENT} of zero"
        )));
    }
    Ok(())
}

fn decimal_value(decimal: &Decimal) -> Result<Rational> {
    if !decimal.mantissa.is_zero() {
        require_float_exponent(decimal.exponent as f64 + decimal.mantissa.log2() * LOG10_2)?;
    }
    Ok(decimal.to_rational())
}

impl Expression {
    /// Of a constant; it narrows as the precision grows.
    pub fn enclosure(&self, precision: u64) -> Result<ComplexBall> {
        let quotient = match &self.form {
            Form::Number(value) => return Ok(Ball::from_rational(value, precision).into()),
            Form::Quotient(quotient) => quotient,
        };
        let [top, bottom] =
            (quotient.parts()).map(|part| enclose_polynomial(part, &quotient.atoms, precision));
        Ok(top? / bottom?)
    }

    /// An enclosure without zero, of a constant whose form is not zero.
    pub(super) fn nonzero_enclosure(
        &self,
        is_clear: impl Fn(&ComplexBall) -> bool,
    ) -> Result<ComplexBall> {
        for precision in precisions(FIRST_PRECISION) {
            let enclosure = self.enclosure(precision)?;
            if is_clear(&enclosure) {
                return Ok(enclosure);
            }
            if precision > LAST_PRECISION + 2 * self.bits() && !self.is_algebraic_number() {
                break;
            }
        }
        Err(Error::unable(format!(
            "it cannot be decided whether {} is zero: its first thousand digits are",
            self.abridged()
        )))
    }

    pub(super) fn bits(&self) -> u64 {
        let inner = self.atoms().iter().flat_map(Atom::parts).map(Self::bits);
        let fraction = self.over(self.atoms());
        inner.fold(
            fraction.numerator().bits() + fraction.denominator().bits(),
            u64::max,
        )
    }

    /// Equality of values. Aborts the computation where no method decides it.
    pub fn equals(&self, other: &Self) -> bool {
        if self.form == other.form {
            return true;
        }
        let is_infinite = self.as_infinity().or(other.as_infinity()).is_some();
        if is_infinite || self.is_canonical() && other.is_canonical() {
            return false;
        }
        or_abort((self.exact() - other.exact()).vanishes())
    }

    /// `None` if it is not a constant, and an error if it is not real.
    pub fn sign(&self) -> Result<Option<Sign>> {
        let plain = self
            .as_rational()
            .map(Rational::sign)
            .or(self.as_infinity());
        if plain.is_some() || !self.is_constant() {
            return Ok(plain);
        }
        if !self.is_real()? {
            return Err(Error::invalid(format!(
                "{} is not real, so it is neither greater nor less than another number",
                self.abridged()
            )));
        }
        if self.vanishes()? {
            return Ok(Some(Sign::Zero));
        }
        Ok(self
            .nonzero_enclosure(|enclosure| !enclosure.re.contains_zero())?
            .re
            .sign())
    }

    /// `None` if the difference is not a constant.
    pub fn compare(&self, other: &Self) -> Result<Option<Ordering>> {
        if let Some((a, b)) = self.as_rational().zip(other.as_rational()) {
            return Ok(Some(a.cmp(b)));
        }
        if self.form == other.form {
            return Ok(Some(Ordering::Equal));
        }
        Ok((self.exact() - other.exact()).sign()?.map(Ordering::from))
    }

    /// Of a real constant.
    pub fn floor(&self) -> Result<Integer> {
        if let Some(value) = self.as_rational() {
            return Ok(value.floor());
        }
        let narrow = |enclosure: &ComplexBall| {
            let bounds = enclosure.re.bounds();
            bounds.is_some_and(|[low, high]| (high - low).to_f64() < 0.5)
        };
        let nearest = self
            .nonzero_enclosure(narrow)?
            .re
            .midpoint()
            .to_rational()
            .round();
        let is_below = self.compare(&nearest.clone().into())? == Some(Ordering::Less);
        Ok(nearest - Integer::from(i64::from(is_below)))
    }

    /// The value rounded to `digits` significant digits.
    pub fn float(value: Rational, digits: u32) -> Self {
        let rounded = or_abort(decimal_value(&Decimal::from_rational(&value, digits)));
        Self {
            digits: Some(digits),
            ..rounded.into()
        }
    }

    pub fn from_f64(value: f64, digits: u32) -> Result<Self> {
        let exact = Rational::from_f64(value);
        let exact =
            exact.ok_or_else(|| Error::invalid(format!("{value} is not a finite number")))?;
        Ok(Self::float(exact, digits))
    }

    /// `None` unless it is a real constant.
    pub fn to_f64(&self) -> Option<f64> {
        const DOUBLE_DIGITS: u32 = 20;
        match (self.as_rational(), self.as_infinity()) {
            (Some(value), _) => Some(value.to_f64()),
            (_, Some(sign)) => Some(f64::from(sign as i8) * f64::INFINITY),
            _ => Some(self.evalf(DOUBLE_DIGITS).ok()?.as_rational()?.to_f64()),
        }
    }

    /// A float with every digit right; in a formula, each constant coefficient becomes one.
    pub fn evalf(&self, digits: u32) -> Result<Self> {
        let rounded = match &self.form {
            Form::Number(value) => return Ok(Self::float(value.clone(), digits)),
            Form::Quotient(_) if self.as_infinity().is_some() || self.as_symbol().is_some() => {
                return Ok(self.exact());
            }
            Form::Quotient(_) if self.is_constant() => self.exact().rounded_constant(digits)?,
            Form::Quotient(quotient) => quotient.rounded_coefficients(digits)?,
        };
        Ok(Self {
            digits: Some(digits),
            ..rounded
        })
    }

    fn rounded_constant(&self, digits: u32) -> Result<Self> {
        if let Some(value) = self.as_rational() {
            return Ok(Self::float(value.clone(), digits).exact());
        }
        let enclosure = self.enclosure(bits_for_digits(digits) + FIRST_PRECISION)?;
        let round = |ball: &Ball, exact: &dyn Fn() -> Result<Self>| -> Result<Self> {
            let decimal = match ball.decimal(digits) {
                Some(decimal) => decimal,
                None => exact()?.real_decimal(digits)?,
            };
            Ok(decimal_value(&decimal)?.into())
        };
        let real = round(&enclosure.re, &|| self.real_part())?;
        Ok(real + round(&enclosure.im, &|| self.imaginary_part())? * Self::imaginary_unit())
    }

    /// The correctly rounded digits of a real constant.
    pub fn real_decimal(&self, digits: u32) -> Result<Decimal> {
        if let Some(value) = self.as_rational() {
            return Ok(Decimal::from_rational(value, digits));
        }
        if self.vanishes()? {
            return Ok(Decimal::default());
        }
        Ok(round_decimal(digits, |precision| {
            or_abort(self.enclosure(precision)).re
        }))
    }
}

impl Quotient {
    /// Rounds the constant coefficients, scaled so that the denominator leads with one.
    fn rounded_coefficients(&self, digits: u32) -> Result<Expression> {
        let is_symbolic: Vec<bool> = self.atoms.iter().map(|atom| !atom.is_constant()).collect();
        let [top, bottom] = self
            .parts()
            .map(|part| part.collect_by(|variable| is_symbolic[variable]));
        let scale = &bottom[0].1;
        let round = |groups: &[(Vec<(usize, u32)>, Polynomial)]| -> Result<Expression> {
            let terms = groups.iter().map(|(powers, coefficient)| {
                let coefficient =
                    self.of_fraction(Fraction::new(coefficient.clone(), scale.clone()));
                let monomial = self.expression(&Polynomial::term(Integer::ONE, powers));
                Ok(coefficient.rounded_constant(digits)? * monomial)
            });
            Ok(Expression::sum(terms.collect::<Result<Vec<_>>>()?))
        };
        round(&top)?.divide(&round(&bottom)?)
    }
}

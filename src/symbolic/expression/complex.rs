//! Conjugates, real and imaginary parts of constants, all exact.

use super::algebraic::implicit_conjugate;
use super::numeric::FIRST_PRECISION;
use super::{Atom, Expression, Function};
use crate::control::{Error, Result};

impl Atom {
    /// `None` if it is real.
    fn conjugate(&self) -> Result<Option<Expression>> {
        if !self.is_constant() {
            let name = Expression::from(self.clone());
            return Err(Error::invalid(format!(
                "{name} is not a number, so it has no conjugate"
            )));
        }
        if *self == Self::Infinity || self.enclosure(FIRST_PRECISION)?.is_real() {
            return Ok(None);
        }
        match self {
            Self::Root(root) => Ok(Some(Expression::algebraic(
                root.value.conjugate(),
                root.notation,
            ))),
            Self::Implicit {
                coefficients,
                index,
            } => implicit_conjugate(coefficients, *index).map(Some),
            Self::Radical { base, .. } if **base == (-1).into() => {
                Ok(Some(Expression::from(self.clone()).pow(-1)))
            }
            Self::Application {
                function: Function::Power,
                arguments,
            } => {
                let logarithm = Expression::apply(Function::Ln, vec![arguments[0].clone()])?;
                let exponent = (logarithm * &arguments[1]).conjugate()?;
                Expression::apply(Function::Exp, vec![exponent]).map(Some)
            }
            _ => self.map_parts(&mut Expression::conjugate),
        }
    }
}

impl Expression {
    /// Of a constant.
    pub fn conjugate(&self) -> Result<Self> {
        self.map_atoms(&mut Atom::conjugate)
    }

    pub fn real_part(&self) -> Result<Self> {
        let conjugate = self.exact().conjugate()?;
        if conjugate.form == self.form {
            return Ok(self.clone());
        }
        ((self.exact() + conjugate) / Self::from(2)).rounded(self.digits)
    }

    pub fn imaginary_part(&self) -> Result<Self> {
        let twice = self.exact() - self.exact().conjugate()?;
        (twice / (Self::from(2) * Self::imaginary_unit())).rounded(self.digits)
    }

    /// For a constant.
    pub fn is_real(&self) -> Result<bool> {
        if self.as_rational().is_some() || self.as_infinity().is_some() {
            return Ok(true);
        }
        let enclosure = self.enclosure(FIRST_PRECISION)?;
        if enclosure.is_real() || !enclosure.im.contains_zero() {
            return Ok(enclosure.is_real());
        }
        (self.exact() - self.exact().conjugate()?).vanishes()
    }

    pub(super) fn modulus(&self) -> Result<Self> {
        if self.is_real()? {
            return Ok(self * Self::from(self.sign()?.map_or(0, |sign| sign as i64)));
        }
        Ok((self * self.conjugate()?).sqrt())
    }
}

impl Atom {
    /// Where every name is real, and so is each root and logarithm of a formula without `I`.
    fn conjugate_among_reals(&self) -> Result<Option<Expression>> {
        if self.is_constant() {
            self.conjugate()
        } else {
            self.map_parts(&mut Expression::conjugate_among_reals)
        }
    }
}

impl Expression {
    /// With every name taken as real.
    pub fn conjugate_among_reals(&self) -> Result<Self> {
        self.map_atoms(&mut Atom::conjugate_among_reals)
    }

    /// The real and the imaginary part, with every name taken as real.
    pub fn parts_among_reals(&self) -> Result<[Self; 2]> {
        let conjugate = self.conjugate_among_reals()?;
        Ok([
            (self + &conjugate) / Self::from(2),
            (self - conjugate) / (Self::from(2) * Self::imaginary_unit()),
        ])
    }
}

//! Applications of functions, with the values that are known exactly.

use std::cmp::Ordering;

use super::{Atom, Expression, Function};
use crate::algebra::arith::{Comparison, Integer, Rational, Sign};
use crate::control::{Error, Result};

impl Expression {
    /// `function(arguments)`: a value where there is an exact one, else an atom.
    pub fn apply(function: Function, arguments: Vec<Self>) -> Result<Self> {
        let digits = arguments.iter().filter_map(Self::digits).max();
        let known = match (&function, &arguments[..]) {
            (Function::Named(_), _) => None,
            (Function::Power, [base, exponent]) => return base.power(exponent),
            (Function::Case(comparison), [test, yes, no]) => {
                return Self::case(test.clone(), *comparison, |holds| {
                    Ok(if holds { yes } else { no }.clone())
                });
            }
            (Function::Min, [_, ..]) => return Self::extreme(function, arguments, Ordering::Less),
            (Function::Max, [_, ..]) => {
                return Self::extreme(function, arguments, Ordering::Greater);
            }
            (Function::Power | Function::Min | Function::Max, _) | (_, [] | [_, _, ..]) => {
                let name = function.name();
                return Err(Error::invalid(format!(
                    "`{name}` cannot take {} arguments",
                    arguments.len()
                )));
            }
            (_, [argument]) => argument.exact().known_value(&function)?,
        };
        let is_whole = matches!(
            function,
            Function::Sign | Function::Floor | Function::Ceil | Function::Round
        );
        let value = match known {
            Some(value) => value,
            None => Self::application(function, arguments)?,
        };
        let is_rounded = !is_whole && value.is_constant();
        value.rounded(digits.filter(|_| is_rounded))
    }

    /// A value by cases. If the test is a constant, only the case that it chooses is asked for.
    pub fn case(
        test: Self,
        comparison: Comparison,
        mut value: impl FnMut(bool) -> Result<Self>,
    ) -> Result<Self> {
        if let Some(sign) = test.sign()? {
            return value(comparison.holds(sign));
        }
        let (yes, no) = (value(true)?, value(false)?);
        if yes == no {
            return Ok(yes);
        }
        Self::application(Function::Case(comparison), vec![test, yes, no])
    }

    pub(super) fn application(function: Function, arguments: Vec<Self>) -> Result<Self> {
        let is_extreme = matches!(
            function,
            Function::Min | Function::Max | Function::Case(_) | Function::Named(_)
        );
        if !is_extreme
            && arguments
                .iter()
                .any(|argument| argument.as_infinity().is_some())
        {
            return Err(Error::invalid(format!(
                "`{}` is undefined at infinity",
                function.name()
            )));
        }
        let arguments = arguments.into();
        Ok(Atom::Application {
            function,
            arguments,
        }
        .into())
    }

    fn known_value(&self, function: &Function) -> Result<Option<Self>> {
        if let Some(sign) = self.as_infinity() {
            return Ok(Self::limit(function, sign));
        }
        Ok(match function {
            Function::Exp => self.known_exponential(),
            Function::Ln => self.known_logarithm()?,
            Function::Sin => self.multiple_of_pi().and_then(|angle| sine(&angle)),
            Function::Cos => self.multiple_of_pi().and_then(|angle| cosine(&angle)),
            Function::Tan => self.known_tangent()?,
            Function::Arctan => (self.as_integer().filter(|value| value.bits() <= 1))
                .map(|_| self * Self::pi() / Self::from(4)),
            Function::Sinh | Function::Tanh => self.is_zero().then(Self::zero),
            Function::Cosh => self.is_zero().then(Self::one),
            _ if !self.is_constant() => None,
            Function::Re => Some(self.real_part()?),
            Function::Im => Some(self.imaginary_part()?),
            Function::Abs => Some(self.modulus()?),
            Function::Conjugate => Some(self.conjugate()?),
            Function::Sign => self.sign()?.map(|sign| (sign as i64).into()),
            Function::Floor => Some(self.floor()?.into()),
            Function::Ceil => Some((-(-self).floor()?).into()),
            Function::Round => Some(self.nearest_integer()?.into()),
            Function::Min
            | Function::Max
            | Function::Power
            | Function::Case(_)
            | Function::Named(_) => None,
        })
    }

    fn limit(function: &Function, sign: Sign) -> Option<Self> {
        let unit = Self::from(sign as i64);
        match (function, sign) {
            (Function::Exp, Sign::Negative) | (Function::Im, _) => Some(Self::zero()),
            (Function::Exp | Function::Ln, Sign::Positive) | (Function::Abs, _) => {
                Some(Self::infinity())
            }
            (
                Function::Floor
                | Function::Ceil
                | Function::Round
                | Function::Re
                | Function::Conjugate,
                _,
            ) => Some(unit * Self::infinity()),
            (Function::Arctan, _) => Some(unit * Self::pi() / Self::from(2)),
            (Function::Sign | Function::Tanh, _) => Some(unit),
            (Function::Sinh, _) => Some(unit * Self::infinity()),
            (Function::Cosh, _) => Some(Self::infinity()),
            _ => None,
        }
    }

    /// The argument, if this is `function` of one.
    fn argument_of(&self, wanted: &Function) -> Option<&Self> {
        match self.as_atom()? {
            Atom::Application {
                function,
                arguments,
            } if function == wanted => arguments.first(),
            _ => None,
        }
    }

    fn multiple_of_pi(&self) -> Option<Rational> {
        (self / Self::pi()).as_rational().cloned()
    }

    fn known_exponential(&self) -> Option<Self> {
        if let Some(argument) = self.argument_of(&Function::Ln) {
            return Some(argument.clone());
        }
        let i = Self::imaginary_unit();
        let angle = self.is_constant().then(|| (self / &i).multiple_of_pi())??;
        Some(cosine(&angle)? + i * sine(&angle)?)
    }

    fn known_logarithm(&self) -> Result<Option<Self>> {
        if self.is_zero() {
            return Err(Error::invalid("the logarithm of zero is undefined"));
        }
        if self.is_one() {
            return Ok(Some(Self::zero()));
        }
        if !self.is_constant() {
            return Ok(None);
        }
        if let Some(argument) = self.argument_of(&Function::Exp)
            && argument.is_real()?
        {
            return Ok(Some(argument.clone()));
        }
        // Enclosures cannot tell the side of the branch cut, so it is left here.
        if self.is_real()? && self.sign()? == Some(Sign::Negative) {
            let logarithm = Self::apply(Function::Ln, vec![-self])?;
            return Ok(Some(logarithm + Self::pi() * Self::imaginary_unit()));
        }
        Ok(None)
    }

    fn known_tangent(&self) -> Result<Option<Self>> {
        match (self.multiple_of_pi()).and_then(|angle| sine(&angle).zip(cosine(&angle))) {
            Some((_, cosine)) if cosine.is_zero() => {
                Err(Error::invalid(format!("tan has a pole at {self}")))
            }
            known => Ok(known.map(|(sine, cosine)| sine / cosine)),
        }
    }

    /// Halves go away from zero.
    fn nearest_integer(&self) -> Result<Integer> {
        if self.sign()? == Some(Sign::Negative) {
            return Ok(-(-self).nearest_integer()?);
        }
        (self + Self::from(Rational::new(1, 2))).floor()
    }

    /// The least or greatest, leaving apart those that cannot be compared.
    fn extreme(function: Function, arguments: Vec<Self>, better: Ordering) -> Result<Self> {
        let mut candidates: Vec<Self> = Vec::new();
        'arguments: for argument in arguments {
            for index in (0..candidates.len()).rev() {
                match argument.compare(&candidates[index])? {
                    Some(order) if order == better => drop(candidates.swap_remove(index)),
                    Some(_) => continue 'arguments,
                    None => {}
                }
            }
            candidates.push(argument);
        }
        candidates.sort();
        match &candidates[..] {
            [only] => Ok(only.clone()),
            _ => Self::application(function, candidates),
        }
    }
}

/// `sin(angle * Pi)`, where square roots of integers spell it.
fn sine(angle: &Rational) -> Option<Expression> {
    let twelfths = (angle * Rational::from(12))
        .as_integer()?
        .modulo(&24.into())
        .to_i64()?;
    let sign = if twelfths < 12 { 1 } else { -1 };
    let root = |value: i64| Expression::from(value).sqrt();
    let fourfold = match (twelfths % 12).min(12 - twelfths % 12) {
        0 => return Some(Expression::zero()),
        1 => root(6) - root(2),
        5 => root(6) + root(2),
        6 => 4.into(),
        step => root(4 * (step - 1)),
    };
    Some(fourfold * Expression::from(Rational::new(sign, 4)))
}

fn cosine(angle: &Rational) -> Option<Expression> {
    sine(&(angle + Rational::new(1, 2)))
}

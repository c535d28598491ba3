//! Polynomials from infix text, with exact decimals, fractions and brackets.

use std::collections::HashMap;

use crate::algebra::arith::{Integer, Rational};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::limits::MAX_EXPONENT;
use crate::control::{Error, Result, checkpoint};
use crate::formats::infix::tokens::{Token, Tokens, indexed_name_length};
use crate::formats::infix::{Dialect, read_term};
use crate::formats::model::{Operator, Tree};
use crate::formats::text::{at_line, line_of};

#[derive(Clone, Default)]
pub struct Names(HashMap<String, usize>);

#[derive(Clone)]
pub struct Parser<'a> {
    pub tokens: Tokens<'a>,
    /// Of the term that is being read.
    line: usize,
    names: Names,
    /// If present, any name is an unknown, and `i` is the imaginary unit, the variable at this position.
    imaginary_unit: Option<usize>,
    modulus: Option<Integer>,
}

impl Names {
    /// False if it was there already.
    pub fn insert(&mut self, name: &str) -> bool {
        let position = self.0.len();
        !self.0.contains_key(name) && self.0.insert(name.into(), position).is_none()
    }
}

pub fn is_name(text: &str) -> bool {
    !text.is_empty() && indexed_name_length(text) == text.len()
}

/// Of fractions whose denominators are numbers.
fn sum(terms: &[Fraction]) -> Fraction {
    let denominator = |term: &Fraction| term.denominator().constant_term();
    let common = terms
        .iter()
        .fold(Integer::ONE, |common, term| common.lcm(&denominator(term)));
    let scaled = |term: &Fraction| term.numerator().scale(&(&common / &denominator(term)));
    Fraction::new(terms.iter().map(scaled).sum(), common.into())
}

impl<'a> Parser<'a> {
    /// For polynomials in these names only.
    pub fn closed(text: &'a str, offset: usize, names: Names, modulus: Option<Integer>) -> Self {
        let line = line_of(text, offset);
        Self {
            tokens: Tokens::streamed(&text[offset..], line),
            line,
            names,
            imaginary_unit: None,
            modulus,
        }
    }

    /// For polynomials in about this many unknowns, which are numbered as they appear.
    pub fn open(text: &'a str, offset: usize, unknowns: usize) -> Self {
        Self {
            imaginary_unit: Some(unknowns.min(text.len())),
            ..Self::closed(text, offset, Names::default(), None)
        }
    }

    pub fn into_names(self) -> Vec<String> {
        let mut names: Vec<(String, usize)> = self.names.0.into_iter().collect();
        names.sort_by_key(|(_, position)| *position);
        names.into_iter().map(|(name, _)| name).collect()
    }

    pub fn is_at_end(&self) -> bool {
        *self.tokens.peek() == Token::End
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        at_line(self.line, cause)
    }

    /// Whether what follows is a polynomial in the same unknowns, and not free text.
    pub fn has_another_equation(&self) -> bool {
        let mut ahead = self.clone();
        ahead.equation().is_ok()
            && ahead.tokens.eat(";")
            && ahead.names.0.len() == self.names.0.len()
    }

    /// A polynomial, or two with `=` between them, without denominators.
    pub fn equation(&mut self) -> Result<Polynomial> {
        let mut value = self.side()?;
        if self.tokens.eat("=") {
            value = value - self.side()?;
        }
        Ok(value.into_numerator())
    }

    fn side(&mut self) -> Result<Fraction> {
        let mut terms = Vec::new();
        while terms.is_empty() || self.tokens.has(0, "+") || self.tokens.has(0, "-") {
            checkpoint();
            self.line = self.tokens.line();
            let term = read_term(&mut self.tokens, Dialect::Plain)?;
            terms.push(self.value(&term)?);
        }
        Ok(sum(&terms))
    }

    fn value(&mut self, formula: &Tree) -> Result<Fraction> {
        let (operator, arguments) = match formula {
            Tree::Number(number) => return self.constant(number),
            Tree::Name(name) => return Ok(Polynomial::variable(self.unknown(name)?).into()),
            Tree::Apply(operator, arguments) => (Some(operator), &arguments[..]),
            Tree::Call(..) => (None, &[][..]),
        };
        let values = arguments.iter().map(|argument| self.value(argument));
        match (operator, &values.collect::<Result<Vec<_>>>()?[..]) {
            (Some(Operator::Plus), terms) => Ok(sum(terms)),
            (Some(Operator::Minus), [value]) => Ok(-value),
            (Some(Operator::Times), [first, others @ ..]) => Ok(others
                .iter()
                .fold(first.clone(), |product, factor| product * factor)),
            (Some(Operator::Divide), [dividend, divisor]) => Ok(dividend * self.inverse(divisor)?),
            (Some(Operator::Power), [base, exponent]) => self.power(base, exponent),
            _ => Err(self.error("a polynomial has no operators but + - * / and ^")),
        }
    }

    fn inverse(&self, divisor: &Fraction) -> Result<Fraction> {
        let cause = "only a rational number can be a divisor: clear the equation's denominators";
        let number = divisor.to_rational().ok_or_else(|| self.error(cause))?;
        self.constant(
            &number
                .inverse()
                .ok_or_else(|| self.error("division by zero"))?,
        )
    }

    fn constant(&self, value: &Rational) -> Result<Fraction> {
        match &self.modulus {
            Some(prime) if value.denominator().modulo(prime).is_zero() => {
                Err(self.error(format!("division by zero modulo {prime}")))
            }
            _ => Ok(value.into()),
        }
    }

    fn power(&self, base: &Fraction, exponent: &Fraction) -> Result<Fraction> {
        let whole = exponent
            .to_rational()
            .and_then(|exponent| exponent.as_integer().cloned());
        let exponent =
            whole.ok_or_else(|| self.error("expected a whole number as the exponent"))?;
        let size = exponent
            .abs()
            .to_u64()
            .filter(|&size| size <= MAX_EXPONENT.into());
        let size = size.ok_or_else(|| {
            self.error(format!("an exponent is beyond the limit of {MAX_EXPONENT}"))
        })?;
        Ok(match exponent.is_negative() {
            true => self.inverse(base)?.pow(size as i64),
            false => base.pow(size as i64),
        })
    }

    fn unknown(&mut self, name: &str) -> Result<usize> {
        if let Some(position) = self.imaginary_unit {
            if matches!(name, "i" | "I") {
                return Ok(position);
            }
            self.names.insert(name);
        }
        let stranger = || {
            self.error(format!(
                "`{name}` is not among the unknowns of the first line"
            ))
        };
        self.names.0.get(name).copied().ok_or_else(stranger)
    }
}

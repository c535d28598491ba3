//! Polynomials in infix notation, with exact decimals, fractions and brackets.

use std::collections::HashMap;

use crate::algebra::arith::{Integer, Rational};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::limits::MAX_EXPONENT;
use crate::control::{Error, Result, checkpoint};
use crate::formats::text::{at_line, line_of};

/// Deeper brackets would exhaust the stack; a Horner form nests once for each degree.
const MAX_DEPTH: usize = 2000;

#[derive(Clone, Default)]
pub struct Names<'a> {
    positions: HashMap<&'a str, usize>,
}

#[derive(Clone)]
pub struct Parser<'a> {
    text: &'a str,
    offset: usize,
    depth: usize,
    names: Names<'a>,
    /// If present, any name is an unknown, and `i` is the imaginary unit, the variable at this position.
    imaginary_unit: Option<usize>,
    modulus: Option<Integer>,
}

impl<'a> Names<'a> {
    /// False if it was there already.
    pub fn insert(&mut self, name: &'a str) -> bool {
        let position = self.positions.len();
        *self.positions.entry(name).or_insert(position) == position
    }
}

/// The length of the name that the text begins with: letters, digits, underscores and an index in square brackets.
fn name_length(text: &str) -> usize {
    if !text.starts_with(|first: char| first.is_alphabetic() || first == '_') {
        return 0;
    }
    let length = text
        .find(|next: char| !next.is_alphanumeric() && next != '_')
        .unwrap_or(text.len());
    let index = text[length..]
        .strip_prefix('[')
        .map(|rest| (rest, digit_count(rest)));
    length
        + index
            .filter(|(rest, digits)| *digits > 0 && rest[*digits..].starts_with(']'))
            .map_or(0, |(_, digits)| digits + 2)
}

pub fn is_name(text: &str) -> bool {
    !text.is_empty() && name_length(text) == text.len()
}

fn digit_count(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn number_length(text: &str) -> usize {
    let length = text
        .bytes()
        .take_while(|byte| byte.is_ascii_digit() || *byte == b'.')
        .count();
    let exponent = text[length..]
        .strip_prefix(['e', 'E'])
        .map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
    exponent
        .filter(|rest| length > 0 && digit_count(rest) > 0)
        .map_or(length, |rest| text.len() - rest.len() + digit_count(rest))
}

impl<'a> Parser<'a> {
    /// For polynomials in these names only.
    pub fn closed(
        text: &'a str,
        offset: usize,
        names: Names<'a>,
        modulus: Option<Integer>,
    ) -> Self {
        Self {
            text,
            offset,
            depth: 0,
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
        let mut names: Vec<(&str, usize)> = self.names.positions.into_iter().collect();
        names.sort_by_key(|(_, position)| *position);
        names.into_iter().map(|(name, _)| name.to_owned()).collect()
    }

    /// The text from the next token on.
    fn rest(&mut self) -> &'a str {
        let mut rest = self.text[self.offset..].trim_start();
        while rest.starts_with('#') {
            rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start();
        }
        self.offset = self.text.len() - rest.len();
        rest
    }

    fn take(&mut self, length: usize) -> &'a str {
        self.offset += length;
        &self.text[self.offset - length..self.offset]
    }

    pub fn is_at_end(&mut self) -> bool {
        self.rest().is_empty()
    }

    pub fn accept(&mut self, token: &str) -> bool {
        let is_next = self.rest().starts_with(token);
        if is_next {
            self.take(token.len());
        }
        is_next
    }

    /// Word processors turn a hyphen into a minus sign or a dash.
    fn accept_minus(&mut self) -> bool {
        ["-", "\u{2212}", "\u{2013}"]
            .into_iter()
            .any(|minus| self.accept(minus))
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        at_line(
            line_of(self.text, self.offset.min(self.text.trim_end().len())),
            cause,
        )
    }

    pub fn unexpected(&mut self, expected: &str) -> Error {
        let found: String = self
            .rest()
            .chars()
            .take_while(|next| !next.is_whitespace())
            .take(20)
            .collect();
        match found.as_str() {
            "" => self.error(format!("expected {expected}, but the file ends")),
            _ => self.error(format!(
                "expected {expected}, but found `{}`",
                found.escape_debug()
            )),
        }
    }

    /// Whether what follows is a polynomial in the same unknowns, and not free text.
    pub fn has_another_equation(&self) -> bool {
        let mut ahead = self.clone();
        ahead.equation().is_ok()
            && ahead.accept(";")
            && ahead.names.positions.len() == self.names.positions.len()
    }

    /// A polynomial, or two with `=` between them, without denominators.
    pub fn equation(&mut self) -> Result<Polynomial> {
        let mut value = self.sum()?;
        if self.accept("=") {
            value = value - self.sum()?;
        }
        Ok(value.into_numerator())
    }

    fn sum(&mut self) -> Result<Fraction> {
        let mut terms = vec![self.product()?];
        while self.rest().starts_with(['+', '-', '\u{2212}', '\u{2013}']) {
            checkpoint();
            terms.push(self.product()?);
        }
        let denominator = |term: &Fraction| term.denominator().constant_term();
        let common = terms
            .iter()
            .fold(Integer::ONE, |common, term| common.lcm(&denominator(term)));
        let numerator = terms
            .iter()
            .map(|term| term.numerator().scale(&(&common / &denominator(term))))
            .sum();
        Ok(Fraction::new(numerator, common.into()))
    }

    fn product(&mut self) -> Result<Fraction> {
        let mut product = self.power()?;
        loop {
            if self.accept("*") {
                product = product * self.power()?;
            } else if self.accept("/") {
                let divisor = self.power()?;
                product = product * self.inverse(&divisor)?;
            } else {
                return Ok(product);
            }
        }
    }

    fn inverse(&self, divisor: &Fraction) -> Result<Fraction> {
        let cause = "only a rational number can be a divisor: clear the equation's denominators";
        let number = divisor.to_rational().ok_or_else(|| self.error(cause))?;
        let inverse = number
            .inverse()
            .ok_or_else(|| self.error("division by zero"))?;
        self.constant(&inverse)
    }

    fn constant(&self, value: &Rational) -> Result<Fraction> {
        match &self.modulus {
            Some(prime) if value.denominator().modulo(prime).is_zero() => {
                Err(self.error(format!("division by zero modulo {prime}")))
            }
            _ => Ok(value.into()),
        }
    }

    /// With any signs before it.
    fn power(&mut self) -> Result<Fraction> {
        let is_negated = self.signs();
        let mut value = self.atom()?;
        if self.accept("^") || self.accept("**") {
            let is_bracketed = self.accept("(");
            let is_inverted = self.signs();
            let digits = digit_count(self.rest());
            if digits == 0 || number_length(self.rest()) > digits {
                return Err(self.unexpected("a whole number as the exponent"));
            }
            let exponent = self
                .take(digits)
                .parse::<u32>()
                .ok()
                .filter(|&exponent| exponent <= MAX_EXPONENT);
            let exponent = exponent.ok_or_else(|| {
                self.error(format!("an exponent is beyond the limit of {MAX_EXPONENT}"))
            })?;
            if is_bracketed && !self.accept(")") {
                return Err(self.unexpected("`)` after a whole exponent"));
            }
            value = if is_inverted {
                self.inverse(&value)?
            } else {
                value
            }
            .pow(exponent.into());
        }
        Ok(if is_negated { -&value } else { value })
    }

    /// Whether they amount to a minus.
    fn signs(&mut self) -> bool {
        let mut is_negative = false;
        loop {
            if self.accept_minus() {
                is_negative = !is_negative;
            } else if !self.accept("+") {
                return is_negative;
            }
        }
    }

    fn atom(&mut self) -> Result<Fraction> {
        if self.accept("(") {
            self.depth += 1;
            if self.depth > MAX_DEPTH {
                return Err(self.error(format!("brackets are nested more than {MAX_DEPTH} deep")));
            }
            let value = self.sum()?;
            self.depth -= 1;
            return if self.accept(")") {
                Ok(value)
            } else {
                Err(self.unexpected("an operator or `)`"))
            };
        }
        let rest = self.rest();
        match (number_length(rest), name_length(rest)) {
            (0, 0) => Err(self.unexpected("a number, an unknown or `(`")),
            (0, length) => self
                .unknown(length)
                .map(|position| Polynomial::variable(position).into()),
            (length, _) => {
                let number = self
                    .take(length)
                    .parse()
                    .map_err(|error| self.error(error))?;
                self.constant(&number)
            }
        }
    }

    fn unknown(&mut self, length: usize) -> Result<usize> {
        let name = self.take(length);
        if let Some(position) = self.imaginary_unit {
            if matches!(name, "i" | "I") {
                return Ok(position);
            }
            self.names.insert(name);
        }
        self.names.positions.get(name).copied().ok_or_else(|| {
            self.error(format!(
                "`{name}` is not among the unknowns of the first line"
            ))
        })
    }
}

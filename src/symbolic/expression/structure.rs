//! The pieces of an expression: symbols, terms, numerator and denominator, coefficients.

use std::collections::BTreeSet;

use super::{Atom, Expression, Form, Quotient, Symbol};
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::{Error, Result, or_abort};

impl Quotient {
    /// A polynomial in the same atoms.
    pub fn expression(&self, polynomial: &Polynomial) -> Expression {
        self.of_fraction(polynomial.clone().into())
    }

    pub(super) fn of_fraction(&self, fraction: Fraction) -> Expression {
        let atoms = self.atoms.clone();
        or_abort(Self { atoms, fraction }.normalise())
    }

    /// A piece of the numerator, over the denominator.
    pub(super) fn share(&self, piece: Polynomial) -> Expression {
        self.of_fraction(Fraction::new(piece, self.fraction.denominator().clone()))
    }
}

impl Expression {
    pub fn any_symbol(&self, test: &mut dyn FnMut(&Symbol) -> bool) -> bool {
        self.atoms().iter().any(|atom| atom.any_symbol(test))
    }

    /// At any depth.
    pub fn symbols(&self) -> BTreeSet<Symbol> {
        let mut symbols = BTreeSet::new();
        self.any_symbol(&mut |symbol| {
            symbols.insert(symbol.clone());
            false
        });
        symbols
    }

    pub fn depends_on(&self, symbol: &Symbol) -> bool {
        self.any_symbol(&mut |other| other == symbol)
    }

    /// Whether it stands for one definite number, or an infinity.
    pub fn is_constant(&self) -> bool {
        self.atoms().iter().all(Atom::is_constant)
    }

    /// Rationals too.
    pub fn is_algebraic_number(&self) -> bool {
        self.atoms().iter().all(Atom::is_algebraic_number)
    }

    /// Whether the denominator is an integer.
    pub fn is_polynomial(&self) -> bool {
        (self.quotient()).is_none_or(|quotient| quotient.fraction.denominator().is_constant())
    }

    /// Whether equal values of this kind always have the same form.
    pub fn is_canonical(&self) -> bool {
        let is_plain =
            |atom: &Atom| !atom.is_algebraic() && !atom.is_constant() && !atom.is_exponential();
        self.digits.is_none() && self.atoms().iter().all(is_plain)
    }

    pub fn numerator(&self) -> Self {
        match &self.form {
            _ if self.digits.is_some() => self * self.denominator(),
            Form::Number(value) => value.numerator().clone().into(),
            Form::Quotient(quotient) => quotient.expression(quotient.fraction.numerator()),
        }
    }

    pub fn denominator(&self) -> Self {
        let exact: Self = match &self.form {
            Form::Number(value) => value.denominator().clone().into(),
            Form::Quotient(quotient) => quotient.expression(quotient.fraction.denominator()),
        };
        match self.digits {
            None => exact,
            Some(_) if self.is_polynomial() => Self::one(),
            Some(_) => or_abort((&exact / Self::from(exact.leading_number())).rounded(self.digits)),
        }
    }

    fn leading_number(&self) -> Integer {
        let fraction = self.over(self.atoms());
        let leading = fraction.numerator().leading_coefficient();
        leading.cloned().unwrap_or_default()
    }

    /// The rational factor that leaves both parts primitive and leading positively.
    pub fn content(&self) -> Rational {
        let fraction = self.over(self.atoms());
        Rational::new(
            fraction.numerator().content(),
            fraction.denominator().content(),
        )
    }

    /// Of the numerator.
    pub fn term_count(&self) -> usize {
        match &self.form {
            Form::Number(value) => usize::from(!value.is_zero()),
            Form::Quotient(quotient) => quotient.fraction.numerator().term_count(),
        }
    }

    /// The terms of the numerator as they print, each over the denominator.
    pub fn terms(&self) -> Vec<Self> {
        let Some(quotient) = self.quotient() else {
            return vec![self.clone(); self.term_count()];
        };
        let terms = super::printing::reading_order(&quotient.atoms, quotient.fraction.numerator());
        let term = |(powers, coefficient): (Vec<(usize, u32)>, &Integer)| Self {
            digits: self.digits,
            ..quotient.share(Polynomial::term(coefficient.clone(), &powers))
        };
        terms.into_iter().map(term).collect()
    }

    /// The summands of a sum, the factors of a product, base and exponent of a power, the arguments
    /// of a function, the indices of a name, or the two parts of a fraction.
    pub fn operands(&self) -> Vec<Self> {
        let Some(quotient) = self.quotient() else {
            let is_fraction = self.digits.is_none() && self.as_integer().is_none();
            return match is_fraction {
                true => vec![self.numerator(), self.denominator()],
                false => vec![self.clone()],
            };
        };
        if !self.is_polynomial() {
            return vec![self.numerator(), self.denominator().pow(-1)];
        }
        if self.term_count() > 1 {
            return self.terms();
        }
        let powers = quotient.fraction.numerator().monomial_content().into_iter();
        let powers: Vec<(&Atom, i64)> =
            (powers.map(|power| (&quotient.atoms[power.0], power.1.into()))).collect();
        let coefficient = Self {
            digits: self.digits,
            ..self.content().into()
        };
        match powers[..] {
            [(atom, exponent)] if coefficient.is_one() => atom.operands(exponent),
            _ => (Some(coefficient)
                .filter(|value| !value.is_one())
                .into_iter())
            .chain(
                powers
                    .iter()
                    .map(|power| Self::from(power.0.clone()).pow(power.1)),
            )
            .collect(),
        }
    }

    /// The coefficients of `symbol^0`, `symbol^1`, ..; none for zero.
    pub fn coefficients_in(&self, symbol: &Symbol) -> Result<Vec<Self>> {
        let Some((quotient, variable)) = self.polynomial_position(symbol)? else {
            return Ok(vec![self.clone(); usize::from(!self.is_zero())]);
        };
        let pieces = quotient.fraction.numerator().coefficients_in(variable);
        (pieces.into_coefficients().into_iter())
            .map(|piece| match piece.is_zero() {
                true => Ok(Self::zero()),
                false => quotient.share(piece).rounded(self.digits),
            })
            .collect()
    }

    pub fn require_polynomial_in(&self, symbol: &Symbol) -> Result<()> {
        self.polynomial_position(symbol).map(|_| ())
    }

    /// Where `symbol` is among the atoms, or why this is no polynomial in it.
    fn polynomial_position(&self, symbol: &Symbol) -> Result<Option<(&Quotient, usize)>> {
        let failure = |reason: String| {
            Err(Error::invalid(format!(
                "this is not a polynomial in {symbol}: {reason}"
            )))
        };
        let mut found = None;
        for (variable, atom) in self.atoms().iter().enumerate() {
            match atom {
                Atom::Symbol(other) if other == symbol => {
                    found = self.quotient().zip(Some(variable))
                }
                _ if atom.depends_on(symbol) => {
                    return failure(format!("it holds {}", Self::from(atom.clone())));
                }
                _ => {}
            }
        }
        match found {
            Some((quotient, variable)) if quotient.fraction.denominator().contains(variable) => {
                failure(format!(
                    "it is a fraction, with {symbol} in the denominator"
                ))
            }
            _ => Ok(found),
        }
    }

    /// The polynomial with these coefficients, from the constant term upwards, at `argument`.
    pub fn from_coefficients(coefficients: &[Self], argument: &Self) -> Self {
        if argument.as_symbol().is_none() {
            let falling = coefficients.iter().rev();
            return falling.fold(Self::zero(), |sum, coefficient| {
                sum * argument + coefficient
            });
        }
        let terms = coefficients
            .iter()
            .zip(0..)
            .filter(|term| !term.0.is_zero());
        Self::sum(terms.map(|(coefficient, degree)| coefficient * argument.pow(degree)))
    }
}

impl Atom {
    /// Of this atom to the power `exponent`.
    fn operands(&self, exponent: i64) -> Vec<Expression> {
        match self {
            Self::Radical { base, degree } => {
                vec![(**base).clone(), Rational::new(exponent, *degree).into()]
            }
            _ if exponent > 1 => vec![self.clone().into(), exponent.into()],
            Self::Symbol(symbol) if !symbol.indices().is_empty() => symbol.indices().to_vec(),
            Self::Application { arguments, .. } => arguments.to_vec(),
            _ => vec![self.clone().into()],
        }
    }
}

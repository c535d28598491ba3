//! The scalars of the language: cancelled fractions in named atoms.
//!
//! Below this layer variables are positions; here they get names, and numbers such as `sqrt(2)` and
//! `Pi` join them. Zero is always recognised, so division and degrees are safe. A float is an
//! expression that carries a number of digits, to which each result is rounded.

mod algebraic;
mod arithmetic;
mod atom;
mod complex;
mod decimal_roots;
mod degrees;
mod denesting;
mod derivative;
mod elementary;
mod factors;
mod formulas;
mod identities;
pub mod matrix;
mod normal_form;
mod number_field;
mod numeric;
mod origin;
mod partial_fractions;
mod printing;
mod radical;
pub mod relations;
mod separation;
pub mod solving;
mod structure;
mod substitution;
mod symbol;
#[cfg(test)]
mod tests;
mod variables;
mod zero_test;

use std::sync::Arc;

use crate::algebra::arith::{Integer, Rational, Sign};
use crate::algebra::poly::{Fraction, Polynomial};
pub use algebraic::Notation;
pub use arithmetic::Expressions;
pub use atom::{Atom, Function};
pub use decimal_roots::decimal_roots;
pub use formulas::formulas_by;
pub use number_field::NumberField;
pub use printing::{Style, join_terms};
pub use solving::solve_univariate;
pub use symbol::Symbol;
pub use variables::Variables;
pub use zero_test::Values;

/// `Eq`, `Ord` and `Hash` go by the form; `equals` and `compare` go by the value.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Expression {
    form: Form,
    digits: Option<u32>,
    origin: origin::Origin,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Form {
    Number(Rational),
    Quotient(Arc<Quotient>),
}

impl Default for Form {
    fn default() -> Self {
        Self::Number(Rational::ZERO)
    }
}

/// Variable `k` of the fraction is `atoms[k]`; the atoms ascend.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Quotient {
    pub atoms: Vec<Atom>,
    pub fraction: Fraction,
}

impl Expression {
    pub fn zero() -> Self {
        Self::default()
    }

    pub fn one() -> Self {
        1.into()
    }

    pub fn pi() -> Self {
        Atom::Pi.into()
    }

    pub fn imaginary_unit() -> Self {
        Atom::imaginary_unit().into()
    }

    pub fn infinity() -> Self {
        Atom::Infinity.into()
    }

    pub fn symbol(name: &str) -> Self {
        Symbol::new(name).into()
    }

    pub fn is_zero(&self) -> bool {
        self.as_rational().is_some_and(Rational::is_zero)
    }

    pub fn is_one(&self) -> bool {
        self.as_rational().is_some_and(Rational::is_one)
    }

    /// A real float too; `digits` tells them apart.
    pub fn as_rational(&self) -> Option<&Rational> {
        match &self.form {
            Form::Number(value) => Some(value),
            Form::Quotient(_) => None,
        }
    }

    pub fn as_integer(&self) -> Option<&Integer> {
        self.as_rational()?.as_integer()
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        let Quotient { atoms, fraction } = self.quotient()?;
        let numerator = fraction.numerator();
        let is_variable = numerator.coefficients() == [Integer::ONE]
            && numerator.total_degree() == 1
            && fraction.denominator().is_one();
        is_variable.then(|| &atoms[0])
    }

    pub fn as_symbol(&self) -> Option<&Symbol> {
        self.as_atom()?.as_symbol()
    }

    pub fn as_infinity(&self) -> Option<Sign> {
        let Quotient { atoms, fraction } = self.quotient()?;
        let leading = fraction.numerator().leading_coefficient()?;
        matches!(atoms[..], [Atom::Infinity]).then(|| leading.sign())
    }

    /// The atoms that occur outside any other, ascending.
    pub fn atoms(&self) -> &[Atom] {
        self.quotient().map_or(&[], |quotient| &quotient.atoms)
    }

    /// The digits of a float; `None` for what is exact.
    pub fn digits(&self) -> Option<u32> {
        self.digits
    }

    /// The value that a float spells.
    pub fn exact(&self) -> Self {
        self.form.clone().into()
    }

    pub fn quotient(&self) -> Option<&Quotient> {
        match &self.form {
            Form::Number(_) => None,
            Form::Quotient(quotient) => Some(quotient),
        }
    }
}

impl From<Form> for Expression {
    fn from(form: Form) -> Self {
        Self {
            form,
            digits: None,
            origin: Default::default(),
        }
    }
}

impl From<Rational> for Expression {
    fn from(value: Rational) -> Self {
        Form::Number(value).into()
    }
}

impl From<Integer> for Expression {
    fn from(value: Integer) -> Self {
        Rational::from(value).into()
    }
}

impl From<i64> for Expression {
    fn from(value: i64) -> Self {
        Rational::from(value).into()
    }
}

impl From<Atom> for Expression {
    fn from(atom: Atom) -> Self {
        let (atoms, fraction) = (vec![atom], Polynomial::variable(0).into());
        Form::Quotient(Arc::new(Quotient { atoms, fraction })).into()
    }
}

impl From<Symbol> for Expression {
    fn from(symbol: Symbol) -> Self {
        Atom::Symbol(symbol).into()
    }
}

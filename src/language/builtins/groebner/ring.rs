//! The polynomial ring of a named order, in positions.
//!
//! An algebraic coefficient such as `sqrt(2)` becomes one more unknown, below all others, and its
//! equation joins the generators. The basis then holds the one over the algebraic numbers.

use super::orders::NamedOrder;
use crate::algebra::arith::Integer;
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::{Error, Result};
use crate::geometry::groebner::{Basis, Order, Rigor, Setting};
use crate::language::{Argument, Outcome};
use crate::symbolic::expression::{Expression, Variables};
use crate::symbolic::solving::{CoefficientField, Generators};

pub struct NamedRing {
    /// The unknowns, the algebraic atoms, and the parameters.
    variables: Variables,
    unknowns: usize,
    relations: Vec<Polynomial>,
    setting: Setting,
}

/// The argument as a polynomial in the first variables, over a denominator that is free of them.
pub fn polynomial_in(
    argument: &Argument,
    variables: &Variables,
    unknowns: usize,
) -> Outcome<Fraction> {
    argument.blame(variables.require_rational(unknowns))?;
    let fraction = argument.blame(variables.fraction(&argument.zero_form()?))?;
    match fraction.denominator().main_variable() {
        Some(variable) if variable < unknowns => {
            Err(argument.expected("a polynomial in the unknowns of the order"))
        }
        _ => Ok(fraction),
    }
}

impl NamedRing {
    pub fn new(
        order: &NamedOrder,
        expressions: &[Expression],
        modulus: Option<Integer>,
        rigor: Rigor,
    ) -> Result<Self> {
        let unknowns = order.unknowns.len();
        let CoefficientField {
            variables,
            generators,
            relations,
            ..
        } = CoefficientField::new(&order.unknowns, expressions, Generators::Algebraic)?;
        let order = match &order.order {
            order if generators == 0 => order.clone(),
            _ if modulus.is_some() => {
                return Err(Error::invalid(
                    "an algebraic coefficient has no meaning modulo a prime",
                ));
            }
            Order::GradedLex => {
                return Err(Error::unable(
                    "with algebraic coefficients the order must be plex, tdeg or lexdeg",
                ));
            }
            Order::GradedReverseLex => Order::Blocks(vec![unknowns]),
            order => order.clone(),
        };
        let setting = Setting {
            unknowns: unknowns + generators,
            order,
            modulus,
            rigor,
        };
        Ok(Self {
            variables,
            unknowns,
            relations,
            setting,
        })
    }

    fn invertible(&self, fraction: Fraction) -> Result<Fraction> {
        match &self.setting.modulus {
            Some(prime) if fraction.denominator().content().modulo(prime).is_zero() => Err(
                Error::invalid(format!("a denominator is zero modulo {prime}")),
            ),
            _ => Ok(fraction),
        }
    }

    pub fn fraction(&self, expression: &Expression) -> Result<Fraction> {
        self.invertible(self.variables.fraction(expression)?)
    }

    /// A polynomial in the unknowns.
    pub fn element(&self, argument: &Argument) -> Outcome<Fraction> {
        argument.blame(self.invertible(polynomial_in(argument, &self.variables, self.unknowns)?))
    }

    /// Modulo a prime, the coefficients are in `0..p`.
    pub fn expression(&self, fraction: &Fraction) -> Expression {
        let reduced = self.setting.modulus.as_ref().and_then(|prime| {
            let inverse = fraction
                .denominator()
                .leading_coefficient()?
                .inverse_modulo(prime)?;
            let reduce =
                |part: &Polynomial| part.map(|coefficient| (coefficient * &inverse).modulo(prime));
            Some(Fraction::new(
                reduce(fraction.numerator()),
                reduce(fraction.denominator()),
            ))
        });
        self.variables
            .quotient(reduced.as_ref().unwrap_or(fraction))
    }

    /// Of the equations, without the components on which one of `nonzero` vanishes.
    pub fn basis(
        &self,
        mut equations: Vec<Polynomial>,
        mut nonzero: Vec<Polynomial>,
    ) -> Result<Basis> {
        equations.extend_from_slice(&self.relations);
        nonzero.retain(|polynomial| {
            polynomial.is_zero()
                || polynomial
                    .main_variable()
                    .is_some_and(|variable| variable < self.unknowns)
        });
        for polynomial in nonzero {
            let raise = |polynomial: &Polynomial| polynomial.rename(|variable| variable + 1);
            let inverse = Polynomial::variable(0) * raise(&polynomial) - Polynomial::one();
            let generators: Vec<Polynomial> =
                equations.iter().map(raise).chain([inverse]).collect();
            let setting = Setting {
                unknowns: self.setting.unknowns + 1,
                order: Order::Blocks(vec![1]),
                ..self.setting.clone()
            };
            equations = Basis::eliminating(&generators, &setting, 1)?
                .polynomials()
                .iter()
                .map(|element| element.rename(|variable| variable - 1))
                .collect();
        }
        Basis::new(&equations, &self.setting)
    }

    /// Polynomials to divide by, as they are.
    pub fn divisors(&self, divisors: Vec<Polynomial>) -> Result<Basis> {
        if self.relations.is_empty() {
            Ok(Basis::assume(divisors, &self.setting))
        } else {
            self.basis(divisors, Vec::new())
        }
    }

    /// Without the equations of the algebraic atoms, which are zero as expressions.
    pub fn elements(&self, basis: Basis) -> Vec<Expression> {
        let mut elements = self.variables.expressions(basis.into_polynomials());
        elements.retain(|element| {
            !element.is_zero() && (self.relations.is_empty() || element.vanishes() != Ok(true))
        });
        elements
    }
}

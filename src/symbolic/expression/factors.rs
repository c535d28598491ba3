//! Factors and common factors of expressions, over the field of their coefficients.

use super::{Atom, Expression, NumberField, Quotient, Symbol, Variables};
use crate::algebra::arith::Ring;
use crate::algebra::factor::{self, Factor};
use crate::algebra::poly::{Fraction, Polynomial, PolynomialRing, Univariate};
use crate::control::{Error, Result};

/// Norms over larger fields cost more than an uncancelled fraction does.
const MAX_CANCELLING_DEGREE: u32 = 32;

impl Expression {
    pub fn has_algebraic_numbers(&self) -> bool {
        self.atoms().iter().any(Atom::is_algebraic_number)
    }

    /// Whether this polynomial divides another, over the field of their coefficients.
    pub fn divides(&self, multiple: &Self) -> Result<bool> {
        if self.is_zero() {
            return Err(Error::division_by_zero());
        }
        let pair = [multiple.clone(), self.clone()];
        if !pair.iter().any(Self::has_algebraic_numbers) {
            let variables = Variables::of(Vec::<Atom>::new(), &pair);
            let divisor = variables.fraction(self)?.numerator().primitive();
            return Ok(variables
                .fraction(multiple)?
                .numerator()
                .divide(&divisor)
                .is_some());
        }
        let (numbers, mut variables) = (NumberField::of(&pair)?, Variables::default());
        let [a, b] = pair.map(|part| numbers.polynomial(&part, &mut variables));
        Ok(PolynomialRing(numbers.field().clone())
            .divide(&a?, &b?)
            .is_some())
    }

    /// The gcd of the coefficients in `names`, with a positive leading coefficient.
    pub fn content_in(&self, names: &[Symbol]) -> Result<Self> {
        let terms = self.power_terms(names, |_| true)?;
        let variables = Variables::of(
            Vec::<Atom>::new(),
            terms.iter().map(|term| &term.coefficient),
        );
        let (mut top, mut bottom) = (Polynomial::zero(), Polynomial::one());
        for term in &terms {
            let fraction = variables.fraction(&term.coefficient)?;
            (top, bottom) = (
                top.gcd(fraction.numerator()),
                bottom.lcm(fraction.denominator()),
            );
        }
        Ok(variables.quotient(&Fraction::new(top, bottom)))
    }

    /// The irreducible factors of the numerator over the field that its coefficients and `generators`
    /// make: primitive over the rationals, else monic. Every other atom counts as an indeterminate.
    pub fn factors_over(&self, generators: &[Self]) -> Result<Vec<Factor<Self>>> {
        let all: Vec<Self> = generators.iter().chain([self]).cloned().collect();
        if !all.iter().any(Self::has_algebraic_numbers) {
            let variables = Variables::new(self.atoms().iter().cloned());
            let factors = factor::factor(variables.fraction(self)?.numerator());
            return Ok(factors
                .map(drop, |base| variables.expression(&base))
                .factors);
        }
        let (numbers, mut variables) = (NumberField::of(&all)?, Variables::default());
        let polynomial = numbers.polynomial(self, &mut variables)?;
        let factors = factor::number_field::factor(numbers.field(), &polynomial);
        Ok(factors
            .map(drop, |base| numbers.expression(&base, &variables))
            .factors)
    }
}

impl Quotient {
    /// Cancels a factor that shows only over the coefficients' field, as in `(x^2 - 2)/(x - sqrt(2))`.
    pub(super) fn cancelled_over_numbers(&self) -> Result<Option<Expression>> {
        let numbers = || {
            self.atoms
                .iter()
                .enumerate()
                .filter(|pair| pair.1.is_algebraic())
        };
        let has_names = |part: &&Polynomial| {
            part.variables()
                .iter()
                .any(|variable| !self.atoms[*variable].is_algebraic())
        };
        let is_candidate = self.parts().iter().all(has_names)
            && numbers().next().is_some()
            && Atom::are_independent(numbers().map(|pair| pair.1))
            && (numbers().filter_map(|pair| pair.1.degree())).fold(1, u32::saturating_mul)
                <= MAX_CANCELLING_DEGREE;
        if !is_candidate {
            return Ok(None);
        }
        // Coprime norms settle the usual case without building the field.
        let [top, bottom] = self.parts().map(|part| {
            numbers().fold(part.clone(), |norm, (variable, atom)| {
                let relation = atom.relation().unwrap_or_default();
                let relation: Univariate = relation
                    .iter()
                    .filter_map(|value| value.as_integer().cloned())
                    .collect();
                match norm.contains(variable) {
                    true => {
                        Polynomial::from_univariate(&relation, variable).resultant(&norm, variable)
                    }
                    false => norm,
                }
            })
        });
        if top.gcd(&bottom).is_constant() {
            return Ok(None);
        }
        let parts = self.parts().map(|part| self.expression(part));
        let (numbers, mut variables) = (NumberField::of(&parts)?, Variables::default());
        let top = numbers.polynomial(&parts[0], &mut variables)?;
        let bottom = numbers.polynomial(&parts[1], &mut variables)?;
        let common = factor::number_field::gcd(numbers.field(), &top, &bottom);
        if common.is_constant() {
            return Ok(None);
        }
        let ring = PolynomialRing(numbers.field().clone());
        let [top, bottom] = [top, bottom]
            .map(|part| numbers.expression(&ring.exact_quotient(&part, &common), &variables));
        top.divide(&bottom).map(Some)
    }
}

//! The one test for zero, on which equality, signs and pivots rest.
//!
//! The normal form settles rational functions and algebraic numbers. An enclosure shows that a constant is
//! not zero. That it is zero follows from the laws of exponentials, or from Euclid's algorithm on the equation
//! of a root: Della Dora, Dicrescenzo and Duval, "About a new method for computing in algebraic number fields".

use super::numeric::FIRST_PRECISION;
use super::{Atom, Expression, Symbol};
use crate::algebra::arith::{Field, Integer, Rational, Ring};
use crate::algebra::poly::{Univariate, UnivariateRing};
use crate::control::{Error, Random, Result, or_abort};

/// A constant that is zero to this precision is worth a proof.
const SUSPICIOUS_PRECISION: u64 = 256;

/// A formula that seems zero at so many points is not taken as a pivot.
const TRIAL_POINTS: u64 = 48;

impl Atom {
    /// Of the atoms within it.
    pub fn depth(&self) -> usize {
        self.parts()
            .iter()
            .flat_map(Expression::atoms)
            .map(|inner| inner.depth() + 1)
            .max()
            .unwrap_or(0)
    }
}

impl Expression {
    fn seems_zero(&self) -> Result<bool> {
        Ok(self.enclosure(FIRST_PRECISION)?.contains_zero()
            && self.enclosure(SUSPICIOUS_PRECISION)?.contains_zero())
    }

    /// Whether its outermost root is a root of the greatest common divisor of the numerator and that root's equation.
    fn vanishes_by_its_root(&self) -> Result<bool> {
        let roots = self
            .atoms()
            .iter()
            .enumerate()
            .filter(|(_, atom)| atom.is_algebraic() && !atom.is_algebraic_number());
        let (Some(quotient), Some((variable, atom))) =
            (self.quotient(), roots.max_by_key(|root| root.1.depth()))
        else {
            return Ok(false);
        };
        let (ring, equation) = (
            UnivariateRing(Values),
            Univariate::new(atom.relation().unwrap_or_default()),
        );
        let stripped =
            |polynomial: Univariate<Self>| polynomial.map(|value| Values::cleaned(value.clone()));
        let (mut common, mut rest) = (
            equation.clone(),
            stripped(
                quotient
                    .fraction
                    .numerator()
                    .coefficients_in(variable)
                    .map(|part| quotient.expression(part)),
            ),
        );
        while !rest.is_zero() {
            (common, rest) = (rest.clone(), stripped(ring.rem(&common, &rest)));
        }
        let cofactor = ring.div_rem(&equation, &common).0;
        Ok(!Self::from_coefficients(cofactor.coefficients(), &atom.clone().into()).seems_zero()?)
    }

    /// Whether the value is zero, for all values of its names. An error for a constant that seems so, and is not proved so.
    pub fn vanishes(&self) -> Result<bool> {
        let Some(quotient) = self
            .quotient()
            .filter(|_| !self.is_canonical() && !self.is_algebraic_number())
        else {
            return Ok(self.is_zero());
        };
        if !self.is_constant() {
            let groups = quotient
                .fraction
                .numerator()
                .collect_by(|variable| !quotient.atoms[variable].is_constant());
            let by_coefficients = || {
                groups.iter().try_fold(true, |all, group| {
                    Ok(all && quotient.expression(&group.1).vanishes()?)
                })
            };
            return if self.is_identically_zero()? {
                Ok(true)
            } else {
                by_coefficients()
            };
        }
        if !self.seems_zero()? {
            return Ok(false);
        }
        if self.is_identically_zero()?
            || self.is_zero_as_logarithm()?
            || self.vanishes_by_its_root()?
        {
            return Ok(true);
        }
        self.nonzero_enclosure(|enclosure| !enclosure.contains_zero())
            .map(|_| false)
    }

    /// Its value where each name has a seeded rational, of either sign unless `is_positive`.
    pub fn at_trial(&self, trial: u64, is_positive: bool) -> Result<Self> {
        self.substitute(&mut |name: &Symbol| {
            let mut random =
                Random::new(crate::numerics::graph::key_of(&(trial, name.to_string())));
            let size = Rational::new(random.range(10..=99), 43)
                * Rational::from(5).pow(random.range(-1..=1) * random.range(0..=3));
            Some(
                if is_positive || random.below(3) > 0 {
                    size
                } else {
                    -size
                }
                .into(),
            )
        })
    }

    /// Like `vanishes`, but a formula too is an error if it seems zero and is not proved so.
    pub fn is_surely_zero(&self) -> Result<bool> {
        let is_zero = self.vanishes()?;
        let seems_zero = |trial: u64| {
            self.at_trial(trial, false)
                .and_then(|value| value.seems_zero())
                == Ok(true)
        };
        if !is_zero
            && !self.is_constant()
            && self.atoms().iter().any(|atom| atom.depth() > 0)
            && (0..TRIAL_POINTS).all(seems_zero)
        {
            return Err(Error::unable(format!(
                "it cannot be decided whether {} is zero: it seems so wherever it was tried",
                self.abridged()
            )));
        }
        Ok(is_zero)
    }
}

/// Expressions as a field in which zero goes by the value. It aborts the computation where that is not decided.
#[derive(Clone, Copy)]
pub struct Values;

impl Values {
    pub fn cleaned(value: Expression) -> Expression {
        if Self.is_zero(&value) {
            Expression::zero()
        } else {
            value
        }
    }
}

impl Ring for Values {
    type Element = Expression;

    fn integer(&self, value: &Integer) -> Expression {
        value.clone().into()
    }

    fn characteristic(&self) -> Integer {
        Integer::ZERO
    }

    fn is_zero(&self, a: &Expression) -> bool {
        or_abort(a.is_surely_zero())
    }

    fn add(&self, a: &Expression, b: &Expression) -> Expression {
        a + b
    }

    fn neg(&self, a: &Expression) -> Expression {
        -a
    }

    fn mul(&self, a: &Expression, b: &Expression) -> Expression {
        a * b
    }

    fn divide(&self, a: &Expression, b: &Expression) -> Option<Expression> {
        (!self.is_zero(b)).then(|| a / b)
    }
}

impl Field for Values {}

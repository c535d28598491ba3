//! What is known of the sign of each unknown, and what follows for polynomials.

use crate::algebra::arith::{Integer, Ring, Sign};
use crate::algebra::poly::{Fraction, Monomial, Polynomial, Polynomials};
use crate::numerics::graph::Signs;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    Zero,
    Positive,
    Nonnegative,
}

impl From<Presence> for Signs {
    fn from(presence: Presence) -> Self {
        match presence {
            Presence::Zero => Self::ZERO,
            Presence::Positive => Self::POSITIVE,
            Presence::Nonnegative => Self::NONNEGATIVE,
        }
    }
}

/// Of the size of a number with these signs.
impl From<Signs> for Presence {
    fn from(signs: Signs) -> Self {
        match signs {
            Signs::ZERO => Self::Zero,
            _ if signs.has(Sign::Zero) => Self::Nonnegative,
            _ => Self::Positive,
        }
    }
}

/// The presence of each unknown. Every later variable is a parameter, and positive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Support(pub Vec<Presence>);

/// The sign of the coefficients, if there are some and they agree.
pub fn common_sign(polynomial: &Polynomial) -> Option<Sign> {
    let sign = polynomial.leading_coefficient()?.sign();
    polynomial
        .coefficients()
        .iter()
        .all(|coefficient| coefficient.sign() == sign)
        .then_some(sign)
}

/// The quotient by powers that divide every term.
pub fn without_powers(polynomial: &Polynomial, powers: &[(usize, u32)]) -> Polynomial {
    if powers.is_empty() {
        return polynomial.clone();
    }
    Polynomials.exact_quotient(polynomial, &Polynomial::term(Integer::ONE, powers))
}

impl Support {
    pub fn unknowns(&self) -> usize {
        self.0.len()
    }

    pub fn of(&self, variable: usize) -> Presence {
        self.0.get(variable).copied().unwrap_or(Presence::Positive)
    }

    pub fn with(&self, unknown: usize, presence: Presence) -> Self {
        let mut support = self.clone();
        support.0[unknown] = presence;
        support
    }

    pub fn those(&self, presence: Presence) -> Vec<usize> {
        (0..self.unknowns())
            .filter(|&unknown| self.0[unknown] == presence)
            .collect()
    }

    pub fn is_positive(&self, monomial: Monomial) -> bool {
        monomial
            .powers()
            .all(|(variable, _)| self.of(variable) == Presence::Positive)
    }

    /// The strict sign that the polynomial has everywhere, if its coefficients show one.
    pub fn sign(&self, polynomial: &Polynomial) -> Option<Sign> {
        common_sign(polynomial).filter(|_| {
            polynomial
                .monomials()
                .any(|monomial| self.is_positive(monomial))
        })
    }

    pub fn restrict(&self, polynomial: &Polynomial) -> Polynomial {
        polynomial.filter(|monomial| {
            monomial
                .powers()
                .all(|(variable, _)| self.of(variable) != Presence::Zero)
        })
    }

    /// `None` if the denominator vanishes.
    pub fn restrict_fraction(&self, fraction: &Fraction) -> Option<Fraction> {
        let [top, bottom] =
            [fraction.numerator(), fraction.denominator()].map(|part| self.restrict(part));
        if top.term_count() == fraction.numerator().term_count()
            && bottom.term_count() == fraction.denominator().term_count()
        {
            return Some(fraction.clone());
        }
        (!bottom.is_zero()).then(|| Fraction::new(top, bottom))
    }
}

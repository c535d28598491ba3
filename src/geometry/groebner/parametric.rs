//! Problems whose coefficients hold parameters.
//!
//! Over Q(parameters) the traced computation is a black box for the coefficients of the answer, and
//! they are interpolated. Exact elimination on fractions serves for small problems, for proofs, and
//! modulo a prime, where there may be too few points to interpolate.

use super::lifting::{Allowance, Cleared};
use super::problem::Problem;
use super::setting::Rigor;
use super::support::{Support, Terms};
use super::traced::TracedBasis;
use crate::algebra::arith::{Field, Integer, PrimeField, Ring};
use crate::algebra::factor::modular::cofactors;
use crate::algebra::poly::interpolation::{BlackBox, Probe, Quotients, fractions};
use crate::algebra::poly::{Fraction, Fractions, Polynomial};
use crate::control::Result;

/// Products of terms that exact elimination may spend: about the least cost of an interpolation.
const ALLOWANCE: Allowance<Fraction> = Allowance {
    size: |value| value.numerator().term_count() + value.denominator().term_count() - 1,
    products: 30_000,
};

impl Problem {
    pub fn over_fractions(self, rigor: Rigor) -> Result<Vec<Cleared>> {
        let allowance = (rigor == Rigor::Probable).then_some(ALLOWANCE);
        match self.exactly(Fractions, self.inputs.polynomials(), allowance) {
            Some(polynomials) => Ok(polynomials
                .into_iter()
                .map(|terms| cleared(&Fractions, terms))
                .collect()),
            None => interpolate(&TracedBasis::learn(self)?),
        }
    }

    /// The inputs are reduced modulo the prime.
    pub fn over_modular_fractions(self, prime: &Integer) -> Vec<Cleared> {
        let field = ModularFractions(prime.clone());
        let polynomials = self
            .exactly(field.clone(), self.inputs.polynomials(), None)
            .expect("the work has no limit");
        polynomials
            .into_iter()
            .map(|terms| cleared(&field, terms))
            .collect()
    }
}

fn cleared(field: &impl Field<Element = Fraction>, terms: Terms<Fraction>) -> Cleared {
    let mut multiple = field.one();
    for value in &terms.coefficients {
        multiple = field.mul(
            &multiple,
            &field.mul(value, &multiple).denominator().clone().into(),
        );
    }
    let numerators = terms
        .coefficients
        .iter()
        .map(|value| field.mul(value, &multiple).into_numerator());
    combine(
        &terms.support,
        Quotients {
            numerators: numerators.collect(),
            denominator: multiple.into_numerator(),
        },
    )
}

fn combine(support: &Support, coefficients: Quotients) -> Cleared {
    let term = |(monomial, coefficient): (&[u32], Polynomial)| {
        Polynomial::from_terms([(monomial, Integer::ONE)]) * coefficient
    };
    Cleared::new(
        support,
        support.iter().zip(coefficients.numerators).map(term).sum(),
        coefficients.denominator,
    )
}

pub fn interpolate(traced: &TracedBasis) -> Result<Vec<Cleared>> {
    let lengths: Vec<usize> = traced
        .supports()
        .iter()
        .map(Support::len)
        .filter(|&length| length > 0)
        .collect();
    let mut blocks = if lengths.is_empty() {
        Vec::new()
    } else {
        fractions(traced, &lengths)?
    }
    .into_iter();
    let element = |support: &Support| {
        let block = (!support.is_empty()).then(|| blocks.next()).flatten();
        let Quotients {
            numerators,
            denominator,
        } = block.unwrap_or(Quotients {
            numerators: Vec::new(),
            denominator: Polynomial::one(),
        });
        let renumber = |polynomial: &Polynomial| {
            polynomial.rename(|parameter| traced.inputs().unknowns + parameter)
        };
        combine(
            support,
            Quotients {
                numerators: numerators.iter().map(renumber).collect(),
                denominator: renumber(&denominator),
            },
        )
    };
    Ok(traced.supports().iter().map(element).collect())
}

impl BlackBox for TracedBasis {
    fn variables(&self) -> usize {
        self.inputs().parameters
    }

    fn modulo(&self, field: PrimeField) -> Option<Probe<'_>> {
        Some(Box::new(move |point| Some(self.at(field, point)?.concat())))
    }
}

/// Rational functions modulo a prime: coprime parts with coefficients in `0..p`, the denominator monic.
#[derive(Clone)]
struct ModularFractions(Integer);

impl ModularFractions {
    fn quotient(&self, numerator: Polynomial, denominator: Polynomial) -> Fraction {
        let scaled = |polynomial: &Polynomial, factor: &Integer| {
            polynomial.map(|value| (value * factor).modulo(&self.0))
        };
        let (mut numerator, mut denominator) = (
            scaled(&numerator, &Integer::ONE),
            scaled(&denominator, &Integer::ONE),
        );
        if numerator.is_zero() {
            return Fraction::default();
        }
        if !denominator.is_constant() {
            let parts = cofactors(&numerator, &denominator, &self.0);
            (numerator, denominator) = (parts.left, parts.right);
        }
        let inverse = denominator.coefficients()[0]
            .inverse_modulo(&self.0)
            .expect("the modulus is prime");
        Fraction::coprime(scaled(&numerator, &inverse), scaled(&denominator, &inverse))
    }
}

impl Ring for ModularFractions {
    type Element = Fraction;

    fn integer(&self, value: &Integer) -> Fraction {
        value.modulo(&self.0).into()
    }

    fn characteristic(&self) -> Integer {
        self.0.clone()
    }

    fn is_zero(&self, a: &Fraction) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Fraction, b: &Fraction) -> Fraction {
        self.quotient(
            a.numerator() * b.denominator() + b.numerator() * a.denominator(),
            a.denominator() * b.denominator(),
        )
    }

    fn neg(&self, a: &Fraction) -> Fraction {
        Fraction::coprime(
            a.numerator().map(|value| &self.0 - value),
            a.denominator().clone(),
        )
    }

    fn mul(&self, a: &Fraction, b: &Fraction) -> Fraction {
        self.quotient(
            a.numerator() * b.numerator(),
            a.denominator() * b.denominator(),
        )
    }

    fn divide(&self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        (!b.is_zero()).then(|| {
            self.quotient(
                a.numerator() * b.denominator(),
                a.denominator() * b.numerator(),
            )
        })
    }
}

impl Field for ModularFractions {}

//! The ring and the rigor that a basis is asked for.

use std::borrow::Cow;

use super::order::Order;
use crate::algebra::arith::Integer;
use crate::algebra::poly::Polynomial;
use crate::control::Certainty;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Rigor {
    /// A randomised step is confirmed at an independent random prime.
    #[default]
    Probable,
    /// No step rests on chance.
    Certified,
}

/// The ring in which a basis is taken. Variables after the unknowns are generic parameters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Setting {
    pub unknowns: usize,
    pub order: Order,
    /// A prime.
    pub modulus: Option<Integer>,
    pub rigor: Rigor,
}

impl Setting {
    /// The graded reverse lexicographic order, in characteristic zero.
    pub fn new(unknowns: usize) -> Self {
        Self {
            unknowns,
            order: Order::GradedReverseLex,
            modulus: None,
            rigor: Rigor::Probable,
        }
    }

    pub fn with_order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    pub fn with_modulus(self, modulus: Option<Integer>) -> Self {
        Self { modulus, ..self }
    }

    pub fn with_rigor(self, rigor: Rigor) -> Self {
        Self { rigor, ..self }
    }

    /// The exponents of the unknowns in the leading term; `None` for zero.
    pub(super) fn leading_monomial(&self, polynomial: &Polynomial) -> Option<Vec<u32>> {
        let monomials = polynomial
            .monomials()
            .map(|monomial| monomial.exponents(self.unknowns));
        monomials.max_by(|a, b| self.order.compare(a, b))
    }

    /// The leading monomial, and its coefficient in the parameters.
    pub fn leading_term(&self, polynomial: &Polynomial) -> Option<(Vec<u32>, Polynomial)> {
        let polynomial = &self.reduced(std::slice::from_ref(polynomial))[0];
        let lead = self.leading_monomial(polynomial)?;
        let terms = polynomial.filter(|monomial| monomial.exponents(self.unknowns) == lead);
        let coefficient = terms.divide(&Polynomial::from_terms([(&lead, Integer::ONE)]))?;
        Some((lead, coefficient))
    }

    pub(super) fn reduced<'a>(&self, polynomials: &'a [Polynomial]) -> Cow<'a, [Polynomial]> {
        match &self.modulus {
            Some(prime) => polynomials
                .iter()
                .map(|polynomial| polynomial.map(|coefficient| coefficient.modulo(prime)))
                .collect(),
            None => polynomials.into(),
        }
    }
}

impl Rigor {
    /// Of a result that takes a randomised step unless a proof is asked for.
    pub fn certainty(self) -> Certainty {
        match self {
            Self::Probable => Certainty::Probable,
            Self::Certified => Certainty::Proved,
        }
    }
}

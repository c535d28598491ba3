//! Sparse polynomials in the variables 0, 1, .., as many as are used.
//!
//! Terms fall in the lexicographic order with variable 0 greatest. Each polynomial has its own layout,
//! which operations widen as they need.

mod blocked;
mod digits;
mod division;
mod heap;
mod integer;
mod layout;
mod merge;
mod methods;
mod radix;
mod ring;
mod structure;
mod substitution;
mod terms;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use crate::algebra::arith::{Element, Integer};
pub use integer::Polynomials;
pub use layout::{Layout, Monomial};
pub use radix::Radix;
pub use ring::PolynomialRing;
pub use structure::dense_length;
pub use terms::Terms;

#[derive(Clone, Default)]
pub struct Polynomial<E = Integer> {
    layout: Layout,
    monomials: Vec<u64>,
    coefficients: Vec<E>,
}

impl<E: Element> Polynomial<E> {
    pub fn zero() -> Self {
        Self::default()
    }

    pub fn constant(value: E) -> Self {
        Self::term(value, &[])
    }

    /// One term, from its variables with their exponents.
    pub fn term(coefficient: E, powers: &[(usize, u32)]) -> Self {
        let variables = powers.iter().map(|power| power.0 + 1).max();
        let exponent = powers.iter().map(|power| power.1).max();
        let layout = Layout::new(variables.unwrap_or(0), exponent.unwrap_or(0).into());
        let mut terms = Terms::new(layout);
        terms.push(powers.iter().copied(), coefficient);
        terms.finish_distinct()
    }

    /// From strictly falling packed monomials and nonzero coefficients.
    pub fn from_packed(layout: Layout, monomials: Vec<u64>, coefficients: Vec<E>) -> Self {
        debug_assert_eq!(monomials.len(), layout.words() * coefficients.len());
        Self {
            layout,
            monomials,
            coefficients,
        }
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The monomials in `layout`, which must hold them.
    pub fn packed(&self, layout: Layout) -> Cow<'_, [u64]> {
        if layout == self.layout {
            return Cow::Borrowed(&self.monomials);
        }
        let mut packed = vec![0; layout.words() * self.term_count()];
        for (words, monomial) in packed.chunks_mut(layout.words()).zip(self.monomials()) {
            for (variable, exponent) in monomial.powers() {
                layout.raise(words, variable, exponent);
            }
        }
        Cow::Owned(packed)
    }

    pub fn term_count(&self) -> usize {
        self.coefficients.len()
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// Zero too.
    pub fn is_constant(&self) -> bool {
        self.monomials().next().is_none_or(Monomial::is_one)
    }

    /// The value of a constant other than zero.
    pub fn as_constant(&self) -> Option<&E> {
        self.leading_coefficient().filter(|_| self.is_constant())
    }

    pub fn constant_term(&self) -> E {
        let last = self.terms().next_back().filter(|term| term.0.is_one());
        last.map(|term| term.1.clone()).unwrap_or_default()
    }

    pub fn coefficients(&self) -> &[E] {
        &self.coefficients
    }

    pub fn leading_coefficient(&self) -> Option<&E> {
        self.coefficients.first()
    }

    pub fn monomials(&self) -> impl DoubleEndedIterator<Item = Monomial<'_>> + ExactSizeIterator {
        let words = self.monomials.chunks_exact(self.layout.words());
        words.map(|words| self.layout.monomial(words))
    }

    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (Monomial<'_>, &E)> + ExactSizeIterator {
        self.monomials().zip(&self.coefficients)
    }

    /// The polynomial of the images; terms whose image is zero go.
    pub fn map<F: Element>(&self, image: impl FnMut(&E) -> F) -> Polynomial<F> {
        let (coefficients, zero): (Vec<F>, F) =
            (self.coefficients.iter().map(image).collect(), F::default());
        if !coefficients.contains(&zero) {
            return Polynomial::from_packed(self.layout, self.monomials.clone(), coefficients);
        }
        let mut terms = Terms::new(self.layout);
        for (monomial, coefficient) in self.monomials().zip(coefficients) {
            terms.push_packed(monomial.words(), coefficient);
        }
        terms.finish_sorted()
    }

    /// The same monomials with other coefficients; terms that get zero go.
    pub fn with_coefficients<F: Element>(&self, coefficients: Vec<F>) -> Polynomial<F> {
        let mut coefficients = coefficients.into_iter();
        self.map(|_| coefficients.next().unwrap_or_default())
    }

    /// The terms whose monomials pass.
    pub fn filter(&self, mut keeps: impl FnMut(Monomial<'_>) -> bool) -> Self {
        let mut terms = Terms::new(self.layout);
        for (monomial, coefficient) in self.terms().filter(|term| keeps(term.0)) {
            terms.push_packed(monomial.words(), coefficient.clone());
        }
        terms.finish_sorted()
    }
}

impl<E: Element> PartialEq for Polynomial<E> {
    fn eq(&self, other: &Self) -> bool {
        self.coefficients == other.coefficients && self.monomials().eq(other.monomials())
    }
}

impl<E: Element + Eq> Eq for Polynomial<E> {}

/// Term by term from the greatest.
impl<E: Element + Ord> Ord for Polynomial<E> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.terms().cmp(other.terms())
    }
}

impl<E: Element + Ord> PartialOrd for Polynomial<E> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<E: Element + Hash> Hash for Polynomial<E> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for (monomial, coefficient) in self.terms() {
            monomial.powers().for_each(|power| power.hash(state));
            coefficient.hash(state);
        }
    }
}

impl<E: Element> fmt::Debug for Polynomial<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (monomial, coefficient)) in self.terms().enumerate() {
            write!(f, "{}{coefficient:?}", if index > 0 { " + " } else { "" })?;
            for (variable, exponent) in monomial.powers() {
                write!(f, "*x{variable}^{exponent}")?;
            }
        }
        f.write_str(if self.is_zero() { "0" } else { "" })
    }
}

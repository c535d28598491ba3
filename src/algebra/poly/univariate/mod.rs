//! Dense polynomials in one variable.

mod euclid;
mod half_gcd;
mod integer;
mod modulus;
mod nodes;
mod rational;
mod recurrence;
mod ring;
mod series;
mod subresultants;
mod substitution;
#[cfg(test)]
mod tests;

use crate::algebra::arith::{Element, Integer};
pub use modulus::{Composition, Modulus};
pub use nodes::Nodes;
pub use recurrence::Recurrence;
pub use ring::UnivariateRing;

/// Coefficients from the constant term upwards; the last is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Univariate<E = Integer> {
    coefficients: Vec<E>,
}

impl<E: Element> Univariate<E> {
    pub fn new(mut coefficients: Vec<E>) -> Self {
        let zero = E::default();
        while coefficients.last() == Some(&zero) {
            coefficients.pop();
        }
        Self { coefficients }
    }

    pub fn zero() -> Self {
        Self::default()
    }

    pub fn constant(value: E) -> Self {
        Self::new(vec![value])
    }

    pub fn monomial(coefficient: E, degree: usize) -> Self {
        Self::constant(coefficient).shift_up(degree)
    }

    pub fn coefficients(&self) -> &[E] {
        &self.coefficients
    }

    pub fn into_coefficients(self) -> Vec<E> {
        self.coefficients
    }

    /// Zero beyond the degree.
    pub fn coefficient(&self, degree: usize) -> E {
        self.coefficients.get(degree).cloned().unwrap_or_default()
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.coefficients.len() <= 1
    }

    /// The degree plus one; 0 for zero.
    pub fn length(&self) -> usize {
        self.coefficients.len()
    }

    pub fn degree(&self) -> Option<usize> {
        self.length().checked_sub(1)
    }

    /// The multiplicity of the root 0, unless this is zero.
    pub fn valuation(&self) -> Option<usize> {
        let zero = E::default();
        self.coefficients.iter().position(|value| *value != zero)
    }

    pub fn leading(&self) -> Option<&E> {
        self.coefficients.last()
    }

    pub fn map<F: Element>(&self, image: impl FnMut(&E) -> F) -> Univariate<F> {
        self.coefficients.iter().map(image).collect()
    }

    /// The product with `x^count`.
    pub fn shift_up(&self, count: usize) -> Self {
        std::iter::repeat_n(E::default(), count)
            .chain(self.coefficients.iter().cloned())
            .collect()
    }

    /// The quotient by `x^count`.
    pub fn shift_down(&self, count: usize) -> Self {
        self.coefficients.iter().skip(count).cloned().collect()
    }

    /// The remainder by `x^length`.
    pub fn truncated(&self, length: usize) -> Self {
        self.coefficients.iter().take(length).cloned().collect()
    }

    /// `x^degree * p(1/x)`.
    pub fn reversed(&self) -> Self {
        self.coefficients.iter().rev().cloned().collect()
    }
}

impl<E: Element> FromIterator<E> for Univariate<E> {
    fn from_iter<I: IntoIterator<Item = E>>(coefficients: I) -> Self {
        Self::new(coefficients.into_iter().collect())
    }
}

//! Dense univariate and sparse multivariate polynomials, and their fractions.

mod evaluator;
mod extension;
mod formula;
mod fraction;
pub mod gcd;
mod grid;
pub mod interpolation;
pub mod lifting;
pub mod nested;
pub mod resultant;
#[cfg(test)]
pub mod samples;
pub mod sparse;
pub mod univariate;
pub mod zippel;

pub use evaluator::Evaluator;
pub use extension::SimpleExtension;
pub use formula::Formula;
pub use fraction::{Fraction, Fractions};
pub use sparse::{Layout, Monomial, Polynomial, PolynomialRing, Polynomials, Terms};
pub use univariate::{Modulus, Nodes, Univariate, UnivariateRing};

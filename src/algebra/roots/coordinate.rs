//! One coordinate of an algebraic point.

use std::sync::Arc;

use super::Algebraic;
use super::algebraic::Defining;
use super::isolation::real_locators;
use super::numeric::Locator;
use crate::algebra::arith::Rational;
use crate::algebra::arith::real::{Ball, ComplexBall};
use crate::algebra::poly::{Polynomial, Univariate};

#[derive(Clone)]
pub enum Coordinate {
    Rational(Rational),
    /// The polynomial is squarefree at the earlier coordinates, and keeps its degree there.
    Root(Arc<Polynomial>, Locator),
}

impl Coordinate {
    pub fn enclosure(&self, bits: u64) -> ComplexBall {
        match self {
            Self::Rational(value) => Ball::from_rational(value, bits + 8).into(),
            Self::Root(_, locator) => locator.enclosure(bits),
        }
    }

    pub fn as_rational(&self) -> Option<&Rational> {
        match self {
            Self::Rational(value) => Some(value),
            Self::Root(..) => None,
        }
    }

    /// That of its defining polynomial, as the value of `variable`; 0 for a rational.
    pub fn degree(&self, variable: usize) -> u32 {
        match self {
            Self::Rational(_) => 0,
            Self::Root(polynomial, _) => polynomial.degree(variable),
        }
    }

    pub(super) fn all(locators: Vec<Locator>, polynomial: Polynomial) -> Vec<Self> {
        let polynomial = Arc::new(polynomial);
        locators
            .into_iter()
            .map(|locator| Self::Root(polynomial.clone(), locator))
            .collect()
    }

    /// The real roots, as values of `variable`.
    pub fn roots_of_irreducible(polynomial: &Univariate, variable: usize) -> Vec<Self> {
        match polynomial.coefficients() {
            [constant, slope] => vec![Self::Rational(Rational::new(-constant, slope.clone()))],
            _ => Self::all(
                real_locators(polynomial),
                Polynomial::from_univariate(polynomial, variable),
            ),
        }
    }

    /// For the first coordinate of a point.
    pub fn to_algebraic(&self) -> Algebraic {
        match self {
            Self::Rational(value) => value.clone().into(),
            Self::Root(polynomial, locator) => {
                let minimal = polynomial.to_univariate(0).unwrap_or_default();
                Algebraic::located(Defining::irreducible(minimal), locator.clone())
            }
        }
    }
}

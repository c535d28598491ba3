//! The Hilbert series of a monomial ideal, by splitting on a power of its most frequent variable:
//! Bigatti, "Computation of Hilbert-Poincaré series".

use crate::algebra::arith::Integer;
use crate::algebra::poly::Polynomial;
use crate::control::checkpoint;
use crate::geometry::groebner::divides;

/// `numerator / (1 - t)^dimension` in lowest terms, where `t` is variable 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HilbertSeries {
    pub numerator: Polynomial,
    pub dimension: usize,
}

impl HilbertSeries {
    pub(super) fn of(monomials: Vec<Vec<u32>>, unknowns: usize) -> Self {
        Self::cancelled(numerator(monomials), unknowns)
    }

    /// That of the quotient of two ideals, if `other` is of the larger one.
    pub(super) fn minus(&self, other: &Self) -> Self {
        let dimension = self.dimension.max(other.dimension);
        let [a, b] =
            [self, other].map(|s| &s.numerator * pole().pow((dimension - s.dimension) as u64));
        Self::cancelled(a - b, dimension)
    }

    /// Of the support; `None` for the zero series.
    pub(super) fn support(&self) -> Option<usize> {
        (!self.numerator.is_zero()).then_some(self.dimension)
    }

    fn cancelled(numerator: Polynomial, dimension: usize) -> Self {
        let mut series = Self {
            numerator,
            dimension,
        };
        while series.dimension > 0
            && series.degree().is_zero()
            && let Some(quotient) = series.numerator.divide(&pole())
        {
            series.numerator = quotient;
            series.dimension -= 1;
        }
        series
    }

    pub fn degree(&self) -> Integer {
        self.numerator.coefficients().iter().cloned().sum()
    }
}

fn pole() -> Polynomial {
    Polynomial::one() - Polynomial::variable(0)
}

fn power(degree: u32) -> Polynomial {
    Polynomial::variable(0).pow(degree.into())
}

fn minimal(mut monomials: Vec<Vec<u32>>) -> Vec<Vec<u32>> {
    // A divisor comes first in any monomial order.
    monomials.sort();
    let mut kept: Vec<Vec<u32>> = Vec::new();
    for monomial in monomials {
        if !kept.iter().any(|divisor| divides(divisor, &monomial)) {
            kept.push(monomial);
        }
    }
    kept
}

/// The numerator over `(1 - t)^unknowns`.
fn numerator(monomials: Vec<Vec<u32>>) -> Polynomial {
    checkpoint();
    let mut monomials = minimal(monomials);
    let unknowns = monomials.first().map_or(0, Vec::len);
    let count = |variable: &usize| monomials.iter().filter(|m| m[*variable] > 0).count();
    let Some(variable) = (0..unknowns).max_by_key(count).filter(|v| count(v) > 1) else {
        let degrees = monomials.iter().map(|monomial| monomial.iter().sum());
        return degrees.map(|d| Polynomial::one() - power(d)).product();
    };
    let mut exponents: Vec<u32> = monomials.iter().map(|m| m[variable]).collect();
    exponents.retain(|exponent| *exponent > 0);
    exponents.sort_unstable();
    // The lower median is below a pure power among the generators, so both halves are larger ideals.
    let exponent = exponents[(exponents.len() - 1) / 2];
    let mut quotient = monomials.clone();
    for monomial in &mut quotient {
        monomial[variable] = monomial[variable].saturating_sub(exponent);
    }
    let mut pivot = vec![0; unknowns];
    pivot[variable] = exponent;
    monomials.push(pivot);
    numerator(monomials) + power(exponent) * numerator(quotient)
}

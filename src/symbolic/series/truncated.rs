//! Laurent series that know how many of their terms are right.
//!
//! Powers and elementary functions solve their differential equations term by term: Knuth,
//! "Seminumerical Algorithms", 4.7.

use crate::algebra::arith::{Rational, Ring};
use crate::control::checkpoint;
use crate::symbolic::expression::{Expression, Expressions};

/// `s^valuation` times the coefficients, of which the first is not zero; what follows is unknown.
#[derive(Clone)]
pub struct Truncated {
    pub valuation: i64,
    pub coefficients: Vec<Expression>,
}

/// The sum of `weight(k) * a[k] * b[n - k]` for `k` in `1..=n`, where `b` has `n` entries.
fn weighted_sum(
    a: &[Expression],
    b: &[Expression],
    weight: impl Fn(i64) -> Expression,
) -> Expression {
    checkpoint();
    let pairs = a[1..].iter().zip(b.iter().rev()).zip(1..);
    let nonzero = pairs.filter(|((a, b), _)| !a.is_zero() && !b.is_zero());
    Expression::sum(nonzero.map(|((a, b), k)| weight(k) * a * b))
}

impl Truncated {
    pub fn new(valuation: i64, mut coefficients: Vec<Expression>) -> Self {
        let zeros = coefficients
            .iter()
            .take_while(|value| value.is_zero() || value.vanishes() == Ok(true))
            .count();
        coefficients.drain(..zeros);
        Self {
            valuation: valuation + zeros as i64,
            coefficients,
        }
    }

    pub fn monomial(coefficient: Expression, exponent: i64, length: usize) -> Self {
        let mut coefficients = vec![Expression::zero(); length];
        coefficients[0] = coefficient;
        Self::new(exponent, coefficients)
    }

    /// The first exponent whose coefficient is unknown.
    pub fn order(&self) -> i64 {
        self.valuation + self.coefficients.len() as i64
    }

    pub fn coefficient(&self, exponent: i64) -> Expression {
        let index = usize::try_from(exponent - self.valuation).ok();
        index
            .and_then(|index| self.coefficients.get(index))
            .cloned()
            .unwrap_or_default()
    }

    pub fn add(&self, other: &Self) -> Self {
        let order = self.order().min(other.order());
        let valuation = self.valuation.min(other.valuation);
        let sums = (valuation..order).map(|k| self.coefficient(k) + other.coefficient(k));
        Self::new(valuation, sums.collect())
    }

    pub fn scale(&self, factor: &Expression) -> Self {
        Self::new(
            self.valuation,
            self.coefficients
                .iter()
                .map(|value| value * factor)
                .collect(),
        )
    }

    pub fn mul(&self, other: &Self) -> Self {
        let length = self.coefficients.len().min(other.coefficients.len());
        let products = (0..length).map(|last| {
            checkpoint();
            Expressions.sum_of_products(
                self.coefficients
                    .iter()
                    .zip(other.coefficients[..=last].iter().rev()),
            )
        });
        Self::new(self.valuation + other.valuation, products.collect())
    }

    /// The power of the series scaled to start with 1, which must have a known term.
    pub fn unit_power(&self, exponent: &Expression) -> Self {
        let unit = self.scale(&self.coefficients[0].pow(-1)).coefficients;
        let (mut power, raised) = (vec![Expression::one()], exponent + Expression::one());
        for n in 1..unit.len() as i64 {
            let weight = |k| &raised * Expression::from(Rational::new(k, n)) - Expression::one();
            power.push(weighted_sum(&unit, &power, weight));
        }
        Self::new(0, power)
    }

    /// The coefficients from the constant term on, for a series without a pole.
    pub fn taylor(&self) -> Vec<Expression> {
        (0..self.order())
            .map(|exponent| self.coefficient(exponent))
            .collect()
    }

    /// From their constant terms: the exponential of this series, or its sine and cosine.
    pub fn linear_flow(&self, starts: &[Expression]) -> Vec<Self> {
        let argument = self.taylor();
        let mut series: Vec<Vec<Expression>> =
            starts.iter().map(|start| vec![start.clone()]).collect();
        for n in 1..argument.len() as i64 {
            let next: Vec<Expression> = (series.iter().rev().zip([1, -1]))
                .map(|(partner, sign)| {
                    weighted_sum(&argument, partner, |k| Rational::new(sign * k, n).into())
                })
                .collect();
            for (known, coefficient) in series.iter_mut().zip(next) {
                known.push(coefficient);
            }
        }
        series
            .into_iter()
            .map(|coefficients| Self::new(0, coefficients))
            .collect()
    }

    /// `constant` plus the integral of `rate` against this series; neither has a pole.
    pub fn integral(&self, rate: &Self, constant: Expression) -> Self {
        let (argument, rate) = (self.taylor(), rate.taylor());
        let terms = (1..argument.len().min(rate.len() + 1))
            .map(|n| weighted_sum(&argument, &rate[..n], |k| Rational::new(k, n).into()));
        Self::new(0, [constant].into_iter().chain(terms).collect())
    }
}

//! Resultants, discriminants and subresultants over the integers.
//!
//! The subresultant algorithm runs while it is cheap. Otherwise the resultant is interpolated from its
//! values modulo primes: on a dense grid, or sparsely when there are too many variables for that.

mod pair;
mod system;

use super::{Polynomial, PolynomialRing, Polynomials, Univariate, UnivariateRing};
use crate::algebra::arith::{BigPrimeField, Field, Integer, PrimeField, Ring};
use pair::Pair;
pub use system::resultant_system;

/// Nanoseconds for a product of two terms in a step of the subresultant algorithm, with its share of
/// the divisions, and for one product of polynomials.
const TERM_PRODUCT_COST: f64 = 10.0;
const POLYNOMIAL_PRODUCT_COST: f64 = 600.0;

/// Nanoseconds that sparse interpolation spends on a term of its result, and to get started.
const SPARSE_TERM_COST: f64 = 20_000.0;
const SPARSE_SETUP_COST: f64 = 5e6;

const RING: UnivariateRing<Polynomials> = UnivariateRing(Polynomials);

pub enum Method {
    Fastest,
    /// Without sparse interpolation, whose result is only confirmed at a random point.
    Certain,
    /// For residues in `0..p`.
    Modulo(Integer),
}

/// Nanoseconds for the step of the subresultant algorithm that divides `a` by `b`.
fn step_cost(a: &Univariate<Polynomial>, b: &Univariate<Polynomial>) -> f64 {
    let lengths = || b.coefficients().iter().map(Polynomial::term_count);
    let limbs = b
        .coefficients()
        .iter()
        .map(Polynomial::bits)
        .max()
        .unwrap_or(0) as f64
        / 64.0;
    let pairs = lengths().sum::<usize>() as f64 * lengths().max().unwrap_or(0) as f64;
    let product = pairs * TERM_PRODUCT_COST * (1.0 + limbs).powi(2)
        + b.length() as f64 * POLYNOMIAL_PRODUCT_COST;
    (a.length() + 4 - b.length()) as f64 * product
}

fn univariate_resultant<F: Field>(field: F, a: &Univariate, b: &Univariate) -> F::Element {
    let [a, b] = [a, b].map(|part| part.map(|value| field.integer(value)));
    UnivariateRing(field).euclidean_resultant(&a, &b)
}

impl Method {
    /// The determinant of Sylvester's matrix; zero if either polynomial is.
    pub fn resultant(&self, f: &Polynomial, g: &Polynomial, variable: usize) -> Polynomial {
        if let Self::Modulo(prime) = self {
            return match (
                f.to_univariate(variable).zip(g.to_univariate(variable)),
                PrimeField::of(prime),
            ) {
                (Some((a, b)), Some(field)) => {
                    Integer::from(univariate_resultant(field, &a, &b)).into()
                }
                (Some((a, b)), None) => {
                    univariate_resultant(BigPrimeField::new(prime.clone()), &a, &b).into()
                }
                (None, _) => {
                    let [f, g] = [f, g].map(|part| part.map(|value| value.symmetric_modulo(prime)));
                    Self::Certain
                        .resultant(&f, &g, variable)
                        .map(|value| value.modulo(prime))
                }
            };
        }
        let [a, b] = [f, g].map(|part| part.coefficients_in(variable));
        if a.length().min(b.length()) <= 2 {
            return RING.resultant(&a, &b);
        }
        let pair = Pair::new([f, g], [&a, &b], variable);
        let dense_cost = pair.dense_cost();
        let is_sparse = matches!(self, Self::Fastest) && !pair.prefers_grid();
        let mut spent = 0.0;
        let mut is_affordable = |a: &Univariate<Polynomial>, b: &Univariate<Polynomial>| {
            // The result will have about this many terms, or more.
            let terms = b
                .coefficients()
                .iter()
                .map(Polynomial::term_count)
                .sum::<usize>()
                * b.length();
            spent += step_cost(a, b);
            spent < dense_cost / 2.0
                && !(is_sparse && spent > SPARSE_SETUP_COST + SPARSE_TERM_COST * terms as f64)
        };
        match RING.subresultants_while(&a, &b, &mut is_affordable) {
            Some(chain) => chain[0].coefficient(0),
            None if is_sparse => pair.sparse(),
            None => pair.dense(),
        }
    }

    /// `(-1)^(n(n-1)/2) resultant(f, f') / lc(f)`, for the degree n; zero if that is zero.
    pub fn discriminant(&self, f: &Polynomial, variable: usize) -> Polynomial {
        let (degree, lead, derivative) = (
            f.degree(variable),
            f.leading_in(variable),
            f.derivative(variable),
        );
        let sign = Integer::from(if degree % 4 < 2 { 1 } else { -1 });
        let Self::Modulo(prime) = self else {
            return self
                .resultant(f, &derivative, variable)
                .divide(&lead.scale(&sign))
                .unwrap_or_default();
        };
        // The derivative may fall short of its formal degree, and each step costs a leading coefficient.
        let (ring, derivative) = (
            PolynomialRing(BigPrimeField::new(prime.clone())),
            derivative.map(|value| value.modulo(prime)),
        );
        let shortfall = degree.saturating_sub(derivative.degree(variable) + 1);
        let formal = ring.mul(
            &self.resultant(f, &derivative, variable),
            &ring.pow(&lead, shortfall.into()),
        );
        ring.divide(&formal, &ring.scale(&lead, &sign.modulo(prime)))
            .unwrap_or_default()
    }
}

impl Polynomial {
    /// Entry j is the subresultant of degree at most j in `variable`, for each j below both degrees.
    pub fn subresultants(&self, other: &Self, variable: usize) -> Vec<Self> {
        let chain = RING.subresultants(
            &self.coefficients_in(variable),
            &other.coefficients_in(variable),
        );
        chain
            .iter()
            .map(|entry| Self::from_coefficients(entry, variable))
            .collect()
    }

    pub fn resultant(&self, other: &Self, variable: usize) -> Self {
        Method::Fastest.resultant(self, other, variable)
    }

    pub fn discriminant(&self, variable: usize) -> Self {
        Method::Fastest.discriminant(self, variable)
    }
}

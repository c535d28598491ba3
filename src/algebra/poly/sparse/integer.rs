//! Polynomials over the integers, which have operators of their own.

use std::ops::{Add, Mul, Neg, Sub};

use super::substitution::horner;
use super::{Polynomial, PolynomialRing};
use crate::algebra::arith::operators::forward_operators;
use crate::algebra::arith::real::{Ball, ComplexBall};
use crate::algebra::arith::{
    GcdDomain, Integer, Integers, PrimeField, Rational, Rationals, Ring, ring_by_operators,
};
use crate::algebra::poly::Fraction;
use crate::algebra::poly::gcd::signed_content;
use crate::control::limits::MAX_POWER_BYTES;
use crate::control::{Error, abort};

/// With more fractions than this, the product of their denominators outgrows the least common one.
const MAX_CLEARED_VALUES: usize = 4;

const RING: PolynomialRing<Integers> = PolynomialRing(Integers);

/// The ring `Z[x0, x1, ..]`, with the methods that are special to integers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Polynomials;

impl Polynomial {
    pub fn one() -> Self {
        Integer::ONE.into()
    }

    pub fn variable(variable: usize) -> Self {
        RING.variable(variable)
    }

    /// The sum of terms given by exponent vectors, in any order.
    pub fn from_terms<X: AsRef<[u32]>>(terms: impl IntoIterator<Item = (X, Integer)>) -> Self {
        RING.sum_terms(terms)
    }

    /// The linear polynomial that has the sign of `variable - root`.
    pub fn with_root(variable: usize, root: &Rational) -> Self {
        Self::variable(variable).scale(root.denominator())
            - Self::constant(root.numerator().clone())
    }

    pub fn is_one(&self) -> bool {
        self.as_constant().is_some_and(Integer::is_one)
    }

    pub fn has_negative_lead(&self) -> bool {
        self.leading_coefficient().is_some_and(Integer::is_negative)
    }

    /// The gcd of the coefficients, with the sign of the leading one.
    pub fn content(&self) -> Integer {
        signed_content(self.coefficients())
    }

    /// Without content, and with a positive leading coefficient.
    pub fn primitive(&self) -> Self {
        let content = self.content();
        if content.is_one() {
            return self.clone();
        }
        self.map(|coefficient| coefficient / &content)
    }

    /// The length of the largest coefficient.
    pub fn bits(&self) -> u64 {
        let lengths = self.coefficients().iter().map(Integer::bits);
        lengths.max().unwrap_or(0)
    }

    pub fn scale(&self, factor: &Integer) -> Self {
        RING.scale(self, factor)
    }

    /// The quotient, if the division is exact.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        RING.divide(self, divisor)
    }

    pub fn derivative(&self, variable: usize) -> Self {
        RING.derivative(self, variable)
    }

    pub fn modulo(&self, field: PrimeField) -> Polynomial<u64> {
        self.map(|coefficient| field.reduce_integer(coefficient))
    }

    pub fn evaluate(&self, point: &[Rational]) -> Rational {
        self.evaluate_in(&Rationals, point, |value| value.clone().into())
    }

    /// Its values on a box.
    pub fn enclosure(&self, point: &[ComplexBall], precision: u64) -> ComplexBall {
        let mut powers = std::collections::BTreeMap::new();
        self.terms().fold(
            Ball::from_integer(&Integer::ZERO, precision).into(),
            |sum: ComplexBall, (monomial, coefficient)| {
                crate::control::checkpoint();
                let start = ComplexBall::from(Ball::from_integer(coefficient, precision));
                sum + monomial.powers().fold(start, |term, power| {
                    term * &*powers
                        .entry(power)
                        .or_insert_with(|| point[power.0].pow(power.1.into()))
                })
            },
        )
    }

    /// Gives values to some variables; the others keep their numbers.
    pub fn specialize(&self, values: &[(usize, Rational)]) -> Fraction {
        // Over one common denominator, since a gcd for each term would cost the most.
        let (mut cleared, mut denominator) = (self.clone(), Integer::ONE);
        let (integers, fractions): (Vec<_>, Vec<_>) = values
            .iter()
            .partition(|(_, value)| value.denominator().is_one());
        if fractions.len() > MAX_CLEARED_VALUES {
            let rational = self.map(|value| Rational::from(value.clone()));
            return Fraction::from(&PolynomialRing(Rationals).specialize(&rational, values));
        }
        for (variable, value) in fractions {
            let degree = cleared.degree(*variable);
            let parts =
                [value.numerator(), value.denominator()].map(|part| Self::from(part.clone()));
            cleared = horner(
                &Polynomials,
                &cleared,
                &[(*variable, &parts[0], &parts[1])],
                &[degree],
            );
            denominator *= &value.denominator().pow(degree.into());
        }
        let integers: Vec<_> = integers
            .iter()
            .map(|(variable, value)| (*variable, value.numerator().clone()))
            .collect();
        Fraction::new(RING.specialize(&cleared, &integers), denominator.into())
    }

    pub fn substitute(&self, variable: usize, value: &Self) -> Self {
        horner(&Polynomials, self, &[(variable, value, &Self::one())], &[0])
    }

    /// Puts fractions for several variables at once, and clears each denominator by raising it to
    /// the matching entry of `degrees`, which is at least the degree in that variable.
    pub fn substitute_cleared(&self, values: &[(usize, Fraction)], degrees: &[u32]) -> Self {
        let parts: Vec<_> = values
            .iter()
            .map(|(variable, value)| (*variable, value.numerator(), value.denominator()))
            .collect();
        horner(&Polynomials, self, &parts, degrees)
    }

    pub fn pow(&self, exponent: u64) -> Self {
        if exponent == 0 {
            return Self::one();
        }
        let degrees = self.degrees();
        let top = degrees.iter().copied().max().unwrap_or(0);
        let layout = super::Layout::new(degrees.len(), exponent.saturating_mul(top.into()));
        if self.term_count() <= 1 {
            let words = self.packed(layout);
            let words = words.iter().map(|word| word * exponent).collect();
            let coefficients = self.coefficients().iter().map(|value| value.pow(exponent));
            return Self::from_packed(layout, words, coefficients.collect());
        }
        self.require_power_fits(exponent, &degrees);
        // In several variables a power has so few more terms than the last that squaring loses.
        if self.variables().len() > 1 {
            return (1..exponent).fold(self.clone(), |power, _| power * self);
        }
        Polynomials.pow_integer(self, &exponent.into())
    }

    /// Aborts the computation if a bound on the size of the power passes the limit.
    fn require_power_fits(&self, exponent: u64, degrees: &[u32]) {
        let exponent = exponent as f64;
        let multisets = |kinds: usize, size: f64| -> f64 {
            (1..kinds).map(|k| (size + k as f64) / k as f64).product()
        };
        let in_box: f64 = (degrees.iter())
            .map(|degree| f64::from(*degree) * exponent + 1.0)
            .product();
        let variables = self.variables().len();
        let in_simplex = multisets(variables + 1, self.total_degree() as f64 * exponent);
        let terms = multisets(self.term_count(), exponent)
            .min(in_box)
            .min(in_simplex);
        let norm: Integer = self.coefficients().iter().map(Integer::abs).sum();
        let bytes = terms * (size_of::<Integer>() as f64 + norm.log2() * exponent / 8.0);
        if bytes > MAX_POWER_BYTES {
            abort(Error::too_large(format!(
                "this power would have about {terms:.1e} terms and take {:.1e} GB: the limit is {} GB",
                bytes / 1e9,
                MAX_POWER_BYTES / 1e9
            )));
        }
    }
}

impl From<Integer> for Polynomial {
    fn from(value: Integer) -> Self {
        Self::constant(value)
    }
}

impl From<i64> for Polynomial {
    fn from(value: i64) -> Self {
        Self::constant(value.into())
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;
    fn add(self, other: Self) -> Polynomial {
        RING.add(self, other)
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;
    fn sub(self, other: Self) -> Polynomial {
        RING.sub(self, other)
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;
    fn mul(self, other: Self) -> Polynomial {
        RING.mul(self, other)
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;
    fn neg(self) -> Polynomial {
        RING.neg(self)
    }
}

impl Neg for Polynomial {
    type Output = Polynomial;
    fn neg(self) -> Polynomial {
        -&self
    }
}

forward_operators!(Polynomial: Add add / AddAssign add_assign, Sub sub / SubAssign sub_assign, Mul mul / MulAssign mul_assign);

impl std::iter::Sum for Polynomial {
    fn sum<I: Iterator<Item = Self>>(summands: I) -> Self {
        RING.sum(summands.collect())
    }
}

impl std::iter::Product for Polynomial {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::one(), |product, factor| product * factor)
    }
}

impl Ring for Polynomials {
    ring_by_operators!(Polynomial);

    fn is_one(&self, a: &Polynomial) -> bool {
        a.is_one()
    }

    fn divide(&self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        a.divide(b)
    }

    fn pow(&self, base: &Polynomial, exponent: u64) -> Polynomial {
        base.pow(exponent)
    }
}

impl GcdDomain for Polynomials {
    fn gcd(&self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        a.gcd(b)
    }
}

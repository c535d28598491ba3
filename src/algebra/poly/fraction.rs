//! Rational functions in lowest terms.
//!
//! Sums and products cancel before they multiply: Henrici, "A subroutine for computations with
//! rational numbers".

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Polynomial;
use crate::algebra::arith::operators::forward_operators;
use crate::algebra::arith::{Field, Integer, Rational, Ring, ring_by_operators};
use crate::control::{Error, abort};

/// The parts have no common factor, not even an integer, and the denominator leads positively.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fraction {
    numerator: Polynomial,
    denominator: Polynomial,
}

/// The field `Q(x0, x1, ..)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fractions;

impl Fraction {
    /// Aborts the computation on a zero denominator.
    pub fn new(numerator: Polynomial, denominator: Polynomial) -> Self {
        if denominator.is_one() || denominator.is_zero() {
            return Self::coprime(numerator, denominator);
        }
        let parts = numerator.cofactors(&denominator);
        Self::coprime(parts.left, parts.right)
    }

    /// For parts that are known to have no common factor.
    pub fn coprime(numerator: Polynomial, denominator: Polynomial) -> Self {
        if denominator.is_zero() {
            abort(Error::division_by_zero());
        }
        if denominator.has_negative_lead() {
            return Self::coprime(-numerator, -denominator);
        }
        Self {
            numerator,
            denominator,
        }
    }

    /// Ascending.
    pub fn variables(&self) -> Vec<usize> {
        let mut variables = [self.numerator().variables(), self.denominator().variables()].concat();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    pub fn numerator(&self) -> &Polynomial {
        &self.numerator
    }

    pub fn denominator(&self) -> &Polynomial {
        &self.denominator
    }

    pub fn into_numerator(self) -> Polynomial {
        self.numerator
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub fn to_rational(&self) -> Option<Rational> {
        let denominator = self.denominator.as_constant()?;
        (self.numerator.is_constant())
            .then(|| Rational::coprime(self.numerator.constant_term(), denominator.clone()))
    }

    pub fn common_denominator(fractions: &[Self]) -> Polynomial {
        (fractions.iter()).fold(Polynomial::one(), |lcm, next| lcm.lcm(&next.denominator))
    }

    /// The fractions times their least common denominator.
    pub fn cleared(fractions: &[Self]) -> Vec<Polynomial> {
        let common = Self::from(Self::common_denominator(fractions));
        fractions
            .iter()
            .map(|fraction| (fraction * &common).numerator)
            .collect()
    }

    pub fn inverse(&self) -> Option<Self> {
        (!self.is_zero()).then(|| self.pow(-1))
    }

    pub fn pow(&self, exponent: i64) -> Self {
        let [top, bottom] =
            [&self.numerator, &self.denominator].map(|part| part.pow(exponent.unsigned_abs()));
        if exponent < 0 {
            Self::coprime(bottom, top)
        } else {
            Self::coprime(top, bottom)
        }
    }

    pub fn derivative(&self, variable: usize) -> Self {
        let top = self.numerator.derivative(variable);
        if !self.denominator.contains(variable) {
            return Self::new(top, self.denominator.clone());
        }
        let parts = (self.denominator).cofactors(&self.denominator.derivative(variable));
        Self::new(
            top * &parts.left - &self.numerator * parts.right,
            &self.denominator * parts.left,
        )
    }

    /// Gives each variable that occurs a new number; no two may get the same.
    pub fn rename(&self, number: impl Fn(usize) -> usize) -> Self {
        Self::coprime(
            self.numerator.rename(&number),
            self.denominator.rename(&number),
        )
    }

    /// Puts fractions for several variables at once; `None` if the denominator becomes zero.
    pub fn substitute(&self, values: &[(usize, Self)]) -> Option<Self> {
        let parts = [&self.numerator, &self.denominator];
        let degree = |variable| parts[0].degree(variable).max(parts[1].degree(variable));
        let degrees: Vec<u32> = values.iter().map(|value| degree(value.0)).collect();
        let [top, bottom] = parts.map(|part| part.substitute_cleared(values, &degrees));
        (!bottom.is_zero()).then(|| Self::new(top, bottom))
    }
}

impl Default for Fraction {
    fn default() -> Self {
        Polynomial::zero().into()
    }
}

impl From<Polynomial> for Fraction {
    fn from(numerator: Polynomial) -> Self {
        Self::coprime(numerator, Polynomial::one())
    }
}

impl From<&Polynomial<Rational>> for Fraction {
    fn from(polynomial: &Polynomial<Rational>) -> Self {
        let denominator = Rational::common_denominator(polynomial.coefficients());
        let numerator = polynomial.map(|value| value.numerator_over(&denominator));
        Self::coprime(numerator, denominator.into())
    }
}

impl From<Integer> for Fraction {
    fn from(value: Integer) -> Self {
        Polynomial::from(value).into()
    }
}

impl From<&Rational> for Fraction {
    fn from(value: &Rational) -> Self {
        Self::coprime(
            value.numerator().clone().into(),
            value.denominator().clone().into(),
        )
    }
}

impl Add for &Fraction {
    type Output = Fraction;
    fn add(self, other: Self) -> Fraction {
        if self.denominator == other.denominator {
            return Fraction::new(&self.numerator + &other.numerator, self.denominator.clone());
        }
        let shared = self.denominator.cofactors(&other.denominator);
        let numerator = &self.numerator * &shared.right + &other.numerator * &shared.left;
        let sum = Fraction::new(numerator, shared.gcd);
        Fraction::coprime(sum.numerator, sum.denominator * shared.left * shared.right)
    }
}

impl Sub for &Fraction {
    type Output = Fraction;
    fn sub(self, other: Self) -> Fraction {
        self.add(&other.neg())
    }
}

impl Mul for &Fraction {
    type Output = Fraction;
    fn mul(self, other: Self) -> Fraction {
        if self.denominator.is_one() && other.denominator.is_one() {
            return (&self.numerator * &other.numerator).into();
        }
        let left = self.numerator.cofactors(&other.denominator);
        let right = other.numerator.cofactors(&self.denominator);
        Fraction::coprime(left.left * right.left, left.right * right.right)
    }
}

/// Aborts the computation on a zero divisor.
impl Div for &Fraction {
    type Output = Fraction;
    fn div(self, other: Self) -> Fraction {
        self.mul(&other.pow(-1))
    }
}

impl Neg for &Fraction {
    type Output = Fraction;
    fn neg(self) -> Fraction {
        Fraction::coprime(-&self.numerator, self.denominator.clone())
    }
}

forward_operators!(Fraction: Add add / AddAssign add_assign, Sub sub / SubAssign sub_assign, Mul mul, Div div);

impl Ring for Fractions {
    ring_by_operators!(Fraction);

    fn divide(&self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        Some(a * b.inverse()?)
    }
}

impl Field for Fractions {}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::poly::samples;
    use crate::control::Random;

    #[test]
    fn equal_fractions_look_alike() {
        let mut random = Random::new(1);
        for _ in 0..20 {
            let parts = [(); 3].map(|()| samples::polynomial(2, 2, 3, &mut random));
            if parts.iter().any(Polynomial::is_zero) {
                continue;
            }
            let [a, b, c] = parts;
            let (f, g) = (Fraction::new(&a * &c, &b * &c), Fraction::new(b.clone(), c));
            assert_eq!(f, Fraction::new(a, b));
            assert_eq!(&f + &g - &g, f);
            assert_eq!(&f * &g / &g, f);
            assert_eq!(
                (&f * &g).derivative(0),
                f.derivative(0) * &g + &f * g.derivative(0)
            );
        }
    }
}

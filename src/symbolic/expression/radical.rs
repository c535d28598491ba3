//! Principal roots, and powers with any exponent.
//!
//! The root of a rational number splits into roots of primes, which makes `sqrt(2)*sqrt(3)` and
//! `sqrt(6)` the same. Nothing is assumed of a symbol's sign, so `sqrt(x^2)` stays.

use super::{Atom, Expression, Function};
use crate::algebra::arith::{Integer, Rational, Sign};
use crate::control::{Error, Result, or_abort};

/// Trial division goes this far, so a base below its square is a prime.
const TRIAL_DIVISORS: i64 = 1 << 16;

/// A long decimal exponent such as 2.345678 is better kept as a power than as a root of high degree.
const MAX_RADICAL_DEGREE: u64 = 1000;

/// Coprime bases with their exponents; all but the last are primes.
pub(super) fn small_factors(value: &Integer, degree: u32) -> Vec<(Integer, u32)> {
    let (mut rest, mut factors) = (value.clone(), Vec::new());
    for divisor in [2].into_iter().chain((3..TRIAL_DIVISORS).step_by(2)) {
        if rest < (divisor * divisor).into() {
            break;
        }
        let mut exponent = 0;
        while let Some(quotient) = rest.divide(&divisor.into()) {
            (rest, exponent) = (quotient, exponent + 1);
        }
        if exponent > 0 {
            factors.push((divisor.into(), exponent));
        }
    }
    let exponents = (1..=degree)
        .rev()
        .filter(|exponent| degree.is_multiple_of(*exponent));
    let mut powers = exponents.filter_map(|exponent| Some((rest.exact_root(exponent)?, exponent)));
    factors.extend(powers.next().filter(|power| !power.0.is_one()));
    factors
}

/// A positive rational as `outside^degree` times the powers `inside`, whose exponents are below `degree`.
struct Split {
    outside: Rational,
    inside: Vec<(Integer, u32)>,
}

impl Split {
    fn new(value: &Rational, degree: u32) -> Self {
        let (mut outside, mut inside) = (Rational::ONE, Vec::new());
        for (part, sign) in [(value.numerator(), 1), (value.denominator(), -1)] {
            for (base, exponent) in small_factors(part, degree) {
                let exponent = sign * i64::from(exponent);
                outside *= &Rational::from(base.clone()).pow(exponent.div_euclid(degree.into()));
                inside.push((base, exponent.rem_euclid(degree.into()) as u32));
            }
        }
        inside.retain(|power| power.1 > 0);
        Self { outside, inside }
    }

    fn root(self, degree: u32) -> Expression {
        let radicals = self.inside.into_iter().map(|(base, exponent)| {
            let shared = num_integer::gcd(exponent, degree);
            Expression::from(Atom::radical(base.into(), degree / shared))
                .pow((exponent / shared).into())
        });
        Expression::product(radicals.chain([self.outside.into()]))
    }
}

impl Atom {
    pub(super) fn is_prime_radical(&self) -> bool {
        let Self::Radical { base, .. } = self else {
            return false;
        };
        let base = base.as_integer().and_then(Integer::to_i64);
        base.is_some_and(|base| (2..TRIAL_DIVISORS * TRIAL_DIVISORS).contains(&base))
    }
}

impl Expression {
    pub fn sqrt(&self) -> Self {
        self.root(2)
    }

    /// The principal root, for a positive degree.
    pub fn root(&self, degree: u32) -> Self {
        if degree == 1 || self.is_zero() {
            return self.clone();
        }
        or_abort(
            self.exact()
                .exact_root(degree)
                .and_then(|root| root.rounded(self.digits)),
        )
    }

    fn exact_root(&self, degree: u32) -> Result<Self> {
        if self.as_infinity().is_some() {
            return Ok(
                self.clone() * Self::from(self.sign()?.map_or(0, |sign| sign as i64)).root(degree)
            );
        }
        if self.is_constant() && self.is_real()? && self.sign()? == Some(Sign::Negative) {
            return Ok(Self::root_of_minus_one(degree) * (-self).root(degree));
        }
        if let Some(value) = self.as_rational() {
            return Ok(Split::new(value, degree).root(degree));
        }
        if let Some(root) = self
            .denested_square_root()
            .filter(|_| degree.is_multiple_of(2))
        {
            return Ok(root.root(degree / 2));
        }
        let content = self.content().abs();
        let split = Split::new(&content, degree);
        let primitive = self / Self::from(content);
        if self.term_count() == 1 {
            return Ok(split.root(degree) * primitive.root_of_term(degree)?);
        }
        // A sum keeps a whole multiplier under the sign, where it reads better than as more radicals.
        let inside = split
            .inside
            .iter()
            .map(|(base, exponent)| base.pow((*exponent).into()));
        let base = primitive * Self::from(Integer::product(&inside.collect::<Vec<_>>()));
        Ok(Self::from(split.outside) * Self::from(Atom::radical(base, degree)))
    }

    /// For one term without a coefficient. Positive radicals come out; a root of a root is one root.
    fn root_of_term(&self, degree: u32) -> Result<Self> {
        let too_deep = || Error::too_large("the degree of this radical is too large");
        let nested = |base: &Self, inner: u32| {
            let degree = inner
                .checked_mul(degree)
                .filter(|degree| degree.leading_zeros() > 10);
            Ok(base.root(degree.ok_or_else(too_deep)?))
        };
        if let Some(Atom::Radical { base, degree }) = self.as_atom() {
            return nested(base, *degree);
        }
        let atoms = self.atoms().iter().enumerate();
        for (variable, atom) in atoms.filter(|pair| pair.1.is_prime_radical()) {
            let exponent = self.over(self.atoms()).numerator().degree(variable).into();
            if let (
                Atom::Radical {
                    base,
                    degree: inner,
                },
                1..,
            ) = (atom, exponent)
            {
                let rest = self / Self::from(atom.clone()).pow(exponent);
                return Ok(nested(base, *inner)?.pow(exponent) * rest.root(degree));
            }
        }
        Ok(Atom::radical(self.clone(), degree).into())
    }

    fn root_of_minus_one(degree: u32) -> Self {
        let [i, half] = [Self::imaginary_unit(), Rational::new(1, 2).into()];
        let square_root = |value: i64| Self::from(value).sqrt();
        match degree {
            2 => i,
            3 => (Self::one() + square_root(3) * i) * half,
            4 => (Self::one() + i) * square_root(2) * half,
            6 => (square_root(3) + i) * half,
            _ => Atom::radical((-1).into(), degree).into(),
        }
    }

    /// `exp(2*Pi*I/order)`.
    pub fn root_of_unity(order: u32) -> Self {
        match order {
            1 => Self::one(),
            _ if order.is_multiple_of(2) => Self::from(-1).root(order / 2),
            _ => Self::from(-1).root(order).pow(2),
        }
    }

    /// The principal value of any power.
    pub fn power(&self, exponent: &Self) -> Result<Self> {
        if exponent.digits.is_some() || self.digits.is_some() && exponent.as_integer().is_none() {
            let digits = self.digits.max(exponent.digits);
            return self.exact().power(&exponent.exact())?.rounded(digits);
        }
        if self.is_zero() && exponent.is_constant() {
            return match exponent.sign()? {
                Some(Sign::Negative) => Err(Error::division_by_zero()),
                sign => Ok(i64::from(sign == Some(Sign::Zero)).into()),
            };
        }
        let radical = exponent.as_rational().and_then(|exponent| {
            let degree = exponent.denominator().to_u64()?;
            (degree <= MAX_RADICAL_DEGREE).then_some((exponent.numerator(), degree as u32))
        });
        match radical {
            _ if self.is_one() => Ok(self.clone()),
            Some((count, degree)) => self.root(degree).integer_power(count),
            None if *self == Self::apply(Function::Exp, vec![Self::one()])? => {
                Self::apply(Function::Exp, vec![exponent.clone()])
            }
            None => Self::application(Function::Power, vec![self.clone(), exponent.clone()]),
        }
    }

    fn integer_power(&self, exponent: &Integer) -> Result<Self> {
        const PERIOD: i64 = 4;
        match exponent.to_i64() {
            Some(exponent) => Ok(self.pow(exponent)),
            None if self.is_constant() && self.pow(PERIOD).is_one() => {
                self.integer_power(&exponent.modulo(&PERIOD.into()))
            }
            None => Err(Error::too_large(format!(
                "an exponent of about 1e{:.0} is too large",
                exponent.log2() * std::f64::consts::LOG10_2
            ))),
        }
    }
}

//! Making formulas. Numbers are worked out, and like terms and factors collected.

use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::{Arc, LazyLock};

use super::{Formula, Function, Leaf, Node, Part, Rewriter};
use crate::algebra::arith::operators::forward_operators;
use crate::algebra::arith::{Comparison, Integer, Rational, Sign};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::checkpoint;

/// A power of a number that would have more bits is kept as it is written.
const MAX_POWER_BITS: u64 = 1 << 16;

/// Roots of a higher degree are not looked for among the rationals.
const MAX_ROOT_DEGREE: u64 = 64;

/// The largest whole number whose factorial is a double.
const MAX_FACTORIAL: u64 = 170;

static ZERO: LazyLock<Formula> = LazyLock::new(|| Rational::ZERO.into());
static ONE: LazyLock<Formula> = LazyLock::new(|| Rational::ONE.into());

/// Sorted, with the numbers of equal formulas added and those of zero left out.
fn collected(mut parts: Vec<Part>) -> Vec<Part> {
    parts.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    parts.dedup_by(|later, earlier| {
        let is_alike = later.0 == earlier.0;
        if is_alike {
            earlier.1 += &later.1;
        }
        is_alike
    });
    parts.retain(|part| !part.1.is_zero());
    parts
}

/// The power, if it is a rational of moderate size.
fn rational_power(base: &Rational, exponent: &Rational) -> Option<Rational> {
    if exponent.is_one() || base.is_one() {
        return Some(base.clone());
    }
    let degree = exponent
        .denominator()
        .to_u64()
        .filter(|degree| *degree <= MAX_ROOT_DEGREE)?;
    let (count, bits) = (
        exponent.numerator().to_i64()?,
        base.numerator().bits() + base.denominator().bits(),
    );
    if count.unsigned_abs().saturating_mul(bits) > MAX_POWER_BITS.max(bits)
        || degree > 1 && base.is_negative()
    {
        return None;
    }
    let root = |value: &Integer| {
        if degree == 1 {
            Some(value.clone())
        } else {
            value.exact_root(degree as u32)
        }
    };
    Some(Rational::coprime(root(base.numerator())?, root(base.denominator())?).pow(count))
}

impl Formula {
    pub fn zero() -> Self {
        ZERO.clone()
    }

    pub fn one() -> Self {
        ONE.clone()
    }

    pub fn undefined() -> Self {
        Self::intern(Node::Undefined)
    }

    pub fn unknown(position: usize) -> Self {
        Self::intern(Node::Unknown(position))
    }

    pub fn leaf(leaf: impl Leaf) -> Self {
        Self::intern(Node::Leaf(Arc::new(leaf)))
    }

    /// With `values[k]` for variable `k`.
    pub fn of_polynomial(polynomial: &Polynomial, values: &[Self]) -> Self {
        checkpoint();
        Self::combination(polynomial.terms().map(|(monomial, coefficient)| {
            (
                Self::powers(
                    monomial
                        .powers()
                        .map(|(variable, exponent)| (values[variable].clone(), exponent.into())),
                ),
                coefficient.clone().into(),
            )
        }))
    }

    pub fn of_fraction(fraction: &Fraction, values: &[Self]) -> Self {
        Self::of_polynomial(fraction.numerator(), values)
            / Self::of_polynomial(fraction.denominator(), values)
    }

    pub fn pi() -> Self {
        Self::apply(Function::Pi, &[])
    }

    /// Its terms with their coefficients; zero has none.
    pub fn terms(&self) -> Vec<Part> {
        match self.node() {
            Node::Sum(terms) => terms.to_vec(),
            Node::Number(value) if value.is_zero() => Vec::new(),
            Node::Number(value) => vec![(Self::one(), value.clone())],
            _ => vec![(self.clone(), Rational::ONE)],
        }
    }

    /// The factors of a term, with their exponents; 1 has none.
    pub fn factors(&self) -> Vec<Part> {
        match self.node() {
            Node::Product(factors) => factors.to_vec(),
            _ if self.is_one() => Vec::new(),
            _ => vec![(self.clone(), Rational::ONE)],
        }
    }

    /// The formula as a rational multiple of another, which is no multiple itself.
    pub fn as_multiple(&self) -> Part {
        match self.node() {
            Node::Sum(terms) if terms.len() == 1 => terms[0].clone(),
            Node::Number(value) => (Self::one(), value.clone()),
            _ => (self.clone(), Rational::ONE),
        }
    }

    pub fn combination(parts: impl IntoIterator<Item = Part>) -> Self {
        let mut terms = Vec::new();
        for (formula, factor) in parts {
            match formula.node() {
                Node::Undefined => return formula,
                Node::Number(value) => terms.push((Self::one(), value * factor)),
                Node::Sum(inner) => terms.extend(
                    inner
                        .iter()
                        .map(|(term, own)| (term.clone(), own * &factor)),
                ),
                _ => terms.push((formula, factor)),
            }
        }
        let terms = collected(terms);
        match &terms[..] {
            [] => Self::zero(),
            [(term, coefficient)] if coefficient.is_one() => term.clone(),
            [(term, coefficient)] if term.is_one() => coefficient.clone().into(),
            _ => Self::intern(Node::Sum(terms.into())),
        }
    }

    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        Self::combination(terms.into_iter().map(|term| (term, Rational::ONE)))
    }

    pub fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        Self::powers(factors.into_iter().map(|factor| (factor, Rational::ONE)))
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        if factor.is_one() {
            self.clone()
        } else {
            Self::combination([(self.clone(), factor.clone())])
        }
    }

    /// The multiple whose first term has the coefficient 1.
    pub fn monic(&self) -> Self {
        self.terms()
            .first()
            .map_or_else(Self::zero, |term| self.scaled(&term.1.pow(-1)))
    }

    /// The product of the powers. Only a whole exponent goes into a product, whose signs are not known.
    pub fn powers(parts: impl IntoIterator<Item = Part>) -> Self {
        let (mut open, mut factors, mut coefficient) =
            (Vec::from_iter(parts), Vec::new(), Rational::ONE);
        while !open.is_empty() {
            while let Some((base, exponent)) = open.pop() {
                let is_whole = exponent.as_integer().is_some();
                match base.node() {
                    Node::Undefined => return base,
                    _ if exponent.is_zero() => {}
                    Node::Number(value) if value.is_zero() && exponent.is_negative() => {
                        return Self::undefined();
                    }
                    Node::Number(value) if value.is_zero() => coefficient = Rational::ZERO,
                    Node::Number(value) => match rational_power(value, &exponent) {
                        Some(power) => coefficient = coefficient * power,
                        None => factors.push((base, exponent)),
                    },
                    Node::Sum(terms)
                        if terms.len() == 1 && (is_whole || terms[0].1.is_positive()) =>
                    {
                        open.push((terms[0].1.clone().into(), exponent.clone()));
                        open.push((terms[0].0.clone(), exponent));
                    }
                    Node::Product(inner)
                        if is_whole || inner.len() == 1 && inner[0].1.as_integer().is_none() =>
                    {
                        open.extend(
                            inner
                                .iter()
                                .map(|(base, own)| (base.clone(), own * &exponent)),
                        );
                    }
                    _ => factors.push((base, exponent)),
                }
            }
            factors = collected(factors);
            // Fractional exponents may have added up to whole ones.
            open.extend(
                factors.extract_if(.., |(base, exponent)| match base.node() {
                    Node::Number(value) => {
                        exponent.as_integer().is_some() && rational_power(value, exponent).is_some()
                    }
                    Node::Sum(terms) => terms.len() == 1 && exponent.as_integer().is_some(),
                    Node::Product(_) => exponent.as_integer().is_some(),
                    _ => false,
                }),
            );
        }
        match &factors[..] {
            _ if coefficient.is_zero() => Self::zero(),
            [] => coefficient.into(),
            [(base, exponent)] if exponent.is_one() => base.scaled(&coefficient),
            _ => Self::intern(Node::Product(factors.into())).scaled(&coefficient),
        }
    }

    pub fn pow(&self, exponent: impl Into<Rational>) -> Self {
        Self::powers([(self.clone(), exponent.into())])
    }

    pub fn sqrt(&self) -> Self {
        self.pow(Rational::new(1, 2))
    }

    pub fn power(&self, exponent: &Self) -> Self {
        Self::apply(Function::Power, &[self.clone(), exponent.clone()])
    }

    /// A function of one argument, applied to this.
    pub fn through(&self, function: Function) -> Self {
        Self::apply(function, std::slice::from_ref(self))
    }

    pub fn apply(function: Function, arguments: &[Self]) -> Self {
        if arguments.iter().any(Self::is_undefined) {
            return Self::undefined();
        }
        let known = match arguments {
            [argument] => argument.known_value(function),
            [first, second] => first.known_value_with(function, second),
            _ => None,
        };
        known.unwrap_or_else(|| Self::intern(Node::Apply(function, arguments.into())))
    }

    fn known_value(&self, function: Function) -> Option<Self> {
        use Function::*;
        Some(match (function, self.node()) {
            (Exp | Cos | Cosh, _) if self.is_zero() => Self::one(),
            (Sin | Tan | Arctan | Sinh | Tanh, _) if self.is_zero() => Self::zero(),
            (ExponentialMoment(order), _) if self.is_zero() => {
                Rational::new(1, i64::from(order) + 1).into()
            }
            (Ln, _) if self.is_one() => Self::zero(),
            (Ln, _) if self.is_zero() => Self::undefined(),
            (Ln, Node::Apply(Exp, arguments)) => arguments[0].clone(),
            (Abs, _) => self.scaled(&(self.sign()? as i64).into()),
            (Sign, _) => (self.sign()? as i64).into(),
            (Floor, Node::Number(value)) => Rational::from(value.floor()).into(),
            (Floor, _) if self.is_constant() => {
                Rational::from(self.enclosure(128)?.floor()?).into()
            }
            (Factorial, Node::Number(value)) => {
                let count = value
                    .as_integer()?
                    .to_u64()
                    .filter(|count| *count <= MAX_FACTORIAL)?;
                Rational::from(Integer::factorial(count)).into()
            }
            _ => return None,
        })
    }

    fn known_value_with(&self, function: Function, other: &Self) -> Option<Self> {
        Some(match function {
            Function::Power
                if self.is_one() || self.is_zero() && other.sign() == Some(Sign::Positive) =>
            {
                self.clone()
            }
            Function::Power => self.pow(other.as_number()?.clone()),
            Function::Min | Function::Max => {
                let is_greater = (self - other).sign()? == Sign::Positive;
                if is_greater == (function == Function::Max) {
                    self
                } else {
                    other
                }
                .clone()
            }
            Function::Delay if other.is_zero() || self.is_constant() => self.clone(),
            _ => return None,
        })
    }

    /// `yes` where `test` compares so with zero, and else `no`.
    pub fn case(test: &Self, comparison: Comparison, yes: Self, no: Self) -> Self {
        match test.sign() {
            _ if test.is_undefined() => test.clone(),
            Some(sign) => {
                if comparison.holds(sign) {
                    yes
                } else {
                    no
                }
            }
            None if yes == no => yes,
            None => Self::intern(Node::Case(comparison, [test.clone(), yes, no])),
        }
    }

    /// 1 where it compares so with zero, and else 0.
    pub fn holds(&self, comparison: Comparison) -> Self {
        Self::case(self, comparison, Self::one(), Self::zero())
    }

    /// `yes` where this, as a truth value, is not zero.
    pub fn choose(&self, yes: &Self, no: &Self) -> Self {
        let mut chooser = Rewriter::default();
        self.choose_with(&mut chooser, yes, no)
    }

    fn choose_with(&self, chooser: &mut Rewriter, yes: &Self, no: &Self) -> Self {
        chooser.remember(self, |chooser| match self.node() {
            Node::Case(comparison, [test, first, second]) => {
                let [first, second] =
                    [first, second].map(|truth| truth.choose_with(chooser, yes, no));
                Self::case(test, *comparison, first, second)
            }
            _ => Self::case(self, Comparison::NotEqual, yes.clone(), no.clone()),
        })
    }
}

impl Default for Formula {
    fn default() -> Self {
        Self::zero()
    }
}

impl From<Rational> for Formula {
    fn from(value: Rational) -> Self {
        Self::intern(Node::Number(value))
    }
}

impl From<i64> for Formula {
    fn from(value: i64) -> Self {
        Rational::from(value).into()
    }
}

impl Neg for &Formula {
    type Output = Formula;

    fn neg(self) -> Formula {
        self.scaled(&-Rational::ONE)
    }
}

impl Neg for Formula {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

impl Add for &Formula {
    type Output = Formula;

    fn add(self, other: Self) -> Formula {
        Formula::sum([self.clone(), other.clone()])
    }
}

impl Sub for &Formula {
    type Output = Formula;

    fn sub(self, other: Self) -> Formula {
        Formula::combination([
            (self.clone(), Rational::ONE),
            (other.clone(), -Rational::ONE),
        ])
    }
}

impl Mul for &Formula {
    type Output = Formula;

    fn mul(self, other: Self) -> Formula {
        Formula::product([self.clone(), other.clone()])
    }
}

impl Div for &Formula {
    type Output = Formula;

    fn div(self, other: Self) -> Formula {
        Formula::powers([
            (self.clone(), Rational::ONE),
            (other.clone(), -Rational::ONE),
        ])
    }
}

forward_operators!(Formula: Add add, Sub sub, Mul mul, Div div);

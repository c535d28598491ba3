//! Field operations and radicals of algebraic numbers.
//!
//! Numbers with one generator combine as rational functions of it. Otherwise a resultant gives a
//! polynomial for the result, and enclosures pick its factor and root: Loos, "Computing in algebraic
//! extensions".

use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use super::image::Quotient;
use super::{Algebraic, Defining, Form, Generator};
use crate::algebra::arith::operators::forward_operators;
use crate::algebra::arith::real::ComplexBall;
use crate::algebra::arith::{Field, Integer, Rational, Ring, ring_by_operators};
use crate::algebra::factor::univariate::squarefree_part;
use crate::algebra::poly::{Polynomial, Univariate, UnivariateRing};
use crate::control::{Error, abort};

#[derive(Clone, Copy)]
enum Operation {
    Sum,
    Product,
}

impl Operation {
    fn on_quotients(self, a: Quotient, b: Quotient) -> Quotient {
        let numerator = match self {
            Self::Sum if a.denominator == b.denominator => {
                return Quotient {
                    numerator: a.numerator + b.numerator,
                    ..a
                };
            }
            Self::Sum => a.numerator * &b.denominator + b.numerator * &a.denominator,
            Self::Product => a.numerator * b.numerator,
        };
        Quotient {
            numerator,
            denominator: a.denominator * b.denominator,
        }
    }

    fn on_balls(self, a: ComplexBall, b: ComplexBall) -> ComplexBall {
        match self {
            Self::Sum => a + b,
            Self::Product => a * b,
        }
    }

    /// A polynomial that has the sums, or products, of the roots of the two among its roots.
    fn on_polynomials(self, a: &Univariate, b: &Univariate) -> Univariate {
        let partner = match self {
            Self::Sum => Polynomial::from_univariate(b, 1)
                .substitute(1, &(Polynomial::variable(1) - Polynomial::variable(0))),
            Self::Product => {
                let degree = b.length() as u32 - 1;
                Polynomial::from_terms(
                    (0..)
                        .zip(b.coefficients())
                        .map(|(power, value)| ([degree - power, power], value.clone())),
                )
            }
        };
        Polynomial::from_univariate(a, 0)
            .resultant(&partner, 0)
            .to_univariate(1)
            .unwrap_or_default()
    }

    fn apply(self, a: &Algebraic, b: &Algebraic) -> Algebraic {
        if let (Some(a), Some(b)) = (a.known_rational(), b.known_rational()) {
            return match self {
                Self::Sum => a + b,
                Self::Product => a * b,
            }
            .into();
        }
        if let Some(generator) = a.common_generator(b) {
            return self.on_quotients(a.quotient(), b.quotient()).at(generator);
        }
        let polynomial = self.on_polynomials(&a.minimal_polynomial(), &b.minimal_polynomial());
        Algebraic::root_near(&polynomial, &|bits| {
            self.on_balls(a.enclosure(bits), b.enclosure(bits))
        })
    }
}

impl Algebraic {
    /// The root of `polynomial` that `approximate` encloses ever more tightly.
    pub fn root_near(polynomial: &Univariate, approximate: &dyn Fn(u64) -> ComplexBall) -> Self {
        Defining::new(squarefree_part(polynomial).primitive()).root_near(approximate)
    }

    pub(in crate::algebra::roots) fn generator(&self) -> Option<&Arc<Generator>> {
        match &self.0 {
            Form::Rational(_) => None,
            Form::Root(root) => Some(root),
            Form::Image(image) => Some(&image.generator),
        }
    }

    /// This number as a function of its generator.
    pub(in crate::algebra::roots) fn quotient(&self) -> Quotient {
        match &self.0 {
            Form::Rational(value) => Quotient::constant(value),
            Form::Root(_) => Quotient::identity(),
            Form::Image(image) => image.quotient(),
        }
    }

    pub(super) fn common_generator<'a>(&'a self, other: &'a Self) -> Option<&'a Arc<Generator>> {
        match (self.generator(), other.generator()) {
            (Some(a), Some(b)) => a.equals(b).then_some(a),
            (a, b) => a.or(b),
        }
    }

    /// `numerator(self) / denominator(self)`; the denominator must not vanish.
    pub fn image(&self, numerator: &Univariate, denominator: &Univariate) -> Self {
        match &self.0 {
            Form::Rational(value) => {
                (numerator.evaluate(value) / denominator.evaluate(value)).into()
            }
            Form::Root(root) => Quotient {
                numerator: numerator.clone(),
                denominator: denominator.clone(),
            }
            .lazily_at(root),
            Form::Image(_) => {
                let value = |part: &Univariate| {
                    UnivariateRing(Algebraics)
                        .evaluate(&part.map(|value| value.clone().into()), self)
                };
                value(numerator) / value(denominator)
            }
        }
    }

    pub fn evaluate(&self, polynomial: &Univariate) -> Self {
        self.image(polynomial, &Univariate::constant(Integer::ONE))
    }

    pub fn inverse(&self) -> Option<Self> {
        let Some(generator) = self.generator() else {
            return self.known_rational()?.inverse().map(Self::from);
        };
        let Quotient {
            numerator,
            denominator,
        } = self.quotient();
        (!self.is_zero()).then(|| {
            Quotient {
                numerator: denominator,
                denominator: numerator,
            }
            .at(generator)
        })
    }

    pub fn pow(&self, exponent: i64) -> Self {
        let power = Algebraics.pow(self, exponent.unsigned_abs());
        if exponent < 0 {
            Self::from(1) / power
        } else {
            power
        }
    }

    /// The principal root.
    pub fn root(&self, degree: u32) -> Self {
        if degree == 1 || self.is_zero() {
            return self.clone();
        }
        Self::root_near(
            &self.minimal_polynomial().inflated(degree as usize),
            &|bits| self.enclosure(bits).root(degree),
        )
    }
}

impl Add for &Algebraic {
    type Output = Algebraic;
    fn add(self, other: Self) -> Algebraic {
        Operation::Sum.apply(self, other)
    }
}

impl Sub for &Algebraic {
    type Output = Algebraic;
    fn sub(self, other: Self) -> Algebraic {
        self + &-other
    }
}

impl Mul for &Algebraic {
    type Output = Algebraic;
    fn mul(self, other: Self) -> Algebraic {
        Operation::Product.apply(self, other)
    }
}

/// Aborts the computation on a zero divisor.
impl Div for &Algebraic {
    type Output = Algebraic;
    fn div(self, other: Self) -> Algebraic {
        Algebraics
            .divide(self, other)
            .unwrap_or_else(|| abort(Error::division_by_zero()))
    }
}

forward_operators!(Algebraic: Add add / AddAssign add_assign, Sub sub / SubAssign sub_assign, Mul mul / MulAssign mul_assign, Div div);

impl Neg for &Algebraic {
    type Output = Algebraic;
    fn neg(self) -> Algebraic {
        self * &Algebraic::from(-Rational::ONE)
    }
}

impl Neg for Algebraic {
    type Output = Algebraic;
    fn neg(self) -> Algebraic {
        -&self
    }
}

/// The field of all algebraic numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Algebraics;

impl Ring for Algebraics {
    ring_by_operators!(Algebraic);

    fn divide(&self, a: &Algebraic, b: &Algebraic) -> Option<Algebraic> {
        Some(a * b.inverse()?)
    }
}

impl Field for Algebraics {}

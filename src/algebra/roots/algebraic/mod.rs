//! Algebraic numbers, real or complex.
//!
//! A number is a rational, a located root of a squarefree polynomial, or a rational function of such
//! a root. Enclosures answer most questions; a gcd settles whether something is exactly zero.
//! Polynomials are factored only when a minimal polynomial is needed.

mod arithmetic;
mod image;
mod order;
mod parts;
mod root;

use std::fmt;
use std::sync::Arc;

use super::numeric::Locator;
use crate::algebra::arith::real::{Ball, ComplexBall, Decimal, round_decimal};
use crate::algebra::arith::{Integer, Rational, Sign};
use crate::algebra::poly::Univariate;
pub use arithmetic::Algebraics;
use image::Image;
pub use order::decide_sign;
pub use root::are_one_root;
pub(super) use root::{Defining, Generator};

/// Clones share their refinements.
#[derive(Clone)]
pub struct Algebraic(Form);

#[derive(Clone)]
enum Form {
    Rational(Rational),
    Root(Arc<Generator>),
    Image(Arc<Image>),
}

impl Default for Algebraic {
    fn default() -> Self {
        Rational::ZERO.into()
    }
}

impl<T: Into<Rational>> From<T> for Algebraic {
    fn from(value: T) -> Self {
        Self(Form::Rational(value.into()))
    }
}

impl Algebraic {
    pub(super) fn located(defining: Arc<Defining>, locator: Locator) -> Self {
        Self(Form::Root(Generator::new(defining, locator)))
    }

    pub(super) fn of_generator(generator: &Arc<Generator>) -> Self {
        Self(Form::Root(generator.clone()))
    }

    pub fn i() -> Self {
        let polynomial = Univariate::new([1, 0, 1].map(Integer::from).into());
        Self::located(
            Defining::irreducible(polynomial),
            Locator::new(ComplexBall::i),
        )
    }

    /// About `bits` leading bits. Zero, and the imaginary part of a real number, come out exactly.
    pub fn enclosure(&self, bits: u64) -> ComplexBall {
        match &self.0 {
            Form::Rational(value) => Ball::from_rational(value, bits + 8).into(),
            Form::Root(root) => root.enclosure(bits),
            Form::Image(image) => image.enclosure(bits),
        }
    }

    pub fn real_enclosure(&self, bits: u64) -> Ball {
        self.enclosure(bits).re
    }

    pub fn is_zero(&self) -> bool {
        match &self.0 {
            Form::Rational(value) => value.is_zero(),
            Form::Root(_) => false,
            Form::Image(_) => self.enclosure(2).contains_zero(),
        }
    }

    pub fn is_real(&self) -> bool {
        self.enclosure(2).is_real()
    }

    /// The sign of the real part.
    pub fn sign(&self) -> Sign {
        decide_sign(
            |bits| self.real_enclosure(bits),
            || self.has_real_part(&Rational::ZERO),
        )
    }

    pub fn sign_at(&self, polynomial: &Univariate) -> Sign {
        self.evaluate(polynomial).sign()
    }

    pub fn is_root_of(&self, polynomial: &Univariate) -> bool {
        self.evaluate(polynomial).is_zero()
    }

    /// The real part, correctly rounded.
    pub fn decimal(&self, digits: u32) -> Decimal {
        match &self.0 {
            Form::Rational(value) => Decimal::from_rational(value, digits),
            _ if !self.is_real() && self.sign() == Sign::Zero => Decimal::default(),
            _ => round_decimal(digits, |bits| self.real_enclosure(bits)),
        }
    }

    pub fn imaginary_decimal(&self, digits: u32) -> Decimal {
        round_decimal(digits, |bits| self.enclosure(bits).im)
    }

    /// The real part.
    pub fn to_f64(&self) -> f64 {
        self.decimal(f64::DIGITS + 2).to_rational().to_f64()
    }

    /// Costs nothing, but may miss a rational value.
    pub fn known_rational(&self) -> Option<&Rational> {
        match &self.0 {
            Form::Rational(value) => Some(value),
            _ => None,
        }
    }

    pub fn to_rational(&self) -> Option<Rational> {
        match &self.0 {
            Form::Rational(value) => Some(value.clone()),
            Form::Root(root) => root.to_rational(),
            Form::Image(image) => image.to_rational(),
        }
    }

    /// The same number as a located root, unless it turns out to be rational.
    fn as_root(&self) -> Result<Arc<Generator>, Rational> {
        match &self.0 {
            Form::Rational(value) => Err(value.clone()),
            Form::Root(root) => Ok(root.clone()),
            Form::Image(image) => image.resolved().as_root(),
        }
    }

    /// Primitive, with a positive leading coefficient.
    pub fn minimal_polynomial(&self) -> Univariate {
        match self.as_root() {
            Ok(root) => root.minimal().polynomial().clone(),
            Err(value) => Univariate::new(vec![-value.numerator(), value.denominator().clone()]),
        }
    }

    pub fn degree(&self) -> usize {
        self.minimal_polynomial().length() - 1
    }

    /// The place among the roots of the minimal polynomial, from 1: the real roots ascending, then
    /// the others by real and imaginary part.
    pub fn index(&self) -> usize {
        self.as_root().map_or(1, |root| root.index())
    }
}

impl fmt::Debug for Algebraic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ball = self.enclosure(f64::MANTISSA_DIGITS.into());
        write!(f, "({}, {})", ball.re.to_f64(), ball.im.to_f64())
    }
}

//! A rational function of a located root: an element of that root's field.

use std::sync::{Arc, Mutex, OnceLock};

use super::root::cached;
use super::{Algebraic, Defining, Form, Generator};
use crate::algebra::arith::real::{Ball, ComplexBall, Dyadic, precisions};
use crate::algebra::arith::{Integer, Integers, Rational, Rationals};
use crate::algebra::factor::univariate::squarefree_part;
use crate::algebra::poly::{Polynomial, Univariate, UnivariateRing};
use crate::algebra::roots::numeric::{RealPolynomial, lock};

/// Up to this degree a field's elements are kept as polynomials modulo the minimal polynomial. Beyond
/// it, factoring and inverting cost more than carrying a denominator.
const CANONICAL_DEGREE: usize = 12;

/// A value that still looks like zero at this precision is worth an exact test.
pub(super) const SUSPICIOUS_BITS: u64 = 256;

/// A rational function, to be taken at a generator where its denominator is not zero.
#[derive(Clone)]
pub struct Quotient {
    pub numerator: Univariate,
    pub denominator: Univariate,
}

impl Quotient {
    pub fn constant(value: &Rational) -> Self {
        Self {
            numerator: Univariate::constant(value.numerator().clone()),
            denominator: Univariate::constant(value.denominator().clone()),
        }
    }

    pub fn identity() -> Self {
        Self {
            numerator: Univariate::monomial(Integer::ONE, 1),
            ..Self::constant(&Rational::ONE)
        }
    }

    fn reduced(self, modulus: &Univariate) -> Self {
        let length = self.numerator.length().max(self.denominator.length());
        if length < modulus.length() {
            return self;
        }
        // Both parts gain the same power of the leading coefficient.
        let leading = modulus.leading().cloned().unwrap_or_default();
        let reduce = |part: &Univariate| {
            let missing = length - part.length().max(modulus.length() - 1);
            UnivariateRing(Integers)
                .pseudo_div_rem(part, modulus)
                .1
                .scale(&leading.pow(missing as u64))
        };
        Self {
            numerator: reduce(&self.numerator),
            denominator: reduce(&self.denominator),
        }
        .without_content()
    }

    fn without_content(self) -> Self {
        let mut content = self.denominator.content().abs();
        self.numerator
            .coefficients()
            .iter()
            .for_each(|value| content = content.gcd(value));
        Self {
            numerator: self.numerator.map(|value| value / &content),
            denominator: self.denominator.map(|value| value / &content),
        }
    }

    fn with_constant_denominator(self, minimal: &Univariate) -> Self {
        if self.denominator.is_constant() {
            return self.without_content();
        }
        let rational = |part: &Univariate| part.map(|value| Rational::from(value.clone()));
        let inverse = UnivariateRing(Rationals)
            .extended_gcd(&rational(&self.denominator), &rational(minimal))
            .left;
        let multiple = Rational::common_denominator(inverse.coefficients());
        let numerator = &self.numerator * inverse.map(|value| value.numerator_over(&multiple));
        Self {
            numerator,
            denominator: Univariate::constant(multiple),
        }
        .reduced(minimal)
    }

    /// The value, if the numerator is a constant multiple of the denominator.
    fn to_rational(&self) -> Option<Rational> {
        let Some(top) = self.numerator.leading() else {
            return Some(Rational::ZERO);
        };
        let bottom = self.denominator.leading()?;
        let pairs = self
            .numerator
            .coefficients()
            .iter()
            .zip(self.denominator.coefficients());
        let is_constant = self.numerator.length() == self.denominator.length()
            && pairs.rev().skip(1).all(|(a, b)| a * bottom == b * top);
        is_constant.then(|| Rational::new(top.clone(), bottom.clone()))
    }

    pub fn at(self, generator: &Arc<Generator>) -> Algebraic {
        let reduced = if generator.defining().degree() <= CANONICAL_DEGREE {
            let minimal = generator.minimal().polynomial();
            self.reduced(minimal).with_constant_denominator(minimal)
        } else {
            self.reduced(generator.defining().polynomial())
        };
        reduced.lazily_at(generator)
    }

    /// Does no arithmetic at all.
    pub fn lazily_at(self, generator: &Arc<Generator>) -> Algebraic {
        if self.numerator.is_zero()
            || self.numerator.is_constant() && self.denominator.is_constant()
        {
            return self.to_rational().unwrap_or_default().into();
        }
        Algebraic(Form::Image(Arc::new(Image {
            generator: generator.clone(),
            parts: [self.numerator.into(), self.denominator.into()],
            finest: Mutex::default(),
            is_zero: OnceLock::new(),
            resolved: OnceLock::new(),
        })))
    }
}

pub struct Image {
    pub generator: Arc<Generator>,
    parts: [RealPolynomial; 2],
    /// The best enclosure so far, and the bits that evaluation loses.
    finest: Mutex<Option<(ComplexBall, u64)>>,
    is_zero: OnceLock<bool>,
    resolved: OnceLock<Algebraic>,
}

impl Image {
    pub fn quotient(&self) -> Quotient {
        Quotient {
            numerator: self.parts[0].integers().clone(),
            denominator: self.parts[1].integers().clone(),
        }
    }

    /// Like `enclosure`, but a real value at a nonreal generator does not come out exactly real.
    fn approximate(&self, bits: u64) -> ComplexBall {
        let rounded = |ball: &ComplexBall| ball.map(|part| part.with_precision(bits + 8));
        let lost = match &*lock(&self.finest) {
            Some((ball, _)) if ball.has_accuracy(bits) => return rounded(ball),
            Some((_, lost)) => *lost,
            None => 0,
        };
        let attempt = |extra: u64| {
            let precision = bits + lost + extra;
            let point = self.generator.enclosure(precision);
            let numerator = self.parts[0].enclose(&point);
            let is_suspicious = numerator.contains_zero() && precision >= SUSPICIOUS_BITS;
            if is_suspicious
                && *cached(&self.is_zero, || {
                    self.generator.is_root_of(self.parts[0].integers())
                })
            {
                return Some((Ball::exact(Dyadic::ZERO, 2).into(), 0));
            }
            let value =
                (!numerator.contains_zero()).then(|| numerator / self.parts[1].enclose(&point))?;
            let accuracy = value
                .least_magnitude()
                .top()
                .saturating_sub(value.radius().top());
            value
                .has_accuracy(bits)
                .then(|| (value, precision.saturating_sub(accuracy as u64)))
        };
        let (ball, lost) = precisions(64)
            .find_map(attempt)
            .expect("the precisions have no end");
        *lock(&self.finest) = Some((ball.clone(), lost));
        rounded(&ball)
    }

    pub fn enclosure(&self, bits: u64) -> ComplexBall {
        let ball = self.approximate(bits.max(2));
        let is_settled = |ball: &ComplexBall| ball.im.sign().is_some();
        if is_settled(&ball) || is_settled(&self.approximate(SUSPICIOUS_BITS)) {
            ball
        } else {
            self.resolved().enclosure(bits)
        }
    }

    pub fn to_rational(&self) -> Option<Rational> {
        self.quotient()
            .reduced(self.generator.minimal().polynomial())
            .to_rational()
    }

    /// The same number on its own minimal polynomial, which is the squarefree part of its norm.
    pub fn resolved(&self) -> &Algebraic {
        cached(&self.resolved, || {
            let minimal = self.generator.minimal().polynomial();
            let quotient = self.quotient().reduced(minimal);
            if let Some(value) = quotient.to_rational() {
                return value.into();
            }
            let [minimal, numerator, denominator] =
                [minimal, &quotient.numerator, &quotient.denominator]
                    .map(|part| Polynomial::from_univariate(part, 0));
            let norm = minimal.resultant(&(denominator * Polynomial::variable(1) - numerator), 0);
            let polynomial =
                squarefree_part(&norm.to_univariate(1).unwrap_or_default()).primitive();
            Defining::irreducible(polynomial).root_near(&|bits| self.approximate(bits))
        })
    }
}

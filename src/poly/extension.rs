//! The field `F[x]/(m)`, for an irreducible `m`.

use super::{Univariate, UnivariateRing};
use crate::arith::{Field, FiniteField, Integer, Ring};
use crate::control::Random;

/// Elements are the remainders by the modulus. With a reducible one, `divide` declines zero divisors.
#[derive(Clone, Debug)]
pub struct SimpleExtension<F: Field> {
    polynomials: UnivariateRing<F>,
    modulus: Univariate<F::Element>,
}

impl<F: Field> SimpleExtension<F> {
    /// For a modulus that is not constant.
    pub fn new(base: F, modulus: &Univariate<F::Element>) -> Self {
        let polynomials = UnivariateRing(base);
        let modulus = polynomials.monic(modulus);
        Self {
            polynomials,
            modulus,
        }
    }

    pub fn base(&self) -> &F {
        &self.polynomials.0
    }

    /// Monic.
    pub fn modulus(&self) -> &Univariate<F::Element> {
        &self.modulus
    }

    pub fn degree(&self) -> usize {
        self.modulus.length() - 1
    }

    pub fn generator(&self) -> Univariate<F::Element> {
        self.reduce(&self.polynomials.variable())
    }

    pub fn reduce(&self, a: &Univariate<F::Element>) -> Univariate<F::Element> {
        self.polynomials.rem(a, &self.modulus)
    }
}

impl<F: Field> Ring for SimpleExtension<F> {
    type Element = Univariate<F::Element>;

    fn integer(&self, value: &Integer) -> Self::Element {
        self.polynomials.integer(value)
    }

    fn characteristic(&self) -> Integer {
        self.polynomials.characteristic()
    }

    fn is_zero(&self, a: &Self::Element) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.polynomials.add(a, b)
    }

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.polynomials.sub(a, b)
    }

    fn neg(&self, a: &Self::Element) -> Self::Element {
        self.polynomials.neg(a)
    }

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.reduce(&self.polynomials.mul(a, b))
    }

    fn sum_of_products<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Self::Element, &'a Self::Element)>,
    ) -> Self::Element {
        self.reduce(&self.polynomials.sum_of_products(pairs))
    }

    fn divide(&self, a: &Self::Element, b: &Self::Element) -> Option<Self::Element> {
        if b.is_constant() {
            return self.polynomials.divide(a, b);
        }
        let bezout = self.polynomials.extended_gcd(b, &self.modulus);
        bezout.gcd.is_constant().then(|| self.mul(a, &bezout.left))
    }
}

impl<F: Field> Field for SimpleExtension<F> {}

impl<F: FiniteField> FiniteField for SimpleExtension<F> {
    fn order(&self) -> Integer {
        self.base().order().pow(self.degree() as u64)
    }

    fn random(&self, random: &mut Random) -> Self::Element {
        (0..self.degree())
            .map(|_| self.base().random(random))
            .collect()
    }
}

//! The field `F[x]/(m)`, for an irreducible `m`.

use super::{Univariate, UnivariateRing};
use crate::algebra::arith::{Field, FiniteField, Integer, Ring, schoolbook_convolution};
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
        if a.length() < self.modulus.length() {
            return a.clone();
        }
        self.polynomials.rem(a, &self.modulus)
    }
}

impl<F: Field> Ring for SimpleExtension<F> {
    type Element = Univariate<F::Element>;

    const FAST_LENGTH: usize = F::FAST_LENGTH;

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

    /// One product over the base, with room between the coefficients.
    fn convolve(&self, a: &[Self::Element], b: &[Self::Element]) -> Vec<Self::Element> {
        let stride = 2 * self.degree() - 1;
        let spread = |values: &[Self::Element]| -> Vec<F::Element> {
            values
                .iter()
                .flat_map(|value| (0..stride).map(|degree| value.coefficient(degree)))
                .collect()
        };
        if a.len().min(b.len()) <= 2 {
            return schoolbook_convolution(self, a, b);
        }
        let product = self.base().convolve(&spread(a), &spread(b));
        let coefficients = product.chunks(stride).take(a.len() + b.len() - 1);
        coefficients
            .map(|chunk| self.reduce(&Univariate::new(chunk.to_vec())))
            .collect()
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

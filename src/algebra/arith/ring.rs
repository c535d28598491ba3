//! The ring traits. A ring is a value beside its elements, so that a modulus is stored once.

use std::any::Any;
use std::fmt::Debug;

use super::convolution::{self, MatrixProduct};
use super::{Integer, PrimeField, Rational};
use crate::control::{Random, checkpoint};

/// What a ring's elements offer by themselves. The default value is zero.
pub trait Element: Clone + PartialEq + Debug + Default + Send + Sync + 'static {}

impl<E: Clone + PartialEq + Debug + Default + Send + Sync + 'static> Element for E {}

/// The rings that have algorithms of their own, to which generic code hands over.
#[derive(Clone, Copy, Debug)]
pub enum MachineRing {
    Integers,
    Rationals,
    Residues(PrimeField),
}

/// A value over a machine ring, as the type that it is known to have.
pub fn cast<T: Any, U: Any>(value: &T) -> &U {
    (value as &dyn Any)
        .downcast_ref()
        .expect("a machine ring names its elements")
}

pub fn cast_owned<T: Any, U: Any>(value: T) -> U {
    *(Box::new(value) as Box<dyn Any>)
        .downcast()
        .expect("a machine ring names its elements")
}

/// A commutative ring whose elements are canonical, so that `==` is equality.
pub trait Ring: Clone + Send + Sync {
    type Element: Element;

    /// From this length on, Newton's iteration and the half-gcd beat their classical twins.
    const FAST_LENGTH: usize = usize::MAX;

    /// The image of an integer.
    fn integer(&self, value: &Integer) -> Self::Element;
    fn characteristic(&self) -> Integer;
    fn is_zero(&self, a: &Self::Element) -> bool;
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn neg(&self, a: &Self::Element) -> Self::Element;
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// `a / b`, if `b` is not zero and divides `a`.
    fn divide(&self, a: &Self::Element, b: &Self::Element) -> Option<Self::Element>;

    fn zero(&self) -> Self::Element {
        Self::Element::default()
    }

    fn one(&self) -> Self::Element {
        self.integer(&Integer::ONE)
    }

    fn is_one(&self, a: &Self::Element) -> bool {
        *a == self.one()
    }

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.add(a, &self.neg(b))
    }

    fn add_assign(&self, target: &mut Self::Element, a: &Self::Element) {
        *target = self.add(target, a);
    }

    fn sub_assign(&self, target: &mut Self::Element, a: &Self::Element) {
        *target = self.sub(target, a);
    }

    fn add_product(&self, target: &mut Self::Element, a: &Self::Element, b: &Self::Element) {
        self.add_assign(target, &self.mul(a, b));
    }

    fn sub_product(&self, target: &mut Self::Element, a: &Self::Element, b: &Self::Element) {
        self.sub_assign(target, &self.mul(a, b));
    }

    /// A sum of products, which a ring may reduce only once.
    fn sum_of_products<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Self::Element, &'a Self::Element)>,
    ) -> Self::Element {
        let mut sum = self.zero();
        pairs.for_each(|(a, b)| self.add_product(&mut sum, a, b));
        sum
    }

    /// The coefficients of the product of two nonempty coefficient lists.
    fn convolve(&self, a: &[Self::Element], b: &[Self::Element]) -> Vec<Self::Element> {
        schoolbook_convolution(self, a, b)
    }

    /// The entries of the product row by row, each with all the degrees asked for.
    fn convolve_matrices(&self, product: &MatrixProduct<Self::Element>) -> Vec<Vec<Self::Element>> {
        convolution::entry_by_entry(self, product)
    }

    fn machine_ring(&self) -> Option<MachineRing> {
        None
    }

    /// `a / b`, where the mathematics guarantees that `b` divides `a`.
    fn exact_quotient(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.divide(a, b).expect("the division is exact")
    }

    fn pow(&self, base: &Self::Element, exponent: u64) -> Self::Element {
        self.pow_integer(base, &exponent.into())
    }

    /// For a nonnegative exponent of any size.
    fn pow_integer(&self, base: &Self::Element, exponent: &Integer) -> Self::Element {
        if exponent.is_zero() {
            return self.one();
        }
        (0..exponent.bits() - 1)
            .rev()
            .fold(base.clone(), |power, position| {
                let square = self.mul(&power, &power);
                if exponent.bit(position) {
                    self.mul(&square, base)
                } else {
                    square
                }
            })
    }
}

pub fn schoolbook_convolution<R: Ring>(
    ring: &R,
    a: &[R::Element],
    b: &[R::Element],
) -> Vec<R::Element> {
    (0..a.len() + b.len() - 1)
        .map(|degree| {
            checkpoint();
            let first = (degree + 1).saturating_sub(b.len());
            ring.sum_of_products(a[first..].iter().zip(b[..=degree - first].iter().rev()))
        })
        .collect()
}

pub trait Field: Ring {
    /// `None` for zero.
    fn inverse(&self, a: &Self::Element) -> Option<Self::Element> {
        self.divide(&self.one(), a)
    }

    /// All inverses for the price of one, by Montgomery's trick; `None` if a value is zero.
    fn inverse_all(&self, values: &[Self::Element]) -> Option<Vec<Self::Element>> {
        let mut product = self.one();
        let mut prefixes = Vec::with_capacity(values.len());
        for value in values {
            let next = self.mul(&product, value);
            prefixes.push(std::mem::replace(&mut product, next));
        }
        let mut inverse = self.inverse(&product)?;
        for (prefix, value) in prefixes.iter_mut().zip(values).rev() {
            (*prefix, inverse) = (self.mul(prefix, &inverse), self.mul(&inverse, value));
        }
        Some(prefixes)
    }
}

pub trait FiniteField: Field {
    /// The number of elements.
    fn order(&self) -> Integer;
    fn random(&self, random: &mut Random) -> Self::Element;
}

pub trait GcdDomain: Ring {
    /// Positive, or monic, so that it is unique.
    fn gcd(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Integers;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rationals;

/// The methods of `Ring` for elements of characteristic zero that have operators of their own.
macro_rules! ring_by_operators {
    ($element:ty) => {
        type Element = $element;

        fn integer(&self, value: &Integer) -> $element {
            value.clone().into()
        }
        fn characteristic(&self) -> Integer {
            Integer::ZERO
        }
        fn is_zero(&self, a: &$element) -> bool {
            a.is_zero()
        }
        fn add(&self, a: &$element, b: &$element) -> $element {
            a + b
        }
        fn sub(&self, a: &$element, b: &$element) -> $element {
            a - b
        }
        fn neg(&self, a: &$element) -> $element {
            -a
        }
        fn mul(&self, a: &$element, b: &$element) -> $element {
            a * b
        }
        fn add_assign(&self, target: &mut $element, a: &$element) {
            *target += a;
        }
        fn sub_assign(&self, target: &mut $element, a: &$element) {
            *target -= a;
        }
    };
}

pub(crate) use ring_by_operators;

impl Ring for Integers {
    ring_by_operators!(Integer);

    fn divide(&self, a: &Integer, b: &Integer) -> Option<Integer> {
        a.divide(b)
    }

    #[inline]
    fn sum_of_products<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Integer, &'a Integer)>,
    ) -> Integer {
        let (mut small, mut large) = (0i128, Integer::ZERO);
        for (a, b) in pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()) {
            let words = a.to_i64().zip(b.to_i64());
            match words.and_then(|(a, b)| small.checked_add(i128::from(a) * i128::from(b))) {
                Some(sum) => small = sum,
                None if large.is_zero() => large = a * b,
                None => large += &(a * b),
            }
        }
        if large.is_zero() {
            return small.into();
        }
        large += &small.into();
        large
    }

    fn convolve(&self, a: &[Integer], b: &[Integer]) -> Vec<Integer> {
        convolution::integers::multiply(a, b)
    }

    fn machine_ring(&self) -> Option<MachineRing> {
        Some(MachineRing::Integers)
    }

    fn pow(&self, base: &Integer, exponent: u64) -> Integer {
        base.pow(exponent)
    }
}

impl GcdDomain for Integers {
    fn gcd(&self, a: &Integer, b: &Integer) -> Integer {
        a.gcd(b)
    }
}

impl Ring for Rationals {
    ring_by_operators!(Rational);

    fn divide(&self, a: &Rational, b: &Rational) -> Option<Rational> {
        Some(a * b.inverse()?)
    }

    fn machine_ring(&self) -> Option<MachineRing> {
        Some(MachineRing::Rationals)
    }

    /// Over common denominators, so that each coefficient costs one gcd.
    fn convolve(&self, a: &[Rational], b: &[Rational]) -> Vec<Rational> {
        if a.len().min(b.len()) <= 2 {
            return schoolbook_convolution(self, a, b);
        }
        let [(a, a_scale), (b, b_scale)] = [a, b].map(|values| {
            let scale = Rational::common_denominator(values);
            (
                values
                    .iter()
                    .map(|value| value.numerator_over(&scale))
                    .collect::<Vec<_>>(),
                scale,
            )
        });
        let scale = a_scale * b_scale;
        Integers
            .convolve(&a, &b)
            .into_iter()
            .map(|value| Rational::new(value, scale.clone()))
            .collect()
    }
}

impl Field for Rationals {}

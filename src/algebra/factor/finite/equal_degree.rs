//! Splits a product of irreducible factors of one degree.
//!
//! The trace of a random element lies in the ground field modulo each factor, where half of the values
//! are squares, or in characteristic two have absolute trace zero. Von zur Gathen and Shoup,
//! "Computing Frobenius maps and factoring polynomials".

use super::Over;
use crate::algebra::arith::{FiniteField, GcdDomain, Ring};
use crate::algebra::poly::{Modulus, UnivariateRing};
use crate::control::Random;

/// `a + a^q + .. + a^(q^(degree - 1))`, by doubling.
fn trace<F: FiniteField>(
    ring: &UnivariateRing<F>,
    modulus: &Modulus<F>,
    a: Over<F>,
    degree: usize,
    frobenius: &Over<F>,
) -> Over<F> {
    let (mut sum, mut power) = (a.clone(), frobenius.clone());
    let mut step = None;
    for position in (0..degree.ilog2()).rev() {
        let leap = modulus.composition(&power, 2);
        (sum, power) = (ring.add(&sum, &leap.apply(&sum)), leap.apply(&power));
        if degree >> position & 1 == 1 {
            let step = step.get_or_insert_with(|| {
                modulus.composition(frobenius, 2 * degree.count_ones() as usize)
            });
            (sum, power) = (ring.add(&a, &step.apply(&sum)), step.apply(&power));
        }
    }
    sum
}

/// For a monic `product`; `frobenius` is x^q modulo a multiple of it.
pub fn split<F: FiniteField>(
    ring: &UnivariateRing<F>,
    product: Over<F>,
    degree: usize,
    frobenius: &Over<F>,
    random: &mut Random,
) -> Vec<Over<F>> {
    if product.length() <= degree + 1 {
        return Vec::from_iter((!product.is_constant()).then_some(product));
    }
    let (modulus, order) = (Modulus::new(ring, &product), ring.0.order());
    let frobenius = modulus.reduce(frobenius);
    loop {
        let element = (1..product.length())
            .map(|_| ring.0.random(random))
            .collect();
        let value = trace(ring, &modulus, element, degree, &frobenius);
        let witness = if order.is_even() {
            (2..order.bits()).fold(value.clone(), |sum, _| {
                ring.add(&value, &modulus.mul(&sum, &sum))
            })
        } else {
            ring.sub(&modulus.pow(&value, &(&order >> 1)), &ring.one())
        };
        let part = ring.gcd(&product, &witness);
        if !part.is_constant() && part.length() < product.length() {
            let parts = [ring.exact_quotient(&product, &part), part];
            return parts
                .into_iter()
                .flat_map(|part| split(ring, part, degree, &frobenius, random))
                .collect();
        }
    }
}

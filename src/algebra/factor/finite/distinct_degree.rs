//! Groups the irreducible factors by degree, with baby steps and giant steps of the Frobenius map.
//!
//! A factor of degree d divides x^(q^i) - x^(q^j) exactly when d divides i - j: Shoup, "A new
//! polynomial factorization algorithm and its implementation".

use super::{Over, equal_degree};
use crate::algebra::arith::{FiniteField, GcdDomain, Ring};
use crate::algebra::poly::univariate::Composition;
use crate::algebra::poly::{Modulus, UnivariateRing};
use crate::control::{Random, progress};

/// For a field order of at most this many bits, a power is cheaper than a composition.
const POWERING_BITS: u64 = 8;

/// A squarefree polynomial as products of irreducible factors of one degree each.
pub struct DistinctDegrees<F: FiniteField> {
    ring: UnivariateRing<F>,
    /// x^q modulo the polynomial.
    frobenius: Over<F>,
    /// By rising degree.
    parts: Vec<(usize, Over<F>)>,
}

impl<F: FiniteField> DistinctDegrees<F> {
    pub fn new(field: &F, squarefree: &Over<F>) -> Self {
        let (ring, order) = (UnivariateRing(field.clone()), field.order());
        let mut rest = ring.monic(squarefree);
        let mut modulus = Modulus::new(&ring, &rest);
        let frobenius = modulus.pow(&ring.variable(), &order);
        let stride = (rest.length() / 2).isqrt().max(1);
        let composition =
            (order.bits() > POWERING_BITS).then(|| modulus.composition(&frobenius, stride));
        let mut babies = vec![modulus.reduce(&ring.variable())];
        let mut giant = frobenius.clone();
        while babies.len() < stride {
            let next = composition
                .as_ref()
                .map_or_else(|| modulus.pow(&giant, &order), |map| map.apply(&giant));
            babies.push(std::mem::replace(&mut giant, next));
        }
        let (mut first_giant, mut leap) = (giant.clone(), None::<Composition<F>>);
        let (mut parts, mut done) = (Vec::new(), 0);
        // Every factor that is left has a degree above `done`.
        while rest.length() > 2 * (done + 1) {
            progress("factoring modulo a prime", done, Some(rest.length() / 2));
            if 5 * rest.length() < 4 * modulus.polynomial().length() {
                (modulus, leap) = (Modulus::new(&ring, &rest), None);
                babies
                    .iter_mut()
                    .chain([&mut giant, &mut first_giant])
                    .for_each(|step| *step = modulus.reduce(step));
            }
            if done > 0 {
                let leaps = (rest.length() / 2 - done).div_ceil(stride);
                giant = leap
                    .get_or_insert_with(|| modulus.composition(&first_giant, leaps))
                    .apply(&giant);
            }
            let differences: Vec<Over<F>> = babies
                .iter()
                .rev()
                .map(|baby| ring.sub(&giant, baby))
                .collect();
            let product = differences[1..]
                .iter()
                .fold(differences[0].clone(), |product, next| {
                    modulus.mul(&product, next)
                });
            let mut found = ring.gcd(&rest, &product);
            rest = ring.exact_quotient(&rest, &found);
            for (difference, degree) in differences.iter().zip(done + 1..) {
                if found.length() <= 2 * degree {
                    break;
                }
                let part = ring.gcd(&found, difference);
                found = ring.exact_quotient(&found, &part);
                parts.push((degree, part));
            }
            parts.push((found.length() - 1, found));
            done += stride;
        }
        parts.push((rest.length() - 1, rest));
        parts.retain(|part| !part.1.is_constant());
        Self {
            ring,
            frobenius,
            parts,
        }
    }

    pub fn degrees(&self) -> Vec<usize> {
        self.parts
            .iter()
            .flat_map(|(degree, part)| std::iter::repeat_n(*degree, (part.length() - 1) / degree))
            .collect()
    }

    /// Monic.
    pub fn irreducibles(self) -> Vec<Over<F>> {
        let mut random = Random::new(0);
        let split = |(degree, part)| {
            equal_degree::split(&self.ring, part, degree, &self.frobenius, &mut random)
        };
        self.parts.into_iter().flat_map(split).collect()
    }
}

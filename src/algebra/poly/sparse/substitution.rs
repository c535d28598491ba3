//! Evaluation and substitution.

use super::ring::Over;
use super::{Polynomial, PolynomialRing, Terms};
use crate::algebra::arith::{Element, Ring};
use crate::control::checkpoint;

/// The powers of one element, each computed once.
struct Powers<'a, R: Ring> {
    ring: &'a R,
    base: &'a R::Element,
    known: std::collections::BTreeMap<u32, R::Element>,
}

impl<'a, R: Ring> Powers<'a, R> {
    fn new(ring: &'a R, base: &'a R::Element) -> Self {
        let known = Default::default();
        Self { ring, base, known }
    }

    fn get(&mut self, exponent: u32) -> &R::Element {
        if exponent == 1 {
            return self.base;
        }
        self.known
            .entry(exponent)
            .or_insert_with(|| self.ring.pow(self.base, exponent.into()))
    }
}

impl<E: Element> Polynomial<E> {
    /// The value at a point of any ring into which `embed` sends the coefficients.
    pub fn evaluate_in<R: Ring>(
        &self,
        ring: &R,
        point: &[R::Element],
        embed: impl Fn(&E) -> R::Element,
    ) -> R::Element {
        let mut powers: Vec<Powers<R>> = point.iter().map(|base| Powers::new(ring, base)).collect();
        let mut sum = ring.zero();
        for (monomial, coefficient) in self.terms() {
            checkpoint();
            let term = monomial
                .powers()
                .fold(embed(coefficient), |term, (variable, exponent)| {
                    ring.mul(&term, powers[variable].get(exponent))
                });
            ring.add_assign(&mut sum, &term);
        }
        sum
    }
}

impl<R: Ring> PolynomialRing<R> {
    /// `point` has a value for each variable.
    pub fn evaluate(&self, a: &Over<R>, point: &[R::Element]) -> R::Element {
        a.evaluate_in(&self.0, point, Clone::clone)
    }

    /// Gives values to some variables; the others keep their numbers.
    pub fn specialize(&self, a: &Over<R>, values: &[(usize, R::Element)]) -> Over<R> {
        let mut powers: Vec<Option<Powers<R>>> = (0..a.layout.capacity()).map(|_| None).collect();
        for (variable, value) in values {
            if let Some(slot) = powers.get_mut(*variable) {
                *slot = Some(Powers::new(&self.0, value));
            }
        }
        let mut terms = Terms::new(a.layout);
        for (monomial, coefficient) in a.terms() {
            checkpoint();
            let mut coefficient = coefficient.clone();
            for (variable, exponent) in monomial.powers() {
                if let Some(powers) = &mut powers[variable] {
                    coefficient = self.0.mul(&coefficient, powers.get(exponent));
                }
            }
            let kept = monomial.powers().filter(|power| powers[power.0].is_none());
            terms.push(kept, coefficient);
        }
        terms.finish(&self.0)
    }

    pub fn substitute(&self, a: &Over<R>, variable: usize, value: &Over<R>) -> Over<R> {
        horner(self, a, &[(variable, value, &self.one())], &[0])
    }
}

/// Puts `numerator / denominator` for each listed variable at once, and multiplies by each
/// denominator to the power in `degrees`.
pub(super) fn horner<E: Element, R: Ring<Element = Polynomial<E>>>(
    ring: &R,
    a: &Polynomial<E>,
    values: &[(usize, &Polynomial<E>, &Polynomial<E>)],
    degrees: &[u32],
) -> Polynomial<E> {
    let Some((&(variable, numerator, denominator), others)) = values.split_first() else {
        return a.clone();
    };
    let times_power = |value: Polynomial<E>, base: &Polynomial<E>, exponent: u32| {
        if exponent == 0 || value.is_zero() || ring.is_one(base) {
            return value;
        }
        ring.mul(&value, &ring.pow(base, exponent.into()))
    };
    let (mut sum, mut scale) = (ring.zero(), ring.one());
    let mut previous = degrees[0].max(a.degree(variable));
    for (powers, coefficient) in a.collect_by(|other| other == variable) {
        let exponent = powers.first().map_or(0, |power| power.1);
        scale = times_power(scale, denominator, previous - exponent);
        let term = times_power(horner(ring, &coefficient, others, &degrees[1..]), &scale, 1);
        sum = ring.add(&times_power(sum, numerator, previous - exponent), &term);
        previous = exponent;
    }
    times_power(sum, numerator, previous)
}

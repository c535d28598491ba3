//! Greatest common divisors of polynomials over the integers.

mod remainder_sequence;

use super::{Polynomial, Polynomials};
use crate::arith::{Integer, Ring};

/// `a = gcd * left` and `b = gcd * right`.
pub struct Cofactors {
    pub gcd: Polynomial,
    pub left: Polynomial,
    pub right: Polynomial,
}

/// The gcd of integers, with the sign of the first.
pub(super) fn signed_content<'a>(values: impl IntoIterator<Item = &'a Integer>) -> Integer {
    let mut values = values.into_iter().peekable();
    let is_negative = values.peek().is_some_and(|first| first.is_negative());
    let mut content = Integer::ZERO;
    while let Some(value) = values.next().filter(|_| !content.is_one()) {
        content = content.gcd(value);
    }
    if is_negative { -content } else { content }
}

impl Polynomial {
    /// With its integer content, and a positive leading coefficient.
    pub fn gcd(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            let sum = self + other;
            return if sum.has_negative_lead() { -sum } else { sum };
        }
        if self.term_count() > 1 && other.term_count() > 1 {
            return remainder_sequence::gcd(self, other);
        }
        let (term, other) = if self.term_count() == 1 {
            (self, other)
        } else {
            (other, self)
        };
        let mut powers = term.monomial_content();
        for (variable, exponent) in &mut powers {
            *exponent = other.valuation(*variable).min(*exponent);
        }
        let content = signed_content(term.coefficients().iter().chain(other.coefficients()));
        Self::term(content.abs(), &powers)
    }

    /// For polynomials that are not both zero.
    pub fn cofactors(&self, other: &Self) -> Cofactors {
        let gcd = self.gcd(other);
        let [left, right] = [self, other].map(|part| match gcd.is_one() {
            true => part.clone(),
            false => Polynomials.exact_quotient(part, &gcd),
        });
        Cofactors { gcd, left, right }
    }

    /// With a positive leading coefficient.
    pub fn lcm(&self, other: &Self) -> Self {
        if self.is_zero() {
            return Self::zero();
        }
        let lcm = self * self.cofactors(other).right;
        if lcm.has_negative_lead() { -lcm } else { lcm }
    }

    /// The gcd of the coefficients of the powers of `variable`.
    pub fn content_in(&self, variable: usize) -> Self {
        let mut groups = self.collect_by(|other| other == variable);
        groups.sort_by_key(|group| group.1.term_count());
        (groups.iter()).fold(Self::zero(), |content, group| content.gcd(&group.1))
    }
}

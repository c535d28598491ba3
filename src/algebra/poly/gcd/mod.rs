//! Greatest common divisors of polynomials over the integers: found modulo primes, proved by division.

mod bivariate;
pub mod finite;
mod kronecker;
#[cfg(test)]
mod remainder_sequence;
#[cfg(test)]
mod tests;

use super::lifting::{Lifting, Scaled};
use super::{Polynomial, PolynomialRing, Polynomials};
use crate::algebra::arith::modular::Target;
use crate::algebra::arith::{Element, Field, Integer, Integers, PrimeField, Ring};
use crate::control::{Random, abort, parallel};

/// Most gcds end at this prime, before the multi-modular driver starts.
const FIRST_FIELD: PrimeField = PrimeField::new((1 << 62) - 57);

/// Word operations that a pass over an input spends on a term, to judge whether threads pay.
const TERM_OPERATIONS: usize = 100;

/// `a = gcd * left` and `b = gcd * right`.
pub struct Cofactors<P = Polynomial> {
    pub gcd: P,
    pub left: P,
    pub right: P,
}

impl<P> Cofactors<P> {
    pub fn map<Q>(self, image: impl Fn(P) -> Q) -> Cofactors<Q> {
        Cofactors {
            gcd: image(self.gcd),
            left: image(self.left),
            right: image(self.right),
        }
    }
}

impl<E: Element> Cofactors<Polynomial<E>> {
    /// With a monic gcd, if one of them is zero.
    pub fn with_zero<F: Field<Element = E>>(
        ring: &PolynomialRing<F>,
        a: &Polynomial<E>,
        b: &Polynomial<E>,
    ) -> Option<Self> {
        let lead = |part: &Polynomial<E>| {
            Polynomial::constant(part.leading_coefficient().cloned().unwrap_or_default())
        };
        (a.is_zero() || b.is_zero()).then(|| Self {
            gcd: ring.monic(&ring.add(a, b)),
            left: lead(a),
            right: lead(b),
        })
    }

    /// If `gcd` divides both.
    pub fn by_division<R: Ring<Element = E>>(
        ring: &PolynomialRing<R>,
        gcd: Polynomial<E>,
        a: &Polynomial<E>,
        b: &Polynomial<E>,
    ) -> Option<Self> {
        let mut quotients = on_both([a, b], |_, input| ring.divide(input, &gcd)).into_iter();
        Some(Self {
            left: quotients.next()??,
            right: quotients.next()??,
            gcd,
        })
    }
}

/// The same work on each input, given with its position; side by side if they are large.
fn on_both<E: Element, T: Send>(
    inputs: [&Polynomial<E>; 2],
    work: impl Fn(usize, &Polynomial<E>) -> T + Sync,
) -> Vec<T> {
    let terms = inputs[0].term_count().min(inputs[1].term_count());
    parallel::map_sized(2, terms * TERM_OPERATIONS, |side| work(side, inputs[side]))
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

/// The greatest single term that divides both.
fn common_term(a: &Polynomial, b: &Polynomial) -> Polynomial {
    let (a, b) = if a.term_count() <= b.term_count() {
        (a, b)
    } else {
        (b, a)
    };
    let mut powers = a.monomial_content();
    powers.retain_mut(|(variable, exponent)| {
        *exponent = b.valuation(*variable).min(*exponent);
        *exponent > 0
    });
    Polynomial::term(
        signed_content(a.coefficients().iter().chain(b.coefficients())).abs(),
        &powers,
    )
}

/// For polynomials that share no single term as a factor; `None` if they are coprime.
fn modular(a: &Polynomial, b: &Polynomial) -> Option<Cofactors> {
    if a.term_count() == 1 || b.term_count() == 1 {
        return None;
    }
    if let Some(parts) = kronecker::suits(a, b)
        .then(|| kronecker::cofactors(a, b))
        .flatten()
    {
        return Some(parts);
    }
    let leads = [&a.coefficients()[0], &b.coefficients()[0]];
    // A prime that keeps a leading term keeps that of the gcd, so that its image is not too small.
    let monic_image = |field: PrimeField| {
        let is_usable = leads.iter().all(|lead| field.reduce_integer(lead) != 0);
        is_usable.then(|| {
            finite::candidate(
                &field,
                &a.modulo(field),
                &b.modulo(field),
                &mut Random::new(field.prime()),
            )
        })?
    };
    let first = monic_image(FIRST_FIELD);
    if first.as_ref().is_some_and(Polynomial::is_constant) {
        return None;
    }
    let lead = leads[0].gcd(leads[1]);
    let scaled = |field: PrimeField, image: Polynomial<u64>| {
        vec![PolynomialRing(field).scale(&image, &field.reduce_integer(&lead))]
    };
    let check =
        |gcd: Polynomial| Cofactors::by_division(&PolynomialRing(Integers), gcd.primitive(), a, b);
    // An input with the degrees of the image needs no lifting.
    let degrees = first.as_ref().map(Polynomial::degrees);
    let found = [a, b]
        .into_iter()
        .find(|input| Some(input.degrees()) == degrees)
        .and_then(|input| check(input.clone()));
    let lifted = || {
        let lifting = Lifting {
            target: Target::Integers,
            known: first.map(|image| (FIRST_FIELD, scaled(FIRST_FIELD, image))),
            image: &|field| Ok(monic_image(field).map(|image| scaled(field, image))),
            accept: &|mut lifted: Vec<Scaled>| check(lifted.pop()?.numerator),
        };
        lifting.run().unwrap_or_else(|error| abort(error))
    };
    Some(found.unwrap_or_else(lifted))
}

impl Polynomial {
    /// With its integer content, and a positive leading coefficient.
    pub fn gcd(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            let sum = self + other;
            return if sum.has_negative_lead() { -sum } else { sum };
        }
        let term = common_term(self, other);
        if self.term_count() == 1 || other.term_count() == 1 {
            return term;
        }
        if term.is_one() {
            return modular(self, other).map_or(term, |parts| parts.gcd);
        }
        let [a, b] = [self, other].map(|part| Polynomials.exact_quotient(part, &term));
        modular(&a, &b).map_or_else(Self::one, |parts| parts.gcd) * term
    }

    /// For polynomials that are not both zero.
    pub fn cofactors(&self, other: &Self) -> Cofactors {
        let divisor = if self.is_zero() || other.is_zero() {
            self.gcd(other)
        } else {
            common_term(self, other)
        };
        if divisor.is_one() && !self.is_zero() && !other.is_zero() {
            return modular(self, other).unwrap_or_else(|| Cofactors {
                gcd: divisor,
                left: self.clone(),
                right: other.clone(),
            });
        }
        let [left, right] = [self, other].map(|part| Polynomials.exact_quotient(part, &divisor));
        match (!left.is_zero() && !right.is_zero())
            .then(|| modular(&left, &right))
            .flatten()
        {
            Some(parts) => Cofactors {
                gcd: parts.gcd * divisor,
                ..parts
            },
            None => Cofactors {
                gcd: divisor,
                left,
                right,
            },
        }
    }

    /// With a positive leading coefficient.
    pub fn lcm(&self, other: &Self) -> Self {
        if self.is_zero() {
            return Self::zero();
        }
        let lcm = self * self.cofactors(other).right;
        if lcm.has_negative_lead() { -lcm } else { lcm }
    }

    /// The gcd of any number of polynomials. The shortest go first, since they make it small soonest.
    pub fn gcd_of<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut parts: Vec<&Self> = parts.into_iter().collect();
        parts.sort_by_key(|part| part.term_count());
        parts.into_iter().fold(
            Self::zero(),
            |gcd, part| if gcd.is_one() { gcd } else { gcd.gcd(part) },
        )
    }

    /// The gcd of the coefficients of the powers of `variable`.
    pub fn content_in(&self, variable: usize) -> Self {
        let mut content = Self::zero();
        let mut parts = self.coefficients_by_length(variable);
        while let Some(part) = (!content.is_one()).then(|| parts.next()).flatten() {
            content = content.gcd(&part);
        }
        content
    }
}

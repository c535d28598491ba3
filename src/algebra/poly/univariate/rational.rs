//! Gcds over the rationals modulo primes, where Euclid's remainders would swell.

use super::euclid::Bezout;
use super::{Univariate, UnivariateRing};
use crate::algebra::arith::modular::Target;
use crate::algebra::arith::{Integer, PrimeField, Rational};
use crate::algebra::poly::Polynomial;
use crate::algebra::poly::lifting::{Lifting, Scaled};
use crate::control::abort;

fn scaled(a: &Univariate, factor: &Rational) -> Univariate<Rational> {
    a.map(|value| Rational::from(value.clone()) * factor)
}

fn inverse_lead(a: &Univariate) -> Rational {
    Rational::new(Integer::ONE, a.leading().cloned().unwrap_or(Integer::ONE))
}

/// Monic.
pub fn gcd(a: &Univariate<Rational>, b: &Univariate<Rational>) -> Univariate<Rational> {
    let gcd = Univariate::from_rationals(a.coefficients())
        .gcd(&Univariate::from_rationals(b.coefficients()));
    scaled(&gcd, &inverse_lead(&gcd))
}

/// For coprime primitive polynomials: `s`, `t` and their resultant `s a + t b`.
fn combination(a: &Univariate, b: &Univariate) -> [Univariate; 3] {
    let image = |field: PrimeField| {
        let (ring, [x, y]) = (UnivariateRing(field), [a, b].map(|part| part.modulo(field)));
        let resultant = ring.euclidean_resultant(&x, &y);
        let parts = || {
            let Bezout { gcd, left, right } = ring.extended_gcd(&x, &y);
            [left, right, gcd]
                .iter()
                .map(|part| Polynomial::from_univariate(&ring.scale(part, &resultant), 0))
                .collect()
        };
        Ok((resultant != 0 && x.length() + y.length() == a.length() + b.length()).then(parts))
    };
    let accept = |parts: Vec<Scaled>| {
        let [s, t, resultant] =
            [0, 1, 2].map(|index| parts[index].numerator.to_univariate(0).unwrap_or_default());
        (&s * a + &t * b == resultant).then_some([s, t, resultant])
    };
    Lifting {
        target: Target::Integers,
        known: None,
        image: &image,
        accept: &accept,
    }
    .run()
    .unwrap_or_else(|error| abort(error))
}

/// For polynomials that are not zero.
pub fn extended_gcd(a: &Univariate<Rational>, b: &Univariate<Rational>) -> Bezout<Rational> {
    let [x, y] = [a, b].map(|part| Univariate::from_rationals(part.coefficients()));
    let parts = x.cofactors(&y);
    let [s, t, resultant] = combination(&parts.left, &parts.right);
    let scale = inverse_lead(&resultant) * inverse_lead(&parts.gcd);
    let factor = |given: &Univariate<Rational>, primitive: &Univariate| {
        &scale / (given.coefficient(given.length() - 1) * inverse_lead(primitive))
    };
    Bezout {
        gcd: scaled(&parts.gcd, &inverse_lead(&parts.gcd)),
        left: scaled(&s, &factor(a, &x)),
        right: scaled(&t, &factor(b, &y)),
    }
}

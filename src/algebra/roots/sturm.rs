//! Counting real roots by sign changes: Sturm, Tarski, Descartes, Budan and Fourier.
//!
//! See Basu, Pollack and Roy, "Algorithms in Real Algebraic Geometry", chapter 2. Signs are taken
//! just right of each end, so the counts are for `(low, high]` even when an end is a multiple root.

use super::{Algebraic, Algebraics};
use crate::algebra::arith::{Field, Integer, Integers, Ring, Sign};
use crate::algebra::poly::{Univariate, UnivariateRing};

/// An end of an interval of the real line.
#[derive(Clone, Debug)]
pub enum End {
    Finite(Algebraic),
    Infinite(Sign),
}

impl End {
    pub fn is_below(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Finite(a), Self::Finite(b)) => a < b,
            (Self::Infinite(a), Self::Infinite(b)) => a < b,
            (Self::Infinite(side), _) => *side == Sign::Negative,
            (_, Self::Infinite(side)) => *side == Sign::Positive,
        }
    }
}

/// A ring of real numbers.
pub trait OrderedRing: Ring {
    fn sign(&self, value: &Self::Element) -> Sign;
    fn sign_at(&self, polynomial: &Univariate<Self::Element>, point: &Algebraic) -> Sign;
    /// A positive multiple with small coefficients.
    fn shrunk(&self, polynomial: &Univariate<Self::Element>) -> Univariate<Self::Element>;
}

impl OrderedRing for Integers {
    fn sign(&self, value: &Integer) -> Sign {
        value.sign()
    }

    fn sign_at(&self, polynomial: &Univariate, point: &Algebraic) -> Sign {
        point.sign_at(polynomial)
    }

    fn shrunk(&self, polynomial: &Univariate) -> Univariate {
        let content = polynomial.content().abs();
        polynomial.map(|value| value / &content)
    }
}

impl OrderedRing for Algebraics {
    fn sign(&self, value: &Algebraic) -> Sign {
        value.sign()
    }

    fn sign_at(&self, polynomial: &Univariate<Algebraic>, point: &Algebraic) -> Sign {
        UnivariateRing(Self).evaluate(polynomial, point).sign()
    }

    fn shrunk(&self, polynomial: &Univariate<Algebraic>) -> Univariate<Algebraic> {
        let factor = polynomial
            .leading()
            .and_then(|leading| leading.abs().inverse());
        UnivariateRing(Self).scale(polynomial, &factor.unwrap_or_default())
    }
}

/// `first, second`, and then what `next` makes of the last two, until that is zero.
fn chain<E: crate::algebra::arith::Element>(
    first: Univariate<E>,
    mut second: Univariate<E>,
    next: impl Fn(&Univariate<E>, &Univariate<E>) -> Univariate<E>,
) -> Vec<Univariate<E>> {
    let mut chain = vec![first];
    while !second.is_zero() {
        let third = next(&chain[chain.len() - 1], &second);
        chain.push(std::mem::replace(&mut second, third));
    }
    chain
}

/// `p`, `p'`, and the negated remainders, unscaled.
pub fn sturm_sequence<F: Field>(
    field: F,
    polynomial: &Univariate<F::Element>,
) -> Vec<Univariate<F::Element>> {
    let ring = UnivariateRing(field);
    chain(polynomial.clone(), ring.derivative(polynomial), |a, b| {
        ring.neg(&ring.rem(a, b))
    })
}

pub fn sign_changes(signs: impl IntoIterator<Item = Sign>) -> usize {
    let nonzero: Vec<Sign> = signs
        .into_iter()
        .filter(|sign| *sign != Sign::Zero)
        .collect();
    nonzero.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

fn derivatives<R: Ring>(
    ring: &R,
    polynomial: &Univariate<R::Element>,
) -> impl Iterator<Item = Univariate<R::Element>> {
    let ring = UnivariateRing(ring.clone());
    std::iter::successors(Some(polynomial.clone()), move |last| {
        Some(ring.derivative(last))
    })
    .take(polynomial.length())
}

fn sign_after<R: OrderedRing>(ring: &R, polynomial: &Univariate<R::Element>, end: &End) -> Sign {
    match end {
        End::Finite(point) => {
            let mut signs =
                derivatives(ring, polynomial).map(|derivative| ring.sign_at(&derivative, point));
            signs.find(|sign| *sign != Sign::Zero).unwrap_or(Sign::Zero)
        }
        End::Infinite(side) => {
            let leading = polynomial
                .leading()
                .map_or(Sign::Zero, |leading| ring.sign(leading));
            if polynomial.length().is_multiple_of(2) {
                leading * *side
            } else {
                leading
            }
        }
    }
}

fn changes_lost<R: OrderedRing>(
    ring: &R,
    sequence: &[Univariate<R::Element>],
    interval: &[End; 2],
) -> i64 {
    let changes = |end: &End| {
        sign_changes(sequence.iter().map(|member| sign_after(ring, member, end))) as i64
    };
    changes(&interval[0]) - changes(&interval[1])
}

/// The distinct roots of `polynomial` at which `query` is positive, less those where it is negative.
pub fn tarski_query<R: OrderedRing>(
    ring: &R,
    polynomial: &Univariate<R::Element>,
    query: &Univariate<R::Element>,
    interval: &[End; 2],
) -> i64 {
    let polynomials = UnivariateRing(ring.clone());
    let negated_remainder = |a: &Univariate<R::Element>, b: &Univariate<R::Element>| {
        let remainder = ring.shrunk(&polynomials.pseudo_div_rem(a, b).1);
        let steps = (a.length() + 1).saturating_sub(b.length());
        let is_flipped = steps % 2 == 1
            && b.leading()
                .is_some_and(|leading| ring.sign(leading) == Sign::Negative);
        if is_flipped {
            remainder
        } else {
            polynomials.neg(&remainder)
        }
    };
    let second = polynomials.mul(&polynomials.derivative(polynomial), query);
    changes_lost(
        ring,
        &chain(polynomial.clone(), second, negated_remainder),
        interval,
    )
}

/// Exceeds the number of roots, counted with multiplicity, by an even number.
pub fn budan_fourier<R: OrderedRing>(
    ring: &R,
    polynomial: &Univariate<R::Element>,
    interval: &[End; 2],
) -> i64 {
    changes_lost(
        ring,
        &derivatives(ring, polynomial).collect::<Vec<_>>(),
        interval,
    )
}

//! Square roots of sums of surds that are such sums themselves.
//!
//! If `a + b*r` is the square of `x + y*r`, where `r` is one of the surds, then `a^2 - (b*r)^2` is the square of
//! `x^2 - (y*r)^2`, and has one surd less: Borodin, Fagin, Hopcroft and Tompa, "Decreasing the nesting depth of
//! expressions involving square roots".

use super::{Atom, Expression};
use crate::algebra::arith::{Rational, Sign};

/// The work triples with each surd.
const MAX_SURDS: usize = 5;

impl Expression {
    /// The principal root, if it has no nested one.
    pub(super) fn denested_square_root(&self) -> Option<Self> {
        let is_surd = |atom: &Atom| {
            atom.degree() == Some(2) && (atom.is_prime_radical() || *atom == Atom::imaginary_unit())
        };
        if self.term_count() <= 2 {
            return self.root_of_binomial();
        }
        let root = (self.is_polynomial()
            && self.atoms().len() <= MAX_SURDS
            && self.atoms().iter().all(is_surd))
        .then(|| self.root_among_surds())??;
        let sign = |part: crate::control::Result<Self>| {
            part.ok()?.sign().ok()?.filter(|sign| *sign != Sign::Zero)
        };
        Some(
            if sign(root.real_part()).or_else(|| sign(root.imaginary_part()))
                == Some(Sign::Negative)
            {
                -root
            } else {
                root
            },
        )
    }

    /// Either root, of a polynomial in square roots of primes and `I`.
    fn root_among_surds(&self) -> Option<Self> {
        let Some((surd, others)) = self.atoms().split_last() else {
            return Some(self.sqrt());
        };
        let free = self.replace(&surd.clone().into(), &Self::zero()).ok()?;
        let modulus = (free.pow(2) - (self - &free).pow(2))
            .root_among_surds()
            .filter(|root| root.atoms().iter().all(|atom| others.contains(atom)))?;
        let first = [&free + &modulus, &free - modulus]
            .into_iter()
            .filter(|twice| !twice.is_zero())
            .find_map(|twice| (twice / Self::from(2)).root_among_surds())?;
        Some((self - free) / (Self::from(2) * &first) + first)
            .filter(|root| root.is_polynomial() && root.pow(2) == *self)
    }

    /// Of `a + t`, where `a` is rational and `a^2 - t^2` is the square of a rational.
    fn root_of_binomial(&self) -> Option<Self> {
        if !self.is_polynomial() || !self.is_algebraic_number() {
            return None;
        }
        let rational = self
            .terms()
            .into_iter()
            .find(|term| term.as_rational().is_some())
            .unwrap_or_default();
        let norm = rational.pow(2) - (self - &rational).pow(2);
        let norm = norm.as_rational().filter(|norm| norm.is_positive())?;
        let [top, bottom] = [norm.numerator(), norm.denominator()].map(|part| part.exact_root(2));
        let modulus = Self::from(Rational::new(top?, bottom?));
        let [larger, smaller] =
            [&rational + &modulus, &rational - &modulus].map(|sum| (sum / Self::from(2)).sqrt());
        [&larger + &smaller, &larger - &smaller]
            .into_iter()
            .find(|root| root.pow(2) == *self)
    }
}

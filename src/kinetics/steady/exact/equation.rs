//! An equation that knows how each unknown occurs in it, so that pivots are chosen without algebra.

use std::collections::BTreeMap;

use super::signs::{Presence, Support};
use crate::algebra::poly::Polynomial;

/// Counts of some of an equation's terms.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub terms: usize,
    negative: usize,
    /// Those that cannot vanish.
    sure: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Occurrence {
    pub degree: u32,
    /// The terms with the unknown, each without it.
    pub inside: Tally,
    /// The terms without the unknown.
    pub outside: Tally,
    /// Whether another unknown shares a term with it.
    pub has_partner: bool,
}

#[derive(Clone, Debug)]
pub struct Equation {
    pub polynomial: Polynomial,
    pub occurrences: Vec<(usize, Occurrence)>,
    /// In the unknowns.
    pub degree: u32,
}

impl Tally {
    fn count(&mut self, is_negative: bool, is_sure: bool) {
        self.terms += 1;
        self.negative += usize::from(is_negative);
        self.sure += usize::from(is_sure);
    }

    pub fn has_one_sign(self) -> bool {
        self.negative == 0 || self.negative == self.terms
    }

    fn is_nonzero(self) -> bool {
        self.has_one_sign() && self.sure > 0
    }
}

impl Occurrence {
    /// Whether the equation is `a*x + b = 0` with an `a` that is not zero at any solution.
    pub fn is_solvable(&self) -> bool {
        self.degree == 1
            && (!self.has_partner || self.inside.is_nonzero() || self.outside.is_nonzero())
    }
}

impl Equation {
    pub fn new(polynomial: Polynomial, support: &Support) -> Self {
        let mut occurrences: BTreeMap<usize, Occurrence> = BTreeMap::new();
        let (mut whole, mut degree) = (Tally::default(), 0);
        for (monomial, coefficient) in polynomial.terms() {
            let powers: Vec<(usize, u32)> = monomial
                .powers()
                .take_while(|power| power.0 < support.unknowns())
                .collect();
            let is_open = |unknown: usize| support.of(unknown) != Presence::Positive;
            let open = powers.iter().filter(|power| is_open(power.0)).count();
            whole.count(coefficient.is_negative(), open == 0);
            degree = degree.max(powers.iter().map(|power| power.1).sum());
            for &(unknown, exponent) in &powers {
                let occurrence = occurrences.entry(unknown).or_default();
                occurrence.degree = occurrence.degree.max(exponent);
                occurrence.has_partner |= powers.len() > 1;
                occurrence.inside.count(
                    coefficient.is_negative(),
                    open == usize::from(is_open(unknown)),
                );
                occurrence
                    .outside
                    .count(coefficient.is_negative(), open == 0);
            }
        }
        // So far `outside` has counted the terms that are to be left out of it.
        for Occurrence { outside, .. } in occurrences.values_mut() {
            *outside = Tally {
                terms: whole.terms - outside.terms,
                negative: whole.negative - outside.negative,
                sure: whole.sure - outside.sure,
            };
        }
        Self {
            polynomial,
            occurrences: occurrences.into_iter().collect(),
            degree,
        }
    }

    pub fn has(&self, unknown: usize) -> bool {
        self.occurrences
            .binary_search_by_key(&unknown, |entry| entry.0)
            .is_ok()
    }
}

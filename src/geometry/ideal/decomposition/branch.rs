//! One case of the search.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::poly::{Fraction, Polynomial};
use crate::geometry::ideal::Space;

/// An unknown that was eliminated, and its value in those that remained then.
#[derive(Clone, Debug)]
pub(super) struct Substitution {
    pub unknown: usize,
    pub value: Fraction,
}

impl Substitution {
    /// The numerator of the result.
    pub fn apply(&self, polynomial: &Polynomial, space: &Space) -> Polynomial {
        if self.value.is_zero() {
            return polynomial.filter(|monomial| monomial.exponent(self.unknown) == 0);
        }
        let degree = polynomial.degree(self.unknown);
        let values = [(self.unknown, self.value.clone())];
        space.reduce(polynomial.substitute_cleared(&values, &[degree]))
    }

    pub fn equation(&self) -> Polynomial {
        Polynomial::variable(self.unknown) * self.value.denominator() - self.value.numerator()
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Branch {
    /// Each as its distinct irreducible factors; one with none is a contradiction.
    pub equations: Vec<Vec<Polynomial>>,
    /// Irreducible. They include the denominators of the substitutions.
    pub nonzero: BTreeSet<Polynomial>,
    pub substitutions: Vec<Substitution>,
    /// A smaller set lies in a component that another branch finds (Krull's height theorem).
    pub least_dimension: usize,
}

impl Branch {
    /// Cancels the nonzero factors and drops the equations that others imply. False for a branch
    /// that turns out to be empty.
    pub fn tidy(&mut self) -> bool {
        for factors in &mut self.equations {
            factors.retain(|factor| !self.nonzero.contains(factor));
            factors.sort();
            factors.dedup();
        }
        self.equations.sort_by_key(Vec::len);
        let mut kept: Vec<Vec<Polynomial>> = Vec::new();
        for factors in std::mem::take(&mut self.equations) {
            if !(kept.iter()).any(|divisor| divisor.iter().all(|f| factors.contains(f))) {
                kept.push(factors);
            }
        }
        self.equations = kept;
        self.equations.first().is_none_or(|first| !first.is_empty())
    }

    pub fn polynomials(&self, space: &Space) -> Vec<Polynomial> {
        let product = |factors: &Vec<Polynomial>| space.reduce(factors.iter().cloned().product());
        self.equations.iter().map(product).collect()
    }

    pub fn greatest_dimension(&self, space: &Space) -> usize {
        space.unknowns - self.substitutions.len() - usize::from(!self.equations.is_empty())
    }

    /// Among the factors of the equations that have several; the shortest of those.
    pub fn most_frequent_factor(&self) -> Option<Polynomial> {
        let mut counts: BTreeMap<&Polynomial, usize> = BTreeMap::new();
        for factors in self.equations.iter().filter(|factors| factors.len() > 1) {
            for factor in factors {
                *counts.entry(factor).or_default() += 1;
            }
        }
        let best = (counts.into_iter())
            .min_by_key(|(factor, count)| (std::cmp::Reverse(*count), factor.term_count()));
        best.map(|(factor, _)| factor.clone())
    }
}

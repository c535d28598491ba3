//! The order of the variables, on which the size of a decomposition depends most.
//!
//! Within a block, the variable of least degree is projected first, and ties go by the degree and
//! then the number of the terms that hold it: Brown, "Companion to the tutorial: cylindrical
//! algebraic decomposition".

use std::cmp::Reverse;

use crate::algebra::poly::Polynomial;

/// The variable at each level, from the base up.
#[derive(Clone)]
pub struct Ordering(pub Vec<usize>);

impl Ordering {
    /// The blocks keep their order.
    pub fn new(polynomials: &[&Polynomial], blocks: &[Vec<usize>]) -> Self {
        let weight = |variable: &usize| {
            let terms = polynomials
                .iter()
                .flat_map(|polynomial| polynomial.monomials());
            let terms = terms.filter(|term| term.exponent(*variable) > 0);
            Reverse(terms.fold((0, 0, 0), |(degree, total, count), term| {
                (
                    degree.max(term.exponent(*variable)),
                    total.max(term.degree()),
                    count + 1,
                )
            }))
        };
        let sorted = |block: &Vec<usize>| {
            let mut block = block.clone();
            block.sort_by_cached_key(weight);
            block
        };
        Self(blocks.iter().flat_map(sorted).collect())
    }

    pub fn level_of(&self, variable: usize) -> usize {
        self.0
            .iter()
            .position(|other| *other == variable)
            .unwrap_or(variable)
    }

    /// With each variable numbered by its level.
    pub fn apply(&self, polynomial: &Polynomial) -> Polynomial {
        polynomial.rename(|variable| self.level_of(variable))
    }

    /// Variables beyond the levels keep their numbers.
    pub fn undo(&self, polynomial: &Polynomial) -> Polynomial {
        polynomial.rename(|level| self.0.get(level).copied().unwrap_or(level))
    }
}

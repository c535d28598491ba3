//! Collects terms in any order, and makes a polynomial of them.

use super::{Layout, Polynomial};
use crate::algebra::arith::{Element, Ring};

pub struct Terms<E> {
    unsorted: Polynomial<E>,
    zero: E,
}

impl<E: Element> Terms<E> {
    /// Every term to come must fit `layout`.
    pub fn new(layout: Layout) -> Self {
        Self {
            unsorted: Polynomial::from_packed(layout, Vec::new(), Vec::new()),
            zero: E::default(),
        }
    }

    /// Adds a term given by its variables with their exponents; a zero term is left out.
    pub fn push(&mut self, powers: impl IntoIterator<Item = (usize, u32)>, coefficient: E) {
        if coefficient == self.zero {
            return;
        }
        let (layout, start) = (self.unsorted.layout, self.unsorted.monomials.len());
        self.unsorted.monomials.resize(start + layout.words(), 0);
        for (variable, exponent) in powers {
            layout.raise(&mut self.unsorted.monomials[start..], variable, exponent);
        }
        self.unsorted.coefficients.push(coefficient);
    }

    #[inline]
    pub fn push_packed(&mut self, words: &[u64], coefficient: E) {
        if coefficient != self.zero {
            match words {
                [word] => self.unsorted.monomials.push(*word),
                _ => self.unsorted.monomials.extend_from_slice(words),
            }
            self.unsorted.coefficients.push(coefficient);
        }
    }

    /// For terms that came strictly falling.
    pub fn finish_sorted(self) -> Polynomial<E> {
        self.unsorted
    }

    /// For terms whose monomials all differ.
    pub fn finish_distinct(self) -> Polynomial<E> {
        self.sort(|_, _| unreachable!("the monomials are distinct"))
    }

    /// Adds up like terms.
    pub fn finish(self, ring: &impl Ring<Element = E>) -> Polynomial<E> {
        self.sort(|sum, addend| ring.add_assign(sum, addend))
    }

    fn sort(self, add: impl Fn(&mut E, &E)) -> Polynomial<E> {
        if self.unsorted.monomials().is_sorted_by(|a, b| a > b) {
            return self.unsorted;
        }
        let Polynomial {
            layout,
            monomials,
            mut coefficients,
        } = self.unsorted;
        // The first word is kept beside each position, since it decides most comparisons.
        let monomial = |index: usize| &monomials[index * layout.words()..][..layout.words()];
        let mut order: Vec<(u64, usize)> = monomials
            .iter()
            .copied()
            .step_by(layout.words())
            .zip(0..)
            .collect();
        let compare = |a: &(u64, usize), b: &(u64, usize)| {
            b.0.cmp(&a.0).then_with(|| monomial(b.1).cmp(monomial(a.1)))
        };
        if layout.words() == 1 {
            order.sort_by_key(|entry| !entry.0);
        } else {
            order.sort_by(compare);
        }
        let mut sorted = Self::new(layout);
        for like in order.chunk_by(|a, b| compare(a, b).is_eq()) {
            let mut sum = std::mem::take(&mut coefficients[like[0].1]);
            for (_, index) in &like[1..] {
                add(&mut sum, &coefficients[*index]);
            }
            sorted.push_packed(monomial(like[0].1), sum);
        }
        sorted.finish_sorted()
    }
}

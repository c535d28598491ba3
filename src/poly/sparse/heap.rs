//! Products and exact quotients over any ring, with the terms merged through a heap.
//!
//! The result comes out in order, and the heap holds one entry for each term of one operand:
//! Johnson, "Sparse polynomial arithmetic".

use std::collections::BinaryHeap;

use super::ring::Over;
use super::{Polynomial, Terms};
use crate::arith::Ring;
use crate::control::checkpoint;

/// The product of the terms at `row` and `column`, waiting for its turn.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    monomial: Vec<u64>,
    row: usize,
    column: usize,
}

/// Merges the products of given monomials with the terms of one polynomial.
struct Merge<'a> {
    heap: BinaryHeap<Entry>,
    columns: Vec<&'a [u64]>,
}

impl Merge<'_> {
    fn start(&mut self, row: usize, monomial: &[u64], column: usize) {
        if let Some(partner) = self.columns.get(column) {
            let monomial = monomial.iter().zip(*partner).map(|(a, b)| a + b).collect();
            self.heap.push(Entry {
                monomial,
                row,
                column,
            });
        }
    }

    fn top(&self) -> Option<&[u64]> {
        self.heap.peek().map(|entry| &entry.monomial[..])
    }

    /// Takes one product with this monomial, and moves its row on.
    fn take(&mut self, monomial: &[u64]) -> Option<(usize, usize)> {
        let mut entry = self
            .heap
            .peek_mut()
            .filter(|top| top.monomial == monomial)?;
        let (row, column) = (entry.row, entry.column);
        match self.columns.get(column + 1) {
            Some(next) => {
                let steps = next.iter().zip(self.columns[column]);
                for (word, (next, last)) in entry.monomial.iter_mut().zip(steps) {
                    *word = *word - last + next;
                }
                entry.column += 1;
            }
            None => drop(std::collections::binary_heap::PeekMut::pop(entry)),
        }
        Some((row, column))
    }
}

pub fn product<R: Ring>(ring: &R, a: &Over<R>, b: &Over<R>) -> Over<R> {
    if a.term_count() > b.term_count() {
        return product(ring, b, a);
    }
    if let Some(factor) = a.as_constant() {
        return b.map(|coefficient| ring.mul(factor, coefficient));
    }
    let layout = a.product_layout(b);
    let (a_words, b_words) = (a.packed(layout), b.packed(layout));
    let mut merge = Merge {
        heap: BinaryHeap::new(),
        columns: b_words.chunks(layout.words()).collect(),
    };
    for (row, monomial) in a_words.chunks(layout.words()).enumerate() {
        merge.start(row, monomial, 0);
    }
    let (mut terms, mut monomial) = (Terms::new(layout), vec![0; layout.words()]);
    while let Some(top) = merge.top() {
        checkpoint();
        monomial.copy_from_slice(top);
        let pairs = std::iter::from_fn(|| merge.take(&monomial))
            .map(|(row, column)| (&a.coefficients[row], &b.coefficients[column]));
        let coefficient = ring.sum_of_products(pairs);
        terms.push_packed(&monomial, coefficient);
    }
    terms.finish_sorted()
}

pub fn quotient<R: Ring>(ring: &R, a: &Over<R>, b: &Over<R>) -> Option<Over<R>> {
    let leading = b.leading_coefficient()?;
    let inverse = ring.divide(&ring.one(), leading);
    let layout = Polynomial::common_layout([a, b]);
    let (a_words, b_words, guards) = (a.packed(layout), b.packed(layout), layout.guards());
    let mut dividend = a_words
        .chunks(layout.words())
        .zip(&a.coefficients)
        .peekable();
    let mut merge = Merge {
        heap: BinaryHeap::new(),
        columns: b_words.chunks(layout.words()).collect(),
    };
    let (mut monomials, mut coefficients) = (Vec::new(), Vec::new());
    let mut monomial = vec![0; layout.words()];
    while let Some(top) = merge.top().max(dividend.peek().map(|term| term.0)) {
        checkpoint();
        monomial.copy_from_slice(top);
        let pairs = std::iter::from_fn(|| merge.take(&monomial))
            .map(|(row, column)| (&coefficients[row], &b.coefficients[column]));
        let taken = ring.sum_of_products(pairs);
        let rest = match dividend.next_if(|term| term.0 == monomial) {
            Some((_, coefficient)) => ring.sub(coefficient, &taken),
            None => ring.neg(&taken),
        };
        if ring.is_zero(&rest) {
            continue;
        }
        for (word, divisor) in monomial.iter_mut().zip(merge.columns[0]) {
            let difference = word.wrapping_sub(*divisor);
            if (*word | difference) & guards != 0 {
                return None;
            }
            *word = difference;
        }
        merge.start(coefficients.len(), &monomial, 1);
        monomials.extend_from_slice(&monomial);
        coefficients.push(match &inverse {
            Some(inverse) => ring.mul(&rest, inverse),
            None => ring.divide(&rest, leading)?,
        });
    }
    Some(Polynomial::from_packed(layout, monomials, coefficients))
}

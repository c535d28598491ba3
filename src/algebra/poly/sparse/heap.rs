//! Products and exact quotients over any ring, term by term in falling order.

use super::merge::merge;
use super::ring::Over;
use super::{Polynomial, Terms};
use crate::algebra::arith::Ring;
use crate::control::checkpoint;

pub fn product<R: Ring>(ring: &R, a: &Over<R>, b: &Over<R>) -> Over<R> {
    if a.term_count() > b.term_count() {
        return product(ring, b, a);
    }
    if let Some(factor) = a.as_constant() {
        return b.map(|coefficient| ring.mul(factor, coefficient));
    }
    let layout = a.product_layout(b);
    let (a_words, b_words) = (a.packed(layout), b.packed(layout));
    let mut merge = merge(layout.words(), &a_words, &b_words);
    let (mut terms, mut monomial, mut pairs) =
        (Terms::new(layout), vec![0; layout.words()], Vec::new());
    while let Some(top) = merge.top() {
        checkpoint();
        monomial.copy_from_slice(top);
        merge.take(&monomial, &mut pairs);
        let factors = pairs
            .iter()
            .map(|pair| (&a.coefficients[pair.row], &b.coefficients[pair.column]));
        terms.push_packed(&monomial, ring.sum_of_products(factors));
    }
    terms.finish_sorted()
}

pub fn quotient<R: Ring>(ring: &R, a: &Over<R>, b: &Over<R>) -> Option<Over<R>> {
    let (leading, lower) = b.coefficients.split_first()?;
    let inverse = ring.divide(&ring.one(), leading);
    let layout = Polynomial::common_layout([a, b]);
    let (a_words, b_words, guards) = (a.packed(layout), b.packed(layout), layout.guards());
    let (b_top, b_rest) = b_words.split_at(layout.words());
    let mut dividend = a_words
        .chunks(layout.words())
        .zip(&a.coefficients)
        .peekable();
    let mut merge = merge(layout.words(), &[], b_rest);
    let (mut monomials, mut coefficients) = (Vec::new(), Vec::new());
    let (mut monomial, mut pairs) = (vec![0; layout.words()], Vec::new());
    while let Some(top) = merge.top().max(dividend.peek().map(|term| term.0)) {
        checkpoint();
        monomial.copy_from_slice(top);
        merge.take(&monomial, &mut pairs);
        let taken = ring.sum_of_products(
            pairs
                .iter()
                .map(|pair| (&coefficients[pair.row], &lower[pair.column])),
        );
        let rest = match dividend.next_if(|term| term.0.iter().eq(&monomial)) {
            Some((_, coefficient)) => ring.sub(coefficient, &taken),
            None => ring.neg(&taken),
        };
        if ring.is_zero(&rest) {
            continue;
        }
        // The last term of the dividend is the least product, so nothing may be left beyond it.
        if monomial[..] < a_words[a_words.len() - layout.words()..] {
            return None;
        }
        for (word, divisor) in monomial.iter_mut().zip(b_top) {
            let difference = word.wrapping_sub(*divisor);
            if (*word | difference) & guards != 0 {
                return None;
            }
            *word = difference;
        }
        merge.push_row(&monomial);
        monomials.extend_from_slice(&monomial);
        coefficients.push(match &inverse {
            Some(inverse) => ring.mul(&rest, inverse),
            None => ring.divide(&rest, leading)?,
        });
    }
    Some(Polynomial::from_packed(layout, monomials, coefficients))
}

//! Evaluates a fixed list of polynomials at many points modulo a prime.
//!
//! Each distinct monomial costs one product, and each polynomial one inner product.

use std::collections::HashMap;

use super::Polynomial;
use crate::algebra::arith::PrimeField;

pub struct Evaluator {
    field: PrimeField,
    variables: usize,
    /// The table of monomials holds the variables, then one, then the product of each of these pairs of places.
    products: Vec<[usize; 2]>,
    /// Each term as its monomial's place and its coefficient.
    polynomials: Vec<Vec<(usize, u64)>>,
}

impl Evaluator {
    pub fn new(field: PrimeField, polynomials: &[Polynomial]) -> Self {
        let variables = polynomials
            .iter()
            .map(Polynomial::variable_count)
            .max()
            .unwrap_or(0);
        let mut evaluator = Self {
            field,
            variables,
            products: Vec::new(),
            polynomials: Vec::new(),
        };
        let mut places = HashMap::new();
        for polynomial in polynomials {
            let terms = polynomial.terms().map(|(monomial, coefficient)| {
                (
                    evaluator.place(&monomial.powers().collect::<Vec<_>>(), &mut places),
                    field.reduce_integer(coefficient),
                )
            });
            let terms = terms.collect();
            evaluator.polynomials.push(terms);
        }
        evaluator
    }

    fn place(
        &mut self,
        powers: &[(usize, u32)],
        places: &mut HashMap<Vec<(usize, u32)>, usize>,
    ) -> usize {
        if let Some(&place) = places.get(powers) {
            return place;
        }
        let factors = match *powers {
            [] => return self.variables,
            [(variable, 1)] => return variable,
            [(variable, exponent)] => [exponent / 2, exponent.div_ceil(2)]
                .map(|half| self.place(&[(variable, half)], places)),
            [ref rest @ .., last] => [self.place(rest, places), self.place(&[last], places)],
        };
        self.products.push(factors);
        places.insert(powers.to_vec(), self.variables + self.products.len());
        self.variables + self.products.len()
    }

    pub fn at(&self, point: &[u64]) -> Vec<u64> {
        let mut table = Vec::with_capacity(self.variables + 1 + self.products.len());
        table.extend_from_slice(&point[..self.variables]);
        table.push(1);
        for &[left, right] in &self.products {
            table.push(self.field.mul(table[left], table[right]));
        }
        let value = |terms: &Vec<(usize, u64)>| match terms[..] {
            [] => 0,
            [(place, 1)] => table[place],
            _ => self.field.dot(
                terms
                    .iter()
                    .map(|&(place, coefficient)| (table[place], coefficient)),
            ),
        };
        self.polynomials.iter().map(value).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::poly::{PolynomialRing, samples};
    use crate::control::Random;

    #[test]
    fn agrees_with_plain_evaluation() {
        let (field, mut random) = (PrimeField::new(65521), Random::new(1));
        let polynomials: Vec<Polynomial> = (0..12)
            .map(|terms| samples::polynomial(3, 9, terms, &mut random))
            .collect();
        let point = [17, 0x7777, 5];
        let expected: Vec<u64> = polynomials
            .iter()
            .map(|polynomial| PolynomialRing(field).evaluate(&polynomial.modulo(field), &point))
            .collect();
        assert_eq!(Evaluator::new(field, &polynomials).at(&point), expected);
    }
}

//! The residue as a linear form on polynomials in graded form.
//!
//! With `g_j = z_j^s_j + q_j`, the residue of `h` is the coefficient of the corner `z^(s - 1)` in
//! `h det A / prod (1 + q_j / z_j^s_j)`. Globally the geometric series is summed by its recursion, which
//! replaces `z_j^s_j` by `-q_j`. Locally each of its terms raises the degree, so it ends at the corner's.

use std::collections::BTreeMap;

use super::transformation::{Scope, Transformation, exponent, partial_sums};
use crate::algebra::arith::{Element, Field, Ring};
use crate::algebra::poly::{Polynomial, PolynomialRing};
use crate::control::checkpoint;
use crate::geometry::polytope::difference;

/// Terms under their partial sums of exponents, which a quotient may make negative.
type Series<E> = BTreeMap<Vec<i64>, E>;

pub struct Functional<F: Field> {
    pub ring: PolynomialRing<F>,
    scope: Scope,
    /// For each unknown, `s_j` and `q_j / z_j^s_j`.
    relations: Vec<(u32, Series<F::Element>)>,
    corner: Vec<i64>,
    /// Globally `det A`; locally the whole series that multiplies `h`.
    weight: Series<F::Element>,
}

fn series<E: Element>(polynomial: &Polynomial<E>, unknowns: usize) -> Series<E> {
    polynomial
        .terms()
        .map(|(monomial, coefficient)| {
            (
                monomial
                    .exponents(unknowns)
                    .into_iter()
                    .map(i64::from)
                    .collect(),
                coefficient.clone(),
            )
        })
        .collect()
}

fn natural(sums: &[i64]) -> Vec<u32> {
    sums.iter().map(|&sum| sum as u32).collect()
}

impl<F: Field> Functional<F> {
    pub fn new(ring: PolynomialRing<F>, scope: Scope, found: &Transformation<F::Element>) -> Self {
        let count = found.combinations.len();
        let relation = |combination: &Polynomial<F::Element>| {
            let mut terms = series(combination, count);
            let (lead, _) = if scope == Scope::Global {
                terms.pop_last()
            } else {
                terms.pop_first()
            }
            .unwrap_or_default();
            (
                lead[0] as u32,
                terms
                    .into_iter()
                    .map(|(sums, coefficient)| (difference(&sums, &lead), coefficient))
                    .collect(),
            )
        };
        let relations: Vec<(u32, Series<F::Element>)> =
            found.combinations.iter().map(relation).collect();
        let corner = partial_sums(
            relations
                .iter()
                .map(|relation| relation.0.saturating_sub(1)),
        )
        .into_iter()
        .map(i64::from)
        .collect();
        let mut functional = Self {
            ring,
            scope,
            relations,
            corner,
            weight: series(&found.determinant, count),
        };
        if scope == Scope::Local {
            (0..count).for_each(|unknown| {
                functional.weight = functional.divided(functional.weight.clone(), unknown)
            });
        }
        functional
    }

    /// The roots of the combinations, which hold those of the system.
    pub fn most_roots(&self) -> usize {
        self.relations
            .iter()
            .map(|relation| relation.0 as usize)
            .fold(1, usize::saturating_mul)
    }

    /// Subtracts a term times `q_j / z_j^s_j`.
    fn subtract(
        &self,
        work: &mut Series<F::Element>,
        (sums, coefficient): &(Vec<i64>, F::Element),
        unknown: usize,
    ) {
        checkpoint();
        if !self.ring.0.is_zero(coefficient) {
            for (step, factor) in &self.relations[unknown].1 {
                let moved = sums
                    .iter()
                    .zip(step)
                    .map(|(sum, step)| sum + step)
                    .collect();
                self.ring
                    .0
                    .sub_product(work.entry(moved).or_default(), coefficient, factor);
            }
        }
    }

    /// The series over `1 + q_j / z_j^s_j`, up to the corner's degree.
    fn divided(&self, mut work: Series<F::Element>, unknown: usize) -> Series<F::Element> {
        let mut quotient = Series::new();
        while let Some(term) = work.pop_first().filter(|term| term.0[0] <= self.corner[0]) {
            self.subtract(&mut work, &term, unknown);
            quotient.insert(term.0, term.1);
        }
        quotient
    }

    fn polynomial(
        &self,
        terms: impl IntoIterator<Item = (Vec<i64>, F::Element)>,
    ) -> Polynomial<F::Element> {
        self.ring.sum_terms(
            terms
                .into_iter()
                .map(|(sums, coefficient)| (natural(&sums), coefficient)),
        )
    }

    /// What `value` takes for `h`. Its product with a polynomial stands for the product of `h`.
    pub fn enter(&self, h: &Polynomial<F::Element>) -> Polynomial<F::Element> {
        match self.scope {
            Scope::Global => self.reduce(&self.ring.mul(h, &self.polynomial(self.weight.clone()))),
            Scope::Local => self.reduce(h),
        }
    }

    /// A short polynomial all of whose multiples have the same residues.
    pub fn reduce(&self, polynomial: &Polynomial<F::Element>) -> Polynomial<F::Element> {
        if self.scope == Scope::Local {
            return polynomial.filter(|monomial| i64::from(monomial.exponent(0)) <= self.corner[0]);
        }
        let (mut work, mut reduced) = (series(polynomial, self.corner.len()), Vec::new());
        while let Some(term) = work.pop_last() {
            let sums = natural(&term.0);
            match (0..sums.len())
                .find(|&unknown| exponent(&sums, unknown) >= self.relations[unknown].0)
            {
                Some(unknown) => self.subtract(&mut work, &term, unknown),
                None => reduced.push(term),
            }
        }
        self.polynomial(reduced)
    }

    /// Of a reduced polynomial.
    pub fn value(&self, reduced: &Polynomial<F::Element>) -> F::Element {
        let mut terms = series(reduced, self.corner.len());
        match self.scope {
            Scope::Global => terms.remove(&self.corner).unwrap_or_default(),
            Scope::Local => {
                let pairs = terms.iter().filter_map(|(sums, coefficient)| {
                    Some((
                        coefficient,
                        self.weight.get(&difference(&self.corner, sums))?,
                    ))
                });
                self.ring.0.sum_of_products(pairs)
            }
        }
    }
}

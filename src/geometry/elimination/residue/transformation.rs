//! Combinations `g = A f` of a system in which each `g_j` is led by a power of the unknown `j`.
//!
//! The multiples of the system are brought to echelon form degree by degree, and each row keeps its
//! cofactors. Monomials are written as their partial sums `e_j + .. + e_n`. That respects products and
//! turns the lexicographic order into a graded one, in which the triangular systems of Bykov, Kytmanov
//! and Lazman are led by pure powers as they stand.

use std::collections::HashMap;

use crate::algebra::arith::{Element, Field, Ring};
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::{Monomial, Polynomial, PolynomialRing};
use crate::control::{checkpoint, progress};
use crate::geometry::elimination::monomials;

/// Which roots count, and so which term leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// All of them; a term of the highest degree.
    Global,
    /// The origin; a term of the lowest degree. A pure power must be the only one of that degree.
    Local,
}

pub fn partial_sums(exponents: impl DoubleEndedIterator<Item = u32>) -> Vec<u32> {
    let mut sums: Vec<u32> = exponents
        .rev()
        .scan(0u32, |sum, exponent| {
            *sum = sum.saturating_add(exponent);
            Some(*sum)
        })
        .collect();
    sums.reverse();
    sums
}

pub fn exponent(sums: &[u32], unknown: usize) -> u32 {
    sums[unknown] - sums.get(unknown + 1).unwrap_or(&0)
}

pub fn graded<F: Field>(
    ring: &PolynomialRing<F>,
    polynomial: &Polynomial<F::Element>,
    unknowns: usize,
) -> Polynomial<F::Element> {
    ring.sum_terms(polynomial.terms().map(|(monomial, coefficient)| {
        (
            partial_sums(monomial.exponents(unknowns).into_iter()),
            coefficient.clone(),
        )
    }))
}

impl Scope {
    pub fn lead<E: Element>(self, polynomial: &Polynomial<E>) -> Option<(Monomial<'_>, &E)> {
        match self {
            Self::Global => polynomial.terms().next(),
            Self::Local => polynomial.terms().next_back(),
        }
    }
}

/// A combination, followed by its cofactors.
type Row<E> = Vec<Polynomial<E>>;

pub struct Transformation<E> {
    /// Monic.
    pub combinations: Vec<Polynomial<E>>,
    pub determinant: Polynomial<E>,
}

struct Search<'a, F: Field> {
    ring: &'a PolynomialRing<F>,
    scope: Scope,
    by_lead: HashMap<Vec<u32>, Row<F::Element>>,
    pure_powers: Vec<Option<Row<F::Element>>>,
}

impl<F: Field> Search<'_, F> {
    fn monic(&self, row: &Row<F::Element>) -> Option<Row<F::Element>> {
        let inverse = self.ring.0.inverse(self.scope.lead(&row[0])?.1)?;
        Some(
            row.iter()
                .map(|part| self.ring.scale(part, &inverse))
                .collect(),
        )
    }

    /// Keeps the row for each unknown that still lacks a pure power, if one leads it.
    fn record(&mut self, row: &Row<F::Element>) {
        let Some((lead, _)) = self.scope.lead(&row[0]) else {
            return;
        };
        let sums = lead.exponents(self.pure_powers.len());
        let leads = self.scope == Scope::Global
            || row[0]
                .monomials()
                .rev()
                .nth(1)
                .is_none_or(|next| next.exponent(0) > sums[0]);
        for unknown in 0..sums.len() {
            if leads && self.pure_powers[unknown].is_none() && exponent(&sums, unknown) == sums[0] {
                self.pure_powers[unknown] = self.monic(row);
            }
        }
    }

    /// Cancels the lead while a known row has it. Returns the lead that is left, unless it is above `degree`.
    fn reduce(&self, row: &mut Row<F::Element>, degree: u32) -> Option<Vec<u32>> {
        loop {
            checkpoint();
            let (lead, coefficient) = self.scope.lead(&row[0])?;
            let (sums, factor) = (lead.exponents(self.pure_powers.len()), coefficient.clone());
            let Some(known) = self.by_lead.get(&sums) else {
                return (sums[0] <= degree).then_some(sums);
            };
            row.iter_mut().zip(known).for_each(|(part, other)| {
                self.ring.sub_assign(part, &self.ring.scale(other, &factor))
            });
        }
    }

    /// Returns the row if its lead rises above `degree`, as only a local one can.
    fn insert(&mut self, mut row: Row<F::Element>, degree: u32) -> Option<Row<F::Element>> {
        let Some(lead) = self.reduce(&mut row, degree) else {
            return (!row[0].is_zero()).then_some(row);
        };
        self.record(&row);
        self.by_lead.insert(lead, self.monic(&row)?);
        None
    }

    /// Records each power of this degree that the rows reduce to terms of higher degree.
    fn record_local_powers(&mut self, degree: u32) {
        let count = self.pure_powers.len();
        for unknown in 0..count {
            let power = self
                .ring
                .sum_terms([(vec![degree; unknown + 1], self.ring.0.one())]);
            let mut row = vec![Polynomial::zero(); count + 1];
            row[0] = power.clone();
            if self.pure_powers[unknown].is_none() && self.reduce(&mut row, degree).is_none() {
                self.ring.sub_assign(&mut row[0], &power);
                self.record(&row);
            }
        }
    }
}

/// For a square system in graded form. `None` if there is none up to `max_degree`, or if the origin is no isolated root.
pub fn find<F: Field>(
    ring: &PolynomialRing<F>,
    system: &[Polynomial<F::Element>],
    scope: Scope,
    max_degree: u32,
) -> Option<Transformation<F::Element>> {
    let count = system.len();
    let leads: Vec<Vec<u32>> = system
        .iter()
        .map(|equation| Some(scope.lead(equation)?.0.exponents(count)))
        .collect::<Option<_>>()?;
    let multiple = |index: usize, sums: &[u32]| -> Row<F::Element> {
        let factor = ring.sum_terms([(sums, ring.0.one())]);
        let cofactors = (0..count).map(|other| {
            if other == index {
                factor.clone()
            } else {
                Polynomial::zero()
            }
        });
        [ring.mul(&factor, &system[index])]
            .into_iter()
            .chain(cofactors)
            .collect()
    };
    let mut search = Search {
        ring,
        scope,
        by_lead: HashMap::new(),
        pure_powers: vec![None; count],
    };
    for index in 0..count {
        search.record(&multiple(index, &[]));
    }
    let (mut degree, mut waiting, mut seen) = (0, Vec::new(), 0);
    while search.pure_powers.iter().any(Option::is_none) {
        progress("transformation law", degree as usize, None);
        // An isolated root has no more standard monomials than Bezout's number, which bounds the degree too.
        if degree > max_degree
            || (scope == Scope::Local && seen - search.by_lead.len() > max_degree as usize)
        {
            return None;
        }
        let mut rows = std::mem::take(&mut waiting);
        for (index, lead) in leads.iter().enumerate() {
            for point in monomials(count, i64::from(degree) - i64::from(lead[0])) {
                // A multiplier that an earlier lead divides gives only a trivial syzygy.
                if !leads[..index].iter().any(|earlier| {
                    (0..count)
                        .all(|unknown| i64::from(exponent(earlier, unknown)) <= point[unknown])
                }) {
                    rows.push(multiple(
                        index,
                        &partial_sums(point.iter().map(|&entry| entry as u32)),
                    ));
                }
            }
        }
        waiting.extend(
            rows.into_iter()
                .filter_map(|row| search.insert(row, degree)),
        );
        if scope == Scope::Local {
            search.record_local_powers(degree);
        }
        seen += monomials(count, degree.into()).len();
        degree += 1;
    }
    let rows: Vec<Row<F::Element>> = search.pure_powers.into_iter().flatten().collect();
    let determinant = Matrix::from_fn(count, count, |i, j| rows[i][j + 1].clone())
        .determinant_without_division(ring);
    Some(Transformation {
        combinations: rows.into_iter().map(|mut row| row.swap_remove(0)).collect(),
        determinant,
    })
}

//! The monomials of a polynomial as a tree, on which a value costs one product for each node.

use std::borrow::Cow;
use std::ops::Range;

use super::sparse::dense_length;
use super::{Polynomial, Univariate};
use crate::algebra::arith::{Element, Ring};

/// Level v has a node for each monomial in the variables up to v that begins a term.
pub struct Nested {
    levels: Vec<Level>,
}

#[derive(Clone, Default)]
struct Level {
    /// The exponents that occur, rising.
    distinct: Vec<u32>,
    /// For each node, the position of its exponent in `distinct`.
    ranks: Vec<u32>,
    /// Where the children of each node of the level above begin, and the last end.
    bounds: Vec<u32>,
}

impl Level {
    fn families(&self) -> impl Iterator<Item = Range<usize>> {
        self.bounds
            .windows(2)
            .map(|pair| pair[0] as usize..pair[1] as usize)
    }

    /// Turns exponents into ranks.
    fn finish(&mut self) {
        self.bounds.push(self.ranks.len() as u32);
        let mut seen = 0u64;
        for &exponent in &self.ranks {
            match 1u64.checked_shl(exponent) {
                Some(bit) => seen |= bit,
                None => self.distinct.push(exponent),
            }
        }
        self.distinct
            .extend((0..64).filter(|exponent| seen >> exponent & 1 == 1));
        self.distinct.sort_unstable();
        self.distinct.dedup();
        if self
            .distinct
            .last()
            .is_some_and(|&top| top as usize >= self.distinct.len())
        {
            for rank in &mut self.ranks {
                *rank = self.distinct.partition_point(|exponent| exponent < rank) as u32;
            }
        }
    }
}

impl Nested {
    /// With a level for each of the first `variables`, beyond which none occurs.
    pub fn new<E: Element>(polynomial: &Polynomial<E>, variables: usize) -> Self {
        let mut levels = vec![Level::default(); variables];
        let mut is_new = vec![false; polynomial.term_count()];
        if let Some(first) = is_new.first_mut() {
            *first = true;
        }
        for (variable, level) in levels.iter_mut().enumerate() {
            let mut previous = 0;
            for (exponent, is_new) in polynomial.exponents(variable).zip(&mut is_new) {
                if *is_new {
                    level.bounds.push(level.ranks.len() as u32);
                }
                if *is_new || exponent != previous {
                    level.ranks.push(exponent);
                    (*is_new, previous) = (true, exponent);
                }
            }
            level.finish();
        }
        Self { levels }
    }

    /// The exponent at each node of a level.
    pub fn exponents(&self, variable: usize) -> impl Iterator<Item = usize> {
        let level = &self.levels[variable];
        level
            .ranks
            .iter()
            .map(|&rank| level.distinct[rank as usize] as usize)
    }

    /// The powers of `value` that a level needs.
    pub fn powers<R: Ring>(
        &self,
        ring: &R,
        variable: usize,
        value: &R::Element,
    ) -> Vec<R::Element> {
        let (mut power, mut previous) = (ring.one(), 0);
        let next = |&exponent: &u32| {
            power = match exponent - std::mem::replace(&mut previous, exponent) {
                1 => ring.mul(&power, value),
                gap => ring.mul(&power, &ring.pow(value, gap.into())),
            };
            power.clone()
        };
        self.levels[variable].distinct.iter().map(next).collect()
    }

    /// From coefficients at the nodes of a level, those of the level above once the variable has a value.
    pub fn collapse<R: Ring>(
        &self,
        ring: &R,
        variable: usize,
        coefficients: &[R::Element],
        powers: &[R::Element],
    ) -> Vec<R::Element> {
        let level = &self.levels[variable];
        let sum = |family: Range<usize>| {
            let powers = level.ranks[family.clone()]
                .iter()
                .map(|&rank| &powers[rank as usize]);
            ring.sum_of_products(coefficients[family].iter().zip(powers))
        };
        level.families().map(sum).collect()
    }

    /// For each node of a level, the position of its parent.
    pub fn parents(&self, variable: usize) -> impl Iterator<Item = usize> {
        let families = self.levels[variable].families().enumerate();
        families.flat_map(|(parent, family)| std::iter::repeat_n(parent, family.len()))
    }

    /// The value of each monomial in as many variables as `point` has.
    pub fn monomial_values<R: Ring>(&self, ring: &R, point: &[R::Element]) -> Vec<R::Element> {
        let mut values = vec![ring.one(); 1];
        for (variable, value) in point.iter().enumerate() {
            let powers = self.powers(ring, variable, value);
            let nodes = self.parents(variable).zip(&self.levels[variable].ranks);
            values = nodes
                .map(|(parent, &rank)| ring.mul(&values[parent], &powers[rank as usize]))
                .collect();
        }
        values
    }

    /// The coefficients at the nodes of level `first - 1`, once the variables from `first` on have
    /// their values in `point`.
    pub fn specialize<R: Ring>(
        &self,
        ring: &R,
        coefficients: &[R::Element],
        first: usize,
        point: &[R::Element],
    ) -> Vec<R::Element> {
        let mut values = Cow::Borrowed(coefficients);
        for variable in (first..self.levels.len()).rev() {
            values = self
                .collapse(
                    ring,
                    variable,
                    &values,
                    &self.powers(ring, variable, &point[variable]),
                )
                .into();
        }
        values.into_owned()
    }

    pub fn evaluate<R: Ring>(
        &self,
        ring: &R,
        coefficients: &[R::Element],
        point: &[R::Element],
    ) -> R::Element {
        self.specialize(ring, coefficients, 0, point)
            .pop()
            .unwrap_or_default()
    }

    /// The polynomial in variable 0 with these coefficients at the first level.
    pub fn univariate<E: Element>(&self, coefficients: &[E]) -> Univariate<E> {
        let mut dense = vec![
            E::default();
            self.levels[0]
                .distinct
                .last()
                .map_or(0, |&top| dense_length(top))
        ];
        for (exponent, coefficient) in self.exponents(0).zip(coefficients) {
            dense[exponent] = coefficient.clone();
        }
        Univariate::new(dense)
    }
}

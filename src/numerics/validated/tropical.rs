//! Refutes a box by the sizes of the terms alone, however far it reaches.
//!
//! No term of a sum that is zero is much larger than every term of the other sign. In the logarithms of
//! the variables that is a choice among linear inequalities. The choices are tried as they are broken, by the
//! simplex method of Dutertre and de Moura, "A fast linear-arithmetic solver for DPLL(T)". Its tableau is
//! exact, and each contradiction is checked on intervals.

use std::sync::Arc;

use super::lifting::{Monomial, product};
use super::relation::Relation;
use crate::algebra::arith::{Rational, Sign};
use crate::control::checkpoint;
use crate::numerics::graph::balances::Basis;
use crate::numerics::graph::{Map, Signs};
use crate::numerics::interval::Interval;

/// An inequality is broken only by more than this, in the logarithm.
const MARGIN: f64 = 0.05;

/// The point of the simplex method is within its bounds up to this.
const TOLERANCE: f64 = 1e-6;

/// A term by its size.
struct Size {
    /// `None` if it may be zero.
    sign: Option<Sign>,
    coefficient: [f64; 2],
    monomial: Monomial,
    exponents: Vec<(usize, f64)>,
}

/// Gives more sums that are zero, which suit the point with these logarithms.
pub type Recombine<'a> = &'a mut dyn FnMut(&[f64]) -> Vec<Arc<Relation>>;

pub struct Tropical<'a> {
    ranges: &'a [Interval],
    sums: Vec<Vec<Size>>,
    /// Each row gives its pivot in the other columns. After the variables, a column is a ratio of two terms.
    tableau: Basis,
    ratios: Map<Monomial, usize>,
    bounds: Vec<[f64; 2]>,
    point: Vec<f64>,
    recombine: Recombine<'a>,
    effort: usize,
    work: usize,
}

impl<'a> Tropical<'a> {
    pub fn new(
        ranges: &'a [Interval],
        relations: &[Arc<Relation>],
        recombine: Recombine<'a>,
        effort: usize,
    ) -> Self {
        let bounds: Vec<[f64; 2]> = ranges.iter().map(|range| range.abs().ln_bounds()).collect();
        let point = bounds
            .iter()
            .map(|[low, high]| 0.0_f64.max(*low).min(*high).max(-1e9))
            .collect();
        let mut this = Self {
            ranges,
            sums: Vec::new(),
            tableau: Basis::new([]),
            ratios: Map::default(),
            bounds,
            point,
            recombine,
            effort,
            work: 0,
        };
        relations.iter().for_each(|relation| this.add(relation));
        this
    }

    pub fn work(&self) -> usize {
        self.work + self.tableau.work
    }

    fn add(&mut self, relation: &Relation) {
        let size = |(summand, monomial): (&super::relation::Summand, &Monomial)| {
            let of_factor = |(variable, exponent): &(usize, Rational)| {
                (Signs::of_interval(self.ranges[*variable]) & relation.signs_of(*variable))
                    .pow(exponent)
            };
            let signs = monomial
                .iter()
                .map(of_factor)
                .fold(Signs::of_interval(summand.coefficient), |product, signs| {
                    product * signs
                });
            Size {
                sign: [Sign::Negative, Sign::Positive]
                    .into_iter()
                    .find(|sign| signs == (*sign).into()),
                coefficient: summand.coefficient.abs().ln_bounds(),
                exponents: relation
                    .factors(summand)
                    .iter()
                    .map(|(variable, power)| (*variable, power.bounds()[0]))
                    .collect(),
                monomial: monomial.clone(),
            }
        };
        self.sums.push(
            relation
                .summands
                .iter()
                .zip(&relation.monomials)
                .map(size)
                .collect(),
        );
        self.work += 20 * relation.summands.len();
    }

    fn column(&mut self, ratio: Monomial) -> usize {
        *self.ratios.entry(ratio).or_insert_with_key(|ratio| {
            self.tableau.push(
                [&ratio[..], &[(self.bounds.len(), -Rational::ONE)]].concat(),
                self.bounds.len(),
            );
            self.bounds.push([f64::NEG_INFINITY, f64::INFINITY]);
            self.point.push(0.0);
            self.bounds.len() - 1
        })
    }

    /// Moves the point within the bounds. `None` if that fails without a proof that it must.
    fn is_feasible(&mut self) -> Option<bool> {
        self.point
            .iter_mut()
            .zip(&self.bounds)
            .for_each(|(value, [low, high])| *value = value.max(*low).min(*high));
        loop {
            checkpoint();
            (self.work() < self.effort).then_some(())?;
            let mut broken = None;
            for (index, (row, pivot)) in self
                .tableau
                .rows
                .iter()
                .zip(self.tableau.pivots.iter().flatten())
                .enumerate()
            {
                let entries = || {
                    row.entries
                        .iter()
                        .zip(&row.ranges)
                        .map(|(entry, range)| (entry.0, range.low.to_f64()))
                };
                let own = entries().find(|entry| entry.0 == *pivot)?.1;
                let value = -entries()
                    .filter(|entry| entry.0 != *pivot)
                    .map(|(column, factor)| factor * self.point[column])
                    .sum::<f64>()
                    / own;
                let excess = value
                    - value
                        .max(self.bounds[*pivot][0])
                        .min(self.bounds[*pivot][1]);
                self.point[*pivot] = value;
                self.work += row.entries.len() / 2;
                if excess.abs() > TOLERANCE && broken.is_none_or(|(_, known, _)| *pivot < known) {
                    broken = Some((index, *pivot, excess * own));
                }
            }
            let Some((index, pivot, direction)) = broken else {
                return Some(true);
            };
            let row = self.tableau.rows[index].clone();
            let can_move = |(column, factor): &&(usize, Rational)| match (direction > 0.0)
                == factor.is_positive()
            {
                _ if *column == pivot => false,
                true => self.point[*column] < self.bounds[*column][1],
                false => self.point[*column] > self.bounds[*column][0],
            };
            let Some((column, _)) = row.entries.iter().find(can_move) else {
                let sum: Interval = row
                    .entries
                    .iter()
                    .zip(&row.ranges)
                    .map(|(entry, factor)| {
                        *factor
                            * Interval::between(self.bounds[entry.0][0], self.bounds[entry.0][1])
                    })
                    .sum();
                return sum.sign().filter(|sign| *sign != Sign::Zero).map(|_| false);
            };
            self.point[pivot] = self.point[pivot]
                .max(self.bounds[pivot][0])
                .min(self.bounds[pivot][1]);
            self.tableau.exchange(index, *column);
        }
    }

    /// The ratios to a term that is too large at the point, each with the least that one of them must be.
    fn broken_choice(&mut self) -> Option<Vec<(Monomial, f64)>> {
        let value = |term: &Size, end: usize| {
            term.exponents
                .iter()
                .fold(term.coefficient[end], |sum, (variable, exponent)| {
                    sum + exponent * self.point[*variable]
                })
        };
        let mut best: Option<(f64, Vec<(&Size, &Size)>)> = None;
        for sum in &self.sums {
            self.work += 2 * sum.len();
            let Some(leader) = sum
                .iter()
                .filter(|term| term.sign.is_some())
                .max_by(|a, b| value(a, 0).total_cmp(&value(b, 0)))
            else {
                continue;
            };
            let opposite = || sum.iter().filter(|term| term.sign != leader.sign);
            let count = opposite().count() as f64;
            let excess = value(leader, 0)
                - opposite()
                    .map(|term| value(term, 1))
                    .fold(f64::NEG_INFINITY, f64::max)
                - count.max(1.0).ln();
            // Few choices matter more than a wide breach.
            let merit = excess.min(20.0) / 20.0 - count;
            if excess > MARGIN && best.as_ref().is_none_or(|known| merit > known.0) {
                best = Some((merit, opposite().map(|term| (term, leader)).collect()));
            }
        }
        let pairs = best?.1;
        let share = Interval::from(pairs.len() as f64).ln();
        let choice = |(term, leader): &(&Size, &Size)| {
            (
                product(&term.monomial, &leader.monomial, &-Rational::ONE),
                (Interval::from(leader.coefficient[0]) - term.coefficient[1].into() - share)
                    .bounds()[0],
            )
        };
        Some(pairs.iter().map(choice).collect())
    }

    /// Whether the box is proved to hold no solution.
    pub fn refutes(&mut self) -> bool {
        match self.is_feasible() {
            Some(true) => {}
            verdict => return verdict.is_some(),
        }
        let choices = self.broken_choice().or_else(|| {
            (self.recombine)(&self.point[..self.ranges.len()])
                .iter()
                .for_each(|relation| self.add(relation));
            self.broken_choice()
        });
        choices.is_some_and(|choices| {
            choices.into_iter().all(|(ratio, least)| {
                let column = self.column(ratio);
                let before = self.bounds[column];
                self.bounds[column][0] = before[0].max(least);
                let is_refuted = self.refutes();
                self.bounds[column] = before;
                is_refuted
            })
        })
    }
}

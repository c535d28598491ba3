//! A resultant from its values modulo primes.
//!
//! On a dense grid, bounds on its degrees and coefficients make it certain: Collins, "The calculation
//! of multivariate polynomial resultants".

use crate::algebra::arith::modular::lift;
use crate::algebra::arith::{Integer, PrimeField, Ring};
use crate::algebra::poly::grid::{Grid, GridProblem, Staircase};
use crate::algebra::poly::interpolation::{self, BlackBox, Probe};
use crate::algebra::poly::nested::Nested;
use crate::algebra::poly::{Polynomial, Univariate, UnivariateRing};
use crate::control::limits::MAX_EXPONENT;
use crate::control::{abort, checkpoint, parallel};

/// A grid with few axes, or one that is this cheap, is preferred to sparse interpolation.
const DENSE_VARIABLES: usize = 3;
const CHEAP_GRID_COST: f64 = 1e8;

/// So is a grid for inputs that have this share of the terms that their degrees allow.
const DENSE_SHARE: f64 = 0.1;

fn is_dense(input: &Polynomial) -> bool {
    input.term_count() as f64
        >= DENSE_SHARE * Staircase::new(input.degrees(), input.total_degree()).size()
}

/// Two polynomials with the eliminated variable first, and bounds on their resultant.
pub struct Pair {
    inputs: [Polynomial; 2],
    trees: [Nested; 2],
    lengths: [usize; 2],
    /// The old numbers of the variables 1, 2, ..
    others: Vec<usize>,
    /// In those variables from the last to the first, which is the order in which they get values.
    staircase: Staircase,
    bits: u64,
}

/// A bound on a degree of the resultant, from that degree of each coefficient. If coefficient i has
/// degree at most `c - slope * i`, each term of the determinant has a degree that is known.
fn degree_bound(inputs: [&Univariate<Polynomial>; 2], degree: impl Fn(&Polynomial) -> u64) -> u64 {
    let [m, n] = inputs.map(|input| input.length() as i128 - 1);
    let profiles = inputs.map(|input| {
        let terms = input
            .coefficients()
            .iter()
            .zip(0..)
            .filter(|term| !term.0.is_zero());
        terms
            .map(|(coefficient, power)| (i128::from(degree(coefficient)), power))
            .collect::<Vec<(i128, i128)>>()
    });
    let bound = |slope: i128| {
        let [a, b] = profiles.each_ref().map(|profile| {
            profile
                .iter()
                .map(|(degree, power)| degree + slope * power)
                .max()
                .unwrap_or(0)
        });
        n * a + m * b - slope * m * n
    };
    (-2..=2)
        .map(bound)
        .min()
        .unwrap_or(0)
        .clamp(0, u64::MAX.into()) as u64
}

impl Pair {
    pub fn new(
        inputs: [&Polynomial; 2],
        dense: [&Univariate<Polynomial>; 2],
        variable: usize,
    ) -> Self {
        let mut others = [inputs[0].variables(), inputs[1].variables()].concat();
        others.sort_unstable();
        others.dedup();
        others.retain(|other| *other != variable);
        let inputs = inputs.map(|input| {
            input.rename(|old| {
                others
                    .binary_search(&old)
                    .map_or(0, |position| position + 1)
            })
        });
        let bound = |&other: &usize| {
            degree_bound(dense, |part| part.degree(other).into()).min(MAX_EXPONENT.into()) as u32
        };
        let staircase = Staircase::new(
            others.iter().rev().map(bound).collect(),
            degree_bound(dense, Polynomial::total_degree),
        );
        // Hadamard's bound on the unit torus: Goldstein and Graham, "A Hadamard-type bound on the
        // coefficients of a determinant of polynomials".
        let [a_norm, b_norm] = dense.map(|input| {
            let square = |part: &Polynomial| {
                part.coefficients()
                    .iter()
                    .map(Integer::abs)
                    .sum::<Integer>()
                    .pow(2)
            };
            input
                .coefficients()
                .iter()
                .map(square)
                .sum::<Integer>()
                .log2()
                / 2.0
        });
        let lengths = dense.map(Univariate::length);
        let bits = (a_norm * (lengths[1] - 1) as f64 + b_norm * (lengths[0] - 1) as f64) as u64 + 2;
        let trees = inputs
            .each_ref()
            .map(|input| Nested::new(input, others.len() + 1));
        Self {
            inputs,
            trees,
            lengths,
            others,
            staircase,
            bits,
        }
    }

    pub fn prefers_grid(&self) -> bool {
        let cost = self.dense_cost();
        cost.is_finite()
            && (self.others.len() <= DENSE_VARIABLES
                || cost < CHEAP_GRID_COST
                || self.inputs.iter().all(is_dense))
    }

    /// Nanoseconds; infinite if the grid is too large.
    pub fn dense_cost(&self) -> f64 {
        let [m, n] = self.lengths.map(|length| length as f64);
        let euclid = 300.0 + 60.0 * (m + n) + 3.0 * m * n.min(1000.0);
        self.staircase.cost(self.bits, 1.0, euclid)
    }

    fn residues(&self, field: PrimeField) -> [Vec<u64>; 2] {
        self.inputs.each_ref().map(|input| {
            input
                .coefficients()
                .iter()
                .map(|value| field.reduce_integer(value))
                .collect()
        })
    }

    /// From the coefficients of the powers of variable 0; `None` if a degree has dropped.
    fn value(&self, field: PrimeField, coefficients: &[Vec<u64>; 2]) -> Option<u64> {
        let [a, b] = [0, 1].map(|side| self.trees[side].univariate(&coefficients[side]));
        ([a.length(), b.length()] == self.lengths)
            .then(|| UnivariateRing(field).euclidean_resultant(&a, &b))
    }

    /// Appends the values on the part of the grid where the variables above `variable` are fixed, with
    /// `left` of the total degree. `powers` is indexed by axis, node and input.
    fn walk(
        &self,
        field: PrimeField,
        powers: &[Vec<[Vec<u64>; 2]>],
        coefficients: &[Vec<u64>; 2],
        left: usize,
    ) -> Option<Vec<u64>> {
        let Some((nodes, later)) = powers.split_first() else {
            return Some(vec![self.value(field, coefficients)?]);
        };
        checkpoint();
        let count = nodes.len().min(left + 1);
        let is_outermost = powers.len() == self.others.len();
        let operations = if is_outermost {
            self.dense_cost() as usize
        } else {
            0
        };
        let parts = parallel::map_sized(count, operations, |node| {
            let collapsed = [0, 1].map(|side| {
                self.trees[side].collapse(
                    &field,
                    powers.len(),
                    &coefficients[side],
                    &nodes[node][side],
                )
            });
            self.walk(field, later, &collapsed, left - node)
        });
        Some(parts.into_iter().collect::<Option<Vec<_>>>()?.concat())
    }

    pub fn dense(&self) -> Polynomial {
        let (grid, count) = (&Grid::new(&self.staircase), self.others.len());
        let values = |field: PrimeField| {
            let tables = |(axis, nodes): (usize, &Vec<u64>)| {
                let table = |node| {
                    self.trees
                        .each_ref()
                        .map(|tree| tree.powers(&field, count - axis, node))
                };
                nodes.iter().map(table).collect()
            };
            let powers: Vec<_> = grid.nodes(field).iter().enumerate().map(tables).collect();
            self.walk(
                field,
                &powers,
                &self.residues(field),
                self.staircase.total as usize,
            )
        };
        let resultant = lift(&GridProblem {
            grid,
            bits: self.bits,
            values: &values,
        })
        .unwrap_or_else(|error| abort(error));
        resultant.rename(|axis| self.others[count - 1 - axis])
    }

    pub fn sparse(&self) -> Polynomial {
        let outputs = interpolation::integer_polynomials(self).unwrap_or_else(|error| abort(error));
        outputs[0].rename(|position| self.others[position])
    }
}

impl BlackBox for Pair {
    fn variables(&self) -> usize {
        self.others.len()
    }

    fn degree_bounds(&self) -> Option<Vec<u32>> {
        Some(self.staircase.degrees.iter().rev().copied().collect())
    }

    fn modulo(&self, field: PrimeField) -> Option<Probe<'_>> {
        let residues = self.residues(field);
        Some(Box::new(move |point| {
            let point = [&[field.zero()], point].concat();
            let coefficients =
                [0, 1].map(|side| self.trees[side].specialize(&field, &residues[side], 1, &point));
            Some(vec![self.value(field, &coefficients)?])
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::poly::resultant::RING;
    use crate::algebra::poly::samples;
    use crate::control::Random;

    #[test]
    fn both_interpolations_agree_with_subresultants() {
        let mut random = Random::new(1);
        for (variables, degree, terms, variable) in
            [(1, 12, 9, 0), (2, 4, 9, 1), (3, 3, 6, 1), (4, 2, 5, 3)]
        {
            let [a, b] = [4, 3].map(|power| {
                let top = Polynomial::variable(variable).pow(power)
                    * (Polynomial::variable(0) - Polynomial::from(1 << 40));
                samples::polynomial(variables, degree, terms, &mut random) + top
            });
            let dense = [&a, &b].map(|input| input.coefficients_in(variable));
            let (pair, expected) = (
                Pair::new([&a, &b], dense.each_ref(), variable),
                RING.resultant(&dense[0], &dense[1]),
            );
            assert_eq!(
                [&pair.dense(), &pair.sparse(), &a.resultant(&b, variable)],
                [&expected; 3]
            );
        }
    }
}

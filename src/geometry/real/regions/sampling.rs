//! Samples the open cells, labels them, and finds the hypersurfaces across which the label changes.

use std::collections::{BTreeMap, BTreeSet};

use super::RegionProblem;
use crate::algebra::arith::{Comparison, Rational};
use crate::algebra::factor::factor;
use crate::algebra::poly::{Formula, Polynomial};
use crate::algebra::roots::Coordinate;
use crate::control::{Random, Result, parallel, progress};
use crate::geometry::real::decomposition::{Cell, Decomposition};
use crate::geometry::real::matrix::irreducible_factors;
use crate::geometry::real::ordering::Ordering;
use crate::geometry::real::projection::{Cells, Projection, is_definite};
use crate::geometry::real::rewriting::conjuncts;
use crate::geometry::real::stack::Stack;

/// Labels are taken at points with this many random bits in each coordinate, which miss any
/// exceptional set of measure zero that the boundary does not list.
const GENERIC_BITS: u32 = 30;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sampling {
    Simplest,
    Generic,
}

/// A section: over an open cell it is a root of one column only.
#[derive(Clone, Copy)]
pub struct Wall {
    pub column: usize,
    /// Among that column's real roots, from 1.
    pub rank: usize,
}

/// An open cell, or a whole cylinder outside the domain.
pub struct OpenCell {
    pub cell: Cell,
    /// In the parameters' own order; absent outside the domain.
    pub sample: Option<Vec<Rational>>,
    /// Below and above it, on each level.
    pub walls: Vec<[Option<Wall>; 2]>,
}

pub struct CellSampling<'a, L, F> {
    pub problem: &'a RegionProblem,
    pub label: F,
    labels: BTreeMap<Vec<Rational>, L>,
    /// Every factor of the boundary; samples avoid even those that are dropped.
    factors: Vec<Polynomial>,
    positive: Vec<usize>,
}

impl<'a, L: Clone + Eq + Send + Sync, F: Fn(&[Rational]) -> Result<L> + Sync>
    CellSampling<'a, L, F>
{
    pub fn new(problem: &'a RegionProblem, label: F) -> Self {
        let varying: BTreeSet<&Polynomial> = problem
            .boundary
            .iter()
            .filter(|polynomial| !polynomial.is_constant())
            .collect();
        let factors: BTreeSet<Polynomial> = varying
            .into_iter()
            .flat_map(|polynomial| factor(polynomial).bases())
            .collect();
        let positive = positive_variables(&problem.domain);
        Self {
            problem,
            label,
            labels: BTreeMap::new(),
            factors: factors.into_iter().collect(),
            positive,
        }
    }

    pub fn domain(&self, ordering: &Ordering) -> Formula {
        self.problem
            .domain
            .map(|polynomial| ordering.apply(polynomial))
    }

    pub fn project(&self, ordering: &Ordering, boundary: &[Polynomial]) -> Result<Projection> {
        let positive = self
            .positive
            .iter()
            .map(|&variable| ordering.level_of(variable))
            .collect();
        let mut projection = Projection::new(self.problem.parameters, Cells::Open, positive);
        let boundary = boundary.iter().map(|polynomial| ordering.apply(polynomial));
        projection.extend(boundary.chain(irreducible_factors(&self.domain(ordering))))?;
        Ok(projection)
    }

    /// In the order of their paths.
    pub fn cells(
        &self,
        decomposition: &Decomposition,
        ordering: &Ordering,
        sampling: Sampling,
    ) -> Result<Vec<OpenCell>> {
        let avoided: Vec<Polynomial> = self
            .factors
            .iter()
            .map(|polynomial| ordering.apply(polynomial))
            .collect();
        let sample = |stack: &Stack, sector: usize| {
            let mut value = stack.sample(sector);
            if sampling == Sampling::Generic {
                let word = Random::new(
                    (sector * decomposition.dimension() + stack.base.dimension()) as u64,
                )
                .word();
                let share = Rational::new(word >> (64 - GENERIC_BITS) | 1, 1u64 << GENERIC_BITS);
                value = &value + (stack.sample_above(sector, &value) - &value) * share;
            }
            let is_bad = |value: &Rational| {
                let point = stack.base.extended(Coordinate::Rational(value.clone()));
                avoided
                    .iter()
                    .any(|polynomial| point.specialized(polynomial).is_zero())
            };
            while is_bad(&value) {
                value = stack.sample_above(sector, &value);
            }
            value
        };
        let is_outside = |cell: &Cell| decomposition.matrix.truth(&cell.signs) == Some(false);
        let mut cells = vec![OpenCell {
            cell: decomposition.origin(),
            sample: None,
            walls: Vec::new(),
        }];
        for level in 0..decomposition.dimension() {
            let columns: Vec<usize> = decomposition.columns_at(level).collect();
            let lifted = parallel::map(&cells, |piece| {
                (!is_outside(&piece.cell))
                    .then(|| decomposition.lift_by(&piece.cell, &columns, sample))
                    .transpose()
            });
            for (piece, cylinder) in std::mem::take(&mut cells).into_iter().zip(lifted) {
                let Some(cylinder) = cylinder? else {
                    cells.push(piece);
                    continue;
                };
                let mut walls = vec![None];
                let mut ranks = vec![0; columns.len()];
                for owner in cylinder
                    .stack
                    .sections
                    .iter()
                    .map(|section| section.owners[0])
                {
                    ranks[owner] += 1;
                    walls.push(Some(Wall {
                        column: columns[owner],
                        rank: ranks[owner],
                    }));
                }
                walls.push(None);
                for (cell, pair) in cylinder.cells.into_iter().step_by(2).zip(walls.windows(2)) {
                    let walls = [&piece.walls[..], &[[pair[0], pair[1]]]].concat();
                    cells.push(OpenCell {
                        cell,
                        sample: None,
                        walls,
                    });
                }
            }
        }
        for piece in cells.iter_mut().filter(|piece| !is_outside(&piece.cell)) {
            let coordinate = |variable| {
                piece.cell.point.coordinates()[ordering.level_of(variable)]
                    .as_rational()
                    .cloned()
            };
            piece.sample = (0..self.problem.parameters).map(coordinate).collect();
        }
        Ok(cells)
    }

    pub fn learn<'b>(&mut self, samples: impl Iterator<Item = &'b Vec<Rational>>) -> Result<()> {
        let unknown: BTreeSet<_> = samples
            .filter(|sample| !self.labels.contains_key(*sample))
            .collect();
        let unknown: Vec<_> = unknown.into_iter().collect();
        let labels = parallel::map_range(unknown.len(), |index| {
            progress("counting at sample points", index, Some(unknown.len()));
            (self.label)(unknown[index])
        });
        for (sample, label) in unknown.into_iter().zip(labels) {
            self.labels.insert(sample.clone(), label?);
        }
        Ok(())
    }

    pub fn label_of(&self, piece: &OpenCell) -> Option<&L> {
        self.labels.get(piece.sample.as_ref()?)
    }

    pub fn ordering(&self, boundary: &[Polynomial]) -> Ordering {
        let polynomials: Vec<&Polynomial> = boundary
            .iter()
            .chain(self.problem.domain.polynomials())
            .collect();
        Ordering::new(&polynomials, &[(0..self.problem.parameters).collect()])
    }

    /// Only at the top level are the two sides of a wall neighbours in one stack, so each variable
    /// in turn goes to the top, until every polynomial has been there.
    pub fn true_boundary(&mut self) -> Result<Vec<Polynomial>> {
        let is_edge = |polynomial: &Polynomial| {
            conjuncts(&self.problem.domain).iter().any(|part| matches!(part, Formula::Atom(other, comparison) if other == polynomial && *comparison != Comparison::NotEqual))
        };
        let mut doubtful: Vec<Polynomial> = self
            .factors
            .iter()
            .filter(|factor| !is_edge(factor) && !is_definite(factor, &self.positive))
            .cloned()
            .collect();
        let mut boundary = Vec::new();
        loop {
            let all = [&boundary[..], &doubtful[..]].concat();
            let mut ordering = self.ordering(&all);
            let Some(place) = ordering
                .0
                .iter()
                .rposition(|&variable| doubtful.iter().any(|factor| factor.contains(variable)))
            else {
                boundary.sort_by_key(|polynomial| (polynomial.total_degree(), polynomial.clone()));
                return Ok(boundary);
            };
            ordering.0[place..].rotate_left(1);
            let top = ordering.0[self.problem.parameters - 1];
            let projection = self.project(&ordering, &all)?;
            let decomposition = Decomposition::new(&projection, &self.domain(&ordering));
            let cells = self.cells(&decomposition, &ordering, Sampling::Generic)?;
            for factor in doubtful
                .extract_if(.., |factor| factor.contains(top))
                .collect::<Vec<_>>()
            {
                let renamed = ordering.apply(&factor).primitive();
                let is_wall = |pair: &&[OpenCell]| {
                    pair.iter().all(|piece| piece.sample.is_some())
                        && pair[1].walls[self.problem.parameters - 1][0]
                            .is_some_and(|wall| *decomposition.columns[wall.column] == renamed)
                };
                let walls: Vec<&[OpenCell]> = cells.windows(2).filter(is_wall).collect();
                self.learn(
                    walls
                        .iter()
                        .copied()
                        .flatten()
                        .flat_map(|piece| &piece.sample),
                )?;
                if walls
                    .iter()
                    .any(|pair| self.label_of(&pair[0]) != self.label_of(&pair[1]))
                {
                    boundary.push(factor);
                }
            }
        }
    }
}

/// The variables that a conjunct of the formula makes positive.
fn positive_variables(formula: &Formula) -> Vec<usize> {
    let variable = |part: &Formula| match part {
        Formula::Atom(polynomial, Comparison::Greater | Comparison::GreaterOrEqual) => polynomial
            .main_variable()
            .filter(|&variable| *polynomial == Polynomial::variable(variable)),
        _ => None,
    };
    conjuncts(formula).iter().filter_map(variable).collect()
}

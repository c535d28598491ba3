//! Conditions that describe a union of open cells: by signs, or by the walls of the cells.

use super::Threshold;
use super::sampling::{OpenCell, Wall};
use crate::algebra::arith::{Comparison, Sign};
use crate::algebra::poly::{Formula, Polynomial};
use crate::algebra::roots::Algebraic;
use crate::geometry::real::decomposition::Decomposition;
use crate::geometry::real::description::describe;
use crate::geometry::real::matrix::Signs;
use crate::geometry::real::ordering::Ordering;
use crate::geometry::real::projection::Cells;

/// Writes conditions in the parameters' own order, and collects the thresholds that they mention.
pub struct Writer<'a> {
    pub decomposition: &'a Decomposition<'a>,
    pub ordering: &'a Ordering,
    /// The sections of the first level.
    pub line: &'a [Algebraic],
    pub thresholds: Vec<Threshold>,
}

/// Bounds on each level in turn.
type Conjunction = Vec<Formula>;

impl Writer<'_> {
    /// Positive where the variable of a level exceeds the threshold.
    fn beyond(&mut self, level: usize, threshold: Threshold) -> Polynomial {
        let place = self
            .thresholds
            .iter()
            .position(|known| *known == threshold)
            .unwrap_or_else(|| {
                self.thresholds.push(threshold);
                self.thresholds.len() - 1
            });
        Polynomial::variable(self.ordering.0[level])
            - Polynomial::variable(self.decomposition.dimension() + place)
    }

    fn beyond_section(&mut self, section: usize) -> Polynomial {
        match self.line[section].known_rational() {
            Some(value) => Polynomial::with_root(self.ordering.0[0], value),
            None => self.beyond(0, Threshold::Number(self.line[section].clone())),
        }
    }

    /// The cells' signs must decide whether they are inside. The first level is compared with numbers,
    /// which reads better than the signs of the long polynomials that define them.
    pub fn by_signs(
        &mut self,
        cells: &[OpenCell],
        is_inside: impl Fn(&OpenCell) -> bool,
    ) -> Formula {
        let skipped = (0..self.decomposition.dimension().min(1))
            .flat_map(|level| self.decomposition.columns_at(level))
            .count();
        let mut columns: Vec<Polynomial> = (0..self.line.len())
            .map(|section| self.beyond_section(section))
            .collect();
        columns.extend(
            self.decomposition.columns[skipped..]
                .iter()
                .map(|column| self.ordering.undo(column)),
        );
        let row = |piece: &OpenCell| {
            let side =
                |section: usize| Some(Sign::from(piece.cell.path.first()?.cmp(&(2 * section + 1))));
            (0..self.line.len())
                .map(side)
                .chain(piece.cell.signs[skipped..].iter().copied())
                .collect()
        };
        let rows = |inside: bool| {
            cells
                .iter()
                .filter(|piece| is_inside(piece) == inside)
                .map(row)
                .collect::<Vec<Signs>>()
        };
        let (inside, outside) = (rows(true), rows(false));
        describe(
            &columns,
            &Vec::from_iter(&inside),
            &Vec::from_iter(&outside),
            Cells::Open,
        )
        .map(Polynomial::clone)
    }

    /// That a point is on a piece's side of one of its walls: 0 is the lower, and 1 the upper.
    fn bound(&mut self, piece: &OpenCell, level: usize, side: usize) -> Option<Formula> {
        let Wall { column, rank } = piece.walls[level][side]?;
        let comparison = [Comparison::Greater, Comparison::Less][side];
        let polynomial = self.ordering.undo(self.decomposition.columns[column]);
        let variable = self.ordering.0[level];
        Some(if level == 0 {
            Formula::atom(
                self.beyond_section(piece.cell.path[0] / 2 + side - 1),
                comparison,
            )
        } else if polynomial.degree(variable) == 1 {
            let is_positive = piece.cell.signs[column] == Some(Sign::Positive);
            Formula::atom(
                polynomial,
                if is_positive {
                    Comparison::Greater
                } else {
                    Comparison::Less
                },
            )
        } else {
            Formula::atom(
                self.beyond(
                    level,
                    Threshold::Root {
                        polynomial,
                        variable,
                        rank,
                    },
                ),
                comparison,
            )
        })
    }

    /// For consecutive cells of one cylinder.
    pub fn between(&mut self, first: &OpenCell, last: &OpenCell, level: usize) -> Conjunction {
        [self.bound(first, level, 0), self.bound(last, level, 1)]
            .into_iter()
            .flatten()
            .collect()
    }

    fn conjunctions(
        &mut self,
        cells: &[OpenCell],
        level: usize,
        is_inside: &dyn Fn(&OpenCell) -> bool,
    ) -> Vec<Conjunction> {
        let inside = cells.iter().filter(|piece| is_inside(piece)).count();
        if inside == 0 || inside == cells.len() {
            return vec![Vec::new(); inside.min(1)];
        }
        let slabs = cells.chunk_by(|a, b| a.cell.path[level] == b.cell.path[level]);
        let slabs: Vec<_> = slabs
            .map(|slab| (&slab[0], self.conjunctions(slab, level + 1, is_inside)))
            .collect();
        let mut conjunctions = Vec::new();
        for run in slabs
            .chunk_by(|a, b| a.1 == b.1)
            .filter(|run| !run[0].1.is_empty())
        {
            let bounds = self.between(run[0].0, run[run.len() - 1].0, level);
            conjunctions.extend(run[0].1.iter().map(|rest| [&bounds[..], rest].concat()));
        }
        conjunctions
    }

    /// Always possible. A root is mentioned only after the bounds within which it is real.
    pub fn by_walls(
        &mut self,
        cells: &[OpenCell],
        is_inside: impl Fn(&OpenCell) -> bool,
    ) -> Formula {
        Formula::or(
            self.conjunctions(cells, 0, &is_inside)
                .into_iter()
                .map(Formula::and),
        )
    }
}

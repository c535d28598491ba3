//! Joins labelled cells into regions, each with a sample and a condition.

use super::conditions::Writer;
use super::sampling::{CellSampling, OpenCell, Sampling};
use super::{Classification, Region};
use crate::algebra::arith::Rational;
use crate::algebra::poly::{Formula, Polynomial};
use crate::algebra::roots::Algebraic;
use crate::control::Result;
use crate::geometry::real::decomposition::Decomposition;
use crate::geometry::real::ordering::Ordering;

/// Derivatives are added to tell cells apart by signs only up to this degree and this many times.
/// Beyond that they multiply the cells, and walls make the shorter description.
const MAX_SEPARATOR_DEGREE: u64 = 5;
const MAX_REFINEMENTS: usize = 3;

/// How a region's condition is written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wording {
    Signs,
    Walls,
}

impl<L: Clone + Eq + Send + Sync, F: Fn(&[Rational]) -> Result<L> + Sync> CellSampling<'_, L, F> {
    /// The plainest point of the region at which the label is the general one.
    fn region(&self, members: &[[&OpenCell; 2]], condition: Formula) -> Option<Region<L>> {
        let height = |sample: &Vec<Rational>| {
            sample
                .iter()
                .map(|value| value.numerator().abs() + value.denominator())
                .max()
        };
        let [generic, simple] = members
            .iter()
            .min_by_key(|[_, simple]| simple.sample.as_ref().map(height))?;
        let is_general =
            |sample: &&Vec<Rational>| (self.label)(sample).ok().as_ref() == self.label_of(generic);
        let sample = simple
            .sample
            .as_ref()
            .filter(is_general)
            .or(generic.sample.as_ref())
            .cloned();
        Some(Region {
            sample: sample?,
            label: self.label_of(generic)?.clone(),
            condition,
            interval: None,
        })
    }

    /// `pairs` has each cell twice: with a generic sample, and with the simplest.
    fn intervals(&self, pairs: &[[&OpenCell; 2]], writer: &mut Writer) -> Vec<Region<L>> {
        let line = writer.line;
        let sector = |piece: &OpenCell| piece.cell.path.first().map_or(0, |place| place / 2);
        let continues = |[a, _]: &[&OpenCell; 2], [b, _]: &[&OpenCell; 2]| {
            let sign = &mut |polynomial: &Polynomial| {
                line[sector(a)].sign_at(&polynomial.to_univariate(0).unwrap_or_default())
            };
            self.label_of(a) == self.label_of(b) && self.problem.domain.holds(sign)
        };
        let interval = |run: &[[&OpenCell; 2]]| {
            let (first, last) = (run[0][0], run[run.len() - 1][0]);
            let ends = [sector(first).checked_sub(1), Some(sector(last))];
            let interval = Some(ends.map(|end| line.get(end?).cloned()));
            first.sample.as_ref()?;
            self.region(run, Formula::and(writer.between(first, last, 0)))
                .map(|region| Region { interval, ..region })
        };
        pairs.chunk_by(continues).filter_map(interval).collect()
    }

    fn assemble(
        &self,
        cells: &[OpenCell],
        decomposition: &Decomposition,
        ordering: &Ordering,
        wording: Wording,
    ) -> Result<Classification<L>> {
        let simple = self.cells(decomposition, ordering, Sampling::Simplest)?;
        let mut twins = simple.iter().filter(|piece| piece.sample.is_some());
        let pairs: Vec<[&OpenCell; 2]> = cells
            .iter()
            .map(|piece| {
                [
                    piece,
                    piece
                        .sample
                        .as_ref()
                        .and_then(|_| twins.next())
                        .unwrap_or(piece),
                ]
            })
            .collect();
        let line = (self.problem.parameters > 0)
            .then(|| decomposition.lift(&decomposition.origin()))
            .transpose()?;
        let line: Vec<Algebraic> = line
            .iter()
            .flat_map(|line| &line.stack.sections)
            .map(|section| section.coordinate.to_algebraic())
            .collect();
        let mut writer = Writer {
            decomposition,
            ordering,
            line: &line,
            thresholds: Vec::new(),
        };
        let mut regions = if self.problem.parameters == 1 {
            self.intervals(&pairs, &mut writer)
        } else {
            Vec::new()
        };
        for label in cells.iter().filter_map(|piece| self.label_of(piece)) {
            if regions.iter().all(|region| region.label != *label) {
                let is_inside = |piece: &OpenCell| self.label_of(piece) == Some(label);
                let condition = match wording {
                    Wording::Signs => writer.by_signs(cells, is_inside),
                    Wording::Walls => writer.by_walls(cells, is_inside),
                };
                let members: Vec<_> = pairs
                    .iter()
                    .copied()
                    .filter(|[piece, _]| is_inside(piece))
                    .collect();
                regions.extend(self.region(&members, condition));
            }
        }
        Ok(Classification {
            boundary: Vec::new(),
            regions,
            thresholds: writer.thresholds,
        })
    }

    /// For the first strip that has cells with equal signs and unequal labels.
    fn separators(
        &self,
        cells: &[OpenCell],
        decomposition: &Decomposition,
    ) -> Result<Vec<Polynomial>> {
        for strip in cells.chunk_by(|a, b| a.cell.path.first() == b.cell.path.first()) {
            let separators = decomposition.separators(strip.iter().map(|piece| {
                (
                    &piece.cell.path[..],
                    &piece.cell.signs,
                    self.label_of(piece),
                )
            }))?;
            if !separators.is_empty() {
                return Ok(separators);
            }
        }
        Ok(Vec::new())
    }

    pub fn classify(&mut self) -> Result<Classification<L>> {
        let boundary = self.true_boundary()?;
        let ordering = self.ordering(&boundary);
        let mut projection = self.project(&ordering, &boundary)?;
        let mut refinements = 0;
        loop {
            let decomposition = Decomposition::new(&projection, &self.domain(&ordering));
            let cells = self.cells(&decomposition, &ordering, Sampling::Generic)?;
            self.learn(cells.iter().flat_map(|piece| &piece.sample))?;
            let separators = self.separators(&cells, &decomposition)?;
            let is_costly = refinements == MAX_REFINEMENTS
                || separators
                    .iter()
                    .any(|separator| separator.total_degree() > MAX_SEPARATOR_DEGREE);
            if separators.is_empty() || is_costly {
                let wording = if separators.is_empty() {
                    Wording::Signs
                } else {
                    Wording::Walls
                };
                return Ok(Classification {
                    boundary,
                    ..self.assemble(&cells, &decomposition, &ordering, wording)?
                });
            }
            projection.extend(separators)?;
            refinements += 1;
        }
    }
}

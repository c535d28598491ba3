//! The lifting phase: cells with a sample point and the signs of the projection's polynomials.
//!
//! Cells are built on demand, so that a caller who knows the truth on a cell never builds those
//! above it: Collins and Hong, "Partial cylindrical algebraic decomposition for quantifier
//! elimination".

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::matrix::{Matrix, Signs};
use super::projection::{Projection, too_large};
use super::stack::Stack;
use crate::algebra::arith::{Rational, Sign};
use crate::algebra::poly::{Formula, Polynomial};
use crate::algebra::roots::{Coordinate, Point};
use crate::control::{Error, Result, progress};

/// Some minutes of lifting, and a few gigabytes if the cells are kept.
const MAX_CELLS: usize = 5_000_000;

/// Pairs of cells to tell apart before lifting again; each polynomial added parts many pairs.
const CONFLICTS_PER_ROUND: usize = 4;

#[derive(Clone)]
pub struct Cell {
    /// The place in each stack: even for a sector, odd for a section.
    pub path: Vec<usize>,
    pub point: Point,
    pub signs: Signs,
}

impl Cell {
    pub fn is_section(&self) -> bool {
        self.path.last().is_some_and(|place| place % 2 == 1)
    }
}

/// A stack with its cells, from the bottom up.
pub struct Cylinder {
    pub stack: Stack,
    pub cells: Vec<Cell>,
}

pub struct Decomposition<'a> {
    projection: &'a Projection,
    /// All the polynomials, in the order of `Signs`.
    pub columns: Vec<&'a Polynomial>,
    pub matrix: Matrix,
    built: AtomicUsize,
}

impl<'a> Decomposition<'a> {
    pub fn new(projection: &'a Projection, formula: &Formula) -> Self {
        let columns: Vec<&Polynomial> = projection.levels.iter().flatten().collect();
        Self {
            projection,
            matrix: Matrix::new(formula, &columns),
            columns,
            built: AtomicUsize::new(0),
        }
    }

    pub fn dimension(&self) -> usize {
        self.projection.levels.len()
    }

    /// The one cell of the space without variables.
    pub fn origin(&self) -> Cell {
        Cell {
            path: Vec::new(),
            point: Point::default(),
            signs: vec![None; self.columns.len()],
        }
    }

    pub fn columns_at(&self, level: usize) -> std::ops::Range<usize> {
        let start = self.projection.levels[..level].iter().map(Vec::len).sum();
        start..start + self.projection.levels[level].len()
    }

    /// The cells above `cell`.
    pub fn lift(&self, cell: &Cell) -> Result<Cylinder> {
        self.lift_by(
            cell,
            &self.columns_at(cell.path.len()).collect::<Vec<_>>(),
            Stack::sample,
        )
    }

    /// The cells above `cell` that some of the columns cut out, with a choice of samples.
    pub fn lift_by(
        &self,
        cell: &Cell,
        columns: &[usize],
        sample: impl Fn(&Stack, usize) -> Rational,
    ) -> Result<Cylinder> {
        let stack = Stack::new(
            &cell.point,
            &columns
                .iter()
                .map(|&column| self.columns[column])
                .collect::<Vec<_>>(),
        );
        let built = self.built.fetch_add(2 * stack.sections.len() + 1, Relaxed);
        progress("lifting cells", built, None);
        if built > MAX_CELLS {
            return Err(too_large(&format!("it has over {MAX_CELLS} cells")));
        }
        let (mut cells, mut signs) = (Vec::new(), cell.signs.clone());
        let mut push = |point: Point, signs: &Signs| {
            cells.push(Cell {
                path: [&cell.path[..], &[cells.len()]].concat(),
                point,
                signs: signs.clone(),
            });
        };
        // A sign changes only at the polynomial's own roots, and is read off in the sector above.
        let mut changing: Vec<usize> = (0..columns.len()).collect();
        for sector in 0..=stack.sections.len() {
            let point = cell
                .point
                .extended(Coordinate::Rational(sample(&stack, sector)));
            for &owner in &changing {
                let vanishes = stack.residues[owner].is_some();
                signs[columns[owner]] = Some(if vanishes {
                    Sign::Zero
                } else {
                    point.sign(self.columns[columns[owner]])
                });
            }
            push(point, &signs);
            if let Some(section) = stack.sections.get(sector) {
                changing.clone_from(&section.owners);
                changing
                    .iter()
                    .for_each(|&owner| signs[columns[owner]] = Some(Sign::Zero));
                push(cell.point.extended(section.coordinate.clone()), &signs);
            }
        }
        Ok(Cylinder { stack, cells })
    }

    /// Polynomials that help to tell apart cells with equal signs and unequal labels; none if there
    /// are no such cells. They come in the order of their paths.
    pub fn separators<'b, L: PartialEq>(
        &self,
        cells: impl IntoIterator<Item = (&'b [usize], &'b Signs, L)>,
    ) -> Result<Vec<Polynomial>> {
        let mut latest: HashMap<&Signs, (&[usize], L)> = HashMap::new();
        let mut conflicts = Vec::new();
        for (path, signs, label) in cells {
            if let Some((earlier, _)) = latest.get(signs).filter(|(_, other)| *other != label) {
                let level = earlier.iter().zip(path).take_while(|(a, b)| a == b).count();
                conflicts.push((&path[..level], earlier[level], path[level]));
            }
            latest.insert(signs, (path, label));
        }
        // What is added at a high level refines the levels below as well.
        conflicts.sort_by_key(|(base, ..)| std::cmp::Reverse(base.len()));
        conflicts.dedup();
        let level = conflicts.first().map_or(0, |(base, ..)| base.len());
        conflicts.retain(|(base, ..)| base.len() == level);
        conflicts.truncate(if level == 0 {
            usize::MAX
        } else {
            CONFLICTS_PER_ROUND
        });
        let mut separators = Vec::new();
        for (base, low, high) in conflicts {
            let mut cell = self.origin();
            for &place in base {
                cell = self.lift(&cell)?.cells.swap_remove(place);
            }
            let found = self.separator(&self.lift(&cell)?.stack, low, high);
            separators.extend(
                found.ok_or_else(|| Error::unable("two cells cannot be told apart by signs"))?,
            );
        }
        Ok(separators)
    }

    /// On the line a rational number parts two cells. Higher up, Thom's lemma says that the
    /// derivatives of a polynomial with a root between them do.
    fn separator(&self, stack: &Stack, low: usize, high: usize) -> Option<Vec<Polynomial>> {
        let level = stack.base.dimension();
        if level == 0 {
            let value = stack.sample(low / 2 + 1);
            return Some(vec![Polynomial::with_root(0, &value)]);
        }
        let owners = stack.sections[low / 2..high.div_ceil(2)]
            .iter()
            .flat_map(|section| &section.owners);
        let mut owners: Vec<&Polynomial> = owners
            .map(|&owner| {
                stack.residues[owner]
                    .as_ref()
                    .unwrap_or(&self.projection.levels[level][owner])
            })
            .collect();
        owners.sort_by_key(|owner| (owner.degree(level), owner.term_count()));
        let derivatives = |owner: &Polynomial| {
            std::iter::successors(Some(owner.clone()), move |last| {
                last.contains(level).then(|| last.derivative(level))
            })
        };
        let mut candidates = owners
            .into_iter()
            .flat_map(derivatives)
            .map(|derivative| self.projection.missing_factors(&derivative));
        candidates.find(|missing| !missing.is_empty())
    }
}

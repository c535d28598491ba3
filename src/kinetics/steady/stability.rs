//! The stability of a steady state with numeric constants.
//!
//! Each block of the Jacobian is tried by its signs, by Routh's array or a triangular form, then on balls,
//! then exactly. The sign tests are in Berman and Plemmons, "Nonnegative matrices in the mathematical
//! sciences", chapter 6.

use std::cell::OnceCell;

use super::jacobian::{Block, Jacobian, Row};
use super::scalars::{Balls, Ordered};
use super::{Stability, lyapunov};
use crate::algebra::arith::Sign;
use crate::algebra::arith::real::{Ball, precisions};
use crate::algebra::linalg::Matrix;
use crate::algebra::roots::{Algebraic, Algebraics, half_plane_counts_of, roots_to_the_right};
use crate::control::checkpoint;
use crate::kinetics::network::Sparse;
use crate::numerics::graph::{Formula, Intervals};
use crate::numerics::interval::Interval;
use crate::numerics::validated::{Form, unstable_eigenvalues};
use crate::symbolic::written::ExactNumbers;

pub const START_PRECISION: u64 = 128;

/// Each row of a stiff block can cost the characteristic polynomial about this many bits.
const BITS_FOR_A_ROW: u64 = 192;

/// The characteristic polynomial of a larger block costs more than a triangular form.
const MAX_ROUTH_FIRST: usize = 6;

/// And that of a larger one than this would take minutes.
const MAX_ROUTH: usize = 80;

/// The precisions worth trying on a block. Past them, what is undecided is nearly always exactly zero.
pub fn block_precisions(size: usize) -> impl Iterator<Item = u64> {
    precisions(START_PRECISION).take_while(move |precision| {
        *precision <= 4 * START_PRECISION + BITS_FOR_A_ROW * size as u64
    })
}

/// The signs of the pivots of elimination without exchanges; `None` for one that may be zero.
pub fn pivot_signs<F: Ordered>(
    field: &F,
    rows: Vec<Row<F::Element>>,
) -> impl Iterator<Item = Option<Sign>> {
    let mut reduced: Vec<Row<F::Element>> = Vec::new();
    rows.into_iter().enumerate().map(move |(index, mut row)| {
        checkpoint();
        while let Some((column, entry)) = row
            .first_entry()
            .filter(|first| *first.key() < index)
            .map(|first| first.remove_entry())
        {
            let source = reduced.get(column)?;
            let factor = field.divide(&entry, source.get(&column)?)?;
            for (other, value) in source.iter().skip(1) {
                field.sub_product(
                    row.entry(*other).or_insert_with(|| field.zero()),
                    &factor,
                    value,
                );
            }
        }
        let sign = field
            .sign(row.get(&index)?)
            .filter(|sign| *sign != Sign::Zero);
        reduced.push(row);
        sign
    })
}

impl<E: Clone> Block<E> {
    /// Whether it only moves a conserved mass about, which then settles.
    pub fn is_closed_compartment<F: Ordered<Element = E>>(&self, field: &F) -> bool {
        let feeds = |(index, row): (usize, &Row<E>)| {
            row.iter().all(|(column, entry)| {
                *column == index || field.sign(entry) == Some(Sign::Positive)
            })
        };
        let conserves_mass = |law: &Sparse| {
            law.len() == self.rows.len() && law.iter().all(|entry| entry.1.is_positive())
        };
        self.laws.iter().any(conserves_mass) && self.rows.iter().enumerate().all(feeds)
    }

    /// Whether a negative diagonal outweighs the rest after some scaling: the matrix with all other
    /// entries made positive then has only negative pivots.
    fn has_dominant_diagonal<F: Ordered<Element = E>>(&self, field: &F) -> bool {
        let majorant = |(index, row): (usize, &Row<E>)| {
            let entry = |(&column, entry): (&usize, &E)| {
                let is_negated = column != index && field.sign(entry)? == Sign::Negative;
                Some((
                    column,
                    if is_negated {
                        field.neg(entry)
                    } else {
                        entry.clone()
                    },
                ))
            };
            row.iter().map(entry).collect::<Option<Row<E>>>()
        };
        let rows = self
            .rows
            .iter()
            .enumerate()
            .map(majorant)
            .collect::<Option<Vec<_>>>();
        rows.is_some_and(|rows| pivot_signs(field, rows).all(|sign| sign == Some(Sign::Negative)))
    }

    fn is_stable_by_signs<F: Ordered<Element = E>>(&self, field: &F) -> bool {
        self.is_closed_compartment(field)
            || (self.laws.is_empty() && self.has_dominant_diagonal(field))
    }

    /// `None` if a pivot of Routh's array is zero or of unknown sign.
    pub fn routh<F: Ordered<Element = E>>(&self, field: &F) -> Option<Stability> {
        let coefficients = self.matrix(field).characteristic_in(field);
        let marginal_directions = coefficients
            .iter()
            .take_while(|coefficient| field.is_zero(coefficient))
            .count();
        let rest = &coefficients[marginal_directions..];
        let unstable_directions = roots_to_the_right(field, rest, |value| field.sign(value))?;
        Some(Stability {
            unstable_directions,
            marginal_directions,
        })
    }
}

impl Block<Interval> {
    fn by_signs_or_routh(&self) -> Option<Stability> {
        self.is_stable_by_signs(&Intervals)
            .then(Stability::default)
            .or_else(|| (self.order() <= MAX_ROUTH_FIRST).then(|| self.routh(&Intervals))?)
    }
}

/// How the stability of one state was proved, which often serves for a state near it.
pub struct Precedent {
    is_zero: Vec<bool>,
    blocks: Vec<(Block<usize>, Option<Form>)>,
}

impl Precedent {
    pub fn stability(&self, jacobian: &Jacobian, point: &[Formula]) -> Option<Stability> {
        let entries = jacobian
            .is_smooth_at(point)
            .then(|| jacobian.intervals(point))?;
        entries
            .iter()
            .zip(&self.is_zero)
            .all(|(entry, was_zero)| entry.is_bounded() && entry.is_zero() == *was_zero)
            .then_some(())?;
        let of_block = |(block, form): &(Block<usize>, Option<Form>)| {
            let block = block.map(|&entry| Some(entries[entry]))?;
            let Some(form) = form else {
                return block.by_signs_or_routh();
            };
            Some(Stability {
                unstable_directions: form.unstable_eigenvalues(&block.matrix(&Intervals))?,
                marginal_directions: 0,
            })
        };
        self.blocks.iter().map(of_block).sum()
    }
}

impl Jacobian {
    fn is_smooth_at(&self, point: &[Formula]) -> bool {
        Formula::at(&self.seams, point)
            .iter()
            .all(|seam| seam.is_undefined() || seam.sign().is_some_and(|sign| sign != Sign::Zero))
    }
}

impl Block<Algebraic> {
    /// Through the rationals where it can, which is far faster.
    pub fn exact_characteristic(&self) -> Vec<Algebraic> {
        let matrix = self.matrix(&Algebraics);
        if matrix
            .entries()
            .iter()
            .any(|entry| entry.known_rational().is_none())
        {
            return matrix.characteristic_in(&Algebraics);
        }
        let rational = matrix.map(|entry| entry.known_rational().cloned().unwrap_or_default());
        rational
            .characteristic()
            .into_iter()
            .map(Algebraic::from)
            .collect()
    }
}

/// The Jacobian at a point of constants.
pub struct Linearisation<'a> {
    jacobian: &'a Jacobian,
    point: &'a [Formula],
    intervals: Vec<Interval>,
    entries: OnceCell<Vec<Formula>>,
    pub blocks: Vec<Block<usize>>,
}

impl<'a> Linearisation<'a> {
    /// `None` if a rate may have no derivative there.
    pub fn new(jacobian: &'a Jacobian, point: &'a [Formula]) -> Option<Self> {
        jacobian.is_smooth_at(point).then_some(())?;
        let mut this = Self {
            jacobian,
            point,
            intervals: jacobian.intervals(point),
            entries: OnceCell::new(),
            blocks: Vec::new(),
        };
        if !this.intervals.iter().all(|entry| entry.is_bounded()) {
            this.intervals = this
                .entries()
                .iter()
                .map(|entry| Some(entry.interval()).filter(|range| range.is_bounded()))
                .collect::<Option<_>>()?;
        }
        this.blocks = jacobian.blocks_by_size(
            |entry| this.intervals[entry].is_zero(),
            |species| this.size(species),
        );
        Some(this)
    }

    /// The binary exponent of a concentration.
    fn size(&self, species: usize) -> i64 {
        Some(self.point[species].quick_interval().magnitude())
            .filter(|size| size.is_positive())
            .map_or(0, |size| size.split().1)
    }

    /// Exponents of 2 for the similarity that makes the Jacobian symmetric at an equilibrium.
    fn scaling<E: Clone>(&self, block: &Block<E>) -> Vec<i64> {
        block
            .kept()
            .into_iter()
            .map(|place| self.size(block.species[place]) / 2)
            .collect()
    }

    fn entries(&self) -> &[Formula] {
        self.entries
            .get_or_init(|| Formula::at(&self.jacobian.entries, self.point))
    }

    pub fn balls(&self, block: &Block<usize>, precision: u64) -> Option<Block<Ball>> {
        block.map(|&entry| {
            Some(&self.entries()[entry]).and_then(|entry| {
                if entry.is_zero() {
                    Some(Ball::ZERO)
                } else {
                    entry.enclosure(precision)
                }
            })
        })
    }

    fn on_intervals(&self, block: &Block<Interval>) -> Option<(Stability, Option<Form>)> {
        if let Some(stability) = block.by_signs_or_routh() {
            return Some((stability, None));
        }
        let (matrix, scaling) = (block.matrix(&Intervals), self.scaling(block));
        let (unstable_directions, form) = unstable_eigenvalues(&matrix, &scaling)
            .or_else(|| unstable_eigenvalues(&matrix, &vec![0; scaling.len()]))?;
        Some((
            Stability {
                unstable_directions,
                marginal_directions: 0,
            },
            Some(form),
        ))
    }

    fn on_balls(&self, block: &Block<usize>) -> Option<Stability> {
        let (field, balls) = (Balls(START_PRECISION), self.balls(block, START_PRECISION)?);
        let by_signs = || balls.is_stable_by_signs(&field).then(Stability::default);
        let by_form = || {
            let (matrix, scaling) = (
                (block.order() > MAX_ROUTH_FIRST).then(|| balls.matrix(&field))?,
                self.scaling(block),
            );

            lyapunov::inertia(
                field,
                &Matrix::from_fn(scaling.len(), scaling.len(), |i, j| {
                    matrix[(i, j)].scaled(scaling[j] - scaling[i])
                }),
            )
        };
        let mut precisions =
            block_precisions(block.rows.len()).filter(|_| block.order() <= MAX_ROUTH);
        let by_routh = || {
            precisions.find_map(|precision| self.balls(block, precision)?.routh(&Balls(precision)))
        };
        self.on_intervals(&balls.map(|ball| Some(ball.into()))?)
            .map(|found| found.0)
            .or_else(by_signs)
            .or_else(by_form)
            .or_else(by_routh)
    }

    fn exactly(&self, block: &Block<usize>) -> Option<Stability> {
        let exact = block.map(|&entry| {
            crate::numerics::graph::Arithmetic::constant(&ExactNumbers, &self.entries()[entry])
        })?;
        let counts = half_plane_counts_of(&exact.exact_characteristic());
        Some(Stability {
            unstable_directions: counts.right,
            marginal_directions: counts.axis,
        })
    }

    /// `None` if a point that is known only by its digits seems marginal.
    pub fn stability(self) -> Option<(Stability, Precedent)> {
        let of_block = |block: &Block<usize>| {
            let quick = self.on_intervals(&block.map(|&entry| Some(self.intervals[entry]))?);
            quick.or_else(|| Some((self.on_balls(block).or_else(|| self.exactly(block))?, None)))
        };
        let (parts, forms): (Vec<_>, Vec<_>) =
            self.blocks.iter().map(of_block).collect::<Option<_>>()?;
        Some((
            parts.into_iter().sum(),
            Precedent {
                is_zero: self.intervals.iter().map(|entry| entry.is_zero()).collect(),
                blocks: self.blocks.into_iter().zip(forms).collect(),
            },
        ))
    }
}

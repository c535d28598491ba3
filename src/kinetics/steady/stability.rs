//! How many eigenvalues lie to the right of the imaginary axis, and how many on it.
//!
//! Each block is tried by its signs, then on balls by a Lyapunov function or Routh's array, then exactly.
//! The sign tests are
//! in Berman and Plemmons, "Nonnegative matrices in the mathematical sciences", chapter 6.

use std::iter::Sum;

use super::jacobian::{Block, Row, blocks};
use super::lyapunov;
use super::point::Point;
use super::scalars::{Balls, Ordered};
use super::system::System;
use crate::algebra::arith::Sign;
use crate::algebra::arith::real::precisions;
use crate::algebra::roots::{Algebraic, Algebraics, half_plane_counts_of, roots_to_the_right};
use crate::control::checkpoint;
use crate::kinetics::network::Sparse;

pub const START_PRECISION: u64 = 128;

/// Each row of a stiff block can cost the characteristic polynomial about this many bits.
const BITS_FOR_A_ROW: u64 = 192;

/// The characteristic polynomial of a larger block costs more than a Lyapunov function.
const MAX_ROUTH_FIRST: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stability {
    /// Eigenvalues with a positive real part.
    pub unstable_directions: usize,
    /// Eigenvalues with the real part zero.
    pub marginal_directions: usize,
}

impl Stability {
    pub fn is_stable(self) -> bool {
        self == Self::default()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self {
                unstable_directions: 1..,
                ..
            } => "unstable",
            Self {
                marginal_directions: 1..,
                ..
            } => "marginal",
            _ => "stable",
        }
    }
}

impl Sum for Stability {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            unstable_directions: sum.unstable_directions + part.unstable_directions,
            marginal_directions: sum.marginal_directions + part.marginal_directions,
        })
    }
}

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

/// `None` if a rate has no derivative there, or if a point that is known only by its digits seems marginal.
pub fn stability_at(system: &System, point: &Point) -> Option<Stability> {
    let field = Balls(START_PRECISION);
    let of_block = |block: &Block<_>| {
        if block.is_stable_by_signs(&field) {
            return Some(Stability::default());
        }
        let by_balls = |precision| {
            block
                .at(&Balls(precision), system, &point.balls(precision))?
                .routh(&Balls(precision))
        };
        let exactly = || {
            let counts = half_plane_counts_of(
                &block
                    .at(&Algebraics, system, point.exact()?)?
                    .exact_characteristic(),
            );
            Some(Stability {
                unstable_directions: counts.right,
                marginal_directions: counts.axis,
            })
        };
        let quickly = if block.rows.len() <= MAX_ROUTH_FIRST {
            block.routh(&field)
        } else {
            lyapunov::inertia(field, &block.matrix(&field))
        };
        quickly
            .or_else(|| block_precisions(block.rows.len()).find_map(by_balls))
            .or_else(exactly)
    };
    blocks(&field, system, &point.balls(START_PRECISION))?
        .iter()
        .map(of_block)
        .sum()
}

//! The linear algebra of one mixed cell: an edge of each support, and the basis dual to the edges.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::algebra::arith::Integer;

/// Machine words while every value is known to fit, and integers of any size otherwise.
pub trait Exact:
    Clone
    + Ord
    + Send
    + Sync
    + From<i64>
    + Into<Integer>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// Compares `a * b` with `c * d`.
    fn compare_products(left: [&Self; 2], right: [&Self; 2]) -> Ordering;
    fn fits(&self, limit: u64) -> bool;
}

impl Exact for i64 {
    fn compare_products([a, b]: [&Self; 2], [c, d]: [&Self; 2]) -> Ordering {
        (i128::from(*a) * i128::from(*b)).cmp(&(i128::from(*c) * i128::from(*d)))
    }

    fn fits(&self, limit: u64) -> bool {
        self.unsigned_abs() <= limit
    }
}

impl Exact for Integer {
    fn compare_products([a, b]: [&Self; 2], [c, d]: [&Self; 2]) -> Ordering {
        (a * b).cmp(&(c * d))
    }

    fn fits(&self, _: u64) -> bool {
        true
    }
}

/// A lifted point.
pub struct Site<T> {
    /// The nonzero coordinates.
    powers: Vec<(usize, T)>,
    pub height: T,
}

impl<T: Exact> Site<T> {
    pub fn new(point: &[i64], height: T) -> Self {
        let powers = point
            .iter()
            .enumerate()
            .filter(|&(_, &entry)| entry != 0)
            .map(|(axis, &entry)| (axis, entry.into()))
            .collect();
        Self { powers, height }
    }

    #[inline]
    pub fn value(&self, form: &[T]) -> T {
        self.powers.iter().fold(0.into(), |sum, (axis, entry)| {
            sum + form[*axis].clone() * entry.clone()
        })
    }
}

#[derive(Clone)]
pub struct Cell<T> {
    /// For each support, the numbers of the edge's start and end.
    pub edges: Vec<[usize; 2]>,
    /// The absolute determinant of the edges.
    pub volume: T,
    /// Row `j` is the linear form that is `volume` on edge `j` and zero on the others.
    dual: Vec<T>,
}

impl<T: Exact> Cell<T> {
    /// The cube whose edge `j` leads from point 0 to point `j + 1` of the unit simplex.
    pub fn unit(dimension: usize) -> Self {
        let dual = (0..dimension * dimension)
            .map(|index| i64::from(index % (dimension + 1) == 0).into())
            .collect();
        Self {
            edges: (0..dimension).map(|axis| [0, axis + 1]).collect(),
            volume: 1.into(),
            dual,
        }
    }

    pub fn dual(&self, edge: usize) -> &[T] {
        &self.dual[edge * self.edges.len()..][..self.edges.len()]
    }

    /// `volume` times the coordinate of `end - start` along one edge.
    pub fn coordinate(&self, edge: usize, [start, end]: [&Site<T>; 2]) -> T {
        end.value(self.dual(edge)) - start.value(self.dual(edge))
    }

    /// `volume` times the inner normal of the lifted cell, whose edges rise by `rises`.
    pub fn normal(&self, rises: impl Iterator<Item = T>) -> Vec<T> {
        let mut normal = vec![T::from(0); self.edges.len()];
        for (edge, rise) in rises.enumerate() {
            for (entry, dual) in normal.iter_mut().zip(self.dual(edge)) {
                *entry = entry.clone() - rise.clone() * dual.clone();
            }
        }
        normal
    }

    /// Replaces one edge, by a step of fraction-free elimination.
    pub fn exchange(&mut self, edge: usize, numbers: [usize; 2], sites: [&Site<T>; 2]) {
        let (dimension, zero) = (self.edges.len(), T::from(0));
        let mut volume = self.coordinate(edge, sites);
        if volume < zero {
            volume = -volume;
            self.dual[edge * dimension..][..dimension]
                .iter_mut()
                .for_each(|entry| *entry = -entry.clone());
        }
        for other in (0..dimension).filter(|&other| other != edge) {
            let factor = self.coordinate(other, sites);
            if factor == zero && volume == self.volume {
                continue;
            }
            for axis in 0..dimension {
                let minor = self.dual[other * dimension + axis].clone() * volume.clone()
                    - self.dual[edge * dimension + axis].clone() * factor.clone();
                self.dual[other * dimension + axis] = if self.volume == 1.into() {
                    minor
                } else {
                    minor / self.volume.clone()
                };
            }
        }
        (self.edges[edge], self.volume) = (numbers, volume);
    }

    pub fn fits(&self, limit: u64) -> bool {
        self.dual
            .iter()
            .fold(self.volume.fits(limit), |fits, entry| {
                fits & entry.fits(limit)
            })
    }
}

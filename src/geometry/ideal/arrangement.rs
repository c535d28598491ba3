//! Moving some unknowns to the front, to eliminate them or to make parameters of the others.

use super::Ideal;
use crate::algebra::poly::Polynomial;
use crate::control::Result;
use crate::geometry::groebner::Order;

/// A permutation of the unknowns that keeps the order within the front and within the rest.
#[derive(Clone, Debug)]
pub(super) struct Arrangement {
    /// The unknown at each new position.
    unknowns: Vec<usize>,
    positions: Vec<usize>,
    front: usize,
}

impl Arrangement {
    pub fn new(count: usize, is_in_front: impl Fn(usize) -> bool) -> Self {
        let (mut unknowns, rest): (Vec<_>, Vec<_>) = (0..count).partition(|v| is_in_front(*v));
        let front = unknowns.len();
        unknowns.extend(rest);
        let mut positions = vec![0; count];
        for (position, unknown) in unknowns.iter().enumerate() {
            positions[*unknown] = position;
        }
        Self {
            unknowns,
            positions,
            front,
        }
    }

    /// Makes parameters of the `free` unknowns.
    pub fn freeing(count: usize, free: &[usize]) -> Self {
        Self::new(count, |unknown| !free.contains(&unknown))
    }

    pub fn front(&self) -> &[usize] {
        &self.unknowns[..self.front]
    }

    /// The variable that now stands at a position.
    pub fn origin(&self, position: usize) -> usize {
        self.unknowns.get(position).copied().unwrap_or(position)
    }

    pub fn apply(&self, polynomial: &Polynomial) -> Polynomial {
        polynomial.rename(|v| self.positions.get(v).copied().unwrap_or(v))
    }

    pub fn undo(&self, polynomial: &Polynomial) -> Polynomial {
        polynomial.rename(|position| self.origin(position))
    }

    /// The ideal in the front unknowns, over the fractions in the others.
    pub fn extend(&self, ideal: &Ideal) -> Ideal {
        if self.front == ideal.space().unknowns {
            return ideal.clone();
        }
        let generators = ideal.generators().iter().map(|p| self.apply(p));
        let space = ideal.space().with_unknowns(self.front);
        Ideal::new(space, generators.collect())
    }

    /// The polynomials of `local`, which holds the extension of `within`: Gianni, Trager and
    /// Zacharias, "Groebner bases and primary decomposition of polynomial ideals".
    pub fn contract(&self, local: &Ideal, within: &Ideal) -> Result<Ideal> {
        let space = within.space();
        if self.front == space.unknowns {
            return Ok(local.clone());
        }
        let basis = local.basis()?;
        let setting = local.space().setting(Order::GradedReverseLex);
        let mut denominators: Vec<Polynomial> = (basis.polynomials().iter())
            .filter_map(|element| setting.leading_term(element))
            .flat_map(|(_, coefficient)| space.factors(&self.undo(&coefficient)))
            .map(|factor| factor.base)
            .collect();
        denominators.sort();
        denominators.dedup();
        let cleared = basis.polynomials().iter().map(|element| self.undo(element));
        within.with(cleared).saturate_by_each(&denominators)
    }
}

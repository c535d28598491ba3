//! Newton's method and Krawczyk's test on the states at which just some species are absent.

use std::sync::Arc;

use super::equations::Equations;
use crate::algebra::arith::Rational;
use crate::numerics::floating::newton::{Newton, SMALL_PIVOT, Scale, pivot_columns};
use crate::numerics::graph::balances::{Balances, Basis};
use crate::numerics::graph::{Formula, SmoothTerms};
use crate::numerics::interval::Extended;
use crate::numerics::validated::SquareSystem;

/// Small beside the gap to a twin, as a rule, and large beside the error of a multiple root.
const NUDGE: f64 = 1e-2;

pub struct Face {
    present: Vec<usize>,
    size: usize,
    terms: Arc<SmoothTerms>,
    scales: Vec<Scale>,
    /// Independent balances, as they suited the last point.
    basis: Basis,
    pub work: usize,
}

impl Face {
    /// `None` if a balance has no value there, or plainly no zero.
    pub fn new(equations: &Equations, is_absent: &[bool]) -> Option<Self> {
        let present: Vec<usize> = (0..is_absent.len())
            .filter(|&species| !is_absent[species])
            .collect();
        let values: Vec<Formula> = (0..is_absent.len())
            .map(|species| {
                present
                    .binary_search(&species)
                    .map_or_else(|_| Formula::zero(), Formula::unknown)
            })
            .collect();
        let sums = Formula::at(equations.balances.iter().chain(&equations.laws), &values);
        if sums.iter().any(|sum| sum.is_constant() && !sum.is_zero()) {
            return None;
        }
        let mut rows = equations.network.balances();
        rows.extend(
            (0..equations.laws.len())
                .map(|law| vec![(equations.fluxes.len() + law, Rational::ONE)]),
        );
        let rows: Vec<_> = Balances::new(&sums)
            .independent_rows()
            .into_iter()
            .map(|row| std::mem::take(&mut rows[row]))
            .collect();
        let balances = Balances::of_parts(
            &Formula::at(equations.fluxes.iter().chain(&equations.laws), &values),
            &rows,
        );
        let scale = |&species: &usize| {
            if equations.network.signs()[species].is_one_sided() {
                Scale::Logarithmic
            } else {
                Scale::Linear
            }
        };
        Some(Self {
            terms: Arc::new(SmoothTerms::new(&balances.terms, present.len(), 0)),
            scales: present.iter().map(scale).collect(),
            basis: Basis::new(balances.rows),
            size: is_absent.len(),
            present,
            work: 0,
        })
    }

    fn newton(&self, is_damped: bool) -> Newton<'_> {
        Newton {
            terms: &self.terms,
            scales: &self.scales,
            basis: self.basis.clone(),
            parameters: &[],
            is_damped,
            work: 0,
        }
    }

    fn within(&self, point: &[Extended]) -> Vec<Extended> {
        self.present.iter().map(|&species| point[species]).collect()
    }

    fn embedded<V: Clone>(&self, values: Vec<V>, zero: V) -> Vec<V> {
        let mut all = vec![zero; self.size];
        self.present
            .iter()
            .zip(values)
            .for_each(|(&species, value)| all[species] = value);
        all
    }

    /// The start is positive where the species are present. A damped method also serves where the Jacobian is singular.
    pub fn solve(&mut self, start: &[Extended], is_damped: bool) -> Option<Vec<Extended>> {
        let mut newton = self.newton(is_damped);
        let point = newton.run(&self.within(start));
        let Newton {
            mut basis, work, ..
        } = newton;
        self.work += work + std::mem::take(&mut basis.work);
        self.basis = point.is_some().then_some(basis)?;
        Some(self.embedded(point?, Extended::ZERO))
    }

    /// The simple root near the point, if there is proved to be one.
    pub fn certify(&self, point: &[Extended]) -> Option<Vec<Formula>> {
        let system = SquareSystem {
            terms: self.terms.clone(),
            basis: self.basis.clone(),
            parameters: Arc::new([]),
        };
        let values = if self.present.is_empty() {
            Vec::new()
        } else {
            system.certify(&self.within(point))?.coordinates()
        };
        let is_kept = |(value, scale): (&Formula, &Scale)| {
            *scale == Scale::Linear || value.interval().low.is_positive()
        };
        values
            .iter()
            .zip(&self.scales)
            .all(is_kept)
            .then(|| self.embedded(values, Formula::zero()))
    }

    /// Of the set of states through a point that is no simple root. `None` if some species has only run so far that it no longer matters.
    pub fn dimension_at(&mut self, point: &[Extended]) -> Option<usize> {
        let own = self.within(point);
        let (matrix, influences) = self.newton(false).scaled_jacobian(&own);
        if influences
            .iter()
            .any(|influence| (f64::MIN_POSITIVE..SMALL_PIVOT).contains(influence))
            && self.basis.rows.len() >= own.len()
        {
            return None;
        }
        let corank = own.len() - pivot_columns(matrix).len();
        if corank == 0 || self.basis.rows.len() < own.len() {
            return Some(corank);
        }
        let nudged: Vec<Extended> = point
            .iter()
            .enumerate()
            .map(|(index, x)| *x * (1.0 + NUDGE * (1.0 + index as f64).sin()).into())
            .collect();
        let has_moved = |back: Vec<Extended>| {
            back.iter()
                .zip(point)
                .any(|(a, b)| (*a - *b).abs() > b.abs() * (NUDGE * NUDGE).into())
        };
        Some(if self.solve(&nudged, true).is_some_and(has_moved) {
            corank
        } else {
            0
        })
    }
}

/// The same numbers, as constants of the graph.
pub fn formulas_of(point: &[Extended]) -> Vec<Formula> {
    point
        .iter()
        .map(|x| {
            Formula::from(if x.is_finite() {
                x.to_dyadic().to_rational()
            } else {
                Rational::ZERO
            })
        })
        .collect()
}

//! Newton's method and Krawczyk's test on the states at which just some species are absent.

use std::sync::Arc;

use super::equations::Equations;
use crate::algebra::arith::Rational;
use crate::algebra::linalg::SparseRow;
use crate::numerics::floating::newton::{Newton, SMALL_PIVOT, Scale, pivot_columns};
use crate::numerics::graph::balances::{Balances, Basis};
use crate::numerics::graph::{Formula, SmoothTerms, Tape};
use crate::numerics::interval::Extended;
use crate::numerics::validated::SquareSystem;

/// Small beside the gap to a twin, as a rule, and large beside the error of a multiple root.
const NUDGE: f64 = 1e-2;

/// The values of the inputs of the equations.
#[derive(Clone, Default)]
pub struct Inputs {
    pub exact: Arc<[Formula]>,
    pub rough: Arc<[Extended]>,
}

/// How Newton's method is to go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gait {
    Plain,
    /// It also serves where the Jacobian is singular.
    Damped,
    /// It gives up unless the start is so near a root that the equations are almost linear between them.
    Timid,
}

/// Kantorovich's theorem asks for as much, of steps that the second derivative bounds.
const TIMID_CONTRACTION: f64 = 0.25;

impl From<Vec<Formula>> for Inputs {
    fn from(values: Vec<Formula>) -> Self {
        Self {
            rough: values
                .iter()
                .map(|value| value.quick_interval().middle())
                .collect(),
            exact: values.into(),
        }
    }
}

pub struct Face {
    present: Vec<usize>,
    size: usize,
    terms: Arc<SmoothTerms>,
    scales: Vec<Scale>,
    /// Independent balances, as they suited the last point.
    basis: Basis,
    /// Of the constant species, in the terms.
    productions: Vec<SparseRow>,
    /// Gives the species that are present and the productions, in a form that suits these pivots.
    readings: Option<(Vec<Option<usize>>, Arc<Tape>)>,
    pub inputs: Inputs,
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
            .chain((0..equations.inputs.len()).map(|input| Formula::unknown(present.len() + input)))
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
        let mut balances = Balances::of_parts(
            &Formula::at(equations.fluxes.iter().chain(&equations.laws), &values),
            &[&rows[..], &equations.network.productions()].concat(),
        );
        let scale = |&species: &usize| {
            if equations.network.signs()[species].is_one_sided() {
                Scale::Logarithmic
            } else {
                Scale::Linear
            }
        };
        Some(Self {
            terms: Arc::new(SmoothTerms::new(
                &balances.terms,
                present.len(),
                equations.inputs.len(),
            )),
            scales: present.iter().map(scale).collect(),
            productions: balances.rows.split_off(rows.len()),
            readings: None,
            inputs: Inputs::default(),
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
            parameters: &self.inputs.rough,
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

    /// The start is positive where the species are present.
    pub fn solve(&mut self, start: &[Extended], gait: Gait) -> Option<Vec<Extended>> {
        let mut newton = self.newton(gait == Gait::Damped);
        let point = newton.run_contracting(
            &self.within(start),
            if gait == Gait::Timid {
                TIMID_CONTRACTION
            } else {
                f64::INFINITY
            },
        );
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
            parameters: self.inputs.exact.clone(),
        };
        let values = if self.present.is_empty() {
            Vec::new()
        } else {
            system.certify(&self.within(point))?.coordinates()
        };
        let is_kept = |(value, scale): (&Formula, &Scale)| {
            *scale == Scale::Linear || value.quick_interval().low.is_positive()
        };
        values
            .iter()
            .zip(&self.scales)
            .all(is_kept)
            .then(|| self.embedded(values, Formula::zero()))
    }

    /// The concentrations and the productions at a proved state.
    pub fn readings(&mut self, values: &[Formula]) -> [Vec<Formula>; 2] {
        let (terms, count) = (&self.terms.formulas, self.present.len());
        self.readings.take_if(|known| known.0 != self.basis.pivots);
        let (_, tape) = self.readings.get_or_insert_with(|| {
            let production = |row| {
                Formula::combination(
                    self.basis
                        .reduced(row)
                        .into_iter()
                        .map(|(column, factor)| (terms[column].clone(), factor)),
                )
            };
            let outputs = Vec::from_iter(
                (0..count)
                    .map(Formula::unknown)
                    .chain(self.productions.iter().map(production)),
            );
            (
                self.basis.pivots.clone(),
                Arc::new(Tape::new(count + self.inputs.exact.len(), &outputs)),
            )
        });
        let mut own = tape.constants_at(
            self.present
                .iter()
                .map(|&species| &values[species])
                .chain(&*self.inputs.exact)
                .cloned()
                .collect(),
        );
        let productions = own.split_off(count);
        [self.embedded(own, Formula::zero()), productions]
    }

    pub fn forget(&mut self) {
        self.basis.reset();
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
        Some(
            if self.solve(&nudged, Gait::Damped).is_some_and(has_moved) {
                corank
            } else {
                0
            },
        )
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

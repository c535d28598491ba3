//! Following the flow of a network for as long as it takes, to see where it leads.

use std::sync::Arc;

use super::equations::Equations;
use crate::algebra::arith::Rational;
use crate::numerics::floating::dynamics::Dynamics;
use crate::numerics::floating::rosenbrock::{Integrator, largest};
use crate::numerics::graph::balances::{Balances, Basis};
use crate::numerics::graph::{Formula, SmoothTerms};

const STEPS_PER_BASIS: usize = 5;

/// For a species that starts absent, this share of the largest stands in for its peak.
const FIRST_PEAK_SHARE: f64 = 1e-9;

/// One that has fallen below this share may be dying out.
const DYING_SHARE: f64 = 1e-6;

/// The balances are recombined once a step is so many bits longer than the fastest change.
const STIFF_BITS: f64 = 30.0;

/// The balances as a vector field, which many trajectories share.
pub struct Field {
    pub balances: Balances,
    pub terms: Arc<SmoothTerms>,
    /// Its last columns are the rates of change.
    basis: Basis,
    is_nonnegative: Vec<bool>,
}

pub struct Flow {
    dynamics: Dynamics,
    basis: Basis,
    is_nonnegative: Vec<bool>,
    integrator: Integrator,
    /// The most that each species has been.
    pub peaks: Vec<f64>,
}

impl Field {
    pub fn new(equations: &Equations) -> Self {
        let balances = Balances::of_parts(&equations.fluxes, &equations.network.balances());
        let row = |(species, row): (usize, &Vec<_>)| {
            let volume = &equations.network.volume_formulas()[species];
            let volume = volume
                .as_number()
                .cloned()
                .or_else(|| Rational::from_f64(volume.to_f64()))
                .unwrap_or(Rational::ONE);
            [&row[..], &[(balances.terms.len() + species, volume)]].concat()
        };
        let (size, inputs) = (equations.size(), equations.inputs.len());
        // The time comes between the species and the inputs.
        let terms = if inputs == 0 {
            balances.terms.clone()
        } else {
            Formula::at(
                &balances.terms,
                &Vec::from_iter(
                    (0..size)
                        .chain(size + 1..=size + inputs)
                        .map(Formula::unknown),
                ),
            )
        };
        Self {
            terms: Arc::new(SmoothTerms::new(&terms, size + 1, inputs)),
            basis: Basis::new(balances.rows.iter().enumerate().map(row)),
            is_nonnegative: equations
                .network
                .signs()
                .iter()
                .map(|signs| signs.is_one_sided())
                .collect(),
            balances,
        }
    }

    pub fn flow(&self, start: Vec<f64>, inputs: Vec<f64>, tolerance: f64) -> Flow {
        let scale = Some(largest(&start))
            .filter(|scale| *scale > 0.0)
            .unwrap_or(1.0);
        let peaks: Vec<f64> = start
            .iter()
            .map(|x| {
                if *x == 0.0 {
                    FIRST_PEAK_SHARE * scale
                } else {
                    x.abs()
                }
            })
            .collect();
        Flow {
            dynamics: Dynamics::new(
                self.terms.clone(),
                &self.basis,
                inputs,
                self.is_nonnegative.clone(),
            ),
            basis: self.basis.clone(),
            is_nonnegative: self.is_nonnegative.clone(),
            integrator: Integrator::new(
                0.0,
                start,
                tolerance,
                peaks.iter().map(|peak| peak * DYING_SHARE.sqrt()).collect(),
            ),
            peaks,
        }
    }
}

impl Flow {
    pub fn state(&self) -> &[f64] {
        &self.integrator.state
    }

    pub fn time(&self) -> f64 {
        self.integrator.time
    }

    /// Within this share of each species, or of a thousandth of its peak.
    pub fn is_near(&self, point: &[f64], slack: f64) -> bool {
        point
            .iter()
            .zip(self.state())
            .zip(&self.peaks)
            .all(|((x, own), peak)| (x - own).abs() <= slack * (x.abs() + 1e-3 * peak))
    }

    pub fn dying(&self) -> Vec<bool> {
        (0..self.peaks.len())
            .map(|species| {
                self.is_nonnegative[species]
                    && self.state()[species] <= DYING_SHARE * self.peaks[species]
            })
            .collect()
    }

    /// Takes so many steps; false if the solution ends, or leaves the nonnegative states.
    pub fn advance(&mut self, steps: usize) -> bool {
        (0..steps.div_ceil(STEPS_PER_BASIS)).all(|_| self.advance_briefly())
    }

    fn advance_briefly(&mut self) -> bool {
        if (self.integrator.length * self.integrator.pace).log2() > STIFF_BITS {
            // A fast equilibrium then enters one equation only, and its rounding errors hide no slow step.
            let sizes: Vec<f64> = self
                .state()
                .iter()
                .zip(&self.integrator.floors)
                .map(|(x, floor)| x.abs() + floor)
                .collect();
            let changes = sizes
                .iter()
                .map(|size| (size / self.integrator.length).log2());
            let before = self.basis.rows.clone();
            self.basis.separate(&Vec::from_iter(
                self.dynamics.weights(&sizes).into_iter().chain(changes),
            ));
            if before
                .iter()
                .zip(&self.basis.rows)
                .any(|(old, new)| !Arc::ptr_eq(old, new))
            {
                self.dynamics.recombine(&self.basis);
            }
        }
        (0..STEPS_PER_BASIS).all(|_| {
            let limit = f64::MAX.sqrt();
            if self.time() >= limit
                || self
                    .integrator
                    .advance(&mut self.dynamics, &|_, _, _| {}, limit)
                    .is_err()
            {
                return false;
            }
            let Integrator { state, floors, .. } = &mut self.integrator;
            (0..state.len()).all(|species| {
                let (x, peak) = (state[species], self.peaks[species]);
                if self.is_nonnegative[species] {
                    state[species] = x.max(0.0);
                }
                self.peaks[species] = peak.max(x.abs());
                floors[species] = self.peaks[species]
                    * if self.is_nonnegative[species] {
                        DYING_SHARE
                    } else {
                        DYING_SHARE.sqrt()
                    };
                !self.is_nonnegative[species] || x >= -DYING_SHARE.sqrt() * peak
            })
        })
    }
}

//! Newton's method for a steady state within a stoichiometric class.
//!
//! Concentrations span dozens of decades, so the unknowns are relative changes and each balance is
//! scaled by its own flows. A conservation law replaces the balance of its most abundant species.

use super::dynamics::{Dynamics, number};
use super::rosenbrock::largest;
use crate::algebra::linalg::{Lu, Matrix};
use crate::control::{Result, checkpoint};
use crate::kinetics::Network;

const MAX_ITERATIONS: usize = 150;

/// One iteration changes a concentration by at most this factor.
const TRUST_FACTOR: f64 = 1e3;

/// A species that falls this far below the largest is taken to be absent.
const VANISHED_SHARE: f64 = 1e-60;

/// Below this the rates underflow, and every state would seem steady.
const LEAST_CONCENTRATION: f64 = 1e-100;

/// Newton's next step would be below rounding.
const CONVERGED_CHANGE: f64 = 1e-9;

/// What is left of a balance at a steady state, as a share of its flows.
const BALANCED_SHARE: f64 = 1e-9;

/// A pivot this small, among rows scaled to 1, is rounding error.
const SINGULAR_PIVOT: f64 = 1e-13;

pub struct Law {
    pub weights: Vec<f64>,
    pub total: f64,
}

pub struct Problem {
    pub dynamics: Dynamics,
    pub laws: Vec<Law>,
}

/// The linear system for the relative changes of the species that are present.
pub struct Linearization {
    present: Vec<usize>,
    rows: Vec<(Equation, f64)>,
    factors: Lu<f64>,
    /// Whether the matrix had to be shifted, as on a continuum of steady states.
    pub is_singular: bool,
}

#[derive(Clone, Copy)]
enum Equation {
    Balance(usize),
    Law(usize),
}

impl Law {
    pub fn sum(&self, state: &[f64]) -> f64 {
        self.weights
            .iter()
            .zip(state)
            .map(|(weight, x)| weight * x)
            .sum()
    }
}

impl Linearization {
    /// The relative change of each species that cancels these residuals.
    pub fn changes(&self, velocity: &[f64], excesses: &[f64]) -> Vec<f64> {
        let residual = |&(equation, scale): &(Equation, f64)| match equation {
            Equation::Balance(species) => -velocity[species] / scale,
            Equation::Law(law) => -excesses[law] / scale,
        };
        let mut solution: Vec<f64> = self.rows.iter().map(residual).collect();
        self.factors.solve(&mut solution);
        let mut changes = vec![0.0; velocity.len()];
        for (&species, change) in self.present.iter().zip(solution) {
            changes[species] = change;
        }
        changes
    }
}

impl Problem {
    pub fn new(network: &Network) -> Result<Self> {
        let mut laws = Vec::new();
        for law in network.conservation_laws() {
            let mut weights = vec![0.0; network.species().len()];
            for &(species, _) in &law.weights {
                weights[species] = number(&law.form.derivative(&network.species()[species])?)?;
            }
            let total = number(&law.total)?;
            laws.push(Law { weights, total });
        }
        let dynamics = Dynamics::new(network, None)?;
        Ok(Self { dynamics, laws })
    }

    fn excesses(&self, state: &[f64]) -> Vec<f64> {
        self.laws
            .iter()
            .map(|law| law.sum(state) - law.total)
            .collect()
    }

    /// The equation in the row of each species; the laws take theirs by Gaussian elimination.
    fn equations(&self, state: &[f64], present: &[usize]) -> Vec<Equation> {
        let mut equations: Vec<_> = present
            .iter()
            .map(|&species| Equation::Balance(species))
            .collect();
        let restricted = |law: &Law| {
            present
                .iter()
                .map(|&species| law.weights[species])
                .collect()
        };
        let mut rows: Vec<Vec<f64>> = self.laws.iter().map(restricted).collect();
        for law in 0..rows.len() {
            let row = std::mem::take(&mut rows[law]);
            let noise = SINGULAR_PIVOT * largest(&self.laws[law].weights);
            let share = |column: &usize| (row[*column] * state[present[*column]]).abs();
            let candidates = (0..row.len()).filter(|&column| row[column].abs() > noise);
            let Some(pivot) = candidates.max_by(|a, b| share(a).total_cmp(&share(b))) else {
                continue;
            };
            equations[pivot] = Equation::Law(law);
            for later in &mut rows[law + 1..] {
                let factor = later[pivot] / row[pivot];
                later
                    .iter_mut()
                    .zip(&row)
                    .for_each(|(entry, own)| *entry -= factor * own);
                later[pivot] = 0.0;
            }
        }
        equations
    }

    pub fn linearize(&self, state: &[f64]) -> Option<Linearization> {
        let present: Vec<usize> = (0..state.len())
            .filter(|&species| state[species] != 0.0)
            .collect();
        let jacobian = self.dynamics.jacobian(state);
        let (mut rows, mut entries) = (Vec::new(), Vec::new());
        for equation in self.equations(state, &present) {
            let slopes = match equation {
                Equation::Balance(species) => jacobian.row(species),
                Equation::Law(law) => &self.laws[law].weights,
            };
            let row: Vec<f64> = present
                .iter()
                .map(|&species| slopes[species] * state[species])
                .collect();
            let scale = Some(largest(&row))
                .filter(|scale| *scale > 0.0)
                .unwrap_or(1.0);
            entries.extend(row.iter().map(|entry| entry / scale));
            rows.push((equation, scale));
        }
        let mut matrix = Matrix::new(rows.len(), rows.len(), entries);
        let regular = Lu::new(matrix.clone());
        let is_singular = regular.is_none();
        let factors = regular.or_else(|| {
            (0..rows.len()).for_each(|row| matrix[(row, row)] -= SINGULAR_PIVOT.sqrt());
            Lu::new(matrix)
        })?;
        Some(Linearization {
            present,
            rows,
            factors,
            is_singular,
        })
    }

    pub fn is_steady(&self, state: &[f64]) -> bool {
        let (velocity, turnover) = (self.dynamics.velocity(state), self.dynamics.turnover(state));
        let is_kept = |law: &Law| {
            let size: f64 = law
                .weights
                .iter()
                .zip(state)
                .map(|(weight, x)| (weight * x).abs())
                .sum();
            (law.sum(state) - law.total).abs() <= BALANCED_SHARE * size
        };
        let is_balanced =
            |(net, gross): (&f64, &f64)| gross.is_finite() && net.abs() <= BALANCED_SHARE * gross;
        velocity.iter().zip(&turnover).all(is_balanced) && self.laws.iter().all(is_kept)
    }

    /// A steady state near `state`, in which the absent species stay absent.
    pub fn solve(&self, mut state: Vec<f64>) -> Option<Vec<f64>> {
        let (mut scale, mut last_change) = (0.0_f64, f64::INFINITY);
        for _ in 0..MAX_ITERATIONS {
            checkpoint();
            let changes = self
                .linearize(&state)?
                .changes(&self.dynamics.velocity(&state), &self.excesses(&state));
            if changes.iter().any(|change| !change.is_finite()) {
                return None;
            }
            let change = largest(&changes);
            // Between fast steps, rounding in the rates stops the changes from shrinking further.
            let has_stalled = change < CONVERGED_CHANGE.powf(0.25) && change >= last_change;
            scale = scale.max(largest(&state));
            for (x, change) in state.iter_mut().zip(changes) {
                *x *= (1.0 + change).clamp(1.0 / TRUST_FACTOR, TRUST_FACTOR);
                if *x < (VANISHED_SHARE * scale).max(LEAST_CONCENTRATION) {
                    *x = 0.0;
                }
            }
            if change < CONVERGED_CHANGE || has_stalled {
                return self.is_steady(&state).then_some(state);
            }
            last_change = change;
        }
        // Towards a multiple root on the boundary, Newton's method only creeps.
        let crept = |x: &f64| if *x < SINGULAR_PIVOT * scale { 0.0 } else { *x };
        let boundary: Vec<f64> = state.iter().map(crept).collect();
        (boundary != state).then(|| self.solve(boundary))?
    }
}

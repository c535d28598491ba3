//! Every nonnegative steady state of a network, with its stability.
//!
//! The structure is used before any hard algebra. Signs decide which species can be absent
//! (`supports`). For each choice the unknowns that occur linearly are removed (`reduction`). A small
//! `core` is solved exactly; for a large one, a `search` of the orthant proves where the positive
//! solutions are. Families, and states with symbolic constants, become `formulas`.

pub(super) mod balances;
pub(super) mod core;
mod eigenvalues;
mod equation;
mod evident_signs;
mod family;
mod formulas;
mod irreducible;
pub(super) mod jacobian;
mod lyapunov;
mod point;
pub(super) mod reduction;
mod refinement;
pub mod report;
mod scalars;
mod search;
pub(super) mod signs;
pub(super) mod solver;
mod stability;
mod state;
pub(super) mod supports;
pub(super) mod system;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::Network;
use crate::algebra::poly::Fraction;
use crate::control::{Result, note, parallel};
use crate::symbolic::expression::{Atom, Expression, Function};
pub use stability::Stability;
pub use state::SteadyState;
use system::System;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Nonnegative,
    Positive,
}

/// What will be asked of the states. The list and the stabilities are proved either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Values {
    /// Algebraic numbers, wherever their degree is moderate.
    Exact,
    /// Only digits, which are often much cheaper.
    Decimal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Request {
    pub states: Wanted,
    pub values: Values,
}

/// Ascending, families last. An error of the kind `Unable` names a rate that is not algebraic.
pub fn steady_states(network: &Network, request: Request) -> Result<Vec<SteadyState>> {
    let system = Arc::new(System::new(network)?);
    for atom in &system.variables.atoms()[system.balances.unknowns..] {
        if matches!(atom, Atom::Application { function, .. } if !matches!(function, Function::Exp | Function::Power | Function::Abs))
        {
            note(format!(
                "{} is taken to be positive",
                Expression::from(atom.clone()).abridged()
            ));
        }
    }
    let found = solver::solve(&system, request)?;
    let mut points: Vec<_> = found.points.into_iter().map(Some).collect();
    let examined = parallel::map_mut(&mut points, |point| {
        point
            .take()
            .map(|point| SteadyState::of_point(&system, point))
    });
    let mut states: Vec<SteadyState> = examined.into_iter().flatten().collect();
    for solver::Described { set, branches } in found.described {
        match set.dimension() {
            0 => states.extend(
                branches
                    .into_iter()
                    .map(|branch| SteadyState::of_branches(&system, 0, vec![branch])),
            ),
            dimension => states.push(SteadyState::of_branches(&system, dimension, branches)),
        }
    }
    if states.len() > 1 {
        states.sort_by_cached_key(SteadyState::order);
    }
    Ok(states)
}

/// Ascending.
fn variables_of(fraction: &Fraction) -> Vec<usize> {
    let mut variables = [
        fraction.numerator().variables(),
        fraction.denominator().variables(),
    ]
    .concat();
    variables.sort_unstable();
    variables.dedup();
    variables
}

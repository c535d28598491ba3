//! Triangular sets: every case of a parametric system, algebraic or differential.
//!
//! Gao and Chou, "A zero structure theorem for differential parametric systems". The leader of a
//! polynomial is its greatest variable, which has the least number.

mod chain;
mod characteristic;
mod conditions;
mod cover;
mod decomposition;
mod input_output;
mod primes;
mod projection;
mod quasi_variety;
mod ranking;
mod regularity;
#[cfg(test)]
mod tests;

pub use chain::Chain;
pub use characteristic::characteristic_set;
pub use cover::Case;
pub use input_output::StateSpace;
pub use quasi_variety::QuasiVariety;
pub use ranking::Ranking;

use crate::algebra::poly::Polynomial;

/// Equations and inequations. The variables from `unknowns` on are parameters.
#[derive(Clone, Debug)]
pub struct Problem {
    pub ranking: Ranking,
    pub unknowns: usize,
    pub equations: Vec<Polynomial>,
    pub nonzero: Vec<Polynomial>,
}

//! Every real solution of a system of formulas, with proof.
//!
//! A system is a `Case`. Signs and the cone of fluxes decide what must vanish; the rest falls into
//! blocks, which are split along their zeros and switches, rid of the unknowns that occur linearly, and
//! searched box by box. What remains with free unknowns is a family.

mod affine;
mod bisection;
mod blocks;
mod boxes;
mod case;
mod charts;
mod cluster;
mod cone;
mod dominance;
mod elimination;
mod inertia;
mod krawczyk;
mod lifting;
mod link;
mod propagation;
mod relation;
mod relaxation;
mod root;
mod search;
mod sieve;
mod solver;
mod splitting;
pub mod supports;
#[cfg(test)]
mod tests;
mod tropical;

pub use blocks::strong_components;
pub use case::{Block, Case, Condition};
pub use inertia::{Form, unstable_eigenvalues};
pub use krawczyk::{SquareSystem, holds_one_root};
pub use sieve::Reactions;
pub use solver::{ExactAlgebra, Family, NoAlgebra, Open, Solution, Solver};

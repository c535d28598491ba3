//! Steady states by exact algebra: for symbolic constants, families and multiple roots, and for exact values.
//!
//! Signs decide which species can be absent (`supports`). For each choice the unknowns that occur linearly
//! are removed (`reduction`), and the `core` that is left is solved by Groebner bases. Families, and
//! states with symbolic constants, become `formulas`.

pub(in crate::kinetics) mod balances;
pub(in crate::kinetics) mod core;
mod equation;
pub mod evident_signs;
mod family;
pub(super) mod formulas;
mod irreducible;
mod point;
pub(in crate::kinetics) mod reduction;
pub(in crate::kinetics) mod signs;
pub(in crate::kinetics) mod solver;
pub(in crate::kinetics) mod supports;
pub(in crate::kinetics) mod system;

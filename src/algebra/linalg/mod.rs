//! Matrices over rings and fields, their normal forms, and exact linear programming.
//!
//! Methods whose names end in `_in` work over any ring or field and serve as oracles. The same names
//! without it are the fast forms for residues, integers, rationals, polynomials and fractions.
//! A polynomial in the matrix is a list of coefficients, constant term first.

mod domain;
mod echelon;
mod eigenvalues;
mod floating;
mod hessenberg;
mod incremental;
mod integer;
mod interpolated;
mod matrix;
mod normal_forms;
mod p_adic;
mod planning;
mod rational;
mod residues;
mod simplex;
mod sparse;
mod symbolic;
#[cfg(test)]
mod tests;

pub use echelon::Echelon;
pub use eigenvalues::{Schur, balancing, eigenvalues};
pub use floating::Lu;
pub use incremental::Incremental;
pub use matrix::Matrix;
pub use rational::signature_from_signs;
pub use residues::Factorization;
pub use simplex::{LinearProgram, Optimum};
pub use sparse::{SparseMatrix, SparseRow};

//! Methods in floating point. They find; they prove nothing.

pub mod bdf;
pub mod dynamics;
pub mod least_squares;
pub mod newton;
pub mod rosenbrock;
pub mod segment;
pub mod sparse_lu;

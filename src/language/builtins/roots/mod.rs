//! The roots of a polynomial in one variable.

pub mod counting;
pub mod finding;

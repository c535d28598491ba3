//! Formulas as written, and what floating point and intervals can find and prove about them.

pub mod floating;
pub mod graph;
pub mod interval;
pub mod validated;

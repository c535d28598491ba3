//! Rates and thresholds as formulas in a network's constants.

pub mod rate_equation;
pub mod routes;

//! Expressions in names, and their series.

pub mod expression;
pub mod series;

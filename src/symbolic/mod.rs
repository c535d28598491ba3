//! Expressions in names, their series, and what it means to solve them.

pub mod expression;
pub mod series;
pub mod solving;
pub mod written;

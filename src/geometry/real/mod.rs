//! Real algebraic geometry: cylindrical decomposition, quantifier elimination, parameter regions.

mod abbreviation;
mod counting;
mod decomposition;
mod description;
mod matrix;
mod ordering;
mod parametric;
mod points;
mod projection;
mod quantifiers;
mod regions;
mod rewriting;
mod stack;
#[cfg(test)]
mod tests;

pub use parametric::ParametricSystem;
pub use points::SemialgebraicSet;
pub use quantifiers::{Block, Quantifier, eliminate};
pub use regions::{Classification, Region, RegionProblem, Threshold, classify_regions};

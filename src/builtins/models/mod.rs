//! Models and results in files, and what can be said of a network without solving it exactly.

pub mod export;
pub mod load;
pub mod parts;
pub mod simulation;
pub mod structure;
mod tabular;

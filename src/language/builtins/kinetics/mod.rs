//! Reaction networks.

pub mod bifurcations;
pub mod networks;
pub mod parts;
pub mod rate_equations;
pub mod simulation;
pub mod steady_states;
pub mod structure;
pub mod studies;

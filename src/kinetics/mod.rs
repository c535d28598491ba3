//! Reaction networks: their steady states, kinetic polynomials and bifurcations.

pub mod formulas;
mod network;
pub mod numeric;
#[cfg(test)]
mod samples;
pub mod structure;
pub mod studies;

pub use network::{Complex, ConservationLaw, Direction, Mechanism, Network, Place, RateLaw, Step};
pub use structure::siphons::minimal_siphons;
pub use studies::bifurcation::{Multistationarity, StateCounts, bifurcation_set, hopf_set};
mod steady;
pub use formulas::rate_equation::{Question, kinetic_polynomial, rate_law};
pub use steady::report::{Report, ReportedState, stability_name};
pub use steady::{Request, Stability, SteadyState, Values, Wanted, steady_states};

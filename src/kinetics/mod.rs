//! Reaction networks: their steady states, kinetic polynomials and bifurcations.

mod bifurcation;
mod mass_action;
mod network;
pub mod numeric;
#[cfg(test)]
mod samples;
mod siphons;
pub mod structure;

pub use bifurcation::{Census, Multistationarity, bifurcation_set, hopf_set};
pub use network::{Complex, ConservationLaw, Direction, Mechanism, Network, Place, RateLaw, Step};
pub use siphons::minimal_siphons;
mod rate_equation;
mod report;
mod routes;
mod steady;
pub use rate_equation::{Question, kinetic_polynomial, rate_law};
pub use report::{Report, ReportedState, stability_name};
pub use steady::{Request, Stability, SteadyState, Values, Wanted, steady_states};

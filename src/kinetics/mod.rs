//! Reaction networks: their steady states, kinetic polynomials and bifurcations.

pub mod formulas;
mod network;
#[cfg(test)]
mod samples;
pub mod simulation;
pub mod structure;
pub mod studies;

pub use network::{
    AREA, Complex, ConservationLaw, Direction, Event, Mechanism, Network, Observable, Place,
    RateLaw, Step,
};
pub use structure::siphons::minimal_siphons;
pub use studies::bifurcation::{Multistationarity, StateCounts, bifurcation_set, hopf_set};
mod steady;
pub use formulas::rate_equation::{Question, kinetic_polynomial, rate_law};

pub use steady::{
    Answer, Drift, Method, Quantity, Report, Request, Stability, SteadyState, Values, Wanted,
    all_steady_states, reached_state, steady_states,
};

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
    Answer, Condition, Drift, Foothold, Method, Parametric, Quantity, Report, Request, SteadyState,
    Tracker, Values, Wanted, all_steady_states, only_state, reached_state, state_near,
    steady_states,
};

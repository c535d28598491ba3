//! Reaction networks: their steady states, kinetic polynomials and bifurcations.

mod mass_action;
mod network;
mod siphons;

pub use network::{
    Complex, ConservationLaw, Direction, Mechanism, Network, NetworkError, Place, RateLaw, Step,
};
pub use siphons::minimal_siphons;

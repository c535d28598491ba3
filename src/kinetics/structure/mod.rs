//! What the structure of a network says, whatever its rate constants.

mod complexes;
mod jacobian;
mod multistationary;
pub mod siphons;
#[cfg(test)]
mod tests;
mod witness;

pub use complexes::ComplexGraph;
pub use multistationary::{Verdict, multistationary};

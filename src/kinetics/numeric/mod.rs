//! Networks in floating point: trajectories, and steady states where no exact method serves.

mod dynamics;
mod fallback;
mod many_starts;
mod newton;
mod refinement;
mod rosenbrock;
mod simulation;
#[cfg(test)]
mod tests;

pub use fallback::fallback_states;
pub use many_starts::{Effort, NumericState, numeric_states};
pub use simulation::{Schedule, clock, simulate, starting_state};

//! Errors, cancellation, limits, progress, threads and the seeded random source.

mod error;
pub mod limits;
pub mod parallel;
mod random;
mod token;

pub use error::{Error, ErrorKind, Result, counted};
pub use random::Random;
pub use token::{
    Budget, Progress, Token, abort, attempt, checkpoint, note, or_abort, progress, reserve,
};

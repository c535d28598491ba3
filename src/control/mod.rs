//! Errors, cancellation, limits, progress, threads and the seeded random source.

mod certainty;
mod error;
pub mod limits;
pub mod parallel;
mod random;
mod token;

pub use certainty::Certainty;
pub use error::{Error, ErrorKind, Result, counted, listed, printable};
pub use random::Random;
pub use token::{
    Budget, Progress, Token, abort, absorb, attempt, catching, checkpoint, in_grace, interim, note,
    or_abort, progress, reserve, salt, uninterrupted, with_own_notes,
};

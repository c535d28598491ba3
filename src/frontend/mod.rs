//! The command line, the prompt, the Jupyter kernel and the session that Rust programs use.

mod assist;
pub mod cli;
#[cfg(fuzzing)]
pub mod fuzzing;
mod kernel;
mod manual;
mod model;
mod options;
pub mod output;
mod paste;
mod prompt;
pub mod script;
pub mod session;
mod shells;
mod simulate;
mod solve;
mod steady;
mod supervisor;

pub use options::Options;
pub use supervisor::supervise;

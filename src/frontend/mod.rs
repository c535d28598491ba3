//! The command line, the prompt, the Jupyter kernel and the session that Rust programs use.

pub mod cli;
mod manual;
mod options;
pub mod output;
pub mod script;
pub mod session;
mod supervisor;

pub use options::Options;
pub use supervisor::{Supervised, supervise};

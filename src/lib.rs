//! Computer algebra for solving and eliminating polynomial equations.
//!
//! A [`Session`] runs code in the elim language and gives back values that can be taken apart.
//!
//! ```
//! let mut session = elim::Session::new();
//! session.evaluate("N := network 0 -> X, 2; 2 X -> 0, 1/2; end:")?;
//!
//! let states = session.evaluate("steady_states(N)")?.value;
//! let state = &states.items()[0];
//! assert_eq!(state.field("stability").unwrap().to_string(), r#""stable""#);
//!
//! let concentration = session.evaluate("subs(%[1].state, X)")?.value;
//! assert!((concentration.to_f64().unwrap() - 2_f64.sqrt()).abs() < 1e-12);
//!
//! let error = session.evaluate("1 + 1/0").unwrap_err();
//! assert_eq!((error.message(), error.position()), ("division by zero", Some((1, 5))));
//! # Ok::<(), elim::Error>(())
//! ```

mod algebra;
mod control;
mod formats;
mod frontend;
mod geometry;
mod kinetics;
mod language;
mod numerics;
mod plot;
mod symbolic;

#[cfg(fuzzing)]
pub use frontend::fuzzing;
pub use frontend::session::{Error, Evaluation, Session, Value};

/// Runs the `elim` command on the arguments of this process.
pub fn run_command_line() -> std::process::ExitCode {
    frontend::cli::main()
}

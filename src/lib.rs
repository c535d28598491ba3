//! Computer algebra for solving and eliminating polynomial equations.

mod arith;
mod builtins;
mod control;
mod elimination;
mod expression;
mod factor;
mod formats;
mod frontend;
mod groebner;
mod ideal;
mod interp;
mod kinetics;
mod linalg;
mod plot;
mod poly;
mod polytope;
mod real;
mod roots;
mod syntax;
mod triangular;

pub use frontend::session::{Error, Evaluation, Session, Value};

/// Runs the `elim` command on the arguments of this process.
pub fn run_command_line() -> std::process::ExitCode {
    frontend::cli::main()
}

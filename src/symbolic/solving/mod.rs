//! What it means to solve the equations that people type.
//!
//! The `intake` turns roots, absolute values and cases into polynomials, and `coefficients` does so for the
//! constants. `formulas` and `points` solve the result exactly. `elementary` undoes exponentials, logarithms and
//! angles, `boxed` searches where no formula exists, and `routes` chooses among them.

mod algebraic;
mod angles;
mod boxed;
mod coefficients;
mod elementary;
mod formulas;
mod intake;
mod line;
mod multiple;
mod notes;
mod points;
mod routes;
mod solution;
mod system;
mod tails;
#[cfg(test)]
mod tests;
mod torus;

pub use algebraic::Algebra;
pub use boxed::{BoxedSystem, real_solutions_in_box};
pub use coefficients::{CoefficientField, Generators};
pub use intake::Roots;
pub use line::{End, Segment, solution_set};
pub use points::{pin, points};
pub use routes::{Solved, floats, real_count, real_solutions, roots, solution_count, solve};
pub use solution::Numbers;
pub use system::{PolynomialSystem, System};
pub use torus::torus_floats;

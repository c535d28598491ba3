//! What it means to solve the equations that people type.

mod algebraic;
mod boxed;

pub use algebraic::{Algebra, real_algebraic_constraints};
pub use boxed::{BoxedSystem, real_solutions_in_box};

//! Groebner bases over Q, GF(p) and Q(parameters).
//!
//! The unknowns are the first variables of a polynomial, and every later one is a parameter.
//! F4 runs modulo primes; `traced` repeats one run at other primes and parameter values, and
//! `lifting` turns those images into the answer in characteristic zero.

mod basis;
mod f4;
mod fglm;
mod inputs;
mod lifting;
mod modular;
mod order;
mod parametric;
mod problem;
mod quotient;
mod reduction;
mod sampling;
mod setting;
mod staircase;
mod support;
#[cfg(test)]
mod tests;
mod traced;

pub use basis::Basis;
pub use modular::{ModularBasis, ModularQuotient, leading_monomials};
pub use order::{Order, divides};
pub use quotient::Vector;
pub use reduction::kernel::{LANES, Modulus};
pub use setting::{Rigor, Setting};
pub use staircase::{independent_set, staircase};
pub use traced::{QuotientImage, Sample, TracedQuotient};

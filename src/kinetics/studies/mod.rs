//! How a network's behaviour depends on its parameters.

pub mod bifurcation;
pub mod fit;
mod output;
mod response;
pub mod sensitivity;
pub mod sweep;
#[cfg(test)]
mod tests;

pub use output::{Output, Readings};

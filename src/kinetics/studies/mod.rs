//! How a network's behaviour depends on its parameters.

pub mod bifurcation;

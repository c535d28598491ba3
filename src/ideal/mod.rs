//! Ideals: their operations, decompositions, quotient algebras and solutions.

pub mod zero_dimensional;

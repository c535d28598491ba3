//! Models and results in files.

pub mod export;
pub mod load;
mod tabular;

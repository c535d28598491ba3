//! The files that elim reads and writes.

mod antimony;
mod bionetgen;
mod cantera;
mod model;
mod recognition;
mod sbml;
pub mod system;
pub mod text;

pub use recognition::ModelFormat;

//! The files that elim reads and writes.

mod antimony;
mod bionetgen;
mod cantera;
pub mod export;
pub mod infix;
mod loading;
mod model;
mod reading;
mod recognition;
pub mod sbml;
pub mod system;
pub mod table;
#[cfg(test)]
mod tests;
pub mod text;

pub use loading::{Content, extension, load};
pub use reading::Reading;
pub use recognition::ModelFormat;

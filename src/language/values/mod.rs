//! The values of the language, and the operations on all of them.

pub mod formula;
pub mod index;
pub mod matrix;
pub mod network;
pub mod object;
pub mod operators;
pub mod order;
pub mod procedure;
pub mod record;
pub mod scalars;
pub mod substitute;
pub mod table;
pub mod types;
pub mod value;

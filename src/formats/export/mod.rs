//! Writers. A name from a model stays text in each: it is never markup, code or a spreadsheet formula.

pub mod code;
pub mod csv;
mod identifiers;
mod program;

pub use identifiers::Identifiers;

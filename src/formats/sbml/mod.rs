//! SBML, levels 1 to 3, with the `comp` package (Hucka and others, "The Systems Biology Markup Language").

mod composition;
mod documents;
mod mathml;
mod predefined;
mod reactions;
mod reader;
mod units;
mod writer;
mod xml;

pub use reader::read;
pub use writer::write;

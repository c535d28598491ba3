//! SBML, levels 1 to 3 core (Hucka and others, "The Systems Biology Markup Language").

mod mathml;
mod reactions;
mod reader;
mod writer;
mod xml;

pub use reader::read;
pub use writer::write;

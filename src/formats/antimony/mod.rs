//! Antimony (Smith, Bergmann, Chandran and Sauro, "Antimony: a modular model definition language").
//!
//! A file is parsed into modules, the main module is flattened into one list of statements, and
//! the statements, of which later ones override earlier ones, fill in a model.

mod flattening;
mod meaning;
mod parser;
mod statement;

use std::path::Path;

use super::model::Model;
use crate::control::Result;

pub fn read(text: &str, path: &Path) -> Result<Model> {
    let library = parser::parse(text, path)?;
    let statements = flattening::flatten(&library)?;
    let mut model = Model::default();
    model.functions = library.functions;
    model.notes = library.notes;
    meaning::interpret(statements, model)
}

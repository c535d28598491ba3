//! What a caller may ask of a reader.

use crate::symbolic::expression::{Expression, Symbol};

#[derive(Clone, Copy, Default)]
pub struct Reading<'a> {
    /// The surface of a Cantera file.
    pub phase: Option<&'a str>,
    /// As for `Network::set`. Given here, they spare working out the model at the file's own values.
    pub settings: &'a [(Symbol, Expression)],
}

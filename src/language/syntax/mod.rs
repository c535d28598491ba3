//! Text to syntax trees: a logos lexer, a pass that settles context, and the parser from `grammar/`.

pub mod ast;
mod build;
mod error;
pub mod lexer;
mod name;
mod source;
mod tokens;
mod walk;

use crate::control::limits::MAX_FILE_BYTES;
pub use error::SyntaxError;
pub use name::Name;
pub use source::{Source, Span};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/elim.rs"
);

/// How deeply brackets, blocks and operators may nest. Trees are walked by recursion.
pub const MAX_NESTING: usize = 4_000;

pub fn parse(text: &str) -> Result<Vec<ast::Statement>, SyntaxError> {
    if text.len() > MAX_FILE_BYTES {
        let message = format!("the input is longer than {} MB", MAX_FILE_BYTES >> 20);
        return Err(SyntaxError::new(message, Span::default()));
    }
    grammar::BlockParser::new()
        .parse(tokens::Tokens::new(text))
        .map_err(|error| SyntaxError::explain(error, text))
}

#[cfg(test)]
mod tests;

//! The line editor's questions: is the input complete, how is it coloured, what may come next.

use std::borrow::Cow;

use colored::Colorize;
use rustyline::Context;
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};

use super::highlight::highlighted;
use crate::frontend::assist::{Assistant, enclosing_call};
use crate::frontend::paste;
use crate::language::Interpreter;
use crate::language::syntax::parse;

/// Longer input, which was pasted and not typed, is left plain so that keys stay quick.
const MAX_DECORATED_BYTES: usize = 50_000;

pub struct Helper<'a> {
    assistant: Assistant<'a>,
    /// The input has been accepted, so its last drawing has no cursor and no marked brackets.
    accepted: std::cell::Cell<bool>,
}

/// The forms of the function that is being called. It is only shown, and never inserted.
pub struct Signatures(String);

impl<'a> Helper<'a> {
    pub fn new(interpreter: &'a Interpreter) -> Self {
        Self {
            assistant: Assistant::new(interpreter),
            accepted: false.into(),
        }
    }
}

impl rustyline::Helper for Helper<'_> {}

impl Validator for Helper<'_> {
    /// Two empty lines end an unfinished input, so that its error can be seen.
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let input = context.input();
        let is_unfinished =
            parse(&paste::as_typed(input.into())).is_err_and(|error| error.incomplete);
        Ok(if is_unfinished && !input.ends_with("\n\n") {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl Completer for Helper<'_> {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before = &line[..cursor];
        if before
            .rsplit('\n')
            .next()
            .is_some_and(|start| start.trim().is_empty())
        {
            return Ok((cursor, vec!["  ".into()]));
        }
        let completions = self.assistant.complete(before);
        Ok((completions.start, completions.candidates))
    }
}

impl Hint for Signatures {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Helper<'_> {
    type Hint = Signatures;

    fn hint(&self, line: &str, cursor: usize, _: &Context) -> Option<Signatures> {
        if cursor < line.len() || line.len() > MAX_DECORATED_BYTES {
            return None;
        }
        let signatures = self.assistant.signatures(enclosing_call(line)?);
        Some(Signatures(
            signatures
                .iter()
                .flat_map(|signature| ["\n  ", signature])
                .collect(),
        ))
    }
}

impl Highlighter for Helper<'_> {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        if line.len() > MAX_DECORATED_BYTES {
            return line.into();
        }
        highlighted(line, (!self.accepted.get()).then_some(cursor), &|name| {
            self.assistant.is_function(name)
        })
        .into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        prompt.green().bold().to_string().into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        hint.dimmed().to_string().into()
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        self.accepted.set(kind == CmdKind::ForcedRefresh);
        line.len() <= MAX_DECORATED_BYTES
    }
}

//! What can be said of code that is still being typed: completions, and the call that the cursor is in.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use super::supervisor::contain;
use crate::control::{Budget, Token as Limit};
use crate::kinetics::Network;
use crate::language::syntax::Source;
use crate::language::syntax::lexer::{KEYWORDS, Token, Unreadable, continues_name, scan};
use crate::language::{Interpreter, Value, help};
use crate::symbolic::expression::Symbol;

/// A key press must not wait on a computation.
const PATIENCE: Duration = Duration::from_millis(300);

const CONSTANTS: &[&str] = &["Digits", "NULL", "Pi", "argv", "false", "infinity", "true"];

pub struct Assistant<'a> {
    interpreter: &'a Interpreter,
    entries: Vec<help::Entry>,
}

/// Candidates, each to replace the text from `start` up to the cursor.
pub struct Completions {
    pub start: usize,
    pub candidates: Vec<String>,
}

type Scanned<'a> = (Result<Token<'a>, Unreadable>, Range<usize>);

/// Where the name that ends `before` starts.
fn word_start(before: &str) -> usize {
    before.trim_end_matches(continues_name).len()
}

/// The name under the cursor.
pub fn word_at(text: &str, cursor: usize) -> &str {
    let after = text[cursor..].find(|character| !continues_name(character));
    &text[word_start(&text[..cursor])..after.map_or(text.len(), |length| cursor + length)]
}

/// The function of the innermost call that is open at the end of `before`.
pub fn enclosing_call(before: &str) -> Option<&str> {
    let (mut open, mut previous) = (Vec::new(), None);
    for token in scan(before).filter_map(|(token, _)| token.ok()) {
        match (token, previous) {
            (Token::OpenParenthesis, Some(Token::Name(name))) => open.push(Some(name)),
            (Token::OpenParenthesis, _) => open.push(None),
            (Token::CloseParenthesis, _) => drop(open.pop()),
            _ => {}
        }
        previous = Some(token);
    }
    open.into_iter().rev().flatten().next()
}

impl<'a> Assistant<'a> {
    pub fn new(interpreter: &'a Interpreter) -> Self {
        Self {
            interpreter,
            entries: help::entries(interpreter),
        }
    }

    pub fn is_function(&self, name: &str) -> bool {
        self.functions().any(|entry| entry.name == name)
    }

    fn functions(&self) -> impl Iterator<Item = &help::Entry> {
        self.entries.iter().filter(|entry| entry.is_function())
    }

    /// The ways to call `name`.
    pub fn signatures(&self, name: &str) -> Vec<String> {
        if let Some(Value::Procedure(procedure)) = self.interpreter.stored(name) {
            return vec![format!(
                "{name}({})",
                procedure.parameter_names().join(", ")
            )];
        }
        self.functions()
            .filter(|entry| entry.name == name)
            .map(|entry| entry.signature.clone())
            .collect()
    }

    /// What may follow `before`, the text up to the cursor.
    pub fn complete(&self, before: &str) -> Completions {
        let tokens: Vec<Scanned> = scan(before).collect();
        let start = word_start(before);
        let (start, candidates) = match tokens.last() {
            Some((Err(Unreadable::OpenString), range)) => return paths(before, range.start + 1),
            Some((Err(Unreadable::OpenName), range)) => (range.start, self.names(before)),
            Some((Ok(Token::Comment), _)) => (start, Vec::new()),
            Some((Ok(Token::Help(_)), _)) => (
                start,
                self.entries
                    .iter()
                    .flat_map(|entry| [entry.name, entry.topic])
                    .map(String::from)
                    .collect(),
            ),
            _ if before[..start].ends_with('.') && !before[..start].ends_with("..") => {
                (start, self.fields(&before[..start - 1]))
            }
            _ if start == before.len() => (start, self.species()),
            _ => (start, self.names(before)),
        };
        let candidates: BTreeSet<String> = candidates
            .into_iter()
            .filter(|word| word.starts_with(&before[start..]))
            .collect();
        Completions {
            start,
            candidates: candidates.into_iter().collect(),
        }
    }

    fn names(&self, before: &str) -> Vec<String> {
        let fixed = KEYWORDS
            .iter()
            .map(|entry| entry.0)
            .chain(CONSTANTS.iter().copied())
            .chain(self.functions().map(|entry| entry.name));
        let variables = self
            .interpreter
            .variable_names()
            .into_iter()
            .map(|name| Symbol::new(name).to_string());
        let options = enclosing_call(before)
            .map_or_else(Vec::new, |function| self.interpreter.option_words(function));
        fixed
            .chain(options)
            .map(String::from)
            .chain(variables)
            .chain(self.species())
            .collect()
    }

    /// The species and parameters of the networks that variables hold.
    fn species(&self) -> Vec<String> {
        let values: Vec<Value> = self
            .interpreter
            .variable_names()
            .into_iter()
            .filter_map(|name| self.interpreter.stored(name))
            .collect();
        let names = |network: &Network| {
            let defaults = network.defaults().iter().map(|entry| entry.0.clone());
            network
                .species()
                .iter()
                .cloned()
                .chain(network.parameters())
                .chain(defaults)
                .collect::<Vec<_>>()
        };
        values
            .iter()
            .filter_map(Value::downcast)
            .flat_map(names)
            .map(|name| name.to_string())
            .collect()
    }

    /// The fields of what ends `before`, if that is a variable with indices and fields. Nothing is called.
    fn fields(&self, before: &str) -> Vec<String> {
        let (mut start, mut depth, mut needs_operand) = (before.len(), 0_usize, true);
        for (token, range) in scan(before).collect::<Vec<_>>().into_iter().rev() {
            match token {
                Ok(Token::CloseBracket) if needs_operand || depth > 0 => depth += 1,
                Ok(Token::OpenBracket) if depth > 0 => depth -= 1,
                Ok(Token::Number(_) | Token::Name(_) | Token::Dash | Token::Comma) if depth > 0 => {
                }
                Ok(Token::Name(_) | Token::Ditto(_)) if needs_operand => needs_operand = false,
                Ok(Token::Dot) if !needs_operand => needs_operand = true,
                _ => break,
            }
            start = range.start;
        }
        let limit = Limit::new(Budget {
            time: Some(PATIENCE),
            memory: None,
        });
        let value = contain(&limit, || {
            self.interpreter
                .inspect(&Source::new("completion", &before[start..]))
                .ok()
        });
        value.ok().flatten().map_or_else(Vec::new, |value| {
            value.field_names().into_iter().map(String::from).collect()
        })
    }
}

/// The files whose path starts as the string that opens at `start` does.
fn paths(before: &str, start: usize) -> Completions {
    let (folder, stem) =
        before[start..].split_at(before[start..].rfind('/').map_or(0, |slash| slash + 1));
    let listing = Path::new(if folder.is_empty() { "." } else { folder }).read_dir();
    let candidate = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok().filter(|name| {
            name.starts_with(stem) && (!name.starts_with('.') || stem.starts_with('.'))
        })?;
        Some(if entry.path().is_dir() {
            name + "/"
        } else {
            name
        })
    };
    let mut candidates: Vec<String> = listing
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(candidate)
        .collect();
    candidates.sort();
    Completions {
        start: start + folder.len(),
        candidates,
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;
    use crate::language::builtins::TOPICS;
    use crate::language::{Settings, Transcript};

    #[test]
    fn completion_knows_functions_variables_fields_species_options_and_paths() {
        let interpreter =
            Interpreter::new(TOPICS, Settings::default(), Rc::new(Transcript::default()));
        let code = "tally := 1: R := [record(inner = record(order = 2))]: N := network `PT(S)` -> ZOH, kdes end:";
        interpreter.run(&Source::new("test", code)).unwrap();
        let assistant = Assistant::new(&interpreter);
        let cases = [
            ("1 + whatt", "whattype"),
            ("tall", "tally"),
            ("f(R[-1].inner.o", "order"),
            ("ZO", "ZOH"),
            ("`P", "`PT(S)`"),
            ("kde", "kdes"),
            ("indices(T, nol", "nolist"),
            ("?sprin", "sprintf"),
            ("read \"gram", "grammar/"),
        ];
        for (before, expected) in cases {
            assert_eq!(
                assistant.complete(before).candidates,
                [expected],
                "{before}"
            );
        }
    }
}

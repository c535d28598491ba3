//! `save`: the session as a plain program that `read` runs.

use std::fmt::Write;
use std::path::Path;

use super::evaluate::Frame;
use super::{Fault, Interpreter, Outcome, Value};
use crate::expression::Symbol;
use crate::formats::text::write_atomically;
use crate::syntax::Name;
use crate::syntax::ast::Node;

const VERSION_LINE: &str = "# elim session, format ";
const VERSION: u32 = 1;

/// Refuses a session that a later elim saved. Any other text is an ordinary program.
pub(super) fn check_version(text: &str) -> Outcome<()> {
    let version = text
        .strip_prefix(VERSION_LINE)
        .and_then(|rest| rest.lines().next()?.trim().parse::<u32>().ok());
    match version {
        Some(version) if version > VERSION => Err(Fault::new(format!(
            "this session has format {version}, and this elim reads up to format {VERSION}"
        ))),
        _ => Ok(()),
    }
}

impl Frame<'_> {
    /// `save "file"` or `save a, b, "file"`.
    pub(super) fn save(&self, items: &[Node]) -> Outcome<()> {
        let (chosen, path) = (&items[..items.len() - 1], &items[items.len() - 1]);
        let variable = |node: &Node| {
            let name = node
                .as_name()
                .filter(|name| self.interpreter.globals.stored(*name).is_some());
            name.ok_or_else(|| {
                Fault::new("expected the name of a global variable that has a value").at(node.span)
            })
        };
        let names = match chosen {
            [] => self.interpreter.globals.names(),
            _ => chosen.iter().map(variable).collect::<Outcome<_>>()?,
        };
        let file = self.path_text(path)?;
        let text = self.interpreter.session_text(&names, chosen.is_empty())?;
        write_atomically(Path::new(&file), text.as_bytes())
            .map_err(|error| Fault::from(error).at(path.span))
    }
}

impl Interpreter {
    /// Values are read back while every saved name is still unassigned, so that none disturbs another.
    fn session_text(&self, names: &[Name], whole: bool) -> Outcome<String> {
        let mut text = format!("{VERSION_LINE}{VERSION}\n");
        let spelled = |name: &str| Symbol::new(name).to_string();
        let mut variables = Vec::new();
        for name in names {
            // A whole session keeps what was assigned, so that its values still follow each other.
            let value = if whole {
                self.globals.stored(*name)
            } else {
                self.globals.get(*name)?
            };
            variables.extend(value.map(|value| (spelled(name.text()), value)));
        }
        let (mentioned, plain): (Vec<_>, Vec<_>) = {
            let words: std::collections::HashSet<String> = variables
                .iter()
                .flat_map(|entry| names_in(&entry.1.source()))
                .collect();
            variables
                .iter()
                .partition(|entry| words.contains(&entry.0) || entry.0 == "I" || entry.0 == "Pi")
        };
        for (name, _) in mentioned
            .iter()
            .filter(|entry| entry.0 != "I" && entry.0 != "Pi")
        {
            let _ = writeln!(text, "{name} := '{name}':");
        }
        for name in self
            .adopted_names()
            .into_iter()
            .filter(|name| self.globals.stored(Name::new(name)).is_none())
        {
            let _ = writeln!(text, "{name} := '{name}':");
        }
        for (name, value) in &plain {
            let _ = writeln!(text, "{name} := {}:", value.source());
        }
        write_together(&mentioned, &mut text);
        for (name, value) in &variables {
            if let Value::Procedure(procedure) = value {
                for (arguments, result) in procedure.remembered.entries() {
                    let _ = writeln!(
                        text,
                        "{name}({}) := {}:",
                        Value::sequence(arguments.operands().to_vec()).source(),
                        result.source()
                    );
                }
            }
        }
        if whole {
            let _ = writeln!(text, "Digits := {}:", self.digits());
        }
        Ok(text)
    }
}

/// The names in a line, as they are spelled.
fn names_in(line: &str) -> Vec<String> {
    let name = |(token, _)| {
        if let Ok(crate::syntax::lexer::Token::Name(word)) = token {
            Some(word)
        } else {
            None
        }
    };
    let mut names: Vec<&str> = crate::syntax::lexer::scan(line).filter_map(name).collect();
    names.sort_unstable();
    names.dedup();
    names.into_iter().map(String::from).collect()
}

/// One assignment to several names evaluates all its values first. A sequence would run into its
/// neighbours there, so it travels in a list and is taken out afterwards.
fn write_together(variables: &[&(String, Value)], text: &mut String) {
    if variables.is_empty() {
        return;
    }
    let is_sequence = |value: &Value| matches!(value, Value::Sequence(_));
    let packed = |value: &Value| {
        if is_sequence(value) {
            Value::list([value.clone()]).source()
        } else {
            value.source()
        }
    };
    let names: Vec<&str> = variables.iter().map(|entry| entry.0.as_str()).collect();
    let values: Vec<String> = variables.iter().map(|entry| packed(&entry.1)).collect();
    let _ = writeln!(text, "{} :=\n  {}:", names.join(", "), values.join(",\n  "));
    for (name, _) in variables.iter().filter(|entry| is_sequence(&entry.1)) {
        let _ = writeln!(text, "{name} := {name}[]:");
    }
}

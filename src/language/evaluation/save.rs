//! `save`: the session as a plain program that `read` runs.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use super::frame::Frame;
use crate::formats::text::write_atomically;
use crate::language::syntax::Name;
use crate::language::syntax::ast::Node;
use crate::language::syntax::lexer::{Token, scan};
use crate::language::{Fault, Interpreter, Outcome, Value};
use crate::symbolic::expression::Symbol;

const VERSION_LINE: &str = "# elim session, format ";
const VERSION: u32 = 1;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    /// Everything as it was assigned, so that the values still follow each other.
    Session,
    /// Some variables, with the values that they have now.
    Variables,
}

/// Refuses a session that a later elim saved. Any other text is an ordinary program.
pub fn check_version(text: &str) -> Outcome<()> {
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
    pub fn save(&self, items: &[Node]) -> Outcome<()> {
        let (chosen, path) = (&items[..items.len() - 1], &items[items.len() - 1]);
        let variable = |node: &Node| {
            let name = node
                .as_name()
                .filter(|name| self.interpreter.globals.stored(*name).is_some());
            name.ok_or_else(|| {
                Fault::new("expected the name of a global variable that has a value").at(node.span)
            })
        };
        let (names, extent) = match chosen {
            [] => (self.interpreter.globals.names(), Extent::Session),
            _ => (
                chosen.iter().map(variable).collect::<Outcome<_>>()?,
                Extent::Variables,
            ),
        };
        let file = self.path_text(path)?;
        let text = self.interpreter.session_text(&names, extent)?;
        write_atomically(Path::new(&file), text.as_bytes())
            .map_err(|error| Fault::from(error).at(path.span))
    }
}

/// A variable as it is written down.
struct Saved {
    name: String,
    value: Value,
    text: String,
}

impl Interpreter {
    /// Values are read back while every name in them is still unassigned, so that none disturbs another.
    fn session_text(&self, names: &[Name], extent: Extent) -> Outcome<String> {
        let mut variables = Vec::new();
        for name in names {
            let value = match extent {
                Extent::Session => self.globals.stored(*name),
                Extent::Variables => self.globals.get(*name)?,
            };
            variables.extend(value.map(|value| Saved {
                name: Symbol::new(name.text()).to_string(),
                text: value.saved(),
                value,
            }));
        }
        let words: HashSet<&str> = variables
            .iter()
            .flat_map(|saved| names_in(&saved.text))
            .collect();
        let (mentioned, plain): (Vec<&Saved>, Vec<&Saved>) = variables
            .iter()
            .partition(|saved| words.contains(saved.name.as_str()));
        let adopted = self
            .adopted_names()
            .into_iter()
            .filter(|name| extent == Extent::Session || words.contains(name));
        let cleared: BTreeSet<&str> = mentioned
            .iter()
            .map(|saved| saved.name.as_str())
            .chain(adopted)
            .collect();

        let mut lines = vec![format!("{VERSION_LINE}{VERSION}")];
        lines.extend(cleared.iter().map(|name| format!("{name} := '{name}':")));
        lines.extend(
            plain
                .iter()
                .map(|saved| format!("{} := {}:", saved.name, saved.text)),
        );
        lines.extend(assigned_together(&mentioned));
        lines.extend(variables.iter().flat_map(remembered_values));
        lines.extend((extent == Extent::Session).then(|| format!("Digits := {}:", self.digits())));
        Ok(lines.join("\n") + "\n")
    }
}

/// The names in a line, as they are spelled.
fn names_in(line: &str) -> impl Iterator<Item = &str> {
    scan(line).filter_map(|(token, _)| {
        if let Ok(Token::Name(word)) = token {
            Some(word)
        } else {
            None
        }
    })
}

/// One assignment to several names evaluates all its values first. A sequence would run into its
/// neighbours there, so it travels in a list and is taken out afterwards.
fn assigned_together(variables: &[&Saved]) -> Vec<String> {
    let is_sequence = |saved: &Saved| matches!(saved.value, Value::Sequence(_));
    let packed = |saved: &&Saved| {
        if is_sequence(saved) {
            format!("[{}]", saved.text)
        } else {
            saved.text.clone()
        }
    };
    let names: Vec<&str> = variables.iter().map(|saved| saved.name.as_str()).collect();
    let values: Vec<String> = variables.iter().map(packed).collect();
    let assignment = (!names.is_empty())
        .then(|| format!("{} :=\n  {}:", names.join(", "), values.join(",\n  ")));
    let unpacking = variables
        .iter()
        .filter(|saved| is_sequence(saved))
        .map(|saved| format!("{0} := {0}[]:", saved.name));
    assignment.into_iter().chain(unpacking).collect()
}

fn remembered_values(Saved { name, value, .. }: &Saved) -> Vec<String> {
    let Value::Procedure(procedure) = value else {
        return Vec::new();
    };
    let line = |(arguments, result): (Value, Value)| {
        format!(
            "{name}({}) := {}:",
            Value::sequence(arguments.operands().to_vec()).saved(),
            result.saved()
        )
    };
    procedure
        .remembered
        .entries()
        .into_iter()
        .map(line)
        .collect()
}

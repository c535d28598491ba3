//! The part of the library that is written in the language, embedded from `stdlib/`.
//!
//! Start-up reads none of it. A file is run when one of its names is first used. A definition starts
//! in the first column, and is public if a doc comment comes before it: `##` lines that give its
//! signature, then its help, then examples as `> code` with the result on the next line.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;

use super::frame::{Frame, Home};
use crate::language::help::Entry;
use crate::language::syntax::ast::{Action, Statement};
use crate::language::syntax::lexer::continues_name;
use crate::language::syntax::{Name, Source, parse};
use crate::language::{Outcome, Value};

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/prelude.rs"));

pub struct Prelude {
    files: &'static [(&'static str, &'static str)],
    definitions: OnceCell<HashMap<&'static str, Definition>>,
    started: Vec<Cell<bool>>,
    values: RefCell<HashMap<Name, Value>>,
}

struct Definition {
    file: usize,
    /// The lines of its doc comment, without the marks.
    comment: Vec<&'static str>,
}

impl Prelude {
    pub fn new(enabled: bool) -> Self {
        let files = if enabled { FILES } else { &[] };
        Self {
            files,
            definitions: OnceCell::new(),
            started: vec![Cell::new(false); files.len()],
            values: RefCell::default(),
        }
    }

    fn definitions(&self) -> &HashMap<&'static str, Definition> {
        self.definitions.get_or_init(|| {
            let mut definitions = HashMap::new();
            for (file, (_, text)) in self.files.iter().enumerate() {
                let mut comment = Vec::new();
                for line in text.lines() {
                    if let Some(words) = line.strip_prefix("##") {
                        comment.push(words.trim());
                        continue;
                    }
                    let comment = std::mem::take(&mut comment);
                    let defined = line.split_once(":=").map(|parts| parts.0.trim_end());
                    if let Some(name) = defined.filter(|name| name.chars().all(continues_name)) {
                        definitions.insert(name, Definition { file, comment });
                    }
                }
            }
            definitions
        })
    }

    pub fn exports(&self, name: &str) -> bool {
        self.definitions()
            .get(name)
            .is_some_and(|definition| !definition.comment.is_empty())
    }

    pub fn value(&self, name: Name, caller: &Frame) -> Outcome<Option<Value>> {
        let Some(&Definition { file, .. }) = self.definitions().get(name.text()) else {
            return Ok(None);
        };
        if !self.started[file].replace(true) {
            // An interrupted load starts again at the next use.
            super::fault::catching(|| self.load(file, caller))
                .inspect_err(|_| self.started[file].set(false))?;
        }
        Ok(self.values.borrow().get(&name).cloned())
    }

    fn load(&self, file: usize, caller: &Frame) -> Outcome<()> {
        let source = Source::new(self.files[file].0, self.files[file].1);
        let frame = Frame {
            source: &source,
            scope: None,
            home: Home::Prelude,
            ..*caller
        };
        let define = |statement: &Statement| -> Outcome<()> {
            if let Action::Assign(target, node) = &statement.action
                && let Some(name) = target.as_name()
            {
                let value = frame.evaluate(node)?;
                self.values.borrow_mut().insert(name, value);
            }
            Ok(())
        };
        let outcome = parse(&source.text)
            .map_err(Into::into)
            .and_then(|program| program.iter().try_for_each(define));
        outcome.map_err(|fault| fault.leaving(&source))
    }

    pub fn entries(&self) -> Vec<Entry> {
        let entry = |(name, definition): (&&'static str, &Definition)| {
            let (signature, rest) = definition.comment.split_first()?;
            let (help, examples) = rest.split_at(
                rest.iter()
                    .position(|line| line.starts_with('>'))
                    .unwrap_or(rest.len()),
            );
            let example = |(position, line): (usize, &&'static str)| {
                let result = examples
                    .get(position + 1)
                    .filter(|next| !next.starts_with('>'));
                Some((
                    line.strip_prefix('>')?.trim(),
                    result.copied().unwrap_or_default(),
                ))
            };
            let examples = examples.iter().enumerate().filter_map(example).collect();
            Some(Entry {
                name,
                topic: "Prelude",
                signature: signature.to_string(),
                help: help.join(" "),
                examples,
            })
        };
        let mut entries: Vec<Entry> = self.definitions().iter().filter_map(entry).collect();
        entries.sort_by_key(|entry| entry.name);
        entries
    }
}

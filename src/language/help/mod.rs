//! Help, from the declarations of the built-ins, the prelude's doc comments and notes on the syntax.

mod examples;
mod keywords;
mod reference;
pub mod suggest;

use std::fmt::Write;

use super::evaluation::calling::signature::Signature;
use super::printing::layout;
use super::{Fault, Interpreter, Outcome, Value};
use crate::language::syntax::Name;
pub use examples::check_example;
pub use reference::reference;

/// Help is prose, which reads best at a fixed and modest width.
const WIDTH: usize = 78;

/// The help for one form of a function, or one piece of syntax.
pub struct Entry {
    pub name: &'static str,
    pub topic: &'static str,
    pub signature: String,
    pub help: String,
    pub examples: Vec<(&'static str, &'static str)>,
}

impl Entry {
    /// The first sentence.
    pub fn summary(&self) -> &str {
        let ends = self.help.match_indices(". ").map(|found| found.0);
        ends.into_iter()
            .find(|end| !self.help[..*end].ends_with('.'))
            .map_or(&self.help, |end| &self.help[..=end])
    }

    pub fn is_function(&self) -> bool {
        self.topic != keywords::TOPIC
    }

    fn page(&self) -> String {
        let mut page = format!("{}\n", self.signature);
        for line in layout::paragraph(&self.help, WIDTH - 2) {
            let _ = writeln!(page, "  {line}");
        }
        for (code, result) in &self.examples {
            let _ = writeln!(page, "\n  > {code}");
            result
                .lines()
                .for_each(|line| page += &format!("  {line}\n"));
        }
        page
    }
}

pub fn entries(interpreter: &Interpreter) -> Vec<Entry> {
    let mut entries = keywords::entries();
    for (topic, builtins) in interpreter.registry.topics {
        entries.extend(builtins.iter().map(|builtin| {
            let signature = Signature::parse(builtin.signature);
            let help = builtin
                .help
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ");
            Entry {
                name: signature.name,
                topic,
                signature: signature.to_string(),
                help,
                examples: builtin.examples.to_vec(),
            }
        }));
    }
    entries.extend(interpreter.prelude.entries());
    entries
}

/// The topics in the order of their first entries.
fn topics(entries: &[Entry]) -> Vec<&'static str> {
    let mut topics = Vec::new();
    for entry in entries {
        if !topics.contains(&entry.topic) {
            topics.push(entry.topic);
        }
    }
    topics
}

/// The answer to `?query`: an overview, a name's page, a topic's list or, after a second `?`, a search.
pub fn answer(interpreter: &Interpreter, query: &str) -> Outcome<String> {
    let entries = entries(interpreter);
    if let Some(words) = query.strip_prefix('?') {
        return Ok(search(&entries, words.trim()));
    }
    let query = query.trim_end_matches("()");
    if query.is_empty() {
        return Ok(overview(&entries));
    }
    let mut pages: Vec<String> = entries
        .iter()
        .filter(|entry| entry.name == keywords::heading(query))
        .map(Entry::page)
        .collect();
    match interpreter.globals.stored(Name::new(query)) {
        Some(Value::Procedure(procedure)) => {
            pages.insert(0, format!("{query} := {}\n", procedure.text()))
        }
        Some(value) if pages.is_empty() => {
            pages.push(format!("{query} holds {}\n", value.described()))
        }
        _ => {}
    }
    if !pages.is_empty() {
        return Ok(pages.join("\n"));
    }
    let in_topic: Vec<&Entry> = entries
        .iter()
        .filter(|entry| entry.topic.eq_ignore_ascii_case(query))
        .collect();
    if !in_topic.is_empty() {
        return Ok(listing(in_topic));
    }
    let hint = suggest::alternative(interpreter, query)
        .unwrap_or_else(|| format!("`??{query}` searches all of it"));
    Err(Fault::new(format!("there is no help for `{query}`")).with_hint(hint))
}

fn overview(entries: &[Entry]) -> String {
    let mut text = String::from(
        "?name explains a function, ?topic lists a topic, and ??word searches.\ntutorial() starts a short tour.\n",
    );
    for topic in topics(entries) {
        let mut names: Vec<&str> = entries
            .iter()
            .filter(|entry| entry.topic == topic)
            .map(|entry| entry.name)
            .collect();
        names.sort_unstable();
        names.dedup();
        let _ = write!(
            text,
            "\n{topic}\n  {}\n",
            layout::paragraph(&names.join(" "), WIDTH - 2).join("\n  ")
        );
    }
    text
}

/// The entries that hold every word, those with one in their name first.
fn search(entries: &[Entry], query: &str) -> String {
    let words: Vec<String> = query.split_whitespace().map(str::to_lowercase).collect();
    let holds_all = |entry: &&Entry| {
        let text = format!("{} {} {}", entry.signature, entry.topic, entry.help)
            .to_lowercase()
            .replace('ö', "oe");
        words
            .iter()
            .all(|word| text.contains(&word.replace('ö', "oe")))
    };
    let mut found: Vec<&Entry> = entries.iter().filter(holds_all).collect();
    found.sort_by_key(|entry| !words.iter().any(|word| entry.name.contains(word)));
    if found.is_empty() {
        return format!("Nothing in the help mentions {query}.\n");
    }
    listing(found)
}

fn listing(entries: Vec<&Entry>) -> String {
    let margin = entries
        .iter()
        .map(|entry| entry.name.len())
        .max()
        .unwrap_or(0)
        + 2;
    let line = |entry: &Entry| {
        let summary = layout::paragraph(entry.summary(), WIDTH - margin).join("\n");
        layout::hanging(&format!("{:margin$}", entry.name), &summary) + "\n"
    };
    entries.into_iter().map(line).collect()
}

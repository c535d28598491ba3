//! `docs/reference.md`, made from the same entries as the help.

use std::fmt::Write;

use super::{Entry, entries, topics};
use crate::language::Interpreter;

const INTRODUCTION: &str = "\
# Reference

Every function, as `?name` shows it. Square brackets mark what may be left out, `name = value` is an option, and `...`
stands for any number of arguments. `elim reference > docs/reference.md` writes this page, and the tests run its examples.
";

pub fn reference(interpreter: &Interpreter) -> String {
    let entries = entries(interpreter);
    let mut page = format!("{INTRODUCTION}\n| topic | names |\n|---|---|\n");
    let of_topic = |topic: &'static str| entries.iter().filter(move |entry| entry.topic == topic);
    for topic in topics(&entries) {
        let mut names: Vec<&str> = of_topic(topic).map(|entry| entry.name).collect();
        names.sort_unstable();
        names.dedup();
        let anchor = topic.to_lowercase().replace(' ', "-").replace(',', "");
        let _ = writeln!(page, "| [{topic}](#{anchor}) | `{}` |", names.join("` `"));
    }
    for topic in topics(&entries) {
        let _ = write!(page, "\n## {topic}\n");
        of_topic(topic).for_each(|entry| page += &section(entry));
    }
    page
}

fn section(entry: &Entry) -> String {
    let mut text = format!(
        "\n### `{}`\n\n{}\n\n",
        entry.signature,
        escaped(&entry.help)
    );
    for (code, result) in &entry.examples {
        let _ = writeln!(text, "    > {code}");
        result
            .lines()
            .for_each(|line| text += &format!("    {line}\n"));
    }
    text
}

/// Keeps Markdown from reading `a*b*c` as emphasis or `<x>` as a tag, outside code spans.
fn escaped(help: &str) -> String {
    let part = |(position, part): (usize, &str)| {
        if position % 2 == 0 {
            part.replace('*', "\\*").replace('<', "\\<")
        } else {
            part.to_string()
        }
    };
    help.split('`')
        .enumerate()
        .map(part)
        .collect::<Vec<_>>()
        .join("`")
}

//! `elim reference`: the generated page, and a check of its examples.

use std::rc::Rc;

use super::{output, supervise};
use crate::control::Budget;
use crate::language::builtins::TOPICS;
use crate::language::{Fault, Interpreter, Outcome, Settings, Transcript, counted, help};

fn interpreter() -> Interpreter {
    Interpreter::new(TOPICS, Settings::default(), Rc::new(Transcript::default()))
}

pub fn reference() -> String {
    help::reference(&interpreter())
}

/// Runs the examples of a function or a topic, or all of them for an empty `name`.
pub fn check_examples(name: &str) -> Outcome<()> {
    // Some examples write files.
    let folder =
        tempfile::tempdir().and_then(|folder| std::env::set_current_dir(&folder).map(|()| folder));
    let _folder = folder
        .map_err(|error| Fault::new(format!("cannot make a folder for the examples: {error}")))?;
    let (interpreter, mut count, mut failures) = (interpreter(), 0, 0);
    for entry in help::entries(&interpreter) {
        if !(name.is_empty() || entry.name == name || entry.topic.eq_ignore_ascii_case(name)) {
            continue;
        }
        let mut problems: Vec<String> = entry
            .examples
            .is_empty()
            .then(|| "it has no example".into())
            .into_iter()
            .collect();
        for (code, expected) in &entry.examples {
            let verdict = supervise(Budget::default(), || {
                help::check_example(&interpreter, code, expected)
            })
            .result;
            problems.extend(
                verdict
                    .unwrap_or_else(|error| Err(error.message))
                    .err()
                    .map(|cause| format!("{code}\n  {cause}")),
            );
        }
        problems
            .iter()
            .for_each(|problem| output::print(format!("{}: {problem}", entry.name)));
        (count, failures) = (count + entry.examples.len(), failures + problems.len());
    }
    output::print(format!("{}, {failures} wrong", counted(count, "example")));
    if failures > 0 || count == 0 {
        Err(Fault::reported())
    } else {
        Ok(())
    }
}

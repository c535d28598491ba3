//! Where a session's output goes.

use std::cell::RefCell;

use crate::language::Value;

pub trait Console {
    /// The value of a statement, after the `target` that it was assigned to.
    fn show(&self, target: Option<&str>, value: &Value, digits: u32);

    /// Text as it is, with its own line ends.
    fn write(&self, text: &str);

    /// An assumption or approximation that a computation made.
    fn note(&self, text: &str);
}

/// A result as a script prints it.
pub fn result_line(target: Option<&str>, value: &Value, digits: u32) -> String {
    match target {
        Some(target) => format!("{target} := {}", value.text(digits)),
        None => value.text(digits),
    }
}

/// A console that keeps what a script would print.
#[derive(Default)]
pub struct Transcript {
    output: RefCell<String>,
    notes: RefCell<Vec<String>>,
}

impl Transcript {
    pub fn take_output(&self) -> String {
        self.output.take()
    }

    pub fn take_notes(&self) -> Vec<String> {
        self.notes.take()
    }
}

impl Console for Transcript {
    fn show(&self, target: Option<&str>, value: &Value, digits: u32) {
        self.write(&(result_line(target, value, digits) + "\n"));
    }

    fn write(&self, text: &str) {
        self.output.borrow_mut().push_str(text);
    }

    fn note(&self, text: &str) {
        self.notes.borrow_mut().push(text.into());
    }
}

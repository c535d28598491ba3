//! The error that every mathematical layer returns.

use std::fmt;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Separates "there is no such thing" from "it could not be computed".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The input is wrong, or the result is undefined.
    Invalid,
    /// The result exists, but no method here finds it.
    Unable,
    /// The result would pass one of the stated limits.
    TooLarge,
    Interrupted,
    OutOfTime,
    OutOfMemory,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub kind: ErrorKind,
    pub message: String,
}

impl Error {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { kind, message }
    }

    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    pub fn unable(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unable, message)
    }

    pub fn too_large(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::TooLarge, message)
    }

    pub fn division_by_zero() -> Self {
        Self::invalid("division by zero")
    }

    /// Whether the user's own Ctrl-C or budget ended the work, so that no fallback should go on.
    pub fn is_stop(&self) -> bool {
        matches!(
            self.kind,
            ErrorKind::Interrupted | ErrorKind::OutOfTime | ErrorKind::OutOfMemory
        )
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// `1 argument`, `2 arguments`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// How many names a note lists before it counts the rest.
const NAMES_IN_A_NOTE: usize = 6;

/// `a, b, c and 4 more`, for a note.
pub fn listed<T: ToString>(names: impl IntoIterator<Item = T>) -> String {
    let names: Vec<String> = names.into_iter().map(|name| name.to_string()).collect();
    match names.split_at_checked(NAMES_IN_A_NOTE) {
        Some((shown, rest)) if !rest.is_empty() => {
            format!("{} and {} more", shown.join(", "), rest.len())
        }
        _ => names.join(", "),
    }
}

/// A name from a file must not steer the terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|letter| {
            if letter.is_control() {
                letter.escape_default().to_string()
            } else {
                letter.to_string()
            }
        })
        .collect()
}

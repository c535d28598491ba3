//! An error together with the places in the program that led to it.

use std::fmt::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use colored::{Color, Colorize};
use unicode_width::UnicodeWidthStr;

use crate::control::{Error, ErrorKind};
use crate::language::syntax::{Source, Span, SyntaxError};

pub type Outcome<T> = Result<T, Fault>;

/// The callers listed under an error; runaway recursion has thousands.
const SHOWN_CALLERS: usize = 4;

/// How much of a long line is shown before the start of the place, and from there on.
const SHOWN_BEFORE: usize = 50;
const SHOWN_AFTER: usize = 70;

#[derive(Debug)]
pub struct Fault(Box<Details>);

#[derive(Debug)]
struct Details {
    error: Error,
    purpose: Purpose,
    hint: Option<String>,
    /// A span in the code being run, whose source is added when the fault leaves that code.
    span: Option<Span>,
    /// The place of the error, then those of the calls around it.
    places: Vec<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Purpose {
    Report,
    AlreadyReported,
    Quit,
}

#[derive(Debug)]
struct Place {
    source: Arc<Source>,
    span: Span,
}

impl Fault {
    pub fn new(message: impl Into<String>) -> Self {
        Error::invalid(message).into()
    }

    /// A failure that the user has been told of.
    pub fn reported() -> Self {
        Self::new("failed").with_purpose(Purpose::AlreadyReported)
    }

    /// The `quit` statement, which travels like an error but is none.
    pub fn quit() -> Self {
        Self::new("quit").with_purpose(Purpose::Quit)
    }

    fn with_purpose(mut self, purpose: Purpose) -> Self {
        self.0.purpose = purpose;
        self
    }

    pub fn with_hint(mut self, hint: impl Into<Option<String>>) -> Self {
        self.0.hint = hint.into();
        self
    }

    /// Points at `span`, unless something inside it is pointed at already.
    pub fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    /// Records that the fault leaves code from `source`.
    pub fn leaving(mut self, source: &Arc<Source>) -> Self {
        if let Some(span) = self.0.span.take() {
            let (places, source) = (&mut self.0.places, source.clone());
            let repeated = places
                .iter()
                .any(|place| place.span == span && Arc::ptr_eq(&place.source, &source));
            if !repeated && places.len() <= SHOWN_CALLERS {
                places.push(Place { source, span });
            }
        }
        self
    }

    /// Forgets the place in code that the user did not write, so that the call is pointed at.
    pub fn unplaced(mut self) -> Self {
        self.0.span = None;
        self
    }

    pub fn error(&self) -> &Error {
        &self.0.error
    }

    pub fn is_quit(&self) -> bool {
        self.0.purpose == Purpose::Quit
    }

    pub fn is_reported(&self) -> bool {
        self.0.purpose == Purpose::AlreadyReported
    }

    /// Whether `try` may handle it: Ctrl-C and the user's budgets end the program regardless.
    pub fn is_catchable(&self) -> bool {
        !self.0.error.is_stop() && !self.is_quit()
    }

    /// The line and column of the error, from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.places.first().map(Place::position)
    }

    /// The message on one line, after its place.
    pub fn summary(&self) -> String {
        match self.0.places.first() {
            Some(place) => format!("{}: {}", place.label(), self.0.error),
            None => self.0.error.to_string(),
        }
    }

    /// The message, the line with the place underlined, the callers and the hint.
    pub fn render(&self, color: bool) -> String {
        let paint = |text: &str, shade: Color| match color {
            true => text.color(shade).bold().to_string(),
            false => text.to_string(),
        };
        let Details {
            error,
            hint,
            places,
            ..
        } = &*self.0;
        if error.kind == ErrorKind::Interrupted {
            return paint("interrupted", Color::Yellow);
        }
        let mut text = format!("{}: {error}", paint("error", Color::Red));
        let number = places
            .first()
            .map_or(String::new(), |place| place.position().0.to_string());
        let margin = " ".repeat(number.len());
        if let Some(place) = places.first() {
            let [before, inside, after] = place.excerpt();
            let (bar, underline) = (paint("|", Color::Blue), "^".repeat(inside.width().max(1)));
            let _ = write!(
                text,
                "\n{margin}{} {}",
                paint("-->", Color::Blue),
                place.label()
            );
            let _ = write!(
                text,
                "\n{} {bar} {before}{inside}{after}",
                paint(&number, Color::Blue)
            );
            let _ = write!(
                text,
                "\n{margin} {bar} {}{}",
                " ".repeat(before.width()),
                paint(&underline, Color::Red)
            );
        }
        for place in places.iter().skip(1) {
            let _ = write!(text, "\n{margin} = called from {}", place.label());
        }
        if let Some(hint) = hint {
            let _ = write!(text, "\n{margin} = {}: {hint}", paint("help", Color::Cyan));
        }
        text
    }
}

impl Place {
    /// The text before the place, with a place at the very end moved back onto the last line.
    fn preceding(&self) -> &str {
        let (before, rest) = self.source.text.split_at(self.span.start as usize);
        if rest.is_empty() {
            before.trim_end()
        } else {
            before
        }
    }

    fn line_before(&self) -> &str {
        self.preceding().rsplit('\n').next().unwrap_or_default()
    }

    fn position(&self) -> (usize, usize) {
        (
            self.preceding().matches('\n').count() + 1,
            self.line_before().chars().count() + 1,
        )
    }

    fn label(&self) -> String {
        let (line, column) = self.position();
        format!("{}:{line}:{column}", self.source.name)
    }

    /// The first line of the place: what is before it, in it and after it, cut to fit a screen.
    fn excerpt(&self) -> [String; 3] {
        let mut before = self.line_before().to_string();
        if let Some((cut, _)) = before.char_indices().rev().nth(SHOWN_BEFORE + SHOWN_AFTER) {
            let cut = before[cut..]
                .char_indices()
                .nth(SHOWN_AFTER)
                .map_or(cut, |(more, _)| cut + more);
            before.replace_range(..cut, "...");
        }
        let line = self.source.text[self.span.start as usize..]
            .lines()
            .next()
            .unwrap_or_default();
        let shown = &line[..line
            .char_indices()
            .nth(SHOWN_AFTER)
            .map_or(line.len(), |(cut, _)| cut)];
        let (inside, after) = shown.split_at(self.span.range().len().min(shown.len()));
        let after = format!(
            "{after}{}",
            if shown.len() < line.len() { "..." } else { "" }
        );
        [&before, inside, &after].map(|part| part.replace(char::is_control, " "))
    }
}

/// Turns a `control::abort` inside `work` into a fault.
pub fn catching<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        match payload.downcast::<Error>() {
            Ok(error) => Err((*error).into()),
            Err(panic) => resume_unwind(panic),
        }
    })
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self(Box::new(Details {
            error,
            purpose: Purpose::Report,
            hint: None,
            span: None,
            places: Vec::new(),
        }))
    }
}

impl From<SyntaxError> for Fault {
    fn from(error: SyntaxError) -> Self {
        Self::new(error.message)
            .with_hint(error.hint)
            .at(error.span)
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::new(fault.error().kind, fault.summary())
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

//! The standard streams: results on stdout; errors, notes and progress on stderr.

use std::io::{ErrorKind, IsTerminal, Write, stderr, stdout};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use clap::ColorChoice;
use colored::Colorize;
use serde_json::json;

use crate::language::printing::layout;
use crate::language::{Console, Fault, Style, Value, result_line};

const DEFAULT_WIDTH: usize = 80;

/// Returns to the start of the line and erases it.
const CLEAR_LINE: &str = "\r\x1b[K";

static COLOR_STDOUT: AtomicBool = AtomicBool::new(false);
static COLOR_STDERR: AtomicBool = AtomicBool::new(false);

static PROGRESS_HIDDEN: AtomicBool = AtomicBool::new(false);

/// The terminal's columns, or zero while they are not known.
static WIDTH: AtomicUsize = AtomicUsize::new(0);

static LAST_LINE: Mutex<LastLine> = Mutex::new(LastLine::Empty);

/// What is on the line that the cursor is in. Holding its lock keeps the streams from mixing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LastLine {
    Empty,
    Progress,
    Unfinished,
}

pub fn choose_color(choice: ColorChoice) {
    let welcome =
        std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) && !is_dumb_terminal();
    let wanted = |is_terminal: bool| {
        choice == ColorChoice::Always || choice == ColorChoice::Auto && welcome && is_terminal
    };
    COLOR_STDOUT.store(wanted(stdout().is_terminal()), Relaxed);
    COLOR_STDERR.store(wanted(stderr().is_terminal()), Relaxed);
    // The choice is made for each stream here, and not by `colored` for stdout alone.
    colored::control::set_override(true);
}

fn is_dumb_terminal() -> bool {
    std::env::var_os("TERM").is_some_and(|name| name == "dumb")
}

pub fn uses_color() -> bool {
    COLOR_STDOUT.load(Relaxed)
}

pub fn set_width(columns: Option<u16>) {
    WIDTH.store(
        columns
            .filter(|columns| *columns > 0)
            .map_or(DEFAULT_WIDTH, usize::from),
        Relaxed,
    );
}

pub fn width() -> usize {
    if WIDTH.load(Relaxed) == 0 {
        let measure = || Some(rustyline::DefaultEditor::new().ok()?.dimensions()?.0);
        set_width(stdout().is_terminal().then(measure).flatten());
    }
    WIDTH.load(Relaxed)
}

/// Takes the terminal, and erases the progress line if there is one.
fn claim() -> MutexGuard<'static, LastLine> {
    let mut line = LAST_LINE.lock().unwrap_or_else(PoisonError::into_inner);
    if *line == LastLine::Progress {
        let _ = stderr().write_all(CLEAR_LINE.as_bytes());
        *line = LastLine::Empty;
    }
    line
}

/// A reader that has gone, as `head` does, is a reason to stop and no error.
pub fn write(text: &str) {
    let mut line = claim();
    if let Err(error) = stdout()
        .write_all(text.as_bytes())
        .and_then(|()| stdout().flush())
    {
        let is_closed = error.kind() == ErrorKind::BrokenPipe;
        if !is_closed {
            let _ = writeln!(stderr(), "error: cannot write the output: {error}");
        }
        std::process::exit(i32::from(!is_closed));
    }
    if !text.is_empty() {
        *line = if text.ends_with('\n') {
            LastLine::Empty
        } else {
            LastLine::Unfinished
        };
    }
}

pub fn print(text: impl AsRef<str>) {
    write(&format!("{}\n", text.as_ref()));
}

/// Ends a line that `printf` left open, which the next prompt would erase.
pub fn finish_line() {
    if *claim() == LastLine::Unfinished {
        write("\n");
    }
}

pub(super) fn print_aside(text: &str) {
    let _terminal = claim();
    let _ = writeln!(stderr(), "{text}");
}

pub fn print_notes(notes: &[String]) {
    let label = if COLOR_STDERR.load(Relaxed) {
        "note".yellow().bold().to_string()
    } else {
        "note".into()
    };
    notes
        .iter()
        .for_each(|note| print_aside(&format!("{label}: {note}")));
}

pub fn print_error(fault: &Fault) {
    if !fault.is_reported() && !fault.is_quit() {
        print_aside(&fault.render(COLOR_STDERR.load(Relaxed)));
    }
}

/// For the kernel, whose stderr is the terminal of somebody else.
pub(super) fn hide_progress() {
    PROGRESS_HIDDEN.store(true, Relaxed);
}

pub(super) fn shows_progress() -> bool {
    !PROGRESS_HIDDEN.load(Relaxed) && stderr().is_terminal() && !is_dumb_terminal()
}

pub(super) fn show_progress(text: &str) {
    let mut line = LAST_LINE.lock().unwrap_or_else(PoisonError::into_inner);
    if *line != LastLine::Unfinished {
        let columns = Some(WIDTH.load(Relaxed))
            .filter(|columns| *columns > 0)
            .unwrap_or(DEFAULT_WIDTH);
        let text: String = text.chars().take(columns - 1).collect();
        let text = if COLOR_STDERR.load(Relaxed) {
            text.dimmed().to_string()
        } else {
            text
        };
        let _ = write!(stderr(), "{CLEAR_LINE}{text}");
        *line = LastLine::Progress;
    }
}

pub(super) fn clear_progress() {
    drop(claim());
}

/// A result as a person reads it, after the name that it was assigned to.
pub fn readable_result(target: Option<&str>, value: &Value, style: &Style) -> String {
    let Some(target) = target else {
        return value.readable(style);
    };
    let text = value.readable(&style.indented(2));
    if text.contains('\n') || !layout::fits(&[format!("{target} := {text}")], style.width) {
        format!("{target} :=\n{}", layout::hanging("  ", &text))
    } else {
        format!("{target} := {text}")
    }
}

/// The console of a script or of the prompt.
#[derive(Clone, Copy)]
pub enum Streams {
    Readable,
    OneLine,
    Json,
}

impl Streams {
    pub fn choose(options: &super::Options) -> Self {
        match (options.json, stdout().is_terminal()) {
            (true, _) => Self::Json,
            (false, true) => Self::Readable,
            (false, false) => Self::OneLine,
        }
    }
}

impl Console for Streams {
    fn show(&self, target: Option<&str>, value: &Value, digits: u32) {
        // A picture is drawn in a pipe too: its one-line form would only repeat the call.
        let is_drawn = matches!(self, Self::OneLine) && value.kind() == "picture";
        print(
            match (if is_drawn { &Self::Readable } else { self }, target) {
                (Self::Readable, _) => readable_result(
                    target,
                    value,
                    &Style {
                        width: width(),
                        digits,
                        color: uses_color(),
                    },
                ),
                (Self::OneLine, _) => result_line(target, value, digits),
                (Self::Json, Some(name)) => {
                    json!({"name": name, "kind": value.kind(), "value": value.text(digits)})
                        .to_string()
                }
                (Self::Json, None) => {
                    json!({"kind": value.kind(), "value": value.text(digits)}).to_string()
                }
            },
        );
    }

    fn write(&self, text: &str) {
        match self {
            Self::Json => print(json!({"output": text}).to_string()),
            _ => write(text),
        }
    }

    fn note(&self, text: &str) {
        print_notes(&[text.to_string()]);
    }
}

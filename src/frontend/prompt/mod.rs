//! The interactive prompt.

mod helper;
mod highlight;

use std::io::IsTerminal;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Cmd, CompletionType, Config, Editor, KeyCode, KeyEvent, Modifiers};

use super::output::{self, Streams};
use super::{Options, paste, script, supervisor};
use crate::language::builtins::TOPICS;
use crate::language::syntax::Source;
use crate::language::{Fault, Interpreter, Outcome};
use helper::Helper;

const PROMPT: &str = "> ";
const HISTORY_LENGTH: usize = 10_000;

/// Runs `first`, if there is one, and then each input until the user leaves.
pub fn run(first: Option<Arc<Source>>, arguments: &[String], options: &Options) -> Outcome<()> {
    let streams = if options.json {
        Streams::Json
    } else {
        Streams::Readable
    };
    let interpreter = Interpreter::new(TOPICS, options.settings(arguments), Rc::new(streams));
    let mut editor = editor(&interpreter).map_err(terminal_fault)?;
    let is_terminal = std::io::stdin().is_terminal();
    let history = history_file().filter(|_| is_terminal);
    if let Some(path) = &history {
        // There is none before the first session.
        let _ = editor.load_history(path);
    }
    supervisor::catch_interrupts();
    if is_terminal && first.is_none() {
        output::print(format!(
            "elim {}: ? for help, tutorial() for a tour, Ctrl-D to leave",
            env!("CARGO_PKG_VERSION")
        ));
    }
    let (mut next, mut in_session) = (first, false);
    loop {
        if let Some(source) = next.take() {
            output::set_width(editor.dimensions().map(|size| size.0));
            let outcome = script::run_in(&interpreter, &source, options);
            output::finish_line();
            match outcome {
                Err(fault) if fault.is_quit() => return Ok(()),
                Err(fault) => output::print_error(&fault),
                Ok(()) => {}
            }
        }
        let input = match editor.readline(PROMPT) {
            Ok(input) => input,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                output::print_error(&Fault::new("the input is not UTF-8"));
                continue;
            }
            Err(error) => return Err(terminal_fault(error)),
        };
        // A terminal that pastes line by line sends Maple's output too, which is centred.
        if input.trim().is_empty()
            || in_session && input.starts_with("   ") && !paste::is_session(&input)
        {
            continue;
        }
        in_session = paste::is_session(&input);
        if let (Ok(true), Some(path)) = (editor.add_history_entry(input.trim_end()), &history) {
            // A home that cannot be written to costs only the history.
            let _ = editor.append_history(path);
        }
        next = Some(Source::new("input", program(input)));
    }
}

/// Words that a newcomer tries are taken for what they mean.
fn program(input: String) -> String {
    match input.trim().trim_end_matches(';').trim_end_matches("()") {
        "exit" | "quit" | "done" | "stop" | "bye" => "quit".into(),
        "help" => "?".into(),
        _ => paste::as_typed(input),
    }
}

fn editor(interpreter: &Interpreter) -> rustyline::Result<Editor<Helper<'_>, FileHistory>> {
    let color = if output::uses_color() {
        rustyline::ColorMode::Forced
    } else {
        rustyline::ColorMode::Disabled
    };
    let config = Config::builder()
        .max_history_size(HISTORY_LENGTH)?
        .completion_type(CompletionType::List)
        .completion_show_all_if_ambiguous(true)
        .color_mode(color)
        .build();
    let mut editor = Editor::with_config(config)?;
    editor.set_helper(Some(Helper::new(interpreter)));
    editor.bind_sequence(KeyEvent(KeyCode::Enter, Modifiers::ALT), Cmd::Newline);
    Ok(editor)
}

fn terminal_fault(error: ReadlineError) -> Fault {
    Fault::new(format!("cannot use the terminal: {error}"))
}

/// `ELIM_HISTORY`, where an empty value means none, or else a file in the user's state folder.
fn history_file() -> Option<PathBuf> {
    if let Some(path) = std::env::var_os("ELIM_HISTORY") {
        return (!path.is_empty()).then(|| path.into());
    }
    let state = std::env::var_os("XDG_STATE_HOME")
        .filter(|path| !path.is_empty())
        .map(PathBuf::from);
    let folder = state
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?
        .join("elim");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

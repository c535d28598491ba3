//! Running a program from a file, from the command line or from standard input.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use super::output::{self, Streams};
use super::{Options, paste, supervise};
use crate::formats::text::{read_stream, read_text};
use crate::kinetics::Network;
use crate::language::builtins::TOPICS;
use crate::language::syntax::Source;
use crate::language::{Fault, Interpreter, Outcome, Settings, Transcript, Value};
use crate::symbolic::expression::{Expression, Symbol};

pub(super) fn run(source: &Arc<Source>, arguments: &[String], options: &Options) -> Outcome<()> {
    let interpreter = Interpreter::new(
        TOPICS,
        options.settings(arguments),
        Rc::new(Streams::choose(options)),
    );
    let outcome = run_in(&interpreter, source, options);
    // The process is about to end, and freeing a large session takes time.
    std::mem::forget(interpreter);
    outcome
}

/// Runs one input under the limits of the command line.
pub(super) fn run_in(
    interpreter: &Interpreter,
    source: &Arc<Source>,
    options: &Options,
) -> Outcome<()> {
    let supervised = supervise(options.budget(), || interpreter.run(source).map(drop));
    output::print_notes(&supervised.notes);
    supervised.result?
}

pub(super) fn from_file(path: &Path) -> Outcome<Arc<Source>> {
    Ok(Source::file(path, paste::without_prompts(read_text(path)?)))
}

pub(super) fn from_standard_input() -> Outcome<Arc<Source>> {
    let text = read_stream(std::io::stdin(), Path::new("stdin"))?;
    Ok(Source::new("stdin", paste::without_prompts(text)))
}

/// The last network that a program makes. What the program prints is dropped.
pub fn network_of(path: &Path, options: &Options) -> Outcome<Network> {
    let interpreter = Interpreter::new(
        TOPICS,
        options.settings(&[]),
        Rc::new(Transcript::default()),
    );
    interpreter.run(&from_file(path)?)?;
    let network = interpreter
        .last_network()?
        .and_then(|value| value.downcast::<Network>().cloned());
    network.ok_or_else(|| Fault::new(format!("{} defines no network", path.display())))
}

/// `NAME=VALUE`, where the name is taken as it is spelled and the value is an expression.
pub fn parse_setting(setting: &str) -> Outcome<(Symbol, Expression)> {
    let malformed = || {
        Fault::new(format!(
            "a setting is NAME=VALUE, as in k1=2/3, but this is `{setting}`"
        ))
    };
    let (name, text) = setting
        .rsplit_once('=')
        .filter(|parts| !parts.0.trim().is_empty())
        .ok_or_else(malformed)?;
    let evaluate = |text: &str| {
        Interpreter::new(TOPICS, Settings::default(), Rc::new(Transcript::default()))
            .run(&Source::new("--set", text))
    };
    let quoted = name
        .contains(['[', '`', ','])
        .then(|| evaluate(&format!("'{name}'")).ok())
        .flatten()
        .as_ref()
        .and_then(Value::as_symbol)
        .cloned();

    Ok((
        quoted.unwrap_or_else(|| Symbol::new(name.trim())),
        parse_expression("--set", text).map_err(|fault| {
            if text.trim().is_empty() {
                malformed()
            } else {
                fault
            }
        })?,
    ))
}

/// `flag` is the one that gave the text.
pub fn parse_expression(flag: &str, text: &str) -> Outcome<Expression> {
    if let Ok(number) = text.trim().parse::<crate::algebra::arith::Rational>() {
        return Ok(number.into());
    }
    let interpreter = Interpreter::new(TOPICS, Settings::default(), Rc::new(Transcript::default()));
    let value = interpreter.run(&Source::new(flag, text))?.to_expression();
    Ok(value
        .ok_or_else(|| {
            Fault::new(format!(
                "{flag} needs a number or a formula, but got `{text}`"
            ))
        })?
        .exact())
}

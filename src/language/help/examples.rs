//! Running the examples in the help, to see that they say what elim does.

use std::rc::Rc;

use crate::language::syntax::Source;
use crate::language::{Interpreter, Transcript};

/// Passes if `code` runs and `expected` is empty, or is its printed text, or has an equal value.
pub fn check_example(interpreter: &Interpreter, code: &str, expected: &str) -> Result<(), String> {
    let transcript = Rc::new(Transcript::default());
    let fresh = interpreter.sibling(transcript.clone());
    let value = fresh
        .run(&Source::new("example", code))
        .map_err(|fault| fault.to_string())?;
    let printed = if value.is_null() {
        transcript.take_output().trim_end().to_string()
    } else {
        value.text(fresh.digits())
    };
    let has_expected_value = || {
        fresh
            .run(&Source::new("result", expected))
            .is_ok_and(|wanted| wanted.equals(&value))
    };
    if expected.is_empty() || printed == expected || has_expected_value() {
        return Ok(());
    }
    Err(format!("it gives {printed}, and the help says {expected}"))
}

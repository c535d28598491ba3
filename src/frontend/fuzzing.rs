//! The parsers, opened to the targets in `fuzz/`. Any input may be refused, and none may panic.

use std::path::Path;
use std::time::Duration;

use super::paste;
use crate::control::{Budget, Token};
use crate::formats::{ModelFormat, system};
use crate::language::Fault;
use crate::language::syntax::lexer::on_one_line;
use crate::language::syntax::{Source, parse};

/// The readers compute as they read, so a short input may ask for long work. That is stopped as
/// `--timeout` would stop it, and what the fuzzer then reports as a hang is a missing checkpoint.
const BUDGET: Budget = Budget {
    time: Some(Duration::from_secs(1)),
    memory: None,
};

fn limited<T>(work: impl FnOnce() -> T) {
    let _ = Token::new(BUDGET).run(work);
}

/// An error must render, and a program must still parse on one line, as procedures are printed.
pub fn language(text: &str) {
    limited(|| {
        paste::as_typed(text.into());
        match parse(text) {
            Ok(_) => assert!(text.contains('?') || parse(&on_one_line(text)).is_ok()),
            Err(error) => assert!(
                !Fault::from(error)
                    .leaving(&Source::new("input", text))
                    .render(false)
                    .is_empty()
            ),
        }
    });
}

/// Imports are left out, so that only the fuzzer's own input is read.
pub fn antimony(text: &str) {
    if !text.to_lowercase().contains("import") {
        limited(|| {
            ModelFormat::Antimony.read(
                text,
                Path::new("model.ant"),
                crate::formats::Reading::default(),
            )
        });
    }
}

pub fn bionetgen(text: &str) {
    limited(|| {
        ModelFormat::BioNetGen.read(
            text,
            Path::new("model.net"),
            crate::formats::Reading::default(),
        )
    });
}

/// msolve's format or PHCpack's, by the first line.
pub fn system(text: &str) {
    limited(|| system::read(text));
}

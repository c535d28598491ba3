//! Sessions written as `> input` lines, each followed by what it prints.

use std::fs;
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::support::{PROGRAM, playground, project};

const SEPARATOR: &str = "<end of input>\n";

pub struct Exchange {
    pub input: String,
    pub expected: String,
}

/// An input goes on over the next lines while a bracket or a block is open.
pub fn exchanges(transcript: &str) -> Vec<Exchange> {
    let mut all: Vec<Exchange> = Vec::new();
    for line in transcript.lines() {
        match (line.strip_prefix("> "), all.last_mut()) {
            (_, Some(last))
                if last.expected.is_empty()
                    && line.starts_with([' ', 'e', 'o', 'f'])
                    && is_open(&last.input) =>
            {
                last.input += &format!("\n{line}")
            }
            (Some(input), _) => all.push(Exchange {
                input: input.into(),
                expected: String::new(),
            }),
            (None, Some(last)) => last.expected += &format!("{line}\n"),
            (None, None) => {}
        }
    }
    all
}

fn is_open(code: &str) -> bool {
    // Nothing is run: `quit` comes first, and a syntax error before it.
    let error = elim::Session::new()
        .evaluate(&format!("quit; {code}"))
        .err();
    error.is_some_and(|error| {
        error.message().contains("never closed") || error.message().contains("ends too soon")
    })
}

/// What each input prints at the prompt, on stdout and stderr together.
pub fn outputs(inputs: &[String], folder: &Path) -> Vec<String> {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut child = Command::new(PROGRAM)
        .args(["--interactive", "--timeout", "60"])
        .current_dir(folder)
        .env("TERM", "xterm")
        .stdin(Stdio::piped())
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    let script: String = inputs
        .iter()
        .map(|input| format!("{input}\n\n\nprintf({SEPARATOR:?})\n"))
        .collect();
    let mut pipe = child.stdin.take().unwrap();
    let feeder = std::thread::spawn(move || pipe.write_all(script.as_bytes()));
    let mut text = String::new();
    reader.read_to_string(&mut text).unwrap();
    assert!(
        child.wait().unwrap().success() && feeder.join().unwrap().is_ok(),
        "the prompt failed:\n{text}"
    );
    text.split(SEPARATOR)
        .take(inputs.len())
        .map(String::from)
        .collect()
}

/// `ELIM_UPDATE=1 cargo test --test suite transcript` rewrites the file, to be read before it is kept.
#[test]
fn errors_read_as_recorded() {
    let path = project("tests/errors.txt");
    let recorded = fs::read_to_string(&path).unwrap();
    let inputs: Vec<String> = recorded
        .lines()
        .filter_map(|line| line.strip_prefix("> "))
        .map(|input| input.replace("\\n", "\n"))
        .collect();
    let printed = outputs(&inputs, playground().path());
    let entry = |(input, output): (&String, &String)| {
        format!("> {}\n{output}\n", input.replace('\n', "\\n"))
    };
    let current: String = inputs.iter().zip(&printed).map(entry).collect();
    if std::env::var_os("ELIM_UPDATE").is_some() {
        return fs::write(&path, current).unwrap();
    }
    for (now, before) in current.split("\n\n").zip(recorded.split("\n\n")) {
        assert_eq!(now, before);
    }
    assert_eq!(current.len(), recorded.len());
}

//! Every function, called with wrong counts and kinds of arguments, answers or refuses. It never
//! panics and never hangs. The calls are the examples of the reference, with one argument spoilt.

use std::process::Command;

use crate::support::{PROGRAM, check_all, elim, finish};

/// No call here has much to compute, so one that takes this long has hung.
const SECONDS: &str = "30";

const SPOILERS: &[&str] = &[
    "NULL",
    "0",
    "-1",
    "1/2",
    "10^30",
    "evalf(1/3)",
    "infinity",
    "I",
    "sqrt(2)",
    "x",
    "1/x",
    "exp(x)",
    "x*y - w",
    "x = 0",
    "x < 1",
    "x = 1..0",
    "x = 0 or y = 0",
    "true",
    "\"\"",
    "[]",
    "[0]",
    "[[]]",
    "[x, x]",
    "[x, 1/y, exp(w)]",
    "{w}",
    "0..infinity",
    "(u -> u)",
    "table()",
    "record()",
    "matrix([[1, x]])",
    "matrix(0, 0, (i, j) -> 0)",
    "ideal([1], [x])",
    "ideal([0], [x, y])",
    "network end",
    "network 0 -> A end",
    "1, 2",
];

/// An example, cut around the arguments of its call to the function.
struct Example {
    before: String,
    arguments: Vec<String>,
    after: String,
    /// Those of its form, each as `name = `.
    options: Vec<String>,
}

impl Example {
    fn new(name: &str, options: &[String], code: &str) -> Option<Self> {
        let is_whole_name = |start: &usize| {
            !code[..*start].ends_with(|letter: char| letter.is_alphanumeric() || letter == '_')
        };
        let start = code
            .match_indices(&format!("{name}("))
            .map(|found| found.0)
            .filter(is_whole_name)
            .last()?
            + name.len()
            + 1;
        let (mut arguments, mut depth, mut in_string) = (vec![String::new()], 0, false);
        for (offset, character) in code[start..].char_indices() {
            let rest = &code[start + offset..];
            match character {
                '"' => in_string = !in_string,
                _ if in_string => {}
                ')' if depth == 0 => {
                    return Some(Self {
                        before: code[..start].into(),
                        arguments,
                        after: rest.into(),
                        options: options.into(),
                    });
                }
                ',' if depth == 0 => {
                    arguments.push(String::new());
                    continue;
                }
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' => depth -= 1,
                _ if rest.starts_with("network ") => depth += 1,
                _ if rest.starts_with(" end") => depth -= 1,
                _ => {}
            }
            arguments.last_mut()?.push(character);
        }
        None
    }

    fn spoilt(&self) -> Vec<String> {
        let call =
            |arguments: &[String]| format!("{}{}{}", self.before, arguments.join(","), self.after);
        let mut calls: Vec<String> = (0..self.arguments.len())
            .map(|count| call(&self.arguments[..count]))
            .collect();
        for position in 0..=self.arguments.len() {
            let mut arguments = self.arguments.clone();
            arguments.resize(arguments.len().max(position + 1), String::new());
            let option = arguments[position]
                .split_once(" = ")
                .map(|parts| format!("{} = ", parts.0))
                .filter(|left| !left.contains(['[', '{', '(']));
            for (spoiler, prefix) in SPOILERS
                .iter()
                .flat_map(|spoiler| [Some(""), option.as_deref()].map(|prefix| (spoiler, prefix)))
            {
                if let Some(prefix) = prefix {
                    arguments[position] = format!("{prefix}{spoiler}");
                    calls.push(call(&arguments));
                }
            }
        }
        for option in &self.options {
            calls.extend(
                SPOILERS
                    .iter()
                    .chain(&["2", "2^127 - 1"])
                    .map(|spoiler| call(&[self.arguments.join(","), format!("{option}{spoiler}")])),
            );
        }
        calls
    }
}

/// The examples of each form of each function.
fn examples() -> Vec<Example> {
    let (wanted, mut examples) = (
        std::env::var("ELIM_FUNCTION").unwrap_or_default(),
        Vec::new(),
    );
    for section in elim(&["reference"]).output.split("\n### `").skip(1) {
        let Some((name, form)) = section
            .lines()
            .next()
            .and_then(|heading| heading.split_once('('))
        else {
            continue;
        };
        let options: Vec<String> = form
            .split("[, ")
            .skip(1)
            .filter_map(|item| Some(format!("{} = ", item.split_once(" = ")?.0)))
            .collect();
        let codes = section
            .lines()
            .filter_map(|line| line.strip_prefix("    > "));
        examples.extend(
            codes
                .filter(|_| name.starts_with(&wanted) && name != "proc")
                .filter_map(|code| Example::new(name, &options, code)),
        );
    }
    examples
}

/// `ELIM_FUNCTION=gb cargo test --test suite wrong_arguments` tries the functions that start so.
#[test]
fn no_argument_makes_a_function_panic_or_hang() {
    let examples = examples();
    println!(
        "{} calls",
        examples
            .iter()
            .map(|example| example.spoilt().len())
            .sum::<usize>()
    );
    check_all(&examples, |example| {
        let (calls, folder) = (example.spoilt(), tempfile::tempdir().unwrap());
        let script: String = calls
            .iter()
            .map(|call| format!("restart: {call}\n\n\n"))
            .collect();
        let mut command = Command::new(PROGRAM);
        let done = finish(
            command
                .args([
                    "-i",
                    "--threads",
                    "1",
                    "--timeout",
                    SECONDS,
                    "--max-memory",
                    "2G",
                ])
                .current_dir(folder.path()),
            &script,
        );
        let is_failure = |message: &&str| {
            ["internal error", "the time limit", "the memory limit"]
                .iter()
                .any(|start| message.starts_with(start))
        };
        let failures: Vec<&str> = done.errors.split("error: ").filter(is_failure).collect();
        match done.status {
            Some(0) if failures.is_empty() => Ok(()),
            status => Err(format!(
                "{}..) ended with {status:?}\n{}",
                example.before,
                failures.concat()
            )),
        }
    });
}

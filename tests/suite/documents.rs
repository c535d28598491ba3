//! The examples in the README, the manual and the help do what they say.
//!
//! A page is one session. An `elim` block must run; an `elim-repl` block has `> input` lines, and a
//! `console` block `$ elim ..` lines, each followed by its output. Spacing does not count, `...`
//! stands for any text, and where no output is shown any is allowed but an error.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{PROGRAM, check_all, elim, files, finish, playground, project};
use crate::transcript::{Exchange, exchanges, outputs};

/// The language and the text of each fenced block.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("\n```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.split_once('\n'))
        .collect()
}

fn agrees(printed: &str, expected: &str) -> bool {
    if expected.trim().is_empty() {
        return !printed.lines().any(|line| line.starts_with("error"));
    }
    let is_compared = |line: &&str| !line.starts_with("note: ") || expected.contains("note: ");
    let squeezed = |text: &str| {
        text.lines()
            .filter(is_compared)
            .flat_map(str::split_whitespace)
            .collect::<String>()
    };
    let (printed, expected) = (squeezed(printed), squeezed(expected));
    let mut pieces = expected.split("...");
    let start = printed.strip_prefix(pieces.next().unwrap_or_default());
    let rest =
        start.and_then(|rest| pieces.try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1)));
    rest.is_some_and(|rest| {
        rest.is_empty()
            || expected.contains("...")
                && printed.ends_with(expected.rsplit("...").next().unwrap_or_default())
    })
}

fn shell_exchanges(block: &str) -> Vec<Exchange> {
    let exchange = |text: &str| {
        let (input, expected) = text.split_once('\n').unwrap_or((text, ""));
        Exchange {
            input: input.into(),
            expected: expected.into(),
        }
    };
    format!("\n{block}")
        .split("\n$ ")
        .skip(1)
        .map(exchange)
        .filter(|exchange| exchange.input.starts_with("elim "))
        .collect()
}

fn run_in_shell(line: &str, folder: &Path) -> String {
    let script = format!("elim() {{ '{PROGRAM}' \"$@\" 2>&1; }}\n{line}");
    finish(
        Command::new("sh")
            .args(["-c", &script])
            .current_dir(folder)
            .env("JUPYTER_DATA_DIR", folder),
        "",
    )
    .output
}

fn check_page(path: &PathBuf) -> Result<(), String> {
    let (page, folder) = (fs::read_to_string(path).unwrap(), playground());
    let (mut at_prompt, mut in_shell) = (Vec::new(), Vec::new());
    for (language, text) in blocks(&page) {
        match language {
            "elim" => {
                let file = format!("block{}.cas", at_prompt.len());
                fs::write(folder.path().join(&file), text).unwrap();
                at_prompt.push(Exchange {
                    input: format!("read {file:?}"),
                    expected: String::new(),
                });
            }
            "elim-repl" => at_prompt.extend(exchanges(text)),
            "console" => in_shell.extend(shell_exchanges(text)),
            _ => {}
        }
    }
    let mut printed = outputs(
        &at_prompt
            .iter()
            .map(|exchange| exchange.input.clone())
            .collect::<Vec<_>>(),
        folder.path(),
    );
    assert_eq!(
        printed.len(),
        at_prompt.len(),
        "{} ends its session early",
        path.display()
    );
    printed.extend(
        in_shell
            .iter()
            .map(|exchange| run_in_shell(&exchange.input, folder.path())),
    );
    let wrong = at_prompt
        .iter()
        .chain(&in_shell)
        .zip(&printed)
        .filter(|(exchange, printed)| !agrees(printed, &exchange.expected));
    let complaint = |(Exchange { input, expected }, printed): (&Exchange, &String)| {
        format!(
            "{}: {input}\nprints\n{printed}and the page says\n{expected}",
            path.display()
        )
    };
    let complaints: Vec<String> = wrong.map(complaint).collect();
    if complaints.is_empty() {
        Ok(())
    } else {
        Err(complaints.join("\n"))
    }
}

#[test]
fn the_pages_say_what_happens() {
    let pages: Vec<PathBuf> = files(&project("docs"), "md")
        .into_iter()
        .chain([project("README.md")])
        .filter(|page| page.exists())
        .collect();
    check_all(&pages, check_page);
}

#[test]
fn the_examples_in_the_help_are_right() {
    let done = elim(&["reference", "--check"]);
    assert_eq!(done.status, Some(0), "{}{}", done.output, done.errors);
}

#[test]
fn the_reference_is_current() {
    let page = fs::read_to_string(project("docs/reference.md")).unwrap_or_default();
    assert!(
        elim(&["reference"]).output == page,
        "run `cargo run -q -- reference > docs/reference.md`"
    );
}

#[test]
fn the_tutorial_can_be_followed() {
    let tour = elim(&["-e", "for i to 6 do tutorial() od"]).output;
    assert!(tour.ends_with("That is the end of the tour.\n"));
    let typed: String = tour
        .lines()
        .filter_map(|line| line.strip_prefix("    "))
        .map(|line| {
            format!(
                "{}{line}\n",
                if line.starts_with(' ') || line == "end" {
                    ""
                } else {
                    "> "
                }
            )
        })
        .collect();
    let inputs: Vec<String> = exchanges(&typed)
        .into_iter()
        .map(|exchange| exchange.input)
        .collect();
    for (input, printed) in inputs.iter().zip(outputs(&inputs, playground().path())) {
        assert!(
            !printed.is_empty() && agrees(&printed, ""),
            "{input}\n{printed}"
        );
    }
}

#[test]
fn the_example_notebook_runs() {
    let notebook: serde_json::Value =
        serde_json::from_str(&fs::read_to_string(project("examples/co_oxidation.ipynb")).unwrap())
            .unwrap();
    let cells: Vec<_> = notebook["cells"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|cell| cell["cell_type"] == "code")
        .collect();
    assert!(!cells.is_empty());
    let mut session = elim::Session::new();
    for cell in cells {
        let code: String = cell["source"]
            .as_array()
            .unwrap()
            .iter()
            .filter_map(|line| line.as_str())
            .collect();
        session
            .evaluate(&code)
            .unwrap_or_else(|error| panic!("{error}"));
    }
}

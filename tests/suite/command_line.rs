//! Streams, exit statuses and flags.

use std::fs;
use std::io::Read;
use std::process::{Command, Stdio};

use crate::support::{PROGRAM, elim, finish};

#[test]
fn a_script_stops_at_its_first_error() {
    let done = elim(&["-e", "x := 1 + 1; x^2: x; 1/0; 3;"]);
    assert_eq!(
        (done.status, done.output.as_str()),
        (Some(1), "x := 2\n2\n")
    );
    assert!(
        done.errors
            .starts_with("error: division by zero\n --> -e:1:21\n"),
        "{}",
        done.errors
    );
}

#[test]
fn wrong_usage_has_its_own_status() {
    for arguments in [
        &["--digits", "0"][..],
        &["--max-memory", "lots"],
        &["--timeout", "-1"],
        &["--nonsense"],
        &["solve"],
        &["kernel"],
        &["-e", "1", "man"],
    ] {
        assert_eq!(elim(arguments).status, Some(2), "{arguments:?}");
    }
    assert_eq!(elim(&["no-such-file.cas"]).status, Some(1));
    assert!(elim(&["stedy"]).errors.contains("did you mean `steady`?"));
}

#[test]
fn standard_input_is_a_script_or_a_copied_session() {
    assert_eq!(
        finish(&mut Command::new(PROGRAM), "a := 2:\na^10").output,
        "1024\n"
    );
    assert_eq!(
        finish(
            &mut Command::new(PROGRAM),
            "> a := 2:\n> a^10;\n      1024\n"
        )
        .output,
        "1024\n"
    );
}

#[test]
fn a_script_has_its_arguments_and_reads_beside_itself() {
    let folder = tempfile::tempdir().unwrap();
    let script = folder.path().join("main.cas");
    fs::write(&script, "read \"part.cas\": argv; parse(argv[2])*n; Digits").unwrap();
    fs::write(folder.path().join("part.cas"), "n := 10:").unwrap();
    assert_eq!(
        elim(&[script.to_str().unwrap(), "solve", "-2", "--digits", "30"]).output,
        "[\"solve\", \"-2\"]\n-20\n30\n"
    );
}

#[test]
fn json_has_one_object_a_line() {
    let done = elim(&["--json", "-e", "p := x + 1; [p]"]);
    assert_eq!(
        done.output,
        "{\"name\":\"p\",\"kind\":\"expression\",\"value\":\"x + 1\"}\n{\"kind\":\"list\",\"value\":\"[x + 1]\"}\n"
    );
}

#[test]
fn the_prelude_can_be_left_out_and_cannot_be_disturbed() {
    assert_eq!(
        elim(&["-e", "nops := 0: seq := x -> 1: i := 5: reverse([1, 2])"]).output,
        "[2, 1]\n"
    );
    assert!(
        elim(&["--no-prelude", "-e", "reverse([1, 2])"])
            .errors
            .contains("there is no function `reverse`")
    );
}

#[test]
fn colour_is_for_terminals_unless_asked_for() {
    assert!(!elim(&["-e", "1/0"]).errors.contains('\x1b'));
    assert!(
        elim(&["--color", "always", "-e", "1/0"])
            .errors
            .contains('\x1b')
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = Command::new(PROGRAM)
        .args(["-e", "do print(1) od"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 2])
        .unwrap();
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), &done.stderr[..]), (Some(0), &[][..]));
}

#[test]
fn completions_and_the_man_page_cover_the_command_line() {
    for arguments in [
        &["completions", "bash"][..],
        &["completions", "zsh"],
        &["completions", "fish"],
        &["man"],
    ] {
        let text = elim(arguments).output.replace('\\', "");
        for word in ["steady", "install", "max-memory", "connection-file"] {
            assert!(text.contains(word), "{arguments:?} lacks {word}");
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn bash_completes_the_flags_of_a_command() {
    let script = elim(&["completions", "bash"]).output
        + "COMP_WORDS=(elim steady --se); COMP_CWORD=2; _elim elim --se steady; echo \"${COMPREPLY[@]}\"";
    assert_eq!(finish(&mut Command::new("bash"), &script).output, "--set\n");
}

#[test]
fn a_session_of_a_later_format_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("later.cas"),
        "# elim session, format 99\nx := 1:",
    )
    .unwrap();
    let done = finish(
        Command::new(PROGRAM)
            .args(["-e", "read \"later.cas\""])
            .current_dir(folder.path()),
        "",
    );
    assert!(done.errors.contains("format 99"), "{}", done.errors);
}

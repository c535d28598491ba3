//! What is beyond a stated limit is refused, and what is within it does not take quadratic time.
//!
//! The time limits here are far above what linear work takes, and far below what quadratic work would.

use std::process::Command;

use crate::support::{Finished, PROGRAM, check_all, elim, finish};

fn bounded(script: &str) -> Finished {
    finish(
        Command::new(PROGRAM).args(["--timeout", "60", "--max-memory", "1G"]),
        script,
    )
}

#[test]
fn what_is_too_large_is_refused_for_its_size() {
    let cases = [
        ("2^(10^12)".into(), "the limit is"),
        ("(x + y + z)^(10^6)".into(), "the limit is"),
        ("1e999999999999".into(), "limit"),
        ("(10^9)!".into(), "the limit for a factorial"),
        ("seq(i, i = 1..10^12)".into(), "items, which is the limit"),
        ("x $ 10^12".into(), "items, which is the limit"),
        ("Digits := 10^9".into(), "Digits must be"),
        (
            "f := n -> f(n + 1): f(0)".into(),
            "too many levels of recursion",
        ),
        (
            "s := \"parse(s)\": parse(s)".into(),
            "too many levels of recursion",
        ),
        ("T[1] := 0: T[1] := [T]: T".into(), "levels deep"),
        ("a := 'b' + 1: b := 'a' + 1: a".into(), "in terms of itself"),
        (
            format!("{}1{}", "[".repeat(100_000), "]".repeat(100_000)),
            "levels deep",
        ),
        (format!("{}1", "-".repeat(100_000)), "levels deep"),
    ];
    check_all(&cases, |(script, cause): &(String, &str)| {
        match bounded(script) {
            Finished {
                status: Some(1),
                errors,
                ..
            } if errors.contains(cause) && errors.len() < 1000 => Ok(()),
            Finished { errors, .. } => Err(format!("{script:.60}\n{errors:.1000}")),
        }
    });
}

#[test]
fn a_huge_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(2 << 30).unwrap();
    assert!(
        elim(&[file.path().to_str().unwrap()])
            .errors
            .contains("the limit for a file")
    );
}

#[test]
fn budgets_end_a_run_and_cannot_be_caught() {
    let done = elim(&["--timeout", "0.1", "-e", "do try do od catch: end try od"]);
    assert!(
        done.status == Some(1) && done.errors.contains("the time limit of 0.1 s"),
        "{}",
        done.errors
    );
    let done = elim(&[
        "--max-memory",
        "100M",
        "-e",
        "L := [1]: do try L := [op(L), op(L)] catch: end try od",
    ]);
    assert!(
        done.status == Some(1) && done.errors.contains("the memory limit of 100 MB"),
        "{}",
        done.errors
    );
}

#[test]
fn growing_and_reading_are_linear() {
    let long_sum: Vec<String> = (0..60_000)
        .map(|term| format!("{term}*x^{}*y^{}", term / 300, term % 300))
        .collect();
    let cases = [
        "L := []: for i to 100000 do L := [op(L), x + i] od: assert(nops(L) = 100000)".into(),
        "f := proc() local s, i; s := NULL; for i to 100000 do s := s, i od; [s] end: assert(nops(f()) = 100000)".into(),
        "A := matrix(300, 300, (i, j) -> 0): for i to 300 do for j to 300 do A[i, j] := i + j od od: assert(A[300, 2] = 302)".into(),
"S := {}: for i to 100000 do S := S union {i} od: assert(nops(S) = 100000)".into(),
        "L := [0 $ 100000]: for i to 100000 do L[i] := i; T[i] := L[i] od: assert(T[100000] = 100000)".into(),
        format!("assert(nops({}) = 59999)", long_sum.join(" + ")),
        "L := 0: for i to 100000 do L := [x, L] od: L := 0".into(),
    ];
    check_all(&cases, |script: &String| match bounded(script) {
        Finished {
            status: Some(0), ..
        } => Ok(()),
        Finished { errors, .. } => Err(format!("{script:.60}\n{errors}")),
    });
}

#[test]
fn a_decomposition_that_runs_out_says_which_parameters_to_fix() {
    let code =
        "qe(exists([x, y], a*x^5 + b*x^3*y^2 + c*y^5 + x = 1 and x^4*y + d*y^4 < a*b*x^3 + c))";
    let done = elim(&["-e", code]);
    assert!(
        done.errors.contains("too large") && done.errors.contains("in this order: a, b, c, d"),
        "{}",
        done.errors
    );
}

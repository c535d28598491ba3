//! Every script under `tests/scripts/` and `examples/` must run to its end.
//!
//! `ELIM_SCRIPTS=kinetics cargo test --test suite scripts` runs those whose path holds that word.

use std::path::PathBuf;
use std::process::Command;

use crate::support::{PROGRAM, check_all, files, finish, playground, project};

fn run_all(folder: &str) {
    let wanted = std::env::var("ELIM_SCRIPTS").unwrap_or_default();
    let scripts = files(&project(folder), "cas");
    check_all(&scripts, |script: &PathBuf| {
        if !script.to_string_lossy().contains(&wanted) {
            return Ok(());
        }
        let folder = playground();
        let done = finish(
            Command::new(PROGRAM)
                .args(["--timeout", "300"])
                .arg(script)
                .current_dir(folder.path()),
            "",
        );
        if done.status == Some(0) {
            Ok(())
        } else {
            Err(format!("{}\n{}", script.display(), done.errors))
        }
    });
}

#[test]
fn test_scripts_pass() {
    run_all("tests/scripts");
}

#[test]
fn examples_run() {
    run_all("examples");
}

//! `elim steady` over many conditions, and `elim simulate`.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Finished, PROGRAM, finish, playground, project};

const CATALYST: &str = "examples/models/co_oxidation.yaml";

fn run(folder: &TempDir, line: &str) -> Finished {
    finish(
        Command::new(PROGRAM)
            .args(line.split(' '))
            .current_dir(folder.path()),
        "",
    )
}

#[test]
fn shards_and_threads_change_no_row() {
    let (folder, line) = (
        playground(),
        format!(
            "steady {CATALYST} --reached --csv --output CO2 --sweep CO=0.01:0.3:5:log --sweep T=450:650:4"
        ),
    );
    let rows = |flags: &str| {
        Vec::from_iter(
            run(&folder, &format!("{line} {flags}"))
                .output
                .lines()
                .skip(1)
                .map(str::to_owned),
        )
    };
    let whole = rows("--threads 1");
    assert_eq!(whole.len(), 20);
    assert_eq!(rows("--threads 3"), whole);
    assert_eq!(
        Vec::from_iter((1..=7).flat_map(|part| rows(&format!("--shard {part}/7")))),
        whole
    );
}

#[test]
fn a_failed_condition_is_a_row() {
    let folder = playground();
    fs::write(
        folder.path().join("runs.csv"),
        "Run 7\nt (K);CO\n500;0,1\n-5;0,2\n600;\n",
    )
    .unwrap();
    let done = run(
        &folder,
        &format!("steady {CATALYST} --json --conditions runs.csv --output CO2"),
    );
    let rows: Vec<Value> = done
        .output
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(
        (
            done.status,
            rows.len(),
            &rows[1]["at"]["T"],
            rows[1]["error"].is_string()
        ),
        (Some(0), 3, &"-5".into(), true)
    );
    assert_eq!(
        rows[0]["steady_states"][2]["outputs"]["CO2"],
        rows[0]["steady_states"][2]["production"]["CO2"]
    );
    fs::write(folder.path().join("runs.csv"), "T,C0\n500,1\n").unwrap();
    assert!(
        run(&folder, &format!("steady {CATALYST} --conditions runs.csv"))
            .errors
            .contains("cell B1: the network has no parameter or species C0")
    );
}

#[test]
fn no_name_becomes_a_formula_of_a_spreadsheet() {
    let done = run(
        &playground(),
        "steady examples/models/switch.ant --csv --output -Protein --plot p.svg --sweep dp=0.5,1",
    );
    assert_eq!(
        done.output.lines().next(),
        Some("dp,mRNA,Protein,stability,'-Protein,certainty,note")
    );
    assert_eq!((done.status, done.output.lines().count()), (Some(0), 5));
}

#[test]
fn a_course_is_a_table_of_what_was_selected() {
    let folder = playground();
    fs::write(
        folder.path().join("m.ant"),
        "compartment c = 2; species A in c = 1; A -> ; c*A; twice := 2*A; at time > 1: A = 1",
    )
    .unwrap();
    let done = run(
        &folder,
        "simulate m.ant --to 2 --steps 4 --select A,twice --amounts A --digits 5",
    );
    assert_eq!(
        done.output.lines().collect::<Vec<_>>()[..3],
        ["time,A,twice", "0,2,2", "0.5,1.2131,1.2131"]
    );
    assert_eq!(done.output.lines().last(), Some("2,0.73576,0.73576"));
}

#[test]
fn an_export_keeps_laws_as_they_were_read() {
    let folder = playground();
    fs::copy(
        project("tests/scripts/readers/export_size.ant"),
        folder.path().join("m.ant"),
    )
    .unwrap();
    assert_eq!(
        run(&folder, "-e export(load(\"m.ant\"),\"m.xml\")").status,
        Some(0)
    );
    assert!(fs::metadata(folder.path().join("m.xml")).unwrap().len() < 50_000);
}

#[test]
fn events_survive_saving_and_export() {
    let folder = playground();
    fs::write(
        folder.path().join("m.ant"),
        "A -> ; k*A; A = 1; k = 1; at 0.25 after A < 0.5, priority = 2: A = 1, k = 2*k",
    )
    .unwrap();
    assert_eq!(
        run(
            &folder,
            "-e N:=load(\"m.ant\"):save\t\"m.cas\":export(N,\"m.xml\")"
        )
        .errors,
        ""
    );
    let courses = ["m.ant", "m.cas", "m.xml"].map(|file| {
        run(
            &folder,
            &format!("simulate {file} --to 2 --steps 4 --select A,k --digits 6"),
        )
        .output
    });
    assert!(
        courses[0].ends_with(",8\n") && courses.iter().all(|course| *course == courses[0]),
        "{courses:?}"
    );
}

//! `elim steady`, `load` and `export`, through files.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Finished, PROGRAM, finish, playground};

const SWITCH: &str = "examples/models/switch.ant";

fn run(folder: &TempDir, arguments: &[&str]) -> Finished {
    finish(
        Command::new(PROGRAM)
            .args(arguments)
            .current_dir(folder.path()),
        "",
    )
}

fn reports(folder: &TempDir, arguments: &[&str]) -> (Vec<Value>, Option<i32>) {
    let done = run(folder, &[&["steady", "--json"], arguments].concat());
    (
        done.output
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect(),
        done.status,
    )
}

fn count(report: &Value) -> usize {
    report["steady_states"].as_array().unwrap().len()
}

#[test]
fn a_failed_model_does_not_stop_the_others() {
    let folder = playground();
    fs::write(folder.path().join("cut.xml"), "<sbml level=\"3\">\n<model>").unwrap();
    fs::write(
        folder.path().join("own.CAS"),
        "N := network 0 <-> X, 2, 1; end:",
    )
    .unwrap();
    let (lines, status) = reports(&folder, &[SWITCH, "cut.xml", "absent.xml", "own.CAS"]);
    assert_eq!((lines.len(), status), (4, Some(1)));
    assert!(lines[0]["complete"] == true && count(&lines[0]) == 3);
    assert!(lines[1]["error"].as_str().unwrap().contains("line 2"));
    assert_eq!(lines[2]["model"], "absent.xml");
    assert_eq!(lines[3]["steady_states"][0]["state"]["X"], "2");
}

#[test]
fn settings_reach_the_workers_and_must_be_known() {
    let folder = playground();
    let (lines, status) = reports(&folder, &[SWITCH, SWITCH, "--set", "basal=1/2"]);
    assert_eq!(
        (count(&lines[0]), count(&lines[1]), status),
        (1, 1, Some(0))
    );
    let misspelt = run(&folder, &["steady", SWITCH, "--set", "vmxa=1"]);
    assert!(misspelt.status == Some(1) && misspelt.errors.contains("did you mean vmax"));
}

#[test]
fn a_time_limit_leads_to_the_numeric_search() {
    let folder = playground();
    let (exact, _) = reports(&folder, &[SWITCH]);
    let (cut, status) = reports(&folder, &[SWITCH, "--timeout", "1e-6"]);
    assert!(status == Some(0) && cut[0]["complete"] == false);
    assert!(cut[0]["notes"].to_string().contains("time limit"));
    assert_eq!(cut[0]["steady_states"], exact[0]["steady_states"]);
}

#[test]
fn the_way_of_saving_changes_nothing() {
    let folder = playground();
    let text = format!(
        "\u{feff}{}",
        fs::read_to_string(folder.path().join(SWITCH))
            .unwrap()
            .replace('\n', "\r\n")
    );
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(folder.path().join("MODEL.TXT"), bytes).unwrap();
    let (lines, _) = reports(&folder, &[SWITCH, "MODEL.TXT"]);
    assert_eq!(lines[0]["steady_states"], lines[1]["steady_states"]);
}

#[test]
fn exported_files_hold_the_values() {
    let folder = playground();
    let program = format!(
        r#"N := load("{SWITCH}"): export(N, "copy.XML"): assert(odes(load("copy.XML")) = odes(N)):
        J := ideal([x^2 - 2/3, x*y - 1]): export(J, "system.ms"): assert(load("system.ms") = J):
        S := steady_states(network 0 <-> `=A`, 1, 4; end): export(S, "states.csv"): export(S, "states.json"):
        export((a + b)^2/(a + b + 1), "rate.c"):"#
    );
    let done = run(&folder, &["-e", &program]);
    assert_eq!(done.status, Some(0), "{}", done.errors);
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(
        read("states.csv").starts_with("'=A,dimension,")
            && read("states.csv").contains("\n0.25,0,")
    );
    let states: Value = serde_json::from_str(&read("states.json")).unwrap();
    assert!(states[0]["state"]["=A"] == "0.25" && states[0]["dimension"] == 0);
    assert!(read("rate.c").contains("double rate(double a, double b)"));
}

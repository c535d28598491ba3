//! `elim solve` on files of each kind.

use serde_json::{Value, json};

use crate::support::{Finished, elim};

fn run(text: &str, flags: &[&str]) -> Finished {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    elim(&[&["solve", file.path().to_str().unwrap()], flags].concat())
}

fn solve(text: &str, flags: &[&str]) -> Value {
    let done = run(text, &[&["--json", "--digits", "4"], flags].concat());
    serde_json::from_str(&done.output).unwrap_or_else(|_| panic!("{}", done.errors))
}

#[test]
fn multiple_and_exactly_zero_solutions() {
    let real = json!([{"x": "-1.414", "y": "0"}, {"x": "1.414", "y": "0"}]);
    let expected =
        json!({"variables": ["x", "y"], "dimension": 0, "degree": 8, "complex": 4, "real": real});
    assert_eq!(solve("x,y\n0\nx^4-4,\ny^2", &[]), expected);
    assert_eq!(
        solve("2\nx**4 - 4;\ny**2;\nTITLE : none", &["--certify"]),
        expected
    );
}

#[test]
fn no_solution_and_families() {
    let none = json!({"variables": ["x"], "dimension": -1, "degree": 0, "complex": 0, "real": []});
    assert_eq!(solve("x\n0\nx,x-1", &[]), none);
    let plane_and_line = solve("x,y,z\n0\nx*y,x*z", &[]);
    assert_eq!(plane_and_line["dimension"], 2);
    assert_eq!(
        plane_and_line["components"][0],
        json!({"dimension": 2, "degree": 1, "generators": ["x"]})
    );
    assert_eq!(plane_and_line["components"][1]["dimension"], 1);
}

#[test]
fn complex_coefficients_and_prime_fields() {
    let found = solve("1\n(x - 2)*(x - 1 - 3*i);", &["--complex"]);
    assert_eq!(
        (&found["complex"], &found["real"]),
        (&json!(2), &json!([{"x": "2"}]))
    );
    assert_eq!(found["nonreal"], json!([{"x": "1 + 3*I"}]));
    let found = solve("x,y\n7\n(x^2+1)*(2*x-1)^2,y-x^2", &[]);
    assert_eq!(
        (&found["degree"], &found["distinct"]),
        (&json!(4), &json!(3))
    );
    assert_eq!(found["rational"], json!([{"x": "4", "y": "2"}]));
}

#[test]
fn a_bad_file_is_an_error_with_its_line() {
    let done = run("x,y\n0\nx-1,\nx*z", &[]);
    assert_eq!((done.status, done.output.as_str()), (Some(1), ""));
    assert!(done.errors.contains("line 4: `z`"), "{}", done.errors);
}

/// Large enough for the threads to share the matrices.
#[test]
fn the_thread_count_does_not_change_a_basis() {
    let code = "X := [seq(x[i], i = 1..8)]: \
        F := [seq(add(add(((i + 3*j + k)^5 mod 101)*X[i]*X[j], i = 1..j), j = 1..8) + X[k] - k, k = 1..8)]: \
        G := gbasis(F, tdeg(op(X)), modulus = 2^31 - 1): nops(G); G[-1];";
    let [one, three] = ["1", "3"].map(|threads| elim(&["--threads", threads, "-e", code]));
    assert_eq!((one.status, three.status), (Some(0), Some(0)));
    assert_eq!(one.output, three.output);
}

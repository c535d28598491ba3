use super::*;

fn message(text: &str) -> String {
    read(text).unwrap_err().message
}

#[test]
fn both_formats_give_the_same_system() {
    let msolve = read("# a comment\nx, y\n\n0\nx^2 - 3/2*y,\n -x*y\n + 1/400,\n").unwrap();
    let phcpack = read(
        " 2\n x**2 - 1.5*y;\n (-x)*(y - 1) - x + 2.5E-03;\n\nTITLE : a test; with text\n 2 2\n",
    )
    .unwrap();
    assert_eq!(msolve, phcpack);
    assert_eq!(
        msolve.to_msolve().unwrap(),
        "x,y\n0\n2*x^2-3*y,\n-400*x*y+1\n"
    );
}

#[test]
fn the_imaginary_unit_follows_the_unknowns() {
    let system = read("1 2\n(1 + 2*i)*a - b;").unwrap();
    assert!(system.is_complex() && system.variables == ["a", "b"]);
    assert!(!read("i\n0\ni^2 - 1").unwrap().is_complex());
}

#[test]
fn errors_name_the_line_and_the_cause() {
    for (text, expected) in [
        ("", "empty"),
        ("x,x\n0\nx", "line 1: the unknown `x` is listed twice"),
        ("x\nx - 1", "line 2: expected the characteristic"),
        ("x\n6\nx", "line 2: the characteristic 6 is not a prime"),
        ("x\n7\nx/14", "line 3: division by zero modulo 7"),
        ("x\n0\nx - 1,\nz", "line 4: `z` is not among"),
        (
            "x,y\n0\nx - 1\ny",
            "line 4: expected an operator, or a comma",
        ),
        ("x\n0\nx^1.5", "line 3: expected a whole number"),
        ("x\n0\n1/x", "line 3: only a rational number"),
        (
            "x\n0\n(x + \n",
            "line 3: expected a number, a name or `(`, but found the end",
        ),
        ("2\nx + y;", "2 equations are announced, but 1 follow"),
        ("1 2\nx + y;\nx - y;", "but more follow"),
        ("1\nx + y;", "should read `1 2`"),
    ] {
        assert!(
            message(text).contains(expected),
            "{text:?}: {}",
            message(text)
        );
    }
}

//! Every kind of value prints in a form that evaluates to an equal value, and survives `save`.

use elim::Session;

use crate::support::Dice;

const NUMBERS: &[&str] = &[
    "0",
    "1",
    "-1",
    "7",
    "-3/4",
    "2.5e-7",
    "10^30",
    "sqrt(2)",
    "(-5)^(1/3)",
    "I",
    "Pi",
    "exp(1)",
];
const NAMES: &[&str] = &[
    "x", "y", "k10", "θ", "k[-1]", "m[x, 2]", "y''", "`PT(S)`", "`end`", "`a``b`", "`2x`", "f(x)",
    "sqrt(x)", "ln(y)",
];
const STRINGS: &[&str] = &[r#""""#, r#""a, b""#, r#""\"\\ \n# θ""#, r#"")""#, r#""`""#];
const PROCEDURES: &[&str] = &[
    "(u -> u^2 + x)",
    "(() -> 1)",
    "proc(a, b := 2) local c; # twice\n c := 2*a; if c > b then \"#\" fi end proc",
    "(n -> m -> n + m)([x, 1])",
    "proc(n) local g; g := i -> if i = 0 then n else g(i - 1) fi; g end(3)",
];

/// Values that only a built-in makes.
const RESULTS: &[&str] = &[
    "infinity",
    "(-infinity)",
    "evalf(Pi)",
    "evalf(-1/3 + 2*I, 25)",
    "evalf(x/3 + 1e-20)",
    "factor(2*x^3 - 2*x)",
    "factor((x^2 - 1)/(x*y + y^2))",
    "ifactor(-360)",
    "[solve(x^5 - x - 1, x)]",
    "realsolve([x^2 + y^2 - 3, x^3 - y], [x, y])",
    "series(sqrt(1 + t)/t, t, 3)",
    "ideal([x^2 - a, x*y], [x, y])",
    "ideal([x^2 + 1], [x], modulus = 7)",
    "lexdeg([x], [y, z])",
    "matrix(0, 0, (i, j) -> 0)",
    "galois(x^3 - 2)",
    "cover([a*x - b], [x])",
    "classify([x^2 - a], [x])",
    "steady_states(network 0 -> A, 2; 2 A -> 0, 3 end)",
    "plot(x^2, x = 0..1)",
    "network 2 Z <-> 2 `O(s)`; Z -> 0, rate = V*Z/(1 + Z); G + Z -> Z[1], 1/2; constant G; initial Z = z0 end",
    "network A <-> B; A + B = 1 end",
    "network species B, A; A <-> B; A*V + B = 1; volume A = V; default k1 = 2*km1, V = 3; note \"rounded\" end",
];

fn scalar(dice: &mut Dice, depth: usize) -> String {
    match dice.below(if depth == 0 { 2 } else { 7 }) {
        0 => format!("({})", dice.pick(NUMBERS)),
        1 => dice.pick(NAMES).into(),
        2 => format!(
            "({}/({} + {}))",
            scalar(dice, depth - 1),
            dice.pick(NAMES),
            dice.pick(NUMBERS)
        ),
        3 => format!(
            "({} + {})^{}",
            dice.pick(NAMES),
            scalar(dice, 0),
            dice.pick(&["2", "3"])
        ),
        _ => format!(
            "({} {} {})",
            scalar(dice, depth - 1),
            dice.pick(&["+", "-", "*"]),
            scalar(dice, depth - 1)
        ),
    }
}

fn formula(dice: &mut Dice, depth: usize) -> String {
    match dice.below(if depth == 0 { 1 } else { 5 }) {
        0 => format!(
            "(z {} {})",
            dice.pick(&["=", "<>", "<", "<=", ">", ">="]),
            scalar(dice, 1)
        ),
        1 => format!(
            "{}([z], {})",
            dice.pick(&["exists", "forall"]),
            formula(dice, depth - 1)
        ),
        2 => format!("(not {})", formula(dice, depth - 1)),
        _ => format!(
            "({} {} {})",
            formula(dice, depth - 1),
            dice.pick(&["and", "or", "implies"]),
            formula(dice, depth - 1)
        ),
    }
}

fn value(dice: &mut Dice, depth: usize) -> String {
    let several = |dice: &mut Dice| {
        (0..dice.below(4))
            .map(|_| value(dice, depth - 1))
            .collect::<Vec<_>>()
            .join(", ")
    };
    match dice.below(if depth == 0 { 6 } else { 13 }) {
        0 | 1 => scalar(dice, 2),
        2 => dice.pick(STRINGS).into(),
        3 => dice.pick(&["true", "false"]).into(),
        4 => dice.pick(PROCEDURES).into(),
        5 => formula(dice, 2),
        6 => format!("[{}]", several(dice)),
        7 => format!("{{{}}}", several(dice)),
        8 => format!("(({}) = {})", several(dice), value(dice, depth - 1)),
        9 => format!("({}..{})", value(dice, depth - 1), value(dice, depth - 1)),
        10 => format!(
            "record(a = ({}), `end` = {})",
            several(dice),
            value(dice, depth - 1)
        ),
        11 => format!(
            "table([(1, x) = ({}), {} = 1])",
            several(dice),
            value(dice, 0)
        ),
        _ => format!(
            "matrix([[{}, 0], [1, {}]])",
            scalar(dice, 2),
            scalar(dice, 1)
        ),
    }
}

fn samples() -> Vec<String> {
    let mut dice = Dice(0x5eed);
    (0..400)
        .map(|_| value(&mut dice, 3))
        .chain(RESULTS.iter().map(|code| code.to_string()))
        .collect()
}

fn run(session: &mut Session, code: &str) -> String {
    session
        .evaluate(code)
        .unwrap_or_else(|error| panic!("{code:.2000}\n{error}"))
        .output
}

#[test]
fn what_is_printed_reads_back_equal() {
    let mut session = Session::new();
    for code in samples() {
        let line = run(&mut session, &format!("v := {code}: lprint(v)"));
        assert_eq!(line.lines().count(), 1, "{code}");
        run(&mut session, &format!("assert([v] = [{line}])"));
        let latex = run(&mut session, "latex(v)")
            .replace("\\\\", "")
            .replace("\\{", "")
            .replace("\\}", "");
        assert_eq!(
            latex.matches('{').count(),
            latex.matches('}').count(),
            "{latex}"
        );
    }
}

#[test]
fn the_imaginary_unit_is_not_confused_with_a_species_of_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut session) = (folder.path().join("session.cas"), Session::new());
    run(
        &mut session,
        "z := [2*I, Pi, matrix([[I]])]: N := network I -> Pi end: both := z[1]*I + Pi:",
    );
    run(
        &mut session,
        &format!("save {path:?}: restart: read {path:?}"),
    );
    run(
        &mut session,
        "assert(z[1]^2 = -4 and z[2] > 3 and det(z[3])^2 = -1 and species(N) = [I, Pi] and both = z[1]*I + Pi)",
    );
}

#[test]
fn a_saved_session_is_restored() {
    let (folder, samples) = (tempfile::tempdir().unwrap(), samples());
    let (path, mut saved, mut restored) = (
        folder.path().join("session.cas"),
        Session::new(),
        Session::new(),
    );
    let assignments: String = samples
        .iter()
        .enumerate()
        .map(|(number, code)| format!("v{number} := {code}:\n"))
        .collect();
    let tangle = "p := u + 1: u := 2: L := [S, u]: S := L, 5: F := proc(n) n*F(n - 1) end: F(0) := 1: Digits := 30:";
    run(&mut saved, &format!("{assignments}{tangle} save {path:?}"));
    run(
        &mut restored,
        &format!("read {path:?}: assert(Digits = 30): Digits := 10"),
    );
    for (number, code) in samples.iter().enumerate() {
        run(
            &mut restored,
            &format!(
                "assert([v{number}] = [{code}] and type(v{number}, float) = type({code}, float))"
            ),
        );
    }
    assert_eq!(
        run(&mut restored, "p, S, F(4); u := 3: p"),
        "3, [S, 2], 5, 24\n4\n"
    );
}

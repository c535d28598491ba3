//! Groebner bases modulo a prime and real solutions over Q, on the customary families, beside msolve.

use crate::case::{Bench, Case, Group, Result};
use crate::inputs::{Random, sum};
use crate::program::{Program, Reader, Run, last_integer};

const PRIME: u32 = (1 << 31) - 1;

pub const BASIS: Group = Group {
    name: "basis",
    cases: &[
        Case {
            name: "katsura-12",
            runs: |bench| basis(bench, &katsura(12)),
        },
        Case {
            name: "cyclic-8",
            runs: |bench| basis(bench, &cyclic(8)),
        },
        Case {
            name: "eco-13",
            runs: |bench| basis(bench, &eco(13)),
        },
        Case {
            name: "noon-8",
            runs: |bench| basis(bench, &noon(8)),
        },
        Case {
            name: "reimer-7",
            runs: |bench| basis(bench, &reimer(7)),
        },
        Case {
            name: "quadrics-12",
            runs: |bench| basis(bench, &quadrics(12, bench.seed)),
        },
    ],
};

pub const SOLVE: Group = Group {
    name: "solve",
    cases: &[
        Case {
            name: "katsura-9",
            runs: |bench| solve(bench, &katsura(9)),
        },
        Case {
            name: "katsura-10",
            runs: |bench| solve(bench, &katsura(10)),
        },
        Case {
            name: "eco-11",
            runs: |bench| solve(bench, &eco(11)),
        },
        Case {
            name: "noon-5",
            runs: |bench| solve(bench, &noon(5)),
        },
        Case {
            name: "reimer-5",
            runs: |bench| solve(bench, &reimer(5)),
        },
        Case {
            name: "quadrics-8",
            runs: |bench| solve(bench, &quadrics(8, bench.seed)),
        },
    ],
};

fn katsura(n: i64) -> Vec<String> {
    let unknown = |i: i64| {
        if i.abs() < n {
            format!("x{}", i.abs())
        } else {
            "0".into()
        }
    };
    let convolution = |m| sum((1 - n..n).map(|i| format!("{}*{}", unknown(i), unknown(m - i))));
    let quadrics = (0..n - 1).map(|m| format!("{}-x{m}", convolution(m)));
    [sum((1 - n..n).map(unknown)) + "-1"]
        .into_iter()
        .chain(quadrics)
        .collect()
}

pub fn cyclic(n: usize) -> Vec<String> {
    let product = |i: usize, length: usize| -> String {
        (i..i + length)
            .map(|j| format!("x{}*", j % n))
            .collect::<String>()
            + "1"
    };
    let sums = (1..n).map(|length| sum((0..n).map(|i| product(i, length))));
    sums.chain([product(0, n) + "-1"]).collect()
}

fn eco(n: usize) -> Vec<String> {
    let row = |k: usize| {
        let products: String = (0..n - k - 1)
            .map(|i| format!("+x{i}*x{}", i + k))
            .collect();
        format!("(x{}{products})*x{}-{k}", k - 1, n - 1)
    };
    (1..n)
        .map(row)
        .chain([sum((0..n - 1).map(|i| format!("x{i}"))) + "+1"])
        .collect()
}

fn noon(n: usize) -> Vec<String> {
    let others = |i| sum((0..n).filter(|j| *j != i).map(|j| format!("x{j}^2")));
    (0..n)
        .map(|i| format!("10*x{i}*({})-11*x{i}+10", others(i)))
        .collect()
}

fn reimer(n: usize) -> Vec<String> {
    let row = |power| sum((0..n).map(|i| format!("(-1)^{i}*2*x{i}^{power}"))) + "-1";
    (2..n + 2).map(row).collect()
}

fn quadrics(n: usize, seed: u64) -> Vec<String> {
    let mut random = Random::new(seed);
    let factor = |i| if i == n { "1".into() } else { format!("x{i}") };
    let pairs = || (0..=n).flat_map(|i| (i..=n).map(move |j| (i, j)));
    let mut term = |(i, j)| format!("({})*{}*{}", random.range(-99..=99), factor(i), factor(j));
    (0..n).map(|_| sum(pairs().map(&mut term))).collect()
}

fn system_file(bench: &Bench, equations: &[String], characteristic: u32) -> Result<String> {
    let names: Vec<String> = (0..equations.len()).map(|i| format!("x{i}")).collect();
    let expanded = bench.evaluate(&equations.join(", "))?.replace(',', ",\n");
    bench.file(
        "ms",
        &format!("{}\n{characteristic}\n{expanded}", names.join(",")),
    )
}

/// msolve can be slower on more threads, so it also runs on one, and its better time counts.
pub fn msolve(bench: &Bench, arguments: &[&str], answer: Reader) -> Vec<Run> {
    let counts = std::collections::BTreeSet::from([1, bench.threads]).into_iter();
    let run = |count: usize| {
        Run::whole(
            Program::Msolve,
            &[arguments, &["-t", &count.to_string()]].concat(),
            answer,
        )
    };
    counts.map(run).collect()
}

/// Each real solution is a list of intervals, and a comma parts it from the next.
pub fn msolve_real_count(output: &str) -> Option<i64> {
    let packed: String = output.split_whitespace().collect();
    Some(packed.matches("]],[[").count() as i64 + i64::from(packed.contains("[[")))
}

fn basis(bench: &Bench, equations: &[String]) -> Result<Vec<Run>> {
    let path = system_file(bench, equations, PRIME)?;
    let code = format!("nops(gbasis(load({path:?})));");
    let mut runs = vec![Run::whole(
        Program::Elim,
        &["--threads", &bench.threads.to_string(), "-e", &code],
        last_integer,
    )];
    let length = |output: &str| {
        output
            .split_once("length of basis:")?
            .1
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    runs.extend(msolve(bench, &["-f", &path, "-g", "1", "-l", "44"], length));
    Ok(runs)
}

fn solve(bench: &Bench, equations: &[String]) -> Result<Vec<Run>> {
    let (path, threads) = (system_file(bench, equations, 0)?, bench.threads.to_string());
    let count = |output: &str| {
        Some(
            serde_json::from_str::<serde_json::Value>(output).ok()?["real"]
                .as_array()?
                .len() as i64,
        )
    };
    let mut runs = vec![Run::whole(
        Program::Elim,
        &[
            "--threads",
            &threads,
            "solve",
            "--json",
            "--digits",
            "38",
            &path,
        ],
        count,
    )];
    runs.extend(msolve(bench, &["-f", &path], msolve_real_count));
    Ok(runs)
}

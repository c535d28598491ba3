//! Real roots to 38 digits beside PARI and msolve, and complex roots to 16 beside MPSolve.

use crate::algebra::coefficient_list;
use crate::case::{Bench, Case, Group, Job, Result};
use crate::inputs::{Random, dense};
use crate::program::{Program, Run};
use crate::systems::{msolve, msolve_real_count};

pub const ROOTS: Group = Group {
    name: "roots",
    cases: &[
        Case {
            name: "chebyshev-600",
            runs: |bench| {
                real(
                    bench,
                    "g := 1: f := x: for n from 2 to 600 do h := 2*x*f - g: g := f: f := h od:",
                )
            },
        },
        Case {
            name: "laguerre-400",
            runs: |bench| {
                real(
                    bench,
                    "f := add(binomial(400, k)*(-x)^k*400!/k!, k = 0..400):",
                )
            },
        },
        Case {
            name: "mignotte-129",
            runs: |bench| real(bench, "f := x^129 - 2*(255*x - 1)^2:"),
        },
        Case {
            name: "random-1500",
            runs: |bench| real(bench, &random(bench, 1500)),
        },
        Case {
            name: "complex-2000",
            runs: |bench| complex(bench, &random(bench, 2000)),
        },
        Case {
            name: "mandelbrot-511",
            runs: |bench| complex(bench, "f := 1: for n from 1 to 9 do f := x*f^2 + 1 od:"),
        },
    ],
};

pub fn random(bench: &Bench, degree: usize) -> String {
    let lower = dense(degree - 1, 32, &mut Random::new(bench.seed));
    format!("f := 2^30*x^{degree} + {lower}:")
}

/// For a `setup` that defines `f`.
pub fn real(bench: &Bench, setup: &str) -> Result<Vec<Run>> {
    let f = bench.evaluate(&format!("{setup} f;"))?;
    let mut runs = vec![
        bench.elim(Job {
            setup: &format!("Digits := 38: f := {f}:"),
            work: "[fsolve(f)]",
            answer: "nops(r)",
        })?,
        bench.pari(Job {
            setup: &format!("f = {f}"),
            work: "polrootsreal(f)",
            answer: "#r",
        })?,
    ];
    runs.extend(msolve(
        bench,
        &["-f", &bench.file("ms", &format!("x\n0\n{f}"))?],
        msolve_real_count,
    ));
    Ok(runs)
}

fn complex(bench: &Bench, setup: &str) -> Result<Vec<Run>> {
    let list = coefficient_list(bench, setup)?;
    let coefficients: Vec<&str> = list.trim_matches(['[', ']']).split(',').collect();
    let head = format!(
        "Degree={};\nMonomial;\nReal;\nInteger;\n",
        coefficients.len() - 1
    );
    let path = bench.file("pol", &format!("{head}\n{}\n", coefficients.join("\n")))?;
    let arguments = ["-Ga", "-o16", "-Ob", &format!("-j{}", bench.threads), &path];
    Ok(vec![
        bench.elim(Job {
            setup: &format!("Digits := 16: {setup}"),
            work: "[fsolve(f, x, complex)]",
            answer: "nops(r)",
        })?,
        Run::whole(Program::Mpsolve, &arguments, |output| {
            Some(output.trim().lines().count() as i64)
        }),
    ])
}

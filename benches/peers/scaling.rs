//! Start-up, and pairs of cases of which the second is ten times the size of the first.

use crate::algebra::{Task, compare, several};
use crate::case::{Bench, Case, Group, Job, Result};
use crate::program::{Program, Run, last_integer};
use crate::roots;

pub const STARTUP: Group = Group {
    name: "startup",
    cases: &[Case {
        name: "one-plus-one",
        runs: |bench| {
            Ok(vec![
                Run::whole(Program::Elim, &["-e", "1 + 1;"], last_integer),
                Run::whole(
                    Program::Pari,
                    &["-q", "-f", &bench.file("gp", "print(1 + 1); quit")?],
                    last_integer,
                ),
            ])
        },
    }],
};

pub const SCALING: Group = Group {
    name: "scaling",
    cases: &[
        Case {
            name: "product-10000",
            runs: |bench| product(bench, 100),
        },
        Case {
            name: "product-100000",
            runs: |bench| product(bench, 1000),
        },
        Case {
            name: "isolation-300",
            runs: |bench| roots::real(bench, &roots::random(bench, 300)),
        },
        Case {
            name: "isolation-3000",
            runs: |bench| roots::real(bench, &roots::random(bench, 3000)),
        },
        Case {
            name: "chain-100",
            runs: |bench| chain(bench, 100),
        },
        Case {
            name: "chain-1000",
            runs: |bench| chain(bench, 1000),
        },
    ],
};

/// Two dense polynomials in x, of `100 * blocks` terms each.
fn product(bench: &Bench, blocks: usize) -> Result<Vec<Run>> {
    let [f, g] = several(bench, |random| {
        let [low, high] = [100, blocks].map(|length| crate::inputs::dense(length - 1, 16, random));
        format!("{low}*{}", high.replace("x**", "(x**100)**"))
    });
    compare(bench, Task::Product, "x", &f, &g)
}

/// The steady state of `X1 <-> X2 <-> ..`, with its stability.
fn chain(bench: &Bench, species: usize) -> Result<Vec<Run>> {
    let steps: String = (1..species)
        .map(|k| format!("X{k} <-> X{}, {}, {};\n", k + 1, 1 + k % 7, 1 + k % 5))
        .collect();
    let setup = format!("N := network {steps} initial X1 = 1; end:");
    Ok(vec![bench.elim(Job {
        setup: &setup,
        work: "steady_states(N)",
        answer: "nops(r)",
    })?])
}

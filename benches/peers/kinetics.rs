//! Kinetic polynomials, and steady states of saturated networks.

use crate::case::{Bench, Case, Group, Job, Result};
use crate::program::Run;

pub const KINETICS: Group = Group {
    name: "kinetics",
    cases: &[
        Case {
            name: "kinetic-polynomial",
            runs: kinetic_polynomial,
        },
        Case {
            name: "ammonia-first-terms",
            runs: |bench| alone(bench, AMMONIA, "kinetic_poly(N, W, terms = 1)", "nterms(r)"),
        },
        Case {
            name: "ammonia-two-symbols",
            runs: |bench| {
                let values = "{k2 = 3, km2 = 5, k3 = 7, km3 = 11, k4 = 13, km4 = 17, k5 = 19, km5 = 23, k6 = 29, km6 = 31}";
                alone(
                    bench,
                    AMMONIA,
                    &format!("kinetic_poly(subs({values}, N), W)"),
                    "nterms(r)",
                )
            },
        },
        Case {
            name: "cascade-20",
            runs: |bench| alone(bench, &cascade(20), "steady_states(N)", "nops(r)"),
        },
    ],
};

const AMMONIA: &str = "2 Z <-> 2 A; 2 Z <-> 2 H; A + H <-> NH + Z; NH + H <-> NH2 + Z; NH2 + H <-> NH3 + Z; NH3 <-> Z;
    Z + A + H + NH + NH2 + NH3 = 1;";

/// Saturated cycles, each driven by the one before, of which the last inhibits the first.
fn cascade(levels: usize) -> String {
    let level = |k: usize| {
        let drive = if k == 1 {
            format!("1/(1 + A{levels})")
        } else {
            format!("A{}", k - 1)
        };
        format!(
            "I{k} -> A{k}, rate = {}*{drive}*I{k}/(1/2 + I{k}); A{k} -> I{k}, rate = A{k}/(1/3 + A{k}); I{k} + A{k} = 1;\n",
            2 + k % 3
        )
    };
    (1..=levels).map(level).collect()
}

/// For jobs that no peer has a command for.
fn alone(bench: &Bench, steps: &str, work: &str, answer: &str) -> Result<Vec<Run>> {
    Ok(vec![bench.elim(Job {
        setup: &format!("N := network {steps} end:"),
        work,
        answer,
    })?])
}

/// 4,607 terms.
fn kinetic_polynomial(bench: &Bench) -> Result<Vec<Run>> {
    let steps = "2 Z <-> 2 A; 2 Z <-> 2 B; A + B <-> C + Z; C <-> Z; Z + A + B + C = 1;";
    let mut runs = alone(bench, steps, "kinetic_poly(N, W)", "nterms(r)")?;
    runs.push(bench.singular(Job {
        setup: "ring R = 0, (Z, A, B, C, W, k1, km1, k2, km2, k3, km3, k4, km4), dp;
            ideal F = k1*Z^2 - km1*A^2 - W, k2*Z^2 - km2*B^2 - W, k3*A*B - km3*C*Z - 2*W, k4*C - km4*Z - 2*W, Z + A + B + C - 1;",
        work: "eliminate(F, Z*A*B*C)",
        answer: "size(r[1])",
    })?);
    Ok(runs)
}

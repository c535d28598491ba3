//! Products, gcds, factoring and resultants beside FLINT.

use crate::case::{Bench, Case, Group, Job, Result};
use crate::inputs::{Random, dense, sparse};
use crate::program::Run;

const SEVEN: &str = "abcdxyz";

pub const ALGEBRA: Group = Group {
    name: "algebra",
    cases: &[
        Case {
            name: "dense-product",
            runs: |bench| {
                compare(
                    bench,
                    Task::Product,
                    "xyzt",
                    "(1+x+y+z+t)**25",
                    "(1+x+y+z+t)**25+1",
                )
            },
        },
        Case {
            name: "sparse-product",
            runs: |bench| {
                let (f, g) = (
                    "(1+x+y+2*z**2+3*t**3+5*u**5)**12",
                    "(1+u+t+2*z**2+3*y**3+5*x**5)**12",
                );
                compare(bench, Task::Product, "xyztu", f, g)
            },
        },
        Case {
            name: "dense-gcd",
            runs: |bench| {
                let common = "((1+3*a+5*b+7*c+9*d+11*x+13*y-15*z)**6+3)";
                let f = format!("{common}*((1+3*a+5*b+7*c+9*d+11*x+13*y+15*z)**6-1)");
                let g = format!("{common}*((1-3*a-5*b-7*c+9*d-11*x-13*y+15*z)**6+1)");
                compare(bench, Task::Gcd, SEVEN, &f, &g)
            },
        },
        Case {
            name: "sparse-gcd",
            runs: |bench| {
                let [common, f, g] = several(bench, |random| sparse(SEVEN, 400, 12, random));
                compare(
                    bench,
                    Task::Gcd,
                    SEVEN,
                    &format!("{common}*{f}"),
                    &format!("{common}*{g}"),
                )
            },
        },
        Case {
            name: "dense-factor",
            runs: |bench| {
                compare(
                    bench,
                    Task::Factor,
                    "xyzt",
                    "((1+x+y+z+t)**14+1)*((1+x+y+z+t)**14+2)",
                    "x",
                )
            },
        },
        Case {
            name: "sparse-factor",
            runs: |bench| {
                let factors: [String; 3] = several(bench, |random| sparse(SEVEN, 30, 6, random));
                compare(bench, Task::Factor, SEVEN, &factors.join("*"), "x")
            },
        },
        Case {
            name: "resultant",
            runs: |bench| {
                let [f, g] = several(bench, |random| sparse("xyz", 40, 7, random));
                compare(bench, Task::Resultant, "xyz", &f, &g)
            },
        },
        Case {
            name: "swinnerton-dyer-256",
            runs: |bench| {
                let steps = "for q in [2, 3, 5, 7, 11, 13, 17, 19] do f := resultant(subs(x = x - t, f), t^2 - q, t) od";
                factor_univariate(bench, &format!("f := x: {steps}:"))
            },
        },
        Case {
            name: "factor-1200",
            runs: |bench| {
                let factors: [String; 4] = several(bench, |random| dense(300, 63, random));
                factor_univariate(bench, &format!("f := {}:", factors.join("*")))
            },
        },
    ],
};

#[derive(Clone, Copy)]
pub enum Task {
    Product,
    Gcd,
    Factor,
    Resultant,
}

pub fn several<const N: usize>(bench: &Bench, draw: impl Fn(&mut Random) -> String) -> [String; N] {
    let mut random = Random::new(bench.seed);
    std::array::from_fn(|_| draw(&mut random))
}

pub fn compare(bench: &Bench, task: Task, names: &str, f: &str, g: &str) -> Result<Vec<Run>> {
    let (ours, theirs) = match task {
        Task::Product => ("f*g", "f*g"),
        Task::Gcd => ("gcd(f, g)", "f.gcd(g)"),
        Task::Factor => ("factors(f)", "f.factor()"),
        Task::Resultant => ("resultant(f, g, x)", "f.resultant(g, 'x')"),
    };
    let (our_size, their_size) = match task {
        Task::Factor => ("nops(r[2])", "len(r[1])"),
        _ => ("nterms(r)", "len(r)"),
    };
    let generators: String = names.chars().map(|name| format!("{name}, ")).collect();
    let ring = format!("{generators}= flint.fmpz_mpoly_ctx.get(list('{names}'), 'lex').gens()");
    Ok(vec![
        bench.elim(Job {
            setup: &format!("f := {f}: g := {g}:"),
            work: ours,
            answer: our_size,
        })?,
        bench.flint(Job {
            setup: &format!("{ring}\nf = {f}\ng = {g}"),
            work: theirs,
            answer: their_size,
        })?,
    ])
}

/// The list of the coefficients of the `f` that `setup` defines, from the constant term upwards.
pub fn coefficient_list(bench: &Bench, setup: &str) -> Result<String> {
    bench.evaluate(&format!(
        "{setup} [seq(coeff(f, x, k), k = 0..degree(f, x))];"
    ))
}

fn factor_univariate(bench: &Bench, setup: &str) -> Result<Vec<Run>> {
    let list = coefficient_list(bench, setup)?;
    Ok(vec![
        bench.elim(Job {
            setup,
            work: "factors(f)",
            answer: "nops(r[2])",
        })?,
        bench.flint(Job {
            setup: &format!("f = flint.fmpz_poly({list})"),
            work: "f.factor()",
            answer: "len(r[1])",
        })?,
        bench.pari(Job {
            setup: &format!("f = Polrev({list})"),
            work: "factor(f)",
            answer: "#r~",
        })?,
    ])
}

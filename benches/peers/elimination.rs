//! Determinants, resultants of forms, mixed volumes and eliminants.

use crate::case::{Bench, Case, Group, Job, Result};
use crate::inputs::{Random, sum};
use crate::program::{Program, Run};
use crate::systems::cyclic;

pub const MATRICES: Group = Group {
    name: "matrices",
    cases: &[
        Case {
            name: "determinant-300",
            runs: |bench| integer_matrix(bench, 300, 1 << 7, ["det(A)", "A.det()"]),
        },
        Case {
            name: "determinant-100-long",
            runs: |bench| integer_matrix(bench, 100, 1 << 61, ["det(A)", "A.det()"]),
        },
        Case {
            name: "charpoly-200",
            runs: |bench| {
                integer_matrix(
                    bench,
                    200,
                    1 << 7,
                    ["coeff(charpoly(A, z), z, 1)", "A.charpoly()[1]"],
                )
            },
        },
    ],
};

pub const ELIMINATION: Group = Group {
    name: "elimination",
    cases: &[
        Case {
            name: "three-conics",
            runs: three_conics,
        },
        Case {
            name: "mixed-volume-cyclic-10",
            runs: mixed_volume,
        },
        Case {
            name: "three-quartics",
            runs: three_quartics,
        },
    ],
};

/// `work` gives an integer, in elim's words and in FLINT's.
fn integer_matrix(
    bench: &Bench,
    size: usize,
    bound: i64,
    [ours, theirs]: [&str; 2],
) -> Result<Vec<Run>> {
    let mut random = Random::new(bench.seed);
    let rows: Vec<Vec<i64>> = (0..size)
        .map(|_| (0..size).map(|_| random.range(-bound..=bound)).collect())
        .collect();
    Ok(vec![
        bench.elim(Job {
            setup: &format!("A := matrix({rows:?}):"),
            work: ours,
            answer: "r mod 1000003",
        })?,
        bench.flint(Job {
            setup: &format!("A = flint.fmpz_mat({rows:?})"),
            work: theirs,
            answer: "r % 1000003",
        })?,
    ])
}

fn three_conics(bench: &Bench) -> Result<Vec<Run>> {
    let monomials = ["x^2", "x*y", "y^2", "x*z", "y*z", "z^2"];
    let conics = ["a", "b", "c"].map(|name| {
        sum(monomials
            .iter()
            .enumerate()
            .map(|(index, monomial)| format!("{name}{index}*{monomial}")))
    });
    let setup = format!("F := [{}]:", conics.join(", "));
    Ok(vec![bench.elim(Job {
        setup: &setup,
        work: "resultant(F, [x, y, z])",
        answer: "nterms(r)",
    })?])
}

fn mixed_volume(bench: &Bench) -> Result<Vec<Run>> {
    let system = cyclic(10);
    let input = bench.file(
        "phc",
        &format!(
            "{}\n{};\n",
            system.len(),
            system.join(";\n").replace("*1", "")
        ),
    )?;
    // The answers choose DEMiCs, the fastest of PHCpack's methods, and let it overwrite its report.
    let report = bench.file("txt", "")?;
    let answers = bench.file("txt", "y\n5\nn\nn\nn\nn\n")?;
    Ok(vec![
        bench.elim(Job {
            setup: &format!("F := [{}]:", system.join(", ")),
            work: "mixed_volume(F)",
            answer: "r",
        })?,
        Run::whole(Program::Phc, &["-m", &input, &report], |_| None).reading(answers),
    ])
}

/// The last example of section 19.1 of Bykov, Kytmanov and Lazman.
fn three_quartics(bench: &Bench) -> Result<Vec<Run>> {
    let system = "x^4 + a*x*y^2 + b*z^2 + 1, y^4 + d*y*z^2 + c*x^2 + 1, z^4 + e*x^3 + f*x*z^2 + 1";
    Ok(vec![
        bench.elim(Job {
            setup: &format!("F := [{system}]:"),
            work: "eliminant(F, [x, y, z], x)",
            answer: "nterms(r)",
        })?,
        bench.singular(Job {
            setup: &format!("ring R = 0, (y, z, x, a, b, c, d, e, f), dp; ideal F = {system};"),
            work: "eliminate(F, y*z)",
            answer: "size(r[1])",
        })?,
    ])
}

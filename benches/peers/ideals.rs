//! Minimal primes beside Singular's `minAssGTZ`, and input-output equations.

use crate::case::{Bench, Case, Group, Job, Result};
use crate::inputs::{Random, sum};
use crate::program::Run;

pub const PRIMES: Group = Group {
    name: "primes",
    cases: &[
        Case {
            name: "adjacent-minors-4x4",
            runs: |bench| primes(bench, 16, adjacent_minors(4, 4)),
        },
        Case {
            name: "adjacent-minors-3x7",
            runs: |bench| primes(bench, 21, adjacent_minors(3, 7)),
        },
        Case {
            name: "permanents-4x4",
            runs: |bench| primes(bench, 16, permanents(4)),
        },
        Case {
            name: "idempotents-3x3",
            runs: |bench| primes(bench, 9, idempotents(3)),
        },
        Case {
            name: "cyclic-5-curves",
            runs: |bench| primes(bench, 5, cyclic_sums(5)),
        },
        Case {
            name: "network-12",
            runs: |bench| primes(bench, 12, network(12, bench.seed)),
        },
        Case {
            name: "network-16",
            runs: |bench| primes(bench, 16, network(16, bench.seed)),
        },
        Case {
            name: "hidden-union",
            runs: |bench| primes(bench, 4, hidden_union(4, bench.seed)),
        },
    ],
};

pub const INPUT_OUTPUT: Group = Group {
    name: "input-output",
    cases: &[
        Case {
            name: "goodwin",
            runs: |bench| {
                let model = "[x1' = a/(c + x4^2) - b*x1, x2' = p*x1 - q*x2, x3' = r*x2 - s*x3, \
                             x4' = v*x3 - w*x4, y = x1], [x1, x2, x3, x4]";
                input_output(bench, model)
            },
        },
        Case {
            name: "sir",
            runs: |bench| {
                let model = "[S' = m - b*S*J - m*S, J' = b*S*J - (g + m)*J, R' = g*J - m*R, y = k*R], [S, J, R]";
                input_output(bench, model)
            },
        },
    ],
};

fn input_output(bench: &Bench, model: &str) -> Result<Vec<Run>> {
    Ok(vec![bench.elim(Job {
        setup: "",
        work: &format!("io_equations({model}, [y])"),
        answer: "nterms(r[1])",
    })?])
}

/// Of equations in `x0, x1, ..`.
fn primes(bench: &Bench, unknowns: usize, equations: Vec<String>) -> Result<Vec<Run>> {
    let names: Vec<String> = (0..unknowns).map(|index| format!("x{index}")).collect();
    let (names, equations) = (names.join(","), equations.join(","));
    Ok(vec![
        bench.elim(Job {
            setup: &format!("J := ideal([{equations}], [{names}]):"),
            work: "minimal_primes(J)",
            answer: "nops(r)",
        })?,
        bench.singular(Job {
            setup: &format!(
                "LIB \"primdec.lib\"; ring R = 0, ({names}), dp; ideal J = {equations};"
            ),
            work: "minAssGTZ(J)",
            answer: "size(r)",
        })?,
    ])
}

fn adjacent_minors(rows: usize, columns: usize) -> Vec<String> {
    let corners = (0..(rows - 1) * columns).filter(|corner| (corner + 1) % columns != 0);
    let minor = |a: usize| format!("x{a}*x{}-x{}*x{}", a + columns + 1, a + 1, a + columns);
    corners.map(minor).collect()
}

/// All those of size two in a square matrix.
fn permanents(size: usize) -> Vec<String> {
    let pairs = || (0..size).flat_map(|second| (0..second).map(move |first| (first, second)));
    let entry = move |row: usize, column: usize| format!("x{}", row * size + column);
    let in_rows = move |(i, k)| {
        pairs().map(move |(j, l)| {
            format!(
                "{}*{}+{}*{}",
                entry(i, j),
                entry(k, l),
                entry(i, l),
                entry(k, j)
            )
        })
    };
    pairs().flat_map(in_rows).collect()
}

fn idempotents(size: usize) -> Vec<String> {
    let equation = |entry: usize| {
        let (start, column) = (entry - entry % size, entry % size);
        let products = (0..size).map(|k| format!("x{}*x{}", start + k, k * size + column));
        format!("{}-x{entry}", sum(products))
    };
    (0..size * size).map(equation).collect()
}

/// The cyclic system without its last equation.
fn cyclic_sums(size: usize) -> Vec<String> {
    let product = |start: usize, length: usize| {
        let factors: Vec<String> = (start..start + length)
            .map(|k| format!("x{}", k % size))
            .collect();
        factors.join("*")
    };
    (1..size)
        .map(|length| sum((0..size).map(|start| product(start, length))))
        .collect()
}

/// The mass-action equations of random steps with one or two reactants and as many products.
fn network(species: usize, seed: u64) -> Vec<String> {
    let mut random = Random::new(seed);
    let mut equations = vec![String::from("0"); species];
    for _ in 0..species + species / 3 {
        let count = 1 + usize::from(random.index(3) > 0);
        let reactants: Vec<usize> = (0..count).map(|_| random.index(species)).collect();
        let factors: String = reactants.iter().map(|index| format!("*x{index}")).collect();
        let rate = format!("{}{factors}", random.range(1..=9));
        for index in reactants {
            equations[index] += &format!("-{rate}");
        }
        for _ in 0..count {
            equations[random.index(species)] += &format!("+{rate}");
        }
    }
    equations
}

/// The product of two ideals of random quadrics, with its generators mixed so that none factors.
fn hidden_union(unknowns: usize, seed: u64) -> Vec<String> {
    let mut random = Random::new(seed);
    let mut quadric = || {
        let terms = [2, 2, 1, 0].map(|degree| {
            let factors: String = (0..degree)
                .map(|_| format!("*x{}", random.index(unknowns)))
                .collect();
            format!("{}{factors}", random.range(1..=9))
        });
        format!("({})", sum(terms))
    };
    let (left, right) = ([(); 2].map(|()| quadric()), [(); 3].map(|()| quadric()));
    let products = left
        .iter()
        .flat_map(|a| right.iter().map(move |b| format!("{a}*{b}")));
    let products: Vec<String> = products.collect();
    let mixed = |index: usize| {
        format!(
            "{}+2*{}",
            products[index],
            products[(index + 4) % products.len()]
        )
    };
    (0..products.len()).map(mixed).collect()
}

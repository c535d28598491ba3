use super::boxes::{Boxes, Verdict};
use super::lifting::Lifting;
use super::{Case, NoAlgebra, Solver, unstable_eigenvalues};
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::Univariate;
use crate::algebra::roots::half_plane_counts;
use crate::control::Random;
use crate::numerics::graph::balances::{Balances, Basis};
use crate::numerics::graph::tests::{formula, number};
use crate::numerics::graph::{Formula, Signs};
use crate::numerics::interval::Interval;

/// A system in positive unknowns with its root, whose coordinates may be hundreds of decades apart.
fn planted(random: &mut Random) -> (Case, Vec<Formula>) {
    let unknowns = 1 + random.index(3);
    let decades = [0, 3, 100][random.index(3)];
    let root: Vec<Formula> = (0..unknowns)
        .map(|_| {
            number(random) * Formula::from(Rational::from(10).pow(random.range(-decades..=decades)))
        })
        .collect();
    let equation = |own: usize| {
        let (side, x) = (
            formula(unknowns, 2, random),
            Formula::unknown(own).pow(random.range(0..=2)),
        );
        let [here, unit] = <[_; 2]>::try_from(Formula::at([&side, &x], &root)).unwrap();
        side - here * x / unit
    };
    (
        Case {
            equations: (0..unknowns).map(equation).collect(),
            unknowns: (0..unknowns)
                .map(|unknown| (unknown, Signs::POSITIVE))
                .collect(),
            ..Case::default()
        },
        root,
    )
}

#[test]
fn no_contractor_removes_a_root() {
    let (mut random, mut boxes_seen) = (Random::new(1), 0);
    for _ in 0..120 {
        let (case, root) = planted(&mut random);
        let Some(case) = case.simplified(&|_| None).filter(|case| {
            case.unknowns.len() == root.len() && !case.formulas().any(Formula::has_switch)
        }) else {
            continue;
        };
        let (block, balances) = (case.block(), Balances::new(&case.block().equations));
        let basis = Basis::new(balances.rows);
        let mut boxes = Boxes::new(
            Lifting::new(&block, &balances.terms),
            basis.clone(),
            root.len(),
        );
        let mut point = boxes.lifting.ranges.clone();
        point
            .iter_mut()
            .zip(&root)
            .for_each(|(range, x)| *range = x.interval());
        assert!(boxes.narrow(&mut point).is_ok(), "{block:?}");
        let mut waiting = vec![boxes.whole(basis).unwrap()];
        for _ in 0..25 {
            waiting.retain(|cell| {
                cell.ranges
                    .iter()
                    .zip(&point)
                    .all(|(range, own)| range.meet(*own).is_some())
            });
            match boxes.examine(
                waiting.pop().unwrap_or_else(|| panic!("{block:?}")),
                &mut |_, _| false,
            ) {
                Verdict::Settled => {}
                Verdict::Narrowed(cell) => waiting.push(cell),
                Verdict::Halves(halves) => waiting.extend(halves),
                Verdict::Undecided(_) => break,
            }
            boxes_seen += 1;
        }
    }
    assert!(boxes_seen > 300, "{boxes_seen}");
}

#[test]
fn a_complete_list_holds_the_planted_root() {
    let (mut random, mut complete) = (Random::new(2), 0);
    for _ in 0..60 {
        let (case, root) = planted(&mut random);
        let mut solver = Solver::new(case.clone(), &NoAlgebra);
        solver.advance(100_000, &|_| true);
        if solver.open.is_empty() {
            let holds = |values: &[Formula]| {
                values.iter().zip(&root).all(|(own, x)| {
                    !own.is_constant() || own.interval().meet(x.interval()).is_some()
                })
            };
            assert!(
                solver
                    .settled
                    .iter()
                    .any(|solution| holds(&solution.values)),
                "{case:?}"
            );
            complete += 1;
        }
    }
    assert!(complete > 25, "{complete}");
}

#[test]
fn a_triangular_form_gives_the_exact_inertia() {
    let mut random = Random::new(3);
    for size in 1..14 {
        let matrix = Matrix::from_fn(size, size, |row, column| {
            Integer::from(random.range(-99..=99) - if row == column { 60 } else { 0 })
        });
        let counts = half_plane_counts(&Univariate::new(matrix.characteristic()));
        assert_eq!(
            inertia(&matrix.map(|entry| entry.into())),
            Some(counts.right)
        );
    }
    assert_eq!(
        inertia(
            &Matrix::from_rows(vec![vec![0.0, 1.0], vec![-1.0, 0.0]])
                .map(|entry| Interval::from(*entry))
        ),
        None
    );
}

fn inertia(
    matrix: &crate::algebra::linalg::Matrix<crate::numerics::interval::Interval>,
) -> Option<usize> {
    unstable_eigenvalues(matrix, &vec![0; matrix.rows()]).map(|found| found.0)
}

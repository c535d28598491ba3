//! The routes against each other, on seeded systems that mix what the intake handles.

use super::{Numbers, Solved, System, floats, real_count, real_solutions, solve};
use crate::algebra::arith::{Comparison, Rational};
use crate::control::Random;
use crate::geometry::groebner::Rigor;
use crate::symbolic::expression::{Expression, Function, Symbol};

fn apply(function: Function, arguments: &[Expression]) -> Expression {
    Expression::apply(function, arguments.to_vec()).unwrap()
}

fn fraction(numerator: i64, denominator: i64) -> Expression {
    Rational::new(numerator, denominator).into()
}

fn constant(random: &mut Random) -> Expression {
    Expression::from([-3, -2, -1, 1, 2, 3][random.index(6)])
        * match random.below(14) {
            0 => Expression::from(2).sqrt(),
            1 => Expression::from(3).sqrt(),
            2 => Expression::pi(),
            3 => apply(Function::Cos, &[Expression::pi() * fraction(2, 5)]),
            4 => Expression::from(10).power(&fraction(-19, 25)).unwrap(),
            _ => fraction(1, random.range(1..=2)),
        }
}

fn feature(x: &Expression, random: &mut Random) -> Expression {
    let shifted = x + Expression::from(random.range(-2..=2));
    match random.below(11) {
        0 => shifted.sqrt(),
        1 => shifted.root(3),
        2 => apply(Function::Abs, &[shifted]),
        3 => apply(Function::Max, &[shifted, x * fraction(-1, 2)]),
        4 => apply(Function::Exp, std::slice::from_ref(x)),
        5 => apply(Function::Ln, &[shifted]),
        6 => apply(Function::Sin, std::slice::from_ref(x)),
        7 => x.power(&fraction(111, 100)).unwrap(),
        8 => shifted.pow(-1),
        9 => apply(
            Function::Re,
            &[x * (Expression::one() + Expression::imaginary_unit())],
        ),
        _ => shifted.pow(2),
    }
}

fn random_system(random: &mut Random) -> System {
    let unknowns = Vec::from_iter(
        ["x", "y"]
            .into_iter()
            .take(1 + random.index(2))
            .map(Symbol::new),
    );
    let names = Vec::from_iter(unknowns.iter().cloned().map(Expression::from));
    let equation = |own: usize| {
        let first = feature(&names[own], random);
        let second = if random.below(2) == 0 && names.len() == 1 {
            first.pow(2)
        } else {
            names[names.len() - 1 - own].clone()
        };
        first + fraction(2 * random.range(-3..=3) + 1, 3) * second + constant(random)
    };
    let equations = (0..names.len()).map(equation).collect();
    let conditions = names
        .iter()
        .flat_map(|x| {
            [
                (x + fraction(43, 7), Comparison::Greater),
                (x - fraction(43, 7), Comparison::Less),
            ]
        })
        .collect();
    System {
        unknowns,
        equations,
        conditions,
    }
}

fn doubles(points: &[Vec<Expression>]) -> Vec<Vec<f64>> {
    let mut points = Vec::from_iter(points.iter().filter_map(|point| {
        point
            .iter()
            .map(Expression::to_f64)
            .collect::<Option<Vec<_>>>()
    }));
    points.sort_by(|a, b| a.partial_cmp(b).unwrap());
    points
}

fn check(seed: u64) -> usize {
    let system = random_system(&mut Random::new(seed));
    let text = format!(
        "{seed}: {}",
        Vec::from_iter(system.equations.iter().map(Expression::to_string)).join(", ")
    );
    let exact = real_solutions(&system, Rigor::Probable, 20)
        .expect(&text)
        .expect(&text);
    for (point, equation) in exact.iter().flat_map(|point| {
        system
            .equations
            .iter()
            .map(move |equation| (point, equation))
    }) {
        let rounded = Vec::from_iter(point.iter().map(|value| value.evalf(20).unwrap().exact()));
        let residual = equation
            .subs(&system.point(&rounded))
            .unwrap()
            .enclosure(128)
            .unwrap();
        assert!(residual.abs().to_f64() < 1e-6, "{text}");
    }
    assert_eq!(
        real_count(&system, Rigor::Probable),
        Ok(Some(exact.len())),
        "{text}"
    );
    let Ok(Solved::Formulas(formulas)) = solve(&system, 20) else {
        panic!("{text}")
    };
    for other in [floats(&system, Numbers::Real, 15).expect(&text), formulas] {
        let (other, exact) = (doubles(&other), doubles(&exact));
        assert!(
            other.len() == exact.len()
                && other
                    .iter()
                    .flatten()
                    .zip(exact.iter().flatten())
                    .all(|(a, b)| (a - b).abs() <= 1e-12 * b.abs()),
            "{text}: {other:?} {exact:?}"
        );
    }
    exact.len()
}

#[test]
fn solve_fsolve_realsolve_and_count_real_agree() {
    assert!((0..40).map(check).sum::<usize>() > 20);
}

#[test]
#[ignore = "it takes some minutes"]
fn they_agree_on_thousands_of_systems() {
    let failed = Vec::from_iter((40..3000).filter(|seed| {
        let token = crate::control::Token::new(crate::control::Budget {
            time: Some(std::time::Duration::from_secs(5)),
            memory: None,
        });
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            token
                .run(|| check(*seed))
                .inspect_err(|error| {
                    println!(
                        "{seed}: {error} {:?}",
                        Vec::from_iter(
                            random_system(&mut Random::new(*seed))
                                .equations
                                .iter()
                                .map(Expression::to_string)
                        )
                    )
                })
                .is_err()
        }))
        .unwrap_or(true)
    }));
    assert_eq!(failed, [0; 0]);
}

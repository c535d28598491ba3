use super::core::Core;
use super::point::Point;
use super::reduction::reduce;
use super::scalars::Balls;
use super::solver::{search, whole_support};
use super::supports::SignRules;
use super::system::System;
use super::{Request, Values, Wanted, lyapunov, steady_states};
use crate::algebra::arith::Integer;
use crate::algebra::arith::real::Ball;
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::{Polynomial, Univariate};
use crate::algebra::roots::half_plane_counts;
use crate::control::Random;
use crate::geometry::groebner::Rigor;
use crate::geometry::ideal::zero_dimensional::{Solutions, solve, with_inverses};
use crate::kinetics::samples;
use crate::symbolic::expression::Variables;

#[test]
fn the_search_finds_what_algebra_finds() {
    let (mut random, mut compared) = (Random::new(1), 0);
    for _ in 0..40 {
        let system = System::new(&samples::random_network(3, 5, 3, &mut random)).unwrap();
        for support in SignRules::new(&system.balances)
            .split_fully(whole_support(&system, Wanted::Positive))
            .unwrap()
        {
            let balances = system.balances.restrict(&support).unwrap();
            let reduction = reduce(&balances, &support, f64::INFINITY);
            let Some(found) = search(&balances, &support, &reduction, 100_000) else {
                continue;
            };
            let cores = reduction
                .cases
                .into_iter()
                .map(|case| Core::new(case, balances.denominators()));
            let exact = cores
                .map(|core| Some(core.points(&core.solve(&core.equations).unwrap()?)))
                .collect::<Option<Vec<_>>>();
            let Some(exact): Option<Vec<Point>> =
                exact.map(|points| points.into_iter().flatten().collect())
            else {
                continue;
            };
            assert_eq!(found.len(), exact.len(), "{}", system.network);
            for point in &exact {
                let is_near = |other: &Point| {
                    point
                        .balls(200)
                        .iter()
                        .zip(other.balls(200))
                        .all(|(a, b)| a.overlaps(&b))
                };
                assert!(found.iter().any(is_near), "{}", system.network);
                compared += 1;
            }
        }
    }
    assert!(compared >= 15);
}

#[test]
fn structure_loses_no_solution_of_the_plain_equations() {
    let (mut random, mut compared) = (Random::new(2), 0);
    for _ in 0..40 {
        let network = samples::random_network(3, 4, 4, &mut random);
        let variables = Variables::new(network.species());
        let fraction = |value| variables.fraction(value).unwrap();
        let equations = network.steady_equations();
        let equations: Vec<Polynomial> = equations
            .iter()
            .map(|equation| fraction(equation).into_numerator())
            .collect();
        let poles: Polynomial = network
            .rates()
            .iter()
            .map(|rate| fraction(rate).denominator().clone())
            .product();
        let (equations, unknowns) = with_inverses(&equations, &[poles], variables.len());
        let Solutions::Finite(solutions) = solve(&equations, unknowns, Rigor::Probable).unwrap()
        else {
            continue;
        };
        let nonnegative: Vec<_> = (0..variables.len())
            .map(|species| {
                (
                    Polynomial::variable(species),
                    crate::algebra::arith::Comparison::GreaterOrEqual,
                )
            })
            .collect();
        let expected = solutions
            .real_points()
            .into_iter()
            .filter(|point| point.satisfies(&nonnegative))
            .count();
        let states = steady_states(
            &network,
            Request {
                states: Wanted::Nonnegative,
                values: Values::Decimal,
            },
        )
        .unwrap();
        assert_eq!(states.len(), expected, "{network}");
        compared += expected;
    }
    assert!(compared >= 20);
}

#[test]
fn a_lyapunov_function_gives_the_exact_inertia() {
    let mut random = Random::new(3);
    for size in 2..12 {
        let matrix = Matrix::from_fn(size, size, |row, column| {
            Integer::from(random.range(-99..=99) - if row == column { 60 } else { 0 })
        });
        let counts = half_plane_counts(&Univariate::new(matrix.characteristic()));
        let inertia = lyapunov::inertia(
            Balls(128),
            &matrix.map(|entry| Ball::from_integer(entry, 128)),
        );
        assert_eq!(
            inertia.map(|found| found.unstable_directions),
            Some(counts.right)
        );
    }
    let rotation = Matrix::from_rows(vec![vec![0, 1], vec![-1, 0]])
        .map(|entry| Ball::from_integer(&Integer::from(*entry), 128));
    assert_eq!(lyapunov::inertia(Balls(128), &rotation), None);
}

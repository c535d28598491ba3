use super::scalars::Balls;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::{
    Equations, Irrationals, Method, Request, Scope, Stability, SteadyState, Wanted,
    all_steady_states, exact_states, lyapunov, steady_states,
};
use crate::algebra::arith::Integer;
use crate::algebra::arith::real::Ball;
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::{Polynomial, Univariate};
use crate::algebra::roots::half_plane_counts;
use crate::control::Random;
use crate::geometry::groebner::Rigor;
use crate::geometry::ideal::zero_dimensional::{Solutions, solve, with_inverses};
use crate::kinetics::samples;
use crate::numerics::graph::Formula;
use crate::numerics::validated::{NoAlgebra, Solver};
use crate::symbolic::expression::Variables;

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
        let states = all_steady_states(&network, Wanted::Nonnegative).unwrap();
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

fn summary(states: &[SteadyState]) -> Vec<(Vec<String>, Option<Stability>)> {
    states
        .iter()
        .map(|state| {
            (
                state
                    .concentrations()
                    .iter()
                    .map(|value| value.text(25))
                    .collect(),
                state.stability,
            )
        })
        .collect()
}

#[test]
fn enclosures_find_what_algebra_finds() {
    let (mut random, mut compared) = (Random::new(1), 0);
    for _ in 0..60 {
        let network = samples::random_network(3, 5, 3, &mut random);
        let equations = Arc::new(Equations::new(&network).unwrap());
        let exact = exact_states(
            &network,
            &Scope {
                signs: network.signs(),
                irrationals: Irrationals::Exact,
                rigor: Rigor::Probable,
                is_needed: &|_, _| true,
            },
        )
        .unwrap();
        let mut solver = Solver::new(equations.case(network.signs()), &NoAlgebra);
        solver.advance(1_000_000, &|_| true);
        if solver.open.is_empty() && exact.sets.is_empty() {
            let texts = |point: &Vec<Formula>| {
                Vec::from_iter(
                    point
                        .iter()
                        .map(|value| value.decimal(25).unwrap().to_string()),
                )
            };
            let found = BTreeSet::from_iter(
                solver
                    .settled
                    .iter()
                    .map(|solution| texts(&solution.values)),
            );
            assert_eq!(found, exact.points.iter().map(texts).collect(), "{network}");
            assert_eq!(found.len(), solver.settled.len(), "{network}");
            compared += found.len();
        }
    }
    assert!(compared >= 30, "{compared}");
}

#[test]
fn many_starts_find_what_the_proof_finds() {
    let models = [
        "0 -> X, 6, 11; 2 X -> 3 X, 6, 1",
        "A -> 2 A, 8.5, 1; A + B -> C, 1, 1; C -> B, 1, 0.2; B = 30",
        "Z -> X, 48, 3; 2 Z -> 2 Y, 16, 1e-14; 3 X + Y -> 4 Z, 1e5; Z = 1",
        "0 -> X, 1, 1; 2 X + Y -> 3 X, 1; X -> Y, 3",
    ];
    for network in models.map(samples::network) {
        let numeric = steady_states(
            &network,
            Request {
                method: Method::Numeric,
                ..Request::default()
            },
        )
        .unwrap();
        assert!(!numeric.is_complete());
        assert_eq!(
            summary(&numeric.states),
            summary(&all_steady_states(&network, Wanted::Nonnegative).unwrap()),
            "{network}"
        );
    }
}

#[test]
fn a_search_does_not_list_a_continuum_point_by_point() {
    for model in [
        "S + I -> 2 I, 0.3; I -> R, 0.1; S = 0.99; I = 0.01",
        "X -> 0, 0.3; Y -> 0, 0.7; X -> X + Y, 0.3; Y -> X + Y, 0.7",
    ] {
        let states = steady_states(
            &samples::network(model),
            Request {
                method: Method::Numeric,
                ..Request::default()
            },
        )
        .unwrap()
        .states;
        assert!((1..=4).contains(&states.len()), "{model}");
    }
}

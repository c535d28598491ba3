use super::scalars::Balls;
use super::{Wanted, all_steady_states, lyapunov};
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

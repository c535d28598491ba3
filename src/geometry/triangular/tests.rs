use super::decomposition::Decomposer;
use super::*;
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::poly::{Formula, Fraction, samples};
use crate::control::{Random, Result};
use crate::geometry::groebner::Rigor;
use crate::geometry::ideal::zero_dimensional::{self, Solutions};
use crate::geometry::ideal::{Ideal, Space};

const UNKNOWNS: usize = 2;

fn x(variable: usize) -> Polynomial {
    Polynomial::variable(variable)
}

/// Two unknowns and two parameters, with coefficients so small that special cases lie on a grid.
fn random_problem(random: &mut Random) -> Problem {
    let mut polynomial = |terms| {
        let linear = samples::polynomial(4, 1, terms, random).filter(|m| m.degree() <= 3);
        let square = x(random.index(UNKNOWNS))
            .pow(2)
            .scale(&random.range(0..=1).into());
        linear.map(|c| c.modulo(&3.into()) - Integer::ONE) + square
    };
    let equations = vec![polynomial(4), polynomial(3)];
    let nonzero = Some(polynomial(2)).filter(|p| p.term_count() == 2);
    Problem {
        ranking: Ranking::default(),
        unknowns: UNKNOWNS,
        equations,
        nonzero: nonzero.into_iter().collect(),
    }
}

/// The ideal of the closure of a piece at values of the parameters.
fn closure(equations: &[Polynomial], nonzero: &[Polynomial], values: [i64; 2]) -> Result<Ideal> {
    let values = [0, 1].map(|index| (UNKNOWNS + index, Rational::from(values[index])));
    let special = |polynomial: &Polynomial| polynomial.specialize(&values).into_numerator();
    let ideal = Ideal::new(
        Space::rational(UNKNOWNS),
        equations.iter().map(special).collect(),
    );
    (nonzero.iter()).try_fold(ideal, |ideal, polynomial| {
        ideal.saturate(&special(polynomial))
    })
}

fn count(ideal: &Ideal) -> Result<Option<usize>> {
    Ok(
        match zero_dimensional::solve(ideal.generators(), UNKNOWNS, Rigor::Probable)? {
            Solutions::Finite(points) => Some(points.count()),
            Solutions::Infinite => None,
        },
    )
}

fn holds(formula: &Formula, values: [i64; 2]) -> bool {
    let point = [0, 0, values[0], values[1]].map(Rational::from);
    formula.holds(&mut |polynomial| polynomial.evaluate(&point).sign())
}

#[test]
fn a_cover_agrees_with_the_solver_at_special_and_generic_values() -> Result<()> {
    let mut random = Random::new(1);
    let mut special_cases = 0;
    for _ in 0..14 {
        let problem = random_problem(&mut random);
        let (cases, projection) = (problem.cover()?, problem.project()?);
        for values in [[0, 0], [0, 1], [1, 0], [1, 1], [-1, 1], [1, -1], [17, -31]] {
            let expected = closure(&problem.equations, &problem.nonzero, values)?;
            let mut union = Ideal::unit(Space::rational(UNKNOWNS));
            for case in cases.iter().filter(|case| holds(&case.condition, values)) {
                let QuasiVariety { equations, nonzero } = &case.solutions;
                let part = closure(equations, nonzero, values)?;
                assert_eq!(
                    part.dimension()?,
                    Some(UNKNOWNS - equations.len()),
                    "{problem:?}"
                );
                union = union.intersect(&part)?;
                special_cases += usize::from(!holds(&case.condition, [17, -31]));
            }
            assert_eq!(
                count(&union)?,
                count(&expected)?,
                "{problem:?} at {values:?}"
            );
            assert!(
                union.radical()?.equals(&expected.radical()?)?,
                "{problem:?} at {values:?}"
            );
            assert_eq!(
                holds(&projection, values),
                expected.dimension()?.is_some(),
                "{problem:?}"
            );
        }
    }
    assert!(special_cases > 10);
    Ok(())
}

#[test]
fn regular_chains_hold_exactly_the_solutions_on_a_grid() -> Result<()> {
    let mut random = Random::new(2);
    for _ in 0..20 {
        let problem = Problem {
            unknowns: 4,
            ..random_problem(&mut random)
        };
        let mut decomposer = Decomposer::new(problem.ranking);
        let methods = [
            decomposer.pieces_by_subresultants(&problem, Decomposer::widen)?,
            decomposer.pieces_by_primes(&problem, Decomposer::widen)?,
        ];
        for code in 0..81 {
            let point = [1, 3, 9, 27].map(|place| Rational::from(code / place % 3 - 1_i64));
            let is_zero = |polynomial: &Polynomial| polynomial.evaluate(&point).is_zero();
            let lies_in = |equations: &[Polynomial], nonzero: &[Polynomial]| {
                equations.iter().all(is_zero) && !nonzero.iter().any(is_zero)
            };
            for pieces in &methods {
                let is_listed = pieces.iter().any(|p| lies_in(&p.equations, &p.nonzero));
                assert_eq!(
                    is_listed,
                    lies_in(&problem.equations, &problem.nonzero),
                    "{problem:?}"
                );
            }
        }
    }
    Ok(())
}

#[test]
fn a_chain_is_made_squarefree_over_its_algebraic_numbers() -> Result<()> {
    let two = Polynomial::from(2);
    let square = x(0).pow(2) - &two * x(0) * x(1) + &two;
    let problem = Problem {
        ranking: Ranking::default(),
        unknowns: 2,
        equations: vec![x(1).pow(2) - &two, square],
        nonzero: Vec::new(),
    };
    let pieces = problem.triangularize()?;
    assert_eq!(pieces.len(), 1);
    assert_eq!(pieces[0].equations[1].degree(0), 1);
    Ok(())
}

#[test]
fn a_characteristic_set_reduces_its_equations_and_lies_in_their_ideal() -> Result<()> {
    let mut random = Random::new(3);
    for _ in 0..10 {
        let equations = random_problem(&mut random).equations;
        let mut chain = Chain::default();
        let ideal = Ideal::new(Space::rational(4), equations.clone());
        for element in characteristic_set(&equations, 4)? {
            assert!(ideal.contains(&element)?);
            chain.try_insert(element);
        }
        for equation in equations.iter().filter(|_| ideal.dimension() != Ok(None)) {
            assert!(chain.pseudo_remainder(equation)?.is_zero());
        }
    }
    Ok(())
}

#[test]
fn an_input_output_equation_holds_for_the_lie_derivatives() -> Result<()> {
    let mut random = Random::new(4);
    let ranking = Ranking {
        first: 2,
        functions: 1,
        width: 3,
    };
    for _ in 0..12 {
        let [f, g, output] = [2, 2, 1].map(|degree| samples::polynomial(2, degree, 2, &mut random));
        let model = StateSpace {
            ranking,
            rates: vec![f.clone().into(), g.clone().into()],
            signals: vec![Some(Fraction::from(output.clone()))],
        };
        let [mut equation] = model
            .input_output_equations()?
            .try_into()
            .expect("one output");
        assert!(
            equation
                .main_variable()
                .is_some_and(|leader| leader >= ranking.first)
        );
        let mut derivative = output;
        for order in 0..ranking.width {
            equation = equation.substitute(ranking.variable(0, order), &derivative);
            derivative = derivative.derivative(0) * &f + derivative.derivative(1) * &g;
        }
        assert!(equation.is_zero());
    }
    Ok(())
}

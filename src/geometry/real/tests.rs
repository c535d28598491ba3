use super::quantifiers::decompose;
use super::rewriting::substitute_virtually;
use super::*;
use crate::algebra::arith::Comparison::{
    self, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual,
};
use crate::algebra::arith::Rational;
use crate::algebra::poly::{Formula, Polynomial, Univariate, samples};
use crate::algebra::roots::{Algebraic, rational_between, real_roots};
use crate::control::Random;

const COMPARISONS: [Comparison; 6] = [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual];

/// Small coefficients make the special cases, where polynomials share roots, common.
fn random_formula(variables: usize, degree: u32, atoms: usize, random: &mut Random) -> Formula {
    if atoms == 1 {
        let polynomial = samples::polynomial(variables, degree, 3, random)
            .filter(|term| term.degree() <= 3)
            .map(|value| value / crate::algebra::arith::Integer::from(4));
        return Formula::atom(polynomial, COMPARISONS[random.index(6)]);
    }
    let parts = [atoms / 2, atoms - atoms / 2]
        .map(|atoms| random_formula(variables, degree, atoms, random));
    if random.below(3) > 0 {
        Formula::and(parts)
    } else {
        Formula::or(parts)
    }
}

fn random_point(dimension: usize, random: &mut Random) -> Vec<Rational> {
    (0..dimension)
        .map(|_| Rational::new(random.range(-4..=4), random.range(1..=2)))
        .collect()
}

fn holds_at(formula: &Formula, point: &[Rational]) -> bool {
    formula.holds(&mut |polynomial| polynomial.evaluate(point).sign())
}

fn on_line(polynomial: &Polynomial, point: &[Rational]) -> Univariate {
    let values: Vec<_> = point.iter().cloned().enumerate().collect();
    polynomial
        .specialize(&values)
        .numerator()
        .to_univariate(point.len())
        .unwrap()
}

/// The truth values along the last variable: at every root, between roots, and beyond them.
fn truths_above(formula: &Formula, point: &[Rational]) -> Vec<bool> {
    let lines = formula
        .polynomials()
        .into_iter()
        .map(|polynomial| on_line(polynomial, point));
    let mut places: Vec<Algebraic> = lines
        .filter(|line| !line.is_zero())
        .flat_map(|line| real_roots(&line))
        .collect();
    places.extend([-1_000_000, 1_000_000].map(Algebraic::from));
    places.sort();
    places.dedup();
    let between: Vec<Algebraic> = places
        .windows(2)
        .map(|pair| rational_between(&pair[0], &pair[1]).into())
        .collect();
    places
        .iter()
        .chain(&between)
        .map(|place| formula.holds(&mut |polynomial| place.sign_at(&on_line(polynomial, point))))
        .collect()
}

fn block(quantifier: Quantifier, variable: usize) -> Block {
    Block {
        quantifier,
        variables: vec![variable],
    }
}

#[test]
fn elimination_agrees_with_direct_evaluation_at_rational_points() {
    let mut random = Random::new(1);
    for round in 0..60 {
        let free = 1 + round % 2;
        let formula = random_formula(free + 1, 2, 1 + round % 3, &mut random);
        let [some, all] = [Quantifier::Exists, Quantifier::ForAll]
            .map(|quantifier| eliminate(&[block(quantifier, free)], &formula).unwrap());
        for _ in 0..12 {
            let point = random_point(free, &mut random);
            let truths = truths_above(&formula, &point);
            assert_eq!(
                holds_at(&some, &point),
                truths.contains(&true),
                "{formula:?} at {point:?}"
            );
            assert_eq!(
                holds_at(&all, &point),
                !truths.contains(&false),
                "{formula:?} at {point:?}"
            );
        }
    }
}

#[test]
fn virtual_substitution_agrees_with_direct_evaluation() {
    let mut random = Random::new(2);
    for _ in 0..60 {
        let formula = random_formula(4, 1, 4, &mut random);
        let eliminated = substitute_virtually(3, &formula).unwrap();
        for _ in 0..10 {
            let point = random_point(3, &mut random);
            assert_eq!(
                holds_at(&eliminated, &point),
                truths_above(&formula, &point).contains(&true),
                "{formula:?} at {point:?}"
            );
        }
    }
}

#[test]
fn alternating_quantifiers_agree_with_one_at_a_time() {
    let mut random = Random::new(3);
    for _ in 0..25 {
        let formula = random_formula(3, 2, 2, &mut random);
        let blocks = [block(Quantifier::ForAll, 1), block(Quantifier::Exists, 2)];
        let together = eliminate(&blocks, &formula).unwrap();
        let in_turn = eliminate(&blocks[..1], &eliminate(&blocks[1..], &formula).unwrap()).unwrap();
        let differ = Formula::or([
            Formula::and([together.clone(), in_turn.negated()]),
            Formula::and([together.negated(), in_turn]),
        ]);
        assert_eq!(
            decompose(&[], &differ).unwrap(),
            Formula::FALSE,
            "{formula:?}"
        );
    }
}

/// A root that is not real there gets a stand-in: earlier bounds rule that case out.
fn threshold_at(threshold: &Threshold, point: &[Rational]) -> Algebraic {
    match threshold {
        Threshold::Number(value) => value.clone(),
        Threshold::Root {
            polynomial,
            variable,
            rank,
        } => {
            let line = polynomial
                .specialize(&[(1 - variable, point[1 - variable].clone())])
                .numerator()
                .to_univariate(*variable);
            real_roots(&line.unwrap())
                .into_iter()
                .nth(rank - 1)
                .unwrap_or_default()
        }
    }
}

#[test]
fn each_point_lies_in_the_region_of_its_count() {
    let mut random = Random::new(4);
    for _ in 0..15 {
        let equation = samples::polynomial(3, 1, 4, &mut random) + Polynomial::variable(0).pow(3);
        let positive = (Polynomial::variable(0), Greater);
        let system = ParametricSystem {
            unknowns: 1,
            parameters: 2,
            equations: vec![equation.clone()],
            inequalities: vec![positive],
        };
        let solutions = system.generic_solutions().unwrap();
        let classification = solutions
            .classify(solutions.discriminant_variety())
            .unwrap();
        let generic = |_| {
            (0..2)
                .map(|_| Rational::new(random.range(-9999..=9999), 1009))
                .collect()
        };
        for point in classification
            .regions
            .iter()
            .map(|region| region.sample.clone())
            .chain((0..10).map(generic))
            .collect::<Vec<Vec<Rational>>>()
        {
            let count = real_roots(&on_line(
                &equation.rename(|variable| (variable + 2) % 3),
                &point,
            ))
            .into_iter()
            .filter(|root| *root > Algebraic::default())
            .count();
            let values: Vec<Algebraic> = point
                .iter()
                .cloned()
                .map(Algebraic::from)
                .chain(
                    classification
                        .thresholds
                        .iter()
                        .map(|threshold| threshold_at(threshold, &point)),
                )
                .collect();
            let holds = |region: &&Region<usize>| {
                region.condition.holds(&mut |polynomial| {
                    crate::algebra::roots::value_at_point(polynomial, &values).sign()
                })
            };
            let labels: Vec<usize> = classification
                .regions
                .iter()
                .filter(holds)
                .map(|region| region.label)
                .collect();
            assert_eq!(labels, [count], "{equation:?} at {point:?}");
        }
    }
}

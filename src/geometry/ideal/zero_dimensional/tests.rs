use super::*;
use crate::algebra::arith::{Comparison, Integer, Rational, Sign};
use crate::algebra::poly::samples;
use crate::control::Random;

fn points(equations: &[Polynomial], unknowns: usize) -> Representation {
    match solve(equations, unknowns, Rigor::Certified).unwrap() {
        Solutions::Finite(points) => points,
        Solutions::Infinite => panic!("{equations:?} has infinitely many solutions"),
    }
}

fn constant(value: i64) -> Polynomial {
    value.into()
}

/// Products of powers of shifted linear forms: a sheared grid of points, most of them multiple.
#[test]
fn finds_each_point_of_a_grid_with_multiplicities_once() {
    let mut random = Random::new(1);
    let [x, y] = [0, 1].map(Polynomial::variable);
    for _ in 0..20 {
        let shear = random.range(-1..=1);
        let (sizes, mut degree) = ([random.range(1..=3), random.range(1..=3)], 1);
        let equations =
            [(&x + constant(shear) * &y, sizes[0]), (y.clone(), sizes[1])].map(|(form, size)| {
                let product: Polynomial = (0..size)
                    .map(|value| (&form - constant(value)).pow(1 + random.below(3)))
                    .product();
                degree *= product.total_degree() as usize;
                product
            });
        let mut expected: Vec<[i64; 2]> = (0..sizes[0])
            .flat_map(|a| (0..sizes[1]).map(move |b| [a - shear * b, b]))
            .collect();
        expected.sort_unstable();
        let found = points(&equations, 2);
        assert_eq!(
            (
                found.degree,
                found.count(),
                found.components().unwrap().len()
            ),
            (degree, expected.len(), expected.len())
        );
        for (point, expected) in RealPoint::sorted(found.real_points()).iter().zip(expected) {
            assert_eq!(
                [0, 1].map(|variable| point.values()[variable].to_rational()),
                expected.map(|value| Some(Rational::from(value)))
            );
        }
    }
}

#[test]
fn random_systems_pass_the_exact_certificate() {
    let mut random = Random::new(2);
    let mut finite = 0;
    for _ in 0..25 {
        let equations: Vec<Polynomial> = (0..3)
            .map(|_| {
                samples::polynomial(3, 2, 9, &mut random).filter(|monomial| monomial.degree() <= 3)
            })
            .collect();
        if let Solutions::Finite(points) = solve(&equations, 3, Rigor::Certified).unwrap() {
            finite += usize::from(points.count() > 0);
            let vanishes = |point: &RealPoint| {
                equations
                    .iter()
                    .all(|equation| point.sign(equation) == Sign::Zero)
            };
            assert!(points.real_points().iter().all(vanishes));
        }
    }
    assert!(finite > 5);
}

#[test]
fn the_certificate_notices_a_missing_solution() {
    let [x, y] = [0, 1].map(Polynomial::variable);
    let equations = [x.pow(2) * (&x - constant(1)), y.pow(2)];
    let basis = Basis::new(&equations, &Setting::new(2)).unwrap();
    let mut all = points(&equations, 2).components().unwrap();
    assert!(!certificate::holds(&all.remove(0), &equations, &basis));
}

#[test]
fn tells_a_tiny_coordinate_from_zero() {
    let [x, y] = [0, 1].map(Polynomial::variable);
    let found = points(
        &[
            x.pow(2) - constant(2),
            &y * (y.scale(&Integer::from(10).pow(200)) - &x),
        ],
        2,
    );
    let signs: Vec<Sign> = RealPoint::sorted(found.real_points())
        .iter()
        .map(|point| point.sign(&y))
        .collect();
    assert_eq!(
        signs,
        [Sign::Negative, Sign::Zero, Sign::Zero, Sign::Positive]
    );
    assert_eq!(
        (
            found.where_zero(&(&x * &y)).count(),
            found.where_nonzero(&y).count()
        ),
        (2, 2)
    );
    let last = RealPoint::sorted(found.real_points()).pop().unwrap();
    assert!(last.satisfies(&[(x.pow(2) - constant(2), Comparison::Equal)]));
    assert_eq!(
        last.decimal(1, 5).to_rational(),
        "1.4142e-200".parse().unwrap()
    );
}

#[test]
fn degenerate_systems() {
    let [x, y] = [0, 1].map(Polynomial::variable);
    assert_eq!(points(&[], 0).count(), 1);
    assert_eq!(points(&[constant(3)], 0).count(), 0);
    assert_eq!(points(&[x.clone(), &x * &y - constant(1)], 2).count(), 0);
    assert_eq!(points(&[x.pow(3) * (&x - constant(1))], 1).count(), 2);
    assert!(matches!(
        solve(&[], 2, Rigor::Probable),
        Ok(Solutions::Infinite)
    ));
    assert!(solve(&[&x - &y], 1, Rigor::Probable).is_err());
}

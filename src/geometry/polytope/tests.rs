use super::*;
use crate::algebra::arith::Integer;
use crate::algebra::arith::real::{Ball, ComplexBall};
use crate::control::Random;

fn random_supports(dimension: usize, degree: i64, random: &mut Random) -> Vec<Vec<Point>> {
    let support = |_| {
        let points: std::collections::BTreeSet<Point> = (0..5)
            .map(|_| (0..dimension).map(|_| random.range(-1..=degree)).collect())
            .collect();
        points.into_iter().collect()
    };
    (0..dimension).map(support).collect()
}

/// Twice the area of a convex hull, by the shoelace formula.
fn double_area(points: &[Point]) -> i128 {
    let mut corners = vertices(points);
    let mean = |axis: usize| {
        corners
            .iter()
            .map(|corner| corner[axis] as f64)
            .sum::<f64>()
            / corners.len() as f64
    };
    let centre = [mean(0), mean(1)];
    let angle = |corner: &Point| (corner[1] as f64 - centre[1]).atan2(corner[0] as f64 - centre[0]);
    corners.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
    corners
        .iter()
        .zip(corners.iter().cycle().skip(1))
        .map(|(a, b)| i128::from(a[0]) * i128::from(b[1]) - i128::from(a[1]) * i128::from(b[0]))
        .sum()
}

#[test]
fn mixed_area_is_the_polarized_area() {
    let mut random = Random::new(1);
    for degree in [1, 2, 5, 1000, 1 << 30].repeat(6) {
        let supports = random_supports(2, degree, &mut random);
        let sums: std::collections::BTreeSet<Point> = supports[0]
            .iter()
            .flat_map(|a| supports[1].iter().map(|b| vec![a[0] + b[0], a[1] + b[1]]))
            .collect();
        let expected = (double_area(&Vec::from_iter(sums))
            - double_area(&supports[0])
            - double_area(&supports[1]))
            / 2;
        assert_eq!(mixed_volume(&supports), Integer::from(expected as i64));
    }
}

#[test]
fn heights_full_of_ties_give_the_same_volume() {
    let mut random = Random::new(2);
    for dimension in [1, 2, 3, 4].repeat(5) {
        let supports = random_supports(dimension, 1, &mut random);
        assert_eq!(
            Subdivision::with_height_bits(&supports, 0, &mut random).mixed_volume(),
            mixed_volume(&supports)
        );
    }
}

#[test]
fn a_generic_system_has_as_many_solutions_as_its_mixed_volume() {
    let mut random = Random::new(3);
    for dimension in [1, 2, 2, 3] {
        let supports = random_supports(dimension, 1, &mut random);
        let mut coefficient = |_| {
            ComplexBall::from(
                Ball::from_integer(&random.range(-999..=999).into(), 200)
                    .scaled(random.range(-20..=20)),
            )
        };
        let coefficients: Vec<Vec<ComplexBall>> = supports
            .iter()
            .map(|support| (0..support.len()).map(&mut coefficient).collect())
            .collect();
        let solutions = solve_in_torus(&supports, &|_| Ok(coefficients.clone()), 60).unwrap();
        assert_eq!(
            Integer::from(solutions.boxes.len()),
            mixed_volume(&supports)
        );
        for solution in &solutions.boxes {
            let term = |(point, coefficient): (&Point, &ComplexBall)| {
                solution
                    .iter()
                    .zip(point)
                    .fold(coefficient.clone(), |product, (base, &exponent)| {
                        product * base.pow(exponent)
                    })
            };
            assert!(
                supports[0]
                    .iter()
                    .zip(&coefficients[0])
                    .map(term)
                    .fold(ComplexBall::ZERO, |sum, term| sum + term)
                    .contains_zero()
            );
        }
    }
}

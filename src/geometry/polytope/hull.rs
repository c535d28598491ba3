//! Vertices of a lattice polytope in any dimension, by exact linear programming.
//!
//! Only violated constraints enter the program, so its size follows the dimension and not the number
//! of points: Clarkson, "Las Vegas algorithms for linear and integer programming".

use std::collections::HashSet;

use super::{Point, difference};
use crate::algebra::arith::{Comparison, Integer, Rational};
use crate::algebra::linalg::LinearProgram;
use crate::control::{checkpoint, parallel};

/// Of distinct points, in their order.
pub fn vertices(points: &[Point]) -> Vec<Point> {
    let known: HashSet<&Point> = points.iter().collect();
    let is_midpoint = |point: &&Point| {
        checkpoint();
        points.iter().any(|other| {
            other != *point && known.contains(&difference(point, &difference(other, point)))
        })
    };
    let candidates: Vec<Point> = points
        .iter()
        .filter(|point| !is_midpoint(point))
        .cloned()
        .collect();
    let is_vertex = parallel::map_range(candidates.len(), |index| {
        separating_direction(&candidates, index).is_some()
    });
    candidates
        .into_iter()
        .zip(is_vertex)
        .filter_map(|(point, is_vertex)| is_vertex.then_some(point))
        .collect()
}

/// A linear form that is greater at `points[index]` than at every other point, if that is a vertex.
pub fn separating_direction(points: &[Point], index: usize) -> Option<Vec<Rational>> {
    let dimension = points[index].len();
    let mut program = LinearProgram::new(dimension);
    (0..dimension).for_each(|variable| program.free(variable));
    loop {
        checkpoint();
        let direction = program.feasible_point()?;
        let denominator = Rational::common_denominator(&direction);
        let weights: Vec<Integer> = direction
            .iter()
            .map(|entry| entry.numerator_over(&denominator))
            .collect();
        let height = |other: usize| -> Integer {
            weights
                .iter()
                .zip(&points[other])
                .map(|(weight, &entry)| weight * Integer::from(entry))
                .sum()
        };
        match (0..points.len())
            .filter(|&other| other != index)
            .max_by_key(|&other| height(other))
        {
            Some(rival) if height(rival) >= height(index) => {
                let gap = difference(&points[index], &points[rival])
                    .into_iter()
                    .map(Rational::from)
                    .collect();
                program.constrain(gap, Comparison::GreaterOrEqual, Rational::ONE);
            }
            _ => return Some(direction),
        }
    }
}

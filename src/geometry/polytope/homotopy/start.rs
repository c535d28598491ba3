//! The starts of the paths: the solutions of each mixed cell's binomial system.
//!
//! In logarithms the system is `E z = b + 2 pi i k`, and the Hermite form of the edges lists one `k`
//! for each solution.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::tracker::{Homotopy, Path, Slacks, Term};
use crate::algebra::arith::{Integer, Rational, Rationals};
use crate::algebra::linalg::{Lu, Matrix};
use crate::control::{checkpoint, parallel};
use crate::geometry::polytope::regeneration::MixedCell;
use crate::geometry::polytope::{Point, Subdivision, difference};

/// At the start, the other terms are at most `e^-NEGLIGIBLE` times those of the binomials.
const NEGLIGIBLE: f64 = 20.0;

/// From this distance on, the twist of the coefficients is all but complete.
const MIN_DISTANCE: f64 = 100.0;

fn edge_matrix(supports: &[Vec<Point>], cell: &MixedCell) -> Matrix<i64> {
    Matrix::from_rows(
        supports
            .iter()
            .zip(&cell.edges)
            .map(|(support, &[start, end])| difference(&support[end], &support[start]))
            .collect(),
    )
}

/// For each cell, with the heights scaled to at most one. `None` if the heights are not generic.
pub fn slacks(
    supports: &[Vec<Point>],
    subdivision: &Subdivision,
    height_bits: u32,
) -> Option<Vec<Slacks>> {
    let heights = &subdivision.heights;
    let of_cell = |cell: &MixedCell| -> Option<Slacks> {
        let falls = Matrix::from_fn(supports.len(), 1, |i, _| {
            Rational::from(heights[i][cell.edges[i][0]] - heights[i][cell.edges[i][1]])
        });
        let normal = edge_matrix(supports, cell)
            .map(|&entry| Rational::from(entry))
            .solve_in(&Rationals, &falls)?;
        let of_support = |((support, heights), edge): ((&Vec<Point>, &Vec<i64>), &[usize; 2])| -> Option<Vec<f64>> {
            let level = |place: usize| Rational::from(heights[place]) + support[place].iter().zip(normal.entries()).map(|(&entry, weight)| Rational::from(entry) * weight).sum::<Rational>();
            let floor = level(edge[0]);
            let slack = |place: usize| Some((level(place) - &floor).to_f64() / f64::from(height_bits).exp2()).filter(|&slack| slack > 0.0 || edge.contains(&place));
            (0..support.len()).map(slack).collect()
        };
        supports
            .iter()
            .zip(heights)
            .zip(&cell.edges)
            .map(of_support)
            .collect()
    };
    parallel::map(&subdivision.cells, of_cell)
        .into_iter()
        .collect()
}

pub fn paths<'a>(
    homotopy: &Homotopy,
    supports: &[Vec<Point>],
    cell: &MixedCell,
    slacks: &'a Slacks,
) -> Vec<Path<'a>> {
    let edges = edge_matrix(supports, cell);
    let Some(factors) = Lu::new(edges.map(|&entry| Complex64::from(entry as f64))) else {
        return Vec::new();
    };
    let solve = |twisted: f64, windings: &[u64]| {
        let side = |((terms, &[start, end]), &winding): ((&Vec<Term>, &[usize; 2]), &u64)| {
            terms[start].coefficient(twisted) - terms[end].coefficient(twisted)
                + Complex64::new(0.0, TAU * (winding as f64 + 0.5))
        };
        let mut point: Vec<Complex64> = homotopy
            .equations
            .iter()
            .zip(&cell.edges)
            .zip(windings)
            .map(side)
            .collect();
        factors.solve(&mut point);
        point
    };
    let (limit, mut distance) = (solve(1.0, &vec![0; supports.len()]), MIN_DISTANCE);
    for ((terms, slacks), edge) in homotopy.equations.iter().zip(slacks).zip(&cell.edges) {
        for (term, slack) in terms.iter().zip(slacks).filter(|&(_, &slack)| slack > 0.0) {
            distance = distance.max(
                (term.logarithm(1.0, &limit).re - terms[edge[0]].logarithm(1.0, &limit).re
                    + NEGLIGIBLE)
                    / slack,
            );
        }
    }
    let lattice = edges
        .transpose()
        .map(|&entry| Integer::from(entry))
        .hermite();
    let periods: Vec<u64> = (0..supports.len())
        .filter_map(|axis| lattice[(axis, axis)].to_u64())
        .collect();
    let path = |mut number: u64| {
        checkpoint();
        let digit = |period: &u64| {
            let winding = number % period;
            number /= period;
            winding
        };
        let windings: Vec<u64> = periods.iter().map(digit).collect();
        Path {
            slacks,
            time: distance.ln_1p(),
            point: solve(distance / (1.0 + distance), &windings),
        }
    };
    (0..periods.iter().product()).map(path).collect()
}

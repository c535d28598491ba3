//! A box that holds all common zeros of sums of exponentials.
//!
//! At a zero, the largest positive term is at most as many times the largest negative one as there are
//! negative terms, and conversely. For each choice of those two terms in every sum, these are linear
//! inequalities in the exponents, and the box holds all the polyhedra that they define.

use super::Budget;
use super::exponentials::{ExponentialSum, Region, Term};
use crate::algebra::arith::{Comparison, Rational};
use crate::algebra::linalg::{LinearProgram, Optimum};
use crate::geometry::polytope::difference;

/// Logarithms are rounded up to multiples of one over this, which keeps the programs short.
const GRID: i64 = 64;

/// One linear program costs about as much as this many pieces, for each of its rows.
const PIECES_PER_ROW: usize = 2;

struct Search<'a> {
    system: &'a [ExponentialSum],
    budget: &'a mut Budget,
    /// For each axis, the greatest negated and the greatest plain coordinate so far.
    reach: Vec<[i64; 2]>,
}

/// Requires that `small <= factor * large`, with room for rounding.
fn limit(program: &mut LinearProgram, small: &Term, large: &Term, factor: usize) {
    let gap =
        (large.logarithm.to_f64() - small.logarithm.to_f64() + (factor as f64).ln()) * GRID as f64;
    let slope = difference(&small.exponents, &large.exponents)
        .into_iter()
        .map(Rational::from)
        .collect();
    program.constrain(
        slope,
        Comparison::LessOrEqual,
        Rational::new(gap.ceil() as i64 + 1, GRID),
    );
}

impl Search<'_> {
    /// `program` holds the choices for the sums before `next`. `None` if a polyhedron is unbounded.
    fn descend(&mut self, program: &LinearProgram, next: usize) -> Option<()> {
        let system = self.system;
        self.budget.spend(
            PIECES_PER_ROW
                * system[..next]
                    .iter()
                    .map(|sum| sum.terms.len())
                    .sum::<usize>(),
        )?;
        if program.feasible_point().is_none() {
            return Some(());
        }
        let Some(sum) = system.get(next) else {
            return self.extend(program);
        };
        let (positive, negative): (Vec<&Term>, Vec<&Term>) =
            sum.terms.iter().partition(|term| term.sign > 0.0);
        for (first, second) in positive
            .iter()
            .flat_map(|first| negative.iter().map(move |second| (first, second)))
        {
            let mut narrower = program.clone();
            for (largest, alike, opposite) in
                [(first, &positive, second), (second, &negative, first)]
            {
                alike
                    .iter()
                    .for_each(|term| limit(&mut narrower, term, largest, 1));
                limit(&mut narrower, opposite, largest, alike.len());
            }
            self.descend(&narrower, next + 1)?;
        }
        Some(())
    }

    fn extend(&mut self, program: &LinearProgram) -> Option<()> {
        for (axis, reach) in self.reach.iter_mut().enumerate() {
            for (end, side) in reach.iter_mut().zip([-1, 1]) {
                let objective: Vec<Rational> = (0..self.system.len())
                    .map(|other| if other == axis { side } else { 0 }.into())
                    .collect();
                let Optimum::Attained { value, .. } = program.maximize(&objective) else {
                    return None;
                };
                *end = value.ceil().to_i64()?.max(*end);
            }
        }
        Some(())
    }
}

/// `Some(None)` if there is no zero. The centre is integral and the radii are powers of two, so halving is exact.
pub fn enclosure(system: &[ExponentialSum], budget: &mut Budget) -> Option<Option<Region>> {
    if system.iter().any(|sum| sum.terms.is_empty()) {
        return None;
    }
    let mut program = LinearProgram::new(system.len());
    (0..system.len()).for_each(|axis| program.free(axis));
    let mut search = Search {
        system,
        budget,
        reach: vec![[i64::MIN; 2]; system.len()],
    };
    search.descend(&program, 0)?;
    let side = |&[below, above]: &[i64; 2]| {
        Some((
            ((above - below) / 2) as f64,
            (u64::try_from(above.checked_add(below)?).ok()? / 2 + 1).next_power_of_two() as f64,
        ))
    };
    let sides: Option<(Vec<f64>, Vec<f64>)> = search.reach.iter().map(side).collect();
    Some(sides.map(|(centre, radii)| Region { centre, radii }))
}

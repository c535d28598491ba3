//! Counts the real solutions without a zero coordinate, at a cost that does not follow the complex ones.
//!
//! In each orthant, the logarithms of the coordinates turn the polynomials into sums of exponentials.
//! Linear programs bound their common zeros; that box is halved until each piece is proved to hold no
//! zero or exactly one. A multiple zero, or a direction in which zeros may escape, makes the method
//! decline. It never guesses.

mod bounds;
mod exponentials;

use super::{mixed_volume, support};
use crate::algebra::arith::{Comparison, Sign};
use crate::algebra::poly::Polynomial;
use crate::control::progress;
use exponentials::{ExponentialSum, Region, Verdict, examine};

/// With fewer complex solutions, finding them all is quick.
const MIN_COMPLEX_SOLUTIONS: f64 = 256.0;

/// The pieces grow exponentially in number with the dimension.
const MAX_UNKNOWNS: usize = 8;

/// The pieces allowed, for each squared complex solution: a small part of the cost of finding them all.
const EFFORT: f64 = 0.1;

/// Below this width, doubles no longer halve a box exactly.
const MIN_RELATIVE_RADIUS: f64 = 1e-13;

/// Pieces that may still be examined.
struct Budget(usize);

impl Budget {
    fn spend(&mut self, pieces: usize) -> Option<()> {
        self.0 = self.0.checked_sub(pieces)?;
        Some(())
    }
}

/// For a square system without parameters. `None` where the method does not pay, or does not succeed.
pub fn count_in_real_torus(
    equations: &[Polynomial],
    conditions: &[(Polynomial, Comparison)],
) -> Option<usize> {
    let bezout: f64 = equations
        .iter()
        .map(|equation| equation.total_degree() as f64)
        .product();
    if equations.len() > MAX_UNKNOWNS || bezout < MIN_COMPLEX_SOLUTIONS {
        return None;
    }
    let solutions = mixed_volume(
        &equations
            .iter()
            .map(|equation| support(equation, equations.len()))
            .collect::<Vec<_>>(),
    )
    .to_f64();
    if solutions < MIN_COMPLEX_SOLUTIONS {
        return None;
    }
    count_within(
        equations,
        conditions,
        (EFFORT * solutions * solutions) as usize,
    )
}

/// Declines after examining this many pieces.
pub fn count_within(
    equations: &[Polynomial],
    conditions: &[(Polynomial, Comparison)],
    pieces: usize,
) -> Option<usize> {
    let (mut count, mut budget) = (0, Budget(pieces));
    for negatives in 0..1 << equations.len() {
        let in_orthant =
            |polynomial: &Polynomial| ExponentialSum::new(polynomial, equations.len(), negatives);
        let conditions: Vec<(ExponentialSum, Comparison)> = conditions
            .iter()
            .map(|(polynomial, relation)| (in_orthant(polynomial), *relation))
            .collect();
        if conditions.iter().any(|(sum, relation)| {
            sum.constant_sign()
                .is_some_and(|sign| !relation.holds(sign))
        }) {
            continue;
        }
        for zero in isolate(
            &equations.iter().map(in_orthant).collect::<Vec<_>>(),
            &mut budget,
        )? {
            let signs: Vec<Sign> = conditions
                .iter()
                .map(|(sum, _)| sum.constant_sign().or_else(|| sum.sign_on(&zero)))
                .collect::<Option<_>>()?;
            count += usize::from(
                conditions
                    .iter()
                    .zip(signs)
                    .all(|((_, relation), sign)| relation.holds(sign)),
            );
        }
    }
    Some(count)
}

/// A narrow box around each common zero.
fn isolate(system: &[ExponentialSum], budget: &mut Budget) -> Option<Vec<Region>> {
    let mut pieces = Vec::from_iter(bounds::enclosure(system, budget)?);
    // Each zero's narrow box, and the wide one in which it is alone.
    let mut zeros: Vec<(Region, Region)> = Vec::new();
    while let Some(piece) = pieces.pop() {
        progress("isolating real solutions", zeros.len(), None);
        budget.spend(1)?;
        match examine(system, &piece) {
            Verdict::Empty => {}
            Verdict::Single { narrow, wide } => {
                if zeros
                    .iter()
                    .any(|known| known.1.contains(&narrow) || wide.contains(&known.0))
                {
                    continue;
                }
                if !zeros.iter().all(|known| known.0.avoids(&narrow)) {
                    return None;
                }
                zeros.push((narrow, wide));
            }
            Verdict::Unknown => pieces.extend(halves(piece)?),
        }
    }
    Some(zeros.into_iter().map(|zero| zero.0).collect())
}

fn halves(mut piece: Region) -> Option<[Region; 2]> {
    let axis = (0..piece.radii.len()).max_by(|&a, &b| piece.radii[a].total_cmp(&piece.radii[b]))?;
    piece.radii[axis] /= 2.0;
    (piece.radii[axis] > MIN_RELATIVE_RADIUS * piece.centre[axis].abs().max(1.0)).then(|| {
        [-1.0, 1.0].map(|side| {
            let mut half = piece.clone();
            half.centre[axis] += side * half.radii[axis];
            half
        })
    })
}

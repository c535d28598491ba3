//! Values of a black box along a geometric sequence, and coefficients on a known support.

use std::ops::Range;

use super::Probe;
use crate::algebra::arith::PrimeField;
use crate::algebra::poly::lifting::Images;
use crate::algebra::poly::nested::Nested;
use crate::algebra::poly::{Nodes, Polynomial};
use crate::control::{Random, checkpoint, parallel, progress};

/// A round of probes is cut into this many jobs for each thread, so that none waits long.
const JOBS_PER_THREAD: usize = 4;

/// The points `start * ratio^k`, coordinate by coordinate.
pub struct Progression {
    pub field: PrimeField,
    pub start: Vec<u64>,
    pub ratio: Vec<u64>,
}

pub fn random_point(field: PrimeField, variables: usize, random: &mut Random) -> Vec<u64> {
    (0..variables)
        .map(|_| field.random_nonzero(random))
        .collect()
}

impl Progression {
    /// For each output, its values at these steps; `None` if one of the points is unlucky.
    pub fn values(&self, probe: &Probe, steps: Range<usize>) -> Option<Vec<Vec<u64>>> {
        let field = self.field;
        let length = steps
            .len()
            .div_ceil(JOBS_PER_THREAD * parallel::threads())
            .max(1);
        let jobs = parallel::map_range(steps.len().div_ceil(length), |job| {
            let first = steps.start + job * length;
            let coordinates = self.start.iter().zip(&self.ratio);
            let mut point: Vec<u64> = coordinates
                .map(|(&start, &ratio)| field.mul(start, field.pow(ratio, first as u64)))
                .collect();
            let next = |_| {
                checkpoint();
                let values = probe(&point);
                point
                    .iter_mut()
                    .zip(&self.ratio)
                    .for_each(|(value, &ratio)| *value = field.mul(*value, ratio));
                values
            };
            (first..steps.end.min(first + length))
                .map(next)
                .collect::<Option<Vec<_>>>()
        });
        progress("interpolating", steps.end, None);
        let rows: Vec<Vec<u64>> = jobs
            .into_iter()
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect();
        let outputs = rows.first().map_or(0, Vec::len);
        rows.iter().all(|row| row.len() == outputs).then(|| {
            (0..outputs)
                .map(|output| rows.iter().map(|row| row[output]).collect())
                .collect()
        })
    }

    /// The polynomial whose terms have these values at the start.
    pub fn unscale(&self, terms: &Polynomial<u64>) -> Option<Polynomial<u64>> {
        let inverse = self.field.inverses(&self.start)?;
        let scales = Nested::new(terms, inverse.len()).monomial_values(&self.field, &inverse);
        Some(
            terms.with_coefficients(
                terms
                    .coefficients()
                    .iter()
                    .zip(scales)
                    .map(|(&a, b)| self.field.mul(a, b))
                    .collect(),
            ),
        )
    }
}

/// Why a support was not fitted.
pub enum Misfit {
    UnluckyPoint,
    MissingTerm,
}

/// The outputs, if they have no monomials but those of `supports`: one probe for each term of the longest.
pub fn fit(
    field: PrimeField,
    probe: &Probe,
    variables: usize,
    supports: &[Polynomial<u64>],
    random: &mut Random,
) -> Result<Images, Misfit> {
    let [start, ratio] = [(); 2].map(|()| random_point(field, variables, random));
    let progression = Progression {
        field,
        start,
        ratio,
    };
    let count = supports
        .iter()
        .map(Polynomial::term_count)
        .max()
        .unwrap_or(0)
        + 1;
    let values = progression
        .values(probe, 0..count)
        .ok_or(Misfit::UnluckyPoint)?;
    let solve = |output: usize| {
        let support = &supports[output];
        let ratios = Nested::new(support, variables).monomial_values(&field, &progression.ratio);
        let nodes =
            Nodes::new(&field, &ratios[..support.term_count()]).ok_or(Misfit::UnluckyPoint)?;
        let masses = nodes
            .checked_masses(&values[output])
            .ok_or(Misfit::MissingTerm)?;
        progression
            .unscale(&support.with_coefficients(masses))
            .ok_or(Misfit::UnluckyPoint)
    };
    parallel::map_range(supports.len(), solve)
        .into_iter()
        .collect()
}

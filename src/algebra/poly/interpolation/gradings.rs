//! Gradings as equations that give the exponents of some variables from those of the others.

use crate::algebra::arith::{Rational, Rationals, Ring};

/// Weights that vanish on the pivots of the other gradings.
pub struct Grading {
    pub pivot: usize,
    pub weights: Vec<i64>,
}

impl Grading {
    /// The pivot's exponent in a monomial of this degree.
    pub fn solve(&self, degree: i64, exponents: &[u32]) -> Option<u32> {
        let terms = self
            .weights
            .iter()
            .zip(exponents)
            .enumerate()
            .filter(|term| term.0 != self.pivot);
        let rest = i128::from(degree)
            - terms
                .map(|(_, (&weight, &exponent))| i128::from(weight) * i128::from(exponent))
                .sum::<i128>();
        let weight = i128::from(self.weights[self.pivot]);
        u32::try_from(rest / weight)
            .ok()
            .filter(|_| rest % weight == 0)
    }
}

/// A basis in reduced echelon form, whose pivots are the variables with the highest bounds.
pub fn reduce(gradings: &[Vec<i64>], bounds: &[u32]) -> Vec<Grading> {
    let mut rows: Vec<(usize, Vec<Rational>)> = Vec::new();
    let eliminate = |target: &mut Vec<Rational>, pivot: usize, source: &[Rational]| {
        let factor = &target[pivot] / &source[pivot];
        target
            .iter_mut()
            .zip(source)
            .for_each(|(a, b)| Rationals.sub_product(a, &factor, b));
    };
    for weights in gradings {
        let mut row: Vec<Rational> = (0..bounds.len())
            .map(|variable| weights.get(variable).copied().unwrap_or(0).into())
            .collect();
        rows.iter()
            .for_each(|(pivot, source)| eliminate(&mut row, *pivot, source));
        if let Some(pivot) = (0..row.len())
            .filter(|&variable| !row[variable].is_zero())
            .max_by_key(|&variable| bounds[variable])
        {
            rows.iter_mut()
                .for_each(|(_, target)| eliminate(target, pivot, &row));
            rows.push((pivot, row));
        }
    }
    // Small weights keep every degree far below the order of the group that reveals it.
    let integral = |(pivot, row): (usize, Vec<Rational>)| {
        let denominator = Rational::common_denominator(&row);
        let small = |value: &Rational| {
            i16::try_from(value.numerator_over(&denominator).to_i64()?)
                .ok()
                .map(i64::from)
        };
        Some(Grading {
            pivot,
            weights: row.iter().map(small).collect::<Option<_>>()?,
        })
    };
    rows.into_iter().filter_map(integral).collect()
}

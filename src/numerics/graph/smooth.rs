//! Terms with their gradients, ready for any arithmetic.

use super::{Formula, Tape};
use crate::numerics::interval::Extended;

pub struct SmoothTerms {
    pub formulas: Vec<Formula>,
    pub unknowns: usize,
    pub values: Tape,
    /// Term by term.
    pub slopes: Tape,
    /// The unknown of each slope, and where those of each term begin.
    places: Vec<usize>,
    starts: Vec<usize>,
}

impl SmoothTerms {
    /// The inputs are the unknowns, and then so many parameters.
    pub fn new(terms: &[Formula], unknowns: usize, parameters: usize) -> Self {
        let partials = Formula::partials(terms, unknowns);
        Self {
            formulas: terms.to_vec(),
            unknowns,
            values: Tape::new(unknowns + parameters, terms),
            slopes: Tape::new(
                unknowns + parameters,
                partials.iter().map(|partial| &partial.value),
            ),
            places: partials.iter().map(|partial| partial.unknown).collect(),
            starts: (0..=terms.len())
                .map(|term| partials.partition_point(|partial| partial.formula < term))
                .collect(),
        }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The term and the unknown of each slope.
    pub fn pattern(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.count()).flat_map(|term| {
            self.places[self.starts[term]..self.starts[term + 1]]
                .iter()
                .map(move |unknown| (term, *unknown))
        })
    }

    /// The slopes of one term among all, each with its unknown. A column past the terms has none.
    #[inline]
    pub fn gradient<'a, V>(
        &'a self,
        term: usize,
        slopes: &'a [V],
    ) -> impl Iterator<Item = (usize, &'a V)> {
        let span = self
            .starts
            .get(term + 1)
            .map_or(0..0, |&end| self.starts[term]..end);
        self.places[span.clone()].iter().copied().zip(&slopes[span])
    }

    /// The binary logarithm of how much each term changes when the unknowns change by their units.
    pub fn weights(&self, slopes: &[Extended], units: &[Extended]) -> Vec<f64> {
        let weight = |term: usize| {
            let changes = self
                .gradient(term, slopes)
                .map(|(unknown, slope)| (*slope * units[unknown]).abs());
            changes
                .fold(Extended::ZERO, |sum, change| sum + change)
                .rough_log2()
        };
        (0..self.count()).map(weight).collect()
    }
}

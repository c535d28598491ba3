//! The steady-state equations as the network gives them: linear relations among fluxes.

use super::signs::Support;
use crate::algebra::linalg::SparseMatrix;
use crate::algebra::poly::{Fraction, Polynomial};
use crate::kinetics::network::Sparse;

/// Nonnegative unknowns `0..unknowns` at which no denominator vanishes and each row adds up to zero.
/// Later variables are positive parameters.
#[derive(Clone, Debug)]
pub struct Balances {
    pub unknowns: usize,
    /// Rates of steps, and the amounts and totals of the conservation laws.
    pub fluxes: Vec<Fraction>,
    /// They may be dependent.
    pub rows: Vec<Sparse>,
}

impl Balances {
    /// With the absent unknowns set to zero; `None` if a denominator then vanishes.
    pub fn restrict(&self, support: &Support) -> Option<Self> {
        let fluxes: Vec<Fraction> = self
            .fluxes
            .iter()
            .map(|flux| support.restrict_fraction(flux))
            .collect::<Option<_>>()?;
        let running = |row: &Sparse| -> Sparse {
            row.iter()
                .filter(|entry| !fluxes[entry.0].is_zero())
                .cloned()
                .collect()
        };
        let rows = self
            .rows
            .iter()
            .map(running)
            .filter(|row| !row.is_empty())
            .collect();
        Some(Self {
            unknowns: self.unknowns,
            fluxes,
            rows,
        })
    }

    /// A basis among the rows, of those with the fewest terms.
    pub fn independent_rows(&self) -> Vec<Sparse> {
        let mut rows = self.rows.clone();
        let size =
            |flux: &Fraction| flux.numerator().term_count() * flux.denominator().term_count();
        rows.sort_by_cached_key(|row| {
            row.iter()
                .map(|entry| size(&self.fluxes[entry.0]))
                .sum::<usize>()
        });
        let pivots = SparseMatrix::new(self.fluxes.len(), rows.clone())
            .transpose()
            .echelon()
            .pivots;
        pivots
            .into_iter()
            .map(|index| std::mem::take(&mut rows[index]))
            .collect()
    }

    /// The numerator of a row's sum.
    pub fn equation(&self, row: &Sparse) -> Polynomial {
        let mut terms: Vec<Fraction> = row
            .iter()
            .map(|(flux, factor)| &self.fluxes[*flux] * Fraction::from(factor))
            .collect();
        // In pairs, since a conservation law can have thousands of terms.
        while terms.len() > 1 {
            terms = terms
                .chunks(2)
                .map(|pair| {
                    pair.get(1)
                        .map_or_else(|| pair[0].clone(), |second| &pair[0] + second)
                })
                .collect();
        }
        terms.pop().unwrap_or_default().into_numerator()
    }

    /// The distinct denominators that hold an unknown.
    pub fn denominators(&self) -> Vec<Polynomial> {
        let varying = self
            .fluxes
            .iter()
            .map(Fraction::denominator)
            .filter(|part| {
                part.main_variable()
                    .is_some_and(|first| first < self.unknowns)
            });
        let mut denominators: Vec<Polynomial> = varying.map(Polynomial::primitive).collect();
        denominators.sort();
        denominators.dedup();
        denominators
    }
}

//! Equations `M y' = f(t, y)` in doubles, with their sparse Jacobian.

use std::sync::Arc;

use super::sparse_lu::Column;
use crate::numerics::graph::balances::Basis;
use crate::numerics::graph::{Doubles, SmoothTerms, Tape, WideDoubles};
use crate::numerics::interval::Extended;

/// Brings those parameters up to date that depend on the time and the state, as delayed values do.
pub type Inputs<'a> = &'a dyn Fn(f64, &[f64], &mut [f64]);

/// The unknowns of the terms are the quantities and then the time.
pub struct Dynamics {
    terms: Arc<SmoothTerms>,
    /// What each term does to each equation, and then the columns of `M`.
    columns: Vec<Column>,
    pub parameters: Vec<f64>,
    /// Whether rounding alone can make each quantity negative.
    is_nonnegative: Vec<bool>,
    registers: [Vec<f64>; 2],
    /// At the last point of `linearise`.
    slopes: Vec<f64>,
    jacobian: Vec<Column>,
}

impl Dynamics {
    /// The columns of `basis` are the terms, and then the derivatives of the quantities.
    pub fn new(
        terms: Arc<SmoothTerms>,
        basis: &Basis,
        parameters: Vec<f64>,
        is_nonnegative: Vec<bool>,
    ) -> Self {
        let registers = [&terms.values, &terms.slopes].map(|tape| tape.registers(&Doubles));
        let mut dynamics = Self {
            terms,
            columns: Vec::new(),
            parameters,
            is_nonnegative,
            registers,
            slopes: Vec::new(),
            jacobian: Vec::new(),
        };
        dynamics.recombine(basis);
        dynamics
    }

    /// Takes other combinations of the same equations.
    pub fn recombine(&mut self, basis: &Basis) {
        self.columns = vec![Column::new(); self.terms.count() + basis.rows.len()];
        for (index, row) in basis.rows.iter().enumerate() {
            for ((column, _), factor) in row.entries.iter().zip(&row.ranges) {
                self.columns[*column].push((index, factor.middle().to_f64()));
            }
        }
    }

    /// Where doubles give no number, the state is moved out of the negatives, and then the exponents are widened.
    fn evaluate(&mut self, which: usize, time: f64, state: &[f64], inputs: Inputs) -> Vec<f64> {
        inputs(time, state, &mut self.parameters);
        let tape: &Tape = [&self.terms.values, &self.terms.slopes][which];
        let mut point = [state, &[time], &self.parameters].concat();
        let mut values: Vec<f64> = tape
            .run(&Doubles, &point, &mut self.registers[which])
            .collect();
        if values.iter().any(|value| value.is_nan()) {
            point
                .iter_mut()
                .zip(&self.is_nonnegative)
                .filter(|pair| *pair.1)
                .for_each(|(x, _)| *x = x.max(0.0));
            let wide = tape.evaluate(
                &WideDoubles,
                &Vec::from_iter(point.into_iter().map(Extended::from)),
            );
            values
                .iter_mut()
                .zip(wide)
                .filter(|pair| pair.0.is_nan())
                .for_each(|(value, wide)| *value = wide.to_f64());
        }
        values
    }

    pub fn right_side(&mut self, time: f64, state: &[f64], inputs: Inputs) -> Vec<f64> {
        let mut sums = vec![0.0; state.len()];
        for (value, column) in self
            .evaluate(0, time, state, inputs)
            .iter()
            .zip(&self.columns)
        {
            column
                .iter()
                .for_each(|&(row, factor)| sums[row] += factor * value);
        }
        sums
    }

    /// Works out the Jacobian, and returns its largest entry. The infinite slope of a root at zero counts as none.
    pub fn linearise(&mut self, time: f64, state: &[f64], inputs: Inputs) -> f64 {
        self.slopes = self.evaluate(1, time, state, inputs);
        self.slopes
            .iter_mut()
            .filter(|slope| !slope.is_finite())
            .for_each(|slope| *slope = 0.0);
        self.jacobian.resize(state.len() + 1, Column::new());
        self.jacobian.iter_mut().for_each(Vec::clear);
        for term in 0..self.terms.count() {
            for (unknown, slope) in self.terms.gradient(term, &self.slopes) {
                self.jacobian[unknown].extend(
                    self.columns[term]
                        .iter()
                        .map(|&(row, factor)| (row, factor * slope)),
                );
            }
        }
        self.jacobian[..state.len()]
            .iter()
            .flatten()
            .fold(0.0, |largest, entry| entry.1.abs().max(largest))
    }

    /// The binary logarithm of how much each term changes when each quantity changes by its size.
    pub fn weights(&self, sizes: &[f64]) -> Vec<f64> {
        let wide = |values: &[f64]| {
            Vec::from_iter(values.iter().chain([&0.0]).copied().map(Extended::from))
        };
        self.terms.weights(&wide(&self.slopes), &wide(sizes))
    }

    /// `shift M - J`, with each column times the size of its quantity.
    pub fn shifted_jacobian(&self, shift: f64, sizes: &[f64]) -> Vec<Column> {
        let column = |((mass, slopes), size): ((&Column, &Column), &f64)| {
            let mass = mass.iter().map(|&(row, entry)| (row, entry * shift * size));
            mass.chain(slopes.iter().map(|&(row, entry)| (row, -entry * size)))
                .collect()
        };
        self.columns[self.terms.count()..]
            .iter()
            .zip(&self.jacobian)
            .zip(sizes)
            .map(column)
            .collect()
    }

    /// Adds `M earlier + drift df/dt`.
    pub fn add_to_stage(&self, stage: &mut [f64], earlier: &[f64], drift: f64) {
        let mass = self.columns[self.terms.count()..].iter().zip(earlier);
        for (column, value) in mass.chain([(&self.jacobian[earlier.len()], &drift)]) {
            column
                .iter()
                .for_each(|&(row, entry)| stage[row] += entry * value);
        }
    }
}

//! Equations `M y' = f(t, y)` in doubles, with their sparse Jacobian.

use std::sync::Arc;

use super::sparse_lu::{Column, SparseLu, column_order};
use crate::numerics::graph::balances::Basis;
use crate::numerics::graph::{Doubles, Map, SmoothTerms, Tape, WideDoubles};
use crate::numerics::interval::Extended;

/// Brings those parameters up to date that depend on the time and the state, as delayed values do.
pub type Inputs<'a> = &'a dyn Fn(f64, &[f64], &mut [f64]);

/// A tape with its registers, for outputs that are numbers wherever the formulas have values.
pub struct Evaluation {
    registers: Vec<f64>,
    pub values: Vec<f64>,
}

impl Evaluation {
    pub fn new(tape: &Tape) -> Self {
        Self {
            registers: tape.registers(&Doubles),
            values: Vec::new(),
        }
    }

    /// Where doubles give no number, the first inputs are moved out of the negatives, and then the exponents are widened.
    pub fn run(&mut self, tape: &Tape, point: &[f64], is_nonnegative: &[bool]) -> &[f64] {
        self.values.clear();
        self.values
            .extend(tape.run(&Doubles, point, &mut self.registers));
        if self
            .values
            .iter()
            .fold(false, |has_gap, value| has_gap | value.is_nan())
        {
            let moved = |(index, x): (usize, &f64)| {
                Extended::from(if is_nonnegative.get(index) == Some(&true) {
                    x.max(0.0)
                } else {
                    *x
                })
            };
            let wide = tape.evaluate(
                &WideDoubles,
                &Vec::from_iter(point.iter().enumerate().map(moved)),
            );
            self.values
                .iter_mut()
                .zip(wide)
                .filter(|pair| pair.0.is_nan())
                .for_each(|(value, wide)| *value = wide.to_f64());
        }
        &self.values
    }
}

/// `target += factor*source`, for places in two lists.
#[derive(Clone, Copy)]
struct Transfer {
    source: u32,
    target: u32,
    factor: f64,
}

fn transfer(transfers: &[Transfer], sources: &[f64], targets: &mut [f64]) {
    transfers
        .iter()
        .for_each(|own| targets[own.target as usize] += own.factor * sources[own.source as usize]);
}

/// The unknowns of the terms are the quantities and then the time.
pub struct Dynamics {
    terms: Arc<SmoothTerms>,
    pub parameters: Vec<f64>,
    /// Whether rounding alone can make each quantity negative.
    pub is_nonnegative: Vec<bool>,
    /// While it is set, the equations see this time and no other.
    pub held_time: Option<f64>,
    point: Vec<f64>,
    values: Evaluation,
    /// At the last point of `linearise`.
    slopes: Evaluation,
    /// From the terms to the equations, from the quantities to them by `M`, and from the slopes to the Jacobian.
    effects: Vec<Transfer>,
    mass: Vec<Transfer>,
    scatter: Vec<Transfer>,
    /// The entries of `J` and of `M`, in the order of the pattern. Those of `df/dt` follow the Jacobian's.
    jacobian: Vec<f64>,
    masses: Vec<f64>,
    matrix: Vec<Column>,
    order: Vec<usize>,
    factors: Option<SparseLu>,
}

impl Dynamics {
    /// The columns of `basis` are the terms, and then the derivatives of the quantities.
    pub fn new(
        terms: Arc<SmoothTerms>,
        basis: &Basis,
        parameters: Vec<f64>,
        is_nonnegative: Vec<bool>,
    ) -> Self {
        let mut dynamics = Self {
            values: Evaluation::new(&terms.values),
            slopes: Evaluation::new(&terms.slopes),
            terms,
            parameters,
            is_nonnegative,
            held_time: None,
            point: Vec::new(),
            effects: Vec::new(),
            mass: Vec::new(),
            scatter: Vec::new(),
            jacobian: Vec::new(),
            masses: Vec::new(),
            matrix: Vec::new(),
            order: Vec::new(),
            factors: None,
        };
        dynamics.recombine(basis);
        dynamics
    }

    /// Takes other combinations of the same equations.
    pub fn recombine(&mut self, basis: &Basis) {
        let (size, count) = (basis.rows.len(), self.terms.count());
        let mut columns = vec![Column::new(); count + size];
        for (index, row) in basis.rows.iter().enumerate() {
            row.entries
                .iter()
                .zip(&row.ranges)
                .for_each(|((column, _), factor)| {
                    columns[*column].push((index, factor.middle().to_f64()))
                });
        }
        let transfers = |columns: &[Column]| {
            let each = columns.iter().zip(0..).flat_map(|(column, source)| {
                column.iter().map(move |&(row, factor)| Transfer {
                    source,
                    target: row as u32,
                    factor,
                })
            });
            each.collect()
        };
        (self.effects, self.mass) = (transfers(&columns[..count]), transfers(&columns[count..]));
        let mut sources = vec![Vec::new(); size + 1];
        self.terms
            .pattern()
            .zip(0..)
            .for_each(|((term, unknown), slope)| sources[unknown].push((slope, term)));
        (self.scatter, self.masses, self.matrix, self.factors) =
            (Vec::new(), Vec::new(), vec![Column::new(); size], None);
        for (unknown, column) in self.matrix.iter_mut().enumerate() {
            let (start, mut places) = (self.masses.len(), Map::default());
            let mut place = |row: usize| {
                *places.entry(row).or_insert_with(|| {
                    column.push((row, 0.0));
                    start + column.len() - 1
                })
            };
            for &(source, term) in &sources[unknown] {
                self.scatter
                    .extend(columns[term].iter().map(|&(row, factor)| Transfer {
                        source,
                        target: place(row) as u32,
                        factor,
                    }));
            }
            let masses = Vec::from_iter(
                columns[count + unknown]
                    .iter()
                    .map(|&(row, factor)| (place(row), factor)),
            );
            self.masses.resize(start + column.len(), 0.0);
            masses
                .into_iter()
                .for_each(|(place, factor)| self.masses[place] = factor);
        }
        for &(source, term) in &sources[size] {
            self.scatter
                .extend(columns[term].iter().map(|&(row, factor)| Transfer {
                    source,
                    target: (self.masses.len() + row) as u32,
                    factor,
                }));
        }
        self.jacobian = vec![0.0; self.masses.len() + size];
        if self.order.is_empty() {
            self.order = column_order(&self.matrix);
        }
    }

    fn move_to(&mut self, time: f64, state: &[f64], inputs: Inputs) {
        let time = self.held_time.unwrap_or(time);
        inputs(time, state, &mut self.parameters);
        self.point.clear();
        [state, &[time], &self.parameters]
            .into_iter()
            .for_each(|part| self.point.extend_from_slice(part));
    }

    pub fn right_side(&mut self, time: f64, state: &[f64], inputs: Inputs, sums: &mut [f64]) {
        self.move_to(time, state, inputs);
        sums.fill(0.0);
        transfer(
            &self.effects,
            self.values
                .run(&self.terms.values, &self.point, &self.is_nonnegative),
            sums,
        );
    }

    /// Works out the Jacobian, and returns its largest entry. The infinite slope of a root at zero counts as none.
    pub fn linearise(&mut self, time: f64, state: &[f64], inputs: Inputs) -> f64 {
        self.move_to(time, state, inputs);
        self.slopes
            .run(&self.terms.slopes, &self.point, &self.is_nonnegative);
        self.slopes
            .values
            .iter_mut()
            .filter(|slope| !slope.is_finite())
            .for_each(|slope| *slope = 0.0);
        self.jacobian.fill(0.0);
        transfer(&self.scatter, &self.slopes.values, &mut self.jacobian);
        self.jacobian[..self.masses.len()]
            .iter()
            .fold(0.0, |largest, entry| entry.abs().max(largest))
    }

    /// Adds to `df/dt` what the inputs do over this short time. They have no formula to differentiate.
    pub fn add_drift_of_inputs(&mut self, time: f64, state: &[f64], inputs: Inputs, lapse: f64) {
        let [mut now, mut later] = [(); 2].map(|()| vec![0.0; state.len()]);
        self.right_side(
            time,
            state,
            &|_, state, parameters| inputs(time + lapse, state, parameters),
            &mut later,
        );
        self.right_side(time, state, inputs, &mut now);
        let changes = later
            .iter()
            .zip(now)
            .map(|(later, now)| (later - now) / lapse);
        self.jacobian[self.masses.len()..]
            .iter_mut()
            .zip(changes)
            .filter(|pair| pair.1.is_finite())
            .for_each(|(drift, change)| *drift += change);
    }

    /// The binary logarithm of how much each term changes when each quantity changes by its size.
    pub fn weights(&self, sizes: &[f64]) -> Vec<f64> {
        let wide = |values: &[f64]| {
            Vec::from_iter(values.iter().chain([&0.0]).copied().map(Extended::from))
        };
        self.terms.weights(&wide(&self.slopes.values), &wide(sizes))
    }

    /// Factors `shift M - J`, with each column times the size of its quantity. False if it is singular.
    pub fn factor(&mut self, shift: f64, sizes: &[f64]) -> bool {
        let mut entries = self.masses.iter().zip(&self.jacobian);
        for (column, size) in self.matrix.iter_mut().zip(sizes) {
            column
                .iter_mut()
                .zip(&mut entries)
                .for_each(|(own, (mass, slope))| own.1 = (shift * mass - slope) * size);
        }
        if !self
            .factors
            .as_mut()
            .is_some_and(|factors| factors.renew(&self.matrix))
        {
            self.factors = SparseLu::lasting(&self.matrix, &self.order);
        }
        self.factors.is_some()
    }

    /// Adds `M earlier + drift df/dt` to the vector, and solves for it with the last factors.
    pub fn solve(&self, vector: &mut [f64], earlier: &[f64], drift: f64, sizes: &[f64]) {
        transfer(&self.mass, earlier, vector);
        if drift != 0.0 {
            vector
                .iter_mut()
                .zip(&self.jacobian[self.masses.len()..])
                .for_each(|(entry, slope)| *entry += drift * slope);
        }
        self.factors
            .iter()
            .for_each(|factors| factors.solve(vector));
        vector
            .iter_mut()
            .zip(sizes)
            .for_each(|(entry, size)| *entry *= size);
    }
}

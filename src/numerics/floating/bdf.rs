//! Backward differentiation of orders 1 to 5, in the form of Shampine and Reichelt, "The MATLAB ODE suite".
//!
//! A step evaluates the rates about once, and keeps its Jacobian and its factors for as long as Newton's method
//! converges. That makes it several times cheaper than a Rosenbrock step. Its errors add up faster, it sees the
//! rates only at the ends of its steps, and after every jump it starts again at the first order.

use super::dynamics::{Dynamics, Inputs};
use super::rosenbrock::Integrator;
use super::segment::Segment;
use crate::control::checkpoint;

const MAX_ORDER: usize = 5;

/// For each order: Klopfenstein's correction, and the harmonic number.
const CORRECTIONS: [f64; 7] = [0.0, -0.185, -1.0 / 9.0, -0.0823, -0.0415, 0.0, 0.0];
const HARMONIC: [f64; 7] = [0.0, 1.0, 1.5, 11.0 / 6.0, 25.0 / 12.0, 137.0 / 60.0, 2.45];

/// What each difference from the second on adds to the polynomial of a segment.
const BULGES: [&[f64]; 4] = [
    &[-1.0 / 2.0],
    &[-1.0 / 6.0, -1.0 / 6.0],
    &[-2.0 / 24.0, -3.0 / 24.0, -1.0 / 24.0],
    &[-6.0 / 120.0, -11.0 / 120.0, -6.0 / 120.0, -1.0 / 120.0],
];

const MAX_ITERATIONS: usize = 4;

/// Newton's method ends when what is left is this share of the tolerance.
const CONVERGED: f64 = 0.1;

/// The Jacobian is renewed after so many steps at the latest.
const MAX_AGE: usize = 40;

/// The step keeps this margin. It grows only by a factor between these, since a change needs new factors.
const SAFETY: f64 = 0.8;
const GROWTHS: [f64; 2] = [1.15, 10.0];

fn error_constant(order: usize) -> f64 {
    CORRECTIONS[order] * HARMONIC[order] + 1.0 / (order + 1) as f64
}

fn weighted(vector: &[f64], weights: &[f64]) -> f64 {
    vector
        .iter()
        .zip(weights)
        .fold(0.0, |largest, (value, weight)| {
            if (value * weight).abs() <= largest {
                largest
            } else {
                (value * weight).abs()
            }
        })
}

pub struct Bdf {
    /// The state, and its backward differences at the present length of step. Empty before the first step.
    differences: Vec<Vec<f64>>,
    order: usize,
    length: f64,
    /// Since the length or the order changed, and since the Jacobian was worked out.
    equal_steps: usize,
    age: usize,
    /// What the columns of the factors are scaled by; empty while there are none.
    sizes: Vec<f64>,
    /// How fast Newton's method has converged with these factors.
    contraction: f64,
    room: [Vec<f64>; 6],
}

impl Bdf {
    pub fn new(size: usize) -> Self {
        Self {
            differences: Vec::new(),
            order: 1,
            length: 0.0,
            equal_steps: 0,
            age: 0,
            sizes: Vec::new(),
            contraction: 1.0,
            room: [(); 6].map(|()| vec![0.0; size]),
        }
    }

    /// For when the state or the equations have jumped.
    pub fn forget(&mut self) {
        self.differences.clear();
    }

    fn start(
        &mut self,
        integrator: &Integrator,
        dynamics: &mut Dynamics,
        inputs: Inputs,
        room: f64,
    ) -> Option<()> {
        let Integrator {
            time,
            state,
            tolerance,
            ..
        } = integrator;
        let (pace, sizes, none) = (
            dynamics.linearise(*time, state, inputs),
            integrator.sizes(),
            vec![0.0; state.len()],
        );
        *self = Self {
            length: (tolerance.sqrt() / pace.max(1.0)).min(room),
            differences: vec![none.clone(); MAX_ORDER + 3],
            ..Self::new(state.len())
        };
        self.differences[0].clone_from(state);
        dynamics.right_side(*time, state, inputs, &mut self.differences[1]);
        dynamics
            .factor(1.0 / self.length, &sizes)
            .then(|| dynamics.solve(&mut self.differences[1], &none, 0.0, &sizes))
    }

    /// The differences of the same polynomial at another spacing.
    fn rescale(&mut self, factor: f64) {
        let order = self.order;
        let spaced = |factor: f64| {
            let mut matrix = [[1.0; MAX_ORDER + 1]; MAX_ORDER + 1];
            for (row, column) in
                (1..=order).flat_map(|row| (1..=order).map(move |column| (row, column)))
            {
                matrix[row][column] = matrix[row - 1][column]
                    * (row as f64 - 1.0 - factor * column as f64)
                    / row as f64;
            }
            matrix
        };
        let (wide, unit) = (spaced(factor), spaced(1.0));
        // The product is triangular, so each difference is made from those that are still old.
        for target in 1..=order {
            let weight = |source: usize| {
                wide[source][1..=order]
                    .iter()
                    .zip(&unit[1..])
                    .map(|(entry, row)| entry * row[target])
                    .sum::<f64>()
            };
            let (own, higher) = self.differences[target..=order].split_at_mut(1);
            let kept = weight(target);
            own[0].iter_mut().for_each(|value| *value *= kept);
            for (source, weight) in higher.iter().zip((target + 1..).map(weight)) {
                own[0]
                    .iter_mut()
                    .zip(source)
                    .for_each(|(value, other)| *value += weight * other);
            }
        }
        (self.length, self.equal_steps) = (self.length * factor, 0);
        self.sizes.clear();
    }

    /// Solves for the step's correction of the prediction. Returns its error, in units of what is allowed.
    fn correct(
        &mut self,
        integrator: &Integrator,
        dynamics: &mut Dynamics,
        inputs: Inputs,
        end: f64,
    ) -> Option<f64> {
        let leading = (1.0 - CORRECTIONS[self.order]) * HARMONIC[self.order];
        let shift = leading / self.length;
        if self.sizes.is_empty() {
            (self.sizes, self.contraction) = (integrator.sizes(), 1.0);
            dynamics.factor(shift, &self.sizes).then_some(())?;
        }
        let [correction, weights, point, past, slopes, change] = &mut self.room;
        point.copy_from_slice(&self.differences[0]);
        past.fill(0.0);
        correction.fill(0.0);
        for (difference, harmonic) in self.differences[1..=self.order].iter().zip(&HARMONIC[1..]) {
            let share = harmonic / leading;
            point
                .iter_mut()
                .zip(&mut *past)
                .zip(difference)
                .for_each(|((x, past), own)| (*x, *past) = (*x + own, *past + share * own));
        }
        weights
            .iter_mut()
            .zip(&*point)
            .zip(&integrator.floors)
            .for_each(|((weight, x), floor)| {
                *weight = 1.0 / (integrator.tolerance * (x.abs() + floor))
            });
        let mut last = f64::INFINITY;
        for _ in 0..MAX_ITERATIONS {
            slopes
                .iter_mut()
                .zip(&*past)
                .zip(&*correction)
                .for_each(|((slope, past), own)| *slope = -shift * (past + own));
            dynamics.right_side(end, point, inputs, change);
            dynamics.solve(change, slopes, 0.0, &self.sizes);
            point
                .iter_mut()
                .zip(&mut *correction)
                .zip(&*change)
                .for_each(|((x, own), change)| (*x, *own) = (*x + change, *own + change));
            let size = weighted(change, weights) * error_constant(self.order);
            if size >= last || !change.iter().sum::<f64>().is_finite() {
                break;
            }
            if last.is_finite() {
                self.contraction = (size / last).max(0.3 * self.contraction);
            }
            if size * self.contraction.min(1.0) <= CONVERGED {
                return Some(weighted(correction, weights) * error_constant(self.order));
            }
            last = size;
        }
        None
    }

    fn accept(&mut self, integrator: &mut Integrator, end: f64) -> Segment {
        let (order, size, correction) = (self.order, integrator.state.len(), &self.room[0]);
        self.differences.swap(order + 1, order + 2);
        self.differences[order + 1].copy_from_slice(correction);
        self.differences[order + 2]
            .iter_mut()
            .zip(correction)
            .for_each(|(own, new)| *own = new - *own);
        for index in (0..=order).rev() {
            let (lower, higher) = self.differences.split_at_mut(index + 1);
            lower[index]
                .iter_mut()
                .zip(&higher[0])
                .for_each(|(own, next)| *own += next);
        }
        let mut parts = [&integrator.state[..], &self.differences[0]].concat();
        if end > integrator.dense_from {
            parts.resize((order + 1) * size, 0.0);
            for (difference, bulge) in self.differences[2..=order].iter().zip(BULGES) {
                for (part, weight) in parts[2 * size..].chunks_mut(size).zip(bulge) {
                    part.iter_mut()
                        .zip(difference)
                        .for_each(|(own, value)| *own += weight * value);
                }
            }
        }
        integrator.state.copy_from_slice(&self.differences[0]);
        (self.equal_steps, self.age) = (self.equal_steps + 1, self.age + 1);
        Segment {
            span: [std::mem::replace(&mut integrator.time, end), end],
            parts,
            size,
        }
    }

    /// Takes the order that allows the longest step.
    fn adapt(&mut self, error: f64) {
        let growth = |order: usize| {
            let error = if order == self.order {
                error
            } else {
                weighted(&self.differences[order + 1], &self.room[1]) * error_constant(order)
            };
            (order, SAFETY * error.powf(-1.0 / (order + 1) as f64))
        };
        let best = ((self.order - 1).max(1)..=(self.order + 1).min(MAX_ORDER))
            .map(growth)
            .max_by(|a, b| a.1.total_cmp(&b.1));
        match best.filter(|best| best.1 >= GROWTHS[0] || error > SAFETY) {
            Some((order, growth)) => {
                self.order = order;
                self.rescale(growth.min(GROWTHS[1]));
            }
            None => self.equal_steps = self.order - 1,
        }
    }

    /// Moves the integrator by one step, which ends at `limit` or before it. `None` if no step is short enough.
    pub fn advance(
        &mut self,
        integrator: &mut Integrator,
        dynamics: &mut Dynamics,
        inputs: Inputs,
        limit: f64,
    ) -> Option<Segment> {
        let room = limit - integrator.time;
        if self.differences.is_empty() {
            self.start(integrator, dynamics, inputs, room)?;
        }
        if self.length > room * (1.0 + 1e-9) {
            self.rescale(room / self.length);
        }
        while self.length
            > (16.0 * f64::EPSILON * integrator.time.abs()).max(f64::MIN_POSITIVE.sqrt())
        {
            checkpoint();
            if self.age >= MAX_AGE {
                dynamics.linearise(integrator.time, &integrator.state, inputs);
                self.age = 0;
                self.sizes.clear();
            }
            let end = if self.length < room * (1.0 - 1e-9) {
                integrator.time + self.length
            } else {
                limit
            };
            match self.correct(integrator, dynamics, inputs, end) {
                None if self.age > 0 => self.age = MAX_AGE,
                None => self.rescale(0.25),
                Some(error) if error > 1.0 => {
                    self.rescale((SAFETY * error.powf(-1.0 / (self.order + 1) as f64)).max(0.1))
                }
                Some(error) => {
                    let segment = self.accept(integrator, end);
                    if self.equal_steps > self.order {
                        self.adapt(error);
                    }
                    return Some(segment);
                }
            }
        }
        None
    }
}

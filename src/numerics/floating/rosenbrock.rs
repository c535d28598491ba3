//! A stiff integrator: RODAS, the L-stable Rosenbrock method of order 4 with an embedded one of
//! order 3 and a continuous extension. Hairer and Wanner, "Solving Ordinary Differential Equations II".
//!
//! A step solves six linear systems with one sparse matrix, made from the exact Jacobian. It keeps every
//! linear conservation law, and takes algebraic equations of index 1.

use super::dynamics::{Dynamics, Inputs};
use super::segment::Segment;
use crate::control::{Error, Result, checkpoint};

const GAMMA: f64 = 0.25;

/// Where each stage evaluates the right side. The method is stiffly accurate: the solution is the
/// last of these points plus the last stage, which is therefore the estimate of the error.
const POINTS: [&[f64]; 6] = [
    &[],
    &[1.544],
    &[0.946_678_528_081_582_6, 0.255_701_169_898_328_4],
    &[
        3.314_825_187_068_521,
        2.896_124_015_972_201,
        0.998_641_913_997_781_7,
    ],
    &[
        1.221_224_509_226_641,
        6.019_134_481_288_629,
        12.537_083_329_320_87,
        -0.687_886_036_105_895,
    ],
    &[
        1.221_224_509_226_641,
        6.019_134_481_288_629,
        12.537_083_329_320_87,
        -0.687_886_036_105_895,
        1.0,
    ],
];

/// How the earlier stages enter each stage's right side.
const COUPLINGS: [&[f64]; 6] = [
    &[],
    &[-5.6688],
    &[-2.430_093_356_833_875, -0.206_359_915_709_191_5],
    &[
        -0.107_352_905_815_137_5,
        -9.594_562_251_023_355,
        -20.470_286_148_096_16,
    ],
    &[
        7.496_443_313_967_647,
        -10.246_804_314_643_52,
        -33.999_903_528_199_05,
        11.708_908_932_061_6,
    ],
    &[
        8.083_246_795_921_522,
        -7.981_132_988_064_893,
        -31.521_594_328_743_71,
        16.319_305_431_231_36,
        -6.058_818_238_834_054,
    ],
];

/// When each stage evaluates the right side, and how the rate of change in time enters it.
const TIMES: [f64; 6] = [0.0, 0.386, 0.21, 0.63, 1.0, 1.0];
const DRIFTS: [f64; 6] = [0.25, -0.1043, 0.1035, -0.0362, 0.0, 0.0];

/// The stages in the two higher coefficients of the cubic through a step.
const CURVATURES: [[f64; 5]; 2] = [
    [
        10.126_235_083_445_86,
        -7.487_995_877_610_167,
        -34.800_918_615_557_47,
        -7.992_771_707_568_823,
        1.025_137_723_295_662,
    ],
    [
        -0.676_280_339_280_125_3,
        6.087_714_651_680_015,
        16.430_843_208_924_78,
        24.767_225_114_183_86,
        -6.594_389_125_716_872,
    ],
];

/// The usual bounds on how fast the step may shrink and grow, and the margin it keeps.
const STEP_FACTORS: [f64; 2] = [0.2, 6.0];
const SAFETY: f64 = 0.9;

/// A jump in a rate is crossed by a few steps of the least length; a blow-up needs ever more.
const MAX_FORCED_STEPS: usize = 20;

/// Within a step no errors add up, so there they may be so many times as large.
const DENSE_SLACK: f64 = 10.0;

/// The inputs are differenced over this share of a step.
const DRIFT_SHARE: f64 = 1e-4;

const MAX_NEWTON_STEPS: usize = 200;

pub struct Integrator {
    /// Of each step, relative to each quantity.
    pub tolerance: f64,
    /// A quantity below its floor is followed to an absolute tolerance only.
    pub floors: Vec<f64>,
    pub time: f64,
    pub state: Vec<f64>,
    /// Of the next step; 0 when it has to be guessed.
    pub length: f64,
    /// The largest entry of the last Jacobian.
    pub pace: f64,
    /// Whether the inputs change any parameter.
    pub has_inputs: bool,
    /// A step that passes this time is also accurate between its ends.
    pub dense_from: f64,
    forced_steps: usize,
    stages: Vec<Vec<f64>>,
}

fn add_combination(vector: &mut [f64], weights: &[f64], stages: &[Vec<f64>], scale: f64) {
    for (weight, stage) in weights.iter().zip(stages) {
        vector
            .iter_mut()
            .zip(stage)
            .for_each(|(entry, value)| *entry += scale * weight * value);
    }
}

pub fn largest(values: &[f64]) -> f64 {
    values
        .iter()
        .fold(0.0, |largest, value| value.abs().max(largest))
}

impl Integrator {
    pub fn new(time: f64, state: Vec<f64>, tolerance: f64, floors: Vec<f64>) -> Self {
        let stages = vec![vec![0.0; state.len()]; POINTS.len()];
        Self {
            tolerance,
            floors,
            time,
            state,
            length: 0.0,
            pace: 0.0,
            has_inputs: false,
            dense_from: f64::INFINITY,
            forced_steps: 0,
            stages,
        }
    }

    pub(super) fn sizes(&self) -> Vec<f64> {
        self.state
            .iter()
            .zip(&self.floors)
            .map(|(x, floor)| x.abs() + floor)
            .collect()
    }

    /// The segment, and its largest error in units of what is allowed. `None` if the step leaves the range of
    /// doubles or the domain of the rates.
    fn attempt(
        &mut self,
        dynamics: &mut Dynamics,
        inputs: Inputs,
        end: f64,
    ) -> Option<(Segment, f64)> {
        let (length, sizes) = (end - self.time, self.sizes());
        dynamics
            .factor(1.0 / (GAMMA * length), &sizes)
            .then_some(())?;
        let (mut point, mut earlier) = (self.state.clone(), vec![0.0; sizes.len()]);
        for index in 0..POINTS.len() {
            point.copy_from_slice(&self.state);
            earlier.fill(0.0);
            add_combination(&mut point, POINTS[index], &self.stages, 1.0);
            add_combination(&mut earlier, COUPLINGS[index], &self.stages, 1.0 / length);
            dynamics.right_side(
                (self.time + TIMES[index] * length).min(end),
                &point,
                inputs,
                &mut self.stages[index],
            );
            dynamics.solve(
                &mut self.stages[index],
                &earlier,
                DRIFTS[index] * length,
                &sizes,
            );
        }
        add_combination(&mut point, &[1.0], &self.stages[5..], 1.0);
        point.iter().all(|x| x.is_finite()).then_some(())?;
        let (size, mut parts) = (sizes.len(), Vec::with_capacity(4 * sizes.len()));
        parts.extend(self.state.iter().chain(&point));
        parts.resize(4 * size, 0.0);
        add_combination(
            &mut parts[2 * size..3 * size],
            &CURVATURES[0],
            &self.stages,
            1.0,
        );
        add_combination(&mut parts[3 * size..], &CURVATURES[1], &self.stages, 1.0);
        let segment = Segment {
            span: [self.time, end],
            parts,
            size,
        };
        let (start, last, second) = (&self.state, &point, &segment.parts[3 * size..]);
        let excess = |errors: &[f64]| {
            (0..errors.len())
                .map(|i| errors[i].abs() / (start[i].abs().max(last[i].abs()) + self.floors[i]))
                .fold(0.0, f64::max)
                / self.tolerance
        };
        let mut worst = excess(&self.stages[5]);
        if worst <= 1.0 && end > self.dense_from {
            // A stiff quantity is right at the ends of any step, so the defect of the cubic is measured in the middle.
            let (middle, mut defect) = (self.time + length / 2.0, earlier);
            let slopes = Vec::from_iter(
                (0..sizes.len()).map(|i| (start[i] - last[i] - second[i] / 4.0) / length),
            );
            dynamics.right_side(middle, &segment.at(middle), inputs, &mut defect);
            dynamics.solve(&mut defect, &slopes, 0.0, &sizes);
            worst = worst.max(excess(&defect) / DENSE_SLACK);
        }
        Some((segment, worst))
    }

    /// The longest step that the next one may be.
    pub fn reach(&self) -> f64 {
        if self.length == 0.0 {
            f64::INFINITY
        } else {
            self.length
        }
    }

    /// Takes one step, which ends at `limit` or before it.
    pub fn advance(
        &mut self,
        dynamics: &mut Dynamics,
        inputs: Inputs,
        limit: f64,
    ) -> Result<Segment> {
        self.pace = dynamics.linearise(self.time, &self.state, inputs);
        if self.length == 0.0 {
            self.length = self.tolerance.sqrt() / self.pace.max(1.0);
        }
        let least = (4.0 * f64::EPSILON * self.time.abs()).max(f64::MIN_POSITIVE.sqrt());
        if self.has_inputs {
            dynamics.add_drift_of_inputs(
                self.time,
                &self.state,
                inputs,
                (DRIFT_SHARE * self.length.min(limit - self.time)).max(least),
            );
        }
        let mut growth = STEP_FACTORS[1];
        loop {
            checkpoint();
            let end = (self.time + self.length.max(least)).min(limit);
            let (length, attempt) = (end - self.time, self.attempt(dynamics, inputs, end));
            let excess = attempt.as_ref().map_or(f64::INFINITY, |attempt| attempt.1);
            let proposal = length * (SAFETY / excess.sqrt().sqrt()).clamp(STEP_FACTORS[0], growth);
            let is_least = self.length.min(length) <= least;
            if excess > 1.0 && !is_least {
                (self.length, growth) = (proposal, 1.0);
                continue;
            }
            self.forced_steps = if is_least && end < limit {
                self.forced_steps + 1
            } else {
                0
            };
            let Some((segment, _)) = attempt.filter(|_| self.forced_steps <= MAX_FORCED_STEPS)
            else {
                return Err(Error::unable(format!(
                    "the solution blows up or a rate is undefined near the time {}",
                    self.time as f32
                )));
            };
            self.state
                .copy_from_slice(&segment.parts[segment.size..2 * segment.size]);
            (self.time, self.length) = (
                end,
                if length < self.length / 2.0 {
                    self.length.max(proposal)
                } else {
                    proposal
                },
            );
            return Ok(segment);
        }
    }

    /// Follows the equations for so long while their time stands still, so that only what is very fast moves.
    pub fn relax(&mut self, dynamics: &mut Dynamics, inputs: Inputs, duration: f64) -> Result<()> {
        let mut inner = Self::new(0.0, self.state.clone(), self.tolerance, self.floors.clone());
        (dynamics.held_time, inner.length) = (Some(self.time), duration * 1e-30);
        while inner.time < duration {
            inner.advance(dynamics, inputs, duration).map_err(|_| {
                Error::unable(format!(
                    "the fast steps come to no rest at the time {}",
                    self.time as f32
                ))
            })?;
        }
        (dynamics.held_time, self.state) = (None, inner.state);
        Ok(())
    }

    /// Meets the algebraic equations and keeps `M y`, by Newton's method on an implicit step of almost no length.
    pub fn make_consistent(&mut self, dynamics: &mut Dynamics, inputs: Inputs) -> bool {
        let (start, mut step) = (self.state.clone(), self.state.clone());
        for _ in 0..MAX_NEWTON_STEPS {
            let (shift, sizes) = (
                1e16 * (1.0 + dynamics.linearise(self.time, &self.state, inputs)),
                self.sizes(),
            );
            dynamics.right_side(self.time, &self.state, inputs, &mut step);
            if !dynamics.factor(shift, &sizes) {
                // A root may start where its slope is zero.
                self.state
                    .iter_mut()
                    .zip(&sizes)
                    .for_each(|(x, size)| *x += size.max(1e-3) / 16.0);
                continue;
            }
            dynamics.solve(
                &mut step,
                &Vec::from_iter(
                    start
                        .iter()
                        .zip(&self.state)
                        .map(|(first, x)| shift * (first - x)),
                ),
                0.0,
                &sizes,
            );
            let shrinking = (0..step.len()).filter(|&i| {
                dynamics.is_nonnegative[i]
                    && self.state[i] > 0.0
                    && self.state[i] + step[i] < -self.floors[i]
            });
            let share = shrinking
                .map(|i| -0.9 * self.state[i] / step[i])
                .fold(1.0, f64::min);
            add_combination(&mut self.state, &[share], std::slice::from_ref(&step), 1.0);
            if step
                .iter()
                .zip(&sizes)
                .all(|(change, size)| change.abs() <= self.tolerance * size)
            {
                return true;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::algebra::arith::Rational;
    use crate::numerics::graph::balances::Basis;
    use crate::numerics::graph::{Formula, SmoothTerms};

    #[test]
    fn steps_have_order_four_and_their_cubics_order_three() {
        // y' = -2 t y^2 has the solution 1/(1 + t^2).
        let rate = Formula::from(-2) * Formula::unknown(1) * Formula::unknown(0).pow(2);
        let mut dynamics = Dynamics::new(
            Arc::new(SmoothTerms::new(&[rate], 2, 0)),
            &Basis::new([vec![(0, Rational::ONE), (1, Rational::ONE)]]),
            Vec::new(),
            vec![false],
        );
        let mut errors = |length: f64| {
            let mut integrator = Integrator::new(0.5, vec![0.8], 1.0, vec![1.0]);
            integrator.length = length;
            let segment = integrator
                .advance(&mut dynamics, &|_, _, _| {}, 9.0)
                .unwrap();
            [1.0, 0.4]
                .map(|share| 0.5 + share * length)
                .map(|time| (segment.at(time)[0] - 1.0 / (1.0 + time * time)).abs())
        };
        let (long, short) = (errors(0.04), errors(0.02));
        let orders = [0, 1].map(|which| (long[which] / short[which]).log2() - 1.0);
        assert!(orders[0] > 3.7 && orders[1] > 2.7, "{orders:?}");
    }
}

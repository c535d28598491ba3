//! A stiff integrator: RODAS, the L-stable Rosenbrock method of order 4 with an embedded one of
//! order 3 and a continuous extension. Hairer and Wanner, "Solving Ordinary Differential Equations II".
//!
//! A step solves six linear systems with one sparse matrix, made from the exact Jacobian. It keeps every
//! linear conservation law, and takes algebraic equations of index 1.

use super::dynamics::{Dynamics, Inputs};
use super::sparse_lu::{SparseLu, column_order};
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

/// The solution over one step.
#[derive(Clone)]
pub struct Segment {
    pub span: [f64; 2],
    /// The states at the ends, and the two curvatures.
    parts: [Vec<f64>; 4],
}

pub struct Integrator {
    /// Of each step, relative to each quantity.
    tolerance: f64,
    /// A quantity below its floor is followed to an absolute tolerance only.
    pub floors: Vec<f64>,
    pub time: f64,
    pub state: Vec<f64>,
    /// Of the next step; 0 when it has to be guessed.
    pub length: f64,
    /// The largest entry of the last Jacobian.
    pub pace: f64,
    forced_steps: usize,
    order: Vec<usize>,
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

#[cfg(test)]
impl Segment {
    pub fn at(&self, time: f64) -> Vec<f64> {
        let [start, end, first, second] = &self.parts;
        let share = (time - self.span[0]) / (self.span[1] - self.span[0]);
        (0..start.len())
            .map(|i| {
                start[i]
                    + share * (end[i] - start[i] + (1.0 - share) * (first[i] + share * second[i]))
            })
            .collect()
    }
}

impl Integrator {
    pub fn new(time: f64, state: Vec<f64>, tolerance: f64, floors: Vec<f64>) -> Self {
        Self {
            tolerance,
            floors,
            time,
            state,
            length: 0.0,
            pace: 0.0,
            forced_steps: 0,
            order: Vec::new(),
        }
    }

    /// The stages; `None` if the step leaves the range of doubles or the domain of the rates.
    fn stages(
        &mut self,
        dynamics: &mut Dynamics,
        inputs: Inputs,
        length: f64,
    ) -> Option<Vec<Vec<f64>>> {
        let sizes: Vec<f64> = self
            .state
            .iter()
            .zip(&self.floors)
            .map(|(x, floor)| x.abs() + floor)
            .collect();
        let columns = dynamics.shifted_jacobian(1.0 / (GAMMA * length), &sizes);
        if self.order.len() != columns.len() {
            self.order = column_order(&columns);
        }
        let (matrix, mut stages) = (SparseLu::new(&columns, &self.order)?, Vec::new());
        for index in 0..POINTS.len() {
            let (mut point, mut earlier) = (self.state.clone(), vec![0.0; sizes.len()]);
            add_combination(&mut point, POINTS[index], &stages, 1.0);
            add_combination(&mut earlier, COUPLINGS[index], &stages, 1.0 / length);
            let mut stage = dynamics.right_side(self.time + TIMES[index] * length, &point, inputs);
            dynamics.add_to_stage(&mut stage, &earlier, DRIFTS[index] * length);
            matrix.solve(&mut stage);
            stage
                .iter_mut()
                .zip(&sizes)
                .for_each(|(entry, size)| *entry *= size);
            stages.push(stage);
        }
        stages
            .iter()
            .flatten()
            .all(|entry| entry.is_finite())
            .then_some(stages)
    }

    /// The segment, and its largest error in units of what is allowed.
    fn attempt(
        &mut self,
        dynamics: &mut Dynamics,
        inputs: Inputs,
        length: f64,
    ) -> Option<(Segment, f64)> {
        let stages = self.stages(dynamics, inputs, length)?;
        let mut parts = [
            self.state.clone(),
            self.state.clone(),
            vec![0.0; self.state.len()],
            vec![0.0; self.state.len()],
        ];
        add_combination(&mut parts[1], &[POINTS[5], &[1.0]].concat(), &stages, 1.0);
        add_combination(&mut parts[2], &CURVATURES[0], &stages, 1.0);
        add_combination(&mut parts[3], &CURVATURES[1], &stages, 1.0);
        let share = |i: usize| {
            stages[5][i].abs() / (parts[0][i].abs().max(parts[1][i].abs()) + self.floors[i])
        };
        let excess = (0..self.state.len()).map(share).fold(0.0, f64::max) / self.tolerance;
        Some((
            Segment {
                span: [self.time, self.time + length],
                parts,
            },
            excess,
        ))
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
        loop {
            checkpoint();
            let room = limit - self.time;
            let length = self.length.max(least).min(room);
            let attempt = self.attempt(dynamics, inputs, length);
            let excess = attempt.as_ref().map_or(f64::INFINITY, |attempt| attempt.1);
            let proposal =
                length * (SAFETY / excess.powf(0.25)).clamp(STEP_FACTORS[0], STEP_FACTORS[1]);
            if excess > 1.0 && length > least {
                self.length = proposal;
                continue;
            }
            self.forced_steps = if length > least || length == room {
                0
            } else {
                self.forced_steps + 1
            };
            let Some((mut segment, _)) = attempt.filter(|_| self.forced_steps <= MAX_FORCED_STEPS)
            else {
                return Err(Error::unable(format!(
                    "the solution blows up or a rate is undefined near the time {}",
                    self.time as f32
                )));
            };
            self.state.clone_from(&segment.parts[1]);
            (self.time, self.length) = if length < room {
                (self.time + length, proposal)
            } else {
                (limit, self.length.max(proposal))
            };
            segment.span[1] = self.time;
            return Ok(segment);
        }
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

//! A stiff integrator: RODAS, the L-stable Rosenbrock method of order 4 with an embedded one of
//! order 3. Hairer and Wanner, "Solving Ordinary Differential Equations II".
//!
//! A step solves six linear systems with one matrix, made from the exact Jacobian, and keeps every
//! linear conservation law.

use super::dynamics::Dynamics;
use crate::algebra::linalg::{Lu, Matrix};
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

/// A species below this share of the largest is followed to an absolute tolerance only.
const NEGLIGIBLE_SHARE: f64 = 1e-9;

/// The usual bounds on how fast the step may shrink and grow, and the margin it keeps.
const STEP_FACTORS: [f64; 2] = [0.2, 6.0];
const SAFETY: f64 = 0.9;

/// A jump in a rate is crossed by a few steps of the least length; a blow-up needs ever more.
const MAX_FORCED_STEPS: usize = 20;

pub struct Integrator<'a> {
    dynamics: &'a Dynamics,
    tolerance: f64,
    pub time: f64,
    pub state: Vec<f64>,
    length: f64,
    forced_steps: usize,
}

pub struct Step {
    pub state: Vec<f64>,
    errors: Vec<f64>,
}

fn add_combination(vector: &mut [f64], weights: &[f64], stages: &[Vec<f64>], scale: f64) {
    for (weight, stage) in weights.iter().zip(stages) {
        for (entry, value) in vector.iter_mut().zip(stage) {
            *entry += scale * weight * value;
        }
    }
}

pub fn largest(values: &[f64]) -> f64 {
    values
        .iter()
        .fold(0.0, |largest, value| value.abs().max(largest))
}

/// None if the step leaves the range of doubles or the domain of the rates.
pub fn step(
    dynamics: &Dynamics,
    jacobian: &Matrix<f64>,
    state: &[f64],
    length: f64,
) -> Option<Step> {
    let shift = |i, j| if i == j { 1.0 / (GAMMA * length) } else { 0.0 };
    let matrix = Lu::new(Matrix::from_fn(state.len(), state.len(), |i, j| {
        shift(i, j) - jacobian[(i, j)]
    }))?;
    let (mut stages, mut point) = (Vec::new(), Vec::new());
    for (weights, couplings) in POINTS.iter().zip(COUPLINGS) {
        point = state.to_vec();
        add_combination(&mut point, weights, &stages, 1.0);
        let mut stage = dynamics.velocity(&point);
        add_combination(&mut stage, couplings, &stages, 1.0 / length);
        matrix.solve(&mut stage);
        stages.push(stage);
    }
    let errors = stages.pop()?;
    let state: Vec<f64> = point
        .iter()
        .zip(&errors)
        .map(|(x, error)| x + error)
        .collect();
    state
        .iter()
        .all(|x| x.is_finite())
        .then_some(Step { state, errors })
}

impl<'a> Integrator<'a> {
    pub fn new(dynamics: &'a Dynamics, time: f64, state: Vec<f64>, tolerance: f64) -> Self {
        let pace = largest(dynamics.jacobian(&state).entries());
        Self {
            dynamics,
            tolerance,
            time,
            state,
            length: tolerance.sqrt() / pace.max(1.0),
            forced_steps: 0,
        }
    }

    /// The largest error, in units of what is allowed.
    fn excess(&self, step: &Step) -> f64 {
        let floor =
            NEGLIGIBLE_SHARE * largest(&self.state).max(largest(&step.state)) + f64::MIN_POSITIVE;
        let sizes = self
            .state
            .iter()
            .zip(&step.state)
            .map(|(a, b)| a.abs().max(b.abs()) + floor);
        let shares: Vec<f64> = step
            .errors
            .iter()
            .zip(sizes)
            .map(|(error, size)| error / size)
            .collect();
        largest(&shares) / self.tolerance
    }

    /// Takes one step, which ends at `limit` or before it.
    pub fn advance(&mut self, limit: f64) -> Result<()> {
        let jacobian = self.dynamics.jacobian(&self.state);
        let least = (4.0 * f64::EPSILON * self.time.abs()).max(f64::MIN_POSITIVE.sqrt());
        loop {
            checkpoint();
            let room = limit - self.time;
            let length = self.length.max(least).min(room);
            let step = step(self.dynamics, &jacobian, &self.state, length);
            let excess = step
                .as_ref()
                .map_or(f64::INFINITY, |step| self.excess(step));
            let proposal =
                length * (SAFETY / excess.powf(0.25)).clamp(STEP_FACTORS[0], STEP_FACTORS[1]);
            if excess > 1.0 && length > least {
                self.length = proposal;
                continue;
            }
            self.forced_steps = if length > least {
                0
            } else {
                self.forced_steps + 1
            };
            let Some(step) = step.filter(|_| self.forced_steps <= MAX_FORCED_STEPS) else {
                return Err(Error::unable(format!(
                    "the solution blows up or a rate is undefined near the time {}",
                    self.time as f32
                )));
            };
            self.state = step.state;
            (self.time, self.length) = match length < room {
                true => (self.time + length, proposal),
                false => (limit, self.length.max(proposal)),
            };
            return Ok(());
        }
    }
}

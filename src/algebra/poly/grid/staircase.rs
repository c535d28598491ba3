//! The monomials that a dense polynomial can have, and what it costs to interpolate them all.

use crate::algebra::poly::sparse::Radix;

/// Among several axes each has triangular matrices, which at this degree take 64 MB apiece.
const MAX_AXIS_DEGREE: u32 = 4096;

/// The most residues, over all primes: a gigabyte.
const MAX_RESIDUES: f64 = 1.3e8;

/// Nanoseconds for a point in one pass, for each product in it, and to lift one residue.
const PASS_COST: f64 = 7.0;
const PRODUCT_COST: f64 = 0.7;
const LIFT_COST: f64 = 120.0;

/// The exponents within a bound for each variable and a bound on their sum.
#[derive(Clone, Debug)]
pub struct Staircase {
    pub degrees: Vec<u32>,
    pub total: u64,
}

impl Staircase {
    pub fn new(mut degrees: Vec<u32>, total: u64) -> Self {
        degrees
            .iter_mut()
            .for_each(|degree| *degree = total.min((*degree).into()) as u32);
        let total = total.min(degrees.iter().map(|&degree| u64::from(degree)).sum());
        Self { degrees, total }
    }

    pub fn size(&self) -> f64 {
        let mut counts = vec![0.0; self.total as usize + 1];
        counts[0] = 1.0;
        for &degree in &self.degrees {
            (1..counts.len()).for_each(|sum| counts[sum] += counts[sum - 1]);
            (degree as usize + 1..counts.len())
                .rev()
                .for_each(|sum| counts[sum] -= counts[sum - degree as usize - 1]);
        }
        counts.iter().sum()
    }

    /// Nanoseconds to find integers of `bits` bits, with this many `transforms` and this much further
    /// work at each point and prime. Infinite if the grid is too large.
    pub fn cost(&self, bits: u64, transforms: f64, work: f64) -> f64 {
        let axes = || self.degrees.iter().filter(|&&degree| degree > 0);
        let most = if axes().count() > 1 {
            MAX_AXIS_DEGREE
        } else {
            MAX_AXIS_DEGREE.pow(2)
        };
        if axes().any(|&degree| degree > most) || self.spaced_radix().is_none() {
            return f64::INFINITY;
        }
        let residues = self.size() * (bits + 2).div_ceil(61) as f64;
        let typical = 2.0 * self.total as f64 / (axes().count() + 1) as f64;
        let pass = |&degree: &u32| {
            2.0 * PASS_COST + PRODUCT_COST * f64::from(degree.min(MAX_AXIS_DEGREE)).min(typical)
        };
        let each = transforms * axes().map(pass).sum::<f64>() + work + LIFT_COST;
        if residues > MAX_RESIDUES {
            f64::INFINITY
        } else {
            residues * each
        }
    }

    /// Nanoseconds for a product that fills the staircase.
    pub fn product_cost(&self, bits: u64) -> f64 {
        // Half of the evaluation is on the factors' own, much smaller, staircases.
        if self.degrees.iter().any(|&degree| degree > MAX_AXIS_DEGREE) {
            f64::INFINITY
        } else {
            self.cost(bits, 2.0, 0.0)
        }
    }

    /// With a spare digit, so that a step along an axis never carries.
    pub(super) fn spaced_radix(&self) -> Option<Radix> {
        Radix::new(
            &self
                .degrees
                .iter()
                .map(|&degree| degree + u32::from(degree > 0))
                .collect::<Vec<_>>(),
        )
    }
}

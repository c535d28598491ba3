//! Boxes that run off towards the boundary or infinity.
//!
//! Bounds such as `x <= y/2, y <= x` creep for ever and never meet. Such a box is blown up along the
//! direction of its flight: with `y = x*y'` the factor `x` cancels, and what is left contradicts itself.
//! Every direction gives a true change of coordinates, so a wrong guess only wastes time.

use super::range::Range;
use super::relation::{Powers, exponent_of, product};

/// A range beyond `exp` of this, or of its negative, is in flight.
pub const HORIZON: f64 = 300.0;

/// An unknown that has gone this part of the way takes part in the flight.
const LEAST_DISTANCE: f64 = HORIZON / 6.0;

/// The slowest unknown may have a weight up to this.
const MAX_LEAST_WEIGHT: i32 = 3;

/// The part of a box where `pivot` is the nearest of the fleeing unknowns. Its place is taken by
/// a small `t`, and each unknown is `t^weight` times a new one.
pub struct Chart {
    pub pivot: usize,
    weights: Vec<i32>,
    pub cell: Vec<Range>,
}

/// The logarithmic distance of a range from 1: positive towards zero.
fn distance(range: Range) -> f64 {
    (-range.high.ln()).max(0.0) - range.low.ln().max(0.0)
}

pub fn is_remote(range: Range) -> bool {
    // exp(-HORIZON) and exp(HORIZON), rounded away from 1.
    range.high < 5e-131 || range.low > 2e130
}

/// Small integers in about the ratios of the distances.
fn weights(distances: &[f64]) -> Vec<i32> {
    let nearest = distances
        .iter()
        .map(|distance| distance.abs())
        .filter(|distance| *distance > 0.0)
        .fold(HORIZON, f64::min);
    let scaled = |least: i32| {
        distances
            .iter()
            .map(move |distance| distance / nearest * f64::from(least))
    };
    let fits = |least: &i32| scaled(*least).all(|weight| (weight - weight.round()).abs() < 0.3);
    scaled((1..=MAX_LEAST_WEIGHT).find(fits).unwrap_or(1))
        .map(|weight| weight.round() as i32)
        .collect()
}

/// Charts that cover the box. The `frozen` unknowns are the `t` of earlier charts.
pub fn cover(cell: &[Range], frozen: &[usize]) -> Vec<Chart> {
    let flight = |(unknown, range): (usize, &Range)| {
        Some(distance(*range))
            .filter(|distance| distance.abs() > LEAST_DISTANCE && !frozen.contains(&unknown))
            .unwrap_or(0.0)
    };
    let weights = weights(&cell.iter().enumerate().map(flight).collect::<Vec<_>>());
    let chart = |pivot: usize| {
        let range = |(unknown, weight): (usize, &i32)| match weight {
            0 => cell[unknown],
            // No smaller than needed, so that its powers stay apart in floats.
            _ if unknown == pivot => Range {
                low: 0.0,
                high: cell[pivot].root(*weight).high.max((-LEAST_DISTANCE).exp()),
            },
            1.. => Range {
                low: 0.0,
                high: 1.0,
            },
            _ => Range {
                low: 1.0,
                high: f64::INFINITY,
            },
        };
        Chart {
            pivot,
            weights: weights.clone(),
            cell: weights.iter().enumerate().map(range).collect(),
        }
    };
    (0..cell.len())
        .filter(|&unknown| weights[unknown] != 0)
        .map(chart)
        .collect()
}

impl Chart {
    pub fn image(&self, powers: &Powers) -> Powers {
        let weight: i32 = powers
            .iter()
            .map(|&(unknown, exponent)| exponent * self.weights[unknown])
            .sum();
        product(
            powers,
            &[(self.pivot, weight - exponent_of(powers, self.pivot))],
        )
    }
}

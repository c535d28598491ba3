//! Where and along which unknown a box is cut.

use super::charts::{HORIZON, is_remote};
use super::propagation::Propagator;
use super::range::Range;
use super::relation::Empty;

/// Logarithms this near to an unknown's scale are cut evenly, and farther ones ever more coarsely.
const SCALE_WIDTH: f64 = 3.0;

/// A box this thin that is neither empty nor certified holds a multiple root.
pub const LEAST_WIDTH: f64 = 1e-10;

/// Narrowing goes on while it takes this fraction from some range.
const WORTHWHILE_GAIN: f64 = 0.3;

/// In comparing boxes, a range narrower than this part of the widest counts as thin enough.
const NEGLIGIBLE_WIDTH: f64 = 0.05;

/// Measures ranges so that even those that reach 0 or infinity have a width and a middle.
pub struct Metric {
    /// The logarithm of each unknown's likely size.
    scales: Vec<f64>,
    /// Unknowns that are only known to be tiny, and are never cut.
    pub frozen: Vec<usize>,
}

pub fn has_gained(before: &[f64], after: &[f64]) -> bool {
    before
        .iter()
        .zip(after)
        .any(|(old, new)| *old > LEAST_WIDTH && *new < (1.0 - WORTHWHILE_GAIN) * old)
}

impl Metric {
    pub fn new(unknowns: usize, frozen: Vec<usize>) -> Self {
        Self {
            scales: vec![0.0; unknowns],
            frozen,
        }
    }

    /// Takes the first bounds as the scales.
    pub fn fit(&mut self, cell: &[Range]) {
        let scale = |range: &Range| {
            [range.high, range.low]
                .map(f64::ln)
                .into_iter()
                .find(|end| end.abs() < HORIZON)
        };
        self.scales = cell
            .iter()
            .map(|range| scale(range).unwrap_or(0.0))
            .collect();
    }

    fn marks(&self, unknown: usize, range: Range) -> [f64; 2] {
        let mark = |end: f64| {
            ((end.ln().clamp(-2.0 * HORIZON, 2.0 * HORIZON) - self.scales[unknown]) / SCALE_WIDTH)
                .asinh()
        };
        [mark(range.low), mark(range.high)]
    }

    pub fn widths(&self, cell: &[Range]) -> Vec<f64> {
        let width = |(unknown, range): (usize, &Range)| {
            let [low, high] = self.marks(unknown, *range);
            if self.frozen.contains(&unknown) {
                0.0
            } else {
                high - low
            }
        };
        cell.iter().enumerate().map(width).collect()
    }

    pub fn middle(&self, unknown: usize, range: Range) -> f64 {
        let [low, high] = self.marks(unknown, range);
        (self.scales[unknown] + SCALE_WIDTH * ((low + high) / 2.0).sinh())
            .exp()
            .clamp(range.low, range.high)
    }

    /// Halves each of the first `count` unknowns in turn, keeps what both halves agree on, and returns
    /// the pair that leaves the least volume.
    pub fn try_halves(
        &self,
        count: usize,
        cell: &mut [Range],
        propagator: &mut Propagator,
    ) -> Result<[Vec<Range>; 2], Empty> {
        let negligible =
            NEGLIGIBLE_WIDTH * self.widths(cell).into_iter().fold(LEAST_WIDTH, f64::max);
        let volume = |cell: &[Range]| {
            self.widths(cell)
                .iter()
                .map(|width| (width + negligible).ln())
                .sum::<f64>()
        };
        let mut best = (f64::INFINITY, [cell.to_vec(), cell.to_vec()]);
        for unknown in (0..count).filter(|unknown| !self.frozen.contains(unknown)) {
            let (Range { low, high }, middle) =
                (cell[unknown], self.middle(unknown, cell[unknown]));
            let halves = [Range { low, high: middle }, Range { low: middle, high }].map(|half| {
                let mut part = cell.to_vec();
                part[unknown] = half;
                propagator.narrow(&mut part, Some(unknown)).ok()?;
                Some(part).filter(|part| {
                    !(part.iter().copied().any(is_remote) && propagator.refutes(part))
                })
            });
            match halves {
                [None, None] => return Err(Empty),
                [Some(part), None] | [None, Some(part)] => cell.copy_from_slice(&part),
                [Some(lower), Some(upper)] => {
                    let whole = volume(cell);
                    let left = (volume(&lower) - whole).exp() + (volume(&upper) - whole).exp();
                    for (range, (a, b)) in cell.iter_mut().zip(lower.iter().zip(&upper)) {
                        *range = a.hull(*b);
                    }
                    if left < best.0 {
                        best = (left, [lower, upper]);
                    }
                }
            }
        }
        let within = |half: Vec<Range>| {
            half.iter()
                .zip(cell.iter())
                .map(|(range, whole)| range.meet(*whole).unwrap_or(*range))
                .collect()
        };
        Ok(best.1.map(within))
    }
}

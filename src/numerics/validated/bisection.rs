//! Where and along which variable a box is cut.
//!
//! Both halves of a few promising variables are narrowed. Their hull is kept (Trombettoni and Chabert,
//! "Constructive interval disjunction"), and the cut is the one that gains most on both sides (Achterberg,
//! Koch and Martin, "Branching rules revisited").

use super::propagation::Propagator;
use super::relation::Empty;
use crate::numerics::floating::newton::Scale;
use crate::numerics::interval::{Extended, Interval};

/// A range that is narrower, relative to its values, is not cut in doubles.
pub const LEAST_WIDTH: f64 = 1e-7;

/// What an open end adds to a width.
const OPEN_WIDTH: f64 = 2000.0;

/// A range of logarithms is cut evenly near its centre, and in geometric steps from this far on.
const NEAR: f64 = 3.0;

/// An unbounded range that starts beyond this distance is cut no more.
pub const HORIZON: f64 = 3e4;

/// Keeps a cut off the round numbers and off the known root.
const SKEW: f64 = 0.4871;

const TRIALS: usize = 4;

/// Measures ranges so that even those that reach 0 or infinity have a width and a middle.
#[derive(Clone)]
pub struct Metric {
    scales: Vec<Scale>,
    /// The logarithm of a typical size of each variable.
    centres: Vec<f64>,
}

impl Metric {
    pub fn new(ranges: &[Interval], scales: &[Scale]) -> Self {
        let centre = |(range, scale): (&Interval, &Scale)| match scale {
            Scale::Linear => Some(range.magnitude().ln().min(0.0))
                .filter(|size| size.is_finite())
                .unwrap_or(0.0),
            Scale::Logarithmic => {
                let [low, high] = [range.abs().low, range.abs().high].map(Extended::ln);
                if (high - low) < 40.0 {
                    low.midpoint(high)
                } else {
                    0.0_f64.max(low).min(high)
                }
            }
        };
        Self {
            scales: scales.to_vec(),
            centres: ranges.iter().zip(scales).map(centre).collect(),
        }
    }

    /// Takes the sizes at a root, or in a small box, as typical.
    pub fn centre_on(&mut self, ranges: &[Interval]) {
        for (variable, range) in ranges.iter().enumerate().filter(|(variable, range)| {
            self.scales[*variable] == Scale::Logarithmic
                && range.is_bounded()
                && !range.contains_zero()
        }) {
            self.centres[variable] = range.middle().ln();
        }
    }

    pub fn with_variable(&self, scales: &[Scale]) -> Self {
        Self {
            scales: scales.to_vec(),
            centres: [&self.centres[..], &[0.0]].concat(),
        }
    }

    fn is_logarithmic(&self, variable: usize, range: Interval) -> bool {
        self.scales[variable] == Scale::Logarithmic && !range.straddles_zero()
    }

    /// The ends as logarithms of sizes from the centre; for a linear variable, as inverse hyperbolic sines.
    pub fn ends(&self, variable: usize, range: Interval) -> [f64; 2] {
        let centre = self.centres[variable];
        if self.is_logarithmic(variable, range) {
            return [range.abs().low, range.abs().high].map(|end| end.ln() - centre);
        }
        [range.low, range.high].map(|end| match end.ln() - centre {
            far @ 30.0.. => {
                (far + std::f64::consts::LN_2) * if end.is_negative() { -1.0 } else { 1.0 }
            }
            _ => (end * Extended::exp(-centre)).to_f64().asinh(),
        })
    }

    #[inline]
    pub fn width(&self, variable: usize, range: Interval) -> f64 {
        let [low, high] = if self.is_logarithmic(variable, range) {
            let size = range.abs();
            if size.high < size.low * Extended::small(2.0) {
                return ((size.high - size.low) / size.low).to_f64();
            }
            [size.low, size.high].map(|end| end.rough_log2() * std::f64::consts::LN_2)
        } else {
            self.ends(variable, range)
        };
        if (high - low).is_finite() {
            high - low
        } else {
            OPEN_WIDTH * f64::from(1 + u8::from(low.is_infinite() && high.is_infinite()))
        }
    }

    pub fn widths(&self, ranges: &[Interval]) -> Vec<f64> {
        ranges
            .iter()
            .enumerate()
            .map(|(variable, range)| self.width(variable, *range))
            .collect()
    }

    /// How far from its centre a range starts that runs on for ever; 0 for any other.
    pub fn flight(&self, variable: usize, range: Interval) -> f64 {
        match self.ends(variable, range) {
            [f64::NEG_INFINITY, high] => (-high).max(0.0),
            [low, f64::INFINITY] => low.max(0.0),
            _ => 0.0,
        }
    }

    /// The point with this coordinate, in the terms of `ends`.
    pub fn point(&self, variable: usize, range: Interval, coordinate: f64) -> Extended {
        let centre = self.centres[variable];
        let (size, is_negative) = match self.is_logarithmic(variable, range) {
            true => (Extended::exp(coordinate + centre), range.low.is_negative()),
            false if coordinate.abs() > 30.0 => (
                Extended::exp(coordinate.abs() + centre - std::f64::consts::LN_2),
                coordinate < 0.0,
            ),
            false => (
                Extended::exp(centre) * coordinate.abs().sinh().into(),
                coordinate < 0.0,
            ),
        };
        if is_negative { -size } else { size }
    }

    pub fn middle(&self, variable: usize, range: Interval) -> Extended {
        if self.scales[variable] == Scale::Logarithmic && range.straddles_zero() {
            return Extended::ZERO;
        }
        let coordinate = match self.ends(variable, range) {
            [f64::NEG_INFINITY, f64::INFINITY] => SKEW,
            [f64::NEG_INFINITY, high] => (2.0 * high - NEAR).min(-SKEW),
            [low, f64::INFINITY] => (2.0 * low + NEAR).max(SKEW),
            [low, high] if high - low < 2.0 * NEAR => low + SKEW * (high - low),
            ends => {
                let [low, high] = ends.map(|end| (end / NEAR).asinh());
                (low + SKEW * (high - low)).sinh() * NEAR
            }
        };
        self.point(variable, range, coordinate)
            .max(range.low)
            .min(range.high)
    }
}

/// The logarithm of the ratio of two volumes, in which no one side counts for much and sides below `floor` for little.
pub fn gain(before: &[f64], after: &[f64], floor: f64) -> f64 {
    before
        .iter()
        .zip(after)
        .filter(|(old, new)| new < old)
        .map(|(old, new)| ((old + floor) / (new + floor)).ln().min(2.0))
        .sum()
}

/// What the cuts along each variable have gained lately.
#[derive(Clone)]
pub struct History {
    scores: Vec<f64>,
    tried: Vec<usize>,
    clock: usize,
}

pub enum Cut {
    /// Half of some range was empty.
    Narrowed,
    Halves([Vec<Interval>; 2]),
    /// No range can be cut.
    None,
}

impl History {
    /// The preferred variables are tried first.
    pub fn new(variables: usize, is_preferred: impl Fn(usize) -> bool) -> Self {
        Self {
            scores: (0..variables)
                .map(|variable| if is_preferred(variable) { 1e3 } else { 0.5 })
                .collect(),
            tried: vec![0; variables],
            clock: 0,
        }
    }

    /// Narrows the box on the way. Only the first `movable` variables are cut.
    pub fn cut(
        &mut self,
        ranges: &mut [Interval],
        movable: usize,
        metric: &Metric,
        propagator: &mut Propagator,
    ) -> Result<Cut, Empty> {
        self.clock += 1;
        let widths = metric.widths(ranges);
        let can_cut = |&variable: &usize| {
            widths[variable] > LEAST_WIDTH && metric.flight(variable, ranges[variable]) < HORIZON
        };
        let mut candidates: Vec<usize> = (0..movable).filter(can_cut).collect();
        let widest = candidates
            .iter()
            .map(|&variable| widths[variable])
            .fold(0.0, f64::max)
            .min(1.0);
        let promise = |variable: usize| {
            self.scores[variable] * widths[variable] / (widths[variable] + 0.1 * widest)
        };
        candidates.sort_by(|a, b| promise(*b).total_cmp(&promise(*a)));
        let fresh = candidates
            .iter()
            .take_while(|&&variable| self.tried[variable] == 0 && self.scores[variable] > 1.0)
            .count();
        let others = candidates.split_off(candidates.len().min(TRIALS.max(fresh)));
        let neglect = |variable: usize| {
            (self.clock - self.tried[variable]) as f64 * widths[variable].min(10.0)
        };
        candidates.extend(
            others
                .into_iter()
                .max_by(|a, b| neglect(*a).total_cmp(&neglect(*b))),
        );
        let (mut best, mut has_narrowed) = (None, false);
        for variable in candidates {
            let (range, before) = (ranges[variable], metric.widths(ranges));
            let middle = metric.middle(variable, range);
            if !(range.low < middle && middle < range.high) {
                continue;
            }
            let halves = [
                Interval::new(range.low, middle),
                Interval::new(middle, range.high),
            ]
            .map(|half| {
                let mut part = ranges.to_vec();
                part[variable] = half;
                propagator
                    .narrow(&mut part, Some(variable))
                    .ok()
                    .map(|()| part)
            });
            propagator.work += 6 * ranges.len();
            let gains = halves.each_ref().map(|half| {
                half.as_ref()
                    .map(|half| gain(&before, &metric.widths(half), 0.05 * widest) + 0.1)
            });
            let score = match gains {
                [Some(first), Some(second)] => (first * second).sqrt(),
                [first, second] => 2.0 * first.or(second).ok_or(Empty)? + 1.0,
            };
            self.scores[variable] = if self.tried[variable] == 0 {
                score
            } else {
                0.6 * self.scores[variable] + 0.4 * score
            };
            self.tried[variable] = self.clock;
            match halves {
                [Some(first), Some(second)] => {
                    ranges
                        .iter_mut()
                        .zip(first.iter().zip(&second))
                        .for_each(|(range, (a, b))| *range = a.hull(*b));
                    if best.as_ref().is_none_or(|(known, _)| score > *known) {
                        best = Some((score, [first, second]));
                    }
                }
                [first, second] => {
                    ranges.copy_from_slice(&first.or(second).ok_or(Empty)?);
                    has_narrowed = true;
                }
            }
        }
        let within = |half: &Vec<Interval>| {
            half.iter()
                .zip(&*ranges)
                .map(|(own, whole)| own.meet(*whole))
                .collect::<Option<Vec<_>>>()
        };
        Ok(
            match best.map(|(_, halves)| halves.each_ref().map(within)) {
                _ if has_narrowed => Cut::Narrowed,
                Some([Some(first), Some(second)]) => Cut::Halves([first, second]),
                Some(_) => Cut::Narrowed,
                None => Cut::None,
            },
        )
    }
}

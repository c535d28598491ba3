//! Curves by adaptive sampling. An interval is halved while its middle is off the chord, and a curve
//! is broken where halving does not close a jump.

use super::figure::{Point, Scale, between, distance};
use crate::control::checkpoint;

/// A prime, so that the samples do not fall in step with a periodic function.
const FIRST_INTERVALS: u32 = 211;
const MAX_HALVINGS: u32 = 14;

/// Bounds the work on a curve that oscillates without end.
const MAX_POINTS: usize = 60_000;

/// As shares of the curve's extent: the error of a chord, and the gap that is a jump.
const TOLERANCE: f64 = 4e-4;
const JUMP: f64 = 0.02;

/// The share of the samples at either end that a pole may own.
const OUTLIERS: f64 = 0.04;

pub struct Curve {
    pub paths: Vec<Vec<Point>>,
    /// The heights worth showing. They are all of them, unless the curve has a pole.
    pub heights: Option<[f64; 2]>,
    pub has_pole: bool,
}

struct Sampler<'a> {
    point_at: &'a dyn Fn(f64) -> Point,
    scales: [Scale; 2],
    /// Of the first samples' positions, outliers aside.
    cores: [[f64; 2]; 2],
    paths: Vec<Vec<Point>>,
    count: usize,
    has_pole: bool,
}

fn quantiles(values: impl Iterator<Item = f64>, tail: f64) -> Option<[f64; 2]> {
    let mut values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    values.sort_by(f64::total_cmp);
    let skipped = (tail * values.len() as f64) as usize;
    Some([*values.get(skipped)?, values[values.len() - 1 - skipped]])
}

impl Sampler<'_> {
    /// In units of the curve's extent.
    fn place(&self, point: Point) -> Option<Point> {
        let place = [0, 1].map(|i| {
            let [low, high] = self.cores[i];
            let extent = if high - low > TOLERANCE.powi(3) * high.abs() {
                high - low
            } else {
                high.abs().max(1.0)
            };
            (self.scales[i].position(point[i]) - low) / extent
        });
        place.iter().all(|x| x.is_finite()).then_some(place)
    }

    fn extend(&mut self, point: Point) {
        self.count += 1;
        match (self.place(point), self.paths.last_mut()) {
            (Some(_), Some(path)) => path.push(point),
            _ => self.paths.push(Vec::new()),
        }
    }

    /// Adds the points after `start`, up to `end`.
    fn refine(&mut self, start: (f64, Point), end: (f64, Point), halvings: u32) {
        checkpoint();
        let share = start.0.midpoint(end.0);
        let middle = (share, (self.point_at)(share));
        let places = [start.1, middle.1, end.1].map(|point| self.place(point));
        let is_straight = match places {
            [Some(a), Some(m), Some(b)] => {
                distance(m, between(a, b, 0.5)) < TOLERANCE * m[1].abs().max(1.0)
            }
            _ => places == [None; 3],
        };
        if !is_straight && halvings < MAX_HALVINGS && self.count < MAX_POINTS {
            self.refine(start, middle, halvings + 1);
            return self.refine(middle, end, halvings + 1);
        }
        if !is_straight && halvings == MAX_HALVINGS {
            self.has_pole |= places
                .iter()
                .flatten()
                .any(|place| place[1].abs() > 1.0 / JUMP);
            if places[0]
                .zip(places[2])
                .is_some_and(|(a, b)| distance(a, b) > JUMP)
            {
                self.paths.push(Vec::new());
            }
        }
        self.extend(end.1);
    }
}

/// The curve whose points are `point_at(share)` for the shares from 0 to 1.
pub fn trace(point_at: &dyn Fn(f64) -> Point, scales: [Scale; 2]) -> Curve {
    let shares = (0..=FIRST_INTERVALS).map(|step| f64::from(step) / f64::from(FIRST_INTERVALS));
    let first: Vec<(f64, Point)> = shares.map(|share| (share, point_at(share))).collect();
    let positions = |i: usize| {
        first
            .iter()
            .map(move |sample| scales[i].position(sample.1[i]))
    };
    let mut sampler = Sampler {
        point_at,
        scales,
        cores: [0, 1].map(|i| quantiles(positions(i), OUTLIERS).unwrap_or([0.0, 1.0])),
        paths: vec![Vec::new()],
        count: 0,
        has_pole: false,
    };
    sampler.extend(first[0].1);
    for pair in first.windows(2) {
        sampler.refine(pair[0], pair[1], 0);
    }
    let Sampler {
        mut paths,
        cores: [_, [low, high]],
        has_pole,
        ..
    } = sampler;
    paths.retain(|path| path.len() > 1);
    let mut heights = quantiles(
        paths
            .iter()
            .flatten()
            .map(|point| scales[1].position(point[1])),
        0.0,
    );
    if has_pole && low < high {
        let margin = (high - low) / 4.0;
        heights =
            heights.map(|[least, greatest]| [least.max(low - margin), greatest.min(high + margin)]);
    }
    Curve {
        paths,
        heights: heights.map(|range| range.map(|position| scales[1].value(position))),
        has_pole,
    }
}

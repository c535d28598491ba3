//! Bifurcation diagrams, from all steady states at each of many values of a parameter.
//!
//! No branch is followed, so one that is joined to no other is found like the rest. Intervals in which
//! the number or the stability of the states changes are halved, and then neighbouring samples are linked.

use super::figure::{Axis, Layer, Mark, Point, between};
use crate::control::{Result, parallel, progress};

/// A change is located to 2^-12 of the first spacing.
const LOCATING_ROUNDS: usize = 12;

/// A branch that moves by more than this share of the picture between samples gets another, this
/// many times over.
const STEEP: f64 = 0.025;
const SMOOTHING_ROUNDS: usize = 6;

/// Moves the inner samples off round numbers, where bifurcations of textbook models lie.
const SKEW: f64 = 0.0137;

/// States this far apart, as a share of the largest values, are no two sides of one fold.
const FOLD_GAP: f64 = 0.1;

pub struct Equilibrium {
    pub state: Vec<f64>,
    pub height: f64,
    pub unstable_directions: usize,
}

struct Sample {
    share: f64,
    value: f64,
    states: Vec<Equilibrium>,
}

struct Diagram<'a> {
    axes: &'a [Axis; 2],
    samples: Vec<Sample>,
    /// The largest size of each coordinate.
    scales: Vec<f64>,
}

/// What has been drawn so far.
#[derive(Default)]
pub(super) struct Drawing {
    pub stable: Vec<Vec<Point>>,
    pub unstable: Vec<Vec<Point>>,
    folds: Vec<Point>,
    hopf_points: Vec<Point>,
}

impl Sample {
    fn signature(&self) -> Vec<usize> {
        let mut signature: Vec<usize> = self
            .states
            .iter()
            .map(|state| state.unstable_directions)
            .collect();
        signature.sort_unstable();
        signature
    }
}

impl Drawing {
    fn segment(&mut self, from: Point, to: Point, kind: &Equilibrium) {
        let paths = if kind.unstable_directions == 0 {
            &mut self.stable
        } else {
            &mut self.unstable
        };
        match paths.iter_mut().rfind(|path| path.last() == Some(&from)) {
            Some(path) => path.push(to),
            None => paths.push(vec![from, to]),
        }
    }
}

impl Diagram<'_> {
    fn gap(&self, a: &Equilibrium, b: &Equilibrium) -> f64 {
        let gaps = a
            .state
            .iter()
            .zip(&b.state)
            .zip(&self.scales)
            .map(|((x, y), scale)| (x - y).abs() / scale);
        gaps.fold(0.0, f64::max)
    }

    /// Pairs of states of the two samples, the nearest first. Equal stability counts for nearness.
    fn links(&self, left: &Sample, right: &Sample) -> Vec<[usize; 2]> {
        let cost = |&[i, j]: &[usize; 2]| {
            let (a, b) = (&left.states[i], &right.states[j]);
            self.gap(a, b)
                * if a.unstable_directions == b.unstable_directions {
                    1.0
                } else {
                    8.0
                }
        };
        let mut pairs: Vec<_> = (0..left.states.len())
            .flat_map(|i| (0..right.states.len()).map(move |j| [i, j]))
            .collect();
        pairs.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        let mut links: Vec<[usize; 2]> = Vec::new();
        for pair in pairs {
            if links
                .iter()
                .all(|link| link[0] != pair[0] && link[1] != pair[1])
            {
                links.push(pair);
            }
        }
        links
    }

    fn add(&mut self, samples: Vec<Sample>) {
        for state in samples.iter().flat_map(|sample| &sample.states) {
            self.scales.resize(state.state.len(), f64::MIN_POSITIVE);
            self.scales
                .iter_mut()
                .zip(&state.state)
                .for_each(|(scale, x)| *scale = scale.max(x.abs()));
        }
        self.samples.extend(samples);
        self.samples.sort_by(|a, b| a.share.total_cmp(&b.share));
    }

    /// The middles of the intervals that need another sample.
    fn wanted(&self, round: usize) -> Vec<f64> {
        let position = |state: &Equilibrium| self.axes[1].scale.position(state.height);
        let heights = || {
            self.samples
                .iter()
                .flat_map(|sample| &sample.states)
                .map(position)
                .filter(|x| x.is_finite())
        };
        let extent = heights().fold(f64::MIN, f64::max) - heights().fold(f64::MAX, f64::min);
        let is_steep = |left: &Sample, right: &Sample| {
            let rise =
                |[i, j]: [usize; 2]| (position(&left.states[i]) - position(&right.states[j])).abs();
            self.links(left, right)
                .into_iter()
                .any(|link| rise(link) > STEEP * extent)
        };
        let open = self.samples.windows(2).filter(|pair| {
            pair[0].signature() != pair[1].signature()
                || round < SMOOTHING_ROUNDS && is_steep(&pair[0], &pair[1])
        });
        open.map(|pair| pair[0].share.midpoint(pair[1].share))
            .collect()
    }

    fn point(&self, sample: &Sample, index: usize) -> Point {
        [sample.value, sample.states[index].height]
    }

    /// Two states that begin (on side 1 of an interval) or end (on side 0) together, and differ in one unstable direction, meet in a fold.
    fn close_folds(
        &self,
        sample: &Sample,
        side: usize,
        mut ends: Vec<usize>,
        drawing: &mut Drawing,
    ) {
        while let Some(first) = ends.pop() {
            let gap = |other: &usize| self.gap(&sample.states[first], &sample.states[*other]);
            let directions = |index: usize| sample.states[index].unstable_directions;
            let partners = ends
                .iter()
                .copied()
                .filter(|other| directions(*other).abs_diff(directions(first)) == 1);
            if let Some(second) = partners
                .min_by(|a, b| gap(a).total_cmp(&gap(b)))
                .filter(|other| gap(other) < FOLD_GAP)
            {
                ends.retain(|end| *end != second);
                let fold = between(self.point(sample, first), self.point(sample, second), 0.5);
                for end in [first, second] {
                    let points = [self.point(sample, end), fold];
                    drawing.segment(points[side], points[1 - side], &sample.states[end]);
                }
                drawing.folds.push(fold);
            }
        }
    }

    fn draw(&self) -> Drawing {
        let mut drawing = Drawing::default();
        for pair in self.samples.windows(2) {
            let links = self.links(&pair[0], &pair[1]);
            for &[i, j] in &links {
                let (from, to) = (&pair[0].states[i], &pair[1].states[j]);
                drawing.segment(self.point(&pair[0], i), self.point(&pair[1], j), from);
                if from.unstable_directions.abs_diff(to.unstable_directions) == 2
                    && pair[0].states.len() == pair[1].states.len()
                {
                    drawing.hopf_points.push(self.point(&pair[1], j));
                }
            }
            for (side, sample) in pair.iter().enumerate() {
                let ends = (0..sample.states.len())
                    .filter(|index| links.iter().all(|link| link[side] != *index));
                self.close_folds(sample, side, ends.collect(), &mut drawing);
            }
        }
        drawing
    }
}

/// The branches through states that are known at some values, in the order of those.
pub(super) fn branches(samples: Vec<(f64, Vec<Equilibrium>)>) -> Drawing {
    let mut diagram = Diagram {
        axes: &Default::default(),
        samples: Vec::new(),
        scales: Vec::new(),
    };
    diagram.add(
        samples
            .into_iter()
            .zip(0..)
            .map(|((value, states), place)| Sample {
                share: f64::from(place),
                value,
                states,
            })
            .collect(),
    );
    diagram.draw()
}

/// `solve` gives the isolated states at a value on the first axis. It is asked for the `extra` values too.
pub fn layers(
    solve: &(dyn Fn(f64) -> Result<Vec<Equilibrium>> + Sync),
    axes: &[Axis; 2],
    intervals: usize,
    extra: &[f64],
) -> Result<Vec<Layer>> {
    let mut diagram = Diagram {
        axes,
        samples: Vec::new(),
        scales: Vec::new(),
    };
    // The ends are moved inwards too: a rate constant of exactly zero makes another network.
    let share =
        |step: usize| ((step as f64 + SKEW) / intervals as f64).min(1.0 - SKEW / intervals as f64);
    let mut shares: Vec<f64> = (0..=intervals)
        .map(share)
        .chain(extra.iter().map(|value| axes[0].share(*value)))
        .collect();
    for round in 0..=LOCATING_ROUNDS {
        progress("solving at each sample", round, Some(LOCATING_ROUNDS + 1));
        let sample = |&share: &f64| {
            solve(axes[0].at(share)).map(|states| Sample {
                share,
                value: axes[0].at(share),
                states,
            })
        };
        let samples = parallel::map(&shares, sample)
            .into_iter()
            .collect::<Result<Vec<_>>>()?;
        diagram.add(samples);
        shares = diagram.wanted(round);
    }
    let drawing = diagram.draw();
    Ok(vec![
        Layer::new(Mark::Solid, Some(0), drawing.stable).labelled("stable"),
        Layer::new(Mark::Dashed, Some(1), drawing.unstable).labelled("unstable"),
        Layer::new(Mark::Dots, None, vec![drawing.folds]).labelled("fold"),
        Layer::new(Mark::Diamonds, Some(2), vec![drawing.hopf_points]).labelled("Hopf"),
    ])
}

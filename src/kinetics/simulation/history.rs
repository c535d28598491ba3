//! The past of a simulation, for the values that delays ask for.

use std::rc::Rc;

use super::layout::Layout;
use crate::numerics::floating::segment::Segment;
use crate::numerics::graph::{Doubles, Tape};

struct Delay {
    value: Tape,
    lag: Tape,
    /// Whether the value holds delayed ones.
    is_nested: bool,
}

pub struct History {
    delays: Vec<Delay>,
    size: usize,
    first_delay: usize,
    /// Before the start all is as it is then, while the time runs.
    start: Vec<f64>,
    /// Each with the switched parameters that held during it.
    segments: Vec<(Segment, Rc<[f64]>)>,
}

impl History {
    pub fn new(layout: &Layout, start: Vec<f64>) -> Self {
        let delay = |[value, lag]: &[_; 2]| Delay {
            value: Tape::new(layout.width(), [value]),
            lag: Tape::new(layout.width(), [lag]),
            is_nested: crate::numerics::graph::Formula::unknowns(value).last()
                >= Some(&layout.first_delay()),
        };
        Self {
            delays: layout.delays.iter().map(delay).collect(),
            size: layout.size(),
            first_delay: layout.first_delay(),
            start,
            segments: Vec::new(),
        }
    }

    pub fn is_needed(&self) -> bool {
        !self.delays.is_empty()
    }

    pub fn length(&self) -> usize {
        self.segments.len()
    }

    /// A segment holds until the next one begins.
    pub fn push(&mut self, segment: &Segment, parameters: &[f64]) {
        if self.is_needed() {
            self.segments.push((
                segment.clone(),
                parameters[..self.first_delay - self.size - 1].into(),
            ));
        }
    }

    /// Without its delayed values. Past the last segment, its polynomial goes on.
    fn point(&self, time: f64) -> Vec<f64> {
        let mut point = self.start.clone();
        if let Some((segment, switched)) =
            self.segments[..self.segments.partition_point(|own| own.0.span[0] <= time)].last()
        {
            point[..self.size]
                .copy_from_slice(&segment.at(time.min(2.0 * segment.span[1] - segment.span[0])));
            point[self.size + 1..self.first_delay].copy_from_slice(switched);
        }
        point[self.size] = time;
        point
    }

    /// Works out the first so many delayed values of a point.
    fn fill(&self, point: &mut [f64], count: usize) {
        for (index, delay) in self.delays[..count].iter().enumerate() {
            let lag = delay.lag.evaluate(&Doubles, point)[0];
            let mut past = if lag > 0.0 {
                self.point(point[self.size] - lag)
            } else {
                point.to_vec()
            };
            if lag > 0.0 && delay.is_nested {
                self.fill(&mut past, index);
            }
            point[self.first_delay + index] = if lag >= 0.0 {
                delay.value.evaluate(&Doubles, &past)[0]
            } else {
                f64::NAN
            };
        }
    }

    pub fn completed(&self, time: f64, state: &[f64], parameters: &[f64]) -> Vec<f64> {
        let mut point = [state, &[time], parameters].concat();
        self.fill(&mut point, self.delays.len());
        point
    }

    pub fn update(&self, time: f64, state: &[f64], parameters: &mut [f64]) {
        if self.is_needed() {
            parameters.copy_from_slice(&self.completed(time, state, parameters)[self.size + 1..]);
        }
    }

    /// A step that is no longer asks only for what is known.
    pub fn shortest_lag(&self, point: &[f64]) -> f64 {
        self.delays
            .iter()
            .map(|delay| delay.lag.evaluate(&Doubles, point)[0])
            .filter(|lag| *lag > 0.0)
            .fold(f64::INFINITY, f64::min)
    }
}

//! Keeps a step from passing over a smooth pulse in time.
//!
//! An integrator sees its rates only at a few points of each step. Here each part of a rate that depends on the
//! time alone gets an enclosure of its slope, and the step is halved until those points tell the whole story.

use crate::numerics::graph::{Formula, Map, Node, Ranges, Tape};
use crate::numerics::interval::{Extended, Interval};

/// Near an extremum the slope times the length is four times the spread. A bell that passes this is over a tenth of the step wide.
const MAX_HIDDEN: f64 = 6.0;

/// A variation of this share of the value is not looked into.
const NEGLIGIBLE: f64 = 1e-10;

/// No step is cut to less than this share of the time.
const LEAST_SHARE: f64 = 1e-12;

pub struct Pulses {
    /// The inputs, each followed by its slope.
    tape: Tape,
    registers: Vec<Interval>,
    time: usize,
    /// The quantities that change at a fixed rate, and so are clocks too.
    clocks: Vec<(usize, f64)>,
}

impl Pulses {
    /// `is_steady` says of the place of a number whether it keeps its value during a step.
    pub fn new(
        formulas: &[Formula],
        [time, width]: [usize; 2],
        clocks: Vec<(usize, Formula)>,
        is_steady: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let speeds: Map<usize, Formula> = clocks
            .iter()
            .cloned()
            .chain([(time, Formula::one())])
            .collect();
        // For each node, whether it holds a clock and whether it holds anything else that moves.
        let (mut holds, mut inputs) = (Map::<&Formula, [bool; 2]>::default(), Vec::new());
        for node in Formula::varying_nodes(formulas) {
            let own = node.as_unknown().map_or([false; 2], |place| {
                [
                    speeds.contains_key(&place),
                    !speeds.contains_key(&place) && !is_steady(place),
                ]
            });
            let parts = || {
                node.node()
                    .children()
                    .map(|child| (child, holds.get(child).copied().unwrap_or_default()))
            };
            let all = parts().fold(own, |[a, b], (_, [c, d])| [a | c, b | d]);
            let timed = |own: &[(Formula, _)]| {
                Vec::from_iter(
                    own.iter()
                        .filter(|part| holds.get(&part.0) == Some(&[true, false]))
                        .cloned(),
                )
            };
            match node.node() {
                _ if all != [true, true] => {}
                Node::Sum(terms) => inputs.push(Formula::combination(timed(terms))),
                Node::Product(factors) => inputs.push(Formula::powers(timed(factors))),
                _ => inputs.extend(
                    parts()
                        .filter(|part| part.1 == [true, false])
                        .map(|part| part.0.clone()),
                ),
            }
            holds.insert(node, all);
        }
        inputs.extend(
            formulas
                .iter()
                .filter(|formula| holds.get(formula) == Some(&[true, false]))
                .cloned(),
        );
        inputs.sort();
        inputs.dedup();
        let slope = |input: &Formula| {
            Formula::sum(
                Formula::partials([input], time + 1)
                    .into_iter()
                    .filter_map(|partial| Some(partial.value * speeds.get(&partial.unknown)?)),
            )
        };
        let outputs = Vec::from_iter(
            inputs
                .into_iter()
                .map(|input| [input.clone(), slope(&input)])
                .filter(|pair| !pair[1].is_constant())
                .flatten(),
        );
        let tape = Some(Tape::new(width, &outputs)).filter(|_| !outputs.is_empty())?;
        Some(Self {
            registers: tape.registers(&Ranges),
            tape,
            time,
            clocks: clocks
                .iter()
                .map(|(place, speed)| (*place, speed.to_f64()))
                .collect(),
        })
    }

    fn over(&mut self, point: &[f64], lapses: [f64; 2]) -> Vec<Interval> {
        let mut ranges = Vec::from_iter(point.iter().copied().map(Interval::from));
        for &(place, speed) in self.clocks.iter().chain(&[(self.time, 1.0)]) {
            let [a, b] = lapses.map(|lapse| point[place] + speed * lapse);
            ranges[place] = Interval::between(a.min(b), a.max(b));
        }
        self.tape
            .run(&Ranges, &ranges, &mut self.registers)
            .collect()
    }

    fn is_resolved(&mut self, point: &[f64], length: f64) -> bool {
        let whole = self.over(point, [0.0, length]);
        let is_plain = |[range, slope]: &[Interval; 2]| {
            range.is_undefined() || slope.is_undefined() || !slope.straddles_zero()
        };
        let (pairs, _) = whole.as_chunks();
        if pairs.iter().all(is_plain) {
            return true;
        }
        let samples = [0.0, 0.5, 1.0].map(|share| self.over(point, [share * length; 2]));
        pairs
            .iter()
            .enumerate()
            .filter(|pair| !is_plain(pair.1))
            .all(|(index, [range, slope])| {
                let seen = samples
                    .iter()
                    .map(|sample| sample[2 * index])
                    .reduce(Interval::hull)
                    .unwrap_or(*range);
                let allowed = seen.width() * MAX_HIDDEN.into()
                    + seen.magnitude() * Extended::small(NEGLIGIBLE);
                seen.is_undefined() || slope.magnitude() * length.into() <= allowed
                // What is left of a cancellation is all rounding.
                || range.width() <= samples[0][2 * index].width() * MAX_HIDDEN.into()
            })
    }

    /// The length, or a part of it, over which nothing is hidden.
    pub fn longest(&mut self, point: &[f64], length: f64) -> f64 {
        let least = (LEAST_SHARE * point[self.time].abs().max(length)).min(length);
        let mut lengths = std::iter::successors(Some(length), |length| Some(length / 2.0))
            .take_while(|length| *length > least);
        lengths
            .find(|length| self.is_resolved(point, *length))
            .unwrap_or(least)
    }
}

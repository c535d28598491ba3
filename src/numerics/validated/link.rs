//! A function that ties one variable to another.

use super::lifting::Link;
use crate::numerics::floating::newton::Scale;
use crate::numerics::graph::{Arithmetic, Function, Ranges};
use crate::numerics::interval::Interval;

/// An argument is cut from each end by so many halvings.
const SHAVINGS: usize = 6;

impl Link {
    fn image(self, argument: Interval) -> Interval {
        let range = Ranges.apply(self.function, &argument, &Interval::ZERO);
        if range.is_undefined() {
            Interval::ENTIRE
        } else {
            range
        }
    }

    /// New ranges for the argument and the result.
    pub fn revise(self, ranges: &[Interval]) -> Option<[Interval; 2]> {
        let (mut argument, image) = (ranges[self.argument], self.image(ranges[self.argument]));
        let result = ranges[self.result].meet(image)?;
        if self.function == Function::Exp {
            let [low, high] = result.ln_bounds();
            return Some([argument.meet(Interval::between(low, high))?, result]);
        }
        if result == image {
            return Some([argument, result]);
        }
        for is_upper in [false, true] {
            let mut doubtful = argument;
            for _ in 0..SHAVINGS {
                let middle = Scale::Linear.sample(
                    doubtful,
                    0.5,
                    2.0 + doubtful
                        .low
                        .abs()
                        .min(doubtful.high.abs())
                        .to_f64()
                        .min(1e100),
                );
                let (below, above) = (
                    Interval::new(doubtful.low, middle),
                    Interval::new(middle, doubtful.high),
                );
                let (outer, inner) = if is_upper {
                    (above, below)
                } else {
                    (below, above)
                };
                if !(doubtful.low < middle && middle < doubtful.high) {
                    break;
                }
                doubtful = if self.image(outer).meet(result).is_some() {
                    outer
                } else {
                    inner
                };
            }
            argument = if is_upper {
                Interval::new(argument.low, doubtful.high)
            } else {
                Interval::new(doubtful.low, argument.high)
            };
        }
        Some([argument, result])
    }
}

//! The outputs of a tape at a point of constants, as constants themselves: intervals at once, balls on demand.
//!
//! Their decimals are faithful: very near a tie, either neighbour will do. That spares nearly all work on balls.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Enclosures, Formula, Intervals, Leaf, Node, Tape, key_of};
use crate::algebra::arith::real::Ball;
use crate::numerics::interval::Interval;

struct Run {
    tape: Arc<Tape>,
    point: Vec<Formula>,
    ranges: Vec<Interval>,
    /// With their precision.
    balls: Mutex<(u64, Vec<Option<Ball>>)>,
}

pub(super) struct Computed {
    run: Arc<Run>,
    index: usize,
}

impl Tape {
    pub fn constants_at(self: &Arc<Self>, point: Vec<Formula>) -> Vec<Formula> {
        let ranges = self.evaluate(
            &Intervals,
            &Vec::from_iter(point.iter().map(Formula::quick_interval)),
        );
        let run = Arc::new(Run {
            tape: self.clone(),
            point,
            ranges,
            balls: Mutex::default(),
        });
        let constant = |(index, range): (usize, &Interval)| {
            let leaf = Computed {
                run: run.clone(),
                index,
            };
            let hash = leaf.key();
            if range.is_zero() {
                Formula::zero()
            } else {
                Formula::unshared(Node::Leaf(Arc::new(leaf)), hash)
            }
        };
        run.ranges.iter().enumerate().map(constant).collect()
    }
}

impl std::fmt::Debug for Computed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:e}", self.interval().middle().to_f64())
    }
}

impl Leaf for Computed {
    fn key(&self) -> u64 {
        key_of(&(self.index, self.interval().middle().to_f64().to_bits()))
    }

    fn equals(&self, other: &dyn Leaf) -> bool {
        (other as &dyn std::any::Any)
            .downcast_ref::<Self>()
            .is_some_and(|other| Arc::ptr_eq(&self.run, &other.run) && self.index == other.index)
    }

    fn enclosure(&self, precision: u64) -> Option<Ball> {
        let Run {
            tape, point, balls, ..
        } = &*self.run;
        let mut balls = balls.lock().unwrap_or_else(PoisonError::into_inner);
        if balls.0 < precision {
            *balls = (
                precision,
                tape.evaluate(
                    &Enclosures(precision),
                    &Vec::from_iter(point.iter().map(|value| value.enclosure(precision))),
                ),
            );
        }
        balls.1[self.index].clone()
    }

    fn is_constant(&self) -> bool {
        true
    }

    fn interval(&self) -> Interval {
        self.run.ranges[self.index]
    }
}

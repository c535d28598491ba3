//! Where a case or a trigger first changes within a step. Enclosures show the parts in which none can,
//! so that a change and its reversal are both seen, however close they are.

use crate::algebra::arith::Comparison;
use crate::numerics::floating::dynamics::Evaluation;
use crate::numerics::graph::{Formula, Function, Node, Ranges, Tape};
use crate::numerics::interval::Interval;

/// So many parts may be halved in vain, where an enclosure cannot tell a test from zero.
const MAX_DOUBTS: usize = 150;

#[derive(Clone, Copy)]
enum Kind {
    Test(Comparison),
    Sign,
    Floor,
}

impl Kind {
    /// What jumps. It is monotone in the argument.
    fn outcome(self, argument: f64) -> f64 {
        let order = argument.partial_cmp(&0.0);
        match self {
            Self::Floor if argument.is_nan() => 0.0,
            Self::Floor => argument.floor(),
            Self::Sign | Self::Test(Comparison::Equal | Comparison::NotEqual) => {
                order.map_or(2.0, |order| f64::from(order as i8))
            }
            Self::Test(comparison) => order
                .is_some_and(|order| comparison.holds(order.into()))
                .into(),
        }
    }
}

/// The points of a step, and boxes that hold its parts.
pub trait Path {
    fn point(&self, time: f64) -> Vec<f64>;
    fn ranges(&self, span: [f64; 2]) -> Vec<Interval>;
}

pub struct Switches {
    kinds: Vec<Kind>,
    arguments: Tape,
    evaluation: Evaluation,
    registers: Vec<Interval>,
    /// Times that are closer are one.
    resolution: f64,
    doubts: usize,
}

impl Switches {
    /// Those of the formulas whose arguments are wanted.
    pub fn new(
        formulas: &[Formula],
        width: usize,
        resolution: f64,
        is_wanted: impl Fn(&Formula) -> bool,
    ) -> Self {
        let switches = Formula::varying_nodes(formulas)
            .into_iter()
            .filter_map(|node| match node.node() {
                Node::Case(comparison, [test, ..]) => Some((Kind::Test(*comparison), test)),
                Node::Apply(Function::Sign, arguments) => Some((Kind::Sign, &arguments[0])),
                Node::Apply(Function::Floor, arguments) => Some((Kind::Floor, &arguments[0])),
                _ => None,
            });
        let (kinds, arguments): (Vec<Kind>, Vec<&Formula>) =
            switches.filter(|switch| is_wanted(switch.1)).unzip();
        let arguments = Tape::new(width, arguments);
        Self {
            kinds,
            evaluation: Evaluation::new(&arguments),
            registers: arguments.registers(&Ranges),
            arguments,
            resolution,
            doubts: 0,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.kinds.is_empty()
    }

    fn outcomes(&mut self, point: &[f64]) -> Vec<f64> {
        self.evaluation
            .run(&self.arguments, point, &[])
            .iter()
            .zip(&self.kinds)
            .map(|(argument, kind)| kind.outcome(*argument))
            .collect()
    }

    fn is_quiet(&mut self, ranges: &[Interval]) -> bool {
        self.arguments
            .run(&Ranges, ranges, &mut self.registers)
            .zip(&self.kinds)
            .all(|(range, kind)| {
                let [low, high] = range.bounds();
                !range.is_undefined() && kind.outcome(low) == kind.outcome(high)
            })
    }

    fn search(
        &mut self,
        path: &dyn Path,
        first: &[f64],
        [start, end]: [f64; 2],
    ) -> Option<[f64; 2]> {
        let (middle, has_changed) = (
            start + (end - start) / 2.0,
            self.outcomes(&path.point(end)) != first,
        );
        if middle == start || middle == end || end - start < self.resolution {
            return has_changed.then_some([start, end]);
        }
        if !has_changed {
            if self.doubts >= MAX_DOUBTS || self.is_quiet(&path.ranges([start, end])) {
                return None;
            }
            self.doubts += 1;
        }
        self.search(path, first, [start, middle])
            .or_else(|| self.search(path, first, [middle, end]))
    }

    /// The last time before the first change, and the first time after it.
    pub fn first_change(&mut self, path: &dyn Path, span: [f64; 2]) -> Option<[f64; 2]> {
        self.doubts = 0;
        let first = (!self.is_empty()).then(|| self.outcomes(&path.point(span[0])))?;
        self.search(path, &first, span)
    }
}

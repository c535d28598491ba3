//! A multiple root of an elementary function, which no search by intervals can isolate.
//!
//! Those that people meet, as in `exp(x) = x + 1`, lie at a simple rational number or multiple of Pi. If the
//! derivatives below some order vanish there exactly, and that of this order is nowhere zero nearby, then by
//! Rolle's theorem there is no other root nearby.

use crate::algebra::arith::{Rational, Sign};
use crate::algebra::roots::simplest_between;
use crate::numerics::graph::{Intervals, Tape};
use crate::numerics::interval::Interval;
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::written::Substitution;

const MAX_MULTIPLICITY: usize = 12;

/// How far from the undecided place the root may lie.
const MARGINS: [f64; 3] = [1e-6, 1e-2, 1.0];

const RADII: [f64; 4] = [0.13, 0.011, 7e-4, 3e-5];

pub struct IsolatedRoot {
    pub root: Expression,
    /// It is the only one from the first to the second.
    pub ends: [Rational; 2],
}

fn isolated(value: &Expression, unknown: &Symbol, root: Expression) -> Option<IsolatedRoot> {
    let mut derivatives = vec![value.clone()];
    while derivatives
        .last()?
        .at(unknown, &root)
        .ok()?
        .vanishes()
        .ok()?
    {
        if derivatives.len() > MAX_MULTIPLICITY {
            return None;
        }
        derivatives.push(derivatives.last()?.derivative(unknown).ok()?);
    }
    let mut numbering = Substitution::numbering([unknown]);
    let formulas = Vec::from_iter(derivatives.iter().map(|own| numbering.apply(&own.into())));
    let (tape, centre) = (
        Tape::new(1, &formulas),
        root.to_f64()
            .filter(|centre| formulas.len() > 1 && centre.abs() < 1e6)?,
    );
    let is_alone = |[low, high]: &[f64; 2]| {
        let ranges = tape.evaluate(&Intervals, &[Interval::between(*low, *high)]);
        ranges.iter().all(|range| range.is_bounded())
            && ranges[formulas.len() - 1]
                .sign()
                .is_some_and(|sign| sign != Sign::Zero)
    };
    let [low, high] = RADII
        .map(|radius| [centre - radius, centre + radius])
        .into_iter()
        .find(is_alone)?;
    (!formulas[0].has_switch()).then_some(IsolatedRoot {
        root,
        ends: [Rational::from_f64(low)?, Rational::from_f64(high)?],
    })
}

/// An end that is missing is infinite.
pub fn exact_root_near(
    value: &Expression,
    unknown: &Symbol,
    [low, high]: [Option<f64>; 2],
) -> Option<IsolatedRoot> {
    MARGINS
        .into_iter()
        .flat_map(|margin| [Expression::one(), Expression::pi()].map(|unit| (margin, unit)))
        .find_map(|(margin, unit)| {
            let end =
                |end: Option<f64>, shift: f64| Rational::from_f64((end? + shift) / unit.to_f64()?);
            let multiple = simplest_between(end(low, -margin), end(high, margin));
            isolated(value, unknown, Expression::from(multiple) * &unit)
        })
}

//! Boxes that run off towards zero or infinity.
//!
//! Bounds such as `x <= y/2, y <= x` creep for ever and never meet. Such a box is blown up along the
//! direction of its flight. Write each fleeing variable as `t^w` times a new one, with the least `t` that
//! keeps them all within their old ranges. Then `t` cancels from the leading terms, and one of the new
//! variables is at its bound. Any weights give a true change of coordinates, so a wrong guess only wastes time.

use super::bisection::Metric;
use super::lifting::{Lifting, Term};
use super::propagation::Propagator;
use crate::algebra::arith::Rational;
use crate::numerics::floating::newton::Scale;
use crate::numerics::interval::{Extended, Interval};

/// The direction is read from how the other bounds follow when one is moved this far.
const PROBE_DISTANCE: f64 = 1e5;

/// Weights are sought among the fractions with denominators up to this.
const MAX_DENOMINATOR: i64 = 12;

pub struct BlowUp {
    /// Its last variable is `t`.
    pub lifting: Lifting,
    /// The fleeing variables, each with the end of its range that faces away from the flight.
    pub pivots: Vec<(usize, Extended)>,
}

fn weight(slope: f64) -> Rational {
    let nearest = |denominator: i64| (slope * denominator as f64).round();
    let fits = |denominator: &i64| {
        (nearest(*denominator) / *denominator as f64 - slope).abs() < 4e-3 * slope.abs().max(1.0)
    };
    let denominator = (1..=MAX_DENOMINATOR).find(fits).unwrap_or(1000);
    Rational::new(nearest(denominator) as i64, denominator)
}

/// The far part of the range of `leader`, whose size tends to zero or to infinity.
pub fn far_part(leader: usize, range: Interval, metric: &Metric, distance: f64) -> Interval {
    let ends = metric.ends(leader, range);
    let coordinate = if ends[0].is_finite() {
        ends[0] + distance
    } else {
        ends[1] - distance
    };
    let point = metric.point(leader, range, coordinate);
    let is_upper = if range.is_bounded() {
        range.high.is_zero()
    } else {
        !range.high.is_finite()
    };
    if is_upper {
        Interval::new(point, range.high)
    } else {
        Interval::new(range.low, point)
    }
}

/// `None` if the box does not reach far along `leader` at all. The variables from `movable` on stay as they are.
pub fn blow_up(
    lifting: &Lifting,
    ranges: &[Interval],
    leader: usize,
    movable: usize,
    metric: &Metric,
    propagator: &mut Propagator,
) -> Option<BlowUp> {
    let mut far = ranges.to_vec();
    far[leader] = far_part(leader, ranges[leader], metric, PROBE_DISTANCE);
    propagator.narrow(&mut far, Some(leader)).ok()?;
    let (mut weights, mut pivots, mut chart) = (
        vec![Rational::ZERO; ranges.len()],
        Vec::new(),
        lifting.clone(),
    );
    for variable in (0..movable).filter(|&variable| {
        lifting.scales[variable] == Scale::Logarithmic || !ranges[variable].contains_zero()
    }) {
        let (range, near, far) = (
            ranges[variable],
            ranges[variable].abs(),
            far[variable].abs(),
        );
        let [shrinking, growing] = [near.high.ln() - far.high.ln(), far.low.ln() - near.low.ln()]
            .map(|shift| shift / PROBE_DISTANCE);
        let (slope, bound) = if shrinking > 0.02 {
            (shrinking, near.high)
        } else {
            (-growing, near.low)
        };
        if slope.abs() > 0.02 && slope.is_finite() && !range.straddles_zero() {
            weights[variable] = weight(slope);
            chart.scales[variable] = Scale::Logarithmic;
            pivots.push((
                variable,
                if range.low.is_negative() {
                    -bound
                } else {
                    bound
                },
            ));
        }
    }
    let stretch = |term: &mut Term| {
        let weight: Rational = term
            .monomial
            .iter()
            .map(|(variable, exponent)| exponent * &weights[*variable])
            .sum();
        term.monomial
            .extend((!weight.is_zero()).then_some((ranges.len(), weight)));
    };
    chart
        .columns
        .iter_mut()
        .chain(chart.definitions.iter_mut().flatten())
        .for_each(stretch);
    chart
        .links
        .retain(|link| weights[link.argument].is_zero() && weights[link.result].is_zero());
    chart.ranges = [ranges, &[Interval::between(0.0, 1.0)]].concat();
    chart.scales.push(Scale::Logarithmic);
    Some(BlowUp {
        lifting: chart,
        pivots,
    })
}

//! Affine enclosures of the relations over a box: de Figueiredo and Stolfi, "Affine arithmetic: concepts
//! and applications".
//!
//! A variable that is never zero has its logarithm as coordinate, so a monomial is exactly linear. The
//! logarithm of a sum is nearly so wherever one term leads, however wide the box.

use super::lifting::Link;
use super::relation::{Power, Relation, Summand};
use crate::numerics::floating::newton::Scale;
use crate::numerics::graph::{Arithmetic, Function, Intervals};
use crate::numerics::interval::{DOWN, Extended, Interval, Rounding, UP, exp, ln};

const EPSILON: f64 = f64::EPSILON;

/// Covers the products that underflow.
const TINY: f64 = 1e-300;

/// A term with a smaller share of its sum only widens the offset.
const LEAST_WEIGHT: f64 = 1e-6;

/// A higher power of a signed variable is taken as its range.
const MAX_POWER: i32 = 8;

/// The ends of a range, in doubles.
pub type Bounds = [f64; 2];

#[inline]
pub fn outward([low, high]: Bounds) -> Bounds {
    [
        low - (low.abs() * EPSILON + TINY),
        high + (high.abs() * EPSILON + TINY),
    ]
}

#[inline]
pub fn sum(a: Bounds, b: Bounds) -> Bounds {
    outward([a[0] + b[0], a[1] + b[1]])
}

#[inline]
pub fn multiple(factor: f64, [low, high]: Bounds) -> Bounds {
    match factor {
        0.0 => [0.0; 2],
        _ if factor > 0.0 => outward([factor * low, factor * high]),
        _ => outward([factor * high, factor * low]),
    }
}

#[inline]
pub fn magnitude([low, high]: Bounds) -> f64 {
    (-low).max(high)
}

/// Whether sums of some products of two such numbers are exact.
#[inline]
pub fn is_plain(value: f64) -> bool {
    value.abs() < 1024.0 && (value * 1024.0) as i32 as f64 == value * 1024.0
}

/// `ln(1 + exp(x))`.
#[inline]
fn softplus<const R: Rounding>(x: f64) -> f64 {
    match x {
        ..-37.0 => {
            if R == UP {
                1e-16
            } else {
                0.0
            }
        }
        37.0.. => {
            if R == UP {
                x * (1.0 + EPSILON)
            } else {
                x
            }
        }
        _ => ln::<R>(Extended::ONE.plus::<R>(exp::<R>(x))),
    }
}

/// The values `offset + sum of slope * deviation`.
#[derive(Clone, Default)]
pub struct Affine {
    /// Ascending.
    pub slopes: Vec<(usize, f64)>,
    pub offset: Bounds,
}

/// The slopes of both forms in each variable that either has.
#[inline]
fn paired<'a>(a: &'a Affine, b: &'a Affine) -> impl Iterator<Item = (usize, f64, f64)> + 'a {
    let (mut i, mut j) = (0, 0);
    std::iter::from_fn(move || {
        let [first, second] = [a.slopes.get(i), b.slopes.get(j)]
            .map(|entry| entry.copied().unwrap_or((usize::MAX, 0.0)));
        let variable = first.0.min(second.0);
        (i, j) = (
            i + usize::from(first.0 == variable),
            j + usize::from(second.0 == variable),
        );
        let own = |entry: (usize, f64)| if entry.0 == variable { entry.1 } else { 0.0 };
        (variable != usize::MAX).then(|| (variable, own(first), own(second)))
    })
}

/// Coordinates about the middle of a box.
pub struct Frame<'a> {
    ranges: &'a [Interval],
    scales: &'a [Scale],
    centres: Vec<f64>,
    pub deviations: Vec<Bounds>,
}

impl<'a> Frame<'a> {
    pub fn new(ranges: &'a [Interval], scales: &'a [Scale]) -> Self {
        let mut frame = Self {
            ranges,
            scales,
            centres: Vec::new(),
            deviations: Vec::new(),
        };
        for (variable, &range) in ranges.iter().enumerate() {
            let [low, high] = if frame.is_logarithmic(variable) {
                range.abs().ln_bounds()
            } else {
                range.bounds()
            };
            let centre = [low / 2.0 + high / 2.0, low, high]
                .into_iter()
                .find(|value| value.is_finite())
                .unwrap_or(0.0);
            frame.centres.push(centre);
            frame
                .deviations
                .push(outward([low - centre, high - centre]));
        }
        frame
    }

    #[inline]
    fn is_logarithmic(&self, variable: usize) -> bool {
        self.scales[variable] == Scale::Logarithmic && !self.ranges[variable].straddles_zero()
    }

    /// The values of a variable whose coordinate deviates so.
    pub fn range(&self, variable: usize, deviation: Bounds) -> Interval {
        let [low, high] = sum(deviation, [self.centres[variable]; 2]);
        match self.is_logarithmic(variable) {
            true if self.ranges[variable].low.is_negative() => -Interval::between(low, high).exp(),
            true => Interval::between(low, high).exp(),
            false => Interval::between(low, high),
        }
    }

    fn bounds(&self, form: &Affine) -> Bounds {
        form.slopes
            .iter()
            .fold(form.offset, |known, &(variable, slope)| {
                sum(known, multiple(slope, self.deviations[variable]))
            })
    }

    /// `p a + q b + offset`. A slope that both share stays exact if `is_mean` says that `p + q` is exactly 1.
    fn combination(
        &self,
        [p, q]: [f64; 2],
        a: &Affine,
        b: &Affine,
        offset: Bounds,
        is_mean: bool,
    ) -> Affine {
        let (mut slopes, mut error) = (Vec::with_capacity(a.slopes.len() + b.slopes.len()), 0.0);
        for (variable, first, second) in paired(a, b) {
            let slope = if is_mean && first == second {
                first
            } else {
                p * first + q * second
            };
            let is_exact = first == second && (is_mean || p == -q)
                || [p, q, first, second].into_iter().all(is_plain)
                || second == 0.0 && p.abs() == 1.0
                || first == 0.0 && q.abs() == 1.0;
            if !is_exact {
                error += (2.0 * EPSILON * ((p * first).abs() + (q * second).abs()) + TINY)
                    * magnitude(self.deviations[variable]);
            }
            slopes.extend((slope != 0.0).then_some((variable, slope)));
        }
        Affine {
            slopes,
            offset: sum(
                sum(multiple(p, a.offset), multiple(q, b.offset)),
                sum(offset, [-error, error]),
            ),
        }
    }

    fn scaled(&self, factor: f64, form: &Affine, offset: Bounds) -> Affine {
        self.combination([factor, 0.0], form, &Affine::default(), offset, false)
    }

    fn coordinate(&self, variable: usize) -> Affine {
        Affine {
            slopes: vec![(variable, 1.0)],
            offset: [self.centres[variable]; 2],
        }
    }

    /// The logarithm of the size of a product of logarithmic variables, and whether it is negative.
    fn logarithm(
        &self,
        coefficient: Interval,
        factors: impl Iterator<Item = (usize, Power)>,
    ) -> (Affine, bool) {
        let (mut form, mut is_negative) = (
            Affine {
                slopes: Vec::new(),
                offset: coefficient.abs().ln_bounds(),
            },
            coefficient.low.is_negative(),
        );
        for (variable, power) in factors {
            let [low, high] = power.bounds();
            let error = if low == high {
                0.0
            } else {
                2.0 * (high - low)
                    * (self.centres[variable].abs() + magnitude(self.deviations[variable]))
            };
            form.offset = sum(
                sum(form.offset, multiple(low, [self.centres[variable]; 2])),
                [-error, error],
            );
            form.slopes.push((variable, low));
            is_negative ^= self.ranges[variable].low.is_negative()
                && matches!(power, Power::Whole(whole) if whole % 2 != 0);
        }
        (form, is_negative)
    }

    /// `ln(exp(a) + exp(b))`. It is `a` and a convex function of `b - a`, which lies between a chord and its parallel tangent.
    fn logarithm_of_sum(&self, mut a: Affine, b: &Affine) -> Affine {
        let spread = |known: Bounds, (variable, first, second): (usize, f64, f64)| {
            sum(
                known,
                outward(multiple(second - first, self.deviations[variable])),
            )
        };
        let [low, high] = paired(&a, b).fold(sum(b.offset, multiple(-1.0, a.offset)), spread);
        let ends = [softplus::<UP>(low), softplus::<UP>(high)];
        let slope = match (low.is_finite(), high.is_finite()) {
            (false, _) => 0.0,
            (true, false) => 1.0,
            _ if high - low < 1e-4 => 1.0 / (1.0 + (-low).exp()),
            _ => (ends[1] - ends[0]) / (high - low),
        };
        if slope < LEAST_WEIGHT {
            a.offset = sum(a.offset, [softplus::<DOWN>(low), ends[1]]);
            return a;
        }
        if slope > 1.0 - LEAST_WEIGHT {
            return Affine {
                slopes: b.slopes.clone(),
                offset: sum(b.offset, [softplus::<DOWN>(-high), softplus::<UP>(-low)]),
            };
        }
        let other = 1.0 - slope;
        let weights = [other, 1.0 - other];
        let entropy: f64 = weights
            .iter()
            .map(|weight| -weight * ln::<UP>((*weight).into()))
            .sum();
        let chord = (ends[0] - weights[1] * low).max(ends[1] - weights[1] * high);
        let rounding = 4.0 * EPSILON * (1.0 + magnitude([low, high]));
        self.combination(weights, &a, b, [entropy - rounding, chord + rounding], true)
    }

    /// `exp` of a form, between a chord and its parallel tangent.
    fn exponential(&self, form: &Affine) -> Affine {
        let [low, high] = self.bounds(form);
        let ends = [low, high].map(|end| Interval::from(end).exp());
        let slope = if high - low < 1e-4 {
            low.exp()
        } else {
            (high.exp() - low.exp()) / (high - low)
        };
        if !slope.is_normal() || high - low > 8.0 {
            return Affine {
                slopes: Vec::new(),
                offset: ends[0].hull(ends[1]).bounds(),
            };
        }
        let gradient = Interval::from(slope);
        let chord = (ends[0] - gradient * low.into()).hull(ends[1] - gradient * high.into());
        self.scaled(
            slope,
            form,
            (gradient * (Interval::ONE - gradient.ln()))
                .hull(chord)
                .bounds(),
        )
    }

    fn product(&self, a: &Affine, b: &Affine, is_square: bool) -> Affine {
        let [first, second] = [a, b].map(|form| {
            let [low, high] = self.bounds(form);
            let centre = [low / 2.0 + high / 2.0, low, high]
                .into_iter()
                .find(|value| value.is_finite())
                .unwrap_or(0.0);
            [
                Interval::from(centre),
                Interval::between(low, high) - centre.into(),
            ]
        });
        let rest = if is_square {
            first[1].pow(2)
        } else {
            first[1] * second[1]
        } - first[0] * second[0];
        self.combination(
            [second[0].low.to_f64(), first[0].low.to_f64()],
            a,
            b,
            rest.bounds(),
            false,
        )
    }

    fn value(&self, coefficient: Interval, factors: &[(usize, Power)]) -> Affine {
        let (logarithmic, linear): (Vec<_>, Vec<_>) = factors
            .iter()
            .copied()
            .partition(|factor| self.is_logarithmic(factor.0));
        let mut form = Affine {
            slopes: Vec::new(),
            offset: coefficient.bounds(),
        };
        if !logarithmic.is_empty() {
            let (logarithm, is_negative) = self.logarithm(coefficient, logarithmic.into_iter());
            form = self.scaled(
                if is_negative { -1.0 } else { 1.0 },
                &self.exponential(&logarithm),
                [0.0; 2],
            );
        }
        for (variable, power) in linear {
            let x = self.coordinate(variable);
            let factor = match power {
                Power::Whole(count @ 1..=MAX_POWER) => (1..count)
                    .fold(x.clone(), |known, degree| {
                        self.product(&known, &x, degree == 1)
                    }),
                _ => Affine {
                    slopes: Vec::new(),
                    offset: power.of(self.ranges[variable]).bounds(),
                },
            };
            form = match form.offset {
                [low, high] if low == high && form.slopes.is_empty() => {
                    self.scaled(low, &factor, [0.0; 2])
                }
                _ => self.product(&form, &factor, false),
            };
        }
        form
    }

    /// A form that is zero at every solution in the box.
    pub fn of_relation(&self, relation: &Relation) -> Option<Affine> {
        if relation
            .summands
            .iter()
            .any(|summand| summand.coefficient.contains_zero())
        {
            return None;
        }
        if !relation
            .variables()
            .all(|variable| self.is_logarithmic(variable))
        {
            let term = |summand: &Summand| {
                let (form, range) = (
                    self.value(summand.coefficient, relation.factors(summand)),
                    relation.value(summand, self.ranges, usize::MAX).bounds(),
                );
                if form.offset[1] - form.offset[0] < range[1] - range[0] {
                    form
                } else {
                    Affine {
                        slopes: Vec::new(),
                        offset: range,
                    }
                }
            };
            return relation
                .summands
                .iter()
                .map(term)
                .reduce(|a, b| self.combination([1.0; 2], &a, &b, [0.0; 2], false));
        }
        let mut sides = [Vec::new(), Vec::new()];
        for summand in &relation.summands {
            let (form, is_negative) = self.logarithm(
                summand.coefficient,
                relation.factors(summand).iter().copied(),
            );
            let [low, high] = self.bounds(&form);
            sides[usize::from(is_negative)].push((low.max(-1e9) + high.min(1e9), form));
        }
        let [gains, losses] = sides.map(|mut side| {
            side.sort_by(|a, b| b.0.total_cmp(&a.0));
            side.into_iter()
                .map(|term| term.1)
                .reduce(|known, next| self.logarithm_of_sum(known, &next))
        });
        Some(self.combination([1.0, -1.0], &gains?, &losses?, [0.0; 2], false))
    }

    pub fn of_link(
        &self,
        Link {
            function,
            argument,
            result,
        }: Link,
    ) -> Option<Affine> {
        let value = |variable: usize| self.value(Interval::ONE, &[(variable, Power::Whole(1))]);
        if function == Function::Exp && self.is_logarithmic(result) {
            return Some(self.combination(
                [1.0, -1.0],
                &self.coordinate(result),
                &value(argument),
                [0.0; 2],
                false,
            ));
        }
        let range = Some(self.ranges[argument]).filter(|range| range.is_bounded())?;
        let (apply, centre) = (
            |function, x: Interval| Intervals.apply(function, &x, &Interval::ZERO),
            Interval::point(range.middle()),
        );
        // The first derivative, and then the second.
        let derivatives = |x: Interval| match function {
            Function::Exp => Some([x.exp(); 2]),
            Function::Sin => Some([x.cos(), -x.sin()]),
            Function::Cos => Some([-x.sin(), -x.cos()]),
            Function::Tan => Some(
                [Interval::ONE, x.tan() + x.tan()]
                    .map(|factor| factor * (Interval::ONE + x.tan().pow(2))),
            ),
            Function::Arctan => Some([
                (Interval::ONE + x.pow(2)).pow(-1),
                -(x + x) * (Interval::ONE + x.pow(2)).pow(-2),
            ]),
            Function::ExponentialMoment(order) => {
                Some([1, 2].map(|more| x.exponential_moment(order + more)))
            }
            _ => None,
        };
        let (tangent, curvature) = (derivatives(centre)?[0], derivatives(range)?[1]);
        let slope = Interval::from(tangent.middle().to_f64());
        let rest = apply(function, centre) - slope * centre
            + (tangent - slope) * (range - centre)
            + curvature * (range - centre).pow(2) * 0.5.into();
        rest.is_bounded().then(|| {
            self.combination(
                [slope.low.to_f64(), -1.0],
                &value(argument),
                &value(result),
                rest.bounds(),
                false,
            )
        })
    }
}

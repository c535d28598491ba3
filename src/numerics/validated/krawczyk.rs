//! Krawczyk's test: Krawczyk, "Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken";
//! Rump, "Verification methods: rigorous results using floating-point arithmetic", section 13.
//!
//! With `C` near the inverse of the Jacobian `J`, every root in the box `c + X` lies in
//! `c - C f(c) + (I - C J(c + X)) X`. If that is inside the box, the box holds exactly one. Only `f` and `J`
//! need many digits; the rest is done in doubles, relative to the centre.

use super::root::Root;
use std::sync::Arc;

use crate::algebra::arith::real::{Ball, Dyadic};
use crate::control::checkpoint;
use crate::numerics::floating::sparse_lu::{Column, SparseLu, column_order};
use crate::numerics::graph::balances::{Basis, entry};
use crate::numerics::graph::{Enclosures, Formula, Intervals, SmoothTerms, Tape};
use crate::numerics::interval::{Extended, Interval, NEAREST, UP};

/// The inverse is dense.
const MAX_UNKNOWNS: usize = 4000;

/// As a share of each coordinate.
const USUAL_RADIUS: f64 = 1e-11;

const INFLATIONS: usize = 6;
const POWER_STEPS: usize = 12;

/// Covers the products that underflow.
const TINY: f64 = 1e-290;

/// The precisions at which a root is sought when doubles do not prove it.
pub const FURTHER_BITS: [u64; 2] = [192, 768];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Double,
    Bits(u64),
}

/// As many equations as unknowns: the rows of the basis, as combinations of the terms.
#[derive(Clone)]
pub struct SquareSystem {
    pub terms: Arc<SmoothTerms>,
    pub basis: Basis,
    /// The values of the inputs after the unknowns.
    pub parameters: Arc<[Formula]>,
}

/// The entries of a Jacobian, row by row.
pub type Slopes = Vec<Vec<(usize, Interval)>>;

/// An approximate inverse, for unknowns and equations that are scaled by powers of two.
pub struct Preconditioner {
    pub units: Vec<Extended>,
    weights: Vec<Extended>,
    columns: Vec<Vec<f64>>,
}

/// A bound on the size of each entry of `I - C J`, by columns.
pub struct Defect(Vec<Vec<f64>>);

fn power_of_two(size: Extended) -> Extended {
    if size.is_zero() || !size.is_finite() {
        Extended::ONE
    } else {
        Extended::scaled::<NEAREST>(1.0, size.split().1)
    }
}

/// Most coefficients are 1 or -1.
#[inline]
fn times(factor: Interval, value: Interval) -> Interval {
    if factor == Interval::ONE {
        value
    } else if factor == -Interval::ONE {
        -value
    } else {
        factor * value
    }
}

/// A middle and a radius in doubles.
fn centred(range: Interval) -> [f64; 2] {
    let [low, high] = range.bounds();
    let middle = low / 2.0 + high / 2.0;
    [
        middle,
        (high - middle).max(middle - low) * (1.0 + 2.0 * f64::EPSILON),
    ]
}

/// Raises a sum of so many nonnegative products above its rounding errors.
fn raised(sum: f64, count: usize) -> f64 {
    sum * (1.0 + (count + 4) as f64 * f64::EPSILON) + TINY
}

impl SquareSystem {
    fn intervals(&self, tape: &Tape, centre: &[Dyadic], offsets: &[Interval]) -> Vec<Interval> {
        let point = centre
            .iter()
            .zip(offsets)
            .map(|(centre, offset)| Interval::from(centre) + *offset);
        tape.evaluate(
            &Intervals,
            &Vec::from_iter(point.chain(self.parameters.iter().map(Formula::quick_interval))),
        )
    }

    fn balls(
        &self,
        tape: &Tape,
        centre: &[Dyadic],
        offsets: &[Interval],
        bits: u64,
    ) -> Option<Vec<Ball>> {
        let point = centre.iter().zip(offsets).map(|(centre, offset)| {
            Some(Ball::exact(centre.clone(), bits) + offset.to_ball(bits)).filter(Ball::is_bounded)
        });
        let point: Vec<_> = point
            .chain(self.parameters.iter().map(|value| value.enclosure(bits)))
            .collect();
        tape.evaluate(&Enclosures(bits), &point)
            .into_iter()
            .collect()
    }

    /// The value of each equation on the box.
    pub fn residuals(
        &self,
        centre: &[Dyadic],
        offsets: &[Interval],
        precision: Precision,
    ) -> Option<Vec<Interval>> {
        let rows = self.basis.rows.iter();
        let sums: Vec<Interval> = match precision {
            Precision::Double => {
                let values = self.intervals(&self.terms.values, centre, offsets);
                rows.map(|row| {
                    row.entries
                        .iter()
                        .zip(&row.ranges)
                        .map(|(entry, factor)| times(*factor, values[entry.0]))
                        .sum()
                })
                .collect()
            }
            Precision::Bits(bits) => {
                let values = self.balls(&self.terms.values, centre, offsets, bits)?;
                let term = |(column, factor): &(usize, _)| {
                    Ball::from_rational(factor, bits) * &values[*column]
                };
                rows.map(|row| {
                    (&row
                        .entries
                        .iter()
                        .map(term)
                        .fold(Ball::ZERO, |sum, term| sum + term))
                        .into()
                })
                .collect()
            }
        };
        sums.iter().all(|sum| sum.is_bounded()).then_some(sums)
    }

    /// `None` unless the equations are defined and smooth on the whole box.
    fn slopes(
        &self,
        centre: &[Dyadic],
        offsets: &[Interval],
        precision: Precision,
    ) -> Option<Slopes> {
        /// The sums of the entries of each unknown, ascending. `sums` is room for them, and is left empty.
        fn gathered<V>(
            entries: impl Iterator<Item = (usize, V)>,
            sums: &mut [Option<V>],
            add: impl Fn(V, V) -> V,
        ) -> Vec<(usize, V)> {
            let mut unknowns = Vec::new();
            entries.for_each(|(unknown, entry)| {
                sums[unknown] = Some(match sums[unknown].take() {
                    Some(sum) => add(sum, entry),
                    None => {
                        unknowns.push(unknown);
                        entry
                    }
                })
            });
            unknowns.sort_unstable();
            unknowns
                .into_iter()
                .filter_map(|unknown| Some((unknown, sums[unknown].take()?)))
                .collect()
        }
        let is_defined = match precision {
            Precision::Double => self
                .intervals(&self.terms.values, centre, offsets)
                .iter()
                .enumerate()
                .all(|(term, value)| {
                    value.is_bounded()
                        || self
                            .basis
                            .rows
                            .iter()
                            .all(|row| entry(&row.entries, term).is_none())
                }),
            Precision::Bits(_) => self.residuals(centre, offsets, precision).is_some(),
        };
        is_defined.then_some(())?;
        let (rows, terms) = (self.basis.rows.iter(), &self.terms);
        let slopes: Slopes = match precision {
            Precision::Double => {
                let (values, mut sums) = (
                    self.intervals(&terms.slopes, centre, offsets),
                    vec![None; terms.unknowns],
                );
                rows.map(|row| {
                    let entries =
                        row.entries
                            .iter()
                            .zip(&row.ranges)
                            .flat_map(|(entry, factor)| {
                                terms
                                    .gradient(entry.0, &values)
                                    .map(|(unknown, slope)| (unknown, times(*factor, *slope)))
                            });
                    gathered(entries, &mut sums, |a, b| a + b)
                })
                .collect()
            }
            Precision::Bits(bits) => {
                let (values, mut sums) = (
                    self.balls(&terms.slopes, centre, offsets, bits)?,
                    vec![None; terms.unknowns],
                );
                rows.map(|row| {
                    let entries = row.entries.iter().flat_map(|(column, factor)| {
                        terms
                            .gradient(*column, &values)
                            .map(move |(unknown, slope)| {
                                (unknown, Ball::from_rational(factor, bits) * slope)
                            })
                    });
                    gathered(entries, &mut sums, |a, b| a + b)
                        .iter()
                        .map(|(unknown, slope)| (*unknown, slope.into()))
                        .collect()
                })
                .collect()
            }
        };
        slopes
            .iter()
            .flatten()
            .all(|entry| entry.1.is_bounded())
            .then_some(slopes)
    }

    /// For the Jacobian at the centre. A change of each unknown by its size in `units` counts alike.
    pub fn preconditioner(
        &self,
        centre: &[Dyadic],
        units: &[Extended],
        precision: Precision,
    ) -> Option<Preconditioner> {
        if centre.len() > MAX_UNKNOWNS || centre.len() != self.basis.rows.len() {
            return None;
        }
        Preconditioner::new(
            &self.slopes(centre, &vec![Interval::ZERO; centre.len()], precision)?,
            units,
        )
    }

    /// Like `image`, but for a Jacobian that is nearly singular. Its weakest equation is left out, and
    /// the unknown that moves most is a parameter, which is returned too. So the box closes in on a curve.
    pub fn image_along_curve(
        &self,
        inverse: &Preconditioner,
        centre: &[Dyadic],
        offsets: &[Interval],
        precision: Precision,
    ) -> Option<(Vec<Interval>, usize)> {
        let entries = inverse
            .columns
            .iter()
            .enumerate()
            .flat_map(|(row, column)| {
                column
                    .iter()
                    .enumerate()
                    .map(move |(unknown, entry)| (row, unknown, entry.abs()))
            });
        let (row, unknown, _) = entries.max_by(|a, b| a.2.total_cmp(&b.2))?;
        let mut residuals =
            self.residuals(centre, &vec![Interval::ZERO; centre.len()], precision)?;
        let mut slopes = self.slopes(centre, offsets, precision)?;
        (residuals[row], slopes[row]) = (-offsets[unknown], vec![(unknown, Interval::ONE)]);
        let inverse = Preconditioner::new(&slopes, &inverse.units)?;
        Some((
            inverse.image(
                &inverse.step(&residuals),
                &inverse.defect(&slopes)?,
                offsets,
            ),
            unknown,
        ))
    }

    /// The offsets from the centre within which every root of the box lies. The box holds its centre.
    pub fn image(
        &self,
        inverse: &Preconditioner,
        centre: &[Dyadic],
        offsets: &[Interval],
        precision: Precision,
    ) -> Option<Vec<Interval>> {
        let step = inverse.step(&self.residuals(
            centre,
            &vec![Interval::ZERO; centre.len()],
            precision,
        )?);
        let defect = inverse.defect(&self.slopes(centre, offsets, precision)?)?;
        Some(inverse.image(&step, &defect, offsets))
    }

    /// Whether the box, which holds its centre, has at most one root.
    pub fn is_regular(
        &self,
        inverse: &Preconditioner,
        centre: &[Dyadic],
        offsets: &[Interval],
        precision: Precision,
    ) -> bool {
        let Some(defect) = self
            .slopes(centre, offsets, precision)
            .and_then(|slopes| inverse.defect(&slopes))
        else {
            return false;
        };
        // The spectral radius is below 1 if some positive vector shrinks.
        let mut vector = vec![1.0; centre.len()];
        (0..POWER_STEPS).any(|_| {
            let image = defect.apply(&vector);
            let shrinks = image.iter().zip(&vector).all(|(image, own)| image < own);
            vector = image.iter().map(|entry| entry + 1.0).collect();
            shrinks
        })
    }

    /// Proves a simple root near the point, in doubles or else on balls.
    pub fn certify(&self, point: &[Extended]) -> Option<Root> {
        let mut centre: Vec<Dyadic> = point
            .iter()
            .map(|x| x.is_finite().then(|| x.to_dyadic()))
            .collect::<Option<_>>()?;
        if let Some(root) = self
            .certify_at_once(&centre)
            .or_else(|| self.certify_at(&centre, Precision::Double))
        {
            return Some(root);
        }
        FURTHER_BITS.into_iter().find_map(|bits| {
            for _ in 0..3 {
                let inverse =
                    self.preconditioner(&centre, &sizes(&centre), Precision::Bits(bits))?;
                let step = inverse.step(&self.residuals(
                    &centre,
                    &vec![Interval::ZERO; centre.len()],
                    Precision::Bits(bits),
                )?);
                let is_near = step
                    .iter()
                    .zip(&inverse.units)
                    .all(|(step, unit)| (step.magnitude() / *unit).to_f64() < 1e-3);
                centre = is_near.then(|| moved(&centre, &step, bits))?;
            }
            self.certify_at(&centre, Precision::Bits(bits))
        })
    }

    /// With one box, of a size that suits a root which Newton's method has just found.
    fn certify_at_once(&self, centre: &[Dyadic]) -> Option<Root> {
        let sizes = Some(sizes(centre)).filter(|sizes| {
            sizes.len() == self.basis.rows.len()
                && sizes.len() <= MAX_UNKNOWNS
                && sizes.iter().all(|size| !size.is_zero())
        })?;
        let offsets = Vec::from_iter(
            sizes
                .iter()
                .map(|size| Interval::symmetric(*size * Extended::small(USUAL_RADIUS))),
        );
        let slopes = self.slopes(centre, &offsets, Precision::Double)?;
        let inverse = Preconditioner::new(&slopes, &sizes)?;
        let (step, defect) = (
            inverse.step(&self.residuals(
                centre,
                &vec![Interval::ZERO; centre.len()],
                Precision::Double,
            )?),
            inverse.defect(&slopes)?,
        );
        let image = inverse.image(&step, &defect, &offsets);
        image
            .iter()
            .zip(&offsets)
            .all(|(image, own)| image.magnitude() < own.high)
            .then(|| {
                Root::new(
                    self.clone(),
                    inverse,
                    defect,
                    Precision::Double,
                    centre,
                    [offsets, image],
                )
            })
    }

    /// Grows a box about the centre until it holds its own image.
    pub fn certify_at(&self, centre: &[Dyadic], precision: Precision) -> Option<Root> {
        let inverse = self.preconditioner(centre, &sizes(centre), precision)?;
        let step = inverse.step(&self.residuals(
            centre,
            &vec![Interval::ZERO; centre.len()],
            precision,
        )?);
        let floor = Extended::scaled::<NEAREST>(
            1.0,
            match precision {
                Precision::Double => -50,
                Precision::Bits(bits) => -(bits.min(900) as i64),
            },
        );
        let mut image = step.clone();
        for _ in 0..INFLATIONS {
            let radius = |(range, unit): (&Interval, &Extended)| {
                Interval::symmetric(range.magnitude() * Extended::small(2.0) + *unit * floor)
            };
            let offsets: Vec<Interval> = image.iter().zip(&inverse.units).map(radius).collect();
            let defect = inverse.defect(&self.slopes(centre, &offsets, precision)?)?;
            image = inverse.image(&step, &defect, &offsets);
            if image
                .iter()
                .zip(&offsets)
                .all(|(image, own)| image.magnitude() < own.high)
            {
                return Some(Root::new(
                    self.clone(),
                    inverse,
                    defect,
                    precision,
                    centre,
                    [offsets, image],
                ));
            }
        }
        None
    }
}

fn sizes(centre: &[Dyadic]) -> Vec<Extended> {
    centre
        .iter()
        .map(|x| Extended::from_dyadic::<NEAREST>(x).abs())
        .collect()
}

/// The centre after the step, with about so many bits.
pub fn moved(centre: &[Dyadic], step: &[Interval], bits: u64) -> Vec<Dyadic> {
    let coordinate = |(centre, step): (&Dyadic, &Interval)| {
        let sum = Ball::exact(centre.clone(), bits) + Ball::exact(step.middle().to_dyadic(), bits);
        sum.midpoint().clone()
    };
    centre.iter().zip(step).map(coordinate).collect()
}

impl Defect {
    fn apply(&self, vector: &[f64]) -> Vec<f64> {
        let mut image = vec![0.0; vector.len()];
        for (column, factor) in self.0.iter().zip(vector) {
            image
                .iter_mut()
                .zip(column)
                .for_each(|(sum, entry)| *sum += entry * factor);
        }
        image
            .into_iter()
            .map(|sum| raised(sum, vector.len()))
            .collect()
    }
}

/// Numbers as doubles times one power of two, which is given first.
fn over_common_power(ranges: Vec<Interval>) -> (Interval, Vec<Interval>) {
    let power = power_of_two(ranges.iter().fold(Extended::ZERO, |largest, range| {
        largest.max(range.magnitude())
    }));
    (
        Interval::point(power),
        ranges
            .into_iter()
            .map(|range| Interval::new(range.low / power, range.high / power))
            .collect(),
    )
}

impl Preconditioner {
    fn new(slopes: &Slopes, units: &[Extended]) -> Option<Self> {
        let units: Vec<Extended> = units.iter().copied().map(power_of_two).collect();
        let mut columns = vec![Column::new(); slopes.len()];
        let weight = |(index, row): (usize, &Vec<(usize, Interval)>)| {
            let entries = || {
                row.iter()
                    .map(|(unknown, slope)| (*unknown, slope.middle() * units[*unknown]))
            };
            let weight = Extended::ONE
                / power_of_two(
                    entries().fold(Extended::ZERO, |largest, entry| largest.max(entry.1.abs())),
                );
            entries().for_each(|(unknown, entry)| {
                columns[unknown].push((index, (entry * weight).to_f64()))
            });
            weight
        };
        let weights = slopes.iter().enumerate().map(weight).collect();
        let columns = SparseLu::new(&columns, &column_order(&columns))?.inverse();
        columns
            .iter()
            .flatten()
            .all(|entry| entry.is_finite())
            .then_some(Self {
                units,
                weights,
                columns,
            })
    }

    /// The middles and the radii of `C v`, for a sparse vector `v` of scaled equations.
    fn product(&self, vector: &[(usize, [f64; 2])]) -> [Vec<f64>; 2] {
        let (mut middles, mut radii) = (vec![0.0; self.units.len()], vec![0.0; self.units.len()]);
        let rounding = (vector.len() + 1) as f64 * f64::EPSILON;
        for &(row, [middle, radius]) in vector {
            let radius = radius + rounding * middle.abs();
            for ((sum, error), entry) in middles.iter_mut().zip(&mut radii).zip(&self.columns[row])
            {
                *sum += entry * middle;
                *error += entry.abs() * radius;
            }
        }
        radii
            .iter_mut()
            .for_each(|error| *error = raised(*error, vector.len()));
        [middles, radii]
    }

    /// Newton's step, `-C f`.
    pub fn step(&self, residuals: &[Interval]) -> Vec<Interval> {
        if residuals.iter().all(|residual| residual.is_zero()) {
            return residuals.to_vec();
        }
        let (power, scaled) = over_common_power(
            residuals
                .iter()
                .zip(&self.weights)
                .map(|(residual, weight)| *residual * Interval::point(*weight))
                .collect(),
        );
        let [middles, radii] =
            self.product(&Vec::from_iter(scaled.into_iter().map(centred).enumerate()));
        let step = |index: usize| {
            (Interval::from(-middles[index]) + Interval::between(-radii[index], radii[index]))
                * power
                * Interval::point(self.units[index])
        };
        (0..residuals.len()).map(step).collect()
    }

    fn defect(&self, slopes: &Slopes) -> Option<Defect> {
        let mut columns = vec![Vec::new(); slopes.len()];
        for (index, row) in slopes.iter().enumerate() {
            for (unknown, slope) in row {
                columns[*unknown].push((
                    index,
                    centred(*slope * Interval::point(self.units[*unknown] * self.weights[index])),
                ));
            }
        }
        let column = |(index, column): (usize, &Vec<(usize, [f64; 2])>)| {
            checkpoint();
            let [mut middles, radii] = self.product(column);
            middles[index] -= 1.0;
            middles
                .iter()
                .zip(radii)
                .map(|(middle, radius)| raised(middle.abs() + radius, 0))
                .collect::<Vec<f64>>()
        };
        let defect = Defect(columns.iter().enumerate().map(column).collect());
        defect
            .0
            .iter()
            .flatten()
            .all(|entry| entry.is_finite())
            .then_some(defect)
    }

    pub fn image(&self, step: &[Interval], defect: &Defect, offsets: &[Interval]) -> Vec<Interval> {
        let (power, scaled) = over_common_power(
            offsets
                .iter()
                .zip(&self.units)
                .map(|(offset, unit)| Interval::symmetric(offset.magnitude() / *unit))
                .collect(),
        );
        let spread = defect.apply(&Vec::from_iter(
            scaled.iter().map(|offset| offset.high.bound::<UP>()),
        ));
        (0..step.len())
            .map(|index| {
                step[index]
                    + Interval::between(-spread[index], spread[index])
                        * power
                        * Interval::point(self.units[index])
            })
            .collect()
    }
}

/// Whether there is a root within the radius of a centre, and no other in any box about it on which the
/// `slopes` hold. The `residuals` are at the centre.
pub fn holds_one_root(slopes: &Slopes, residuals: &[Interval], radius: Extended) -> bool {
    let contracts = |inverse: Preconditioner| {
        let (step, defect) = (inverse.step(residuals), inverse.defect(slopes)?);
        Some(
            inverse
                .image(
                    &step,
                    &defect,
                    &vec![Interval::symmetric(radius); step.len()],
                )
                .iter()
                .all(|image| image.magnitude() < radius),
        )
    };
    Preconditioner::new(slopes, &vec![Extended::ONE; residuals.len()]).and_then(contracts)
        == Some(true)
}

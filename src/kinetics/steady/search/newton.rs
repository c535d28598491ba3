//! Newton's method with proof, in the logarithms of the unknowns.
//!
//! A relation reads `ln(sum of positive terms) = ln(sum of negative terms)`. Each side is convex, and
//! nearly linear wherever one term dominates, so one step can narrow a wide box. A root is proved
//! simple and alone by Krawczyk's test: Krawczyk, "Newton-Algorithmen zur Bestimmung von Nullstellen
//! mit Fehlerschranken".

use super::range::Range;
use super::relation::{Empty, Relation, exponent_of};
use crate::algebra::arith::Sign;
use crate::algebra::linalg::{Lu, Matrix};

/// Bounds the rounding error of one term or one factor, with a wide margin.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The point iteration converges in a handful of steps from where a proof can succeed.
const MAX_STEPS: usize = 12;

/// How often a box is widened towards the shape that the test needs, or shrunk after it.
const RESHAPINGS: usize = 6;

/// A proof box is never thinner than this, which leaves room for rounding errors.
const LEAST_REACH: f64 = 1e-9;

/// One relation about a point: over the box it is `value + gradient * step`, plus a remainder.
struct Expansion {
    value: f64,
    /// Bounds the rounding error of the value, and of the gradient's effect over the box.
    error: f64,
    /// The remainder lies between `-curvature[1]` and `curvature[0]`.
    curvature: [f64; 2],
    /// By the relation's own unknowns.
    gradient: Vec<f64>,
    /// Bounds the change of the gradient over the box, applied to the box's reach.
    drift: f64,
}

/// A simple root, the only one in `territory`.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub enclosure: Vec<Range>,
    pub territory: Vec<Range>,
}

fn expand(relation: &Relation, point: &[f64], reach: &[f64]) -> Option<Expansion> {
    let count = relation.unknowns.len();
    let mut expansion = Expansion {
        value: 0.0,
        error: 0.0,
        curvature: [0.0; 2],
        gradient: vec![0.0; count],
        drift: 0.0,
    };
    let (mut sums, mut degree, mut span) = ([0.0; 2], 0.0f64, 0.0f64);
    for (side, sign) in [Sign::Positive, Sign::Negative].into_iter().enumerate() {
        let terms = || relation.terms.iter().filter(|term| term.sign == sign);
        let sizes: Vec<f64> = terms()
            .map(|term| term.size_at(point))
            .collect::<Option<_>>()?;
        sums[side] = sizes.iter().sum();
        let slope = |&unknown: &usize| {
            terms()
                .zip(&sizes)
                .map(|(term, size)| size * f64::from(exponent_of(&term.powers, unknown)))
                .sum::<f64>()
                / sums[side]
        };
        let slopes: Vec<f64> = relation.unknowns.iter().map(slope).collect();
        // How far the logarithm of each term's share can move.
        let swings: Vec<f64> = terms()
            .map(|term| {
                let gap = |(&unknown, slope): (&usize, &f64)| {
                    (f64::from(exponent_of(&term.powers, unknown)) - slope).abs() * reach[unknown]
                };
                relation.unknowns.iter().zip(&slopes).map(gap).sum()
            })
            .collect();
        let mean = |of: &dyn Fn(f64) -> f64| {
            sizes
                .iter()
                .zip(&swings)
                .map(|(size, swing)| size / sums[side] * of(*swing))
                .sum::<f64>()
        };
        let curvature = mean(&|swing| swing.exp_m1() - swing).ln_1p();
        expansion.curvature[side] = curvature;
        expansion.drift += mean(&|swing| (swing + curvature).exp_m1() * swing);
        for (entry, slope) in expansion.gradient.iter_mut().zip(&slopes) {
            *entry += slope * f64::from(sign as i8);
        }
        for term in terms() {
            degree = degree.max(
                term.powers
                    .iter()
                    .map(|power| f64::from(power.1.abs()))
                    .sum(),
            );
            span += term
                .powers
                .iter()
                .map(|power| f64::from(power.1.abs()) * reach[power.0])
                .sum::<f64>();
        }
    }
    expansion.value = (sums[0] / sums[1]).ln();
    let magnitude =
        1.0 + expansion.value.abs() + span * (1.0 + span) + expansion.curvature.iter().sum::<f64>();
    expansion.error = ROUNDING * (degree + (relation.terms.len() + count) as f64) * magnitude;
    expansion.error.is_finite().then_some(expansion)
}

/// A square system about a point, with the inverse of its Jacobian.
struct Linearization {
    expansions: Vec<Expansion>,
    inverse: Matrix<f64>,
    /// For each unknown, a bound on what the inverse's own error adds over the box.
    defects: Vec<f64>,
}

impl Linearization {
    fn new(relations: &[&Relation], point: &[f64], reach: &[f64]) -> Option<Self> {
        let size = point.len();
        let expansions: Vec<Expansion> = relations
            .iter()
            .map(|relation| expand(relation, point, reach))
            .collect::<Option<_>>()?;
        let entries = |row: usize| {
            relations[row]
                .unknowns
                .iter()
                .copied()
                .zip(expansions[row].gradient.iter().copied())
        };
        let mut jacobian = Matrix::zero(size, size);
        for row in 0..size {
            entries(row).for_each(|(column, entry)| jacobian[(row, column)] = entry);
        }
        let inverse = Lu::new(jacobian)?.inverse();
        let defect = |unknown: usize| {
            let (mut residual, mut magnitude) = (vec![0.0; size], 0.0);
            residual[unknown] = -1.0;
            for (row, weight) in inverse
                .row(unknown)
                .iter()
                .enumerate()
                .filter(|(_, weight)| **weight != 0.0)
            {
                for (column, entry) in entries(row) {
                    residual[column] += weight * entry;
                    magnitude += (weight * entry).abs() * reach[column];
                }
            }
            let defect: f64 = residual
                .iter()
                .zip(reach)
                .map(|(entry, reach)| entry.abs() * reach)
                .sum();
            2.0 * defect + ROUNDING * size as f64 * magnitude
        };
        let defects: Vec<f64> = (0..size).map(defect).collect();
        defects
            .iter()
            .all(|defect| defect.is_finite())
            .then_some(Self {
                expansions,
                inverse,
                defects,
            })
    }

    /// For each unknown, the center and radius of the step, given those of each relation's value.
    fn steps(&self, value: impl Fn(&Expansion) -> [f64; 2]) -> Vec<[f64; 2]> {
        let values: Vec<[f64; 2]> = self.expansions.iter().map(value).collect();
        let rounding = ROUNDING * values.len() as f64;
        let step = |(row, defect): (&[f64], &f64)| {
            let (mut center, mut radius) = (0.0, *defect);
            for (weight, [value, spread]) in row
                .iter()
                .zip(&values)
                .filter(|(weight, _)| **weight != 0.0)
            {
                center -= weight * value;
                radius += weight.abs() * (spread + rounding * (spread + value.abs()));
            }
            [center, radius]
        };
        self.inverse
            .iter_rows()
            .zip(&self.defects)
            .map(step)
            .collect()
    }

    /// The reach of the box that Krawczyk's operator maps this one into.
    fn image(&self) -> Vec<f64> {
        let steps = self.steps(|expansion| [expansion.value, expansion.error + expansion.drift]);
        steps
            .iter()
            .map(|[center, radius]| center.abs() + radius)
            .collect()
    }
}

/// One Newton step on a bounded box.
pub fn narrow(relations: &[&Relation], cell: &mut [Range]) -> Result<(), Empty> {
    let point: Vec<f64> = cell.iter().map(|range| range.center()).collect();
    let reach: Vec<f64> = cell
        .iter()
        .zip(&point)
        .map(|(range, center)| range.reach(*center))
        .collect();
    let Some(linearization) = Linearization::new(relations, &point, &reach) else {
        return Ok(());
    };
    let steps = linearization.steps(
        |Expansion {
             value,
             error,
             curvature: [above, below],
             ..
         }| { [value + (above - below) / 2.0, error + (above + below) / 2.0] },
    );
    for ((range, center), [step, radius]) in cell.iter_mut().zip(point).zip(steps) {
        if (step.abs() + radius).is_finite() {
            *range = range
                .meet(Range::logarithmic(center, step - radius, step + radius))
                .ok_or(Empty)?;
        }
    }
    Ok(())
}

fn converge(relations: &[&Relation], mut point: Vec<f64>) -> Option<Vec<f64>> {
    let still = vec![0.0; point.len()];
    for _ in 0..MAX_STEPS {
        let steps = Linearization::new(relations, &point, &still)?
            .steps(|expansion| [expansion.value, expansion.error]);
        point
            .iter_mut()
            .zip(&steps)
            .for_each(|(value, [step, _])| *value *= step.exp());
        if steps.iter().all(|[step, noise]| step.abs() <= *noise) {
            return Some(point);
        }
    }
    None
}

/// A root whose territory holds the whole box. The root itself may lie outside the box.
pub fn certify(relations: &[&Relation], cell: &[Range]) -> Option<Certificate> {
    let point = converge(relations, cell.iter().map(|range| range.center()).collect())?;
    let mut reach: Vec<f64> = cell
        .iter()
        .zip(&point)
        .map(|(range, center)| range.reach(*center) + LEAST_REACH)
        .collect();
    let image = |reach: &[f64]| Some(Linearization::new(relations, &point, reach)?.image());
    let around = |reach: &[f64]| {
        point
            .iter()
            .zip(reach)
            .map(|(center, reach)| Range::logarithmic(*center, -reach, *reach))
            .collect()
    };
    for _ in 0..RESHAPINGS {
        let mut inner = image(&reach)?;
        if inner
            .iter()
            .zip(&reach)
            .all(|(inner, outer)| *inner < outer - LEAST_REACH / 2.0)
        {
            for _ in 0..RESHAPINGS {
                inner = image(&inner)?
                    .iter()
                    .zip(&inner)
                    .map(|(new, old)| new.min(*old))
                    .collect();
            }
            // Less than what was proved, by more than `around` adds.
            reach
                .iter_mut()
                .for_each(|reach| *reach -= LEAST_REACH / 4.0);
            return Some(Certificate {
                enclosure: around(&inner),
                territory: around(&reach),
            });
        }
        reach
            .iter_mut()
            .zip(inner)
            .for_each(|(reach, inner)| *reach = reach.max(2.0 * inner + LEAST_REACH));
    }
    None
}

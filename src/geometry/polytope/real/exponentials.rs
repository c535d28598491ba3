//! Sums of real exponentials on a box: exclusion by a Taylor form, and Krawczyk's test for one zero.
//!
//! Each sum is divided by its largest term at the centre, which flattens it. The terms there come from
//! balls; what follows is in doubles, and every bound is widened by more than their rounding.

use crate::algebra::arith::Sign;
use crate::algebra::arith::real::{Ball, Dyadic};
use crate::algebra::linalg::{Lu, Matrix};
use crate::algebra::poly::Polynomial;
use crate::geometry::polytope::{Point, terms_by_point};

/// Leaves a double's worth of bits after the largest exponents times the largest coordinates.
const PRECISION: u64 = 160;

/// Covers the rounding of one term in one sum, several times over.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// Covers the rounding of a bound itself, that of the machine's exponential included.
const SAFETY: f64 = 1.0 + 1e-6;

/// Terms further below the largest than `e^-UNDERFLOW` are bounded, not evaluated.
const UNDERFLOW: f64 = 600.0;

/// Krawczyk steps that narrow a proved box; they converge quadratically.
const REFINEMENTS: usize = 8;

#[derive(Clone, Debug)]
pub struct Region {
    pub centre: Vec<f64>,
    pub radii: Vec<f64>,
}

impl Region {
    fn distance(&self, other: &Self, axis: usize) -> f64 {
        (self.centre[axis] - other.centre[axis]).abs()
    }

    pub fn contains(&self, other: &Self) -> bool {
        (0..self.radii.len()).all(|axis| {
            (self.distance(other, axis) + other.radii[axis]) * SAFETY < self.radii[axis]
        })
    }

    pub fn avoids(&self, other: &Self) -> bool {
        (0..self.radii.len()).any(|axis| {
            self.distance(other, axis) > (self.radii[axis] + other.radii[axis]) * SAFETY
        })
    }
}

pub struct Term {
    pub exponents: Point,
    /// Of the coefficient's absolute value.
    pub logarithm: Ball,
    pub sign: f64,
}

pub struct ExponentialSum {
    pub terms: Vec<Term>,
}

/// A term over the largest term of its sum.
struct Ratio {
    slope: Vec<f64>,
    value: f64,
    /// An upper bound on the absolute value at the centre.
    size: f64,
}

/// A sum at the centre of a box.
struct Expansion {
    ratios: Vec<Ratio>,
    value: f64,
    gradient: Vec<f64>,
    /// The relative error of each term, once it is summed and combined with the other sums.
    rounding: f64,
}

fn spread(slope: &[f64], radii: &[f64]) -> f64 {
    slope
        .iter()
        .zip(radii)
        .map(|(slope, radius)| slope.abs() * radius)
        .sum()
}

impl ExponentialSum {
    /// The polynomial in the orthant where the unknowns in the set `negatives` are negative.
    pub fn new(polynomial: &Polynomial, unknowns: usize, negatives: usize) -> Self {
        let term = |(exponents, coefficient): (Point, Polynomial)| {
            let coefficient = coefficient.constant_term();
            let flips: i64 = (0..unknowns)
                .filter(|unknown| negatives >> unknown & 1 == 1)
                .map(|unknown| exponents[unknown])
                .sum();
            let sign = if coefficient.is_negative() == (flips % 2 == 1) {
                1.0
            } else {
                -1.0
            };
            Term {
                exponents,
                logarithm: Ball::from_integer(&coefficient.abs(), PRECISION).ln(),
                sign,
            }
        };
        Self {
            terms: terms_by_point(polynomial, unknowns)
                .into_iter()
                .map(term)
                .collect(),
        }
    }

    /// The sign that all its terms share.
    pub fn constant_sign(&self) -> Option<Sign> {
        let has = |sign: f64| self.terms.iter().any(|term| term.sign == sign);
        (!(has(1.0) && has(-1.0))).then(|| has(1.0).cmp(&has(-1.0)).into())
    }

    /// The largest term at a point, and the logarithm of each term's ratio to it.
    fn log_ratios(&self, centre: &[f64]) -> (&Term, Vec<Ball>) {
        let logarithm = |term: &Term| {
            let linear = term.exponents.iter().zip(centre).fold(
                Dyadic::ZERO,
                |sum, (&exponent, &coordinate)| {
                    sum + Dyadic::from(exponent) * Dyadic::from_f64(coordinate)
                },
            );
            &term.logarithm + Ball::exact(linear, PRECISION)
        };
        let logarithms: Vec<Ball> = self.terms.iter().map(logarithm).collect();
        let largest = (0..logarithms.len())
            .max_by_key(|&place| logarithms[place].midpoint())
            .unwrap_or(0);
        (
            &self.terms[largest],
            logarithms
                .iter()
                .map(|logarithm| logarithm - &logarithms[largest])
                .collect(),
        )
    }

    fn slopes<'a>(&'a self, largest: &'a Term) -> impl Iterator<Item = Vec<f64>> + 'a {
        self.terms.iter().map(|term| {
            term.exponents
                .iter()
                .zip(&largest.exponents)
                .map(|(a, b)| (a - b) as f64)
                .collect()
        })
    }

    /// Whether one term outweighs all those of the other sign, all over the box.
    fn is_dominated(&self, region: &Region) -> bool {
        let (largest, logarithms) = self.log_ratios(&region.centre);
        let rivals = self
            .terms
            .iter()
            .zip(self.slopes(largest))
            .zip(logarithms)
            .filter(|((term, _), _)| term.sign != largest.sign);
        rivals
            .map(|((_, slope), logarithm)| {
                (logarithm.to_f64() / SAFETY + spread(&slope, &region.radii) * SAFETY).exp()
            })
            .sum::<f64>()
            * SAFETY
            < 1.0
    }

    fn expand(&self, centre: &[f64]) -> Expansion {
        let (largest, logarithms) = self.log_ratios(centre);
        let ratio = |((term, slope), logarithm): ((&Term, Vec<f64>), Ball)| {
            let size = if logarithm.to_f64() < -UNDERFLOW {
                (-UNDERFLOW).exp()
            } else {
                logarithm.with_precision(PRECISION / 2).exp().to_f64()
            };
            Ratio {
                slope,
                value: term.sign * size,
                size: size * SAFETY,
            }
        };
        let ratios: Vec<Ratio> = self
            .terms
            .iter()
            .zip(self.slopes(largest))
            .zip(logarithms)
            .map(ratio)
            .collect();
        Expansion {
            value: ratios.iter().map(|ratio| ratio.value).sum(),
            gradient: (0..centre.len())
                .map(|axis| {
                    ratios
                        .iter()
                        .map(|ratio| ratio.value * ratio.slope[axis])
                        .sum()
                })
                .collect(),
            rounding: ROUNDING * (ratios.len() + centre.len()) as f64,
            ratios,
        }
    }

    pub fn sign_on(&self, region: &Region) -> Option<Sign> {
        let expansion = self.expand(&region.centre);
        is_nonzero(&[1.0], std::slice::from_ref(&expansion), &region.radii)
            .then(|| expansion.value.total_cmp(&0.0).into())
    }
}

impl Expansion {
    /// Bounds how far the sum strays from its computed tangent on the box. Since `r (e^r - 1)` is
    /// used for each term, it also bounds the change of the gradient, applied to a vector of the box.
    fn remainder(&self, radii: &[f64]) -> f64 {
        let of_term = |ratio: &Ratio| {
            let spread = spread(&ratio.slope, radii) * SAFETY;
            ratio.size * (spread * spread.exp_m1() + self.rounding * (1.0 + spread))
        };
        self.ratios.iter().map(of_term).sum()
    }
}

/// The value, the gradient and the remainder of a combination of the sums.
fn combined(weights: &[f64], expansions: &[Expansion], radii: &[f64]) -> (f64, Vec<f64>, f64) {
    let weighted = || weights.iter().zip(expansions);
    let gradient = (0..radii.len())
        .map(|axis| {
            weighted()
                .map(|(weight, sum)| weight * sum.gradient[axis])
                .sum()
        })
        .collect();
    (
        weighted().map(|(weight, sum)| weight * sum.value).sum(),
        gradient,
        weighted()
            .map(|(weight, sum)| weight.abs() * sum.remainder(radii))
            .sum(),
    )
}

fn is_nonzero(weights: &[f64], expansions: &[Expansion], radii: &[f64]) -> bool {
    let (value, gradient, remainder) = combined(weights, expansions, radii);
    value.abs() > (spread(&gradient, radii) + remainder) * SAFETY
}

fn inverse_jacobian(expansions: &[Expansion]) -> Option<Matrix<f64>> {
    Some(
        Lu::new(Matrix::from_rows(
            expansions.iter().map(|sum| sum.gradient.clone()).collect(),
        ))?
        .inverse(),
    )
}

/// A box that holds every zero in `region`. If it lies inside, there is exactly one.
fn krawczyk(inverse: &Matrix<f64>, expansions: &[Expansion], region: &Region) -> Region {
    let side = |(axis, weights): (usize, &[f64])| {
        let (value, mut gradient, remainder) = combined(weights, expansions, &region.radii);
        gradient[axis] -= 1.0;
        let centre = region.centre[axis] - value;
        (
            centre,
            (spread(&gradient, &region.radii) + remainder + ROUNDING * centre.abs()) * SAFETY,
        )
    };
    let (centre, radii) = inverse.iter_rows().enumerate().map(side).unzip();
    Region { centre, radii }
}

pub enum Verdict {
    Empty,
    /// The only zero in `wide`, which holds the box examined, lies in `narrow`.
    Single {
        narrow: Region,
        wide: Region,
    },
    Unknown,
}

pub fn examine(system: &[ExponentialSum], region: &Region) -> Verdict {
    if system.iter().any(|sum| sum.is_dominated(region)) {
        return Verdict::Empty;
    }
    let expand = |region: &Region| {
        system
            .iter()
            .map(|sum| sum.expand(&region.centre))
            .collect::<Vec<_>>()
    };
    let expansions = expand(region);
    if expansions
        .chunks(1)
        .any(|alone| is_nonzero(&[1.0], alone, &region.radii))
    {
        return Verdict::Empty;
    }
    let Some(inverse) = inverse_jacobian(&expansions) else {
        return Verdict::Unknown;
    };
    if inverse
        .iter_rows()
        .any(|weights| is_nonzero(weights, &expansions, &region.radii))
    {
        return Verdict::Empty;
    }
    // A zero on the border of the box is well inside the doubled one.
    let wide = Region {
        centre: region.centre.clone(),
        radii: region.radii.iter().map(|radius| 2.0 * radius).collect(),
    };
    let mut narrow = krawczyk(&inverse, &expansions, &wide);
    if !wide.contains(&narrow) {
        return Verdict::Unknown;
    }
    for _ in 0..REFINEMENTS {
        let expansions = expand(&narrow);
        let next =
            inverse_jacobian(&expansions).map(|inverse| krawczyk(&inverse, &expansions, &narrow));
        narrow = next.filter(|next| wide.contains(next)).unwrap_or(narrow);
    }
    Verdict::Single { narrow, wide }
}

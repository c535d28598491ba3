//! No term of a sum that is zero outweighs all those of the other sign.
//!
//! The ratio of two terms is a monomial, so its largest value on a box is known exactly, even where each
//! of them is unbounded. This is the test for a tropical prevariety, with the constants kept.

use super::relation::{Empty, Power};
use crate::numerics::interval::{DOWN, Extended, UP, exp, ln};

/// Covers the rounding of the logarithms, relative to their size.
const SLACK: f64 = 1e-12;

/// A term by its logarithm.
pub struct LogTerm {
    pub is_negative: bool,
    pub coefficient: [f64; 2],
    /// Each variable by its place, with the rank of its exponent among those that it has, and that exponent.
    pub factors: Vec<(usize, usize, Power)>,
}

struct Ratio {
    constant: f64,
    /// Each variable by its place, with bounds on its exponent.
    exponents: Vec<(usize, [f64; 2])>,
}

/// For the terms that share a variable with another, the ratios of the opposite ones to each.
pub struct Dominance(Vec<Vec<Ratio>>);

fn ratio(top: &LogTerm, bottom: &LogTerm) -> Ratio {
    let mut exponents = Vec::new();
    for &(place, rank, power) in &top.factors {
        match bottom.factors.iter().find(|other| other.0 == place) {
            Some(other) if other.1 == rank => {}
            other => exponents.push((
                place,
                power
                    .less(other.map_or(Power::Whole(0), |other| other.2))
                    .bounds(),
            )),
        }
    }
    let lone = bottom
        .factors
        .iter()
        .filter(|own| top.factors.iter().all(|other| other.0 != own.0));
    exponents.extend(lone.map(|own| (own.0, Power::Whole(0).less(own.2).bounds())));
    let constant = top.coefficient[1] - bottom.coefficient[0];
    Ratio {
        constant: constant + SLACK * (1.0 + constant.abs()),
        exponents,
    }
}

impl Ratio {
    /// The logarithm of its largest value, without the factor of one variable.
    #[inline]
    fn largest(&self, logarithms: &[[f64; 2]], except: usize) -> f64 {
        self.exponents.iter().filter(|own| own.0 != except).fold(
            self.constant,
            |sum, &(place, [low, high])| {
                let part = if low > 0.0 {
                    high * logarithms[place][1]
                } else if high < 0.0 {
                    low * logarithms[place][0]
                } else {
                    f64::INFINITY
                };
                sum + part + SLACK * (part.abs() + sum.abs())
            },
        )
    }

    fn exponent(&self, place: usize) -> [f64; 2] {
        self.exponents
            .iter()
            .find(|own| own.0 == place)
            .map_or([0.0; 2], |own| own.1)
    }
}

impl Dominance {
    pub fn new(terms: &[LogTerm]) -> Self {
        let ratios = |own: &LogTerm| {
            let opposite = || {
                terms
                    .iter()
                    .filter(|other| other.is_negative != own.is_negative)
            };
            let is_shared = opposite().any(|other| {
                other
                    .factors
                    .iter()
                    .any(|factor| own.factors.iter().any(|mine| mine.0 == factor.0))
            });
            is_shared.then(|| opposite().map(|other| ratio(other, own)).collect())
        };
        Self(terms.iter().filter_map(ratios).collect())
    }

    pub fn is_idle(&self) -> bool {
        self.0.is_empty()
    }

    /// Narrows the logarithms of the sizes of the variables. Returns the work done.
    pub fn narrow(
        &self,
        logarithms: &mut [[f64; 2]],
        largest: &mut Vec<f64>,
    ) -> Result<usize, Empty> {
        let size = |logarithm: f64| {
            if logarithm < -20.0 {
                1e-8
            } else if logarithm < 0.0 {
                exp::<UP>(logarithm).bound::<UP>()
            } else {
                1.0
            }
        };
        let mut work = 0;
        for ratios in &self.0 {
            largest.clear();
            largest.extend(
                ratios
                    .iter()
                    .map(|ratio| ratio.largest(logarithms, usize::MAX)),
            );
            work += ratios.len();
            let leader = (0..ratios.len())
                .max_by(|a, b| largest[*a].total_cmp(&largest[*b]))
                .ok_or(Empty)?;
            if largest.iter().all(|own| *own < 0.0)
                && largest.iter().map(|own| size(*own)).sum::<f64>() < 1.0 - SLACK
            {
                return Err(Empty);
            }
            for &(place, [direction, _]) in &ratios[leader].exponents {
                // The ratios that fall with the leader, as this variable moves, must make up what the others lack.
                let falls = |ratio: &Ratio| {
                    ratio
                        .exponent(place)
                        .iter()
                        .all(|own| own * direction > 0.0)
                };
                if ratios
                    .iter()
                    .zip(&*largest)
                    .any(|(ratio, own)| (*own >= 0.0 || own.is_nan()) && !falls(ratio))
                {
                    continue;
                }
                let lack = 1.0
                    - SLACK
                    - ratios
                        .iter()
                        .zip(&*largest)
                        .filter(|pair| !falls(pair.0))
                        .map(|pair| size(*pair.1))
                        .sum::<f64>();
                if lack < 1e-6 {
                    continue;
                }
                let least = ln::<DOWN>(Extended::from(
                    lack / ratios.iter().filter(|ratio| falls(ratio)).count() as f64,
                )) - SLACK;
                let reach = |ratio: &Ratio| {
                    let room = ratio.largest(logarithms, place) - least;
                    let [first, second] = ratio.exponent(place).map(|own| room / own.abs());
                    if room.is_nan() {
                        f64::INFINITY
                    } else {
                        first.max(second) + SLACK * (1.0 + first.abs())
                    }
                };
                let reach = ratios
                    .iter()
                    .filter(|ratio| falls(ratio))
                    .map(reach)
                    .fold(f64::NEG_INFINITY, f64::max);
                let [low, high] = &mut logarithms[place];
                if direction > 0.0 {
                    *low = low.max(-reach)
                } else {
                    *high = high.min(reach)
                }
                if low > high {
                    return Err(Empty);
                }
                work += ratios.len();
            }
        }
        Ok(work)
    }
}

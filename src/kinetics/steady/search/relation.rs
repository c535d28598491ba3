//! One equation in positive unknowns, and the bounds that it sets on each of them.

use std::collections::BTreeMap;

use super::range::{Range, Signed};
use crate::algebra::arith::{Rational, Sign};

/// Unknowns, ascending, with their exponents, which may be negative.
pub type Powers = Vec<(usize, i32)>;

/// A sum of terms, each a coefficient under its powers.
pub type Signomial = BTreeMap<Powers, Rational>;

/// An unknown with more distinct exponents than this is left to the other relations: the pairs cost
/// too much, and bound too little.
const MAX_GROUPS: usize = 6;

pub struct Term {
    pub sign: Sign,
    pub size: f64,
    pub powers: Powers,
}

/// The terms gathered by their exponents of one unknown.
struct Grouping {
    exponents: Vec<i32>,
    group_of_term: Vec<usize>,
}

pub struct Relation {
    pub terms: Vec<Term>,
    pub unknowns: Vec<usize>,
    groupings: Vec<Grouping>,
}

/// The box holds no solution.
pub struct Empty;

pub fn product(a: &[(usize, i32)], b: &[(usize, i32)]) -> Powers {
    let mut exponents: BTreeMap<usize, i32> = a.iter().copied().collect();
    for &(unknown, exponent) in b {
        *exponents.entry(unknown).or_default() += exponent;
    }
    exponents.into_iter().filter(|power| power.1 != 0).collect()
}

pub fn reciprocal(powers: &[(usize, i32)]) -> Powers {
    powers
        .iter()
        .map(|&(unknown, exponent)| (unknown, -exponent))
        .collect()
}

pub fn exponent_of(powers: &[(usize, i32)], unknown: usize) -> i32 {
    powers
        .iter()
        .find(|power| power.0 == unknown)
        .map_or(0, |power| power.1)
}

impl Term {
    /// Its size over the box, without the factor of the unknown `except`.
    #[inline]
    fn range(&self, cell: &[Range], except: usize) -> Range {
        let factors = self.powers.iter().filter(|power| power.0 != except);
        factors.fold(Range::around(self.size), |range, &(unknown, exponent)| {
            range * cell[unknown].pow(exponent)
        })
    }

    /// `None` if a float on the way would lose digits.
    pub fn size_at(&self, point: &[f64]) -> Option<f64> {
        let times = |size: f64, &(unknown, exponent): &(usize, i32)| {
            let factor = point[unknown].powi(exponent);
            Some(size * factor).filter(|product| product.is_normal() && factor.is_normal())
        };
        self.powers
            .iter()
            .try_fold(self.size, times)
            .filter(|_| self.size.is_normal())
    }
}

impl Relation {
    /// The equation `sum = 0`, divided by its largest coefficient and by the powers common to all terms.
    pub fn new(sum: &Signomial) -> Self {
        let present = || sum.iter().filter(|term| !term.1.is_zero());
        let mut unknowns: Vec<usize> = present()
            .flat_map(|term| term.0)
            .map(|power| power.0)
            .collect();
        unknowns.sort_unstable();
        unknowns.dedup();
        let shared = |&unknown: &usize| {
            let exponents = || present().map(|term| exponent_of(term.0, unknown));
            (
                unknown,
                -0.clamp(
                    exponents().min().unwrap_or(0),
                    exponents().max().unwrap_or(0),
                ),
            )
        };
        let divisor: Powers = unknowns.iter().map(shared).collect();
        let largest = present()
            .map(|term| term.1.abs())
            .max()
            .unwrap_or(Rational::ONE);
        let term = |(powers, coefficient): (&Powers, &Rational)| Term {
            sign: coefficient.sign(),
            size: (coefficient / &largest).to_f64().abs(),
            powers: product(powers, &divisor),
        };
        let terms: Vec<Term> = present().map(term).collect();
        unknowns.retain(|&unknown| {
            terms
                .iter()
                .any(|term| exponent_of(&term.powers, unknown) != 0)
        });
        let grouping = |&unknown: &usize| {
            let own: Vec<i32> = terms
                .iter()
                .map(|term| exponent_of(&term.powers, unknown))
                .collect();
            let mut exponents = own.clone();
            exponents.sort_unstable();
            exponents.dedup();
            let group_of_term = own
                .iter()
                .map(|exponent| exponents.partition_point(|other| other < exponent))
                .collect();
            Grouping {
                exponents,
                group_of_term,
            }
        };
        let groupings = unknowns.iter().map(grouping).collect();
        Self {
            terms,
            unknowns,
            groupings,
        }
    }

    /// Whether there are terms, and all have one sign.
    pub fn is_impossible(&self) -> bool {
        self.terms
            .first()
            .is_some_and(|first| self.terms.iter().all(|term| term.sign == first.sign))
    }

    /// Narrows each unknown in turn. `sizes` is scratch space.
    pub fn narrow(&self, cell: &mut [Range], sizes: &mut Vec<Range>) -> Result<(), Empty> {
        sizes.clear();
        sizes.extend(self.terms.iter().map(|term| term.range(cell, usize::MAX)));
        for (&unknown, grouping) in self.unknowns.iter().zip(&self.groupings) {
            let count = grouping.exponents.len();
            if count > MAX_GROUPS {
                continue;
            }
            let mut sums = [[Range::default(); 2]; MAX_GROUPS];
            for ((term, size), &group) in self
                .terms
                .iter()
                .zip(sizes.iter())
                .zip(&grouping.group_of_term)
            {
                let size = if grouping.exponents[group] == 0 {
                    *size
                } else {
                    term.range(cell, unknown)
                };
                let sum = &mut sums[group][usize::from(term.sign == Sign::Negative)];
                *sum = *sum + size;
            }
            let mut coefficients = [Signed::default(); MAX_GROUPS];
            for (coefficient, [above, below]) in coefficients.iter_mut().zip(&sums[..count]) {
                *coefficient = above.minus(*below);
            }
            cell[unknown] = narrow_root(&grouping.exponents, &coefficients[..count], cell[unknown])
                .ok_or(Empty)?;
        }
        Ok(())
    }
}

/// Narrows the positive roots of a polynomial with interval coefficients, by weighing each term
/// against one of the other sign.
fn narrow_root(exponents: &[i32], coefficients: &[Signed], mut range: Range) -> Option<Range> {
    if let [lower, upper] = coefficients {
        return range.meet(upper.root_with(*lower)?.root(exponents[1] - exponents[0]));
    }
    for (own, slope) in coefficients.iter().enumerate() {
        for (base, offset) in coefficients
            .iter()
            .enumerate()
            .filter(|(base, _)| *base != own)
        {
            if (slope.low > 0.0 && offset.low > 0.0) || (slope.high < 0.0 && offset.high < 0.0) {
                continue;
            }
            let others = (0..exponents.len()).filter(|&other| other != own && other != base);
            let constant = others.fold(*offset, |sum, other| {
                sum.plus(coefficients[other].times(range.pow(exponents[other] - exponents[base])))
            });
            range = range.meet(
                slope
                    .root_with(constant)?
                    .root(exponents[own] - exponents[base]),
            )?;
        }
    }
    Some(range)
}

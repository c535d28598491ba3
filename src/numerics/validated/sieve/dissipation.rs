//! No cycle runs by itself: a reversible step is near equilibrium unless something drives it.
//!
//! For any potentials `g`, the balances weighted by `g + ln x` add up to zero. A reversible step with rates
//! `p` and `q` then gives `(p - q)(ln(p/q) - d)`, where `d` is the amount by which its constants disagree with
//! `g`. A step that only goes forward at the rate `r` gives `-r ln X`, where `X = exp(v.g) x^v` for its change `v`.
//! Since `(p - q)(d - ln(p/q)/8)` is at most `min(|d|, 2 d^2)` times the rate in the direction of `d`,
//!
//! `sum 4 (sqrt p - sqrt q)^2  <=  sum (p - q) ln(p/q)  <=  8/7 (sum min(|d|, 2 d^2) rate + sum r ln X)`.
//!
//! The potentials are fitted to the fastest steps, so that only slow ones are on the right.

use super::band::{Arithmetic, BIT, Band, Constant};
use super::monomial::Monomial;
use crate::algebra::arith::Rational;
use crate::algebra::linalg::SparseRow;
use crate::numerics::graph::Map;
use crate::numerics::interval::Interval;
use crate::numerics::validated::lifting::{Term, product};
use crate::numerics::validated::relation::Empty;

/// `ln X <= k X^(1/k)/e` for every `k`, of which this is the largest that is tried.
const MAX_DEGREE: i32 = 32;

struct Reversible {
    columns: [usize; 2],
    change: Vec<(usize, Interval)>,
    log_equilibrium: Interval,
}

struct Irreversible {
    column: usize,
    change: Vec<(usize, Interval)>,
    /// The rate times `x^v`.
    reverse: Monomial,
}

pub struct Steps {
    species: usize,
    reversible: Vec<Reversible>,
    irreversible: Vec<Irreversible>,
    /// `k/e`, from `k = 1`.
    factors: Vec<Constant>,
    /// `2/7`.
    share: Constant,
}

/// What one choice of potentials gives.
pub struct Drives {
    /// For each reversible step, a column and its factor.
    mismatches: Vec<(usize, Constant)>,
    /// `exp(v.g)` of each irreversible one.
    offsets: Vec<Constant>,
}

impl Steps {
    pub fn new(species: usize, fluxes: &[Term], changes: &[SparseRow]) -> Option<Self> {
        let enclosed = |change: &SparseRow| {
            Vec::from_iter(
                change
                    .iter()
                    .map(|(species, count)| (*species, count.into())),
            )
        };
        let reverse =
            |column: usize| product(&fluxes[column].monomial, &changes[column], &Rational::ONE);
        let (mut single, mut reversible, mut is_paired) = (
            Map::<_, Vec<usize>>::default(),
            Vec::new(),
            vec![false; fluxes.len()],
        );
        for (column, flux) in fluxes
            .iter()
            .enumerate()
            .filter(|flux| !changes[flux.0].is_empty())
        {
            match single
                .get_mut(&[reverse(column), flux.monomial.clone()])
                .and_then(Vec::pop)
            {
                Some(first) => {
                    (is_paired[first], is_paired[column]) = (true, true);
                    let log_equilibrium =
                        (fluxes[first].coefficient.interval() / flux.coefficient.interval()).ln();
                    reversible.push(Reversible {
                        columns: [first, column],
                        change: enclosed(&changes[first]),
                        log_equilibrium,
                    });
                }
                None => single
                    .entry([flux.monomial.clone(), reverse(column)])
                    .or_default()
                    .push(column),
            }
        }
        let irreversible = |column: usize| {
            Some(Irreversible {
                column,
                change: enclosed(&changes[column]),

                reverse: Monomial::new(
                    fluxes[column].coefficient.interval().into(),
                    &reverse(column),
                )?,
            })
        };
        Some(Self {
            species,
            irreversible: (0..fluxes.len())
                .filter(|&column| !is_paired[column] && !changes[column].is_empty())
                .map(irreversible)
                .collect::<Option<_>>()?,
            reversible,
            share: (Interval::from(2.0) / Interval::from(7.0)).into(),
            factors: (1..=MAX_DEGREE)
                .map(|degree| (Interval::from(f64::from(degree)) / Interval::ONE.exp()).into())
                .collect(),
        })
    }

    /// They need not be exact: any will do, and the mismatches are enclosed.
    fn potentials(&self, fluxes: &[Band]) -> Vec<f64> {
        let (count, mut order) = (self.species, Vec::from_iter(&self.reversible));
        order.sort_by_key(|step| {
            std::cmp::Reverse(
                step.columns
                    .map(|column| fluxes[column].top())
                    .into_iter()
                    .min(),
            )
        });
        let mut reduced: Vec<(usize, Vec<f64>)> = Vec::new();
        for step in order {
            let mut row = vec![0.0; count + 1];
            step.change
                .iter()
                .for_each(|(species, change)| row[*species] = change.middle().to_f64());
            row[count] = step.log_equilibrium.middle().to_f64();
            for (pivot, source) in &reduced {
                let factor = row[*pivot];
                if factor != 0.0 {
                    row.iter_mut()
                        .zip(source)
                        .for_each(|(own, other)| *own -= factor * other);
                }
            }
            if let Some(pivot) = (0..count).find(|&species| row[species].abs() > 1e-6) {
                reduced.push((pivot, row.iter().map(|entry| entry / row[pivot]).collect()));
            }
        }
        let mut potentials = vec![0.0; count];
        for (pivot, row) in reduced.iter().rev() {
            potentials[*pivot] =
                -row[count] - row.iter().zip(&potentials).map(|(a, b)| a * b).sum::<f64>();
        }
        potentials
    }

    pub fn drives(&self, fluxes: &[Band]) -> Drives {
        let potentials = self.potentials(fluxes);
        let rise = |change: &[(usize, Interval)]| {
            change
                .iter()
                .fold(Interval::ZERO, |sum, &(species, count)| {
                    sum + count * Interval::from(potentials[species])
                })
        };
        let mismatch = |step: &Reversible| {
            let mismatch = step.log_equilibrium + rise(&step.change);
            let sides = [mismatch, -mismatch]
                .into_iter()
                .zip(step.columns)
                .filter(|side| side.0.is_undefined() || side.0.high.is_positive());
            sides.map(|(side, column)| {
                let size = Interval::point(side.high);
                let factor = size.high.min((size * size * Interval::from(2.0)).high);
                (
                    column,
                    if factor.is_finite() {
                        Constant::at_most(factor.split().1)
                    } else {
                        Interval::NONNEGATIVE.into()
                    },
                )
            })
        };
        Drives {
            mismatches: self.reversible.iter().flat_map(mismatch).collect(),
            offsets: self
                .irreversible
                .iter()
                .map(|step| rise(&step.change).exp().into())
                .collect(),
        }
    }

    pub fn narrow(
        &self,
        drives: &Drives,
        arithmetic: &mut Arithmetic,
        variables: &[Band],
        fluxes: &mut [Band],
    ) -> Result<(), Empty> {
        let drive = |(step, &offset): (&Irreversible, &Constant)| {
            let (forward, reverse) = (
                fluxes[step.column],
                arithmetic.constant(offset) * step.reverse.of(arithmetic, variables),
            );
            // The bound is sharp where the degree is the natural logarithm of X.
            let degree = ((reverse.top() - forward.top()) / (3 * BIT)).clamp(1, MAX_DEGREE);
            let mean = if degree == 1 {
                reverse
            } else {
                forward.pow(degree - 1, degree) * reverse.pow(1, degree)
            };
            mean * arithmetic.constant(self.factors[degree as usize - 1])
        };
        let mismatches = drives
            .mismatches
            .iter()
            .map(|&(column, factor)| arithmetic.constant(factor) * fluxes[column]);
        let supplies = mismatches.chain(self.irreversible.iter().zip(&drives.offsets).map(drive));
        let Some(supply) = supplies.reduce(|sum, supply| arithmetic.add(sum, supply)) else {
            return Ok(());
        };
        let gap = (supply * arithmetic.constant(self.share))
            .pow(1, 2)
            .or_less();
        for &Reversible { columns, .. } in &self.reversible {
            if columns
                .iter()
                .any(|&column| fluxes[column].top() / 2 >= gap.top())
            {
                for (own, other) in columns.into_iter().zip(
                    columns
                        .map(|column| fluxes[column].pow(1, 2))
                        .into_iter()
                        .rev(),
                ) {
                    let root = arithmetic
                        .subtract(other, gap)
                        .hull(arithmetic.add(other, gap));
                    arithmetic.meet(&mut fluxes[own], root * root)?;
                }
            }
        }
        Ok(())
    }
}

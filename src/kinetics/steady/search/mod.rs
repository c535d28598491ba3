//! Every positive solution of a system of balances, each proved simple and alone in a small box.
//!
//! Its cost follows the few positive solutions, not the many complex ones. The whole orthant is cut
//! into boxes, each either shown to be empty or given to one root. Bounds spread from equation to
//! equation (Benhamou, Goualard, Granvilliers and Puget, "Revising hull and box consistency"), both
//! halves of each range are tried (Trombettoni and Chabert, "Constructive interval disjunction"), and
//! Newton's method finishes. In each box the balances are recombined so that each of the fluxes that
//! vary most is in one of them only: fast equilibria then cancel exactly.

mod charts;
mod halving;
mod lifting;
mod newton;
mod propagation;
mod range;
mod relation;

use std::collections::BTreeMap;
use std::rc::Rc;

use super::signs::common_sign;
use crate::algebra::linalg::SparseMatrix;
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::progress;
use crate::kinetics::network::Sparse;
use halving::Metric;
use lifting::{Lifting, proper_denominator, signomial};
use newton::Certificate;
use propagation::Propagator;
pub use range::Range;
use relation::{Empty, Relation};

/// Each denominator that can change its sign doubles the work.
const MAX_MIXED_DENOMINATORS: usize = 10;

/// Newton's matrices are dense.
const MAX_UNKNOWNS: usize = 600;

/// A flight that outlasts this many blow-ups is most likely along a true family of solutions.
const MAX_BLOW_UPS: usize = 3;

/// Krawczyk's test is tried on boxes whose ranges are all narrower than this ratio.
const CERTIFIABLE_RATIO: f64 = 1.5;

/// Positive unknowns `0..unknowns` at which each row of fluxes adds up to zero.
pub struct Problem<'a> {
    pub unknowns: usize,
    pub fluxes: &'a [Fraction],
    pub rows: &'a [Sparse],
    /// Polynomials that vanish at every solution. They only speed the search.
    pub consequences: &'a [Polynomial],
}

/// The search met a multiple root or a family, could not bound the solutions, or used up its effort.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Undecided;

/// A small box about each. `effort` limits the terms that are evaluated.
pub fn positive_solutions(
    problem: &Problem,
    mut effort: usize,
) -> Result<Vec<Vec<Range>>, Undecided> {
    let mut mixed: Vec<Polynomial> = problem.fluxes.iter().map(proper_denominator).collect();
    mixed.retain(|denominator| common_sign(denominator).is_none());
    mixed.sort();
    mixed.dedup();
    if mixed.len() > MAX_MIXED_DENOMINATORS {
        return Err(Undecided);
    }
    let mut roots: Vec<Vec<Range>> = Vec::new();
    for choice in 0..1usize << mixed.len() {
        let negative: Vec<&Polynomial> = (0..mixed.len())
            .filter(|index| choice >> index & 1 == 1)
            .map(|index| &mixed[index])
            .collect();
        let mut lifting = Lifting::new(problem.unknowns, problem.fluxes, &negative);
        if lifting.unknowns > MAX_UNKNOWNS {
            return Err(Undecided);
        }
        lifting
            .consequences
            .extend(problem.consequences.iter().map(signomial));
        let orthant = vec![Range::POSITIVE; lifting.unknowns];
        for root in Search::new(problem, lifting, Vec::new(), &mut effort).run(orthant)? {
            let enclosure = &root.enclosure[..problem.unknowns];
            if roots.iter().any(|known| {
                known
                    .iter()
                    .zip(enclosure)
                    .all(|(a, b)| a.meet(*b).is_some())
            }) {
                return Err(Undecided);
            }
            roots.push(enclosure.to_vec());
        }
    }
    Ok(roots)
}

struct Search<'a> {
    problem: &'a Problem<'a>,
    lifting: Lifting,
    /// The definitions first, then the other relations that serve in every box.
    lasting: Vec<Rc<Relation>>,
    combinations: BTreeMap<Sparse, Rc<Relation>>,
    metric: Metric,
    roots: Vec<Certificate>,
    effort: &'a mut usize,
}

enum Round {
    Root(Certificate),
    Narrowed,
    Halved([Vec<Range>; 2]),
}

impl<'a> Search<'a> {
    fn new(
        problem: &'a Problem<'a>,
        lifting: Lifting,
        frozen: Vec<usize>,
        effort: &'a mut usize,
    ) -> Self {
        let balances = problem.rows.iter().map(|row| lifting.combination(row));
        let sums = lifting
            .definitions
            .iter()
            .chain(&lifting.consequences)
            .cloned()
            .chain(balances);
        let lasting = sums.map(|sum| Rc::new(Relation::new(&sum))).collect();
        let metric = Metric::new(lifting.unknowns, frozen);
        Self {
            problem,
            lifting,
            lasting,
            combinations: BTreeMap::new(),
            metric,
            roots: Vec::new(),
            effort,
        }
    }

    fn run(mut self, mut start: Vec<Range>) -> Result<Vec<Certificate>, Undecided> {
        if Propagator::new(self.lasting.clone(), start.len())
            .and_then(|mut all| all.narrow(&mut start, None))
            .is_err()
        {
            return Ok(Vec::new());
        }
        self.metric.fit(&start);
        let (mut waiting, mut boxes) = (vec![start], 0);
        while let Some(cell) = waiting.pop() {
            progress("searching boxes for positive states", boxes, None);
            boxes += 1;
            waiting.extend(self.examine(cell)?.into_iter().flatten());
        }
        Ok(self.roots)
    }

    /// A basis of the balances that is in echelon form on the fluxes, those that vary most first.
    fn recombine(&mut self, cell: &[Range]) -> Vec<Rc<Relation>> {
        let point: Vec<f64> = cell
            .iter()
            .enumerate()
            .map(|(unknown, range)| self.metric.middle(unknown, *range))
            .collect();
        let spread: Vec<f64> = cell
            .iter()
            .map(|range| 1.0 - range.low / range.high + halving::LEAST_WIDTH)
            .collect();
        let variations: Vec<f64> = (0..self.lifting.fluxes.len())
            .map(|flux| self.lifting.variation(flux, &point, &spread))
            .collect();
        let mut order: Vec<usize> = (0..variations.len()).collect();
        order.sort_by(|a, b| variations[*b].total_cmp(&variations[*a]));
        let mut ranks = vec![0; order.len()];
        order
            .iter()
            .enumerate()
            .for_each(|(rank, flux)| ranks[*flux] = rank);
        let renumbered = |row: &Sparse, numbers: &[usize]| -> Sparse {
            row.iter()
                .map(|(flux, factor)| (numbers[*flux], factor.clone()))
                .collect()
        };
        let rows = self
            .problem
            .rows
            .iter()
            .map(|row| renumbered(row, &ranks))
            .collect();
        let relation = |row: &Sparse| {
            let mut row = renumbered(row, &order);
            row.sort();
            let known = self.combinations.entry(row);
            known
                .or_insert_with_key(|row| Rc::new(Relation::new(&self.lifting.combination(row))))
                .clone()
        };
        SparseMatrix::new(order.len(), rows)
            .echelon()
            .rows
            .iter()
            .map(relation)
            .collect()
    }

    /// Settles the box, or returns its halves.
    fn examine(&mut self, mut cell: Vec<Range>) -> Result<Option<[Vec<Range>; 2]>, Undecided> {
        loop {
            let before = self.metric.widths(&cell);
            let balances = self.recombine(&cell);
            let Ok(mut propagator) =
                Propagator::new([&self.lasting[..], &balances].concat(), cell.len())
            else {
                return Ok(None);
            };
            let definitions = &self.lasting[..self.lifting.definitions.len()];
            let mut square: Vec<&Relation> = definitions
                .iter()
                .chain(&balances)
                .map(Rc::as_ref)
                .collect();
            square.retain(|relation| !relation.terms.is_empty());
            let round = self.round(&mut cell, &square, &mut propagator);
            *self.effort = self
                .effort
                .checked_sub(propagator.work + cell.len().pow(2))
                .ok_or(Undecided)?;
            let halves = match round {
                Err(Empty) => return Ok(None),
                Ok(Round::Root(root)) => {
                    self.record(root);
                    return Ok(None);
                }
                Ok(Round::Narrowed) => continue,
                Ok(Round::Halved(halves)) => halves,
            };
            if cell.iter().copied().any(charts::is_remote) {
                return if propagator.refutes(&cell) {
                    Ok(None)
                } else {
                    self.refute_remote(&cell).map(|()| None)
                };
            }
            let after = self.metric.widths(&cell);
            if before.iter().all(|width| *width < halving::LEAST_WIDTH) {
                return Err(Undecided);
            }
            if !halving::has_gained(&before, &after) {
                return Ok(Some(halves));
            }
        }
    }

    /// Narrows the box, by the cheap means first.
    fn round(
        &self,
        cell: &mut [Range],
        square: &[&Relation],
        propagator: &mut Propagator,
    ) -> Result<Round, Empty> {
        propagator.narrow(cell, None)?;
        if square.len() == cell.len() && cell.iter().all(|range| range.is_bounded()) {
            if cell
                .iter()
                .all(|range| range.high < CERTIFIABLE_RATIO * range.low)
                && let Some(root) = newton::certify(square, cell)
            {
                return Ok(Round::Root(root));
            }
            let before = self.metric.widths(cell);
            newton::narrow(square, cell)?;
            if halving::has_gained(&before, &self.metric.widths(cell)) {
                return Ok(Round::Narrowed);
            }
        }
        self.metric
            .try_halves(self.problem.unknowns, cell, propagator)
            .map(Round::Halved)
    }

    fn refute_remote(&mut self, cell: &[Range]) -> Result<(), Undecided> {
        let cover = charts::cover(cell, &self.metric.frozen);
        if cover.is_empty() || self.metric.frozen.len() == MAX_BLOW_UPS {
            return Err(Undecided);
        }
        for chart in cover {
            let lifting = self.lifting.transformed(|powers| chart.image(powers));
            let frozen = [&self.metric.frozen[..], &[chart.pivot]].concat();
            if !Search::new(self.problem, lifting, frozen, self.effort)
                .run(chart.cell)?
                .is_empty()
            {
                return Err(Undecided);
            }
        }
        Ok(())
    }

    fn record(&mut self, root: Certificate) {
        let holds = |a: &Certificate, b: &Certificate| {
            a.territory
                .iter()
                .zip(&b.enclosure)
                .all(|(outer, inner)| outer.contains(*inner))
        };
        if !self
            .roots
            .iter()
            .any(|known| holds(known, &root) || holds(&root, known))
        {
            self.roots.push(root);
        }
    }
}

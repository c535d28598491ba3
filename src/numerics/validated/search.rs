//! Every root of one block of equations: found by Newton's method, proved by Krawczyk's test, and the
//! rest of space shown to be empty. The search can be stopped and taken up again.

use std::sync::Arc;

use super::bisection::Metric;
use super::boxes::{Boxes, Cell, Verdict};
use super::krawczyk::{Precision, SquareSystem};
use super::lifting::Lifting;
use super::root::{Root, record};
use super::sieve::Sieve;
use super::{Block, cluster};
use crate::algebra::arith::real::Dyadic;
use crate::control::Random;
use crate::numerics::floating::newton::{Newton, Scale, pivot_columns};
use crate::numerics::graph::balances::{Balances, Basis};
use crate::numerics::graph::{Formula, Intervals, Signs, SmoothTerms, Tape};
use crate::numerics::interval::{Extended, Interval};

/// A box whose unknowns are all narrower, in their logarithms, is tested for having just one root.
const SMALL_WIDTH: f64 = 0.7;

/// Newton's method from seeded starts gets one part in so many of the work.
const FINDING_SHARE: usize = 8;

/// After so many boxes that cannot be decided, the block is left to other methods.
const MAX_UNDECIDED: usize = 3;

/// About what a search on balls costs.
const CLUSTER_WORK: usize = 500_000;

const MAX_SINGULAR_POINTS: usize = 16;

pub struct Search {
    boxes: Boxes,
    waiting: Vec<Cell>,
    /// If it is in use: what has not yet become a box, and the whole space that its boxes are cut from.
    sieve: Option<(Sieve, Cell)>,
    /// The ranges that the unknowns have before any cut.
    whole: Vec<Interval>,
    finder: Finder,
    /// What the first so many singular points have shown.
    free: Option<Vec<usize>>,
    examined_points: usize,
    /// The boxes that stay undecided, by the ranges of the unknowns.
    pub undecided: Vec<Vec<Interval>>,
}

struct Finder {
    terms: Arc<SmoothTerms>,
    scales: Vec<Scale>,
    signs: Vec<Signs>,
    basis: Basis,
    /// Some may break the block's conditions.
    roots: Vec<Root>,
    /// Points at which Newton's method converged, but which could not be proved simple roots.
    singular: Vec<Vec<Extended>>,
    /// The conditions of the block, with the signs that they need.
    conditions: (Tape, Vec<Signs>),
    random: Random,
    work: usize,
}

impl Finder {
    fn system(&self, basis: Basis) -> SquareSystem {
        SquareSystem {
            terms: self.terms.clone(),
            basis,
            parameters: Arc::new([]),
        }
    }

    fn try_from(&mut self, start: &[Extended], basis: Basis) {
        let fits = |(x, signs): (&Extended, &Signs)| {
            *signs == Signs::ANY || Signs::of_interval(Interval::point(*x)).is_within(*signs)
        };
        if basis.rows.len() > start.len() || !start.iter().zip(&self.signs).all(fits) {
            return;
        }
        let mut newton = Newton {
            terms: &self.terms,
            scales: &self.scales,
            basis,
            parameters: &[],
            is_damped: false,
            work: 0,
        };
        let point = newton.run(start);
        let Newton {
            mut basis, work, ..
        } = newton;
        self.work += 200 + work + std::mem::take(&mut basis.work);
        let Some(point) = point else { return };
        let is_near = |(x, range): (&Extended, &Interval)| {
            (*x - range.middle()).abs() <= range.magnitude() * Extended::small(1e-10)
        };
        if self
            .roots
            .iter()
            .any(|root| point.iter().zip(root.ranges()).all(is_near))
        {
            return;
        }
        self.work += 4 * point.len().pow(2);
        let is_new = self.singular.len() < MAX_SINGULAR_POINTS;
        match (is_new && basis.rows.len() == point.len())
            .then(|| self.system(basis.clone()).certify(&point))
            .flatten()
        {
            Some(root) => {
                record(&mut self.roots, root);
                self.basis = basis;
            }
            None if is_new && self.admits(&point) => self.singular.push(point),
            None => {}
        }
    }

    fn admits(&self, point: &[Extended]) -> bool {
        let (tape, wanted) = &self.conditions;
        let values = tape.evaluate(
            &Intervals,
            &Vec::from_iter(point.iter().copied().map(Interval::point)),
        );
        values.iter().zip(wanted).all(|(value, signs)| {
            *signs == Signs::ZERO
                || !value.is_undefined() && Signs::of_interval(*value).is_within(*signs)
        })
    }

    fn try_seeded(&mut self, ranges: &[Interval]) {
        let reach = [3.0, 8.0, 20.0][self.random.index(3)];
        let (near, common) = (
            self.roots
                .get(self.random.index(2 * self.roots.len() + 1))
                .cloned(),
            self.random.unit(),
        );
        let coordinate = |(index, (range, scale)): (usize, (&Interval, &Scale))| match &near {
            Some(root) if self.random.unit() < common => root.ranges()[index].middle(),
            _ => scale.sample(*range, (self.random.unit() + common) / 2.0, reach),
        };
        let start: Vec<Extended> = ranges
            .iter()
            .zip(&self.scales)
            .enumerate()
            .map(coordinate)
            .collect();
        self.try_from(&start, self.basis.clone());
    }

    /// Whether a small box holds no root but a known one.
    fn settles(&mut self, cell: &Cell, metric: &Metric) -> bool {
        let ranges = &cell.ranges[..self.scales.len()];
        if cell.basis.rows.len() != ranges.len()
            || ranges
                .iter()
                .enumerate()
                .any(|(unknown, range)| metric.width(unknown, *range) > SMALL_WIDTH)
        {
            return false;
        }
        let is_inside = |root: &&Root| {
            root.ranges().iter().zip(ranges).all(|(own, range)| {
                (*range + Interval::symmetric(range.width()))
                    .meet(*own)
                    .is_some()
            })
        };
        if !self.roots.iter().any(|root| is_inside(&root))
            && self.random.below(1 + self.singular.len().pow(2) as u64) == 0
        {
            self.try_from(
                &Vec::from_iter(ranges.iter().map(|range| range.middle())),
                cell.basis.clone(),
            );
        }
        self.work += ranges.len().pow(2);
        let origin = vec![Dyadic::ZERO; ranges.len()];
        self.roots
            .iter()
            .filter(is_inside)
            .any(|root| root.is_alone_in(&origin, ranges, Precision::Double))
    }
}

impl Search {
    pub fn new(block: &Block) -> Self {
        let (balances, unknowns) = (Balances::new(&block.equations), block.signs.len());
        let lifting = Lifting::new(block, &balances.terms);
        let written = Basis::new(balances.rows.iter().cloned());
        let basis = written.select(&balances.independent_rows());
        let finder = Finder {
            terms: Arc::new(SmoothTerms::new(&balances.terms, unknowns, 0)),
            scales: lifting.scales[..unknowns].to_vec(),
            signs: block.signs.clone(),
            basis: basis.clone(),
            roots: Vec::new(),
            singular: Vec::new(),
            conditions: (
                Tape::new(
                    unknowns,
                    block.conditions.iter().map(|condition| &condition.0),
                ),
                block
                    .conditions
                    .iter()
                    .map(|condition| condition.1)
                    .collect(),
            ),
            random: Random::new(unknowns as u64),
            work: 0,
        };
        let mut boxes = Boxes::new(lifting, written, unknowns);
        let waiting = Vec::from_iter(boxes.whole(basis));
        let whole = waiting
            .first()
            .map_or_else(Vec::new, |cell| cell.ranges[..unknowns].to_vec());
        if let Some(cell) = waiting.first() {
            boxes.metric = Metric::new(&cell.ranges, &boxes.lifting.scales);
        }
        Self {
            boxes,
            waiting,
            sieve: None,
            whole,
            finder,
            free: None,
            examined_points: 0,
            undecided: Vec::new(),
        }
    }

    /// Searches only what the sieve leaves.
    pub fn sifted(mut self, sieve: Sieve) -> Self {
        self.sieve = self.waiting.pop().map(|whole| (sieve, whole));
        self
    }

    fn is_sifted(&self) -> bool {
        self.sieve.as_ref().is_none_or(|sieve| sieve.0.is_done())
    }

    fn sift(&mut self) {
        let Some((sieve, whole)) = &mut self.sieve else {
            return;
        };
        let Some(ranges) = sieve.step() else { return };
        let mut cell = whole.clone();
        let is_met = |(own, range): (&mut Interval, Interval)| {
            own.meet(range).map(|common| *own = common).is_some()
        };
        if cell.ranges.iter_mut().zip(ranges).all(is_met) {
            self.waiting.push(cell);
        }
    }

    pub fn roots(&self) -> &[Root] {
        &self.finder.roots
    }

    /// Points proved to meet the conditions, where Newton's method converged without a simple root: at a
    /// multiple one, or on a family.
    pub fn singular_points(&self) -> &[Vec<Extended>] {
        &self.finder.singular
    }

    /// Of a system with too few equations: unknowns that can be fixed so that it is proved to have a simple
    /// root that meets the conditions. It then has one for all values near those.
    pub fn free_unknowns(&mut self, block: &Block) -> Option<Vec<usize>> {
        let Finder {
            terms,
            scales,
            basis,
            singular,
            ..
        } = &self.finder;
        let equations: Vec<Formula> = Balances::new(&block.equations)
            .independent_rows()
            .into_iter()
            .map(|row| block.equations[row].clone())
            .collect();
        let at = |point: &Vec<Extended>| {
            let moved = pivot_columns(
                Newton {
                    terms,
                    scales,
                    basis: basis.clone(),
                    parameters: &[],
                    is_damped: false,
                    work: 0,
                }
                .scaled_jacobian(point)
                .0,
            );
            let values: Vec<Formula> = (0..point.len())
                .map(|unknown| {
                    moved.binary_search(&unknown).map_or_else(
                        |_| Formula::unknown(moved.len() + unknown),
                        Formula::unknown,
                    )
                })
                .collect();
            let (Balances { terms, rows }, parameters) = (
                Balances::new(&Formula::at(&equations, &values)),
                point
                    .iter()
                    .map(|x| Formula::from(x.to_dyadic().to_rational())),
            );
            let mut system = SquareSystem {
                terms: Arc::new(SmoothTerms::new(&terms, moved.len(), point.len())),
                basis: Basis::new(rows),
                parameters: parameters.collect(),
            };
            let (start, scales): (Vec<Extended>, Vec<Scale>) = moved
                .iter()
                .map(|&unknown| (point[unknown], scales[unknown]))
                .unzip();
            let mut newton = Newton {
                terms: &system.terms,
                scales: &scales,
                basis: system.basis.clone(),
                parameters: point,
                is_damped: false,
                work: 0,
            };
            let start = (moved.len() == equations.len()).then(|| newton.run(&start))??;
            newton.scaled_jacobian(&start);
            system.basis = newton.basis;
            let values = Formula::at(
                &values,
                &[
                    &system.certify(&start)?.coordinates()[..],
                    &system.parameters,
                ]
                .concat(),
            );
            let others = Formula::at(
                block.conditions.iter().map(|condition| &condition.0),
                &values,
            )
            .into_iter()
            .zip(block.conditions.iter().map(|condition| condition.1));
            let holds = |(value, signs): (Formula, Signs)| {
                signs == Signs::ZERO
                    || !value.interval().is_undefined()
                        && Signs::of_interval(value.interval()).is_within(signs)
            };
            values
                .into_iter()
                .zip(block.signs.iter().copied())
                .chain(others)
                .all(holds)
                .then(|| {
                    (0..point.len())
                        .filter(|unknown| !moved.contains(unknown))
                        .collect()
                })
        };
        self.free = self.free.take().or_else(|| {
            singular[std::mem::replace(&mut self.examined_points, singular.len())..]
                .iter()
                .find_map(at)
        });
        self.free.clone()
    }

    pub fn is_complete(&self) -> bool {
        self.waiting.is_empty() && self.undecided.is_empty() && self.is_sifted()
    }

    /// Whether more effort could complete it.
    pub fn is_hopeful(&self) -> bool {
        self.undecided.is_empty()
    }

    /// The ranges of the unknowns in the boxes that are not settled.
    pub fn open_parts(&self) -> impl Iterator<Item = &[Interval]> {
        self.undecided.iter().map(Vec::as_slice).chain(
            self.waiting
                .iter()
                .map(|cell| &cell.ranges[..self.whole.len()]),
        )
    }

    /// Looks for a root from this point.
    pub fn try_from(&mut self, start: &[Extended]) {
        if !self.is_complete() {
            self.finder.try_from(start, self.finder.basis.clone());
        }
    }

    pub fn work(&self) -> usize {
        self.boxes.work + self.finder.work + self.sieve.as_ref().map_or(0, |sieve| sieve.0.work())
    }

    /// Goes on for about so many evaluations of a term, and returns how many it took.
    pub fn advance(&mut self, effort: usize) -> usize {
        let (start, unknowns) = (self.work(), self.whole.len());
        while !self.is_complete() && self.work() < start + effort {
            let is_finding = self.finder.work * FINDING_SHARE <= self.boxes.work
                && self.finder.basis.rows.len() <= unknowns;
            let is_given_up = self.waiting.is_empty() && self.is_sifted()
                || self.undecided.len() >= MAX_UNDECIDED
                || self.finder.basis.rows.len() < unknowns && !self.finder.singular.is_empty();
            if is_given_up {
                self.undecided.extend(
                    self.waiting
                        .drain(..)
                        .map(|cell| cell.ranges[..unknowns].to_vec()),
                );
                (0..8).for_each(|_| self.finder.try_seeded(&self.whole));
                break;
            }
            if is_finding {
                let known = self.finder.roots.len();
                if self.finder.basis.rows.len() < unknowns {
                    self.dive();
                } else {
                    self.finder.try_seeded(&self.whole);
                }
                self.finder.work += 1;
                if known == 0 && !self.finder.roots.is_empty() {
                    self.centre_on_root();
                }
            } else if let Some(cell) = self.waiting.pop() {
                self.examine(cell);
            } else {
                self.sift();
            }
        }
        self.work() - start
    }

    /// Fixes one unknown after another within what the others leave of its range, to find a point of a family.
    fn dive(&mut self) {
        let Some(mut ranges) = self
            .waiting
            .get(self.finder.random.index(self.waiting.len()))
            .map(|cell| cell.ranges.clone())
        else {
            return;
        };
        let (mut propagator, random) = (self.boxes.propagator(), &mut self.finder.random);
        let (reach, first, unknowns) = (
            [1.0, 6.0, 20.0][random.index(3)],
            random.index(self.whole.len()),
            self.whole.len(),
        );
        let mut start = vec![Extended::ZERO; unknowns];
        for unknown in (first..unknowns).chain(0..first) {
            let (range, share) = (ranges[unknown], 0.1 + 0.8 * random.unit());
            let scale = if range.is_bounded() && reach < 2.0 {
                Scale::Linear
            } else {
                self.finder.scales[unknown]
            };
            start[unknown] = scale
                .sample(range, share, reach)
                .max(range.low)
                .min(range.high);
            let mut fixed = ranges.clone();
            fixed[unknown] = Interval::point(start[unknown]);
            if propagator.narrow(&mut fixed, Some(unknown)).is_ok() {
                ranges = fixed;
            }
        }
        self.finder.work += propagator.work;
        self.finder.try_from(&start, self.finder.basis.clone());
    }

    fn centre_on_root(&mut self) {
        let mut ranges = self.boxes.lifting.ranges.clone();
        ranges[..self.whole.len()].copy_from_slice(self.finder.roots[0].ranges());
        if self.boxes.narrow(&mut ranges).is_ok() {
            self.boxes.metric.centre_on(&ranges);
        }
    }

    fn examine(&mut self, cell: Cell) {
        match self
            .boxes
            .examine(cell, &mut |cell, metric| self.finder.settles(cell, metric))
        {
            Verdict::Settled => {}
            Verdict::Narrowed(cell) => self.waiting.push(cell),
            Verdict::Halves(halves) => self.waiting.extend(halves),
            Verdict::Undecided(cell) => {
                let ranges = &cell.ranges[..self.whole.len()];
                let is_square = cell.basis.rows.len() == ranges.len()
                    && ranges.iter().all(|range| range.is_bounded());
                self.boxes.work += CLUSTER_WORK * usize::from(is_square);
                if !is_square
                    || !cluster::resolve(
                        &self.finder.system(cell.basis.clone()),
                        ranges,
                        &mut self.finder.roots,
                    )
                {
                    self.undecided.push(ranges.to_vec());
                }
            }
        }
    }
}

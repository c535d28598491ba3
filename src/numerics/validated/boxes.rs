//! Cuts the space of a lifted system into boxes, until each is empty or is settled from outside.
//!
//! In each box the balances are recombined so that each of the terms that vary most is in one of them
//! only: fast equilibria then cancel exactly, before any bound is taken.

use std::sync::Arc;

use super::bisection::{Cut, HORIZON, History, Metric, gain};
use super::charts::{BlowUp, blow_up};
use super::cone::one_signed_rows;
use super::lifting::{Lifting, Term};
use super::propagation::Propagator;
use super::relation::{Empty, Power, Relation};
use super::tropical::Tropical;
use crate::algebra::arith::{Rational, Sign};
use crate::control::checkpoint;
use crate::numerics::graph::Map;
use crate::numerics::graph::balances::{Basis, Row};
use crate::numerics::interval::Interval;

/// A range that starts this far out, in its logarithm, and has no end is blown up.
const REMOTE: f64 = 30.0;

/// One that starts this far out is tested by the sizes of the terms.
const FAR: f64 = 5.0;

/// The least that such a test, or a blow-up, may take.
const FLIGHT_EFFORT: usize = 100_000;

/// A flight that outlasts this many blow-ups is most likely along a true family of solutions.
const MAX_BLOW_UPS: usize = 3;

/// The boxes that the charts of one blow-up may take.
const CHART_BOXES: usize = 100;

/// Cones, and the blow-ups that fail, each get one part in so many of the work.
const SIDE_SHARE: usize = 3;
const CONE_EFFORT: usize = 1_000_000;

/// A box is narrowed again, and not cut, while the logarithm of its volume falls by so much.
const LEAST_GAIN: f64 = 1.0;

/// A box, with the form of the balances that suited its parent.
#[derive(Clone)]
pub struct Cell {
    pub ranges: Vec<Interval>,
    pub basis: Basis,
    relations: Vec<Arc<Relation>>,
    /// Combinations that have bounded some terms.
    bounding: Vec<Arc<Relation>>,
    /// How far out the last blow-up failed.
    failed_flight: f64,
}

pub enum Verdict {
    Settled,
    Narrowed(Cell),
    Halves([Cell; 2]),
    /// It is too small or too remote to be cut.
    Undecided(Cell),
}

pub struct Boxes {
    pub lifting: Lifting,
    /// The definitions, and the balances as they were written.
    lasting: Vec<Arc<Relation>>,
    written: Basis,
    pub metric: Metric,
    history: History,
    /// The variables before those of the blow-ups.
    movable: usize,
    /// The combinations that bound some of the unbounded terms, for the signs of those.
    cones: Map<Vec<Option<Sign>>, Vec<Arc<Relation>>>,
    /// The parts of the work that cones have taken, and tropical tests and blow-ups that failed.
    cone_work: usize,
    tropical_work: usize,
    chart_work: usize,
    pub work: usize,
}

fn relation(lifting: &Lifting, row: &Row) -> Arc<Relation> {
    Arc::new(Relation::new(
        row.entries
            .iter()
            .map(|(column, factor)| (&lifting.columns[*column], factor)),
        &lifting.scales,
    ))
}

impl Boxes {
    /// `written` has all the balances, and the first variables are the `unknowns`.
    pub fn new(lifting: Lifting, written: Basis, unknowns: usize) -> Self {
        let one = Rational::ONE;
        let definition = |terms: &Vec<Term>| {
            Arc::new(Relation::new(
                terms.iter().map(|term| (term, &one)),
                &lifting.scales,
            ))
        };
        let lasting = written
            .rows
            .iter()
            .map(|row| relation(&lifting, row))
            .chain(lifting.definitions.iter().map(definition))
            .collect();
        let count = lifting.ranges.len();
        Self {
            lasting,
            written,
            metric: Metric::new(&lifting.ranges, &lifting.scales),
            history: History::new(count, |variable| {
                variable < unknowns || lifting.ratios.contains(&variable)
            }),
            movable: count,
            cones: Map::default(),
            cone_work: 0,
            tropical_work: 0,
            chart_work: 0,
            work: 0,
            lifting,
        }
    }

    /// What the balances as written leave of a box.
    pub fn narrow(&self, ranges: &mut [Interval]) -> Result<(), Empty> {
        self.propagator().narrow(ranges, None)
    }

    pub fn propagator(&self) -> Propagator<'_> {
        Propagator::new(
            self.lasting.clone(),
            &self.lifting.links,
            &self.lifting.scales,
        )
    }

    /// The whole space, with independent balances; `None` if it is plainly empty.
    pub fn whole(&self, basis: Basis) -> Option<Cell> {
        let mut ranges = self.lifting.ranges.clone();
        self.narrow(&mut ranges)
            .ok()
            .filter(|()| !self.lifting.is_empty)?;
        let relations = basis.rows.iter().map(|row| self.relation(row)).collect();
        Some(Cell {
            ranges,
            basis,
            relations,
            bounding: Vec::new(),
            failed_flight: 0.0,
        })
    }

    fn relation(&self, row: &Arc<Row>) -> Arc<Relation> {
        let written = self
            .written
            .rows
            .iter()
            .position(|own| Arc::ptr_eq(own, row));
        written.map_or_else(
            || relation(&self.lifting, row),
            |index| self.lasting[index].clone(),
        )
    }

    /// Adds the combinations of the balances in which the unbounded terms have one sign, as in a total that only flows in and out.
    fn bound_terms(&mut self, cell: &mut Cell) {
        let sign = |term: &Term| {
            let range = term.monomial.iter().fold(
                term.coefficient.interval(),
                |product, (variable, exponent)| {
                    product * Power::new(exponent).of(cell.ranges[*variable])
                },
            );
            match [range.low, range.high].map(|end| end.is_finite()) {
                [true, true] => Some(Sign::Zero),
                [true, false] => Some(Sign::Positive),
                [false, true] => Some(Sign::Negative),
                [false, false] => None,
            }
        };
        let signs: Vec<Option<Sign>> = self.lifting.columns.iter().map(sign).collect();
        if signs
            .iter()
            .filter(|sign| **sign != Some(Sign::Zero))
            .count()
            < 3
        {
            return;
        }
        if !self.cones.contains_key(&signs) && self.cone_work <= self.work / SIDE_SHARE {
            let mut basis = self.written.clone();
            let rows = one_signed_rows(&mut basis, &signs, CONE_EFFORT + self.work / SIDE_SHARE);
            let fresh = rows
                .iter()
                .filter(|row| !self.written.rows.iter().any(|own| Arc::ptr_eq(own, row)));
            self.cones.insert(
                signs.clone(),
                fresh.map(|row| relation(&self.lifting, row)).collect(),
            );
            (self.work, self.cone_work) = (self.work + basis.work, self.cone_work + basis.work);
        }
        for relation in self.cones.get(&signs).into_iter().flatten() {
            if !cell
                .bounding
                .iter()
                .any(|known| Arc::ptr_eq(known, relation))
            {
                cell.bounding.push(relation.clone());
            }
        }
        cell.bounding
            .drain(..cell.bounding.len().saturating_sub(cell.relations.len()));
    }

    fn recombine(&mut self, cell: &mut Cell) {
        let weight = |term: &Term| {
            let mut bounds = [0.0; 2];
            let mut spread = 0.0;
            for (variable, exponent) in &term.monomial {
                let (range, exponent) = (
                    cell.ranges[*variable],
                    exponent.numerator().to_f64() / exponent.denominator().to_f64(),
                );
                let [low, high] = [range.abs().low, range.magnitude()].map(|end| end.rough_log2());
                // An open end counts for much, but the other end still orders such terms.
                let closed = |own: f64, other: f64| {
                    if own.is_finite() {
                        own
                    } else {
                        other.clamp(-1e4, 1e4).max(-1e4) * f64::from(other.is_finite())
                            + 300.0 * own.signum()
                    }
                };
                let ends = [closed(low, high) * exponent, closed(high, low) * exponent];
                bounds = [
                    bounds[0] + ends[0].min(ends[1]),
                    bounds[1] + ends[0].max(ends[1]),
                ];
                spread += exponent.abs()
                    * if range.is_bounded() && !range.is_zero() {
                        (range.width() / range.magnitude()).to_f64()
                    } else {
                        1.0
                    };
            }
            term.coefficient.interval().magnitude().rough_log2()
                + bounds[1]
                + spread.min(1.0).log2()
        };
        let weights: Vec<f64> = self.lifting.columns.iter().map(weight).collect();
        let before = cell.basis.rows.clone();
        cell.basis.adapt(&weights);
        for (index, row) in cell
            .basis
            .rows
            .iter()
            .enumerate()
            .filter(|(index, row)| !Arc::ptr_eq(row, &before[*index]))
        {
            cell.relations[index] = relation(&self.lifting, row);
            self.work += 30 * row.entries.len();
        }
        self.work += std::mem::take(&mut cell.basis.work) + 4 * weights.len();
    }

    /// Narrows the box or cuts it, unless it is empty or `is_settled` says so of it.
    pub fn examine(
        &mut self,
        mut cell: Cell,
        is_settled: &mut dyn FnMut(&Cell, &Metric) -> bool,
    ) -> Verdict {
        checkpoint();
        self.recombine(&mut cell);
        self.bound_terms(&mut cell);
        let fresh = cell
            .relations
            .iter()
            .filter(|own| !self.lasting.iter().any(|known| Arc::ptr_eq(own, known)));
        let (links, scales) = (self.lifting.links.clone(), self.lifting.scales.clone());
        let mut propagator = Propagator::new(
            fresh
                .chain(&cell.bounding)
                .chain(&self.lasting)
                .cloned()
                .collect(),
            &links,
            &scales,
        );
        let outcome = self.round(&mut cell, &mut propagator, is_settled);
        self.work += propagator.work;
        match outcome {
            Err(Empty) => Verdict::Settled,
            Ok(Cut::Narrowed) => Verdict::Narrowed(cell),
            Ok(Cut::None) => Verdict::Undecided(cell),
            Ok(Cut::Halves(halves)) => Verdict::Halves(halves.map(|ranges| Cell {
                ranges,
                ..cell.clone()
            })),
        }
    }

    /// The cheap means come first.
    fn round(
        &mut self,
        cell: &mut Cell,
        propagator: &mut Propagator,
        is_settled: &mut dyn FnMut(&Cell, &Metric) -> bool,
    ) -> Result<Cut, Empty> {
        let before = self.metric.widths(&cell.ranges);
        let floor = 0.05
            * before[..self.movable]
                .iter()
                .copied()
                .fold(0.0, f64::max)
                .clamp(1e-9, 1.0);
        propagator.narrow(&mut cell.ranges, None)?;
        propagator.relax(&mut cell.ranges)?;
        if is_settled(cell, &self.metric) {
            return Err(Empty);
        }
        if gain(&before, &self.metric.widths(&cell.ranges), floor)
            > LEAST_GAIN * (self.movable as f64).sqrt() / 2.0
        {
            return Ok(Cut::Narrowed);
        }
        let flights = (0..self.movable).map(|variable| {
            (
                variable,
                self.metric.flight(variable, cell.ranges[variable]),
            )
        });
        let farthest = flights.max_by(|a, b| a.1.total_cmp(&b.1));
        if farthest.is_some_and(|far| far.1 > FAR)
            && self.tropical_work <= self.work / SIDE_SHARE
            && self.is_tropically_empty(cell, propagator)
        {
            return Err(Empty);
        }
        if let Some((leader, flight)) = farthest.filter(|far| {
            far.1 > REMOTE.max(3.0 * cell.failed_flight)
                && (self.chart_work <= self.work / SIDE_SHARE || far.1 > HORIZON / 4.0)
        }) {
            cell.failed_flight = flight;
            if let Some(charts) = blow_up(
                &self.lifting,
                &cell.ranges,
                leader,
                self.movable,
                &self.metric,
                propagator,
            ) && self.refutes(charts, cell)
            {
                return Err(Empty);
            }
        }
        self.history
            .cut(&mut cell.ranges, self.movable, &self.metric, propagator)
    }

    fn is_tropically_empty(&mut self, cell: &Cell, propagator: &Propagator) -> bool {
        let (mut basis, lifting) = (cell.basis.clone(), &self.lifting);
        let mut recombine = |point: &[f64]| {
            let weight = |term: &Term| {
                term.monomial.iter().fold(
                    term.coefficient.interval().magnitude().rough_log2(),
                    |sum, (variable, exponent)| {
                        sum + exponent.to_f64() * point[*variable] * std::f64::consts::LOG2_E
                    },
                )
            };
            let before = basis.rows.clone();
            basis.adapt(&Vec::from_iter(lifting.columns.iter().map(weight)));
            basis
                .rows
                .iter()
                .zip(before)
                .filter(|(row, old)| !Arc::ptr_eq(row, old))
                .map(|pair| relation(lifting, pair.0))
                .collect()
        };
        let mut tropical = Tropical::new(
            &cell.ranges,
            &propagator.relations,
            &mut recombine,
            FLIGHT_EFFORT + self.work / 8,
        );
        let (is_empty, work) = (tropical.refutes(), tropical.work());
        self.work += work + basis.work;
        self.tropical_work += if is_empty { 0 } else { work + basis.work };
        is_empty
    }

    fn refutes(&mut self, BlowUp { lifting, pivots }: BlowUp, cell: &Cell) -> bool {
        if pivots.is_empty() || lifting.ranges.len() > self.movable + MAX_BLOW_UPS {
            return false;
        }
        let metric = self.metric.with_variable(&lifting.scales);
        let mut charts = Self {
            metric,
            history: self.history.clone(),
            movable: self.movable,
            ..Self::new(lifting, self.written.clone(), 0)
        };
        let (mut waiting, allowance) = (Vec::new(), FLIGHT_EFFORT + self.work / 4);
        if let Some(mut whole) = charts.whole(cell.basis.clone()) {
            let (links, scales) = (&charts.lifting.links, &charts.lifting.scales);
            let mut propagator = Propagator::new(
                [&whole.relations[..], &charts.lasting].concat(),
                links,
                scales,
            );
            let is_open = propagator.narrow(&mut whole.ranges, None).is_ok();
            for (pivot, bound) in pivots.into_iter().filter(|(pivot, bound)| {
                is_open && whole.ranges[*pivot].contains(Interval::point(*bound))
            }) {
                let mut ranges = whole.ranges.clone();
                ranges[pivot] = Interval::point(bound);
                waiting.extend(
                    propagator
                        .narrow(&mut ranges, Some(pivot))
                        .ok()
                        .map(|()| Cell {
                            ranges,
                            ..whole.clone()
                        }),
                );
            }
            charts.work += propagator.work + 30 * self.lifting.columns.len();
        }
        for _ in 0..(CHART_BOXES >> (2 * (charts.lifting.ranges.len() - self.movable - 1)))
            + waiting.len()
        {
            let Some(cell) = waiting.pop_if(|_| charts.work < allowance) else {
                break;
            };
            match charts.examine(cell, &mut |_, _| false) {
                Verdict::Settled => {}
                Verdict::Narrowed(cell) => waiting.push(cell),
                Verdict::Halves(halves) => waiting.extend(halves),
                Verdict::Undecided(cell) => {
                    waiting.push(cell);
                    break;
                }
            }
        }
        self.work += charts.work;

        self.chart_work += if waiting.is_empty() { 0 } else { charts.work };
        waiting.is_empty()
    }
}

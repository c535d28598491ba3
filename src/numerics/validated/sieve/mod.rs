//! Sifts the positive states of a network whose rates span many decades, until only small boxes are left.
//!
//! Each quantity has a band, whose bounds are powers of the free site. Balances, the chains that atoms follow
//! and the second law narrow the bands. Cuts are tried before one is chosen (strong branching), and what both
//! halves of a trial lose is lost for good (Trombettoni and Chabert, "Constructive interval disjunction").

mod band;
mod chain;
mod dissipation;
mod monomial;
mod rows;
mod system;
#[cfg(test)]
mod tests;

use super::Case;
use crate::numerics::interval::Interval;
use band::{Arithmetic, BIT, Level};
pub use system::Reactions;
use system::{Cell, HORIZON, System};

/// From here on the orders of the terms in the leader outweigh most constants.
const TAIL: Level = 240 * BIT;

/// Lines fit poorly in a slab that is this many times as long as its start is far, or as the first slab.
const MAX_STRETCH: Level = 3;
const FIRST_SLAB: Level = 20 * BIT;

/// A wide band is cut so far under its top, where its upper bounds do the harm.
const DEPTH: Level = 6 * BIT;

/// The mean width, in bits, of a cell that is left to other methods, and the least width that is cut.
const SMALL: f64 = 2.0;
const NARROW: f64 = 1.0;

/// The same for a slab, and for the argument of an exponential.
const FINE: f64 = 0.025;

/// A cell takes about as long to settle as this power of its size.
const HARDNESS: i32 = 10;

/// After so many trials, a cut is taken if its halves cost no more than this share of the whole.
const TRIALS: usize = 6;
const FAIR: f64 = 0.8;

/// The cost of a cut that is only a last resort.
const DEAR: f64 = 100.0;

/// The cost of a cut fades by this factor in each generation, so that it is tried again.
const FADING: f64 = 0.9;

/// A cell, with what each cut cost when it was last tried.
struct Task {
    cell: Cell,
    costs: Vec<f64>,
}

pub struct Sieve {
    system: System,
    waiting: Vec<Task>,
    /// The endless cell, before any cut. Its parts are the last to be examined.
    tail: Option<Cell>,
}

impl Sieve {
    /// `None` unless the rates are sums of positive terms and a law bounds the leader.
    pub fn new(reactions: &Reactions, case: &Case) -> Option<Self> {
        let (system, mut cell) = System::new(reactions, case)?;
        let mut sieve = Self {
            system,
            waiting: Vec::new(),
            tail: None,
        };
        if sieve.system.narrow(&mut cell).is_ok() {
            sieve.begin(&cell, TAIL);
        }
        Some(sieve)
    }

    /// With the part of the slab past `start` as the tail.
    fn begin(&mut self, cell: &Cell, start: Level) {
        let distance = Some(start - cell.slab.start)
            .filter(|distance| (1..cell.slab.length.unwrap_or(Level::MAX)).contains(distance));
        let cells = distance.map_or_else(
            || vec![cell.clone()],
            |distance| self.narrowed(parts(cell, distance)),
        );
        self.tail = cells
            .first()
            .filter(|cell| cell.slab.length.is_none() && cell.slab.start < HORIZON / 4)
            .cloned();
        self.waiting = cells
            .into_iter()
            .map(|cell| Task {
                cell,
                costs: vec![0.0; self.system.unknowns],
            })
            .collect();
    }

    pub fn is_done(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn work(&self) -> usize {
        self.system.work
    }

    /// Works on one cell. Returns the ranges of the unknowns if it leaves that cell to others.
    pub fn step(&mut self) -> Option<Vec<Interval>> {
        let Task { cell, costs } = self.waiting.last()?;
        let (mut cell, mut costs) = (cell.clone(), costs.clone());
        let cells = self.divide(&mut cell, &mut costs);
        // Cuts that chase a cell to the horizon were ill chosen. Farther out, the choice is clearer.
        if let Some(tail) = self
            .tail
            .clone()
            .filter(|_| cells.is_none() && cell.slab.length.is_none())
        {
            self.begin(&tail, 2 * tail.slab.start);
            return None;
        }
        // Nothing can interrupt from here on, so a cell is never lost.
        self.waiting.pop();
        let Some(cells) = cells else {
            return Some(cell.ranges(self.system.unknowns));
        };
        self.waiting.extend(cells.into_iter().map(|cell| Task {
            cell,
            costs: costs.clone(),
        }));
        None
    }

    fn narrowed(&mut self, halves: [Cell; 2]) -> Vec<Cell> {
        halves
            .into_iter()
            .filter_map(|mut half| self.system.narrow(&mut half).ok().map(|()| half))
            .collect()
    }

    fn halves(&self, cell: &Cell, unknown: usize) -> Option<[Cell; 2]> {
        let (slab, band) = (cell.slab, cell.variables[unknown]);
        if unknown == self.system.leader {
            let distance = slab
                .length
                .map_or(Level::MAX, |length| length / 2)
                .min(slab.start.max(FIRST_SLAB));
            return (f64::from(distance) > FINE * f64::from(BIT)
                && slab.start + distance < HORIZON)
                .then(|| parts(cell, distance));
        }
        let (width, scale) = (cell.width(unknown), cell.scale());
        let depth = |distance: Level| (distance / 2).max(DEPTH);
        let deepest = [
            depth(slab.start),
            slab.length
                .map_or(slab.run() / 2, |length| depth(slab.start + length)),
        ];
        let depths = std::cmp::min_by_key(band.radii(), deepest, |depths| depths[0] + depths[1]);
        let least = if self.system.is_argument(unknown) {
            FINE
        } else {
            NARROW
        };
        (width * scale > least && band.is_bounded_above()).then(|| {
            band.cut(depths).map(|part| {
                let mut half = cell.clone();
                half.variables[unknown] = part;
                half
            })
        })
    }

    /// Cells that hold all its solutions, or `None` if it is not to be cut.
    fn divide(&mut self, cell: &mut Cell, costs: &mut [f64]) -> Option<Vec<Cell>> {
        let (slab, size) = (cell.slab, cell.size());
        if slab.length.is_some() && size * cell.scale() < SMALL * self.system.unknowns as f64 {
            return None;
        }
        self.system.refit(cell);
        if slab
            .length
            .is_some_and(|length| length > MAX_STRETCH * slab.start.max(FIRST_SLAB))
        {
            return self
                .halves(cell, self.system.leader)
                .map(|halves| self.narrowed(halves));
        }
        let mut order: Vec<usize> = (0..costs.len()).collect();
        order.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
        costs.iter_mut().for_each(|cost| *cost *= FADING);
        let share = |cell: &Cell| (cell.size() / size).powi(HARDNESS);
        let (mut best, mut trials): (Option<(f64, Vec<Cell>)>, usize) = (None, 0);
        for unknown in order {
            let Some(halves) = self.halves(cell, unknown) else {
                continue;
            };
            let halves = self.narrowed(halves);
            // A cell that runs off along its slab has only traded its slopes for levels.
            let has_fled = halves.iter().any(|half| {
                half.slab.length.is_none()
                    && half.slab.start > (2 * slab.start).min(slab.start.max(HORIZON / 4))
            });
            costs[unknown] =
                halves.iter().map(share).sum::<f64>() + if has_fled { DEAR } else { 0.0 };
            match &halves[..] {
                [] => return Some(halves),
                _ if has_fled => {}
                [only] => *cell = only.clone(),
                _ => {
                    if absorb(cell, &halves).is_err() {
                        return Some(Vec::new());
                    }
                }
            }
            trials += 1;
            let cheapest = best.take().filter(|best| best.0 <= costs[unknown]);
            let (cost, _) = best.insert(cheapest.unwrap_or((costs[unknown], halves)));
            if trials >= TRIALS && *cost < FAIR {
                break;
            }
        }
        let (cost, mut halves) = best?;
        if share(cell) < cost.min(FAIR) {
            return Some(vec![cell.clone()]);
        }
        halves.retain_mut(|half| absorb(half, std::slice::from_ref(cell)).is_ok());
        Some(halves)
    }
}

/// The far part of the slab, and the part up to this distance.
fn parts(cell: &Cell, distance: Level) -> [Cell; 2] {
    [
        cell.slab.part(distance, None),
        cell.slab.part(0, Some(distance)),
    ]
    .map(|slab| {
        let mut part = cell.clone();
        part.restrict(slab);
        part
    })
}

/// Narrows a cell, each of whose solutions is in one of the others.
fn absorb(cell: &mut Cell, others: &[Cell]) -> Result<(), super::relation::Empty> {
    let (slab, mut arithmetic) = (cell.slab, Arithmetic::new(cell.slab));
    if others
        .iter()
        .all(|other| other.slab.length.is_some() == slab.length.is_some())
    {
        for (variable, own) in cell.variables.iter_mut().enumerate() {
            let bands = others
                .iter()
                .map(|other| other.slab.carry(other.variables[variable], slab));
            arithmetic.meet(own, bands.reduce(band::Band::hull).unwrap_or(*own))?;
        }
    }
    Ok(())
}

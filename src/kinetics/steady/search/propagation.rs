//! Spreads bounds from relation to relation until little more is gained.

use std::collections::VecDeque;
use std::rc::Rc;

use super::charts::is_remote;
use super::range::Range;
use super::relation::{Empty, Relation};
use crate::control::checkpoint;

/// Bounds can creep for ever, so each relation is used only so often on average.
const MAX_VISITS: usize = 12;

/// A bound that moves by less than this fraction of its range wakes no relation.
const NOTICEABLE: f64 = 0.1;

pub struct Propagator {
    relations: Vec<Rc<Relation>>,
    /// The relations of each unknown.
    users: Vec<Vec<usize>>,
    /// The terms evaluated so far.
    pub work: usize,
}

fn has_moved(old: Range, new: Range) -> bool {
    if old == new {
        return false;
    }
    // For thin ranges these differences are those of the logarithms.
    let threshold = NOTICEABLE * (1.0 - old.low / old.high);
    new.low * (1.0 - threshold) > old.low || new.high < old.high * (1.0 - threshold)
}

impl Propagator {
    pub fn new(mut relations: Vec<Rc<Relation>>, unknowns: usize) -> Result<Self, Empty> {
        if relations.iter().any(|relation| relation.is_impossible()) {
            return Err(Empty);
        }
        relations.sort_by_key(|relation| relation.terms.len());
        let mut users = vec![Vec::new(); unknowns];
        for (index, relation) in relations.iter().enumerate() {
            relation
                .unknowns
                .iter()
                .for_each(|&unknown| users[unknown].push(index));
        }
        Ok(Self {
            relations,
            users,
            work: 0,
        })
    }

    /// Starts from the relations of the unknown that changed, or from all. It stops at a box in flight,
    /// whose direction would be lost once its bounds left the range of floats.
    pub fn narrow(&mut self, cell: &mut [Range], changed: Option<usize>) -> Result<(), Empty> {
        self.spread(cell, changed, is_remote)
    }

    pub fn refutes(&mut self, cell: &[Range]) -> bool {
        self.spread(&mut cell.to_vec(), None, |_| false).is_err()
    }

    fn spread(
        &mut self,
        cell: &mut [Range],
        changed: Option<usize>,
        stops_at: impl Fn(Range) -> bool,
    ) -> Result<(), Empty> {
        checkpoint();
        if cell.iter().copied().any(&stops_at) {
            return Ok(());
        }
        let mut queue: VecDeque<usize> = match changed {
            Some(unknown) => self.users[unknown].iter().copied().collect(),
            None => (0..self.relations.len()).collect(),
        };
        let mut is_queued = vec![false; self.relations.len()];
        queue.iter().for_each(|&index| is_queued[index] = true);
        let (mut announced, mut scratch) = (cell.to_vec(), Vec::new());
        for _ in 0..MAX_VISITS * self.relations.len() {
            let Some(index) = queue.pop_front() else {
                break;
            };
            let relation = &self.relations[index];
            is_queued[index] = false;
            self.work += relation.terms.len() * relation.unknowns.len();
            relation.narrow(cell, &mut scratch)?;
            for &unknown in &relation.unknowns {
                if has_moved(announced[unknown], cell[unknown]) {
                    if stops_at(cell[unknown]) {
                        return Ok(());
                    }
                    announced[unknown] = cell[unknown];
                    for &user in &self.users[unknown] {
                        if !std::mem::replace(&mut is_queued[user], true) {
                            queue.push_back(user);
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

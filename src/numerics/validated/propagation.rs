//! Spreads bounds from relation to relation until little more is gained: Benhamou, Goualard,
//! Granvilliers and Puget, "Revising hull and box consistency".

use std::collections::VecDeque;
use std::sync::Arc;

use super::lifting::Link;
use super::relation::{Empty, Relation, Scratch};
use crate::numerics::floating::newton::Scale;
use crate::numerics::interval::{Extended, Interval};

/// A range wakes its relations when it loses this share of its width.
const LEAST_GAIN: f64 = 0.04;

/// Bounds can creep for ever, so a run ends after this many revisions for each relation.
const MAX_ROUNDS: usize = 8;

pub struct Propagator<'a> {
    pub relations: Vec<Arc<Relation>>,
    pub links: &'a [Link],
    pub scales: &'a [Scale],
    /// The relations, and after them the links, that hold each variable.
    watchers: Vec<Vec<u32>>,
    scratch: Scratch,
    pub work: usize,
}

/// Whether the change is worth passing on.
#[inline]
fn has_gained(old: Interval, new: Interval, scale: Scale) -> bool {
    let (old, new) = if old.high.is_positive() {
        (old, new)
    } else {
        (-old, -new)
    };
    if scale == Scale::Logarithmic
        && old.low.is_nonnegative()
        && old.high > old.low * Extended::small(4.0)
    {
        let [low, high, new_low, new_high] =
            [old.low, old.high, new.low, new.high].map(Extended::rough_log2);
        // Far out, a bound that only creeps is not followed.
        let distance = if low > 0.0 { low } else { (-high).max(0.0) };
        let least = (LEAST_GAIN * (high - low)).min(0.5 + 0.1 * (distance - 40.0).max(0.0));
        return new_low > low + least || new_high < high - least;
    }
    let moved = |old: Extended, new: Extended| {
        old != new
            && (!old.is_finite()
                || (new - old).abs() > old.abs() * Extended::small(2.0 * LEAST_GAIN))
    };
    match old.is_bounded() {
        true => {
            new.high - new.low < (old.high - old.low) * Extended::small(1.0 - LEAST_GAIN)
                || old.contains_zero() && !new.contains_zero()
        }
        false => moved(old.low, new.low) || moved(old.high, new.high),
    }
}

/// Whether a variable can have a value in this range.
#[inline]
pub fn is_possible(range: Interval, scale: Scale) -> bool {
    range.low < Extended::INFINITY
        && -Extended::INFINITY < range.high
        && !(scale == Scale::Logarithmic && range.is_zero())
}

impl<'a> Propagator<'a> {
    pub fn new(relations: Vec<Arc<Relation>>, links: &'a [Link], scales: &'a [Scale]) -> Self {
        let mut watchers = vec![Vec::new(); scales.len()];
        for (relation, index) in relations.iter().zip(0..) {
            relation
                .variables()
                .for_each(|variable| watchers[variable].push(index));
        }
        for (link, index) in links.iter().zip(relations.len() as u32..) {
            [link.argument, link.result]
                .into_iter()
                .for_each(|variable| watchers[variable].push(index));
        }
        Self {
            work: watchers.iter().map(Vec::len).sum(),
            relations,
            links,
            scales,
            watchers,
            scratch: Scratch::default(),
        }
    }

    /// Starts from the relations of the variable that has changed, or from all.
    pub fn narrow(&mut self, ranges: &mut [Interval], changed: Option<usize>) -> Result<(), Empty> {
        let count = self.relations.len() + self.links.len();
        let mut waiting: VecDeque<u32> = changed.map_or_else(
            || (0..count as u32).collect(),
            |variable| self.watchers[variable].iter().copied().collect(),
        );
        let mut is_waiting = vec![false; count];
        waiting
            .iter()
            .for_each(|&index| is_waiting[index as usize] = true);
        for _ in 0..MAX_ROUNDS * count + 40 {
            let Some(index) = waiting.pop_front().map(|index| index as usize) else {
                break;
            };
            is_waiting[index] = false;
            let mut narrow = |ranges: &mut [Interval], variable: usize, range: Interval| {
                let old = std::mem::replace(&mut ranges[variable], range);
                if !is_possible(range, self.scales[variable]) {
                    return Err(Empty);
                }
                if old != range && has_gained(old, range, self.scales[variable]) {
                    let others = self.watchers[variable].iter().filter(|&&other| {
                        !std::mem::replace(&mut is_waiting[other as usize], true)
                    });
                    waiting.extend(others);
                }
                Ok(())
            };
            match self.relations.get(index) {
                Some(relation) => {
                    self.work += relation.revise(ranges, &mut self.scratch, narrow)?
                }
                None => {
                    let link = self.links[index - self.relations.len()];
                    let [argument, result] = link.revise(ranges).ok_or(Empty)?;
                    narrow(ranges, link.argument, argument)?;
                    narrow(ranges, link.result, result)?;
                    self.work += 20;
                }
            }
        }
        Ok(())
    }
}

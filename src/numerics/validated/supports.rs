//! Which unknowns must be zero, and which cannot be.
//!
//! In a balance, some inflow runs exactly when some outflow does. For mass action this makes the absent
//! species a siphon. The rules are propagated as the clauses of a satisfiability problem are.

use crate::control::checkpoint;
use crate::numerics::graph::{Map, Signs};

#[derive(Clone, Default)]
pub struct Flow {
    /// The nonnegative unknowns without which it stops.
    pub needs: Vec<usize>,
    /// Whether it may stop though they are all positive.
    pub is_doubtful: bool,
}

#[derive(Default)]
pub struct Rule {
    /// The positive terms and the negative ones.
    pub sides: [Vec<Flow>; 2],
    /// The terms of either sign.
    pub unsigned: Vec<Flow>,
}

pub struct SignRules {
    rules: Vec<Rule>,
    watchers: Map<usize, Vec<usize>>,
}

/// The signs that each unknown may still have.
pub trait Presences {
    fn of(&self, unknown: usize) -> Signs;
    fn set(&mut self, unknown: usize, signs: Signs);
}

impl Flow {
    pub fn can_run(&self, presences: &impl Presences) -> bool {
        self.needs
            .iter()
            .all(|&unknown| presences.of(unknown) != Signs::ZERO)
    }

    pub fn undecided(&self, presences: &impl Presences) -> impl Iterator<Item = usize> {
        self.needs
            .iter()
            .copied()
            .filter(|&unknown| presences.of(unknown) == Signs::NONNEGATIVE)
    }
}

impl Rule {
    /// What the rule adds; `None` if it cannot hold.
    fn consequences(&self, presences: &impl Presences) -> Option<Vec<(usize, Signs)>> {
        let running = |flows| <[Flow]>::iter(flows).filter(|flow| flow.can_run(presences));
        let mut found = Vec::new();
        if running(&self.unsigned).next().is_some() {
            return Some(found);
        }
        for [own, opposite] in [[0, 1], [1, 0]].map(|order| order.map(|side| &self.sides[side])) {
            let mut sure = running(own).filter(|flow| !flow.is_doubtful);
            match running(opposite).next() {
                None => {
                    for flow in sure {
                        let mut open = flow.undecided(presences);
                        if let (only, None) = (open.next()?, open.next()) {
                            found.push((only, Signs::ZERO));
                        }
                    }
                }
                Some(first) if sure.any(|flow| flow.undecided(presences).next().is_none()) => {
                    let shared = first.undecided(presences).filter(|unknown| {
                        running(opposite).all(|flow| flow.needs.contains(unknown))
                    });
                    found.extend(shared.map(|unknown| (unknown, Signs::POSITIVE)));
                }
                Some(_) => {}
            }
        }
        Some(found)
    }
}

impl SignRules {
    pub fn new(rules: Vec<Rule>) -> Self {
        let mut watchers: Map<usize, Vec<usize>> = Map::default();
        for (index, rule) in rules.iter().enumerate() {
            for unknown in rule
                .sides
                .iter()
                .flatten()
                .chain(&rule.unsigned)
                .flat_map(|flow| &flow.needs)
            {
                let own = watchers.entry(*unknown).or_default();
                own.extend((own.last() != Some(&index)).then_some(index));
            }
        }
        Self { rules, watchers }
    }

    /// Decides what follows; false if the rules cannot hold.
    pub fn propagate(&self, presences: &mut impl Presences) -> bool {
        // Short rules go first, so that a long total is not read again after each of them.
        let length = |index: usize| self.rules[index].sides.iter().map(Vec::len).sum::<usize>();
        let mut waiting: std::collections::BTreeSet<(usize, usize)> = (0..self.rules.len())
            .map(|index| (length(index), index))
            .collect();
        checkpoint();
        while let Some((_, index)) = waiting.pop_first() {
            let Some(found) = self.rules[index].consequences(presences) else {
                return false;
            };
            for (unknown, signs) in found {
                presences.set(unknown, signs);
                waiting.extend(
                    self.watchers[&unknown]
                        .iter()
                        .map(|&other| (length(other), other)),
                );
            }
        }
        true
    }
}

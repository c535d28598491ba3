//! Which species can be absent at a steady state.
//!
//! In a balance, some inflow runs exactly when some outflow does. For mass action this makes the
//! absent species a siphon. The choices are searched as in a satisfiability problem, before any algebra.

use std::collections::BTreeMap;

use super::balances::Balances;
use super::signs::{Presence, Support, common_sign};
use crate::algebra::arith::{Rational, Sign};
use crate::algebra::poly::{Monomial, Polynomial};
use crate::control::{Error, Result, checkpoint};
use crate::kinetics::network::Sparse;

/// Each support is solved on its own, so more than this would take hours.
const MAX_SUPPORTS: usize = 50_000;

/// A term runs when all of its unknowns are positive.
type Needs = Vec<usize>;

#[derive(Default)]
struct Rule {
    /// The positive terms and the negative ones.
    sides: [Vec<Needs>; 2],
    /// Terms over a denominator that can change its sign.
    unsigned: Vec<Needs>,
}

pub struct SignRules {
    rules: Vec<Rule>,
    /// The terms that are not linear in the unknowns, each with those of its denominator.
    curved: Vec<(Needs, Needs)>,
}

fn needs(monomial: Monomial, unknowns: usize) -> Needs {
    monomial
        .powers()
        .map(|power| power.0)
        .filter(|&variable| variable < unknowns)
        .collect()
}

fn can_run(needs: &Needs, support: &Support) -> bool {
    needs
        .iter()
        .all(|&unknown| support.of(unknown) != Presence::Zero)
}

fn undecided<'a>(needs: &'a Needs, support: &'a Support) -> impl Iterator<Item = usize> + 'a {
    needs
        .iter()
        .copied()
        .filter(|&unknown| support.of(unknown) == Presence::Nonnegative)
}

impl Rule {
    fn of_balance(row: &Sparse, balances: &Balances) -> Self {
        let mut sums: BTreeMap<(Polynomial, Vec<(usize, u32)>), Rational> = BTreeMap::new();
        for (flux, factor) in row {
            let flux = &balances.fluxes[*flux];
            let (denominator, scale) = (
                flux.denominator().primitive(),
                factor / Rational::from(flux.denominator().content()),
            );
            for (monomial, coefficient) in flux.numerator().terms() {
                let sum = sums
                    .entry((denominator.clone(), monomial.powers().collect()))
                    .or_default();
                *sum += &(&scale * Rational::from(coefficient.clone()));
            }
        }
        let mut rule = Self::default();
        for ((denominator, powers), sum) in sums.into_iter().filter(|term| !term.1.is_zero()) {
            let needs = powers
                .iter()
                .map(|power| power.0)
                .filter(|&variable| variable < balances.unknowns)
                .collect();
            match common_sign(&denominator) {
                Some(_) => rule.sides[usize::from(sum.sign() == Sign::Negative)].push(needs),
                None => rule.unsigned.push(needs),
            }
        }
        rule
    }

    /// Some term of a denominator must run.
    fn of_denominator(denominator: &Polynomial, unknowns: usize) -> Self {
        let terms = denominator
            .monomials()
            .map(|monomial| needs(monomial, unknowns))
            .collect();
        Self {
            sides: [terms, vec![Needs::new()]],
            unsigned: Vec::new(),
        }
    }

    /// What the rule adds to the support; `None` if it cannot hold.
    fn consequences(&self, support: &Support) -> Option<Vec<(usize, Presence)>> {
        let running = |terms| <[Needs]>::iter(terms).filter(|needs| can_run(needs, support));
        let mut found = Vec::new();
        if running(&self.unsigned).next().is_some() {
            return Some(found);
        }
        for [own, opposite] in [[0, 1], [1, 0]].map(|order| order.map(|side| &self.sides[side])) {
            match running(opposite).next() {
                None => {
                    for needs in running(own) {
                        let mut open = undecided(needs, support);
                        if let (only, None) = (open.next()?, open.next()) {
                            found.push((only, Presence::Zero));
                        }
                    }
                }
                Some(first)
                    if running(own).any(|needs| undecided(needs, support).next().is_none()) =>
                {
                    let shared = undecided(first, support)
                        .filter(|unknown| running(opposite).all(|needs| needs.contains(unknown)));
                    found.extend(shared.map(|unknown| (unknown, Presence::Positive)));
                }
                Some(_) => {}
            }
        }
        Some(found)
    }
}

impl SignRules {
    pub fn new(balances: &Balances) -> Self {
        let unknowns = balances.unknowns;
        let mut rules: Vec<Rule> = balances
            .rows
            .iter()
            .map(|row| Rule::of_balance(row, balances))
            .collect();
        let mut curved = Vec::new();
        for flux in &balances.fluxes {
            let mut below = flux.denominator().variables();
            below.retain(|&variable| variable < unknowns);
            if !below.is_empty() {
                rules.push(Rule::of_denominator(flux.denominator(), unknowns));
            }
            for monomial in flux.numerator().monomials() {
                let degree: u32 = monomial
                    .powers()
                    .filter(|power| power.0 < unknowns)
                    .map(|power| power.1)
                    .sum();
                if degree > 1 || !below.is_empty() {
                    curved.push((needs(monomial, unknowns), below.clone()));
                }
            }
        }
        Self { rules, curved }
    }

    fn propagate(&self, mut support: Support) -> Option<Support> {
        loop {
            checkpoint();
            let mut is_settled = true;
            // There and back, so that a chain is crossed in one round whichever way it runs.
            for rule in self.rules.iter().chain(self.rules.iter().rev()) {
                for (unknown, presence) in rule.consequences(&support)? {
                    support.0[unknown] = presence;
                    is_settled = false;
                }
            }
            if is_settled {
                return Some(support);
            }
        }
    }

    /// Disjoint supports that hold every steady state within `start`. An unknown that occurs only
    /// linearly stays undecided, since a polyhedron of states has exponentially many faces.
    pub fn split(&self, start: Support) -> Result<Vec<Support>> {
        self.search(start, |support| {
            let mut counts = vec![0usize; support.unknowns()];
            for (above, below) in self.curved.iter().filter(|term| can_run(&term.0, support)) {
                undecided(above, support)
                    .chain(undecided(below, support))
                    .for_each(|unknown| counts[unknown] += 1);
            }
            (0..counts.len())
                .filter(|&unknown| counts[unknown] > 0)
                .max_by_key(|&unknown| counts[unknown])
        })
    }

    /// The same, with every unknown decided.
    pub fn split_fully(&self, start: Support) -> Result<Vec<Support>> {
        self.search(start, |support| {
            support.those(Presence::Nonnegative).first().copied()
        })
    }

    fn search(
        &self,
        start: Support,
        choose: impl Fn(&Support) -> Option<usize>,
    ) -> Result<Vec<Support>> {
        let (mut waiting, mut found) = (vec![start], Vec::new());
        while let Some(support) = waiting.pop() {
            let Some(support) = self.propagate(support) else {
                continue;
            };
            match choose(&support) {
                Some(unknown) => waiting.extend(
                    [Presence::Zero, Presence::Positive]
                        .map(|presence| support.with(unknown, presence)),
                ),
                None if found.len() < MAX_SUPPORTS => found.push(support),
                None => {
                    return Err(Error::unable(format!(
                        "there are more than {MAX_SUPPORTS} ways for species to be absent at a steady state; the positive states alone may be within reach"
                    )));
                }
            }
        }
        Ok(found)
    }
}

//! The ways in which species can be absent at a steady state, before any algebra.

use std::collections::BTreeMap;

use super::balances::Balances;
use super::signs::{Presence, Support, common_sign};
use crate::algebra::arith::{Rational, Sign};
use crate::algebra::poly::{Monomial, Polynomial};
use crate::control::{Error, Result};
use crate::kinetics::network::Sparse;
use crate::numerics::graph::Signs;
use crate::numerics::validated::supports::{self, Flow, Presences, Rule};

/// Each support is solved on its own, so more than this would take hours.
const MAX_SUPPORTS: usize = 50_000;

pub struct SignRules {
    rules: supports::SignRules,
    /// The terms that are not linear in the unknowns, each with those of its denominator.
    curved: Vec<[Flow; 2]>,
}

fn flow(variables: impl Iterator<Item = usize>, unknowns: usize) -> Flow {
    Flow {
        needs: variables.filter(|&variable| variable < unknowns).collect(),
        is_doubtful: false,
    }
}

fn flow_of(monomial: Monomial, unknowns: usize) -> Flow {
    flow(monomial.powers().map(|power| power.0), unknowns)
}

impl Presences for Support {
    fn of(&self, unknown: usize) -> Signs {
        self.0[unknown].into()
    }

    fn set(&mut self, unknown: usize, signs: Signs) {
        self.0[unknown] = signs.into();
    }
}

fn rule_of_balance(row: &Sparse, balances: &Balances) -> Rule {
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
    let mut rule = Rule::default();
    for ((denominator, powers), sum) in sums.into_iter().filter(|term| !term.1.is_zero()) {
        let flow = flow(powers.iter().map(|power| power.0), balances.unknowns);
        match common_sign(&denominator) {
            Some(_) => rule.sides[usize::from(sum.sign() == Sign::Negative)].push(flow),
            None => rule.unsigned.push(flow),
        }
    }
    rule
}

/// Some term of a denominator must run.
fn rule_of_denominator(denominator: &Polynomial, unknowns: usize) -> Rule {
    let terms = denominator
        .monomials()
        .map(|monomial| flow_of(monomial, unknowns))
        .collect();
    Rule {
        sides: [terms, vec![Flow::default()]],
        unsigned: Vec::new(),
    }
}

impl SignRules {
    pub fn new(balances: &Balances) -> Self {
        let unknowns = balances.unknowns;
        let mut rules: Vec<Rule> = balances
            .rows
            .iter()
            .map(|row| rule_of_balance(row, balances))
            .collect();
        let mut curved = Vec::new();
        for flux in &balances.fluxes {
            let below = flow(flux.denominator().variables().into_iter(), unknowns);
            if !below.needs.is_empty() {
                rules.push(rule_of_denominator(flux.denominator(), unknowns));
            }
            for monomial in flux.numerator().monomials() {
                let degree: u32 = monomial
                    .powers()
                    .filter(|power| power.0 < unknowns)
                    .map(|power| power.1)
                    .sum();
                if degree > 1 || !below.needs.is_empty() {
                    curved.push([flow_of(monomial, unknowns), below.clone()]);
                }
            }
        }
        Self {
            rules: supports::SignRules::new(rules),
            curved,
        }
    }

    /// Disjoint supports that hold every steady state within `start`. An unknown that occurs only
    /// linearly stays undecided, since a polyhedron of states has exponentially many faces.
    pub fn split(&self, start: Support) -> Result<Vec<Support>> {
        self.search(start, |support| {
            let mut counts = vec![0usize; support.unknowns()];
            for [above, below] in self.curved.iter().filter(|term| term[0].can_run(support)) {
                above
                    .undecided(support)
                    .chain(below.undecided(support))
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
        while let Some(mut support) = waiting.pop() {
            if !self.rules.propagate(&mut support) {
                continue;
            }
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

//! Recognises mass action in a rate law that is written out in full.

use std::collections::BTreeSet;

use super::mass_action;
use crate::algebra::arith::Rational;
use crate::kinetics::{RateLaw, Step};
use crate::numerics::graph::{Formula, Node};
use crate::symbolic::expression::Symbol;
use crate::symbolic::written::names;

/// The formula as a sum of free factors times the rest. Only a lone sum among the rest is multiplied out.
fn separated(formula: &Formula, is_free: &dyn Fn(&Formula) -> bool) -> Vec<[Formula; 2]> {
    let of_term = |(term, coefficient): (Formula, Rational)| {
        let (free, rest): (Vec<_>, Vec<_>) = term
            .factors()
            .into_iter()
            .partition(|factor| is_free(&factor.0));
        let (free, sum) = (
            Formula::powers(free).scaled(&coefficient),
            rest.iter().position(|(base, exponent)| {
                exponent.is_one() && matches!(base.node(), Node::Sum(_))
            }),
        );
        let Some(sum) = sum.map(|index| rest[index].0.clone()) else {
            return vec![[free, Formula::powers(rest)]];
        };
        let others = Formula::powers(rest.into_iter().filter(|factor| factor.0 != sum));
        separated(&sum, is_free)
            .into_iter()
            .map(|[own, inner]| [own * &free, inner * &others])
            .collect()
    };
    formula.terms().into_iter().flat_map(of_term).collect()
}

impl Step {
    /// The same law by its constants, if it is `kf*reactants` or `kf*reactants - kr*products`.
    pub fn as_mass_action(&self, species: &BTreeSet<Symbol>) -> Option<RateLaw> {
        let RateLaw::Whole(rate) = &self.law else {
            return Some(self.law.clone());
        };
        let is_free = |value: &Formula| {
            !names([value]).iter().any(|name| {
                species.contains(name) || self.participants().any(|entry| entry.0 == *name)
            })
        };
        let is_whole =
            |entry: &(Symbol, Rational)| entry.1.is_positive() && entry.1.as_integer().is_some();
        if rate.is_zero()
            || !self.participants().all(is_whole)
            || rate.has_switch() && !is_free(rate)
        {
            return None;
        }
        let monomials = [mass_action(&self.reactants), mass_action(&self.products)];
        let mut parts = [Vec::new(), Vec::new()];
        for [constant, rest] in separated(rate, &is_free) {
            parts[monomials.iter().position(|monomial| *monomial == rest)?].push(constant);
        }
        let [forward, reverse] = parts.map(Formula::sum);
        Some(RateLaw::MassAction {
            forward,
            reverse: (!reverse.is_zero()).then(|| -reverse),
        })
    }
}

//! Where a case is split in two: along a zero, a switch or a factor.

use super::Case;
use super::cone::one_signed_rows;
use crate::algebra::arith::Sign;
use crate::numerics::graph::balances::{Balances, Basis};
use crate::numerics::graph::{Formula, Map, Node, Normaliser, Signs};

/// A formula, and the signs that it has in the first part.
pub struct Split(pub Formula, pub Signs);

impl Case {
    pub fn split(&self, Split(formula, signs): &Split) -> [Self; 2] {
        let known = self.normaliser().signs(formula);
        [*signs, !*signs].map(|signs| self.with(formula, signs & known))
    }

    /// Along the nonnegative unknown that the most products hold, or else any that an equation holds.
    pub fn absence(&self) -> Option<Split> {
        let mut counts: Map<usize, usize> = Map::default();
        for node in Formula::varying_nodes(&self.equations) {
            let weight = if matches!(node.node(), Node::Product(_)) {
                8
            } else {
                1
            };
            for unknown in node
                .node()
                .children()
                .chain([node])
                .filter_map(Formula::as_unknown)
            {
                *counts.entry(unknown).or_default() += weight;
            }
        }
        let open = counts
            .into_iter()
            .filter(|(unknown, _)| self.unknowns[unknown] == Signs::NONNEGATIVE);
        let (unknown, _) =
            open.max_by_key(|&(unknown, count)| (count, std::cmp::Reverse(unknown)))?;
        Some(Split(Formula::unknown(unknown), Signs::NONZERO))
    }

    /// Along the test of an outermost switch, unless that test has switches of its own.
    pub fn switch(&self) -> Option<Split> {
        fn of(formula: &Formula) -> Option<Split> {
            match formula.node() {
                _ if !formula.has_switch() || formula.is_constant() => None,
                Node::Case(comparison, [test, ..]) => of(test).or_else(|| {
                    (!test.is_constant()).then(|| Split(test.clone(), (*comparison).into()))
                }),
                node => node.children().find_map(of),
            }
        }
        self.formulas().find_map(of)
    }

    /// Along an atom that divides an equation and may be zero. Shorter equations come first.
    pub fn factor(&self, normaliser: &mut Normaliser) -> Option<Split> {
        let mut equations: Vec<&Formula> = self.equations.iter().collect();
        equations.sort_by_key(|equation| equation.terms().len());
        equations.into_iter().find_map(|equation| {
            let mut common = equation
                .least_powers()
                .into_iter()
                .filter(|(base, exponent)| exponent.is_positive() && base != equation);
            common
                .find(|(base, _)| {
                    normaliser.signs(base).has(Sign::Zero) && normaliser.signs(base) != Signs::ZERO
                })
                .map(|(base, _)| Split(base, Signs::NONZERO))
        })
    }

    /// Along an atom under a root that may be zero, where the root has no derivative.
    pub fn radicand(&self, normaliser: &mut Normaliser) -> Option<Split> {
        let factors = Formula::varying_nodes(&self.equations)
            .into_iter()
            .flat_map(Formula::factors);
        let mut rooted = factors
            .filter(|(base, exponent)| !base.is_constant() && exponent.as_integer().is_none());
        rooted
            .find(|(base, _)| normaliser.signs(base) == Signs::NONNEGATIVE)
            .map(|(base, _)| Split(base, Signs::NONZERO))
    }

    /// Along an unknown or a condition that may be zero or not.
    pub fn boundary(&self) -> Option<Split> {
        let is_weak =
            |signs: Signs| signs.is_one_sided() && signs.has(Sign::Zero) && signs != Signs::ZERO;
        let held = Formula::varying_nodes(self.formulas());
        let unknowns = self
            .unknowns
            .iter()
            .map(|(unknown, signs)| (Formula::unknown(*unknown), *signs))
            .filter(|own| held.contains(&&own.0));
        self.conditions
            .iter()
            .cloned()
            .chain(unknowns)
            .find(|own| is_weak(own.1))
            .map(|(formula, _)| Split(formula, Signs::NONZERO))
    }

    /// The case in which the terms that no flux can run have equations of their own; `None` if that is nothing new.
    pub fn without_stopped_terms(
        &self,
        normaliser: &mut Normaliser,
        effort: usize,
    ) -> Option<Self> {
        let balances = Balances::new(&self.equations);
        let sign = |term: &Formula| match normaliser.signs(term) & Signs::NONZERO {
            Signs::POSITIVE => Some(Sign::Positive),
            Signs::NEGATIVE => Some(Sign::Negative),
            _ => None,
        };
        let rows = one_signed_rows(
            &mut Basis::new(balances.rows.iter().cloned()),
            &Vec::from_iter(balances.terms.iter().map(sign)),
            effort,
        );
        let mut stopped: Vec<usize> = rows
            .iter()
            .flat_map(|row| &row.entries)
            .map(|entry| entry.0)
            .collect();
        stopped.sort_unstable();
        stopped.dedup();
        let is_stopped = |column: usize| stopped.binary_search(&column).is_ok();
        if !balances
            .rows
            .iter()
            .any(|row| row.len() > 1 && row.iter().any(|entry| is_stopped(entry.0)))
        {
            return None;
        }
        let running = balances.rows.iter().map(|row| {
            balances.formula(
                &row.iter()
                    .filter(|entry| !is_stopped(entry.0))
                    .cloned()
                    .collect(),
            )
        });
        Some(Self {
            equations: running
                .chain(stopped.iter().map(|&column| balances.terms[column].clone()))
                .collect(),
            ..self.clone()
        })
    }
}

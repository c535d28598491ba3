//! Algebraic rules, `0 = f`: which quantity each determines, and how.

use std::collections::{BTreeMap, BTreeSet};

use super::{Lowering, reacts, symbol};
use crate::control::Result;
use crate::formats::model::evaluation::Moment;
use crate::formats::model::{Freedom, Model, Quantity, Role};
use crate::formats::text::at_line;
use crate::kinetics::Step;
use crate::numerics::graph::Formula;
use crate::symbolic::expression::Symbol;
use crate::symbolic::written::{Substitution, names};

impl Model {
    /// The quantities that algebraic rules determine: one for each rule, by a matching.
    pub(super) fn determined_quantities(&self) -> Result<BTreeSet<Symbol>> {
        let participants = self
            .reactions
            .iter()
            .flat_map(|r| r.reactants.iter().chain(&r.products));
        let reacting: BTreeSet<&String> = participants.map(|p| &p.species).collect();
        let is_free = |quantity: &&Quantity| match &quantity.role {
            _ if quantity.rule.is_some() || quantity.is_constant => false,
            Role::Parameter => false,
            Role::Species(species) if species.freedom == Freedom::Nothing => false,
            _ => !(reacts(quantity) && reacting.contains(&quantity.name)),
        };
        let mut candidates = Vec::new();
        for rule in &self.algebraic_rules {
            let mut own: Vec<&Quantity> = Vec::new();
            rule.formula
                .clone()
                .for_each_name(&mut |name| own.extend(self.get(name).filter(is_free)));
            own.sort_by_key(|q| {
                (
                    q.initial.is_some(),
                    !reacts(q),
                    matches!(q.role, Role::Compartment),
                )
            });
            candidates.push(own.into_iter().map(symbol).collect());
        }
        let mut owners = BTreeMap::new();
        for (index, rule) in self.algebraic_rules.iter().enumerate() {
            if !augment(index, &candidates, &mut owners, &mut BTreeSet::new()) {
                return Err(at_line(
                    rule.line,
                    "this algebraic rule has no quantity left to determine",
                ));
            }
        }
        Ok(owners.into_keys().collect())
    }
}

/// Finds a quantity for `rule`, moving earlier rules to others if need be.
fn augment(
    rule: usize,
    candidates: &[Vec<Symbol>],
    owners: &mut BTreeMap<Symbol, usize>,
    seen: &mut BTreeSet<Symbol>,
) -> bool {
    for name in &candidates[rule] {
        let owner = owners.get(name).copied();
        if seen.insert(name.clone())
            && owner.is_none_or(|other| augment(other, candidates, owners, seen))
        {
            owners.insert(name.clone(), rule);
            return true;
        }
    }
    false
}

impl Lowering<'_> {
    /// The rules hold at the start too. Adds what the determined quantities are then, for the initial values that rest on them.
    pub(super) fn resolve_starts(
        &mut self,
        solutions: &mut BTreeMap<Symbol, Formula>,
    ) -> Result<()> {
        let (model, starts) = (self.model, self.evaluator.starts.clone());
        let initial = self
            .mechanism
            .initial
            .iter()
            .flatten()
            .map(|entry| &entry.1)
            .chain(self.evaluator.defaults.values());
        let used = names(initial);
        let mut values = BTreeMap::new();
        for (name, solution) in solutions.iter() {
            values.insert(starts[name].clone(), self.evaluator.at_start(solution)?);
        }
        for _ in 0..values.len() {
            let mut known = Substitution::new(values.clone().into_iter().filter(|entry| {
                names([&entry.1])
                    .iter()
                    .all(|name| !values.contains_key(name))
            }));
            values
                .values_mut()
                .for_each(|value| *value = known.apply(value));
        }
        let mut guessed = Vec::new();
        for (name, start) in &starts {
            if values
                .get(start)
                .is_none_or(|value| starts.values().any(|other| value.contains(&other.into())))
            {
                let stated = model
                    .get(name.name())
                    .filter(|quantity| quantity.initial.is_some())
                    .map(|quantity| self.evaluator.initial(quantity))
                    .transpose()?;
                values.insert(start.clone(), stated.flatten().unwrap_or_default());
                guessed.extend(used.contains(start).then_some(name));
            }
        }
        self.note_on(
            "initial values rest on the stated starts, and not the algebraic rules, of",
            guessed,
        );
        solutions.extend(values);
        Ok(())
    }

    /// Solves each rule for a quantity in which it is linear. One that is not becomes a rate rule,
    /// which has the same steady states.
    pub(super) fn algebraic_rules(
        &mut self,
        mut open: BTreeSet<Symbol>,
    ) -> Result<BTreeMap<Symbol, Formula>> {
        let (model, mut solutions) = (self.model, BTreeMap::<Symbol, Formula>::new());
        let mut nonlinear = Vec::new();
        for rule in &model.algebraic_rules {
            let zero = Substitution::new(solutions.clone()).apply(
                &self
                    .evaluator
                    .at(rule.line, |e| e.math(rule, Moment::Running))?,
            );
            let solve = |name: &Symbol| {
                let numbered = Substitution::numbering([name]).apply(&zero);
                let slope = Formula::partials([&numbered], 1).pop()?.value;
                let value = -&Formula::at([&numbered], &[Formula::zero()])[0] / &slope;
                (slope.unknowns().is_empty() && !numbered.has_switch() && !value.is_undefined())
                    .then(|| (name.clone(), value))
            };
            let Some((name, value)) = open.iter().find_map(solve) else {
                nonlinear.push((zero, rule.line));
                continue;
            };
            open.remove(&name);
            let mut solution = Substitution::new([(name.clone(), value.clone())]);
            for earlier in solutions.values_mut() {
                *earlier = solution.apply(earlier);
            }
            solutions.insert(name, value);
        }
        for (name, (zero, line)) in open.iter().zip(nonlinear) {
            if let Some(quantity) = model.get(name.name()) {
                self.unknown(quantity)?;
            }
            self.add(Step::source(name.clone(), -zero), line);
            self.mechanism.algebraic.push(name.clone());
        }
        self.note_on(
            "algebraic rules were solved for, and put in place of",
            solutions.keys(),
        );
        Ok(solutions)
    }
}

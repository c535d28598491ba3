//! From a model to a network: which quantities are unknowns, and the steps that change them.

mod algebraic;
mod events;

use std::collections::{BTreeMap, BTreeSet};

use super::evaluation::{Evaluator, Findings, Moment};
use super::{Freedom, Measure, Model, Participant, Quantity, Reaction, Rule, listed};
use crate::control::Result;
use crate::formats::text::at_line;
use crate::kinetics::{Complex, Mechanism, Network, Place, RateLaw, Step};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::written::Substitution;

struct Lowering<'a> {
    model: &'a Model,
    evaluator: Evaluator<'a>,
    mechanism: Mechanism,
    /// The line of each step.
    lines: Vec<usize>,
}

fn symbol(quantity: &Quantity) -> Symbol {
    Symbol::new(&quantity.name)
}

fn reacts(quantity: &Quantity) -> bool {
    quantity.rule.is_none()
        && quantity
            .species()
            .is_some_and(|s| s.freedom == Freedom::Reactions)
}

impl Model {
    pub fn network(&self, settings: &[(Symbol, Expression)]) -> Result<Network> {
        let determined = self.determined_quantities()?;
        let is_unknown = |q: &&Quantity| {
            reacts(q) || matches!(q.rule, Some(Rule::Rate(_))) || determined.contains(&symbol(q))
        };
        let unknowns: Vec<&Quantity> = self.quantities.iter().filter(is_unknown).collect();
        let mut lowering = Lowering {
            model: self,
            evaluator: Evaluator::new(self, unknowns.iter().copied().map(symbol).collect()),
            mechanism: Mechanism {
                notes: self.notes.clone(),
                units: self
                    .units
                    .iter()
                    .map(|(name, unit)| (Symbol::new(name), unit.clone()))
                    .collect(),
                ..Mechanism::default()
            },
            lines: Vec::new(),
        };
        lowering.evaluator.starts = determined
            .iter()
            .map(|name| (name.clone(), Symbol::fresh(name.name())))
            .collect();
        lowering.reactions()?;
        for quantity in unknowns
            .into_iter()
            .filter(|q| !determined.contains(&symbol(q)))
        {
            lowering.unknown(quantity)?;
        }
        for (name, volume) in &self.reservoirs {
            let volume = lowering.running(volume)?;
            lowering.mechanism.volumes.push((Symbol::new(name), volume));
        }
        let mut solutions = lowering.algebraic_rules(determined)?;
        self.events
            .iter()
            .try_for_each(|event| lowering.event(event))?;
        lowering.parameters();
        lowering.resolve_starts(&mut solutions)?;
        lowering.finish(solutions, settings)
    }
}

impl Lowering<'_> {
    fn add(&mut self, step: Step, line: usize) {
        self.mechanism.steps.push(step);
        self.lines.push(line);
    }

    fn note_on<T: ToString>(&mut self, text: &str, names: impl IntoIterator<Item = T>) {
        let names = listed(names);
        if !names.is_empty() {
            self.mechanism.notes.push(format!("{text}: {names}"));
        }
    }

    fn reactions(&mut self) -> Result<()> {
        let reactions = &self.model.reactions;
        for reaction in reactions {
            let Some(rate) = &reaction.rate else {
                continue;
            };
            let rate = self
                .evaluator
                .at(rate.line, |e| e.math(rate, Moment::Running))?;
            let step = Step {
                reactants: self.complex(reaction, &reaction.reactants, || -&rate)?,
                products: self.complex(reaction, &reaction.products, || rate.clone())?,
                law: RateLaw::Whole(rate),
            };
            self.mechanism
                .fast
                .extend(reaction.is_fast.then_some(self.mechanism.steps.len()));
            self.add(step, reaction.line);
        }
        let idle = reactions.iter().filter(|reaction| reaction.rate.is_none());
        self.note_on(
            "reactions with no rate law are left out",
            idle.map(|r| &r.name),
        );
        Ok(())
    }

    /// A coefficient that is no number makes a step of its own, at that multiple of `flow`.
    fn complex(
        &mut self,
        reaction: &Reaction,
        side: &[Participant],
        flow: impl Fn() -> Formula,
    ) -> Result<Complex> {
        let (mut complex, line) = (Complex::new(), reaction.line);
        for Participant {
            species,
            coefficient,
        } in side
        {
            let quantity = self.model.get(species).filter(|q| q.species().is_some());
            let quantity =
                quantity.ok_or_else(|| at_line(line, format!("`{species}` is no species")))?;
            if quantity.rule.is_some() {
                continue;
            }
            let count = self.evaluator.at(line, |evaluator| {
                let count = evaluator.math(&coefficient.clone().at(line), Moment::Running)?;
                if evaluator.varies(&count) || evaluator.moves(&count) {
                    Ok(count)
                } else {
                    Ok(evaluator.freeze(&count))
                }
            })?;
            match count.as_number() {
                Some(count) => complex.push((symbol(quantity), count.clone())),
                None if reacts(quantity) => {
                    self.mechanism
                        .fast
                        .extend(reaction.is_fast.then_some(self.mechanism.steps.len()));
                    self.add(Step::source(symbol(quantity), count * flow()), line)
                }
                None => {}
            }
        }
        Ok(complex)
    }

    fn unknown(&mut self, quantity: &Quantity) -> Result<()> {
        let (name, line) = (symbol(quantity), quantity.line);
        let initial = self
            .evaluator
            .at(line, |e| e.initial(quantity))?
            .unwrap_or_default();
        let measure = self.evaluator.at(line, |e| e.measure(quantity))?;
        let volume = if let Some(Rule::Rate(rule)) = &quantity.rule {
            let rate = self.evaluator.at(line, |e| e.math(rule, Moment::Running))?;
            self.add(Step::source(name.clone(), rate), rule.line);
            self.evaluator
                .at(line, |e| e.scale(quantity, Moment::Running))?
        } else {
            let conversion = quantity
                .species()
                .and_then(|species| species.conversion.clone());
            self.evaluator.at(line, |evaluator| {
                let size = match measure {
                    Measure::Concentration => evaluator.size(quantity, Moment::Running)?,
                    Measure::Amount => Formula::one(),
                };
                Ok(size
                    / evaluator.math(&conversion.unwrap_or(1.into()).at(line), Moment::Running)?)
            })?
        };
        if measure == Measure::Amount {
            let note =
                "species in a compartment whose size changes are amounts, not concentrations";
            if !self.mechanism.notes.iter().any(|known| known == note) {
                self.mechanism.notes.push(note.to_owned());
            }
        }
        if !volume.is_one() {
            self.mechanism.volumes.push((name.clone(), volume));
        }
        self.mechanism
            .initial
            .get_or_insert_default()
            .push((name.clone(), initial));
        self.mechanism.species.push(name);
        Ok(())
    }

    /// Gives every parameter its default, used or not.
    fn parameters(&mut self) {
        let (model, mut unusable) = (self.model, Vec::new());
        for quantity in &model.quantities {
            let is_fixed_species = quantity.species().is_some() && !reacts(quantity);
            if quantity.rule.is_none() && is_fixed_species {
                self.mechanism.constant.push(symbol(quantity));
            }
            let has_value =
                quantity.rule.is_none() && (quantity.initial.is_some() || is_fixed_species);
            if has_value
                && self
                    .evaluator
                    .name(&quantity.name, Moment::Running)
                    .ok()
                    .is_none_or(|_| {
                        self.evaluator
                            .defaults
                            .get(&symbol(quantity))
                            .is_some_and(Formula::is_undefined)
                    })
            {
                unusable.push(&quantity.name);
            }
        }
        self.note_on(
            "unused parameters whose values are no finite numbers are left out",
            unusable,
        );
    }

    fn report(&mut self, findings: &Findings) {
        self.note_on(
            "no initial value is given, so 0 is used for",
            &findings.empty,
        );
        self.note_on("no size is given, so 1 is used for", &findings.sizeless);
        self.note_on(
            "values that fix a stoichiometry are put in, and cannot be set",
            findings.frozen.keys(),
        );
    }

    fn finish(
        mut self,
        solutions: BTreeMap<Symbol, Formula>,
        settings: &[(Symbol, Expression)],
    ) -> Result<Network> {
        let findings = std::mem::take(&mut self.evaluator.findings);
        self.report(&findings);
        self.observables();
        let mut frozen = Substitution::new(findings.frozen.clone());
        let solutions: Vec<_> = solutions
            .into_iter()
            .map(|(name, value)| (name, frozen.apply(&value)))
            .collect();
        let mut values = Substitution::new(solutions.into_iter().chain(findings.frozen));
        let (mut mechanism, mut defaults) = (self.mechanism, self.evaluator.defaults);
        let names = self
            .model
            .quantities
            .iter()
            .map(symbol)
            .chain([self.evaluator.clock]);
        mechanism.defaults = names
            .filter(|name| values.get(name).is_none())
            .filter_map(|name| defaults.remove_entry(&name))
            .collect();
        let species: BTreeSet<Symbol> = mechanism.species.iter().cloned().collect();
        mechanism
            .constant
            .retain(|name| values.get(name).is_none() && !species.contains(name));
        let quantities = self
            .model
            .quantities
            .iter()
            .filter(|quantity| quantity.species().is_none())
            .map(symbol);
        mechanism.quantities = Some(quantities.filter(|name| species.contains(name)).collect());
        mechanism
            .formulas_mut()
            .for_each(|formula| *formula = values.apply(formula));
        for (step, &line) in mechanism.steps.iter_mut().zip(&self.lines) {
            for side in [&mut step.reactants, &mut step.products] {
                side.retain(|(name, _)| values.get(name).is_none());
            }
            step.law = step.law.map(|rate| values.apply(rate));
            if step.rate().is_undefined() {
                return Err(at_line(line, "a value is infinite or undefined"));
            }
            if let Some(law) = step.as_mass_action(&species) {
                step.law = law;
            }
        }
        let mut rest = settings.to_vec();
        if settings
            .iter()
            .all(|setting| setting.1.symbols().is_empty())
        {
            rest.retain(|(name, value)| {
                mechanism
                    .defaults
                    .iter_mut()
                    .find(|entry| entry.0 == *name)
                    .map(|entry| entry.1 = value.into())
                    .is_none()
            });
        }
        Network::new(mechanism)
            .map_err(|failure| match failure.place {
                Some(Place::Step(index)) => at_line(self.lines[index], failure.error),
                _ => failure.error,
            })?
            .set(&rest)
    }
}

//! New networks from old: values for parameters, and parameters set free.

use std::collections::{BTreeMap, BTreeSet};

use super::{Complex, Mechanism, Network, Step};
use crate::control::{Error, Result};
use crate::symbolic::expression::{Expression, Symbol};

/// Names at least this alike, by the Jaro-Winkler measure, are offered for a misspelt one.
const SUGGESTION_SIMILARITY: f64 = 0.8;

type Values = BTreeMap<Symbol, Expression>;

impl Network {
    /// Substitutes all at once. A default is overridden, and a species can only be renamed.
    pub fn substitute(&self, pairs: &[(Symbol, Expression)]) -> Result<Self> {
        let mut mechanism = self.mechanism().clone();
        let mut values: Values = pairs.iter().cloned().collect();
        let unstated = &self.conservation_laws()[self.0.stated_laws..];
        let is_replaced = |total: &Expression| {
            total
                .as_symbol()
                .is_some_and(|name| values.contains_key(name))
        };
        if mechanism.initial.is_none() && unstated.iter().any(|law| is_replaced(&law.total)) {
            // All of them, so that T2 stays T2 when T1 gets a value.
            mechanism
                .totals
                .extend(unstated.iter().map(|law| &law.form - &law.total));
        }
        let overrides = self.take_overrides(&mut values)?;
        let renamed = self.renamed_species(&values)?;
        let rename = |name: &Symbol| renamed.get(name).unwrap_or(name).clone();
        let mut fixed = values.clone();
        fixed.retain(|name, _| !renamed.contains_key(name));
        mechanism.constant.retain(|name| !fixed.contains_key(name));
        for step in &mut mechanism.steps {
            *step = step.substituted(&values, &renamed)?;
        }
        for total in &mut mechanism.totals {
            *total = total.subs(&values)?;
        }
        let named = mechanism
            .initial
            .iter_mut()
            .flatten()
            .chain(&mut mechanism.volumes)
            .chain(&mut mechanism.defaults);
        for (name, value) in named {
            (*name, *value) = (rename(name), value.subs(&values)?);
        }
        mechanism.species = mechanism.species.iter().map(rename).collect();
        for (name, value) in overrides {
            assign(&mut mechanism.defaults, name, value);
        }
        Ok(Self::new(mechanism)?)
    }

    /// Moves out the values that become defaults, so that their names stay in the mechanism.
    fn take_overrides(&self, values: &mut Values) -> Result<Values> {
        let defaults: Values = self.defaults().iter().cloned().collect();
        let constant = &self.mechanism().constant;
        let stays = |name: &Symbol, value: &mut Expression| {
            let is_free_of_species = !value.any_symbol(&mut |other| constant.contains(other));
            defaults.contains_key(name) || (constant.contains(name) && is_free_of_species)
        };
        let overrides: Vec<_> = values.extract_if(.., stays).collect();
        overrides
            .into_iter()
            .map(|(name, value)| Ok((name, value.subs(&defaults)?)))
            .collect()
    }

    fn renamed_species(&self, values: &Values) -> Result<BTreeMap<Symbol, Symbol>> {
        let mut renamed = BTreeMap::new();
        let mut names = BTreeSet::new();
        for species in self.species() {
            let name = match values.get(species) {
                None => species,
                Some(value) => value.as_symbol().ok_or_else(|| {
                    Error::invalid(format!("{species} is a species: it can be renamed, or declared constant and then given a value"))
                })?,
            };
            if !names.insert(name) {
                return Err(Error::invalid(format!(
                    "two species would both be named {name}"
                )));
            }
            if name != species {
                renamed.insert(species.clone(), name.clone());
            }
        }
        Ok(renamed)
    }

    /// Gives parameters their values and species their initial ones. Every name must be the network's.
    pub fn set(&self, pairs: &[(Symbol, Expression)]) -> Result<Self> {
        if pairs.is_empty() {
            return Ok(self.clone());
        }
        self.require_known(pairs.iter().map(|(name, _)| name))?;
        let (species, parameters): (Vec<_>, Vec<_>) = pairs
            .iter()
            .cloned()
            .partition(|(name, _)| self.index_of(name).is_some());
        let network = self.substitute(&parameters)?;
        if species.is_empty() {
            return Ok(network);
        }
        let mut mechanism = network.mechanism().clone();
        for (name, value) in species {
            assign(mechanism.initial.get_or_insert_default(), name, value);
        }
        Ok(Self::new(mechanism)?)
    }

    /// Takes away the defaults of parameters. A species' initial value becomes its name with `_0`.
    pub fn release(&self, names: &[Symbol]) -> Result<Self> {
        self.require_known(names.iter())?;
        let mut mechanism = self.mechanism().clone();
        mechanism.defaults.retain(|(name, _)| !names.contains(name));
        for species in names.iter().filter(|name| self.index_of(name).is_some()) {
            let amount = Expression::symbol(&format!("{}_0", species.name()));
            assign(
                mechanism.initial.get_or_insert_default(),
                species.clone(),
                amount,
            );
        }
        Ok(Self::new(mechanism)?)
    }

    fn require_known<'a>(&self, mut names: impl Iterator<Item = &'a Symbol>) -> Result<()> {
        let Mechanism {
            species,
            constant,
            defaults,
            ..
        } = self.mechanism();
        let mut known: BTreeSet<Symbol> = self.parameters().into_iter().collect();
        known.extend(
            species
                .iter()
                .chain(constant)
                .chain(defaults.iter().map(|(name, _)| name))
                .cloned(),
        );
        known.extend(
            self.initial_state()
                .into_iter()
                .flatten()
                .flat_map(Expression::symbols),
        );
        let Some(stranger) = names.find(|name| !known.contains(name)) else {
            return Ok(());
        };
        let similarity = |name: &Symbol| strsim::jaro_winkler(name.name(), stranger.name());
        let nearest = known
            .iter()
            .max_by(|a, b| similarity(a).total_cmp(&similarity(b)));
        let hint = nearest
            .filter(|name| similarity(name) >= SUGGESTION_SIMILARITY)
            .map_or(String::new(), |name| format!("; did you mean {name}?"));
        Err(Error::invalid(format!(
            "the network has no parameter or species {stranger}{hint}"
        )))
    }
}

fn assign(list: &mut Vec<(Symbol, Expression)>, name: Symbol, value: Expression) {
    match list.iter_mut().find(|entry| entry.0 == name) {
        Some(entry) => entry.1 = value,
        None => list.push((name, value)),
    }
}

impl Step {
    fn substituted(&self, values: &Values, renamed: &BTreeMap<Symbol, Symbol>) -> Result<Self> {
        let split = |complex: &Complex| -> (Complex, Complex) {
            complex
                .iter()
                .cloned()
                .partition(|entry| renamed.contains_key(&entry.0))
        };
        let ((consumed, reactants), (released, products)) =
            (split(&self.reactants), split(&self.products));
        let mut step = Self {
            reactants,
            products,
            law: self.law.clone(),
        }
        .with_values(values)?;
        let rename = |(name, coefficient)| (renamed[&name].clone(), coefficient);
        step.reactants.extend(consumed.into_iter().map(rename));
        step.products.extend(released.into_iter().map(rename));
        Ok(step)
    }
}

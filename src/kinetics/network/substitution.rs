//! New networks from old: values for parameters, and parameters set free.

use std::collections::{BTreeMap, BTreeSet};

use super::{Complex, Mechanism, Network, Step};
use crate::control::{Error, Result};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::written::{Substitution, expand, names};

/// Names at least this alike, by the Jaro-Winkler measure, are offered for a misspelt one.
const SUGGESTION_SIMILARITY: f64 = 0.8;

type Values = BTreeMap<Symbol, Formula>;

impl Network {
    /// Substitutes all at once. A default is overridden, and a species can only be renamed.
    pub fn substitute(&self, pairs: &[(Symbol, Expression)]) -> Result<Self> {
        let mut mechanism = self.mechanism().clone();
        let mut values: Values = pairs
            .iter()
            .map(|(name, value)| (name.clone(), value.into()))
            .collect();
        let unstated = if mechanism.initial.is_none() {
            &self.conservation_laws()[self.0.stated_laws..]
        } else {
            &[]
        };
        let is_replaced = |total: &Expression| {
            total
                .as_symbol()
                .is_some_and(|name| values.contains_key(name))
        };
        if unstated.iter().any(|law| is_replaced(&law.total)) {
            // All of them, so that T2 stays T2 when T1 gets a value.
            mechanism
                .totals
                .extend(unstated.iter().map(|law| &law.form - &law.total));
        }
        let overrides = self.take_overrides(&mut values);
        let renamed = self.renamed_species(&values)?;
        let rename = |name: &Symbol| renamed.get(name).unwrap_or(name).clone();
        let mut fixed = values.clone();
        fixed.retain(|name, _| !renamed.contains_key(name));
        mechanism.constant.retain(|name| !fixed.contains_key(name));
        if !values.is_empty() {
            let steps = &mut mechanism.steps;
            mechanism
                .general_rates
                .get_or_insert_with(|| steps.iter().map(Step::rate).collect());
            let mut values = Substitution::new(values);
            for step in steps {
                *step = step.substituted(&mut values, &renamed);
            }
            for total in &mut mechanism.totals {
                *total = expand(&values.apply(&(&*total).into()))?;
            }
            mechanism
                .formulas_mut()
                .for_each(|formula| *formula = values.apply(formula));
        }
        let assigned = mechanism
            .events
            .iter_mut()
            .flat_map(|event| &mut event.assignments);
        let named = mechanism
            .initial
            .iter_mut()
            .flatten()
            .chain(&mut mechanism.volumes)
            .chain(assigned)
            .map(|entry| &mut entry.0);
        for name in named
            .chain(&mut mechanism.species)
            .chain(&mut mechanism.real)
            .chain(mechanism.quantities.iter_mut().flatten())
            .chain(&mut mechanism.algebraic)
        {
            *name = rename(name);
        }
        for (name, value) in overrides {
            assign(&mut mechanism.defaults, name, value);
        }
        Ok(Self::new(mechanism)?)
    }

    /// Moves out the values that become defaults, so that their names stay in the mechanism.
    fn take_overrides(&self, values: &mut Values) -> Values {
        let (constant, mut defaults) = (&self.mechanism().constant, self.default_values());
        let switched = self.switched_parameters();
        let stays = |name: &Symbol, value: &mut Formula| {
            self.value_of(name).is_some()
                || switched.contains(name)
                || constant.contains(name)
                    && !names([&*value])
                        .iter()
                        .any(|other| constant.contains(other))
        };
        values
            .extract_if(.., stays)
            .map(|(name, value)| (name, defaults.apply(&value)))
            .collect()
    }

    fn renamed_species(&self, values: &Values) -> Result<BTreeMap<Symbol, Symbol>> {
        let mut renamed = BTreeMap::new();
        let mut names = BTreeSet::new();
        for species in self.species() {
            let name = match values.get(species) {
                None => species,
                Some(value) => value.as_leaf::<Symbol>().ok_or_else(|| {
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
        let network = if parameters.is_empty() {
            self.clone()
        } else {
            self.substitute(&parameters)?
        };
        if species.is_empty() {
            return Ok(network);
        }
        let mut mechanism = network.mechanism().clone();
        for (name, value) in species {
            assign(
                mechanism.initial.get_or_insert_default(),
                name,
                (&value).into(),
            );
        }
        Ok(Self::new(mechanism)?)
    }

    /// Takes away the defaults of parameters. A species' initial value becomes its name with `_0`.
    pub fn release(&self, names: &[Symbol]) -> Result<Self> {
        self.require_known(names.iter())?;
        let mut mechanism = self.mechanism().clone();
        mechanism.defaults.retain(|(name, _)| !names.contains(name));
        for species in names.iter().filter(|name| self.index_of(name).is_some()) {
            let amount = Formula::from(&self.released_name(species));
            assign(
                mechanism.initial.get_or_insert_default(),
                species.clone(),
                amount,
            );
        }
        Ok(Self::new(mechanism)?)
    }

    /// What `release` calls it.
    pub fn released_name(&self, name: &Symbol) -> Symbol {
        self.index_of(name).map_or_else(
            || name.clone(),
            |_| Symbol::new(&format!("{}_0", name.name())),
        )
    }

    /// The parameter or species that the heading of a column means. It may be in another letter case, and have its unit in brackets.
    pub fn column_name(&self, heading: &Symbol) -> Result<Symbol> {
        let known = self.known_names();
        let find = |text: &str| {
            let alike = Vec::from_iter(
                known
                    .iter()
                    .filter(|name| name.name().to_lowercase() == text.to_lowercase()),
            );
            alike
                .iter()
                .find(|name| name.name() == text)
                .or(alike.first().filter(|_| alike.len() == 1))
                .map(|name| (*name).clone())
        };
        let with_unit = || {
            let text = heading.name();
            let (name, unit) = text
                .strip_suffix([')', ']'])
                .map_or_else(|| text.split_once('/'), |rest| rest.rsplit_once(['(', '[']))?;
            Some((find(name.trim())?, unit.trim()))
        };
        match (find(heading.name()), with_unit()) {
            (Some(name), _) => Ok(name),
            (_, Some((name, unit))) => match self.unit_of(&name) {
                Some(own) if own != unit => Err(Error::invalid(format!(
                    "the model has {name} in {own}, but the column has it in {unit}"
                ))),
                _ => Ok(name),
            },
            _ => self
                .require_known(std::iter::once(heading))
                .map(|()| heading.clone()),
        }
    }

    fn known_names(&self) -> BTreeSet<Symbol> {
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
            names(self.0.initial.iter().flatten())
                .into_iter()
                .chain(self.event_names()),
        );
        known
    }

    pub fn require_known<'a>(&self, mut wanted: impl Iterator<Item = &'a Symbol>) -> Result<()> {
        let known = self.known_names();
        let Some(stranger) = wanted.find(|name| !known.contains(name)) else {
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

fn assign(list: &mut Vec<(Symbol, Formula)>, name: Symbol, value: Formula) {
    match list.iter_mut().find(|entry| entry.0 == name) {
        Some(entry) => entry.1 = value,
        None => list.push((name, value)),
    }
}

impl Step {
    fn substituted(&self, values: &mut Substitution, renamed: &BTreeMap<Symbol, Symbol>) -> Self {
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
        .with_values(values);
        let rename = |(name, coefficient)| (renamed[&name].clone(), coefficient);
        step.reactants.extend(consumed.into_iter().map(rename));
        step.products.extend(released.into_iter().map(rename));
        step
    }
}

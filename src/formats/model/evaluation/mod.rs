//! The graph that a model's formula stands for. Functions and rules on the state are put in;
//! parameters stay names, and get their values as defaults.

mod operations;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::functions::elementary;
use super::{MAX_DEPTH, Math, Measure, Model, Quantity, Reaction, Role, Rule, Tree};
use crate::control::{Error, Result, checkpoint};
use crate::formats::text::at_line;
use crate::numerics::graph::Formula;
use crate::symbolic::expression::Symbol;
use crate::symbolic::written::{Substitution, names};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Moment {
    /// An unknown stands for its initial value.
    Start,
    /// As at the start, but the time runs in the initial values too, and nothing has a rate.
    Before,
    Running,
}

#[derive(Clone, Copy)]
struct Scope<'s> {
    moment: Moment,
    /// The arguments of the function being applied.
    arguments: &'s [(&'s String, Formula)],
}

/// What the model needs to be told about.
#[derive(Default)]
pub struct Findings {
    /// Species that start at 0, and compartments of size 1, for want of a value.
    pub empty: BTreeSet<String>,
    pub sizeless: BTreeSet<String>,
    /// Parameters whose values have shaped the network, so that they can no longer be changed.
    pub frozen: BTreeMap<Symbol, Formula>,
}

pub struct Evaluator<'a> {
    model: &'a Model,
    /// The names whose values are part of the state.
    unknowns: BTreeSet<Symbol>,
    /// The parameter that stands for the time.
    pub clock: Symbol,
    /// The parameters that events set, and those whose rules follow them or the time.
    pub switched: BTreeSet<Symbol>,
    following: BTreeSet<Symbol>,
    /// For each quantity that an algebraic rule determines, a name that stands for its start until that is known.
    pub starts: BTreeMap<Symbol, Symbol>,
    reactions: HashMap<&'a str, &'a Reaction>,
    /// None while it is being worked out.
    known: HashMap<(&'a str, Moment), Option<Formula>>,
    pub defaults: BTreeMap<Symbol, Formula>,
    pub findings: Findings,
    depth: usize,
    /// The line of the innermost formula that has failed.
    failed_line: Option<usize>,
}

impl<'a> Evaluator<'a> {
    pub fn new(model: &'a Model, unknowns: BTreeSet<Symbol>) -> Self {
        Self {
            model,
            unknowns,
            clock: Symbol::new(&model.unused_name("time")),
            switched: model
                .events
                .iter()
                .flat_map(|event| &event.assignments)
                .map(|assignment| Symbol::new(&assignment.0))
                .collect(),
            following: BTreeSet::new(),
            starts: BTreeMap::new(),
            reactions: model
                .reactions
                .iter()
                .rev()
                .map(|reaction| (reaction.name.as_str(), reaction))
                .collect(),
            known: HashMap::new(),
            defaults: BTreeMap::new(),
            findings: Findings::default(),
            depth: 0,
            failed_line: None,
        }
    }

    /// Runs `work`, and gives its error the innermost line known.
    pub fn at<T>(&mut self, line: usize, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.failed_line = None;
        work(self).map_err(|error| at_line(self.failed_line.unwrap_or(line), error))
    }

    pub fn math(&mut self, math: &Math, moment: Moment) -> Result<Formula> {
        self.located(
            math,
            Scope {
                moment,
                arguments: &[],
            },
        )
    }

    fn located(&mut self, math: &Math, scope: Scope) -> Result<Formula> {
        let value = self.formula(&math.formula, scope);
        if value.is_err() {
            self.failed_line.get_or_insert(math.line);
        }
        value
    }

    pub fn varies(&self, value: &Formula) -> bool {
        names([value])
            .iter()
            .any(|name| self.unknowns.contains(name))
    }

    /// Whether the time or an event changes it.
    pub fn moves(&self, value: &Formula) -> bool {
        names([value]).iter().any(|name| {
            *name == self.clock || self.switched.contains(name) || self.following.contains(name)
        })
    }

    /// With its default in place of each parameter that an event sets.
    pub fn without_events(&self, value: &Formula) -> Formula {
        let default = |name: Symbol| {
            Some((
                name.clone(),
                self.without_events(
                    self.defaults
                        .get(&name)
                        .filter(|_| self.switched.contains(&name))?,
                ),
            ))
        };
        Substitution::new(names([value]).into_iter().filter_map(default)).apply(value)
    }

    /// The value with every default put in. The parameters that it rests on are added to `used`.
    fn at_defaults(&self, value: &Formula, used: &mut BTreeMap<Symbol, Formula>) -> Formula {
        for name in names([value]) {
            if let Some(default) = self
                .defaults
                .get(&name)
                .filter(|_| !used.contains_key(&name))
            {
                let number = self.at_defaults(default, used);
                used.insert(name, number);
            }
        }
        Substitution::new(
            names([value])
                .into_iter()
                .filter_map(|name| Some((name.clone(), used.get(&name)?.clone()))),
        )
        .apply(value)
    }

    /// The value with every default put in, for good.
    pub fn freeze(&mut self, value: &Formula) -> Formula {
        let mut frozen = std::mem::take(&mut self.findings.frozen);
        let number = self.at_defaults(value, &mut frozen);
        self.findings.frozen = frozen;
        number
    }

    /// The size of a species' compartment, and 1 for anything else.
    pub fn size(&mut self, quantity: &Quantity, moment: Moment) -> Result<Formula> {
        match quantity
            .species()
            .and_then(|species| species.compartment.as_ref())
        {
            Some(compartment) => self.name(compartment, moment),
            None => Ok(Formula::one()),
        }
    }

    /// What the symbol of a quantity measures. Where a compartment changes its size only amounts
    /// obey linear conservation laws, so the symbol is then the amount.
    pub fn measure(&mut self, quantity: &Quantity) -> Result<Measure> {
        let size = self.size(quantity, Moment::Running)?;
        Ok(match (quantity.species(), &quantity.rule) {
            (Some(species), Some(_)) if self.varies(&size) => species.measure,
            (Some(_), None) if self.varies(&size) => Measure::Amount,
            _ => Measure::Concentration,
        })
    }

    /// What the symbol of a quantity is multiplied by to give the meaning of its name.
    pub fn scale(&mut self, quantity: &Quantity, moment: Moment) -> Result<Formula> {
        let named = quantity
            .species()
            .map_or(Measure::Concentration, |species| species.measure);
        let size = self.size(quantity, moment)?;
        // A species that is held fixed keeps its amount, so it follows a compartment that the time or an event changes.
        let is_fixed =
            quantity.rule.is_none() && !self.unknowns.contains(&Symbol::new(&quantity.name));
        if is_fixed && moment == Moment::Running && self.moves(&size) && !self.varies(&size) {
            let first = self.size(quantity, Moment::Start)?;
            let first = self.without_events(&first);
            return Ok(if named == Measure::Amount {
                first
            } else {
                first / size
            });
        }
        match (self.measure(quantity)?, named) {
            (Measure::Concentration, Measure::Amount) => self.size(quantity, moment),
            (Measure::Amount, Measure::Concentration) => Ok(self.size(quantity, moment)?.pow(-1)),
            _ => Ok(Formula::one()),
        }
    }

    /// The value of a quantity's symbol at the start, if the file gives one or there is a usual one.
    pub fn initial(&mut self, quantity: &Quantity) -> Result<Option<Formula>> {
        let name = quantity.name.clone();
        Ok(Some(match (&quantity.initial, &quantity.role) {
            (Some(math), _) => {
                self.math(math, Moment::Start)? / self.scale(quantity, Moment::Start)?
            }
            (None, Role::Compartment) => {
                self.findings.sizeless.insert(name);
                Formula::one()
            }
            _ if quantity.species().is_some() || self.unknowns.contains(&Symbol::new(&name)) => {
                self.findings.empty.insert(name);
                Formula::zero()
            }
            _ => return Ok(None),
        }))
    }

    fn start(&mut self, quantity: &Quantity) -> Result<Formula> {
        self.starts
            .get(&Symbol::new(&quantity.name))
            .map(Formula::from)
            .map_or_else(|| Ok(self.initial(quantity)?.unwrap_or_default()), Ok)
    }

    pub fn name(&mut self, name: &str, moment: Moment) -> Result<Formula> {
        let model = self.model;
        let quantity = model.get(name);
        let reaction = self.reactions.get(name).copied();
        let Some(key) = quantity.map(|q| &q.name).or_else(|| Some(&reaction?.name)) else {
            return Err(Error::invalid(format!("`{name}` is not defined")));
        };
        let key = (key.as_str(), moment);
        if let Some(known) = self.known.get(&key) {
            let circular = || Error::invalid(format!("`{name}` is defined in terms of itself"));
            return known.clone().ok_or_else(circular);
        }
        self.known.insert(key, None);
        let value = match quantity {
            Some(quantity) => self.quantity(quantity, moment),
            None => match reaction.and_then(|reaction| reaction.rate.as_ref()) {
                Some(rate) => self.math(rate, moment),
                None => Ok(Formula::zero()),
            },
        };
        match &value {
            Ok(value) => self.known.insert(key, Some(value.clone())),
            Err(_) => self.known.remove(&key),
        };
        value
    }

    fn quantity(&mut self, quantity: &Quantity, moment: Moment) -> Result<Formula> {
        let symbol = Symbol::new(&quantity.name);
        if let Some(Rule::Assignment(rule)) = &quantity.rule {
            let value = self.math(rule, moment)?;
            if moment != Moment::Running || self.varies(&value) || quantity.species().is_some() {
                return Ok(value);
            }
            if self.moves(&value) {
                self.following.insert(symbol.clone());
            }
            self.defaults.insert(symbol.clone(), value);
            return Ok((&symbol).into());
        }
        if moment == Moment::Before {
            let timed = quantity
                .initial
                .as_ref()
                .map(|math| self.math(math, moment))
                .transpose()?;
            return timed
                .filter(|value| names([value]).contains(&self.clock))
                .map_or_else(|| self.name(&quantity.name, Moment::Start), Ok);
        }
        let scale = self.scale(quantity, moment)?;
        if self.unknowns.contains(&symbol) {
            if moment == Moment::Start {
                return Ok(self.start(quantity)? * scale);
            }
        } else if !self.defaults.contains_key(&symbol)
            && let Some(value) = self.initial(quantity)?
        {
            let value = self.without_events(&value);
            self.defaults.insert(symbol.clone(), value);
        }
        Ok(Formula::from(&symbol) * scale)
    }

    fn formula(&mut self, formula: &Tree, scope: Scope) -> Result<Formula> {
        checkpoint();
        if self.depth > 2 * MAX_DEPTH {
            return Err(Error::invalid(
                "the definitions are circular, or nested too deeply",
            ));
        }
        self.depth += 1;
        let value = match formula {
            Tree::Number(value) => Ok(value.clone().into()),
            Tree::Name(name) => match scope.arguments.iter().find(|(own, _)| *own == name) {
                Some((_, value)) => Ok(value.clone()),
                None => self.name(name, scope.moment),
            },
            Tree::Apply(operator, arguments) => self.operation(*operator, arguments, scope),
            Tree::Call(name, arguments) => self.call(name, arguments, scope),
        };
        self.depth -= 1;
        value
    }

    fn all(&mut self, formulas: &[Tree], scope: Scope) -> Result<Vec<Formula>> {
        formulas
            .iter()
            .map(|formula| self.formula(formula, scope))
            .collect()
    }

    fn call(&mut self, name: &str, arguments: &[Tree], scope: Scope) -> Result<Formula> {
        let values = self.all(arguments, scope)?;
        let Some(definition) = self.model.functions.get(name) else {
            return elementary(name, &values);
        };
        let (wanted, given) = (definition.parameters.len(), values.len());
        if wanted != given {
            return Err(Error::invalid(format!(
                "`{name}` takes {wanted} arguments, not {given}"
            )));
        }
        let arguments: Vec<_> = definition.parameters.iter().zip(values).collect();
        self.located(
            &definition.body,
            Scope {
                arguments: &arguments,
                ..scope
            },
        )
    }
}

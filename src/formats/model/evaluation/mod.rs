//! The expression that a model's formula stands for. Functions and rules on the state are put in;
//! parameters stay names, and get their values as defaults.

mod operations;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::functions::elementary;
use super::{Formula, MAX_DEPTH, Math, Measure, Model, Quantity, Role, Rule};
use crate::control::{Error, Result, checkpoint};
use crate::formats::text::at_line;
use crate::symbolic::expression::{Expression, Symbol};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Moment {
    /// An unknown stands for its initial value.
    Start,
    Running,
}

#[derive(Clone, Copy)]
struct Scope<'s> {
    moment: Moment,
    /// The arguments of the function being applied.
    arguments: &'s [(&'s String, Expression)],
}

/// What the model needs to be told about.
#[derive(Default)]
pub struct Findings {
    /// The parameter that stands for the time, once a formula uses it.
    pub time: Option<Symbol>,
    pub has_delay: bool,
    pub has_switch: bool,
    /// Species that start at 0, and compartments of size 1, for want of a value.
    pub empty: BTreeSet<String>,
    pub sizeless: BTreeSet<String>,
    /// Parameters whose values have shaped the network, so that they can no longer be changed.
    pub frozen: BTreeMap<Symbol, Expression>,
}

pub struct Evaluator<'a> {
    model: &'a Model,
    /// The names whose values are part of the state.
    unknowns: BTreeSet<Symbol>,
    /// None while it is being worked out.
    known: HashMap<(&'a str, Moment), Option<Expression>>,
    pub defaults: BTreeMap<Symbol, Expression>,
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

    pub fn math(&mut self, math: &Math, moment: Moment) -> Result<Expression> {
        self.located(
            math,
            Scope {
                moment,
                arguments: &[],
            },
        )
    }

    fn located(&mut self, math: &Math, scope: Scope) -> Result<Expression> {
        let value = self.formula(&math.formula, scope);
        if value.is_err() {
            self.failed_line.get_or_insert(math.line);
        }
        value
    }

    pub fn varies(&self, value: &Expression) -> bool {
        value.any_symbol(&mut |name| self.unknowns.contains(name))
    }

    /// The value with every default put in. The parameters that it rests on are added to `used`.
    fn at_defaults(
        &self,
        value: &Expression,
        used: &mut BTreeMap<Symbol, Expression>,
    ) -> Result<Expression> {
        for name in value.symbols() {
            if let Some(default) = self
                .defaults
                .get(&name)
                .filter(|_| !used.contains_key(&name))
            {
                let number = self.at_defaults(default, used)?;
                used.insert(name, number);
            }
        }
        value.subs(used)
    }

    /// The value with every default put in, for good.
    pub fn freeze(&mut self, value: &Expression) -> Result<Expression> {
        let mut frozen = std::mem::take(&mut self.findings.frozen);
        let number = self.at_defaults(value, &mut frozen);
        self.findings.frozen = frozen;
        number
    }

    /// The size of a species' compartment, and 1 for anything else.
    pub fn size(&mut self, quantity: &Quantity, moment: Moment) -> Result<Expression> {
        match quantity
            .species()
            .and_then(|species| species.compartment.as_ref())
        {
            Some(compartment) => self.name(compartment, moment),
            None => Ok(Expression::one()),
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
    pub fn scale(&mut self, quantity: &Quantity, moment: Moment) -> Result<Expression> {
        let named = quantity
            .species()
            .map_or(Measure::Concentration, |species| species.measure);
        match (self.measure(quantity)?, named) {
            (Measure::Concentration, Measure::Amount) => self.size(quantity, moment),
            (Measure::Amount, Measure::Concentration) => {
                Expression::one().divide(&self.size(quantity, moment)?)
            }
            _ => Ok(Expression::one()),
        }
    }

    /// The value of a quantity's symbol at the start, if the file gives one or there is a usual one.
    pub fn initial(&mut self, quantity: &Quantity) -> Result<Option<Expression>> {
        let name = quantity.name.clone();
        Ok(Some(match (&quantity.initial, &quantity.role) {
            (Some(math), _) => self
                .math(math, Moment::Start)?
                .divide(&self.scale(quantity, Moment::Start)?)?,
            (None, Role::Compartment) => {
                self.findings.sizeless.insert(name);
                Expression::one()
            }
            _ if quantity.species().is_some() || self.unknowns.contains(&Symbol::new(&name)) => {
                self.findings.empty.insert(name);
                Expression::zero()
            }
            _ => return Ok(None),
        }))
    }

    pub fn name(&mut self, name: &str, moment: Moment) -> Result<Expression> {
        let model = self.model;
        let quantity = model.get(name);
        let reaction = || {
            model
                .reactions
                .iter()
                .find(|reaction| reaction.name == name)
        };
        let Some(key) = quantity
            .map(|q| &q.name)
            .or_else(|| Some(&reaction()?.name))
        else {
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
            None => match reaction().and_then(|reaction| reaction.rate.as_ref()) {
                Some(rate) => self.math(rate, moment),
                None => Ok(Expression::zero()),
            },
        };
        match &value {
            Ok(value) => self.known.insert(key, Some(value.clone())),
            Err(_) => self.known.remove(&key),
        };
        value
    }

    fn quantity(&mut self, quantity: &Quantity, moment: Moment) -> Result<Expression> {
        let symbol = Symbol::new(&quantity.name);
        if let Some(Rule::Assignment(rule)) = &quantity.rule {
            let value = self.math(rule, moment)?;
            if moment == Moment::Start || self.varies(&value) || quantity.species().is_some() {
                return Ok(value);
            }
            self.defaults.insert(symbol.clone(), value);
            return Ok(symbol.into());
        }
        let scale = self.scale(quantity, moment)?;
        if self.unknowns.contains(&symbol) {
            if moment == Moment::Start {
                return Ok(self.initial(quantity)?.unwrap_or_default() * scale);
            }
        } else if !self.defaults.contains_key(&symbol)
            && let Some(value) = self.initial(quantity)?
        {
            self.defaults.insert(symbol.clone(), value);
        }
        Ok(Expression::from(symbol) * scale)
    }

    fn formula(&mut self, formula: &Formula, scope: Scope) -> Result<Expression> {
        checkpoint();
        if self.depth > 2 * MAX_DEPTH {
            return Err(Error::invalid(
                "the definitions are circular, or nested too deeply",
            ));
        }
        self.depth += 1;
        let value = match formula {
            Formula::Number(value) => Ok(value.clone().into()),
            Formula::Name(name) => match scope.arguments.iter().find(|(own, _)| *own == name) {
                Some((_, value)) => Ok(value.clone()),
                None => self.name(name, scope.moment),
            },
            Formula::Apply(operator, arguments) => self.operation(*operator, arguments, scope),
            Formula::Call(name, arguments) => self.call(name, arguments, scope),
        };
        self.depth -= 1;
        value
    }

    fn all(&mut self, formulas: &[Formula], scope: Scope) -> Result<Vec<Expression>> {
        formulas
            .iter()
            .map(|formula| self.formula(formula, scope))
            .collect()
    }

    fn call(&mut self, name: &str, arguments: &[Formula], scope: Scope) -> Result<Expression> {
        let values = self.all(arguments, scope)?;
        let Some(definition) = self.model.functions.get(name) else {
            return elementary(name, values);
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

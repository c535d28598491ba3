//! The user's variables, and how their values follow later assignments.
//!
//! A variable keeps the value it was given. Reading it substitutes for the names in that value that
//! have become scalars since. Each variable remembers which names it mentions, so the usual read,
//! with nothing to substitute, does not depend on the size of the value.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use super::stack;
use crate::control::{Error, Result, checkpoint};
use crate::language::syntax::Name;
use crate::language::{Substitution, Value};
use crate::symbolic::expression::{Expression, Symbol};

#[derive(Default)]
pub struct Globals {
    variables: RefCell<HashMap<Name, Rc<Variable>>>,
    /// The names that some remembered substitution depended on.
    consulted: RefCell<HashSet<Name>>,
    /// Advances when one of those is assigned, which makes all remembered substitutions stale.
    epoch: Cell<u64>,
}

#[derive(Clone)]
struct Variable {
    value: Value,
    mentions: OnceCell<HashSet<Name>>,
    followed: RefCell<Option<(u64, Value)>>,
}

fn global_symbols(value: &Value) -> BTreeSet<Symbol> {
    let mut symbols = BTreeSet::new();
    value.any_symbol(&mut |symbol| {
        if symbol.is_global() && symbol.order() == 0 && !symbols.contains(symbol) {
            symbols.insert(symbol.clone());
        }
        false
    });
    symbols
}

fn mentions(value: &Value) -> HashSet<Name> {
    let gathered = || {
        let mut names = HashSet::new();
        gather_mentions(value, &mut names);
        names
    };
    match value {
        Value::List(items) | Value::Set(items) => items.mentions().get_or_init(gathered).clone(),
        _ => gathered(),
    }
}

fn gather_mentions(value: &Value, names: &mut HashSet<Name>) {
    stack::guard();
    checkpoint();
    match value {
        Value::Sequence(items) | Value::List(items) | Value::Set(items) => {
            match items.mentions().get() {
                Some(known) => names.extend(known),
                None => items.iter().for_each(|item| gather_mentions(item, names)),
            }
        }
        _ => names.extend(
            global_symbols(value)
                .iter()
                .map(|symbol| Name::new(symbol.name())),
        ),
    }
}

impl Globals {
    fn variable(&self, name: Name) -> Option<Rc<Variable>> {
        self.variables.borrow().get(&name).cloned()
    }

    /// The value as it was assigned.
    pub fn stored(&self, name: Name) -> Option<Value> {
        Some(self.variable(name)?.value.clone())
    }

    pub fn names(&self) -> Vec<Name> {
        let mut names: Vec<Name> = self.variables.borrow().keys().copied().collect();
        names.sort_by_key(|name| name.text());
        names
    }

    pub fn get(&self, name: Name) -> Result<Option<Value>> {
        let Some(variable) = self.variable(name) else {
            return Ok(None);
        };
        if !self.is_affected(&variable) {
            return Ok(Some(variable.value.clone()));
        }
        if let Some((epoch, value)) = &*variable.followed.borrow()
            && *epoch == self.epoch.get()
        {
            return Ok(Some(value.clone()));
        }
        let value = self.follow(&variable.value)?;
        variable
            .followed
            .replace(Some((self.epoch.get(), value.clone())));
        Ok(Some(value))
    }

    fn is_affected(&self, variable: &Variable) -> bool {
        let passes = |name: &Name| {
            self.variable(*name).is_some_and(|other| {
                matches!(other.value, Value::Table(_)) || other.value.to_expression().is_some()
            })
        };
        variable
            .mentions
            .get_or_init(|| mentions(&variable.value))
            .iter()
            .any(passes)
    }

    /// `value`, with the scalars that its names now stand for.
    pub fn follow(&self, value: &Value) -> Result<Value> {
        self.follow_within(value, &mut Vec::new())
    }

    fn follow_within(&self, value: &Value, pending: &mut Vec<Symbol>) -> Result<Value> {
        stack::guard();
        let mut pairs = Vec::new();
        for symbol in global_symbols(value) {
            let Some(scalar) = self.scalar_of(&symbol) else {
                continue;
            };
            if pending.contains(&symbol) {
                return Err(Error::invalid(format!(
                    "`{symbol}` is defined in terms of itself"
                )));
            }
            pending.push(symbol);
            let followed = self.follow_within(&scalar.into(), pending)?;
            pairs.extend(pending.pop().zip(followed.to_expression()));
        }
        if pairs.is_empty() {
            return Ok(value.clone());
        }
        value.substitute(&Substitution::of_assignments(pairs))
    }

    fn scalar_of(&self, symbol: &Symbol) -> Option<Expression> {
        let name = Name::new(symbol.name());
        self.consulted.borrow_mut().insert(name);
        match (self.stored(name)?, symbol.indices()) {
            (value, []) => value.to_expression(),
            (Value::Table(table), indices) => table
                .get(&Value::sequence(indices.to_vec()))?
                .to_expression(),
            _ => None,
        }
    }

    /// Says that `name`, or an entry of its table, has changed.
    pub fn touch(&self, name: Name) {
        if self.consulted.borrow().contains(&name) {
            self.epoch.set(self.epoch.get() + 1);
        }
    }

    pub fn set(&self, name: Name, value: Value) {
        self.touch(name);
        let variable = Variable {
            value,
            mentions: OnceCell::new(),
            followed: RefCell::new(None),
        };
        self.variables.borrow_mut().insert(name, Rc::new(variable));
    }

    pub fn unassign(&self, name: Name) {
        self.touch(name);
        self.variables.borrow_mut().remove(&name);
    }

    /// Changes a collection where it is, by putting `added` into it.
    pub fn update<T>(
        &self,
        name: Name,
        added: &Value,
        change: impl FnOnce(&mut Value) -> T,
    ) -> Option<T> {
        let names = mentions(added);
        let mut variables = self.variables.borrow_mut();
        let variable = Rc::make_mut(variables.get_mut(&name)?);
        variable.followed.take();
        if let Some(known) = variable.mentions.get_mut() {
            known.extend(names);
        }
        Some(change(&mut variable.value))
    }

    /// Whether reading `name` gives exactly the value that is stored.
    pub fn is_current(&self, name: Name) -> bool {
        self.variable(name)
            .is_some_and(|variable| !self.is_affected(&variable))
    }

    pub fn clear(&self) {
        self.variables.take();
        self.consulted.take();
    }
}

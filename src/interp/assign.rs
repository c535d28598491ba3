//! Assignment to names, entries, fields and remembered values.

use std::rc::Rc;

use super::evaluate::{Frame, Home};
use super::index::{indexed, position};
use super::order::{position_in_set, set_contains};
use super::procedure::Procedure;
use super::{Fault, Operator, Outcome, Table, Value, limits};
use crate::expression::Symbol;
use crate::syntax::ast::{Application, Kind, Node};
use crate::syntax::{Name, Source, parse};

const PROTECTED: &[&str] = &["true", "false", "NULL", "infinity"];

impl Frame<'_> {
    pub(super) fn assignment(&self, target: &Node, source: &Node) -> Outcome<Value> {
        if let Some(name) = target.as_name()
            && let Some(grown) = self.append(name, source)?
        {
            return Ok(grown);
        }
        let value = self.evaluate(source)?;
        let Kind::Sequence(targets) = &target.kind else {
            self.assign(target, value.clone())?;
            return Ok(value);
        };
        let parts = value.spread();
        if parts.len() != targets.len() {
            return Err(Fault::new(format!(
                "cannot assign {} values to {} names",
                parts.len(),
                targets.len()
            )));
        }
        targets
            .iter()
            .zip(parts)
            .try_for_each(|(target, part)| self.assign(target, part.clone()))?;
        Ok(value)
    }

    fn assign(&self, target: &Node, value: Value) -> Outcome<()> {
        let outcome = match &target.kind {
            Kind::Name(name) => self.assign_name(*name, value),
            Kind::Index(entry) => {
                self.assign_entry(&entry.head, &self.evaluate_all(&entry.items)?, value)
            }
            Kind::Call(application) => self.assign_result(application, value),
            Kind::Field(whole, field) => match self.evaluate(whole)? {
                Value::Record(record) => {
                    self.assign(whole, record.bare().with(field.text(), value).into())
                }
                other => Err(Fault::new(format!(
                    "cannot set a field of {}",
                    other.described()
                ))),
            },
            _ => Err(
                Fault::new("only a name, an entry or a field can be assigned")
                    .with_hint("an equation is written with `=`".to_string()),
            ),
        };
        outcome.map_err(|fault| fault.at(target.span))
    }

    pub(super) fn assign_name(&self, name: Name, value: Value) -> Outcome<()> {
        if let Some(local) = self.local(name) {
            if let Value::Table(table) = &value {
                table.name.get_or_init(|| Symbol::fresh(name.text()));
            }
            local.set(value);
            return Ok(());
        }
        if name == self.interpreter.digits_name {
            return self.set_digits(&value);
        }
        if PROTECTED.contains(&name.text()) || self.home != Home::User {
            return Err(Fault::new(format!("`{name}` cannot be assigned")));
        }
        let is_own = |symbol: &Symbol| symbol.plain() == Some(name.text());
        if value.as_symbol().is_some_and(is_own) {
            self.interpreter.globals.unassign(name);
        } else if value
            .to_expression()
            .is_some_and(|scalar| scalar.any_symbol(&mut |symbol| is_own(symbol)))
        {
            return Err(recursive(name.text()));
        } else {
            if let Value::Table(table) = &value {
                table.name.get_or_init(|| Symbol::new(name.text()));
            }
            self.interpreter.globals.set(name, value);
        }
        self.interpreter.adopt(name.text());
        Ok(())
    }

    fn set_digits(&self, value: &Value) -> Outcome<()> {
        let digits = value
            .as_integer()
            .and_then(|digits| u32::try_from(digits.to_u64()?).ok());
        let Some(digits) = digits.filter(|digits| (1..=limits::MAX_DIGITS).contains(digits)) else {
            return Err(Fault::new(format!(
                "Digits must be an integer from 1 to {}",
                limits::MAX_DIGITS
            )));
        };
        self.interpreter.digits.set(digits);
        Ok(())
    }

    fn assign_entry(&self, head: &Node, indices: &[Value], entry: Value) -> Outcome<()> {
        let whole = self.evaluate(head)?;
        match (&whole, indices) {
            (Value::Table(table), _) => self.set_in_table(table, indices, entry),
            (Value::List(items), [index]) if entry.spread().len() == 1 => {
                let position = position(index, items.len())?;
                let replace = |list: &mut Value| {
                    if let Value::List(items) = list {
                        items.make_mut()[position] = entry.clone();
                    }
                };
                if let Some(name) = head.as_name().filter(|name| self.current(*name).is_some()) {
                    drop(whole);
                    self.update(name, &entry, replace);
                    return Ok(());
                }
                let mut copy = whole;
                replace(&mut copy);
                self.assign(head, copy)
            }
            _ if whole.as_symbol().is_some() => {
                let table = Rc::new(Table::default());
                table.name.get_or_init(|| {
                    whole
                        .as_symbol()
                        .cloned()
                        .unwrap_or_else(|| Symbol::fresh("table"))
                });
                self.set_in_table(&table, indices, entry)?;
                self.assign(head, Value::Table(table))
            }
            _ => self.assign(head, with_entry(&whole, indices, entry)?),
        }
    }

    fn set_in_table(&self, table: &Table, indices: &[Value], entry: Value) -> Outcome<()> {
        let key = Value::sequence(indices.to_vec());
        let Some(name) = table.name.get() else {
            table.insert(&key, entry);
            return Ok(());
        };
        self.interpreter.globals.touch(Name::new(name.name()));
        let scalar = entry.to_expression().filter(|scalar| !scalar.is_constant());
        match scalar.and_then(|scalar| Some((scalar, indexed(name, indices).ok()?))) {
            Some((scalar, own)) if scalar.as_symbol() == Some(&own) => table.remove(&key),
            Some((scalar, own)) if scalar.depends_on(&own) => {
                return Err(recursive(&own.to_string()));
            }
            _ => table.insert(&key, entry),
        }
        Ok(())
    }

    /// `F(0) := 1`. If `F` is not yet a procedure, it becomes one that knows only what it is told.
    fn assign_result(&self, application: &Application, value: Value) -> Outcome<()> {
        let arguments = self.evaluate_all(&application.items)?;
        let procedure = match self.evaluate(&application.head)? {
            Value::Procedure(procedure) => procedure,
            other if other.as_symbol().is_none() => {
                return Err(Fault::new(format!(
                    "expected a procedure, but got {}",
                    other.described()
                )));
            }
            _ if arguments
                .iter()
                .any(|argument| argument.as_symbol().is_some()) =>
            {
                let fault = Fault::new("this would set the value at one argument only");
                return Err(fault.with_hint("a function is defined by `f := x -> ..`".to_string()));
            }
            _ => {
                let procedure = self.empty_procedure()?;
                self.assign(&application.head, Value::Procedure(procedure.clone()))?;
                procedure
            }
        };
        procedure.remembered.insert(&Value::list(arguments), value);
        Ok(())
    }

    fn empty_procedure(&self) -> Outcome<Rc<Procedure>> {
        let source = Source::new(
            "remembered values",
            r#"proc() error "no value was set for the arguments %1", [args] end"#,
        );
        let frame = Frame {
            source: &source,
            scope: None,
            home: Home::Prelude,
            ..*self
        };
        match frame.block(&parse(&source.text)?, crate::syntax::ast::Echo::Silent)? {
            super::execute::Flow::Done(Value::Procedure(procedure)) => Ok(procedure),
            _ => unreachable!("the text is a procedure"),
        }
    }

    /// The value of a variable that can be changed in place.
    fn current(&self, name: Name) -> Option<Value> {
        match self.local(name) {
            Some(local) => Some(local.get()),
            None if self.home == Home::User && self.interpreter.globals.is_current(name) => {
                self.interpreter.globals.stored(name)
            }
            None => None,
        }
    }

    fn update<T>(
        &self,
        name: Name,
        added: &Value,
        change: impl FnOnce(&mut Value) -> T,
    ) -> Option<T> {
        match self.local(name) {
            Some(local) => local.update(change),
            None => self.interpreter.globals.update(name, added, change),
        }
    }

    /// `L := [op(L), x]`, `s := s, x` and `S := S union {x}` grow the variable in place, so that a
    /// loop of them is not quadratic. Gives `None` for any other assignment.
    fn append(&self, name: Name, source: &Node) -> Outcome<Option<Value>> {
        let Some(additions) = self.additions(name, source) else {
            return Ok(None);
        };
        let Some(mut before) = self.current(name) else {
            return Ok(None);
        };
        match (&before, &source.kind) {
            (Value::List(_), Kind::List(_))
            | (Value::Sequence(_), Kind::Sequence(_))
            | (Value::Set(_), Kind::Chain(_)) => {}
            _ => return Ok(None),
        }
        let added = Value::list(self.evaluate_all(additions)?);
        limits::check_growth(before.operands().len(), added.operands().len())?;
        // Evaluating the additions may have assigned the variable; the old value is the one to grow.
        let unchanged = self.current(name).is_some_and(|now| {
            now.operands().as_ptr() == before.operands().as_ptr() && now.kind() == before.kind()
        });
        if !unchanged {
            grow(&mut before, &added);
            self.assign_name(name, before.clone())?;
            return Ok(Some(before));
        }
        drop(before);
        Ok(self.update(name, &added, |collection| {
            grow(collection, &added);
            collection.clone()
        }))
    }

    fn additions<'n>(&self, name: Name, source: &'n Node) -> Option<&'n [Node]> {
        let is_variable = |node: &Node| node.as_name() == Some(name);
        match &source.kind {
            Kind::Sequence(items) => items
                .split_first()
                .filter(|(first, _)| is_variable(first))
                .map(|parts| parts.1),
            Kind::List(items) => match items.split_first()? {
                (
                    Node {
                        kind: Kind::Call(call),
                        ..
                    },
                    rest,
                ) if matches!(&call.items[..], [only] if is_variable(only)) => {
                    let function = call
                        .head
                        .as_name()
                        .filter(|function| function.text() == "op")?;
                    self.assigned(function).ok()?.is_none().then_some(rest)
                }
                (
                    Node {
                        kind: Kind::Index(all),
                        ..
                    },
                    rest,
                ) if all.items.is_empty() && is_variable(&all.head) => Some(rest),
                _ => None,
            },
            Kind::Chain(links) => match &links[..] {
                [
                    (_, set),
                    (
                        Operator::Union,
                        Node {
                            kind: Kind::Set(members),
                            ..
                        },
                    ),
                ] if is_variable(set) => Some(members),
                _ => None,
            },
            _ => None,
        }
    }
}

fn grow(collection: &mut Value, added: &Value) {
    let added = added.operands();
    match collection {
        Value::Sequence(items) if items.is_empty() => *collection = Value::sequence(added.to_vec()),
        Value::Sequence(items) | Value::List(items) => items.make_mut().extend_from_slice(&added),
        Value::Set(members) => {
            for member in added.iter() {
                if let Err(position) = position_in_set(members, member)
                    && !set_contains(members, member)
                {
                    members.make_mut().insert(position, member.clone());
                }
            }
        }
        _ => {}
    }
}

/// A copy of `whole` with one entry replaced.
fn with_entry(whole: &Value, indices: &[Value], entry: Value) -> Outcome<Value> {
    let refusal = || {
        Fault::new(format!(
            "cannot assign to an entry of {}",
            whole.described()
        ))
    };
    match (whole, indices) {
        (Value::List(items), [first, rest @ ..]) => {
            let (position, mut items) = (position(first, items.len())?, items.to_vec());
            items[position] = if rest.is_empty() {
                entry
            } else {
                with_entry(&items[position], rest, entry)?
            };
            Ok(Value::list(items))
        }
        (Value::Object(object), _) => {
            Ok(object.with_entry(indices, &entry).ok_or_else(refusal)??)
        }
        _ => Err(refusal()),
    }
}

fn recursive(name: &str) -> Fault {
    Fault::new(format!("`{name}` would be defined in terms of itself"))
        .with_hint(format!("give `{name}` a value first"))
}

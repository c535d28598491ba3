//! Assignment to names, entries, fields and remembered values.

use std::rc::Rc;

use super::frame::{Flow, Frame, Home};
use super::in_place::set_entry;
use super::limits;
use crate::language::syntax::ast::{Application, Echo, Kind, Node};
use crate::language::syntax::{Name, Source, parse};
use crate::language::values::index::indexed;
use crate::language::values::procedure::Procedure;
use crate::language::{Fault, Outcome, Table, Value};
use crate::symbolic::expression::Symbol;

const PROTECTED: &[&str] = &["true", "false", "NULL", "infinity"];

impl Frame<'_> {
    pub fn assignment(&self, target: &Node, source: &Node) -> Outcome<Value> {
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

    pub fn assign_name(&self, name: Name, value: Value) -> Outcome<()> {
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
        match &whole {
            Value::Table(table) => self.set_in_table(table, indices, entry),
            _ if let Some(name) = whole.as_symbol() => {
                let table = Rc::new(Table::default());
                table.name.get_or_init(|| name.clone());
                self.set_in_table(&table, indices, entry)?;
                self.assign(head, Value::Table(table))
            }
            _ => match head.as_name().filter(|name| self.current(*name).is_some()) {
                Some(name) => {
                    drop(whole);
                    self.update(name, &entry, |whole| set_entry(whole, indices, &entry))
                        .unwrap_or(Ok(()))
                }
                None => {
                    let mut copy = whole;
                    set_entry(&mut copy, indices, &entry)?;
                    self.assign(head, copy)
                }
            },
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
        match frame.block(&parse(&source.text)?, Echo::Silent)? {
            Flow::Done(Value::Procedure(procedure)) => Ok(procedure),
            _ => unreachable!("the text is a procedure"),
        }
    }
}

fn recursive(name: &str) -> Fault {
    Fault::new(format!("`{name}` would be defined in terms of itself"))
        .with_hint(format!("give `{name}` a value first"))
}

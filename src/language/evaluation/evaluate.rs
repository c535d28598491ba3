//! Evaluation of expressions.

use std::rc::Rc;
use std::sync::Arc;

use super::fault::catching;
use super::frame::{Flow, Frame, Home, constant};
use super::scope::{Local, Scope, Slot};
use super::stack;
use crate::language::values::operators::{factorial, negate};
use crate::language::values::procedure::Procedure;
use crate::language::{Fault, Operator, Outcome, Table, Value, operate};

use crate::language::syntax::ast::{Action, Application, Echo, Kind, Node, Statement};
use crate::language::syntax::{Name, Source, parse};
use crate::symbolic::expression::Symbol;

impl Frame<'_> {
    /// A frame inside this one, with more variables.
    pub fn nested(&self, slots: Vec<(Name, Slot)>) -> Self {
        Self {
            scope: Some(Scope::new(slots, self.scope.clone())),
            ..*self
        }
    }

    pub fn local(&self, name: Name) -> Option<Local<'_>> {
        self.scope.as_ref()?.find(name)
    }

    /// The value that `name` has been given, if any.
    pub fn assigned(&self, name: Name) -> Outcome<Option<Value>> {
        if let Some(local) = self.local(name) {
            return Ok(Some(local.get()));
        }
        match self.home {
            Home::User => Ok(self.interpreter.globals.get(name)?),
            Home::Prelude => self.interpreter.prelude.value(name, self),
            Home::Quoted => Ok(None),
        }
    }

    pub fn look_up(&self, name: Name) -> Outcome<Value> {
        if let Some(value) = self.assigned(name)? {
            return Ok(value);
        }
        let plain = || Symbol::new(name.text()).into();
        Ok(match self.home {
            Home::Quoted => plain(),
            Home::Prelude if name != self.interpreter.digits_name => {
                constant(name.text()).unwrap_or_else(plain)
            }
            _ => self.interpreter.unassigned(name),
        })
    }

    /// Brings a stored value up to date with the user's assignments.
    pub fn follow(&self, value: Value) -> Outcome<Value> {
        match self.home {
            Home::User => Ok(self.interpreter.globals.follow(&value)?),
            _ => Ok(value),
        }
    }

    pub fn evaluate(&self, node: &Node) -> Outcome<Value> {
        catching(|| self.dispatch(node)).map_err(|fault| fault.at(node.span))
    }

    /// The value of a text that is one expression, among the global variables.
    pub fn evaluate_text(&self, source: &Arc<Source>) -> Outcome<Value> {
        let frame = Frame {
            source,
            scope: None,
            depth: self.deeper()?,
            ..*self
        };
        let evaluate = || match &parse(&source.text)?[..] {
            [
                Statement {
                    action: Action::Evaluate(node),
                    ..
                },
            ] => frame.evaluate(node),
            _ => Err(Fault::new("the text must be one expression")),
        };
        evaluate().map_err(|fault| fault.leaving(source))
    }

    /// Each arm is one call, which keeps this frame of the recursion small.
    fn dispatch(&self, node: &Node) -> Outcome<Value> {
        stack::guard();
        match &node.kind {
            Kind::Name(name) => self.look_up(*name),
            Kind::Chain(links) => self.chain(links),
            Kind::Call(application) => self.call(application, node.span),
            Kind::Index(application) => self.index(application),
            Kind::Binary(_, pair) | Kind::Relation(_, pair) | Kind::Range(pair) => {
                self.binary(&node.kind, pair)
            }
            Kind::And(parts) => self.junction(parts, false),
            Kind::Or(parts) => self.junction(parts, true),
            Kind::Implies(pair) => self.implication(pair),
            Kind::Repeat(pair) => self.repeat(pair),
            Kind::Sequence(items) => self.evaluate_all(items).map(Value::sequence),
            Kind::List(items) => self
                .evaluate_all(items)
                .map(|items| Value::List(items.into())),
            Kind::Set(items) => self.evaluate_all(items).map(Value::set),
            Kind::Network(lines) => self.network(lines),
            kind => self.simple(kind),
        }
    }

    fn simple(&self, kind: &Kind) -> Outcome<Value> {
        Ok(match kind {
            Kind::Integer(value) => (*value).into(),
            Kind::Number(value) => (**value).clone().into(),
            Kind::String(text) => Value::String(text.clone()),
            Kind::Ditto(age) => self.follow(
                self.interpreter
                    .result(*age)
                    .ok_or_else(|| Fault::new("there is no such earlier result"))?,
            )?,
            Kind::Power(name, exponent) => {
                operate(Operator::Power, &self.look_up(*name)?, &(*exponent).into())?
            }
            Kind::Negate(operand) => negate(&self.evaluate(operand)?)?,
            Kind::Factorial(operand) => factorial(&self.evaluate(operand)?)?,
            Kind::Not(operand) => self.condition(operand)?.negated()?,
            Kind::Derivative(operand) => derivative(&self.evaluate(operand)?)?,
            Kind::Quote(operand) => self.quote(operand)?,
            Kind::Field(record, name) => self.evaluate(record)?.field(name.text())?,
            Kind::If(conditional) => match self.conditional(conditional, Echo::Silent)? {
                Flow::Done(value) => value,
                _ => {
                    return Err(Fault::new(
                        "`return`, `break` and `next` cannot leave an expression",
                    ));
                }
            },
            Kind::Procedure(definition) => Value::Procedure(Rc::new(Procedure {
                definition: definition.clone(),
                origin: self.source.clone(),
                scope: self.scope.clone(),
                home: self.home,
                remembered: Table::default(),
            })),
            _ => unreachable!("`dispatch` takes the other kinds"),
        })
    }

    /// The values of `nodes`, with sequences spliced in.
    pub fn evaluate_all(&self, nodes: &[Node]) -> Outcome<Vec<Value>> {
        let mut values = Vec::with_capacity(nodes.len());
        for node in nodes {
            self.evaluate(node)?.splice_into(&mut values)?;
        }
        Ok(values)
    }

    fn binary(&self, kind: &Kind, [left, right]: &[Node; 2]) -> Outcome<Value> {
        let (left, right) = (self.evaluate(left)?, self.evaluate(right)?);
        Ok(match kind {
            Kind::Binary(operator, _) => operate(*operator, &left, &right)?,
            Kind::Relation(comparison, _) => Value::relation(left, *comparison, right),
            _ => Value::range(left, right),
        })
    }

    fn index(&self, application: &Application) -> Outcome<Value> {
        let whole = self.evaluate(&application.head)?;
        let part = whole.index(&self.evaluate_all(&application.items)?)?;
        if matches!(whole, Value::Table(_)) {
            self.follow(part)
        } else {
            Ok(part)
        }
    }

    /// Names are themselves between quotes, but indices are evaluated, so that `'k[i]'` names an entry.
    fn quote(&self, node: &Node) -> Outcome<Value> {
        match &node.kind {
            Kind::Index(application) => Ok(self
                .quote(&application.head)?
                .index(&self.evaluate_all(&application.items)?)?),
            _ => Self {
                scope: None,
                home: Home::Quoted,
                ..*self
            }
            .evaluate(node),
        }
    }

    /// A formula, already a truth value if it needs no name's value.
    fn condition(&self, node: &Node) -> Outcome<Value> {
        self.evaluate(node)?
            .settle()
            .map_err(|error| Fault::from(error).at(node.span))
    }

    fn junction(&self, parts: &[Node], decisive: bool) -> Outcome<Value> {
        let mut values = Vec::new();
        for part in parts {
            match self.condition(part)? {
                Value::Boolean(truth) if truth == decisive => return Ok(truth.into()),
                value => values.push(value),
            }
        }
        Ok(Value::junction(values, decisive))
    }

    fn implication(&self, [premise, conclusion]: &[Node; 2]) -> Outcome<Value> {
        match self.condition(premise)?.negated()? {
            Value::Boolean(true) => Ok(true.into()),
            escape => Ok(Value::or([escape, self.condition(conclusion)?])),
        }
    }

    /// The truth of a condition that must have one. `and` and `or` stop as soon as they know.
    pub fn test(&self, node: &Node) -> Outcome<bool> {
        let (parts, decisive) = match &node.kind {
            Kind::And(parts) => (parts, false),
            Kind::Or(parts) => (parts, true),
            _ => {
                return catching(|| Ok(self.evaluate(node)?.decide()?))
                    .map_err(|fault| fault.at(node.span));
            }
        };
        for part in parts {
            if self.test(part)? == decisive {
                return Ok(decisive);
            }
        }
        Ok(!decisive)
    }
}

fn derivative(value: &Value) -> Outcome<Value> {
    match value.as_symbol() {
        Some(symbol) => Ok(symbol.derivative(1).into()),
        None => {
            let fault = Fault::new(format!(
                "a prime must follow a name with no value, but this is {}",
                value.described()
            ));
            Err(fault.with_hint("`diff(e, x)` differentiates an expression".to_string()))
        }
    }
}

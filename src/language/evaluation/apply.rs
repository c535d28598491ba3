//! Calling a procedure or a built-in.

use std::rc::Rc;

use super::calling::registry::Function;
use super::frame::{Flow, Frame, Home};
use super::limits;
use super::scope::{Scope, Slot};
use crate::control::Error;
use crate::language::help::suggest;
use crate::language::syntax::ast::{Application, Definition, Echo};
use crate::language::syntax::{Name, Span};
use crate::language::values::procedure::Procedure;
use crate::language::{Fault, Outcome, Value};
use crate::symbolic::expression::{self, Expression, Symbol};

enum Callee<'a> {
    Procedure(Rc<Procedure>),
    Builtin(&'a Function),
    /// A function that is only a name, as in `diff(f(x), x)`.
    Undefined(Symbol),
}

impl<'a> Frame<'a> {
    pub fn call(&self, application: &Application, span: Span) -> Outcome<Value> {
        let head = &application.head;
        let callee = match head.as_name() {
            Some(name) => self.callee_named(name),
            None => self.callee(&self.evaluate(head)?),
        };
        match callee.map_err(|fault| fault.at(head.span))? {
            Callee::Builtin(function) => self.call_builtin(function, &application.items, span),
            callee => self.run(callee, self.evaluate_all(&application.items)?, span),
        }
    }

    /// Calls a procedure, or the function that a name stands for.
    pub fn apply(&self, function: &Value, arguments: Vec<Value>, span: Span) -> Outcome<Value> {
        self.run(self.callee(function)?, arguments, span)
    }

    /// Calls a built-in or a procedure of the prelude, whatever the user has defined.
    pub fn invoke(&self, name: &str, arguments: Vec<Value>, span: Span) -> Outcome<Value> {
        let callee = self
            .provided(Name::new(name))?
            .ok_or_else(|| suggest::unknown_function(self.interpreter, name))?;
        self.run(callee, arguments, span)
    }

    fn run(&self, callee: Callee, arguments: Vec<Value>, span: Span) -> Outcome<Value> {
        match callee {
            Callee::Procedure(procedure) => self.run_procedure(&procedure, arguments),
            Callee::Builtin(function) => self.apply_builtin(function, arguments, span),
            Callee::Undefined(name) => match arguments
                .iter()
                .map(Value::to_expression)
                .collect::<Option<Vec<_>>>()
            {
                Some(scalars) if !scalars.is_empty() => {
                    Ok(Expression::apply(expression::Function::Named(name), scalars)?.into())
                }
                _ => Err(suggest::unknown_function(self.interpreter, name.name())),
            },
        }
    }

    /// Functions have their own namespace: a variable hides one only by being a procedure.
    fn callee_named(&self, name: Name) -> Outcome<Callee<'a>> {
        let value = self.assigned(name)?;
        if let Some(Value::Procedure(procedure)) = value {
            return Ok(Callee::Procedure(procedure));
        }
        match (self.provided(name)?, value) {
            (Some(callee), _) => Ok(callee),
            (None, Some(value)) => self.callee(&value),
            (None, None) => self.undefined(Symbol::new(name.text())),
        }
    }

    fn provided(&self, name: Name) -> Outcome<Option<Callee<'a>>> {
        if let Some(function) = self.interpreter.registry.function(name.text()) {
            return Ok(Some(Callee::Builtin(function)));
        }
        if !self.interpreter.prelude.exports(name.text()) {
            return Ok(None);
        }
        match self.interpreter.prelude.value(name, self)? {
            Some(Value::Procedure(procedure)) => Ok(Some(Callee::Procedure(procedure))),
            _ => Ok(None),
        }
    }

    fn callee(&self, value: &Value) -> Outcome<Callee<'a>> {
        if let Value::Procedure(procedure) = value {
            return Ok(Callee::Procedure(procedure.clone()));
        }
        let Some(symbol) = value.as_symbol() else {
            let hint = match value {
                Value::Scalar(_) => Some(
                    "a product needs `*`, as in `2*(x + 1)`; `subs(x = 1, e)` evaluates an expression",
                ),
                Value::List(_) | Value::Table(_) => Some("an index goes in square brackets"),
                _ => None,
            };
            return Err(Fault::new(format!("cannot call {}", value.described()))
                .with_hint(hint.map(String::from)));
        };
        let name = match (symbol.plain(), symbol.indices()) {
            (Some(name), _) => Name::new(name),
            // Maple's `linalg[det]`.
            (_, [function]) if suggest::PACKAGES.contains(&symbol.name()) => {
                return self.callee(&function.clone().into());
            }
            _ => return self.undefined(symbol.clone()),
        };
        if let Some(Value::Procedure(procedure)) = self.interpreter.globals.stored(name) {
            return Ok(Callee::Procedure(procedure));
        }
        self.provided(name)?
            .map_or_else(|| self.undefined(symbol.clone()), Ok)
    }

    /// `f(x)` and `y2(t)` are mathematics; a longer unknown name is far more often a slip.
    fn undefined(&self, name: Symbol) -> Outcome<Callee<'a>> {
        if name
            .name()
            .chars()
            .skip(1)
            .all(|character| character.is_ascii_digit())
        {
            return Ok(Callee::Undefined(name));
        }
        Err(suggest::unknown_function(self.interpreter, name.name()))
    }

    pub fn deeper(&self) -> Outcome<u32> {
        if self.depth >= limits::MAX_CALL_DEPTH {
            let message = format!(
                "too many levels of recursion: the limit is {} calls",
                limits::MAX_CALL_DEPTH
            );
            return Err(Error::too_large(message).into());
        }
        Ok(self.depth + 1)
    }

    fn run_procedure(&self, procedure: &Procedure, arguments: Vec<Value>) -> Outcome<Value> {
        let definition = &*procedure.definition;
        let key = (definition.remembers || procedure.remembered.len() > 0)
            .then(|| Value::List(arguments.clone().into()));
        if let Some(value) = key.as_ref().and_then(|key| procedure.remembered.get(key)) {
            return Ok(value);
        }
        check_arguments(definition, &arguments)?;
        let given = arguments.len();
        let scope = Scope::new(self.slots(procedure, arguments), procedure.scope.clone());
        let frame = Frame {
            interpreter: self.interpreter,
            source: &procedure.origin,
            scope: Some(scope),
            home: procedure.home,
            depth: self.deeper()?,
        };
        let digits = self.interpreter.digits();
        let outcome = frame.run_body(definition, given);
        if definition.assigned.contains(&self.interpreter.digits_name) {
            self.interpreter.digits.set(digits);
        }
        if let Some(scope) = frame.scope {
            scope.release();
        }
        let value = match (outcome, procedure.home) {
            (Ok(value), Home::Prelude) => self.follow(value)?,
            (Ok(value), _) => value,
            (Err(fault), Home::Prelude) => return Err(fault.unplaced()),
            (Err(fault), _) => return Err(fault.leaving(&procedure.origin)),
        };
        if let Some(key) = key.filter(|_| definition.remembers) {
            procedure.remembered.insert(&key, value.clone());
        }
        Ok(value)
    }

    fn slots(&self, procedure: &Procedure, arguments: Vec<Value>) -> Vec<(Name, Slot)> {
        let definition = &*procedure.definition;
        let mut variadic = Vec::new();
        if definition.variadic {
            variadic.push((Name::new("nargs"), Slot::Bound(arguments.len().into())));
            variadic.push((
                Name::new("args"),
                Slot::Bound(Value::sequence(arguments.clone())),
            ));
        }
        let mut arguments = arguments.into_iter();
        let declared = definition.parameters.iter().map(|one| {
            (
                one.name,
                arguments.next().map_or(Slot::Unassigned, Slot::Bound),
            )
        });
        let is_own = |name: &&Name| {
            **name != self.interpreter.digits_name
                && procedure
                    .scope
                    .as_ref()
                    .is_none_or(|outer| outer.find(**name).is_none())
        };
        let locals = definition
            .locals
            .iter()
            .map(|one| &one.name)
            .chain(definition.assigned.iter().filter(is_own));
        let globals = definition.globals.iter().map(|name| (*name, Slot::Global));
        declared
            .chain(locals.map(|name| (*name, Slot::Unassigned)))
            .chain(globals)
            .chain(variadic)
            .collect()
    }

    fn run_body(&self, definition: &Definition, given: usize) -> Outcome<Value> {
        for variable in definition
            .parameters
            .iter()
            .skip(given)
            .chain(&definition.locals)
        {
            if let Some(default) = &variable.default {
                self.assign_name(variable.name, self.evaluate(default)?)?;
            }
        }
        match self.block(&definition.body, Echo::Silent)? {
            Flow::Done(value) | Flow::Return(value) => Ok(value),
            Flow::Break | Flow::Next => {
                Err(Fault::new("`break` and `next` need a loop around them").at(definition.span))
            }
        }
    }
}

fn check_arguments(definition: &Definition, arguments: &[Value]) -> Outcome<()> {
    let parameters = &definition.parameters;
    let missing = parameters
        .iter()
        .skip(arguments.len())
        .any(|parameter| parameter.default.is_none());
    if !definition.variadic && (missing || arguments.len() > parameters.len()) {
        let names: Vec<&str> = parameters
            .iter()
            .map(|parameter| parameter.name.text())
            .collect();
        let given = crate::language::printing::print::counted(arguments.len(), "argument");
        return Err(Fault::new(format!(
            "the procedure takes ({}), but got {given}",
            names.join(", ")
        )));
    }
    for (parameter, argument) in parameters.iter().zip(arguments) {
        if let Some(kind) = parameter.kind
            && !argument.has_type(kind.text())?
        {
            return Err(Fault::new(format!(
                "`{}` must be of type {kind}, but got {}",
                parameter.name,
                argument.described()
            )));
        }
    }
    Ok(())
}

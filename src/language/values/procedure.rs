//! Procedures as values: code, the scope that it closes over, and remembered results.

use std::rc::Rc;
use std::sync::Arc;

use crate::language::evaluation::frame::Home;
use crate::language::evaluation::scope::Scope;
use crate::language::evaluation::stack;
use crate::language::syntax::ast::Definition;
use crate::language::syntax::lexer::{Token, on_one_line, scan};
use crate::language::syntax::{Name, Source};
use crate::language::{Table, Value};

pub struct Procedure {
    pub definition: Rc<Definition>,
    pub origin: Arc<Source>,
    pub scope: Option<Rc<Scope>>,
    pub home: Home,
    /// Results by their arguments, from `option remember` and from `F(0) := 1`.
    pub remembered: Table,
}

impl Procedure {
    /// The text as it was written.
    pub fn text(&self) -> &str {
        &self.origin.text[self.definition.span.range()]
    }

    pub fn parameter_names(&self) -> Vec<&'static str> {
        self.definition
            .parameters
            .iter()
            .map(|parameter| parameter.name.text())
            .collect()
    }

    pub fn is_closure(&self) -> bool {
        !self.captured().is_empty()
    }

    /// One line that makes an equal procedure, with the variables that it has captured.
    pub fn source(&self) -> String {
        stack::guard();
        let (text, captured) = (on_one_line(self.text()), self.captured());
        if captured.is_empty() {
            return text;
        }
        let spelled =
            |name: Name| crate::symbolic::expression::Symbol::new(name.text()).to_string();
        let names: Vec<String> = captured.iter().map(|entry| spelled(entry.0)).collect();
        let mut source = format!("proc() local {}; ", names.join(", "));
        for (name, (_, value)) in names.iter().zip(&captured) {
            let value = self
                .sibling(value)
                .map_or_else(|| value.source(), |sibling| on_one_line(sibling.text()));
            source.push_str(&format!("{name} := {value}; "));
        }
        format!("{source}{text} end()")
    }

    /// A procedure that sees the same variables as this one, and so may refer to itself.
    fn sibling<'a>(&self, value: &'a Value) -> Option<&'a Self> {
        match value {
            Value::Procedure(other) if self.scope.as_ref()?.is_within(other.scope.as_ref()?) => {
                Some(other)
            }
            _ => None,
        }
    }

    fn captured(&self) -> Vec<(Name, Value)> {
        let mut captured = Vec::new();
        self.gather(self, &mut captured);
        captured
    }

    fn gather(&self, user: &Self, captured: &mut Vec<(Name, Value)>) {
        let Some(scope) = &user.scope else { return };
        let own = || {
            user.definition
                .parameters
                .iter()
                .chain(&user.definition.locals)
        };
        for (token, _) in scan(user.text()) {
            let Ok(Token::Name(word)) = token else {
                continue;
            };
            let name = Name::from_token(word);
            if own().any(|one| one.name == name) || captured.iter().any(|entry| entry.0 == name) {
                continue;
            }
            if let Some(value) = scope.find(name).map(|local| local.get()) {
                captured.push((name, value.clone()));
                if let Some(sibling) = self.sibling(&value) {
                    self.gather(sibling, captured);
                }
            }
        }
    }
}

//! What evaluation starts from, and how a statement ends.

use std::rc::Rc;
use std::sync::Arc;

use super::scope::Scope;
use crate::language::syntax::Source;
use crate::language::{Interpreter, Value};
use crate::symbolic::expression::Expression;

/// Whose global names a piece of code sees.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    User,
    /// The prelude's own, so that the user's variables cannot disturb it.
    Prelude,
    /// Nobody's: between quotes each name is itself.
    Quoted,
}

/// Everything that evaluating a node depends on.
#[derive(Clone)]
pub struct Frame<'a> {
    pub interpreter: &'a Interpreter,
    pub source: &'a Arc<Source>,
    pub scope: Option<Rc<Scope>>,
    pub home: Home,
    /// The number of calls in progress.
    pub depth: u32,
}

/// How a statement ended.
pub enum Flow {
    Done(Value),
    Break,
    Next,
    Return(Value),
}

impl Flow {
    pub fn nothing() -> Self {
        Self::Done(Value::null())
    }
}

pub fn constant(name: &str) -> Option<Value> {
    Some(match name {
        "true" => true.into(),
        "false" => false.into(),
        "NULL" => Value::null(),
        "infinity" | "INFINITY" => Expression::infinity().into(),
        "I" => Expression::imaginary_unit().into(),
        "Pi" => Expression::pi().into(),
        _ => return None,
    })
}

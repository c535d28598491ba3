//! How a kind of value that the interpreter knows nothing about takes part in the language.

use std::any::Any;

use crate::control::Result;
use crate::language::printing::{latex, layout};
use crate::language::{Operator, Style, Substitution, Value};
use crate::symbolic::expression::{Expression, Symbol};

/// An ideal, a matrix, a network, a figure. A method that gives `None` does not apply to the kind.
pub trait Object: Any {
    /// The word for it in `type`, in signatures and in errors.
    fn kind(&self) -> &'static str;

    /// One line that evaluates to an equal value.
    fn source(&self) -> String;

    /// The line that a script prints, in which numbers may be decimals of `digits` digits.
    fn text(&self, _digits: u32) -> String {
        self.source()
    }

    /// Not asked when both sides stand for expressions.
    fn equals(&self, other: &Value) -> bool;

    /// What a terminal shows.
    fn readable(&self, style: &Style) -> String {
        layout::fit(&self.source(), style)
    }

    fn latex(&self) -> String {
        latex::typewriter(&self.source())
    }

    fn svg(&self) -> Option<String> {
        None
    }

    /// The scalar that it becomes under arithmetic.
    fn to_expression(&self) -> Option<Expression> {
        None
    }

    /// The equations and unknowns that it stands for.
    fn as_system(&self) -> Option<(Vec<Expression>, Vec<Symbol>)> {
        None
    }

    /// What `op` gives and a loop runs over.
    fn operands(&self) -> Option<Vec<Value>> {
        None
    }

    /// The same shape around other operands, for `map`.
    fn with_operands(&self, _operands: Vec<Value>) -> Option<Result<Value>> {
        None
    }

    fn field(&self, _name: &str) -> Option<Result<Value>> {
        None
    }

    fn field_names(&self) -> Vec<&'static str> {
        Vec::new()
    }

    fn index(&self, _indices: &[Value]) -> Option<Result<Value>> {
        None
    }

    /// The object itself is `left` or `right`.
    fn operate(&self, _operator: Operator, _left: &Value, _right: &Value) -> Option<Result<Value>> {
        None
    }

    /// The free names, which follow later assignments.
    fn symbols(&self) -> Vec<Symbol> {
        self.to_expression().map_or_else(Vec::new, |expression| {
            expression.symbols().into_iter().collect()
        })
    }

    /// The names that belong to it, such as unknowns and species.
    fn bound_symbols(&self) -> Vec<Symbol> {
        self.as_system().map_or_else(Vec::new, |system| system.1)
    }

    fn substitute(&self, _substitution: &Substitution) -> Option<Result<Value>> {
        None
    }
}

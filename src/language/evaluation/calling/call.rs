//! What a built-in is given: its arguments, options and flags, and a way back into the interpreter.

use std::ops::Index;
use std::path::PathBuf;

use super::dispatch::Given;
use crate::algebra::arith::Integer;
use crate::algebra::factor::integer::is_prime;
use crate::language::evaluation::frame::Frame;
use crate::language::syntax::ast::Node;
use crate::language::syntax::{Name, Span};
use crate::language::{Argument, Fault, Interpreter, Outcome, Value};

pub struct Call<'a> {
    pub frame: &'a Frame<'a>,
    /// The arguments as written, for a built-in with `unevaluated` ones.
    pub nodes: &'a [Node],
    pub given: Given,
    pub span: Span,
}

impl Index<usize> for Call<'_> {
    type Output = Argument;
    fn index(&self, position: usize) -> &Argument {
        &self.given.arguments[position]
    }
}

impl Call<'_> {
    pub fn arguments(&self) -> &[Argument] {
        &self.given.arguments
    }

    pub fn get(&self, position: usize) -> Option<&Argument> {
        self.given.arguments.get(position)
    }

    pub fn flag(&self, name: &str) -> bool {
        self.given.flags.iter().any(|flag| flag.0 == name)
    }

    pub fn option(&self, name: &str) -> Option<&Argument> {
        self.given
            .options
            .iter()
            .find(|option| option.parameter == name)
    }

    /// The word that an option such as `method` was given.
    pub fn choice(&self, name: &str) -> Option<&str> {
        self.option(name)?.word().ok()
    }

    /// An option that is `true` or `false`, and false when left out.
    pub fn switch(&self, name: &str) -> Outcome<bool> {
        self.option(name).map_or(Ok(false), Argument::boolean)
    }

    pub fn modulus(&self) -> Outcome<Option<Integer>> {
        let Some(option) = self.option("modulus") else {
            return Ok(None);
        };
        match option.value.as_integer() {
            Some(modulus) if is_prime(modulus) => Ok(Some(modulus.clone())),
            _ => Err(option.expected("a prime")),
        }
    }

    /// Assigns to the name that an argument is, as in `gcdex(a, b, x, 's', 't')`.
    pub fn assign(&self, target: &Argument, value: Value) -> Outcome<()> {
        let symbol = target.symbol()?;
        if !symbol.indices().is_empty() || symbol.order() > 0 {
            return Err(target.expected("a plain name"));
        }
        self.frame.assign_name(Name::new(symbol.name()), value)
    }

    pub fn interpreter(&self) -> &Interpreter {
        self.frame.interpreter
    }

    pub fn digits(&self) -> u32 {
        self.interpreter().digits()
    }

    pub fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(message).at(self.span)
    }

    pub fn apply(&self, function: &Value, arguments: Vec<Value>) -> Outcome<Value> {
        self.frame.apply(function, arguments, self.span)
    }

    /// Calls another built-in, or a procedure of the prelude.
    pub fn invoke(&self, name: &str, arguments: Vec<Value>) -> Outcome<Value> {
        self.frame.invoke(name, arguments, self.span)
    }

    /// A file beside the running script if there is one, and else from the current folder.
    pub fn path(&self, argument: &Argument) -> Outcome<PathBuf> {
        Ok(self.frame.existing_path(argument.string()?))
    }

    /// Makes `I` and `Pi` ordinary names if a value read from a file uses them so.
    pub fn adopt_names(&self, value: &Value) {
        self.interpreter().adopt_names(value);
    }
}

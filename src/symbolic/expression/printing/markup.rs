//! What text and LaTeX each have to say, and when a piece needs brackets.

use crate::algebra::arith::real::Decimal;
use crate::symbolic::expression::{Function, Symbol};

/// How one kind of output writes each construction, given its parts.
pub trait Markup {
    fn name(&self, symbol: &Symbol) -> String;
    fn pi(&self) -> &'static str;
    fn infinity(&self) -> &'static str;
    fn imaginary_unit(&self) -> &'static str;
    fn decimal(&self, decimal: &Decimal) -> String;
    fn brackets(&self, inner: &str) -> String;
    fn product(&self, factors: &[String]) -> String;
    fn quotient(&self, top: &Written, bottom: &Written) -> String;
    fn power(&self, base: &str, exponent: &Written) -> String;
    fn square_root(&self, base: &str) -> String;
    fn application(&self, function: &Function, arguments: &[String]) -> String;
}

/// How tightly a piece of output holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

pub struct Written {
    pub text: String,
    pub binding: Binding,
}

impl Written {
    pub fn new(text: impl Into<String>, binding: Binding) -> Self {
        let text = text.into();
        Self { text, binding }
    }

    pub fn at_least(&self, binding: Binding, markup: &dyn Markup) -> String {
        match self.binding >= binding {
            true => self.text.clone(),
            false => markup.brackets(&self.text),
        }
    }
}

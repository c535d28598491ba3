//! The language's own notation.

use super::{Binding, Markup, Written};
use crate::algebra::arith::real::Decimal;
use crate::symbolic::expression::{Function, Symbol};

pub struct Text;

impl Markup for Text {
    fn name(&self, symbol: &Symbol) -> String {
        symbol.to_string()
    }

    fn pi(&self) -> &'static str {
        "Pi"
    }

    fn infinity(&self) -> &'static str {
        "infinity"
    }

    fn imaginary_unit(&self) -> &'static str {
        "I"
    }

    /// A whole float keeps a point, which tells it from an integer.
    fn decimal(&self, decimal: &Decimal) -> String {
        let text = decimal.to_string();
        if text.contains(['.', 'e']) {
            text
        } else {
            text + ".0"
        }
    }

    fn brackets(&self, inner: &str) -> String {
        format!("({inner})")
    }

    fn product(&self, factors: &[String]) -> String {
        factors.join("*")
    }

    fn quotient(&self, top: &Written, bottom: &Written) -> String {
        let top = top.at_least(Binding::Product, self);
        format!("{top}/{}", bottom.at_least(Binding::Power, self))
    }

    fn power(&self, base: &str, exponent: &Written) -> String {
        format!("{base}^{}", exponent.at_least(Binding::Atom, self))
    }

    fn square_root(&self, base: &str) -> String {
        format!("sqrt({base})")
    }

    fn application(&self, function: &Function, arguments: &[String]) -> String {
        let arguments = arguments.join(", ");
        match function {
            Function::Named(symbol) => format!("{symbol}({arguments})"),
            _ => format!("{}({arguments})", function.name()),
        }
    }
}

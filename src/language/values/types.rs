//! The names of types, for `type(x, integer)` and `proc(n::posint)`.

use crate::algebra::arith::{Integer, Sign};
use crate::control::{Error, Result};
use crate::language::Value;
use crate::symbolic::expression::Expression;

/// The kinds that no test below covers, so that a misspelt type is an error and not `false`.
const PLAIN_KINDS: &[&str] = &[
    "list",
    "set",
    "string",
    "range",
    "record",
    "table",
    "procedure",
    "equation",
    "inequality",
    "matrix",
    "ideal",
    "network",
    "series",
    "order",
    "figure",
];

impl Value {
    pub fn has_type(&self, name: &str) -> Result<bool> {
        let scalar = self.to_expression();
        let is = |test: &dyn Fn(&Expression) -> bool| scalar.as_ref().is_some_and(test);
        let exact = |scalar: &Expression| scalar.digits().is_none();
        let integer = |test: &dyn Fn(&Integer) -> bool| {
            is(&|scalar| exact(scalar) && scalar.as_integer().is_some_and(test))
        };
        let sign = || scalar.as_ref().and_then(|scalar| scalar.sign().ok()?);
        Ok(match name {
            "anything" => true,
            "integer" => integer(&|_| true),
            "posint" => integer(&Integer::is_positive),
            "negint" => integer(&Integer::is_negative),
            "nonnegint" => integer(&|n| !n.is_negative()),
            "even" => integer(&Integer::is_even),
            "odd" => integer(&|n| !n.is_even()),
            "rational" => is(&|scalar| exact(scalar) && scalar.as_rational().is_some()),
            "fraction" => is(&|scalar| {
                exact(scalar) && scalar.as_rational().is_some() && scalar.as_integer().is_none()
            }),
            "float" => is(&|scalar| !exact(scalar) && scalar.is_constant()),
            "numeric" => is(&|scalar| scalar.exact().as_rational().is_some()),
            "number" | "constant" => is(&Expression::is_constant),
            "real" | "realcons" => sign().is_some(),
            "positive" => sign() == Some(Sign::Positive),
            "negative" => sign() == Some(Sign::Negative),
            "nonnegative" => sign().is_some_and(|sign| sign != Sign::Negative),
            "infinity" => is(&|scalar| scalar.as_infinity().is_some()),
            "name" => self.as_symbol().is_some(),
            "symbol" => self
                .as_symbol()
                .is_some_and(|symbol| symbol.indices().is_empty()),
            "indexed" => self
                .as_symbol()
                .is_some_and(|symbol| !symbol.indices().is_empty()),
            "polynom" | "polynomial" => is(&Expression::is_polynomial),
            "ratpoly" => is(&|scalar| {
                scalar.numerator().is_polynomial() && scalar.denominator().is_polynomial()
            }),
            "scalar" | "algebraic" | "expression" => scalar.is_some(),
            "relation" => matches!(self, Self::Relation(_)),
            "boolean" | "formula" => self.is_formula(),
            _ if name == self.kind() => true,
            _ if PLAIN_KINDS.contains(&name) => false,
            _ => {
                return Err(Error::invalid(format!(
                    "there is no type `{name}`; `?type` lists them"
                )));
            }
        })
    }
}

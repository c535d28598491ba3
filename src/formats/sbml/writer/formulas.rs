//! Formulas as content MathML.

use super::Writer;
use crate::algebra::arith::{Comparison, Integer, Rational};
use crate::control::{Error, Result, checkpoint};
use crate::numerics::graph::{Formula, Function, Node};
use crate::symbolic::expression::Symbol;
use crate::symbolic::written::as_written;

fn apply(operator: &str, arguments: &[String]) -> String {
    format!("<apply><{operator}/>{}</apply>", arguments.concat())
}

fn wrapped(content: String) -> String {
    format!(r#"<math xmlns="http://www.w3.org/1998/Math/MathML">{content}</math>"#)
}

fn joined(operator: &str, arguments: Vec<String>) -> String {
    if arguments.len() == 1 {
        arguments.concat()
    } else {
        apply(operator, &arguments)
    }
}

/// SBML's integers have 32 bits; a longer one is written as a real, with all its digits.
fn integer(value: &Integer) -> String {
    let kind = if value.bits() < 32 {
        r#" type="integer""#
    } else {
        ""
    };
    format!("<cn{kind}>{value}</cn>")
}

fn number(value: &Rational) -> String {
    match (
        value.as_integer(),
        super::decimal(value).filter(|digits| !digits.contains('e')),
    ) {
        (Some(whole), _) => integer(whole),
        (_, Some(digits)) => format!("<cn>{digits}</cn>"),
        _ => apply(
            "divide",
            &[integer(value.numerator()), integer(value.denominator())],
        ),
    }
}

fn symbol(name: &str) -> String {
    format!(
        r#"<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/{name}">{name}</csymbol>"#
    )
}

fn relation(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "eq",
        Comparison::NotEqual => "neq",
        Comparison::Less => "lt",
        Comparison::LessOrEqual => "leq",
        Comparison::Greater => "gt",
        Comparison::GreaterOrEqual => "geq",
    }
}

impl Writer {
    pub(super) fn math(&self, formula: &Formula) -> Result<String> {
        self.formula(formula).map(wrapped)
    }

    /// True where the formula is not zero.
    pub(super) fn condition(&self, formula: &Formula) -> Result<String> {
        self.truth(formula).map(wrapped)
    }

    fn truth(&self, formula: &Formula) -> Result<String> {
        let test = |comparison, value| {
            Ok::<_, Error>(apply(
                relation(comparison),
                &[self.formula(value)?, integer(&Integer::ZERO)],
            ))
        };
        Ok(match formula.node() {
            Node::Number(value) => format!("<{}/>", !value.is_zero()),
            Node::Case(Comparison::NotEqual, [inner, yes, no]) if no.is_zero() => {
                if yes.is_one() {
                    self.truth(inner)?
                } else {
                    apply("and", &[self.truth(inner)?, self.truth(yes)?])
                }
            }
            Node::Case(comparison, [value, yes, no]) if no.is_zero() && yes.is_one() => {
                test(*comparison, value)?
            }
            Node::Case(comparison, [value, yes, no]) => {
                let holds = test(*comparison, value)?;
                let fails = apply("not", std::slice::from_ref(&holds));
                match (yes.is_zero(), no.is_zero()) {
                    (_, true) => apply("and", &[holds, self.truth(yes)?]),
                    (true, _) => apply("and", &[fails, self.truth(no)?]),
                    _ => apply(
                        "or",
                        &[
                            apply("and", &[holds, self.truth(yes)?]),
                            apply("and", &[fails, self.truth(no)?]),
                        ],
                    ),
                }
            }
            _ => test(Comparison::NotEqual, formula)?,
        })
    }

    fn term(&self, term: &Formula, coefficient: &Rational) -> Result<String> {
        let mut sides = [Vec::new(), Vec::new()];
        for (base, exponent) in term.factors() {
            let base = self.formula(&base)?;
            sides[usize::from(exponent.is_negative())].push(if exponent.abs().is_one() {
                base
            } else {
                apply("power", &[base, number(&exponent.abs())])
            });
        }
        let [mut above, below] = sides;
        if !coefficient.is_one() || above.is_empty() {
            above.insert(0, number(coefficient));
        }
        Ok(if below.is_empty() {
            joined("times", above)
        } else {
            apply("divide", &[joined("times", above), joined("times", below)])
        })
    }

    fn formula(&self, formula: &Formula) -> Result<String> {
        checkpoint();
        let parts = || {
            formula
                .node()
                .children()
                .map(|part| self.formula(part))
                .collect::<Result<Vec<_>>>()
        };
        let foreign = || Error::invalid(format!("SBML has no way to say {}", as_written(formula)));
        Ok(match formula.node() {
            Node::Number(value) => number(value),
            Node::Undefined => "<notanumber/>".into(),
            Node::Sum(terms) => joined(
                "plus",
                terms
                    .iter()
                    .map(|(term, factor)| self.term(term, factor))
                    .collect::<Result<_>>()?,
            ),
            Node::Product(_) => self.term(formula, &Rational::ONE)?,
            Node::Case(comparison, _) => {
                let parts = parts()?;
                let test = apply(
                    relation(*comparison),
                    &[parts[0].clone(), integer(&Integer::ZERO)],
                );
                format!(
                    "<piecewise><piece>{}{test}</piece><otherwise>{}</otherwise></piecewise>",
                    parts[1], parts[2]
                )
            }
            Node::Apply(Function::Pi, _) => "<pi/>".into(),
            Node::Apply(Function::Infinity, _) => "<infinity/>".into(),
            Node::Apply(Function::Power, _) => apply("power", &parts()?),
            Node::Apply(Function::Delay, _) => {
                format!("<apply>{}{}</apply>", symbol("delay"), parts()?.concat())
            }
            Node::Apply(Function::Sign, x) => self.formula(&Formula::case(
                &x[0],
                Comparison::Greater,
                Formula::one(),
                -x[0].holds(Comparison::Less),
            ))?,
            Node::Apply(Function::ExponentialMoment(_), _) => return Err(foreign()),
            Node::Apply(function, _) => apply(function.name(), &parts()?),
            Node::Unknown(_) | Node::Leaf(_) => {
                match formula.as_leaf::<Symbol>().ok_or_else(foreign)? {
                    name if self.clock.as_ref() == Some(name) => symbol("time"),
                    name => format!("<ci>{}</ci>", self.identifiers[name]),
                }
            }
        })
    }
}

//! Expressions as content MathML.

use super::Writer;
use crate::algebra::arith::Integer;
use crate::control::{Error, Result};
use crate::symbolic::expression::{Atom, Expression, Function, Variables};

const TIME: &str = r#"<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">time</csymbol>"#;

fn apply(operator: &str, arguments: &[String]) -> String {
    format!("<apply><{operator}/>{}</apply>", arguments.concat())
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

impl Writer {
    pub(super) fn math(&self, expression: &Expression) -> Result<String> {
        Ok(format!(
            r#"<math xmlns="http://www.w3.org/1998/Math/MathML">{}</math>"#,
            self.formula(expression)?
        ))
    }

    fn formula(&self, expression: &Expression) -> Result<String> {
        let variables = Variables::of(Vec::<Atom>::new(), [expression]);
        let fraction = variables.fraction(expression)?;
        let atoms = variables
            .atoms()
            .iter()
            .map(|atom| self.atom(atom))
            .collect::<Result<Vec<_>>>()?;
        let [top, bottom] = [fraction.numerator(), fraction.denominator()].map(|polynomial| {
            let terms = polynomial.terms().map(|(monomial, coefficient)| {
                let number =
                    (!coefficient.is_one() || monomial.is_one()).then(|| integer(coefficient));
                let powers = monomial
                    .powers()
                    .map(|(variable, exponent)| match exponent {
                        1 => atoms[variable].clone(),
                        _ => apply(
                            "power",
                            &[atoms[variable].clone(), integer(&exponent.into())],
                        ),
                    });
                joined("times", number.into_iter().chain(powers).collect())
            });
            if polynomial.is_zero() {
                integer(&Integer::ZERO)
            } else {
                joined("plus", terms.collect())
            }
        });
        Ok(if fraction.denominator().is_one() {
            top
        } else {
            apply("divide", &[top, bottom])
        })
    }

    fn atom(&self, atom: &Atom) -> Result<String> {
        let parts = atom
            .parts()
            .iter()
            .map(|part| self.formula(part))
            .collect::<Result<Vec<_>>>()?;
        let foreign = || {
            Error::invalid(format!(
                "SBML has no way to say {}",
                Expression::from(atom.clone())
            ))
        };
        let number = |value: i64| integer(&value.into());
        let function = match atom {
            Atom::Symbol(name) if self.clock.as_ref() == Some(name) => return Ok(TIME.to_owned()),
            Atom::Symbol(name) => return Ok(format!("<ci>{}</ci>", self.identifiers[name])),
            Atom::Pi => return Ok("<pi/>".to_owned()),
            Atom::Radical { degree, .. } => {
                return Ok(apply(
                    "root",
                    &[
                        format!("<degree>{}</degree>", number((*degree).into())),
                        parts.concat(),
                    ],
                ));
            }
            Atom::Application { function, .. } => function,
            _ => return Err(foreign()),
        };
        Ok(match function {
            Function::Power => apply("power", &parts),
            Function::Ceil => apply("ceiling", &parts),
            Function::Sign => {
                let piece = |value, relation| {
                    format!(
                        "<piece>{}{}</piece>",
                        number(value),
                        apply(relation, &[parts.concat(), number(0)])
                    )
                };
                format!(
                    "<piecewise>{}{}<otherwise>{}</otherwise></piecewise>",
                    piece(1, "gt"),
                    piece(-1, "lt"),
                    number(0)
                )
            }
            Function::Round | Function::Re | Function::Im | Function::Named(_) => {
                return Err(foreign());
            }
            _ => apply(function.name(), &parts),
        })
    }
}

//! Formulas as text of the language.

use super::{Expander, expand};
use crate::algebra::arith::Rational;
use crate::control::checkpoint;
use crate::numerics::graph::{Formula, Function, Node};

/// A formula that expands to no more terms than this is printed as any expression is.
const MAX_EXPANDED_SIZE: f64 = 60.0;

/// A shared part is spelt out at each use, so a text could be exponentially longer than its graph.
const MAX_LENGTH: usize = 1 << 22;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Atom,
}

struct Writer {
    /// Those of the constants without a short exact form, if they are to be rounded.
    digits: Option<u32>,
}

fn is_brief(formula: &Formula) -> bool {
    let is_awkward = |node: &&Formula| match node.node() {
        Node::Product(factors) => factors.iter().any(|(base, exponent)| {
            exponent.denominator().bits() > 3 && !matches!(base.node(), Node::Leaf(_))
        }),
        node => matches!(
            node,
            Node::Undefined | Node::Apply(Function::Delay | Function::Infinity, _)
        ),
    };
    formula.expanded_size() <= MAX_EXPANDED_SIZE
        && !Formula::walk([formula], |_| true).iter().any(is_awkward)
}

/// Text that a network block reads back to the same function.
pub fn as_written(formula: &Formula) -> String {
    let expanded = is_brief(formula).then(|| expand(formula).ok()).flatten();
    expanded.map_or_else(
        || Writer { digits: None }.write(formula, Binding::Sum),
        |value| value.to_string(),
    )
}

/// For a reader: a constant without a short exact form is a decimal of so many digits.
pub fn in_words(formula: &Formula, digits: u32) -> String {
    let is_real = !formula.is_constant() || !formula.interval().is_undefined();
    let expanded = (is_real && is_brief(formula))
        .then(|| Expander::with_floats(digits).expand(formula).ok())
        .flatten();
    expanded.map_or_else(
        || {
            Writer {
                digits: Some(digits),
            }
            .write(formula, Binding::Sum)
        },
        |value| value.to_string(),
    )
}

impl Writer {
    fn write(&self, formula: &Formula, least: Binding) -> String {
        checkpoint();
        let (text, binding) = self.unbracketed(formula);
        if text.len() > MAX_LENGTH {
            crate::control::abort(crate::control::Error::too_large(
                "a formula is too long to be written out",
            ));
        }
        if binding < least {
            format!("({text})")
        } else {
            text
        }
    }

    fn unbracketed(&self, formula: &Formula) -> (String, Binding) {
        let is_long = |value: &Rational| value.numerator().bits() + value.denominator().bits() > 64;
        if let Some(digits) = self
            .digits
            .filter(|_| formula.is_constant() && formula.as_number().is_none_or(is_long))
            && let Some(decimal) = formula.decimal(digits)
        {
            return (
                decimal.to_string(),
                if decimal.mantissa.is_negative() {
                    Binding::Sum
                } else {
                    Binding::Atom
                },
            );
        }
        let call = |name: &str, arguments: Vec<String>| {
            (format!("{name}({})", arguments.join(", ")), Binding::Atom)
        };
        match formula.node() {
            Node::Number(value) if value.is_negative() => (value.to_string(), Binding::Sum),
            Node::Number(value) => (
                value.to_string(),
                if value.as_integer().is_some() {
                    Binding::Atom
                } else {
                    Binding::Product
                },
            ),
            Node::Sum(terms) => {
                let mut terms: Vec<(bool, String)> = terms
                    .iter()
                    .map(|(term, factor)| (factor.is_negative(), self.product(&factor.abs(), term)))
                    .collect();
                terms.sort();
                let text: String = terms
                    .iter()
                    .map(|(is_negative, text)| {
                        format!(" {} {text}", if *is_negative { '-' } else { '+' })
                    })
                    .collect();
                (
                    format!("{}{}", if terms[0].0 { "-" } else { "" }, &text[3..]),
                    if terms.len() > 1 || terms[0].0 {
                        Binding::Sum
                    } else {
                        Binding::Product
                    },
                )
            }
            Node::Product(_) => (self.product(&Rational::ONE, formula), Binding::Product),
            Node::Apply(Function::Power, parts) => (
                format!(
                    "{}^{}",
                    self.write(&parts[0], Binding::Atom),
                    self.write(&parts[1], Binding::Atom)
                ),
                Binding::Product,
            ),
            Node::Apply(function, arguments) if arguments.is_empty() => {
                (function.name().into(), Binding::Atom)
            }
            Node::Apply(Function::ExponentialMoment(_), _) | Node::Leaf(_) | Node::Unknown(_) => {
                match expand(formula) {
                    Ok(value) => (
                        value.to_string(),
                        if value.as_atom().is_some() {
                            Binding::Atom
                        } else {
                            Binding::Sum
                        },
                    ),
                    Err(_) => (
                        formula.as_unknown().map_or_else(
                            || formula.to_f64().to_string(),
                            |unknown| format!("_{unknown}"),
                        ),
                        Binding::Atom,
                    ),
                }
            }
            Node::Apply(function, arguments) => call(
                function.name(),
                arguments
                    .iter()
                    .map(|argument| self.write(argument, Binding::Sum))
                    .collect(),
            ),
            Node::Case(comparison, parts) => {
                let [test, yes, no] = parts.each_ref().map(|part| self.write(part, Binding::Sum));
                call("piecewise", vec![format!("{test} {comparison} 0"), yes, no])
            }
            Node::Undefined => ("1/0".into(), Binding::Product),
        }
    }

    /// For a positive coefficient.
    fn product(&self, coefficient: &Rational, term: &Formula) -> String {
        let (mut sides, mut factors, mut number) = (
            [Vec::new(), Vec::new()],
            term.factors(),
            Formula::from(coefficient.clone()),
        );
        if self.digits.is_some() && !term.is_constant() {
            number =
                number * Formula::powers(factors.extract_if(.., |factor| factor.0.is_constant()));
        }
        for (base, exponent) in factors {
            let base = self.write(&base, Binding::Atom);
            let size = Formula::from(exponent.abs());
            sides[usize::from(exponent.is_negative())].push(if size.is_one() {
                base
            } else {
                format!(
                    "{base}^{}",
                    Self { digits: None }.write(&size, Binding::Atom)
                )
            });
        }
        sides
            .iter_mut()
            .for_each(|side| side.sort_by_key(|text| (text.starts_with('('), text.clone())));
        if !number.is_one() || sides[0].is_empty() {
            sides[0].insert(0, self.write(&number, Binding::Product));
        }
        match (sides[0].join("*"), &sides[1][..]) {
            (top, []) => top,
            (top, [only]) => format!("{top}/{only}"),
            (top, several) => format!("{top}/({})", several.join("*")),
        }
    }
}

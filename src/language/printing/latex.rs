//! Values as LaTeX, for math mode.

use super::print::Binding;
use super::readable::table_of;
use crate::algebra::arith::Comparison;
use crate::control::checkpoint;
use crate::language::evaluation::stack;
use crate::language::{Formula, Quantifier, Value};
use crate::symbolic::expression::{Style, Symbol};

/// Text in the font that `command` names. What text mode cannot hold is set in math mode between the pieces.
fn set_in(command: &str, text: &str) -> String {
    let mut parts = Vec::new();
    for piece in text.split_inclusive(|character| "\\{}#$%&_^~\n".contains(character)) {
        let (plain, special) = match piece.char_indices().next_back() {
            Some((cut, '\\')) => (&piece[..cut], "\\backslash ".to_string()),
            Some((cut, '^')) => (&piece[..cut], "\\hat{\\ }".to_string()),
            Some((cut, '~')) => (&piece[..cut], "{\\sim}".to_string()),
            Some((cut, '\n')) => (&piece[..cut], "\\ ".to_string()),
            Some((cut, last @ ('{' | '}' | '#' | '$' | '%' | '&' | '_'))) => {
                (&piece[..cut], format!("\\{last}"))
            }
            _ => (piece, String::new()),
        };
        if !plain.is_empty() {
            parts.push(format!("\\{command}{{{plain}}}"));
        }
        parts.push(special);
    }
    parts.concat()
}

pub fn typewriter(text: &str) -> String {
    set_in("texttt", text)
}

pub fn words(text: &str) -> String {
    set_in("text", text)
}

/// `columns` is the alignment of each column, as in `rcl`.
pub fn array(columns: &str, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: Vec<String> = rows.into_iter().map(|row| row.join(" & ")).collect();
    format!(
        "\\begin{{array}}{{{columns}}} {} \\end{{array}}",
        rows.join(" \\\\ ")
    )
}

impl Value {
    pub fn latex(&self) -> String {
        self.latex_with(Style::default(), Binding::Sequence)
    }

    /// With `digits` digits for the exact numbers that read best as decimals.
    pub fn latex_to(&self, digits: u32) -> String {
        self.latex_with(
            Style {
                digits: Some(digits),
            },
            Binding::Sequence,
        )
    }

    fn latex_with(&self, style: Style, least: Binding) -> String {
        stack::guard();
        checkpoint();
        let all = |items: &[Self], separator: &str, least: Binding| {
            items
                .iter()
                .map(|item| item.latex_with(style, least))
                .collect::<Vec<_>>()
                .join(separator)
        };
        let commas = |items: &[Self]| all(items, ",\\ ", Binding::Sequence);
        let text = match self {
            Self::Scalar(expression) => expression.latex(style),
            Self::Boolean(truth) => words(&truth.to_string()),
            Self::String(text) => words(text),
            Self::Sequence(items) => commas(items),
            Self::List(items) => match table_of(items) {
                Some(rows) => array(
                    &"l".repeat(rows[0].len()),
                    rows.iter()
                        .map(|row| row.iter().map(|cell| words(cell)).collect()),
                ),
                None => format!("\\left[{}\\right]", commas(items)),
            },
            Self::Set(items) => format!("\\left\\{{{}\\right\\}}", commas(items)),
            Self::Range(ends) => all(&ends[..], " \\ldots ", Binding::Scalar),
            Self::Relation(relation) => {
                all(&self.operands(), sign(relation.comparison), Binding::Range)
            }
            Self::Formula(formula) => match &**formula {
                Formula::And(parts) => all(parts, " \\land ", Binding::Relation),
                Formula::Or(parts) => all(parts, " \\lor ", Binding::Relation),
                Formula::Quantified(quantifier, bound, body) => {
                    let sign = if *quantifier == Quantifier::Exists {
                        "exists"
                    } else {
                        "forall"
                    };
                    let bound: Vec<Self> = bound.iter().cloned().map(Self::from).collect();
                    format!(
                        "\\{sign} {}\\ {}",
                        commas(&bound),
                        body.latex_with(style, Binding::Scalar)
                    )
                }
            },
            Self::Record(record) => array(
                "ll",
                record.fields().map(|(name, value)| {
                    vec![words(name), value.latex_with(style, Binding::Sequence)]
                }),
            ),
            Self::Table(table) => {
                let entry = |(index, value): (Self, Self)| {
                    all(&[index, value], " \\mapsto ", Binding::Range)
                };
                format!(
                    "\\left\\{{{}\\right\\}}",
                    table
                        .entries()
                        .into_iter()
                        .map(entry)
                        .collect::<Vec<_>>()
                        .join(",\\ ")
                )
            }
            Self::Procedure(procedure) => typewriter(&procedure.source()),
            Self::Object(object) => object.latex(),
        };
        if self.binding() < least {
            format!("\\left({text}\\right)")
        } else {
            text
        }
    }
}

pub fn name(symbol: &Symbol) -> String {
    Value::from(symbol.clone()).latex()
}

fn sign(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => " = ",
        Comparison::NotEqual => " \\neq ",
        Comparison::Less => " < ",
        Comparison::LessOrEqual => " \\leq ",
        Comparison::Greater => " > ",
        Comparison::GreaterOrEqual => " \\geq ",
    }
}

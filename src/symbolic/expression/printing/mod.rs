//! Expressions as text that reads back, and as LaTeX.

mod latex;
mod markup;
mod order;
mod printer;
mod text;

use std::fmt;

use super::{Expression, Form};
use markup::{Binding, Markup, Written};
pub(super) use order::reading_order;
use printer::Printer;

/// An expression quoted in a message is cut to this many characters.
const ABRIDGED_LENGTH: usize = 60;

#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// For exact numbers that print as decimals; `None` spells them exactly.
    pub digits: Option<u32>,
}

impl Default for Style {
    fn default() -> Self {
        Self { digits: Some(10) }
    }
}

/// The terms with plus or minus signs between them, and `gap` before each sign.
pub fn join_terms(terms: impl IntoIterator<Item = String>, gap: &str) -> String {
    let sum = terms
        .into_iter()
        .reduce(|sum, term| match term.strip_prefix('-') {
            Some(magnitude) => sum + gap + "- " + magnitude,
            None => sum + gap + "+ " + &term,
        });
    sum.unwrap_or_else(|| "0".into())
}

impl Expression {
    fn written(&self, markup: &dyn Markup, style: Style) -> Written {
        Printer { markup, style }.expression(self)
    }

    pub fn text(&self, style: Style) -> String {
        self.written(&text::Text, style).text
    }

    pub fn latex(&self, style: Style) -> String {
        self.written(&latex::Latex, style).text
    }

    /// Whether it needs brackets as a factor: a sum, or anything with a minus sign in front.
    pub fn is_sum(&self) -> bool {
        self.written(&text::Text, Style::default()).binding == Binding::Sum
    }

    /// Whether its first term prints with a minus sign.
    pub fn is_negative_looking(&self) -> bool {
        match &self.form {
            Form::Number(value) => value.is_negative(),
            Form::Quotient(quotient) if self.is_polynomial() => {
                reading_order(&quotient.atoms, quotient.fraction.numerator())[0]
                    .1
                    .is_negative()
            }
            Form::Quotient(_) => self.to_string().starts_with('-'),
        }
    }

    /// Short enough to quote in a message.
    pub fn abridged(&self) -> String {
        let text = self.to_string();
        match text.char_indices().nth(ABRIDGED_LENGTH) {
            Some((cut, _)) => format!("{} ...", &text[..cut]),
            None => text,
        }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(Style::default()))
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

//! Values as one line of the language.

use std::fmt;

pub use crate::control::counted;
use crate::control::{Error, abort, checkpoint};
use crate::language::evaluation::calling::signature::with_article;
use crate::language::evaluation::stack;
use crate::language::syntax::MAX_NESTING;
use crate::language::syntax::lexer::{Token, scan};
use crate::language::{Formula, Object, Value};
use crate::symbolic::expression::{Expression, Style, Symbol};

/// A value quoted in a message is cut to this many characters.
const BRIEF_LENGTH: usize = 60;

/// How tightly the printed form of a value holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Sequence,
    Procedure,
    Or,
    And,
    Relation,
    Range,
    Scalar,
}

impl Value {
    pub fn binding(&self) -> Binding {
        match self {
            Self::Sequence(items) if !items.is_empty() => Binding::Sequence,
            Self::Procedure(_) => Binding::Procedure,
            Self::Formula(formula) => match **formula {
                Formula::Or(_) => Binding::Or,
                Formula::And(_) => Binding::And,
                Formula::Quantified(..) => Binding::Scalar,
            },
            Self::Relation(_) => Binding::Relation,
            Self::Range(_) => Binding::Range,
            _ => Binding::Scalar,
        }
    }

    /// The line that a script prints. Exact numbers that read best as decimals get `digits` digits.
    pub fn text(&self, digits: u32) -> String {
        self.written(Purpose::Show(Style {
            digits: Some(digits),
        }))
    }

    /// A line that evaluates to an equal value.
    pub fn source(&self) -> String {
        self.written(Purpose::ReadBack)
    }

    /// As `source`, even in a session where `I` and `Pi` have become ordinary names.
    pub fn saved(&self) -> String {
        self.written(Purpose::Save)
    }

    fn written(&self, purpose: Purpose) -> String {
        let mut writer = Writer {
            text: String::new(),
            purpose,
            depth: 0,
        };
        writer.value(self, Binding::Sequence);
        writer.text
    }

    /// A string without its quotes, and any other value as it prints.
    pub fn plain_text(&self) -> String {
        match self {
            Self::String(text) => text.to_string(),
            _ => self.to_string(),
        }
    }

    /// Short enough to quote in a message.
    pub fn brief(&self) -> String {
        let text = match self {
            Self::List(items) if items.len() > BRIEF_LENGTH => {
                Self::list(items[..BRIEF_LENGTH].to_vec()).to_string()
            }
            _ => self.to_string(),
        };
        match text.char_indices().nth(BRIEF_LENGTH) {
            Some((cut, _)) => format!("{} ...", &text[..cut]),
            None => text,
        }
    }

    /// `the list [1, 2]`, `a network`.
    pub fn described(&self) -> String {
        match self {
            _ if self.is_null() => "nothing".into(),
            Self::Boolean(truth) => truth.to_string(),
            Self::Record(_) | Self::Table(_) | Self::Procedure(_) | Self::Object(_) => {
                with_article(self.kind())
            }
            _ => format!("the {} {}", self.kind(), self.brief()),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written(Purpose::Show(Style::default())))
    }
}

fn quoted(text: &str) -> String {
    let escapes = [
        ('\\', "\\\\"),
        ('"', "\\\""),
        ('\n', "\\n"),
        ('\r', "\\r"),
        ('\t', "\\t"),
    ];
    let escaped = escapes
        .iter()
        .fold(text.to_string(), |text, (plain, escape)| {
            text.replace(*plain, escape)
        });
    format!("\"{escaped}\"")
}

#[derive(Clone, Copy)]
enum Purpose {
    Show(Style),
    ReadBack,
    Save,
}

/// The constants whose names can be taken, each with another way to write it.
const CONSTANTS: [(&str, &str); 2] = [("I", "sqrt(-1)"), ("Pi", "(4*arctan(1))")];

impl Purpose {
    fn scalar(self, scalar: &Expression) -> String {
        match (self, scalar.digits()) {
            (Self::Show(style), _) => scalar.text(style),
            // A bare decimal would read back as an exact number.
            (Self::ReadBack, Some(digits)) => format!("evalf({scalar}, {digits})"),
            (Self::ReadBack, None) => scalar.text(Style { digits: None }),
            (Self::Save, _) => {
                // A name and the constant that it hides may both occur, so the name is set apart first.
                let aside = |name: &str| Symbol::new(&format!("{name} as a name"));
                let renaming = CONSTANTS
                    .iter()
                    .map(|(name, _)| (Symbol::new(name), aside(name).into()))
                    .collect();
                let text = Self::ReadBack
                    .scalar(&scalar.subs(&renaming).unwrap_or_else(|error| abort(error)));
                CONSTANTS.iter().fold(text, |text, (name, spelling)| {
                    respelled(
                        respelled(text, name, spelling),
                        &aside(name).to_string(),
                        name,
                    )
                })
            }
        }
    }

    fn object(self, object: &dyn Object) -> String {
        match self {
            Self::Show(Style {
                digits: Some(digits),
            }) => object.text(digits),
            Self::Save => {
                let names = [object.symbols(), object.bound_symbols()].concat();
                let constants = CONSTANTS
                    .iter()
                    .filter(|(constant, _)| names.iter().all(|name| name.name() != *constant));
                constants.fold(object.source(), |text, (name, spelling)| {
                    respelled(text, name, spelling)
                })
            }
            _ => object.source(),
        }
    }
}

/// `text` with another spelling for each token that is `name`.
fn respelled(text: String, name: &str, spelling: &str) -> String {
    if !text.contains(name) {
        return text;
    }
    let (mut changed, mut done) = (String::new(), 0);
    for (_, range) in scan(&text).filter(|(token, _)| *token == Ok(Token::Name(name))) {
        changed.extend([&text[done..range.start], spelling]);
        done = range.end;
    }
    changed + &text[done..]
}

struct Writer {
    text: String,
    purpose: Purpose,
    depth: usize,
}

impl Writer {
    /// What is nested more deeply could not be read back, and a table may hold itself.
    fn value(&mut self, value: &Value, least: Binding) {
        stack::guard();
        checkpoint();
        if self.depth > MAX_NESTING {
            abort(Error::too_large(format!(
                "a value that is more than {MAX_NESTING} levels deep cannot be printed"
            )));
        }
        self.depth += 1;
        self.form(value, least);
        self.depth -= 1;
    }

    fn form(&mut self, value: &Value, least: Binding) {
        if value.binding() < least {
            return self.between("(", std::slice::from_ref(value), ")");
        }
        match value {
            Value::Scalar(scalar) => self.text += &self.purpose.scalar(scalar),
            Value::Boolean(truth) => self.text += &truth.to_string(),
            Value::String(text) => self.text += &quoted(text),
            Value::Sequence(items) if items.is_empty() => self.text += "NULL",
            Value::Sequence(items) => self.between("", items, ""),
            Value::List(items) => self.between("[", items, "]"),
            Value::Set(items) => self.between("{", items, "}"),
            Value::Range(ends) => self.joined(&ends[..], "..", Binding::Scalar),
            Value::Relation(relation) => {
                self.value(&relation.left, Binding::Range);
                self.text += &format!(" {} ", relation.comparison);
                self.value(&relation.right, Binding::Range);
            }
            Value::Formula(formula) => match &**formula {
                Formula::And(parts) | Formula::Or(parts) => {
                    self.joined(parts, &format!(" {} ", formula.word()), Binding::Relation)
                }
                Formula::Quantified(..) => {
                    self.between(&format!("{}(", formula.word()), &formula.operands(), ")")
                }
            },
            Value::Record(record) => {
                let fields: Vec<Value> = record
                    .fields()
                    .map(|(name, value)| Value::equation(Symbol::new(name), value))
                    .collect();
                self.between("record(", &fields, ")");
            }
            Value::Table(table) => self.between("table([", &table.equations(), "])"),
            Value::Procedure(procedure) => self.text += &procedure.source(),
            Value::Object(object) => self.text += &self.purpose.object(&**object),
        }
    }

    fn between(&mut self, open: &str, items: &[Value], close: &str) {
        self.text += open;
        self.joined(items, ", ", Binding::Sequence);
        self.text += close;
    }

    fn joined(&mut self, items: &[Value], separator: &str, least: Binding) {
        for (position, item) in items.iter().enumerate() {
            if position > 0 {
                self.text += separator;
            }
            self.value(item, least);
        }
    }
}

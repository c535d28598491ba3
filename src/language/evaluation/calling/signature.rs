//! The signature of one form of a built-in.
//!
//! `fsolve(p: scalar|equation, x?: name, rest..., modulus = p, method = macaulay|traces, [complex])`
//! has a required argument, an optional one, any number more, an option, an option whose value is
//! one of some words, and a flag. The kinds after a colon are checked, and choose among forms.

use std::fmt;

use crate::language::{Argument, Value};

pub struct Signature {
    pub name: &'static str,
    pub parameters: Vec<Parameter>,
    pub options: Vec<Choice>,
    pub flags: Vec<&'static str>,
}

pub struct Parameter {
    pub name: &'static str,
    pub kinds: Vec<&'static str>,
    pub presence: Presence,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Presence {
    Required,
    Optional,
    Repeated,
}

pub struct Choice {
    pub name: &'static str,
    /// What the help shows as its value; words separated by `|` are the only values allowed.
    pub shown: &'static str,
}

impl Choice {
    pub fn words(&self) -> Option<Vec<&'static str>> {
        self.shown
            .contains('|')
            .then(|| self.shown.split('|').map(str::trim).collect())
    }
}

pub fn name_of(signature: &'static str) -> &'static str {
    signature.split('(').next().unwrap_or(signature)
}

impl Signature {
    pub fn parse(text: &'static str) -> Self {
        let name = name_of(text);
        let mut signature = Self {
            name,
            parameters: Vec::new(),
            options: Vec::new(),
            flags: Vec::new(),
        };
        let inside = text[name.len()..]
            .trim_start_matches('(')
            .trim_end_matches(')');
        for item in inside
            .split(',')
            .map(str::trim)
            .filter(|item| !item.is_empty())
        {
            if let Some(flags) = item.strip_prefix('[') {
                signature
                    .flags
                    .extend(flags.trim_end_matches(']').split('|'));
            } else if let Some((name, shown)) = item.split_once('=') {
                signature.options.push(Choice {
                    name: name.trim(),
                    shown: shown.trim(),
                });
            } else {
                signature.parameters.push(Parameter::parse(item));
            }
        }
        signature
    }

    fn count(&self, presence: Presence) -> usize {
        self.parameters
            .iter()
            .filter(|parameter| parameter.presence == presence)
            .count()
    }

    pub fn least(&self) -> usize {
        self.count(Presence::Required)
    }

    pub fn most(&self) -> usize {
        if self.count(Presence::Repeated) > 0 {
            usize::MAX
        } else {
            self.parameters.len()
        }
    }

    /// The parameter of each of `count` arguments, if the form takes that many.
    pub fn assign(&self, count: usize) -> Option<Vec<&Parameter>> {
        let mut spare = count
            .checked_sub(self.least())
            .filter(|_| count <= self.most())?;
        let mut assigned = Vec::with_capacity(count);
        for parameter in &self.parameters {
            let extra = match parameter.presence {
                Presence::Required => 0,
                Presence::Optional => spare.min(1),
                Presence::Repeated => spare,
            };
            spare -= extra;
            assigned.extend(std::iter::repeat_n(
                parameter,
                extra + usize::from(parameter.presence == Presence::Required),
            ));
        }
        Some(assigned)
    }
}

impl Parameter {
    fn parse(item: &'static str) -> Self {
        let (head, kinds) = item.split_once(':').unwrap_or((item, ""));
        let kinds = kinds
            .split('|')
            .map(str::trim)
            .filter(|kind| !kind.is_empty())
            .collect();
        let (name, presence) = match (
            head.trim().strip_suffix("..."),
            head.trim().strip_suffix('?'),
        ) {
            (Some(name), _) => (name, Presence::Repeated),
            (_, Some(name)) => (name, Presence::Optional),
            _ => (head.trim(), Presence::Required),
        };
        Self {
            name,
            kinds,
            presence,
        }
    }

    pub fn accepts(&self, argument: &Argument) -> bool {
        self.kinds.is_empty() || self.kinds.iter().any(|kind| has_kind(argument, kind))
    }
}

fn has_kind(argument: &Argument, kind: &str) -> bool {
    let value = &argument.value;
    match kind {
        "any" | "unevaluated" => true,
        "scalar" => value.to_expression().is_some(),
        "number" => value
            .to_expression()
            .is_some_and(|scalar| scalar.is_constant()),
        "integer" => value
            .to_expression()
            .is_some_and(|scalar| scalar.as_integer().is_some()),
        "equation" => matches!(value, Value::Relation(_)),
        "formula" => value.is_formula(),
        "word" => argument.word().is_ok(),
        "procedure" => {
            matches!(value, Value::Procedure(_))
                || value.as_symbol().is_some()
                || argument.names_function
        }
        _ => value.kind() == kind,
    }
}

/// `a name`, `an ideal`.
pub fn with_article(kind: &str) -> String {
    match kind {
        "scalar" => "an expression".into(),
        "word" => "a name".into(),
        "boolean" => "true or false".into(),
        _ if kind.starts_with(['a', 'e', 'i', 'o', 'u']) => format!("an {kind}"),
        _ => format!("a {kind}"),
    }
}

/// As the help shows it: `fsolve(p [, x] [, complex])`.
impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parameters = self
            .parameters
            .iter()
            .map(|parameter| match parameter.presence {
                Presence::Repeated => (format!("{}...", parameter.name), Presence::Required),
                presence => (parameter.name.to_string(), presence),
            });
        let options = self
            .options
            .iter()
            .map(|option| format!("{} = {}", option.name, option.shown));
        let extras = self
            .flags
            .iter()
            .map(|flag| flag.to_string())
            .chain(options);
        write!(f, "{}(", self.name)?;
        for (position, (text, presence)) in parameters
            .chain(extras.map(|text| (text, Presence::Optional)))
            .enumerate()
        {
            match (position, presence) {
                (0, Presence::Required) => write!(f, "{text}")?,
                (0, _) => write!(f, "[{text}]")?,
                (_, Presence::Required) => write!(f, ", {text}")?,
                _ => write!(f, " [, {text}]")?,
            }
        }
        f.write_str(")")
    }
}

//! Networks as values.

use std::collections::BTreeSet;

use crate::algebra::arith::Rational;
use crate::algebra::arith::real::Decimal;
use crate::control::Result;
use crate::kinetics::{Complex, ConservationLaw, Event, Network, RateLaw, Step};
use crate::language::printing::{latex, layout};
use crate::language::syntax::lexer::{Token, scan};
use crate::language::{Argument, Object, Operator, Outcome, Style, Substitution, Value};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::written::{as_written, names};

/// As many as a model file gives for a double.
const MAX_DECIMAL_DIGITS: u32 = 17;

impl From<Network> for Value {
    fn from(network: Network) -> Self {
        Self::object(network)
    }
}

impl Argument {
    pub fn network(&self) -> Outcome<&Network> {
        self.object("a network")
    }
}

impl Object for Network {
    fn kind(&self) -> &'static str {
        "network"
    }

    fn source(&self) -> String {
        let mechanism = self.mechanism();
        let written: Vec<&Symbol> = mechanism
            .steps
            .iter()
            .flat_map(Step::participants)
            .map(|entry| &entry.0)
            .collect();
        let mut seen = BTreeSet::new();
        let by_appearance = written
            .into_iter()
            .filter(|name| self.index_of(name).is_some() && seen.insert(*name));
        let is_plain = mechanism.defaults.is_empty()
            && mechanism.volumes.is_empty()
            && mechanism.notes.is_empty()
            && mechanism.events.is_empty()
            && mechanism.algebraic.is_empty()
            && mechanism.fast.is_empty()
            && by_appearance.eq(self.species());
        if is_plain {
            self.to_string()
        } else {
            whole_block(self)
        }
    }

    fn equals(&self, other: &Value) -> bool {
        other.downcast() == Some(self)
    }

    fn readable(&self, _: &Style) -> String {
        let size = format!(
            "{} species and {} steps",
            self.species().len(),
            self.written_steps().len()
        );
        layout::summarise(
            format!("{self:#}").lines().map(with_decimals).collect(),
            &size,
        )
    }

    fn latex(&self) -> String {
        let total =
            |law: &ConservationLaw| vec![formula(&law.form), "=".into(), formula(&law.total)];
        latex::array(
            "rcl",
            self.steps()
                .iter()
                .map(reaction)
                .chain(self.conservation_laws().iter().map(total)),
        )
    }

    fn operate(&self, operator: Operator, left: &Value, right: &Value) -> Option<Result<Value>> {
        let (first, second) = (left.downcast::<Self>()?, right.downcast::<Self>()?);
        (operator == Operator::Add).then(|| Ok(first.sum(second)?.into()))
    }

    /// The parameters only: an assignment never reaches a species.
    fn symbols(&self) -> Vec<Symbol> {
        names(self.initial_formulas().unwrap_or_default())
            .into_iter()
            .chain(self.parameters())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    fn bound_symbols(&self) -> Vec<Symbol> {
        let defaults = self.mechanism().defaults.iter().map(|entry| &entry.0);
        self.species()
            .iter()
            .chain(&self.mechanism().constant)
            .chain(defaults)
            .cloned()
            .collect()
    }

    fn substitute(&self, substitution: &Substitution) -> Option<Result<Value>> {
        let substitute = || {
            let pairs: Vec<_> = substitution
                .names_only("a network")?
                .iter()
                .map(|(name, value)| (name.clone(), value.exact()))
                .collect();
            Ok(Self::substitute(self, &pairs)?.into())
        };
        Some(substitute())
    }
}

fn event_line(event: &Event) -> String {
    let call = |word: &str, formula: &Option<Formula>| {
        formula
            .as_ref()
            .map(|formula| format!("{word}({})", as_written(formula)))
    };
    let settings = Vec::from_iter(
        event
            .assignments
            .iter()
            .map(|(name, value)| format!("{name} = {}", as_written(value))),
    )
    .join(", ");
    let flags = [
        ("revocable", event.is_persistent),
        ("at_start", event.starts_true),
        ("late_values", event.uses_trigger_values),
    ];
    let parts = [
        format!("when({} <> 0)", as_written(&event.trigger)),
        format!("set({settings})"),
        format!("named({})", Value::from(event.name.as_str()).source()),
    ];
    let parts = parts
        .into_iter()
        .chain(call("delay", &event.delay))
        .chain(call("priority", &event.priority))
        .chain(
            flags
                .into_iter()
                .filter(|flag| !flag.1)
                .map(|flag| flag.0.into()),
        );
    format!("event {}", Vec::from_iter(parts).join(", "))
}

/// A block that keeps all that a model file gave: the order of the species, volumes, and the names of values.
fn whole_block(network: &Network) -> String {
    let mechanism = network.mechanism();
    let list = |heading: &str, items: Vec<String>| {
        (!items.is_empty()).then(|| format!("{heading} {}", items.join(", ")))
    };
    let names = |names: &[Symbol]| names.iter().map(Symbol::to_string).collect();
    let settings = |pairs: &[(Symbol, Formula)]| {
        pairs
            .iter()
            .map(|(name, value)| format!("{name} = {}", as_written(value)))
            .collect()
    };
    // An empty list of initial values starts everything at zero, which is not the same as none.
    let all_zero: Vec<_> = mechanism
        .species
        .iter()
        .take(1)
        .map(|name| (name.clone(), Formula::zero()))
        .collect();
    let initial = mechanism
        .initial
        .as_ref()
        .map(|given| if given.is_empty() { &all_zero } else { given });
    let lists = [
        list("constant", names(&mechanism.constant)),
        list("real", names(&network.signed_species())),
        initial.and_then(|initial| list("initial", settings(initial))),
        list("algebraic", names(&mechanism.algebraic)),
        list(
            "fast",
            mechanism
                .fast
                .iter()
                .map(|step| format!("step({})", step + 1))
                .collect(),
        ),
        list("volume", settings(&mechanism.volumes)),
        list(
            "unit",
            mechanism
                .units
                .iter()
                .map(|(name, unit)| format!("{name} = {}", Value::from(unit.as_str()).source()))
                .collect(),
        ),
        list("default", settings(&mechanism.defaults)),
        list(
            "note",
            mechanism
                .notes
                .iter()
                .map(|note| Value::from(note.as_str()).source())
                .collect(),
        ),
    ];
    let lines = list("species", names(&mechanism.species))
        .into_iter()
        .chain(mechanism.steps.iter().map(Step::to_string))
        .chain(mechanism.totals.iter().map(|total| format!("{total} = 0")))
        .chain(mechanism.events.iter().map(event_line))
        .chain(lists.into_iter().flatten());
    format!(
        "network {}end",
        lines.map(|line| line + "; ").collect::<String>()
    )
}

/// A line of a block, with each constant such as `3/1000` as the decimal that it equals.
fn with_decimals(line: &str) -> String {
    let tokens: Vec<_> = scan(line).collect();
    let mut text = line.to_string();
    for window in tokens.windows(5).rev() {
        if let [
            Ok(Token::Comma | Token::Comparison(_)),
            Ok(Token::Number(_)),
            Ok(Token::Slash),
            Ok(Token::Number(_)),
            Ok(Token::Comma | Token::Semicolon),
        ] = [0, 1, 2, 3, 4].map(|position| window[position].0)
        {
            let place = window[1].1.start..window[3].1.end;
            let exactly = |value: Rational| {
                (1..=MAX_DECIMAL_DIGITS)
                    .map(|digits| Decimal::from_rational(&value, digits))
                    .find(|decimal| decimal.to_rational() == value)
            };
            if let Some(decimal) = line[place.clone()].parse().ok().and_then(exactly) {
                text.replace_range(place, &decimal.to_string());
            }
        }
    }
    text
}

fn formula(expression: &Expression) -> String {
    Value::from(expression.clone()).latex()
}

fn complex(complex: &Complex) -> String {
    let term = |(species, count): &(Symbol, Rational)| match count.is_one() {
        true => latex::name(species),
        false => format!(
            "{}\\,{}",
            formula(&count.clone().into()),
            latex::name(species)
        ),
    };
    if complex.is_empty() {
        "\\emptyset".into()
    } else {
        complex.iter().map(term).collect::<Vec<_>>().join(" + ")
    }
}

fn reaction(step: &Step<Expression>) -> Vec<String> {
    let arrow = match &step.law {
        RateLaw::MassAction {
            forward,
            reverse: Some(reverse),
        } => {
            format!(
                "\\underset{{{}}}{{\\overset{{{}}}{{\\rightleftharpoons}}}}",
                formula(reverse),
                formula(forward)
            )
        }
        RateLaw::MassAction {
            forward,
            reverse: None,
        } => format!("\\xrightarrow{{{}}}", formula(forward)),
        RateLaw::Whole(rate) => format!("\\xrightarrow{{\\text{{rate }} {}}}", formula(rate)),
    };
    vec![complex(&step.reactants), arrow, complex(&step.products)]
}

//! The model that a flat list of Antimony statements describes.

use std::collections::HashMap;

use super::statement::{Assignment, Fact, Statement};
use crate::control::Result;
use crate::formats::model::{
    Event, Freedom, Math, Measure, Model, Participant, Quantity, Reaction, Role, Rule, Species,
};
use crate::formats::text::at_line;

/// All that has been said of one name.
#[derive(Default)]
struct Element {
    name: String,
    line: usize,
    kind: Kind,
    freedom: Freedom,
    measure: Measure,
    compartment: Option<String>,
    formulas: HashMap<Assignment, Math>,
    sides: [Vec<Participant>; 2],
    event: Option<Box<Event>>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Kind {
    #[default]
    Parameter,
    Species,
    Compartment,
    Reaction,
    Event,
    Submodel,
}

impl Kind {
    fn described(self) -> &'static str {
        match self {
            Self::Parameter => "a parameter",
            Self::Species => "a species",
            Self::Compartment => "a compartment",
            Self::Reaction => "a reaction",
            Self::Event => "an event",
            Self::Submodel => "a submodel",
        }
    }
}

/// In the order of first mention.
#[derive(Default)]
struct Elements {
    all: Vec<Element>,
    positions: HashMap<String, usize>,
}

impl Elements {
    fn mention(&mut self, name: &str, line: usize) -> &mut Element {
        let position = *self
            .positions
            .entry(name.to_owned())
            .or_insert(self.all.len());
        if position == self.all.len() {
            self.all.push(Element {
                name: name.to_owned(),
                line,
                ..Element::default()
            });
        }
        &mut self.all[position]
    }

    fn classify(&mut self, name: &str, kind: Kind, line: usize) -> Result<()> {
        let known = std::mem::replace(&mut self.mention(name, line).kind, kind);
        if known == Kind::Parameter || known == kind {
            return Ok(());
        }
        let (known, new) = (known.described(), kind.described());
        Err(at_line(
            line,
            format!("`{name}` is {known}, so it cannot be {new}"),
        ))
    }

    fn learn(&mut self, mut statement: Statement) -> Result<()> {
        let line = statement.line;
        statement.for_each_name(&mut |name| {
            self.mention(name, line);
        });
        let name = statement.subject;
        let element = self.mention(&name, line);
        match statement.fact {
            Fact::Species => self.classify(&name, Kind::Species, line)?,
            Fact::Compartment => self.classify(&name, Kind::Compartment, line)?,
            Fact::Event(event) => {
                element.event = Some(event);
                self.classify(&name, Kind::Event, line)?;
            }
            Fact::Submodel(..) => self.classify(&name, Kind::Submodel, line)?,
            Fact::Constant => element.freedom = Freedom::Rules,
            Fact::Variable => element.freedom = Freedom::Reactions,
            Fact::SubstanceOnly => element.measure = Measure::Amount,
            Fact::Inside(compartment) => {
                element.compartment = Some(compartment.clone());
                self.classify(&compartment, Kind::Compartment, line)?;
            }
            Fact::Set(assignment, None) => drop(element.formulas.remove(&assignment)),
            Fact::Set(assignment, Some(formula)) => {
                if matches!(assignment, Assignment::Rule | Assignment::Rate) {
                    element.formulas.remove(&Assignment::Rule);
                    element.formulas.remove(&Assignment::Rate);
                }
                element.formulas.insert(assignment, formula.at(line));
            }
            Fact::Reaction {
                reactants,
                products,
            } => {
                (element.sides, element.line) = ([reactants, products], line);
                self.classify(&name, Kind::Reaction, line)?;
            }
            Fact::Same(..) | Fact::Deleted => {}
        }
        Ok(())
    }
}

pub fn interpret(statements: Vec<Statement>, mut model: Model) -> Result<Model> {
    let mut elements = Elements::default();
    for statement in statements {
        elements.learn(statement)?;
    }
    let common_factor = elements.positions.get("model").and_then(|&place| {
        elements.all[place]
            .formulas
            .get(&Assignment::ConversionFactor)
            .cloned()
    });
    for mut element in elements.all {
        let mut take = |assignment| element.formulas.remove(&assignment);
        let (value, rule) = (take(Assignment::Value), take(Assignment::Rule));
        let (rate, factor) = (take(Assignment::Rate), take(Assignment::ConversionFactor));
        if let Some(math) = take(Assignment::Algebraic) {
            model.algebraic_rules.push(math);
            continue;
        }
        // The parser tells unnamed elements apart by a number in brackets.
        let label = element
            .name
            .split(" (")
            .next()
            .unwrap_or_default()
            .to_owned();
        let role = match element.kind {
            Kind::Submodel => continue,
            Kind::Parameter if element.name == "model" => continue,
            Kind::Event => {
                model.events.extend(element.event.map(|event| Event {
                    name: label,
                    ..*event
                }));
                continue;
            }
            Kind::Reaction => {
                let [reactants, products] = element.sides;
                model.reactions.push(Reaction {
                    name: label,
                    line: element.line,
                    reactants,
                    products,
                    rate: rule.or(value),
                    is_fast: false,
                });
                continue;
            }
            Kind::Parameter if element.freedom == Freedom::Rules => Role::Parameter,
            Kind::Parameter => Role::Variable,
            Kind::Compartment => Role::Compartment,
            Kind::Species => Role::Species(Species {
                compartment: element.compartment,
                measure: element.measure,
                freedom: element.freedom,
                conversion: factor.or(common_factor.clone()).map(|math| math.formula),
            }),
        };
        let mut quantity = Quantity::new(element.name, element.line, role);
        quantity.initial = value;
        quantity.rule = rule.map(Rule::Assignment).or(rate.map(Rule::Rate));
        model.declare(quantity)?;
    }
    Ok(model)
}

//! Evaluating `network .. end`.

use super::frame::{Frame, Home};
use super::scope::Slot;
use crate::algebra::arith::Rational;
use crate::kinetics::{self, Complex, Event, Mechanism, Network, Place, RateLaw, Step};
use crate::language::syntax::ast::{Direction, Heading, Kind, NetworkLine, Node, Reaction};
use crate::language::syntax::{Name, Span};
use crate::language::{Argument, Fault, Operator, Outcome, Value};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::Symbol;
use crate::symbolic::written::expand;

/// A mechanism in the making, with the place of each of its entries.
#[derive(Default)]
struct Draft {
    mechanism: Mechanism,
    places: Vec<(Place, Span)>,
}

/// The terms of a complex. The last factor of each is its species, and the others its coefficient.
fn terms(complex: &Node) -> Outcome<Vec<(&Node, &Node)>> {
    let parts = match &complex.kind {
        Kind::Integer(0) => Vec::new(),
        Kind::Chain(links) if links.iter().all(|link| link.0 == Operator::Add) => {
            links.iter().map(|link| &link.1).collect()
        }
        _ => vec![complex],
    };
    parts
        .into_iter()
        .map(|term| Ok((term, species_of(term)?)))
        .collect()
}

fn species_of(term: &Node) -> Outcome<&Node> {
    let last = match &term.kind {
        Kind::Chain(links) if links[links.len() - 1].0 == Operator::Multiply => {
            &links[links.len() - 1].1
        }
        _ => term,
    };
    let fault = || {
        Fault::new("expected a species, perhaps after a coefficient, as in `2 Z`; the empty complex is `0`").at(term.span)
    };
    base_name(last).map(|_| last).ok_or_else(fault)
}

/// `X` of `X` and of `X[i]`.
fn base_name(species: &Node) -> Option<Name> {
    match &species.kind {
        Kind::Index(application) => base_name(&application.head),
        _ => species.as_name(),
    }
}

fn as_call(node: &Node) -> Option<(&'static str, &[Node])> {
    let Kind::Call(application) = &node.kind else {
        return None;
    };
    Some((application.head.as_name()?.text(), &application.items))
}

/// The two sides of `V' = f`, without the prime.
fn differential_equation(node: &Node) -> Option<[&Node; 2]> {
    let [left, rate] = node.as_equation()?;
    let Kind::Derivative(name) = &left.kind else {
        return None;
    };
    Some([name, rate])
}

impl Frame<'_> {
    pub fn network(&self, lines: &[NetworkLine]) -> Outcome<Value> {
        let inner = self.nested(self.species_slots(lines)?);
        let mut draft = Draft::default();
        lines
            .iter()
            .try_for_each(|line| inner.add_line(line, &mut draft))?;
        let network = Network::new(draft.mechanism).map_err(|failure| {
            let span = draft
                .places
                .iter()
                .find(|entry| Some(entry.0) == failure.place)
                .map(|entry| entry.1);
            span.into_iter().fold(Fault::from(failure.error), Fault::at)
        })?;
        let value = Value::from(network);
        if self.home == Home::User {
            self.interpreter.adopt_names(&value);
            self.interpreter.remember_network(&value);
        }
        self.follow(value)
    }

    /// Inside the block a species is itself, whatever a variable of that name holds. A local that
    /// holds a name, or a list of names, stands for it, so that procedures can be given species.
    fn species_slots(&self, lines: &[NetworkLine]) -> Outcome<Vec<(Name, Slot)>> {
        let mut species = Vec::new();
        for line in lines {
            match line {
                NetworkLine::Step(step) => {
                    for side in [&step.reactants, &step.products] {
                        species.extend(terms(side)?.into_iter().map(|term| term.1));
                    }
                }
                NetworkLine::List(Heading::Species | Heading::Constant | Heading::Real, names) => {
                    species.extend(names)
                }
                NetworkLine::List(Heading::Default, items) => species.extend(
                    items
                        .iter()
                        .filter_map(|item| Some(&item.as_equation()?[0])),
                ),
                NetworkLine::Total(node) => {
                    species.extend(differential_equation(node).map(|parts| parts[0]))
                }
                _ => {}
            }
        }
        let mut names: Vec<Name> = species.into_iter().filter_map(base_name).collect();
        names.sort_by_key(|name| name.text());
        names.dedup();
        let stands_for_species = |value: Value| {
            value.as_symbol().is_some_and(Symbol::is_global) || matches!(value, Value::List(_))
        };
        names.retain(|name| {
            !self
                .local(*name)
                .is_some_and(|local| stands_for_species(local.get()))
        });
        // `I` and `Pi` are names here unless they have been given a value.
        for constant in ["I", "Pi"].map(Name::new) {
            if !names.contains(&constant) && self.assigned(constant)?.is_none() {
                names.push(constant);
            }
        }
        Ok(names
            .into_iter()
            .map(|name| (name, Slot::Bound(Symbol::new(name.text()).into())))
            .collect())
    }

    fn add_line(&self, line: &NetworkLine, draft: &mut Draft) -> Outcome<()> {
        let Draft { mechanism, places } = draft;
        match line {
            NetworkLine::Step(reaction) => {
                places.push((
                    Place::Step(mechanism.steps.len()),
                    reaction.reactants.span.to(reaction.products.span),
                ));
                let (reactants, products) = (
                    self.complex(&reaction.reactants)?,
                    self.complex(&reaction.products)?,
                );
                let law = self.rate_law(reaction, mechanism.steps.len() + 1)?;
                mechanism.steps.push(Step {
                    reactants,
                    products,
                    law,
                });
            }
            NetworkLine::List(Heading::Event, parts) => mechanism
                .events
                .push(self.event(parts, mechanism.events.len() + 1)?),
            NetworkLine::List(heading, items) => {
                items
                    .iter()
                    .try_for_each(|item| self.add_item(*heading, item, draft))?;
            }
            NetworkLine::Total(node) if let Some([name, rate]) = differential_equation(node) => {
                places.push((Place::Step(mechanism.steps.len()), node.span));
                mechanism
                    .steps
                    .push(Step::source(self.species(name)?, self.written(rate)?));
            }
            NetworkLine::Total(node) => {
                let [sum, total] = node.as_equation().ok_or_else(|| {
                    Fault::new("a conserved total is fixed with `=`").at(node.span)
                })?;
                places.push((Place::Total(mechanism.totals.len()), node.span));
                mechanism
                    .totals
                    .push(expand(&(self.written(sum)? - self.written(total)?))?);
            }
        }
        Ok(())
    }

    fn add_item(&self, heading: Heading, item: &Node, draft: &mut Draft) -> Outcome<()> {
        let Draft { mechanism, places } = draft;
        match heading {
            Heading::Species => mechanism.species.push(self.species(item)?),
            Heading::Constant => {
                places.push((Place::Constant(mechanism.constant.len()), item.span));
                mechanism.constant.push(self.species(item)?);
            }
            Heading::Real => {
                places.push((Place::Real(mechanism.real.len()), item.span));
                mechanism.real.push(self.species(item)?);
            }
            Heading::Initial => {
                let initial = mechanism.initial.get_or_insert_default();
                places.push((Place::Initial(initial.len()), item.span));
                initial.push(self.setting(item)?);
            }
            Heading::Volume => mechanism.volumes.push(self.setting(item)?),
            Heading::Default => mechanism.defaults.push(self.setting(item)?),
            Heading::Algebraic => mechanism.algebraic.push(self.species(item)?),
            Heading::Fast => {
                let number = match as_call(item) {
                    Some(("step", [number])) => {
                        Argument::new(self.evaluate(number)?, "step", number.span).count()?
                    }
                    _ => 0,
                };
                let step = number
                    .checked_sub(1)
                    .filter(|step| *step < mechanism.steps.len());
                mechanism.fast.push(step.ok_or_else(|| {
                    Fault::new("expected an earlier step, such as `step(1)`").at(item.span)
                })?);
            }
            Heading::Event => {}
            Heading::Unit => {
                let [name, unit] = item.as_equation().ok_or_else(|| {
                    Fault::new("expected a name and its unit, such as `T = \"K\"`").at(item.span)
                })?;
                mechanism
                    .units
                    .push((self.species(name)?, self.evaluate(unit)?.plain_text()));
            }
            Heading::Note => mechanism.notes.push(self.evaluate(item)?.plain_text()),
        }
        Ok(())
    }

    fn event(&self, parts: &[Node], number: usize) -> Outcome<Event> {
        let mut event = Event {
            name: number.to_string(),
            trigger: Formula::undefined(),
            assignments: Vec::new(),
            delay: None,
            priority: None,
            is_persistent: true,
            starts_true: true,
            uses_trigger_values: true,
        };
        for part in parts {
            match as_call(part).or_else(|| Some((part.as_name()?.text(), &[]))) {
                Some(("when", [condition])) => event.trigger = self.written_test(condition)?,
                Some(("set", settings)) => event.assignments = settings.iter().map(|setting| self.setting(setting)).collect::<Outcome<_>>()?,
                Some(("delay", [delay])) => event.delay = Some(self.written(delay)?),
                Some(("priority", [priority])) => event.priority = Some(self.written(priority)?),
                Some(("named", [name])) => event.name = self.evaluate(name)?.plain_text(),
                Some(("revocable", [])) => event.is_persistent = false,
                Some(("at_start", [])) => event.starts_true = false,
                Some(("late_values", [])) => event.uses_trigger_values = false,
                _ => return Err(Fault::new("the parts of an event are when(..), set(..), delay(..), priority(..), named(..), revocable, at_start and late_values").at(part.span)),
            }
        }
        match event.trigger.is_undefined() {
            true => Err(Fault::new(
                "an event needs a condition, as in `event when(time >= 1), set(A = 2)`",
            )
            .at(parts[0].span)),
            false => Ok(event),
        }
    }

    fn setting(&self, item: &Node) -> Outcome<(Symbol, Formula)> {
        let [name, value] = item
            .as_equation()
            .ok_or_else(|| Fault::new("expected `name = value`").at(item.span))?;
        Ok((self.species(name)?, self.written(value)?))
    }

    fn species(&self, node: &Node) -> Outcome<Symbol> {
        let value = self.evaluate(node)?;
        value.as_symbol().cloned().ok_or_else(|| {
            Fault::new(format!("expected a name, but got {}", value.described())).at(node.span)
        })
    }

    fn complex(&self, node: &Node) -> Outcome<Complex> {
        let term = |(term, species): (&Node, &Node)| -> Outcome<(Symbol, Rational)> {
            let species = self.species(species)?;
            let coefficient = expand(&(self.written(term)? / Formula::from(&species)))?;
            let Some(count) = coefficient.as_rational() else {
                let fault = Fault::new(format!(
                    "the coefficient of {species} must be a number, but it is {}",
                    coefficient.abridged()
                ));
                return Err(fault.at(term.span).with_hint(
                    "a comma goes before the rate constants, and a `;` after them".to_string(),
                ));
            };
            Ok((species, count.clone()))
        };
        terms(node)?.into_iter().map(term).collect()
    }

    fn rate_law(&self, reaction: &Reaction, number: usize) -> Outcome<RateLaw> {
        let constants = &reaction.constants;
        if let [only] = &constants[..]
            && let Some([word, rate]) = only.as_equation()
            && word.as_name().is_some_and(|word| word.text() == "rate")
        {
            return Ok(RateLaw::Whole(self.written(rate)?));
        }
        let reversible = reaction.direction == Direction::Reversible;
        if let Some(extra) = constants.get(1 + usize::from(reversible)) {
            let message = if reversible {
                "a reversible step has two rate constants"
            } else {
                "a step with `->` has one rate constant; `<->` has two"
            };
            return Err(Fault::new(message).at(extra.span));
        }
        let constant = |position: usize, direction| {
            constants.get(position).map_or_else(
                || Ok(RateLaw::named(number, direction)),
                |node| self.written(node),
            )
        };
        let reverse = reversible
            .then(|| constant(1, kinetics::Direction::Reverse))
            .transpose()?;
        Ok(RateLaw::MassAction {
            forward: constant(0, kinetics::Direction::Forward)?,
            reverse,
        })
    }
}

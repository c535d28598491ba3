//! A network as SBML Level 3 Version 2. Species of one volume share a compartment.

mod formulas;

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::arith::Rational;
use crate::control::{Result, note};
use crate::formats::export::Identifiers;
use crate::formats::text::escape_xml;
use crate::kinetics::{Complex, Event, Network, RateLaw, Step};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::Symbol;
use crate::symbolic::written;

/// Words that the infix syntax of other SBML tools takes for constants.
const RESERVED: &str = "pi true false avogadro exponentiale infinity notanumber";

struct Writer {
    identifiers: BTreeMap<Symbol, String>,
    clock: Option<Symbol>,
    /// The parameters and constant species that events set.
    switched: BTreeSet<Symbol>,
    assignments: Vec<String>,
    rules: Vec<String>,
}

/// The exact decimal of a number that has one.
fn decimal(value: &Rational) -> Option<String> {
    let places = (0..=value.denominator().bits() as i64)
        .map(|places| (places, value * Rational::from(10).pow(places)));
    let (places, digits) = places
        .into_iter()
        .find(|(_, scaled)| scaled.as_integer().is_some())?;
    let exponent = digits.abs().to_string().len() as i64 - places;
    let plain = value.to_f64().to_string();
    Some(match plain.parse::<Rational>() {
        Ok(read) if read == *value && (-5..12).contains(&exponent) => plain,
        _ => format!("{digits}e{}", -places),
    })
}

fn list(name: &str, items: &[String]) -> String {
    let lines: String = items
        .iter()
        .flat_map(|item| item.lines())
        .map(|line| format!("  {line}\n"))
        .collect();
    if items.is_empty() {
        lines
    } else {
        format!("<{name}>\n{lines}</{name}>\n")
    }
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("  {line}\n")).collect()
}

impl Writer {
    /// The attribute that gives the value; or nothing, and an initial assignment.
    fn value(
        &mut self,
        identifier: &str,
        attribute: &str,
        value: Option<&Formula>,
    ) -> Result<String> {
        let Some(value) = value else {
            return Ok(String::new());
        };
        if let Some(digits) = value.as_number().and_then(decimal) {
            return Ok(format!(r#" {attribute}="{digits}""#));
        }
        let math = self.math(value)?;
        self.assignments.push(format!(
            r#"<initialAssignment symbol="{identifier}">{math}</initialAssignment>"#
        ));
        Ok(String::new())
    }

    fn naming(&self, name: &Symbol) -> String {
        format!(
            r#"id="{}" name="{}""#,
            self.identifiers[name],
            escape_xml(&name.spelling())
        )
    }

    fn rule(&mut self, identifier: &str, value: &Formula) -> Result<()> {
        self.rules.push(format!(
            r#"<assignmentRule variable="{identifier}">{}</assignmentRule>"#,
            self.math(value)?
        ));
        Ok(())
    }

    /// SBML takes a new concentration to be that in the compartment as it was.
    fn event(
        &self,
        identifier: &str,
        event: &Event,
        growth: impl Fn(&Symbol) -> Formula,
    ) -> Result<String> {
        let part = |name: &str, formula: &Option<Formula>| {
            formula.as_ref().map_or(Ok(String::new()), |formula| {
                Ok(list(name, &[self.math(formula)?]))
            }) as Result<String>
        };
        let assignment = |(name, value): &(Symbol, Formula)| {
            Ok(format!(
                r#"<eventAssignment variable="{}">{}</eventAssignment>"#,
                self.identifiers[name],
                self.math(&(value * growth(name)))?
            ))
        };
        let parts = [
            format!(
                "<trigger initialValue=\"{}\" persistent=\"{}\">{}</trigger>\n",
                event.starts_true,
                event.is_persistent,
                self.condition(&event.trigger)?
            ),
            part("priority", &event.priority)?,
            part("delay", &event.delay)?,
            list(
                "listOfEventAssignments",
                &event
                    .assignments
                    .iter()
                    .map(assignment)
                    .collect::<Result<Vec<_>>>()?,
            ),
        ];
        Ok(format!(
            "<event id=\"{identifier}\" name=\"{}\" useValuesFromTriggerTime=\"{}\">\n{}</event>",
            escape_xml(&event.name),
            event.uses_trigger_values,
            indented(&parts.concat())
        ))
    }

    /// One that rests on others is under a rule, so that it follows them.
    fn parameter(&mut self, name: &Symbol, value: Option<&Formula>) -> Result<String> {
        let is_switched = self.switched.contains(name);
        let (identifier, rule) = (
            self.identifiers[name].clone(),
            value.filter(|value| !value.is_constant() && !is_switched),
        );
        if let Some(rule) = rule {
            self.rule(&identifier, rule)?;
        }
        let value = self.value(&identifier, "value", value.filter(|_| rule.is_none()))?;
        Ok(format!(
            r#"<parameter {}{value} constant="{}"/>"#,
            self.naming(name),
            rule.is_none() && !is_switched
        ))
    }

    fn participants(&mut self, side: &Complex, others: &mut Identifiers) -> Result<Vec<String>> {
        let mut references = Vec::new();
        for (species, count) in side {
            let own = decimal(count)
                .is_none()
                .then(|| others.fresh("stoichiometry"));
            let count = self.value(
                own.as_deref().unwrap_or_default(),
                "stoichiometry",
                Some(&count.clone().into()),
            )?;
            let (own, species) = (
                own.map_or(String::new(), |own| format!(r#" id="{own}""#)),
                &self.identifiers[species],
            );
            references.push(format!(
                r#"<speciesReference{own} species="{species}"{count} constant="true"/>"#
            ));
        }
        Ok(references)
    }

    fn reaction(
        &mut self,
        identifier: &str,
        step: &Step,
        species: &[Symbol],
        others: &mut Identifiers,
    ) -> Result<String> {
        let rate = step.rate();
        let held = written::names([&rate]);
        let is_modifier = |name: &&Symbol| {
            held.contains(name) && step.participants().all(|entry| entry.0 != **name)
        };
        let modifier = |name| {
            format!(
                r#"<modifierSpeciesReference species="{}"/>"#,
                self.identifiers[name]
            )
        };
        let modifiers: Vec<String> = species.iter().filter(is_modifier).map(modifier).collect();
        let parts = [
            list(
                "listOfReactants",
                &self.participants(&step.reactants, others)?,
            ),
            list(
                "listOfProducts",
                &self.participants(&step.products, others)?,
            ),
            list("listOfModifiers", &modifiers),
            list("kineticLaw", &[self.math(&rate)?]),
        ];
        let reversible = !matches!(step.law, RateLaw::MassAction { reverse: None, .. });
        Ok(format!(
            "<reaction id=\"{identifier}\" reversible=\"{reversible}\">\n{}</reaction>",
            indented(&parts.concat())
        ))
    }
}

pub fn write(network: &Network) -> Result<String> {
    let mechanism = network.mechanism();
    let species: Vec<Symbol> = mechanism
        .species
        .iter()
        .chain(&mechanism.constant)
        .cloned()
        .collect();
    let mut values: BTreeMap<Symbol, Formula> = mechanism.defaults.iter().cloned().collect();
    // SBML has no totals: they are written as an initial state that meets them.
    match mechanism.totals.is_empty() {
        true => values.extend(mechanism.initial.iter().flat_map(|given| {
            mechanism
                .species
                .iter()
                .map(|name| (name.clone(), Formula::zero()))
                .chain(given.iter().cloned())
        })),
        false => values.extend(
            mechanism
                .species
                .iter()
                .cloned()
                .zip(network.starting_state()?),
        ),
    }
    let rates = mechanism.steps.iter().map(Step::rate).collect::<Vec<_>>();
    let mut in_events: Vec<Formula> = network
        .switched_parameters()
        .iter()
        .map(Formula::from)
        .collect();
    mechanism
        .events
        .clone()
        .iter_mut()
        .flat_map(Event::formulas_mut)
        .for_each(|formula| in_events.push(formula.clone()));
    let formulas = rates
        .iter()
        .chain(values.values())
        .chain(&in_events)
        .chain(mechanism.volumes.iter().map(|entry| &entry.1));
    let clock = network.clock();
    let mut seen: BTreeSet<Symbol> = species.iter().chain(&clock).cloned().collect();
    let mentioned = mechanism
        .defaults
        .iter()
        .map(|entry| entry.0.clone())
        .chain(formulas.flat_map(|formula| written::names([formula])));
    let parameters: Vec<Symbol> = mentioned.filter(|name| seen.insert(name.clone())).collect();
    let names = [species.as_slice(), &parameters].concat();
    let mut others = Identifiers::avoiding(RESERVED);
    let identifiers = others.for_all(&names.iter().map(Symbol::spelling).collect::<Vec<_>>());
    let mut writer = Writer {
        identifiers: names.into_iter().zip(identifiers).collect(),
        clock,
        switched: network.switched_parameters(),
        assignments: Vec::new(),
        rules: Vec::new(),
    };
    let volumes: BTreeMap<&Symbol, &Formula> = mechanism
        .volumes
        .iter()
        .map(|(name, volume)| (name, volume))
        .collect();
    // A constant species keeps its concentration, whatever its volume would do.
    let volume_of = |name: &Symbol| {
        volumes
            .get(name)
            .filter(|_| network.index_of(name).is_some())
            .map_or_else(Formula::one, |&volume| volume.clone())
    };
    let (mut homes, mut compartments, mut listed) = (BTreeMap::new(), Vec::new(), Vec::new());
    for (index, name) in species.iter().enumerate() {
        let volume = volume_of(name);
        if !homes.contains_key(&volume) {
            let identifier = others.fresh("compartment");
            // A size that rests on parameters follows them.
            let is_constant = volume.is_constant();
            let size = writer.value(&identifier, "size", Some(&volume).filter(|_| is_constant))?;
            if !is_constant {
                writer.rule(&identifier, &volume)?;
            }
            compartments.push(format!(
                r#"<compartment id="{identifier}" spatialDimensions="3"{size} constant="{is_constant}"/>"#
            ));
            homes.insert(volume.clone(), identifier);
        }
        let value = writer.value(
            &writer.identifiers[name].clone(),
            "initialConcentration",
            values.get(name),
        )?;
        let (naming, home, fixed) = (
            writer.naming(name),
            &homes[&volume],
            index >= mechanism.species.len(),
        );
        listed.push(format!(
            r#"<species {naming} compartment="{home}"{value} hasOnlySubstanceUnits="false" boundaryCondition="{}" constant="{}"/>"#, fixed || mechanism.algebraic.contains(name), fixed && !writer.switched.contains(name)
        ));
    }
    let parameters = parameters
        .iter()
        .map(|name| writer.parameter(name, values.get(name)))
        .collect::<Result<Vec<_>>>()?;
    let is_rule = |step: &Step| {
        step.participants()
            .any(|entry| mechanism.algebraic.contains(&entry.0))
    };
    for step in mechanism.steps.iter().filter(|step| is_rule(step)) {
        writer.rules.push(format!(
            "<algebraicRule>{}</algebraicRule>",
            writer.math(&-step.rate())?
        ));
    }
    if !mechanism.fast.is_empty() {
        note("SBML Level 3 Version 2 has no fast reactions, so they are written as ordinary ones");
    }
    let mut rules = mechanism
        .resolved_defaults(|name, value| value.is_constant() || writer.switched.contains(name))?;
    let sizes: BTreeMap<&Symbol, Formula> = species
        .iter()
        .map(|name| (name, rules.apply(&volume_of(name))))
        .collect();
    let event = |event: &Event| {
        let growth = |name: &Symbol| {
            sizes.get(name).map_or_else(Formula::one, |size| {
                written::Substitution::new(event.assignments.clone()).apply(size) / size
            })
        };
        writer.event(&others.fresh("event"), event, growth)
    };
    let events = mechanism
        .events
        .iter()
        .map(event)
        .collect::<Result<Vec<_>>>()?;
    let reaction = |(step, number): (&Step, usize)| {
        writer.reaction(
            &others.fresh(&format!("step_{number}")),
            step,
            &species,
            &mut others,
        )
    };
    let reactions = mechanism
        .steps
        .iter()
        .zip(1..)
        .filter(|step| !is_rule(step.0))
        .map(reaction)
        .collect::<Result<Vec<_>>>()?;
    let model = [
        list("listOfCompartments", &compartments),
        list("listOfSpecies", &listed),
        list("listOfParameters", &parameters),
        list("listOfInitialAssignments", &writer.assignments),
        list("listOfRules", &writer.rules),
        list("listOfReactions", &reactions),
        list("listOfEvents", &events),
    ];
    Ok(format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <sbml xmlns=\"http://www.sbml.org/sbml/level3/version2/core\" level=\"3\" version=\"2\">\n{}</sbml>\n",
        indented(&list("model", &model))
    ))
}

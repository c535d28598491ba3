//! A network as SBML Level 3 Version 2. Species of one volume share a compartment.

mod formulas;

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::arith::Rational;
use crate::control::Result;
use crate::formats::export::Identifiers;
use crate::formats::text::escape_xml;
use crate::kinetics::{Complex, Network, RateLaw, Step};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::Symbol;
use crate::symbolic::written;

/// Words that the infix syntax of other SBML tools takes for constants.
const RESERVED: &str = "pi true false avogadro exponentiale infinity notanumber";

struct Writer {
    identifiers: BTreeMap<Symbol, String>,
    clock: Option<Symbol>,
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

    /// One that rests on others is under a rule, so that it follows them.
    fn parameter(&mut self, name: &Symbol, value: Option<&Formula>) -> Result<String> {
        let (identifier, rule) = (
            self.identifiers[name].clone(),
            value.filter(|value| !value.is_constant()),
        );
        if let Some(rule) = rule {
            self.rules.push(format!(
                r#"<assignmentRule variable="{identifier}">{}</assignmentRule>"#,
                self.math(rule)?
            ));
        }
        let value = self.value(&identifier, "value", value.filter(|_| rule.is_none()))?;
        Ok(format!(
            r#"<parameter {}{value} constant="{}"/>"#,
            self.naming(name),
            rule.is_none()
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
    let formulas = rates
        .iter()
        .chain(values.values())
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
        assignments: Vec::new(),
        rules: Vec::new(),
    };
    let volumes: BTreeMap<&Symbol, &Formula> = mechanism
        .volumes
        .iter()
        .map(|(name, volume)| (name, volume))
        .collect();
    let (mut homes, mut compartments, mut listed) = (BTreeMap::new(), Vec::new(), Vec::new());
    for (index, name) in species.iter().enumerate() {
        let volume = volumes
            .get(name)
            .map_or_else(Formula::one, |&volume| volume.clone());
        if !homes.contains_key(&volume) {
            let identifier = others.fresh("compartment");
            let size = writer.value(&identifier, "size", Some(&volume))?;
            compartments.push(format!(
                r#"<compartment id="{identifier}" spatialDimensions="3"{size} constant="true"/>"#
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
            r#"<species {naming} compartment="{home}"{value} hasOnlySubstanceUnits="false" boundaryCondition="{fixed}" constant="{fixed}"/>"#
        ));
    }
    let parameters = parameters
        .iter()
        .map(|name| writer.parameter(name, values.get(name)))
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
        .map(reaction)
        .collect::<Result<Vec<_>>>()?;
    let model = [
        list("listOfCompartments", &compartments),
        list("listOfSpecies", &listed),
        list("listOfParameters", &parameters),
        list("listOfInitialAssignments", &writer.assignments),
        list("listOfRules", &writer.rules),
        list("listOfReactions", &reactions),
    ];
    Ok(format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <sbml xmlns=\"http://www.sbml.org/sbml/level3/version2/core\" level=\"3\" version=\"2\">\n{}</sbml>\n",
        indented(&list("model", &model))
    ))
}

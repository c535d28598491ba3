//! The model of an SBML document, but for its reactions.

use std::collections::HashSet;

use super::mathml::{definition_of, math_of};
use super::xml::{Element, Xml};
use crate::control::Result;
use crate::formats::infix::{self, Dialect};
use crate::formats::model::{
    Definition, Event, Freedom, Math, Measure, Model, Operator, Quantity, Role, Rule, Species, Tree,
};

/// The lists that are read, or that have no bearing on the equations.
const KNOWN_LISTS: [&str; 12] = [
    "listOfFunctionDefinitions",
    "listOfUnitDefinitions",
    "listOfCompartmentTypes",
    "listOfSpeciesTypes",
    "listOfCompartments",
    "listOfSpecies",
    "listOfParameters",
    "listOfInitialAssignments",
    "listOfRules",
    "listOfConstraints",
    "listOfReactions",
    "listOfEvents",
];

pub(super) struct Reader {
    pub level: u8,
    pub model: Model,
}

pub fn read(text: &str) -> Result<Model> {
    let xml = Xml::parse(text)?;
    let root = xml.root();
    if root.name() != "sbml" {
        let name = root.name();
        return Err(root.error(format!("this XML is not SBML: its root is <{name}>")));
    }
    let level = match root.required("level")? {
        "1" => 1,
        "2" => 2,
        "3" => 3,
        other => return Err(root.error(format!("there is no SBML level {other}"))),
    };
    let body = root.child("model");
    let body = body.ok_or_else(|| root.error("the document has no <model>"))?;
    let mut reader = Reader {
        level,
        model: Model::default(),
    };
    reader.packages(root)?;
    reader.functions(body)?;
    reader.quantities(body)?;
    reader.reactions(body)?;
    reader.assignments(body)?;
    reader.omissions(body);
    Ok(reader.model)
}

/// COPASI writes `rateOf` as a function with no value, and says what it is in an annotation.
fn annotated_rate_of(element: Element) -> Option<Definition> {
    let is_mark = |node: roxmltree::Node| {
        node.tag_name().name() == "symbols"
            && node
                .attribute("definition")
                .is_some_and(|address| address.ends_with("/Derivative"))
    };
    let body = Operator::RateOf.of([Tree::name("x")]).at(element.line());
    element.node.descendants().any(is_mark).then(|| Definition {
        parameters: vec!["x".into()],
        body,
    })
}

impl Reader {
    /// Level 1 has names where the others have identifiers.
    pub fn identifier<'a>(&self, element: Element<'a>) -> Result<&'a str> {
        element.required(if self.level == 1 { "name" } else { "id" })
    }

    pub fn math(&self, owner: Element) -> Result<Option<Math>> {
        match owner.attribute("formula") {
            Some(text) if self.level == 1 || owner.child("math").is_none() => {
                infix::parse(text, owner.line(), Dialect::SbmlLevel1).map(Some)
            }
            _ => math_of(owner),
        }
    }

    /// A package that is marked as required changes the meaning of the core, once it is used.
    fn packages(&mut self, root: Element) -> Result<()> {
        for mark in root.node.attributes().filter(|a| a.name() == "required") {
            let Some(namespace) = mark.namespace() else {
                continue;
            };
            let package = namespace.rsplit('/').nth(1).unwrap_or(namespace);
            // Ports only offer parts of a model to others.
            let is_use = |node: roxmltree::Node| {
                node.tag_name().namespace() == Some(namespace)
                    && !matches!(node.tag_name().name(), "listOfPorts" | "port")
            };
            if !root.node.descendants().any(is_use) {
                continue;
            }
            if matches!(mark.value(), "true" | "1") && package != "distrib" {
                return Err(root.error(format!(
                    "the model needs the SBML package `{package}`, and elim reads only the core; \
                     flatten or convert it first"
                )));
            }
            self.model.note(format!(
                "the data of the SBML package `{package}` are not used"
            ));
        }
        Ok(())
    }

    fn functions(&mut self, body: Element) -> Result<()> {
        for element in body.members("listOfFunctionDefinitions") {
            if let Some(definition) = annotated_rate_of(element)
                .map_or_else(|| definition_of(element), |own| Ok(Some(own)))?
            {
                let name = self.identifier(element)?.to_owned();
                self.model.functions.insert(name, definition);
            }
        }
        Ok(())
    }

    fn declare(&mut self, element: Element, role: Role, value: Option<Tree>) -> Result<()> {
        let quantity = Quantity::new(self.identifier(element)?, element.line(), role);
        self.model.declare(quantity.starting_at(value))
    }

    fn quantities(&mut self, body: Element) -> Result<()> {
        let mut points = HashSet::new();
        for element in body.members("listOfCompartments") {
            let mut size = element.value("size")?.or(element.value("volume")?);
            if element.value("spatialDimensions")? == Some(0.into()) {
                points.insert(self.identifier(element)?);
            } else if self.level == 1 {
                size = size.or(Some(1.into()));
            }
            self.declare(element, Role::Compartment, size)?;
        }
        for element in body.members("listOfSpecies") {
            let conversion = element
                .attribute("conversionFactor")
                .or(body.attribute("conversionFactor"));
            let compartment = element.required("compartment")?;
            let compartment = Some(compartment).filter(|name| !points.contains(name));
            self.species(element, compartment, conversion)?;
        }
        for element in body.members("listOfParameters") {
            let role = match element.flag("constant")?.unwrap_or(self.level > 1) {
                true => Role::Parameter,
                false => Role::Variable,
            };
            self.declare(element, role, element.value("value")?)?;
        }
        Ok(())
    }

    fn species(
        &mut self,
        element: Element,
        compartment: Option<&str>,
        conversion: Option<&str>,
    ) -> Result<()> {
        let is = |name| Ok(element.flag(name)? == Some(true)) as Result<bool>;
        let measure = match is("hasOnlySubstanceUnits")? {
            true => Measure::Amount,
            false => Measure::Concentration,
        };
        let freedom = match (is("constant")?, is("boundaryCondition")?) {
            (true, _) => Freedom::Nothing,
            (false, true) => Freedom::Rules,
            (false, false) => Freedom::Reactions,
        };
        let size = compartment.map_or(1.into(), Tree::name);
        let stated = (
            element.value("initialAmount")?,
            element.value("initialConcentration")?,
        );
        let value = match (stated, measure) {
            ((Some(amount), _), Measure::Amount) => Some(amount),
            ((_, Some(concentration)), Measure::Concentration) => Some(concentration),
            ((Some(amount), None), Measure::Concentration) => Some(amount / size),
            ((None, Some(concentration)), Measure::Amount) => Some(concentration * size),
            ((None, None), _) => None,
        };
        let species = Species {
            compartment: compartment.map(str::to_owned),
            measure,
            freedom,
            conversion: conversion.map(Tree::name),
        };
        self.declare(element, Role::Species(species), value)
    }

    fn target(&mut self, element: Element, name: &str) -> Result<&mut Quantity> {
        self.model.get_mut(name).ok_or_else(|| {
            element.error(format!("`{name}` is no species, compartment or parameter"))
        })
    }

    fn assignments(&mut self, body: Element) -> Result<()> {
        for element in body.members("listOfInitialAssignments") {
            if let Some(math) = self.math(element)? {
                self.target(element, element.required("symbol")?)?.initial = Some(math);
            }
        }
        for element in body.members("listOfRules") {
            let Some(math) = self.math(element)? else {
                let line = element.line();
                self.model.note(format!(
                    "the rule on line {line} has no formula, and is left out"
                ));
                continue;
            };
            let attribute = match element.name() {
                "algebraicRule" => {
                    self.model.algebraic_rules.push(math);
                    continue;
                }
                "assignmentRule" | "rateRule" => "variable",
                "speciesConcentrationRule" => "species",
                "specieConcentrationRule" => "specie",
                "compartmentVolumeRule" => "compartment",
                "parameterRule" => "name",
                other => return Err(element.error(format!("<{other}> is no kind of rule"))),
            };
            let is_rate = element.name() == "rateRule" || element.attribute("type") == Some("rate");
            let rule = if is_rate {
                Rule::Rate
            } else {
                Rule::Assignment
            };
            let name = element.required(attribute)?;
            if self
                .target(element, name)?
                .rule
                .replace(rule(math))
                .is_some()
            {
                return Err(element.error(format!("`{name}` has two rules")));
            }
        }
        Ok(())
    }

    fn omissions(&mut self, body: Element) {
        for event in body.members("listOfEvents") {
            let name = event.attribute("id").map(str::to_owned);
            let name = name.unwrap_or_else(|| format!("line {}", event.line()));
            self.model.events.push(Event::named(name));
        }
        if body.members("listOfConstraints").next().is_some() {
            self.model.note("the model's constraints are not checked");
        }
        let namespace = body.node.tag_name().namespace();
        for list in body.children() {
            let is_core = list.node.tag_name().namespace() == namespace;
            if is_core && !KNOWN_LISTS.contains(&list.name()) {
                let (name, line) = (list.name(), list.line());
                self.model.note(format!(
                    "<{name}> on line {line} is not SBML, and is left out"
                ));
            }
        }
    }
}

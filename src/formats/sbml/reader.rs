//! The model of an SBML document, but for its reactions.

use std::path::Path;

use super::composition::{Composition, Place};
use super::documents::{Document, external_texts};
use super::mathml::{definition_of, math_of};
use super::xml::{Element, Xml};
use crate::control::Result;
use crate::formats::infix::{self, Dialect};
use crate::formats::model::{
    Conversion, Definition, Event, Freedom, Math, Measure, Model, Operator, Quantity, Role, Rule,
    Species, Tree,
};
use crate::formats::text::in_file;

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

/// Reads one instance of a model into the whole.
pub(super) struct Reader<'a, 'm> {
    pub level: u8,
    pub model: &'m mut Model,
    pub composition: &'m Composition<'a>,
    pub body: Place<'a>,
    pub conversion: Conversion,
}

fn level_of(root: Element) -> Result<u8> {
    if root.name() != "sbml" {
        return Err(root.error(format!(
            "this XML is not SBML: its root is <{}>",
            root.name()
        )));
    }
    let level = root.required("level")?;
    level
        .parse()
        .ok()
        .filter(|level| (1..=3).contains(level))
        .ok_or_else(|| root.error(format!("there is no SBML level {level}")))
}

/// Other files that the text names are sought beside `path`.
pub fn read(text: &str, path: &Path) -> Result<Model> {
    let (xml, mut model) = (Xml::parse(text)?, Model::default());
    let texts = external_texts(&xml, path)?;
    let others = texts.iter().map(|(path, text)| {
        Ok(Document {
            path,
            xml: Xml::parse(text)?,
        })
    });
    let documents = std::iter::once(Ok(Document { path, xml }))
        .chain(others)
        .collect::<Result<Vec<_>>>()?;
    let located = |document: usize, error| {
        if document == 0 {
            error
        } else {
            in_file(documents[document].path, error)
        }
    };
    let level = |(index, document): (usize, &Document)| {
        let root = document.xml.root();
        level_of(root)
            .and_then(|level| packages(root, &mut model).map(|()| level))
            .map_err(|error| located(index, error))
    };
    let levels = documents
        .iter()
        .enumerate()
        .map(level)
        .collect::<Result<Vec<_>>>()?;
    let composition = Composition::new(&documents)?;
    // A rule may be about a quantity of any instance, so all are declared first.
    for is_declaring in [true, false] {
        for (instance, own) in composition
            .instances
            .iter()
            .enumerate()
            .filter(|own| composition.is_used(own.0))
        {
            let mut reader = Reader {
                level: levels[own.document],
                model: &mut model,
                composition: &composition,
                body: Place {
                    instance,
                    element: own.body,
                },
                conversion: composition.conversion(instance),
            };
            let done = match is_declaring {
                true => reader
                    .functions()
                    .and_then(|()| reader.quantities())
                    .and_then(|()| reader.reactions()),
                false => reader
                    .assignments()
                    .and_then(|()| reader.events())
                    .map(|()| reader.omissions()),
            };
            done.map_err(|error| located(own.document, error))?;
        }
    }
    model.units = super::units::units_of(composition.instances[0].body);
    Ok(model)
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

/// A package that is marked as required changes the meaning of the core, once it is used.
fn packages(root: Element, model: &mut Model) -> Result<()> {
    for mark in root.node.attributes().filter(|a| a.name() == "required") {
        let Some(namespace) = mark.namespace() else {
            continue;
        };
        let package = namespace.rsplit('/').nth(1).unwrap_or(namespace);
        let is_use = |node: roxmltree::Node| node.tag_name().namespace() == Some(namespace);
        if package == "comp" || !root.node.descendants().any(is_use) {
            continue;
        }
        if matches!(mark.value(), "true" | "1") && package != "distrib" {
            return Err(root.error(format!(
                    "the model needs the SBML package `{package}`, and elim reads only the core and `comp`; \
                     convert it first"
                )));
        }
        model.note(format!(
            "the data of the SBML package `{package}` are not used"
        ));
    }
    Ok(())
}

impl<'a> Reader<'a, '_> {
    /// The members of a list that are neither deleted nor replaced.
    pub fn members(&self, owner: Element<'a>, list: &'static str) -> Vec<Element<'a>> {
        let lists = owner
            .child(list)
            .filter(|list| self.composition.stays(self.body.with(*list)));
        lists
            .into_iter()
            .flat_map(|_| owner.members(list))
            .filter(|member| self.composition.stays(self.body.with(*member)))
            .collect()
    }

    pub fn child(&self, owner: Element<'a>, name: &str) -> Option<Element<'a>> {
        owner
            .child(name)
            .filter(|child| self.composition.stays(self.body.with(*child)))
    }

    pub fn name(&self, element: Element<'a>) -> Result<String> {
        self.composition
            .name(self.body.with(element))
            .ok_or_else(|| {
                element.error(format!(
                    "<{}> lacks the attribute `{}`",
                    element.name(),
                    if self.level == 1 { "name" } else { "id" }
                ))
            })
    }

    /// What an identifier of this instance is called in the whole.
    pub fn reference(&self, name: &str) -> String {
        self.composition.name_in(self.body.instance, name)
    }

    /// In the names and units of the whole. `inner` gives the meanings that hide the global ones.
    pub fn translated(&self, math: Math, inner: &dyn Fn(&str) -> Option<Tree>) -> Math {
        let find = |name: &str| self.composition.find(self.body.instance, name);
        let formula = math.formula.rewritten(&mut |node| match node {
            Tree::Name(name) => inner(&name)
                .or_else(|| self.value(find(&name)?))
                .unwrap_or_else(|| Tree::Name(self.reference(&name))),
            Tree::Call(name, arguments)
                if find(&name)
                    .is_some_and(|place| place.element.name() == "functionDefinition") =>
            {
                Tree::Call(self.reference(&name), arguments)
            }
            other => self.conversion.timed(other),
        });
        formula.at(math.line)
    }

    /// As this instance sees it.
    pub fn value(&self, place: Place<'a>) -> Option<Tree> {
        let value = self
            .composition
            .factor(place)
            .divides(Tree::Name(self.composition.name(place)?));
        Some(
            if place.element.name() == "reaction" && self.composition.stays(place) {
                self.conversion.inner_rate(value)
            } else {
                value
            },
        )
    }

    /// The name that is given a value, and that value in the units of the whole.
    pub fn assignment(&self, name: &str, math: Math) -> (String, Math) {
        let factor = self
            .composition
            .find(self.body.instance, name)
            .map(|place| self.composition.factor(place))
            .unwrap_or_default();
        (
            self.reference(name),
            factor.times(math.formula).at(math.line),
        )
    }

    pub fn math(&self, owner: Element) -> Result<Option<Math>> {
        Ok(self
            .written_math(owner)?
            .map(|math| self.translated(math, &|_| None)))
    }

    pub fn written_math(&self, owner: Element) -> Result<Option<Math>> {
        match owner.attribute("formula") {
            Some(text) if self.level == 1 || owner.child("math").is_none() => {
                infix::parse(text, owner.line(), Dialect::SbmlLevel1).map(Some)
            }
            _ => math_of(owner),
        }
    }

    fn functions(&mut self) -> Result<()> {
        for element in self.members(self.body.element, "listOfFunctionDefinitions") {
            if let Some(definition) = annotated_rate_of(element)
                .map_or_else(|| definition_of(element), |own| Ok(Some(own)))?
            {
                let Definition { parameters, body } = definition;
                let body = self.translated(body, &|name| {
                    parameters
                        .iter()
                        .any(|own| own == name)
                        .then(|| Tree::name(name))
                });
                self.model
                    .functions
                    .insert(self.name(element)?, Definition { parameters, body });
            }
        }
        Ok(())
    }

    pub fn declare(&mut self, element: Element<'a>, role: Role, value: Option<Tree>) -> Result<()> {
        let quantity = Quantity::new(self.name(element)?, element.line(), role);
        let is_constant = matches!(quantity.role, Role::Compartment)
            && element.flag("constant")?.unwrap_or(self.level == 2);
        self.model.declare(Quantity {
            is_constant,
            ..quantity.starting_at(value)
        })
    }

    fn quantities(&mut self) -> Result<()> {
        for element in self.members(self.body.element, "listOfCompartments") {
            let mut size = element.value("size")?.or(element.value("volume")?);
            if self.level == 1 {
                size = size.or(Some(1.into()));
            }
            self.declare(element, Role::Compartment, size)?;
        }
        for element in self.members(self.body.element, "listOfSpecies") {
            let conversion = element
                .attribute("conversionFactor")
                .or(self.body.element.attribute("conversionFactor"))
                .map(|name| self.reference(name));
            let conversion = conversion.or_else(|| {
                Some(
                    self.composition.name_in(
                        0,
                        self.composition.instances[0]
                            .body
                            .attribute("conversionFactor")?,
                    ),
                )
            });
            let compartment = element.required("compartment")?;
            // A compartment of no dimensions and no size is only a label.
            let is_point = |place: Place| {
                place
                    .element
                    .value("spatialDimensions")
                    .is_ok_and(|value| value == Some(0.into()))
                    && (self.level < 3 || place.element.attribute("size").is_none())
            };
            let compartment = (!self
                .composition
                .find(self.body.instance, compartment)
                .is_some_and(is_point))
            .then(|| self.reference(compartment));
            self.species(element, compartment.as_deref(), conversion.as_deref())?;
        }
        for element in self.members(self.body.element, "listOfParameters") {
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
        element: Element<'a>,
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

    fn assignments(&mut self) -> Result<()> {
        for element in self.members(self.body.element, "listOfInitialAssignments") {
            if let Some(math) = self.math(element)? {
                let (name, math) = self.assignment(element.required("symbol")?, math);
                self.target(element, &name)?.initial = Some(math);
            }
        }
        for element in self.members(self.body.element, "listOfRules") {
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
            let (name, math) = self.assignment(element.required(attribute)?, math);
            let rule = if is_rate {
                Rule::Rate(self.conversion.time.divides(math.formula).at(math.line))
            } else {
                Rule::Assignment(math)
            };
            if self.target(element, &name)?.rule.replace(rule).is_some() {
                return Err(element.error(format!("`{name}` has two rules")));
            }
        }
        Ok(())
    }

    fn events(&mut self) -> Result<()> {
        for element in self.members(self.body.element, "listOfEvents") {
            let math = |name| {
                self.child(element, name)
                    .map_or(Ok(None), |child| self.math(child))
            };
            let flag = |name| {
                element
                    .child("trigger")
                    .map_or(Ok(None), |trigger| trigger.flag(name))
                    .map(|flag| flag != Some(false))
            };
            let assignment = |own: Element| {
                self.math(own)?
                    .map(|math| Ok(self.assignment(own.required("variable")?, math)))
                    .transpose()
            };
            let assignments = self
                .members(element, "listOfEventAssignments")
                .into_iter()
                .filter_map(|own| assignment(own).transpose());
            let event = Event {
                name: self
                    .name(element)
                    .unwrap_or_else(|_| format!("line {}", element.line())),
                trigger: math("trigger")?,
                assignments: assignments.collect::<Result<_>>()?,
                delay: math("delay")?
                    .map(|math| self.conversion.time.times(math.formula).at(math.line)),
                priority: math("priority")?,
                is_persistent: flag("persistent")?,
                starts_true: flag("initialValue")?,
                uses_trigger_values: element.flag("useValuesFromTriggerTime")? != Some(false),
            };
            self.model.events.push(event);
        }
        Ok(())
    }

    fn omissions(&mut self) {
        let body = self.body.element;
        if body.members("listOfConstraints").next().is_some() {
            self.model.note("the model's constraints are not checked");
        }
        let namespace = body.node.document().root_element().tag_name().namespace();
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

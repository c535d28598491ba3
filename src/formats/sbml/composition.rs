//! The `comp` package: the copies of models within a model, and what is deleted or replaced in them.
//! Smith and others, "SBML Level 3 package: Hierarchical Model Composition".
//!
//! Elements that replace each other form a class. The outermost gives the class its name, and one member stays.

use std::collections::{HashMap, HashSet};

use roxmltree::NodeId;

use super::documents::{Document, source_of};
use super::xml::Element;
use crate::control::{Result, checkpoint};
use crate::formats::model::{Conversion, Factor, Tree};

/// Submodels within submodels can double the model at each level.
const MAX_ELEMENTS: usize = 1_000_000;
const MAX_DEPTH: usize = 64;

/// An element, in one copy of its model.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub instance: usize,
    pub element: Element<'a>,
}

type Key = (usize, NodeId);

impl<'a> Place<'a> {
    fn key(self) -> Key {
        (self.instance, self.element.node.id())
    }

    pub fn with(self, element: Element<'a>) -> Self {
        Self { element, ..self }
    }
}

pub struct Instance<'a> {
    pub body: Element<'a>,
    pub document: usize,
    pub prefix: String,
    /// The submodel element that it stands for.
    origin: Option<Place<'a>>,
    elements: Vec<Element<'a>>,
    identified: HashMap<&'a str, Element<'a>>,
}

#[derive(Default)]
pub struct Composition<'a> {
    /// Each comes after the one that holds it.
    pub instances: Vec<Instance<'a>>,
    copies: HashMap<Key, usize>,
    removed: HashSet<Key>,
    /// The element whose name another has taken, and the parameter that converts between them.
    successors: HashMap<Key, (Place<'a>, Option<&'a str>)>,
    /// The member that stays, where it is not the outermost.
    keepers: HashMap<Key, Place<'a>>,
    /// The names of local parameters.
    locals: HashMap<Key, String>,
}

/// Level 1 has names where the others have identifiers.
pub fn identifier(element: Element<'_>) -> Option<&str> {
    element.attribute(
        if element.node.document().root_element().attribute("level") == Some("1") {
            "name"
        } else {
            "id"
        },
    )
}

fn is_local(element: Element) -> bool {
    element
        .ancestor(2)
        .is_some_and(|owner| owner.name() == "kineticLaw")
}

/// The model of this name in a document, or its main one.
fn model_in<'a>(
    documents: &'a [Document<'a>],
    mut document: usize,
    mut name: Option<&'a str>,
    asker: Element,
) -> Result<(usize, Element<'a>)> {
    for _ in 0..MAX_DEPTH {
        let root = documents[document].xml.root();
        let mut models = root
            .child("model")
            .into_iter()
            .chain(root.members("listOfModelDefinitions"))
            .chain(root.members("listOfExternalModelDefinitions"));
        let model = models.find(|model| name.is_none() || model.attribute("id") == name);
        let model = model.ok_or_else(|| {
            asker.error(name.map_or("the document has no <model>".into(), |name| {
                format!("no model `{name}` is defined")
            }))
        })?;
        if model.name() != "externalModelDefinition" {
            return Ok((document, model));
        }
        let path = source_of(model, documents[document].path, documents[0].path)?;
        document = documents
            .iter()
            .rposition(|known| known.path == path)
            .ok_or_else(|| model.error("the model uses too many files"))?;
        name = model.attribute("modelRef");
    }
    Err(asker.error("the external models refer to each other in a circle"))
}

impl<'a> Composition<'a> {
    pub fn new(documents: &'a [Document<'a>]) -> Result<Self> {
        let (mut composition, mut size) = (Self::default(), 0);
        let mut waiting = std::collections::VecDeque::from([(
            model_in(documents, 0, None, documents[0].xml.root())?,
            String::new(),
            None,
            0,
        )]);
        while let Some(((document, body), prefix, origin, depth)) = waiting.pop_front() {
            checkpoint();
            let (instance, elements) = (composition.instances.len(), body.descendants());
            size += if instance == 0 {
                0
            } else {
                elements.len() + 10
            };
            if size > MAX_ELEMENTS || depth > MAX_DEPTH {
                return Err(
                    body.error("the submodels expand to too large a model, or hold themselves")
                );
            }
            for element in body.members("listOfSubmodels") {
                let model = model_in(
                    documents,
                    document,
                    Some(element.required("modelRef")?),
                    element,
                )?;
                waiting.push_back((
                    model,
                    format!("{prefix}{}__", element.required("id")?),
                    Some(Place { instance, element }),
                    depth + 1,
                ));
            }
            let is_global = |element: &&Element| {
                !is_local(**element) && !matches!(element.name(), "unitDefinition" | "port")
            };
            let identified = elements
                .iter()
                .rev()
                .filter(is_global)
                .filter_map(|element| Some((identifier(*element)?, *element)))
                .collect();
            composition
                .copies
                .extend(origin.map(|origin: Place| (origin.key(), instance)));
            composition.instances.push(Instance {
                body,
                document,
                prefix,
                origin,
                elements,
                identified,
            });
            composition.name_locals(instance);
        }
        (0..composition.instances.len())
            .rev()
            .try_for_each(|instance| composition.connect(instance))?;
        Ok(composition)
    }

    /// A local parameter keeps its name if nothing else in its model has it.
    fn name_locals(&mut self, instance: usize) {
        let Instance {
            elements,
            identified,
            prefix,
            ..
        } = &self.instances[instance];
        let locals = Vec::from_iter(
            elements
                .iter()
                .filter(|element| is_local(**element))
                .filter_map(|element| Some((*element, identifier(*element)?))),
        );
        let mut uses = HashMap::<String, usize>::new();
        locals
            .iter()
            .for_each(|local| *uses.entry(local.1.into()).or_default() += 1);
        for (element, own) in locals {
            let mut name = own.to_owned();
            if uses[own] > 1 || identified.contains_key(own) {
                name = format!(
                    "{}_{own}",
                    element.ancestor(3).and_then(identifier).unwrap_or_default()
                );
                while uses.contains_key(&name) || identified.contains_key(&name[..]) {
                    name.push('_');
                }
                uses.insert(name.clone(), 1);
            }
            self.locals
                .insert(Place { instance, element }.key(), format!("{prefix}{name}"));
        }
    }

    /// What a reference points at, from within an instance.
    fn target(&self, instance: usize, reference: Element<'a>) -> Result<Place<'a>> {
        let Instance {
            body,
            elements,
            identified,
            ..
        } = &self.instances[instance];
        let mut keys = ["portRef", "idRef", "metaIdRef", "unitRef"]
            .into_iter()
            .filter_map(|key| Some((key, reference.attribute(key)?)));
        let (key, name) = keys
            .next()
            .ok_or_else(|| reference.error(format!("<{}> refers to nothing", reference.name())))?;
        let listed = |list| {
            body.members(list)
                .find(|member| member.attribute("id") == Some(name))
        };
        let element = match key {
            "portRef" => listed("listOfPorts").filter(|_| reference.name() != "port"),
            "idRef" => identified.get(name).copied(),
            "metaIdRef" => elements
                .iter()
                .copied()
                .find(|element| element.attribute("metaid") == Some(name)),
            _ => listed("listOfUnitDefinitions"),
        };
        let element =
            element.ok_or_else(|| reference.error(format!("the submodel has no `{name}`")))?;
        let place = if key == "portRef" {
            self.target(instance, element)?
        } else {
            Place { instance, element }
        };
        match reference.child("sBaseRef").or(reference.child("sbaseRef")) {
            Some(inner) => self.target(self.copy(place, inner)?, inner),
            None => Ok(place),
        }
    }

    fn copy(&self, submodel: Place, asker: Element) -> Result<usize> {
        self.copies
            .get(&submodel.key())
            .copied()
            .ok_or_else(|| asker.error("this must refer to a submodel"))
    }

    fn outermost(&self, place: Place<'a>) -> Place<'a> {
        std::iter::successors(Some(place), |place| {
            Some(self.successors.get(&place.key())?.0)
        })
        .last()
        .unwrap_or(place)
    }

    fn keeper(&self, place: Place<'a>) -> Place<'a> {
        self.keepers.get(&place.key()).copied().unwrap_or(place)
    }

    fn connect(&mut self, instance: usize) -> Result<()> {
        for element in self.instances[instance].elements.clone() {
            let own = Place { instance, element };
            for deletion in element.members("listOfDeletions") {
                let target = self.outermost(self.target(self.copy(own, deletion)?, deletion)?);
                self.removed.insert(self.keeper(target).key());
            }
            for reference in element
                .members("listOfReplacedElements")
                .filter(|reference| reference.attribute("deletion").is_none())
                .chain(element.child("replacedBy"))
            {
                let name = reference.required("submodelRef")?;
                let submodel = self
                    .find(instance, name)
                    .ok_or_else(|| reference.error(format!("there is no submodel `{name}`")))?;
                let (inner, outer) = (
                    self.outermost(self.target(self.copy(submodel, reference)?, reference)?),
                    self.outermost(own),
                );
                if inner.key() == outer.key() {
                    continue;
                }
                let [loser, winner] = if reference.name() == "replacedBy" {
                    [outer, inner]
                } else {
                    [inner, outer]
                }
                .map(|place| self.keeper(place));
                self.removed.insert(loser.key());
                self.keepers.insert(outer.key(), winner);
                self.successors.insert(
                    inner.key(),
                    (outer, reference.attribute("conversionFactor")),
                );
            }
        }
        Ok(())
    }

    pub fn find(&self, instance: usize, name: &str) -> Option<Place<'a>> {
        self.instances[instance]
            .identified
            .get(name)
            .map(|&element| Place { instance, element })
    }

    pub fn stays(&self, place: Place) -> bool {
        !self.removed.contains(&place.key())
    }

    /// Whether its name is gone with it.
    pub fn is_deleted(&self, place: Place) -> bool {
        !self.stays(place)
            && !self.successors.contains_key(&place.key())
            && !self.keepers.contains_key(&place.key())
    }

    /// Whether neither it nor a submodel around it is removed.
    pub fn is_used(&self, instance: usize) -> bool {
        self.instances[instance]
            .origin
            .is_none_or(|origin| self.stays(origin) && self.is_used(origin.instance))
    }

    /// In the whole model.
    pub fn name(&self, place: Place<'a>) -> Option<String> {
        let place = self.outermost(place);
        self.locals.get(&place.key()).cloned().or_else(|| {
            Some(format!(
                "{}{}",
                self.instances[place.instance].prefix,
                identifier(place.element)?
            ))
        })
    }

    /// Of what an identifier means in an instance, even if that is nothing.
    pub fn name_in(&self, instance: usize, name: &str) -> String {
        self.find(instance, name)
            .and_then(|place| self.name(place))
            .unwrap_or_else(|| format!("{}{name}", self.instances[instance].prefix))
    }

    fn parameter(&self, instance: usize, name: Option<&str>, depth: usize) -> Factor {
        let value = |name| {
            self.find(instance, name)
                .filter(|_| depth < MAX_DEPTH)
                .map_or_else(Factor::default, |place| {
                    self.factor_within(place, depth + 1)
                })
                .divides(Tree::Name(self.name_in(instance, name)))
        };
        Factor(name.map(value))
    }

    fn factor_within(&self, place: Place<'a>, depth: usize) -> Factor {
        self.successors
            .get(&place.key())
            .map_or_else(Factor::default, |&(outer, name)| {
                self.parameter(outer.instance, name, depth)
                    .and(&self.factor_within(outer, depth))
            })
    }

    /// What turns its value into that of its name in the whole model.
    pub fn factor(&self, place: Place<'a>) -> Factor {
        self.factor_within(place, 0)
    }

    pub fn conversion(&self, instance: usize) -> Conversion {
        let Some(Place { instance, element }) = self.instances[instance].origin else {
            return Conversion::default();
        };
        let [time, extent] = ["timeConversionFactor", "extentConversionFactor"]
            .map(|key| self.parameter(instance, element.attribute(key), 0));
        Conversion { time, extent }.and(&self.conversion(instance))
    }
}

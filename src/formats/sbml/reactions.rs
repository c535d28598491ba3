//! SBML's reactions: stoichiometry in its four spellings, and local parameters.

use super::composition::identifier;
use super::predefined;
use super::reader::Reader;
use super::xml::Element;
use crate::control::Result;
use crate::formats::model::{Math, Participant, Reaction, Role, Tree};

const LOCAL_LISTS: [&str; 2] = ["listOfParameters", "listOfLocalParameters"];

impl<'a> Reader<'a, '_> {
    pub fn reactions(&mut self) -> Result<()> {
        let elements = self.members(self.body.element, "listOfReactions");
        let first = self.model.reactions.len();
        for &element in &elements {
            let reaction = Reaction {
                name: self.name(element)?,
                line: element.line(),
                reactants: self.participants(element, "listOfReactants")?,
                products: self.participants(element, "listOfProducts")?,
                rate: None,
                is_fast: element.flag("fast")? == Some(true),
            };
            self.model.reactions.push(reaction);
        }
        // The local parameters are listed after all the others.
        for (element, index) in elements.into_iter().zip(first..) {
            if let Some(law) = self.child(element, "kineticLaw") {
                self.model.reactions[index].rate =
                    self.rate(law, self.model.reactions[index].reactants.len())?;
            }
        }
        Ok(())
    }

    fn participants(
        &mut self,
        reaction: Element<'a>,
        list: &'static str,
    ) -> Result<Vec<Participant>> {
        let mut participants = Vec::new();
        for element in self.members(reaction, list) {
            let species = element
                .attribute("specie")
                .map_or_else(|| element.required("species"), Ok)?;
            let mut coefficient = element.value("stoichiometry")?.unwrap_or(1.into());
            if let Some(denominator) = element.value("denominator")? {
                coefficient = coefficient / denominator;
            }
            if let Some(math) = element
                .child("stoichiometryMath")
                .map_or(Ok(None), |owner| self.math(owner))?
            {
                coefficient = math.formula;
            }
            if let Some(name) = self.name(element).ok().filter(|_| self.level == 3) {
                self.declare(element, Role::Parameter, Some(coefficient))?;
                coefficient = Tree::Name(name);
            }
            participants.push(Participant {
                species: self.reference(species),
                coefficient,
            });
        }
        Ok(participants)
    }

    fn rate(&mut self, law: Element<'a>, reactants: usize) -> Result<Option<Math>> {
        for local in LOCAL_LISTS.map(|list| self.members(law, list)).concat() {
            self.declare(local, Role::Parameter, local.value("value")?)?;
        }
        let Some(mut math) = self.written_math(law)? else {
            return Ok(None);
        };
        if self.level == 1 {
            math = predefined::written_out(math, reactants, self.model)?;
        }
        let locals = Vec::from_iter(
            LOCAL_LISTS
                .into_iter()
                .flat_map(|list| law.members(list))
                .map(|local| self.body.with(local))
                .filter(|local| !self.composition.is_deleted(*local)),
        );
        let math = self.translated(math, &|name| {
            self.value(
                *locals
                    .iter()
                    .find(|local| identifier(local.element) == Some(name))?,
            )
        });
        Ok(Some(self.conversion.outer_rate(math.formula).at(math.line)))
    }
}

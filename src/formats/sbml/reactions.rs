//! SBML's reactions: stoichiometry in its four spellings, and local parameters.

use std::collections::HashMap;

use super::mathml::math_of;
use super::reader::Reader;
use super::xml::Element;
use crate::control::Result;
use crate::formats::model::{Math, Participant, Quantity, Reaction, Role, Tree, listed};

fn local_parameters<'a>(law: Element<'a>) -> impl Iterator<Item = Element<'a>> {
    law.members("listOfParameters")
        .chain(law.members("listOfLocalParameters"))
}

impl Reader {
    pub fn reactions(&mut self, body: Element) -> Result<()> {
        let (mut uses, mut fast) = (HashMap::new(), Vec::new());
        for element in body.members("listOfReactions") {
            let name = self.identifier(element)?;
            *uses.entry(name).or_insert(0) += 1;
            for local in element
                .child("kineticLaw")
                .into_iter()
                .flat_map(local_parameters)
            {
                *uses.entry(self.identifier(local)?).or_insert(0) += 1;
            }
            if element.flag("fast")? == Some(true) {
                fast.push(name);
            }
            let reaction = Reaction {
                name: name.to_owned(),
                line: element.line(),
                reactants: self.participants(element, "listOfReactants")?,
                products: self.participants(element, "listOfProducts")?,
                rate: None,
            };
            self.model.reactions.push(reaction);
        }
        // Local parameters are named once all global names are known.
        for (index, element) in body.members("listOfReactions").enumerate() {
            if let Some(law) = element.child("kineticLaw") {
                self.model.reactions[index].rate =
                    self.rate(self.identifier(element)?, law, &uses)?;
            }
        }
        if !fast.is_empty() {
            self.model.note(format!(
                "reactions marked as fast run at their stated rates, not at equilibrium: {}",
                listed(fast)
            ));
        }
        Ok(())
    }

    fn participants(&mut self, reaction: Element, list: &'static str) -> Result<Vec<Participant>> {
        let mut participants = Vec::new();
        for element in reaction.members(list) {
            let species = element
                .attribute("specie")
                .map_or_else(|| element.required("species"), Ok)?;
            let mut coefficient = element.value("stoichiometry")?.unwrap_or(1.into());
            if let Some(denominator) = element.value("denominator")? {
                coefficient = coefficient / denominator;
            }
            if let Some(owner) = element.child("stoichiometryMath")
                && let Some(math) = math_of(owner)?
            {
                coefficient = math.formula;
            }
            if let Some(name) = element.attribute("id").filter(|_| self.level == 3) {
                let quantity = Quantity::new(name, element.line(), Role::Parameter);
                self.model
                    .declare(quantity.starting_at(Some(coefficient)))?;
                coefficient = Tree::name(name);
            }
            participants.push(Participant {
                species: species.to_owned(),
                coefficient,
            });
        }
        Ok(participants)
    }

    /// A local parameter keeps its name if nothing else in the model has it.
    fn rate(
        &mut self,
        reaction: &str,
        law: Element,
        uses: &HashMap<&str, usize>,
    ) -> Result<Option<Math>> {
        let mut renamed = HashMap::new();
        for local in local_parameters(law) {
            let own = self.identifier(local)?;
            let mut name = own.to_owned();
            if uses[own] > 1 || self.model.get(own).is_some() {
                name = format!("{reaction}_{own}");
                while uses.contains_key(name.as_str()) || self.model.get(&name).is_some() {
                    name.push('_');
                }
            }
            self.model
                .add_parameter(&name, local.line(), local.value("value")?)?;
            renamed.insert(own, name);
        }
        let mut rate = self.math(law)?;
        if let Some(rate) = &mut rate {
            rate.formula.for_each_name(&mut |name| {
                if let Some(new) = renamed.get(name.as_str()) {
                    name.clone_from(new);
                }
            });
        }
        Ok(rate)
    }
}

//! What an Antimony file says, with every compound statement taken apart.

use std::collections::HashMap;

use crate::formats::model::{Definition, Participant, Tree};

#[derive(Default)]
pub struct Library {
    pub modules: Vec<Module>,
    /// The statements outside all modules.
    pub loose: Module,
    /// The module marked with `*`.
    pub starred: Option<usize>,
    pub functions: HashMap<String, Definition>,
    pub notes: Vec<String>,
}

#[derive(Default)]
pub struct Module {
    pub name: String,
    pub interface: Vec<String>,
    pub statements: Vec<Statement>,
}

/// One fact about one name.
#[derive(Clone)]
pub struct Statement {
    pub subject: String,
    pub fact: Fact,
    pub line: usize,
}

#[derive(Clone)]
pub enum Fact {
    Species,
    Compartment,
    Constant,
    Variable,
    SubstanceOnly,
    Inside(String),
    /// No formula takes an earlier one away.
    Set(Assignment, Option<Tree>),
    Reaction {
        reactants: Vec<Participant>,
        products: Vec<Participant>,
    },
    Event,
    /// The subject is from now on called so.
    Same(String),
    Deleted,
    /// A copy of the module at that place in the library.
    Submodel(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Assignment {
    /// An initial value, or the rate of a reaction.
    Value,
    Rule,
    Rate,
    Algebraic,
    /// The subject `model` stands for every species that has no factor of its own.
    ConversionFactor,
}

impl Statement {
    pub fn for_each_name(&mut self, visit: &mut dyn FnMut(&mut String)) {
        visit(&mut self.subject);
        match &mut self.fact {
            Fact::Inside(name) | Fact::Same(name) => visit(name),
            Fact::Set(_, Some(formula)) => formula.for_each_name(visit),
            Fact::Reaction {
                reactants,
                products,
            } => {
                for participant in reactants.iter_mut().chain(products) {
                    visit(&mut participant.species);
                    participant.coefficient.for_each_name(visit);
                }
            }
            _ => {}
        }
    }
}

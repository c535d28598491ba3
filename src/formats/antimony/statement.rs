//! What an Antimony file says, with every compound statement taken apart.

use std::collections::HashMap;

use crate::formats::model::{Conversion, Definition, Event, Factor, Participant, Tree};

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
    Event(Box<Event>),
    /// The subject, times any factor, is from now on one with that name.
    Same(String, Factor),
    Deleted,
    /// A copy of the module at that place in the library.
    Submodel(usize, Conversion),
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
    pub fn formulas_mut(&mut self) -> Vec<&mut Tree> {
        match &mut self.fact {
            Fact::Set(_, formula) | Fact::Same(_, Factor(formula)) => formula.iter_mut().collect(),
            Fact::Submodel(_, Conversion { time, extent }) => {
                time.0.iter_mut().chain(&mut extent.0).collect()
            }
            Fact::Reaction {
                reactants,
                products,
            } => reactants
                .iter_mut()
                .chain(products)
                .map(|participant| &mut participant.coefficient)
                .collect(),
            Fact::Event(event) => event.formulas_mut().collect(),
            _ => Vec::new(),
        }
    }

    /// The names outside its formulas.
    pub fn names_mut(&mut self) -> Vec<&mut String> {
        let others = match &mut self.fact {
            Fact::Inside(name) | Fact::Same(name, _) => vec![name],
            Fact::Reaction {
                reactants,
                products,
            } => reactants
                .iter_mut()
                .chain(products)
                .map(|participant| &mut participant.species)
                .collect(),
            Fact::Event(event) => event
                .assignments
                .iter_mut()
                .map(|assignment| &mut assignment.0)
                .collect(),
            _ => Vec::new(),
        };
        std::iter::once(&mut self.subject).chain(others).collect()
    }

    pub fn for_each_name(&mut self, visit: &mut dyn FnMut(&mut String)) {
        self.names_mut().into_iter().for_each(&mut *visit);
        self.formulas_mut()
            .into_iter()
            .for_each(|formula| formula.for_each_name(visit));
    }
}

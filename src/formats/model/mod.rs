//! A kinetic model as its file states it. Every reader fills in a `Model`, whose meaning is SBML's,
//! and one lowering turns it into a network.

mod conversion;
mod evaluation;
mod functions;
mod lowering;
mod tree;

use std::collections::HashMap;

pub use crate::control::listed;
pub use conversion::{Conversion, Factor};
pub use tree::{MAX_DEPTH, Operator, Tree};

use super::text::at_line;
use crate::control::Result;

#[derive(Default)]
pub struct Model {
    pub quantities: Vec<Quantity>,
    positions: HashMap<String, usize>,
    pub functions: HashMap<String, Definition>,
    pub reactions: Vec<Reaction>,
    /// Formulas that are zero at all times.
    pub algebraic_rules: Vec<Math>,
    pub events: Vec<Event>,
    /// The volumes that constant species have when a tank sets them free.
    pub reservoirs: Vec<(String, Math)>,
    pub units: Vec<(String, String)>,
    pub notes: Vec<String>,
}

/// A formula and the line that states it.
#[derive(Clone, Debug)]
pub struct Math {
    pub formula: Tree,
    pub line: usize,
}

pub struct Definition {
    pub parameters: Vec<String>,
    pub body: Math,
}

/// Anything with a name and a number: a species, a compartment or a parameter.
pub struct Quantity {
    pub name: String,
    pub line: usize,
    pub role: Role,
    /// What the name stands for at the start.
    pub initial: Option<Math>,
    pub rule: Option<Rule>,
    /// Whether the file says that no rule may determine it.
    pub is_constant: bool,
}

pub enum Role {
    Parameter,
    /// A parameter that is declared to vary, so that an algebraic rule may determine it.
    Variable,
    Compartment,
    Species(Species),
}

#[derive(Default)]
pub struct Species {
    /// None in a compartment that has no size.
    pub compartment: Option<String>,
    pub measure: Measure,
    pub freedom: Freedom,
    /// Multiplies the changes that reactions make.
    pub conversion: Option<Tree>,
}

/// What the name of a species means in a formula.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Measure {
    #[default]
    Concentration,
    Amount,
}

/// What may change a species.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Freedom {
    #[default]
    Reactions,
    Rules,
    Nothing,
}

pub enum Rule {
    Assignment(Math),
    Rate(Math),
}

pub struct Reaction {
    pub name: String,
    pub line: usize,
    pub reactants: Vec<Participant>,
    pub products: Vec<Participant>,
    /// An amount per time.
    pub rate: Option<Math>,
    /// Whether it is at equilibrium at all times.
    pub is_fast: bool,
}

/// The fields mean what those of a network's event do.
#[derive(Clone)]
pub struct Event {
    pub name: String,
    /// With none it never fires.
    pub trigger: Option<Math>,
    pub assignments: Vec<(String, Math)>,
    pub delay: Option<Math>,
    pub priority: Option<Math>,
    pub is_persistent: bool,
    pub starts_true: bool,
    pub uses_trigger_values: bool,
}

impl Event {
    pub fn formulas_mut(&mut self) -> impl Iterator<Item = &mut Tree> {
        let values = self
            .assignments
            .iter_mut()
            .map(|assignment| &mut assignment.1);
        values
            .chain(&mut self.trigger)
            .chain(&mut self.delay)
            .chain(&mut self.priority)
            .map(|math| &mut math.formula)
    }

    pub fn named(name: String) -> Self {
        Self {
            name,
            trigger: None,
            assignments: Vec::new(),
            delay: None,
            priority: None,
            is_persistent: true,
            starts_true: true,
            uses_trigger_values: true,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Participant {
    pub species: String,
    pub coefficient: Tree,
}

impl Quantity {
    pub fn new(name: impl Into<String>, line: usize, role: Role) -> Self {
        Self {
            name: name.into(),
            line,
            role,
            initial: None,
            rule: None,
            is_constant: false,
        }
    }

    pub fn starting_at(mut self, value: Option<Tree>) -> Self {
        self.initial = value.map(|formula| formula.at(self.line));
        self
    }

    pub fn species(&self) -> Option<&Species> {
        match &self.role {
            Role::Species(species) => Some(species),
            _ => None,
        }
    }
}

impl Model {
    pub fn declare(&mut self, quantity: Quantity) -> Result<()> {
        if let Some(first) = self.get(&quantity.name) {
            let cause = format!("`{}` is already defined on line {}", first.name, first.line);
            return Err(at_line(quantity.line, cause));
        }
        self.positions
            .insert(quantity.name.clone(), self.quantities.len());
        self.quantities.push(quantity);
        Ok(())
    }

    pub fn get(&self, name: &str) -> Option<&Quantity> {
        Some(&self.quantities[*self.positions.get(name)?])
    }

    pub fn get_mut(&mut self, name: &str) -> Option<&mut Quantity> {
        Some(&mut self.quantities[*self.positions.get(name)?])
    }

    /// `wanted`, lengthened until no quantity has it.
    pub fn unused_name(&self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.positions.contains_key(&name) {
            name.push('_');
        }
        name
    }

    /// Declares a parameter under `wanted` or, if that is taken, a name like it.
    pub fn add_parameter(
        &mut self,
        wanted: &str,
        line: usize,
        value: Option<Tree>,
    ) -> Result<Tree> {
        let name = self.unused_name(wanted);
        self.declare(Quantity::new(&name, line, Role::Parameter).starting_at(value))?;
        Ok(Tree::Name(name))
    }

    pub fn note(&mut self, text: impl Into<String>) {
        let text = text.into();
        if !self.notes.contains(&text) {
            self.notes.push(text);
        }
    }
}

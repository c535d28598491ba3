//! Formulas of the graph in names, and the way between them and expressions.
//!
//! An expression is one cancelled fraction, which suits exact algebra and can swell. A formula stays as
//! it was written, and is expanded only on demand.

mod conversion;
mod sampled;
mod text;

use std::any::Any;
use std::collections::BTreeSet;

use super::expression::{Atom, Expression, Symbol};
use crate::algebra::arith::real::Ball;
use crate::algebra::roots::Algebraic;
use crate::numerics::graph::{Formula, Leaf, Map, Rewriter, key_of};
pub use conversion::{ExactNumber, ExactNumbers, ExactSource, Expander, expand};
pub use sampled::Sampled;
pub use text::{as_written, in_words};

impl Leaf for Symbol {
    fn key(&self) -> u64 {
        key_of(self)
    }

    fn equals(&self, other: &dyn Leaf) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }

    fn is_constant(&self) -> bool {
        false
    }
}

/// An atom that the graph has no node for, such as a `RootOf` or a function without a definition.
impl Leaf for Atom {
    fn key(&self) -> u64 {
        key_of(self)
    }

    fn equals(&self, other: &dyn Leaf) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }

    fn enclosure(&self, precision: u64) -> Option<Ball> {
        let value = Expression::from(self.clone());
        value
            .is_real()
            .ok()?
            .then_some(value.enclosure(precision).ok()?.re)
    }

    fn is_constant(&self) -> bool {
        Self::is_constant(self)
    }
}

impl From<&Symbol> for Formula {
    fn from(name: &Symbol) -> Self {
        Self::leaf(name.clone())
    }
}

/// For a real number.
impl From<Algebraic> for Formula {
    fn from(value: Algebraic) -> Self {
        (&Expression::algebraic(value, super::expression::Notation::Decimal)).into()
    }
}

pub fn names<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> BTreeSet<Symbol> {
    let mut names = BTreeSet::new();
    for node in Formula::varying_nodes(formulas) {
        names.extend(node.as_leaf::<Symbol>().cloned());
        names.extend(
            node.as_leaf::<Atom>()
                .into_iter()
                .flat_map(|atom| Expression::from(atom.clone()).symbols()),
        );
    }
    names
}

/// Puts formulas for names, all at once. What it has rewritten once it remembers.
#[derive(Default)]
pub struct Substitution {
    values: Map<Symbol, Formula>,
    rewriter: Rewriter,
}

impl Substitution {
    pub fn new(values: impl IntoIterator<Item = (Symbol, Formula)>) -> Self {
        Self {
            values: values.into_iter().collect(),
            rewriter: Rewriter::default(),
        }
    }

    /// Puts unknown `k` for name `k`.
    pub fn numbering<'a>(names: impl IntoIterator<Item = &'a Symbol>) -> Self {
        Self::new(names.into_iter().cloned().zip((0..).map(Formula::unknown)))
    }

    /// For a name that no formula so far has held.
    pub fn insert(&mut self, name: Symbol, value: Formula) {
        self.values.insert(name, value);
    }

    pub fn get(&self, name: &Symbol) -> Option<&Formula> {
        self.values.get(name)
    }

    /// The result is undefined where a divisor becomes zero.
    pub fn apply(&mut self, formula: &Formula) -> Formula {
        let values = &self.values;
        self.rewriter.rewrite(formula, &mut |_, node| {
            let opaque: Expression = match (node.as_leaf::<Symbol>(), node.as_leaf::<Atom>()) {
                (Some(name), _) if name.indices().is_empty() || values.contains_key(name) => {
                    return values.get(name).cloned();
                }
                (Some(name), _) => name.clone().into(),
                (_, atom) => atom?.clone().into(),
            };
            let image = opaque.substitute(&mut |name| expand(values.get(name)?).ok());
            Some(image.map_or_else(|_| Formula::undefined(), |image| (&image).into()))
        })
    }

    pub fn apply_all<'a>(
        &mut self,
        formulas: impl IntoIterator<Item = &'a Formula>,
    ) -> Vec<Formula> {
        formulas
            .into_iter()
            .map(|formula| self.apply(formula))
            .collect()
    }
}

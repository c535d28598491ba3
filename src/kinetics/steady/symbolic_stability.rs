//! The stability of a state that is a formula: whether it is the same throughout, and else where it holds.
//!
//! The conditions are Lienard and Chipart's: Gantmacher, "The theory of matrices", chapter 15.

use super::Stability;
use super::equations::Equations;
use super::exact::evident_signs::EvidentSigns;
use super::exact::formulas::plain_roots;
use super::jacobian::Block;
use super::sheet::Sheet;
use crate::algebra::arith::Sign;
use crate::algebra::roots::hurwitz_determinants;
use crate::control::{Error, Result};
use crate::numerics::graph::{Formula, Signs};
use crate::symbolic::expression::{Atom, Expression, Function, matrix};

/// Past these sizes, of a state and of a block, Routh's array swells and its signs are hardly ever evident.
const MAX_TERMS: usize = 300;
const MAX_ORDER: usize = 4;

fn size(value: &Expression) -> usize {
    value.term_count() + value.denominator().term_count()
}

pub struct SymbolicJacobian {
    blocks: Vec<Block<Expression>>,
    /// `None` if a name or a function in it may be negative.
    signs: Option<EvidentSigns>,
}

impl SymbolicJacobian {
    pub fn new(equations: &Equations, sheet: &Sheet<Expression>) -> Result<Self> {
        let (jacobian, network) = (equations.jacobian(), &equations.network);
        if sheet
            .evaluate(network.species(), &jacobian.seams)?
            .iter()
            .any(Expression::is_zero)
        {
            return Err(Error::unable("a rate has no derivative at this state"));
        }
        let entries = sheet.evaluate(network.species(), &jacobian.entries)?;
        let is_positive = |atom: &Atom| match atom {
            Atom::Symbol(name) => network
                .index_of(name)
                .is_none_or(|species| network.signs()[species] != Signs::ANY),
            Atom::Application { function, .. } => matches!(
                function,
                Function::Exp | Function::Power | Function::Abs | Function::Cosh
            ),
            _ => true,
        };
        let signs = entries
            .iter()
            .flat_map(Expression::atoms)
            .all(is_positive)
            .then(|| EvidentSigns {
                positive: sheet
                    .conditions
                    .iter()
                    .filter(|own| !own.1.holds(Sign::Negative))
                    .map(|own| own.0.clone())
                    .collect(),
            });
        let blocks = jacobian
            .blocks(|entry| entries[entry].is_zero())
            .iter()
            .filter_map(|block| block.map(|&entry| Some(entries[entry].clone())))
            .collect();
        Ok(Self { blocks, signs })
    }

    /// Whether it is short enough to be looked at unasked.
    pub fn is_within_reach(equations: &Equations, sheet: &Sheet<Expression>) -> bool {
        let is_plain = |value: &Expression| {
            size(value) <= MAX_TERMS
                && value
                    .atoms()
                    .iter()
                    .all(|atom| !atom.is_algebraic() || matches!(atom, Atom::Radical { .. }))
        };
        sheet.values.iter().all(is_plain)
            || Formula::varying_nodes(&equations.jacobian().entries)
                .iter()
                .all(|node| node.as_unknown().is_none())
    }

    fn is_closed(&self, block: &Block<Expression>) -> bool {
        self.signs
            .as_ref()
            .is_some_and(|signs| block.is_closed_compartment(signs))
    }

    /// Whether the characteristic polynomial of each block is cheap.
    pub fn is_small(&self) -> bool {
        self.blocks.iter().all(|block| {
            let terms: usize = block
                .rows
                .iter()
                .flat_map(|row| row.values())
                .map(size)
                .sum();
            block.order() <= 1
                || block.order() <= MAX_ORDER && terms * block.order() <= MAX_TERMS
                || self.is_closed(block)
        })
    }

    /// `None` unless the formulas show that it is the same wherever the state exists.
    pub fn stability(&self) -> Option<Stability> {
        let signs = self.signs.as_ref().filter(|_| self.is_small())?;
        self.blocks
            .iter()
            .map(|block| {
                if self.is_closed(block) {
                    Some(Stability::default())
                } else {
                    block.routh(signs)
                }
            })
            .sum()
    }

    fn characteristic(block: &Block<Expression>) -> Result<Vec<Expression>> {
        matrix::characteristic(&block.matrix(&EvidentSigns::default()), None)
    }

    pub fn eigenvalues(&self) -> Result<Vec<Expression>> {
        Ok(self
            .blocks
            .iter()
            .map(|block| plain_roots(&Self::characteristic(block)?))
            .collect::<Result<Vec<_>>>()?
            .concat())
    }

    /// Formulas that are all positive just where the state attracts, across a family of this dimension. `None` if it never does.
    pub fn stable_when(&self, dimension: usize) -> Result<Option<Vec<Expression>>> {
        let (mut zeros, mut conditions, mut signs) = (0, Vec::new(), self.signs.clone());
        for block in self.blocks.iter().filter(|block| !self.is_closed(block)) {
            let mut coefficients = Self::characteristic(block)?;
            zeros += coefficients
                .drain(
                    ..coefficients
                        .iter()
                        .take_while(|value| value.is_zero())
                        .count(),
                )
                .count();
            let minors = hurwitz_determinants(&EvidentSigns::default(), &coefficients);
            let alternate = |values: &[Expression], skipped: usize| {
                Vec::from_iter(values.iter().skip(skipped).step_by(2).cloned())
            };
            for value in [
                alternate(&coefficients, 0),
                alternate(&minors, minors.len() % 2),
            ]
            .concat()
            {
                let essence = signs
                    .as_ref()
                    .map_or_else(|| value.clone(), |signs| signs.essence(&value));
                match essence
                    .is_constant()
                    .then(|| essence.sign())
                    .transpose()?
                    .flatten()
                {
                    Some(Sign::Positive) => {}
                    Some(_) => return Ok(None),
                    None => {
                        signs
                            .iter_mut()
                            .for_each(|signs| signs.positive.push(essence.clone()));
                        conditions.push(essence);
                    }
                }
            }
        }
        Ok((zeros == dimension).then_some(conditions))
    }
}

//! Quantifier elimination over the reals.
//!
//! The innermost quantifiers are pushed inwards and linear variables are substituted away. What is
//! left is decided cell by cell in a partial cylindrical decomposition, and the true cells of the
//! free variables' space are described by signs.

use std::collections::BTreeSet;

use super::abbreviation::abbreviated;
use super::decomposition::{Cell, Decomposition};
use super::description::describe;
use super::matrix::{Signs, irreducible_factors};
use super::ordering::Ordering;
use super::projection::{Cells, Projection};
use super::rewriting::{conjuncts, mentions, solve_for, substitute_virtually};
use super::stack::Stack;
use crate::algebra::arith::Sign;
use crate::algebra::poly::{Formula, Polynomial};
use crate::control::{Result, checkpoint, parallel};

/// With this many variables a decomposition is cheap, and gives the shortest formulas. With more,
/// substitution is preferred, and its result is left as it is.
const FEW_VARIABLES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Exists,
    ForAll,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub quantifier: Quantifier,
    pub variables: Vec<usize>,
}

fn variables_of(formula: &Formula) -> BTreeSet<usize> {
    formula
        .polynomials()
        .into_iter()
        .flat_map(Polynomial::variables)
        .collect()
}

/// Without the variables that do not occur or are bound again further in, and with neighbours of
/// one kind joined.
fn tidied(blocks: &[Block], formula: &Formula) -> Vec<Block> {
    let mut unbound = variables_of(formula);
    let mut inside_out: Vec<Block> = Vec::new();
    for block in blocks.iter().rev() {
        let variables: Vec<usize> = block
            .variables
            .iter()
            .copied()
            .filter(|variable| unbound.remove(variable))
            .collect();
        match inside_out.last_mut() {
            Some(inner) if inner.quantifier == block.quantifier => {
                inner.variables.extend(variables)
            }
            _ if variables.is_empty() => {}
            _ => inside_out.push(Block {
                quantifier: block.quantifier,
                variables,
            }),
        }
    }
    inside_out.into_iter().rev().collect()
}

fn is_open(formula: &Formula) -> bool {
    formula
        .atoms()
        .iter()
        .all(|(_, comparison)| !comparison.holds(Sign::Zero))
}

/// A cell of the free variables' space, or a whole cylinder, with the formula's truth on it.
struct Leaf {
    path: Vec<usize>,
    signs: Signs,
    truth: bool,
}

struct Search<'a> {
    decomposition: Decomposition<'a>,
    /// That of each level; the free variables come first.
    quantifiers: &'a [Option<Quantifier>],
    /// From this level on the witnesses form an open set, so sectors find them.
    open_level: usize,
}

impl Search<'_> {
    fn truth(&self, cell: &Cell) -> Result<bool> {
        let matrix = &self.decomposition.matrix;
        if let Some(truth) = matrix.truth(&cell.signs) {
            return Ok(truth);
        }
        let level = cell.path.len();
        let is_last = level + 1 == self.quantifiers.len();
        let columns: Vec<usize> = self
            .decomposition
            .columns_at(level)
            .filter(|&column| !is_last || matrix.waits_for(column, &cell.signs))
            .collect();
        let mut cells = self
            .decomposition
            .lift_by(cell, &columns, Stack::sample)?
            .cells;
        cells.retain(|cell| level < self.open_level || !cell.is_section());
        cells.sort_by_key(|cell| (matrix.truth(&cell.signs).is_none(), cell.is_section()));
        let deciding = self.quantifiers[level] == Some(Quantifier::Exists);
        for cell in &cells {
            if self.truth(cell)? == deciding {
                return Ok(deciding);
            }
        }
        Ok(!deciding)
    }

    fn leaves(&self, cell: &Cell) -> Result<Vec<Leaf>> {
        if self.quantifiers.get(cell.path.len()) != Some(&None)
            || self.decomposition.matrix.truth(&cell.signs).is_some()
        {
            return Ok(vec![Leaf {
                path: cell.path.clone(),
                signs: cell.signs.clone(),
                truth: self.truth(cell)?,
            }]);
        }
        let above = parallel::map(&self.decomposition.lift(cell)?.cells, |cell| {
            self.leaves(cell)
        });
        Ok(above
            .into_iter()
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect())
    }
}

/// For tidied blocks, of which the innermost is existential.
pub(super) fn decompose(blocks: &[Block], formula: &Formula) -> Result<Formula> {
    let mut free = variables_of(formula);
    free.retain(|variable| {
        blocks
            .iter()
            .all(|block| !block.variables.contains(variable))
    });
    let mut quantifiers = vec![None; free.len()];
    quantifiers.extend(
        blocks
            .iter()
            .flat_map(|block| vec![Some(block.quantifier); block.variables.len()]),
    );
    let groups: Vec<Vec<usize>> = std::iter::once(free.into_iter().collect())
        .chain(blocks.iter().map(|block| block.variables.clone()))
        .collect();
    let ordering = Ordering::new(&formula.polynomials(), &groups);
    let formula = formula.map(|polynomial| ordering.apply(polynomial));
    let open_level = quantifiers.len()
        - blocks
            .last()
            .filter(|_| is_open(&formula))
            .map_or(0, |block| block.variables.len());
    let mut projection = Projection::new(
        quantifiers.len(),
        if open_level == 0 {
            Cells::Open
        } else {
            Cells::All
        },
        Vec::new(),
    );
    let mut additions = irreducible_factors(&formula);
    loop {
        projection.extend(additions)?;
        let search = Search {
            decomposition: Decomposition::new(&projection, &formula),
            quantifiers: &quantifiers,
            open_level,
        };
        let leaves = search.leaves(&search.decomposition.origin())?;
        additions = search.decomposition.separators(
            leaves
                .iter()
                .map(|leaf| (&leaf.path[..], &leaf.signs, leaf.truth)),
        )?;
        if additions.is_empty() {
            let columns: Vec<Polynomial> = search
                .decomposition
                .columns
                .iter()
                .map(|column| (*column).clone())
                .collect();
            let [inside, outside] = [true, false].map(|truth| {
                leaves
                    .iter()
                    .filter(|leaf| leaf.truth == truth)
                    .map(|leaf| &leaf.signs)
                    .collect::<Vec<_>>()
            });
            return Ok(describe(&columns, &inside, &outside, Cells::All)
                .map(|polynomial| ordering.undo(polynomial)));
        }
    }
}

/// Eliminates, without tidying the result.
fn reduce(blocks: &[Block], formula: &Formula) -> Result<Formula> {
    checkpoint();
    let blocks = tidied(blocks, formula);
    let Some(Block {
        quantifier,
        variables,
    }) = blocks.last()
    else {
        return Ok(formula.clone());
    };
    if *quantifier == Quantifier::ForAll {
        let dual = |block: &Block| Block {
            quantifier: if block.quantifier == Quantifier::Exists {
                Quantifier::ForAll
            } else {
                Quantifier::Exists
            },
            variables: block.variables.clone(),
        };
        return Ok(reduce(
            &blocks.iter().map(dual).collect::<Vec<_>>(),
            &formula.negated(),
        )?
        .negated());
    }
    if let Some(solved) = variables
        .iter()
        .find_map(|&variable| solve_for(variable, formula))
    {
        return reduce(&blocks, &solved);
    }
    if blocks.len() == 1 {
        if let Formula::Or(parts) = formula {
            let mut union = Formula::FALSE;
            for part in parts {
                if union != Formula::TRUE {
                    union = Formula::or([union, reduce(&blocks, part)?]);
                }
            }
            return Ok(union);
        }
        let is_bound = |part: &Formula| variables.iter().any(|&variable| mentions(part, variable));
        let (bound, unbound): (Vec<_>, Vec<_>) =
            conjuncts(formula).iter().cloned().partition(is_bound);
        if !unbound.is_empty() {
            return Ok(Formula::and([
                Formula::and(unbound),
                reduce(&blocks, &Formula::and(bound))?,
            ]));
        }
    }
    if let Some((shorter, meanings)) = abbreviated(
        &Vec::from_iter(blocks.iter().flat_map(|block| block.variables.clone())),
        formula,
    ) {
        return Ok(reduce(&blocks, &shorter)?.map(|polynomial| {
            meanings
                .iter()
                .fold(polynomial.clone(), |own, (variable, meaning)| {
                    own.substitute(*variable, meaning)
                })
        }));
    }
    if variables_of(formula).len() > FEW_VARIABLES {
        let results = variables
            .iter()
            .filter_map(|&variable| substitute_virtually(variable, formula));
        if let Some(shortest) = results.min_by_key(|result| result.polynomials().len()) {
            return reduce(&blocks, &shortest);
        }
    }
    decompose(&blocks, formula)
}

/// An equivalent formula without the quantifiers, which are listed from the outside in.
pub fn eliminate(blocks: &[Block], formula: &Formula) -> Result<Formula> {
    let reduced = reduce(blocks, formula)?;
    if variables_of(&reduced).len() > FEW_VARIABLES {
        return Ok(reduced);
    }
    let simplified = decompose(&[], &reduced)?;
    Ok(
        if simplified.polynomials().len() <= reduced.polynomials().len() {
            simplified
        } else {
            reduced
        },
    )
}

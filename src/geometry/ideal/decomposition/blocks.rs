//! Block-triangular systems: some equations hold only as many unknowns as they number, and are
//! solved first. A matching finds them: Dulmage and Mendelsohn, "Coverings of bipartite graphs".

use std::collections::BTreeSet;

use super::branch::Branch;
use super::{Orthant, Search, decompose};
use crate::control::Result;
use crate::geometry::ideal::Ideal;

impl Search<'_> {
    /// Whether the smallest block has finitely many solutions, in no component or in several; if so
    /// each of those is now a branch.
    pub(super) fn split_block(&mut self, branch: &Branch) -> Result<bool> {
        let space = self.space;
        let equations = branch.polynomials(space);
        let supports: Vec<Vec<usize>> = equations.iter().map(|p| space.unknowns_of(p)).collect();
        let Some(block) = smallest_block(&supports, space.unknowns) else {
            return Ok(false);
        };
        let is_inside = |index: &usize| supports[*index].iter().all(|v| block.contains(v));
        let (inside, outside): (Vec<usize>, Vec<usize>) = (0..equations.len()).partition(is_inside);
        if outside.is_empty() {
            return Ok(false);
        }
        let generators = inside.iter().map(|index| equations[*index].clone());
        let nonzero: Vec<_> = branch.nonzero.iter().cloned().collect();
        let subsystem = Ideal::new(space.clone(), generators.collect());
        let parts = decompose(&subsystem, &nonzero, Orthant::Any)?;
        let others = space.unknowns - block.len();
        let is_finite = (parts.components.iter()).all(|part| part.dimension() == others);
        if !is_finite || parts.components.len() == 1 {
            return Ok(false);
        }
        self.assumed.extend(parts.assumed);
        for part in &parts.components {
            let mut rest = branch.clone();
            rest.equations = (outside.iter().map(|i| branch.equations[*i].clone())).collect();
            self.continue_with(rest, part.ideal()?.generators());
        }
        Ok(true)
    }
}

/// The fewest unknowns, two at least, that as many equations hold without any other.
fn smallest_block(supports: &[Vec<usize>], unknowns: usize) -> Option<BTreeSet<usize>> {
    let mut matched = vec![None; unknowns];
    for equation in 0..supports.len() {
        augment(equation, supports, &mut matched, &mut vec![false; unknowns]);
    }
    let closure = |start: usize| {
        let (mut block, mut pending) = (BTreeSet::new(), vec![start]);
        while let Some(unknown) = pending.pop() {
            if block.insert(unknown) {
                pending.extend(&supports[matched[unknown]?]);
            }
        }
        (block.len() > 1).then_some(block)
    };
    (0..unknowns).filter_map(closure).min_by_key(BTreeSet::len)
}

/// Matches an equation along an alternating path, if there is one.
fn augment(
    equation: usize,
    supports: &[Vec<usize>],
    matched: &mut [Option<usize>],
    visited: &mut [bool],
) -> bool {
    for &unknown in &supports[equation] {
        if !std::mem::replace(&mut visited[unknown], true)
            && matched[unknown].is_none_or(|other| augment(other, supports, matched, visited))
        {
            matched[unknown] = Some(equation);
            return true;
        }
    }
    false
}

//! The values of the parameters at which a system has a solution (Gao and Chou, algorithm 9).
//!
//! The unknowns go from the greatest. An element of degree `d` has a root at which `q` is nonzero iff
//! the remainder of `q^d` is nonzero, and a polynomial has a nonzero value iff it has a nonzero
//! coefficient. Once the inequations are reduced, derivatives are just more unknowns (Rosenfeld).

use std::collections::BTreeSet;

use super::conditions::formula_of;
use super::decomposition::Decomposer;
use super::{Chain, Problem, QuasiVariety};
use crate::algebra::poly::{Formula, Polynomial};
use crate::control::{Result, checkpoint};

impl Problem {
    pub fn project(&self) -> Result<Formula> {
        let mut decomposer = Decomposer::new(self.ranking);
        let mut alternatives = Vec::new();
        for piece in decomposer.pieces(self, Decomposer::widen)? {
            alternatives.extend(decomposer.project(&piece, self.unknowns)?);
            let is_everything = |p: &QuasiVariety| p.equations.is_empty() && p.nonzero.is_empty();
            if alternatives.iter().any(is_everything) {
                return Ok(Formula::TRUE);
            }
        }
        formula_of(alternatives)
    }
}

impl Decomposer {
    /// Of a chain whose initials are among its inequations; the result is the union of the pieces.
    pub(super) fn project(
        &mut self,
        piece: &QuasiVariety,
        unknowns: usize,
    ) -> Result<Vec<QuasiVariety>> {
        let mut chain = Chain::default();
        for equation in &piece.equations {
            chain.try_insert(equation.clone());
        }
        let mut alternatives = vec![BTreeSet::from_iter(piece.nonzero.iter().cloned())];
        for unknown in 0..unknowns {
            let mut projected = Vec::new();
            for nonzero in alternatives {
                projected.extend(self.project_one(nonzero, unknown, &chain)?);
            }
            alternatives = weakest(projected);
        }
        let parameters = chain.elements().filter(|(leader, _)| *leader >= unknowns);
        let equations: Vec<Polynomial> = parameters.map(|(_, e)| e.clone()).collect();
        let piece = |nonzero| QuasiVariety {
            equations: equations.clone(),
            nonzero: Vec::from_iter(nonzero),
        };
        Ok(alternatives.into_iter().map(piece).collect())
    }

    /// Eliminates the greatest variable of a set of inequations.
    fn project_one(
        &mut self,
        mut nonzero: BTreeSet<Polynomial>,
        unknown: usize,
        chain: &Chain,
    ) -> Result<Vec<BTreeSet<Polynomial>>> {
        let mut affected: Vec<_> = nonzero.extract_if(.., |p| p.contains(unknown)).collect();
        if let Some(element) = chain.get(unknown) {
            let mut power = Polynomial::one();
            for factor in &affected {
                for _ in 0..element.degree(unknown) {
                    power = chain.reduce(&(power * factor))?;
                }
            }
            affected = vec![power];
        }
        let mut alternatives = vec![nonzero];
        for polynomial in affected {
            let mut extended = Vec::new();
            for coefficient in polynomial
                .coefficients_in(unknown)
                .coefficients()
                .iter()
                .rev()
            {
                checkpoint();
                let factors = self.factors(coefficient);
                for known in alternatives.iter().filter(|_| !coefficient.is_zero()) {
                    extended.push(known.iter().chain(&factors).cloned().collect());
                }
            }
            alternatives = weakest(extended);
        }
        Ok(alternatives)
    }
}

/// The sets of inequations that include no other.
fn weakest(mut alternatives: Vec<BTreeSet<Polynomial>>) -> Vec<BTreeSet<Polynomial>> {
    alternatives.sort_by_key(BTreeSet::len);
    let mut kept: Vec<BTreeSet<Polynomial>> = Vec::new();
    for nonzero in alternatives {
        if !kept.iter().any(|weaker| weaker.is_subset(&nonzero)) {
            kept.push(nonzero);
        }
    }
    kept
}

//! A union of pieces as a short formula: each loses the conditions that the union does not need, and
//! goes if the others hold it.

use super::decomposition::Decomposer;
use super::{QuasiVariety, Ranking};
use crate::algebra::arith::Comparison;
use crate::algebra::poly::{Formula, Polynomial};
use crate::control::Result;

/// A formula with a longer polynomial or one of higher degree is not for reading, and deciding what
/// it implies can cost far more than finding it did.
const MAX_READABLE_TERMS: usize = 30;
const MAX_READABLE_DEGREE: u64 = 10;

fn is_readable(polynomial: &Polynomial) -> bool {
    polynomial.variables().len() == 1
        || polynomial.term_count() <= MAX_READABLE_TERMS
            && polynomial.total_degree() <= MAX_READABLE_DEGREE
}

/// Equivalent to the union over the complex numbers, with derivatives as variables of their own.
pub(super) fn formula_of(pieces: Vec<QuasiVariety>) -> Result<Formula> {
    let (mut short, long): (Vec<QuasiVariety>, Vec<QuasiVariety>) =
        (pieces.into_iter()).partition(|piece| {
            piece
                .equations
                .iter()
                .chain(&piece.nonzero)
                .all(is_readable)
        });
    let mut decomposer = Decomposer::new(Ranking::default());
    let mut index = 0;
    while index < short.len() {
        let piece = short.remove(index);
        if !decomposer.is_covered(&piece, &short)? {
            short.insert(index, decomposer.enlarge(piece, &short)?);
            index += 1;
        }
    }
    for index in (0..short.len()).rev() {
        let piece = short.remove(index);
        if !decomposer.is_covered(&piece, &short)? {
            short.insert(index, piece);
        }
    }
    short.extend(long);
    Ok(factored(short.iter().map(atoms).collect()))
}

impl Decomposer {
    /// Drops each condition without which the piece gains only points of the others.
    fn enlarge(
        &mut self,
        mut piece: QuasiVariety,
        others: &[QuasiVariety],
    ) -> Result<QuasiVariety> {
        for index in (0..piece.nonzero.len()).rev() {
            let mut gain = piece.clone();
            gain.equations.push(gain.nonzero.remove(index));
            if self.is_covered(&gain, others)? {
                piece.nonzero.remove(index);
            }
        }
        for index in (0..piece.equations.len()).rev() {
            let mut gain = piece.clone();
            gain.nonzero.push(gain.equations.remove(index));
            if self.is_covered(&gain, others)? {
                piece.equations.remove(index);
            }
        }
        Ok(piece)
    }
}

fn atoms(piece: &QuasiVariety) -> Vec<Formula> {
    let equations = piece.equations.iter().map(|p| (p, Comparison::Equal));
    let inequations = piece.nonzero.iter().map(|p| (p, Comparison::NotEqual));
    let atom = |(p, comparison): (&Polynomial, _)| Formula::atom(p.clone(), comparison);
    equations.chain(inequations).map(atom).collect()
}

/// A disjunction of conjunctions, with the atoms that they all have written once.
fn factored(conjunctions: Vec<Vec<Formula>>) -> Formula {
    let mut shared = conjunctions.first().cloned().unwrap_or_default();
    shared.retain(|atom| conjunctions.iter().all(|atoms| atoms.contains(atom)));
    let own = |atoms: Vec<Formula>| Formula::and(atoms.into_iter().filter(|a| !shared.contains(a)));
    let alternatives = Formula::or(conjunctions.into_iter().map(own));
    Formula::and(shared.into_iter().chain([alternatives]))
}

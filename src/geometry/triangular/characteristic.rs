//! Characteristic sets: Wu, "Basic principles of mechanical theorem proving in elementary geometries".

use super::Chain;
use super::chain::rank;
use crate::algebra::poly::Polynomial;
use crate::control::{Result, progress};

/// An ascending chain in the ideal of the equations, by which each has pseudo-remainder zero; `[1]`
/// if a remainder holds none of the variables `0..unknowns`.
pub fn characteristic_set(equations: &[Polynomial], unknowns: usize) -> Result<Vec<Polynomial>> {
    let primitive = |polynomial: &Polynomial| {
        let parts = polynomial.collect_by(|variable| variable < unknowns);
        let content = Polynomial::gcd_of(parts.iter().map(|part| &part.1));
        polynomial.divide(&content).map(|rest| rest.primitive())
    };
    let given: Vec<Polynomial> = equations.iter().filter_map(primitive).collect();
    let mut candidates = given.clone();
    for round in 0.. {
        progress("characteristic set", round, None);
        candidates.sort_by_cached_key(rank);
        if candidates.first().is_some_and(Polynomial::is_constant) {
            return Ok(vec![Polynomial::one()]);
        }
        let chain = basic_set(&candidates);
        let remainders_of = |polynomials: &[Polynomial]| -> Result<Vec<Polynomial>> {
            let remainders = polynomials.iter().map(|p| chain.reduce(p));
            let remainders = remainders.collect::<Result<Vec<_>>>()?;
            Ok(remainders.iter().filter_map(primitive).collect())
        };
        // The given equations are the costliest to reduce, so they wait until the others are zero.
        let mut remainders = remainders_of(&candidates)?;
        if remainders.is_empty() {
            remainders = remainders_of(&given)?;
        }
        candidates = chain.polynomials();
        if remainders.is_empty() {
            break;
        }
        candidates.extend(remainders);
    }
    Ok(candidates)
}

/// The lowest ascending chain among polynomials that are sorted by rank.
fn basic_set(sorted: &[Polynomial]) -> Chain {
    let mut chain = Chain::default();
    for polynomial in sorted {
        if (chain.elements()).all(|(leader, e)| polynomial.degree(leader) < e.degree(leader)) {
            chain.try_insert(polynomial.clone());
        }
    }
    chain
}

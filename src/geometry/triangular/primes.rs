//! Chains read off prime ideals, for algebraic systems whose remainders swell.
//!
//! Swollen remainders carry false factors, each of which opens a special case that leads nowhere. The
//! lexicographic basis of a prime, over its lowest free variables, is a p-chain without any.

use super::decomposition::Decomposer;
use super::quasi_variety::Widening;
use super::{Chain, Problem, QuasiVariety};
use crate::algebra::poly::Polynomial;
use crate::control::Result;
use crate::geometry::ideal::{Component, Ideal, Orthant, Space, decompose};

impl Decomposer {
    /// Greatest first.
    pub(super) fn pieces_by_primes(
        &mut self,
        problem: &Problem,
        widen: Widening,
    ) -> Result<Vec<QuasiVariety>> {
        let all = problem.equations.iter().chain(&problem.nonzero);
        let count = all.map(Polynomial::variable_count).max().unwrap_or(0);
        let space = Space::rational(count.min(self.first_generic));
        let ideal = Ideal::new(space, problem.equations.clone());
        let mut pending = decompose(&ideal, &problem.nonzero, Orthant::Any)?.components;
        let mut pieces: Vec<QuasiVariety> = Vec::new();
        'pending: while !pending.is_empty() {
            let component = pending.remove(0);
            for piece in &pieces {
                if component.vanishes_all(&piece.equations)?
                    && !component.vanishes_any(&piece.nonzero)?
                {
                    continue 'pending;
                }
            }
            let (prime, mut chain) = (component.ideal()?, Chain::default());
            for element in prime.lowest_chain()? {
                chain.try_insert(element);
            }
            let piece = widen(self, &chain, problem)?;
            let mut excluded = problem.nonzero.clone();
            for inequation in &piece.nonzero {
                let locus = prime.with([inequation.clone()]);
                pending.extend(decompose(&locus, &excluded, Orthant::Any)?.components);
                excluded.push(inequation.clone());
            }
            pending.sort_by_key(|other| std::cmp::Reverse(Component::dimension(other)));
            pieces.push(piece);
        }
        Ok(pieces)
    }
}

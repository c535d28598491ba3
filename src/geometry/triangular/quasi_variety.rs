//! From disjoint systems to few large pieces.
//!
//! The equations hold on the closure of a regular system, so it may shed every inequation that only
//! kept it apart from the others. What a piece so widened holds already is not listed again.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::chain::{initial, separant};
use super::decomposition::{Decomposer, Swell, System};
use super::{Chain, Problem};
use crate::algebra::poly::Polynomial;
use crate::control::{ErrorKind, Result};

/// The common zeros of `equations` at which no `nonzero` vanishes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QuasiVariety {
    pub equations: Vec<Polynomial>,
    pub nonzero: Vec<Polynomial>,
}

impl Problem {
    /// Squarefree regular chains, ascending, that make up the solutions for generic parameters.
    pub fn triangularize(&self) -> Result<Vec<QuasiVariety>> {
        let mut decomposer = Decomposer::new(self.ranking);
        decomposer.first_generic = self.unknowns;
        decomposer.pieces(self, Decomposer::widen)
    }
}

/// Makes a piece that holds the generic points of a regular chain, and solutions only.
pub(super) type Widening = fn(&mut Decomposer, &Chain, &Problem) -> Result<QuasiVariety>;

impl Decomposer {
    /// Greatest first.
    pub(super) fn pieces(
        &mut self,
        problem: &Problem,
        widen: Widening,
    ) -> Result<Vec<QuasiVariety>> {
        if self.ranking.functions > 0 {
            return self.pieces_by_subresultants(problem, widen);
        }
        self.swell = Some(Swell::beyond(
            problem.equations.iter().chain(&problem.nonzero),
        ));
        let pieces = self.pieces_by_subresultants(problem, widen);
        self.swell = None;
        match pieces {
            Err(error) if error.kind == ErrorKind::TooLarge => {
                self.pieces_by_primes(problem, widen)
            }
            pieces => pieces,
        }
    }

    pub(super) fn pieces_by_subresultants(
        &mut self,
        problem: &Problem,
        widen: Widening,
    ) -> Result<Vec<QuasiVariety>> {
        let mut pending = self.decompose(&problem.equations, &problem.nonzero)?;
        let mut pieces: Vec<QuasiVariety> = Vec::new();
        while let Some(index) = (0..pending.len()).min_by_key(|i| self.smallness(&pending[*i])) {
            let system = pending.remove(index);
            let holder = match first_holder(&system, &pieces)? {
                Some(holder) => holder,
                None => {
                    pieces.push(widen(self, &system.chain, problem)?);
                    pieces.len() - 1
                }
            };
            pending.extend(self.outside(system, &pieces[holder])?);
        }
        Ok(pieces)
    }

    /// A system can lie in the closure of another only if this is greater.
    fn smallness(&self, system: &System) -> impl Ord + use<> {
        let leaders: Vec<usize> = system.chain.elements().map(|(leader, _)| leader).collect();
        let jets = || {
            leaders
                .iter()
                .filter_map(|leader| self.ranking.jet(*leader))
        };
        let orders: usize = jets().map(|jet| jet.order).sum();
        (leaders.len(), Reverse(orders), leaders)
    }

    pub(super) fn widen(&mut self, chain: &Chain, problem: &Problem) -> Result<QuasiVariety> {
        let mut nonzero = BTreeSet::new();
        for (leader, element) in chain.elements() {
            nonzero.extend(self.factors(&initial(element)));
            if self.ranking.jet(leader).is_some() {
                nonzero.extend(self.factors(&separant(element)));
            }
        }
        for inequation in &problem.nonzero {
            self.require_nonzero(inequation, chain, &mut nonzero)?;
        }
        Ok(QuasiVariety::regular(chain, nonzero))
    }

    /// The part of a system on which an inequation of a piece fails.
    fn outside(&mut self, mut system: System, piece: &QuasiVariety) -> Result<Vec<System>> {
        let mut parts = Vec::new();
        for inequation in &piece.nonzero {
            parts.extend(self.finish(system.with_equation(inequation.clone()))?);
            self.require_nonzero(inequation, &system.chain, &mut system.nonzero)?;
        }
        Ok(parts)
    }

    /// True only if the pieces hold all of `part`. It may miss that of a reducible chain, and gives
    /// up on remainders that swell.
    pub(super) fn is_covered(
        &mut self,
        part: &QuasiVariety,
        pieces: &[QuasiVariety],
    ) -> Result<bool> {
        self.swell = Some(Swell::beyond(part.equations.iter().chain(&part.nonzero)));
        match self.leaves_nothing(part, pieces) {
            Err(error) if error.kind == ErrorKind::TooLarge => Ok(false),
            verdict => verdict,
        }
    }

    fn leaves_nothing(&mut self, part: &QuasiVariety, pieces: &[QuasiVariety]) -> Result<bool> {
        let mut pending = self.decompose(&part.equations, &part.nonzero)?;
        while let Some(system) = pending.pop() {
            let Some(holder) = first_holder(&system, pieces)? else {
                return Ok(false);
            };
            pending.extend(self.outside(system, &pieces[holder])?);
        }
        Ok(true)
    }
}

impl QuasiVariety {
    /// For inequations that are regular modulo the chain. Those in algebraic numbers alone are
    /// therefore true, and go.
    pub(super) fn regular(chain: &Chain, nonzero: BTreeSet<Polynomial>) -> Self {
        let mut numbers = Vec::new();
        for (leader, element) in chain.elements() {
            let is_number = |v: &usize| *v == leader || numbers.contains(v);
            if !chain.is_differential() && element.variables().iter().all(is_number) {
                numbers.push(leader);
            }
        }
        let may_vanish = |p: &Polynomial| p.variables().iter().any(|v| !numbers.contains(v));
        Self {
            equations: chain.polynomials(),
            nonzero: nonzero.into_iter().filter(may_vanish).collect(),
        }
    }
}

/// A piece whose equations vanish on the system, and whose inequations do not.
fn first_holder(system: &System, pieces: &[QuasiVariety]) -> Result<Option<usize>> {
    'pieces: for (index, piece) in pieces.iter().enumerate() {
        for (polynomials, must_vanish) in [(&piece.equations, true), (&piece.nonzero, false)] {
            for polynomial in polynomials {
                if system.chain.reduce(polynomial)?.is_zero() != must_vanish {
                    continue 'pieces;
                }
            }
        }
        return Ok(Some(index));
    }
    Ok(None)
}

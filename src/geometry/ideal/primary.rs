//! Minimal primes, the radical and primary decomposition.
//!
//! If the components found so far meet in `A`, a minimal prime `P` of `I : A` is associated to `I`,
//! and the `P`-primary part of `I + P^m` serves as its component once `m` is large enough (Artin-Rees):
//! Eisenbud, Huneke and Vasconcelos, "Direct methods for primary decomposition".
//! The Hilbert series of `A/I` tells when it is.

use super::arrangement::Arrangement;
use super::{Ideal, Orthant, decompose};
use crate::algebra::arith::Integer;
use crate::algebra::poly::Polynomial;
use crate::control::Result;

impl Ideal {
    /// Greatest dimension first.
    pub fn minimal_primes(&self) -> Result<Vec<Self>> {
        self.primes_in(Orthant::Any, &[])
    }

    pub fn radical(&self) -> Result<Self> {
        let primes = self.minimal_primes()?;
        match self.is_reduced_points(&primes)? {
            true => self.reduced(),
            false => Self::intersection(self.space(), &primes)?.reduced(),
        }
    }

    /// Whether there are finitely many solutions, each of them simple.
    fn is_reduced_points(&self, primes: &[Self]) -> Result<bool> {
        let degrees = primes.iter().map(Self::degree).sum::<Result<Integer>>()?;
        Ok(self.dimension()? == Some(0) && degrees == self.degree()?)
    }

    /// Irredundant, with distinct radicals; the isolated components come first.
    pub fn primary_decomposition(&self) -> Result<Vec<Self>> {
        let primes = self.minimal_primes()?;
        if self.is_reduced_points(&primes)? {
            return Ok(primes);
        }
        let isolated = primes.iter().map(|prime| self.isolated_component(prime));
        let mut components = isolated.collect::<Result<Vec<_>>>()?;
        let mut meet = Self::intersection(self.space(), &components)?;
        while let Some(dimension) = self.excess(&meet)? {
            let embedded = self.primes_of_excess(&meet, dimension)?;
            for exponent in exponents() {
                let part = |prime| self.thickening(prime, exponent).primary_part(prime);
                let parts = embedded.iter().map(part).collect::<Result<Vec<_>>>()?;
                let smaller = meet.intersect(&Self::intersection(self.space(), &parts)?)?;
                if self.excess(&smaller)? < Some(dimension) {
                    components.extend(parts);
                    meet = smaller;
                    break;
                }
            }
        }
        Ok(components)
    }

    /// With a power of each generator of a prime.
    fn thickening(&self, prime: &Self, exponent: u64) -> Self {
        self.with(prime.generators().iter().map(|p| p.pow(exponent)))
    }

    /// Once a higher power adds no multiplicity, none does (Nakayama).
    fn isolated_component(&self, prime: &Self) -> Result<Self> {
        let free = prime.basis()?.independent_set().unwrap_or_default();
        let (mut best, mut length) = (None, prime.fibre_series(&free)?.degree());
        for exponent in exponents().skip(1) {
            let thicker = self.thickening(prime, exponent);
            let degree = thicker.fibre_series(&free)?.degree();
            if degree == length {
                break;
            }
            (best, length) = (Some(thicker), degree);
        }
        best.map_or_else(|| Ok(prime.clone()), |ideal| ideal.primary_part(prime))
    }

    /// Of an ideal whose only minimal prime is `prime`.
    fn primary_part(&self, prime: &Self) -> Result<Self> {
        let free = prime.basis()?.independent_set().unwrap_or_default();
        let arrangement = Arrangement::freeing(self.space().unknowns, &free);
        arrangement
            .contract(&arrangement.extend(self), self)?
            .reduced()
    }

    /// The dimension of the set on which a larger ideal differs; `None` if they are equal.
    fn excess(&self, larger: &Self) -> Result<Option<usize>> {
        Ok(self
            .hilbert_series()?
            .minus(&larger.hilbert_series()?)
            .support())
    }

    /// The components of that set of its own dimension, found by adding one generator at a time.
    fn primes_of_excess(&self, larger: &Self, dimension: usize) -> Result<Vec<Self>> {
        let (mut current, mut primes) = (self.reduced()?, Vec::new());
        while current.excess(larger)? == Some(dimension)
            && let Some(generator) = current.outsiders(larger)?.into_iter().next()
        {
            let next = current.with([generator.clone()]);
            if current.excess(&next)? == Some(dimension) {
                let annihilator = current.quotient_by(&generator)?;
                for component in decompose(&annihilator, &[], Orthant::Any)?.components {
                    if component.dimension() == dimension {
                        primes.push(component.ideal()?);
                    }
                }
            }
            current = next;
        }
        minimal_among(primes)
    }

    /// The generators of `other` that are not members.
    pub(super) fn outsiders(&self, other: &Self) -> Result<Vec<Polynomial>> {
        let remainders = self.basis()?.normal_forms(other.generators());
        let pairs = other.generators().iter().zip(remainders);
        let outside = pairs.filter(|(_, remainder)| !remainder.is_zero());
        Ok(outside.map(|(generator, _)| generator.clone()).collect())
    }
}

/// Growing by half, since a power that is too high only makes a component longer.
fn exponents() -> impl Iterator<Item = u64> {
    std::iter::successors(Some(1), |exponent| Some(exponent + (exponent / 2).max(1)))
}

fn includes_any(ideal: &Ideal, others: &[Ideal]) -> Result<bool> {
    for other in others {
        if ideal.includes(other)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The primes that include no other, each once, greatest dimension first.
pub(super) fn minimal_among(primes: Vec<Ideal>) -> Result<Vec<Ideal>> {
    let mut ranked = Vec::new();
    for prime in primes {
        ranked.push((std::cmp::Reverse(prime.dimension()?), prime));
    }
    ranked.sort_by_key(|(dimension, _)| *dimension);
    let mut kept = Vec::new();
    for (_, prime) in ranked {
        if !includes_any(&prime, &kept)? {
            kept.push(prime);
        }
    }
    Ok(kept)
}

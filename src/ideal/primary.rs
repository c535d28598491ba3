//! Minimal primes, the radical and primary decomposition.
//!
//! If the components found so far meet in `A`, a minimal prime `P` of `I : A` is associated to `I`,
//! and the `P`-primary part of `I + P^m` serves as its component once `m` is large enough (Artin-Rees):
//! Eisenbud, Huneke and Vasconcelos, "Direct methods for primary decomposition", section 4.

use super::arrangement::Arrangement;
use super::{Ideal, Orthant};
use crate::control::Result;
use crate::poly::Polynomial;

impl Ideal {
    /// Greatest dimension first.
    pub fn minimal_primes(&self) -> Result<Vec<Self>> {
        self.primes_in(Orthant::Any, &[])
    }

    pub fn radical(&self) -> Result<Self> {
        Self::intersection(self.space(), &self.minimal_primes()?)?.reduced()
    }

    /// Irredundant, with distinct radicals; the isolated components come first.
    pub fn primary_decomposition(&self) -> Result<Vec<Self>> {
        let primes = self.minimal_primes()?;
        let mut components = (0..primes.len())
            .map(|index| self.isolated_component(&primes, index))
            .collect::<Result<Vec<_>>>()?;
        let mut meet = Self::intersection(self.space(), &components)?;
        let mut annihilators = self.annihilators(&meet)?;
        while !annihilators.is_empty() {
            let mut associated = Vec::new();
            for annihilator in &annihilators {
                associated.extend(annihilator.minimal_primes()?);
            }
            for prime in minimal_among(associated)? {
                for exponent in 1.. {
                    let powers = prime.generators().iter().map(|p| p.pow(exponent));
                    let component = self.with(powers).primary_part(&prime)?;
                    let smaller = meet.intersect(&component)?;
                    annihilators = self.annihilators(&smaller)?;
                    if !includes_any(&prime, &annihilators)? {
                        components.push(component);
                        meet = smaller;
                        break;
                    }
                }
            }
        }
        Ok(components)
    }

    fn isolated_component(&self, primes: &[Self], index: usize) -> Result<Self> {
        let prime = &primes[index];
        let mut separators: Vec<Polynomial> = Vec::new();
        for other in primes[..index].iter().chain(&primes[index + 1..]) {
            if !other.contains_any(&separators)? {
                separators.extend(prime.outsiders(other)?.into_iter().next());
            }
        }
        let alone = self.saturate_by_each(&separators)?;
        if alone.equals(prime)? {
            return Ok(prime.clone());
        }
        alone.primary_part(prime)
    }

    /// Of an ideal whose only minimal prime is `prime`.
    fn primary_part(&self, prime: &Self) -> Result<Self> {
        let free = prime.basis()?.independent_set().unwrap_or_default();
        let arrangement = Arrangement::freeing(self.space().unknowns, &free);
        arrangement
            .contract(&arrangement.extend(self), self)?
            .reduced()
    }

    /// The quotients by those generators of a larger ideal that are not members.
    fn annihilators(&self, larger: &Self) -> Result<Vec<Self>> {
        let outsiders = self.outsiders(larger)?;
        outsiders.iter().map(|p| self.quotient_by(p)).collect()
    }

    /// The generators of `other` that are not members.
    pub(super) fn outsiders(&self, other: &Self) -> Result<Vec<Polynomial>> {
        let remainders = self.basis()?.normal_forms(other.generators());
        let pairs = other.generators().iter().zip(remainders);
        let outside = pairs.filter(|(_, remainder)| !remainder.is_zero());
        Ok(outside.map(|(generator, _)| generator.clone()).collect())
    }

    fn contains_any(&self, polynomials: &[Polynomial]) -> Result<bool> {
        let remainders = self.basis()?.normal_forms(polynomials);
        Ok(remainders.iter().any(|remainder| remainder.is_zero()))
    }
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

//! Siphons: sets of species that, once all are absent, no step makes again.
//!
//! A set grows by one reactant of a step that still makes a member. Each branch bans the reactants
//! tried before it, so no set is reached twice: Cordone, Ferrarini and Piroddi, "Enumeration
//! algorithms for minimal siphons in Petri nets based on place constraints".

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::arith::Sign;
use crate::control::checkpoint;
use crate::kinetics::Network;
use crate::symbolic::expression::{Expression, Symbol};

type Set = BTreeSet<usize>;

/// For each species, the species that each of its sources needs: one source for each term of a rate.
fn sources(network: &Network) -> Vec<Vec<Set>> {
    let mut sources = vec![Vec::new(); network.species().len()];
    for (rate, column) in network.rates().iter().zip(network.changes()) {
        let denominator = rate.denominator().terms();
        let is_signed = denominator.iter().all(|term| !term.is_negative_looking());
        for term in rate.numerator().terms() {
            let is_needed = |name: &Symbol| {
                let absent = BTreeMap::from([(name.clone(), Expression::zero())]);
                term.subs(&absent).is_ok_and(|value| value.is_zero())
            };
            let needs: Set = term
                .symbols()
                .iter()
                .filter(|name| is_needed(name))
                .filter_map(|name| network.index_of(name))
                .collect();
            let direction = if term.is_negative_looking() {
                Sign::Negative
            } else {
                Sign::Positive
            };
            for (species, change) in column {
                if !is_signed || change.sign() == direction {
                    sources[*species].push(needs.clone());
                }
            }
        }
    }
    sources
}

/// Shrinks `allowed` to the largest siphon within it.
fn keep_largest_siphon(sources: &[Vec<Set>], allowed: &mut Set) {
    loop {
        checkpoint();
        let count = allowed.len();
        for species in allowed.clone() {
            if sources[species]
                .iter()
                .any(|needs| !needs.iter().any(|needed| allowed.contains(needed)))
            {
                allowed.remove(&species);
            }
        }
        if allowed.len() == count {
            return;
        }
    }
}

fn grow(sources: &[Vec<Set>], mut members: Set, mut allowed: Set, found: &mut Vec<Set>) {
    keep_largest_siphon(sources, &mut allowed);
    let mut unchecked: Vec<usize> = members.iter().copied().collect();
    while let Some(species) = unchecked.pop() {
        for needs in &sources[species] {
            let mut choices = needs.iter().filter(|needed| allowed.contains(needed));
            if let (Some(&only), None) = (choices.next(), choices.next())
                && members.insert(only)
            {
                unchecked.push(only);
            }
        }
    }
    if !members.is_subset(&allowed) || found.iter().any(|known| known.is_subset(&members)) {
        return;
    }
    let open = members
        .iter()
        .flat_map(|species| &sources[*species])
        .filter(|needs| needs.is_disjoint(&members));
    let Some(needs) = open.min_by_key(|needs| needs.len()) else {
        found.retain(|known| !members.is_subset(known));
        return found.push(members);
    };
    for &needed in needs {
        if allowed.contains(&needed) {
            grow(
                sources,
                members.iter().copied().chain([needed]).collect(),
                allowed.clone(),
                found,
            );
            allowed.remove(&needed);
        }
    }
}

/// Each as the ascending indices of its species.
pub fn minimal_siphons(network: &Network) -> Vec<Vec<usize>> {
    let sources = sources(network);
    let mut allowed: Set = (0..sources.len()).collect();
    let mut found = Vec::new();
    keep_largest_siphon(&sources, &mut allowed);
    while let Some(&first) = allowed.first() {
        grow(&sources, Set::from([first]), allowed.clone(), &mut found);
        allowed.remove(&first);
        keep_largest_siphon(&sources, &mut allowed);
    }
    found.sort();
    found.into_iter().map(Vec::from_iter).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use crate::kinetics::samples;

    #[test]
    fn they_are_the_least_sets_whose_absence_lasts() {
        let mut random = Random::new(1);
        for _ in 0..30 {
            let network = samples::random_network(5, 4, 0, &mut random);
            let members = |set: usize| (0..5).filter(move |species| set >> species & 1 == 1);
            let lasts = |&set: &usize| {
                let absent = members(set)
                    .map(|species| (network.species()[species].clone(), Expression::zero()))
                    .collect();
                members(set).all(|species| network.odes()[species].subs(&absent).unwrap().is_zero())
            };
            let siphons: Vec<usize> = (1..32).filter(lasts).collect();
            let minimal = siphons.iter().filter(|&set| {
                siphons
                    .iter()
                    .all(|other| other == set || other & set != *other)
            });
            let mut expected: Vec<Vec<usize>> =
                minimal.map(|&set| members(set).collect()).collect();
            expected.sort();
            assert_eq!(minimal_siphons(&network), expected, "{network}");
        }
    }
}

//! The atoms of a network's species, as far as its stoichiometry shows them.

use std::collections::BTreeMap;

use super::equations::Equations;
use crate::algebra::linalg::{SparseMatrix, SparseRow};
use crate::kinetics::Network;
use crate::kinetics::network::cone_edges;
use crate::numerics::graph::Signs;
use crate::numerics::validated::Reactions;

const MAX_KINDS: usize = 6;

/// Sums that are conserved once the constant species count too, and that those supply. The shortest are
/// the elements. A step with a source or a sink of no name says nothing of them.
fn compositions(network: &Network) -> Vec<SparseRow> {
    let (count, mechanism) = (network.species().len(), network.mechanism());
    let places: BTreeMap<_, usize> = network
        .species()
        .iter()
        .chain(&mechanism.constant)
        .zip(0..)
        .collect();
    let changes = mechanism.steps.iter().map(|step| {
        SparseRow::from_iter(
            step.net_change()
                .into_iter()
                .filter_map(|(name, change)| Some((*places.get(&name)?, change))),
        )
    });
    let closed = changes.filter(|change| {
        change.iter().any(|entry| entry.1.is_positive())
            && change.iter().any(|entry| entry.1.is_negative())
    });
    let mut edges = cone_edges(
        &SparseMatrix::new(count + mechanism.constant.len(), closed.collect()).nullspace(),
    )
    .edges;
    edges
        .iter_mut()
        .for_each(|edge| edge.retain(|entry| entry.0 < count));
    edges.sort_by_key(|edge| edge.len());
    let mut chosen: Vec<SparseRow> = network
        .laws()
        .iter()
        .map(|law| law.weights.clone())
        .collect();
    let laws = chosen.len();
    for edge in edges {
        if chosen.len() < laws + MAX_KINDS
            && SparseMatrix::new(count, [&chosen[..], std::slice::from_ref(&edge)].concat()).rank()
                > chosen.len()
        {
            chosen.push(edge);
        }
    }
    chosen.split_off(laws)
}

impl Equations {
    /// Whether one total holds all the species, as the sites of a surface do.
    pub fn is_surface(&self) -> bool {
        let is_whole = |weights: &SparseRow| {
            weights.len() == self.size() && weights.iter().all(|weight| weight.1.is_positive())
        };
        self.network.laws().iter().any(|law| is_whole(&law.weights))
    }

    /// `None` unless totals bound all the species.
    pub fn reactions(&self) -> Option<Reactions> {
        let (network, stoichiometry) = (&self.network, self.network.balances());
        let totals = Vec::from_iter(
            network
                .laws()
                .iter()
                .map(|law| &law.weights)
                .filter(|weights| weights.iter().all(|weight| weight.1.is_positive())),
        );
        let mut is_bounded = vec![false; self.size()];
        totals
            .iter()
            .copied()
            .flatten()
            .for_each(|weight| is_bounded[weight.0] = true);
        if is_bounded.contains(&false)
            || network
                .signs()
                .iter()
                .any(|signs| *signs != Signs::NONNEGATIVE)
        {
            return None;
        }
        let kinds = compositions(network);
        let is_bare = |species: usize| kinds.iter().flatten().all(|atoms| atoms.0 != species);
        let leader = (0..self.size()).max_by_key(|&species| {
            (
                is_bare(species),
                stoichiometry[species].len(),
                std::cmp::Reverse(species),
            )
        })?;
        // What the leader binds is followed as one more kind, if nothing else is known.
        let bound = |total: &&SparseRow| {
            SparseRow::from_iter(total.iter().filter(|weight| weight.0 != leader).cloned())
        };

        Some(Reactions {
            fluxes: self.fluxes.clone(),
            laws: self.laws.clone(),
            compositions: if kinds.is_empty() {
                totals.iter().take(MAX_KINDS).map(bound).collect()
            } else {
                kinds
            },
            stoichiometry,
            leader,
        })
    }
}

//! Which quantities of a network may be negative.

use super::Network;
use crate::algebra::arith::Sign;
use crate::numerics::graph::{Formula, Normaliser, Rewriter, Signs};

impl Network {
    /// The signs that each species may have at a steady state.
    pub fn signs(&self) -> &[Signs] {
        self.0.signs.get_or_init(|| {
            let mechanism = self.mechanism();
            let mut signs = vec![Signs::NONNEGATIVE; self.species().len()];
            mechanism
                .real
                .iter()
                .filter_map(|name| self.index_of(name))
                .for_each(|index| signs[index] = Signs::ANY);
            let Some(quantities) = &mechanism.quantities else {
                return signs;
            };
            for (own, _) in signs
                .iter_mut()
                .zip(self.0.initial.iter().flatten())
                .filter(|pair| pair.1.sign() == Some(Sign::Negative))
            {
                *own = Signs::ANY;
            }
            let mut open: Vec<usize> = quantities
                .iter()
                .filter_map(|name| self.index_of(name))
                .filter(|&index| signs[index] != Signs::ANY)
                .collect();
            let (balances, rates) = (self.balances(), self.numbered(self.rate_formulas()));
            let velocity = |index: usize| {
                Formula::combination(
                    balances[index]
                        .iter()
                        .map(|(step, change)| (rates[*step].clone(), change.clone())),
                )
            };
            // One that turns out to be signed may draw others after it.
            while let Some(position) = open
                .iter()
                .position(|&index| self.may_turn_negative(index, &velocity(index), &signs))
            {
                signs[open.swap_remove(position)] = Signs::ANY;
            }
            signs
        })
    }

    /// Unless its rate at 0 plainly cannot be negative. A rate that has no value at 0 keeps the quantity away from it.
    fn may_turn_negative(&self, index: usize, velocity: &Formula, signs: &[Signs]) -> bool {
        let mut normaliser = Normaliser::default();
        for node in Formula::varying_nodes([velocity]) {
            if node.node().children().next().is_none() && !node.is_constant() {
                normaliser.assume(
                    node,
                    node.as_unknown()
                        .map_or(Signs::POSITIVE, |unknown| signs[unknown]),
                );
            }
        }
        let at_zero = Rewriter::new([(Formula::unknown(index), Formula::zero())])
            .substitute(&normaliser.normal(velocity));
        let (normal, expanded) = (normaliser.normal(&at_zero), normaliser.expand(&at_zero));
        !normal.is_undefined()
            && (normaliser.signs(&normal) & normaliser.signs(&expanded)).has(Sign::Negative)
    }
}

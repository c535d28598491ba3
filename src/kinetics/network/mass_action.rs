//! Recognises mass action in a rate law that is written out in full.

use std::collections::BTreeSet;

use super::mass_action;
use crate::algebra::arith::Rational;
use crate::kinetics::{Complex, RateLaw, Step};
use crate::symbolic::expression::{Expression, Symbol};

impl Step {
    /// The same law by its constants, if it is `kf*reactants` or `kf*reactants - kr*products`.
    pub fn as_mass_action(&self, species: &BTreeSet<Symbol>) -> Option<RateLaw> {
        let RateLaw::Whole(rate) = &self.law else {
            return Some(self.law.clone());
        };
        let is_free = |value: &Expression| {
            !value.any_symbol(&mut |name| {
                species.contains(name) || self.participants().any(|entry| entry.0 == *name)
            })
        };
        let denominator = rate.denominator();
        let is_whole =
            |entry: &(Symbol, Rational)| entry.1.is_positive() && entry.1.as_integer().is_some();
        if rate.is_zero() || !is_free(&denominator) || !self.participants().all(is_whole) {
            return None;
        }
        let monomial = |complex: &Complex| mass_action(complex).ok();
        let monomials = [monomial(&self.reactants)?, monomial(&self.products)?];
        let mut parts = [Vec::new(), Vec::new()];
        for term in rate.numerator().terms() {
            let constants = monomials.iter().map(|monomial| &term / monomial);
            let (side, constant) = constants
                .enumerate()
                .find(|(_, constant)| is_free(constant))?;
            parts[side].push(constant);
        }
        let [forward, reverse] = parts.map(|terms| Expression::sum(terms) / &denominator);
        Some(RateLaw::MassAction {
            forward,
            reverse: (!reverse.is_zero()).then(|| -reverse),
        })
    }
}

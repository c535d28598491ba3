//! Gives the cases of a reaction network to a sieve, before any elimination hides their structure.

use super::{Open, Outcome, Solver, Status};
use crate::numerics::graph::{Formula, Signs};
use crate::numerics::validated::search::Search;
use crate::numerics::validated::sieve::Sieve;
use crate::numerics::validated::{Case, Reactions};

impl Solver<'_> {
    /// For a new solver. The case in which all the `usual` species are present is set apart from the others.
    pub fn with_reactions(mut self, reactions: Reactions, usual: &[bool]) -> Self {
        let Some(mut whole) = self.open.pop_front() else {
            return self;
        };
        let species =
            (0..usual.len()).filter(|&species| usual[species] && species != reactions.leader);
        for species in std::iter::once(reactions.leader).chain(species) {
            if whole.case.unknowns[&species] == Signs::NONNEGATIVE {
                let mut case = whole.case.clone();
                case.assign(vec![(species, Formula::zero())]);
                self.open.push_back(Open {
                    case,
                    ..whole.clone()
                });
                whole.case.unknowns.insert(species, Signs::POSITIVE);
            }
        }
        self.open.push_front(whole);
        Self {
            reactions: Some(reactions),
            ..self
        }
    }

    /// `None` if the case does not suit a sieve, or if what the sieve left could not be decided.
    pub(super) fn sift(&mut self, case: &Case) -> Option<Vec<Outcome>> {
        let reactions = self.reactions.as_ref()?;
        let is_whole = case.unknowns.len() + case.solved.len() == self.unknowns
            && case.solved.iter().all(|solved| solved.1.is_zero());
        case.unknowns.get(&reactions.leader).filter(|_| is_whole)?;
        if let Some(split) = case.absence() {
            return Some(self.solve_both(case, &split));
        }
        let block = Some(case.block()).filter(|block| {
            block.signs.iter().all(|signs| *signs == Signs::POSITIVE)
                && !self.unsifted.contains_key(block)
        })?;
        if !self.attempts.contains_key(&block) {
            let sieve = Sieve::new(reactions, case);
            self.attempts.extend(
                sieve.map(|sieve| (block.clone(), Search::new(&block).sifted(sieve).into())),
            );
        }
        let outcomes = self
            .attempts
            .contains_key(&block)
            .then(|| self.search(case));
        let outcomes = outcomes.filter(|outcomes| {
            outcomes
                .iter()
                .all(|outcome| outcome.status != Status::Undecided)
        });
        if outcomes.is_none() {
            self.attempts.remove(&block);
            self.unsifted.insert(block, ());
        }
        outcomes
    }
}

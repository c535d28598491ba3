//! A case whose blocks are solved one after another.

use super::{NODE_COST, Outcome, Solver, Status};
use crate::numerics::graph::{Formula, Map, Rewriter};
use crate::numerics::validated::Case;
use crate::numerics::validated::blocks::Decomposition;
use std::collections::BTreeMap;

impl Solver<'_> {
    /// Solves each part at every solution of the earlier ones. One that rests on a family or on an open part waits, and all that waits is then taken as one.
    pub(super) fn solve_in_sequence(
        &mut self,
        case: Case,
        Decomposition { parts, rest, rank }: Decomposition,
    ) -> Vec<Outcome> {
        let mut known: Map<(usize, Vec<Formula>), Vec<Outcome>> = Map::default();
        let (mut outcomes, mut waiting) = (
            Vec::new(),
            vec![(
                0,
                Map::<usize, Formula>::default(),
                Outcome::new(rest, Status::Solved),
            )],
        );
        while let Some((index, values, mut left)) = waiting.pop() {
            let Some(part) = parts.get(index) else {
                left.case.rewrite(&mut Rewriter::new(
                    values
                        .iter()
                        .map(|(unknown, value)| (Formula::unknown(*unknown), value.clone())),
                ));
                left.case.solved = case
                    .solved
                    .iter()
                    .cloned()
                    .chain(BTreeMap::from_iter(values))
                    .collect();
                outcomes.extend(self.solve_remainder(left, &case, rank));
                continue;
            };
            let inputs: Option<Vec<Formula>> = part
                .needs
                .iter()
                .map(|unknown| {
                    values
                        .get(unknown)
                        .filter(|value| value.is_constant())
                        .cloned()
                })
                .collect();
            let is_swamped = self.remaining() == 0 && outcomes.len() + waiting.len() > 8;
            let results = match inputs.filter(|_| !is_swamped) {
                None => vec![Outcome::new(
                    part.case.clone(),
                    if is_swamped {
                        Status::Unfinished
                    } else {
                        Status::Solved
                    },
                )],
                Some(inputs) => {
                    let solve = |(_, inputs): &(usize, Vec<Formula>)| {
                        let mut own = part.case.clone();
                        own.rewrite(&mut Rewriter::new(
                            part.needs
                                .iter()
                                .map(|unknown| Formula::unknown(*unknown))
                                .zip(inputs.iter().cloned()),
                        ));
                        self.solve(own)
                    };
                    known
                        .entry((index, inputs))
                        .or_insert_with_key(solve)
                        .clone()
                }
            };
            self.spent += NODE_COST;
            let states = std::iter::repeat_n((values, left), results.len());
            for (result, (mut values, mut left)) in results.into_iter().rev().zip(states) {
                values.extend(result.case.values());
                left.case.unknowns.extend(result.case.unknowns);
                left.case.equations.extend(result.case.equations);
                left.case.conditions.extend(result.case.conditions);
                left.place.extend(result.place);
                (left.status, left.certainty) = (
                    left.status.max(result.status),
                    left.certainty.min(result.certainty),
                );
                left.is_provisional |= result.is_provisional;
                if !left.is_provisional || left.status == Status::Solved {
                    waiting.push((index + 1, values, left));
                }
            }
        }
        outcomes
    }

    /// What is left of `whole`, of this rank, after its parts.
    pub(super) fn solve_remainder(
        &mut self,
        left: Outcome,
        whole: &Case,
        rank: usize,
    ) -> Vec<Outcome> {
        let is_smaller = left.case.unknowns.len() < whole.unknowns.len()
            || left.case.equations.len() < whole.equations.len();
        let outcomes = match left.status {
            Status::Solved if is_smaller => self.solve(left.case.clone()),
            Status::Solved => self
                .simplified(left.case.clone())
                .map_or_else(Vec::new, |case| self.solve_block(case, rank)),
            _ => {
                let case = self.simplified(left.case.clone());
                let effort = 100_000 + self.effort / 8;
                let case = case
                    .map(|case| {
                        case.without_stopped_terms(&mut case.normaliser(), effort)
                            .unwrap_or(case)
                    })
                    .and_then(|case| self.simplified(case));
                let case = case.filter(|case| !self.is_refuted(case, 0));
                let has_changed = |case: &Case| case.unknowns.len() < left.case.unknowns.len();
                Vec::from_iter(case.map(|case| Outcome {
                    status: if has_changed(&case) {
                        Status::Unfinished
                    } else {
                        left.status
                    },
                    case,
                    ..left.clone()
                }))
            }
        };
        let marked = |outcome: Outcome| Outcome {
            is_provisional: outcome.is_provisional || left.is_provisional,
            certainty: outcome.certainty.min(left.certainty),
            ..outcome
        };
        outcomes.into_iter().map(marked).collect()
    }
}

//! Exact algebra for the blocks that the validated solver cannot settle.

use std::time::Duration;

use super::System;
use super::points::real_set;
use crate::algebra::arith::Sign;
use crate::control::{Certainty, attempt};
use crate::geometry::groebner::Rigor;
use crate::geometry::ideal::zero_dimensional::RealPoint;
use crate::geometry::real::SemialgebraicSet;
use crate::numerics::graph::{Formula, Node, Signs};
use crate::numerics::validated::{Block, ExactAlgebra};
use crate::symbolic::expression::Symbol;
use crate::symbolic::written::{Expander, expand};

/// Roots of a higher degree, or more of them, put a system beyond exact algebra.
const MAX_ROOT_DEGREE: u64 = 24;
const MAX_ADJOINED: usize = 12;
const MAX_EXPONENT_BITS: u64 = 12;

/// About the time of one unit of the solver's effort.
const EFFORT_UNIT: Duration = Duration::from_nanos(15);
const LEAST_TIME: Duration = Duration::from_millis(30);

/// `None` unless it is algebraic, and small enough. Its first unknowns are those of the block.
fn semialgebraic_set(block: &Block) -> Option<SemialgebraicSet> {
    let names = Vec::from_iter(block.signs.iter().map(|_| Symbol::fresh("x")));
    let own = block
        .signs
        .iter()
        .enumerate()
        .map(|(unknown, signs)| (Formula::unknown(unknown), *signs));
    let mut conditions = Vec::from_iter(own.chain(block.conditions.iter().cloned()));
    let mut adjoined = 0;
    for node in Formula::walk(
        block
            .equations
            .iter()
            .chain(block.conditions.iter().map(|own| &own.0)),
        |_| true,
    ) {
        match node.node() {
            Node::Number(_) | Node::Unknown(_) | Node::Sum(_) => {}
            Node::Leaf(_) if !node.is_only_enclosed() => adjoined += 1,
            // Multiplying out may cancel what must have a value.
            Node::Product(factors) => {
                for (base, exponent) in factors {
                    let degree = exponent.denominator().to_u64().filter(|degree| {
                        *degree <= MAX_ROOT_DEGREE
                            && exponent.numerator().bits() <= MAX_EXPONENT_BITS
                    })?;
                    conditions.extend(
                        [
                            (exponent.is_negative(), Signs::NONZERO),
                            (degree > 1, Signs::NONNEGATIVE),
                        ]
                        .into_iter()
                        .filter(|need| need.0)
                        .map(|need| (base.clone(), need.1)),
                    );
                    adjoined += usize::from(degree > 1 && exponent.numerator().is_one());
                }
            }
            _ => return None,
        }
    }
    let (point, mut expander) = (
        Vec::from_iter(names.iter().map(Formula::from)),
        Expander::default(),
    );
    let mut expanded = |formula: &Formula| {
        expander
            .expand(&Formula::at([formula], &point)[0])
            .ok()
            .filter(|_| adjoined <= MAX_ADJOINED)
    };
    let mut system = System::of_equations(
        &names,
        block
            .equations
            .iter()
            .map(&mut expanded)
            .collect::<Option<_>>()?,
    );
    for (formula, comparison) in conditions
        .iter()
        .filter_map(|(formula, signs)| Some((formula, signs.comparison()?)))
    {
        system.conditions.push((expanded(formula)?, comparison));
    }
    system.conditions.sort();
    system.conditions.dedup();
    real_set(&system)
        .ok()
        .filter(|set| set.unknowns <= names.len() + MAX_ADJOINED)
}

/// Groebner bases and algebraic numbers, in the service of the validated solver.
pub struct Algebra(pub Rigor);

impl ExactAlgebra for Algebra {
    fn solutions(&self, block: &Block, effort: usize) -> Option<(Vec<Vec<Formula>>, Certainty)> {
        let solve = || {
            let set = semialgebraic_set(block)?;
            let values = |point: &RealPoint| {
                point
                    .values()
                    .into_iter()
                    .take(block.signs.len())
                    .map(Formula::from)
                    .collect()
            };
            let certainty = if set.unknowns <= 1 {
                Certainty::Proved
            } else {
                self.0.certainty()
            };
            Some((
                set.points(self.0).ok()??.iter().map(values).collect(),
                certainty,
            ))
        };
        attempt(
            LEAST_TIME + EFFORT_UNIT * effort.try_into().unwrap_or(u32::MAX),
            solve,
        )
        .ok()?
    }

    fn sign(&self, constant: &Formula) -> Option<Sign> {
        (!constant.is_only_enclosed())
            .then(|| attempt(30 * LEAST_TIME, || expand(constant).ok()?.sign().ok()?).ok()?)?
    }
}

//! Covers: a condition on the parameters for each chain (Gao and Chou, algorithms 10 and 14).
//!
//! An algebraic chain is first made a p-chain, whose initials hold no unknown that it binds
//! (lemma 13). Its condition can then be read off, and its formulas have simple denominators.

use std::collections::BTreeSet;

use super::chain::{initial, pseudo_divide};
use super::conditions::formula_of;
use super::decomposition::Decomposer;
use super::quasi_variety::Widening;
use super::{Chain, Problem, QuasiVariety};
use crate::algebra::arith::Ring;
use crate::algebra::poly::{Formula, Polynomial, Polynomials};
use crate::control::{Result, checkpoint};

/// Exactly where `condition` holds, `solutions` has points, and they solve the problem.
pub struct Case {
    pub condition: Formula,
    /// Its equations are a chain in the unknowns.
    pub solutions: QuasiVariety,
}

impl Problem {
    /// At any value of the parameters, the cases that hold make up the solutions.
    pub fn cover(&self) -> Result<Vec<Case>> {
        let mut decomposer = Decomposer::new(self.ranking);
        let widen: Widening = match self.ranking.functions {
            0 => Decomposer::p_chain,
            _ => Decomposer::widen,
        };
        let has_unknown = |p: &Polynomial| p.main_variable().is_some_and(|v| v < self.unknowns);
        let mut cases = Vec::new();
        for mut piece in decomposer.pieces(self, widen)? {
            let condition = formula_of(decomposer.project(&piece, self.unknowns)?)?;
            piece.equations.retain(has_unknown);
            piece.nonzero.retain(has_unknown);
            cases.push(Case {
                condition,
                solutions: piece,
            });
        }
        Ok(cases)
    }
}

impl Decomposer {
    fn p_chain(&mut self, chain: &Chain, problem: &Problem) -> Result<QuasiVariety> {
        let mut normal = Chain::default();
        let mut nonzero = BTreeSet::new();
        for (leader, element) in chain.elements() {
            let mut element = normal.reduce(element)?;
            while let Some((bound, lower)) = greatest_bound(&initial(&element), &normal, problem) {
                let multiple = element.clone() * cofactor(&initial(&element), lower, bound);
                element = normal.reduce(&multiple)?;
                element = Polynomials.exact_quotient(&element, &element.content_in(leader));
            }
            element = Polynomials.exact_quotient(&element, &element.content_in(leader));
            nonzero.extend(self.factors(&initial(&element)));
            normal.try_insert(element.primitive());
        }
        let mut pending = problem.nonzero.clone();
        while let Some(inequation) = pending.pop() {
            for factor in self.factors(&normal.reduce(&inequation)?) {
                match greatest_bound(&factor, &normal, problem) {
                    Some((bound, element)) => pending.push(factor.resultant(element, bound)),
                    None => _ = nonzero.insert(factor),
                }
            }
        }
        Ok(QuasiVariety::regular(&normal, nonzero))
    }
}

/// The greatest leader in a polynomial that is an unknown or an algebraic number, with its element.
/// Other parameters stay, since a norm over them would only add cases.
fn greatest_bound<'a>(
    polynomial: &Polynomial,
    chain: &'a Chain,
    problem: &Problem,
) -> Option<(usize, &'a Polynomial)> {
    polynomial.variables().into_iter().find_map(|variable| {
        let element = chain.get(variable)?;
        (variable < problem.unknowns || element.variables() == [variable])
            .then_some((variable, element))
    })
}

/// The least multiplier that frees `value` of a variable modulo `modulus`, to which it is coprime.
fn cofactor(value: &Polynomial, modulus: &Polynomial, variable: usize) -> Polynomial {
    let mut previous = [modulus.clone(), Polynomial::zero()];
    let mut current = [value.clone(), Polynomial::one()];
    while current[0].contains(variable) {
        checkpoint();
        let steps = previous[0].degree(variable) + 1 - current[0].degree(variable);
        let scale = current[0].leading_in(variable).pow(steps.into());
        let [quotient, remainder] = pseudo_divide(&previous[0], &current[0], variable);
        let multiplier = scale * &previous[1] - quotient * &current[1];
        let content = remainder
            .content_in(variable)
            .gcd(&multiplier.content_in(variable));
        let next = [remainder, multiplier].map(|p| Polynomials.exact_quotient(&p, &content));
        previous = std::mem::replace(&mut current, next);
    }
    let [_, multiplier] = current;
    multiplier
}

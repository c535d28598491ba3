//! States as formulas in the parameters and free species, each with the conditions for it to exist.

use std::collections::BTreeMap;

use super::evident_signs::EvidentSigns;
use super::irreducible::IrreducibleSet;

use super::system::System;
use crate::algebra::arith::{Comparison, Sign};
use crate::control::Result;
use crate::geometry::ideal::Parametrization;
use crate::numerics::graph::Signs;
use crate::symbolic::expression::{
    Atom, Expression, Function, Symbol, Variables, formulas_by, solve_univariate,
};

/// A formula, compared with zero.
pub type Condition = (Expression, Comparison);

/// A value for each variable of the system; a parameter or free unknown is itself.
pub struct Branch {
    pub values: Vec<Expression>,
    /// Those that make the values real come first.
    pub conditions: Vec<Condition>,
}

/// Inner ones first.
fn collect_roots<'a>(value: &'a Expression, found: &mut Vec<&'a Atom>) {
    for atom in value.atoms() {
        atom.parts()
            .iter()
            .for_each(|part| collect_roots(part, found));
        if atom.is_algebraic() && !atom.is_constant() && !found.contains(&atom) {
            found.push(atom);
        }
    }
}

/// Radicals up to degree 2 only: Cardano's formulas pass through complex numbers, and hide every sign.
pub fn plain_roots(coefficients: &[Expression]) -> Result<Vec<Expression>> {
    let zeros = coefficients
        .iter()
        .take_while(|coefficient| coefficient.is_zero())
        .count();
    let rest = &coefficients[zeros..];
    let others = if rest.len() <= 3 {
        solve_univariate(rest)?
    } else {
        Expression::indexed_roots(rest)?
    };
    Ok([vec![Expression::zero(); zeros], others].concat())
}

/// The roots that a concentration can be.
fn candidate_roots(coefficients: &[Expression]) -> Result<Vec<Expression>> {
    match coefficients {
        [constant, middle @ .., leading]
            if middle.iter().all(Expression::is_zero) && !(constant / leading).is_constant() =>
        {
            Ok(vec![(-constant / leading).root(middle.len() as u32 + 1)])
        }
        _ => plain_roots(coefficients),
    }
}

impl Branch {
    /// `None` if it is evidently never real and nonnegative.
    fn new(
        values: Vec<Expression>,
        unknowns: usize,
        is_signed: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let (state, mut signs) = (&values[..unknowns], EvidentSigns::default());
        let (mut roots, mut required, mut conditions) = (Vec::new(), Vec::new(), Vec::new());
        state
            .iter()
            .for_each(|value| collect_roots(value, &mut roots));
        let mut simplest_first: Vec<&Expression> = (0..unknowns)
            .filter(|&unknown| !is_signed(unknown))
            .map(|unknown| &state[unknown])
            .collect();
        for root in roots {
            match root {
                Atom::Radical { .. }
                    if simplest_first
                        .iter()
                        .any(|value| signs.shows_real(value, root)) => {}
                Atom::Radical { base, .. } => required.push(&**base),
                _ => conditions.push((
                    Expression::apply(Function::Im, vec![root.clone().into()]).ok()?,
                    Comparison::Equal,
                )),
            }
        }

        simplest_first.sort_by_cached_key(|value| signs.essence(value).term_count());
        for value in required.into_iter().chain(simplest_first) {
            let essence = signs.essence(value);
            match essence.sign().ok()? {
                Some(Sign::Negative) => return None,
                Some(_) => {}
                None if signs.positive.contains(&essence) => {}
                None => {
                    conditions.push((essence.clone(), Comparison::GreaterOrEqual));
                    signs.positive.push(essence);
                }
            }
        }
        Some(Self { values, conditions })
    }

    /// Whether it is a nonnegative state at these values of the free unknowns.
    pub fn exists_at(&self, sample: &BTreeMap<Symbol, Expression>) -> bool {
        let holds = |(value, comparison): &Condition| {
            value
                .subs(sample)
                .and_then(|value| value.sign())
                .is_ok_and(|sign| sign.is_some_and(|sign| comparison.holds(sign)))
        };
        self.conditions.iter().all(holds)
    }
}

/// The conjugate branches of a set, less those that are evidently never nonnegative.
pub fn branches(
    system: &System,
    set: &IrreducibleSet,
    generic: &Parametrization,
) -> Result<Vec<Branch>> {
    let (core, atoms) = (&set.core, system.variables.atoms());
    let own = Variables::new(
        (0..core.unknowns.len() + system.parameters())
            .map(|variable| atoms[core.original(variable)].clone()),
    );
    let branch = |core_values: Vec<Expression>| {
        let mut values: Vec<Expression> = atoms.iter().cloned().map(Expression::from).collect();
        core.unknowns
            .iter()
            .zip(core_values)
            .for_each(|(unknown, value)| values[*unknown] = value);
        Branch::new(
            core.case
                .substitute_back(&EvidentSigns::default(), values)?,
            system.balances.unknowns,
            |unknown| {
                set.dimension() == 0 && system.network.signs().get(unknown) == Some(&Signs::ANY)
            },
        )
    };
    Ok(formulas_by(generic, &own, candidate_roots)?
        .into_iter()
        .filter_map(branch)
        .collect())
}

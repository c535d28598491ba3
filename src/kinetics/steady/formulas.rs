//! States as formulas in the parameters and free species, with the signs that the formulas show.

use super::jacobian::{Block, blocks};
use super::piece::Piece;
use super::scalars::Ordered;
use super::signs::common_sign;
use super::stability::Stability;
use super::system::System;
use crate::arith::Sign;
use crate::control::Result;
use crate::expression::{Atom, Expression, Expressions, Symbol, Variables, formulas};
use crate::factor::squarefree;
use crate::ideal::Parametrization;
use crate::poly::Polynomial;

/// Longer polynomials are not searched for square factors.
const MAX_FACTORED_TERMS: usize = 2000;

/// Past these sizes, of a state and of a block, Routh's array swells and its signs are hardly ever evident.
const MAX_STABILITY_TERMS: usize = 300;
const MAX_STABILITY_BLOCK: usize = 4;

/// A value for each variable of the system; a parameter or free unknown is itself.
pub struct Branch {
    pub values: Vec<Expression>,
    /// They must be real and nonnegative for the state to exist.
    pub conditions: Vec<Expression>,
}

/// The sign for all positive values of the names, but for a set of measure zero.
fn polynomial_sign(polynomial: &Polynomial, variables: &Variables) -> Option<Sign> {
    let is_positive = |atom: &Atom| {
        !atom.is_algebraic()
            || matches!(atom, Atom::Radical { .. })
                && *atom != Expression::imaginary_unit().atoms()[0]
    };
    let atoms = variables.atoms();
    let present = polynomial.variables();
    if let Some(sign) = common_sign(polynomial).filter(|_| {
        present
            .iter()
            .all(|&variable| is_positive(&atoms[variable]))
    }) {
        return Some(sign);
    }
    let is_square_root = |&variable: &usize| {
        matches!(atoms[variable], Atom::Radical { degree: 2, .. })
            && polynomial.degree(variable) == 1
    };
    if let Some(root) = present.iter().copied().rfind(is_square_root) {
        let [rest, factor] =
            [0, 1].map(|power| variables.expression(&polynomial.coefficient(root, power)));
        let multiple = &factor * Expression::from(atoms[root].clone());
        return match (Expressions.sign(&rest), Expressions.sign(&factor)) {
            (Some(first), Some(second)) if first == second => Some(first),
            (first, second) => match Expressions.sign(&(rest.pow(2) - multiple.pow(2)))? {
                Sign::Positive => first,
                Sign::Negative => second,
                Sign::Zero => None,
            },
        };
    }
    if polynomial.term_count() > MAX_FACTORED_TERMS
        || !present
            .iter()
            .all(|&variable| is_positive(&atoms[variable]))
    {
        return None;
    }
    let parts = squarefree(polynomial);
    let mut odd = parts
        .factors
        .iter()
        .filter(|factor| factor.multiplicity % 2 == 1);
    odd.try_fold(parts.constant.sign(), |sign, factor| {
        Some(sign * common_sign(&factor.base)?)
    })
}

impl Ordered for Expressions {
    fn sign(&self, value: &Expression) -> Option<Sign> {
        if value.is_constant() {
            return value.sign().ok()?;
        }
        let variables = Variables::new(value.atoms().iter().cloned());
        let fraction = variables.fraction(value).ok()?;
        Some(
            polynomial_sign(fraction.numerator(), &variables)?
                * polynomial_sign(fraction.denominator(), &variables)?,
        )
    }
}

/// The bases of the even roots in a value.
fn radicands(value: &Expression, found: &mut Vec<Expression>) {
    for atom in value.atoms() {
        atom.parts().iter().for_each(|part| radicands(part, found));
        if let Atom::Radical { base, degree } = atom
            && degree % 2 == 0
        {
            found.push(Expression::clone(base));
        }
    }
}

impl Branch {
    /// `None` if it is evidently never nonnegative. Roots of degree above 2 hide their signs: the formula
    /// of a real root may pass through complex numbers.
    fn new(values: Vec<Expression>, unknowns: usize, generic: &Parametrization) -> Option<Self> {
        let state = &values[..unknowns];
        if state.iter().any(|value| {
            value.is_constant() && !matches!(value.sign(), Ok(Some(Sign::Positive | Sign::Zero)))
        }) {
            return None;
        }
        let is_plain = generic
            .tower
            .iter()
            .all(|level| level.polynomial.degree(level.variable) <= 2);
        let mut required = Vec::new();
        state
            .iter()
            .filter(|_| is_plain)
            .for_each(|value| radicands(value, &mut required));
        let mut conditions: Vec<Expression> = Vec::new();
        for value in required.iter().chain(state) {
            let is_readable =
                is_plain || !value.atoms().iter().any(Atom::is_algebraic) || value.is_constant();
            match Expressions.sign(value).filter(|_| is_readable) {
                Some(Sign::Negative) => return None,
                Some(_) => {}
                None if is_readable
                    && Expressions.sign(&value.denominator()) == Some(Sign::Positive) =>
                {
                    conditions.push(value.numerator())
                }
                None => conditions.push(value.clone()),
            }
        }
        let mut kept: Vec<Expression> = Vec::new();
        conditions.sort_by_key(Expression::term_count);
        for condition in conditions {
            let is_rational = |value: &Expression| !value.atoms().iter().any(Atom::is_algebraic);
            let comparable = kept
                .iter()
                .filter(|known| is_rational(known) && is_rational(&condition));
            match comparable
                .filter_map(|known| Expressions.sign(&(&condition / known)))
                .min()
            {
                Some(Sign::Negative) => return None,
                Some(_) => {}
                None => kept.push(condition),
            }
        }
        Some(Self {
            values,
            conditions: kept,
        })
    }

    /// Whether it is a nonnegative state at these values of the free unknowns.
    pub fn exists_at(&self, sample: &std::collections::BTreeMap<Symbol, Expression>) -> bool {
        self.conditions.iter().all(|condition| {
            matches!(
                condition.subs(sample).and_then(|value| value.sign()),
                Ok(Some(Sign::Positive | Sign::Zero))
            )
        })
    }

    /// `None` unless the formulas show that it is the same wherever the state exists.
    pub fn stability(&self, system: &System) -> Option<Stability> {
        let size = |value: &Expression| value.term_count() + value.denominator().term_count();
        let state = &self.values[..system.balances.unknowns];
        let is_small = |values: &mut dyn Iterator<Item = &Expression>| {
            values.map(size).max().unwrap_or(0) <= MAX_STABILITY_TERMS
        };
        if !is_small(&mut state.iter())
            || state
                .iter()
                .flat_map(Expression::atoms)
                .any(|atom| atom.is_algebraic() && !matches!(atom, Atom::Radical { degree: 2, .. }))
        {
            return None;
        }
        let of_block = |block: &Block<Expression>| {
            let order = block.rows.len() - block.laws.len();
            let terms: usize = block
                .rows
                .iter()
                .flat_map(|row| row.values())
                .map(size)
                .sum();
            if block.is_closed_compartment(&Expressions) {
                return Some(Stability::default());
            }
            (order <= 1 || (order <= MAX_STABILITY_BLOCK && terms * order <= MAX_STABILITY_TERMS))
                .then(|| block.routh(&Expressions))?
        };
        blocks(&Expressions, system, &self.values)?
            .iter()
            .map(of_block)
            .sum()
    }
}

/// The conjugate branches of a piece, less those that are evidently never nonnegative.
pub fn branches(system: &System, piece: &Piece, generic: &Parametrization) -> Result<Vec<Branch>> {
    let (core, atoms) = (&piece.core, system.variables.atoms());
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
            core.case.substitute_back(&Expressions, values)?,
            system.balances.unknowns,
            generic,
        )
    };
    Ok(formulas(generic, &own)?
        .into_iter()
        .filter_map(branch)
        .collect())
}

//! A system of equations and inequalities in named unknowns.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::arith::{Comparison, Sign};
use crate::algebra::poly::Polynomial;
use crate::control::Result;
use crate::symbolic::expression::{Atom, Expression, Symbol, Variables};

#[derive(Clone, Default)]
pub struct System {
    /// The greatest first.
    pub unknowns: Vec<Symbol>,
    pub equations: Vec<Expression>,
    /// Expressions, each with how it compares to zero.
    pub conditions: Vec<(Expression, Comparison)>,
}

/// A system with its denominators cleared, in positions: the unknowns and then the parameters.
pub struct PolynomialSystem {
    pub variables: Variables,
    pub unknowns: usize,
    pub equations: Vec<Polynomial>,
    /// They include that each denominator with an unknown is not zero.
    pub conditions: Vec<(Polynomial, Comparison)>,
}

impl System {
    pub fn of_equations(unknowns: &[Symbol], equations: Vec<Expression>) -> Self {
        Self {
            unknowns: unknowns.to_vec(),
            equations,
            conditions: Vec::new(),
        }
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expression> + Clone {
        self.equations
            .iter()
            .chain(self.conditions.iter().map(|condition| &condition.0))
    }

    /// With these for its `expressions`.
    pub fn with_expressions(&self, mut expressions: Vec<Expression>) -> Self {
        let conditions = expressions
            .split_off(self.equations.len())
            .into_iter()
            .zip(self.conditions.iter().map(|condition| condition.1))
            .collect();
        Self {
            unknowns: self.unknowns.clone(),
            equations: expressions,
            conditions,
        }
    }

    pub fn map(&self, image: impl FnMut(&Expression) -> Result<Expression>) -> Result<Self> {
        Ok(self.with_expressions(self.expressions().map(image).collect::<Result<_>>()?))
    }

    /// At any depth.
    pub fn atoms(&self) -> BTreeSet<&Atom> {
        let (mut found, mut waiting) = (
            BTreeSet::new(),
            Vec::from_iter(self.expressions().flat_map(Expression::atoms)),
        );
        while let Some(atom) = waiting.pop() {
            if found.insert(atom) {
                waiting.extend(atom.parts().iter().flat_map(Expression::atoms));
            }
        }
        found
    }

    pub fn has_unknown(&self, value: &Expression) -> bool {
        value.any_symbol(&mut |name| self.unknowns.contains(name))
    }

    /// Whether it is a root or a function of an unknown.
    pub fn hides_unknown(&self, atom: &Atom) -> bool {
        atom.parts().iter().any(|part| self.has_unknown(part))
    }

    /// The first name that is no unknown.
    pub fn parameter(&self) -> Option<Symbol> {
        self.expressions()
            .flat_map(Expression::symbols)
            .find(|name| !self.unknowns.contains(name))
    }

    pub fn point(&self, values: &[Expression]) -> BTreeMap<Symbol, Expression> {
        self.unknowns
            .iter()
            .cloned()
            .zip(values.iter().cloned())
            .collect()
    }

    /// The constant bounds that its conditions set on an unknown alone.
    pub fn bounds(&self, unknown: &Symbol) -> [Option<f64>; 2] {
        let mut bounds = [None::<f64>; 2];
        for (value, comparison) in self.conditions.iter().filter(|condition| {
            condition.1.holds(Sign::Positive) != condition.1.holds(Sign::Negative)
        }) {
            let coefficients = value
                .coefficients_in(unknown)
                .ok()
                .filter(|own| own.len() == 2)
                .and_then(|own| own[0].to_f64().zip(own[1].to_f64()));
            let Some((constant, slope)) = coefficients else {
                continue;
            };
            let (side, bound) = (
                usize::from(comparison.holds(Sign::Positive) != (slope > 0.0)),
                -constant / slope,
            );
            bounds[side] = Some(bounds[side].map_or(bound, |known| {
                if side == 0 {
                    known.max(bound)
                } else {
                    known.min(bound)
                }
            }));
        }
        bounds
    }

    pub fn polynomials(&self) -> Result<PolynomialSystem> {
        self.polynomials_in(Variables::of(
            self.unknowns.iter().cloned(),
            self.expressions(),
        ))
    }

    /// The variables begin with the unknowns.
    pub fn polynomials_in(&self, variables: Variables) -> Result<PolynomialSystem> {
        let unknowns = self.unknowns.len();
        variables.require_rational(unknowns)?;
        let fractions = self
            .expressions()
            .map(|value| variables.fraction(value))
            .collect::<Result<Vec<_>>>()?;
        let mut conditions = Vec::new();
        for (fraction, (_, comparison)) in fractions[self.equations.len()..]
            .iter()
            .zip(&self.conditions)
        {
            // A quotient has the sign of the product, and a constant denominator is positive.
            let keeps_sign =
                *comparison == Comparison::NotEqual || fraction.denominator().is_constant();
            conditions.push((
                if keeps_sign {
                    fraction.numerator().clone()
                } else {
                    fraction.numerator() * fraction.denominator()
                },
                *comparison,
            ));
        }
        for denominator in fractions
            .iter()
            .map(|fraction| fraction.denominator())
            .filter(|own| own.variables().iter().any(|variable| *variable < unknowns))
        {
            conditions.extend(
                Some((denominator.clone(), Comparison::NotEqual))
                    .filter(|condition| !conditions.contains(condition)),
            );
        }
        let equations = fractions
            .into_iter()
            .take(self.equations.len())
            .map(|fraction| fraction.into_numerator())
            .collect();
        Ok(PolynomialSystem {
            variables,
            unknowns,
            equations,
            conditions,
        })
    }
}

impl PolynomialSystem {
    pub fn nonzero(&self) -> Vec<Polynomial> {
        self.conditions
            .iter()
            .filter(|condition| !condition.1.holds(Sign::Zero))
            .map(|condition| condition.0.clone())
            .collect()
    }
}

//! The dictionary between atoms and the positions in which the algebra below speaks.

use std::collections::{BTreeMap, BTreeSet};

use super::{Atom, Expression, Quotient, Symbol};
use crate::algebra::poly::{Fraction, Polynomial, Univariate};
use crate::control::{Error, Result, or_abort, parallel};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Variables {
    atoms: Vec<Atom>,
    positions: BTreeMap<Atom, usize>,
}

impl Variables {
    /// Positions in the order given; a repeat keeps its first.
    pub fn new(unknowns: impl IntoIterator<Item = impl Into<Atom>>) -> Self {
        let mut variables = Self::default();
        for atom in unknowns {
            variables.push(atom.into());
        }
        variables
    }

    /// The unknowns, then the other atoms of the expressions, ascending.
    pub fn of<'a>(
        unknowns: impl IntoIterator<Item = impl Into<Atom>>,
        expressions: impl IntoIterator<Item = &'a Expression>,
    ) -> Self {
        let mut variables = Self::new(unknowns);
        let atoms: BTreeSet<&Atom> = expressions
            .into_iter()
            .flat_map(Expression::atoms)
            .collect();
        for atom in atoms {
            variables.push(atom.clone());
        }
        variables
    }

    /// The position of the atom, which is appended if it is new.
    pub fn push(&mut self, atom: Atom) -> usize {
        *self.positions.entry(atom).or_insert_with_key(|atom| {
            self.atoms.push(atom.clone());
            self.atoms.len() - 1
        })
    }

    pub fn extend(&mut self, expression: &Expression) {
        for atom in expression.atoms() {
            self.push(atom.clone());
        }
    }

    pub fn len(&self) -> usize {
        self.atoms.len()
    }

    pub fn atoms(&self) -> &[Atom] {
        &self.atoms
    }

    pub fn position(&self, atom: &Atom) -> Option<usize> {
        self.positions.get(atom).copied()
    }

    pub fn symbol(&self, position: usize) -> Option<&Symbol> {
        self.atoms.get(position)?.as_symbol()
    }

    /// An error if the expression has an atom without a position.
    pub fn fraction(&self, expression: &Expression) -> Result<Fraction> {
        let position = |atom: &Atom| {
            self.position(atom).ok_or_else(|| {
                let name = Expression::from(atom.clone());
                Error::invalid(format!("{name} is not among the variables here"))
            })
        };
        if expression.as_infinity().is_some() {
            return Err(Error::invalid("infinity is not a polynomial"));
        }
        let positions: Vec<usize> = expression
            .atoms()
            .iter()
            .map(position)
            .collect::<Result<_>>()?;
        Ok(expression
            .over(expression.atoms())
            .rename(|own| positions[own]))
    }

    /// The numerator, where the denominator is an integer.
    pub fn polynomial(&self, expression: &Expression) -> Result<Polynomial> {
        if !expression.is_polynomial() {
            return Err(Error::invalid(format!(
                "a polynomial is needed, but this is a fraction with the denominator {}",
                expression.denominator().abridged()
            )));
        }
        Ok(self.fraction(expression)?.into_numerator())
    }

    pub fn expression(&self, polynomial: &Polynomial) -> Expression {
        self.quotient(&polynomial.clone().into())
    }

    /// The atoms at these positions, ascending, and the place of each position among them.
    fn ranked(&self, mut used: Vec<usize>) -> (Vec<Atom>, BTreeMap<usize, usize>) {
        used.sort_by_key(|position| &self.atoms[*position]);
        used.dedup();
        let atoms = used.iter().map(|position| self.atoms[*position].clone());
        (atoms.collect(), used.into_iter().zip(0..).collect())
    }

    /// Takes over the memory of the polynomials, since a Groebner basis can fill it.
    pub fn expressions(&self, mut polynomials: Vec<Polynomial>) -> Vec<Expression> {
        // Fewer terms are converted faster than a thread wakes.
        const MIN_TERMS_FOR_THREADS: usize = 20_000;
        let convert = |polynomial: &mut Polynomial| {
            let (atoms, ranks) = self.ranked(polynomial.variables());
            let fraction = std::mem::take(polynomial)
                .into_renamed(|position| ranks[&position])
                .into();
            or_abort(Quotient { atoms, fraction }.normalise())
        };
        if polynomials
            .iter()
            .map(Polynomial::term_count)
            .sum::<usize>()
            < MIN_TERMS_FOR_THREADS
        {
            return polynomials.iter_mut().map(convert).collect();
        }
        parallel::map_mut(&mut polynomials, convert)
    }

    /// Aborts the computation if the equations of the atoms make the denominator zero.
    pub fn quotient(&self, fraction: &Fraction) -> Expression {
        let mut used = fraction.numerator().variables();
        used.extend(fraction.denominator().variables());
        let (atoms, ranks) = self.ranked(used);
        let fraction = fraction.rename(|position| ranks[&position]);
        or_abort(Quotient { atoms, fraction }.normalise())
    }

    /// An error if one of the first `count` atoms is hidden inside another, as `x` in `exp(x)`.
    pub fn require_rational(&self, count: usize) -> Result<()> {
        for atom in self.atoms.iter().filter(|atom| atom.as_symbol().is_none()) {
            let mut unknowns = (0..count).filter_map(|position| self.symbol(position));
            if let Some(unknown) = unknowns.find(|unknown| atom.depends_on(unknown)) {
                return Err(Error::unable(format!(
                    "{} is not polynomial or rational in {unknown}",
                    Expression::from(atom.clone()).abridged()
                )));
            }
        }
        Ok(())
    }

    /// Whether some atom obeys an equation, as `sqrt(2)` does, and so is no free parameter.
    pub fn has_algebraic(&self) -> bool {
        self.atoms.iter().any(Atom::is_algebraic)
    }

    /// Whether a polynomial in the atoms can be zero though its form is not.
    pub fn has_relations(&self) -> bool {
        let is_plain =
            |atom: &Atom| atom.parts().is_empty() || atom.is_exponential() && atom.depth() < 2;
        self.has_algebraic()
            || Atom::are_related(&self.atoms)
            || self.atoms.iter().any(|atom| {
                !is_plain(atom)
                    && !matches!(
                        atom,
                        Atom::Application {
                            function: super::Function::Named(_),
                            ..
                        }
                    )
            })
    }

    /// Zero for a value that is proved to be so.
    pub fn cleaned(&self, value: Expression) -> Expression {
        if self.has_relations() && value.vanishes() == Ok(true) {
            Expression::zero()
        } else {
            value
        }
    }

    /// The position and defining polynomial of each algebraic atom. Atoms that these mention are appended.
    pub fn relations(&mut self) -> Result<Vec<(usize, Polynomial)>> {
        let (mut relations, mut position) = (Vec::new(), 0);
        while position < self.len() {
            if let Some(coefficients) = self.atoms[position].relation() {
                coefficients
                    .iter()
                    .for_each(|coefficient| self.extend(coefficient));
                let fractions = coefficients
                    .iter()
                    .map(|coefficient| self.fraction(coefficient));
                let cleared = Fraction::cleared(&fractions.collect::<Result<Vec<_>>>()?);
                let relation = Polynomial::from_coefficients(&Univariate::new(cleared), position);
                relations.push((position, relation));
            }
            position += 1;
        }
        Ok(relations)
    }
}

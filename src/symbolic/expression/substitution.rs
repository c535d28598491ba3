//! Substitution for symbols, atoms and products.

use std::collections::BTreeMap;

use super::arithmetic::joint_atoms;
use super::{Atom, Expression, Function, Quotient, Symbol};
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::{Error, Result};

type Mapping<'a, T, Image> = &'a mut dyn FnMut(&T) -> Result<Image>;

impl Quotient {
    /// Puts values for the atoms at some positions, all at once.
    pub(super) fn compose(&self, values: &[(usize, Expression)]) -> Result<Expression> {
        let (mut numbers, mut others): (Vec<(usize, Rational)>, Vec<_>) = (vec![], vec![]);
        for (variable, value) in values {
            match value.as_rational() {
                Some(number) => numbers.push((*variable, number.clone())),
                None if value.as_infinity().is_none() => others.push((*variable, value)),
                None => return Err(Error::invalid("infinity cannot be put into a formula")),
            }
        }
        let mut fraction = self.fraction.clone();
        if !numbers.is_empty() {
            let [top, bottom] = self.parts().map(|part| part.specialize(&numbers));
            fraction = top * bottom.inverse().ok_or_else(Error::division_by_zero)?;
        }
        let lists = others.iter().map(|other| other.1.atoms());
        let atoms = joint_atoms(lists.chain([&self.atoms[..]]));
        let position = |own: usize| atoms.partition_point(|atom| *atom < self.atoms[own]);
        if !others.is_empty() {
            let others: Vec<(usize, Fraction)> = (others.iter())
                .map(|(own, value)| (position(*own), value.over(&atoms).into_owned()))
                .collect();
            // Cancelling could hide that the denominator has become zero.
            if atoms.iter().any(Atom::is_algebraic) && !fraction.denominator().is_constant() {
                let [top, bottom] = [fraction.numerator(), fraction.denominator()].map(|part| {
                    let part = Fraction::from(part.rename(position));
                    let fraction = part.substitute(&others).unwrap_or_default();
                    let atoms = atoms.clone();
                    Quotient { atoms, fraction }.normalise()
                });
                return top?.divide(&bottom?);
            }
            let composed = fraction.rename(position).substitute(&others);
            fraction = composed.ok_or_else(Error::division_by_zero)?;
        }
        Quotient { atoms, fraction }.normalise()
    }
}

impl Atom {
    /// The atom rebuilt on the images of its parts; `None` if they are the same.
    pub fn map_parts(&self, image: Mapping<Expression, Expression>) -> Result<Option<Expression>> {
        if let Self::Application {
            function: Function::Case(comparison),
            arguments,
        } = self
        {
            let value = Expression::case(image(&arguments[0])?, *comparison, |holds| {
                image(&arguments[2 - usize::from(holds)])
            })?;
            return Ok(Some(value).filter(|value| value.as_atom() != Some(self)));
        }
        let parts: Vec<Expression> = self.parts().iter().map(image).collect::<Result<_>>()?;
        if parts == self.parts() {
            return Ok(None);
        }
        match self {
            Self::Radical { degree, .. } => Ok(Some(parts[0].root(*degree))),
            Self::Application { function, .. } => {
                Expression::apply(function.clone(), parts).map(Some)
            }
            Self::Implicit { index, .. } => Expression::root_of(&parts, *index).map(Some),
            Self::Symbol(_) | Self::Pi | Self::Infinity | Self::Root(_) => Ok(None),
        }
    }
}

impl Expression {
    /// Replaces the outermost atoms that have an image, all at once.
    pub fn map_atoms(&self, image: Mapping<Atom, Option<Self>>) -> Result<Self> {
        let mut values = Vec::new();
        for (variable, atom) in self.atoms().iter().enumerate() {
            values.extend(image(atom)?.map(|value| (variable, value)));
        }
        let digits = values.iter().filter_map(|value| value.1.digits).max();
        match (self.quotient(), &values[..]) {
            (None, _) | (_, []) => Ok(self.clone()),
            (_, [(_, value)]) if self.as_atom().is_some() => Ok(value.clone()),
            (Some(quotient), _) => quotient.compose(&values)?.rounded(digits.max(self.digits)),
        }
    }

    /// Replaces the symbols that have a value, all at once and at any depth, indices included.
    pub fn substitute(&self, value: &mut dyn FnMut(&Symbol) -> Option<Self>) -> Result<Self> {
        self.origin
            .carry(value, |value| self.substitute_in_form(value))
    }

    fn substitute_in_form(&self, value: &mut dyn FnMut(&Symbol) -> Option<Self>) -> Result<Self> {
        self.map_atoms(&mut |atom| {
            let Atom::Symbol(symbol) = atom else {
                return atom.map_parts(&mut |part| part.substitute(value));
            };
            let found = value(symbol);
            if found.is_some()
                || symbol
                    .indices()
                    .iter()
                    .all(|index| index.atoms().is_empty())
            {
                return Ok(found);
            }
            let indices = symbol.indices().iter().map(|index| index.substitute(value));
            let renamed = symbol.indexed(indices.collect::<Result<_>>()?);
            Ok((renamed != *symbol).then(|| renamed.into()))
        })
    }

    pub fn subs(&self, values: &BTreeMap<Symbol, Self>) -> Result<Self> {
        self.substitute(&mut |symbol| values.get(symbol).cloned())
    }

    /// Puts `value` for one symbol.
    pub fn at(&self, symbol: &Symbol, value: &Self) -> Result<Self> {
        self.substitute(&mut |other| (other == symbol).then(|| value.clone()))
    }

    /// Puts `new` for `old`, which is an atom or a product of powers such as `x^2` or `k1*A`.
    pub fn replace(&self, old: &Self, new: &Self) -> Result<Self> {
        if self == old {
            return Ok(new.clone());
        }
        if let Some(wanted) = old.as_atom() {
            return self.map_atoms(&mut |atom| match atom == wanted {
                true => Ok(Some(new.clone())),
                false => atom.map_parts(&mut |part| part.replace(old, new)),
            });
        }
        if old.atoms().is_empty() || old.term_count() > 1 || !old.is_polynomial() {
            return Err(Error::invalid(format!(
                "{old} cannot be replaced: only a name, a function value or a product of powers can"
            )));
        }
        let marker = Symbol::fresh("product");
        self.mark_product(old, &marker)?.at(&marker, new)
    }

    /// Takes the product `old` out of each term as often as it goes, and leaves `marker` in its place.
    fn mark_product(&self, old: &Self, marker: &Symbol) -> Result<Self> {
        let inner =
            self.map_atoms(&mut |atom| atom.map_parts(&mut |part| part.mark_product(old, marker)))?;
        let ratio = Self::from(marker.clone()) / old;
        let atoms = joint_atoms([inner.atoms(), ratio.atoms()]);
        let (fraction, ratio) = (inner.over(&atoms), ratio.over(&atoms));
        let wanted = ratio.denominator().monomial_content();
        let [top, bottom] = [fraction.numerator(), fraction.denominator()].map(|part| {
            let groups = part.collect_by(|variable| wanted.iter().any(|power| power.0 == variable));
            let terms = groups.into_iter().map(|(powers, rest)| {
                let term = Polynomial::term(Integer::ONE, &powers);
                let counts = wanted.iter().map(|power| term.degree(power.0) / power.1);
                ratio.pow(counts.min().unwrap_or(0).into()) * Fraction::from(term * rest)
            });
            terms.fold(Fraction::default(), |sum, term| sum + term)
        });
        let fraction = top / bottom;
        Quotient { atoms, fraction }
            .normalise()?
            .rounded(self.digits)
    }
}

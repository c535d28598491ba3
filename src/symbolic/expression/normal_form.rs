//! Brings a fraction in algebraic atoms to its normal form.
//!
//! Radicals of one base share one atom, each atom is reduced by its equation, coefficients that are
//! zero or rational for a deeper reason become so, and simple irrational denominators are made rational. A denominator
//! that holds a symbol keeps its radicals, since its conjugates would add false poles.

use std::sync::Arc;

use super::arithmetic::joint_atoms;
use super::separation::rational_value;
use super::{Atom, Expression, Expressions, Form, Quotient};
use crate::algebra::arith::{Field, Integer};
use crate::algebra::poly::{
    Fraction, Layout, Polynomial, Polynomials, SimpleExtension, Terms, Univariate, UnivariateRing,
};
use crate::control::{Error, Result, checkpoint};

/// An inverse has as many terms as its field has degree; beyond this the denominator reads better.
const MAX_RATIONALISED_DEGREE: u64 = 64;

/// Radicals of one base stay apart if their common degree would pass this.
const MAX_COMMON_DEGREE: u64 = 1 << 20;

/// Sends each power `(variable, exponent)` to another.
fn map_powers(polynomial: &Polynomial, image: impl Fn(usize, u64) -> (usize, u64)) -> Polynomial {
    let images = (polynomial.degrees().into_iter().enumerate())
        .map(|(variable, degree)| image(variable, degree.into()));
    let (variables, exponent) = images.fold((0, 0), |(variables, total), (variable, exponent)| {
        (variables.max(variable + 1), total + exponent)
    });
    let mut terms = Terms::new(Layout::new(variables, exponent));
    for (monomial, coefficient) in polynomial.terms() {
        let images = (monomial.powers()).map(|power| image(power.0, power.1.into()));
        let powers = images.map(|(variable, exponent)| (variable, exponent as u32));
        terms.push(powers, coefficient.clone());
    }
    terms.finish(&crate::algebra::arith::Integers)
}

impl Quotient {
    pub(super) fn normalise(self) -> Result<Expression> {
        let mut current = self.compact();
        if !current.atoms.iter().any(Atom::is_algebraic) {
            return Ok(current.wrap());
        }
        while let Some(next) = current.joined_radicals().or_else(|| current.reduced()) {
            checkpoint();
            current = next?.compact();
        }
        if let Some(lowered) = current.with_lowered_degree() {
            return lowered;
        }
        if let Some(simpler) = current.with_hidden_rationals()? {
            return simpler.normalise();
        }
        match current.cancelled_over_numbers()? {
            Some(cancelled) => Ok(cancelled),
            None => current.rationalised(),
        }
    }

    pub fn parts(&self) -> [&Polynomial; 2] {
        [self.fraction.numerator(), self.fraction.denominator()]
    }

    fn of_parts(atoms: Vec<Atom>, [top, bottom]: [Polynomial; 2]) -> Result<Self> {
        if bottom.is_zero() {
            return Err(Error::division_by_zero());
        }
        let fraction = Fraction::new(top, bottom);
        Ok(Self { atoms, fraction })
    }

    /// Without the atoms that do not occur.
    pub(super) fn compact(self) -> Self {
        let mut used = self.fraction.numerator().variables();
        if used.len() < self.atoms.len() {
            used.extend(self.fraction.denominator().variables());
            used.sort_unstable();
            used.dedup();
        }
        if used.len() == self.atoms.len() {
            return self;
        }
        Self {
            atoms: used.iter().map(|&old| self.atoms[old].clone()).collect(),
            fraction: (self.fraction).rename(|old| used.partition_point(|kept| *kept < old)),
        }
    }

    /// For a compact quotient that is in normal form.
    pub(super) fn wrap(self) -> Expression {
        match self.fraction.to_rational() {
            Some(value) => value.into(),
            None => Form::Quotient(Arc::new(self)).into(),
        }
    }

    /// Writes two radicals of one base, or a free radical and its name, as powers of one radical.
    fn joined_radicals(&self) -> Option<Result<Self>> {
        let (pair, degrees, joined) = self.atoms.iter().enumerate().find_map(|(first, atom)| {
            let Atom::Radical { base, degree } = atom else {
                return None;
            };
            if let Some((name, _)) = atom.as_free_radical()
                && let Ok(second) = self.atoms.binary_search(name)
            {
                return Some(([first, second], [*degree, 1], atom.clone()));
            }
            let Some(Atom::Radical {
                base: next_base,
                degree: next_degree,
            }) = self.atoms.get(first + 1)
            else {
                return None;
            };
            let common = num_integer::lcm(u64::from(*degree), u64::from(*next_degree));
            // `I` reads better than a power of some other root of unity.
            let is_unity = **base == (-1).into();
            (base == next_base && !is_unity && common <= MAX_COMMON_DEGREE).then(|| {
                let joined = Atom::radical((**base).clone(), common as u32);
                ([first, first + 1], [*degree, *next_degree], joined)
            })
        })?;
        let atoms = joint_atoms([&self.atoms[..], std::slice::from_ref(&joined)]);
        let position = |atom: &Atom| atoms.partition_point(|other| other < atom);
        let positions: Vec<usize> = self.atoms.iter().map(position).collect();
        let (target, common) = (position(&joined), joined.degree()?);
        let image = |variable, exponent| match pair.iter().position(|own| *own == variable) {
            Some(which) => (target, exponent * u64::from(common / degrees[which])),
            None => (positions[variable], exponent),
        };
        let parts = self.parts().map(|part| map_powers(part, image));
        Some(Self::of_parts(atoms, parts))
    }

    /// Divides both parts by the equation of an atom whose degree they reach.
    fn reduced(&self) -> Option<Result<Self>> {
        let atom = self.atoms.iter().enumerate().find_map(|(variable, atom)| {
            let degree = self.parts().map(|part| part.degree(variable));
            atom.is_reducible_at(degree[0].max(degree[1]))
                .then_some(atom)
        })?;
        let relation = atom.relation()?;
        let atoms = joint_atoms(
            relation
                .iter()
                .map(Expression::atoms)
                .chain([&self.atoms[..]]),
        );
        let variable = atoms.partition_point(|other| other < atom);
        let relation: Vec<Fraction> = (relation.iter())
            .map(|coefficient| coefficient.over(&atoms).into_owned())
            .collect();
        let modulus = Univariate::new(Fraction::cleared(&relation));
        let leading = modulus.leading()?;
        let fraction = self.over(&atoms);
        let [top, bottom] = [fraction.numerator(), fraction.denominator()]
            .map(|part| part.coefficients_in(variable));
        let steps = |part: &Univariate<Polynomial>| {
            (part.length() + 1).saturating_sub(modulus.length()) as u64
        };
        let remainder = |part: &Univariate<Polynomial>, other: &Univariate<Polynomial>| {
            let (_, remainder) = UnivariateRing(Polynomials).pseudo_div_rem(part, &modulus);
            let lag = leading.pow(steps(other).saturating_sub(steps(part)));
            Polynomial::from_coefficients(&remainder, variable) * lag
        };
        let parts = [remainder(&top, &bottom), remainder(&bottom, &top)];
        Some(Self::of_parts(atoms, parts))
    }

    /// Replaces a radical of which only multiples of some power occur, as in `(x^(1/4))^2`.
    fn with_lowered_degree(&self) -> Option<Result<Expression>> {
        self.atoms.iter().enumerate().find_map(|(variable, atom)| {
            let Atom::Radical { base, degree } = atom else {
                return None;
            };
            let monomials = self.parts().into_iter().flat_map(Polynomial::monomials);
            let exponents = monomials.map(|monomial| monomial.exponent(variable));
            let step = exponents.fold(*degree, num_integer::gcd);
            let deflate = |other, exponent| match other == variable {
                true => (other, exponent / u64::from(step)),
                false => (other, exponent),
            };
            (step > 1).then(|| {
                let parts = self.parts().map(|part| map_powers(part, deflate));
                Self::of_parts(self.atoms.clone(), parts)?
                    .compose(&[(variable, base.root(degree / step))])
            })
        })
    }

    /// Replaces each coefficient that is rational in disguise, as a product of conjugates is.
    fn with_hidden_rationals(&self) -> Result<Option<Self>> {
        let is_number: Vec<bool> = self.atoms.iter().map(Atom::is_algebraic_number).collect();
        let numbers = self.atoms.iter().zip(&is_number).filter(|pair| *pair.1);
        if Atom::are_independent(numbers.map(|pair| pair.0)) {
            return Ok(None);
        }
        let mut corrections = [Fraction::default(), Fraction::default()];
        for (part, correction) in self.parts().into_iter().zip(&mut corrections) {
            for (powers, coefficient) in part.collect_by(|variable| !is_number[variable]) {
                if let Some(value) = rational_value(&coefficient, &self.atoms)? {
                    let monomial = Fraction::from(Polynomial::term(Integer::ONE, &powers));
                    *correction +=
                        &((Fraction::from(&value) - Fraction::from(coefficient)) * monomial);
                }
            }
        }
        if corrections.iter().all(Fraction::is_zero) {
            return Ok(None);
        }
        let [top, bottom] =
            [0, 1].map(|k| Fraction::from(self.parts()[k].clone()) + &corrections[k]);
        Ok(Some(Self {
            atoms: self.atoms.clone(),
            fraction: top * bottom.inverse().ok_or_else(Error::division_by_zero)?,
        }))
    }

    fn rationalised(self) -> Result<Expression> {
        let variables = self.fraction.denominator().variables();
        let atoms = || variables.iter().map(|variable| &self.atoms[*variable]);
        let is_simple = atoms().all(Atom::is_algebraic_number)
            && Atom::are_independent(atoms())
            && (atoms().filter_map(Atom::degree)).fold(1u64, |product, degree| {
                product.saturating_mul(degree.into())
            }) <= MAX_RATIONALISED_DEGREE;
        let Some(&variable) = variables.last().filter(|_| is_simple) else {
            return Ok(self.wrap());
        };
        let atom = &self.atoms[variable];
        let modulus = Univariate::new(atom.relation().unwrap_or_default());
        let denominator = (self.fraction.denominator().coefficients_in(variable))
            .map(|coefficient| self.expression(coefficient));
        let inverse = SimpleExtension::new(Expressions, &modulus)
            .inverse(&denominator)
            .ok_or_else(Error::division_by_zero)?;
        let inverse = Expression::from_coefficients(inverse.coefficients(), &atom.clone().into());
        Ok(self.expression(self.fraction.numerator()) * inverse)
    }
}

impl Atom {
    /// Whether its equation lowers a power with this exponent.
    fn is_reducible_at(&self, exponent: u32) -> bool {
        exponent > 1
            && self.as_free_radical().is_none()
            && !self.is_decimal()
            && self.degree().is_some_and(|degree| exponent >= degree)
    }

    /// Whether the reduced monomials in these algebraic numbers are known to be linearly independent.
    ///
    /// For roots of distinct primes: Besicovitch, "On the linear independence of fractional powers of integers".
    pub fn are_independent<'a>(numbers: impl Iterator<Item = &'a Self>) -> bool {
        let numbers: Vec<&Self> = numbers.collect();
        if let [root @ Self::Root(_)] = numbers[..] {
            return !root.is_decimal();
        }
        numbers
            .iter()
            .all(|atom| atom.is_prime_radical() || **atom == Self::imaginary_unit())
            && numbers
                .windows(2)
                .all(|pair| pair[0].parts() != pair[1].parts())
    }
}

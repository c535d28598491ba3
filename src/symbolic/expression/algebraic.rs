//! Algebraic numbers as expressions, and back.

use std::hash::{Hash, Hasher};

use super::{Atom, Expression, decimal_roots};
use crate::algebra::arith::real::ComplexBall;
use crate::algebra::poly::Polynomial;
use crate::algebra::roots::{Algebraic, complex_roots_over, value_at_point};
use crate::control::{Error, Result};

/// How an exact algebraic number prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Notation {
    RootOf,
    /// Its minimal polynomial, which may be costly, is then not looked for.
    Decimal,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Root {
    pub(super) notation: Notation,
    pub(super) value: Algebraic,
}

/// Equal numbers may be held in different forms, so the value is left out.
impl Hash for Root {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.notation.hash(state);
    }
}

impl Atom {
    /// Whether it is or holds a number that prints as a decimal.
    pub(super) fn is_decimal(&self) -> bool {
        match self {
            Self::Root(root) => root.notation == Notation::Decimal,
            _ => {
                let mut inner = self.parts().iter().flat_map(Expression::atoms);
                inner.any(Self::is_decimal) && self.is_constant()
            }
        }
    }

    pub fn to_algebraic(&self) -> Result<Algebraic> {
        match self {
            Self::Root(root) => Ok(root.value.clone()),
            Self::Radical { base, degree } => Ok(base.to_algebraic()?.root(*degree)),
            _ => self.as_cyclotomic().ok_or_else(|| {
                Error::invalid(format!(
                    "{} is not known to be an algebraic number",
                    Expression::from(self.clone()).abridged()
                ))
            }),
        }
    }
}

pub(super) fn algebraic_point(polynomial: &Polynomial, atoms: &[Atom]) -> Result<Vec<Algebraic>> {
    let mut point = vec![Algebraic::default(); atoms.len()];
    for variable in polynomial.variables() {
        point[variable] = atoms[variable].to_algebraic()?;
    }
    Ok(point)
}

fn algebraic_value(polynomial: &Polynomial, atoms: &[Atom]) -> Result<Algebraic> {
    Ok(value_at_point(
        polynomial,
        &algebraic_point(polynomial, atoms)?,
    ))
}

/// The roots of a polynomial whose coefficients are real constants, as floats in the order of their indices.
fn implicit_roots(coefficients: &[Expression], digits: u32) -> Result<Vec<Expression>> {
    let mut roots = decimal_roots(coefficients, None, digits)?;
    roots.sort_by_key(|root| root.as_rational().is_none());
    Ok(roots)
}

pub(super) fn implicit_enclosure(
    coefficients: &[Expression],
    index: usize,
    precision: u64,
) -> Result<ComplexBall> {
    let digits = (precision as f64 * std::f64::consts::LOG10_2) as u32 + 3;
    let ComplexBall { re, im } =
        implicit_roots(coefficients, digits)?[index - 1].enclosure(precision)?;
    let [re, im] = [re, im].map(|part| {
        let error = part.scaled(-(precision as i64)).magnitude();
        part.widened(error)
    });
    Ok(ComplexBall { re, im })
}

pub(super) fn implicit_conjugate(coefficients: &[Expression], index: usize) -> Result<Expression> {
    const MATCHING_DIGITS: u32 = 100;
    let roots = implicit_roots(coefficients, MATCHING_DIGITS)?;
    let conjugate = roots[index - 1].conjugate()?;
    let position = roots.iter().position(|root| *root == conjugate);
    Expression::root_of(coefficients, 1 + position.unwrap_or(index - 1))
}

impl Expression {
    pub fn algebraic(value: Algebraic, notation: Notation) -> Self {
        match value.to_rational() {
            Some(rational) => rational.into(),
            None => Atom::Root(Root { notation, value }).into(),
        }
    }

    pub fn to_algebraic(&self) -> Result<Algebraic> {
        let fraction = self.over(self.atoms());
        let top = algebraic_value(fraction.numerator(), self.atoms())?;
        Ok(top / algebraic_value(fraction.denominator(), self.atoms())?)
    }

    /// Every root of a polynomial that is not constant, as `RootOf`, repeated by multiplicity.
    /// Numbers come with the real ones first, ascending, and then by real and imaginary part.
    pub fn indexed_roots(coefficients: &[Self]) -> Result<Vec<Self>> {
        let leading = coefficients.last().cloned().unwrap_or_default();
        let monic = coefficients
            .iter()
            .map(|coefficient| coefficient.divide(&leading));
        let monic: std::sync::Arc<[Self]> = monic.collect::<Result<_>>()?;
        let is_remote = Atom::are_remote(monic.iter().flat_map(Self::atoms))
            && monic
                .iter()
                .all(|own| own.is_constant() && own.is_real() == Ok(true));
        if is_remote || !monic.iter().all(Self::is_algebraic_number) {
            let implicit = |index| {
                let coefficients = monic.clone();
                Atom::Implicit {
                    coefficients,
                    index,
                }
                .into()
            };
            return Ok((1..monic.len()).map(implicit).collect());
        }
        let numbers: Vec<Algebraic> = monic
            .iter()
            .map(Self::to_algebraic)
            .collect::<Result<_>>()?;
        let mut roots = complex_roots_over(&numbers);
        roots.sort_by_key(|root| !root.value.is_real());
        let repeated = roots.into_iter().flat_map(|root| {
            std::iter::repeat_n(
                Self::algebraic(root.value, Notation::RootOf),
                root.multiplicity,
            )
        });
        Ok(repeated.collect())
    }

    /// Root number `index`, from 1, of the polynomial with these coefficients.
    pub fn root_of(coefficients: &[Self], index: usize) -> Result<Self> {
        let degree = coefficients.len().saturating_sub(1);
        if !(1..=degree).contains(&index) {
            return Err(Error::invalid(format!(
                "a polynomial of degree {degree} has no root number {index}"
            )));
        }
        if let [constant, linear] = coefficients {
            return (-constant).divide(linear);
        }
        Ok(Self::indexed_roots(coefficients)?.swap_remove(index - 1))
    }
}

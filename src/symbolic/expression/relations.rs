//! The relations among exponentials, logarithms and angles, and generators that have none.
//!
//! Each exponent and each angle is a sum of rational multiples of monomials, its directions. The least common
//! part of the multiples of one direction gives a generator, of which all else is a product of powers. Between
//! generators, only `sin^2 + cos^2 = 1` is then taken to hold; for constants that is Schanuel's conjecture.

use std::collections::BTreeMap;

use super::identities::ln;
use super::{Atom, Expression, Function};
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::linalg::SparseMatrix;
use crate::algebra::poly::Univariate;
use crate::algebra::roots::Algebraic;
use crate::control::{Error, Result};

/// The sine of a multiple of Pi with a larger denominator is not taken as algebraic.
const MAX_DENOMINATOR: u64 = 500;

/// No generator is raised to a higher power.
const MAX_POWER: u64 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Exponential,
    Angle,
    Logarithm,
}

/// With the rational multiple of each.
fn directions(argument: &Expression) -> Vec<(Expression, Rational)> {
    argument
        .terms()
        .into_iter()
        .map(|term| (&term / Expression::from(term.content()), term.content()))
        .collect()
}

impl Atom {
    /// The value of the sine, cosine or tangent of a rational multiple of Pi.
    pub fn as_cyclotomic(&self) -> Option<Algebraic> {
        let (Kind::Angle, angle) = self.generated().ok()?? else {
            return None;
        };
        let turn = (angle / Expression::pi()).as_rational()?.clone();
        let order = 2 * turn
            .denominator()
            .to_u64()
            .filter(|order| *order <= MAX_DENOMINATOR)?;
        let cosine = |turn: Rational| {
            // It is an extreme of the Chebyshev polynomial of this order, and so a root of the derivative.
            let (mut earlier, mut chebyshev) = (
                Univariate::constant(Integer::ONE),
                Univariate::new(vec![Integer::ZERO, Integer::ONE]),
            );
            for _ in 1..order {
                let next = (0..=chebyshev.length()).map(|k| {
                    k.checked_sub(1).map_or(Integer::ZERO, |k| {
                        chebyshev.coefficient(k) * Integer::from(2)
                    }) - earlier.coefficient(k)
                });
                (chebyshev, earlier) = (next.collect(), chebyshev.clone());
            }
            let slope: Univariate = (1..chebyshev.length())
                .map(|k| chebyshev.coefficient(k) * Integer::from(k))
                .collect();
            let value = Expression::apply(
                Function::Cos,
                vec![Expression::from(turn) * Expression::pi()],
            )
            .ok()?;
            Some(value.as_rational().map_or_else(
                || {
                    Algebraic::root_near(&slope, &|bits| {
                        crate::control::or_abort(value.enclosure(bits + 16))
                    })
                },
                |exact| exact.clone().into(),
            ))
        };
        let sine = || cosine(Rational::new(1, 2) - &turn);
        match () {
            () if self.is(&Function::Sin) => sine(),
            () if self.is(&Function::Cos) => cosine(turn.clone()),
            () => Some(sine()? * cosine(turn.clone())?.inverse()?),
        }
    }

    /// Its exponent or its angle. A logarithm is given by those of primes, or else stands for itself.
    pub fn generated(&self) -> Result<Option<(Kind, Expression)>> {
        use Function::{Cos, Cosh, Exp, Ln, Power, Sin, Sinh, Tan, Tanh};
        let Self::Application {
            function,
            arguments,
        } = self
        else {
            return Ok(None);
        };
        let logarithm = |value: &Expression| {
            value
                .in_prime_logarithms()?
                .map_or_else(|| ln(value.clone()), Ok)
        };
        Ok(Some(match function {
            Exp | Sinh | Cosh | Tanh => (Kind::Exponential, arguments[0].clone()),
            Power if !arguments[0].is_zero() => {
                (Kind::Exponential, logarithm(&arguments[0])? * &arguments[1])
            }
            Sin | Cos | Tan => (Kind::Angle, arguments[0].clone()),
            Ln => (Kind::Logarithm, logarithm(&arguments[0])?),
            _ => return Ok(None),
        }))
    }

    /// Whether a law ties some of these distinct atoms together, or makes one algebraic.
    pub fn are_related(atoms: &[Self]) -> bool {
        let mut columns = BTreeMap::new();
        let row = |(kind, argument): (Kind, Expression)| {
            let is_algebraic = |direction: &Expression| match kind {
                Kind::Angle => *direction == Expression::pi(),
                Kind::Exponential => {
                    *direction == Expression::pi() * Expression::imaginary_unit()
                        || direction
                            .as_atom()
                            .is_some_and(|atom| atom.is(&Function::Ln))
                }
                Kind::Logarithm => false,
            };
            let entries = directions(&argument)
                .into_iter()
                .filter(|entry| !is_algebraic(&entry.0));
            entries
                .map(|(direction, multiple)| {
                    let next = columns.len();
                    (*columns.entry((kind, direction)).or_insert(next), multiple)
                })
                .collect()
        };
        let rows = Vec::from_iter(
            atoms
                .iter()
                .filter_map(|atom| atom.generated().ok()?)
                .map(row),
        );
        rows.len() > SparseMatrix::new(columns.len(), rows).rank()
    }
}

/// An exponential or a logarithm is the first; the cosine and the sine of an angle are both.
pub type Generator = [Expression; 2];

/// The generator that a direction is, without any new name.
pub fn natural(kind: Kind, argument: &Expression) -> Result<Generator> {
    let apply = |function| Expression::apply(function, vec![argument.clone()]);
    Ok(match kind {
        Kind::Exponential => [argument.exponential()?, Expression::zero()],
        Kind::Angle => [apply(Function::Cos)?, apply(Function::Sin)?],
        Kind::Logarithm => [argument.clone(), Expression::zero()],
    })
}

fn turned([a, b]: &Generator, [c, d]: &Generator) -> Generator {
    [a * c - b * d, a * d + b * c]
}

/// The expressions with the chosen atoms written in generators, whose values `generator` gives once for each.
/// An angle that `is_whole` is not taken apart.
pub fn in_generators(
    values: &[Expression],
    is_chosen: &dyn Fn(&Atom) -> bool,
    is_whole: &dyn Fn(&Expression) -> bool,
    generator: &mut dyn FnMut(Kind, &Expression) -> Result<Generator>,
) -> Result<Vec<Expression>> {
    let (mut atoms, mut steps) = (
        BTreeMap::new(),
        BTreeMap::<(Kind, Expression), Rational>::new(),
    );
    for atom in values
        .iter()
        .flat_map(Expression::atoms)
        .filter(|atom| is_chosen(atom))
    {
        let Some((kind, argument)) = atom.generated()? else {
            continue;
        };
        let parts = if kind == Kind::Angle && is_whole(&argument) {
            vec![(
                &argument / Expression::from(argument.content()),
                argument.content(),
            )]
        } else {
            directions(&argument)
        };
        for (direction, multiple) in parts
            .iter()
            .filter(|part| kind != Kind::Logarithm && part.0 != Expression::pi())
        {
            let step = steps
                .entry((kind, direction.clone()))
                .or_insert_with(|| multiple.clone());
            if multiple.is_positive() {
                *step = step.abs();
            }
            *step = &*step / Rational::from((multiple / &*step).denominator().clone());
            if kind == Kind::Angle {
                *step = step.abs();
            }
        }
        atoms.insert(atom, (kind, parts));
    }
    let mut known = BTreeMap::<_, [Expression; 2]>::new();
    let mut image = |atom: &Atom| {
        let Some((kind, parts)) = atoms.get(atom) else {
            return Ok(None);
        };
        let mut value = [
            Expression::from(i64::from(*kind != Kind::Logarithm)),
            Expression::zero(),
        ];
        for (direction, multiple) in parts {
            let step = steps
                .get(&(*kind, direction.clone()))
                .cloned()
                .unwrap_or_else(|| {
                    if *kind == Kind::Logarithm {
                        Rational::ONE
                    } else {
                        multiple.clone()
                    }
                });
            let (argument, count) = (direction * Expression::from(step.clone()), multiple / step);
            let [first, second] = match known.entry((*kind, argument.clone())) {
                std::collections::btree_map::Entry::Occupied(entry) => entry.get().clone(),
                std::collections::btree_map::Entry::Vacant(entry) => {
                    entry.insert(generator(*kind, &argument)?).clone()
                }
            };
            let whole = || {
                count.numerator().to_i64().filter(|count| count.unsigned_abs() <= MAX_POWER).ok_or_else(|| Error::unable("the exponents or angles are too far from being multiples of one another"))
            };
            value = match kind {
                Kind::Logarithm => [&value[0] + first * Expression::from(count), second],
                Kind::Exponential => [&value[0] * first.pow(whole()?), second],
                Kind::Angle => {
                    let one = [first, second * Expression::from(whole()?.signum())];
                    (0..whole()?.abs()).fold(value, |value, _| turned(&value, &one))
                }
            };
        }
        let ([first, second], half) = (value, Expression::from(Rational::new(1, 2)));
        let Atom::Application { function, .. } = atom else {
            return Ok(None);
        };
        Ok(Some(match function {
            Function::Sin => second,
            Function::Tan => second.divide(&first)?,
            Function::Sinh => (&first - first.pow(-1)) * half,
            Function::Cosh => (&first + first.pow(-1)) * half,
            Function::Tanh => (&first - first.pow(-1)).divide(&(&first + first.pow(-1)))?,
            _ => first,
        }))
    };
    values
        .iter()
        .map(|value| value.map_atoms(&mut image))
        .collect()
}

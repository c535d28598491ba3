//! The signs that formulas show by their form, when every name in them is positive.

use super::signs::common_sign;
use crate::algebra::arith::{Field, Integer, Ring, Sign, ring_by_operators};
use crate::algebra::factor::factor;
use crate::algebra::poly::Polynomial;
use crate::kinetics::steady::scalars::Ordered;
use crate::symbolic::expression::{Atom, Expression, Expressions, Variables};

/// Longer polynomials are not factored for their sign.
const MAX_FACTORED_TERMS: usize = 2000;

/// Formulas, with some that are taken to be positive. A sign holds but for a set of measure zero.
#[derive(Clone, Debug, Default)]
pub struct EvidentSigns {
    pub positive: Vec<Expression>,
}

/// `rest + multiple`, where `multiple` is a formula times a square root.
struct Surd {
    rest: Expression,
    multiple: Expression,
}

impl Surd {
    fn of(value: &Expression, root: &Atom) -> Option<Self> {
        let Atom::Radical { degree: 2, .. } = root else {
            return None;
        };
        let variables = Variables::new(value.atoms().iter().cloned());
        let (polynomial, position) = (
            variables.fraction(value).ok()?.into_numerator(),
            variables.position(root)?,
        );
        let rest = variables.expression(&polynomial.coefficient(position, 0));
        let multiple = variables.expression(&polynomial) - &rest;
        (polynomial.degree(position) == 1).then_some(Self { rest, multiple })
    }

    fn norm(&self) -> Expression {
        self.rest.pow(2) - self.multiple.pow(2)
    }
}

fn is_positive(atom: &Atom) -> bool {
    match atom {
        Atom::Radical { .. } => Expression::from(atom.clone()) != Expression::imaginary_unit(),
        _ => !atom.is_algebraic(),
    }
}

impl EvidentSigns {
    /// A polynomial's sign, as a sign times the factors whose own are not evident.
    fn split(&self, polynomial: &Expression) -> (Sign, Vec<Expression>) {
        let variables = Variables::new(polynomial.atoms().iter().cloned());
        let whole = (Sign::Positive, vec![polynomial.clone()]);
        let (Ok(positional), true) = (
            variables.polynomial(polynomial),
            polynomial.atoms().iter().all(is_positive),
        ) else {
            return whole;
        };
        if let Some(sign) = common_sign(&positional) {
            return (sign, Vec::new());
        }
        if positional.term_count() > MAX_FACTORED_TERMS {
            return whole;
        }
        let parts = factor(&positional);
        let (mut sign, mut open) = (parts.constant.sign(), Vec::new());
        for part in parts
            .factors
            .iter()
            .filter(|part| part.multiplicity % 2 == 1)
        {
            match self.factor_sign(&part.base, &variables) {
                Some(own) => sign = sign * own,
                None => open.push(variables.expression(&part.base)),
            }
        }
        (sign, open)
    }

    fn factor_sign(&self, base: &Polynomial, variables: &Variables) -> Option<Sign> {
        let value = variables.expression(base);
        let assumed = || {
            self.positive.iter().find_map(|known| {
                [(Sign::Positive, known.clone()), (Sign::Negative, -known)]
                    .into_iter()
                    .find(|form| form.1 == value)
            })
        };
        common_sign(base)
            .or_else(|| Some(assumed()?.0))
            .or_else(|| {
                let surd = value
                    .atoms()
                    .iter()
                    .rev()
                    .find_map(|root| Surd::of(&value, root))?;
                match [&surd.rest, &surd.multiple].map(|part| self.sign(part)) {
                    [Some(first), Some(second)] if first == second => Some(first),
                    [first, second] => match self.sign(&surd.norm())? {
                        Sign::Positive => first,
                        Sign::Negative => second,
                        Sign::Zero => None,
                    },
                }
            })
    }

    /// A constant, or a polynomial without the factors of evident sign, that has the sign of `value`.
    pub fn essence(&self, value: &Expression) -> Expression {
        if value.is_constant() {
            return value.clone();
        }
        let parts = [value.numerator(), value.denominator()].map(|part| self.split(&part));
        Expression::product(
            parts
                .into_iter()
                .flat_map(|(sign, open)| open.into_iter().chain([(sign as i64).into()])),
        )
    }

    /// Whether a square root in `value` must be real, because it outweighs the rest.
    pub fn shows_real(&self, value: &Expression, root: &Atom) -> bool {
        Surd::of(value, root).is_some_and(|surd| self.sign(&surd.norm()) == Some(Sign::Negative))
    }
}

impl Ring for EvidentSigns {
    ring_by_operators!(Expression);

    /// Keeps a square root out of the denominator, where it would hide signs.
    fn divide(&self, a: &Expression, b: &Expression) -> Option<Expression> {
        let quotient = Expressions.divide(a, b)?;
        let denominator = quotient.denominator();
        let mut roots = denominator
            .atoms()
            .iter()
            .filter(|atom| atom.as_free_radical().is_none());
        let surd = roots.find_map(|root| Surd::of(&denominator, root));
        let rationalised = surd.and_then(|surd| {
            Expressions.divide(
                &(quotient.numerator() * (&surd.rest - &surd.multiple)),
                &surd.norm(),
            )
        });
        Some(rationalised.unwrap_or(quotient))
    }
}

impl Field for EvidentSigns {}

impl Ordered for EvidentSigns {
    fn sign(&self, value: &Expression) -> Option<Sign> {
        Some(self.essence(value))
            .filter(Expression::is_constant)?
            .sign()
            .ok()?
    }
}

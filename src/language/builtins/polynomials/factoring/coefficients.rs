//! Gcds and factors of scalars, over the rationals, a prime field or a number field.

use crate::algebra::arith::{BigPrimeField, Integer, Ring};
use crate::algebra::factor::{self, Factorization, modular, number_field};
use crate::algebra::poly::{Polynomial, PolynomialRing};
use crate::control::{Error, Result};
use crate::language::{Argument, Call, Outcome};
use crate::symbolic::expression::{Atom, Expression, NumberField, Variables, matrix};

/// Every atom that is not one of the coefficients counts as an indeterminate.
pub enum Coefficients {
    Rational,
    Modular(Integer),
    Algebraic(Box<NumberField>),
}

#[derive(Clone, Copy)]
pub enum Depth {
    Irreducible,
    Squarefree,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Common {
    Divisor,
    Multiple,
}

pub type Parts = Factorization<Expression, Expression>;

impl Argument {
    /// A scalar with no name in its denominator, reduced by the modulus if there is one.
    pub fn polynomial_modulo(&self, modulus: Option<&Integer>) -> Outcome<Expression> {
        let value = self.zero_form()?;
        if value.as_infinity().is_some() {
            return Err(self.expected("a polynomial"));
        }
        if !value.denominator().is_constant() {
            let denominator = value.denominator().abridged();
            return Err(self.fault(format!(
                "a polynomial is needed, but this is a fraction with the denominator {denominator}"
            )));
        }
        self.blame(modulus.map_or_else(|| Ok(value.clone()), |prime| reduced(&value, prime)))
    }
}

pub fn reduced(value: &Expression, prime: &Integer) -> Result<Expression> {
    match value.atoms().iter().find(|atom| atom.is_algebraic_number()) {
        Some(atom) => Err(Error::invalid(format!(
            "{} has no value modulo {prime}",
            Expression::from(atom.clone()).abridged()
        ))),
        None => matrix::reduced(value, prime),
    }
}

fn variables(values: &[Expression]) -> Variables {
    Variables::of(Vec::<Atom>::new(), values)
}

/// As indeterminates, `sqrt(x) - 1` and `x - 1` would wrongly look coprime.
fn require_unrelated(atoms: &[Atom]) -> Result<()> {
    for root in atoms
        .iter()
        .filter(|atom| atom.is_algebraic() && !atom.is_constant())
    {
        let is_related = |other: &&Atom| {
            *other != root && other.any_symbol(&mut |symbol| root.depends_on(symbol))
        };
        if let Some(other) = atoms.iter().find(is_related) {
            let [root, other] = [root, other].map(|atom| Expression::from(atom.clone()).abridged());
            return Err(Error::unable(format!(
                "{root} and {other} are not independent: give the root a name of its own"
            )));
        }
    }
    Ok(())
}

impl Coefficients {
    /// The field that the call's modulus names, or else the one that these scalars generate.
    pub fn of(call: &Call, values: &[Expression]) -> Outcome<Self> {
        Ok(match call.modulus()? {
            Some(prime) => Self::Modular(prime),
            None if values.iter().any(Expression::has_algebraic_numbers) => {
                Self::Algebraic(Box::new(NumberField::of(values)?))
            }
            None => Self::Rational,
        })
    }

    /// For a scalar whose denominator is a constant.
    pub fn factor(&self, value: &Expression, depth: Depth) -> Result<Parts> {
        let mut names = variables(std::slice::from_ref(value));
        let parts = match self {
            Self::Algebraic(numbers) => {
                let method = match depth {
                    Depth::Irreducible => number_field::factor,
                    Depth::Squarefree => number_field::squarefree,
                };
                let parts = method(numbers.field(), &numbers.polynomial(value, &mut names)?);
                let parts = parts.map(
                    |constant| numbers.number(&constant),
                    |base| numbers.expression(&base, &names),
                );
                // A denominator that is an algebraic number is already among the coefficients.
                if value.denominator().is_algebraic_number() {
                    return Ok(parts);
                }
                parts
            }
            Self::Rational | Self::Modular(_) => {
                let polynomial = names.fraction(value)?.into_numerator();
                let parts = match (self, depth) {
                    (Self::Modular(prime), Depth::Irreducible) => {
                        modular::factor(&polynomial, prime)
                    }
                    (Self::Modular(prime), Depth::Squarefree) => {
                        modular::squarefree(&polynomial, prime)
                    }
                    (_, Depth::Irreducible) => factor::factor(&polynomial),
                    (_, Depth::Squarefree) => factor::squarefree(&polynomial),
                };
                parts.map(Expression::from, |base| names.expression(&base))
            }
        };
        Ok(Parts {
            constant: parts.constant.divide(&value.denominator())?,
            factors: parts.factors,
        })
    }

    /// Monic over a prime field or a number field. Over the rationals the integer content counts only
    /// if no coefficient is a fraction.
    pub fn common(&self, kind: Common, values: &[Expression]) -> Result<Expression> {
        let mut names = variables(values);
        require_unrelated(names.atoms())?;
        if kind == Common::Multiple && values.iter().any(Expression::is_zero) {
            return Ok(Expression::zero());
        }
        if let Self::Algebraic(numbers) = self {
            let parts: Vec<_> = values
                .iter()
                .map(|value| numbers.polynomial(value, &mut names))
                .collect::<Result<_>>()?;
            let ring = PolynomialRing(numbers.field().clone());
            let join = |a, b| {
                let gcd = number_field::gcd(&ring.0, &a, &b);
                if kind == Common::Divisor {
                    gcd
                } else {
                    ring.mul(&a, &ring.exact_quotient(&b, &gcd))
                }
            };
            return Ok(numbers.expression(
                &ring.monic(&parts.into_iter().reduce(join).unwrap_or_default()),
                &names,
            ));
        }
        let parts: Vec<Polynomial> = values
            .iter()
            .map(|value| Ok(names.fraction(value)?.into_numerator()))
            .collect::<Result<_>>()?;
        let common = match (self, kind) {
            (Self::Modular(prime), _) => {
                let ring = PolynomialRing(BigPrimeField::new(prime.clone()));
                let join = |a, b| {
                    let parts = modular::cofactors(&a, &b, prime);
                    if kind == Common::Divisor {
                        parts.gcd
                    } else {
                        ring.mul(&a, &parts.right)
                    }
                };
                ring.monic(&parts.into_iter().reduce(join).unwrap_or_default())
            }
            (_, Common::Divisor) => Polynomial::gcd_of(&parts),
            (_, Common::Multiple) => parts
                .iter()
                .fold(Polynomial::one(), |multiple, part| multiple.lcm(part)),
        };
        let is_integral = values.iter().all(|value| value.denominator().is_one());
        Ok(names.expression(&if is_integral {
            common
        } else {
            common.primitive()
        }))
    }
}

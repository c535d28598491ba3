//! The laws of exponentials and logarithms, which the normal form leaves alone.
//!
//! Arithmetic must keep `exp(x)^2` a square, or a polynomial in `exp(x)` would lose its shape. For
//! equality the circular functions and powers become exponentials, and each term's exponentials join.

use super::{Atom, Expression, Function};
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::poly::Polynomial;
use crate::control::Result;

pub(super) fn exp(argument: Expression) -> Result<Expression> {
    Expression::apply(Function::Exp, vec![argument])
}

pub(super) fn ln(argument: Expression) -> Result<Expression> {
    Expression::apply(Function::Ln, vec![argument])
}

/// Of the order of a root of unity, and of the multiple of a logarithm that is turned into a power.
const MAX_TURN_BITS: u64 = 9;
const MAX_MULTIPLE_BITS: u64 = 12;

impl Atom {
    pub fn is(&self, wanted: &Function) -> bool {
        matches!(self, Self::Application { function, .. } if function == wanted)
    }

    /// Whether the laws here may tie it to other atoms.
    pub(super) fn is_exponential(&self) -> bool {
        use Function::{Cos, Cosh, Exp, Ln, Power, Sin, Sinh, Tan, Tanh};
        matches!(
            self,
            Self::Application {
                function: Exp | Ln | Sin | Cos | Tan | Sinh | Cosh | Tanh | Power,
                ..
            }
        )
    }

    fn exponential_form(&self) -> Result<Option<Expression>> {
        let Self::Application {
            function,
            arguments,
        } = self
        else {
            return Ok(None);
        };
        let (i, two) = (Expression::imaginary_unit(), Expression::from(2));
        let turn = || exp(&i * &arguments[0]);
        let sine = || turn().map(|turn| (&turn - turn.pow(-1)) / (&two * &i));
        let cosine = || turn().map(|turn| (&turn + turn.pow(-1)) / &two);
        Ok(match function {
            Function::Sinh | Function::Cosh | Function::Tanh => self.hyperbolic_form()?,
            Function::Sin => Some(sine()?),
            Function::Cos => Some(cosine()?),
            Function::Tan => Some(sine()?.divide(&cosine()?)?),
            Function::Power if !arguments[0].is_zero() => {
                let logarithm = ln(arguments[0].clone())?.map_atoms(&mut Self::exponential_form)?;
                Some(exp(logarithm * &arguments[1])?)
            }
            Function::Ln => arguments[0].in_prime_logarithms()?,
            _ => None,
        })
    }

    /// A hyperbolic function in terms of the exponential.
    pub fn hyperbolic_form(&self) -> Result<Option<Expression>> {
        let Self::Application {
            function: function @ (Function::Sinh | Function::Cosh | Function::Tanh),
            arguments,
        } = self
        else {
            return Ok(None);
        };
        let growth = exp(arguments[0].clone())?;
        let (odd, even) = (&growth - growth.pow(-1), &growth + growth.pow(-1));
        Ok(Some(match function {
            Function::Sinh => odd / Expression::from(2),
            Function::Cosh => even / Expression::from(2),
            _ => odd.divide(&even)?,
        }))
    }

    fn exponent(&self) -> Option<&Expression> {
        match self {
            Self::Application {
                function: Function::Exp,
                arguments,
            } => arguments.first(),
            _ => None,
        }
    }
}

impl Expression {
    /// The logarithm of a positive rational, or of a product of its roots, in those of primes.
    pub fn in_prime_logarithms(&self) -> Result<Option<Self>> {
        let is_plain = |atom: &Atom| matches!(atom, Atom::Radical { base, .. } if base.as_rational().is_some_and(Rational::is_positive));
        let (content, fraction) = (self.content(), self.over(self.atoms()));
        if !content.is_positive()
            || self.term_count() != 1
            || !self.is_polynomial()
            || !self.atoms().iter().all(is_plain)
        {
            return Ok(None);
        }
        let mut sum =
            prime_logarithms(content.numerator())? - prime_logarithms(content.denominator())?;
        for (variable, exponent) in fraction.numerator().monomial_content() {
            let atom = &self.atoms()[variable];
            sum += &(atom.parts()[0].in_prime_logarithms()?.unwrap_or_default()
                * Self::from(Rational::new(exponent, atom.degree().unwrap_or(1))));
        }
        Ok(Some(sum))
    }

    /// If it is one term with one logarithm in it: the argument of that, and the rest.
    pub fn as_multiple_of_logarithm(&self) -> Option<(&Self, Self)> {
        let mut logarithms = self
            .atoms()
            .iter()
            .filter(|atom| atom.is(&Function::Ln))
            .map(|atom| (atom, self / Self::from(atom.clone())));
        logarithms
            .find(|(atom, rest)| self.term_count() == 1 && !rest.atoms().contains(atom))
            .map(|(atom, rest)| (&atom.parts()[0], rest))
    }

    /// Its exponential, in which multiples of a logarithm or of `Pi*I` become powers and roots of unity.
    pub fn exponential(&self) -> Result<Self> {
        let (mut rest, mut factors) = (Self::zero(), Vec::new());
        for term in self.terms() {
            let turn = term
                .is_constant()
                .then(|| {
                    (&term / (Self::pi() * Self::imaginary_unit()))
                        .as_rational()
                        .cloned()
                })
                .flatten();
            match (
                turn,
                term.as_multiple_of_logarithm()
                    .filter(|found| !found.0.is_zero()),
            ) {
                (Some(turn), _) if turn.denominator().bits() <= MAX_TURN_BITS => {
                    factors.push(Self::from(-1).power(&turn.into())?)
                }
                (_, Some((base, exponent))) => factors.push(base.power(&exponent)?),
                _ => rest += &term,
            }
        }
        Ok(Self::product(factors) * exp(rest)?)
    }

    /// For a constant near zero: whether it is a sum of logarithms or of angles whose exponential is 1.
    pub(super) fn is_zero_as_logarithm(&self) -> Result<bool> {
        let as_logarithm = &mut |atom: &Atom| {
            let (i, one) = (Self::imaginary_unit(), Self::one());
            atom.is(&Function::Arctan)
                .then(|| {
                    Ok(
                        (ln(&one + &i * &atom.parts()[0])? - ln(&one - &i * &atom.parts()[0])?)
                            / (Self::from(2) * &i),
                    )
                })
                .transpose()
        };
        let sum = self.numerator();
        for unit in [Self::one(), Self::imaginary_unit() * Self::from(2)] {
            let value = (sum.map_atoms(as_logarithm)? * unit).numerator();
            let is_small = |term: &Self| term.content().numerator().bits() <= MAX_MULTIPLE_BITS;
            if value.terms().iter().all(is_small) && value.exponential()?.is_one() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn prime_logarithms(value: &Integer) -> Result<Expression> {
    let terms = super::radical::small_factors(value, 1).into_iter();
    let terms =
        terms.map(|(base, count)| Ok(ln(base.into())? * Expression::from(i64::from(count))));
    Ok(Expression::sum(terms.collect::<Result<Vec<_>>>()?))
}

impl Expression {
    /// With one exponential in each term, and none in a denominator that is one term.
    pub fn with_joined_exponentials(&self) -> Result<Self> {
        let Some(quotient) = self.quotient() else {
            return Ok(self.clone());
        };
        let [top, bottom] = quotient.parts().map(|part| {
            let groups = part.collect_by(|variable| quotient.atoms[variable].exponent().is_some());
            let joined = |(powers, rest): (Vec<(usize, u32)>, Polynomial)| {
                let exponents = powers.iter().filter_map(|(variable, count)| {
                    Some(quotient.atoms[*variable].exponent()? * Self::from(i64::from(*count)))
                });
                (Self::sum(exponents), quotient.expression(&rest))
            };
            groups.into_iter().map(joined).collect::<Vec<_>>()
        });
        let shift = match &bottom[..] {
            [(exponent, _)] => exponent.clone(),
            _ => Self::zero(),
        };
        let [top, bottom] = [top, bottom].map(|terms| {
            let terms = terms
                .into_iter()
                .map(|(exponent, rest)| Ok(exp(exponent - &shift)? * rest));
            terms.collect::<Result<Vec<_>>>().map(Self::sum)
        });
        top?.divide(&bottom?)?.rounded(self.digits)
    }

    /// In joined exponentials, of which none is algebraic.
    fn by_laws(&self) -> Result<Self> {
        let within = self.map_atoms(&mut |atom| {
            atom.map_parts(&mut |part| {
                let simpler = Some(part)
                    .filter(|part| part.atoms().iter().any(Atom::is_exponential))
                    .map(Self::by_laws)
                    .transpose()?;
                Ok(simpler
                    .filter(|own| {
                        !own.atoms().iter().any(Atom::is_exponential) && own.is_canonical()
                    })
                    .unwrap_or_else(|| part.clone()))
            })
        })?;
        let joined = within
            .map_atoms(&mut Atom::exponential_form)?
            .with_joined_exponentials()?;
        joined.map_atoms(&mut |atom| atom.exponent().map(Self::exponential).transpose())
    }

    /// Whether these laws make it zero.
    pub(super) fn is_identically_zero(&self) -> Result<bool> {
        fn has_law(value: &Expression) -> bool {
            value
                .atoms()
                .iter()
                .any(|atom| atom.is_exponential() || atom.parts().iter().any(has_law))
        }
        if !has_law(self)
            || self.term_count() == 1
                && self.atoms().iter().all(|atom| atom.depth() < 2)
                && !self.is_constant()
        {
            return Ok(self.is_zero());
        }
        Ok(self.numerator().by_laws()?.is_zero())
    }
}

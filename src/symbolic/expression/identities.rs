//! The laws of exponentials and logarithms, which the normal form leaves alone.
//!
//! Arithmetic must keep `exp(x)^2` a square, or a polynomial in `exp(x)` would lose its shape. For
//! equality the circular functions and powers become exponentials, and each term's exponentials join.

use super::{Atom, Expression, Function};
use crate::algebra::arith::Integer;
use crate::algebra::poly::Polynomial;
use crate::control::Result;

fn exp(argument: Expression) -> Result<Expression> {
    Expression::apply(Function::Exp, vec![argument])
}

fn ln(argument: Expression) -> Result<Expression> {
    Expression::apply(Function::Ln, vec![argument])
}

impl Atom {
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
        Ok(match (function, arguments[0].as_rational()) {
            (Function::Sinh | Function::Cosh | Function::Tanh, _) => self.hyperbolic_form()?,
            (Function::Sin, _) => Some(sine()?),
            (Function::Cos, _) => Some(cosine()?),
            (Function::Tan, _) => Some(sine()?.divide(&cosine()?)?),
            (Function::Power, _) if !arguments[0].is_zero() => {
                let logarithm = ln(arguments[0].clone())?.map_atoms(&mut Self::exponential_form)?;
                Some(exp(logarithm * &arguments[1])?)
            }
            (Function::Ln, Some(value)) => {
                Some(prime_logarithms(value.numerator())? - prime_logarithms(value.denominator())?)
            }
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

    /// Whether these laws make it zero.
    pub(super) fn is_identically_zero(&self) -> Result<bool> {
        if self
            .atoms()
            .iter()
            .filter(|atom| atom.is_exponential())
            .count()
            < 2
        {
            return Ok(self.is_zero());
        }
        let rewritten = self.numerator().map_atoms(&mut Atom::exponential_form)?;
        Ok(rewritten.numerator().with_joined_exponentials()?.is_zero())
    }
}

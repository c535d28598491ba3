//! Partial derivatives, by the chain rule through each atom.

use super::{Atom, Expression, Expressions, Function, Quotient, Symbol};
use crate::algebra::poly::{Univariate, UnivariateRing};
use crate::control::{Error, Result};

impl Expression {
    pub fn derivative(&self, symbol: &Symbol) -> Result<Self> {
        let Some(quotient) = self.quotient() else {
            return Ok(Self::zero());
        };
        let mut summands = Vec::new();
        for (variable, atom) in quotient.atoms.iter().enumerate() {
            if atom.depends_on(symbol) {
                let (atoms, fraction) = (
                    quotient.atoms.clone(),
                    quotient.fraction.derivative(variable),
                );
                let outer = Quotient { atoms, fraction }.normalise()?;
                summands.push(match atom {
                    Atom::Symbol(_) => outer,
                    _ => outer * atom.derivative(symbol)?,
                });
            }
        }
        Self::sum(summands).rounded(self.digits)
    }
}

impl Atom {
    fn derivative(&self, symbol: &Symbol) -> Result<Expression> {
        let value = Expression::from(self.clone());
        match self {
            Self::Symbol(_) => Ok(Expression::one()),
            Self::Pi | Self::Infinity | Self::Root(_) => Ok(Expression::zero()),
            Self::Implicit { coefficients, .. } => {
                let drifts = coefficients.iter().map(|part| part.derivative(symbol));
                let drift =
                    Expression::from_coefficients(&drifts.collect::<Result<Vec<_>>>()?, &value);
                let slope =
                    UnivariateRing(Expressions).derivative(&Univariate::new(coefficients.to_vec()));
                (-drift).divide(&Expression::from_coefficients(slope.coefficients(), &value))
            }
            Self::Radical { base, degree } => {
                let scaled = Expression::from(i64::from(*degree)) * &**base;
                Ok(value * base.derivative(symbol)? / scaled)
            }
            Self::Application {
                function,
                arguments,
            } => chain_rule(value, function, arguments, symbol),
        }
    }
}

fn chain_rule(
    value: Expression,
    function: &Function,
    arguments: &[Expression],
    symbol: &Symbol,
) -> Result<Expression> {
    let (argument, one) = (&arguments[0], Expression::one());
    let applied = |function| Expression::apply(function, vec![argument.clone()]);
    let outer = match function {
        Function::Exp => value,
        Function::Ln => one / argument,
        Function::Sin => applied(Function::Cos)?,
        Function::Cos => -applied(Function::Sin)?,
        Function::Tan => one + value.pow(2),
        Function::Arctan => (one + argument.pow(2)).pow(-1),
        Function::Sinh => applied(Function::Cosh)?,
        Function::Cosh => applied(Function::Sinh)?,
        Function::Tanh => one - value.pow(2),
        Function::Case(comparison) => {
            return Expression::case(argument.clone(), *comparison, |holds| {
                arguments[2 - usize::from(holds)].derivative(symbol)
            });
        }
        Function::Abs => applied(Function::Sign)?,
        Function::Sign | Function::Floor | Function::Ceil | Function::Round => Expression::zero(),
        Function::Power => {
            let exponent = &arguments[1];
            let mut rate = exponent * argument.derivative(symbol)? / argument;
            if exponent.depends_on(symbol) {
                rate += &(applied(Function::Ln)? * exponent.derivative(symbol)?);
            }
            return Ok(value * rate);
        }
        Function::Min | Function::Max => {
            // Away from ties, the argument that equals the extreme is the one whose gap has no sign.
            let shares = arguments.iter().map(|candidate| {
                let gap = Expression::apply(Function::Sign, vec![candidate - &value])?;
                Ok((&one - gap.pow(2)) * candidate.derivative(symbol)?)
            });
            return Ok(Expression::sum(shares.collect::<Result<Vec<_>>>()?));
        }
        Function::Re | Function::Im | Function::Conjugate | Function::Named(_) => {
            return Err(Error::unable(format!(
                "the derivative of {value} is not known"
            )));
        }
    };
    Ok(outer * argument.derivative(symbol)?)
}

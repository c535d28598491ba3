//! MathML's functions, in terms of the few that expressions have. A truth value is 0 or 1.

use crate::algebra::arith::{Comparison, Integer, Rational};
use crate::control::{Error, Result};
use crate::symbolic::expression::{Expression, Function};

/// The largest whole number whose factorial is a double.
const MAX_FACTORIAL: u64 = 170;

fn apply(function: Function, argument: &Expression) -> Result<Expression> {
    Expression::apply(function, vec![argument.clone()])
}

fn inverse(value: &Expression) -> Result<Expression> {
    Expression::one().divide(value)
}

fn square_root(value: Expression) -> Result<Expression> {
    value.power(&Rational::new(1, 2).into())
}

pub fn negation(truth: &Expression) -> Expression {
    Expression::one() - truth
}

/// Whether `difference` compares so with zero.
pub fn holds(difference: &Expression, comparison: Comparison) -> Result<Expression> {
    let is_positive = |value: &Expression| {
        Expression::apply(
            Function::Max,
            vec![apply(Function::Sign, value)?, Expression::zero()],
        )
    };
    match comparison {
        Comparison::Greater => is_positive(difference),
        Comparison::Less => is_positive(&-difference),
        Comparison::NotEqual => apply(Function::Abs, &apply(Function::Sign, difference)?),
        _ => Ok(negation(&holds(difference, comparison.negated())?)),
    }
}

/// The quotient, rounded towards zero.
fn quotient(a: &Expression, b: &Expression) -> Result<Expression> {
    let ratio = a.divide(b)?;
    Ok(apply(Function::Sign, &ratio)? * apply(Function::Floor, &apply(Function::Abs, &ratio)?)?)
}

pub fn elementary(name: &str, arguments: Vec<Expression>) -> Result<Expression> {
    let unknown = || {
        let count = arguments.len();
        let plural = if count == 1 { "" } else { "s" };
        Error::invalid(format!(
            "there is no function `{name}` of {count} argument{plural}"
        ))
    };
    match (name, arguments.as_slice()) {
        ("min", [_, ..]) => Expression::apply(Function::Min, arguments),
        ("max", [_, ..]) => Expression::apply(Function::Max, arguments),
        ("root", [degree, radicand]) => radicand.power(&inverse(degree)?),
        ("log", [base, x]) => apply(Function::Ln, x)?.divide(&apply(Function::Ln, base)?),
        ("quotient", [a, b]) => quotient(a, b),
        ("rem", [a, b]) => Ok(a - b * quotient(a, b)?),
        (_, [x]) => unary(name, x)?.ok_or_else(unknown),
        _ => Err(unknown()),
    }
}

fn unary(name: &str, x: &Expression) -> Result<Option<Expression>> {
    let of = |name: &str, x: Expression| elementary(name, vec![x]);
    let (one, two) = (Expression::one(), Expression::from(2));
    let growth = || apply(Function::Exp, x);
    let value = match name {
        "exp" => growth(),
        "ln" | "log" => apply(Function::Ln, x),
        "log10" => elementary("log", vec![10.into(), x.clone()]),
        "log2" => elementary("log", vec![two, x.clone()]),
        "sqrt" | "root" => square_root(x.clone()),
        "sqr" => Ok(x * x),
        "abs" => apply(Function::Abs, x),
        "sign" => apply(Function::Sign, x),
        "floor" => apply(Function::Floor, x),
        "ceil" | "ceiling" => apply(Function::Ceil, x),
        "rint" => apply(Function::Round, x),
        "factorial" => match x.as_integer().and_then(Integer::to_u64) {
            Some(n @ ..=MAX_FACTORIAL) => Ok(Integer::factorial(n).into()),
            _ => Err(Error::unable(
                "elim takes the factorial only of a small whole number",
            )),
        },
        "sin" => apply(Function::Sin, x),
        "cos" => apply(Function::Cos, x),
        "tan" => apply(Function::Tan, x),
        "sec" => inverse(&apply(Function::Cos, x)?),
        "csc" => inverse(&apply(Function::Sin, x)?),
        "cot" => apply(Function::Cos, x)?.divide(&apply(Function::Sin, x)?),
        "sinh" => Ok((growth()? - inverse(&growth()?)?) / two),
        "cosh" => Ok((growth()? + inverse(&growth()?)?) / two),
        "tanh" => Ok(&one - &two / (apply(Function::Exp, &(&two * x))? + &one)),
        "sech" => inverse(&of("cosh", x.clone())?),
        "csch" => inverse(&of("sinh", x.clone())?),
        "coth" => inverse(&of("tanh", x.clone())?),
        "arctan" | "atan" => apply(Function::Arctan, x),
        "arcsin" | "asin" => {
            Ok(two * of("arctan", x.divide(&(&one + square_root(&one - x * x)?))?)?)
        }
        "arccos" | "acos" => Ok(Expression::pi() / two - of("arcsin", x.clone())?),
        "arcsinh" | "asinh" => of("ln", x + square_root(x * x + one)?),
        "arccosh" | "acosh" => of("ln", x + square_root(x * x - one)?),
        "arctanh" | "atanh" => Ok(of("ln", (&one + x).divide(&(&one - x))?)? / two),
        "arccot" => of("arctan", inverse(x)?),
        "arcsec" => of("arccos", inverse(x)?),
        "arccsc" => of("arcsin", inverse(x)?),
        "arccoth" => of("arctanh", inverse(x)?),
        "arcsech" => of("arccosh", inverse(x)?),
        "arccsch" => of("arcsinh", inverse(x)?),
        _ => return Ok(None),
    };
    value.map(Some)
}

//! MathML's functions, in terms of the few that the graph has.

use crate::algebra::arith::Rational;
use crate::control::{Error, Result, counted};
use crate::numerics::graph::{Formula, Function};

/// The quotient, rounded towards zero.
fn quotient(a: &Formula, b: &Formula) -> Formula {
    let ratio = a / b;
    ratio.through(Function::Sign) * ratio.through(Function::Abs).through(Function::Floor)
}

pub fn elementary(name: &str, arguments: &[Formula]) -> Result<Formula> {
    let extreme = |function: Function| {
        arguments
            .iter()
            .cloned()
            .reduce(|a, b| Formula::apply(function, &[a, b]))
    };
    let value = match (name, arguments) {
        ("min", _) => extreme(Function::Min),
        ("max", _) => extreme(Function::Max),
        ("root", [degree, radicand]) => Some(radicand.power(&degree.pow(-1))),
        ("log", [base, x]) => Some(logarithm(base, x)),
        ("quotient", [a, b]) => Some(quotient(a, b)),
        ("rem", [a, b]) => Some(a - b * quotient(a, b)),
        (_, [x]) => unary(name, x),
        _ => None,
    };
    value.ok_or_else(|| {
        Error::invalid(format!(
            "there is no function `{name}` of {}",
            counted(arguments.len(), "argument")
        ))
    })
}

/// Of a whole power of the base it is that whole number, which rounding would blur for a `floor` of it.
fn logarithm(base: &Formula, x: &Formula) -> Formula {
    let value = x.through(Function::Ln) / base.through(Function::Ln);
    let whole = Some(value.to_f64().round())
        .filter(|whole| x.is_constant() && whole.abs() < 400.0)
        .map(|whole| whole as i64);
    whole
        .filter(|whole| base.pow(*whole) == *x)
        .map_or(value, Formula::from)
}

fn unary(name: &str, x: &Formula) -> Option<Formula> {
    use Function::*;
    let (one, half) = (Formula::one(), Rational::new(1, 2));
    Some(match name {
        "exp" => x.through(Exp),
        "ln" | "log" => x.through(Ln),
        "log10" => logarithm(&10.into(), x),
        "log2" => logarithm(&2.into(), x),
        "sqrt" | "root" => x.sqrt(),
        "sqr" => x.pow(2),
        "abs" => x.through(Abs),
        "sign" => x.through(Sign),
        "floor" => x.through(Floor),
        "ceil" | "ceiling" => -(-x).through(Floor),
        "rint" => x.through(Sign) * (x.through(Abs) + Formula::from(half)).through(Floor),
        "factorial" => x.through(Factorial),
        "sin" => x.through(Sin),
        "cos" => x.through(Cos),
        "tan" => x.through(Tan),
        "sec" => x.through(Cos).pow(-1),
        "csc" => x.through(Sin).pow(-1),
        "cot" => x.through(Cos) / x.through(Sin),
        "sinh" => x.through(Sinh),
        "cosh" => x.through(Cosh),
        "tanh" => x.through(Tanh),
        "sech" => x.through(Cosh).pow(-1),
        "csch" => x.through(Sinh).pow(-1),
        "coth" => x.through(Tanh).pow(-1),
        "arctan" | "atan" => x.through(Arctan),
        "arcsin" | "asin" => (x / (&one + (&one - x.pow(2)).sqrt()))
            .through(Arctan)
            .scaled(&2.into()),
        "arccos" | "acos" => Formula::pi().scaled(&half) - unary("arcsin", x)?,
        "arcsinh" | "asinh" => (x + (x.pow(2) + one).sqrt()).through(Ln),
        "arccosh" | "acosh" => (x + (x.pow(2) - one).sqrt()).through(Ln),
        "arctanh" | "atanh" => ((&one + x) / (&one - x)).through(Ln).scaled(&half),
        "arccot" | "acot" => Formula::case(
            x,
            crate::algebra::arith::Comparison::Equal,
            Formula::pi().scaled(&half),
            x.pow(-1).through(Arctan),
        ),
        "arcsec" | "asec" => unary("arccos", &x.pow(-1))?,
        "arccsc" | "acsc" => unary("arcsin", &x.pow(-1))?,
        "arccoth" | "acoth" => unary("arctanh", &x.pow(-1))?,
        "arcsech" | "asech" => unary("arccosh", &x.pow(-1))?,
        "arccsch" | "acsch" => unary("arcsinh", &x.pow(-1))?,
        _ => return None,
    })
}

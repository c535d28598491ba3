//! Elementary functions, floats and the parts of numbers.

use crate::algebra::arith::Integer;
use crate::language::evaluation::limits::MAX_DIGITS;
use crate::language::syntax::ast::Node;
use crate::language::{Argument, Builtin, Call, Outcome, Value};
use crate::symbolic::expression::{Expression, Function, Symbol};
use crate::symbolic::written::expand;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "evalf(e, digits?)",
        help: "The numbers in e as floats of `Digits` digits, every one of them right. It goes into lists, sets, equations and matrices.",
        examples: &[
            ("evalf(Pi, 30)", "3.14159265358979323846264338328"),
            ("evalf([1/3, sqrt(-2)], 4)", "[0.3333, 1.414*I]"),
        ],
        run: evalf,
    },
    Builtin {
        signature: "sqrt(x: scalar)",
        help: "The principal square root. Other roots are powers, such as `x^(1/3)`.",
        examples: &[
            ("sqrt(24)", "2*sqrt(6)"),
            ("sqrt(5 + 2*sqrt(6))", "sqrt(2) + sqrt(3)"),
        ],
        run: |call| Ok(call[0].scalar()?.sqrt().into()),
    },
    Builtin {
        signature: "exp(x: scalar)",
        help: "The exponential function.",
        examples: &[("evalf(exp(1))", "2.718281828")],
        run: |call| apply(call, Function::Exp),
    },
    Builtin {
        signature: "ln(x: scalar)",
        help: "The principal natural logarithm.",
        examples: &[("ln(-1)", "Pi*I")],
        run: |call| apply(call, Function::Ln),
    },
    Builtin {
        signature: "log(x: scalar)",
        help: "The same as `ln`.",
        examples: &[("log(exp(2))", "2")],
        run: |call| apply(call, Function::Ln),
    },
    Builtin {
        signature: "sin(x: scalar)",
        help: "The sine of an angle in radians.",
        examples: &[("sin(Pi/3)", "sqrt(3)/2")],
        run: |call| apply(call, Function::Sin),
    },
    Builtin {
        signature: "cos(x: scalar)",
        help: "The cosine of an angle in radians.",
        examples: &[("cos(Pi)", "-1")],
        run: |call| apply(call, Function::Cos),
    },
    Builtin {
        signature: "sinh(x: scalar)",
        help: "The hyperbolic sine.",
        examples: &[("evalf(sinh(1))", "1.175201194")],
        run: |call| apply(call, Function::Sinh),
    },
    Builtin {
        signature: "cosh(x: scalar)",
        help: "The hyperbolic cosine.",
        examples: &[("evalf(cosh(1))", "1.543080635")],
        run: |call| apply(call, Function::Cosh),
    },
    Builtin {
        signature: "tanh(x: scalar)",
        help: "The hyperbolic tangent.",
        examples: &[("evalf(tanh(1))", "0.7615941560")],
        run: |call| apply(call, Function::Tanh),
    },
    Builtin {
        signature: "piecewise(parts...: unevaluated)",
        help: "A value by cases: `piecewise(c1, v1, c2, v2, .., otherwise)` is the value after the first condition that holds, \
            and 0 if none does and there is no last value. A case that is not chosen is not evaluated.",
        examples: &[
            (
                "piecewise(x > 1, 1/(x - 1), 0)",
                "piecewise(x > 1, 1/(x - 1), 0)",
            ),
            ("subs(x = 1, piecewise(x > 1, 1/(x - 1), 0))", "0"),
        ],
        run: |call| piecewise(call, call.nodes),
    },
    Builtin {
        signature: "tan(x: scalar)",
        help: "The tangent of an angle in radians.",
        examples: &[("evalf(tan(3*Pi/7))", "4.381286268")],
        run: |call| apply(call, Function::Tan),
    },
    Builtin {
        signature: "arctan(x: scalar)",
        help: "The principal inverse tangent.",
        examples: &[("arctan(1)", "Pi/4")],
        run: |call| apply(call, Function::Arctan),
    },
    Builtin {
        signature: "abs(x: scalar)",
        help: "The absolute value of a real or complex number.",
        examples: &[("abs(1 - sqrt(2))", "sqrt(2) - 1"), ("abs(3 + 4*I)", "5")],
        run: |call| apply(call, Function::Abs),
    },
    Builtin {
        signature: "sign(x: scalar)",
        help: "The sign of a real number, as -1, 0 or 1, decided exactly.",
        examples: &[("sign(sqrt(2) + sqrt(3) - sqrt(10))", "-1")],
        run: |call| apply(call, Function::Sign),
    },
    Builtin {
        signature: "floor(x: scalar)",
        help: "The greatest integer that is not above x.",
        examples: &[("floor(100*Pi)", "314")],
        run: |call| apply(call, Function::Floor),
    },
    Builtin {
        signature: "ceil(x: scalar)",
        help: "The least integer that is not below x.",
        examples: &[("ceil(-7/2)", "-3")],
        run: |call| apply(call, Function::Ceil),
    },
    Builtin {
        signature: "round(x: scalar)",
        help: "The nearest integer. Halves go away from zero.",
        examples: &[("round(-5/2)", "-3")],
        run: |call| apply(call, Function::Round),
    },
    Builtin {
        signature: "binomial(n: scalar, k: integer)",
        help: "The binomial coefficient, for any n.",
        examples: &[
            ("binomial(10, 3)", "120"),
            ("binomial(n, 2)", "n^2/2 - n/2"),
        ],
        run: binomial,
    },
    Builtin {
        signature: "Re(z: scalar)",
        help: "The real part of a number, exactly.",
        examples: &[("Re(1/(1 + I))", "1/2")],
        run: |call| apply(call, Function::Re),
    },
    Builtin {
        signature: "Im(z: scalar)",
        help: "The imaginary part of a number, exactly.",
        examples: &[("Im((-8)^(1/3))", "sqrt(3)")],
        run: |call| apply(call, Function::Im),
    },
    Builtin {
        signature: "conjugate(z: scalar)",
        help: "The complex conjugate of a number. Of a formula it stays as it is, and `solve` takes it.",
        examples: &[("conjugate(2 + 3*I)", "2 - 3*I")],
        run: |call| apply(call, Function::Conjugate),
    },
    Builtin {
        signature: "RootOf(q: scalar, index?: integer)",
        help: "One root of q, a polynomial in `_Z` or in its only name. Counted from 1, the real roots come first, ascending, and then the others by real and imaginary part. Where q has parameters, the index picks the root once they have values.",
        examples: &[
            ("evalf(RootOf(x^5 - x - 1, 1))", "1.167303978"),
            ("RootOf(_Z^5 - _Z - 1, 2)^5 - RootOf(_Z^5 - _Z - 1, 2)", "1"),
        ],
        run: root_of,
    },
    Builtin {
        signature: "minpoly(alpha: scalar, x: name)",
        help: "The monic minimal polynomial of an algebraic number.",
        examples: &[("minpoly(sqrt(2) + sqrt(3), x)", "x^4 - 10*x^2 + 1")],
        run: minpoly,
    },
];

fn apply(call: &Call, function: Function) -> Outcome<Value> {
    let argument = call[0].scalar()?;
    Ok(call[0]
        .blame(Expression::apply(function, vec![argument]))?
        .into())
}

fn evalf(call: &Call) -> Outcome<Value> {
    let digits = match call.get(1) {
        None => call.digits(),
        Some(given) => (u32::try_from(given.small()?).ok())
            .filter(|digits| (1..=MAX_DIGITS).contains(digits))
            .ok_or_else(|| given.expected(&format!("an integer from 1 to {MAX_DIGITS}")))?,
    };
    call[0].blame(
        call[0]
            .value
            .map_scalars(move |scalar| scalar.evalf(digits)),
    )
}

fn binomial(call: &Call) -> Outcome<Value> {
    let (top, count) = (call[0].scalar()?, call[1].small()?);
    let Ok(count) = u64::try_from(count) else {
        return Ok(Expression::zero().into());
    };
    if let Some(top) = top.as_integer() {
        return Ok(Integer::binomial(top, count).into());
    }
    let factorial = Expression::from(Integer::factorial(count));
    let factors = (0..count as i64).map(|step| &top - Expression::from(step));
    Ok((Expression::product(factors) / factorial).into())
}

fn root_of(call: &Call) -> Outcome<Value> {
    let unknown = match call[0].expression()?.depends_on(&Symbol::of_roots()) {
        true => Symbol::of_roots(),
        false => call[0]
            .sole_symbol()?
            .ok_or_else(|| call[0].expected("a polynomial"))?,
    };
    let index = call.get(1).map_or(Ok(1), |index| index.count())?;
    Ok(Expression::root_of(&call[0].polynomial_in(&unknown)?, index)?.into())
}

fn minpoly(call: &Call) -> Outcome<Value> {
    let number = call[0].blame(call[0].expression()?.to_algebraic())?;
    let minimal = number
        .minimal_polynomial()
        .map(|value| Expression::from(value.clone()));
    let polynomial =
        Expression::from_coefficients(minimal.coefficients(), &call[1].symbol()?.into());
    Ok((polynomial / minimal.coefficient(minimal.length() - 1)).into())
}

fn piecewise(call: &Call, nodes: &[Node]) -> Outcome<Value> {
    let argument = |node: &Node| {
        Outcome::Ok(Argument::new(
            call.frame.evaluate(node)?,
            "piecewise",
            node.span,
        ))
    };
    let [condition, value, rest @ ..] = nodes else {
        return nodes.first().map_or(Ok(Expression::zero().into()), |last| {
            Ok(argument(last)?.value)
        });
    };
    let condition = argument(condition)?;
    let tests = condition.tests()?;
    match tests.as_number() {
        Some(truth) if truth.is_zero() => piecewise(call, rest),
        Some(_) => Ok(argument(value)?.value),
        None => {
            let [yes, no] = [argument(value)?, condition.with(piecewise(call, rest)?)]
                .map(|own| own.expression());
            Ok(expand(&tests.choose(&(&yes?).into(), &(&no?).into()))?.into())
        }
    }
}

//! Division of polynomials, and their contents.

use super::chosen_names;
use crate::algebra::poly::{Univariate, UnivariateRing};
use crate::language::{Argument, Builtin, Call, Outcome, Value};
use crate::symbolic::expression::{Expression, Expressions, Symbol};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "quo(a: scalar, b: scalar, x?: name)",
        help: "The quotient of a by b as polynomials in x, which may be left out when it is the only name.",
        examples: &[("quo(x^3 + a, 2*x + 1, x)", "x^2/2 - x/4 + 1/8")],
        run: |call| Ok(divide_with_remainder(call)?.quotient.into()),
    },
    Builtin {
        signature: "rem(a: scalar, b: scalar, x?: name)",
        help: "The remainder that goes with `quo`.",
        examples: &[("rem(x^3 + a, 2*x + 1, x)", "a - 1/8")],
        run: |call| Ok(divide_with_remainder(call)?.remainder.into()),
    },
    Builtin {
        signature: "iquo(a: integer, b: integer)",
        help: "The quotient of two integers, rounded towards zero.",
        examples: &[("iquo(-7, 2)", "-3")],
        run: |call| Ok((call[0].integer()? / call[1].integer()?).into()),
    },
    Builtin {
        signature: "irem(a: integer, b: integer)",
        help: "The remainder that goes with `iquo`.",
        examples: &[("irem(-7, 2)", "-1")],
        run: |call| Ok((call[0].integer()? % call[1].integer()?).into()),
    },
    Builtin {
        signature: "divide(a: scalar, b: scalar)",
        help: "Whether the polynomial b divides the polynomial a. Nonzero numbers divide everything.",
        examples: &[
            ("divide(x^2 - y^2, 2*x + 2*y)", "true"),
            ("divide(x^2 - 2, x - sqrt(2))", "true"),
        ],
        run: divide,
    },
    Builtin {
        signature: "content(p: scalar, vars?)",
        help: "The greatest common divisor of the coefficients of p as a polynomial in vars.",
        examples: &[
            ("content(4*a*x + 6*a^2, x)", "2*a"),
            ("content(x/2 + y/3)", "1/6"),
        ],
        run: |call| Ok(content(call)?.into()),
    },
    Builtin {
        signature: "primpart(p: scalar, vars?)",
        help: "p divided by its content.",
        examples: &[("primpart(4*a*x + 6*a^2, x)", "2*x + 3*a")],
        run: |call| {
            Ok(call[0]
                .expression()?
                .divide(&content(call)?)
                .unwrap_or_default()
                .into())
        },
    },
];

struct Division {
    quotient: Expression,
    remainder: Expression,
}

fn divide_with_remainder(call: &Call) -> Outcome<Division> {
    let unknown = match call.get(2) {
        Some(name) => name.symbol()?,
        None => {
            let mut names = call[0].expression()?.symbols();
            names.extend(call[1].expression()?.symbols());
            if names.len() > 1 {
                return Err(
                    call.fault("there are several names: give the unknown as a third argument")
                );
            }
            names.pop_first().unwrap_or_else(|| Symbol::new("x"))
        }
    };
    let [a, b] = [0, 1].map(|position| call[position].polynomial_in(&unknown).map(Univariate::new));
    let (quotient, remainder) = (UnivariateRing(Expressions).try_div_rem(&a?, &b?))
        .ok_or_else(|| call[1].fault("division by zero"))?;
    let [quotient, remainder] = [quotient, remainder]
        .map(|part| Expression::from_coefficients(part.coefficients(), &unknown.clone().into()));
    Ok(Division {
        quotient,
        remainder,
    })
}

fn polynomial(argument: &Argument) -> Outcome<Expression> {
    let value = argument.expression()?;
    match value.denominator().is_constant() {
        true => Ok(value),
        false => Err(argument.expected("a polynomial")),
    }
}

fn divide(call: &Call) -> Outcome<Value> {
    let (a, b) = (polynomial(&call[0])?, polynomial(&call[1])?);
    Ok(call[1].blame(b.divides(&a))?.into())
}

fn content(call: &Call) -> Outcome<Expression> {
    call[0].blame(call[0].expression()?.content_in(&chosen_names(call)?))
}

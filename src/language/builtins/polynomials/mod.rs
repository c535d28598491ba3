//! The form of a polynomial or fraction: its parts, degrees, coefficients and derivatives.

pub mod collect;
pub mod division;
pub mod factoring;
pub mod partial_fractions;
pub mod subresultants;

use crate::algebra::arith::Rational;
use crate::control::Result;
use crate::language::{Argument, Builtin, Call, Outcome, Value};
use crate::symbolic::expression::{Expression, Symbol, solve_univariate};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "expand(e)",
        help: "Multiplies out a factored or collected form. Every other result is multiplied out already.",
        examples: &[("expand((x + 1)^2)", "x^2 + 2*x + 1")],
        run: expand,
    },
    Builtin {
        signature: "normal(e)",
        help: "One cancelled fraction, the form that arithmetic always gives.",
        examples: &[("normal(1/x + 1/(x + 1))", "(2*x + 1)/(x^2 + x)")],
        run: expand,
    },
    Builtin {
        signature: "simplify(e)",
        help: "Like `normal`, and also joins exponentials, and rewrites an algebraic number that is rational or quadratic in disguise.",
        examples: &[
            ("simplify((sqrt(5) + 2)^(1/3) - (sqrt(5) - 2)^(1/3))", "1"),
            ("simplify(exp(a)^2/exp(b))", "exp(2*a - b)"),
        ],
        run: |call| call[0].blame(call[0].value.map_scalars(simplified)),
    },
    Builtin {
        signature: "numer(e: scalar)",
        help: "The numerator, with integer coefficients.",
        examples: &[("numer(x/2 + 1/y)", "x*y + 2")],
        run: |call| Ok(call[0].scalar()?.numerator().into()),
    },
    Builtin {
        signature: "denom(e: scalar)",
        help: "The denominator, with integer coefficients.",
        examples: &[("denom(x/2 + 1/y)", "2*y")],
        run: |call| Ok(call[0].scalar()?.denominator().into()),
    },
    Builtin {
        signature: "degree(p: scalar, vars?)",
        help: "The highest total degree in a name, a list or set of names, or all of them. Negative and fractional exponents count; the degree of 0 is `-infinity`.",
        examples: &[
            ("degree(x*y^3 + x^2, x)", "2"),
            ("degree(x*y^3 + x^2)", "4"),
        ],
        run: |call| {
            Ok(degrees(call)?
                .into_iter()
                .max()
                .map_or(-Expression::infinity(), Into::into)
                .into())
        },
    },
    Builtin {
        signature: "ldegree(p: scalar, vars?)",
        help: "The lowest total degree; `infinity` for 0.",
        examples: &[("ldegree(2/x^2 + 5 + x^3, x)", "-2")],
        run: |call| {
            Ok(degrees(call)?
                .into_iter()
                .min()
                .map_or(Expression::infinity(), Into::into)
                .into())
        },
    },
    Builtin {
        signature: "coeff(p: scalar, x: scalar, n?)",
        help: "The coefficient of x^n, also written `coeff(p, x^n)`. The exponent may be negative or a fraction.",
        examples: &[
            ("coeff((a + x)^5, x, 2)", "10*a^3"),
            ("coeff(3*x^2 + x, x^2)", "3"),
        ],
        run: coeff,
    },
    Builtin {
        signature: "coeffs(p: scalar, vars?)",
        help: "The sequence of the nonzero coefficients, from the highest power down.",
        examples: &[("[coeffs(3*x^2 + a*x - 1, x)]", "[3, a, -1]")],
        run: |call| Ok(Value::sequence(coefficients(call)?)),
    },
    Builtin {
        signature: "lcoeff(p: scalar, vars?)",
        help: "The leading coefficient, in the lexicographic order of vars.",
        examples: &[("lcoeff(a*x^2 + b*x, x)", "a")],
        run: |call| {
            Ok(coefficients(call)?
                .first()
                .cloned()
                .unwrap_or_default()
                .into())
        },
    },
    Builtin {
        signature: "tcoeff(p: scalar, vars?)",
        help: "The coefficient of the lowest power.",
        examples: &[("tcoeff(a*x^2 + b*x, x)", "b")],
        run: |call| Ok(coefficients(call)?.pop().unwrap_or_default().into()),
    },
    Builtin {
        signature: "indets(e)",
        help: "The set of the names in e.",
        examples: &[("indets([x + a*y, exp(t)])", "{a, t, x, y}")],
        run: indets,
    },
    Builtin {
        signature: "nterms(p: scalar)",
        help: "The number of terms of p multiplied out; of a fraction, those of its numerator.",
        examples: &[("nterms((x + y + 1)^3)", "10")],
        run: |call| Ok(call[0].scalar()?.term_count().into()),
    },
    Builtin {
        signature: "diff(e: scalar|list|set|equation|matrix, x, more...)",
        help: "The partial derivative by each name in turn. It goes into lists, equations and matrices.",
        examples: &[
            ("diff(x^3*y, x, x)", "6*x*y"),
            ("diff(exp(-E/T), T)", "E*exp(-E/T)/T^2"),
        ],
        run: diff,
    },
];

fn expand(call: &Call) -> Outcome<Value> {
    call[0].blame(call[0].value.map_scalars(|scalar| Ok(scalar.clone())))
}

fn simplified(value: &Expression) -> Result<Expression> {
    if value.digits().is_some() || value.atoms().is_empty() {
        return Ok(value.clone());
    }
    if !value.is_algebraic_number() {
        let constants = [Expression::zero(), Expression::one()].into_iter();
        let constant = constants
            .filter(|_| !value.is_canonical())
            .find(|constant| value.equals(constant));
        return constant.map_or_else(|| value.with_joined_exponentials(), Ok);
    }
    let number = value.to_algebraic()?;
    if number.degree() > 2 {
        return Ok(value.clone());
    }
    let minimal = number
        .minimal_polynomial()
        .map(|coefficient| Expression::from(coefficient.clone()));
    let roots = solve_univariate(minimal.coefficients())?;
    Ok(roots
        .into_iter()
        .find(|root| root.equals(value))
        .unwrap_or_else(|| value.clone()))
}

/// The names in the second argument, or else all those of the first.
pub(super) fn chosen_names(call: &Call) -> Outcome<Vec<Symbol>> {
    let all = || Ok(call[0].scalar()?.symbols().into_iter().collect());
    call.get(1).map_or_else(all, Argument::symbols)
}

fn degrees(call: &Call) -> Outcome<Vec<Rational>> {
    call[0].blame(call[0].scalar()?.term_degrees(&chosen_names(call)?))
}

fn coefficients(call: &Call) -> Outcome<Vec<Expression>> {
    let terms = call[0].blame(
        call[0]
            .scalar()?
            .power_terms(&chosen_names(call)?, |_| true),
    )?;
    Ok(terms.into_iter().map(|term| term.coefficient).collect())
}

/// The name and exponent in the arguments `x, n` or `x^n` that follow the first.
pub(super) fn chosen_power(call: &Call) -> Outcome<(Symbol, Rational)> {
    match call.get(2) {
        Some(exponent) => Ok((call[1].symbol()?, exponent.rational()?)),
        None => call[1]
            .expression()?
            .as_power()
            .ok_or_else(|| call[1].expected("a power of a name")),
    }
}

fn coeff(call: &Call) -> Outcome<Value> {
    let (name, exponent) = chosen_power(call)?;
    let terms = call[0]
        .scalar()?
        .power_terms(&[name], |exponents| exponents[0] == exponent);
    Ok(call[0]
        .blame(terms)?
        .pop()
        .map(|term| term.coefficient)
        .unwrap_or_default()
        .into())
}

fn indets(call: &Call) -> Outcome<Value> {
    let mut names = std::collections::BTreeSet::new();
    call[0].value.any_symbol(&mut |name| {
        names.insert(name.clone());
        false
    });
    Ok(Value::set(names))
}

fn diff(call: &Call) -> Outcome<Value> {
    let names = call.arguments()[1..].iter().flat_map(Argument::one_or_many);
    let names: Vec<Symbol> = names.map(|name| name.symbol()).collect::<Outcome<_>>()?;
    let derivative = move |scalar: &Expression| {
        names
            .iter()
            .try_fold(scalar.clone(), |result, name| result.derivative(name))
    };
    call[0].blame(call[0].value.map_scalars(derivative))
}

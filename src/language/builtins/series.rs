//! Series as values, and the built-ins that make them.

use super::polynomials::chosen_power;
use super::polynomials::collect::{Power, Summand};
use crate::algebra::arith::Rational;
use crate::control::{Error, Result};
use crate::language::printing::layout;
use crate::language::{
    Argument, Builtin, Call, Object, Operator, Outcome, Style, Substitution, Value,
};
use crate::symbolic::expression::{Expression, join_terms};
use crate::symbolic::series::{self, Branches, Centre, Operand, Operation, Series};

/// As in Maple.
const DEFAULT_ORDER: i64 = 6;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "series(e: scalar, t: name|equation, n?)",
        help: "The terms of e with an exponent below n, at t = 0 or at the centre in `t = a`, which may be `infinity`. Exponents may be negative or fractional, for t just above the centre. Arithmetic keeps track of the order, and `convert(s, polynom)` drops it.",
        examples: &[
            (
                "series(1/(1 - t - t^2), t, 4)",
                "1 + t + 2*t^2 + 3*t^3 + O(t^4)",
            ),
            (
                "convert(series(sqrt(t^2 + 1), t = infinity, 2), polynom)",
                "t + 1/(2*t)",
            ),
        ],
        run: |call| {
            let order = call
                .get(2)
                .map_or(Ok(DEFAULT_ORDER.into()), Argument::rational)?;
            Ok(Value::object(Series::of(
                &call[0].scalar()?,
                &centre(&call[1])?,
                &order,
            )?))
        },
    },
    Builtin {
        signature: "O(power: scalar)",
        help: "The unknown rest of a series at 0, from this power of its name on.",
        examples: &[("(1 + t + O(t^3))^3", "1 + 3*t + 3*t^2 + O(t^3)")],
        run: remainder,
    },
    Builtin {
        signature: "coeff(s: series, t: scalar, n?)",
        help: "The coefficient of a series at the exponent n. It is an error to ask beyond the order.",
        examples: &[("coeff(series(sqrt(t + t^2), t, 3), t, 5/2)", "-1/8")],
        run: coeff,
    },
    Builtin {
        signature: "puiseux(f: scalar, t: name|equation, x: name, n, [all])",
        help: "The roots x of the polynomial f as series in t, to order n: one of each conjugacy class or, with `all`, as many as the degree. The centre in `t = a` may be `infinity`.",
        examples: &[
            (
                "puiseux(x^2 + t^4*x - t, t = 0, x, 5)",
                "[sqrt(t) - t^4/2 + O(t^5)]",
            ),
            ("nops(puiseux(x^3 - t, t = 0, x, 2, all))", "3"),
        ],
        run: puiseux,
    },
    Builtin {
        signature: "newton_polygon(f: scalar, t: name, x: name)",
        help: "The ascending list of `[exponent, count]`: count roots x of f start with t^exponent. The root 0 has the exponent `infinity`.",
        examples: &[("newton_polygon(x^2 + x - t^3, t, x)", "[[0, 1], [3, 1]]")],
        run: newton_polygon,
    },
    Builtin {
        signature: "root_series(p: scalar, x: name, cuts: list, n: integer)",
        help: "The hypergeometric series of all roots of p, segment by segment for the subdivision `cuts` of 0..degree, to degree n in the coefficients other than the segment's two ends.",
        examples: &[(
            "root_series(a + b*x + c*x^2, x, [0, 1, 2], 1)",
            "[-a/b - a^2*c/b^3, -b/c + a/b]",
        )],
        run: root_series,
    },
];

fn centre(argument: &Argument) -> Outcome<Centre> {
    let (variable, point) = match argument.value.as_equation() {
        Some(_) => argument
            .named()
            .and_then(|(name, point)| Ok((name, point.expression()?)))?,
        None => (argument.symbol()?, Expression::zero()),
    };
    argument.blame(Centre::new(variable, point))
}

fn remainder(call: &Call) -> Outcome<Value> {
    let (variable, order) = call[0]
        .expression()?
        .as_power()
        .ok_or_else(|| call[0].expected("a power of a name"))?;
    let centre = Centre::new(variable, Expression::zero())?;
    Ok(Value::object(Series::of(
        &Expression::zero(),
        &centre,
        &order,
    )?))
}

fn coeff(call: &Call) -> Outcome<Value> {
    let series = call[0].object::<Series>("a series")?;
    let (name, exponent) = chosen_power(call)?;
    if name != series.centre.variable {
        return Err(call[1].fault(format!("this is a series in {}", series.centre.variable)));
    }
    let is_inverted = series.centre.point.as_infinity().is_some();
    let local = if is_inverted { -&exponent } else { exponent };
    let coefficient = series.coefficient(&local)?;
    // At an infinity the local parameter is 1/t or -1/t, whose power carries that sign.
    let unit = Expression::from(
        series
            .centre
            .point
            .as_infinity()
            .map_or(1, |sign| sign as i64),
    );
    Ok((coefficient * unit.power(&local.into())?).into())
}

fn puiseux(call: &Call) -> Outcome<Value> {
    let (centre, unknown) = (centre(&call[1])?, call[2].symbol()?);
    if unknown == centre.variable {
        return Err(call[2].fault("the unknown must differ from the variable of the series"));
    }
    if centre.point.depends_on(&unknown) {
        return Err(call[1].fault(format!("the centre must not depend on {unknown}")));
    }
    let branches = if call.flag("all") {
        Branches::All
    } else {
        Branches::OnePerClass
    };
    let roots = series::puiseux(
        &call[0].expression()?,
        &centre,
        &unknown,
        &call[3].rational()?,
        branches,
    );
    Ok(Value::list(
        call[0].blame(roots)?.into_iter().map(Value::object),
    ))
}

fn newton_polygon(call: &Call) -> Outcome<Value> {
    let exponents = series::root_exponents(
        &call[0].expression()?,
        &call[1].symbol()?,
        &call[2].symbol()?,
    );
    let pairs = call[0].blame(exponents)?.into_iter();
    Ok(Value::list(pairs.map(|pair| {
        Value::list([Value::from(pair.exponent), pair.count.into()])
    })))
}

fn root_series(call: &Call) -> Outcome<Value> {
    let coefficients = call[0].polynomial_in(&call[1].symbol()?)?;
    let cuts: Vec<usize> = call[2]
        .items()?
        .iter()
        .map(Argument::count)
        .collect::<Outcome<_>>()?;
    Ok(Value::list(call[2].blame(series::root_series(
        &coefficients,
        &cuts,
        call[3].count()?,
    ))?))
}

impl Series {
    /// A power of the local parameter, which arithmetic would multiply out.
    fn power(&self, exponent: &Rational) -> Power {
        let parameter = self.centre.parameter();
        if parameter.term_count() == 1 || exponent.is_zero() {
            return Power::of(&self.centre.parameter_power(exponent).unwrap_or_default());
        }
        let Power { text, latex, .. } = Power::of(&parameter);
        let (text, latex) = (format!("({text})"), format!("\\left({latex}\\right)"));
        match exponent.as_integer() {
            _ if exponent.is_one() => Power {
                text,
                latex,
                value: None,
            },
            whole => Power {
                text: match whole.filter(|whole| whole.is_positive()) {
                    Some(_) => format!("{text}^{exponent}"),
                    None => format!("{text}^({exponent})"),
                },
                latex: format!("{latex}^{{{exponent}}}"),
                value: None,
            },
        }
    }

    fn summands(&self) -> impl Iterator<Item = Summand> {
        self.terms.iter().map(|term| Summand {
            coefficient: term.coefficient.clone().into(),
            power: self.power(&term.exponent),
        })
    }

    fn rest(&self) -> Summand {
        Summand {
            coefficient: Expression::one().into(),
            power: self.power(&self.order),
        }
    }

    fn text(&self) -> String {
        let terms = self.summands().map(|summand| summand.text());
        join_terms(terms.chain([format!("O({})", self.rest().text())]), " ")
    }
}

impl Object for Series {
    fn kind(&self) -> &'static str {
        "series"
    }

    /// `O` can spell only a power of the bare name.
    fn source(&self) -> String {
        if self.centre.point.is_zero() && !self.order.is_zero() {
            return self.text();
        }
        let sum = join_terms(self.summands().map(|summand| summand.text()), " ");
        format!(
            "series({sum}, {} = {}, {})",
            self.centre.variable, self.centre.point, self.order
        )
    }

    fn equals(&self, other: &Value) -> bool {
        other.downcast::<Self>() == Some(self)
    }

    fn readable(&self, style: &Style) -> String {
        layout::fit(&self.text(), style)
    }

    fn latex(&self) -> String {
        let terms = self.summands().map(|summand| summand.latex());
        join_terms(
            terms.chain([format!("O\\left({}\\right)", self.rest().latex())]),
            " ",
        )
    }

    fn to_expression(&self) -> Option<Expression> {
        self.sum().ok()
    }

    fn operate(&self, operator: Operator, left: &Value, right: &Value) -> Option<Result<Value>> {
        let operand = |value: &Value| match value.downcast::<Self>() {
            Some(series) if series.centre == self.centre => {
                Some(Ok(Operand::Series(series.clone())))
            }
            Some(_) => Some(Err(Error::invalid(
                "these series have different names or centres",
            ))),
            None => Some(Ok(Operand::Exact(value.to_expression()?))),
        };
        let operation = match operator {
            Operator::Add => Operation::Sum,
            Operator::Subtract => Operation::Difference,
            Operator::Multiply => Operation::Product,
            Operator::Divide => Operation::Quotient,
            Operator::Power => Operation::Power,
            _ => return None,
        };
        let (left, right) = (operand(left)?, operand(right)?);
        Some(
            left.and_then(|left| operation.apply(&self.centre, &left, &right?))
                .map(Value::object),
        )
    }

    /// A value for the variable gives the sum of the known terms there.
    fn substitute(&self, substitution: &Substitution) -> Option<Result<Value>> {
        let is_moved = |(name, _): &(_, Expression)| {
            *name == self.centre.variable || self.centre.point.depends_on(name)
        };
        let sum = self.sum().and_then(|sum| substitution.apply(&sum));
        Some(match substitution.pairs().iter().any(is_moved) {
            true => sum.map(Value::from),
            false => sum
                .and_then(|sum| Self::of(&sum, &self.centre, &self.order))
                .map(Value::object),
        })
    }
}

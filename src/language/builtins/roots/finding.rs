//! Locating the roots of a polynomial in one variable, and its Galois group.

use crate::algebra::arith::{Comparison, Rational};
use crate::algebra::poly::Univariate;
use crate::algebra::roots::{galois_group, isolating_intervals, real_roots_over};
use crate::language::builtins::solving::boxes;
use crate::language::{Argument, Builtin, Call, Outcome, Record, Value};
use crate::symbolic::expression::{Expression, decimal_roots};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "fsolve(p: scalar|equation, x?: name|equation, interval?: range, [complex])",
        help: "The real roots of a polynomial as floats, ascending and repeated by multiplicity; every digit is right. An interval `a..b`, or `x = a..b`, keeps those with a <= x <= b. p may also be any elementary function, and each root comes once. With `complex`, all roots, ascending by real and then imaginary part.",
        examples: &[
            ("fsolve(x^3 - 2*x)", "-1.414213562, 0.0, 1.414213562"),
            (
                "fsolve(exp(x) = 3*x, x = 0..5)",
                "0.6190612867, 1.512134552",
            ),
            ("fsolve(x^2 = Pi, x, 0..infinity)", "1.772453851"),
            (
                "fsolve(x^2 - 2*x + 5, x, complex)",
                "1.0 - 2.0*I, 1.0 + 2.0*I",
            ),
        ],
        run: fsolve,
    },
    Builtin {
        signature: "realroot(p: scalar|equation, width?: number)",
        help: "Disjoint intervals [lo, hi] with rational ends, ascending, one around each distinct real root. None is wider than `width`, which is 1 unless given.",
        examples: &[("realroot(x^2 - 2, 1/4)", "[[-23/16, -11/8], [11/8, 23/16]]")],
        run: realroot,
    },
    Builtin {
        signature: "galois(p: scalar)",
        help: "The Galois group of an irreducible polynomial over the rationals, of degree up to 7: a record with the fields order, name and solvable. The roots can be written in radicals exactly when it is solvable.",
        examples: &[(
            "galois(x^5 - 2)",
            "record(order = 20, name = \"F20\", solvable = true)",
        )],
        run: galois,
    },
];

/// The numerator's coefficients in the unknown, which is the only name unless it is given.
fn coefficients(equation: &Argument, unknown: Option<&Argument>) -> Outcome<Vec<Expression>> {
    let numerator = equation.with(equation.zero_form()?.numerator());
    let unknown = match unknown {
        Some(unknown) => Some(unknown.symbol()?),
        None => equation.sole_symbol()?,
    };
    let coefficients = match unknown {
        Some(unknown) => numerator.polynomial_in(&unknown)?,
        None => vec![numerator.expression()?],
    };
    equation.require_numbers(&coefficients)?;
    Ok(equation
        .nonzero_polynomial(coefficients)?
        .into_coefficients())
}

fn fsolve(call: &Call) -> Outcome<Value> {
    let (unknown, range) = match call.get(1) {
        Some(named) if matches!(named.value, Value::Relation(_)) && call.get(2).is_none() => named
            .equation()
            .map(|[unknown, range]| (Some(unknown), Some(range)))?,
        unknown => (unknown.cloned(), call.get(2).cloned()),
    };
    let mut system = call[0].system(unknown.as_ref())?;
    let coefficients = match (coefficients(&call[0], unknown.as_ref()), &unknown, &range) {
        (Err(_), Some(unknown), Some(range))
            if call.flag("complex")
                || range
                    .real_range()?
                    .iter()
                    .all(|end| end.as_infinity().is_none())
                    && !system.is_algebraic() =>
        {
            return Ok(Value::sequence(
                boxes::floats(call, &vec![(unknown.symbol()?, range.real_range()?)])?.concat(),
            ));
        }
        (Err(_), ..)
            if system
                .expressions()
                .flat_map(Expression::atoms)
                .any(|atom| system.hides_unknown(atom))
                && system.unknowns.len() == 1 =>
        {
            system.conditions.extend(
                range
                    .map(|range| range.real_range())
                    .transpose()?
                    .into_iter()
                    .flatten()
                    .zip([Comparison::GreaterOrEqual, Comparison::LessOrEqual])
                    .filter(|end| end.0.as_infinity().is_none())
                    .map(|(end, comparison)| {
                        (
                            Expression::from(system.unknowns[0].clone()) - end,
                            comparison,
                        )
                    }),
            );
            return Ok(Value::sequence(
                crate::language::builtins::solving::floats(call, &system)?.concat(),
            ));
        }
        (coefficients, ..) => coefficients?,
    };
    let interval = match range {
        Some(range) if call.flag("complex") => {
            return Err(
                range.fault("an interval holds real roots only; leave out either it or `complex`")
            );
        }
        Some(range) => Some(range.real_range()?),
        None => (!call.flag("complex")).then(|| [-Expression::infinity(), Expression::infinity()]),
    };
    Ok(Value::sequence(call[0].blame(decimal_roots(
        &coefficients,
        interval.as_ref(),
        call.digits(),
    ))?))
}

fn realroot(call: &Call) -> Outcome<Value> {
    let numbers = call[0].algebraic_numbers(&coefficients(&call[0], None)?)?;
    let width = call.get(1).map_or(Ok(Rational::ONE), Argument::rational)?;
    if !width.is_positive() {
        return Err(call[1].expected("a positive width"));
    }
    let roots: Vec<_> = real_roots_over(&numbers)
        .into_iter()
        .map(|root| root.value)
        .collect();
    Ok(Value::list(
        isolating_intervals(&roots, &width)
            .into_iter()
            .map(Value::list),
    ))
}

fn galois(call: &Call) -> Outcome<Value> {
    let Some(unknown) = call[0].sole_symbol()? else {
        return Err(call[0].expected("a polynomial in one name"));
    };
    let rational: Option<Vec<Rational>> = call[0]
        .polynomial_in(&unknown)?
        .iter()
        .map(|value| value.as_rational().cloned())
        .collect();
    let rational =
        rational.ok_or_else(|| call[0].expected("a polynomial with rational coefficients"))?;
    let group = call[0].blame(galois_group(&Univariate::from_rationals(&rational)))?;
    Ok(Record::new()
        .with("order", group.order)
        .with("name", group.name)
        .with("solvable", group.is_solvable)
        .into())
}

impl Argument {
    pub fn real_range(&self) -> Outcome<[Expression; 2]> {
        let [low, high] = self.range()?;
        let [low, high] = [low.scalar()?.exact(), high.scalar()?.exact()];
        match self.blame(low.compare(&high))? {
            None => Err(self.expected("a range of real numbers")),
            Some(order) if order.is_gt() => Err(self.fault(format!(
                "the interval from {} to {} is empty",
                low.abridged(),
                high.abridged()
            ))),
            Some(_) => Ok([low, high]),
        }
    }
}

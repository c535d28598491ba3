//! Taking values apart, deciding conditions, and substituting.

use crate::language::{
    Argument, Builtin, Call, Formula, Operator, Outcome, Quantifier, Substitution, Value, fold,
};
use crate::symbolic::expression::{Expression, Function};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "subs(equations, rest...)",
        help: "The last argument, with the substitutions before it made one after another. Each is an equation, or a list or set of equations that act at once. A left side may be a name, a product such as `x^2`, or a function value.",
        examples: &[
            ("subs(x = 2, x^2 + y)", "y + 4"),
            ("subs({x = y, y = x}, [x - 2*y, x > 0])", "[y - 2*x, y > 0]"),
        ],
        run: subs,
    },
    Builtin {
        signature: "eval(e, point?)",
        help: "The value e at a point, given as for `subs`. With one argument, e with the values that its names now have.",
        examples: &[("eval(x^2 + y, [x = 2, y = 1])", "5")],
        run: eval,
    },
    Builtin {
        signature: "evalb(condition: formula)",
        help: "Decides a condition. Two expressions are equal when their difference is zero. An inequality that depends on a name is returned as it is.",
        examples: &[
            ("evalb((x + 1)^2 = x^2 + 2*x + 1)", "true"),
            ("evalb(22/7 < 3)", "false"),
        ],
        run: |call| {
            Ok(call[0]
                .blame(call[0].value.truth())?
                .map_or_else(|| call[0].value.clone(), Value::from))
        },
    },
    Builtin {
        signature: "exists(vars, condition: formula)",
        help: "The formula that says that the condition holds for some real values of vars. See `qe` and `decide`.",
        examples: &[("exists([x], x^2 = a)", "exists([x], x^2 = a)")],
        run: |call| quantified(call, Quantifier::Exists),
    },
    Builtin {
        signature: "forall(vars, condition: formula)",
        help: "The formula that says that the condition holds for all real values of vars. See `qe` and `decide`.",
        examples: &[("not forall([x], x^2 >= a)", "exists([x], x^2 < a)")],
        run: |call| quantified(call, Quantifier::ForAll),
    },
    Builtin {
        signature: "type(e, t)",
        help: "Whether e has the type t, or one of a set of types. For numbers: integer, posint, negint, nonnegint, even, odd, rational, fraction, float, numeric, constant, real, positive, negative, nonnegative, infinity. For expressions: name, symbol, indexed, polynom, ratpoly, algebraic. Others: list, set, string, range, equation, inequality, relation, boolean, record, table, procedure, matrix, ideal, network, series, anything.",
        examples: &[("type(1/2, rational), type(x, {list, set})", "true, false")],
        run: has_type,
    },
    Builtin {
        signature: "whattype(values...)",
        help: "The kind of a value, as a string.",
        examples: &[("whattype(x = 1)", "\"equation\"")],
        run: |call| {
            Ok(Value::sequence(
                call.arguments()
                    .iter()
                    .map(|argument| argument.value.clone()),
            )
            .kind()
            .into())
        },
    },
    Builtin {
        signature: "convert(e, form: word, x?: name)",
        help: "The value e in another form: `list`, `set`, `string`, `listlist` (the rows of a matrix), `polynom` (a series without its order), `rational` (a float as the fraction that it spells), `float`, `parfrac` (partial fractions in x, whose terms `op` gives), or `+` and `*` between backquotes (the sum or product of its operands).",
        examples: &[
            ("convert([1, 2, 2], set)", "{1, 2}"),
            ("convert([a, b], `+`)", "a + b"),
            ("convert(1/(x^2 - x), parfrac, x)", "-1/x + 1/(x - 1)"),
        ],
        run: convert,
    },
    Builtin {
        signature: "lhs(e: equation|range)",
        help: "The left side of a relation or a range.",
        examples: &[("lhs(x^2 <= 2)", "x^2")],
        run: |call| Ok(call[0].value.operands()[0].clone()),
    },
    Builtin {
        signature: "rhs(e: equation|range)",
        help: "The right side of a relation or a range.",
        examples: &[("map(rhs, [x = 1, y = 2])", "[1, 2]")],
        run: |call| Ok(call[0].value.operands()[1].clone()),
    },
    Builtin {
        signature: "has(e, names)",
        help: "Whether a name, or one of a list of names, occurs in e.",
        examples: &[("has([1, x + y], y)", "true")],
        run: has,
    },
    Builtin {
        signature: "max(values...)",
        help: "The greatest of some real numbers, which may come in lists and sets. Of none it is -infinity.",
        examples: &[("max([1, 7/2], 3)", "7/2")],
        run: |call| extreme(call, Function::Max, -Expression::infinity()),
    },
    Builtin {
        signature: "min(values...)",
        help: "The least of some real numbers, which may come in lists and sets. Of none it is infinity.",
        examples: &[("min(1, 7/2, -3)", "-3")],
        run: |call| extreme(call, Function::Min, Expression::infinity()),
    },
];

fn substitution(argument: &Argument) -> Outcome<Substitution> {
    let (mut pairs, mut patterns) = (Vec::new(), Vec::new());
    for item in argument.one_or_many() {
        let [old, new] = item.equation()?;
        match (old.value.as_symbol(), old.expression()?) {
            (Some(name), _) => pairs.push((name.clone(), new.scalar()?)),
            (None, number) if number.as_rational().is_some() => {
                return Err(old.symbol().err().unwrap_or_else(|| old.expected("a name")));
            }
            (None, pattern) => patterns.push((pattern, new.scalar()?)),
        }
    }
    let mut sorted: Vec<_> = pairs.iter().collect();
    sorted.sort();
    if let Some(clash) = sorted
        .windows(2)
        .find(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
    {
        return Err(argument.fault(format!("`{}` is given two values", clash[0].0)));
    }
    Ok(Substitution::new(pairs, patterns))
}

fn subs(call: &Call) -> Outcome<Value> {
    let Some((target, steps @ [_, ..])) = call.arguments().split_last() else {
        return Err(
            call.fault("subs needs the substitutions and then the value, as in `subs(x = 1, e)`")
        );
    };
    steps.iter().try_fold(target.value.clone(), |value, step| {
        Ok(value.substitute(&substitution(step)?)?)
    })
}

fn eval(call: &Call) -> Outcome<Value> {
    match call.get(1) {
        Some(point) => Ok(call[0].value.substitute(&substitution(point)?)?),
        None => call.frame.follow(call[0].value.clone()),
    }
}

fn quantified(call: &Call, quantifier: Quantifier) -> Outcome<Value> {
    Ok(Formula::Quantified(quantifier, call[0].symbols()?, call[1].value.clone()).into())
}

fn has_type(call: &Call) -> Outcome<Value> {
    // `type(x, real)` means the word even if `real` holds a list.
    let types = if call[1].word().is_ok() && !matches!(call[1].value, Value::Set(_)) {
        vec![call[1].clone()]
    } else {
        call[1].one_or_many()
    };
    let mut found = false;
    for name in &types {
        found |= name.blame(call[0].value.has_type(name.word()?))?;
    }
    Ok(found.into())
}

fn convert(call: &Call) -> Outcome<Value> {
    let (subject, operands) = (&call[0], || call[0].value.operands().to_vec());
    Ok(match call[1].word()? {
        "parfrac" => crate::language::builtins::polynomials::partial_fractions::partial_fractions(
            subject,
            call.get(2),
        )?,
        _ if call.get(2).is_some() => return Err(call[2].fault("only `parfrac` takes a name")),
        "list" => Value::list(operands()),
        "set" => Value::set(operands()),
        "string" => subject.value.plain_text().into(),
        "listlist" => Value::list(
            subject
                .matrix()?
                .iter_rows()
                .map(|row| Value::list(row.to_vec())),
        ),
        "polynom" | "polynomial" => subject.scalar()?.into(),
        "rational" | "fraction" => subject.expression()?.into(),
        "float" => call.invoke("evalf", vec![subject.value.clone()])?,
        "+" => fold(Operator::Add, operands())?,
        "*" => fold(Operator::Multiply, operands())?,
        other => {
            return Err(call[1].fault(format!("there is no form `{other}`; `?convert` lists them")));
        }
    })
}

fn has(call: &Call) -> Outcome<Value> {
    let names = call[1].symbols()?;
    Ok(call[0]
        .value
        .any_symbol(&mut |symbol| names.contains(symbol))
        .into())
}

fn extreme(call: &Call, function: Function, of_none: Expression) -> Outcome<Value> {
    let scalars = call
        .arguments()
        .iter()
        .flat_map(Argument::one_or_many)
        .map(|item| item.scalar())
        .collect::<Outcome<Vec<_>>>()?;
    Ok(if scalars.is_empty() {
        of_none
    } else {
        Expression::apply(function, scalars)?
    }
    .into())
}

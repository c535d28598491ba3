//! Lists, sets, and other values seen as collections of their operands.

pub mod iteration;
pub mod tables;

use std::cmp::Ordering;

use crate::control::{Result, checkpoint};
use crate::language::{
    Argument, Builtin, Call, Formula, Operator, Outcome, Table, Value, fold, merge_sort,
};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "nops(e)",
        help: "The number of operands: the items of a list or set, the terms of a sum, the factors of a product.",
        examples: &[("nops([a, b, c]), nops(x^2 + 1)", "3, 2")],
        run: |call| {
            Ok(match &call[0].value {
                Value::Table(table) => table.len().into(),
                value => value.operands().len().into(),
            })
        },
    },
    Builtin {
        signature: "op(e)",
        help: "The sequence of the operands of e.",
        examples: &[("[op([1, 2]), 3]", "[1, 2, 3]")],
        run: |call| Ok(Value::sequence(call[0].value.operands().to_vec())),
    },
    Builtin {
        signature: "op(position: integer|range, e)",
        help: "The operand of e at a position, which counts from the end if negative, or those in a range.",
        examples: &[("op(2, x^2 + 3*x + 1)", "3*x")],
        run: operand,
    },
    Builtin {
        signature: "member(x, collection: list|set)",
        help: "Whether x equals an item of a list or set.",
        examples: &[("member((x + 1)^2, [1, x^2 + 2*x + 1])", "true")],
        run: |call| Ok(call[1].value.contains(&call[0].value).into()),
    },
    Builtin {
        signature: "map(f: procedure, e, more...)",
        help: "Applies f to each operand of e, with any more arguments after it. It keeps the shape of a list, set, matrix, table, relation, sum or product.",
        examples: &[
            ("map(x -> x^2, [1, 2, 3])", "[1, 4, 9]"),
            ("map((x, n) -> x + n, {a, b}, 1)", "{a + 1, b + 1}"),
        ],
        run: map,
    },
    Builtin {
        signature: "select(f: procedure, e, more...)",
        help: "The operands of e for which f gives true, in a value of the same shape.",
        examples: &[("select(n -> n > 1, [1, 2, 3])", "[2, 3]")],
        run: |call| filter(call, true),
    },
    Builtin {
        signature: "remove(f: procedure, e, more...)",
        help: "The operands of e for which f gives false, in a value of the same shape.",
        examples: &[("remove(has, x*y + x + y, y)", "x")],
        run: |call| filter(call, false),
    },
    Builtin {
        signature: "zip(f: procedure, first: list, second: list)",
        help: "The list of the values of f at the pairs of items of two lists of one length.",
        examples: &[("zip((a, b) -> a = b, [x, y], [1, 2])", "[x = 1, y = 2]")],
        run: zip,
    },
    Builtin {
        signature: "sort(L: list|set|scalar, precedes?: procedure, key = f)",
        help: "The items in ascending order, as a list. Real numbers go by value, strings and names by their letters, and lists item by item. A procedure `(a, b) -> ..` may say whether a comes before b, and `key` what to compare. An expression is always sorted already.",
        examples: &[
            ("sort([3, -1, 1/2])", "[-1, 1/2, 3]"),
            (
                "sort([[b, 2], [a, 3]], key = (p -> -p[2]))",
                "[[a, 3], [b, 2]]",
            ),
        ],
        run: sort,
    },
];

fn operand(call: &Call) -> Outcome<Value> {
    let part = call[0]
        .blame(Value::List(call[1].value.operands()).index(std::slice::from_ref(&call[0].value)))?;
    Ok(if matches!(call[0].value, Value::Range(_)) {
        Value::sequence(part.operands().to_vec())
    } else {
        part
    })
}

/// `f(item, more...)` for a call `(f, e, more...)`.
fn apply_to(call: &Call, item: &Value) -> Outcome<Value> {
    checkpoint();
    let more = call.arguments()[2..].iter().map(|argument| &argument.value);
    call.apply(
        &call[0].value,
        [item].into_iter().chain(more).cloned().collect(),
    )
}

/// The operator that makes a scalar from its operands, if it is a sum or a product.
fn joining_operator(value: &Value) -> Option<Operator> {
    let (scalar, operands) = (value.to_expression()?, value.operands());
    let gives = |operator: &Operator| {
        fold(*operator, operands.to_vec())
            .is_ok_and(|whole| whole.to_expression().as_ref() == Some(&scalar))
    };
    [Operator::Add, Operator::Multiply]
        .into_iter()
        .filter(|_| operands.len() > 1)
        .find(gives)
}

/// A value of the shape of `whole` around other operands, for the shapes that take any number.
fn regrouped(whole: &Value) -> Option<impl FnOnce(Vec<Value>) -> Result<Value>> {
    let operator = joining_operator(whole);
    let is_junction =
        matches!(whole, Value::Formula(formula) if !matches!(**formula, Formula::Quantified(..)));
    (whole.members().is_some() || is_junction || operator.is_some()).then_some(
        move |operands: Vec<Value>| match (whole, operator) {
            (_, Some(operator)) => fold(operator, operands),
            (Value::Set(_), _) => Ok(Value::set(operands)),
            (Value::Formula(formula), _) => {
                let parts = operands
                    .into_iter()
                    .map(Value::settle)
                    .collect::<Result<Vec<_>>>()?;
                Ok(if matches!(**formula, Formula::And(_)) {
                    Value::and(parts)
                } else {
                    Value::or(parts)
                })
            }
            _ => Ok(Value::list(operands)),
        },
    )
}

fn map(call: &Call) -> Outcome<Value> {
    let whole = &call[1].value;
    let images = || {
        whole
            .operands()
            .iter()
            .map(|item| apply_to(call, item))
            .collect::<Outcome<Vec<_>>>()
    };
    if let Some(regroup) = regrouped(whole) {
        return Ok(regroup(images()?)?);
    }
    match whole {
        Value::Relation(relation) => images()
            .map(|sides| Value::relation(sides[0].clone(), relation.comparison, sides[1].clone())),
        Value::Range(_) => images().map(|ends| Value::range(ends[0].clone(), ends[1].clone())),
        Value::Table(table) => {
            let copy = Table::default();
            table
                .entries()
                .iter()
                .zip(images()?)
                .for_each(|(entry, image)| copy.insert(&entry.0, image));
            Ok(copy.into())
        }
        Value::Object(object) if object.to_expression().is_none() => Ok(object
            .with_operands(images()?)
            .ok_or_else(|| call[1].expected("a list, a set or a matrix"))??),
        _ => apply_to(call, whole),
    }
}

fn filter(call: &Call, wanted: bool) -> Outcome<Value> {
    let whole = &call[1].value;
    let is_kept = |item: &Value| {
        Ok::<_, crate::language::Fault>(call[0].blame(apply_to(call, item)?.decide())? == wanted)
    };
    let Some(regroup) = regrouped(whole) else {
        // A lone term is a sum of one.
        call[1]
            .scalar()
            .map_err(|_| call[1].expected("a list, a set or an expression"))?;
        return Ok(if is_kept(whole)? {
            whole.clone()
        } else {
            0.into()
        });
    };
    let mut kept = Vec::new();
    for item in whole.operands().iter() {
        if is_kept(item)? {
            kept.push(item.clone());
        }
    }
    Ok(regroup(kept)?)
}

fn zip(call: &Call) -> Outcome<Value> {
    let (first, second) = (call[1].value.operands(), call[2].value.operands());
    if first.len() != second.len() {
        return Err(call[2].fault(format!(
            "the lists have different lengths, {} and {}",
            first.len(),
            second.len()
        )));
    }
    let images = first
        .iter()
        .zip(second.iter())
        .map(|(a, b)| call.apply(&call[0].value, vec![a.clone(), b.clone()]));
    Ok(Value::list(images.collect::<Outcome<Vec<_>>>()?))
}

/// By value where there is one; complex numbers by their real and then their imaginary parts.
fn natural_order(left: &Value, right: &Value) -> Result<Ordering> {
    if let (Some(a), Some(b)) = (left.to_expression(), right.to_expression()) {
        return Ok(match (a.is_constant(), b.is_constant()) {
            (true, true) => match a.compare(&b) {
                Ok(order) => order.unwrap_or(Ordering::Equal),
                Err(_) => natural_order(
                    &Value::list([a.real_part()?, a.imaginary_part()?]),
                    &Value::list([b.real_part()?, b.imaginary_part()?]),
                )?,
            },
            (first, second) => second.cmp(&first).then_with(|| a.cmp(&b)),
        });
    }
    if !matches!(
        (left, right),
        (Value::List(_), Value::List(_)) | (Value::Relation(_), Value::Relation(_))
    ) {
        return Ok(left.structural_order(right));
    }
    crate::language::evaluation::stack::guard();
    let (left, right) = (left.operands(), right.operands());
    let mut orders = left
        .iter()
        .zip(right.iter())
        .map(|(a, b)| natural_order(a, b));
    orders
        .find(|order| !matches!(order, Ok(Ordering::Equal)))
        .unwrap_or(Ok(left.len().cmp(&right.len())))
}

fn sort(call: &Call) -> Outcome<Value> {
    let Some(items) = call[0].value.members() else {
        return Ok(call[0].value.clone());
    };
    let key = |item: &Value| {
        call.option("key").map_or_else(
            || Ok(item.clone()),
            |key| call.apply(&key.value, vec![item.clone()]),
        )
    };
    let keyed = items
        .iter()
        .map(|item| Ok((key(item)?, item)))
        .collect::<Outcome<Vec<_>>>()?;
    let by_procedure = |test: &Argument, a: &Value, b: &Value| match test.word() {
        Ok("<") => Ok(natural_order(a, b)?.is_lt()),
        Ok(">") => Ok(natural_order(a, b)?.is_gt()),
        _ => test.blame(
            call.apply(&test.value, vec![a.clone(), b.clone()])?
                .decide(),
        ),
    };
    let sorted = merge_sort(keyed, &|a, b| match call.get(1) {
        Some(test) => by_procedure(test, &a.0, &b.0),
        None => Ok(natural_order(&a.0, &b.0)?.is_lt()),
    })?;
    Ok(Value::list(sorted.into_iter().map(|entry| entry.1.clone())))
}

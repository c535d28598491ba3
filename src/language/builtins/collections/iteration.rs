//! Sequences, sums and products over an index.

use crate::language::syntax::ast::Kind;
use crate::language::{Accumulator, Builtin, Call, Operator, Outcome, Value};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "seq(e: unevaluated, index?: unevaluated, step?: unevaluated)",
        help: "The sequence of the values of e as the index runs over a range, `i = 1..n`, or over a list or set, `x = L`. The index is local. `seq(a..b)` gives the numbers themselves.",
        examples: &[
            ("seq(i^2, i = 1..4)", "1, 4, 9, 16"),
            ("[seq(x, x = 0..1, 1/2)]", "[0, 1/2, 1]"),
        ],
        run: seq,
    },
    Builtin {
        signature: "add(e: unevaluated, index?: unevaluated, step?: unevaluated)",
        help: "The sum of the values of e over an index, as for `seq`. `add(L)` is the sum of a list.",
        examples: &[("add(a[i]*x^i, i = 0..2)", "a[0] + a[1]*x + a[2]*x^2")],
        run: |call| total(call, Operator::Add),
    },
    Builtin {
        signature: "mul(e: unevaluated, index?: unevaluated, step?: unevaluated)",
        help: "The product of the values of e over an index, as for `seq`. `mul(L)` is the product of a list.",
        examples: &[("mul(x - i, i = 1..2)", "x^2 - 3*x + 2")],
        run: |call| total(call, Operator::Multiply),
    },
];

fn each(call: &Call, take: &mut dyn FnMut(Value) -> Outcome<()>) -> Outcome<()> {
    match call.nodes {
        [body, index, step] => call.frame.iterate(body, index, Some(step), take),
        [range, step] if matches!(range.kind, Kind::Range(_)) => {
            call.frame.each(range, Some(step), take)
        }
        [body, index] => call.frame.iterate(body, index, None, take),
        nodes => call.frame.each(&nodes[0], None, take),
    }
}

fn seq(call: &Call) -> Outcome<Value> {
    let mut items = Vec::new();
    each(call, &mut |value| Ok(value.splice_into(&mut items)?))?;
    Ok(Value::sequence(items))
}

fn total(call: &Call, operator: Operator) -> Outcome<Value> {
    let mut operands = Accumulator::new(operator);
    each(call, &mut |value| {
        value
            .spread()
            .iter()
            .try_for_each(|item| operands.push(item.clone()))
    })?;
    match operands.take()? {
        total @ (Value::Scalar(_) | Value::List(_) | Value::Relation(_) | Value::Object(_)) => {
            Ok(total)
        }
        lone => Err(call[0].fault(format!(
            "`{operator}` does not apply to {}",
            lone.described()
        ))),
    }
}

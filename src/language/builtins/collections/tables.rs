//! Making tables and records.

use crate::language::{Builtin, Call, Fault, Outcome, Record, Table, Value};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "table(entries?: list|set)",
        help: "A table, from equations `index = value` or from a list of values numbered from 1. Assigning to `T[i]` makes one too. Assignment shares a table and does not copy it.",
        examples: &[("T := table([a = 1]): T[b] := 2: T[a] + T[b]", "3")],
        run: table,
    },
    Builtin {
        signature: "indices(T: table, [nolist])",
        help: "The sequence of the indices of a table, each in a list unless `nolist` is given.",
        examples: &[("T[2] := x: T[1, 5] := y: indices(T)", "[2], [1, 5]")],
        run: |call| Ok(listed(call, |entry| entry.0)),
    },
    Builtin {
        signature: "entries(T: table, [nolist])",
        help: "The sequence of the values in a table, in the order of `indices`.",
        examples: &[("entries(table([x, y]), nolist)", "x, y")],
        run: |call| Ok(listed(call, |entry| entry.1)),
    },
    Builtin {
        signature: "record(fields...: unevaluated)",
        help: "A record with the fields `name = value`, which `r.name` reads.",
        examples: &[("r := record(order = 6, name = \"S3\"): r.order", "6")],
        run: record,
    },
    Builtin {
        signature: "fields(r)",
        help: "The names of the fields of a record, as strings.",
        examples: &[("fields(record(a = 1, b = 2))", "[\"a\", \"b\"]")],
        run: fields,
    },
];

fn table(call: &Call) -> Outcome<Value> {
    let (table, items) = (
        Table::default(),
        call.get(0)
            .map(|entries| entries.value.operands())
            .unwrap_or_default(),
    );
    match items
        .iter()
        .map(Value::as_equation)
        .collect::<Option<Vec<_>>>()
    {
        Some(pairs) => pairs
            .into_iter()
            .for_each(|(index, value)| table.insert(index, value.clone())),
        None => items
            .iter()
            .zip(1_usize..)
            .for_each(|(value, index)| table.insert(&index.into(), value.clone())),
    }
    Ok(table.into())
}

fn listed(call: &Call, part: fn((Value, Value)) -> Value) -> Value {
    let entries = if let Value::Table(table) = &call[0].value {
        table.entries()
    } else {
        Vec::new()
    };
    Value::sequence(entries.into_iter().map(part).map(|value| {
        if call.flag("nolist") {
            value
        } else {
            Value::list([value])
        }
    }))
}

fn record(call: &Call) -> Outcome<Value> {
    let mut record = Record::new();
    for node in call.nodes {
        let Some((name, value)) = node
            .as_equation()
            .and_then(|[name, value]| Some((name.as_name()?, value)))
        else {
            return Err(Fault::new("a field is given as `name = value`").at(node.span));
        };
        record = record.with(name.text(), call.frame.evaluate(value)?);
    }
    Ok(record.into())
}

fn fields(call: &Call) -> Outcome<Value> {
    let names = call[0].value.field_names();
    if names.is_empty() && !matches!(call[0].value, Value::Record(_)) {
        return Err(call[0].expected("a record"));
    }
    Ok(Value::list(names))
}

//! Assertions, the clock, help and other dealings with the session itself.

pub mod output;
pub mod tutorial;

use std::sync::LazyLock;
use std::time::{Instant, SystemTime, UNIX_EPOCH};

use crate::algebra::arith::Rational;
use crate::language::help::suggest;
use crate::language::syntax::ast::{Kind, Node};
use crate::language::{Builtin, Call, Fault, Outcome, Value, help};
use crate::symbolic::expression::Expression;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "help(name?: word)",
        help: "The help for a function or a topic, as `?name` gives it. `??word` searches the help.",
        examples: &[("help(nops)", "")],
        run: show_help,
    },
    Builtin {
        signature: "assert(condition: unevaluated, message?: unevaluated)",
        help: "Fails unless the condition is true. The error points at the part that is false.",
        examples: &[(
            "assert((x + 1)^2 = x^2 + 2*x + 1, \"the square is wrong\")",
            "",
        )],
        run: assert,
    },
    Builtin {
        signature: "time(e?: unevaluated)",
        help: "The wall clock in seconds, as a float good to the microsecond. With an argument, the seconds that it takes to evaluate.",
        examples: &[("start := time(): 1000!: evalb(time() - start < 60)", "true")],
        run: time,
    },
    Builtin {
        signature: "assigned(name: unevaluated)",
        help: "Whether a name, or an entry of a table, has a value.",
        examples: &[("T[1] := 5: assigned(T[1]), assigned(T[2])", "true, false")],
        run: assigned,
    },
    Builtin {
        signature: "assign(equations)",
        help: "Gives each name on the left of an equation the value on the right, as `:=` would. It takes a solution from `solve`.",
        examples: &[("assign([x = 1, y = 2]): x + y", "3")],
        run: assign,
    },
    Builtin {
        signature: "with(package: word, names...)",
        help: "Does nothing, since every function is always there. It lets Maple programs run unchanged.",
        examples: &[("with(linalg)", "")],
        run: with,
    },
];

/// Ten digits of seconds since 1970 and six of their fraction.
const CLOCK_DIGITS: u32 = 16;

fn show_help(call: &Call) -> Outcome<Value> {
    let query = call.get(0).map_or(Ok(""), |name| name.word())?;
    call.interpreter()
        .console()
        .write(&help::answer(call.interpreter(), query)?);
    Ok(Value::null())
}

fn assert(call: &Call) -> Outcome<Value> {
    let Some((part, value)) = false_part(call, &call.nodes[0])? else {
        return Ok(Value::null());
    };
    let message = match call.nodes.get(1) {
        Some(node) => format!(
            "assertion failed: {}",
            call.frame.evaluate(node)?.plain_text()
        ),
        None => "assertion failed".into(),
    };
    let sides = match &value {
        Value::Relation(relation) => Some(format!(
            "the left side is {}, and the right is {}",
            relation.left.brief(),
            relation.right.brief()
        )),
        _ => None,
    };
    Err(Fault::new(message).at(part.span).with_hint(sides))
}

/// The first of the conditions joined by `and` that is false, with its value.
fn false_part<'a>(call: &Call, node: &'a Node) -> Outcome<Option<(&'a Node, Value)>> {
    match &node.kind {
        Kind::And(parts) => parts
            .iter()
            .find_map(|part| false_part(call, part).transpose())
            .transpose(),
        Kind::Or(_) => Ok((!call.frame.test(node)?).then(|| (node, false.into()))),
        _ => {
            let value = call.frame.evaluate(node)?;
            let truth = value
                .decide()
                .map_err(|error| Fault::from(error).at(node.span))?;
            Ok((!truth).then_some((node, value)))
        }
    }
}

/// The system's clock is read once; after that time only moves forwards.
fn microseconds() -> u128 {
    static START: LazyLock<(u128, Instant)> = LazyLock::new(|| {
        (
            SystemTime::now()
                .duration_since(UNIX_EPOCH)
                .unwrap_or_default()
                .as_micros(),
            Instant::now(),
        )
    });
    START.0 + START.1.elapsed().as_micros()
}

fn time(call: &Call) -> Outcome<Value> {
    let mut count = microseconds();
    if let Some(node) = call.nodes.first() {
        call.frame.evaluate(node)?;
        count = microseconds() - count;
    }
    Ok(Expression::float(Rational::new(count as u64, 1_000_000), CLOCK_DIGITS).into())
}

fn assigned(call: &Call) -> Outcome<Value> {
    match &call.nodes[0].kind {
        Kind::Name(name) => {
            let is_itself = |value: &Value| {
                value
                    .as_symbol()
                    .is_some_and(|symbol| symbol.name() == name.text() && !symbol.is_global())
            };
            Ok(call
                .frame
                .assigned(*name)?
                .is_some_and(|value| !is_itself(&value))
                .into())
        }
        Kind::Index(entry) => match call.frame.evaluate(&entry.head)? {
            Value::Table(table) => Ok(table
                .get(&Value::sequence(call.frame.evaluate_all(&entry.items)?))
                .is_some()
                .into()),
            other if other.as_symbol().is_some() => Ok(false.into()),
            other => Err(call[0].fault(format!(
                "assigned needs an entry of a table, but this indexes {}",
                other.described()
            ))),
        },
        _ => Err(call[0].fault("assigned needs a name or an entry of a table")),
    }
}

fn assign(call: &Call) -> Outcome<Value> {
    let sides = call[0]
        .one_or_many()
        .iter()
        .map(|item| item.equation())
        .collect::<Outcome<Vec<_>>>()?;
    sides
        .into_iter()
        .try_for_each(|[name, value]| call.assign(&name, value.value))?;
    Ok(Value::null())
}

fn with(call: &Call) -> Outcome<Value> {
    let package = call[0].word()?;
    if !suggest::PACKAGES.contains(&package) {
        return Err(call[0]
            .fault(format!("there is no package `{package}`"))
            .with_hint("every function is built in; `?` lists them".to_string()));
    }
    Ok(Value::null())
}

//! Strings, and names made from them.

use crate::control::{Error, reserve};
use crate::language::evaluation::limits;
use crate::language::syntax::Source;
use crate::language::{Builtin, Call, Outcome, Value};
use crate::symbolic::expression::Symbol;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "cat(parts...)",
        help: "Joins the printed forms of values. The result is a name if the first part is one, and else a string.",
        examples: &[
            ("cat(\"run\", 7, \".svg\")", "\"run7.svg\""),
            ("[seq(cat(k, i), i = 1..3)]", "[k1, k2, k3]"),
        ],
        run: cat,
    },
    Builtin {
        signature: "length(s: string)",
        help: "The number of characters of a string.",
        examples: &[("length(\"θ = 1\")", "5")],
        run: |call| Ok(call[0].string()?.chars().count().into()),
    },
    Builtin {
        signature: "parse(s: string)",
        help: "The value of the expression that a string spells, such as an item of `argv`.",
        examples: &[("parse(\"2.5e-1\") + 1", "5/4")],
        run: |call| {
            call.frame
                .evaluate_text(&Source::new("string", call[0].string()?))
        },
    },
];

fn cat(call: &Call) -> Outcome<Value> {
    let mut text = String::new();
    for part in call.arguments() {
        let piece = part
            .value
            .as_symbol()
            .and_then(Symbol::plain)
            .map_or_else(|| part.value.plain_text(), String::from);
        if text.len() + piece.len() > limits::MAX_STRING_BYTES {
            return Err(Error::too_large(format!(
                "the limit for a string is {} MB",
                limits::MAX_STRING_BYTES >> 20
            ))
            .into());
        }
        reserve(2 * (text.len() + piece.len()));
        text += &piece;
    }
    match call.get(0).and_then(|first| first.value.as_symbol()) {
        Some(_) => call
            .frame
            .look_up(crate::language::syntax::Name::new(&text)),
        None => Ok(text.into()),
    }
}

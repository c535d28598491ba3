//! `solve` for anything, and `fsolve` for systems.

pub mod boxes;
mod exact;
mod floats;
mod notes;
mod radicals;
pub mod real_solutions;

use crate::language::{Builtin, Call, Outcome, System, Value};
use crate::symbolic::expression::Expression;
use exact::{roots, solutions};
use floats::Numbers;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "solve(F, vars?)",
        help: "All solutions, exactly. For one equation in one name, the sequence of its roots, \
               repeated by multiplicity: radicals up to degree 4 and for binomials, else RootOf. \
               For a system each solution comes once: a sequence of sets if vars is a set, a list of \
               lists if it is a list. A free unknown reads x = x, and the points at which the \
               denominator of a family vanishes are listed too. Radicals of the unknowns are principal values. \
               Other names are generic parameters; \
               a note says what was taken to be nonzero, and cover gives every case.",
        examples: &[
            ("{solve(x^2 = 2, x)}", "{sqrt(2), -sqrt(2)}"),
            (
                "solve([x + y = 3, x*y = 2], [x, y])",
                "[[x = 1, y = 2], [x = 2, y = 1]]",
            ),
            ("solve({x*y = 1}, {x, y})", "{x = 1/y, y = y}"),
        ],
        run: solve,
    },
    Builtin {
        signature: "fsolve(F: list|set|ideal, vars?, [complex])",
        help: "The real solutions of a system, or with the flag all, as floats whose every digit is \
               right. They come in ascending order, in the same shape as from solve. With a closed box `[x = a..b, ..]` \
               for `vars`, F may hold elementary functions and inequalities; the list is proved complete.",
        examples: &[
            ("nops(fsolve([x^2 + y^2 = 1, y = x^2], [x, y]))", "2"),
            (
                "fsolve([y = exp(x), x + y = 2], [x = 0..1, y = 0..2])",
                "[[x = 0.442854401, y = 1.557145599]]",
            ),
        ],
        run: fsolve,
    },
];

fn solve(call: &Call) -> Outcome<Value> {
    let system = call.system(0)?;
    let is_bare = |index| call.get(index).is_none_or(|a| a.value.members().is_none());
    let is_one_equation =
        call[0].value.to_expression().is_some() || call[0].value.as_equation().is_some();
    if is_one_equation && is_bare(1) {
        return match system.unknowns.as_slice() {
            [unknown] => Ok(Value::sequence(call[0].blame(roots(&system, unknown))?)),
            [] => Err(call[0].fault("there is no name to solve for")),
            _ => Ok(shaped(call, &system, solutions(&system)?)),
        };
    }
    Ok(shaped(call, &system, call[0].blame(solutions(&system))?))
}

/// Lists if the unknowns, or else the equations, came as a list or an ideal; otherwise sets.
fn shaped(call: &Call, system: &System, solutions: Vec<Vec<Expression>>) -> Value {
    let unknowns = call.get(1).filter(|given| given.value.members().is_some());
    let equations = |values: Vec<Expression>| {
        let pairs = system.unknowns.iter().cloned().zip(values);
        pairs.map(|(unknown, value)| Value::equation(unknown, value))
    };
    let solutions = solutions.into_iter().map(equations);
    match unknowns.unwrap_or(&call[0]).value.kind() {
        "list" | "ideal" => Value::list(solutions.map(Value::list)),
        _ => Value::sequence(solutions.map(Value::set)),
    }
}

fn fsolve(call: &Call) -> Outcome<Value> {
    if let Some(ranges) = boxes::ranges(call.get(1))? {
        let point = |values: Vec<Value>| {
            Value::list(
                ranges
                    .iter()
                    .zip(values)
                    .map(|(range, value)| Value::equation(range.0.clone(), value)),
            )
        };
        return Ok(Value::list(
            boxes::floats(call, &ranges)?.into_iter().map(point),
        ));
    }
    let system = call.system(0)?;
    let numbers = if call.flag("complex") {
        Numbers::Complex
    } else {
        Numbers::Real
    };
    let points = call[0].blame(floats::solutions(&system, numbers, call.digits()))?;
    Ok(shaped(call, &system, points))
}

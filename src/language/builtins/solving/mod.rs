//! `solve` for anything, and `fsolve` for systems.

pub mod boxes;
mod intervals;
pub mod real_solutions;

use crate::language::{Builtin, Call, Outcome, System, Value};
use crate::symbolic::expression::Expression;
use crate::symbolic::solving::{self, Numbers, Solved};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "solve(F, vars?)",
        help: "All solutions, exactly. For one equation in one name, the sequence of its roots, \
               repeated by multiplicity: radicals up to degree 4 and for binomials, else RootOf. \
               For a system each solution comes once: a sequence of sets if vars is a set, a list of \
               lists if it is a list. A free unknown reads x = x, and the points at which the \
               denominator of a family vanishes are listed too. Radicals of the unknowns are principal values. \
               F may hold `abs`, `min`, `max`, `piecewise` and `conjugate`. With exponentials, logarithms or sines of the unknowns, \
               the real solutions are listed: one period of them unless inequalities bound them, and as floats if they have no formula. \
               Inequalities in one unknown give intervals, as does an equation that holds on some. \
               Other names are generic parameters; \
               a note says what was taken to be nonzero, and cover gives every case.",
        examples: &[
            ("{solve(x^2 = 2, x)}", "{sqrt(2), -sqrt(2)}"),
            (
                "solve([x + y = 3, x*y = 2], [x, y])",
                "[[x = 1, y = 2], [x = 2, y = 1]]",
            ),
            ("solve({x*y = 1}, {x, y})", "{x = 1/y, y = y}"),
            ("solve(exp(2*x) - 5*exp(x) + 6, x)", "ln(2), ln(3)"),
            ("solve(x^3 > 9*x, x)", "x > -3 and x < 0 or x > 3"),
        ],
        run: solve,
    },
    Builtin {
        signature: "fsolve(F: list|set|ideal, vars?, [complex])",
        help: "The real solutions of a system, or with the flag all, as floats whose every digit is \
               right. They come in ascending order, in the same shape as from solve. F may hold elementary functions and \
               inequalities, and `vars` may be a closed box `[x = a..b, ..]`. The list is proved complete.",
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
    if let Some(unknown) = intervals::unknown_of_inequalities(call)? {
        return intervals::solution_set(call, &unknown);
    }
    let system = call.system(0)?;
    let is_one_equation = (call[0].value.to_expression().is_some()
        || call[0].value.as_equation().is_some())
        && call
            .get(1)
            .is_none_or(|given| given.value.members().is_none());
    let is_sequence = is_one_equation && system.unknowns.len() == 1;
    if is_one_equation && system.unknowns.is_empty() {
        return Err(call[0].fault("there is no name to solve for"));
    }
    match call[0].blame(if is_sequence {
        solving::roots
    } else {
        solving::solve
    }(&system, call.digits()))?
    {
        Solved::Intervals => intervals::solution_set(call, &system.unknowns[0]),
        Solved::Formulas(points) if is_sequence => Ok(Value::sequence(points.concat())),
        Solved::Formulas(points) => Ok(shaped(call, &system, points)),
    }
}

/// Of the system in the call's first argument.
pub fn floats(call: &Call, system: &System) -> Outcome<Vec<Vec<Expression>>> {
    if let Some(name) = system.parameter() {
        return Err(call[0].fault(format!(
            "{name} has no value, and is not among the unknowns"
        )));
    }
    call[0].blame(solving::floats(
        system,
        if call.flag("complex") {
            Numbers::Complex
        } else {
            Numbers::Real
        },
        call.digits(),
    ))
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
    let points = floats(call, &system)?;
    Ok(shaped(call, &system, points))
}

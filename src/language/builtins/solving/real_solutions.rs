//! Counting solutions, and finding the real ones.

use crate::symbolic::solving::{real_count, real_solutions, solution_count};

use crate::algebra::arith::Comparison;
use crate::language::builtins::ideals::NamedIdeal;
use crate::language::{Builtin, Call, Outcome, System, Value};
use crate::symbolic::expression::Expression;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "count_solutions(F, vars?, certify = true)",
        help: "The number of distinct complex solutions of equations and inequations, or infinity. \
               Other names are generic parameters.",
        examples: &[
            ("count_solutions([x^2 - y, y^2*(y - 1)], [x, y])", "3"),
            ("count_solutions([x*y], [x, y])", "infinity"),
        ],
        run: |call| Ok(count(count_solutions(call)?)),
    },
    Builtin {
        signature: "count_real(F, vars?, certify = true)",
        help: "The number of distinct real solutions of equations and inequalities, or infinity. \
            They may hold any elementary functions, and `vars` may be a closed box `[x = a..b, ..]`.",
        examples: &[
            ("count_real([x^2 + y^2 = 5, x*y = 2, x > 0], [x, y])", "2"),
            ("count_real([sin(x) = x/20], [x = -30..30])", "11"),
        ],
        run: |call| Ok(count(count_real(call)?)),
    },
    Builtin {
        signature: "realsolve(F, vars?, certify = true)",
        help: "The ascending list of the real solutions of equations and inequalities. The values are exact, \
               and algebraic ones print as decimals unless they are rational. F may hold what `solve` takes; a value with no exact form is a float, with a note.",
        examples: &[
            (
                "realsolve([x^2 + y^2 = 5, x*y = 2, x > 0], [x, y])",
                "[[x = 1, y = 2], [x = 2, y = 1]]",
            ),
            (
                "realsolve([x^3 = 2, y = x^3], [x, y])",
                "[[x = 1.25992105, y = 2]]",
            ),
        ],
        run: realsolve,
    },
];

fn count(finite: Option<usize>) -> Value {
    finite.map_or_else(|| Expression::infinity().into(), Value::from)
}

fn count_solutions(call: &Call) -> Outcome<Option<usize>> {
    if let Some(named) = call[0]
        .value
        .downcast::<NamedIdeal>()
        .filter(|named| named.ideal.space().modulus.is_some())
    {
        return Ok(named
            .ideal
            .radical()?
            .basis()?
            .staircase()
            .map(|staircase| staircase.len()));
    }
    let system = call.system(0)?;
    if system
        .conditions
        .iter()
        .any(|condition| condition.1 != Comparison::NotEqual)
    {
        return Err(
            call[0].fault("an inequality has no meaning over the complex numbers: use count_real")
        );
    }
    call[0].blame(solution_count(&system, call.rigor()?))
}

fn real_system(call: &Call) -> Outcome<System> {
    if call[0]
        .value
        .downcast::<NamedIdeal>()
        .is_some_and(|named| named.ideal.space().modulus.is_some())
    {
        return Err(call[0].fault("an ideal modulo a prime has no real solutions"));
    }
    let system = call.system(0)?;
    match system.parameter() {
        Some(name) => Err(call[0]
            .fault(format!(
                "the real solutions depend on {name}, which has no value"
            ))
            .with_hint(
                "give it a value with subs, list it among the unknowns, or use classify"
                    .to_string(),
            )),
        None => Ok(system),
    }
}

fn count_real(call: &Call) -> Outcome<Option<usize>> {
    if let Some(ranges) = super::boxes::ranges(call.get(1))? {
        return Ok(super::boxes::solutions(call, &ranges)?.map(|points| points.len()));
    }
    call[0].blame(real_count(&real_system(call)?, call.rigor()?))
}

fn realsolve(call: &Call) -> Outcome<Value> {
    let system = real_system(call)?;
    let infinite = || {
        call[0]
            .fault("the system has infinitely many real solutions")
            .with_hint("solve describes its families".to_string())
    };
    let points = call[0]
        .blame(real_solutions(&system, call.rigor()?, call.digits()))?
        .ok_or_else(infinite)?;
    Ok(Value::list(points.into_iter().map(|point| {
        Value::point(system.unknowns.iter().cloned().zip(point))
    })))
}

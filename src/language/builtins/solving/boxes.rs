//! Real solutions in a box `[x = a..b, ..]`.

use crate::language::{Argument, Call, Outcome, Value};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::solving::{BoxedSystem, real_solutions_in_box};

pub type Ranges = Vec<(Symbol, [Expression; 2])>;

/// `None` unless the argument is a box.
pub fn ranges(argument: Option<&Argument>) -> Outcome<Option<Ranges>> {
    let items = argument.map(Argument::one_or_many).unwrap_or_default();
    if !items.iter().any(|item| item.value.as_equation().is_some()) {
        return Ok(None);
    }
    let mut ranges = Ranges::new();
    for item in items {
        let [name, range] = item.equation()?;
        let name = name.symbol()?;
        if ranges.iter().any(|known| known.0 == name) {
            return Err(item.fault(format!("{name} has two ranges")));
        }
        ranges.push((name, range.real_range()?));
    }
    Ok(Some(ranges))
}

/// Of the call's first argument; `None` if they are infinitely many.
pub fn solutions(call: &Call, ranges: &Ranges) -> Outcome<Option<Vec<Vec<Formula>>>> {
    let system = call[0].system(None)?;
    call[0].blame(real_solutions_in_box(
        &BoxedSystem {
            ranges,
            equations: &system.equations,
            conditions: &system.conditions,
        },
        call.rigor()?,
    ))
}

pub fn floats(call: &Call, ranges: &Ranges) -> Outcome<Vec<Vec<Value>>> {
    if call.flag("complex") {
        return Err(
            call[1].fault("a range holds real solutions only; leave out either it or `complex`")
        );
    }
    let points = solutions(call, ranges)?
        .ok_or_else(|| call[0].fault("there are infinitely many solutions in the box"))?;
    let float = |value: &Formula| {
        Ok(Expression::float(
            value
                .to_float(call.digits())?
                .exact()
                .as_rational()
                .cloned()
                .unwrap_or_default(),
            call.digits(),
        )
        .into())
    };
    points
        .iter()
        .map(|point| point.iter().map(float).collect())
        .collect()
}

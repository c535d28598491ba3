//! The number of real solutions of a system, region by region of its parameters.

use super::{classification_value, with_advice};
use crate::algebra::roots::Algebraic;
use crate::control::{Error, Result};
use crate::geometry::real::{ParametricSystem, Region};
use crate::language::{Builtin, Call, Outcome, Record, System, Value, counted};
use crate::symbolic::expression::{Expression, Variables};
use crate::symbolic::solving::{Generators, Roots, pin};

pub const BUILTINS: &[Builtin] = &[Builtin {
    signature: "classify(F, vars, conditions?)",
    help: "How the number of distinct real solutions depends on the other names. F and the conditions may hold inequalities, roots, `abs`, `min` and `max`. The result has the fields boundary, the irreducible polynomials across which the number changes, and regions: records with the fields sample, count and condition, which cover all but a set of measure zero. With one parameter the regions are ascending intervals and have the field interval; otherwise there is one for each count.",
    examples: &[
        (
            "map(r -> [r.count, r.interval], classify([x^3 - 3*x + a], [x]).regions)",
            "[[1, [-infinity, -2]], [3, [-2, 2]], [1, [2, infinity]]]",
        ),
        (
            "classify([x^2 + b*x + c], [x], [x > 0]).boundary",
            "[c, b^2 - 4*c]",
        ),
    ],
    run: classify,
}];

/// The system, and the names of its parameters. Each root and each irrational constant becomes an unknown.
fn parametric_system(system: &System) -> Result<(ParametricSystem, Variables)> {
    let lifted = system
        .among_reals()?
        .lifted(Roots::Nonnegative, &|atom| !atom.is_constant())?
        .system;
    let (cleared, field) = lifted.over_field(Generators::Algebraic)?;
    let (mut inequalities, atoms) = (cleared.conditions, cleared.variables.atoms());
    for (position, atom) in atoms
        .iter()
        .enumerate()
        .skip(field.unknowns)
        .filter(|entry| entry.1.as_symbol().is_none())
    {
        let value = atom.to_algebraic().ok().filter(Algebraic::is_real).ok_or_else(|| {
            Error::unable(format!("{} is neither a name nor a real algebraic number; put a name or a decimal in its place", Expression::from(atom.clone()).abridged()))
        })?;
        inequalities.extend(pin(position, &value));
    }
    let system = ParametricSystem {
        unknowns: cleared.unknowns,
        parameters: atoms.len() - cleared.unknowns,
        equations: cleared.equations,
        inequalities,
    };
    Ok((
        system,
        Variables::new(atoms[cleared.unknowns..].iter().cloned()),
    ))
}

fn classify(call: &Call) -> Outcome<Value> {
    let mut system = call.system(0)?;
    if let Some(conditions) = call.get(2) {
        let more = conditions.system(call.get(1))?;
        system.equations.extend(more.equations);
        system.conditions.extend(more.conditions);
    }
    let (system, parameters) = call[0].blame(parametric_system(&system))?;
    let (solutions, boundary) = call[0].blame(with_advice(
        &parameters,
        &[],
        |_| true,
        || {
            let solutions = system.generic_solutions()?;
            let boundary = solutions.discriminant_variety();
            Ok((solutions, boundary))
        },
    ))?;
    let classification = with_advice(
        &parameters,
        &boundary,
        |_| true,
        || solutions.classify(boundary.clone()),
    )?;
    let describe = |region: &Region<usize>| {
        Ok((
            Record::new().with("count", region.label),
            counted(region.label, "real solution"),
        ))
    };
    Ok(classification_value(
        &classification,
        &parameters,
        call.digits(),
        describe,
    )?)
}

//! The number of real solutions of a system, region by region of its parameters.

use super::{classification_value, with_advice};
use crate::algebra::arith::Comparison;
use crate::algebra::poly::Polynomial;
use crate::algebra::roots::{Algebraic, rational_between, real_roots};
use crate::control::{Error, Result};
use crate::geometry::real::{ParametricSystem, Region};
use crate::language::{Builtin, Call, Outcome, Record, System, Value, counted};
use crate::symbolic::expression::{Atom, Expression, Variables};

pub const BUILTINS: &[Builtin] = &[Builtin {
    signature: "classify(F, vars, conditions?)",
    help: "How the number of distinct real solutions depends on the other names. F and the conditions may hold inequalities. The result has the fields boundary, the irreducible polynomials across which the number changes, and regions: records with the fields sample, count and condition, which cover all but a set of measure zero. With one parameter the regions are ascending intervals and have the field interval; otherwise there is one for each count.",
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

/// An irrational constant becomes an unknown, pinned by its minimal polynomial and an interval.
fn pin(constant: &Atom, variable: usize, system: &mut ParametricSystem) -> Result<()> {
    let expression = Expression::from(constant.clone());
    let value = expression.to_algebraic().ok().filter(Algebraic::is_real).ok_or_else(|| {
        Error::unable(format!("{} is neither a name nor a real algebraic number; put a name or a decimal in its place", expression.abridged()))
    })?;
    let minimal = value.minimal_polynomial();
    let conjugates = real_roots(&minimal);
    let place = conjugates.partition_point(|conjugate| *conjugate < value);
    for (index, pair) in conjugates
        .windows(2)
        .enumerate()
        .filter(|(index, _)| (place.saturating_sub(1)..=place).contains(index))
    {
        let wall = rational_between(&pair[0], &pair[1]);
        let beyond = Polynomial::with_root(variable, &wall);
        system.inequalities.push((
            beyond,
            if index < place {
                Comparison::Greater
            } else {
                Comparison::Less
            },
        ));
    }
    system
        .equations
        .push(Polynomial::from_univariate(&minimal, variable));
    Ok(())
}

/// The system, and the names of its parameters.
fn parametric_system(system: &System) -> Result<(ParametricSystem, Variables)> {
    let given = system.polynomials()?;
    let (unknowns, others) = given.variables.atoms().split_at(given.unknowns);
    let (parameters, constants): (Vec<&Atom>, Vec<&Atom>) =
        others.iter().partition(|atom| atom.as_symbol().is_some());
    let order = Variables::new(
        unknowns
            .iter()
            .chain(constants.iter().copied())
            .chain(parameters.iter().copied())
            .cloned(),
    );
    let renamed = |polynomial: &Polynomial| {
        polynomial.rename(|old| order.position(&given.variables.atoms()[old]).unwrap_or(old))
    };
    let mut system = ParametricSystem {
        unknowns: unknowns.len() + constants.len(),
        parameters: parameters.len(),
        equations: given.equations.iter().map(renamed).collect(),
        inequalities: given
            .conditions
            .iter()
            .map(|(polynomial, comparison)| (renamed(polynomial), *comparison))
            .collect(),
    };
    (unknowns.len()..)
        .zip(constants)
        .try_for_each(|(variable, constant)| pin(constant, variable, &mut system))?;
    Ok((system, Variables::new(parameters.into_iter().cloned())))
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

//! Newton polytopes, root counts and polyhedral homotopy.

use super::Equations;
use crate::control::{Random, note};
use crate::geometry::polytope::{self, Laurent, Point, Subdivision, vertices};
use crate::language::{Builtin, Call, Outcome, Record, Value};
use crate::symbolic::expression::Expression;
use crate::symbolic::solving::torus_floats;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "newton_polytope(f: scalar|equation, vars?)",
        help: "The vertices of the convex hull of the exponents of a Laurent polynomial, as an ascending list of lists.",
        examples: &[(
            "newton_polytope((1 + x + y)^2, [x, y])",
            "[[0, 0], [0, 2], [2, 0]]",
        )],
        run: newton_polytope,
    },
    Builtin {
        signature: "mixed_volume(F, vars?)",
        help: "The mixed volume of the Newton polytopes of n Laurent polynomials in n unknowns. It bounds the isolated solutions with no zero coordinate, and is their number for general coefficients.",
        examples: &[(
            "mixed_volume([1 + x + x*y + y, 1 + x^2*y + x*y^2], [x, y])",
            "4",
        )],
        run: |call| Ok(polytope::mixed_volume(&supports(&Equations::of(call)?)?).into()),
    },
    Builtin {
        signature: "mixed_cells(F, vars?)",
        help: "The mixed cells of a regular subdivision of the Newton polytopes' sum. Each is a record: `.edges` has two exponent vectors of each polynomial, and `.volume` is the absolute determinant of their differences. The volumes add up to the mixed volume.",
        examples: &[("mixed_cells([x^2 - y, y^3 - 1], [x, y])[1].volume", "6")],
        run: mixed_cells,
    },
    Builtin {
        signature: "bezout_bound(F, vars?)",
        help: "The product of the degrees, which bounds the number of isolated solutions. If vars is a list of groups of unknowns, it is the multihomogeneous bound.",
        examples: &[
            ("bezout_bound([x*y - 1, x*y + x + y], [x, y])", "4"),
            ("bezout_bound([x*y - 1, x*y + x + y], [[x], [y]])", "2"),
        ],
        run: bezout_bound,
    },
    Builtin {
        signature: "homotopy(F, vars?)",
        help: "The complex solutions with no zero coordinate of n Laurent polynomials in n unknowns, by polyhedral homotopy. Each is proved to be a simple solution, distinct from the rest. If there are fewer than the mixed volume, a note says that the list may not be complete.",
        examples: &[("nops(homotopy([x^2 + y^2 - 5, x*y - 2], [x, y]))", "4")],
        run: homotopy,
    },
];

fn point_value(point: &Point) -> Value {
    Value::list(point.iter().copied())
}

fn supports(system: &Equations) -> Outcome<Vec<Vec<Point>>> {
    system.require_square()?;
    Ok(system
        .laurent()?
        .into_iter()
        .map(|polynomial| polynomial.support)
        .collect())
}

fn newton_polytope(call: &Call) -> Outcome<Value> {
    let corners = vertices(&Equations::of(call)?.laurent()?[0].support);
    Ok(Value::list(corners.iter().rev().map(point_value)))
}

fn mixed_cells(call: &Call) -> Outcome<Value> {
    let supports = supports(&Equations::of(call)?)?;
    let records = Subdivision::new(&supports, &mut Random::new(0))
        .cells
        .into_iter()
        .map(|cell| {
            let edges = supports
                .iter()
                .zip(&cell.edges)
                .map(|(support, edge)| Value::list(edge.map(|place| point_value(&support[place]))));
            Record::new()
                .with("edges", Value::list(edges))
                .with("volume", cell.volume)
        });
    Ok(Value::list(records))
}

fn bezout_bound(call: &Call) -> Outcome<Value> {
    let groups = call
        .get(1)
        .map(|names| names.one_or_many())
        .filter(|groups| groups.iter().any(|group| group.value.members().is_some()));
    let groups = groups
        .map(|groups| {
            groups
                .iter()
                .map(|group| group.symbols())
                .collect::<Outcome<Vec<_>>>()
        })
        .transpose()?;
    let flat = groups
        .as_ref()
        .map(|groups| call[1].with(Value::list(groups.concat())));
    let system = Equations::new(&call[0], flat.as_ref().or(call.get(1)))?;
    system.require_polynomials()?;
    let mut positions = 0..;
    let groups: Vec<Vec<usize>> = groups
        .unwrap_or_else(|| vec![system.unknowns.clone()])
        .iter()
        .map(|group| positions.by_ref().take(group.len()).collect())
        .collect();
    Ok(polytope::bezout_bound(&supports(&system)?, &groups).into())
}

fn homotopy(call: &Call) -> Outcome<Value> {
    let system = Equations::of(call)?;
    let supports = supports(&system)?;
    let numbers = |polynomial: &Laurent| {
        Vec::from_iter(
            polynomial
                .coefficients
                .iter()
                .map(|own| system.variables.expression(own)),
        )
    };
    let coefficients = Vec::from_iter(system.laurent()?.iter().map(numbers));
    if let Some(name) = coefficients
        .iter()
        .flatten()
        .flat_map(Expression::symbols)
        .next()
    {
        return Err(call[0].fault(format!("homotopy needs numbers as coefficients, but `{name}` has no value; solve takes parameters")));
    }
    if supports.iter().any(Vec::is_empty) {
        return Err(call[0].fault("an equation is identically zero, so no solution is isolated"));
    }
    let (points, paths) = call[0].blame(torus_floats(&supports, &coefficients, call.digits()))?;
    if points.len() < paths {
        note(format!(
            "homotopy proved {} of at most {paths} solutions. The other paths diverged, or ended at a zero coordinate or a singular or ill-conditioned solution; solve finds every solution",
            points.len()
        ));
    } else if paths == 0 {
        note(
            "the mixed volume is zero: a solution with no zero coordinate, if there is one, is not isolated",
        );
    }
    Ok(Value::list(points.into_iter().map(|point| {
        Value::point(system.unknowns.iter().cloned().zip(point))
    })))
}

//! Newton polytopes, root counts and polyhedral homotopy.

use super::Equations;
use crate::algebra::arith::Rational;
use crate::algebra::arith::real::{Ball, ComplexBall, Decimal, bits_for_digits, precisions};
use crate::algebra::poly::Polynomial;
use crate::control::{Random, Result, note};
use crate::geometry::polytope::{
    self, Laurent, Point, Subdivision, solve_in_torus, vertices, working_precision,
};
use crate::language::{Builtin, Call, Outcome, Record, Value};
use crate::symbolic::expression::Expression;

/// A coefficient that this many times the working precision cannot tell from zero is taken for a disguised zero.
const MAX_EXTRA_PRECISION: u64 = 64;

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

fn enclosure(coefficient: &Expression, precision: u64) -> Result<Option<ComplexBall>> {
    for attempt in
        precisions(precision + 16).take_while(|&attempt| attempt <= MAX_EXTRA_PRECISION * precision)
    {
        let ball = coefficient.enclosure(attempt)?;
        if ball.has_accuracy(precision) {
            return Ok(Some(ball));
        }
    }
    Ok(None)
}

/// A part that cannot be told from zero is left out.
fn rounded(part: &Ball, digits: u32) -> Rational {
    if part.contains_zero() {
        Rational::ZERO
    } else {
        Decimal::from_rational(&part.midpoint().to_rational(), digits).to_rational()
    }
}

fn homotopy(call: &Call) -> Outcome<Value> {
    let (system, digits) = (Equations::of(call)?, call.digits());
    let (supports, bits) = (supports(&system)?, 2 * bits_for_digits(digits));
    let number = |coefficient: &Polynomial| {
        let value = system.variables.expression(coefficient);
        if let Some(name) = value.symbols().first() {
            return Err(call[0].fault(format!("homotopy needs numbers as coefficients, but `{name}` has no value; solve takes parameters")));
        }
        enclosure(&value, working_precision(bits))?.ok_or_else(|| {
            call[0].fault(format!(
                "cannot tell the coefficient {} from zero",
                value.abridged()
            ))
        })
    };
    let numbers = |polynomial: &Laurent| {
        polynomial
            .coefficients
            .iter()
            .map(number)
            .collect::<Outcome<Vec<_>>>()
    };
    let coefficients = system
        .laurent()?
        .iter()
        .map(numbers)
        .collect::<Outcome<Vec<_>>>()?;
    if supports.iter().any(Vec::is_empty) {
        return Err(call[0].fault("an equation is identically zero, so no solution is isolated"));
    }
    let found = solve_in_torus(&supports, &coefficients, bits)?;
    if found.boxes.len() < found.paths {
        let (count, paths) = (found.boxes.len(), found.paths);
        note(format!(
            "homotopy proved {count} of at most {paths} solutions. The other paths diverged, or ended at a zero coordinate or a singular or ill-conditioned solution; solve finds every solution"
        ));
    } else if found.paths == 0 {
        note(
            "the mixed volume is zero: a solution with no zero coordinate, if there is one, is not isolated",
        );
    }
    let parts = |coordinate: &ComplexBall| {
        [&coordinate.re, &coordinate.im].map(|part| rounded(part, digits))
    };
    let mut points: Vec<Vec<[Rational; 2]>> = found
        .boxes
        .iter()
        .map(|point| point.iter().map(parts).collect())
        .collect();
    points.sort();
    let float = |[re, im]: [Rational; 2]| match Expression::float(re, digits) {
        real if im.is_zero() => real,
        real => real + Expression::float(im, digits) * Expression::imaginary_unit(),
    };
    Ok(Value::list(points.into_iter().map(|point| {
        Value::point(
            system
                .unknowns
                .iter()
                .cloned()
                .zip(point.into_iter().map(float)),
        )
    })))
}

//! `solve` for anything, and `fsolve` for systems.

use std::collections::BTreeMap;

use crate::arith::{Comparison, Rational};
use crate::control::{Error, ErrorKind, Result, note};
use crate::expression::{Atom, Expression, Symbol, Variables, formulas, solve_univariate};
use crate::factor::factor;
use crate::groebner::Rigor;
use crate::ideal::zero_dimensional::{self, Representation, Solutions};
use crate::ideal::{Component, Ideal, Space, families};
use crate::interp::{Builtin, Call, Outcome, PolynomialSystem, System, Value};
use crate::poly::Polynomial;
use crate::roots::{Algebraic, complex_roots, squarefree_real_roots};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "solve(F, vars?)",
        help: "All solutions, exactly. For one equation in one name, the sequence of its roots, \
               repeated by multiplicity: radicals up to degree 4 and for binomials, else RootOf. \
               For a system each solution comes once: a sequence of sets if vars is a set, a list of \
               lists if it is a list. A free unknown reads x = x, and the points at which the \
               denominator of a family vanishes are listed too. Other names are generic parameters; \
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
               right. They come in ascending order, in the same shape as from solve.",
        examples: &[("nops(fsolve([x^2 + y^2 = 1, y = x^2], [x, y]))", "2")],
        run: fsolve,
    },
];

/// A longer polynomial is named in a note as it is, since factoring it may take long.
const MAX_FACTORED_TERMS: usize = 200;

/// A note lists at most this many assumptions.
const MAX_LISTED: usize = 8;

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

/// Of the one equation, with multiplicity.
fn roots(system: &System, unknown: &Symbol) -> Result<Vec<Expression>> {
    let cleared = system.polynomials()?;
    let equation = &system.equations[0];
    if equation.is_zero() {
        return Ok(vec![unknown.clone().into()]);
    }
    note_assumptions(&[cleared.equations[0].leading_in(0)], &cleared.variables);
    let coefficients = equation.numerator().coefficients_in(unknown)?;
    // Without algebraic coefficients, a cancelled fraction has no root at a pole.
    let may_be_poles = cleared.variables.has_algebraic() || !system.conditions.is_empty();
    let mut roots = Vec::new();
    'roots: for root in solve_univariate(&coefficients)? {
        for (condition, _) in cleared.conditions.iter().filter(|_| may_be_poles) {
            if cleared
                .variables
                .expression(condition)
                .at(unknown, &root)?
                .is_zero()
            {
                continue 'roots;
            }
        }
        roots.push(root);
    }
    Ok(roots)
}

/// Makes each algebraic atom an unknown, after the others and with its equation.
fn with_algebraic_unknowns(mut system: PolynomialSystem) -> Result<PolynomialSystem> {
    let relations = system.variables.relations()?;
    let (unknowns, others) = system.variables.atoms().split_at(system.unknowns);
    let algebraic = others.iter().filter(|atom| atom.is_algebraic());
    let variables = Variables::new(unknowns.iter().chain(algebraic).chain(others).cloned());
    let atoms = system.variables.atoms().iter();
    let positions: Vec<usize> = atoms.filter_map(|atom| variables.position(atom)).collect();
    let moved = |polynomial: &Polynomial| polynomial.rename(|v| positions[v]);
    let equations = (system.equations.iter()).chain(relations.iter().map(|relation| &relation.1));
    Ok(PolynomialSystem {
        unknowns: system.unknowns + relations.len(),
        equations: equations.map(moved).collect(),
        conditions: (system.conditions.iter().map(|(p, sign)| (moved(p), *sign))).collect(),
        variables,
    })
}

fn nonzero_of(system: &PolynomialSystem) -> Vec<Polynomial> {
    let is_strict = |comparison: Comparison| !comparison.holds(crate::arith::Sign::Zero);
    let strict = system.conditions.iter().filter(|c| is_strict(c.1));
    strict.map(|condition| condition.0.clone()).collect()
}

/// The value of each unknown, for each solution; families first.
fn solutions(system: &System) -> Result<Vec<Vec<Expression>>> {
    let cleared = with_algebraic_unknowns(system.polynomials()?)?;
    let count = system.unknowns.len();
    let ideal = Ideal::new(Space::rational(cleared.unknowns), cleared.equations.clone());
    // Only in a lexicographic basis are the algebraic atoms sure to come first in the tower.
    let parametrize: fn(&Component) -> Result<_> = match cleared.unknowns > count {
        true => |component| component.ideal()?.generic_point(),
        false => Component::parametrize,
    };
    let found = families(&ideal, &nonzero_of(&cleared), parametrize)?;
    note_assumptions(&found.assumed, &cleared.variables);
    let mut orbits = Vec::new();
    for family in &found.families {
        let mut branches = Vec::new();
        for mut values in formulas(&family.point, &cleared.variables)? {
            values.truncate(count);
            if meets_inequalities(system, &values)? {
                branches.push(values);
            }
        }
        orbits.push((
            std::cmp::Reverse(family.point.free.len()),
            branches.len(),
            branches,
        ));
    }
    orbits.sort();
    if orbits
        .iter()
        .any(|(free, branches, _)| free.0 > 0 && *branches > 0)
    {
        let conditions = cleared
            .conditions
            .iter()
            .filter(|c| c.1 == Comparison::NotEqual);
        let excluded = conditions.map(|condition| cleared.variables.expression(&condition.0));
        if let Some(listed) = listed_as_nonzero(excluded.collect()) {
            note(format!("a family solves the system only where {listed}"));
        }
    }
    Ok(orbits.into_iter().flat_map(|orbit| orbit.2).collect())
}

/// An inequality fails where its sides are not real.
fn meets_inequalities(system: &System, values: &[Expression]) -> Result<bool> {
    let point: BTreeMap<_, _> = system
        .unknowns
        .iter()
        .cloned()
        .zip(values.to_vec())
        .collect();
    let mut undecided = None;
    for (condition, comparison) in &system.conditions {
        if *comparison == Comparison::NotEqual {
            continue;
        }
        let value = condition.subs(&point)?;
        match value.sign() {
            Ok(Some(sign)) if comparison.holds(sign) => {}
            Ok(None) => undecided = Some(value),
            Err(error) if error.kind != ErrorKind::Invalid => return Err(error),
            _ => return Ok(false),
        }
    }
    undecided.map_or(Ok(true), |value| {
        Err(Error::unable(format!(
            "an inequality depends on the sign of {}, which varies: qe and classify describe regions",
            value.abridged()
        )))
    })
}

fn listed_as_nonzero(mut expressions: Vec<Expression>) -> Option<String> {
    expressions.retain(|expression| !expression.is_constant());
    expressions.sort_by_cached_key(|expression| (expression.term_count(), expression.to_string()));
    expressions.dedup();
    let shown = expressions.iter().take(MAX_LISTED);
    let mut parts: Vec<String> = shown.map(|e| format!("{} <> 0", e.abridged())).collect();
    if expressions.len() > MAX_LISTED {
        parts.push(format!("and {} more", expressions.len() - MAX_LISTED));
    }
    (!parts.is_empty()).then(|| parts.join(", "))
}

fn note_assumptions(assumed: &[Polynomial], variables: &Variables) {
    let factors =
        assumed.iter().flat_map(
            |polynomial| match polynomial.term_count() <= MAX_FACTORED_TERMS {
                true => factor(polynomial).bases(),
                false => vec![polynomial.primitive()],
            },
        );
    if let Some(listed) = listed_as_nonzero(factors.map(|p| variables.expression(&p)).collect()) {
        note(format!(
            "the parameters are taken as generic, with {listed}; cover gives every case"
        ));
    }
}

fn fsolve(call: &Call) -> Outcome<Value> {
    let system = call.system(0)?;
    let cleared = call[0].blame(system.polynomials())?;
    let coefficients = &cleared.variables.atoms()[cleared.unknowns..];
    if let Some(name) = coefficients.iter().find(|atom| !atom.is_constant()) {
        let name = Expression::from(Atom::clone(name));
        return Err(call[0].fault(format!(
            "{name} has no value, and is not among the unknowns"
        )));
    }
    let numbers = if call.flag("complex") {
        Numbers::Complex
    } else {
        Numbers::Real
    };
    let points = match coefficients {
        [] => rational_floats(&cleared, numbers, call.digits()),
        _ => floats_of_formulas(&system, numbers, call.digits()),
    };
    let mut keyed = Vec::new();
    for point in call[0].blame(points)? {
        let parts = point
            .iter()
            .flat_map(|x| [x.real_part(), x.imaginary_part()]);
        let key = parts.map(|part| Ok(part?.exact().as_rational().cloned()));
        keyed.push((key.collect::<Result<Vec<Option<Rational>>>>()?, point));
    }
    keyed.sort();
    Ok(shaped(
        call,
        &system,
        keyed.into_iter().map(|entry| entry.1).collect(),
    ))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Numbers {
    Real,
    Complex,
}

fn infinitely_many() -> Error {
    Error::unable("the system has infinitely many complex solutions: solve gives their families")
}

/// The solutions of the equations and inequations.
fn finite_solutions(system: &PolynomialSystem) -> Result<Representation> {
    let solve =
        |equations: &[_], count| zero_dimensional::solve(equations, count, Rigor::default());
    let nonzero = nonzero_of(system);
    if let Solutions::Finite(all) = solve(&system.equations, system.unknowns)? {
        return Ok(nonzero.iter().fold(all, |kept, p| kept.where_nonzero(p)));
    }
    let (equations, count) =
        zero_dimensional::with_inverses(&system.equations, &nonzero, system.unknowns);
    match solve(&equations, count)? {
        Solutions::Finite(points) => Ok(points),
        Solutions::Infinite => Err(infinitely_many()),
    }
}

/// For a system with rational coefficients.
fn rational_floats(
    system: &PolynomialSystem,
    numbers: Numbers,
    digits: u32,
) -> Result<Vec<Vec<Expression>>> {
    let points = finite_solutions(system)?;
    let roots = match numbers {
        Numbers::Real => squarefree_real_roots(&points.polynomial),
        Numbers::Complex => complex_roots(&points.polynomial),
    };
    let inequalities = system
        .conditions
        .iter()
        .filter(|c| c.1 != Comparison::NotEqual);
    let images: Vec<_> = inequalities
        .map(|(p, sign)| (points.image(p), *sign))
        .collect();
    let is_admitted = |root: &&Algebraic| {
        images.iter().all(|((numerator, denominator), comparison)| {
            let value = root.image(numerator, denominator);
            value.is_real() && comparison.holds(value.sign())
        })
    };
    let coordinates = |root: &Algebraic| {
        let numerators = points.coordinates[..system.unknowns].iter();
        let values = numerators.map(|numerator| root.image(numerator, &points.denominator));
        let parts = values.map(|value| [value.decimal(digits), value.imaginary_decimal(digits)]);
        parts
            .map(|parts| Expression::complex_float(parts.map(|part| part.to_rational()), digits))
            .collect()
    };
    Ok(roots.iter().filter(is_admitted).map(coordinates).collect())
}

fn floats_of_formulas(
    system: &System,
    numbers: Numbers,
    digits: u32,
) -> Result<Vec<Vec<Expression>>> {
    let mut points = Vec::new();
    for values in solutions(system)? {
        if !values.iter().all(Expression::is_constant) {
            return Err(infinitely_many());
        }
        let point = values.iter().map(|value| value.evalf(digits));
        let point = point.collect::<Result<Vec<_>>>()?;
        if numbers == Numbers::Complex || point.iter().all(|x| x.exact().as_rational().is_some()) {
            points.push(point);
        }
    }
    Ok(points)
}

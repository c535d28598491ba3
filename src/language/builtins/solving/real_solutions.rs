//! Counting solutions, and finding the real ones.

use crate::symbolic::solving::real_algebraic_constraints;

use crate::algebra::arith::Comparison;
use crate::algebra::poly::Polynomial;
use crate::algebra::roots::Algebraic;
use crate::control::Error;
use crate::geometry::ideal::zero_dimensional::{self, RealPoint, with_inverses};
use crate::geometry::ideal::{Ideal, Space};
use crate::geometry::real::SemialgebraicSet;
use crate::language::builtins::ideals::NamedIdeal;
use crate::language::{Builtin, Call, Outcome, PolynomialSystem, System, Value};
use crate::symbolic::expression::{Expression, Notation};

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
            With a closed box `[x = a..b, ..]` for `vars`, they may hold any elementary functions.",
        examples: &[
            ("count_real([x^2 + y^2 = 5, x*y = 2, x > 0], [x, y])", "2"),
            ("count_real([sin(x) = x/20], [x = -30..30])", "11"),
        ],
        run: |call| Ok(count(count_real(call)?)),
    },
    Builtin {
        signature: "realsolve(F, vars?, certify = true)",
        help: "The ascending list of the real solutions of equations and inequalities. The values are exact, \
               and print as decimals unless they are rational.",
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
    let PolynomialSystem {
        mut variables,
        unknowns,
        mut equations,
        conditions,
    } = call[0].blame(call.system(0)?.polynomials())?;
    if conditions
        .iter()
        .any(|condition| condition.1 != Comparison::NotEqual)
    {
        return Err(
            call[0].fault("an inequality has no meaning over the complex numbers: use count_real")
        );
    }
    // Algebraic atoms become the first unknowns; each of their conjugates has equally many solutions.
    let (algebraic, relations): (Vec<usize>, Vec<Polynomial>) =
        variables.relations()?.into_iter().unzip();
    let number = |variable: usize| {
        algebraic
            .iter()
            .position(|&atom| atom == variable)
            .unwrap_or(variable + algebraic.len())
    };
    let renamed = |polynomials: &[Polynomial]| {
        polynomials
            .iter()
            .map(|polynomial| polynomial.rename(number))
            .collect::<Vec<_>>()
    };
    let conjugates: usize = algebraic
        .iter()
        .zip(&relations)
        .map(|(&atom, relation)| relation.degree(atom) as usize)
        .product();
    if algebraic.len() > 1
        && Ideal::new(Space::rational(algebraic.len()), renamed(&relations))
            .minimal_primes()?
            .len()
            > 1
    {
        return Err(Error::unable(
            "the algebraic coefficients depend on each other: write them in terms of one of them",
        )
        .into());
    }
    equations.extend(relations);
    let nonzero: Vec<Polynomial> = conditions
        .into_iter()
        .map(|condition| condition.0)
        .collect();
    let (equations, unknowns) = with_inverses(
        &renamed(&equations),
        &renamed(&nonzero),
        unknowns + algebraic.len(),
    );
    Ok(
        zero_dimensional::count(&equations, unknowns, call.rigor()?)?
            .map(|count| count / conjugates),
    )
}

/// An algebraic coefficient becomes a further unknown, which its minimal polynomial and two bounds fix.
fn real_set(call: &Call, system: &System) -> Outcome<SemialgebraicSet> {
    if call[0]
        .value
        .downcast::<NamedIdeal>()
        .is_some_and(|named| named.ideal.space().modulus.is_some())
    {
        return Err(call[0].fault("an ideal modulo a prime has no real solutions"));
    }
    let PolynomialSystem {
        variables,
        unknowns,
        equations,
        conditions,
    } = call[0].blame(system.polynomials())?;
    let mut set = SemialgebraicSet {
        unknowns: variables.len(),
        equations,
        conditions,
    };
    for (position, atom) in variables.atoms().iter().enumerate().skip(unknowns) {
        let expression = Expression::from(atom.clone());
        let name = expression.abridged();
        if !expression.is_constant() {
            let hint = "give it a value with subs, list it among the unknowns, or use classify"
                .to_string();
            return Err(call[0]
                .fault(format!(
                    "the real solutions depend on {name}, which has no value"
                ))
                .with_hint(hint));
        }
        let value = expression.to_algebraic().ok().filter(Algebraic::is_real);
        let value = value.ok_or_else(|| {
            call[0].fault(format!(
                "the coefficient {name} is not a real algebraic number"
            ))
        })?;
        real_algebraic_constraints(&mut set, position, &value);
    }
    Ok(set)
}

fn count_real(call: &Call) -> Outcome<Option<usize>> {
    if let Some(ranges) = super::boxes::ranges(call.get(1))? {
        return Ok(super::boxes::solutions(call, &ranges)?.map(|points| points.len()));
    }
    Ok(real_set(call, &call.system(0)?)?.count(call.rigor()?)?)
}

fn realsolve(call: &Call) -> Outcome<Value> {
    let system = call.system(0)?;
    let infinite = || {
        call[0]
            .fault("the system has infinitely many real solutions")
            .with_hint("solve describes its families".to_string())
    };
    let points = RealPoint::sorted(
        real_set(call, &system)?
            .points(call.rigor()?)?
            .ok_or_else(infinite)?,
    );
    let named = |point: &RealPoint| {
        let values = point
            .values()
            .into_iter()
            .map(|value| Expression::algebraic(value, Notation::Decimal));
        Value::point(system.unknowns.iter().cloned().zip(values))
    };
    Ok(Value::list(points.iter().map(named)))
}

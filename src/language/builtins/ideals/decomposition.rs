//! Radicals, primes, primary components and multiplicities.

use super::NamedIdeal;
use crate::algebra::arith::Comparison;
use crate::algebra::poly::{Fraction, Polynomial};
use crate::geometry::ideal::{Ideal, Orthant};
use crate::language::{Builtin, Call, Outcome, Value};
use crate::symbolic::expression::{Expression, NumberField};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "radical(J, certify = true)",
        help: "The ideal of all polynomials that vanish on the solutions of J.",
        examples: &[("radical(ideal([x^2, x*y]))", "ideal([x], [x, y])")],
        run: |call| {
            let named = call.ideal(0)?;
            Ok(named.holding(named.ideal.radical()?))
        },
    },
    Builtin {
        signature: "minimal_primes(J, certify = true)",
        help: "The list of the prime ideals of the irreducible components of J, greatest dimension first.",
        examples: &[(
            "minimal_primes(ideal([x*y, x*z]))",
            "[ideal([x], [x, y, z]), ideal([z, y], [x, y, z])]",
        )],
        run: |call| {
            let named = call.ideal(0)?;
            Ok(named.list_of(named.ideal.minimal_primes()?))
        },
    },
    Builtin {
        signature: "primary_decomposition(J, certify = true)",
        help: "A shortest list of primary ideals whose intersection is J. \
               The isolated components come first; the embedded ones are not unique.",
        examples: &[(
            "map(radical, primary_decomposition(ideal([x^2, x*y])))",
            "[ideal([x], [x, y]), ideal([y, x], [x, y])]",
        )],
        run: |call| {
            let named = call.ideal(0)?;
            Ok(named.list_of(named.ideal.primary_decomposition()?))
        },
    },
    Builtin {
        signature: "gsolve(F, vars?, [nonnegative|positive], certify = true)",
        help: "A list of prime ideals that contain F and together hold all its solutions, by the \
               factorising Groebner algorithm. With a flag they need hold only the nonnegative or \
               positive solutions: where an equation, or a linear combination of equations, has \
               coefficients of one sign, each of its terms is zero. Parameters count as positive.",
        examples: &[
            (
                "map(generators, gsolve([x*y - x, x*z], [x, y, z]))",
                "[[x], [z, y - 1]]",
            ),
            (
                "map(generators, gsolve([x*y + z], [x, y, z], positive))",
                "[]",
            ),
        ],
        run: gsolve,
    },
    Builtin {
        signature: "multiplicity(J, point, certify = true)",
        help: "The multiplicity of J at a point, given as a list of x = value; 0 if it is no solution. \
               On a curve or surface it is the degree of the tangent cone.",
        examples: &[
            ("multiplicity(ideal([y - x^3, y]), [x = 0, y = 0])", "3"),
            ("multiplicity(ideal([y^2 - x^3]), [x = 0, y = 0])", "2"),
        ],
        run: multiplicity,
    },
];

fn gsolve(call: &Call) -> Outcome<Value> {
    let orthant = match (call.flag("positive"), call.flag("nonnegative")) {
        (true, _) => Orthant::Positive,
        (false, true) => Orthant::Nonnegative,
        (false, false) => Orthant::Any,
    };
    let (named, nonzero) = match call[0].value.downcast::<NamedIdeal>() {
        Some(named) if call.get(1).is_none() => (named.clone(), Vec::new()),
        _ => {
            let system = call.system(0)?;
            if system
                .conditions
                .iter()
                .any(|c| c.1 != Comparison::NotEqual)
            {
                return Err(call[0].fault(
                    "gsolve takes no inequalities: use the flag nonnegative or positive, or realsolve",
                ));
            }
            call[0].blame(NamedIdeal::with_inequations(&system, None))?
        }
    };
    if orthant != Orthant::Any {
        if named.ideal.space().modulus.is_some() {
            return Err(call[0].fault("there are no signs modulo a prime"));
        }
        for atom in named.variables.atoms().iter().filter(|a| a.is_constant()) {
            let constant = Expression::from(atom.clone());
            if constant
                .sign()?
                .is_none_or(|sign| !Comparison::Greater.holds(sign))
            {
                let message = format!("parameters count as positive here, and {constant} is not");
                return Err(call[0].fault(message));
            }
        }
    }
    let named = call.certifying(named)?;
    Ok(named.list_of(named.ideal.primes_in(orthant, &nonzero)?))
}

fn multiplicity(call: &Call) -> Outcome<Value> {
    let mut named = call.ideal(0)?;
    let (unknowns, assignments) = (named.unknowns(), call[1].assignments()?);
    if let Some((name, _)) = assignments
        .iter()
        .find(|(name, _)| !unknowns.contains(name))
    {
        return Err(call[1].fault(format!("{name} is not an unknown of the ideal")));
    }
    let mut values = Vec::new();
    for unknown in &unknowns {
        let mut given = assignments.iter().filter(|(name, _)| name == unknown);
        let (Some((_, value)), None) = (given.next(), given.next()) else {
            return Err(call[1].fault(format!("the point needs one value for {unknown}")));
        };
        if unknowns.iter().any(|other| value.depends_on(other)) {
            return Err(call[1].fault(format!("the value of {unknown} holds an unknown")));
        }
        values.push(value.clone());
    }
    values.extend(
        named
            .field_generators()
            .iter()
            .cloned()
            .map(Expression::from),
    );
    if values
        .iter()
        .flat_map(Expression::atoms)
        .any(|atom| atom.is_algebraic())
        || !named.field_generators().is_empty()
    {
        if named.ideal.space().modulus.is_some() {
            return Err(call[1].expected("a point with rational coordinates"));
        }
        return call[1].blame(multiplicity_at_algebraic_point(&named, &values));
    }
    let point = values
        .into_iter()
        .map(|value| named.element(&call[1].with(value)));
    let point = point.collect::<Outcome<Vec<_>>>()?;
    Ok(named.ideal.multiplicity(&point, None)?.into())
}

/// A primitive element of the coordinates becomes the first parameter.
fn multiplicity_at_algebraic_point(
    named: &NamedIdeal,
    values: &[Expression],
) -> crate::control::Result<Value> {
    let numbers = NumberField::of(values)?;
    let space = named.ideal.space();
    let generators = named
        .ideal
        .generators()
        .iter()
        .map(|own| own.rename(|variable| variable + usize::from(variable >= space.unknowns)));
    let ideal = Ideal::new(space.clone(), generators.collect());
    let in_root = |dense: &_| Fraction::from(&Polynomial::from_univariate(dense, space.unknowns));
    let point = values
        .iter()
        .map(|value| Ok(in_root(&numbers.element(value)?)));
    let point = point.collect::<crate::control::Result<Vec<_>>>()?;
    let minimal = in_root(numbers.field().modulus()).into_numerator();
    Ok(ideal.multiplicity(&point, Some(&minimal))?.into())
}

//! Grothendieck residues, and sums over the roots of a system.

use super::Equations;
use super::eliminant::{
    OverExpressions, eliminant_coefficients, infinitely_many, over_expressions,
};
use crate::algebra::arith::Ring;
use crate::algebra::poly::{Polynomial, PolynomialRing};
use crate::geometry::elimination::{EliminantMethod, Residue};
use crate::geometry::groebner::{Rigor, Setting, independent_set, leading_monomials};
use crate::language::{Argument, Builtin, Call, Outcome, Value};
use crate::symbolic::expression::{Expression, Expressions};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "local_residue(h: scalar, F, vars?, point: list|set|equation)",
        help: "The Grothendieck residue of h/(F[1]*..*F[n]) at an isolated root. At a simple root it is h over the Jacobian; the residue of the Jacobian is the multiplicity.",
        examples: &[
            (
                "local_residue(x*y^2 + 1, [x^2, y^3], [x, y], [x = 0, y = 0])",
                "1",
            ),
            (
                "local_residue(1, [x^2 - 2], [x], [x = sqrt(2)])",
                "sqrt(2)/4",
            ),
        ],
        run: local_residue,
    },
    Builtin {
        signature: "global_residue(h: scalar, F, vars?)",
        help: "The sum of the local residues of h at all complex roots of n polynomials in n unknowns.",
        examples: &[(
            "global_residue(x^3*y, [x^2 + a*y + b, y^2 + c], [x, y])",
            "-b",
        )],
        run: global_residue,
    },
    Builtin {
        signature: "root_sum(h: scalar, F, vars?)",
        help: "The sum of h over all complex solutions of F, with multiplicity.",
        examples: &[
            ("root_sum(x^2, [x^2 + a*x + b], [x])", "a^2 - 2*b"),
            ("root_sum(1/x, [x*y - 1, x + y - s], [x, y])", "s"),
        ],
        run: root_sum,
    },
];

/// The form `h / (f_1 .. f_n)`, with the denominators of the `f_i` moved up.
struct Integrand {
    numerator: OverExpressions,
    denominator: OverExpressions,
    system: Vec<OverExpressions>,
}

impl Integrand {
    fn new(h: &Argument, equations: &Equations, factor: &Expression) -> Outcome<Self> {
        equations.require_square()?;
        let (h_value, mut variables, count) = (
            h.expression()? * factor,
            equations.variables.clone(),
            equations.unknowns.len(),
        );
        variables.extend(&h_value);
        h.blame(variables.require_rational(count))?;
        let fraction = h.blame(variables.fraction(&h_value))?;
        let convert = |polynomial: &Polynomial| {
            over_expressions(polynomial, count, &|value| variables.expression(value))
        };
        let system = equations
            .fractions
            .iter()
            .map(|equation| convert(equation.numerator()))
            .collect();
        Ok(Self {
            numerator: convert(fraction.numerator()),
            denominator: convert(fraction.denominator()),
            system,
        })
    }

    /// Asks for the dimension first, since the search for a transformation is slow to give up.
    fn global(&self, equations: &Equations) -> Outcome<Residue<Expressions>> {
        let numerators: Vec<Polynomial> = equations
            .fractions
            .iter()
            .map(|equation| equation.numerator().clone())
            .collect();
        let leads = leading_monomials(&numerators, &Setting::new(numerators.len()))?;
        let is_finite =
            independent_set(&leads, numerators.len()).is_none_or(|free| free.is_empty());
        equations.argument.blame(
            is_finite
                .then(|| Residue::global(Expressions, &self.system))
                .flatten()
                .ok_or_else(infinitely_many),
        )
    }
}

fn denominators(equations: &Equations) -> Expression {
    Expression::product(equations.expressions.iter().map(Expression::denominator))
}

fn unless_pole(value: Option<Expression>, h: &Argument) -> Outcome<Value> {
    value
        .map(Value::from)
        .ok_or_else(|| h.fault("the denominator vanishes at a root of the system"))
}

fn local_residue(call: &Call) -> Outcome<Value> {
    let place = &call[call.arguments().len() - 1];
    let point = place.assignments()?;
    let named = place.with(Value::list(
        point.iter().map(|coordinate| coordinate.0.clone()),
    ));
    let equations = Equations::new(
        &call[1],
        Some(if call.get(3).is_some() {
            &call[2]
        } else {
            &named
        }),
    )?;
    let mut integrand = Integrand::new(&call[0], &equations, &denominators(&equations))?;
    if let Some((name, _)) = point
        .iter()
        .find(|coordinate| !equations.unknowns.contains(&coordinate.0))
    {
        return Err(place.fault(format!("`{name}` is not one of the unknowns")));
    }
    let ring = PolynomialRing(Expressions);
    for (unknown, name) in equations.unknowns.iter().enumerate() {
        let value = point
            .iter()
            .find(|coordinate| coordinate.0 == *name)
            .map(|coordinate| &coordinate.1);
        let value = value.filter(|value| {
            value.as_infinity().is_none()
                && !value.any_symbol(&mut |symbol| equations.unknowns.contains(symbol))
        });
        let value = value.ok_or_else(|| {
            place.fault(format!(
                "the point needs a finite value for `{name}`, free of the unknowns"
            ))
        })?;
        let moved = ring.add(
            &ring.variable(unknown),
            &Polynomial::constant(value.clone()),
        );
        for part in integrand
            .system
            .iter_mut()
            .chain([&mut integrand.numerator, &mut integrand.denominator])
        {
            *part = ring.substitute(part, unknown, &moved);
        }
    }
    if let Some(index) = integrand
        .system
        .iter()
        .position(|equation| !equation.constant_term().is_zero())
    {
        return Err(place.fault(format!(
            "the point is no root of {}",
            equations.expressions[index].abridged()
        )));
    }
    let residue = Residue::local(Expressions, &integrand.system)
        .ok_or_else(|| place.fault("the root is not isolated, so it has no residue"))?;
    unless_pole(
        residue.of(&integrand.numerator, &integrand.denominator),
        &call[0],
    )
}

fn global_residue(call: &Call) -> Outcome<Value> {
    let equations = Equations::new(&call[1], call.get(2))?;
    equations.require_polynomials()?;
    let integrand = Integrand::new(&call[0], &equations, &denominators(&equations))?;
    unless_pole(
        integrand
            .global(&equations)?
            .of(&integrand.numerator, &integrand.denominator),
        &call[0],
    )
}

fn root_sum(call: &Call) -> Outcome<Value> {
    let system = call.system(1)?;
    if system.conditions.is_empty()
        && let Ok(equations) = Equations::new(&call[1], call.get(2))
        && equations
            .require_square()
            .and(equations.require_polynomials())
            .is_ok()
    {
        let integrand = Integrand::new(&call[0], &equations, &Expression::one())?;
        return unless_pole(
            integrand
                .global(&equations)?
                .trace(&integrand.numerator, &integrand.denominator),
            &call[0],
        );
    }
    // No residue belongs to any other system, but the eliminant's second coefficient is the sum.
    let h = call[0].expression()?;
    let eliminant = |quantity: &Expression| {
        eliminant_coefficients(
            &call[1],
            &system,
            quantity,
            EliminantMethod::Groebner,
            Rigor::Probable,
        )
    };
    let has_pole = !h.is_polynomial() && eliminant(&h.denominator())?[0].is_zero();
    let sum = match &eliminant(&h)?[..] {
        [.., second, leading] => -second / leading,
        _ => Expression::zero(),
    };
    unless_pole((!has_pole).then_some(sum), &call[0])
}

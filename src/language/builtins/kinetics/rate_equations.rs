//! Kinetic polynomials and rate laws.

use crate::geometry::elimination::EliminantMethod;
use crate::kinetics::{Network, Question, kinetic_polynomial, rate_law};
use crate::language::builtins::polynomials::collect::Collected;
use crate::language::{Argument, Builtin, Call, Outcome, Value};
use crate::symbolic::expression::{Expression, Symbol};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "kinetic_poly(N: network, W: name|equation, method = groebner|residue, terms = k)",
        help: "The polynomial in W whose roots are the rates of the single route at the steady states. \
            Step i runs at `routes(N)[1][i]*W`. With `W = h` the roots are the values of h, and there may be several routes. \
            `terms = k` gives only the coefficients of W^0 to W^k, without their common factor. \
            The factor W is left out, with a note, for a whole family of boundary states and with `terms`.",
        examples: &[
            (
                "kinetic_poly(network A <-> B; B -> A; A + B = 1; end, W)",
                "k1*k2 - (k1 + km1 + k2)*W",
            ),
            (
                "kinetic_poly(network 2 Z -> 2 A, 1; A -> Z, k; Z + A = 1; end, x = Z)",
                "k - k*x - 2*x^2",
            ),
            (
                "kinetic_poly(network 2 Z -> 2 A, 1; A -> Z, k; Z + A = 1; end, W, method = residue, terms = 1)",
                "k - (k + 4)*W",
            ),
        ],
        run: kinetic_poly,
    },
    Builtin {
        signature: "rate_law(N: network, h?: scalar)",
        help: "The steady rate of the single route, or the steady value of h, for a mechanism that is linear in its intermediates. It is the King-Altman formula.",
        examples: &[(
            "rate_law(network E + S <-> ES; ES -> E + P; constant S, P; E + ES = E0; end)",
            "k1*k2*E0*S/(k1*S + km1 + k2)",
        )],
        run: |call| {
            let quantity = call
                .get(1)
                .map(|given| quantity(call[0].network()?, given))
                .transpose()?;
            require_route(call, quantity.as_ref(), "rate_law(N, rates(N)[1])")?;
            Ok(call[0]
                .blame(rate_law(call[0].network()?, quantity.as_ref()))?
                .into())
        },
    },
];

/// A loaded model's defaults hold in the quantity too.
fn quantity(network: &Network, argument: &Argument) -> Outcome<Expression> {
    argument.blame(
        argument
            .expression()?
            .subs(&network.defaults().iter().cloned().collect()),
    )
}

fn require_route(call: &Call, quantity: Option<&Expression>, example: &str) -> Outcome<()> {
    match call[0].network()?.single_route() {
        Err(error) if quantity.is_none() => Err(call[0].fault(format!(
            "{error}; say which quantity you want, as in {example}"
        ))),
        _ => Ok(()),
    }
}

fn kinetic_poly(call: &Call) -> Outcome<Value> {
    let network = call[0].network()?;
    let (name, quantity): (Symbol, _) = match call[1].named() {
        Ok((name, value)) => (name, Some(quantity(network, &value)?)),
        Err(_) => (call[1].symbol()?, None),
    };
    let is_the_species = quantity
        .as_ref()
        .is_some_and(|quantity| quantity.as_symbol() == Some(&name));
    let is_taken = network.index_of(&name).is_some()
        || quantity
            .as_ref()
            .is_some_and(|quantity| quantity.depends_on(&name));
    if network.parameters().contains(&name) || (is_taken && !is_the_species) {
        return Err(call[1].fault(format!("{name} already has a meaning here: choose another name, or write `w = {name}` for the values of {name}")));
    }
    require_route(call, quantity.as_ref(), "kinetic_poly(N, W = rates(N)[1])")?;
    let method = call.choice("method").map(|word| {
        if word == "residue" {
            EliminantMethod::Residue
        } else {
            EliminantMethod::Groebner
        }
    });
    let terms = call.option("terms").map(Argument::count).transpose()?;
    let coefficients = kinetic_polynomial(
        network,
        &Question {
            quantity,
            method,
            terms,
        },
    )?;
    let polynomial = Expression::from_coefficients(&coefficients, &name.clone().into());
    Ok(Value::object(Collected::new(
        &polynomial,
        &[name],
        |coefficient| call.invoke("factor", vec![coefficient.into()]),
    )?))
}

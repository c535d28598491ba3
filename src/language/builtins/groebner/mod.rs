//! Groebner bases and normal forms for a given order.

pub mod orders;
mod ring;

use super::ideals::NamedIdeal;
use crate::algebra::arith::{Comparison, Integer};
use crate::algebra::poly::{Fraction, Polynomial};
use crate::geometry::groebner::{Basis, Rigor, Setting};
use crate::language::{Argument, Builtin, Call, Outcome, System, Value};
use crate::symbolic::expression::{Expression, Variables};
use orders::NamedOrder;
use ring::NamedRing;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "gbasis(F, order, modulus = p, certify = true)",
        help: "The reduced Groebner basis of F for a monomial order, ascending. Names outside the order are \
               generic parameters. Each element is primitive with a positive leading coefficient, or monic \
               modulo a prime. Denominators and inequations are saturated away. \
               With certify, no step rests on chance.",
        examples: &[
            (
                "gbasis([x^2 + y^2 - 5, x*y - 2], plex(x, y))",
                "[y^4 - 5*y^2 + 4, 2*x + y^3 - 5*y]",
            ),
            (
                "gbasis([a*x - y, x*y - 1], tdeg(x, y))",
                "[a*x - y, y^2 - a]",
            ),
            (
                "gbasis([x^2 + 1, x*y + 1], plex(x, y), modulus = 2)",
                "[y^2 + 1, x + y]",
            ),
        ],
        run: gbasis,
    },
    Builtin {
        signature: "normalf(p, G, order, modulus = p, certify = true)",
        help: "The remainder of p, or of each member of a list p, on division by G. It is not rescaled. \
               If G is an ideal or a Groebner basis for the order, it is zero exactly for the members of the ideal.",
        examples: &[("normalf(x^3, [2*x^2 - y], tdeg(x, y))", "x*y/2")],
        run: normalf,
    },
    Builtin {
        signature: "leadmon(p: scalar, order)",
        help: "The leading monomial of a polynomial, without its coefficient.",
        examples: &[("leadmon(3*a*x*y + x, tdeg(x, y))", "x*y")],
        run: |call| Ok(LeadingTerm::of(&call[0], &call[1])?.monomial().into()),
    },
    Builtin {
        signature: "leadcoeff(p: scalar, order)",
        help: "The coefficient of the leading monomial of a polynomial.",
        examples: &[("leadcoeff(3*a*x*y + x, tdeg(x, y))", "3*a")],
        run: |call| Ok(LeadingTerm::of(&call[0], &call[1])?.coefficient.into()),
    },
    Builtin {
        signature: "spoly(f: scalar, g: scalar, order)",
        help: "The S-polynomial: f and g, each times the other's leading coefficient and the least monomial \
               that makes their leading terms equal, subtracted.",
        examples: &[("spoly(2*x^2 - y, 3*x*y - 1, tdeg(x, y))", "2*x - 3*y^2")],
        run: spoly,
    },
];

impl Call<'_> {
    pub fn rigor(&self) -> Outcome<Rigor> {
        Ok(if self.switch("certify")? {
            Rigor::Certified
        } else {
            Rigor::Probable
        })
    }

    /// That of the option, or else that of the ideal among the arguments.
    fn modulus_with(&self, generators: &Argument) -> Outcome<Option<Integer>> {
        let own = generators
            .value
            .downcast::<NamedIdeal>()
            .and_then(|named| named.ideal.space().modulus.clone());
        match (self.modulus()?, own) {
            (Some(given), Some(own)) if given != own => {
                Err(generators.fault(format!("this ideal is modulo {own}, not {given}")))
            }
            (given, own) => Ok(given.or(own)),
        }
    }
}

/// The ring of the generators and the other expressions, with the generators' basis.
fn basis_of(
    call: &Call,
    generators: &Argument,
    order: &NamedOrder,
    others: &[Expression],
) -> Outcome<(NamedRing, Basis)> {
    let system = match generators.value.downcast::<NamedIdeal>() {
        Some(named) => System {
            equations: named.generators(),
            ..System::default()
        },
        None => generators.system(None)?,
    };
    let conditions = system.conditions.iter().map(|condition| &condition.0);
    let all: Vec<Expression> = system
        .equations
        .iter()
        .chain(conditions)
        .chain(others)
        .cloned()
        .collect();
    let ring = generators.blame(NamedRing::new(
        order,
        &all,
        call.modulus_with(generators)?,
        call.rigor()?,
    ))?;
    let (mut equations, mut nonzero) = (Vec::new(), Vec::new());
    for equation in &system.equations {
        let fraction = generators.blame(ring.fraction(equation))?;
        nonzero.push(fraction.denominator().clone());
        equations.push(fraction.into_numerator());
    }
    for (expression, comparison) in &system.conditions {
        if *comparison != Comparison::NotEqual {
            return Err(generators.fault(
                "an inequality has no meaning in an ideal: only = and <> are allowed here",
            ));
        }
        let fraction = generators.blame(ring.fraction(expression))?;
        nonzero.push(fraction.numerator() * fraction.denominator());
    }
    let basis = ring.basis(equations, nonzero)?;
    Ok((ring, basis))
}

fn gbasis(call: &Call) -> Outcome<Value> {
    let (ring, basis) = basis_of(call, &call[0], call[1].order()?, &[])?;
    Ok(Value::list(ring.elements(basis)))
}

fn normalf(call: &Call) -> Outcome<Value> {
    let (order, dividends) = (call[2].order()?, call[0].one_or_many());
    let expressions = call[0].expressions()?;
    let (ring, basis) = if call[1].value.downcast::<NamedIdeal>().is_some() {
        basis_of(call, &call[1], order, &expressions)?
    } else {
        let all = [call[1].expressions()?, expressions].concat();
        let ring = call[1].blame(NamedRing::new(order, &all, call.modulus()?, call.rigor()?))?;
        let divisors = call[1]
            .one_or_many()
            .iter()
            .map(|divisor| Ok(ring.element(divisor)?.into_numerator()))
            .collect::<Outcome<_>>()?;
        let basis = ring.divisors(divisors)?;
        (ring, basis)
    };
    let fractions = dividends
        .iter()
        .map(|dividend| ring.element(dividend))
        .collect::<Outcome<Vec<Fraction>>>()?;
    let numerators: Vec<Polynomial> = fractions
        .iter()
        .map(|fraction| fraction.numerator().clone())
        .collect();
    let scaled = |(remainder, fraction): (Fraction, &Fraction)| {
        Value::from(ring.expression(&(remainder / Fraction::from(fraction.denominator().clone()))))
    };
    let remainders = basis
        .normal_forms(&numerators)
        .into_iter()
        .zip(&fractions)
        .map(scaled);
    Ok(if call[0].value.members().is_some() {
        Value::list(remainders)
    } else {
        Value::sequence(remainders)
    })
}

struct LeadingTerm {
    /// Each unknown with its exponent.
    powers: Vec<(Expression, u32)>,
    coefficient: Expression,
}

impl LeadingTerm {
    fn of(polynomial: &Argument, order: &Argument) -> Outcome<Self> {
        let order = order.order()?;
        let variables = Variables::of(order.unknowns.iter().cloned(), &[polynomial.expression()?]);
        let fraction = ring::polynomial_in(polynomial, &variables, order.unknowns.len())?;
        let setting = Setting::new(order.unknowns.len()).with_order(order.order.clone());
        let (exponents, coefficient) = setting
            .leading_term(fraction.numerator())
            .ok_or_else(|| polynomial.fault("zero has no leading term"))?;
        Ok(Self {
            powers: order
                .unknowns
                .iter()
                .cloned()
                .map(Expression::from)
                .zip(exponents)
                .collect(),
            coefficient: variables
                .quotient(&Fraction::new(coefficient, fraction.denominator().clone())),
        })
    }

    fn monomial(&self) -> Expression {
        Expression::product(
            self.powers
                .iter()
                .map(|(unknown, exponent)| unknown.pow((*exponent).into())),
        )
    }

    /// This term divided by the greatest monomial that it shares with the other.
    fn apart_from(&self, other: &Self) -> Expression {
        let excess = |((unknown, own), (_, others)): (&(Expression, u32), &(Expression, u32))| {
            unknown.pow(own.saturating_sub(*others).into())
        };
        &self.coefficient * Expression::product(self.powers.iter().zip(&other.powers).map(excess))
    }
}

fn spoly(call: &Call) -> Outcome<Value> {
    let (f, g) = (
        LeadingTerm::of(&call[0], &call[2])?,
        LeadingTerm::of(&call[1], &call[2])?,
    );
    Ok(
        (g.apart_from(&f) * call[0].expression()? - f.apart_from(&g) * call[1].expression()?)
            .into(),
    )
}

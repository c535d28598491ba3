//! Ideals and their arithmetic.

pub mod decomposition;
pub mod quotient_algebra;
mod value;

use crate::algebra::poly::Fraction;
use crate::control::Result;
use crate::geometry::groebner::Rigor;
use crate::geometry::ideal::{Ideal, Space};
use crate::language::{Argument, Builtin, Call, Outcome, Value};
use crate::symbolic::expression::{Expression, Variables};
pub use value::{NamedIdeal, inequations, require_generic};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "ideal(F, vars?, modulus = p, certify = true)",
        help: "The ideal that F generates in the unknowns vars; other names are generic parameters. Coefficients may be algebraic, and the ideal is then over their field. \
               Ideals have =, +, *, ^ and intersect, and remember their bases. \
               Denominators and inequations are saturated away.",
        examples: &[
            (
                "ideal([x], [x, y]) intersect ideal([y], [x, y])",
                "ideal([x*y], [x, y])",
            ),
            (
                "ideal([x + 1], [x], modulus = 2)^2",
                "ideal([x^2 + 1], [x], modulus = 2)",
            ),
        ],
        run: |call| {
            let modulus = call.modulus()?;
            Ok(Value::object(call.certifying(call[0].blame(
                NamedIdeal::of_system(&call.system(0)?, modulus),
            )?)?))
        },
    },
    Builtin {
        signature: "generators(J: ideal)",
        help: "The list of the generators of an ideal, without denominators.",
        examples: &[("generators(ideal([x/2 - y, y^2]))", "[x - 2*y, y^2]")],
        run: |call| Ok(Value::list(call[0].ideal()?.generators())),
    },
    Builtin {
        signature: "gbasis(J: ideal, certify = true)",
        help: "The reduced Groebner basis of an ideal for the order tdeg.",
        examples: &[("gbasis(ideal([x^2 - y, x - 1]))", "[y - 1, x - 1]")],
        run: |call| {
            let named = call.ideal(0)?;
            Ok(Value::list(named.elements(
                if named.field_generators().is_empty() {
                    named.ideal.basis_elements()?
                } else {
                    named.basis()?.polynomials().to_vec()
                },
            )))
        },
    },
    Builtin {
        signature: "normalf(p: scalar, J: ideal, certify = true)",
        help: "The normal form of p modulo an ideal, for the order tdeg.",
        examples: &[("normalf(x^3, ideal([2*x^2 - 1]))", "x/2")],
        run: |call| Ok(normal_form(call)?.into()),
    },
    Builtin {
        signature: "member(p: scalar, J: ideal, certify = true)",
        help: "Whether the polynomial p lies in an ideal.",
        examples: &[("member(x^4 - y^2, ideal([x^2 - y]))", "true")],
        run: |call| Ok(normal_form(call)?.vanishes()?.into()),
    },
    Builtin {
        signature: "lift(p, F, vars?, modulus = p)",
        help: "A list C of polynomials with p = C[1]*F[1] + C[2]*F[2] + ... \
               It is an error if p is not in the ideal of F.",
        examples: &[("lift(1, [x, x - 2], [x])", "[1/2, -1/2]")],
        run: lift,
    },
    Builtin {
        signature: "quotient(J, K, certify = true)",
        help: "The ideal of the polynomials whose products with K lie in J. \
               K is an ideal, a polynomial or a list of them.",
        examples: &[("quotient(ideal([x^2, x*y]), x)", "ideal([x, y])")],
        run: |call| divided(call, Ideal::quotient),
    },
    Builtin {
        signature: "saturate(J, K, certify = true)",
        help: "The ideal of the polynomials whose products with some power of K lie in J. \
               It removes the components of J that lie inside the zeros of K.",
        examples: &[("saturate(ideal([x^2, x*y]), y)", "ideal([x], [x, y])")],
        run: |call| divided(call, Ideal::saturation),
    },
    Builtin {
        signature: "eliminate(J, vars, certify = true)",
        help: "The polynomials of J that hold none of vars, as an ideal in the other unknowns.",
        examples: &[(
            "eliminate(ideal([x - t^2, y - t^3]), [t])",
            "ideal([x^3 - y^2], [x, y])",
        )],
        run: eliminate,
    },
    Builtin {
        signature: "dim(J, certify = true)",
        help: "The dimension of the solutions of an ideal, or -1 if it has none.",
        examples: &[("dim(ideal([x*y, x*z]))", "2")],
        run: |call| {
            Ok(call
                .ideal(0)?
                .ideal
                .dimension()?
                .map_or(-1, |d| d as i64)
                .into())
        },
    },
    Builtin {
        signature: "degree(J: ideal, certify = true)",
        help: "The degree of an ideal. If it has finitely many solutions, their number with multiplicity.",
        examples: &[("degree(ideal([x^2, y^3 - x]))", "6")],
        run: |call| Ok(call.ideal(0)?.with_same_staircase()?.degree()?.into()),
    },
    Builtin {
        signature: "hilbert_series(J, t, certify = true)",
        help: "The fraction whose coefficient of t^k counts the standard monomials of degree k, \
               for the order tdeg.",
        examples: &[("hilbert_series(ideal([x*y]), t)", "(1 + t)/(1 - t)")],
        run: hilbert_series,
    },
];

impl Call<'_> {
    /// With no step of its bases resting on chance, if the call asks for that.
    pub fn certifying(&self, mut named: NamedIdeal) -> Outcome<NamedIdeal> {
        if self.rigor()? == Rigor::Certified {
            named.ideal = Ideal::new(
                Space {
                    rigor: Rigor::Certified,
                    ..named.ideal.space().clone()
                },
                named.ideal.generators().to_vec(),
            );
        }
        Ok(named)
    }

    pub fn ideal(&self, position: usize) -> Outcome<NamedIdeal> {
        self.certifying(self[position].ideal()?)
    }
}

impl Argument {
    /// An ideal, or a system in which every name is an unknown.
    pub fn ideal(&self) -> Outcome<NamedIdeal> {
        match self.value.downcast::<NamedIdeal>() {
            Some(named) => Ok(named.clone()),
            None if self.value.members().is_none() => Err(self.expected("an ideal")),
            None => self.blame(NamedIdeal::of_system(&self.system(None)?, None)),
        }
    }
}

fn normal_form(call: &Call) -> Outcome<Expression> {
    let mut named = call.ideal(1)?.admitting(&[call[0].zero_form()?])?;
    let element = named.element(&call[0])?;
    let remainder = named.basis()?.normal_form(element.numerator());
    Ok(named.expression(&(remainder / Fraction::from(element.denominator().clone()))))
}

fn lift(call: &Call) -> Outcome<Value> {
    let (named, given) = match call[1].value.downcast::<NamedIdeal>() {
        Some(named) if call.get(2).is_none() => (named.clone(), named.generators()),
        _ => {
            let mut system = call.system(1)?;
            if !system.conditions.is_empty() {
                return Err(call[1].expected("polynomials or equations"));
            }
            if call.get(2).is_none() {
                let names = call[0].zero_form()?.symbols().into_iter();
                let others: Vec<_> = names
                    .filter(|name| !system.unknowns.contains(name))
                    .collect();
                system.unknowns.extend(others);
            }
            let named = NamedIdeal::new(&[], &system.unknowns, call.modulus()?)?;
            (named, system.equations)
        }
    };
    let mut named = named.admitting(&[&given[..], &[call[0].zero_form()?]].concat())?;
    let member = named.element(&call[0])?;
    let generators = given.into_iter().map(|p| named.element(&call[1].with(p)));
    let generators = generators.collect::<Outcome<Vec<Fraction>>>()?;
    named.require_field()?;
    let relations = named.ideal.generators().iter().filter(|own| {
        own.main_variable() >= Some(named.unknowns().len())
            && named.variables.expression(own).vanishes() == Ok(true)
    });
    let numerators: Vec<_> = generators
        .iter()
        .map(|f| f.numerator())
        .chain(relations)
        .cloned()
        .collect();
    let cofactors = (named
        .ideal
        .space()
        .cofactors(member.numerator(), &numerators)?)
    .ok_or_else(|| call[0].fault("this polynomial is not in the ideal"))?;
    Ok(Value::list(cofactors.iter().zip(&generators).map(
        |(cofactor, generator)| {
            let scale = Fraction::new(
                generator.denominator().clone(),
                member.denominator().clone(),
            );
            named.expression(&(cofactor * scale))
        },
    )))
}

fn divided(call: &Call, divide: fn(&Ideal, &Ideal) -> Result<Ideal>) -> Outcome<Value> {
    let dividend = call.ideal(0)?;
    let divisor = match call[1].value.downcast::<NamedIdeal>() {
        Some(named) => named.clone(),
        None => call[1].blame(dividend.beside(&call[1].expressions()?))?,
    };
    let (dividend, divisor) = dividend.joined(&divisor)?;
    Ok(dividend.holding(divide(&dividend.ideal, &divisor)?))
}

fn eliminate(call: &Call) -> Outcome<Value> {
    let named = call.ideal(0)?;
    let (unknowns, names) = (named.unknowns(), call[1].symbols()?);
    let mut removed = Vec::new();
    for name in &names {
        let position = unknowns.iter().position(|unknown| unknown == name);
        let absent = || call[1].fault(format!("{name} is not an unknown of the ideal"));
        removed.push(position.ok_or_else(absent)?);
    }
    let atoms = named.variables.atoms().iter().enumerate();
    let kept = atoms.filter(|(position, _)| !removed.contains(position));
    Ok(Value::object(NamedIdeal {
        variables: Variables::new(kept.map(|(_, atom)| atom.clone())),
        ideal: named.ideal.eliminate(&removed)?,
    }))
}

fn hilbert_series(call: &Call) -> Outcome<Value> {
    let series = call.ideal(0)?.with_same_staircase()?.hilbert_series()?;
    let name = call[1].symbol()?;
    let numerator = Variables::new([&name]).expression(&series.numerator);
    let pole = Expression::one() - Expression::from(name);
    Ok((numerator / pole.pow(series.dimension as i64)).into())
}

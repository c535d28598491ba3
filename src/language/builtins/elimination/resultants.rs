//! Resultants in several unknowns, and eliminants.

use super::Equations;
use super::eliminant::eliminant_coefficients;
use crate::algebra::poly::Fraction;
use crate::geometry::elimination::{
    self, EliminantMethod, ResultantMethod, form_degree, homogenized,
};
use crate::geometry::polytope::Laurent;
use crate::language::builtins::matrices::linear_algebra::in_modulus;
use crate::language::{Builtin, Call, Outcome, Value};
use crate::symbolic::expression::Expression;
use crate::symbolic::expression::matrix::reduced;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "resultant(F: list|set, vars?: list|set|name, method = macaulay|traces|bezout, modulus = p, certify = true)",
        help: "The resultant of n forms in n unknowns, or of n + 1 polynomials in n unknowns. It is zero just when they have a common root in projective space, and 1 for the pure powers x1^d1, .., xn^dn. `macaulay` divides Macaulay's determinant by its minor; `traces` is the Schur polynomial in the system's traces; `bezout` is Sylvester's determinant for three ternary forms of one degree, and otherwise Dixon's divided by its extra factor.",
        examples: &[
            (
                "resultant([a*x^2 + y*z, y^2 + x*z, z^2 + x*y], [x, y, z])",
                "a*(a + 1)^3",
            ),
            (
                "resultant([x + y - 1, x - y, x*y - c], [x, y], method = traces)",
                "1 - 4*c",
            ),
        ],
        run: resultant,
    },
    Builtin {
        signature: "discrim(f: scalar, vars: list|set, certify = true)",
        help: "The discriminant of a form, up to sign. It is zero just when the hypersurface f = 0 is singular.",
        examples: &[("discrim(x^2 + y^2 + z^2 + c*x*y, [x, y, z])", "4 - c^2")],
        run: discriminant,
    },
    Builtin {
        signature: "discriminant(f: scalar, vars: list|set, certify = true)",
        help: "The same as discrim.",
        examples: &[("discriminant(x^2 + c*x*y + y^2, [x, y])", "4 - c^2")],
        run: discriminant,
    },
    Builtin {
        signature: "sparse_resultant(F, vars?, certify = true)",
        help: "The resultant, up to sign, of n + 1 Laurent polynomials in n unknowns, for the terms that they have. It is zero when they have a common root with no zero coordinate. For general coefficients it is irreducible, or 1 if having such a root is more than one condition.",
        examples: &[(
            "sparse_resultant([a*x + b*y, c*x + d*y, x*y - 1], [x, y])^2",
            "(a*d - b*c)^2",
        )],
        run: sparse_resultant,
    },
    Builtin {
        signature: "canny_emiris(F, vars?)",
        help: "A matrix of the coefficients of F whose determinant is a nonzero multiple of the sparse resultant.",
        examples: &[(
            "det(canny_emiris([a*x + b/x, x^2 - c], [x]))^2",
            "(a*c + b)^2",
        )],
        run: canny_emiris,
    },
    Builtin {
        signature: "eliminant(F, vars?, x: name|equation, method = residue|groebner, certify = true)",
        help: "The primitive polynomial whose roots are the values of the unknown x at the solutions of F, with multiplicity and no other factor. With `w = h` for x, it is the polynomial in w for the values of h. `groebner`, the default, works in the quotient algebra; `residue` finds the power sums of the roots from residues.",
        examples: &[
            (
                "eliminant([x^2 + y^2 - 1, y - a*x], [x, y], x)",
                "a^2*x^2 + x^2 - 1",
            ),
            (
                "eliminant([x^2 - 2, y^2 - 3], [x, y], w = x + y, method = residue)",
                "w^4 - 10*w^2 + 1",
            ),
        ],
        run: eliminant,
    },
];

impl Equations<'_> {
    fn require_forms(&self, advice: &str) -> Outcome<()> {
        match self
            .fractions
            .iter()
            .position(|form| form_degree(form.numerator(), self.unknowns.len()).is_none())
        {
            Some(index) => Err(self.argument.fault(format!(
                "{} is not homogeneous in the unknowns; {advice}",
                self.expressions[index].abridged()
            ))),
            None => Ok(()),
        }
    }

    fn overdetermined(&self) -> Outcome<Vec<Laurent>> {
        if self.fractions.len() != self.unknowns.len() + 1 || self.unknowns.is_empty() {
            return Err(self.miscount("n + 1 polynomials in n unknowns are needed"));
        }
        self.laurent()
    }
}

fn resultant(call: &Call) -> Outcome<Value> {
    let modulus = call.modulus()?;
    let forms = match &modulus {
        Some(prime) => call[0].with(Value::list(
            call[0]
                .expressions()?
                .iter()
                .map(|form| call[0].blame(reduced(form, prime)))
                .collect::<Outcome<Vec<_>>>()?,
        )),
        None => call[0].clone(),
    };
    let system = Equations::new(&forms, call.get(1))?;
    system.require_polynomials()?;
    let method = match call.choice("method") {
        Some("macaulay") => ResultantMethod::Macaulay,
        Some("traces") => ResultantMethod::Traces,
        Some(_) => ResultantMethod::Bezout,
        None => ResultantMethod::Automatic,
    };
    let count = system.unknowns.len();
    let value = if system.fractions.len() == count && count > 0 {
        system.require_forms(
            "n polynomials in n unknowns must be forms, or else eliminant applies",
        )?;
        elimination::resultant(&system.fractions, method, call.rigor()?)?
    } else if system.fractions.len() == count + 1 {
        let form = |fraction: &Fraction| {
            Fraction::coprime(
                homogenized(fraction.numerator(), count),
                fraction.denominator().rename(|parameter| parameter + 1),
            )
        };
        let forms: Vec<Fraction> = system.fractions.iter().map(form).collect();
        elimination::resultant(&forms, method, call.rigor()?)?.rename(|parameter| parameter - 1)
    } else {
        return Err(system
            .miscount("a resultant needs n forms or n + 1 polynomials in n unknowns")
            .with_hint("eliminate takes any number".to_string()));
    };
    Ok(in_modulus(&system.variables.quotient(&value), modulus.as_ref())?.into())
}

fn discriminant(call: &Call) -> Outcome<Value> {
    let system = Equations::of(call)?;
    system.require_polynomials()?;
    system.require_forms("the discriminant in a list of unknowns is that of a form")?;
    let value = call[0].blame(elimination::discriminant(
        &system.fractions[0],
        system.unknowns.len(),
        call.rigor()?,
    ))?;
    Ok(system.variables.quotient(&value).into())
}

fn sparse_resultant(call: &Call) -> Outcome<Value> {
    let system = Equations::of(call)?;
    Ok(system
        .variables
        .quotient(&elimination::sparse_resultant(
            &system.overdetermined()?,
            call.rigor()?,
        )?)
        .into())
}

fn canny_emiris(call: &Call) -> Outcome<Value> {
    let system = Equations::of(call)?;
    Ok(elimination::canny_emiris(&system.overdetermined()?)?
        .map(|entry| system.variables.expression(entry))
        .into())
}

fn eliminant(call: &Call) -> Outcome<Value> {
    let (wanted, names) = (
        &call[call.arguments().len() - 1],
        call.get(2).map(|_| &call[1]),
    );
    let mut system = call[0].system(names)?;
    let (name, quantity) = match wanted.symbol() {
        Ok(name) => {
            if !system.unknowns.contains(&name) {
                system.unknowns.push(name.clone());
            }
            (name.clone(), Expression::from(name))
        }
        Err(_) => {
            let (name, quantity) = wanted.named()?;
            let quantity = quantity.expression()?;
            let is_parameter = !system.unknowns.contains(&name)
                && system
                    .equations
                    .iter()
                    .chain([&quantity])
                    .any(|part| part.depends_on(&name));
            if is_parameter {
                return Err(wanted.fault(format!(
                    "`{name}` is a parameter of the system, so the eliminant needs another name"
                )));
            }
            (name, quantity)
        }
    };
    let method = if call.choice("method") == Some("residue") {
        EliminantMethod::Residue
    } else {
        EliminantMethod::Groebner
    };
    let coefficients = eliminant_coefficients(&call[0], &system, &quantity, method, call.rigor()?)?;
    Ok(Expression::from_coefficients(&coefficients, &name.into()).into())
}

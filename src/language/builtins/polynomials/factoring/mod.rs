//! Factors, greatest common divisors and primes.

mod coefficients;
mod product;

use crate::algebra::arith::{Integer, Rationals};
use crate::algebra::factor::{Factor, integer};
use crate::algebra::poly::{Univariate, UnivariateRing};
use crate::control::checkpoint;
use crate::language::{Argument, Builtin, Call, Outcome, Value};
use crate::symbolic::expression::{Expression, Expressions};
pub use coefficients::reduced;
use coefficients::{Coefficients, Common, Depth, Parts};
pub use product::Product;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "factor(e, alpha?, modulus = p)",
        help: "A polynomial or fraction as a product of irreducible factors, over the field that its coefficients and the algebraic numbers alpha generate, or modulo a prime. The product multiplies out under arithmetic and `=`. It goes into lists, sets and equations.",
        examples: &[
            ("factor(2*x^3 - 2*x*y^2)", "2*x*(x + y)*(x - y)"),
            ("factor(x^2 - 2, sqrt(2))", "(x - sqrt(2))*(x + sqrt(2))"),
            ("factor(x^2 + y^2, modulus = 2)", "(x + y)^2"),
        ],
        run: |call| factor(call, &call[0]),
    },
    Builtin {
        signature: "factors(p: scalar, alpha?, modulus = p)",
        help: "`[c, [[f, m], ..]]`, where p is c times the irreducible f to the powers m. Over the rationals each f is primitive with a positive leading coefficient, and otherwise monic.",
        examples: &[("factors(2*x^3 + 4*x^2 + 2*x)", "[2, [[x, 1], [x + 1, 2]]]")],
        run: |call| listed(call, Depth::Irreducible),
    },
    Builtin {
        signature: "sqrfree(p: scalar, modulus = p)",
        help: "Like `factors`, but with one squarefree factor for each multiplicity, which takes only gcds.",
        examples: &[(
            "sqrfree((x^2 - 1)^2*(x + 2))",
            "[1, [[x + 2, 1], [x^2 - 1, 2]]]",
        )],
        run: |call| listed(call, Depth::Squarefree),
    },
    Builtin {
        signature: "irreduc(p: scalar, alpha?, modulus = p)",
        help: "Whether p is irreducible over the field that `factor` would use.",
        examples: &[("irreduc(x^2 + 1), irreduc(x^2 + 1, I)", "true, false")],
        run: |call| {
            Ok(matches!(
                parts(call, Depth::Irreducible)?.factors[..],
                [Factor {
                    multiplicity: 1,
                    ..
                }]
            )
            .into())
        },
    },
    Builtin {
        signature: "gcd(a: scalar, b: scalar, more..., modulus = p)",
        help: "The greatest common divisor of integers or polynomials. It is monic modulo a prime and with algebraic coefficients, and primitive if a coefficient is a fraction.",
        examples: &[
            ("gcd(2*x^2 - 2*y^2, 4*x + 4*y)", "2*x + 2*y"),
            ("gcd(x^2 + 1, x + 2, modulus = 5)", "x + 2"),
        ],
        run: |call| common(call, Common::Divisor),
    },
    Builtin {
        signature: "lcm(a: scalar, more..., modulus = p)",
        help: "The least common multiple, normalised like `gcd`.",
        examples: &[("lcm(x^2 - 1, x + 1)", "x^2 - 1"), ("lcm(4, 6, 10)", "60")],
        run: |call| common(call, Common::Multiple),
    },
    Builtin {
        signature: "gcdex(a: scalar, b: scalar, x: name, s?: name, t?: name)",
        help: "The monic gcd g of a and b as polynomials in x. The names s and t are assigned the polynomials of least degree with `s*a + t*b = g`.",
        examples: &[(
            "g := gcdex(x^2 - 1, x - 2, x, 's', 't'): [g, s, t]",
            "[1, 1/3, -x/3 - 2/3]",
        )],
        run: extended_gcd,
    },
    Builtin {
        signature: "ifactor(n: number)",
        help: "An integer or a fraction as a product of primes. Elliptic curves suit factors of up to about 20 digits.",
        examples: &[("ifactor(2^32 + 1)", "641*6700417")],
        run: factor_rational,
    },
    Builtin {
        signature: "ifactors(n: integer)",
        help: "`[sign, [[p, m], ..]]`, where n is the sign times the primes p to the powers m.",
        examples: &[("ifactors(-12)", "[-1, [[2, 2], [3, 1]]]")],
        run: |call| Ok(list(integer_parts(&call[0].integer()?))),
    },
    Builtin {
        signature: "isprime(n: integer)",
        help: "Whether n is prime. Below 2^64 that is proved; above, it is the Baillie-PSW test, which has no known exception.",
        examples: &[("isprime(2^127 - 1)", "true")],
        run: |call| Ok(integer::is_prime(&call[0].integer()?).into()),
    },
    Builtin {
        signature: "nextprime(n: integer)",
        help: "The least prime above n.",
        examples: &[("nextprime(2^31)", "2147483659")],
        run: next_prime,
    },
];

/// The field of the given scalars and of the algebraic numbers in the second argument.
fn field(call: &Call, values: &[Expression]) -> Outcome<Coefficients> {
    let mut values = values.to_vec();
    for generator in call.get(1).map(Argument::one_or_many).unwrap_or_default() {
        let value = generator.expression()?;
        if !value.is_algebraic_number() {
            return Err(generator.expected("an algebraic number, such as sqrt(2) or I"));
        }
        if call.modulus()?.is_some() {
            return Err(
                generator.fault("an algebraic number cannot be given together with a modulus")
            );
        }
        values.push(value);
    }
    Coefficients::of(call, &values)
}

fn parts(call: &Call, depth: Depth) -> Outcome<Parts> {
    let value = call[0].polynomial_modulo(call.modulus()?.as_ref())?;
    call[0].blame(field(call, std::slice::from_ref(&value))?.factor(&value, depth))
}

fn list(parts: Parts) -> Value {
    let pair = |factor: Factor<Expression>| {
        Value::list([
            Value::from(factor.base),
            i64::from(factor.multiplicity).into(),
        ])
    };
    Value::list([
        parts.constant.into(),
        Value::list(parts.factors.into_iter().map(pair)),
    ])
}

fn listed(call: &Call, depth: Depth) -> Outcome<Value> {
    parts(call, depth).map(list)
}

fn factor(call: &Call, argument: &Argument) -> Outcome<Value> {
    let members = || {
        argument
            .items()?
            .iter()
            .map(|item| factor(call, item))
            .collect::<Outcome<Vec<_>>>()
    };
    match &argument.value {
        Value::List(_) => return members().map(Value::list),
        Value::Set(_) => return members().map(Value::set),
        Value::Relation(relation) => {
            let [left, right] = [&relation.left, &relation.right]
                .map(|side| factor(call, &argument.with(side.clone())));
            return Ok(Value::relation(left?, relation.comparison, right?));
        }
        _ => {}
    }
    let value = match call.modulus()? {
        Some(prime) => argument.polynomial_modulo(Some(&prime))?,
        None => argument.expression()?,
    };
    let field = field(call, std::slice::from_ref(&value))?;
    if value.is_constant() {
        return Ok(value.into());
    }
    let sides = match value.denominator() {
        denominator if denominator.is_constant() => [value.clone(), Expression::one()],
        denominator => [value.numerator(), denominator],
    };
    let [above, below] = sides.map(|side| argument.blame(field.factor(&side, Depth::Irreducible)));
    let (above, below) = (above?, below?);
    let constant = above.constant.divide(&below.constant)?;
    // Modulo a prime the product stands for what it spells, which is congruent to the input.
    let powers = above
        .factors
        .iter()
        .map(|factor| factor.base.pow(factor.multiplicity.into()));
    let expanded = if matches!(field, Coefficients::Modular(_)) {
        Expression::product(powers) * &constant
    } else {
        value
    };
    Ok(Product::value(
        expanded,
        constant,
        above.factors,
        below.factors,
    ))
}

fn common(call: &Call, kind: Common) -> Outcome<Value> {
    let modulus = call.modulus()?;
    let values = call
        .arguments()
        .iter()
        .map(|argument| argument.polynomial_modulo(modulus.as_ref()));
    let values: Vec<Expression> = values.collect::<Outcome<_>>()?;
    Ok(Coefficients::of(call, &values)?
        .common(kind, &values)?
        .into())
}

fn extended_gcd(call: &Call) -> Outcome<Value> {
    let unknown = call[2].symbol()?;
    let [a, b] = [
        call[0].polynomial_in(&unknown)?,
        call[1].polynomial_in(&unknown)?,
    ]
    .map(Univariate::new);
    let rational = |part: &Univariate<Expression>| {
        part.coefficients()
            .iter()
            .map(|value| value.as_rational().cloned())
            .collect::<Option<Univariate<_>>>()
    };
    let parts = match rational(&a).zip(rational(&b)) {
        Some((a, b)) => {
            let bezout = UnivariateRing(Rationals).extended_gcd(&a, &b);
            [bezout.gcd, bezout.left, bezout.right]
                .map(|part| part.map(|value| Expression::from(value.clone())))
        }
        None => {
            let bezout = UnivariateRing(Expressions).extended_gcd(&a, &b);
            [bezout.gcd, bezout.left, bezout.right]
        }
    };
    let [gcd, left, right] = parts
        .map(|part| Expression::from_coefficients(part.coefficients(), &unknown.clone().into()));
    for (target, value) in call.arguments()[3..].iter().zip([left, right]) {
        call.assign(target, value.into())?;
    }
    Ok(gcd.into())
}

fn integer_parts(number: &Integer) -> Parts {
    integer::factor(number).map(Expression::from, Expression::from)
}

fn factor_rational(call: &Call) -> Outcome<Value> {
    let number = call[0].rational()?;
    let [above, below] = [number.numerator(), number.denominator()].map(integer_parts);
    Ok(Product::value(
        number.into(),
        above.constant,
        above.factors,
        below.factors,
    ))
}

fn next_prime(call: &Call) -> Outcome<Value> {
    let mut candidate = call[0].integer()?.max(Integer::ONE) + Integer::ONE;
    while !integer::is_prime(&candidate) {
        checkpoint();
        candidate += &Integer::ONE;
    }
    Ok(candidate.into())
}

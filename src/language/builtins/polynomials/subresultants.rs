//! Eliminating one unknown from two or more polynomials, and interpolation in one unknown.

use super::factoring::reduced;
use crate::algebra::arith::Ring;
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::resultant::{Method, resultant_system};
use crate::algebra::poly::{Fraction, Polynomial, Polynomials, Univariate, UnivariateRing};
use crate::control::{checkpoint, reserve};
use crate::language::{Argument, Builtin, Call, Outcome, Value, counted};
use crate::symbolic::expression::{Expression, Expressions, Symbol, Variables};

/// About a gigabyte of entries.
const MAX_MATRIX_SIZE: usize = 3000;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "resultant(f: scalar|equation, g: scalar|equation, x: name, modulus = p, certify = true)",
        help: "The resultant of f and g in x, which is the determinant of `sylvester(f, g, x)`. It vanishes where they have a common root or both leading coefficients vanish. `certify = true` rules out sparse interpolation.",
        examples: &[
            ("resultant(x^2 - a, x - b, x)", "b^2 - a"),
            ("resultant(x^2 + 1, x + 2, x, modulus = 5)", "0"),
        ],
        run: resultant,
    },
    Builtin {
        signature: "discrim(f: scalar|equation, x?: name, modulus = p, certify = true)",
        help: "The discriminant `(-1)^(n*(n - 1)/2)*resultant(f, diff(f, x), x)/lcoeff(f, x)`, where n is the degree in x. It vanishes where f has a multiple root.",
        examples: &[("discrim(a*x^2 + b*x + c, x)", "b^2 - 4*a*c")],
        run: discriminant,
    },
    Builtin {
        signature: "discriminant(f: scalar|equation, x?: name, modulus = p, certify = true)",
        help: "The same as `discrim`.",
        examples: &[("discriminant(x^3 + p*x + q, x)", "-4*p^3 - 27*q^2")],
        run: discriminant,
    },
    Builtin {
        signature: "subresultants(f: scalar, g: scalar, x: name)",
        help: "The list of f, g and their subresultant polynomials that are not zero, from the highest index down. The last is a multiple of their gcd in x, and their resultant if that is not zero.",
        examples: &[(
            "subresultants(x^3 + p*x + q, 3*x^2 + p, x)",
            "[x^3 + p*x + q, 3*x^2 + p, 6*p*x + 9*q, 4*p^3 + 27*q^2]",
        )],
        run: subresultants,
    },
    Builtin {
        signature: "sylvester(f: scalar, g: scalar, x: name)",
        help: "Sylvester's matrix: the rows of f come first, and the powers of x fall.",
        examples: &[(
            "sylvester(x^2 + a, x + b, x)",
            "matrix([[1, 0, a], [1, b, 0], [0, 1, b]])",
        )],
        run: sylvester,
    },
    Builtin {
        signature: "bezout(f: scalar, g: scalar, x: name)",
        help: "Bezout's matrix, whose size is the larger degree and whose determinant is the resultant.",
        examples: &[(
            "bezout(x^2 + a, x^2 + b*x, x)",
            "matrix([[-a, -a*b], [b, -a]])",
        )],
        run: bezout,
    },
    Builtin {
        signature: "resultant_system(F: list|set, x: name)",
        help: "Polynomials without x that all vanish exactly where F has a common root in x, or all its leading coefficients vanish.",
        examples: &[(
            "resultant_system([x - a, x - b, x - c], x)",
            "[a - b, a - c]",
        )],
        run: system_of_resultants,
    },
    Builtin {
        signature: "prem(a: scalar, b: scalar, x: name)",
        help: "The pseudo-remainder: the remainder of `lcoeff(b, x)^(degree(a, x) - degree(b, x) + 1)*a` by b, which needs no fractions.",
        examples: &[("prem(x^2 + 1, a*x + 1, x)", "a^2 + 1")],
        run: pseudo_remainder,
    },
    Builtin {
        signature: "interp(points: list, values: list, x: scalar)",
        help: "The polynomial in x of least degree that takes the values at the points.",
        examples: &[("interp([0, 1, 2], [1, 2, 5], x)", "x^2 + 1")],
        run: interpolate,
    },
];

/// Polynomials in an unknown, which is variable 0, as fractions whose denominators do not hold it.
struct Operands {
    variables: Variables,
    fractions: Vec<Fraction>,
}

impl Operands {
    fn new(call: &Call, arguments: &[Argument], unknown: &Symbol) -> Outcome<Self> {
        let modulus = call.modulus()?;
        let value = |argument: &Argument| {
            let value = argument.zero_form()?;
            argument.blame(value.require_polynomial_in(unknown))?;
            argument.blame(
                modulus
                    .as_ref()
                    .map_or_else(|| Ok(value.clone()), |prime| reduced(&value, prime)),
            )
        };
        let values: Vec<Expression> = arguments.iter().map(value).collect::<Outcome<_>>()?;
        let variables = Variables::of([unknown.clone()], &values);
        let fractions = values
            .iter()
            .zip(arguments)
            .map(|(value, argument)| argument.blame(variables.fraction(value)))
            .collect::<Outcome<_>>()?;
        Ok(Self {
            variables,
            fractions,
        })
    }

    fn pair(call: &Call) -> Outcome<Self> {
        Self::new(call, &call.arguments()[..2], &call[2].symbol()?)
    }

    fn numerator(&self, index: usize) -> &Polynomial {
        self.fractions[index].numerator()
    }

    fn degree(&self, index: usize) -> u32 {
        self.numerator(index).degree(0)
    }

    /// From a form in the numerators' coefficients with these degrees, the same form in the operands'.
    fn scaled(&self, form: Polynomial, degrees: &[u32]) -> Expression {
        let powers = self
            .fractions
            .iter()
            .zip(degrees)
            .map(|(fraction, &degree)| fraction.denominator().pow(degree.into()));
        self.variables
            .quotient(&Fraction::new(form, powers.product()))
    }
}

fn method(call: &Call) -> Outcome<Method> {
    Ok(match call.modulus()? {
        Some(prime) => Method::Modulo(prime),
        None if call.switch("certify")? => Method::Certain,
        None => Method::Fastest,
    })
}

fn resultant(call: &Call) -> Outcome<Value> {
    let pair = Operands::pair(call)?;
    let resultant = method(call)?.resultant(pair.numerator(0), pair.numerator(1), 0);
    Ok(pair
        .scaled(resultant, &[pair.degree(1), pair.degree(0)])
        .into())
}

fn discriminant(call: &Call) -> Outcome<Value> {
    let unknown = match call.get(1) {
        Some(name) => name.symbol()?,
        None => call[0]
            .sole_symbol()?
            .ok_or_else(|| call[0].expected("a polynomial that is not constant"))?,
    };
    let operand = Operands::new(call, &call.arguments()[..1], &unknown)?;
    let discriminant = method(call)?.discriminant(operand.numerator(0), 0);
    Ok(operand
        .scaled(discriminant, &[2 * operand.degree(0).saturating_sub(1)])
        .into())
}

fn subresultants(call: &Call) -> Outcome<Value> {
    let pair = Operands::pair(call)?;
    let chain = pair
        .numerator(0)
        .subresultants(pair.numerator(1), 0)
        .into_iter()
        .enumerate()
        .rev();
    let scaled = chain.map(|(index, entry)| {
        pair.scaled(entry, &[1, 0].map(|side| pair.degree(side) - index as u32))
    });
    let operands = pair
        .fractions
        .iter()
        .map(|fraction| pair.variables.quotient(fraction));
    Ok(Value::list(
        operands.chain(scaled).filter(|entry| !entry.is_zero()),
    ))
}

fn pseudo_remainder(call: &Call) -> Outcome<Value> {
    let pair = Operands::pair(call)?;
    let [a, b] = [0, 1].map(|index| pair.numerator(index).coefficients_in(0));
    if b.is_zero() {
        return Err(call[1].fault("division by zero"));
    }
    let remainder =
        Polynomial::from_coefficients(&UnivariateRing(Polynomials).pseudo_div_rem(&a, &b).1, 0);
    Ok(pair
        .scaled(
            remainder,
            &[1, (a.length() + 1).saturating_sub(b.length()) as u32],
        )
        .into())
}

fn system_of_resultants(call: &Call) -> Outcome<Value> {
    let system = Operands::new(call, &call[0].items()?, &call[1].symbol()?)?;
    let numerators: Vec<Polynomial> = system
        .fractions
        .into_iter()
        .map(Fraction::into_numerator)
        .collect();
    Ok(Value::list(
        resultant_system(&numerators, 0)
            .iter()
            .map(|part| system.variables.expression(part)),
    ))
}

type Dense = Univariate<Expression>;

/// The matrix of some combinations of a call's two polynomials; its size follows from their degrees.
fn coefficient_matrix(
    call: &Call,
    size: fn(usize, usize) -> usize,
    rows: fn(&Dense, &Dense) -> Vec<Dense>,
) -> Outcome<Value> {
    let unknown = call[2].symbol()?;
    let [f, g] = [
        call[0].polynomial_in(&unknown)?,
        call[1].polynomial_in(&unknown)?,
    ]
    .map(Univariate::new);
    let size = size(f.degree().unwrap_or(0), g.degree().unwrap_or(0));
    if size > MAX_MATRIX_SIZE {
        return Err(call.fault(format!(
            "the matrix would have {size} rows: the limit is {MAX_MATRIX_SIZE}"
        )));
    }
    reserve(2 * size * size * size_of::<Expression>());
    if f.is_zero() || g.is_zero() {
        return Ok(Matrix::<Expression>::zero(size.max(1), size.max(1)).into());
    }
    let rows = rows(&f, &g);
    Ok(Matrix::from_fn(size, size, |row, column| {
        rows[row].coefficient(size - 1 - column)
    })
    .into())
}

fn shifts(a: &Dense, count: usize) -> impl Iterator<Item = Dense> {
    (0..count).rev().map(|shift| a.shift_up(shift))
}

fn sylvester(call: &Call) -> Outcome<Value> {
    coefficient_matrix(
        call,
        |m, n| m + n,
        |f, g| {
            shifts(f, g.length() - 1)
                .chain(shifts(g, f.length() - 1))
                .collect()
        },
    )
}

/// What the rows of `g` in Sylvester's matrix become when those of `f` clear their first columns.
fn bezout_rows(f: &Dense, g: &Dense) -> Vec<Dense> {
    let (ring, m, n) = (UnivariateRing(Expressions), f.length() - 1, g.length() - 1);
    if m < n {
        let mut rows = bezout_rows(g, f);
        if m * n % 2 == 1 {
            rows[0] = ring.neg(&rows[0]);
        }
        return rows;
    }
    let raised = g.shift_up(m - n);
    let mut rows: Vec<Dense> = Vec::new();
    for step in 0..n {
        checkpoint();
        let cross = ring.sub(
            &ring.scale(&raised, &f.coefficient(m - step)),
            &ring.scale(f, &g.coefficient(n - step)),
        );
        rows.push(ring.add(
            &rows.last().cloned().unwrap_or_default().shift_up(1),
            &cross,
        ));
    }
    rows.into_iter().rev().chain(shifts(g, m - n)).collect()
}

fn bezout(call: &Call) -> Outcome<Value> {
    coefficient_matrix(call, usize::max, bezout_rows)
}

/// By Newton's divided differences.
fn interpolate(call: &Call) -> Outcome<Value> {
    let scalars = |list: &Argument| {
        list.items()?
            .iter()
            .map(Argument::scalar)
            .collect::<Outcome<Vec<_>>>()
    };
    let (points, mut differences, argument) =
        (scalars(&call[0])?, scalars(&call[1])?, call[2].scalar()?);
    if points.len() != differences.len() {
        return Err(call[1].fault(format!(
            "{} cannot take {}",
            counted(points.len(), "point"),
            counted(differences.len(), "value")
        )));
    }
    for order in 1..points.len() {
        for index in (order..points.len()).rev() {
            checkpoint();
            let (rise, run) = (
                &differences[index] - &differences[index - 1],
                &points[index] - &points[index - order],
            );
            if run.is_zero() {
                return Err(call[0].fault(format!(
                    "the point {} is given twice",
                    points[index].abridged()
                )));
            }
            differences[index] = rise.divide(&run)?;
        }
    }
    let falling = points.iter().zip(&differences).rev();
    Ok(falling
        .fold(Expression::zero(), |sum, (point, difference)| {
            sum * (&argument - point) + difference
        })
        .into())
}

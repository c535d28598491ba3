//! Counting the roots of a polynomial in one variable.

use crate::algebra::arith::{Integer, Integers, Rational, Sign};
use crate::algebra::poly::Univariate;
use crate::algebra::roots::sturm::{self, End, OrderedRing};
use crate::algebra::roots::{
    Algebraic, Algebraics, half_plane_counts, half_plane_counts_of, hurwitz_determinants, symmetric,
};
use crate::language::{Argument, Bound, Builtin, Call, Outcome, Record, Value};
use crate::symbolic::expression::{Expression, Expressions};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "sturm(p: scalar, x: name, a: number, b: number)",
        help: "The number of distinct real roots of p with a < x <= b, by Sturm's theorem. The ends may be infinite, and the coefficients real algebraic numbers.",
        examples: &[
            ("sturm(x^3 - 2*x, x, 0, infinity)", "1"),
            ("sturm(x^2 + 2*sqrt(2)*x + 1, x, -10, 10)", "2"),
        ],
        run: |call| count(call, Count::Tarski(None)),
    },
    Builtin {
        signature: "sturmseq(p: scalar, x: name)",
        help: "The Sturm sequence: p, its derivative, and each negated remainder, unscaled. Other names count as generic.",
        examples: &[(
            "sturmseq(x^2 + b*x + c, x)",
            "[x^2 + b*x + c, 2*x + b, b^2/4 - c]",
        )],
        run: sturm_sequence,
    },
    Builtin {
        signature: "tarski_query(p: scalar, g: scalar, x: name, a: number, b: number)",
        help: "Of the distinct roots of p with a < x <= b, the number where g > 0, less the number where g < 0.",
        examples: &[(
            "tarski_query(x^3 - 2*x, x - 1, x, -infinity, infinity)",
            "-1",
        )],
        run: |call| count(call, Count::Tarski(Some(&call[1]))),
    },
    Builtin {
        signature: "descartes(p: scalar, x: name)",
        help: "The number of sign changes in the coefficients. It exceeds the number of positive roots, counted with multiplicity, by an even number.",
        examples: &[("descartes(x^5 - 3*x^2 + 1, x)", "2")],
        run: descartes,
    },
    Builtin {
        signature: "budan_fourier(p: scalar, x: name, a: number, b: number)",
        help: "The sign changes that the derivatives of p lose from a to b. This exceeds the number of roots with a < x <= b, counted with multiplicity, by an even number.",
        examples: &[("budan_fourier((x - 1)*(x - 2)*(x - 5), x, 0, 3)", "2")],
        run: |call| count(call, Count::BudanFourier),
    },
    Builtin {
        signature: "hurwitz(p: scalar, x: name)",
        help: "The Hurwitz determinants. If the leading coefficient is positive, they are all positive exactly when every root has a negative real part.",
        examples: &[(
            "hurwitz(x^3 + a*x^2 + b*x + c, x)",
            "[a, a*b - c, a*b*c - c^2]",
        )],
        run: |call| {
            Ok(Value::list(hurwitz_determinants(
                &Expressions,
                symbolic(call)?.coefficients(),
            )))
        },
    },
    Builtin {
        signature: "half_plane_counts(p: scalar, x: name)",
        help: "How many roots lie left of, on and right of the imaginary axis, with multiplicity: a record with the fields left, axis and right. The count is exact even where a Hurwitz determinant is zero.",
        examples: &[(
            "half_plane_counts((x^2 + 1)*(x + 2), x)",
            "record(left = 1, axis = 2, right = 0)",
        )],
        run: half_planes,
    },
    Builtin {
        signature: "companion(p: scalar, x: name)",
        help: "The matrix of multiplication by x modulo p, in the basis 1, x, x^2, ... Its eigenvalues are the roots of p.",
        examples: &[("companion(x^2 + b*x + c, x)", "matrix([[0, -c], [1, -b]])")],
        run: |call| Ok(symmetric::companion_matrix(&Expressions, &of_matrix_size(call)?).into()),
    },
    Builtin {
        signature: "hermite_matrix(p: scalar, x: name)",
        help: "The Hankel matrix of the power sums of the roots. Its rank is the number of distinct roots, and its signature the number of distinct real ones.",
        examples: &[(
            "hermite_matrix(x^2 + b*x + c, x)",
            "matrix([[2, -b], [-b, b^2 - 2*c]])",
        )],
        run: |call| Ok(symmetric::hermite_matrix(&Expressions, &of_matrix_size(call)?).into()),
    },
    Builtin {
        signature: "power_sums(p: scalar, x: name, k: integer)",
        help: "The sums of the first, second, .. kth powers of the roots, by Newton's identities.",
        examples: &[("power_sums(x^2 - x - 1, x, 5)", "[1, 3, 4, 7, 11]")],
        run: |call| {
            Ok(Value::list(
                symmetric::power_sums(&Expressions, &symbolic(call)?, call[2].count()?)
                    .split_off(1),
            ))
        },
    },
    Builtin {
        signature: "from_power_sums(S: list, x: name)",
        help: "The monic polynomial whose roots have S as their first, second, .. power sums.",
        examples: &[("from_power_sums([1, 3], x)", "x^2 - x - 1")],
        run: from_power_sums,
    },
];

impl Argument {
    /// The coefficients, constant first, of a polynomial that is not zero.
    pub(super) fn nonzero_polynomial(
        &self,
        coefficients: Vec<Expression>,
    ) -> Outcome<Univariate<Expression>> {
        let polynomial = Univariate::new(coefficients);
        if polynomial.is_zero() {
            Err(self.fault("every number is a root of the zero polynomial"))
        } else {
            Ok(polynomial)
        }
    }

    pub(super) fn require_numbers(&self, coefficients: &[Expression]) -> Outcome<()> {
        match coefficients.iter().flat_map(Expression::symbols).min() {
            Some(name) => Err(self.fault(format!(
                "the coefficients must be numbers, but {name} has no value; give it one with `subs`"
            ))),
            None => Ok(()),
        }
    }

    pub(super) fn algebraic_numbers(&self, coefficients: &[Expression]) -> Outcome<Vec<Algebraic>> {
        self.require_numbers(coefficients)?;
        self.blame(coefficients.iter().map(Expression::to_algebraic).collect())
    }

    fn real_numbers(&self, coefficients: &[Expression]) -> Outcome<Univariate<Algebraic>> {
        let numbers = self.algebraic_numbers(coefficients)?;
        match numbers.iter().position(|number| !number.is_real()) {
            Some(place) => Err(self.fault(format!(
                "{} is not a real number",
                coefficients[place].abridged()
            ))),
            None => Ok(Univariate::new(numbers)),
        }
    }

    fn end(&self) -> Outcome<End> {
        Ok(match self.bound()? {
            Bound::Infinite(side) => End::Infinite(side),
            Bound::Finite(value) => End::Finite(self.real_numbers(&[value])?.coefficient(0)),
        })
    }
}

fn symbolic(call: &Call) -> Outcome<Univariate<Expression>> {
    call[0].nonzero_polynomial(call[0].polynomial_in(&call[1].symbol()?)?)
}

fn of_matrix_size(call: &Call) -> Outcome<Univariate<Expression>> {
    let polynomial = symbolic(call)?;
    if polynomial.is_constant() {
        return Err(call[0].fault(format!(
            "the polynomial has no roots: it does not depend on {}",
            call[1].symbol()?
        )));
    }
    crate::control::reserve(polynomial.length().pow(2) * size_of::<Expression>());
    Ok(polynomial)
}

/// A positive multiple over the integers, if the coefficients are rational.
fn over_integers(polynomial: &Univariate<Algebraic>) -> Option<Univariate> {
    let values: Vec<&Rational> = polynomial
        .coefficients()
        .iter()
        .map(Algebraic::known_rational)
        .collect::<Option<_>>()?;
    let denominator: Integer = Rational::common_denominator(values.iter().copied());
    Some(
        values
            .iter()
            .map(|value| value.numerator_over(&denominator))
            .collect(),
    )
}

enum Count<'a> {
    /// Sturm's count is the query of 1.
    Tarski(Option<&'a Argument>),
    BudanFourier,
}

impl Count<'_> {
    fn over<R: OrderedRing>(
        &self,
        ring: &R,
        [polynomial, query]: [Univariate<R::Element>; 2],
        interval: &[End; 2],
    ) -> i64 {
        match self {
            Self::Tarski(_) => sturm::tarski_query(ring, &polynomial, &query, interval),
            Self::BudanFourier => sturm::budan_fourier(ring, &polynomial, interval),
        }
    }
}

fn count(call: &Call, method: Count) -> Outcome<Value> {
    let [.., unknown, low, high] = call.arguments() else {
        return Err(call.fault("an unknown and two ends are needed"));
    };
    let (unknown, interval) = (unknown.symbol()?, [low.end()?, high.end()?]);
    if !interval[0].is_below(&interval[1]) {
        return Err(high.fault(format!(
            "the interval from {} to {} is empty",
            low.scalar()?.abridged(),
            high.scalar()?.abridged()
        )));
    }
    let polynomial = call[0].real_numbers(
        call[0]
            .nonzero_polynomial(call[0].polynomial_in(&unknown)?)?
            .coefficients(),
    )?;
    let query = match method {
        Count::Tarski(Some(query)) => query.real_numbers(&query.polynomial_in(&unknown)?)?,
        _ => Univariate::constant(1.into()),
    };
    Ok(match (over_integers(&polynomial), over_integers(&query)) {
        (Some(polynomial), Some(query)) => method.over(&Integers, [polynomial, query], &interval),
        _ => method.over(&Algebraics, [polynomial, query], &interval),
    }
    .into())
}

fn sturm_sequence(call: &Call) -> Outcome<Value> {
    let (members, unknown) = (
        sturm::sturm_sequence(Expressions, &symbolic(call)?),
        call[1].expression()?,
    );
    Ok(Value::list(members.iter().map(|member| {
        Expression::from_coefficients(member.coefficients(), &unknown)
    })))
}

fn descartes(call: &Call) -> Outcome<Value> {
    let polynomial = symbolic(call)?;
    call[0].require_numbers(polynomial.coefficients())?;
    let signs: Vec<Option<Sign>> = call[0].blame(
        polynomial
            .coefficients()
            .iter()
            .map(Expression::sign)
            .collect(),
    )?;
    Ok(sturm::sign_changes(signs.into_iter().flatten()).into())
}

fn half_planes(call: &Call) -> Outcome<Value> {
    let polynomial = call[0].real_numbers(symbolic(call)?.coefficients())?;
    let counts = over_integers(&polynomial).map_or_else(
        || half_plane_counts_of(polynomial.coefficients()),
        |integers| half_plane_counts(&integers),
    );
    Ok(Record::new()
        .with("left", counts.left)
        .with("axis", counts.axis)
        .with("right", counts.right)
        .into())
}

fn from_power_sums(call: &Call) -> Outcome<Value> {
    let sums: Vec<Expression> = call[0]
        .items()?
        .iter()
        .map(Argument::expression)
        .collect::<Outcome<_>>()?;
    let unknown = call[1].symbol()?;
    if sums.iter().any(|sum| sum.depends_on(&unknown)) {
        return Err(call[0].fault(format!("the power sums must not depend on {unknown}")));
    }
    let polynomial = symmetric::from_power_sums(&Expressions, &sums);
    Ok(Expression::from_coefficients(polynomial.coefficients(), &unknown.into()).into())
}

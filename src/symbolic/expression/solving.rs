//! All roots of a polynomial in one unknown: in radicals to degree 4 and for binomials, else as `RootOf`.
//!
//! The polynomial is factored first. Cubics go by Cardano's formula, and quartics split into two
//! quadratics through Descartes' resolvent cubic.

use super::origin::Origin;
use super::{Expression, Expressions, Symbol, Variables};
use crate::algebra::arith::{Rational, Sign};
use crate::algebra::factor;
use crate::algebra::poly::{Fraction, Polynomial, Univariate, UnivariateRing};
use crate::control::{Error, Result};

/// Enough to put the roots of a formula in order.
const SORTING_DIGITS: u32 = 30;

fn number(value: i64) -> Expression {
    value.into()
}

/// Repeated by multiplicity, for coefficients from the constant term upwards. Numbers come with the
/// real ones first, ascending.
pub fn solve_univariate(coefficients: &[Expression]) -> Result<Vec<Expression>> {
    let digits = coefficients.iter().filter_map(Expression::digits).max();
    let exact: Univariate<Expression> = coefficients.iter().map(Expression::exact).collect();
    let Some(zeros) = exact.valuation() else {
        return Err(Error::invalid(
            "every value is a root of the zero polynomial",
        ));
    };
    let rest = exact.shift_down(zeros);
    let factors = irreducible_factors(&rest, &[])?;
    let mut roots = vec![Expression::zero(); zeros];
    let needs_root_of =
        |factor: &Univariate<Expression>| factor.length() > 5 && !is_binomial(factor);
    if is_binomial(&rest) && factors.iter().any(|factor| needs_root_of(&factor.base)) {
        roots.extend(binomial_roots(&rest)?);
    } else {
        for factor in factors {
            for root in roots_of_irreducible(&factor.base, 4)? {
                roots.extend(std::iter::repeat_n(root, factor.multiplicity as usize));
            }
        }
    }
    if roots.iter().all(Expression::is_algebraic_number) {
        roots.sort_by_cached_key(sorting_key);
    }
    roots.into_iter().map(|root| root.rounded(digits)).collect()
}

fn sorting_key(root: &Expression) -> Option<(bool, Rational, Rational)> {
    let enclosure = root.enclosure(16 * u64::from(SORTING_DIGITS)).ok()?;
    let [real, imaginary] = [enclosure.re, enclosure.im].map(|part| {
        let decimal = part.decimal(SORTING_DIGITS).unwrap_or_default();
        decimal.to_rational()
    });
    Some((!imaginary.is_zero(), real, imaginary))
}

/// Those of positive degree, over the field of the coefficients and `generators`.
pub fn irreducible_factors(
    polynomial: &Univariate<Expression>,
    generators: &[Expression],
) -> Result<Vec<factor::Factor<Univariate<Expression>>>> {
    let whole = |base: &Univariate<Expression>| factor::Factor {
        base: base.clone(),
        multiplicity: 1,
    };
    match polynomial.length() {
        0 | 1 => return Ok(Vec::new()),
        2 => return Ok(vec![whole(polynomial)]),
        _ => {}
    }
    let unknown = Symbol::fresh("x");
    let product = Expression::from_coefficients(polynomial.coefficients(), &unknown.clone().into());
    let mut factors = Vec::new();
    for factor in product.factors_over(generators)? {
        if factor.base.depends_on(&unknown) {
            factors.push(factor::Factor {
                base: Univariate::new(factor.base.coefficients_in(&unknown)?),
                multiplicity: factor.multiplicity,
            });
        }
    }
    Ok(factors)
}

fn is_binomial(polynomial: &Univariate<Expression>) -> bool {
    polynomial
        .coefficients()
        .iter()
        .filter(|value| !value.is_zero())
        .count()
        == 2
}

/// In radicals up to `max_degree`, which is at least 2.
pub fn roots_of_irreducible(
    polynomial: &Univariate<Expression>,
    max_degree: usize,
) -> Result<Vec<Expression>> {
    match polynomial.coefficients() {
        [constant, linear] => Ok(vec![(-constant).divide(linear)?]),
        [c, b, a] => quadratic_roots(a, b, c),
        _ if is_binomial(polynomial) => binomial_roots(polynomial),
        [d, c, b, a] if max_degree >= 3 => cubic_roots(a, b, c, d),
        [_, _, _, _, _] if max_degree >= 4 => quartic_roots(polynomial),
        coefficients => Expression::indexed_roots(coefficients),
    }
}

impl Expression {
    /// One of the roots of this degree: real if it can be, and with whole powers taken outside.
    pub fn some_root(&self, degree: u32) -> Result<Self> {
        if self.is_constant() {
            let is_negative =
                degree % 2 == 1 && self.is_real()? && self.sign()? == Some(Sign::Negative);
            return Ok(if is_negative {
                -(-self).root(degree)
            } else {
                self.root(degree)
            });
        }
        let variables = Variables::new(self.atoms().iter().cloned());
        let fraction = variables.fraction(self)?;
        let [top, bottom] = [fraction.numerator(), fraction.denominator()].map(|part| {
            let factors = factor::squarefree(part).factors.into_iter();
            let powers =
                factors.map(|factor| factor.base.pow((factor.multiplicity / degree).into()));
            powers.product::<Polynomial>()
        });
        let mut outside = variables.quotient(&Fraction::coprime(top, bottom));
        if degree % 2 == 1
            && (self / outside.pow(degree.into())).is_negative_looking()
            && self.term_count() == 1
        {
            outside = -outside;
        }
        Ok((self / outside.pow(degree.into())).root(degree) * outside)
    }

    /// All roots of this degree.
    pub fn all_roots(&self, degree: u32) -> Result<Vec<Self>> {
        let first = self.some_root(degree)?;
        let turn = |step: u32| {
            let shared = num_integer::gcd(step, degree);
            Self::root_of_unity(degree / shared).pow((step / shared).into())
        };
        Ok((0..degree).map(|step| &first * turn(step)).collect())
    }
}

fn binomial_roots(polynomial: &Univariate<Expression>) -> Result<Vec<Expression>> {
    let degree = polynomial.length() - 1;
    (-polynomial.coefficient(0) / polynomial.coefficient(degree)).all_roots(degree as u32)
}

fn quadratic_roots(a: &Expression, b: &Expression, c: &Expression) -> Result<Vec<Expression>> {
    let root = (b.pow(2) - number(4) * a * c).some_root(2)?;
    [&root - b, -root - b]
        .iter()
        .map(|top| top.divide(&(number(2) * a)))
        .collect()
}

fn cardano_product(a: &Expression, b: &Expression, c: &Expression) -> Expression {
    b.pow(2) - number(3) * a * c
}

fn cubic_roots(
    a: &Expression,
    b: &Expression,
    c: &Expression,
    d: &Expression,
) -> Result<Vec<Expression>> {
    // With x = (u + v - b)/(3a), the product u*v and the sum u^3 + v^3 are known.
    let product = cardano_product(a, b, c);
    let sum = number(9) * a * b * c - number(2) * b.pow(3) - number(27) * a.pow(2) * d;
    let (u, v) = if product.is_zero() {
        (sum.some_root(3)?, Expression::zero())
    } else {
        let cubes = quadratic_roots(&number(1), &-&sum, &product.pow(3))?;
        let u = cubes[0].some_root(3)?;
        // Real coefficients give two real or two conjugate cubes, whose own roots then match.
        let is_real =
            sum.is_constant() && product.is_constant() && sum.is_real()? && product.is_real()?;
        let v = if is_real {
            cubes[1].some_root(3)?
        } else {
            product.divide(&u)?
        };
        (u, v)
    };
    let turn = Expression::root_of_unity(3);
    let root = |step: i64| (turn.pow(step) * &u + turn.pow(2 * step) * &v - b) / (number(3) * a);
    let mut roots = Vec::from_iter((0..3).map(root));
    Origin::mark(&mut roots, &[d, c, b, a].map(Clone::clone), &[product]);
    Ok(roots)
}

fn quartic_roots(polynomial: &Univariate<Expression>) -> Result<Vec<Expression>> {
    // With x = (y - b)/(4a) the equation is y^4 + p*y^2 + q*y + r, with no new denominator.
    let (b, scale) = (
        polynomial.coefficient(3),
        number(4) * polynomial.coefficient(4),
    );
    let ring = UnivariateRing(Expressions);
    let shift = Univariate::new(vec![-&b / &scale, scale.pow(-1)]);
    let depressed = ring.monic(&ring.compose(polynomial, &shift));
    let [r, q, p] = [0, 1, 2].map(|degree| depressed.coefficient(degree));
    let mut roots = Vec::new();
    if q.is_zero() {
        for square in quadratic_roots(&number(1), &p, &r)? {
            roots.extend(square.all_roots(2)?);
        }
    } else {
        let resolvent = [
            -q.pow(2),
            p.pow(2) - number(4) * &r,
            number(2) * &p,
            number(1),
        ];
        let square = simplest(solve_univariate(&resolvent)?)?;
        for sum in square.all_roots(2)? {
            let gap = (-&square - number(2) * (&p + &q / &sum)).sqrt();
            roots.extend([&sum + &gap, &sum - &gap].map(|twice| twice / number(2)));
        }
    }
    let mut roots = Vec::from_iter(roots.iter().map(|root| (root - &b) / &scale));
    if !q.is_zero() {
        Origin::mark(
            &mut roots,
            polynomial.coefficients(),
            &[
                cardano_product(&number(1), &(number(2) * &p), &(p.pow(2) - number(4) * r)),
                q,
            ],
        );
    }
    Ok(roots)
}

/// The one with the fewest atoms, and a positive one among those.
fn simplest(candidates: Vec<Expression>) -> Result<Expression> {
    let is_positive = |value: &Expression| value.sign() == Ok(Some(Sign::Positive));
    let key = |value: &Expression| (value.atoms().len(), !is_positive(value));
    (candidates.into_iter().min_by_key(key))
        .ok_or_else(|| Error::unable("the resolvent has no root"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::poly::samples;
    use crate::control::Random;

    fn assert_roots_rebuild(coefficients: &[Expression]) {
        let x = Expression::symbol("x");
        let roots = solve_univariate(coefficients).unwrap();
        let leading = coefficients[coefficients.len() - 1].clone();
        let product = roots
            .iter()
            .fold(leading, |product, root| product * (&x - root));
        assert!(
            product.equals(&Expression::from_coefficients(coefficients, &x)),
            "{coefficients:?}"
        );
    }

    #[test]
    fn the_roots_of_random_polynomials_rebuild_them() {
        let mut random = Random::new(1);
        for length in [2, 3, 3, 4, 4, 4, 4, 5] {
            let polynomial = samples::univariate(length, 3, &mut random);
            assert_roots_rebuild(
                polynomial
                    .map(|value| Expression::from(value.clone()))
                    .coefficients(),
            );
        }
    }

    #[test]
    fn special_shapes_lose_no_root() {
        let a = Expression::symbol("a");
        for coefficients in [
            &[1, -3, 0, 1][..],
            &[1, 0, -10, 0, 1],
            &[-1, 0, 0, 0, 0, 0, 0, 1],
            &[0, 0, 4, -4, 1],
        ] {
            assert_roots_rebuild(
                &coefficients
                    .iter()
                    .map(|value| number(*value))
                    .collect::<Vec<_>>(),
            );
        }
        assert_roots_rebuild(&[number(1), a.clone(), number(0), number(1)]);
        assert_roots_rebuild(&[a, number(0), number(0), number(2)]);
    }
}

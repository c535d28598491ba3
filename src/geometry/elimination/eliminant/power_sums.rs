//! The eliminant from residues: the modified elimination method of Bykov, Kytmanov and Lazman,
//! "Elimination methods in polynomial computer algebra", sections 8 and 9.

use super::at_random_point;
use crate::algebra::arith::{Integer, PrimeField, Ring};
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::interpolation::Probe;
use crate::algebra::poly::{Evaluator, Polynomial, PolynomialRing, UnivariateRing};
use crate::control::{Error, Random, Result};
use crate::geometry::elimination::{Residue, homogenized};
use crate::geometry::polytope::{support, terms_by_point};

/// Values of the logarithmic derivative beyond those that fix the eliminant, which check its degree.
const SPARE_VALUES: usize = 2;

/// The first of these that applies is taken. The second and third need the quantity to be an unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Route {
    /// Newton's identities on the power sums of the quantity, when no root lies at infinity.
    Direct,
    /// The unknown as a parameter: the product of one equation over the roots of the others.
    Product { omitted: usize },
    /// The logarithmic derivative, as a sum over the roots of each subsystem that omits one equation.
    LogarithmicDerivative,
    /// Like the first, after a transformation of any degree that removes the roots at infinity.
    Transformed,
}

pub struct PowerSums {
    /// Of each equation and then of the quantity. If that is an unknown, it has been made the last.
    supports: Vec<Vec<Vec<u32>>>,
    /// Of all their terms, with the parameters numbered from zero.
    coefficients: Vec<Polynomial>,
    degree: usize,
    route: Route,
}

impl PowerSums {
    /// `degree` is the number of solutions.
    pub fn plan(
        equations: &[Polynomial],
        unknowns: usize,
        quantity: &Polynomial,
        degree: usize,
    ) -> Result<Self> {
        if equations.len() != unknowns {
            let count = equations.len();
            return Err(Error::invalid(format!(
                "method = residue needs as many equations as unknowns, but there are {count} and {unknowns}; method = groebner applies"
            )));
        }
        let kept = (0..unknowns)
            .find(|&unknown| unknowns > 1 && *quantity == Polynomial::variable(unknown));
        let place = |variable: usize| match kept {
            Some(kept) if variable == kept => unknowns - 1,
            Some(kept) if variable == unknowns - 1 => kept,
            _ => variable,
        };
        let system: Vec<Polynomial> = equations
            .iter()
            .chain([quantity])
            .map(|polynomial| polynomial.rename(place))
            .collect();
        let (mut supports, mut coefficients) = (Vec::new(), Vec::new());
        for polynomial in &system {
            let terms = terms_by_point(polynomial, unknowns);
            supports.push(
                terms
                    .iter()
                    .map(|term| term.0.iter().map(|&exponent| exponent as u32).collect())
                    .collect(),
            );
            coefficients.extend(
                terms
                    .iter()
                    .map(|term| term.1.rename(|variable| variable - unknowns)),
            );
        }
        let mut routes = vec![Route::Direct];
        if kept.is_some() {
            let applies = |&omitted: &usize| {
                (0..unknowns)
                    .all(|other| other == omitted || has_constant_top(&system[other], unknowns))
            };
            routes.extend(
                (0..unknowns)
                    .filter(applies)
                    .map(|omitted| Route::Product { omitted }),
            );
            routes.push(Route::LogarithmicDerivative);
        }
        routes.push(Route::Transformed);
        let parameters = coefficients
            .iter()
            .map(Polynomial::variable_count)
            .max()
            .unwrap_or(0);
        let mut plan = Self {
            supports,
            coefficients,
            degree,
            route: Route::Direct,
        };
        for route in routes {
            plan.route = route;
            if at_random_point(parameters, |field, point| plan.modulo(field)(point)).is_some() {
                return Ok(plan);
            }
        }
        Err(Error::unable(
            "the system is degenerate for method = residue; method = groebner applies",
        ))
    }

    /// The monic eliminant as a function of the parameters.
    pub fn modulo(&self, field: PrimeField) -> Probe<'_> {
        let (evaluator, ring) = (
            Evaluator::new(field, &self.coefficients),
            PolynomialRing(field),
        );
        Box::new(move |point| {
            let mut values = evaluator.at(point).into_iter();
            let mut system: Vec<Polynomial<u64>> = self
                .supports
                .iter()
                .map(|support| ring.sum_terms(support.iter().zip(values.by_ref())))
                .collect();
            let (quantity, mut random) = (system.pop()?, Random::new(field.prime()));
            let eliminant = match self.route {
                Route::Direct => Residue::nondegenerate(field, &system)?.characteristic(&quantity),
                Route::Product { omitted } => by_products(field, system, omitted, self.degree)?,
                Route::LogarithmicDerivative => {
                    by_logarithmic_derivative(field, &system, self.degree, &mut random)?
                }
                Route::Transformed => Residue::global(field, &system)?.characteristic(&quantity),
            };
            (eliminant.len() == self.degree + 1).then_some(eliminant)
        })
    }
}

/// Whether the last unknown is absent from the terms of the highest degree in the others.
fn has_constant_top(equation: &Polynomial, unknowns: usize) -> bool {
    let top = support(equation, unknowns)
        .into_iter()
        .map(|point| {
            (
                point[..unknowns - 1].iter().sum::<i64>(),
                point[unknowns - 1],
            )
        })
        .max();
    top.is_some_and(|(_, exponent)| exponent == 0)
}

/// The residue of a system that has as many roots as Bezout's number, and so none at infinity.
fn without_infinite_roots(
    field: PrimeField,
    system: &[Polynomial<u64>],
) -> Option<Residue<PrimeField>> {
    let bezout: Integer = Integer::product(
        &system
            .iter()
            .map(|equation| equation.total_degree().into())
            .collect::<Vec<_>>(),
    );
    Residue::nondegenerate(field, system).filter(|residue| bezout == residue.root_count().into())
}

/// Gives the last unknown a value.
fn section(field: PrimeField, system: &[Polynomial<u64>], value: u64) -> Vec<Polynomial<u64>> {
    system
        .iter()
        .map(|equation| PolynomialRing(field).specialize(equation, &[(system.len() - 1, value)]))
        .collect()
}

/// No root of the other equations escapes to infinity, so the product is a multiple of the eliminant by a constant.
fn by_products(
    field: PrimeField,
    system: Vec<Polynomial<u64>>,
    omitted: usize,
    degree: usize,
) -> Option<Vec<u64>> {
    let product = |&value: &u64| {
        let mut others = section(field, &system, value);
        let last = others.remove(omitted);
        Some(without_infinite_roots(field, &others)?.characteristic(&last)[0])
    };
    let (points, ring) = (Vec::from_iter(0..=degree as u64), UnivariateRing(field));
    let values: Vec<u64> = points.iter().map(product).collect::<Option<_>>()?;
    Some(
        ring.monic(&ring.interpolate(&points, &values))
            .into_coefficients(),
    )
}

/// The sums give `R'/R` for the resultant `R` of the system in projective space. A polynomial of
/// the eliminant's degree fits them only if the system has no root at infinity, and then it is `R`.
fn by_logarithmic_derivative(
    field: PrimeField,
    system: &[Polynomial<u64>],
    degree: usize,
    random: &mut Random,
) -> Option<Vec<u64>> {
    let (ring, last) = (PolynomialRing(field), system.len() - 1);
    // In a random chart, the subsystems have no root at infinity either.
    let chart = ring.sum(
        (0..last)
            .map(|unknown| Polynomial::term(field.random_nonzero(random), &[(unknown, 1)]))
            .chain([ring.one()])
            .collect(),
    );
    let in_chart = |equation: &Polynomial<u64>| {
        ring.substitute(&homogenized(equation, last), last, &chart)
            .rename(|variable| variable.min(last))
    };
    let system: Vec<Polynomial<u64>> = system.iter().map(in_chart).collect();
    let derivatives: Vec<Polynomial<u64>> = system
        .iter()
        .map(|equation| ring.derivative(equation, last))
        .collect();
    let condition = |_| {
        let value = field.random_nonzero(random);
        let (equations, derivatives) = (
            section(field, &system, value),
            section(field, &derivatives, value),
        );
        let mut ratio = 0;
        for (omitted, derivative) in derivatives
            .iter()
            .enumerate()
            .filter(|(_, derivative)| !derivative.is_zero())
        {
            let mut others = equations.clone();
            let equation = others.remove(omitted);
            ratio = field.add(
                ratio,
                without_infinite_roots(field, &others)?.trace(derivative, &equation)?,
            );
        }
        // The coefficient of w^k in w R' - w ratio R.
        Some(
            (0..=degree as u64)
                .map(|power| {
                    field.mul(
                        field.pow(value, power),
                        field.sub(power, field.mul(value, ratio)),
                    )
                })
                .collect(),
        )
    };
    let conditions = Matrix::from_rows(
        (0..degree + SPARE_VALUES)
            .map(condition)
            .collect::<Option<_>>()?,
    );
    let [eliminant] =
        <[Vec<u64>; 1]>::try_from(conditions.echelon(field).nullspace(&field)).ok()?;
    (eliminant[degree] == 1).then_some(eliminant)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::elimination::{Eliminant, EliminantMethod, Sparser};

    #[test]
    fn every_route_agrees_with_the_quotient_algebra() {
        let [x, y, z, a] = [0, 1, 2, 3].map(Polynomial::variable);
        let number = Polynomial::from;
        let cases = [
            (
                Route::Direct,
                [
                    &x * &x + &a * &y,
                    &y * &y + &x - &z,
                    &z * &z + &x * &y - number(3),
                ],
            ),
            (
                Route::Product { omitted: 0 },
                [
                    &x * z.pow(3) + &y - &a,
                    &x * &x + &y + z.pow(4),
                    &y * &y + &x * z.pow(3) + number(1),
                ],
            ),
            (
                Route::LogarithmicDerivative,
                [
                    &x * z.pow(3) + &y - &a,
                    &y * z.pow(3) + &x * number(2) + &z,
                    &x * &z + &y * (&z + number(1)) + number(5),
                ],
            ),
            (
                Route::Transformed,
                [
                    &x * &y - &a,
                    &x * &y * &z + &x - number(2),
                    &x * &z + &z * &z - number(1),
                ],
            ),
        ];
        for (route, system) in cases {
            let [mut by_residues, by_basis] = [EliminantMethod::Residue, EliminantMethod::Groebner]
                .map(|method| Eliminant::new(&system, 3, &z.clone().into(), method).unwrap());
            by_residues.power_sums.as_mut().unwrap().route = route;
            let expected = by_basis.certified_coefficients().unwrap();
            assert_eq!(
                by_residues.coefficients(Sparser::Highest).unwrap(),
                expected
            );
            assert_eq!(by_basis.coefficients(Sparser::Lowest).unwrap(), expected);
        }
    }
}

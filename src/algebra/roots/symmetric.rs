//! Newton's identities, and the matrices that they and a polynomial's coefficients fill.

use crate::algebra::arith::Field;
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::{Univariate, UnivariateRing};
use crate::control::checkpoint;

/// The sums of the 0th to `count`th powers of the roots of a nonzero polynomial.
pub fn power_sums<F: Field>(
    field: &F,
    polynomial: &Univariate<F::Element>,
    count: usize,
) -> Vec<F::Element> {
    let monic = UnivariateRing(field.clone()).monic(polynomial);
    let falling: Vec<F::Element> = monic.coefficients().iter().rev().skip(1).cloned().collect();
    let mut sums = vec![field.integer(&falling.len().into())];
    for power in 1..=count {
        checkpoint();
        let mut sum = falling.get(power - 1).map_or_else(
            || field.zero(),
            |value| field.mul(value, &field.integer(&power.into())),
        );
        falling
            .iter()
            .zip(sums[1..].iter().rev())
            .for_each(|(value, earlier)| field.add_product(&mut sum, value, earlier));
        sums.push(field.neg(&sum));
    }
    sums
}

/// The monic polynomial whose roots have these first, second, .. power sums; characteristic zero.
pub fn from_power_sums<F: Field>(field: &F, sums: &[F::Element]) -> Univariate<F::Element> {
    let mut falling = vec![field.one()];
    for power in 1..=sums.len() {
        checkpoint();
        let sum = field.sum_of_products(falling.iter().rev().zip(sums));
        falling.push(field.exact_quotient(&field.neg(&sum), &field.integer(&power.into())));
    }
    falling.into_iter().rev().collect()
}

/// Hermite's form: its rank counts the distinct roots, and its signature the real ones.
pub fn hermite_matrix<F: Field>(
    field: &F,
    polynomial: &Univariate<F::Element>,
) -> Matrix<F::Element> {
    let degree = polynomial.degree().unwrap_or(0);
    let sums = power_sums(field, polynomial, (2 * degree).saturating_sub(2));
    Matrix::from_fn(degree, degree, |row, column| sums[row + column].clone())
}

/// Column `j` is `x^(j + 1)` modulo the polynomial.
pub fn companion_matrix<F: Field>(
    field: &F,
    polynomial: &Univariate<F::Element>,
) -> Matrix<F::Element> {
    let monic = UnivariateRing(field.clone()).monic(polynomial);
    let degree = polynomial.degree().unwrap_or(0);
    Matrix::from_fn(degree, degree, |row, column| match column + 1 {
        power if power == degree => field.neg(&monic.coefficient(row)),
        power if power == row => field.one(),
        _ => field.zero(),
    })
}

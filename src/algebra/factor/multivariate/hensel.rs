//! Hensel lifting in two variables over a field, one power of the second at a time.
//!
//! Von zur Gathen and Gerhard, "Modern Computer Algebra", 16.1.

use crate::algebra::arith::convolution::MatrixProduct;
use crate::algebra::arith::{Element, Field, Ring};
use crate::algebra::poly::zippel::{Bivariate, Slice, primitive_part};
use crate::algebra::poly::{Modulus, Univariate, UnivariateRing};
use crate::control::checkpoint;

/// A truncated power series in the second variable, with coefficients in the main one.
pub type Series<E> = Vec<Univariate<E>>;

/// The first `length` coefficients in the other variable.
pub fn transpose<E: Element>(rows: &[Univariate<E>], length: usize) -> Series<E> {
    (0..length)
        .map(|degree| rows.iter().map(|row| row.coefficient(degree)).collect())
        .collect()
}

/// The sum of the products of `a`, forwards, and `b`, backwards, which are equally long.
pub fn cross_sum<F: Field>(
    field: &F,
    a: &[Univariate<F::Element>],
    b: &[Univariate<F::Element>],
) -> Univariate<F::Element> {
    let pairs = || {
        a.iter()
            .zip(b.iter().rev())
            .filter(|(a, b)| !a.is_zero() && !b.is_zero())
    };
    let Some(end) = pairs().map(|(a, b)| a.length() + b.length() - 1).max() else {
        return Univariate::zero();
    };
    let (left, right): (Vec<_>, Vec<_>) = pairs()
        .map(|(a, b)| (a.coefficients(), b.coefficients()))
        .unzip();
    let product = MatrixProduct {
        left: &left,
        right: &right,
        inner: left.len(),
        degrees: 0..end,
    };
    Univariate::new(field.convolve_matrices(&product).swap_remove(0))
}

/// The monic factors of `a` modulo `y^precision`; `None` unless `starts` are coprime factors at y = 0.
pub fn lift_monic<F: Field>(
    ring: &UnivariateRing<F>,
    a: &Bivariate<F::Element>,
    starts: &[Univariate<F::Element>],
    precision: usize,
) -> Option<Vec<Series<F::Element>>> {
    let lead = a.leading().filter(|lead| lead.valuation() == Some(0))?;
    let inverse = ring.inverse_series(lead, precision);
    let target = transpose(
        a.map(|row| ring.mul_truncated(row, &inverse, precision))
            .coefficients(),
        precision,
    );
    let mut factors: Vec<Series<F::Element>> =
        starts.iter().map(|start| vec![ring.monic(start)]).collect();
    // Entry i is the product of the factors up to i.
    let mut products: Vec<Series<F::Element>> = vec![factors[0].clone()];
    for index in 1..factors.len() {
        products.push(vec![ring.mul(&products[index - 1][0], &factors[index][0])]);
    }
    if products.last()?[0] != target[0] {
        return None;
    }
    // An error splits into partial fractions by the inverse of each factor's cofactor.
    let splitter = |factor: &Series<F::Element>| {
        let modulus = Modulus::new(ring, &factor[0]);
        let bezout = ring.extended_gcd(
            &modulus.reduce(&ring.exact_quotient(&target[0], &factor[0])),
            &factor[0],
        );
        bezout.gcd.is_constant().then_some((modulus, bezout.left))
    };
    let splitters: Vec<_> = factors.iter().map(splitter).collect::<Option<_>>()?;
    for (degree, wanted) in target.iter().enumerate().skip(1) {
        checkpoint();
        let known: Vec<_> = (1..factors.len())
            .map(|index| cross_sum(&ring.0, &products[index - 1][1..], &factors[index][1..]))
            .collect();
        let carried = |sum: Univariate<F::Element>, index: usize| {
            ring.add(&known[index - 1], &ring.mul(&sum, &factors[index][0]))
        };
        let error = ring.sub(
            wanted,
            &(1..factors.len()).fold(Univariate::zero(), carried),
        );
        for (factor, (modulus, inverse)) in factors.iter_mut().zip(&splitters) {
            factor.push(modulus.mul(&modulus.reduce(&error), inverse));
        }
        products[0].push(factors[0][degree].clone());
        for index in 1..factors.len() - 1 {
            let (lower, factor) = (&products[index - 1], &factors[index]);
            let ends = ring.add(
                &ring.mul(&lower[degree], &factor[0]),
                &ring.mul(&lower[0], &factor[degree]),
            );
            products[index].push(ring.add(&known[index - 1], &ends));
        }
    }
    Some(factors)
}

fn longest<E: Element>(a: &Bivariate<E>) -> usize {
    a.coefficients()
        .iter()
        .map(Univariate::length)
        .max()
        .unwrap_or(0)
}

/// The primitive factors of a slice that become its divisors where the second variable is `value`.
pub fn solve<F: Field>(
    ring: &UnivariateRing<F>,
    slice: &Slice<F::Element>,
    value: &F::Element,
) -> Option<Vec<Bivariate<F::Element>>> {
    let shifted = slice.inputs[0].map(|row| ring.translate(row, value));
    let (precision, back) = (longest(&shifted), ring.0.neg(value));
    let lead = shifted.leading()?;
    let polynomial = |series: Series<F::Element>| {
        let rows = transpose(&series, series[0].length());
        let primitive = primitive_part(
            ring,
            rows.iter()
                .map(|row| ring.mul_truncated(row, lead, precision))
                .collect(),
        );
        primitive.map(|row| ring.translate(row, &back))
    };
    let factors: Vec<_> = lift_monic(ring, &shifted, &slice.divisors, precision)?
        .into_iter()
        .map(polynomial)
        .collect();
    // A series that is no factor does not break off.
    (factors
        .iter()
        .map(|factor| longest(factor) - 1)
        .sum::<usize>()
        < precision)
        .then_some(factors)
}

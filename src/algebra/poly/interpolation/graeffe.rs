//! The roots of a polynomial that splits into distinct linear factors modulo a Fourier prime.
//!
//! Squaring the roots again and again drives them into a small subgroup, which is searched whole; a
//! tangent that is carried along tells which root each came from. Van der Hoeven and Monagan,
//! "Implementing the tangent Graeffe root finding method".

use crate::algebra::arith::convolution::MatrixProduct;
use crate::algebra::arith::fourier::FourierPrime;
use crate::algebra::arith::{PrimeField, Ring};
use crate::algebra::poly::{Univariate, UnivariateRing};
use crate::control::{Random, checkpoint};

/// With a subgroup this many times the degree, three quarters or more of the roots do not collide.
const SUBGROUP_RATIO: usize = 4;

/// So many rounds without a root mean that the polynomial does not split.
const MAX_IDLE_ROUNDS: usize = 6;

/// `None` if the monic polynomial is not of that kind.
pub fn roots(
    prime: FourierPrime,
    polynomial: &Univariate<u64>,
    random: &mut Random,
) -> Option<Vec<u64>> {
    let (field, ring) = (prime.field, UnivariateRing(prime.field));
    let (mut rest, mut roots, mut idle) = (polynomial.clone(), Vec::new(), 0);
    while rest.length() > 2 {
        let shift = field.random_nonzero(random);
        let found = isolated_roots(prime, &translate(field, &rest, shift))?;
        let found: Vec<u64> = found
            .into_iter()
            .map(|root| field.add(root, shift))
            .collect();
        rest = ring.divide(&rest, &ring.with_roots(&found))?;
        idle += usize::from(found.is_empty());
        if idle == MAX_IDLE_ROUNDS {
            return None;
        }
        roots.extend(found);
    }
    roots.extend((rest.length() == 2).then(|| field.neg(rest.coefficient(0))));
    Some(roots)
}

/// `a(x + shift)` in one product, since the prime exceeds the degree.
fn translate(field: PrimeField, a: &Univariate<u64>, shift: u64) -> Univariate<u64> {
    let factorials = field.factorials(a.length());
    let inverses = field
        .inverses(&factorials)
        .expect("the prime exceeds the degree");
    let weighted: Vec<u64> = a
        .coefficients()
        .iter()
        .zip(&factorials)
        .rev()
        .map(|(a, b)| field.mul(*a, *b))
        .collect();
    let exponential: Vec<u64> = geometric(field, shift)
        .zip(&inverses)
        .map(|(a, b)| field.mul(a, *b))
        .collect();
    let product = UnivariateRing(field).product_window(&weighted, &exponential, 0..a.length());
    product
        .iter()
        .rev()
        .zip(&inverses)
        .map(|(a, b)| field.mul(*a, *b))
        .collect()
}

fn geometric(field: PrimeField, ratio: u64) -> impl Iterator<Item = u64> {
    let ratio = field.multiplier(ratio);
    std::iter::successors(Some(1), move |&power| Some(field.mul_by(power, ratio)))
}

/// `ratio^(k (k - 1) / 2)` for each k.
fn chirp(field: PrimeField, ratio: u64) -> impl Iterator<Item = u64> {
    geometric(field, ratio).scan(1, move |value, power| {
        Some(std::mem::replace(value, field.mul(*value, power)))
    })
}

/// The roots whose images in the subgroup collide with no other.
fn isolated_roots(
    FourierPrime { field, generator }: FourierPrime,
    a: &Univariate<u64>,
) -> Option<Vec<u64>> {
    let (ring, length) = (UnivariateRing(field), a.length());
    let mut pair = vec![
        a.coefficients().to_vec(),
        ring.derivative(a).into_coefficients(),
    ];
    let mut order = field.prime() as usize - 1;
    while order.is_multiple_of(2) && order / 2 >= SUBGROUP_RATIO * (length - 1) {
        checkpoint();
        let half = |values: &[u64], parity: usize| {
            values
                .iter()
                .skip(parity)
                .step_by(2)
                .copied()
                .collect::<Vec<u64>>()
        };
        let halves = [
            half(&pair[0], 0),
            half(&pair[0], 1),
            half(&pair[1], 0),
            half(&pair[1], 1),
        ];
        let twisted: Vec<u64> = std::iter::once(0)
            .chain(halves[1].iter().map(|&value| field.neg(value)))
            .collect();
        let left = halves.each_ref().map(Vec::as_slice);
        pair = field.convolve_matrices(&MatrixProduct {
            left: &left,
            right: &[&halves[0], &twisted],
            inner: 2,
            degrees: 0..length,
        });
        order /= 2;
    }
    // Bluestein's evaluation on the subgroup. Each value comes with a factor that the ratios do not see.
    let root = field.pow(generator, (field.prime() - 1) / order as u64);
    let scaled_derivative = pair[0]
        .iter()
        .zip(0..)
        .map(|(&value, degree)| field.mul(value, degree))
        .collect();
    let unchirp: Vec<u64> = chirp(field, field.inverse(root)?).take(length).collect();
    pair.push(scaled_derivative);
    for values in &mut pair {
        values.resize(length, 0);
        values
            .iter_mut()
            .zip(&unchirp)
            .for_each(|(value, factor)| *value = field.mul(*value, *factor));
        values.reverse();
    }
    let kernel: Vec<u64> = chirp(field, root).take(order + length - 1).collect();
    let left: Vec<&[u64]> = pair.iter().map(Vec::as_slice).collect();
    let values = field.convolve_matrices(&MatrixProduct {
        left: &left,
        right: &[&kernel],
        inner: 1,
        degrees: length - 1..kernel.len(),
    });
    let simple: Vec<usize> = (0..order)
        .filter(|&index| values[0][index] == 0 && values[2][index] != 0)
        .collect();
    let tangents = field.inverses(
        &simple
            .iter()
            .map(|&index| values[1][index])
            .collect::<Vec<_>>(),
    )?;
    Some(
        simple
            .iter()
            .zip(tangents)
            .map(|(&index, inverse)| field.mul(values[2][index], inverse))
            .collect(),
    )
}

//! Products of polynomials modulo a word, directly or by Fourier transforms.

use std::ops::Range;

use super::{MatrixProduct, head};
use crate::algebra::arith::PrimeField;
use crate::algebra::arith::fourier::{Convolution, Spectrum};
use crate::algebra::arith::prime_field::Accumulator;

/// With an operand this short, transforms never pay.
const ALWAYS_DIRECT_LENGTH: usize = 20;

/// What a transform costs for each entry and prime, loading and reconstruction included, in direct products.
const TRANSFORM_COST: usize = 6;

/// A product this much longer than a power of two wraps around, and its top is found apart.
const WRAPPED_FRACTION: usize = 4;

fn longest(operands: &[&[u64]], end: usize) -> usize {
    operands
        .iter()
        .map(|operand| operand.len().min(end))
        .max()
        .unwrap_or(0)
}

pub fn multiply(field: PrimeField, product: &MatrixProduct<u64>) -> Vec<Vec<u64>> {
    let Range { start, end } = product.degrees;
    let (left_length, right_length) = (longest(product.left, end), longest(product.right, end));
    if left_length.min(right_length).min(product.degrees.len()) <= ALWAYS_DIRECT_LENGTH
        || start + 1 >= left_length + right_length
    {
        return directly(field, product);
    }
    // Coefficients too low to reach the first degree are left out.
    let skipped = [right_length, left_length].map(|partner| (start + 1).saturating_sub(partner));
    let [left, right] =
        [(product.left, skipped[0]), (product.right, skipped[1])].map(|(operands, skipped)| {
            let trimmed = operands
                .iter()
                .map(|operand| head(operand, end).get(skipped..).unwrap_or(&[]));
            trimmed.collect::<Vec<_>>()
        });
    let shift = skipped[0] + skipped[1];
    let lengths = [left_length - skipped[0], right_length - skipped[1]];
    let degrees = start - shift..end - shift;
    let mut entries = by_transforms(
        field,
        &MatrixProduct {
            left: &left,
            right: &right,
            inner: product.inner,
            degrees,
        },
        lengths,
    );
    entries
        .iter_mut()
        .for_each(|entry| entry.resize(end - start, 0));
    entries
}

fn directly(field: PrimeField, product: &MatrixProduct<u64>) -> Vec<Vec<u64>> {
    let Range { start, end } = product.degrees;
    let mut sums = vec![Accumulator::default(); product.degrees.len()];
    let mut entry = |pairs: &mut dyn Iterator<Item = (usize, usize)>| {
        for (i, j) in pairs {
            let (a, b) = (product.left[i], product.right[j]);
            for (degree, sum) in (start..end.min(a.len() + b.len() - 1)).zip(&mut sums) {
                let first = (degree + 1).saturating_sub(b.len());
                let pairs = a[first..].iter().zip(b[..=degree - first].iter().rev());
                *sum = pairs.fold(*sum, |sum, (a, b)| sum.plus_product(*a, *b));
            }
        }
        sums.iter_mut()
            .map(|sum| field.reduce_sum(std::mem::take(sum)))
            .collect()
    };
    product
        .entries()
        .map(|mut pairs| entry(&mut pairs))
        .collect()
}

/// Entries may stop short, where only zeros follow.
fn by_transforms(
    field: PrimeField,
    product: &MatrixProduct<u64>,
    lengths: [usize; 2],
) -> Vec<Vec<u64>> {
    let (shorter, longer) = (lengths[0].min(lengths[1]), lengths[0].max(lengths[1]));
    let full = shorter + longer - 1;
    let (start, end) = (product.degrees.start, product.degrees.end.min(full));
    let clean = end.max(full - start).next_power_of_two();
    let wraps = longer <= clean / 2 && full <= clean / 2 + clean / 2 / WRAPPED_FRACTION;
    let convolution = Convolution::modulo(
        field,
        if wraps { clean / 2 } else { clean },
        shorter * product.inner,
    );
    let length = convolution.length();
    let entries = product.entries().count();
    let transforms = (product.left.len() + product.right.len() + entries) * convolution.primes();
    if entries * product.inner * shorter * longer.min(end - start)
        < transforms * length * TRANSFORM_COST
    {
        return directly(field, product);
    }
    let forward = |operands: &[&[u64]]| -> Vec<Spectrum> {
        operands
            .iter()
            .map(|operand| convolution.forward(operand))
            .collect()
    };
    let left = forward(product.left);
    let right = (product.left != product.right).then(|| forward(product.right));
    let right = right.as_ref().unwrap_or(&left);
    let cyclic = product.entries().map(|pairs| {
        let pairs: Vec<[&Spectrum; 2]> = pairs.map(|(i, j)| [&left[i], &right[j]]).collect();
        convolution.residues(field, &pairs, start..end.min(length))
    });
    if !wraps {
        return cyclic.collect();
    }
    let tops = multiply(
        field,
        &MatrixProduct {
            degrees: length..full,
            ..*product
        },
    );
    let unwrap = |(mut entry, top): (Vec<u64>, Vec<u64>)| {
        for (value, &wrapped) in entry.iter_mut().zip(top.iter().skip(start)) {
            *value = field.sub(*value, wrapped);
        }
        entry.extend(
            head(&top, end.saturating_sub(length))
                .iter()
                .skip(start.saturating_sub(length)),
        );
        entry
    };
    cyclic.zip(tops).map(unwrap).collect()
}

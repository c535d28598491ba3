//! The resultant as a Schur polynomial in the traces of the system, with no large determinant.
//!
//! Morozov and Shakirov's formula: the logarithm of `Res(x_i^d_i - t_i f_i)` is minus the sum of
//! `T_k t^k`, and the resultant is the top coefficient of its exponential, up to sign. Where all
//! `k_i > 0`, `k_1 T_k` is the coefficient of `prod x_i^(d_i k_i)` in `f_1 D prod f_i^(k_i - 1)`, with
//! `D = det(d_i f_i [i = j] - x_j df_i/dx_j)` over `i, j > 1`. A zero `k_i` drops `f_i` and `x_i`, and
//! multiplies by `d_i`.

use crate::algebra::arith::Integer;
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::Polynomial;
use crate::control::{Error, Result, checkpoint, parallel, progress};
use crate::geometry::polytope::{Point, terms_by_point};

/// The exponential multiplies each trace with each coefficient; this many products take minutes at least.
const MAX_PRODUCTS: f64 = 2e9;

/// Falling monomials in the unknowns, with their coefficients in the parameters.
type Grouped = Vec<(Point, Polynomial)>;

/// The multi-indices up to `limits`, numbered in mixed radix, so that numbers subtract as they do.
struct Indices<'a> {
    limits: &'a [u64],
    strides: Vec<usize>,
}

impl Indices<'_> {
    fn digit(&self, number: usize, axis: usize) -> usize {
        number / self.strides[axis] % (self.limits[axis] as usize + 1)
    }

    fn weight(&self, number: usize) -> usize {
        (0..self.limits.len())
            .map(|axis| self.digit(number, axis))
            .sum()
    }

    /// The numbers of all multi-indices that are nowhere above this one, ascending.
    fn below(&self, number: usize) -> Vec<usize> {
        (0..self.limits.len()).fold(vec![0], |parts, axis| {
            (0..=self.digit(number, axis))
                .flat_map(|digit| {
                    parts
                        .iter()
                        .map(move |part| part + digit * self.strides[axis])
                })
                .collect()
        })
    }
}

pub fn resultant(forms: &[Polynomial], degrees: &[i64], codegrees: &[u64]) -> Result<Polynomial> {
    if codegrees
        .iter()
        .map(|&limit| (limit as f64 + 1.0) * (limit as f64 + 2.0) / 2.0)
        .product::<f64>()
        > MAX_PRODUCTS
    {
        return Err(Error::too_large(
            "the trace formula has too many terms for these degrees; method = macaulay or bezout applies",
        ));
    }
    let strides = (0..=forms.len())
        .map(|axis| {
            codegrees[..axis]
                .iter()
                .map(|&limit| limit as usize + 1)
                .product()
        })
        .collect();
    let indices = Indices {
        limits: codegrees,
        strides,
    };
    let count = indices.strides[forms.len()];
    let mut traces = vec![Polynomial::zero(); count];
    for subset in 1..1usize << forms.len() {
        let kept: Vec<usize> = (0..forms.len())
            .filter(|form| subset >> form & 1 == 1)
            .collect();
        for (number, trace) in weighted_traces(forms, degrees, &indices, &kept) {
            traces[number] = trace;
        }
    }
    // Euler's operator turns the exponential into `|k| P_k = -sum of |j| T_j P_(k - j)`.
    let mut schur = vec![Polynomial::one()];
    for number in 1..count {
        progress("Schur polynomial", number, Some(count));
        let parts = indices
            .below(number)
            .into_iter()
            .filter(|&part| !traces[part].is_zero());
        let sum = sum_of_products(
            parts
                .map(|part| (&traces[part], &schur[number - part]))
                .collect(),
        );
        let weight = -Integer::from(indices.weight(number));
        schur.push(sum.map(|coefficient| coefficient / &weight));
    }
    let top = schur.swap_remove(count - 1);
    Ok(if indices.weight(count - 1).is_multiple_of(2) {
        top
    } else {
        -top
    })
}

/// `|k| T_k`, which is integral, for each `k` that is positive just at `kept`.
fn weighted_traces(
    forms: &[Polynomial],
    degrees: &[i64],
    indices: &Indices,
    kept: &[usize],
) -> Vec<(usize, Polynomial)> {
    let count = forms.len();
    let dropped = || (0..count).filter(|form| !kept.contains(form));
    let restricted = |form: usize| {
        forms[form].filter(|monomial| dropped().all(|unknown| monomial.exponent(unknown) == 0))
    };
    let jacobian = Matrix::from_fn(kept.len() - 1, kept.len() - 1, |i, j| {
        let (form, unknown) = (restricted(kept[i + 1]), kept[j + 1]);
        form.scale(&if i == j { degrees[unknown] } else { 0 }.into())
            - Polynomial::variable(unknown) * form.derivative(unknown)
    });
    let multiplicity = Integer::product(
        &dropped()
            .map(|form| degrees[form].into())
            .collect::<Vec<_>>(),
    );
    // `start` times each power of a form, under the number of the multi-index so far.
    let powers = |start: (usize, Polynomial), form: usize| {
        let (base, stride) = (restricted(form), indices.strides[form]);
        (1..indices.limits[form]).fold(vec![(start.0 + stride, start.1)], |mut powers, _| {
            let (number, power) = &powers[powers.len() - 1];
            powers.push((number + stride, power * &base));
            powers
        })
    };
    // Each half of the forms is multiplied out, and only the wanted coefficient of their product is formed.
    let expand = |start: Polynomial, half: &[usize]| {
        half.iter().fold(vec![(0, start)], |products, &form| {
            products
                .into_iter()
                .flat_map(|product| powers(product, form))
                .collect()
        })
    };
    let (early, late) = kept.split_at(kept.len() / 2);
    let grouped =
        |(number, product): (usize, Polynomial)| (number, terms_by_point(&product, count));
    let late: Vec<(usize, Grouped)> = expand(Polynomial::one(), late)
        .into_iter()
        .map(grouped)
        .collect();
    let early = expand(
        restricted(kept[0]) * jacobian.certified_determinant(),
        early,
    );
    let traces = parallel::map(&early, |(first, product)| {
        let terms = terms_by_point(product, count);
        let trace = |(second, others): &(usize, Grouped)| {
            checkpoint();
            let number = first + second;
            let target: Point = (0..count)
                .map(|form| degrees[form] * indices.digit(number, form) as i64)
                .collect();
            let sum = product_coefficient(&terms, others, &target);
            let (factor, divisor) = (
                &multiplicity * Integer::from(indices.weight(number)),
                Integer::from(indices.digit(number, kept[0])),
            );
            (
                number,
                sum.map(|coefficient| coefficient * &factor / &divisor),
            )
        };
        late.iter().map(trace).collect::<Vec<_>>()
    });
    traces.into_iter().flatten().collect()
}

/// As one factor's monomials fall, their partners rise, so one pass over both finds all pairs.
fn product_coefficient(left: &Grouped, right: &Grouped, target: &[i64]) -> Polynomial {
    let (mut partners, mut pairs) = (right.iter().rev().peekable(), Vec::new());
    for (point, coefficient) in left {
        let compare = |other: &Point| {
            point
                .iter()
                .zip(other)
                .map(|(a, b)| a + b)
                .cmp(target.iter().copied())
        };
        while partners
            .next_if(|partner| compare(&partner.0).is_lt())
            .is_some()
        {}
        pairs.extend(
            partners
                .next_if(|partner| compare(&partner.0).is_eq())
                .map(|partner| (coefficient, &partner.1)),
        );
    }
    sum_of_products(pairs)
}

/// Numbers are summed as numbers, which spares an allocation for each.
fn sum_of_products(pairs: Vec<(&Polynomial, &Polynomial)>) -> Polynomial {
    let (mut number, mut products) = (Integer::ZERO, Vec::new());
    for (a, b) in pairs {
        match (a.as_constant(), b.as_constant()) {
            (Some(a), Some(b)) => number += &(a * b),
            _ => products.push(a * b),
        }
    }
    products.into_iter().chain([number.into()]).sum()
}

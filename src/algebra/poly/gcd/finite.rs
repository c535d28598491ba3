//! The gcd over a large finite field, by random evaluation.
//!
//! Images in one variable bound its degree in each. So a common divisor that has those degrees is the
//! gcd for certain, whichever way it was found.

use std::borrow::Cow;

use super::bivariate::Part;
use super::on_both;
use crate::algebra::arith::{FiniteField, GcdDomain, Ring};
use crate::algebra::poly::sparse::dense_length;
use crate::algebra::poly::zippel::{Restrictions, Slice, recover};
use crate::algebra::poly::{Polynomial, PolynomialRing, Univariate, UnivariateRing};
use crate::control::{Random, checkpoint};

/// Below this degree, dividing the exponents by their gcd saves less than looking for it costs.
const DEFLATED_DEGREE: u32 = 16;

/// The cofactor is interpolated if its box has this much less volume, as it costs a division more.
const COFACTOR_ADVANTAGE: f64 = 4.0;

type Over<F> = Polynomial<<F as Ring>::Element>;

/// The value of each term at a point.
fn term_values<F: FiniteField>(
    field: &F,
    a: &Over<F>,
    degrees: &[u32],
    point: &[F::Element],
) -> Vec<F::Element> {
    let (mut values, mut powers) = (a.coefficients().to_vec(), Vec::new());
    for (variable, &degree) in degrees.iter().enumerate().filter(|entry| *entry.1 > 0) {
        checkpoint();
        let base = &point[variable];
        powers.clear();
        let tabled = (degree as usize).min(8 * values.len());
        powers.extend(
            std::iter::successors(Some(base.clone()), |power| Some(field.mul(power, base)))
                .take(tabled),
        );
        for (value, exponent) in values
            .iter_mut()
            .zip(a.exponents(variable))
            .filter(|term| term.1 > 0)
        {
            *value = match powers.get(exponent as usize - 1) {
                Some(power) => field.mul(value, power),
                None => field.mul(value, &field.pow(base, exponent.into())),
            };
        }
    }
    values
}

/// Upper bounds on the degrees of the gcd, up to the last that is not zero.
pub(super) fn degree_bounds<F: FiniteField>(
    field: &F,
    inputs: [&Over<F>; 2],
    degrees: &[Vec<u32>; 2],
    random: &mut Random,
) -> Option<Vec<u32>> {
    let point: Vec<F::Element> = (0..degrees[0].len().max(degrees[1].len()))
        .map(|_| field.random(random))
        .collect();
    let values = on_both(inputs, |side, input| {
        term_values(field, input, &degrees[side], &point)
    });
    let mut bounds = vec![0; degrees[0].len().min(degrees[1].len())];
    for (variable, bound) in bounds.iter_mut().enumerate() {
        if degrees.iter().any(|degrees| degrees[variable] == 0) {
            continue;
        }
        // Sorted by one exponent, the values of the terms are the image on a line through the point.
        let [a, b] = [0, 1].map(|side| {
            let mut sums = vec![field.zero(); dense_length(degrees[side][variable])];
            for (value, exponent) in values[side].iter().zip(inputs[side].exponents(variable)) {
                field.add_assign(&mut sums[exponent as usize], value);
            }
            Univariate::new(sums)
        });
        if a.degree()? < degrees[0][variable] as usize {
            return None;
        }
        *bound = UnivariateRing(field.clone()).gcd(&a, &b).degree()? as u32;
    }
    bounds.truncate(
        bounds
            .iter()
            .rposition(|&bound| bound > 0)
            .map_or(0, |last| last + 1),
    );
    Some(bounds)
}

/// For each variable, the gcd of its exponents; `None` if that would not lower a high degree.
pub(super) fn strides<F: FiniteField>(
    inputs: [&Over<F>; 2],
    degrees: &[Vec<u32>; 2],
) -> Option<Vec<u32>> {
    if degrees
        .iter()
        .flatten()
        .all(|&degree| degree < DEFLATED_DEGREE)
    {
        return None;
    }
    let stride = |variable: usize| {
        let mut exponents = inputs.iter().flat_map(|input| input.exponents(variable));
        let shared = exponents.try_fold(0, |shared, exponent| {
            Some(num_integer::gcd(shared, exponent)).filter(|shared| *shared != 1)
        });
        shared.unwrap_or(1).max(1)
    };
    let strides: Vec<u32> = (0..degrees[0].len().max(degrees[1].len()))
        .map(stride)
        .collect();
    strides.iter().any(|&stride| stride > 1).then_some(strides)
}

/// A monic polynomial that is the gcd if it divides both, as it does with high probability. `None`
/// if a random choice is seen to be unlucky. Neither input is zero.
pub fn candidate<F: FiniteField>(
    field: &F,
    a: &Over<F>,
    b: &Over<F>,
    random: &mut Random,
) -> Option<Over<F>> {
    let (ring, degrees) = (PolynomialRing(field.clone()), [a.degrees(), b.degrees()]);
    if let Some(strides) = strides::<F>([a, b], &degrees) {
        let [a, b] = [a, b]
            .map(|input| input.map_exponents(|variable, exponent| exponent / strides[variable]));
        return Some(
            candidate(field, &a, &b, random)?
                .map_exponents(|variable, exponent| exponent * strides[variable]),
        );
    }
    if let Some(variable) = degrees[0].len().checked_sub(1).filter(|&last| {
        degrees.iter().all(|degrees| {
            degrees.len() == last + 1 && degrees[..last].iter().all(|&degree| degree == 0)
        })
    }) {
        let gcd = UnivariateRing(field.clone())
            .gcd(&a.to_univariate(variable)?, &b.to_univariate(variable)?);
        return Some(Polynomial::from_univariate(&gcd, variable));
    }
    let bounds = degree_bounds(field, [a, b], &degrees, random)?;
    if bounds.is_empty() {
        return Some(ring.one());
    }
    if let Some(side) = degrees.iter().position(|degrees| *degrees == bounds) {
        return Some(ring.monic([a, b][side]));
    }
    let volume = |degrees: &[u32]| {
        degrees
            .iter()
            .map(|&degree| f64::from(degree) + 1.0)
            .product::<f64>()
    };
    let bound = |variable: usize| bounds.get(variable).copied().unwrap_or(0);
    let rests = degrees.map(|degrees| {
        (0..degrees.len())
            .map(|variable| degrees[variable] - bound(variable))
            .collect::<Vec<_>>()
    });
    let side = usize::from(volume(&rests[1]) < volume(&rests[0]));
    let (a, b, rest) = ([a, b][side], [b, a][side], &rests[side]);
    let shared = (0..bounds.len()).filter(|&variable| rest[variable] > 0 && bounds[variable] > 0);
    // Either way what is left to find is a content in the main variable, which the next round leaves alone.
    let gcd = match shared.rev().max_by_key(|&variable| rest[variable]) {
        Some(main) if COFACTOR_ADVANTAGE * volume(rest) < volume(&bounds) => {
            let multiple = ring.divide(
                a,
                &primitive(field, [a, b], Part::Cofactor, rest, main, random)?,
            )?;
            if multiple.degrees() == bounds {
                multiple
            } else {
                candidate(field, &multiple, b, random)?
            }
        }
        _ => {
            let main = (0..bounds.len())
                .rev()
                .max_by_key(|&variable| bounds[variable])?;
            let divisor = primitive(field, [a, b], Part::Gcd, &bounds, main, random)?;
            if divisor.degrees() == bounds {
                divisor
            } else {
                ring.mul(
                    &divisor,
                    &candidate(
                        field,
                        &ring.divide(a, &divisor)?,
                        &ring.divide(b, &divisor)?,
                        random,
                    )?,
                )
            }
        }
    };
    (gcd.degrees() == bounds).then(|| ring.monic(&gcd))
}

/// The primitive part, in `main`, of a part whose degrees are known.
fn primitive<F: FiniteField>(
    field: &F,
    inputs: [&Over<F>; 2],
    part: Part,
    degrees: &[u32],
    main: usize,
    random: &mut Random,
) -> Option<Over<F>> {
    let others = (0..degrees.len()).filter(|&variable| variable != main && degrees[variable] > 0);
    let order: Vec<usize> = std::iter::once(main).chain(others).collect();
    let count = inputs[0].variable_count().max(inputs[1].variable_count());
    let absent = (0..count).filter(|variable| !order.contains(variable));
    let absent: Vec<(usize, F::Element)> = absent
        .map(|variable| (variable, field.random(random)))
        .collect();
    let base: Vec<F::Element> = order.iter().map(|_| field.random(random)).collect();
    let inputs = on_both(inputs, |_, input| {
        let needs_values = absent.iter().any(|(variable, _)| input.contains(*variable));
        let input = if needs_values {
            Cow::Owned(PolynomialRing(field.clone()).specialize(input, &absent))
        } else {
            Cow::Borrowed(input)
        };
        let renamed = input.rename(|variable| {
            order
                .iter()
                .position(|other| *other == variable)
                .unwrap_or(0)
        });
        Restrictions::new(field, &renamed, &base)
    });
    let (ring, ratio) = (UnivariateRing(field.clone()), field.random(random));
    let start = part.of(&ring, &inputs[0].univariate(), &inputs[1].univariate());
    if start.degree()? != degrees[main] as usize {
        return None;
    }
    let solver = |slice: Slice<F::Element>| {
        let degree = degrees[order[slice.variable]] as usize;
        Some(vec![part.of_bivariate(
            &ring,
            [&slice.inputs[0], &slice.inputs[1]],
            degree,
            &ratio,
        )?])
    };
    Some(
        recover(field, &inputs, &base, &[start], &solver, random)?
            .pop()?
            .rename(|position| order[position]),
    )
}

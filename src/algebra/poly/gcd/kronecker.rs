//! The gcd of sparse polynomials of high degree, whose cost does not grow with their dense images.
//!
//! The coefficients in one variable are interpolated together from gcds in that variable alone: Hu and
//! Monagan, "A fast parallel sparse polynomial GCD algorithm".

use super::{Cofactors, FIRST_FIELD, finite};
use crate::algebra::arith::{GcdDomain, Integers, PrimeField};
use crate::algebra::poly::interpolation::{BlackBox, Probe, integer_polynomials};
use crate::algebra::poly::nested::Nested;
use crate::algebra::poly::{Polynomial, PolynomialRing, UnivariateRing};
use crate::control::Random;

/// Zippel's method is faster until the two highest degrees span this many monomials, in all and for
/// each term of the inputs.
const MIN_AREA: u64 = 2500;
const MIN_AREA_PER_TERM: u64 = 2;

/// The gcd in variable 0, scaled to a known multiple of its leading coefficient.
struct ScaledGcd {
    /// The two inputs, and that multiple.
    parts: [(Nested, Polynomial); 3],
    lengths: [usize; 2],
    bounds: Vec<u32>,
}

impl BlackBox for ScaledGcd {
    fn variables(&self) -> usize {
        self.bounds.len() - 1
    }

    fn degree_bounds(&self) -> Option<Vec<u32>> {
        Some(self.bounds[1..].to_vec())
    }

    fn modulo(&self, field: PrimeField) -> Option<Probe<'_>> {
        let residues = self.parts.each_ref().map(|(_, part)| {
            part.coefficients()
                .iter()
                .map(|value| field.reduce_integer(value))
                .collect::<Vec<_>>()
        });
        Some(Box::new(move |point| {
            let (ring, point) = (UnivariateRing(field), [&[0], point].concat());
            let [a, b, scale] = [0, 1, 2].map(|index| {
                let tree = &self.parts[index].0;
                tree.univariate(&tree.specialize(&field, &residues[index], 1, &point))
            });
            let gcd = ring.scale(&ring.gcd(&a, &b), &scale.coefficient(0));
            ([a.length(), b.length()] == self.lengths
                && gcd.degree() == Some(self.bounds[0] as usize))
            .then(|| gcd.into_coefficients())
        }))
    }
}

pub fn suits(a: &Polynomial, b: &Polynomial) -> bool {
    let mut sides: Vec<u64> = a
        .degrees()
        .iter()
        .zip(b.degrees())
        .map(|(&a, b)| a.min(b).into())
        .collect();
    sides.sort_unstable();
    let terms = (a.term_count() + b.term_count()) as u64;
    matches!(sides[..], [.., second, first] if first * second >= MIN_AREA.max(MIN_AREA_PER_TERM * terms))
}

/// `None` leaves the work to the other method.
pub fn cofactors(a: &Polynomial, b: &Polynomial) -> Option<Cofactors> {
    let degrees = [a.degrees(), b.degrees()];
    let images = [a, b].map(|input| input.modulo(FIRST_FIELD));
    if images[0].degrees() != degrees[0]
        || finite::strides::<PrimeField>(images.each_ref(), &degrees).is_some()
    {
        return None;
    }
    let bounds = finite::degree_bounds(
        &FIRST_FIELD,
        images.each_ref(),
        &degrees,
        &mut Random::new(0),
    )?;
    if bounds.is_empty() || degrees.contains(&bounds) {
        let gcd = [a, b]
            .into_iter()
            .find(|input| input.degrees() == bounds)
            .map_or_else(Polynomial::one, Polynomial::primitive);
        return Cofactors::by_division(&PolynomialRing(Integers), gcd, a, b);
    }
    let lead_terms = |&variable: &usize| {
        a.leading_in(variable)
            .term_count()
            .min(b.leading_in(variable).term_count())
    };
    let main = (0..bounds.len())
        .filter(|&variable| bounds[variable] > 0)
        .min_by_key(lead_terms)?;
    let exchange = |variable: usize| {
        if variable == main {
            0
        } else if variable == 0 {
            main
        } else {
            variable
        }
    };
    let [x, y] = [a, b].map(|input| input.rename(exchange));
    let (scale, variables) = (
        x.leading_in(0).gcd(&y.leading_in(0)),
        degrees[0].len().max(degrees[1].len()),
    );
    let black_box = ScaledGcd {
        lengths: [&x, &y].map(|input| input.degree(0) as usize + 1),
        bounds: (0..variables)
            .map(|variable| bounds.get(exchange(variable)).unwrap_or(&0) + scale.degree(variable))
            .collect(),
        parts: [x, y, scale].map(|part| (Nested::new(&part, variables), part)),
    };
    let coefficients = integer_polynomials(&black_box).ok()?;
    let coefficients = coefficients
        .iter()
        .map(|part| part.rename(|variable| variable + 1));
    let multiple = Polynomial::from_coefficients(&coefficients.collect(), 0);
    let divisor = multiple
        .divide(&multiple.content_in(0))?
        .rename(exchange)
        .primitive();
    let parts = Cofactors::by_division(&PolynomialRing(Integers), divisor, a, b)?;
    if parts.gcd.degrees() == bounds {
        return Some(parts);
    }
    // What is missing is a content in the main variable.
    let rest = parts.left.cofactors(&parts.right);
    Some(Cofactors {
        gcd: parts.gcd * &rest.gcd,
        ..rest
    })
}

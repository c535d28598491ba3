//! The roots of a polynomial whose coefficients are algebraic numbers.
//!
//! The polynomial is split into squarefree factors over its coefficients' field. Real coefficients go
//! to the numerics as enclosures; the norm down to the integers names the roots found.

use std::sync::Arc;

use super::algebraic::Defining;
use super::isolation::{ascending, by_squarefree_factor};
use super::numeric::{Locator, isolate_complex, isolate_real};
use super::several::Presentation;
use super::{Algebraic, Coordinate, Point, Root, squarefree_real_roots, unordered_complex_roots};
use crate::algebra::arith::real::precisions;
use crate::algebra::factor::univariate::squarefree_part;
use crate::algebra::poly::{Fraction, Polynomial, Univariate};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Real,
    All,
}

/// Entry `k` has the roots of multiplicity `k + 1`.
fn squarefree_factors(point: &Point, polynomial: &Polynomial) -> Vec<Polynomial> {
    let variable = point.dimension();
    let mut repeated = point.stripped(polynomial);
    let mut at_least = Vec::new();
    while repeated.contains(variable) {
        let next = point.gcd(&repeated, &repeated.derivative(variable));
        at_least.push(point.quotient(&repeated, &next));
        repeated = next;
    }
    at_least.push(Polynomial::one());
    at_least
        .windows(2)
        .map(|pair| point.quotient(&pair[0], &pair[1]))
        .collect()
}

/// Those of the candidates that are roots of a squarefree polynomial, which has all its roots there.
fn sift(point: &Point, polynomial: &Polynomial, mut candidates: Vec<Locator>) -> Vec<Locator> {
    for bits in precisions(32) {
        if candidates.len() <= polynomial.degree(point.dimension()) as usize {
            break;
        }
        candidates.retain(|candidate| {
            point
                .extended(Coordinate::Root(Arc::default(), candidate.clone()))
                .enclose(polynomial, bits)
                .contains_zero()
        });
    }
    candidates
}

/// Coefficients start with the constant term; not all are zero.
pub fn unordered_roots_over(coefficients: &[Algebraic], wanted: Wanted) -> Vec<Root> {
    let coefficients = Univariate::new(coefficients.to_vec());
    let rational: Option<Vec<_>> = coefficients
        .coefficients()
        .iter()
        .map(|value| value.known_rational().cloned())
        .collect();
    if let Some(rational) = rational {
        let find = if wanted == Wanted::Real {
            squarefree_real_roots
        } else {
            unordered_complex_roots
        };
        return by_squarefree_factor(&Univariate::from_rationals(&rational), find);
    }
    let zeros = coefficients.valuation().unwrap_or(0);
    let mut roots = Vec::from_iter((zeros > 0).then(|| Root {
        value: Algebraic::default(),
        multiplicity: zeros,
    }));
    let presentation = Presentation::new(&coefficients.coefficients()[zeros..]);
    let point = presentation.point();
    let polynomial = Polynomial::from_coefficients(
        &Univariate::new(Fraction::cleared(&presentation.values)),
        point.dimension(),
    );
    // The leading coefficient is a product of nonzero elements of the generators' fields, so no
    // conjugate of the polynomial is zero.
    let norm = point.norm(&polynomial);
    let defining =
        Defining::new(squarefree_part(&norm.shift_down(norm.valuation().unwrap_or(0))).primitive());
    let is_real = point
        .coordinates()
        .iter()
        .all(|coordinate| coordinate.enclosure(2).is_real());
    let candidates = if is_real || defining.degree() == 0 {
        Vec::new()
    } else {
        isolate_complex(defining.numeric())
    };
    for (multiplicity, factor) in (1..).zip(squarefree_factors(&point, &polynomial)) {
        let locators = match wanted {
            _ if !factor.contains(point.dimension()) => continue,
            Wanted::Real if is_real => isolate_real(&point.numeric(&factor)),
            Wanted::All if is_real => isolate_complex(&point.numeric(&factor)),
            _ => sift(&point, &factor, candidates.clone()),
        };
        let values = locators
            .into_iter()
            .map(|locator| Algebraic::located(defining.clone(), locator));
        roots.extend(
            values
                .filter(|value| wanted == Wanted::All || value.is_real())
                .map(|value| Root {
                    value,
                    multiplicity,
                }),
        );
    }
    roots
}

/// Ascending.
pub fn real_roots_over(coefficients: &[Algebraic]) -> Vec<Root> {
    ascending(unordered_roots_over(coefficients, Wanted::Real))
}

/// Ascending by real and then imaginary part.
pub fn complex_roots_over(coefficients: &[Algebraic]) -> Vec<Root> {
    ascending(unordered_roots_over(coefficients, Wanted::All))
}

//! Eliminating an unknown by an equation that is linear in it.

use super::Search;
use super::branch::{Branch, Substitution};
use crate::algebra::poly::{Fraction, Polynomial};

/// A substitution may leave this many terms in an equation, or multiply them by `TERM_GROWTH`.
/// Beyond that F4, which eliminates without expanding, is faster.
const FEW_TERMS: f64 = 300.0;
const TERM_GROWTH: f64 = 4.0;

/// With parameters a basis costs an interpolation in all of them, so much more is worth trying.
const FEW_TERMS_WITH_PARAMETERS: f64 = 20_000.0;

/// What is asked of the coefficient of the unknown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Coefficient {
    Nonzero,
    /// Its zeros become a branch of their own.
    Any,
}

/// The equation at `index` is `slope*unknown + constant`.
pub(super) struct Pivot {
    index: usize,
    unknown: usize,
    slope: Polynomial,
    constant: Polynomial,
}

impl Search<'_> {
    /// The affordable pivot with the simplest coefficient and, as in Markowitz's rule, the least fill.
    pub(super) fn pivot(&mut self, branch: &Branch, wanted: Coefficient) -> Option<Pivot> {
        let space = self.space;
        let mut occurrences = vec![0; space.unknowns];
        for factor in branch.equations.iter().flatten() {
            for unknown in space.unknowns_of(factor) {
                occurrences[unknown] += 1;
            }
        }
        let mut candidates = Vec::new();
        for (index, factors) in branch.equations.iter().enumerate() {
            let [equation] = factors.as_slice() else {
                continue;
            };
            let degrees = equation.degrees().into_iter().take(space.unknowns);
            for (unknown, _) in degrees.enumerate().filter(|(_, degree)| *degree == 1) {
                let terms = equation.monomials().filter(|m| m.exponent(unknown) == 1);
                let slope_degree = terms.map(|m| space.monomial_degree(m) - 1).max();
                let fill = (equation.term_count() - 1) * (occurrences[unknown] - 1);
                // One irreducible equation is a prime already; a denominator would only hide it.
                if slope_degree == Some(0) || branch.equations.len() > 1 {
                    candidates.push((slope_degree, fill, unknown, index));
                }
            }
        }
        candidates.sort_unstable();
        candidates.into_iter().find_map(|(_, _, unknown, index)| {
            let equation = &branch.equations[index][0];
            let pivot = Pivot {
                index,
                unknown,
                slope: equation.coefficient(unknown, 1),
                constant: equation.coefficient(unknown, 0),
            };
            let is_allowed = wanted == Coefficient::Any || divides_out(branch, &pivot.slope, self);
            (is_allowed && self.is_affordable(branch, &pivot)).then_some(pivot)
        })
    }

    /// Whether the equations stay short and, without parameters, their Bézout number does not grow.
    fn is_affordable(&self, branch: &Branch, pivot: &Pivot) -> bool {
        let space = self.space;
        let all = || branch.equations.iter().flatten();
        let has_parameters = all().any(|factor| space.has_parameters(factor));
        let [slope, constant] = [&pivot.slope, &pivot.constant];
        let [slope_degree, constant_degree] = [slope, constant].map(|part| space.degree(part));
        let own = &branch.equations[pivot.index][0];
        let mut growth = 1.0 / space.degree(own) as f64;
        for other in all().filter(|other| other.contains(pivot.unknown) && *other != own) {
            let top = other.degree(pivot.unknown);
            let (mut terms, mut degree) = (0.0, 0);
            for monomial in other.monomials() {
                let power = monomial.exponent(pivot.unknown);
                terms += terms_of_power(constant, power) * terms_of_power(slope, top - power);
                degree = degree.max(
                    space.monomial_degree(monomial) - u64::from(power)
                        + u64::from(power) * constant_degree
                        + u64::from(top - power) * slope_degree,
                );
            }
            let few = match has_parameters {
                true => FEW_TERMS_WITH_PARAMETERS,
                false => FEW_TERMS,
            };
            if terms > few.max(TERM_GROWTH * other.term_count() as f64) {
                return false;
            }
            growth *= degree as f64 / space.degree(other) as f64;
        }
        has_parameters || growth <= 1.0 + f64::EPSILON
    }

    pub(super) fn eliminate(&mut self, mut branch: Branch, pivot: Pivot) {
        branch.equations.remove(pivot.index);
        if !divides_out(&branch, &pivot.slope, self) {
            let degenerate = [pivot.slope.clone(), pivot.constant.clone()];
            self.continue_with(branch.clone(), &degenerate);
        }
        self.add_inequations(&mut branch, std::slice::from_ref(&pivot.slope));
        let substitution = Substitution {
            unknown: pivot.unknown,
            value: Fraction::coprime(-pivot.constant, pivot.slope),
        };
        let is_affected = |polynomial: &Polynomial| polynomial.contains(substitution.unknown);
        let space = self.space;
        'equations: for old in std::mem::take(&mut branch.equations) {
            let (affected, mut factors): (Vec<_>, Vec<_>) = old.into_iter().partition(is_affected);
            for image in affected.iter().map(|p| substitution.apply(p, space)) {
                if image.is_zero() {
                    continue 'equations;
                }
                factors.extend(self.factors(&image));
            }
            branch.equations.push(factors);
        }
        let affected = branch.nonzero.extract_if(.., is_affected);
        let images: Vec<Polynomial> = affected.map(|p| substitution.apply(&p, space)).collect();
        self.add_inequations(&mut branch, &images);
        branch.substitutions.push(substitution);
        self.pending.push(branch);
    }
}

/// Whether a polynomial is a unit times a product of the branch's inequations.
fn divides_out(branch: &Branch, polynomial: &Polynomial, search: &mut Search<'_>) -> bool {
    !search.space.has_unknowns(polynomial)
        || !branch.nonzero.is_empty()
            && (search.factors(polynomial).iter()).all(|factor| branch.nonzero.contains(factor))
}

/// A bound: the number of multisets of the terms.
fn terms_of_power(base: &Polynomial, exponent: u32) -> f64 {
    if base.is_zero() && exponent > 0 {
        return 0.0;
    }
    let ratio = |k: usize| (f64::from(exponent) + k as f64) / k as f64;
    (1..base.term_count()).map(ratio).product()
}

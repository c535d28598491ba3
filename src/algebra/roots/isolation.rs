//! The roots of a nonzero polynomial over the integers, as algebraic numbers.

use std::sync::Arc;

use super::algebraic::{Algebraic, Defining};
use super::numeric::{self, Locator, RealPolynomial};
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::factor::univariate::{squarefree, squarefree_part};
use crate::algebra::poly::Univariate;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Root {
    pub value: Algebraic,
    pub multiplicity: usize,
}

/// The positive roots. For `q(x^k)` they are the `k`th roots of those of `q`, which is much cheaper.
fn positive_locators(polynomial: &Univariate) -> Vec<Locator> {
    let terms = polynomial.coefficients().iter().enumerate();
    let stride = terms
        .filter(|(_, value)| !value.is_zero())
        .fold(0, |stride, (degree, _)| num_integer::gcd(stride, degree))
        .max(1);
    let deflated: Univariate = polynomial
        .coefficients()
        .iter()
        .step_by(stride)
        .cloned()
        .collect();
    let roots = numeric::isolate_positive(&Arc::new(RealPolynomial::from(deflated)));
    if stride == 1 {
        return roots;
    }
    roots
        .iter()
        .map(|root| root.map(move |ball| ball.re.root(stride as u32).into()))
        .collect()
}

/// Ascending. The polynomial is squarefree, and zero is no root.
pub(super) fn real_locators(polynomial: &Univariate) -> Vec<Locator> {
    let positive = positive_locators(polynomial);
    let reflected = polynomial.reflected();
    let mirrored = if reflected == *polynomial {
        positive.clone()
    } else {
        positive_locators(&reflected)
    };
    mirrored
        .iter()
        .rev()
        .map(|root| root.map(|ball| -ball))
        .chain(positive)
        .collect()
}

/// Takes out the commonest rational roots, and leaves the rest to `locate`. A root at 1 would
/// spoil the best place to split the search.
fn roots_by(
    squarefree: &Univariate,
    locate: impl Fn(&Defining) -> Vec<Locator>,
) -> (Vec<Algebraic>, Vec<Algebraic>) {
    let mut rest = squarefree.primitive();
    let mut rational = Vec::new();
    for root in [0, 1, -1] {
        if !rest.is_constant() && rest.evaluate(&root.into()).is_zero() {
            rest = rest
                .divide(&Univariate::new(vec![(-root).into(), Integer::ONE]))
                .unwrap_or_default();
            rational.push(Algebraic::from(root));
        }
    }
    match rest.coefficients() {
        [] | [_] => (rational, Vec::new()),
        [constant, slope] => {
            rational.push(Rational::new(-constant, slope.clone()).into());
            (rational, Vec::new())
        }
        _ => {
            let defining = Defining::new(rest);
            let located = locate(&defining)
                .into_iter()
                .map(|locator| Algebraic::located(defining.clone(), locator));
            (rational, located.collect())
        }
    }
}

fn merged((rational, mut ascending): (Vec<Algebraic>, Vec<Algebraic>)) -> Vec<Algebraic> {
    for root in rational {
        ascending.insert(ascending.partition_point(|other| *other < root), root);
    }
    ascending
}

/// Like `real_roots`, for a polynomial known to be squarefree.
pub fn squarefree_real_roots(polynomial: &Univariate) -> Vec<Algebraic> {
    merged(roots_by(polynomial, |defining| {
        real_locators(defining.polynomial())
    }))
}

/// Distinct and ascending.
pub fn real_roots(polynomial: &Univariate) -> Vec<Algebraic> {
    squarefree_real_roots(&squarefree_part(polynomial))
}

/// The roots of a squarefree polynomial. To order them exactly, equal real parts must be proved so.
pub fn unordered_complex_roots(polynomial: &Univariate) -> Vec<Algebraic> {
    let (rational, located) = roots_by(polynomial, |defining| {
        numeric::isolate_complex(defining.numeric())
    });
    [rational, located].concat()
}

/// Distinct, and ascending by real and then imaginary part.
pub fn complex_roots(polynomial: &Univariate) -> Vec<Algebraic> {
    let mut roots = unordered_complex_roots(&squarefree_part(polynomial));
    roots.sort();
    roots
}

/// What `find` gives for each squarefree factor, in no order.
pub(super) fn by_squarefree_factor(
    polynomial: &Univariate,
    find: fn(&Univariate) -> Vec<Algebraic>,
) -> Vec<Root> {
    let mut roots = Vec::new();
    for factor in squarefree(polynomial).factors {
        let multiplicity = factor.multiplicity as usize;
        roots.extend(find(&factor.base).into_iter().map(|value| Root {
            value,
            multiplicity,
        }));
    }
    roots
}

pub(super) fn ascending(mut roots: Vec<Root>) -> Vec<Root> {
    roots.sort_by(|a, b| a.value.cmp(&b.value));
    roots
}

/// What `find` gives for each squarefree factor, ascending.
pub fn with_multiplicities(
    polynomial: &Univariate,
    find: fn(&Univariate) -> Vec<Algebraic>,
) -> Vec<Root> {
    ascending(by_squarefree_factor(polynomial, find))
}

/// Disjoint closed intervals, none wider than `width`, around ascending real numbers.
pub fn isolating_intervals(roots: &[Algebraic], width: &Rational) -> Vec<[Rational; 2]> {
    let coarsest = (width.numerator().log2() - width.denominator().log2()).floor() as i64 - 2;
    let around = |root: &Algebraic, unit: i64| {
        if let Some(value) = root.known_rational() {
            return [value.clone(), value.clone()];
        }
        let bits = (root.real_enclosure(2).magnitude().top() - unit).max(0) as u64 + 8;
        let [low, high] = root.real_enclosure(bits).bounds().unwrap_or_default();
        [low.floor_at(unit), -(-high).floor_at(unit)].map(|end| end.to_rational())
    };
    let mut intervals: Vec<_> = roots.iter().map(|root| around(root, coarsest)).collect();
    let mut units = vec![coarsest; roots.len()];
    for right in 1..roots.len() {
        while intervals[right - 1][1] >= intervals[right][0] {
            for index in [right - 1, right] {
                units[index] -= 1 + (coarsest - units[index]) / 4;
                let [low, high] = around(&roots[index], units[index]);
                let [old_low, old_high] = intervals[index].clone();
                intervals[index] = [low.max(old_low), high.min(old_high)];
            }
        }
    }
    intervals
}

//! The steps of factoring that need only gcds: multiplicities, and contents in each variable.
//!
//! Yun, "On square-free decomposition algorithms"; in positive characteristic, Gianni and Trager,
//! "Square-free algorithms in positive characteristic".

use super::{Factor, Factorization};
use crate::algebra::arith::Ring;
use crate::algebra::poly::gcd::Cofactors;
use crate::algebra::poly::{Polynomial, PolynomialRing};
use crate::control::checkpoint;

pub type Over<R> = Polynomial<<R as Ring>::Element>;

/// Coefficients over which polynomials factor uniquely. In characteristic p, each is its own p-th root.
pub trait Domain: Ring {
    /// The associate that stands for all.
    fn normal(&self, a: &Over<Self>) -> Over<Self>;

    /// For polynomials that are not both zero.
    fn cofactors(&self, a: &Over<Self>, b: &Over<Self>) -> Cofactors<Over<Self>>;

    /// The factors of a squarefree polynomial with no content in any variable, none of which has a zero
    /// derivative in `separable`.
    fn irreducibles(&self, a: &Over<Self>, separable: usize) -> Vec<Over<Self>>;
}

/// A squarefree factor, each of whose own factors has a nonzero derivative in `separable`.
struct SquarefreeFactor<E> {
    factor: Factor<Polynomial<E>>,
    separable: usize,
}

/// Musser's algorithm: the factors that the derivative sees, by multiplicity, and the rest.
fn musser<D: Domain>(domain: &D, a: &Over<D>, variable: usize) -> (Vec<Factor<Over<D>>>, Over<D>) {
    let derivative = PolynomialRing(domain.clone()).derivative(a, variable);
    let Cofactors {
        gcd: mut rest,
        left: mut distinct,
        ..
    } = domain.cofactors(a, &derivative);
    let (mut factors, mut multiplicity) = (Vec::new(), 0);
    while !distinct.is_constant() {
        checkpoint();
        let base;
        Cofactors {
            gcd: distinct,
            left: base,
            right: rest,
        } = domain.cofactors(&distinct, &rest);
        multiplicity += 1;
        if !base.is_constant() {
            factors.push(Factor { base, multiplicity });
        }
    }
    (factors, rest)
}

/// The same in characteristic zero, where it needs only one gcd of large polynomials.
fn yun<D: Domain>(domain: &D, a: &Over<D>, variable: usize) -> (Vec<Factor<Over<D>>>, Over<D>) {
    let ring = PolynomialRing(domain.clone());
    let Cofactors {
        gcd: repeated,
        left: mut distinct,
        right: mut weighted,
    } = domain.cofactors(a, &ring.derivative(a, variable));
    if !repeated.contains(variable) {
        return (
            vec![Factor {
                base: distinct,
                multiplicity: 1,
            }],
            repeated,
        );
    }
    let (mut factors, mut multiplicity) = (Vec::new(), 0);
    while !distinct.is_constant() {
        checkpoint();
        let (difference, base);
        difference = ring.sub(&weighted, &ring.derivative(&distinct, variable));
        Cofactors {
            gcd: base,
            left: distinct,
            right: weighted,
        } = domain.cofactors(&distinct, &difference);
        multiplicity += 1;
        if !base.is_constant() {
            factors.push(Factor {
                base: domain.normal(&base),
                multiplicity,
            });
        }
    }
    // What is left is the content, which already divides the leading coefficient.
    let lead = |factor: &Factor<Over<D>>| {
        ring.pow(
            &factor.base.leading_in(variable),
            (factor.multiplicity - 1).into(),
        )
    };
    let content = factors
        .iter()
        .fold(repeated.leading_in(variable), |rest, factor| {
            ring.exact_quotient(&rest, &lead(factor))
        });
    (factors, content)
}

fn pieces<D: Domain>(domain: &D, a: &Over<D>) -> Vec<SquarefreeFactor<D::Element>> {
    let (ring, powers) = (PolynomialRing(domain.clone()), a.monomial_content());
    let single = |&(separable, multiplicity): &(usize, u32)| SquarefreeFactor {
        factor: Factor {
            base: ring.variable(separable),
            multiplicity,
        },
        separable,
    };
    let mut pieces: Vec<SquarefreeFactor<D::Element>> = powers.iter().map(single).collect();
    let mut rest = if powers.is_empty() {
        a.clone()
    } else {
        ring.exact_quotient(a, &Polynomial::term(domain.one(), &powers))
    };
    let characteristic = domain
        .characteristic()
        .to_u64()
        .map_or(u32::MAX, |prime| prime.min(u32::MAX.into()) as u32);
    let mut scale = 1;
    loop {
        for separable in rest.variables() {
            if !rest.contains(separable) {
                continue;
            }
            let factors;
            (factors, rest) = match characteristic {
                0 => yun(domain, &rest, separable),
                _ => musser(domain, &rest, separable),
            };
            let piece = |Factor { base, multiplicity }| SquarefreeFactor {
                factor: Factor {
                    base: domain.normal(&base),
                    multiplicity: multiplicity * scale,
                },
                separable,
            };
            pieces.extend(factors.into_iter().map(piece));
        }
        if rest.is_constant() {
            return pieces;
        }
        // Every derivative of what is left vanishes.
        (rest, scale) = (
            rest.map_exponents(|_, exponent| exponent / characteristic),
            scale * characteristic,
        );
    }
}

fn assemble<D: Domain>(
    domain: &D,
    a: &Over<D>,
    mut factors: Vec<Factor<Over<D>>>,
) -> Factorization<D::Element, Over<D>> {
    factors.sort_by_cached_key(|factor| {
        (
            factor.base.total_degree(),
            factor.base.term_count(),
            factor.base.variables(),
        )
    });
    let lead = |a: &Over<D>| a.leading_coefficient().cloned().unwrap_or_default();
    let divide = |rest, factor: &Factor<Over<D>>| {
        domain.exact_quotient(
            &rest,
            &domain.pow(&lead(&factor.base), factor.multiplicity.into()),
        )
    };
    Factorization {
        constant: factors.iter().fold(lead(a), divide),
        factors,
    }
}

pub fn squarefree<D: Domain>(domain: &D, a: &Over<D>) -> Factorization<D::Element, Over<D>> {
    let mut factors: Vec<Factor<Over<D>>> = Vec::new();
    for SquarefreeFactor { factor, .. } in pieces(domain, a) {
        match factors
            .iter_mut()
            .find(|other| other.multiplicity == factor.multiplicity)
        {
            Some(other) => {
                other.base = PolynomialRing(domain.clone()).mul(&other.base, &factor.base)
            }
            None => factors.push(factor),
        }
    }
    assemble(domain, a, factors)
}

fn content<D: Domain>(domain: &D, a: &Over<D>, variable: usize) -> Option<Over<D>> {
    let shrink = |content: Over<D>, part: Over<D>| {
        let gcd = if content.is_zero() {
            part
        } else {
            domain.cofactors(&content, &part).gcd
        };
        (!gcd.is_constant()).then_some(gcd)
    };
    a.coefficients_by_length(variable)
        .try_fold(Polynomial::zero(), shrink)
        .map(|content| domain.normal(&content))
}

/// For a piece; a polynomial with no content in a variable of degree one is irreducible.
fn split<D: Domain>(domain: &D, a: Over<D>, separable: usize) -> Vec<Over<D>> {
    let (degrees, mut variables) = (a.degrees(), a.variables());
    variables.sort_by_key(|&variable| (degrees[variable], variable != separable));
    for variable in variables {
        if let Some(content) = (variable != separable)
            .then(|| content(domain, &a, variable))
            .flatten()
        {
            let rest = PolynomialRing(domain.clone()).exact_quotient(&a, &content);
            return [content, rest]
                .into_iter()
                .flat_map(|part| split(domain, part, separable))
                .collect();
        }
        if degrees[variable] == 1 {
            return vec![a];
        }
    }
    domain.irreducibles(&a, separable)
}

pub fn factor<D: Domain>(domain: &D, a: &Over<D>) -> Factorization<D::Element, Over<D>> {
    let mut factors = Vec::new();
    for SquarefreeFactor {
        factor: Factor { base, multiplicity },
        separable,
    } in pieces(domain, a)
    {
        let bases = split(domain, base, separable).into_iter();
        factors.extend(bases.map(|base| Factor {
            base: domain.normal(&base),
            multiplicity,
        }));
    }
    assemble(domain, a, factors)
}

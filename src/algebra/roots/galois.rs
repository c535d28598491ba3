//! Galois groups of irreducible polynomials, up to degree 7.
//!
//! The group lies in a conjugate of `H` exactly when a sum over the matching coset of `H`, taken at
//! the roots, is an integer that no other coset gives: Stauduhar, "The determination of Galois
//! groups". The transitive groups are tried from the smallest up, except those that lack a cycle
//! type seen modulo a prime. Integrality is proved: the resolvent's value at that integer is an
//! integer, and is shown to be below 1.

use std::collections::{HashMap, HashSet};

use super::{Algebraic, unordered_complex_roots};
use crate::algebra::arith::primes::primes_from;
use crate::algebra::arith::real::{Ball, ComplexBall, Dyadic, Magnitude, precisions};
use crate::algebra::arith::{Integer, PrimeField};
use crate::algebra::factor::finite::factor_degrees;
use crate::algebra::factor::univariate::factor;
use crate::algebra::poly::{Univariate, UnivariateRing};
use crate::control::{Error, Random, Result, checkpoint};

const MAX_DEGREE: usize = 7;

/// A sum this close to an integer is worth the precision that a proof needs.
const SCREENING_BITS: i64 = 32;

/// This many primes nearly always rule out the groups that are too small.
const SCREENING_PRIMES: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GaloisGroup {
    pub name: &'static str,
    pub order: usize,
    pub is_solvable: bool,
}

/// Each degree's transitive groups by rising order: a name, and generators as cycles.
const TRANSITIVE_GROUPS: [&[(&str, &[&str])]; MAX_DEGREE] = [
    &[("C1", &[])],
    &[("C2", &["12"])],
    &[("C3", &["123"]), ("S3", &["123", "12"])],
    &[
        ("C4", &["1234"]),
        ("V4", &["12 34", "13 24"]),
        ("D4", &["1234", "13"]),
        ("A4", &["123", "234"]),
        ("S4", &["1234", "12"]),
    ],
    &[
        ("C5", &["12345"]),
        ("D5", &["12345", "14 23"]),
        ("F20", &["12345", "1243"]),
        ("A5", &["12345", "123"]),
        ("S5", &["12345", "12"]),
    ],
    &[
        ("C6", &["123456"]),
        ("S3", &["135 246", "14 23 56"]),
        ("D6", &["123456", "14 23 56"]),
        ("A4", &["14 25", "135 246"]),
        ("C3 x S3", &["246", "14 25 36"]),
        ("C2 x A4", &["36", "135 246"]),
        ("S4+", &["14 25", "135 246", "15 24"]),
        ("S4-", &["14 25", "135 246", "15 24 36"]),
        ("S3 x S3", &["246", "15 24", "14 25 36"]),
        ("C3^2 : C4", &["246", "15 24", "1452 36"]),
        ("C2 x S4", &["36", "135 246", "15 24"]),
        ("PSL(2,5)", &["12346", "14 56"]),
        ("S3 wr C2", &["246", "24", "14 25 36"]),
        ("PGL(2,5)", &["12346", "12 34 56"]),
        ("A6", &["123", "23456"]),
        ("S6", &["123456", "12"]),
    ],
    &[
        ("C7", &["1234567"]),
        ("D7", &["1234567", "16 25 34"]),
        ("F21", &["1234567", "124 365"]),
        ("F42", &["1234567", "132645"]),
        ("PSL(3,2)", &["1234567", "12 36"]),
        ("A7", &["1234567", "123"]),
        ("S7", &["1234567", "12"]),
    ],
];

/// The orders of the simple groups that act on at most seven points are multiples of these.
const SIMPLE_ORDERS: [usize; 2] = [60, 168];

type Permutation = [u8; MAX_DEGREE];

const IDENTITY: Permutation = [0, 1, 2, 3, 4, 5, 6];

fn compose(outer: &Permutation, inner: &Permutation) -> Permutation {
    inner.map(|point| outer[usize::from(point)])
}

fn generate(generators: &[&str]) -> Vec<Permutation> {
    let parse = |cycles: &&str| {
        let mut permutation = IDENTITY;
        for cycle in cycles.split(' ').map(str::as_bytes) {
            cycle
                .iter()
                .zip(cycle.iter().cycle().skip(1))
                .for_each(|(from, to)| permutation[usize::from(from - b'1')] = to - b'1');
        }
        permutation
    };
    let generators: Vec<Permutation> = generators.iter().map(parse).collect();
    let (mut elements, mut seen) = (vec![IDENTITY], HashSet::from([IDENTITY]));
    let mut next = 0;
    while let Some(&element) = elements.get(next) {
        elements.extend(
            generators
                .iter()
                .map(|generator| compose(generator, &element))
                .filter(|product| seen.insert(*product)),
        );
        next += 1;
    }
    elements
}

fn cosets(whole: &[Permutation], subgroup: &[Permutation]) -> Vec<Vec<Permutation>> {
    let mut seen = HashSet::new();
    let coset = |representative: &Permutation| {
        (!seen.contains(representative)).then(|| {
            let coset: Vec<_> = subgroup
                .iter()
                .map(|element| compose(representative, element))
                .collect();
            seen.extend(coset.iter().copied());
            coset
        })
    };
    whole.iter().filter_map(coset).collect()
}

/// The lengths of the cycles, ascending.
fn cycle_type(permutation: &Permutation, degree: usize) -> Vec<usize> {
    let cycle = |start: usize| {
        let orbit = std::iter::successors(Some(start), |point| {
            Some(usize::from(permutation[*point])).filter(|next| *next != start)
        });
        orbit
            .clone()
            .all(|point| point >= start)
            .then(|| orbit.count())
    };
    let mut lengths: Vec<usize> = (0..degree).filter_map(cycle).collect();
    lengths.sort_unstable();
    lengths
}

/// Cycle types that the group contains: by Dedekind's theorem, the degrees of the factors modulo a prime.
fn frobenius_types(polynomial: &Univariate) -> HashSet<Vec<usize>> {
    let ramified = polynomial.discriminant() * polynomial.leading().cloned().unwrap_or_default();
    let fields = primes_from(2).map(PrimeField::new);
    let degrees = |field: PrimeField| {
        let mut degrees = factor_degrees(
            &field,
            &UnivariateRing(field).monic(&polynomial.modulo(field)),
        );
        degrees.sort_unstable();
        degrees
    };
    fields
        .filter(|field| field.reduce_integer(&ramified) != 0)
        .take(SCREENING_PRIMES)
        .map(degrees)
        .collect()
}

/// Algebraic integers that the Galois group permutes as it does the roots.
struct Conjugates {
    values: Vec<Algebraic>,
    /// `product of values[p(k)]^k` for each permutation `p`, to `SCREENING_BITS` after summing.
    monomials: HashMap<Permutation, ComplexBall>,
    precision: u64,
}

fn monomials(
    values: &[Algebraic],
    permutations: &[Permutation],
    precision: u64,
) -> Vec<ComplexBall> {
    let powers = |value: &Algebraic| {
        (0..values.len() as i64)
            .map(|power| value.enclosure(precision).pow(power))
            .collect()
    };
    let powers: Vec<Vec<ComplexBall>> = values.iter().map(powers).collect();
    let monomial = |permutation: &Permutation| {
        checkpoint();
        (1..values.len()).fold(ComplexBall::ONE, |product, power| {
            product * &powers[usize::from(permutation[power])][power]
        })
    };
    permutations.iter().map(monomial).collect()
}

fn sum<'a>(terms: impl IntoIterator<Item = &'a ComplexBall>) -> ComplexBall {
    terms
        .into_iter()
        .fold(ComplexBall::ZERO, |sum, term| sum + term)
}

impl Conjugates {
    fn new(values: Vec<Algebraic>, symmetric: &[Permutation]) -> Self {
        let size = values
            .iter()
            .map(|value| value.enclosure(8).magnitude().top())
            .fold(1, i64::max);
        let precision =
            (size * (values.len() * (values.len() - 1) / 2) as i64 + 2 * SCREENING_BITS) as u64;
        let monomials = symmetric
            .iter()
            .copied()
            .zip(monomials(&values, symmetric, precision))
            .collect();
        Self {
            values,
            monomials,
            precision,
        }
    }

    /// Whether the Galois group fixes one of the cosets; `None` if equal sums hide the answer.
    fn fix_one_of(&self, cosets: &[Vec<Permutation>]) -> Option<bool> {
        let sums: Vec<ComplexBall> = cosets
            .iter()
            .map(|coset| sum(coset.iter().map(|element| &self.monomials[element])))
            .collect();
        let mut verdict = Some(false);
        for (index, value) in sums.iter().enumerate() {
            let nearest = (value.re.midpoint() + Dyadic::power_of_two(-1)).floor_at(0);
            let nearest = ComplexBall::from(Ball::exact(nearest, self.precision));
            if !value.overlaps(&nearest) {
                continue;
            }
            let others: Vec<_> = (0..sums.len())
                .filter(|&other| other != index)
                .map(|other| &sums[other] - &nearest)
                .collect();
            if others.iter().any(ComplexBall::contains_zero) {
                verdict = None;
                continue;
            }
            let cofactor = others
                .iter()
                .fold(Magnitude::ONE, |product, other| product * other.magnitude());
            let decide = |precision| {
                let gap = sum(&monomials(&self.values, &cosets[index], precision)) - &nearest;
                if gap.contains_zero() {
                    (gap.magnitude() * cofactor < Magnitude::ONE).then_some(true)
                } else {
                    Some(false)
                }
            };
            if precisions(self.precision + cofactor.top().max(0) as u64).find_map(decide)
                == Some(true)
            {
                return Some(true);
            }
        }
        verdict
    }
}

pub fn galois_group(polynomial: &Univariate) -> Result<GaloisGroup> {
    let degree = polynomial.degree().unwrap_or(0);
    let factors = factor(polynomial).factors;
    if !matches!(&factors[..], [only] if only.multiplicity == 1) {
        return Err(Error::invalid(
            "the polynomial must be irreducible over the rationals; `factor` gives its factors",
        ));
    }
    let Some(table) = TRANSITIVE_GROUPS.get(degree - 1) else {
        return Err(Error::unable(format!(
            "Galois groups are found up to degree {MAX_DEGREE}, and this polynomial has degree {degree}"
        )));
    };
    let describe = |name, order: usize| GaloisGroup {
        name,
        order,
        is_solvable: SIMPLE_ORDERS
            .iter()
            .all(|simple| !order.is_multiple_of(*simple)),
    };
    let (whole_name, whole_generators) = table[table.len() - 1];
    let symmetric = generate(whole_generators);
    let roots = unordered_complex_roots(polynomial);
    let integral = Univariate::monomial(polynomial.leading().cloned().unwrap_or_default(), 1);
    let transformed = |transform: &Univariate| {
        Conjugates::new(
            roots.iter().map(|root| root.evaluate(transform)).collect(),
            &symmetric,
        )
    };
    let (mut conjugates, mut random) = (None, Random::new(1));
    let observed = frobenius_types(polynomial);
    for (name, generators) in &table[..table.len() - 1] {
        let group = generate(generators);
        if !observed.is_subset(
            &group
                .iter()
                .map(|element| cycle_type(element, degree))
                .collect(),
        ) {
            continue;
        }
        let cosets = cosets(&symmetric, &group);
        for attempt in 1.. {
            match conjugates
                .get_or_insert_with(|| transformed(&integral))
                .fix_one_of(&cosets)
            {
                Some(true) => return Ok(describe(name, group.len())),
                Some(false) => break,
                // A random Tschirnhaus transformation tells the cosets apart.
                None => {
                    let scale = integral.coefficient(1);
                    let term = |power: u64| {
                        Integer::from(random.range(-3 * attempt..=3 * attempt)) * scale.pow(power)
                    };
                    conjugates = Some(transformed(
                        &(0..degree.min(2 + attempt as usize) as u64)
                            .map(term)
                            .collect(),
                    ));
                }
            }
        }
    }
    Ok(describe(whole_name, symmetric.len()))
}

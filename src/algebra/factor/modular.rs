//! Gcds and factors in any number of variables modulo any prime, with residues in `0..p`.
//!
//! A small field has too few points to evaluate at, so the work moves to an extension. A gcd is the same
//! there, and a factor comes back as the product of its conjugates.

use super::decomposition::{self, Domain};
use super::finite::ZechField;
use super::multivariate::finite::irreducibles;
use super::{Factorization, finite};
use crate::algebra::arith::{BigPrimeField, FiniteField, Integer, PrimeField, Ring};
use crate::algebra::poly::gcd::{self, Cofactors};
use crate::algebra::poly::{Polynomial, PolynomialRing, SimpleExtension, Univariate};
use crate::control::{Random, checkpoint};

/// The first attempts use a field of at least this many bits, in which small problems succeed.
const FIRST_FIELD_BITS: f64 = 14.0;

/// The field grows by this many bits after so many failures. Larger fields are much slower.
const GROWTH_BITS: f64 = 6.0;
const ATTEMPTS_PER_FIELD: usize = 4;

/// A finite field whose prime field's elements are known as integers.
trait Residues: FiniteField {
    /// For an element of the prime field.
    fn integer_of(&self, a: &Self::Element) -> Integer;

    fn embed(&self, a: &Polynomial) -> Polynomial<Self::Element> {
        a.map(|value| self.integer(value))
    }

    fn project(&self, a: &Polynomial<Self::Element>) -> Polynomial {
        a.map(|value| self.integer_of(value))
    }
}

impl Residues for BigPrimeField {
    fn integer_of(&self, a: &Integer) -> Integer {
        a.clone()
    }
}

impl Residues for PrimeField {
    fn integer_of(&self, a: &u64) -> Integer {
        (*a).into()
    }
}

impl Residues for SimpleExtension<PrimeField> {
    fn integer_of(&self, a: &Univariate<u64>) -> Integer {
        a.coefficient(0).into()
    }
}

impl Residues for ZechField {
    fn integer_of(&self, a: &u32) -> Integer {
        self.residue(*a).unwrap_or(0).into()
    }
}

/// Work that succeeds, with a checked result, in most fields that are large enough.
trait Task {
    type Answer;

    fn attempt<F: Residues>(
        &self,
        field: &F,
        number: usize,
        random: &mut Random,
    ) -> Option<Self::Answer>;
}

fn solve<T: Task>(prime: &BigPrimeField, task: &T) -> T::Answer {
    let (mut random, mut number) = (Random::new(0), 0);
    loop {
        checkpoint();
        let degree = ((FIRST_FIELD_BITS + GROWTH_BITS * (number / ATTEMPTS_PER_FIELD) as f64)
            / prime.prime().log2())
        .ceil() as usize;
        let answer = match PrimeField::of(prime.prime()) {
            None => task.attempt(prime, number, &mut random),
            Some(field) if degree == 1 => task.attempt(&field, number, &mut random),
            Some(field) => match ZechField::new(field, degree) {
                Some(table) => task.attempt(&table, number, &mut random),
                None => task.attempt(
                    &SimpleExtension::new(field, &finite::irreducible(&field, degree, &mut random)),
                    number,
                    &mut random,
                ),
            },
        };
        if let Some(answer) = answer {
            return answer;
        }
        number += 1;
    }
}

struct Gcd<'a>([&'a Polynomial; 2]);

fn divide_both<F: Residues>(
    field: &F,
    gcd: &Polynomial,
    [a, b]: [&Polynomial; 2],
) -> Option<Cofactors> {
    let parts = Cofactors::by_division(
        &PolynomialRing(field.clone()),
        field.embed(gcd),
        &field.embed(a),
        &field.embed(b),
    )?;
    Some(parts.map(|part| field.project(&part)))
}

impl Task for Gcd<'_> {
    type Answer = Cofactors;

    fn attempt<F: Residues>(&self, field: &F, _: usize, random: &mut Random) -> Option<Cofactors> {
        let [a, b] = self.0.map(|input| field.embed(input));
        let candidate = gcd::finite::candidate(field, &a, &b, random)?;
        let gcd = Some(field.project(&candidate)).filter(|gcd| field.embed(gcd) == candidate)?;
        match PrimeField::of(&field.characteristic()) {
            Some(word) => divide_both(&word, &gcd, self.0),
            None => divide_both(&BigPrimeField::new(field.characteristic()), &gcd, self.0),
        }
    }
}

struct Irreducibles<'a> {
    polynomial: &'a Polynomial,
    separable: usize,
}

impl Task for Irreducibles<'_> {
    type Answer = Vec<Polynomial>;

    fn attempt<F: Residues>(
        &self,
        field: &F,
        number: usize,
        random: &mut Random,
    ) -> Option<Vec<Polynomial>> {
        let (ring, prime) = (PolynomialRing(field.clone()), field.characteristic());
        let mut factors = irreducibles(
            field,
            &ring.monic(&field.embed(self.polynomial)),
            self.separable,
            2 << (number / 2).min(20),
            random,
        )?;
        let mut norms = Vec::new();
        while let Some(mut conjugate) = factors.pop() {
            let mut norm = conjugate.clone();
            loop {
                let next = conjugate.map(|value| field.pow_integer(value, &prime));
                let Some(position) = factors.iter().position(|factor| *factor == next) else {
                    break;
                };
                conjugate = factors.swap_remove(position);
                norm = ring.mul(&norm, &conjugate);
            }
            norms.push(field.project(&norm));
        }
        Some(norms)
    }
}

fn univariate_irreducibles<F: Residues>(
    field: &F,
    a: &Univariate,
    variable: usize,
) -> Vec<Polynomial> {
    let factors =
        finite::DistinctDegrees::new(field, &a.map(|value| field.integer(value))).irreducibles();
    let mut factors: Vec<Polynomial> = factors
        .iter()
        .map(|factor| field.project(&Polynomial::from_univariate(factor, variable)))
        .collect();
    factors.sort();
    factors
}

impl Domain for BigPrimeField {
    fn normal(&self, a: &Polynomial) -> Polynomial {
        PolynomialRing(self.clone()).monic(a)
    }

    fn cofactors(&self, a: &Polynomial, b: &Polynomial) -> Cofactors {
        if let Some(parts) = Cofactors::with_zero(&PolynomialRing(self.clone()), a, b) {
            return parts;
        }
        // In one variable, and for most coprime pairs, even the smallest field is enough.
        let task = Gcd([a, b]);
        PrimeField::of(self.prime())
            .and_then(|field| task.attempt(&field, 0, &mut Random::new(1)))
            .unwrap_or_else(|| solve(self, &task))
    }

    fn irreducibles(&self, polynomial: &Polynomial, separable: usize) -> Vec<Polynomial> {
        match (
            polynomial.to_univariate(separable),
            PrimeField::of(self.prime()),
        ) {
            (Some(dense), Some(field)) => univariate_irreducibles(&field, &dense, separable),
            (Some(dense), None) => univariate_irreducibles(self, &dense, separable),
            (None, _) => solve(
                self,
                &Irreducibles {
                    polynomial,
                    separable,
                },
            ),
        }
    }
}

/// Into irreducible factors.
pub fn factor(a: &Polynomial, prime: &Integer) -> Factorization<Integer, Polynomial> {
    let field = BigPrimeField::new(prime.clone());
    decomposition::factor(&field, &field.embed(a))
}

/// Into coprime squarefree factors, one for each multiplicity.
pub fn squarefree(a: &Polynomial, prime: &Integer) -> Factorization<Integer, Polynomial> {
    let field = BigPrimeField::new(prime.clone());
    decomposition::squarefree(&field, &field.embed(a))
}

/// With a monic gcd, unless both are zero.
pub fn cofactors(a: &Polynomial, b: &Polynomial, prime: &Integer) -> Cofactors {
    let field = BigPrimeField::new(prime.clone());
    field.cofactors(&field.embed(a), &field.embed(b))
}

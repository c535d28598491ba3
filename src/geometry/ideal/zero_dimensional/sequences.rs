//! The univariate representation modulo a prime, from the matrix of multiplication by a linear form t.
//!
//! For a random linear functional u, the sequence u(t^k) obeys the minimal polynomial of t. The series
//! of u(x t^k) has the same poles as that of u(t^k), and the ratio of their leading coefficients at a
//! pole is the value of x there: Bostan, Salvy and Schost, "Fast algorithms for zero-dimensional
//! polynomial systems using duality". Most products of t with a standard monomial are standard, and
//! cost nothing: Faugere and Mou, "Sparse FGLM algorithms".

use crate::algebra::arith::{GcdDomain, PrimeField, Ring};
use crate::algebra::poly::univariate::Recurrence;
use crate::algebra::poly::{self, Univariate, UnivariateRing};
use crate::control::{Random, checkpoint};
use crate::geometry::groebner::{Modulus, Vector};

/// The vector kernel takes this many entries at a step, in the time that a sparse row takes for two.
const STRIDE: usize = 16;

/// A recurrence shorter than the degree is believed once it has predicted this many terms.
const CONFIRMING_TERMS: usize = 4;

/// Vectors of the quotient, arranged for applying a functional to each.
pub struct Rows {
    modulus: Modulus,
    count: usize,
    /// A row, and the position of the standard monomial that it is.
    units: Vec<[u32; 2]>,
    dense: Vec<(usize, Vec<u32>)>,
    sparse: Vec<(usize, Vec<[u32; 2]>)>,
}

pub struct Sequences {
    field: PrimeField,
    /// Of t; monic.
    pub minimal: Univariate<u64>,
    /// Its squarefree part, whose roots are the values of t.
    pub polynomial: Univariate<u64>,
    /// The first terms of u(t^k), and of u(x t^k) for each unknown x.
    powers: Vec<u64>,
    multiples: Vec<Vec<u64>>,
}

impl Rows {
    pub fn new(modulus: Modulus, vectors: Vec<Vector<u64>>) -> Self {
        let mut rows = Self {
            modulus,
            count: vectors.len(),
            units: Vec::new(),
            dense: Vec::new(),
            sparse: Vec::new(),
        };
        for (row, vector) in vectors.into_iter().enumerate() {
            let (positions, values) = match vector {
                Vector::Unit(position) => {
                    rows.units.push([row as u32, position]);
                    continue;
                }
                Vector::Sparse { positions, values } => (positions, values),
            };
            let entries = positions
                .iter()
                .zip(values)
                .map(|(&position, value)| [position, value as u32]);
            let length = positions
                .first()
                .map_or(0, |&last| (last as usize + 1).next_multiple_of(STRIDE));
            if 2 * length < STRIDE * positions.len() {
                let mut dense = vec![0; length];
                entries.for_each(|[position, value]| dense[position as usize] = value);
                rows.dense.push((row, dense));
            } else {
                rows.sparse.push((row, entries.collect()));
            }
        }
        rows
    }

    fn apply(&self, functional: &[u32], values: &mut [u32]) {
        for &[row, position] in &self.units {
            values[row as usize] = functional[position as usize];
        }
        for (row, entries) in &self.dense {
            values[*row] = self.modulus.dot(entries, functional);
        }
        for (row, entries) in &self.sparse {
            let pairs = entries
                .iter()
                .map(|&[position, value]| (value.into(), functional[position as usize].into()));
            values[*row] = self.modulus.field().dot(pairs) as u32;
        }
    }
}

impl Sequences {
    /// `multiplication` holds t times each standard monomial, and `variables` the unknowns.
    pub fn new(multiplication: &Rows, variables: &Rows, random: &mut Random) -> Self {
        let (field, degree) = (multiplication.modulus.field(), multiplication.count);
        let mut functional: Vec<u32> = (0..degree.next_multiple_of(STRIDE))
            .map(|_| random.below(field.prime()) as u32)
            .collect();
        let (mut next, mut values) = (functional.clone(), vec![0; variables.count]);
        let mut multiples = vec![Vec::new(); variables.count];
        let mut recurrence = Recurrence::new(field);
        let minimal = loop {
            let known = recurrence.terms().len();
            let wanted = (2 * degree).min(STRIDE.max(4 * known));
            recurrence.extend((known..wanted).map(|power| {
                checkpoint();
                if power < degree {
                    variables.apply(&functional, &mut values);
                    multiples
                        .iter_mut()
                        .zip(&values)
                        .for_each(|(terms, &value)| terms.push(value.into()));
                }
                multiplication.apply(&functional, &mut next);
                std::mem::swap(&mut functional, &mut next);
                u64::from(next[0])
            }));
            let minimal = recurrence.characteristic();
            if wanted == 2 * degree || 2 * minimal.length() + CONFIRMING_TERMS <= wanted + 2 {
                break minimal;
            }
        };
        let ring = UnivariateRing(field);
        let polynomial = ring
            .div_rem(&minimal, &ring.gcd(&minimal, &ring.derivative(&minimal)))
            .0;
        Self {
            field,
            minimal,
            polynomial,
            powers: recurrence.terms().to_vec(),
            multiples,
        }
    }

    /// How many values t takes.
    pub fn count(&self) -> usize {
        self.polynomial.length() - 1
    }

    /// Each unknown times the derivative of `polynomial`, as a polynomial in t.
    ///
    /// They are right if the powers of t span the quotient, or else if t is generic.
    pub fn numerators(&self) -> Vec<Univariate<u64>> {
        let (ring, order) = (UnivariateRing(self.field), self.minimal.length() - 1);
        let residues = poly::Modulus::new(&ring, &self.polynomial);
        let numerator = |terms: &Vec<u64>| {
            let series: Univariate<u64> = terms[..order].iter().rev().copied().collect();
            residues.reduce(&ring.mul(&self.minimal, &series).shift_down(order))
        };
        let inverse = ring
            .extended_gcd(&numerator(&self.powers), &self.polynomial)
            .left;
        let scale = residues.mul(&inverse, &ring.derivative(&self.polynomial));
        self.multiples
            .iter()
            .map(|terms| residues.mul(&numerator(terms), &scale))
            .collect()
    }
}

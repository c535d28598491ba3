//! Integer matrices, from their images modulo primes. Every result is proved, by a bound or a check.
//!
//! The denominator of one solved system is nearly all of the determinant, so few primes are left to
//! do: Abbott, Bronstein and Mulders, "Fast deterministic computation of determinants of dense matrices".

use std::cmp::Ordering;

use super::echelon::complement;
use super::{Echelon, Factorization, Matrix};
use crate::algebra::arith::modular::{Block, Image, ModularProblem, Target, lift};
use crate::algebra::arith::primes::PrimeSize;
use crate::algebra::arith::{Integer, Integers, PrimeField, Rational, Rationals};
use crate::control::{Random, Result, abort};

/// Up to this size, products of the entries themselves cost less than their residues.
const MAX_DIRECT_SIZE: usize = 6;

/// From this size, one image outweighs its passage to another thread.
const MIN_THREADED_SIZE: usize = 32;

/// An upper bound on the binary logarithm of the Euclidean length, and at least zero.
pub(super) fn norm_bits(vector: &[Integer]) -> f64 {
    let logarithms = || {
        vector
            .iter()
            .filter(|entry| !entry.is_zero())
            .map(Integer::log2)
    };
    let largest = logarithms().fold(0.0, f64::max);
    let squares: f64 = logarithms()
        .map(|bits| (2.0 * (bits - largest)).exp2())
        .sum();
    (largest + squares.max(1.0).log2() / 2.0) * (1.0 + 1e-9)
}

/// These problems have finitely many unlucky primes, so the driver fails only by a fault.
pub(super) fn lift_surely<P: ModularProblem>(problem: &P) -> P::Answer {
    lift(problem).unwrap_or_else(|error| abort(error))
}

/// An unlucky prime loses pivots, or finds them later.
pub(super) fn compare_pivots(a: &[usize], b: &[usize]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| b.cmp(a))
}

impl Matrix<Integer> {
    pub fn residues(&self, field: PrimeField) -> Matrix<u64> {
        self.map(|entry| match entry.to_i64() {
            Some(word) if word.unsigned_abs() < field.prime() => {
                (word as u64).min((word as u64).wrapping_add(field.prime()))
            }
            _ => field.reduce_integer(entry),
        })
    }

    /// Hadamard's bound on the binary logarithm of every minor.
    pub(super) fn hadamard_bits(&self) -> f64 {
        self.iter_rows().map(norm_bits).sum()
    }

    pub fn determinant(&self) -> Integer {
        if self.rows() <= MAX_DIRECT_SIZE {
            return self.determinant_in(&Integers);
        }
        let mut random = Random::new(self.rows() as u64);
        let right: Vec<Integer> = (0..self.rows())
            .map(|_| random.range(-99..=99).into())
            .collect();
        let divisor = self
            .solve_by_lifting(&right)
            .map_or(Integer::ONE, |solution| solution.denominator);
        let cofactor = self.lift_bounded(self.hadamard_bits() - divisor.log2(), |field, image| {
            Some(vec![field.divide(
                image.determinant(field),
                field.reduce_integer(&divisor),
            )?])
        });
        &cofactor[0] * divisor
    }

    pub fn characteristic(&self) -> Vec<Integer> {
        if self.rows() <= MAX_DIRECT_SIZE {
            return self.characteristic_in(&Integers);
        }
        // The coefficients are sums of principal minors, so the product of all 1 + |row| bounds them.
        let bits = self
            .iter_rows()
            .map(norm_bits)
            .map(|bits| bits + (1.0 + (-bits).exp2()).log2())
            .sum();
        self.lift_bounded(bits, |field, image| Some(image.characteristic(field)))
    }

    pub fn minimal(&self) -> Vec<Integer> {
        // With r above the norm and the eigenvalues, (2 r)^n bounds the coefficients and the value at the matrix.
        let radius_bits = self.iter_rows().map(norm_bits).fold(0.0, f64::max)
            + (self.rows().max(1) as f64).log2() / 2.0;
        let field = PrimeSize::Word.field(0);
        if self.residues(field).minimal_in(&field).len() > self.rows() {
            return self.characteristic();
        }
        self.lift_bounded(self.rows() as f64 * (radius_bits + 1.0), |field, image| {
            Some(image.minimal_in(&field))
        })
    }

    fn lift_bounded(
        &self,
        bits: f64,
        solve: impl Fn(PrimeField, Matrix<u64>) -> Option<Vec<u64>> + Sync,
    ) -> Vec<Integer> {
        lift_surely(&Bounded {
            matrix: self,
            bits: bits.ceil() as u64 + 1,
            solve: &solve,
        })
    }

    pub fn echelon(&self) -> Echelon<Rational> {
        lift_surely(&Reduction(self))
    }

    pub fn rank(&self) -> usize {
        let (field, full) = (PrimeSize::Word.field(0), self.rows().min(self.columns()));
        if self.residues(field).rank(field) == full {
            full
        } else if self.rows() < self.columns() {
            self.transpose().echelon().rank()
        } else {
            self.echelon().rank()
        }
    }

    /// A basis over the rationals, each vector primitive.
    pub fn nullspace(&self) -> Vec<Vec<Integer>> {
        let integral = |vector: Vec<Rational>| {
            let denominator = Rational::common_denominator(&vector);
            vector
                .iter()
                .map(|entry| entry.numerator_over(&denominator))
                .collect()
        };
        self.echelon()
            .nullspace(&Rationals)
            .into_iter()
            .map(integral)
            .collect()
    }
}

/// Integers of known size that depend on a matrix; an unlucky prime gives fewer of them.
struct Bounded<'a> {
    matrix: &'a Matrix<Integer>,
    bits: u64,
    solve: &'a (dyn Fn(PrimeField, Matrix<u64>) -> Option<Vec<u64>> + Sync),
}

impl ModularProblem for Bounded<'_> {
    type Shape = usize;
    type Answer = Vec<Integer>;
    const STAGE: &'static str = "matrix modulo primes";

    fn target(&self) -> Target {
        Target::Bounded { bits: self.bits }
    }

    fn is_heavy(&self) -> bool {
        self.matrix.rows() >= MIN_THREADED_SIZE
    }

    fn image(&self, field: PrimeField) -> Result<Option<Image<usize>>> {
        let values = (self.solve)(field, self.matrix.residues(field));
        Ok(values.map(|values| Image {
            shape: values.len(),
            blocks: vec![values],
        }))
    }

    fn compare_shapes(&self, a: &usize, b: &usize) -> Ordering {
        a.cmp(b)
    }

    fn accept(&self, _: &usize, mut blocks: Vec<Block>) -> Result<Option<Vec<Integer>>> {
        Ok(blocks.pop().map(|block| block.numerators))
    }
}

struct Reduction<'a>(&'a Matrix<Integer>);

impl ModularProblem for Reduction<'_> {
    type Shape = Vec<usize>;
    type Answer = Echelon<Rational>;
    const STAGE: &'static str = "echelon form";

    fn is_heavy(&self) -> bool {
        self.0.rows() >= MIN_THREADED_SIZE
    }

    fn image(&self, field: PrimeField) -> Result<Option<Image<Vec<usize>>>> {
        let (shape, free) = Factorization::new(field, &self.0.residues(field)).free_part();
        Ok(Some(Image {
            shape,
            blocks: vec![free.entries().to_vec()],
        }))
    }

    fn compare_shapes(&self, a: &Vec<usize>, b: &Vec<usize>) -> Ordering {
        compare_pivots(a, b)
    }

    /// The rank is at least that of an image, so a form whose rows span the matrix's is the true one.
    fn accept(&self, pivots: &Vec<usize>, blocks: Vec<Block>) -> Result<Option<Self::Answer>> {
        let (matrix, block) = (self.0, &blocks[0]);
        let (rows, free): (Vec<usize>, _) = (
            (0..matrix.rows()).collect(),
            complement(pivots, matrix.columns()),
        );
        let part = Matrix::new(pivots.len(), free.len(), block.numerators.clone());
        let spans = matrix.select(&rows, pivots).product(&Integers, &part)
            == matrix
                .select(&rows, &free)
                .map(|entry| entry * &block.denominator);
        let divided = |entry: &Integer| Rational::new(entry.clone(), block.denominator.clone());
        Ok(spans.then(|| Echelon::from_free_part(&Rationals, pivots.clone(), &part.map(divided))))
    }
}

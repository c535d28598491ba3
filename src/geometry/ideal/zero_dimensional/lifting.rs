//! The univariate representation over Q, from its images modulo primes.
//!
//! All its numbers share one denominator. They are lifted from the highest powers down, where the
//! numbers are shortest, so that the denominator is known by the time it is needed whole.

use std::cmp::Ordering;

use super::Representation;
use super::separation::linear_form;
use super::sequences::{Rows, Sequences};
use crate::algebra::arith::modular::{Block, Image, ModularProblem, lift};
use crate::algebra::arith::primes::PrimeSize;
use crate::algebra::arith::{Integer, PrimeField};
use crate::algebra::poly::{Polynomial, Univariate};
use crate::control::{Random, Result};
use crate::geometry::groebner::{LANES, Modulus, QuotientImage, Sample, TracedQuotient};

/// Beyond this degree a combined form becomes an unknown of its own. The basis is then harder, but
/// the matrix of the form is mostly trivial, which saves a cubic cost at each prime.
const MAX_DEGREE_FOR_DENSE_MATRIX: usize = 400;

/// Below this degree, all that follows the replay is shorter than waking a thread.
const MIN_DEGREE_FOR_THREADS: usize = 12;

struct Lifting<'a> {
    equations: &'a [Polynomial],
    form: Vec<Integer>,
    quotient: TracedQuotient,
}

/// An unlucky prime or functional lowers one of the two.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Degrees {
    count: usize,
    minimal: usize,
}

/// `None` if the degree, which one prime gave, is not confirmed.
pub fn represent(
    equations: &[Polynomial],
    form: Vec<Integer>,
    degree: usize,
) -> Result<Option<Representation>> {
    let (unknowns, element) = (form.len(), linear_form(&form));
    let quotient = if element.term_count() > 1 && degree > MAX_DEGREE_FOR_DENSE_MATRIX {
        let last = Polynomial::variable(unknowns);
        TracedQuotient::learn(
            &[equations, &[&last - element]].concat(),
            unknowns + 1,
            &[last],
        )?
    } else {
        TracedQuotient::learn(equations, unknowns, &[element])?
    };
    let confirmed = quotient.filter(|quotient| quotient.staircase().len() == degree);
    confirmed
        .map(|quotient| {
            lift(&Lifting {
                equations,
                form,
                quotient,
            })
        })
        .transpose()
}

impl Lifting<'_> {
    fn represent(&self, field: PrimeField, mut image: QuotientImage) -> Option<Image<Degrees>> {
        let modulus = Modulus::new(field)?;
        image.variables.truncate(self.form.len());
        let (multiplication, variables) = (
            Rows::new(modulus, image.multiples.pop()?),
            Rows::new(modulus, image.variables),
        );
        let sequences =
            Sequences::new(&multiplication, &variables, &mut Random::new(field.prime()));
        let count = Some(sequences.count()).filter(|&count| count > 0)?;
        let mut residues = Vec::with_capacity(count * (1 + self.form.len()));
        for polynomial in [&sequences.polynomial]
            .into_iter()
            .chain(&sequences.numerators())
        {
            residues.extend(
                (0..count)
                    .rev()
                    .map(|degree| polynomial.coefficient(degree)),
            );
        }
        Some(Image {
            shape: Degrees {
                count,
                minimal: sequences.minimal.length(),
            },
            blocks: vec![residues],
        })
    }
}

impl ModularProblem for Lifting<'_> {
    type Shape = Degrees;
    type Answer = Representation;

    const STAGE: &'static str = "primes for the solutions";
    const PRIME_SIZE: PrimeSize = PrimeSize::HalfWord;

    fn image(&self, field: PrimeField) -> Result<Option<Image<Degrees>>> {
        Ok(self.images(&[field])?.pop().flatten())
    }

    fn lanes(&self) -> usize {
        LANES
    }

    fn images(&self, fields: &[PrimeField]) -> Result<Vec<Option<Image<Degrees>>>> {
        let samples: Vec<Sample> = fields
            .iter()
            .map(|&field| Sample { field, point: &[] })
            .collect();
        Ok(self
            .quotient
            .images(&samples)
            .zip(fields)
            .map(|(image, &field)| self.represent(field, image?))
            .collect())
    }

    fn is_heavy(&self) -> bool {
        self.quotient.is_heavy() || self.quotient.staircase().len() >= MIN_DEGREE_FOR_THREADS
    }

    fn compare_shapes(&self, a: &Degrees, b: &Degrees) -> Ordering {
        a.cmp(b)
    }

    fn accept(&self, degrees: &Degrees, mut blocks: Vec<Block>) -> Result<Option<Representation>> {
        let Block {
            numerators,
            denominator,
        } = blocks.swap_remove(0);
        let mut numerators = numerators.into_iter();
        let mut ascending = || {
            let mut coefficients: Vec<Integer> = numerators.by_ref().take(degrees.count).collect();
            coefficients.reverse();
            coefficients
        };
        let polynomial: Univariate = ascending().into_iter().chain([denominator]).collect();
        let points = Representation {
            polynomial: polynomial.primitive(),
            denominator: polynomial.derivative(),
            coordinates: self
                .form
                .iter()
                .map(|_| Univariate::new(ascending()))
                .collect(),
            form: self.form.clone(),
            degree: self.quotient.staircase().len(),
        };
        let residues = points.modulo_some_prime();
        Ok(self
            .equations
            .iter()
            .all(|equation| residues.value(equation).is_zero())
            .then_some(points))
    }
}

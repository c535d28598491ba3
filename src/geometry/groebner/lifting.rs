//! The answer to a problem in each kind of field.
//!
//! Over Q a small problem is solved exactly. A larger one, whose coefficients would swell, is traced,
//! and its images modulo primes are lifted.

use super::LANES;
use super::f4::Mode;
use super::problem::Problem;
use super::reduction::{Arithmetic, Exact, Search, Words};
use super::setting::Rigor;
use super::support::{Room, Support, Terms};
use super::traced::{Sample, TracedBasis};
use crate::algebra::arith::modular::{Block, Image, ModularProblem, lift};
use crate::algebra::arith::primes::PrimeSize;
use crate::algebra::arith::{BigPrimeField, Field, Integer, PrimeField, Rational, Rationals};
use crate::algebra::poly::Polynomial;
use crate::control::{Result, checkpoint, parallel};

/// Products of words that exact elimination over Q may spend: about the fixed cost of tracing and lifting.
const ALLOWANCE: Allowance<Rational> = Allowance {
    size: |value| 1 + (value.numerator().bits() + value.denominator().bits()) as usize / 64,
    products: 6000,
};

/// A few passes over the input are always allowed.
const PRODUCTS_PER_TERM: usize = 8;

/// Terms that the threads convert at a time: enough to outweigh waking them, and little memory.
const BATCH_TERMS: usize = 1 << 17;

/// A limit on exact elimination, in which a product costs its factors' sizes multiplied.
pub struct Allowance<E> {
    pub size: fn(&E) -> usize,
    pub products: usize,
}

/// A polynomial in the unknowns with fractions as coefficients, over their least common denominator.
pub struct Cleared {
    pub numerator: Polynomial,
    pub denominator: Polynomial,
    /// The exponents of the leading monomial, unless this is zero.
    pub lead: Option<Vec<u32>>,
}

impl Cleared {
    pub fn new(support: &Support, numerator: Polynomial, denominator: Polynomial) -> Self {
        Self {
            numerator,
            denominator,
            lead: support.iter().next().map(Vec::from),
        }
    }

    fn over_integers(
        support: &Support,
        numerator: impl FnMut(usize) -> Integer,
        denominator: Integer,
    ) -> Self {
        Self::new(support, support.polynomial(numerator), denominator.into())
    }
}

impl Problem {
    /// The inputs are reduced modulo the prime, if there is one.
    pub fn solve(self, modulus: Option<&Integer>, rigor: Rigor) -> Result<Vec<Cleared>> {
        match (modulus, self.inputs.parameters) {
            (None, 0) => self.over_rationals(rigor),
            (None, _) => self.over_fractions(rigor),
            (Some(prime), 0) => match PrimeField::of(prime) {
                Some(field) => {
                    self.over_prime_field(&Words(field), self.inputs.constants(&field), rigor)
                }
                None => {
                    let field = BigPrimeField::new(prime.clone());
                    self.over_prime_field(
                        &Exact::new(field.clone()),
                        self.inputs.constants(&field),
                        rigor,
                    )
                }
            },
            (Some(prime), _) => Ok(self.over_modular_fractions(prime)),
        }
    }

    fn over_prime_field<A: Arithmetic<Value: Into<Integer>>>(
        &self,
        arithmetic: &A,
        coefficients: Vec<Vec<A::Value>>,
        rigor: Rigor,
    ) -> Result<Vec<Cleared>> {
        let search = match rigor {
            Rigor::Probable => Search::Combinations,
            Rigor::Certified => Search::EveryRow,
        };
        let polynomials = self
            .run(arithmetic, coefficients, Mode::Compute(search))?
            .polynomials;
        let (mut pending, mut converted) = (polynomials.into_iter().peekable(), Vec::new());
        let convert = |(terms, room): &mut (Terms<A::Value>, Room<Integer>)| {
            checkpoint();
            let coefficient = |term: usize| terms.coefficients[term].clone().into();
            let polynomial = terms
                .support
                .polynomial_in(std::mem::take(room), coefficient);
            Cleared::new(&terms.support, polynomial, Polynomial::one())
        };
        while pending.peek().is_some() {
            let (mut batch, mut size) = (Vec::new(), 0);
            while let Some(terms) = pending.next_if(|_| size < BATCH_TERMS) {
                size += terms.support.len();
                let room = terms.support.room();
                batch.push((terms, room));
            }
            if size < BATCH_TERMS {
                converted.extend(batch.iter_mut().map(convert));
            } else {
                converted.extend(parallel::map_mut(&mut batch, convert));
            }
        }
        Ok(converted)
    }

    /// `None` if the work exceeds the allowance.
    pub fn exactly<F: Field + 'static>(
        &self,
        field: F,
        coefficients: Vec<Vec<F::Element>>,
        allowance: Option<Allowance<F::Element>>,
    ) -> Option<Vec<Terms<F::Element>>> {
        let arithmetic = match allowance {
            Some(Allowance { size, products }) => Exact::limited(
                field,
                size,
                products + PRODUCTS_PER_TERM * self.inputs.terms(),
            ),
            None => Exact::new(field),
        };
        Some(
            self.run(&arithmetic, coefficients, Mode::Compute(Search::EveryRow))
                .ok()?
                .polynomials,
        )
    }

    fn over_rationals(self, rigor: Rigor) -> Result<Vec<Cleared>> {
        let allowance = (rigor == Rigor::Probable).then_some(ALLOWANCE);
        let Some(polynomials) =
            self.exactly(Rationals, self.inputs.constants(&Rationals), allowance)
        else {
            return lift(&TracedBasis::learn(self)?);
        };
        let clear = |Terms {
                         support,
                         coefficients,
                     }: Terms<Rational>| {
            let denominator = Rational::common_denominator(&coefficients);
            Cleared::over_integers(
                &support,
                |term| coefficients[term].numerator_over(&denominator),
                denominator.clone(),
            )
        };
        Ok(polynomials.into_iter().map(clear).collect())
    }
}

impl ModularProblem for TracedBasis {
    type Shape = ();
    type Answer = Vec<Cleared>;

    const STAGE: &'static str = "primes for a Groebner basis";
    const PRIME_SIZE: PrimeSize = PrimeSize::HalfWord;

    fn image(&self, field: PrimeField) -> Result<Option<Image<()>>> {
        Ok(self.images(&[field])?.pop().flatten())
    }

    fn lanes(&self) -> usize {
        LANES
    }

    fn images(&self, fields: &[PrimeField]) -> Result<Vec<Option<Image<()>>>> {
        let samples: Vec<Sample> = fields
            .iter()
            .map(|&field| Sample { field, point: &[] })
            .collect();
        Ok(self
            .at_many(&samples)
            .into_iter()
            .map(|image| {
                Some(Image {
                    shape: (),
                    blocks: image?,
                })
            })
            .collect())
    }

    fn is_heavy(&self) -> bool {
        Self::is_heavy(self)
    }

    fn accept(&self, (): &(), blocks: Vec<Block>) -> Result<Option<Vec<Cleared>>> {
        let (field, witness) = self.witness();
        let agrees = |(block, image): (&Block, &Vec<u64>)| {
            let denominator = field.reduce_integer(&block.denominator);
            block
                .numerators
                .iter()
                .zip(image)
                .all(|(numerator, &value)| {
                    field.reduce_integer(numerator) == field.mul(value, denominator)
                })
        };
        let clear = |(mut block, support): (Block, &Support)| {
            Cleared::over_integers(
                support,
                |term| std::mem::take(&mut block.numerators[term]),
                block.denominator,
            )
        };
        Ok(blocks
            .iter()
            .zip(witness)
            .all(agrees)
            .then(|| blocks.into_iter().zip(self.supports()).map(clear).collect()))
    }
}

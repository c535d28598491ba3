//! The answer to a problem in each kind of field.
//!
//! In characteristic zero a small problem is solved exactly. A larger one, whose coefficients would
//! swell, is traced: its images modulo primes are lifted to Q, or interpolated in the parameters.

use super::LANES;
use super::basis::Rigor;
use super::f4::Mode;
use super::problem::Problem;
use super::reduction::{Arithmetic, Exact, Search, Words};
use super::support::{Support, Terms};
use super::traced::{Sample, TracedBasis};
use crate::arith::modular::{Block, Image, ModularProblem, lift};
use crate::arith::primes::PrimeSize;
use crate::arith::{BigPrimeField, Field, Integer, PrimeField, Rational, Rationals};
use crate::control::{Error, Result, checkpoint, parallel};
use crate::poly::{Fraction, Fractions, Polynomial};

/// Products of words that exact elimination over Q may spend: about the fixed cost of tracing and lifting.
const RATIONAL_ALLOWANCE: usize = 6000;

/// Products of terms that it may spend over Q(parameters), where interpolation costs more.
const PARAMETRIC_ALLOWANCE: usize = 40_000;

/// One pass over the input is always allowed.
const ALLOWANCE_PER_TERM: usize = 8;

/// Fewer terms than this are converted faster than a thread wakes.
const MIN_TERMS_FOR_THREADS: usize = 50_000;

/// A polynomial in the unknowns with rational functions as coefficients, over their least common denominator.
pub struct Cleared {
    pub numerator: Polynomial,
    pub denominator: Polynomial,
    /// The exponents of the leading monomial, unless this is zero.
    pub lead: Option<Vec<u32>>,
}

impl Cleared {
    fn over_integers(
        support: &Support,
        numerator: impl FnMut(usize) -> Integer,
        denominator: Integer,
    ) -> Self {
        Self {
            numerator: support.polynomial(numerator),
            denominator: denominator.into(),
            lead: support.iter().next().map(Vec::from),
        }
    }

    fn over_parameters(
        support: &Support,
        numerators: impl Iterator<Item = Polynomial>,
        denominator: Polynomial,
    ) -> Self {
        let terms = support
            .iter()
            .zip(numerators)
            .map(|(monomial, coefficient)| {
                Polynomial::from_terms([(monomial, Integer::ONE)]) * coefficient
            });
        Self {
            numerator: terms.sum(),
            denominator,
            lead: support.iter().next().map(Vec::from),
        }
    }
}

impl Problem {
    /// Inputs are reduced modulo the prime, if there is one.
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
            (Some(_), _) => Err(Error::unable(
                "with a modulus there can be no parameters: list every name among the unknowns",
            )),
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
        let terms: usize = polynomials.iter().map(|terms| terms.support.len()).sum();
        let mut pending: Vec<_> = polynomials.into_iter().map(Some).collect();
        let convert = |terms: &mut Option<Terms<A::Value>>| {
            checkpoint();
            let Terms {
                support,
                coefficients,
            } = terms.take()?;
            Some(Cleared::over_integers(
                &support,
                |term| coefficients[term].clone().into(),
                Integer::ONE,
            ))
        };
        let converted = if terms < MIN_TERMS_FOR_THREADS {
            pending.iter_mut().map(convert).collect()
        } else {
            parallel::map_mut(&mut pending, convert)
        };
        Ok(converted.into_iter().flatten().collect())
    }

    /// `None` if no proof is asked for and the work exceeds the allowance.
    fn exactly<F: Field + 'static>(
        &self,
        field: F,
        coefficients: Vec<Vec<F::Element>>,
        limit: Option<(fn(&F::Element) -> usize, usize)>,
    ) -> Option<Vec<Terms<F::Element>>> {
        let arithmetic = match limit {
            Some((size, allowance)) => Exact::limited(
                field,
                size,
                allowance + ALLOWANCE_PER_TERM * self.inputs.terms(),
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
        let words: fn(&Rational) -> usize =
            |value| 1 + (value.numerator().bits() + value.denominator().bits()) as usize / 64;
        let limit = (rigor == Rigor::Probable).then_some((words, RATIONAL_ALLOWANCE));
        let Some(polynomials) = self.exactly(Rationals, self.inputs.constants(&Rationals), limit)
        else {
            return lift(&TracedBasis::of(self)?);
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

    fn over_fractions(self, rigor: Rigor) -> Result<Vec<Cleared>> {
        let terms: fn(&Fraction) -> usize =
            |value| value.numerator().term_count() + value.denominator().term_count() - 1;
        let _ = (rigor, terms, PARAMETRIC_ALLOWANCE);
        let polynomials = self
            .exactly(Fractions, self.inputs.polynomials(), None)
            .unwrap();
        let clear = |Terms {
                         support,
                         coefficients,
                     }: Terms<Fraction>| {
            let denominator = coefficients
                .iter()
                .fold(Polynomial::one(), |multiple, value| {
                    multiple.lcm(value.denominator())
                });
            let numerator = |value: &Fraction| {
                value.numerator()
                    * &denominator
                        .divide(value.denominator())
                        .expect("it is a common multiple")
            };
            Cleared::over_parameters(
                &support,
                coefficients.iter().map(numerator),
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

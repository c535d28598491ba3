//! The choice of a linear form that takes a different value at each solution.
//!
//! Its coefficients enter every number of the answer, so single unknowns are tried first, and then
//! forms with slowly growing coefficients.

use super::sequences::{Rows, Sequences};
use crate::algebra::arith::Integer;
use crate::algebra::poly::Polynomial;
use crate::control::{Error, Random, Result};
use crate::geometry::groebner::ModularQuotient;

/// The chance of counting too few distinct solutions is below two to minus this.
const CONFIDENCE_BITS: u32 = 50;

/// Each trial costs as much as one prime of the lifting, and where so many unknowns fail, all tend to.
const MAX_SINGLE_UNKNOWNS: usize = 6;

/// Coefficients beyond this are as good as random modulo the prime.
const MAX_COEFFICIENT: i64 = 1 << 30;

struct Search {
    quotient: ModularQuotient,
    variables: Rows,
    random: Random,
}

pub fn linear_form(coefficients: &[Integer]) -> Polynomial {
    coefficients
        .iter()
        .enumerate()
        .map(|(variable, coefficient)| Polynomial::term(coefficient.clone(), &[(variable, 1)]))
        .sum()
}

fn random_form(unknowns: usize, bound: i64, random: &mut Random) -> Vec<Integer> {
    (0..unknowns)
        .map(|_| random.range(-bound..=bound).into())
        .collect()
}

fn single_form(unknowns: usize, chosen: usize) -> Vec<Integer> {
    (0..unknowns)
        .map(|variable| i64::from(variable == chosen).into())
        .collect()
}

impl Search {
    fn new(mut quotient: ModularQuotient) -> Result<Self> {
        let variables = Rows::new(quotient.modulus(), quotient.variables()?);
        Ok(Self {
            random: Random::new(quotient.modulus().field().prime()),
            quotient,
            variables,
        })
    }

    fn multiplication(&mut self, form: &[Integer]) -> Result<Rows> {
        Ok(Rows::new(
            self.quotient.modulus(),
            self.quotient.multiples(&linear_form(form))?,
        ))
    }

    fn sequences(&mut self, multiplication: &Rows) -> Sequences {
        Sequences::new(multiplication, &self.variables, &mut self.random)
    }

    /// A form whose powers span the quotient separates the solutions.
    fn spans(&self, sequences: &Sequences) -> bool {
        sequences.minimal.degree() == Some(self.quotient.degree())
    }

    /// The number of distinct solutions: the most values that a random form takes.
    fn count(&mut self, unknowns: usize) -> Result<usize> {
        let pairs_bits = 2 * self.quotient.degree().ilog2() + 1;
        let mut count = 0;
        for _ in
            0..CONFIDENCE_BITS.div_ceil(MAX_COEFFICIENT.ilog2().saturating_sub(pairs_bits).max(4))
        {
            let form = random_form(unknowns, MAX_COEFFICIENT, &mut self.random);
            let multiplication = self.multiplication(&form)?;
            let sequences = self.sequences(&multiplication);
            count = count.max(sequences.count());
            if self.spans(&sequences) {
                break;
            }
        }
        Ok(count)
    }
}

/// The number of distinct solutions.
pub fn count(quotient: ModularQuotient, unknowns: usize) -> Result<usize> {
    if quotient.degree() <= 1 {
        return Ok(quotient.degree());
    }
    let mut search = Search::new(quotient)?;
    let multiplication = search.multiplication(&single_form(unknowns, unknowns - 1))?;
    let sequences = search.sequences(&multiplication);
    if search.spans(&sequences) {
        Ok(sequences.count())
    } else {
        search.count(unknowns)
    }
}

pub fn separating_form(quotient: ModularQuotient, unknowns: usize) -> Result<Vec<Integer>> {
    let mut search = Search::new(quotient)?;
    let single = |chosen: usize| single_form(unknowns, chosen);
    let mut fixed = Random::new(0);
    let bounds = std::iter::successors(Some(2), |bound| Some(bound + bound / 2))
        .take_while(|&bound| bound < MAX_COEFFICIENT);
    let combined = bounds.map(|bound| random_form(unknowns, bound, &mut fixed));
    let mut distinct = None;
    for form in (0..unknowns)
        .rev()
        .take(MAX_SINGLE_UNKNOWNS)
        .map(single)
        .chain(combined)
    {
        let multiplication = search.multiplication(&form)?;
        let sequences = search.sequences(&multiplication);
        if search.spans(&sequences) {
            return Ok(form);
        }
        let count = distinct.map_or_else(|| search.count(unknowns), Ok)?;
        distinct = Some(count);
        // At a multiple solution, a form that is not generic gives coordinates that depend on the functional.
        if sequences.count() >= count
            && sequences.numerators() == search.sequences(&multiplication).numerators()
        {
            return Ok(form);
        }
    }
    Err(Error::unable(
        "no linear form was found that tells the solutions apart",
    ))
}

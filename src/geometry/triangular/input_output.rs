//! Input-output equations of a state-space model.
//!
//! Each output is differentiated until it tells nothing new about the states. The states are then
//! eliminated one at a time by resultants, whose extraneous factors do not vanish on a power-series
//! solution modulo a prime: Dong, Goodbrake, Harrington and Pogudin, "Differential elimination for
//! dynamical models via projections with applications to structural identifiability".

use super::Ranking;
use crate::algebra::arith::primes::PrimeSize;
use crate::algebra::arith::{FiniteField, PrimeField, Ring};
use crate::algebra::factor::factor;
use crate::algebra::linalg::Incremental;
use crate::algebra::poly::{Fraction, Polynomial, Polynomials};
use crate::control::{Error, Random, Result, progress};

/// The states are the variables before the ranking's first, and its functions are the signals. Its
/// width exceeds the number of states plus the highest order of an input.
pub struct StateSpace {
    pub ranking: Ranking,
    /// The derivative of each state, in the states, inputs and constants.
    pub rates: Vec<Fraction>,
    /// For each signal its value if it is an output, likewise; `None` for an input.
    pub signals: Vec<Option<Fraction>>,
}

/// The minimal polynomial of one derivative of an output, over the states that are left and the
/// derivatives that have taken the place of the others.
struct Relation {
    variable: usize,
    polynomial: Polynomial,
}

impl StateSpace {
    /// One irreducible equation for each output, in their order. The sum of their orders is at most
    /// the number of states, and none holds the highest derivative of another.
    pub fn input_output_equations(&self) -> Result<Vec<Polynomial>> {
        let mut solution = Solution::new(self);
        let [mut pivots, mut equations] = self.relations(&mut solution)?;
        let total = pivots.len();
        while let Some((index, state)) = self.simplest_pivot(&pivots) {
            progress("eliminating states", total - pivots.len(), Some(total));
            let pivot = pivots.remove(index).polynomial;
            for relation in pivots.iter_mut().chain(&mut equations) {
                if relation.polynomial.contains(state) {
                    relation.polynomial = relation.polynomial.resultant(&pivot, state);
                    solution.keep_true_factor(relation)?;
                }
            }
        }
        equations.sort_by_key(|relation| relation.variable);
        Ok(equations.into_iter().map(|last| last.polynomial).collect())
    }

    /// The derivatives of the outputs whose gradients in the states are independent, lowest orders
    /// first, and for each output the first that depends on those.
    fn relations(&self, solution: &mut Solution) -> Result<[Vec<Relation>; 2]> {
        let outputs = self.signals.iter().cloned().enumerate();
        let mut round: Vec<(usize, Fraction)> = outputs
            .filter_map(|(signal, value)| Some((self.ranking.variable(signal, 0), value?)))
            .collect();
        let (mut independent, mut dependent) = (Vec::new(), Vec::new());
        let mut gradients = Incremental::new(solution.field);
        while !round.is_empty() {
            // The simplest make the best pivots; among equals, the later signal expresses the earlier.
            round.sort_by_key(|(variable, value)| {
                let degrees = [value.numerator(), value.denominator()].map(|p| self.degree(p));
                (degrees[0] + degrees[1], std::cmp::Reverse(*variable))
            });
            for (variable, value) in std::mem::take(&mut round) {
                solution.set(variable, &value)?;
                let polynomial =
                    Polynomial::variable(variable) * value.denominator() - value.numerator();
                let states = 0..self.rates.len();
                let gradient = states.map(|state| solution.value(&polynomial.derivative(state)));
                let is_new = gradients.insert(gradient.collect()).is_none();
                let relation = Relation {
                    variable,
                    polynomial: polynomial.primitive(),
                };
                if is_new {
                    round.push((variable - 1, self.derivative(&value)?));
                    independent.push(relation);
                } else {
                    dependent.push(relation);
                }
            }
        }
        Ok([independent, dependent])
    }

    /// The total degree in the states.
    fn degree(&self, polynomial: &Polynomial) -> u32 {
        let degrees = (polynomial.monomials()).map(|m| m.exponents(self.rates.len()).iter().sum());
        degrees.max().unwrap_or(0)
    }

    /// A relation and a state in it: of least degree, then with the plainest leading coefficient.
    fn simplest_pivot(&self, relations: &[Relation]) -> Option<(usize, usize)> {
        let states = |index| (0..self.rates.len()).map(move |state| (index, state));
        let pairs = (0..relations.len()).flat_map(states);
        let present = pairs.filter(|(index, state)| relations[*index].polynomial.contains(*state));
        present.min_by_key(|(index, state)| {
            let polynomial = &relations[*index].polynomial;
            let initial = polynomial.leading_in(*state);
            (
                polynomial.degree(*state),
                polynomial.term_count(),
                self.degree(&initial),
            )
        })
    }

    /// Along the solutions.
    fn derivative(&self, value: &Fraction) -> Result<Fraction> {
        let of_polynomial = |polynomial: &Polynomial| -> Result<Fraction> {
            let terms = (self.rates.iter().enumerate())
                .map(|(state, rate)| Fraction::from(polynomial.derivative(state)) * rate);
            Ok(
                terms.fold(self.ranking.derivative(polynomial)?.into(), |sum, term| {
                    sum + term
                }),
            )
        };
        let [top, bottom] = [value.numerator(), value.denominator()];
        Ok((of_polynomial(top)? - value * of_polynomial(bottom)?) / Fraction::from(bottom.clone()))
    }
}

/// The solution in power series for random constants, inputs and initial states, as the value of
/// every derivative at time 0.
struct Solution {
    field: PrimeField,
    values: Vec<u64>,
}

impl Solution {
    /// The derivatives of the outputs are still to be set.
    fn new(model: &StateSpace) -> Self {
        let fractions = model.rates.iter().chain(model.signals.iter().flatten());
        let parts = fractions.flat_map(|f| [f.numerator(), f.denominator()]);
        let count = (parts.map(Polynomial::variable_count)).fold(model.ranking.end(), usize::max);
        let (field, mut random) = (PrimeSize::Word.field(0), Random::new(1));
        let values = (0..count).map(|_| field.random(&mut random)).collect();
        Self { field, values }
    }

    fn value(&self, polynomial: &Polynomial) -> u64 {
        polynomial.evaluate_in(&self.field, &self.values, |c| self.field.reduce_integer(c))
    }

    fn set(&mut self, variable: usize, value: &Fraction) -> Result<()> {
        let [top, bottom] = [value.numerator(), value.denominator()].map(|part| self.value(part));
        self.values[variable] = self.field.divide(top, bottom).ok_or_else(degenerate)?;
        Ok(())
    }

    /// Keeps the one irreducible factor that determines the variable on this solution.
    fn keep_true_factor(&self, relation: &mut Relation) -> Result<()> {
        let (variable, polynomial) = (relation.variable, &relation.polynomial);
        if !polynomial.contains(variable) {
            return Err(degenerate());
        }
        let primitive = Polynomials.exact_quotient(polynomial, &polynomial.content_in(variable));
        let mut factors = match primitive.degree(variable) {
            1 => vec![primitive.primitive()],
            _ => factor(&primitive).bases(),
        };
        factors.retain(|factor| self.value(factor) == 0);
        [relation.polynomial] = factors.try_into().map_err(|_| degenerate())?;
        Ok(())
    }
}

fn degenerate() -> Error {
    Error::unable("the random solution modulo a prime is not generic for this model")
}

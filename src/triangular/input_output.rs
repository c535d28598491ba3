//! Input-output equations of a state-space model.
//!
//! An output's equation is differentiated until no state is left in it, and each derivative serves
//! to eliminate one state by resultants. Their extraneous factors do not vanish on a power-series
//! solution modulo a prime: Dong, Goodbrake, Harrington and Pogudin, "Differential elimination for
//! dynamical models via projections with applications to structural identifiability".

use std::collections::VecDeque;

use super::Ranking;
use crate::arith::primes::PrimeSize;
use crate::arith::{FiniteField, PrimeField, Ring};
use crate::control::{Error, Random, Result, progress};
use crate::factor::factor;
use crate::poly::{Fraction, Polynomial, Polynomials, SimpleExtension, Univariate, UnivariateRing};

/// The states are the variables before the ranking's first, and its functions are the signals. Its
/// width exceeds the number of states plus the highest order of an input.
pub struct StateSpace {
    pub ranking: Ranking,
    /// The derivative of each state, in the states, inputs and constants.
    pub rates: Vec<Fraction>,
    /// For each signal its value if it is an output, likewise; `None` for an input.
    pub signals: Vec<Option<Fraction>>,
}

/// An irreducible relation, and the variable that it determines.
struct Relation {
    variable: usize,
    polynomial: Polynomial,
}

impl StateSpace {
    /// One irreducible equation for each output, in their order. The sum of their orders is at most
    /// the number of states, and none holds the highest derivative of another.
    pub fn input_output_equations(&self) -> Result<Vec<Polynomial>> {
        let solution = Solution::new(self)?;
        let mut pending: VecDeque<Relation> = VecDeque::new();
        for (signal, value) in self.signals.iter().enumerate() {
            if let Some(value) = value {
                let variable = self.ranking.variable(signal, 0);
                let polynomial =
                    Polynomial::variable(variable) * value.denominator() - value.numerator();
                pending.push_front(Relation {
                    variable,
                    polynomial,
                });
            }
        }
        let (mut states, mut outputs): (Vec<Relation>, Vec<Relation>) = Default::default();
        while let Some(mut relation) = pending.pop_front() {
            progress("eliminating states", states.len(), Some(self.rates.len()));
            solution.keep_true_factor(&mut relation)?;
            for known in states.iter().chain(&outputs) {
                if relation.polynomial.contains(known.variable) {
                    relation.polynomial =
                        (relation.polynomial).resultant(&known.polynomial, known.variable);
                    solution.keep_true_factor(&mut relation)?;
                }
            }
            let Some(state) = self.simplest_state(&relation.polynomial) else {
                outputs.push(relation);
                continue;
            };
            pending.push_back(Relation {
                variable: relation.variable - 1,
                polynomial: self.derivative(&relation.polynomial)?,
            });
            relation.variable = state;
            states.push(relation);
        }
        outputs.sort_by_key(|relation| relation.variable);
        Ok(outputs
            .into_iter()
            .map(|output| output.polynomial)
            .collect())
    }

    fn simplest_state(&self, polynomial: &Polynomial) -> Option<usize> {
        let states = (0..self.rates.len()).filter(|state| polynomial.contains(*state));
        states.min_by_key(|state| {
            let initial = polynomial.leading_in(*state);
            (polynomial.degree(*state), initial.term_count())
        })
    }

    /// The numerator of the derivative along the solutions.
    fn derivative(&self, polynomial: &Polynomial) -> Result<Polynomial> {
        let mut sum = Fraction::from(self.ranking.derivative(polynomial)?);
        for (state, rate) in self.rates.iter().enumerate() {
            sum = sum + Fraction::from(polynomial.derivative(state)) * rate;
        }
        Ok(sum.into_numerator())
    }
}

/// The value of every variable at time 0, on a solution with random constants, inputs and start.
struct Solution {
    field: PrimeField,
    values: Vec<u64>,
}

impl Solution {
    fn new(model: &StateSpace) -> Result<Self> {
        let (ranking, field) = (model.ranking, PrimeSize::Word.field(0));
        let polynomials = UnivariateRing(field);
        let series = SimpleExtension::new(field, &Univariate::monomial(1, ranking.width));
        let fractions = model.rates.iter().chain(model.signals.iter().flatten());
        let parts = fractions.flat_map(|f| [f.numerator(), f.denominator()]);
        let count = (parts.map(Polynomial::variable_count)).fold(ranking.end(), usize::max);

        let mut random = Random::new(1);
        let mut draw = |length| (0..length).map(|_| field.random(&mut random)).collect();
        let mut point: Vec<Univariate<u64>> = (0..count).map(|_| draw(1)).collect();
        let set_signal = |point: &mut [Univariate<u64>], signal, mut value: Univariate<u64>| {
            for order in 0..ranking.width {
                point[ranking.variable(signal, order)] = series.reduce(&value);
                value = polynomials.derivative(&value);
            }
        };
        for signal in 0..ranking.functions {
            set_signal(&mut point, signal, draw(2 * ranking.width));
        }
        let evaluate = |fraction: &Fraction, point: &[Univariate<u64>]| {
            let [top, bottom] = [fraction.numerator(), fraction.denominator()]
                .map(|part| part.evaluate_in(&series, point, |c| series.integer(c)));
            series.divide(&top, &bottom).ok_or_else(degenerate)
        };
        // Each of Picard's iterations makes one more coefficient right.
        for _ in 0..ranking.width {
            for (state, rate) in model.rates.iter().enumerate() {
                let rate = evaluate(rate, &point)?;
                let integral = (1..ranking.width as u64).zip(rate.coefficients());
                let tail = integral.filter_map(|(power, c)| field.divide(*c, power));
                point[state] = [point[state].coefficient(0)]
                    .into_iter()
                    .chain(tail)
                    .collect();
            }
        }
        for (signal, value) in model.signals.iter().enumerate() {
            if let Some(value) = value {
                let output = evaluate(value, &point)?;
                set_signal(&mut point, signal, output);
            }
        }
        let values = point.iter().map(|value| value.coefficient(0)).collect();
        Ok(Self { field, values })
    }

    fn is_zero(&self, polynomial: &Polynomial) -> bool {
        let embed = |coefficient: &_| self.field.reduce_integer(coefficient);
        polynomial.evaluate_in(&self.field, &self.values, embed) == 0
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
        factors.retain(|factor| {
            let coefficients = factor.coefficients_in(variable);
            self.is_zero(factor) && !coefficients.coefficients().iter().all(|c| self.is_zero(c))
        });
        [relation.polynomial] = factors.try_into().map_err(|_| degenerate())?;
        Ok(())
    }
}

fn degenerate() -> Error {
    Error::unable(
        "the resultants of this model degenerate; diff_triangularize finds its equations without them",
    )
}

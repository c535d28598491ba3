//! A question for F4, which can be put in any arithmetic.

use super::f4::{Engine, Mode, Stored, Trace};
use super::fglm::{self, Target};
use super::inputs::Inputs;
use super::order::{Order, total_degree};
use super::quotient::{Outline, Quotient};
use super::reduction::Arithmetic;
use super::staircase::staircase_within;
use super::support::{Support, Terms};
use crate::algebra::poly::Polynomial;
use crate::control::{Error, Result};

/// FGLM's time is cubic in the degree. An ideal of a larger degree that can be handled at all is
/// sparse, and F4 changes its order faster.
const MAX_FGLM_DEGREE: usize = 1 << 13;

pub struct Problem {
    pub inputs: Inputs,
    order: Order,
    goal: Goal,
}

#[derive(Clone, Copy)]
enum Goal {
    /// The elements of the reduced basis that are free of the first few unknowns.
    Basis { eliminated: usize },
    /// The first inputs are a basis, and the normal forms of the others are wanted.
    NormalForms { divisors: usize },
}

/// How a run is repeated.
pub struct Recipe {
    pub trace: Trace,
    conversion: Option<Conversion>,
}

/// A change of order by FGLM, which follows the trace.
struct Conversion {
    outline: Outline,
    /// The unknowns whose multiples were asked for, in turn.
    multiplied: Vec<usize>,
    target: Target,
    supports: Vec<Support>,
}

pub struct Run<E> {
    pub polynomials: Vec<Terms<E>>,
    /// Empty unless the mode was `Learn`.
    pub recipe: Recipe,
}

pub fn leads(basis: &[Stored]) -> Vec<Vec<u32>> {
    basis
        .iter()
        .map(|polynomial| polynomial.support[0].to_vec())
        .collect()
}

/// An engine that holds the inputs with these coefficients.
pub fn start<A: Arithmetic>(
    arithmetic: &A,
    inputs: &Inputs,
    coefficients: Vec<Vec<A::Value>>,
    mode: Mode,
) -> (Engine<A::Value>, Vec<Stored>) {
    let mut engine = Engine::new(arithmetic.store(), mode);
    let stored = inputs
        .supports
        .iter()
        .zip(coefficients)
        .map(|(support, values)| engine.add(support.clone(), values))
        .collect();
    (engine, stored)
}

impl Problem {
    pub fn basis(generators: &[Polynomial], unknowns: usize, order: &Order) -> Self {
        Self {
            inputs: Inputs::new(generators, unknowns, order),
            order: order.clone(),
            goal: Goal::Basis { eliminated: 0 },
        }
    }

    /// For an order that eliminates these unknowns.
    pub fn elimination(
        generators: &[Polynomial],
        unknowns: usize,
        order: &Order,
        eliminated: usize,
    ) -> Self {
        Self {
            goal: Goal::Basis { eliminated },
            ..Self::basis(generators, unknowns, order)
        }
    }

    /// No divisor is zero.
    pub fn normal_forms(
        divisors: &[Polynomial],
        dividends: &[Polynomial],
        unknowns: usize,
        order: &Order,
    ) -> Self {
        Self {
            inputs: Inputs::new(divisors.iter().chain(dividends), unknowns, order),
            order: order.clone(),
            goal: Goal::NormalForms {
                divisors: divisors.len(),
            },
        }
    }

    pub fn run<A: Arithmetic>(
        &self,
        arithmetic: &A,
        coefficients: Vec<Vec<A::Value>>,
        mode: Mode,
    ) -> Result<Run<A::Value>> {
        let (unknowns, order) = (self.inputs.unknowns, &self.order);
        let (mut engine, inputs) = start(arithmetic, &self.inputs, coefficients, mode);
        let mut results = match self.goal {
            Goal::NormalForms { divisors } => {
                engine.assume_basis(&inputs[..divisors], unknowns, order)?;
                engine.normal_forms(&inputs[divisors..])?
            }
            Goal::Basis { .. } if order.is_graded() || has_coprime_leads(&inputs) => {
                engine.basis(&inputs, unknowns, order)?
            }
            Goal::Basis { eliminated } => {
                let graded = engine.basis(&inputs, unknowns, &Order::GradedReverseLex)?;
                let staircase = staircase_within(&leads(&graded), unknowns, MAX_FGLM_DEGREE);
                if let Some(staircase) = staircase.filter(|staircase| staircase.len() > 1) {
                    let target = Target {
                        order: order.clone(),
                        eliminated,
                    };
                    return convert(
                        arithmetic,
                        Quotient::new(engine, staircase, unknowns),
                        target,
                    );
                }
                engine.change_order(graded, unknowns, order)?
            }
        };
        if let Goal::Basis { eliminated } = self.goal {
            results.retain(|element| total_degree(&element.support[0][..eliminated]) == 0);
        }
        let polynomials = results
            .into_iter()
            .map(|result| engine.take(result))
            .collect();
        Ok(Run {
            polynomials,
            recipe: Recipe {
                trace: engine.into_trace(),
                conversion: None,
            },
        })
    }
}

fn convert<A: Arithmetic>(
    arithmetic: &A,
    mut quotient: Quotient<A::Value>,
    target: Target,
) -> Result<Run<A::Value>> {
    let (degree, variables, mut multiplied) =
        (quotient.degree(), quotient.variables()?, Vec::new());
    let multiples = |variable| {
        multiplied.push(variable);
        quotient.multiples(&quotient.variable(variable))
    };
    let polynomials = fglm::convert(arithmetic, degree, &variables, multiples, &target)?;
    let (trace, outline) = quotient.finish();
    let supports = polynomials
        .iter()
        .map(|terms| terms.support.clone())
        .collect();
    let conversion = Some(Conversion {
        outline,
        multiplied,
        target,
        supports,
    });
    Ok(Run {
        polynomials,
        recipe: Recipe { trace, conversion },
    })
}

/// Then the generators are a basis already.
fn has_coprime_leads(generators: &[Stored]) -> bool {
    let mut used = std::collections::HashSet::new();
    let leads = generators
        .iter()
        .filter(|polynomial| !polynomial.support.is_empty())
        .map(|polynomial| &polynomial.support[0]);
    leads
        .flat_map(|lead| lead.iter().enumerate())
        .all(|(variable, &exponent)| exponent == 0 || used.insert(variable))
}

impl From<Trace> for Recipe {
    fn from(trace: Trace) -> Self {
        Self {
            trace,
            conversion: None,
        }
    }
}

impl Recipe {
    /// The coefficients of the results, unless the arithmetic is unlucky.
    pub fn follow<A: Arithmetic>(
        &self,
        arithmetic: &A,
        coefficients: Vec<Vec<A::Value>>,
    ) -> Option<Vec<Vec<A::Value>>> {
        let results = self.trace.replay(arithmetic, coefficients)?;
        let Some(Conversion {
            outline,
            multiplied,
            target,
            supports,
        }) = &self.conversion
        else {
            return Some(results);
        };
        let mut lists = outline.fill(results).into_iter();
        let variables = lists.next()?;
        let mut matrices = multiplied.iter().zip(lists);
        let multiples = |variable| match matrices.next() {
            Some((&learnt, matrix)) if learnt == variable => Ok(matrix),
            _ => Err(Error::unable("the staircase is not the learnt one")),
        };
        let basis = fglm::convert(
            arithmetic,
            outline.staircase.len(),
            &variables,
            multiples,
            target,
        )
        .ok()?;
        if !basis
            .iter()
            .map(|terms| &terms.support[0])
            .eq(supports.iter().map(|support| &support[0]))
        {
            return None;
        }
        basis
            .into_iter()
            .zip(supports)
            .map(|(terms, support)| terms.spread_over(support))
            .collect()
    }
}

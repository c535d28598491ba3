//! Sparse gradients, as formulas in the same graph.

use super::{Formula, Function, Map, Node, Part};
use crate::algebra::arith::{Comparison, Rational};
use crate::control::checkpoint;

/// The derivative of one formula in one unknown.
#[derive(Clone, Debug)]
pub struct Partial {
    pub formula: usize,
    pub unknown: usize,
    pub value: Formula,
}

/// By unknown, ascending.
type Gradient = Vec<(usize, Formula)>;

fn gathered(mut parts: Vec<(usize, Part)>) -> Gradient {
    parts.sort_by_key(|part| part.0);
    let sum = |parts: &[(usize, Part)]| {
        (
            parts[0].0,
            Formula::combination(parts.iter().map(|part| part.1.clone())),
        )
    };
    parts
        .chunk_by(|a, b| a.0 == b.0)
        .map(sum)
        .filter(|entry| !entry.1.is_zero())
        .collect()
}

/// The derivative of `value = function(arguments)` in the argument at `position`.
fn outer_derivative(
    value: &Formula,
    function: Function,
    arguments: &[Formula],
    position: usize,
) -> Formula {
    let (x, one) = (&arguments[0], Formula::one());
    match function {
        Function::Exp => value.clone(),
        Function::Ln => x.pow(-1),
        Function::Sin => x.through(Function::Cos),
        Function::Cos => -x.through(Function::Sin),
        Function::Tan => one + value.pow(2),
        Function::Arctan => (one + x.pow(2)).pow(-1),
        Function::Sinh => x.through(Function::Cosh),
        Function::Cosh => x.through(Function::Sinh),
        Function::Tanh => x.through(Function::Cosh).pow(-2),
        Function::Abs => x.through(Function::Sign),
        Function::ExponentialMoment(order) => x.through(Function::ExponentialMoment(order + 1)),
        Function::Min | Function::Max => {
            let wins = if function == Function::Max {
                Comparison::GreaterOrEqual
            } else {
                Comparison::LessOrEqual
            };
            (x - &arguments[1]).holds(if position == 0 { wins } else { wins.negated() })
        }
        Function::Power if position == 0 => &arguments[1] * x.power(&(&arguments[1] - one)),
        Function::Power => Formula::case(
            x,
            Comparison::Equal,
            Formula::zero(),
            value * x.through(Function::Ln),
        ),
        Function::Delay if position == 0 => one,
        Function::Pi
        | Function::Infinity
        | Function::Sign
        | Function::Floor
        | Function::Factorial
        | Function::Delay => Formula::zero(),
    }
}

impl Formula {
    /// The derivatives in the first `unknowns` unknowns that are not plainly zero, formula by formula.
    pub fn partials<'a>(
        formulas: impl IntoIterator<Item = &'a Self> + Clone,
        unknowns: usize,
    ) -> Vec<Partial> {
        let mut gradients: Map<&Self, Gradient> = Map::default();
        for formula in Self::varying_nodes(formulas.clone()) {
            checkpoint();
            let gradient = formula.gradient(unknowns, |child| &gradients[child]);
            gradients.insert(formula, gradient);
        }
        let of_formula = |(formula, own): (usize, &Self)| {
            let partial = move |(unknown, value): (usize, Self)| Partial {
                formula,
                unknown,
                value,
            };
            gradients[own].clone().into_iter().map(partial)
        };
        formulas
            .into_iter()
            .enumerate()
            .flat_map(of_formula)
            .collect()
    }

    fn gradient<'a>(&self, unknowns: usize, of: impl Fn(&Self) -> &'a Gradient) -> Gradient {
        let mut parts = Vec::new();
        let mut chain = |inner: &Self, outer: &dyn Fn() -> Self| {
            if !of(inner).is_empty() {
                let outer = outer();
                for (unknown, slope) in of(inner) {
                    // The pole of a root's slope may cancel against the outer factor.
                    let has_pole = |term: &Part| {
                        term.0.factors().iter().any(|factor| {
                            factor.1.is_negative()
                                && factor.1.as_integer().is_none()
                                && !factor.0.is_constant()
                        })
                    };
                    let terms = Some(slope.terms())
                        .filter(|terms| terms.iter().any(has_pole))
                        .unwrap_or_else(|| vec![(slope.clone(), Rational::ONE)]);
                    parts.extend(
                        terms
                            .into_iter()
                            .map(|(term, factor)| (*unknown, (&outer * term, factor))),
                    );
                }
            }
        };
        match self.node() {
            _ if self.is_constant() => {}
            Node::Unknown(position) if *position < unknowns => {
                return vec![(*position, Self::one())];
            }
            Node::Sum(terms) => {
                for (term, factor) in terms {
                    parts.extend(
                        of(term)
                            .iter()
                            .map(|(unknown, slope)| (*unknown, (slope.clone(), factor.clone()))),
                    );
                }
            }
            Node::Product(factors) => {
                for (base, exponent) in factors {
                    let lowered = factors.iter().map(|(other, own)| {
                        (
                            other.clone(),
                            if other == base {
                                own - Rational::ONE
                            } else {
                                own.clone()
                            },
                        )
                    });
                    chain(base, &|| Self::powers(lowered.clone()).scaled(exponent));
                }
            }
            Node::Apply(function, arguments) => {
                for (position, argument) in arguments.iter().enumerate() {
                    chain(argument, &|| {
                        outer_derivative(self, *function, arguments, position)
                    });
                }
            }
            Node::Case(comparison, [test, yes, no]) => {
                let mut present: Vec<usize> =
                    of(yes).iter().chain(of(no)).map(|entry| entry.0).collect();
                present.sort_unstable();
                present.dedup();
                for unknown in present {
                    let slope = |side| {
                        of(side)
                            .iter()
                            .find(|entry| entry.0 == unknown)
                            .map_or_else(Self::zero, |entry| entry.1.clone())
                    };
                    parts.push((
                        unknown,
                        (
                            Self::case(test, *comparison, slope(yes), slope(no)),
                            Rational::ONE,
                        ),
                    ));
                }
            }
            _ => {}
        }
        gathered(parts)
    }
}

//! A formula in terms of the signs of irreducible factors, some of which may not be known yet.

use crate::algebra::arith::{Comparison, Sign};
use crate::algebra::factor::factor;
use crate::algebra::poly::{Formula, Polynomial};

/// The sign of each polynomial of a projection, level after level.
pub type Signs = Vec<Option<Sign>>;

pub enum Matrix {
    /// The factors, as columns of `Signs`; one of even multiplicity is there twice.
    Atom {
        factors: Vec<usize>,
        comparison: Comparison,
    },
    /// A conjunction if its first false part decides it, else a disjunction.
    Junction { parts: Vec<Matrix>, deciding: bool },
}

pub fn irreducible_factors(formula: &Formula) -> Vec<Polynomial> {
    formula
        .polynomials()
        .into_iter()
        .flat_map(|polynomial| factor(polynomial).bases())
        .collect()
}

impl Matrix {
    /// A factor that is not among the columns is positive.
    pub fn new(formula: &Formula, columns: &[&Polynomial]) -> Self {
        let junction = |parts: &[Formula], deciding| Self::Junction {
            parts: parts.iter().map(|part| Self::new(part, columns)).collect(),
            deciding,
        };
        match formula {
            Formula::And(parts) => junction(parts, false),
            Formula::Or(parts) => junction(parts, true),
            Formula::Atom(polynomial, comparison) => {
                let factorization = factor(polynomial);
                let mut factors = Vec::new();
                for factor in factorization.factors {
                    let column = columns.iter().position(|column| **column == factor.base);
                    factors.extend(
                        column
                            .into_iter()
                            .cycle()
                            .take(2 - factor.multiplicity as usize % 2),
                    );
                }
                let comparison = if factorization.constant.is_negative() {
                    comparison.reversed()
                } else {
                    *comparison
                };
                Self::Atom {
                    factors,
                    comparison,
                }
            }
        }
    }

    pub fn truth(&self, signs: &Signs) -> Option<bool> {
        match self {
            Self::Atom {
                factors,
                comparison,
            } => {
                let known = factors
                    .iter()
                    .filter_map(|&column| signs[column])
                    .fold(Sign::Positive, |product, sign| product * sign);
                (known == Sign::Zero || factors.iter().all(|&column| signs[column].is_some()))
                    .then(|| comparison.holds(known))
            }
            Self::Junction { parts, deciding } => {
                let mut truth = Some(!deciding);
                for part in parts {
                    match part.truth(signs) {
                        Some(value) if value == *deciding => return Some(value),
                        Some(_) => {}
                        None => truth = None,
                    }
                }
                truth
            }
        }
    }

    /// Whether the truth may still depend on this column.
    pub fn waits_for(&self, column: usize, signs: &Signs) -> bool {
        self.truth(signs).is_none()
            && match self {
                Self::Atom { factors, .. } => factors.contains(&column),
                Self::Junction { parts, .. } => {
                    parts.iter().any(|part| part.waits_for(column, signs))
                }
            }
    }
}

//! The quotient by a zero-dimensional ideal, as a vector space whose basis is the staircase.

use std::collections::HashMap;
use std::sync::Arc;

use super::f4::{Engine, Stored, Trace, exponent};
use super::reduction::ONE;
use super::support::Support;
use crate::control::Result;

/// An element of the quotient, by its coordinates.
#[derive(Clone, Debug, PartialEq)]
pub enum Vector<E> {
    /// The standard monomial at this position.
    Unit(u32),
    /// The positions descend.
    Sparse {
        positions: Arc<[u32]>,
        values: Vec<E>,
    },
}

/// The vectors that were asked of a quotient, in lists and without their values.
#[derive(PartialEq)]
pub struct Outline {
    pub staircase: Vec<Vec<u32>>,
    lists: Vec<Vec<Vector<()>>>,
}

pub struct Quotient<E> {
    engine: Engine<E>,
    unknowns: usize,
    positions: HashMap<Vec<u32>, u32>,
    outline: Outline,
}

impl<E: Clone + Default> Vector<E> {
    pub fn dense(&self, length: usize, one: E) -> Vec<E> {
        let mut dense = vec![E::default(); length];
        match self {
            Self::Unit(position) => dense[*position as usize] = one,
            Self::Sparse { positions, values } => {
                for (&position, value) in positions.iter().zip(values) {
                    dense[position as usize] = value.clone();
                }
            }
        }
        dense
    }
}

fn fill<E>(list: &[Vector<()>], values: &mut impl Iterator<Item = Vec<E>>) -> Vec<Vector<E>> {
    let filled = |vector: &Vector<()>| match vector {
        Vector::Unit(position) => Vector::Unit(*position),
        Vector::Sparse { positions, .. } => Vector::Sparse {
            positions: positions.clone(),
            values: values.next().unwrap_or_default(),
        },
    };
    list.iter().map(filled).collect()
}

impl Outline {
    /// The lists of vectors, from the results of a replay.
    pub fn fill<E>(&self, results: Vec<Vec<E>>) -> Vec<Vec<Vector<E>>> {
        let mut results = results.into_iter();
        self.lists
            .iter()
            .map(|list| fill(list, &mut results))
            .collect()
    }
}

impl<E> Quotient<E> {
    /// The engine's reducers are the graded reverse lexicographic basis with this staircase.
    pub fn new(engine: Engine<E>, staircase: Vec<Vec<u32>>, unknowns: usize) -> Self {
        let positions = staircase.iter().cloned().zip(0..).collect();
        Self {
            engine,
            unknowns,
            positions,
            outline: Outline {
                staircase,
                lists: Vec::new(),
            },
        }
    }

    pub fn degree(&self) -> usize {
        self.outline.staircase.len()
    }

    pub fn add(&mut self, support: Support, coefficients: Vec<E>) -> Stored {
        self.engine.add(support, coefficients)
    }

    pub fn variable(&self, variable: usize) -> Stored {
        let exponents = (0..self.unknowns).map(|other| u32::from(other == variable));
        Stored {
            index: ONE,
            support: Support::new(self.unknowns, [exponents]),
        }
    }

    /// Each unknown.
    pub fn variables(&mut self) -> Result<Vec<Vector<E>>> {
        self.vectors(
            (0..self.unknowns)
                .map(|variable| self.variable(variable))
                .collect(),
        )
    }

    /// The element times each standard monomial.
    pub fn multiples(&mut self, element: &Stored) -> Result<Vec<Vector<E>>> {
        let multiple = |standard: &Vec<u32>| {
            let products = element.support.iter().map(|monomial| {
                monomial
                    .iter()
                    .zip(standard)
                    .map(|(&a, &b)| exponent(u64::from(a) + u64::from(b)))
            });
            Stored {
                index: element.index,
                support: Support::new(self.unknowns, products),
            }
        };
        self.vectors(self.outline.staircase.iter().map(multiple).collect())
    }

    fn vectors(&mut self, mut polynomials: Vec<Stored>) -> Result<Vec<Vector<E>>> {
        let unit = |polynomial: &Stored| {
            (polynomial.index == ONE)
                .then(|| self.positions.get(&polynomial.support[0]).copied())?
        };
        let units: Vec<Option<u32>> = polynomials.iter().map(unit).collect();
        polynomials.retain(|polynomial| unit(polynomial).is_none());
        let remainders = self.engine.normal_forms(&polynomials)?;
        let mut supports = remainders.iter().map(|remainder| &remainder.support);
        let mut sparse = || {
            let monomials = supports.next().into_iter().flat_map(Support::iter);
            Vector::Sparse {
                positions: monomials.map(|monomial| self.positions[monomial]).collect(),
                values: Vec::new(),
            }
        };
        let list: Vec<Vector<()>> = units
            .into_iter()
            .map(|unit| unit.map_or_else(&mut sparse, Vector::Unit))
            .collect();
        let vectors = fill(
            &list,
            &mut remainders
                .into_iter()
                .map(|remainder| self.engine.take(remainder).coefficients),
        );
        self.outline.lists.push(list);
        Ok(vectors)
    }

    pub fn finish(self) -> (Trace, Outline) {
        (self.engine.into_trace(), self.outline)
    }
}

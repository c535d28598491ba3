//! Polynomials seen as polynomials in the unknowns, with coefficients in Z[parameters].

use std::hash::{DefaultHasher, Hash, Hasher};

use super::order::Order;
use super::support::{Monomials, Support};
use crate::algebra::arith::{Integer, PrimeField, Ring};
use crate::algebra::poly::Polynomial;
use crate::control::checkpoint;

pub struct Inputs {
    pub unknowns: usize,
    pub parameters: usize,
    /// Each descending in the order given.
    pub supports: Vec<Support>,
    coefficients: Vec<Vec<Summand>>,
}

/// One term of the coefficient at a position of the support.
#[derive(Hash)]
struct Summand {
    position: usize,
    integer: Integer,
    powers: Box<[(usize, u32)]>,
}

impl Inputs {
    pub fn new<'a>(
        polynomials: impl IntoIterator<Item = &'a Polynomial>,
        unknowns: usize,
        order: &Order,
    ) -> Self {
        let mut monomials = Monomials::new(unknowns);
        let (mut indices, mut coefficients, mut variables) = (Vec::new(), Vec::new(), unknowns);
        for polynomial in polynomials {
            checkpoint();
            variables = variables.max(polynomial.variable_count());
            // The unknowns are the greatest variables, so the terms of one coefficient are adjacent.
            let mut groups: Vec<(u32, Vec<Summand>)> = Vec::new();
            for (monomial, integer) in polynomial.terms() {
                let exponents = monomial.exponents(unknowns);
                let powers = monomial
                    .powers()
                    .skip_while(|power| power.0 < unknowns)
                    .collect();
                let summand = Summand {
                    position: 0,
                    integer: integer.clone(),
                    powers,
                };
                match groups.last_mut() {
                    Some((last, summands)) if monomials.get(*last) == exponents => {
                        summands.push(summand)
                    }
                    _ => groups.push((monomials.push(exponents), vec![summand])),
                }
            }
            groups.sort_unstable_by(|a, b| order.compare(monomials.get(b.0), monomials.get(a.0)));
            indices.push(groups.iter().map(|group| group.0).collect());
            let placed = |(position, (_, summands)): (usize, (u32, Vec<Summand>))| {
                summands.into_iter().map(move |summand| Summand {
                    position,
                    ..summand
                })
            };
            coefficients.push(groups.into_iter().enumerate().flat_map(placed).collect());
        }
        Self {
            unknowns,
            parameters: variables - unknowns,
            supports: monomials.into_supports(indices),
            coefficients,
        }
    }

    pub fn terms(&self) -> usize {
        self.coefficients.iter().map(Vec::len).sum()
    }

    /// Random choices start from this, so that no input is unlucky by the choice of a well-known prime.
    pub fn seed(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.coefficients.hash(&mut hasher);
        hasher.finish()
    }

    /// The coefficients in a ring, for inputs without parameters.
    pub fn constants<R: Ring>(&self, ring: &R) -> Vec<Vec<R::Element>> {
        let constants = |summands: &Vec<Summand>| {
            summands
                .iter()
                .map(|summand| ring.integer(&summand.integer))
                .collect()
        };
        self.coefficients.iter().map(constants).collect()
    }

    /// The coefficients as polynomials, in which the parameters keep their numbers.
    pub fn polynomials<E: From<Polynomial>>(&self) -> Vec<Vec<E>> {
        let sum = |like: &[Summand]| {
            like.iter()
                .map(|summand| Polynomial::term(summand.integer.clone(), &summand.powers))
                .sum::<Polynomial>()
                .into()
        };
        let polynomials = |summands: &Vec<Summand>| {
            summands
                .chunk_by(|a, b| a.position == b.position)
                .map(sum)
                .collect()
        };
        self.coefficients.iter().map(polynomials).collect()
    }

    /// The coefficients at a value of each parameter.
    pub fn at(&self, field: PrimeField, point: &[u64]) -> Vec<Vec<u64>> {
        let power = |&(variable, exponent): &(usize, u32)| match exponent {
            1 => point[variable - self.unknowns],
            _ => field.pow(point[variable - self.unknowns], exponent.into()),
        };
        let evaluate = |(summands, support): (&Vec<Summand>, &Support)| {
            let mut values = vec![0; support.len()];
            for Summand {
                position,
                integer,
                powers,
            } in summands
            {
                let term = powers
                    .iter()
                    .map(power)
                    .fold(field.reduce_integer(integer), |product, power| {
                        field.mul(product, power)
                    });
                values[*position] = field.add(values[*position], term);
            }
            values
        };
        self.coefficients
            .iter()
            .zip(&self.supports)
            .map(evaluate)
            .collect()
    }
}

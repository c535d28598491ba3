//! Triangular sets, and pseudo-remainders by them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Ranking;
use crate::algebra::poly::{Polynomial, Polynomials, UnivariateRing};
use crate::control::{Result, checkpoint};

/// Polynomials by their leaders; of each function, one derivative at most is a leader.
#[derive(Clone, Debug, Default)]
pub struct Chain {
    ranking: Ranking,
    elements: BTreeMap<usize, Polynomial>,
}

/// Ritt's order, with the shorter polynomial first among equals. Constants are lowest.
pub(super) fn rank(polynomial: &Polynomial) -> impl Ord + use<> {
    let leader = polynomial.main_variable();
    let degree = leader.map_or(0, |leader| polynomial.degree(leader));
    (leader.map(Reverse), degree, polynomial.term_count())
}

pub(super) fn initial(polynomial: &Polynomial) -> Polynomial {
    match polynomial.main_variable() {
        Some(leader) => polynomial.leading_in(leader),
        None => polynomial.clone(),
    }
}

pub(super) fn separant(polynomial: &Polynomial) -> Polynomial {
    polynomial.derivative(polynomial.main_variable().unwrap_or(0))
}

/// The quotient and remainder of `lc(b)^(deg a - deg b + 1) * a` by `b`, in one variable.
pub(super) fn pseudo_divide(a: &Polynomial, b: &Polynomial, variable: usize) -> [Polynomial; 2] {
    let (quotient, remainder) = UnivariateRing(Polynomials)
        .pseudo_div_rem(&a.coefficients_in(variable), &b.coefficients_in(variable));
    [quotient, remainder].map(|part| Polynomial::from_coefficients(&part, variable))
}

/// A pseudo-remainder with only as much of the leading coefficient of `b` as each step needs.
fn least_remainder(a: &Polynomial, b: &Polynomial, variable: usize) -> Polynomial {
    let (degree, lead) = (b.degree(variable), b.leading_in(variable));
    let mut remainder = a.clone();
    while let Some(excess) = remainder.degree(variable).checked_sub(degree) {
        checkpoint();
        let parts = lead.cofactors(&remainder.leading_in(variable));
        let shift = Polynomial::variable(variable).pow(excess.into());
        remainder = remainder * parts.left - parts.right * shift * b;
    }
    remainder.primitive()
}

impl Chain {
    pub fn new(ranking: Ranking) -> Self {
        let elements = BTreeMap::new();
        Self { ranking, elements }
    }

    /// Ascending.
    pub fn elements(&self) -> impl DoubleEndedIterator<Item = (usize, &Polynomial)> {
        (self.elements.iter().rev()).map(|(leader, element)| (*leader, element))
    }

    /// Ascending.
    pub(super) fn polynomials(&self) -> Vec<Polynomial> {
        self.elements.values().rev().cloned().collect()
    }

    pub(super) fn is_differential(&self) -> bool {
        self.ranking.functions > 0
    }

    pub(super) fn get(&self, leader: usize) -> Option<&Polynomial> {
        self.elements.get(&leader)
    }

    /// Adds a polynomial, unless it is constant or the chain has an element for its unknown.
    pub fn try_insert(&mut self, polynomial: Polynomial) -> bool {
        let function = |variable| self.ranking.jet(variable).map(|jet| jet.function);
        let is_taken = |leader: &usize| {
            (self.elements.keys()).any(|other| {
                other == leader || function(*other).is_some_and(|f| Some(f) == function(*leader))
            })
        };
        let leader = polynomial
            .main_variable()
            .filter(|leader| !is_taken(leader));
        leader.is_some_and(|leader| self.elements.insert(leader, polynomial).is_none())
    }

    /// Takes out the elements whose leaders are greater than a variable, and drops the one it leads.
    pub(super) fn cut_at(&mut self, variable: usize) -> Vec<Polynomial> {
        self.elements.remove(&variable);
        let lower = self.elements.split_off(&variable);
        (std::mem::replace(&mut self.elements, lower).into_values()).collect()
    }

    /// The classical pseudo-remainder, by the elements and their derivatives, greatest first.
    pub fn pseudo_remainder(&self, polynomial: &Polynomial) -> Result<Polynomial> {
        self.remainder_by(polynomial, |a, b, variable| {
            let [_, remainder] = pseudo_divide(a, b, variable);
            remainder
        })
    }

    /// A pseudo-remainder up to a factor that divides a power of the initials and separants.
    pub(super) fn reduce(&self, polynomial: &Polynomial) -> Result<Polynomial> {
        self.remainder_by(polynomial, least_remainder)
    }

    fn remainder_by(
        &self,
        polynomial: &Polynomial,
        divide: fn(&Polynomial, &Polynomial, usize) -> Polynomial,
    ) -> Result<Polynomial> {
        let mut remainder = polynomial.clone();
        for (&leader, element) in &self.elements {
            let derivatives =
                (self.ranking.jet(leader)).map_or(0, |jet| self.ranking.width - 1 - jet.order);
            let highest = (1..=derivatives).rfind(|order| remainder.contains(leader - order));
            let mut prolongation: Vec<Polynomial> = Vec::new();
            for _ in 0..highest.unwrap_or(0) {
                prolongation
                    .push((self.ranking).derivative(prolongation.last().unwrap_or(element))?);
            }
            for (index, derivative) in prolongation.iter().enumerate().rev() {
                if remainder.contains(leader - index - 1) {
                    remainder = divide(&remainder, derivative, leader - index - 1);
                }
            }
            if remainder.degree(leader) >= element.degree(leader) {
                remainder = divide(&remainder, element, leader);
            }
        }
        Ok(remainder)
    }
}

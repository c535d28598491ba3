//! Conservation laws and their totals.
//!
//! The nonnegative laws are the edges of a cone, which is cut out one species at a time: Schuster
//! and Hoefer, "Determining all extreme semi-positive conservation relations".

use std::collections::{BTreeMap, BTreeSet};

use super::{Network, NetworkError, Parts, Place, Sparse};
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::linalg::SparseMatrix;
use crate::control::{Error, Result, checkpoint};
use crate::symbolic::expression::{Expression, Symbol};

/// A cone can have exponentially many edges. Past this many, those with the fewest species are kept.
const MAX_EDGES: usize = 400;

#[derive(Clone, Debug, PartialEq)]
pub struct ConservationLaw {
    /// On the amounts of the species.
    pub weights: Sparse,
    /// The conserved sum, in concentrations.
    pub form: Expression,
    pub total: Expression,
}

/// The multiple whose entries are coprime integers, the first one positive.
pub(super) fn primitive(vector: &Sparse) -> Sparse {
    let denominator = Rational::common_denominator(vector.iter().map(|entry| &entry.1));
    let numerators = vector
        .iter()
        .map(|entry| entry.1.numerator_over(&denominator));
    let content = numerators.fold(Integer::ZERO, |content, numerator| content.gcd(&numerator));
    let is_negated = vector.first().is_some_and(|entry| entry.1.is_negative());
    let scale = Rational::new(denominator, if is_negated { -content } else { content });
    vector
        .iter()
        .map(|(index, value)| (*index, value * &scale))
        .collect()
}

fn entry(vector: &Sparse, index: usize) -> Rational {
    let found = vector.binary_search_by_key(&index, |entry| entry.0);
    found.map_or(Rational::ZERO, |position| vector[position].1.clone())
}

/// The positive combination of the two in which `species` cancels.
fn cancel(above: &Sparse, below: &Sparse, species: usize) -> Sparse {
    let factor = -(entry(below, species) / entry(above, species));
    let mut sum: BTreeMap<usize, Rational> = below.iter().cloned().collect();
    for (index, weight) in above {
        *sum.entry(*index).or_default() += &(weight * &factor);
    }
    sum.into_iter().filter(|entry| !entry.1.is_zero()).collect()
}

pub struct Cone {
    pub edges: Vec<Sparse>,
    /// False if edges were dropped because there were too many.
    pub is_complete: bool,
}

/// The cone of nonnegative combinations, for a basis that is the identity on some coordinates.
pub fn cone_edges(basis: &[Sparse]) -> Cone {
    let negative = |edges: &[Sparse]| -> BTreeSet<usize> {
        edges
            .iter()
            .flatten()
            .filter(|entry| entry.1.is_negative())
            .map(|entry| entry.0)
            .collect()
    };
    let (mut edges, mut is_complete) = (basis.to_vec(), true);
    while let Some(&species) = negative(&edges).first() {
        let (below, kept): (Vec<_>, Vec<_>) = edges
            .into_iter()
            .partition(|edge| entry(edge, species).is_negative());
        let above = kept
            .iter()
            .filter(|edge| entry(edge, species).is_positive());
        let mut mixed: Vec<Sparse> = above
            .flat_map(|a| below.iter().map(move |b| cancel(a, b, species)))
            .collect();
        let open = negative(&[&kept[..], &below].concat());
        let support = |edge: &Sparse| -> BTreeSet<usize> {
            edge.iter()
                .map(|entry| entry.0)
                .filter(|index| *index == species || !open.contains(index))
                .collect()
        };
        mixed.sort_by_cached_key(|edge| support(edge).len());
        let mut supports: Vec<_> = kept.iter().map(support).collect();
        edges = kept;
        for edge in mixed {
            checkpoint();
            let own = support(&edge);
            is_complete &= edges.len() < basis.len() + MAX_EDGES;
            if edges.len() < basis.len() + MAX_EDGES
                && !supports.iter().any(|other| other.is_subset(&own))
            {
                supports.push(own);
                edges.push(edge);
            }
        }
    }
    Cone { edges, is_complete }
}

impl Parts {
    /// A basis of the laws, with as many nonnegative ones as possible, by their first species.
    fn law_basis(&self) -> Vec<Sparse> {
        let kernel = self.running_steps().nullspace();
        let mut candidates = cone_edges(&kernel).edges;
        candidates.sort_by_key(Vec::len);
        candidates.extend(kernel);
        let columns = SparseMatrix::new(self.volumes.len(), candidates.clone()).transpose();
        let mut basis: Vec<Sparse> = columns
            .echelon()
            .pivots
            .iter()
            .map(|&index| primitive(&candidates[index]))
            .collect();
        basis.sort();
        basis
    }

    /// The sum of amounts at these concentrations, as a concentration if all share one volume.
    fn weighted_sum(&self, weights: &Sparse, value: impl Fn(usize) -> Expression) -> Expression {
        let shares_volume = weights
            .windows(2)
            .all(|pair| self.volumes[pair[0].0] == self.volumes[pair[1].0]);
        Expression::sum(weights.iter().map(|(species, weight)| {
            let term = value(*species) * Expression::from(weight.clone());
            if shares_volume {
                term
            } else {
                term * &self.volumes[*species]
            }
        }))
    }

    fn form(&self, weights: &Sparse) -> Expression {
        self.weighted_sum(weights, |species| {
            self.mechanism.species[species].clone().into()
        })
    }

    /// The law that an equation states.
    fn stated_law(&self, equation: &Expression) -> Result<ConservationLaw> {
        let refuse =
            |cause: String| Error::invalid(format!("this is no conservation law: {cause}"));
        let present = equation
            .symbols()
            .into_iter()
            .filter_map(|name| self.positions.get(&name).copied());
        let mut weights = Sparse::new();
        let mut unit = None;
        for species in present.collect::<BTreeSet<usize>>() {
            let name = &self.mechanism.species[species];
            let weight = equation.derivative(name)? / &self.volumes[species];
            if self.species_in(&weight).is_some() {
                return Err(refuse(format!("it is not linear in {name}")));
            }
            let ratio = weight.divide(unit.get_or_insert_with(|| weight.clone()))?;
            let ratio = ratio
                .as_rational()
                .ok_or_else(|| refuse(format!("the weight of {name} is no rational number")))?;
            weights.push((species, ratio.clone()));
        }
        let Some(&(first, _)) = weights.first() else {
            return Err(refuse("it names no species".into()));
        };
        for (step, column) in self.changes.iter().enumerate() {
            let change: Rational = column
                .iter()
                .map(|(species, change)| change * entry(&weights, *species))
                .sum();
            if !change.is_zero() && !self.rates[step].is_zero() {
                return Err(refuse(format!("step {} changes the sum", step + 1)));
            }
        }
        let weights = primitive(&weights);
        let (form, name) = (self.form(&weights), &self.mechanism.species[first]);
        let total = &form - equation * form.derivative(name)? / equation.derivative(name)?;
        Ok(ConservationLaw {
            weights,
            form,
            total,
        })
    }

    fn total_amount(&self, law: &ConservationLaw) -> Result<Expression> {
        let (species, weight) = &law.weights[0];
        let slope = law.form.derivative(&self.mechanism.species[*species])?;
        Ok(&law.total * &self.volumes[*species] * Expression::from(weight.clone()) / slope)
    }

    /// Refuses a stated law that follows from earlier ones with another total.
    fn check_consistent(
        &self,
        law: &ConservationLaw,
        combination: &Sparse,
        earlier: &[ConservationLaw],
    ) -> Result<()> {
        let mut difference = self.total_amount(law)?;
        for (index, factor) in combination {
            difference = difference
                - self.total_amount(&earlier[*index])? * Expression::from(factor.clone());
        }
        if difference.is_zero() {
            return Ok(());
        }
        Err(Error::invalid(
            "the equations before this one already fix this total, at another value",
        ))
    }

    /// `T1`, `T2`, .., less the names that the mechanism uses.
    fn total_names(&self) -> impl Iterator<Item = Expression> + use<> {
        let places = self
            .rates
            .iter()
            .chain(&self.volumes)
            .chain(&self.mechanism.totals);
        let mut used: BTreeSet<Symbol> = places.flat_map(Expression::symbols).collect();
        used.extend(
            self.mechanism
                .species
                .iter()
                .chain(&self.mechanism.constant)
                .cloned(),
        );
        used.extend(self.defaults.iter().map(|(name, _)| name.clone()));
        let names = (1usize..).map(|number| Symbol::new(&format!("T{number}")));
        names
            .filter(move |name| !used.contains(name))
            .map(Expression::from)
    }

    pub(super) fn work_out_laws(
        &mut self,
        values: &BTreeMap<Symbol, Expression>,
    ) -> Result<(), NetworkError> {
        let mut stated = Vec::new();
        for (index, equation) in self.mechanism.totals.iter().enumerate() {
            let law = equation
                .subs(values)
                .and_then(|equation| self.stated_law(&equation));
            stated.push(law.map_err(|error| Place::Total(index).blame(error))?);
        }
        let candidates: Vec<Sparse> = stated
            .iter()
            .map(|law| law.weights.clone())
            .chain(self.law_basis())
            .collect();
        let echelon = SparseMatrix::new(self.volumes.len(), candidates.clone())
            .transpose()
            .echelon();
        for (index, law) in stated
            .iter()
            .enumerate()
            .filter(|(index, _)| !echelon.pivots.contains(index))
        {
            let factors = echelon.rows.iter().map(|row| entry(row, index));
            let combination = echelon
                .pivots
                .iter()
                .copied()
                .zip(factors)
                .filter(|entry| !entry.1.is_zero());
            self.check_consistent(law, &combination.collect(), &stated)
                .map_err(|error| Place::Total(index).blame(error))?;
        }
        let mut names = self.total_names();
        for &index in &echelon.pivots {
            let law = stated.get(index).cloned().unwrap_or_else(|| {
                let weights = candidates[index].clone();
                let total = match &self.initial {
                    Some(state) => self.weighted_sum(&weights, |species| state[species].clone()),
                    None => names.next().unwrap_or_default(),
                };
                ConservationLaw {
                    form: self.form(&weights),
                    weights,
                    total,
                }
            });
            self.laws.push(law);
        }
        self.stated_laws = echelon
            .pivots
            .partition_point(|&index| index < stated.len());
        Ok(())
    }
}

impl Network {
    /// The value of a law's weighted sum of amounts.
    pub fn total_amount(&self, law: &ConservationLaw) -> Result<Expression> {
        self.0.total_amount(law)
    }

    /// A basis of the conserved sums that does not depend on which totals were stated.
    pub fn conserved_sums(&self) -> Vec<Expression> {
        self.0
            .law_basis()
            .iter()
            .map(|weights| self.0.form(weights))
            .collect()
    }
}

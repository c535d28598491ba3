//! Conservation laws and their totals.
//!
//! The nonnegative laws are the edges of a cone, which is cut out one species at a time: Schuster
//! and Hoefer, "Determining all extreme semi-positive conservation relations".

use std::collections::{BTreeMap, BTreeSet};

use super::{Network, NetworkError, Parts, Place, Sparse};
use crate::algebra::arith::{Integer, Rational};
use crate::algebra::linalg::SparseMatrix;
use crate::control::{Error, Result, checkpoint, or_abort};
use crate::numerics::graph::balances::Balances;
use crate::numerics::graph::{Formula, Normaliser};
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::written::{Substitution, expand, names};

/// A cone can have exponentially many edges. Past this many, those with the fewest species are kept.
const MAX_EDGES: usize = 400;

/// After so many pairs of edges, each edge is combined with the shortest only.
const MAX_PAIRS: usize = 20_000;

#[derive(Clone, Debug)]
pub struct Law {
    /// On the amounts of the species.
    pub weights: Sparse,
    /// The value of the weighted sum.
    pub amount: Formula,
}

/// A law as people write it.
#[derive(Clone, Debug, PartialEq)]
pub struct ConservationLaw {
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
    let (mut edges, mut is_complete, mut pairs) = (basis.to_vec(), true, 0);
    while let Some(&species) = negative(&edges).first() {
        let (below, kept): (Vec<_>, Vec<_>) = edges
            .into_iter()
            .partition(|edge| entry(edge, species).is_negative());
        let mut above: Vec<&Sparse> = kept
            .iter()
            .filter(|edge| entry(edge, species).is_positive())
            .collect();
        pairs += above.len() * below.len();
        if pairs > MAX_PAIRS && above.len() > 1 {
            above.sort_by_key(|edge| edge.len());
            above.truncate(1);
            is_complete = false;
        }
        let mut mixed: Vec<Sparse> = above
            .into_iter()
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
    fn law_basis(&self, flows: &SparseMatrix) -> Vec<Sparse> {
        let kernel = flows.nullspace();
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

    /// What each term of the rates does to the species. A sum that none of them changes is constant for
    /// all values of the parameters, though the stoichiometry may hide it.
    fn flows_by_term(&self) -> Result<SparseMatrix> {
        let written: Vec<Formula> = self.mechanism.general_rates.as_ref().map_or_else(
            || self.mechanism.steps.iter().map(super::Step::rate).collect(),
            |rates| rates.to_vec(),
        );
        let (mut definitions, mut normaliser) = (
            self.mechanism.resolved_defaults(|_, value| {
                value.is_constant() || self.mechanism.steps.len() > 4 * self.volumes.len()
            })?,
            Normaliser::default(),
        );
        let running: Vec<usize> = (0..written.len())
            .filter(|&step| !self.rates[step].is_zero())
            .collect();
        let rates = Balances::new(&Vec::from_iter(
            running
                .iter()
                .map(|&step| normaliser.expand(&definitions.apply(&written[step]))),
        ));
        let mut rows = vec![Sparse::new(); rates.terms.len()];
        for (terms, &step) in rates.rows.iter().zip(&running) {
            for (term, factor) in terms {
                rows[*term].extend(
                    self.changes[step]
                        .iter()
                        .map(|(species, change)| (*species, change * factor)),
                );
            }
        }
        Ok(SparseMatrix::new(self.volumes.len(), rows))
    }

    /// Hidden totals count only where an initial state fixes them.
    fn fixed_flows(&self) -> Result<SparseMatrix> {
        if self.initial.is_some() {
            self.flows_by_term()
        } else {
            Ok(self.running_steps())
        }
    }

    pub(super) fn amount(&self, weights: &Sparse, state: &[Formula]) -> Formula {
        Formula::combination(
            weights.iter().map(|(species, weight)| {
                (&state[*species] * &self.volumes[*species], weight.clone())
            }),
        )
    }

    /// What a law is divided by: the volume, if all its species share one.
    fn unit(&self, weights: &Sparse) -> Formula {
        let shares_volume = weights
            .windows(2)
            .all(|pair| self.volumes[pair[0].0] == self.volumes[pair[1].0]);
        weights
            .first()
            .filter(|_| shares_volume)
            .map_or_else(Formula::one, |first| self.volumes[first.0].clone())
    }

    fn form(&self, weights: &Sparse) -> Expression {
        let unit = self.unit(weights);
        let term = |(species, weight): &(usize, Rational)| {
            (
                Formula::from(&self.mechanism.species[*species]) * &self.volumes[*species] / &unit,
                weight.clone(),
            )
        };
        or_abort(expand(&Formula::combination(weights.iter().map(term))))
    }

    /// The law that an equation states.
    fn stated_law(&self, equation: &Expression) -> Result<Law> {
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
            let weight = equation.derivative(name)? / &self.volume_expressions()[species];
            if self.species_in(&(&weight).into()).is_some() {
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
        let changes_sum = |column: &Sparse| {
            !column
                .iter()
                .map(|(species, change)| change * entry(&weights, *species))
                .sum::<Rational>()
                .is_zero()
        };
        if let Some(step) = (0..self.rates.len())
            .find(|&step| !self.rates[step].is_zero() && changes_sum(&self.changes[step]))
            && self.flows_by_term()?.rows().iter().any(changes_sum)
        {
            return Err(refuse(format!("step {} changes the sum", step + 1)));
        }
        let weights = primitive(&weights);
        let (form, name) = (self.form(&weights), &self.mechanism.species[first]);
        let total = &form - equation * form.derivative(name)? / equation.derivative(name)?;
        Ok(Law {
            amount: Formula::from(&total) * self.unit(&weights),
            weights,
        })
    }

    /// Refuses a stated law that follows from earlier ones with another total.
    fn check_consistent(&self, law: &Law, combination: &Sparse, earlier: &[Law]) -> Result<()> {
        let mut difference = expand(&law.amount)?;
        for (index, factor) in combination {
            difference =
                difference - expand(&earlier[*index].amount)? * Expression::from(factor.clone());
        }
        if difference.is_zero() {
            return Ok(());
        }
        Err(Error::invalid(
            "the equations before this one already fix this total, at another value",
        ))
    }

    /// `T1`, `T2`, .., less the names that the mechanism uses.
    fn total_names(&self) -> impl Iterator<Item = Formula> + use<> {
        let mut used = names(self.rates.iter().chain(&self.volumes));
        used.extend(self.mechanism.totals.iter().flat_map(Expression::symbols));
        used.extend(
            self.mechanism
                .species
                .iter()
                .chain(&self.mechanism.constant)
                .cloned(),
        );
        used.extend(self.defaults.keys().cloned());
        let names = (1usize..).map(|number| Symbol::new(&format!("T{number}")));
        names
            .filter(move |name| !used.contains(name))
            .map(|name| Formula::from(&name))
    }

    pub(super) fn work_out_laws(&mut self, values: &mut Substitution) -> Result<(), NetworkError> {
        let mut stated = Vec::new();
        for (index, equation) in self.mechanism.totals.iter().enumerate() {
            let law = expand(&values.apply(&equation.into()))
                .and_then(|equation| self.stated_law(&equation));
            stated.push(law.map_err(|error| Place::Total(index).blame(error))?);
        }
        let candidates: Vec<Sparse> = stated
            .iter()
            .map(|law| law.weights.clone())
            .chain(self.law_basis(&self.fixed_flows()?))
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
        let mut names = self
            .initial
            .is_none()
            .then(|| self.total_names())
            .into_iter()
            .flatten();
        for &index in &echelon.pivots {
            let law = stated.get(index).cloned().unwrap_or_else(|| {
                let weights = candidates[index].clone();
                let amount = match &self.initial {
                    Some(state) => self.amount(&weights, state),
                    None => names.next().unwrap_or_default() * self.unit(&weights),
                };
                Law { weights, amount }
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
    /// In the order of `laws`.
    pub fn conservation_laws(&self) -> &[ConservationLaw] {
        let written = |law: &Law| ConservationLaw {
            form: self.0.form(&law.weights),
            total: or_abort(expand(&(&law.amount / self.0.unit(&law.weights)))),
        };
        self.0
            .expanded
            .laws
            .get_or_init(|| self.laws().iter().map(written).collect())
    }

    /// A basis of the conserved sums that does not depend on which totals were stated.
    pub fn conserved_sums(&self) -> Vec<Expression> {
        self.0
            .law_basis(&or_abort(self.0.fixed_flows()))
            .iter()
            .map(|weights| self.0.form(weights))
            .collect()
    }
}

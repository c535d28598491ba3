//! A checked mechanism, with its rates, stoichiometry and conservation laws worked out.

mod conservation;
mod display;
pub mod mass_action;
mod mechanism;
mod substitution;
mod sum;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::algebra::arith::{Integer, Rational};
use crate::algebra::linalg::SparseMatrix;
use crate::control::{Error, Result, checkpoint};
use crate::symbolic::expression::{Expression, Symbol};
pub use conservation::{ConservationLaw, cone_edges};
pub use display::Reaction;
pub use mechanism::{
    Complex, Direction, Mechanism, NetworkError, Place, RateLaw, Step, mass_action,
};

/// Coefficients by the index of a species or a step, ascending.
pub type Sparse = Vec<(usize, Rational)>;

/// Every method but `mechanism` answers with the defaults put in.
#[derive(Clone, Debug)]
pub struct Network(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    mechanism: Mechanism,
    positions: BTreeMap<Symbol, usize>,
    defaults: Vec<(Symbol, Expression)>,
    steps: Vec<Step>,
    rates: Vec<Expression>,
    changes: Vec<Sparse>,
    volumes: Vec<Expression>,
    initial: Option<Vec<Expression>>,
    laws: Vec<ConservationLaw>,
    /// The first so many laws are the mechanism's own totals.
    stated_laws: usize,
}

impl Network {
    pub fn new(mut mechanism: Mechanism) -> Result<Self, NetworkError> {
        mechanism.complete()?;
        let values = mechanism.resolved_defaults()?;
        let names = mechanism.defaults.iter().map(|(name, _)| name);
        let mut parts = Parts {
            positions: mechanism.species.iter().cloned().zip(0..).collect(),
            defaults: names
                .map(|name| (name.clone(), values[name].clone()))
                .collect(),
            steps: Vec::new(),
            rates: Vec::new(),
            changes: Vec::new(),
            volumes: vec![Expression::one(); mechanism.species.len()],
            initial: None,
            laws: Vec::new(),
            stated_laws: 0,
            mechanism,
        };
        if let Some(species) = values
            .keys()
            .find(|name| parts.positions.contains_key(name))
        {
            return Err(
                Error::invalid(format!("{species} is both a species and a parameter")).into(),
            );
        }
        parts.work_out_steps(&values)?;
        parts.work_out_volumes(&values)?;
        parts.work_out_initial_state(&values)?;
        parts.work_out_laws(&values)?;
        Ok(Self(Arc::new(parts)))
    }

    pub fn mechanism(&self) -> &Mechanism {
        &self.0.mechanism
    }

    pub fn species(&self) -> &[Symbol] {
        &self.0.mechanism.species
    }

    pub fn index_of(&self, species: &Symbol) -> Option<usize> {
        self.0.positions.get(species).copied()
    }

    pub fn notes(&self) -> &[String] {
        &self.0.mechanism.notes
    }

    pub fn defaults(&self) -> &[(Symbol, Expression)] {
        &self.0.defaults
    }

    pub fn steps(&self) -> &[Step] {
        &self.0.steps
    }

    pub fn rates(&self) -> &[Expression] {
        &self.0.rates
    }

    /// The stoichiometric column of each step, in amounts.
    pub fn changes(&self) -> &[Sparse] {
        &self.0.changes
    }

    pub fn volumes(&self) -> &[Expression] {
        &self.0.volumes
    }

    pub fn initial_state(&self) -> Option<&[Expression]> {
        self.0.initial.as_deref()
    }

    /// A basis of them, in which the steps of rate zero take no part.
    pub fn conservation_laws(&self) -> &[ConservationLaw] {
        &self.0.laws
    }

    /// The names without a value: those of the rates, step by step, then those of the totals.
    pub fn parameters(&self) -> Vec<Symbol> {
        let totals = self.0.laws.iter().map(|law| &law.total);
        let places = self.rates().iter().chain(self.volumes()).chain(totals);
        let mut seen = BTreeSet::new();
        places
            .flat_map(Expression::symbols)
            .filter(|name| self.index_of(name).is_none() && seen.insert(name.clone()))
            .collect()
    }

    /// The stoichiometric row of each species, without the steps of rate zero.
    pub fn balances(&self) -> Vec<Sparse> {
        let mut rows = vec![Sparse::new(); self.species().len()];
        for (step, column) in self.changes().iter().enumerate() {
            if !self.rates()[step].is_zero() {
                for (species, change) in column {
                    rows[*species].push((step, change.clone()));
                }
            }
        }
        rows
    }

    /// The rate of change of each concentration.
    pub fn odes(&self) -> Vec<Expression> {
        let ode = |(row, volume): (&Sparse, &Expression)| {
            let flows = row
                .iter()
                .map(|(step, change)| &self.rates()[*step] * Expression::from(change.clone()));
            Expression::sum(flows) / volume
        };
        self.balances()
            .iter()
            .zip(self.volumes())
            .map(ode)
            .collect()
    }

    /// The first species whose balances are independent. The laws determine the others.
    pub fn independent_species(&self) -> Vec<usize> {
        self.0.running_steps().echelon().pivots
    }

    /// As many equations as species: the independent balances, then the laws.
    pub fn steady_equations(&self) -> Vec<Expression> {
        let odes = self.odes();
        let balances = self
            .independent_species()
            .into_iter()
            .map(|species| odes[species].clone());
        balances
            .chain(self.0.laws.iter().map(|law| &law.form - &law.total))
            .collect()
    }

    /// A basis of the stoichiometric numbers.
    pub fn routes(&self) -> Vec<Vec<Integer>> {
        let matrix = SparseMatrix::new(self.species().len(), self.changes().to_vec()).transpose();
        let dense = |route: Sparse| {
            let mut numbers = vec![Integer::ZERO; self.steps().len()];
            for (step, number) in conservation::primitive(&route) {
                numbers[step] = number.numerator().clone();
            }
            numbers
        };
        matrix.nullspace().into_iter().map(dense).collect()
    }
}

impl Parts {
    fn species_in(&self, value: &Expression) -> Option<Symbol> {
        value
            .symbols()
            .into_iter()
            .find(|name| self.positions.contains_key(name))
    }

    /// One row for each step whose rate is not zero.
    fn running_steps(&self) -> SparseMatrix {
        let running = self
            .changes
            .iter()
            .zip(&self.rates)
            .filter(|(_, rate)| !rate.is_zero());
        SparseMatrix::new(
            self.volumes.len(),
            running.map(|(column, _)| column.clone()).collect(),
        )
    }

    fn work_out_steps(
        &mut self,
        values: &BTreeMap<Symbol, Expression>,
    ) -> Result<(), NetworkError> {
        for (index, written) in self.mechanism.steps.iter().enumerate() {
            checkpoint();
            let blame = |error: Error| {
                let cause = format!("in the rate of step {}: {error}", index + 1);
                Place::Step(index).blame(Error::new(error.kind, cause))
            };
            let step = written.with_values(values).map_err(blame)?;
            let changed = |(name, change)| Some((*self.positions.get(&name)?, change));
            let mut column: Sparse = step.net_change().into_iter().filter_map(changed).collect();
            column.sort();
            self.changes.push(column);
            self.rates.push(step.rate().map_err(blame)?);
            self.steps.push(step);
        }
        Ok(())
    }

    fn work_out_volumes(&mut self, values: &BTreeMap<Symbol, Expression>) -> Result<()> {
        for (species, volume) in &self.mechanism.volumes {
            let volume = volume.subs(values)?;
            if volume.is_zero() {
                return Err(Error::invalid(format!("the volume of {species} is zero")));
            }
            if let Some(other) = self.species_in(&volume) {
                return Err(Error::unable(format!(
                    "the volume of {species} changes with {other}"
                )));
            }
            if let Some(&index) = self.positions.get(species) {
                self.volumes[index] = volume;
            }
        }
        Ok(())
    }

    fn work_out_initial_state(
        &mut self,
        values: &BTreeMap<Symbol, Expression>,
    ) -> Result<(), NetworkError> {
        let Some(given) = &self.mechanism.initial else {
            return Ok(());
        };
        let mut state = vec![None; self.volumes.len()];
        for (index, (species, value)) in given.iter().enumerate() {
            let refuse = |cause: String| Place::Initial(index).blame(Error::invalid(cause));
            let Some(&position) = self.positions.get(species) else {
                return Err(refuse(if self.mechanism.constant.contains(species) {
                    format!(
                        "{species} is constant, so it has no initial value: give it one with subs"
                    )
                } else {
                    format!("{species} is no species of the network")
                }));
            };
            if let Some(other) = self.species_in(value) {
                return Err(refuse(format!(
                    "the initial value of {species} mentions the species {other}"
                )));
            }
            let value = value
                .subs(values)
                .map_err(|error| Place::Initial(index).blame(error))?;
            if state[position].replace(value).is_some() {
                return Err(refuse(format!("{species} has two initial values")));
            }
        }
        self.initial = Some(state.into_iter().map(Option::unwrap_or_default).collect());
        Ok(())
    }
}

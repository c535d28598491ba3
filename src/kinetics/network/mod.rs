//! A checked mechanism, with its rates, stoichiometry and conservation laws worked out.

mod conservation;
mod display;
mod event;
pub mod mass_action;
mod mechanism;
mod signs;
mod start;
mod substitution;
mod sum;
mod tank;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};

use crate::algebra::arith::{Integer, Rational};
use crate::algebra::linalg::SparseMatrix;
use crate::control::{Error, Result, checkpoint, or_abort};
use crate::numerics::graph::{Formula, Signs};
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::written::{Expander, Substitution, names};
pub use conservation::{ConservationLaw, Law, cone_edges};
pub use display::Reaction;
pub use event::{Event, Observable};
pub use mechanism::{
    Complex, Direction, Mechanism, NetworkError, Place, RateLaw, Step, mass_action,
};
pub use tank::AREA;

/// Coefficients by the index of a species or a step, ascending.
pub type Sparse = Vec<(usize, Rational)>;

/// Every method but `mechanism` answers with the defaults put in. Formulas stay as they were written,
/// and become expressions when they are first asked for as such.
#[derive(Clone, Debug)]
pub struct Network(Arc<Parts>);

#[derive(Debug, Default)]
struct Parts {
    mechanism: Mechanism,
    positions: BTreeMap<Symbol, usize>,
    defaults: BTreeMap<Symbol, Formula>,
    steps: Vec<Step>,
    rates: Vec<Formula>,
    changes: Vec<Sparse>,
    volumes: Vec<Formula>,
    initial: Option<Vec<Formula>>,
    laws: Vec<Law>,
    /// The first so many laws are the mechanism's own totals.
    stated_laws: usize,
    signs: OnceLock<Vec<Signs>>,
    expanded: Expansions,
}

#[derive(Debug, Default)]
struct Expansions {
    defaults: OnceLock<Vec<(Symbol, Expression)>>,
    steps: OnceLock<Vec<Step<Expression>>>,
    rates: OnceLock<Vec<Expression>>,
    volumes: OnceLock<Vec<Expression>>,
    initial: OnceLock<Vec<Expression>>,
    laws: OnceLock<Vec<ConservationLaw>>,
}

fn expanded<'a>(cell: &'a OnceLock<Vec<Expression>>, formulas: &[Formula]) -> &'a [Expression] {
    cell.get_or_init(|| or_abort(Expander::default().expand_all(formulas)))
}

impl Network {
    pub fn new(mut mechanism: Mechanism) -> Result<Self, NetworkError> {
        mechanism.complete()?;
        let mut values = mechanism.resolved_defaults(|_, _| false)?;
        let value = |(name, _): &(Symbol, Formula)| Some((name.clone(), values.get(name)?.clone()));
        let mut parts = Parts {
            positions: mechanism.species.iter().cloned().zip(0..).collect(),
            defaults: mechanism.defaults.iter().filter_map(value).collect(),
            volumes: vec![Formula::one(); mechanism.species.len()],
            mechanism,
            ..Parts::default()
        };
        if let Some(species) = parts
            .defaults
            .keys()
            .find(|name| parts.positions.contains_key(name))
        {
            return Err(
                Error::invalid(format!("{species} is both a species and a parameter")).into(),
            );
        }
        parts.work_out_steps(&mut values)?;
        parts.work_out_volumes(&mut values)?;
        parts.work_out_initial_state(&mut values)?;
        parts.work_out_laws(&mut values)?;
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

    pub fn value_of(&self, parameter: &Symbol) -> Option<&Formula> {
        self.0.defaults.get(parameter)
    }

    /// Puts in the default of every parameter that has one.
    pub fn default_values(&self) -> Substitution {
        Substitution::new(self.0.defaults.clone())
    }

    /// Those that have a value.
    pub fn defaults(&self) -> &[(Symbol, Expression)] {
        self.0.expanded.defaults.get_or_init(|| {
            let (mut expander, names) = (
                Expander::default(),
                self.mechanism().defaults.iter().map(|entry| &entry.0),
            );
            names
                .filter_map(|name| {
                    Some((name.clone(), expander.expand(self.value_of(name)?).ok()?))
                })
                .collect()
        })
    }

    pub fn written_steps(&self) -> &[Step] {
        &self.0.steps
    }

    pub fn rate_formulas(&self) -> &[Formula] {
        &self.0.rates
    }

    pub fn volume_formulas(&self) -> &[Formula] {
        &self.0.volumes
    }

    pub fn initial_formulas(&self) -> Option<&[Formula]> {
        self.0.initial.as_deref()
    }

    /// With unknown `k` for species `k`.
    pub fn numbered(&self, formulas: &[Formula]) -> Vec<Formula> {
        Substitution::numbering(self.species()).apply_all(formulas)
    }

    pub fn steps(&self) -> &[Step<Expression>] {
        self.0.expanded.steps.get_or_init(|| {
            let mut expander = Expander::default();
            let step = |step: &Step| Step {
                reactants: step.reactants.clone(),
                products: step.products.clone(),
                law: step.law.map(|part| or_abort(expander.expand(part))),
            };
            self.0.steps.iter().map(step).collect()
        })
    }

    pub fn rates(&self) -> &[Expression] {
        expanded(&self.0.expanded.rates, &self.0.rates)
    }

    /// The stoichiometric column of each step, in amounts.
    pub fn changes(&self) -> &[Sparse] {
        &self.0.changes
    }

    pub fn volumes(&self) -> &[Expression] {
        self.0.volume_expressions()
    }

    pub fn initial_state(&self) -> Option<&[Expression]> {
        Some(expanded(
            &self.0.expanded.initial,
            self.0.initial.as_deref()?,
        ))
    }

    /// A basis of them, in which the steps of rate zero take no part.
    pub fn laws(&self) -> &[Law] {
        &self.0.laws
    }

    /// The names without a value: those of the rates, step by step, then those of the totals.
    pub fn parameters(&self) -> Vec<Symbol> {
        let totals = self.0.laws.iter().map(|law| &law.amount);
        let places = self.0.rates.iter().chain(&self.0.volumes).chain(totals);
        let mut seen = BTreeSet::new();
        places
            .flat_map(|place| names([place]))
            .filter(|name| self.index_of(name).is_none() && seen.insert(name.clone()))
            .collect()
    }

    /// The stoichiometric row of each species, without the steps of rate zero.
    pub fn balances(&self) -> Vec<Sparse> {
        let mut rows = vec![Sparse::new(); self.species().len()];
        for (step, column) in self.changes().iter().enumerate() {
            if !self.0.rates[step].is_zero() {
                for (species, change) in column {
                    rows[*species].push((step, change.clone()));
                }
            }
        }
        rows
    }

    /// The stoichiometric row of each constant species.
    pub fn productions(&self) -> Vec<Sparse> {
        let Mechanism {
            constant, steps, ..
        } = self.mechanism();
        let (places, mut rows): (BTreeMap<&Symbol, usize>, _) = (
            constant.iter().zip(0..).collect(),
            vec![Sparse::new(); constant.len()],
        );
        for (step, own) in steps.iter().enumerate() {
            own.net_change()
                .into_iter()
                .filter_map(|(name, change)| Some((*places.get(&name)?, change)))
                .for_each(|(place, change)| rows[place].push((step, change)));
        }
        rows
    }

    pub fn unit_of(&self, name: &Symbol) -> Option<&str> {
        self.mechanism()
            .units
            .iter()
            .find(|entry| entry.0 == *name)
            .map(|entry| &entry.1[..])
    }

    /// The name with its unit, for an axis.
    pub fn caption(&self, name: &Symbol) -> String {
        self.unit_of(name).map_or_else(
            || name.spelling(),
            |unit| format!("{} ({unit})", name.spelling()),
        )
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
        let laws = SparseMatrix::new(
            self.species().len(),
            self.laws().iter().map(|law| law.weights.clone()).collect(),
        );
        SparseMatrix::new(self.species().len(), laws.nullspace())
            .echelon()
            .pivots
    }

    /// As many equations as species: the independent balances, then the laws.
    pub fn steady_equations(&self) -> Vec<Expression> {
        let odes = self.odes();
        let balances = self
            .independent_species()
            .into_iter()
            .map(|species| odes[species].clone());
        balances
            .chain(
                self.conservation_laws()
                    .iter()
                    .map(|law| &law.form - &law.total),
            )
            .collect()
    }

    /// A basis of the stoichiometric numbers.
    pub fn routes(&self) -> Vec<Vec<Integer>> {
        let matrix = SparseMatrix::new(self.species().len(), self.changes().to_vec()).transpose();
        let dense = |route: Sparse| {
            let mut numbers = vec![Integer::ZERO; self.0.steps.len()];
            for (step, number) in conservation::primitive(&route) {
                numbers[step] = number.numerator().clone();
            }
            numbers
        };
        matrix.nullspace().into_iter().map(dense).collect()
    }
}

impl Parts {
    fn volume_expressions(&self) -> &[Expression] {
        expanded(&self.expanded.volumes, &self.volumes)
    }

    fn species_in(&self, value: &Formula) -> Option<Symbol> {
        names([value])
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

    fn work_out_steps(&mut self, values: &mut Substitution) -> Result<(), NetworkError> {
        for (index, written) in self.mechanism.steps.iter().enumerate() {
            checkpoint();
            let blame = |error: Error| {
                let cause = format!("in the rate of step {}: {error}", index + 1);
                Place::Step(index).blame(Error::new(error.kind, cause))
            };
            let mut step = written.with_values(values);
            if step.rate().is_undefined() {
                step = self.mechanism.with_zeros_last(written)?.with_values(values);
            }
            let rate = Some(step.rate())
                .filter(|rate| !rate.is_undefined())
                .ok_or_else(|| blame(Error::division_by_zero()))?;
            let changed = |(name, change)| Some((*self.positions.get(&name)?, change));
            let mut column: Sparse = step.net_change().into_iter().filter_map(changed).collect();
            column.sort();
            self.changes.push(column);
            self.rates.push(rate);
            self.steps.push(step);
        }
        Ok(())
    }

    fn work_out_volumes(&mut self, values: &mut Substitution) -> Result<()> {
        for (species, volume) in &self.mechanism.volumes {
            let volume = values.apply(volume);
            if volume.is_zero() || volume.is_undefined() {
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

    fn work_out_initial_state(&mut self, values: &mut Substitution) -> Result<(), NetworkError> {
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
            let value = Some(values.apply(value))
                .filter(|value| !value.is_undefined())
                .ok_or_else(|| Place::Initial(index).blame(Error::division_by_zero()))?;
            if state[position].replace(value).is_some() {
                return Err(refuse(format!("{species} has two initial values")));
            }
        }
        self.initial = Some(state.into_iter().map(Option::unwrap_or_default).collect());
        Ok(())
    }
}

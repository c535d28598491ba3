//! A steady state, or a family of them, as the rest of the program sees it.

use std::sync::Arc;

use super::Stability;
use super::eigenvalues::eigenvalues;
use super::equations::Equations;
use super::sheet::{Quantity, Sheet};
use super::stability::{Linearisation, Precedent};
use super::symbolic_stability::SymbolicJacobian;
use crate::algebra::arith::Comparison;
use crate::control::{Certainty, Error, Result};
use crate::kinetics::Network;
use crate::numerics::graph::Formula;
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::written::Expander;

/// States are ordered by at most this many digits of each concentration.
const ORDER_DIGITS: u32 = 30;

/// The digits that are claimed for a point that no test confirms.
pub const ROUGH_DIGITS: u32 = 5;

/// A family whose formulas multiply out to more terms is left as it is written.
const MAX_EXPANDED_SIZE: f64 = 300.0;

#[derive(Clone)]
pub struct SteadyState {
    pub dimension: usize,
    /// `None` where it is not decided.
    pub stability: Option<Stability>,
    /// That it is a state.
    pub certainty: Certainty,
    /// Of a family, the member that the initial state tends to, as an integration finds it.
    pub reached: Option<Vec<Quantity>>,
    /// What `stable_when` says of a family, if it is cheap.
    pub(super) attraction: Option<Option<Vec<Expression>>>,
    pub(super) equations: Arc<Equations>,
    pub(super) location: Arc<Location>,
    /// Of the equations.
    pub(super) inputs: Arc<[Formula]>,
    /// Where it is known in a form in which little cancels.
    pub(super) production: Option<Arc<[Formula]>>,
}

pub enum Location {
    /// Constants, to any precision.
    Point(Vec<Formula>),
    /// Doubles near a multiple root or a member of a family, and the digits that are claimed for them.
    Rough(Vec<Formula>, u32),
    /// In the names of the species that are free, which come second, and of those that the conditions fix.
    Written(Sheet<Formula>, Vec<usize>),
    /// One sheet, or all those of a family.
    Expanded(Vec<Sheet<Expression>>),
}

fn is_exact(point: &[Formula]) -> bool {
    point.iter().all(Formula::is_plain_number)
}

impl SteadyState {
    pub(super) fn new(
        equations: &Arc<Equations>,
        dimension: usize,
        location: Location,
        certainty: Certainty,
    ) -> Self {
        Self {
            dimension,
            stability: None,
            certainty,
            reached: None,
            attraction: None,
            equations: equations.clone(),
            location: Arc::new(location),
            inputs: Arc::default(),
            production: None,
        }
    }

    pub fn is_stable(&self) -> bool {
        self.stability.is_some_and(Stability::is_stable)
    }

    /// In a sweep, its parameters may be left open.
    pub fn network(&self) -> &Network {
        &self.equations.network
    }

    /// The constants, if it is one point that is proved.
    pub fn point(&self) -> Option<&[Formula]> {
        match &*self.location {
            Location::Point(point) => Some(point),
            _ => None,
        }
    }

    /// Whether it is a point that has no exact form, though each of its digits is right.
    pub fn is_decimal(&self) -> bool {
        self.point().is_some_and(|point| !is_exact(point))
    }

    /// Whether it is a family in which some species are fixed only by equations among the conditions.
    pub fn is_implicit(&self) -> bool {
        matches!(&*self.location, Location::Written(sheet, _) if sheet.conditions.iter().any(|condition| condition.1 == Comparison::Equal))
    }

    /// Whether no species is absent.
    pub fn is_positive(&self) -> bool {
        self.concentrations()
            .iter()
            .zip(self.network().signs())
            .all(|(value, signs)| !value.is_zero() || !signs.is_one_sided())
    }

    /// Points come first, ascending; formulas are ordered by which species are absent.
    pub(super) fn order(&self, other: &Self) -> std::cmp::Ordering {
        let rounded = |value: &Formula| {
            value
                .decimal(ORDER_DIGITS)
                .map(|decimal| decimal.to_rational())
        };
        let compare = |(a, b): (&Formula, &Formula)| match (a.interval() - b.interval()).sign() {
            _ if a == b => std::cmp::Ordering::Equal,
            Some(sign) => (sign as i8).cmp(&0),
            None => rounded(a).cmp(&rounded(b)),
        };
        let absences = |state: &Self| {
            Vec::from_iter(state.concentrations().iter().map(|value| !value.is_zero()))
        };
        self.dimension.cmp(&other.dimension).then_with(|| {
            match (&*self.location, &*other.location) {
                (
                    Location::Point(a) | Location::Rough(a, _),
                    Location::Point(b) | Location::Rough(b, _),
                ) => a
                    .iter()
                    .zip(b)
                    .map(compare)
                    .find(|order| order.is_ne())
                    .unwrap_or(std::cmp::Ordering::Equal),
                (Location::Point(_) | Location::Rough(..), _) => std::cmp::Ordering::Less,
                (_, Location::Point(_) | Location::Rough(..)) => std::cmp::Ordering::Greater,
                _ => absences(self).cmp(&absences(other)),
            }
        })
    }

    fn quantities(&self, formulas: Vec<Formula>) -> Vec<Quantity> {
        let digits = match &*self.location {
            Location::Point(point) if is_exact(point) => {
                return formulas.into_iter().map(Quantity::Exact).collect();
            }
            Location::Rough(_, digits) => *digits,
            _ => u32::MAX,
        };
        formulas
            .into_iter()
            .map(|value| Quantity::Rounded(value, digits))
            .collect()
    }

    pub fn concentrations(&self) -> Vec<Quantity> {
        match &*self.location {
            Location::Point(values)
            | Location::Rough(values, _)
            | Location::Written(Sheet { values, .. }, _) => self.quantities(values.clone()),
            Location::Expanded(sheets) => sheets[0]
                .values
                .iter()
                .cloned()
                .map(Quantity::Expanded)
                .collect(),
        }
    }

    fn with_inputs(&self, values: &[Formula]) -> Vec<Formula> {
        [values, &self.inputs].concat()
    }

    pub fn doubles(&self) -> Vec<f64> {
        self.concentrations().iter().map(Quantity::to_f64).collect()
    }

    /// Of formulas in numbered species.
    pub fn evaluate(&self, formulas: &[Formula]) -> Result<Vec<Quantity>> {
        match &*self.location {
            Location::Point(values)
            | Location::Rough(values, _)
            | Location::Written(Sheet { values, .. }, _) => {
                Ok(self.quantities(Formula::at(formulas, &self.with_inputs(values))))
            }
            Location::Expanded(sheets) => Ok(sheets[0]
                .evaluate(self.network().species(), formulas)?
                .into_iter()
                .map(Quantity::Expanded)
                .collect()),
        }
    }

    /// Of a family, the species that its formulas are in.
    pub fn free_species(&self) -> Vec<Symbol> {
        if let Location::Written(_, free) = &*self.location {
            return free
                .iter()
                .map(|&species| self.network().species()[species].clone())
                .collect();
        }
        let is_free = |(value, name): &(Quantity, &Symbol)| match value {
            Quantity::Exact(value) | Quantity::Rounded(value, _) => value.as_leaf() == Some(*name),
            Quantity::Expanded(value) => value.as_symbol() == Some(*name),
        };
        self.concentrations()
            .into_iter()
            .zip(self.network().species())
            .filter(is_free)
            .map(|pair| pair.1.clone())
            .collect()
    }

    /// The formulas are a state where each of these compares so with zero.
    pub fn conditions(&self) -> Vec<(Quantity, Comparison)> {
        match &*self.location {
            Location::Point(_) | Location::Rough(..) => Vec::new(),
            Location::Written(sheet, _) => sheet
                .conditions
                .iter()
                .map(|(value, comparison)| {
                    (Quantity::Rounded(value.clone(), u32::MAX), *comparison)
                })
                .collect(),
            Location::Expanded(sheets) => sheets[0]
                .conditions
                .iter()
                .map(|(value, comparison)| (Quantity::Expanded(value.clone()), *comparison))
                .collect(),
        }
    }

    /// The concentrations on the other sheets of a family whose formulas have roots.
    pub fn other_branches(&self) -> Vec<&[Expression]> {
        match &*self.location {
            Location::Expanded(sheets) => {
                sheets[1..].iter().map(|sheet| &sheet.values[..]).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The rate of each step.
    pub fn rates(&self) -> Result<Vec<Quantity>> {
        self.evaluate(&self.equations.rates)
    }

    /// The net rate at which each constant species is made.
    pub fn production(&self) -> Result<Vec<(Symbol, Quantity)>> {
        let rates = match &self.production {
            Some(known) => self.quantities(known.to_vec()),
            None => self.evaluate(&self.equations.production())?,
        };
        Ok(self
            .network()
            .mechanism()
            .constant
            .iter()
            .cloned()
            .zip(rates)
            .collect())
    }

    /// Its formulas multiplied out, if it has some and they allow it.
    fn sheets(&self) -> Option<Vec<Sheet<Expression>>> {
        match &*self.location {
            Location::Expanded(sheets) => Some(sheets.clone()),
            Location::Written(sheet, _) if !self.is_implicit() => {
                let formulas = sheet
                    .values
                    .iter()
                    .chain(&self.equations.jacobian().entries);
                let is_plain = |value: &Formula| {
                    value.expanded_size() <= MAX_EXPANDED_SIZE
                        && Formula::varying_nodes([value])
                            .iter()
                            .all(|node| !node.is_constant() || node.as_number().is_some())
                };
                let values = formulas
                    .clone()
                    .all(is_plain)
                    .then(|| Expander::default().expand_all(&sheet.values).ok())??;
                Some(vec![Sheet {
                    values,
                    conditions: Vec::new(),
                }])
            }
            _ => None,
        }
    }

    /// One for each sheet, if they are short.
    fn small_jacobians(&self) -> Option<Vec<SymbolicJacobian>> {
        let jacobian = |sheet: &Sheet<Expression>| {
            SymbolicJacobian::is_within_reach(&self.equations, sheet)
                .then(|| SymbolicJacobian::new(&self.equations, sheet).ok())?
        };
        self.sheets()?.iter().map(jacobian).collect()
    }

    pub(super) fn examine(&mut self) {
        self.examine_after(&mut None);
    }

    pub(super) fn examine_after(&mut self, precedent: &mut Option<Precedent>) {
        self.stability = match self.point() {
            _ if self.stability.is_some() => return,
            Some(point) => {
                let (jacobian, point) = (self.equations.jacobian(), self.with_inputs(point));
                precedent
                    .as_ref()
                    .and_then(|own| own.stability(jacobian, &point))
                    .or_else(|| {
                        let (stability, own) = Linearisation::new(jacobian, &point)?.stability()?;
                        *precedent = Some(own);
                        Some(stability)
                    })
            }
            None => {
                let Some(jacobians) = self.small_jacobians() else {
                    return;
                };
                self.attraction = (self.dimension > 0 && jacobians[0].is_small())
                    .then(|| jacobians[0].stable_when(self.dimension).ok())
                    .flatten();
                jacobians
                    .iter()
                    .map(SymbolicJacobian::stability)
                    .reduce(|a, b| a.filter(|_| a == b))
                    .flatten()
            }
        };
    }

    fn symbolic_jacobian(&self) -> Result<SymbolicJacobian> {
        let sheets = self.sheets().ok_or_else(|| {
            Error::unable("the formulas of this state are too long, or too rough, for its Jacobian")
        })?;
        SymbolicJacobian::new(&self.equations, &sheets[0])
    }

    /// Formulas that are all positive just where it is stable, or attracts across its family. `None` if that is nowhere.
    pub fn stable_when(&self) -> Result<Option<Vec<Expression>>> {
        match (self.point(), self.stability) {
            (Some(_), Some(stability)) => Ok(stability.is_stable().then(Vec::new)),
            (Some(_), None) => Err(Error::unable("the stability of this state is undecided")),
            (None, _) => self.symbolic_jacobian()?.stable_when(self.dimension),
        }
    }

    /// Within the stoichiometric class. There are none where a rate has no derivative.
    pub fn eigenvalues(&self, digits: u32) -> Result<Vec<Expression>> {
        let at = |point: &[Formula], digits| {
            Linearisation::new(self.equations.jacobian(), &self.with_inputs(point))
                .map_or(Ok(Vec::new()), |own| eigenvalues(&own, digits))
        };
        match &*self.location {
            Location::Point(point) => at(point, digits),
            Location::Rough(point, own) => at(point, digits.min(*own)),
            Location::Written(..) => self.symbolic_jacobian()?.eigenvalues(),
            Location::Expanded(_) => self
                .symbolic_jacobian()
                .map_or(Ok(Vec::new()), |own| own.eigenvalues()),
        }
    }
}

//! The values of the parameters at which steady states appear, vanish or lose their stability.

mod sheet;

use std::collections::BTreeSet;

use crate::algebra::arith::{Comparison, Rational};
use crate::algebra::poly::{Formula, Polynomial};
use crate::control::{Error, Result};
use crate::geometry::real::{Classification, RegionProblem, classify_regions};
use crate::kinetics::steady::core::Core;
use crate::kinetics::steady::reduction::reduce;
use crate::kinetics::steady::signs::{Presence, Support};
use crate::kinetics::steady::solver::{MAX_SYMBOLIC_GROWTH, whole_support};
use crate::kinetics::steady::supports::SignRules;
use crate::kinetics::steady::system::System;
use crate::kinetics::{Network, Request, Values, Wanted, steady_states};
use crate::symbolic::expression::{Expression, Symbol, Variables};
use sheet::{Sheet, Walls};

/// With a larger block in the Jacobian, the Hopf set has too high a degree for regions to be cut by it.
const MAX_HOPF_ORDER: usize = 3;

struct Survey {
    system: System,
    sheets: Vec<Sheet>,
    /// Whether a positive state can neither reach the boundary nor grow without bound.
    is_confined: bool,
}

impl Survey {
    fn new(network: &Network, wanted: Wanted) -> Result<Self> {
        let system = System::new(network)?;
        let (rules, mut sheets) = (SignRules::new(&system.balances), Vec::new());
        for support in rules.split(whole_support(&system, wanted))? {
            let Some(balances) = system.balances.restrict(&support) else {
                continue;
            };
            for case in reduce(&balances, &support, MAX_SYMBOLIC_GROWTH).cases {
                sheets.extend(Sheet::new(
                    &system,
                    Core::new(case, balances.denominators()),
                )?);
            }
        }
        let whole = whole_support(&system, Wanted::Nonnegative);
        let can_vanish = |unknown: usize| {
            !rules
                .split(whole.with(unknown, Presence::Zero))
                .is_ok_and(|supports: Vec<Support>| supports.is_empty())
        };
        let masses = network
            .conservation_laws()
            .iter()
            .filter(|law| law.weights.iter().all(|entry| entry.1.is_positive()));
        let bounded: BTreeSet<usize> = masses
            .flat_map(|law| &law.weights)
            .map(|entry| entry.0)
            .collect();
        let is_confined = bounded.len() == whole.unknowns()
            && system
                .balances
                .fluxes
                .iter()
                .all(|flux| whole.sign(flux.denominator()).is_some())
            && !(0..whole.unknowns()).any(can_vanish);
        Ok(Self {
            system,
            sheets,
            is_confined,
        })
    }

    fn gather(&self, walls: impl Fn(&Sheet) -> Result<Walls>) -> Result<Walls> {
        self.sheets
            .iter()
            .try_fold(Walls::new(), |all, sheet| Ok(&all | &walls(sheet)?))
    }

    /// Off these, the number of states of each sheet is locally constant.
    fn count_changes(&self) -> Result<Walls> {
        self.gather(|sheet| {
            let crossings = if self.is_confined {
                Walls::new()
            } else {
                sheet.crossings()?
            };
            Ok(&(&sheet.folds()? | &sheet.escapes()?) | &crossings)
        })
    }

    fn named(&self, walls: Walls) -> Result<Vec<Expression>> {
        let mut walls = Vec::from_iter(walls);
        walls.sort_by_key(|wall| (wall.total_degree(), wall.term_count()));
        let System {
            variables,
            balances,
            ..
        } = &self.system;
        walls
            .iter()
            .map(|wall| {
                self.system.restore(
                    &variables.expression(&wall.rename(|parameter| parameter + balances.unknowns)),
                )
            })
            .collect()
    }
}

/// Irreducible polynomials whose zeros hold every positive parameter point at which isolated
/// nonnegative states merge, cross the boundary or escape to infinity.
pub fn bifurcation_set(network: &Network) -> Result<Vec<Expression>> {
    let survey = Survey::new(network, Wanted::Nonnegative)?;
    survey.named(survey.count_changes()?)
}

/// The same for a pair of eigenvalues on the imaginary axis. They also hold the neutral saddles.
pub fn hopf_set(network: &Network) -> Result<Vec<Expression>> {
    let survey = Survey::new(network, Wanted::Nonnegative)?;
    survey.named(survey.gather(|sheet| {
        let walls = sheet
            .hopf_points(&survey.system, usize::MAX)?
            .unwrap_or_default();
        // A factor can cancel against one for a state at infinity.
        Ok(&walls | &sheet.escapes()?)
    })?)
}

/// The positive steady states in a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Census {
    pub count: usize,
    /// `None` if Hopf points may lie within the region.
    pub stable: Option<usize>,
}

/// The walls between regions of positive parameters that can differ in their census.
pub struct Multistationarity {
    network: Network,
    pub parameters: Vec<Symbol>,
    pub boundary: Vec<Polynomial>,
    knows_hopf_points: bool,
}

impl Multistationarity {
    pub fn new(network: &Network) -> Result<Self> {
        let survey = Survey::new(network, Wanted::Positive)?;
        let name = |atom| {
            let value = survey
                .system
                .restore(&Expression::from(Clone::clone(atom)))?;
            let refusal = || {
                Error::unable(format!(
                    "the parameters must occur rationally: put a name of its own for {}",
                    value.abridged()
                ))
            };
            value.as_symbol().cloned().ok_or_else(refusal)
        };
        let parameters = survey.system.variables.atoms()[survey.system.balances.unknowns..]
            .iter()
            .map(name)
            .collect::<Result<Vec<_>>>()?;
        let mut boundary = survey.count_changes()?;
        let hopf_points = survey
            .sheets
            .iter()
            .map(|sheet| sheet.hopf_points(&survey.system, MAX_HOPF_ORDER))
            .collect::<Result<Option<Vec<_>>>>()?;
        let knows_hopf_points = hopf_points.is_some();
        boundary.extend(hopf_points.into_iter().flatten().flatten());
        Ok(Self {
            network: network.clone(),
            parameters,
            boundary: Vec::from_iter(boundary),
            knows_hopf_points,
        })
    }

    pub fn variables(&self) -> Variables {
        Variables::new(&self.parameters)
    }

    /// The number of positive states at a point, and of the stable ones among them.
    pub fn counts_at(&self, point: &[Rational]) -> Result<[usize; 2]> {
        let values: Vec<_> = self
            .parameters
            .iter()
            .cloned()
            .zip(point.iter().cloned().map(Expression::from))
            .collect();
        let states = steady_states(
            &self.network.substitute(&values)?,
            Request {
                states: Wanted::Positive,
                values: Values::Decimal,
            },
        )?;
        Ok([
            states.len(),
            states
                .iter()
                .filter(|state| {
                    state
                        .stability
                        .is_some_and(crate::kinetics::Stability::is_stable)
                })
                .count(),
        ])
    }

    pub fn classify(&self) -> Result<Classification<Census>> {
        let positive = (0..self.parameters.len())
            .map(|parameter| Formula::atom(Polynomial::variable(parameter), Comparison::Greater));
        let problem = RegionProblem {
            parameters: self.parameters.len(),
            boundary: self.boundary.clone(),
            domain: Formula::and(positive),
        };
        classify_regions(&problem, |point| {
            let [count, stable] = self.counts_at(point)?;
            Ok(Census {
                count,
                stable: (self.knows_hopf_points || count == 0).then_some(stable),
            })
        })
    }
}

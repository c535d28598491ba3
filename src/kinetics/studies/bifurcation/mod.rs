//! The values of the parameters at which steady states appear, vanish or lose their stability.

mod crossing;
mod curve;
pub mod range;
mod stratum;

use std::collections::BTreeSet;

use crate::algebra::arith::{Comparison, Rational};
use crate::algebra::poly::{self, Polynomial};
use crate::control::{Error, Result};
use crate::geometry::real::{Classification, RegionProblem, classify_regions};
use crate::kinetics::steady::exact::core::Core;
use crate::kinetics::steady::exact::reduction::reduce;
use crate::kinetics::steady::exact::signs::{Presence, Support};
use crate::kinetics::steady::exact::solver::{MAX_SYMBOLIC_GROWTH, whole_support};
use crate::kinetics::steady::exact::supports::SignRules;
use crate::kinetics::steady::exact::system::System;
use crate::kinetics::steady::jacobian::Jacobian;
use crate::kinetics::{Network, Wanted, all_steady_states};
use crate::numerics::graph::Formula;
use crate::symbolic::expression::{Expression, Symbol, Variables};
use crate::symbolic::written::Expander;
use stratum::{Stratum, Walls};

/// With a larger block in the Jacobian, the Hopf set has too high a degree for regions to be cut by it.
const MAX_HOPF_ORDER: usize = 3;

struct SteadyVariety {
    /// Its observables are the entries of the Jacobian.
    system: System,
    jacobian: Jacobian,
    strata: Vec<Stratum>,
    /// Whether a positive state can neither reach the boundary nor grow without bound.
    is_confined: bool,
}

impl SteadyVariety {
    fn new(network: &Network, wanted: Wanted) -> Result<Self> {
        if let Some(species) = network
            .signs()
            .iter()
            .position(|signs| !signs.is_one_sided())
        {
            return Err(Error::unable(format!(
                "{} takes either sign, and only nonnegative states are classified",
                network.species()[species]
            )));
        }
        let jacobian = Jacobian::new(network, &network.numbered(network.rate_formulas()), 0);
        let entries = Formula::at(
            &jacobian.entries,
            &Vec::from_iter(network.species().iter().map(Formula::from)),
        );
        let system = System::observing(network, &Expander::default().expand_all(&entries)?)?;
        let (rules, mut strata) = (SignRules::new(&system.balances), Vec::new());
        for support in rules.split(whole_support(&system, &wanted.signs(network)))? {
            let Some(balances) = system.balances.restrict(&support) else {
                continue;
            };
            for case in reduce(&balances, &support, MAX_SYMBOLIC_GROWTH) {
                strata.extend(Stratum::new(
                    &system,
                    Core::new(
                        case,
                        balances.denominators(),
                        crate::geometry::groebner::Rigor::Probable,
                    ),
                )?);
            }
        }
        let whole = whole_support(&system, network.signs());
        let can_vanish = |unknown: usize| {
            !rules
                .split(whole.with(unknown, Presence::Zero))
                .is_ok_and(|supports: Vec<Support>| supports.is_empty())
        };
        let masses = network
            .laws()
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
            jacobian,
            strata,
            is_confined,
        })
    }

    fn gather(&self, walls: impl Fn(&Stratum) -> Result<Walls>) -> Result<Walls> {
        self.strata
            .iter()
            .try_fold(Walls::new(), |all, stratum| Ok(&all | &walls(stratum)?))
    }

    /// Off these, the number of states of each stratum is locally constant.
    fn count_changes(&self) -> Result<Walls> {
        self.gather(|stratum| {
            let crossings = if self.is_confined {
                Walls::new()
            } else {
                stratum.crossings()?
            };
            Ok(&(&stratum.folds()? | &stratum.escapes()?) | &crossings)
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
    let variety = SteadyVariety::new(network, Wanted::Nonnegative)?;
    variety.named(variety.count_changes()?)
}

/// The same for a pair of eigenvalues on the imaginary axis. They also hold the neutral saddles.
pub fn hopf_set(network: &Network) -> Result<Vec<Expression>> {
    let variety = SteadyVariety::new(network, Wanted::Nonnegative)?;
    variety.named(variety.gather(|stratum| {
        let walls = stratum
            .hopf_points(&variety.system, &variety.jacobian, usize::MAX)?
            .unwrap_or_default();
        // A factor can cancel against one for a state at infinity.
        Ok(&walls | &stratum.escapes()?)
    })?)
}

/// The positive steady states in a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StateCounts {
    pub count: usize,
    /// `None` if Hopf points may lie within the region.
    pub stable: Option<usize>,
}

/// The walls between regions of positive parameters that can differ in their counts.
pub struct Multistationarity {
    network: Network,
    pub parameters: Vec<Symbol>,
    pub boundary: Vec<Polynomial>,
    knows_hopf_points: bool,
}

impl Multistationarity {
    pub fn new(network: &Network) -> Result<Self> {
        let variety = SteadyVariety::new(network, Wanted::Positive)?;
        let name = |atom| {
            let value = variety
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
        let parameters = variety.system.variables.atoms()[variety.system.balances.unknowns..]
            .iter()
            .map(name)
            .collect::<Result<Vec<_>>>()?;
        let mut boundary = variety.count_changes()?;
        let hopf_points = variety
            .strata
            .iter()
            .map(|stratum| stratum.hopf_points(&variety.system, &variety.jacobian, MAX_HOPF_ORDER))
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
        let states = all_steady_states(&self.network.substitute(&values)?, Wanted::Positive)?;
        Ok([
            states.len(),
            states.iter().filter(|state| state.is_stable()).count(),
        ])
    }

    pub fn classify(&self) -> Result<Classification<StateCounts>> {
        let positive = (0..self.parameters.len()).map(|parameter| {
            poly::Formula::atom(Polynomial::variable(parameter), Comparison::Greater)
        });
        let problem = RegionProblem {
            parameters: self.parameters.len(),
            boundary: self.boundary.clone(),
            domain: poly::Formula::and(positive),
        };
        classify_regions(&problem, |point| {
            let [count, stable] = self.counts_at(point)?;
            Ok(StateCounts {
                count,
                stable: (self.knows_hopf_points || count == 0).then_some(stable),
            })
        })
    }
}

//! The values of the parameters at which steady states appear, vanish or lose their stability.
//!
//! Each such hypersurface is where some function vanishes at a steady state: the Jacobian's determinant
//! at a fold, a concentration where a state leaves the orthant, the last Hurwitz minor but one at a Hopf
//! point (Liu, "Criterion of Hopf bifurcations without using eigenvalues"). So it divides the product of
//! that function over the states, which is interpolated from the small core of the equations.

use std::collections::BTreeSet;

use super::steady::core::Core;
use super::steady::jacobian::blocks;
use super::steady::reduction::reduce;
use super::steady::signs::{Presence, Support, common_sign};
use super::steady::solver::{MAX_SYMBOLIC_GROWTH, whole_support};
use super::steady::supports::SignRules;
use super::steady::system::System;
use super::{Network, Request, Values, Wanted, steady_states};
use crate::arith::{Comparison, Rational};
use crate::control::{Error, Result};
use crate::elimination::{Eliminant, EliminantMethod};
use crate::expression::{Expression, Symbol, Variables};
use crate::factor::factor;
use crate::groebner::Rigor;
use crate::ideal::zero_dimensional::{count, with_inverses};
use crate::linalg::Matrix;
use crate::poly::{Formula, Fraction, Fractions, Polynomial, Polynomials};
use crate::real::{Classification, RegionProblem, classify_regions};
use crate::roots::hurwitz_determinants;

/// With a larger block in the Jacobian, the Hopf set has too high a degree for regions to be cut by it.
const MAX_HOPF_ORDER: usize = 3;

/// Irreducible polynomials in the parameters, which are numbered from 0.
type Walls = BTreeSet<Polynomial>;

/// The steady states of one case, as functions of the parameters.
struct Sheet {
    core: Core,
    /// The core's equations, and one for the inverse of each polynomial that has to be kept from zero.
    equations: Vec<Polynomial>,
    unknowns: usize,
    /// The value of every variable of the system, in the original numbering.
    values: Vec<Fraction>,
}

/// The factors that can be zero at positive parameters.
fn walls_of(polynomials: impl IntoIterator<Item = Polynomial>) -> Walls {
    let factors = polynomials
        .into_iter()
        .filter(|polynomial| !polynomial.is_zero() && common_sign(polynomial).is_none());
    factors
        .flat_map(|polynomial| factor(&polynomial).bases())
        .filter(|base| common_sign(base).is_none())
        .collect()
}

impl Sheet {
    /// `None` if there is no state for general parameters, or a continuum of them.
    fn new(system: &System, core: Core, wanted: Wanted) -> Result<Option<Self>> {
        let Some(mut values) = core.case.coordinates() else {
            return Ok(None);
        };
        values.extend(
            (values.len()..system.variables.len())
                .map(|parameter| Fraction::from(Polynomial::variable(parameter))),
        );
        let own = core.unknowns.len();
        let mut nonzero = core.nonzero();
        nonzero.retain(|polynomial| {
            own > 1 && polynomial.main_variable().is_some_and(|first| first < own)
        });
        let (equations, unknowns) = with_inverses(&core.equations, &nonzero, own);
        match count(&equations, unknowns, Rigor::Probable)? {
            Some(0) => Ok(None),
            Some(_) => Ok(Some(Self {
                core,
                equations,
                unknowns,
                values,
            })),
            None if core.case.support.those(Presence::Zero).is_empty()
                || wanted == Wanted::Positive =>
            {
                Err(Error::unable(
                    "for general parameters the steady states form a continuum, so they cannot be counted",
                ))
            }
            None => Ok(None),
        }
    }

    /// For a polynomial of the core.
    fn eliminant(&self, quantity: &Polynomial) -> Result<Eliminant> {
        let own = self.core.unknowns.len();
        let quantity = quantity.rename(|variable| {
            if variable < own {
                variable
            } else {
                variable + self.unknowns - own
            }
        });
        Eliminant::new(
            &self.equations,
            self.unknowns,
            &quantity.into(),
            EliminantMethod::Groebner,
        )
    }

    fn walls(&self, coefficients: impl IntoIterator<Item = Polynomial>) -> Walls {
        walls_of(
            coefficients
                .into_iter()
                .map(|coefficient| coefficient.rename(|variable| variable - self.unknowns)),
        )
    }

    /// With the `escapes`, these hold the parameters at which a polynomial of the core is zero at a state.
    fn zeros(&self, quantity: &Polynomial) -> Result<Walls> {
        if common_sign(quantity).is_some() || quantity.is_zero() {
            return Ok(Walls::new());
        }
        if self.unknowns == 0 {
            return Ok(self.walls([quantity.clone()]));
        }
        let eliminant = self.eliminant(quantity)?;
        Ok(self.walls(
            eliminant
                .some_coefficients(&[eliminant.degree(), eliminant.zero_multiplicity()?])?
                .pop(),
        ))
    }

    /// Where an unknown of the core reaches zero or infinity.
    fn escapes(&self) -> Result<Walls> {
        let mut walls = Walls::new();
        for unknown in 0..self.core.unknowns.len() {
            let mut coefficients = self
                .eliminant(&Polynomial::variable(unknown))?
                .coefficients(crate::elimination::Sparser::Highest)?;
            coefficients.retain(|coefficient| !coefficient.is_zero());
            walls.extend(
                self.walls(
                    [coefficients.first(), coefficients.last()]
                        .into_iter()
                        .flatten()
                        .cloned(),
                ),
            );
        }
        Ok(walls)
    }

    /// Where two states merge.
    fn folds(&self) -> Result<Walls> {
        let (equations, size) = (&self.core.equations, self.core.unknowns.len());
        if size == 0 {
            return Ok(Walls::new());
        }
        // With more equations than unknowns, every choice of rows is singular at a fold.
        let jacobian = Matrix::from_fn(size, size, |row, column| equations[row].derivative(column));
        self.zeros(&jacobian.determinant()?)
    }

    /// Where a concentration or the denominator of a rate passes through zero or infinity.
    fn crossings(&self) -> Result<Walls> {
        let coordinates = &self.values[..self.core.case.support.unknowns()];
        let substitution: Vec<(usize, Fraction)> =
            coordinates.iter().cloned().enumerate().collect();
        let poles = self
            .core
            .denominators
            .iter()
            .filter_map(|pole| Fraction::from(pole.clone()).substitute(&substitution));
        let parts = coordinates.iter().cloned().chain(poles).flat_map(|value| {
            [value.numerator(), value.denominator()].map(|part| self.core.renumber(part))
        });
        walls_of(parts)
            .iter()
            .map(|part| self.zeros(part))
            .try_fold(Walls::new(), |all, walls| Ok(&all | &walls?))
    }

    /// Where two eigenvalues add up to zero; `None` if the Jacobian has a block of an order above the limit.
    fn hopf_points(&self, system: &System, max_order: usize) -> Result<Option<Walls>> {
        let mut walls = Walls::new();
        for block in blocks(&Fractions, system, &self.values).unwrap_or_default() {
            let order = block.rows.len() - block.laws.len();
            if order < 2 || block.is_closed_compartment(&Fractions) {
                continue;
            }
            if order > max_order {
                return Ok(None);
            }
            let coefficients = Fraction::cleared(&block.matrix(&Fractions).characteristic()?);
            let minor = Fraction::new(
                hurwitz_determinants(&Polynomials, &coefficients).swap_remove(order - 2),
                coefficients[order].pow(order as u64 - 1),
            );
            for part in walls_of([self.core.renumber(minor.numerator())]) {
                walls.extend(self.zeros(&part)?);
            }
        }
        Ok(Some(walls))
    }
}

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
                    wanted,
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
                .filter(|state| state.stability.is_some_and(super::Stability::is_stable))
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

//! The states that a network reaches at many values of some parameters.
//!
//! The equations are prepared once, with the parts that hold only parameters as inputs. From a state at nearby
//! values, Newton's method takes the place of the flow. What the prepared equations do not settle, such as a
//! value of zero that changes their structure, is done anew on the network with the values put in.

use std::sync::{Arc, OnceLock};

use super::equations::Equations;
use super::face::Gait;
use super::reached::{Pursuit, numeric_equations};
use super::{SteadyState, only_state};
use crate::control::Result;
use crate::kinetics::Network;
use crate::numerics::floating::rosenbrock::largest;
use crate::numerics::graph::{Formula, Tape};
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::written::{Substitution, names};

/// A species that has died out on the way is left this share of its initial value, so that it can come back.
const REMNANT: f64 = 1e-9;

/// A way is extrapolated by differences up to this order, so long as each is at most this share of the one before.
const MAX_ORDER: usize = 6;
const SMOOTH_SHARE: f64 = 0.2;

/// Values of some parameters, or of the starts of some species.
pub type Condition = Vec<(Symbol, Expression)>;

/// A network whose conditions will set these names.
pub struct Parametric {
    pub network: Network,
    pub names: Vec<Symbol>,
    /// In it the names have no values. They go by `parameters`, which differ for the starts of species.
    pub open: Network,
    pub parameters: Vec<Symbol>,
    prepared: OnceLock<Option<Prepared>>,
}

struct Prepared {
    equations: Arc<Equations>,
    /// From the parameters to the inputs of the equations, and then to the initial state if there is one.
    tape: Arc<Tape>,
}

/// A state, and the initial state at its condition.
#[derive(Clone)]
pub struct Foothold {
    state: Vec<f64>,
    start: Vec<f64>,
    /// The backward differences of the logarithms along the way here, from the first order on.
    differences: Vec<Vec<f64>>,
}

impl Foothold {
    fn after(state: Vec<f64>, start: Vec<f64>, before: Option<&Self>) -> Self {
        let mut differences = Vec::new();
        if let Some(before) = before {
            differences.push(Vec::from_iter(state.iter().zip(&before.state).map(
                |(now, then)| {
                    if now == then {
                        0.0
                    } else {
                        Some((now / then).ln())
                            .filter(|change| change.is_finite())
                            .unwrap_or(f64::MAX)
                    }
                },
            )));
            for (order, earlier) in before.differences.iter().enumerate().take(MAX_ORDER - 1) {
                differences.push(
                    differences[order]
                        .iter()
                        .zip(earlier)
                        .map(|(now, then)| now - then)
                        .collect(),
                );
            }
        }
        Self {
            state,
            start,
            differences,
        }
    }

    /// Where the way goes on, if it has been smooth.
    fn ahead(&self) -> Option<Vec<f64>> {
        let orders = 1 + self
            .differences
            .windows(2)
            .take_while(|pair| largest(&pair[1]) < SMOOTH_SHARE * largest(&pair[0]))
            .count();
        (orders > 2 && largest(&self.differences[0]) > REMNANT).then(|| {
            self.state
                .iter()
                .enumerate()
                .map(|(species, x)| {
                    x * self.differences[..orders]
                        .iter()
                        .map(|own| own[species])
                        .sum::<f64>()
                        .exp()
                })
                .collect()
        })
    }
}

pub struct Tracker<'a> {
    model: &'a Parametric,
    pursuit: Option<Pursuit<'a>>,
}

impl Parametric {
    pub fn new(network: &Network, names: &[Symbol]) -> Result<Self> {
        let parameters = names
            .iter()
            .map(|name| network.released_name(name))
            .collect();
        Ok(Self {
            open: network.release(names)?,
            network: network.clone(),
            names: names.to_vec(),
            parameters,
            prepared: OnceLock::new(),
        })
    }

    /// With the defaults put in, and unknowns for the species and then the parameters.
    pub fn numbered(&self, formulas: &[Formula]) -> Vec<Formula> {
        Substitution::numbering(self.open.species().iter().chain(&self.parameters))
            .apply_all(&self.open.default_values().apply_all(formulas))
    }

    /// Of each parameter. What the condition leaves out is as in the network.
    pub fn values(&self, condition: &[(Symbol, Expression)]) -> Vec<Formula> {
        let value = |name: &Symbol| match (
            condition.iter().find(|entry| entry.0 == *name),
            self.network.index_of(name),
        ) {
            (Some((_, value)), _) if value.is_constant() => value.into(),
            (Some((_, value)), _) => self.network.default_values().apply(&value.into()),
            (None, Some(species)) => self
                .network
                .initial_formulas()
                .map_or_else(Formula::zero, |start| start[species].clone()),
            (None, None) => self
                .network
                .value_of(name)
                .cloned()
                .unwrap_or_else(|| name.into()),
        };
        self.names.iter().map(value).collect()
    }

    fn prepare(&self) -> Option<Prepared> {
        let (open, size) = (&self.open, self.open.species().len());
        let is_plain = open
            .parameters()
            .iter()
            .all(|name| self.parameters.contains(name))
            && names(open.volume_formulas()).is_empty()
            && open.signs() == self.network.signs();
        let equations = is_plain
            .then(|| Equations::with_open(open, &self.parameters).ok())?
            .filter(|own| own.require_elementary().is_ok())?;
        let start = match open.starting_state() {
            Ok(start) => self.numbered(&start),
            Err(_) => (!open.has_start()).then(Vec::new)?,
        };
        let shift = Vec::from_iter(
            std::iter::repeat_n(Formula::undefined(), size)
                .chain((0..self.parameters.len()).map(Formula::unknown)),
        );
        let tape = Tape::new(
            self.parameters.len(),
            &Formula::at(equations.inputs.iter().chain(&start), &shift),
        );
        Some(Prepared {
            equations: Arc::new(equations),
            tape: Arc::new(tape),
        })
    }

    pub fn tracker(&self) -> Tracker<'_> {
        Tracker {
            model: self,
            pursuit: None,
        }
    }

    /// The state before, with what the condition adds to the totals or says of a species that is in none.
    fn carried(&self, before: &Foothold, start: &[f64]) -> Vec<f64> {
        let is_set = |species: usize| {
            self.names.contains(&self.open.species()[species])
                && self
                    .open
                    .laws()
                    .iter()
                    .flat_map(|law| &law.weights)
                    .all(|weight| weight.0 != species)
        };
        let carried =
            |(species, own): (usize, &f64)| match start.get(species).zip(before.start.get(species))
            {
                Some((now, then)) if now != then => {
                    if is_set(species) {
                        *now
                    } else {
                        own + (now - then)
                    }
                }
                _ => *own,
            };
        before.state.iter().enumerate().map(carried).collect()
    }

    fn reach_from(
        &self,
        pursuit: &mut Pursuit,
        start: &[f64],
        before: Option<&Foothold>,
    ) -> Result<SteadyState> {
        let Some(before) = before else {
            return pursuit.reach(start);
        };
        let mut origin = self.carried(before, start);
        let mut is_cut = start.is_empty();
        for (x, _) in origin
            .iter_mut()
            .zip(self.open.signs())
            .filter(|(x, signs)| signs.is_one_sided() && **x < 0.0)
        {
            (*x, is_cut) = (0.0, true);
        }
        if let Some(state) = pursuit
            .near(before.ahead().as_ref().unwrap_or(&origin), Gait::Timid)
            .filter(SteadyState::is_stable)
        {
            return Ok(state);
        }
        origin
            .iter_mut()
            .zip(start)
            .for_each(|(x, first)| *x += REMNANT * (first - *x));
        if is_cut {
            pursuit.finder.fit(&mut origin);
        }
        pursuit.reach(&origin)
    }
}

impl<'a> Tracker<'a> {
    fn by_preparation(
        &mut self,
        condition: &[(Symbol, Expression)],
        before: Option<&Foothold>,
    ) -> Option<(SteadyState, Vec<f64>)> {
        let model = self.model;
        let Prepared { equations, tape } =
            model.prepared.get_or_init(|| model.prepare()).as_ref()?;
        let mut inputs = tape.constants_at(model.values(condition));
        let start = Vec::from_iter(
            inputs
                .split_off(equations.inputs.len())
                .iter()
                .map(Formula::to_f64),
        );
        let is_usable = inputs
            .iter()
            .all(|input| !input.is_zero() && input.quick_interval().is_bounded())
            && start
                .iter()
                .zip(model.open.signs())
                .all(|(x, signs)| x.is_finite() && (*x >= 0.0 || !signs.is_one_sided()));
        let size = before
            .map(|before| &before.state)
            .or((!start.is_empty()).then_some(&start))
            .filter(|_| is_usable)?;
        let pursuit = self.pursuit.get_or_insert_with(|| Pursuit::new(equations));
        pursuit.finder.move_to(inputs.into(), size);
        if before.is_none() {
            pursuit.finder.forget();
        }
        let state = crate::control::with_own_notes(|| model.reach_from(pursuit, &start, before))
            .0
            .ok()
            .filter(|state| state.point().is_some() && state.stability.is_some())?;
        Some((state, start))
    }

    /// From the state before, if there is one; else from the initial state. With neither, the only stable state.
    pub fn reach(
        &mut self,
        condition: &[(Symbol, Expression)],
        before: Option<&Foothold>,
    ) -> Result<(SteadyState, Foothold)> {
        let (state, start) = match self.by_preparation(condition, before) {
            Some(found) => found,
            None => {
                let network = self.model.network.set(condition)?;
                let start = if network.has_start() {
                    network
                        .starting_state()?
                        .iter()
                        .map(Formula::to_f64)
                        .collect()
                } else {
                    Vec::new()
                };
                match start.is_empty() && before.is_none() {
                    true => (only_state(&network)?, start),
                    false => (
                        self.model.reach_from(
                            &mut Pursuit::new(&numeric_equations(&network)?),
                            &start,
                            before,
                        )?,
                        start,
                    ),
                }
            }
        };
        let foothold = Foothold::after(state.doubles(), start, before);
        Ok((state, foothold))
    }
}

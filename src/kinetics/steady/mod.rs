//! Every steady state of a network, with its stability.
//!
//! With numeric constants, an `inquiry` finds states, proves each and excludes the rest on the formula
//! graph. The `exact` route serves symbolic constants, and what enclosures cannot decide.

mod atoms;
mod drift;
mod eigenvalues;
pub(super) mod equations;
pub(super) mod exact;
mod face;
mod families;
mod finder;
mod flow;
mod inquiry;
pub(super) mod jacobian;
mod lyapunov;
#[cfg(test)]
mod planted;
mod reached;
mod report;
pub(super) mod scalars;
pub(super) mod sheet;
mod stability;
mod state;
mod surface_table;
mod symbolic_stability;
#[cfg(test)]
mod tests;
mod tracker;
mod verdict;

use std::sync::Arc;
use std::time::Duration;

use super::Network;
use crate::control::{Certainty, Error, ErrorKind, Result, attempt, note};
use crate::geometry::groebner::Rigor;
use crate::numerics::graph::{Formula, Node, Signs};
use crate::symbolic::solving::Algebra;
pub use drift::Drift;
use equations::Equations;
use exact::solver::{ExactStates, Scope, exact_states};
use exact::system::Irrationals;
use inquiry::Inquiry;
pub use reached::{reached_state, state_near};
pub use report::Report;
pub use sheet::Quantity;
use state::Location;
pub use state::SteadyState;
pub use tracker::{Condition, Foothold, Parametric, Tracker};
pub use verdict::Stability;

/// With symbols, each irrational constant costs as much as one more symbol. More than these are rounded.
const MAX_EXACT_IRRATIONALS: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Wanted {
    #[default]
    Nonnegative,
    Positive,
}

/// What will be asked of the states. The list and the stabilities are proved either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Values {
    /// Algebraic numbers, wherever their degree is moderate.
    Exact,
    /// Only digits, which are often much cheaper.
    #[default]
    Decimal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Proof(Rigor),
    /// From many starts.
    Numeric,
    /// From so many starts, with each state proved and no word on the rest.
    Starts(usize),
}

impl Default for Method {
    fn default() -> Self {
        Self::Proof(Rigor::Probable)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Request<'a> {
    pub states: Wanted,
    pub values: Values,
    pub method: Method,
    /// After which what is known is the answer.
    pub time: Option<Duration>,
    /// Hears now and then what is known, while a long proof goes on.
    pub observer: Option<&'a dyn Fn(&Answer)>,
}

#[derive(Clone)]
pub struct Answer {
    /// Ascending, families last.
    pub states: Vec<SteadyState>,
    /// That they are all.
    pub certainty: Certainty,
    /// Whether it holds every state in which each species that can be made is present.
    pub is_interior_complete: bool,
    /// Whether it is only the state that the initial one leads to.
    pub is_reached: bool,
    /// The limit or the interrupt that cut the work short.
    pub stop: Option<Error>,
}

impl From<SteadyState> for Answer {
    /// With no word on other states.
    fn from(state: SteadyState) -> Self {
        Self {
            states: vec![state],
            certainty: Certainty::Numeric,
            is_interior_complete: false,
            is_reached: true,
            stop: None,
        }
    }
}

impl Answer {
    pub fn is_complete(&self) -> bool {
        self.certainty > Certainty::Numeric
    }
}

impl Wanted {
    pub(super) fn signs(self, network: &Network) -> Vec<Signs> {
        network
            .signs()
            .iter()
            .map(|&signs| {
                if self == Self::Positive && signs.is_one_sided() {
                    Signs::POSITIVE
                } else {
                    signs
                }
            })
            .collect()
    }
}

/// A stop is no error here: the answer has it, and a caller who wants the error passes a `checkpoint`.
pub fn steady_states(network: &Network, request: Request) -> Result<Answer> {
    let equations = Arc::new(Equations::new(network)?);
    network.note_timeless_reading();
    let rigor = if let Method::Proof(rigor) = request.method {
        Some(rigor)
    } else {
        None
    };
    match (network.parameters().first(), rigor) {
        (None, _) => {
            equations.require_elementary()?;
            Inquiry::new(&equations, request, &Algebra(rigor.unwrap_or_default())).answer()
        }
        (Some(name), None) => Err(Error::unable(format!(
            "a numeric search needs a value for {name}"
        ))),
        (Some(name), Some(rigor)) => {
            let work = || symbolic_states(&equations, request.states, rigor);
            match request.time.map_or_else(work, |time| attempt(time, work)?) {
                Err(error) if error.kind == ErrorKind::Unable => Err(Error::unable(format!(
                    "{error}; and a numeric search needs a value for {name}"
                ))),
                Err(stop) if stop.is_stop() => {
                    note("no formulas were found in the time given");
                    Ok(Answer {
                        states: Vec::new(),
                        certainty: Certainty::Numeric,
                        is_interior_complete: false,
                        is_reached: false,
                        stop: Some(stop),
                    })
                }
                answer => answer,
            }
        }
    }
}

/// Every state, or an error.
pub fn all_steady_states(network: &Network, states: Wanted) -> Result<Vec<SteadyState>> {
    let answer = steady_states(
        network,
        Request {
            states,
            ..Request::default()
        },
    )?;
    crate::control::checkpoint();
    answer
        .is_complete()
        .then_some(answer.states)
        .ok_or_else(|| Error::unable("the list of steady states could not be proved complete"))
}

/// The only state, or else the only stable one, or else the only stable one in which no species is absent.
pub fn only_state(network: &Network) -> Result<SteadyState> {
    let mut states = all_steady_states(network, Wanted::Nonnegative)?;
    let count = states.len();
    for is_kept in [
        (|state| state.stability.is_none() || state.is_stable()) as fn(&SteadyState) -> bool,
        SteadyState::is_positive,
    ] {
        if states.len() > 1 {
            states.retain(is_kept);
        }
    }
    match <[_; 1]>::try_from(states) {
        Ok([state]) if state.dimension == 0 => Ok(state),
        _ if count == 0 => Err(Error::unable("the network has no steady state")),
        _ => Err(Error::unable(
            "the network has no single stable steady state: give it an initial state, which picks one",
        )),
    }
}

fn states_of(equations: &Arc<Equations>, exact: &ExactStates) -> Vec<SteadyState> {
    let points = exact
        .points
        .iter()
        .map(|point| (0, Location::Point(point.clone())));
    let sets = exact
        .sets
        .iter()
        .map(|(dimension, sheets)| (*dimension, Location::Expanded(sheets.clone())));
    points
        .chain(sets)
        .map(|(dimension, location)| {
            SteadyState::new(equations, dimension, location, exact.certainty)
        })
        .collect()
}

fn symbolic_states(equations: &Arc<Equations>, wanted: Wanted, rigor: Rigor) -> Result<Answer> {
    let is_irrational = |node: &&&Formula| {
        node.is_constant()
            && (matches!(node.node(), Node::Apply(..) | Node::Leaf(_))
                || node
                    .factors()
                    .iter()
                    .any(|factor| factor.1.as_integer().is_none()))
    };
    let count = Formula::walk(equations.rates.iter().chain(&equations.laws), |_| true)
        .iter()
        .filter(is_irrational)
        .count();
    let irrationals = if count <= MAX_EXACT_IRRATIONALS {
        Irrationals::Exact
    } else {
        Irrationals::Rounded
    };
    let exact = exact_states(
        &equations.network,
        &Scope {
            signs: &wanted.signs(&equations.network),
            irrationals,
            rigor,
            is_needed: &|_, _| true,
        },
    )?;
    let mut states = states_of(equations, &exact);
    states.iter_mut().for_each(SteadyState::examine);
    states.sort_by(SteadyState::order);
    Ok(Answer {
        states,
        certainty: exact.certainty,
        is_interior_complete: exact.certainty > Certainty::Numeric,
        is_reached: false,
        stop: None,
    })
}

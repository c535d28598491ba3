//! Values of the parameters at which a network has several positive steady states. Each candidate is
//! confirmed by the exact solver.

use std::collections::BTreeMap;

use super::complexes::{ComplexGraph, Kinetics};
use super::jacobian::round_number;
use crate::algebra::arith::{Rational, Sign};
use crate::control::{ErrorKind, Random, Result, progress};
use crate::kinetics::network::Sparse;

use crate::kinetics::{
    Method, Multistationarity, Network, Request, Wanted, all_steady_states, steady_states,
};
use crate::symbolic::expression::{Expression, Symbol};

/// How many random values of the parameters are screened, over up to so many decades each way.
const SEARCH_STARTS: usize = 24;
const SEARCH_TRIALS: usize = 400;
const SEARCH_DECADES: usize = 3;

/// The species times the cube of the parameters, up to which dividing their space takes seconds at most.
const MAX_SURVEY_SIZE: usize = 27;

pub type Assignment = Vec<(Symbol, Expression)>;

/// How many positive steady states there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    Finite(usize),
    Continuum,
}

pub struct Witness {
    pub values: Assignment,
    pub count: Count,
}

/// None where no proof is found.
pub fn count_positive_states(network: &Network) -> Result<Option<Count>> {
    match all_steady_states(network, Wanted::Positive) {
        Ok(states) if states.iter().any(|state| state.dimension > 0) => Ok(Some(Count::Continuum)),
        Ok(states) => Ok(Some(Count::Finite(states.len()))),
        Err(error) if error.kind == ErrorKind::Unable => Ok(None),
        Err(error) => Err(error),
    }
}

pub fn confirm(network: &Network, values: Assignment) -> Result<Option<Witness>> {
    let count = count_positive_states(&network.set(&values)?)?;
    let several = count.filter(|count| !matches!(count, Count::Finite(0 | 1)));
    Ok(several.map(|count| Witness { values, count }))
}

/// The parameters that give each expression its target. An expression is solved for its rarest
/// rate constant that is still free, and its other names become 1.
fn fit(network: &Network, targets: &[(Expression, Expression)]) -> Option<Assignment> {
    let mut values: BTreeMap<Symbol, Expression> = BTreeMap::new();
    for (expression, target) in targets {
        let open = expression.subs(&values).ok()?.symbols();
        let uses = |name: &&Symbol| {
            targets
                .iter()
                .filter(|(other, _)| other.depends_on(name))
                .count()
        };
        let is_species = |name: &Symbol| network.mechanism().constant.contains(name);
        let solved = open
            .iter()
            .min_by_key(|name| (is_species(name), uses(name)));
        values.extend(
            open.iter()
                .filter(|name| Some(*name) != solved)
                .map(|name| (name.clone(), Expression::one())),
        );
        let gap = (expression.subs(&values).ok()? - target).numerator();
        match solved {
            None => gap.is_zero().then_some(())?,
            Some(name) => {
                let [constant, slope] = <[_; 2]>::try_from(gap.coefficients_in(name).ok()?).ok()?;
                let value = -constant / slope;
                (value.as_rational()?.sign() != Sign::Negative).then_some(())?;
                values.insert(name.clone(), value);
            }
        }
    }
    let value = |name: Symbol| {
        (
            name.clone(),
            values.remove(&name).unwrap_or_else(Expression::one),
        )
    };
    Some(network.parameters().into_iter().map(value).collect())
}

/// The parameters at which `point`, in inverse amounts and weights of the currents, is a steady state.
pub fn realize(
    network: &Network,
    graph: &ComplexGraph,
    currents: &[Sparse],
    point: &[Rational],
) -> Option<Assignment> {
    let (inverses, weights) = point.split_at(network.species().len());
    let concentration =
        |(inverse, volume): (&Rational, &Expression)| (inverse * volume.as_rational()?).inverse();
    let mut state = inverses
        .iter()
        .zip(network.volumes())
        .map(concentration)
        .collect::<Option<Vec<_>>>()?;
    let at = |form: &Expression, state: &[Rational]| {
        form.substitute(&mut |name| Some(state[network.index_of(name)?].clone().into()))
            .ok()
    };
    // Scaling all concentrations alike keeps the sign of the determinant, and meets one fixed total.
    let laws = network.conservation_laws();
    if let Some(law) = laws.iter().find(|law| law.total.is_constant()) {
        let factor = law.total.divide(&at(&law.form, &state)?).ok()?;
        let factor = factor.as_rational().filter(|factor| factor.is_positive())?;
        state.iter_mut().for_each(|x| *x *= factor);
    }
    let mut rates = vec![Rational::ZERO; graph.arrows.len()];
    for (current, weight) in currents.iter().zip(weights) {
        current
            .iter()
            .for_each(|(arrow, share)| rates[*arrow] += &(share * weight));
    }
    let mut targets = Vec::new();
    for (arrow, rate) in graph.arrows.iter().zip(rates) {
        let Kinetics::MassAction(constant) = &arrow.kinetics else {
            return None;
        };
        let mut value = Expression::from(rate);
        for (species, order) in &graph.complexes[arrow.source] {
            value = value
                / Expression::from(state[*species].clone())
                    .power(&order.clone().into())
                    .ok()?;
        }
        targets.push((constant.clone(), value));
    }
    for law in laws {
        targets.push((law.total.clone(), at(&law.form, &state)?));
    }
    fit(network, &targets)
}

/// With few parameters their space is divided exactly, which finds a window however narrow.
pub fn survey(network: &Network) -> Result<Option<Witness>> {
    let size = network.species().len() * network.parameters().len().pow(3);
    if size > MAX_SURVEY_SIZE {
        return Ok(None);
    }
    let divided = Multistationarity::new(network)
        .and_then(|problem| Ok((problem.classify()?, problem.parameters)));
    let (classification, names) = match divided {
        Err(error) if !error.is_stop() => return Ok(None),
        divided => divided?,
    };
    let Some(region) = classification
        .regions
        .into_iter()
        .find(|region| region.label.count > 1)
    else {
        return Ok(None);
    };
    let mut values: BTreeMap<_, _> = names.into_iter().zip(region.sample).collect();
    let value = |name: Symbol| {
        (
            name.clone(),
            values.remove(&name).unwrap_or(Rational::ONE).into(),
        )
    };
    confirm(
        network,
        network.parameters().into_iter().map(value).collect(),
    )
}

/// Screens random values in floating point, for networks whose constants are not all free.
pub fn search(network: &Network, random: &mut Random) -> Result<Option<Witness>> {
    for trial in 0..SEARCH_TRIALS {
        progress("searching for a witness", trial, Some(SEARCH_TRIALS));
        let decades = 1 + (trial % SEARCH_DECADES) as i64;
        let draw = |name| {
            let digits = Rational::new(random.range(10..=24), 10);
            (name, (round_number(decades, random) * digits).into())
        };
        let values: Assignment = network.parameters().into_iter().map(draw).collect();
        let request = Request {
            states: Wanted::Positive,
            method: Method::Starts(SEARCH_STARTS),
            ..Request::default()
        };
        let Ok(answer) = network
            .set(&values)
            .and_then(|trial| steady_states(&trial, request))
        else {
            continue;
        };
        if answer.states.len() > 1
            && let Some(witness) = confirm(network, values)?
        {
            return Ok(Some(witness));
        }
    }
    Ok(None)
}

//! The steady-state equations of a network on the graph, with unknown `k` for species `k`.

use std::sync::OnceLock;

use super::jacobian::Jacobian;
use crate::algebra::arith::{Rational, Sign};
use crate::algebra::linalg::SparseMatrix;
use crate::control::{Error, Result};
use crate::kinetics::Network;
use crate::kinetics::network::Sparse;
use crate::numerics::graph::balances::Balances;
use crate::numerics::graph::{
    Formula, Function, Node, Normaliser, Rewriter, Signs, Tape, WideDoubles, hoisted,
};
use crate::numerics::interval::Extended;
use crate::numerics::validated::Case;
use crate::symbolic::expression::{Atom, Symbol};
use crate::symbolic::written::{Substitution, as_written, expand};

/// A larger rate is not multiplied out to see whether a factor cancels.
const MAX_CANCELLED_SIZE: f64 = 400.0;

/// Exact algebra is not tried past these: the terms of a rate that is multiplied out, and the degree of a root.
const MAX_EXPANDED_SIZE: f64 = 2e4;
const MAX_ROOT_DEGREE: u64 = 100;

pub struct Equations {
    pub network: Network,
    /// In normal form, without the factors that cancel.
    pub rates: Vec<Formula>,
    /// What must have a value at a state besides the rates.
    divisions: Vec<(usize, Formula)>,
    /// Each rate as a sum of terms.
    pub fluxes: Vec<Formula>,
    /// The rate of change of each amount, as a sum of terms.
    pub balances: Vec<Formula>,
    /// Each conserved sum less its total.
    pub laws: Vec<Formula>,
    /// What the unknowns after the species stand for, in the numbered parameters that were left open.
    pub inputs: Vec<Formula>,
    jacobian: OnceLock<Jacobian>,
    /// The guards that are no polynomials.
    partial_guards: OnceLock<Vec<(usize, Formula)>>,
}

/// The rate as one fraction, if a divisor that can vanish is then gone.
fn cancelled(rate: &Formula, normaliser: &mut Normaliser, network: &Network) -> Option<Formula> {
    let mut divisors = normaliser.domain(rate);
    divisors
        .retain(|(atom, signs)| *signs == Signs::NONZERO && matches!(atom.node(), Node::Sum(_)));
    if divisors.is_empty() || rate.expanded_size() > MAX_CANCELLED_SIZE || !is_rational(rate) {
        return None;
    }
    let names: Vec<Formula> = network.species().iter().map(Formula::from).collect();
    let expanded = |formula: &Formula| expand(&Formula::at([formula], &names)[0]).ok();
    let fraction = expanded(rate)?;
    let is_gone = |divisor: &Formula| {
        expanded(divisor).is_some_and(|divisor| {
            !(fraction.denominator() / divisor.numerator())
                .denominator()
                .is_constant()
        })
    };
    divisors
        .iter()
        .any(|divisor| is_gone(&divisor.0))
        .then(|| normaliser.normal(&network.numbered(&[(&fraction).into()])[0]))
}

/// The quotients of species under a root, as in `(T/C)^(2/3)`. No factor cancels through a root.
fn rooted_quotients(rate: &Formula) -> Vec<Formula> {
    let factors = Formula::walk([rate], |node| {
        !node.is_constant() && !node.node().is_switch()
    })
    .into_iter()
    .flat_map(Formula::factors);
    let is_quotient = |base: &Formula| {
        base.unknowns().len() > 1
            && base
                .as_multiple()
                .0
                .factors()
                .iter()
                .any(|factor| factor.1.is_negative() && !factor.0.is_constant())
    };
    factors
        .filter(|(base, exponent)| exponent.as_integer().is_none() && is_quotient(base))
        .map(|factor| factor.0)
        .collect()
}

fn is_polynomial(formula: &Formula) -> bool {
    let is_whole = |factor: &(Formula, Rational)| {
        factor.0.is_constant() || factor.1.as_integer().is_some() && factor.1.is_positive()
    };
    Formula::varying_nodes([formula])
        .iter()
        .all(|node| match node.node() {
            _ if node.is_constant() => true,
            Node::Product(factors) => factors.iter().all(is_whole),
            node => matches!(node, Node::Sum(_) | Node::Unknown(_)),
        })
}

fn is_rational(formula: &Formula) -> bool {
    Formula::walk([formula], |_| true)
        .iter()
        .all(|node| match node.node() {
            Node::Product(factors) => factors.iter().all(|factor| factor.1.as_integer().is_some()),
            node => matches!(node, Node::Sum(_) | Node::Number(_) | Node::Unknown(_)),
        })
}

impl Equations {
    pub fn new(network: &Network) -> Result<Self> {
        Self::with_open(network, &[])
    }

    /// The parameters have no values, and are in no volume.
    pub fn with_open(network: &Network, parameters: &[Symbol]) -> Result<Self> {
        let mut normaliser = Normaliser::default();
        network
            .signs()
            .iter()
            .enumerate()
            .for_each(|(species, signs)| normaliser.assume(&Formula::unknown(species), *signs));
        network
            .parameters()
            .iter()
            .for_each(|name| normaliser.assume(&name.into(), Signs::POSITIVE));
        let totals = network.laws().iter().map(|law| &law.amount);
        let (mut rates, mut inputs) = (
            Substitution::numbering(network.species().iter().chain(parameters))
                .apply_all(network.rate_formulas().iter().chain(totals)),
            Vec::new(),
        );
        if !parameters.is_empty() {
            (rates, inputs) = hoisted(&rates, network.species().len());
        }
        let totals = rates.split_off(network.rate_formulas().len());
        let amounts = network
            .laws()
            .iter()
            .map(|law| &law.amount)
            .chain(network.volume_formulas());
        for node in Formula::walk(rates.iter().chain(amounts), |node| {
            !node.is_constant() && !matches!(node.node(), Node::Case(..))
        }) {
            if node.is_constant() && node.interval().is_undefined() && !node.to_f64().is_finite() {
                return Err(Error::invalid(format!(
                    "the constant {} is not a real number",
                    as_written(node)
                )));
            }
        }
        let divisions = rates
            .iter()
            .enumerate()
            .flat_map(|(step, rate)| {
                rooted_quotients(rate)
                    .into_iter()
                    .map(move |quotient| (step, quotient))
            })
            .collect();
        for rate in &mut rates {
            let normal = normaliser.normal(rate);
            *rate = parameters
                .is_empty()
                .then(|| cancelled(&normal, &mut normaliser, network))
                .flatten()
                .unwrap_or(normal);
        }
        let fluxes: Vec<Formula> = rates.iter().map(|rate| normaliser.expand(rate)).collect();
        let balance = |row: &Vec<(usize, Rational)>| {
            Formula::combination(
                row.iter()
                    .map(|(step, change)| (fluxes[*step].clone(), change.clone())),
            )
        };
        let balances = network.balances().iter().map(balance).collect();
        let amount = |(species, weight): &(usize, Rational)| {
            (
                Formula::unknown(*species) * &network.volume_formulas()[*species],
                weight.clone(),
            )
        };
        let laws = network
            .laws()
            .iter()
            .zip(totals)
            .map(|(law, total)| Formula::combination(law.weights.iter().map(amount)) - total)
            .collect();
        Ok(Self {
            network: network.clone(),
            rates,
            divisions,
            fluxes,
            balances,
            laws,
            inputs,
            jacobian: OnceLock::new(),
            partial_guards: OnceLock::new(),
        })
    }

    pub fn size(&self) -> usize {
        self.balances.len()
    }

    /// Equations with the same solutions as the balances. A step that is in no route stands still, and so has
    /// an equation of its own; what that makes zero drops out of the other rates, as a dilution by growth does.
    fn reduced_balances(&self, signs: &[Signs]) -> Vec<Formula> {
        let (rows, mut normaliser) = (self.network.balances(), Normaliser::default());
        signs
            .iter()
            .enumerate()
            .for_each(|(species, signs)| normaliser.assume(&Formula::unknown(species), *signs));
        let mut is_still = vec![true; self.rates.len()];
        SparseMatrix::new(self.rates.len(), rows.clone())
            .nullspace()
            .iter()
            .flatten()
            .for_each(|entry| is_still[entry.0] = false);
        let still = self
            .rates
            .iter()
            .zip(&is_still)
            .filter(|pair| *pair.1)
            .map(|pair| pair.0);
        let zeros: Vec<Formula> = still.map(|rate| normaliser.essence(rate).0).collect();
        let mut rewriter = Rewriter::new(
            zeros
                .iter()
                .filter(|zero| matches!(zero.node(), Node::Sum(_)))
                .map(|zero| (zero.clone(), Formula::zero())),
        );
        let mut flux = |step: usize| {
            let rate = Some(rewriter.substitute(&self.rates[step]))
                .filter(|rate| *rate != self.rates[step] && !rate.is_undefined());
            rate.map_or_else(
                || self.fluxes[step].clone(),
                |rate| normaliser.expand(&rate),
            )
        };
        let balance = |row: &Vec<(usize, Rational)>| {
            Formula::combination(Vec::from_iter(
                row.iter()
                    .filter(|entry| !is_still[entry.0])
                    .map(|(step, change)| (flux(*step), change.clone())),
            ))
        };
        Vec::from_iter(rows.iter().map(balance))
            .into_iter()
            .chain(zeros)
            .collect()
    }

    /// The states at which the species have these signs.
    pub fn case(&self, signs: &[Signs]) -> Case {
        Case {
            unknowns: signs.iter().copied().enumerate().collect(),
            equations: [self.reduced_balances(signs), self.laws.clone()].concat(),
            conditions: self
                .guards()
                .map(|(_, guard)| (guard.clone(), Signs::ANY))
                .collect(),
            solved: Vec::new(),
        }
    }

    /// The formulas that must have a value at a state, each with its step.
    fn guards(&self) -> impl Iterator<Item = (usize, &Formula)> {
        self.rates.iter().enumerate().chain(
            self.divisions
                .iter()
                .map(|(step, quotient)| (*step, quotient)),
        )
    }

    /// A step whose rate has no value at the point, or none that enclosures show.
    pub fn undefined_step(&self, point: &[Formula]) -> Option<usize> {
        let guards = self.partial_guards.get_or_init(|| {
            self.guards()
                .filter(|guard| !is_polynomial(guard.1))
                .map(|(step, guard)| (step, guard.clone()))
                .collect()
        });
        guards
            .iter()
            .zip(Formula::at(guards.iter().map(|guard| &guard.1), point))
            .find(|(_, value)| value.is_constant() && value.interval().is_undefined())
            .map(|found| found.0.0)
    }

    pub fn jacobian(&self) -> &Jacobian {
        self.jacobian
            .get_or_init(|| Jacobian::new(&self.network, &self.rates, self.inputs.len()))
    }

    /// Whether some rate has no value where the species are absent.
    pub fn has_gaps(&self) -> bool {
        self.undefined_step(&vec![Formula::zero(); self.size()])
            .is_some()
    }

    /// An error for a function of the species that no method here knows.
    pub fn require_elementary(&self) -> Result<()> {
        let foreign = Formula::varying_nodes(&self.rates)
            .into_iter()
            .find(|node| !node.is_constant() && node.as_leaf::<Atom>().is_some());
        foreign.map_or(Ok(()), |call| {
            Err(Error::unable(format!(
                "{} is no elementary function of the species",
                as_written(call)
            )))
        })
    }

    /// Whether the rates and totals are within the reach of exact algebra.
    pub fn is_algebraic(&self) -> bool {
        let network = &self.network;
        let formulas = network
            .rate_formulas()
            .iter()
            .chain(network.laws().iter().map(|law| &law.amount))
            .chain(network.volume_formulas());
        let is_algebraic = |node: &&Formula| match node.node() {
            Node::Product(factors) => factors.iter().all(|factor| {
                factor
                    .1
                    .denominator()
                    .to_u64()
                    .is_some_and(|degree| degree <= MAX_ROOT_DEGREE)
            }),
            Node::Leaf(_) => node.as_leaf::<Symbol>().is_some(),
            node => matches!(
                node,
                Node::Sum(_)
                    | Node::Number(_)
                    | Node::Apply(
                        Function::Abs | Function::Min | Function::Max | Function::Delay,
                        _
                    )
            ),
        };
        Formula::walk(formulas, |_| true).iter().all(is_algebraic)
            && network
                .rate_formulas()
                .iter()
                .all(|rate| rate.expanded_size() <= MAX_EXPANDED_SIZE)
    }

    /// The net rate at which each constant species is made.
    pub fn production(&self) -> Vec<Formula> {
        let sum = |row: Sparse| {
            Formula::combination(
                row.into_iter()
                    .map(|(step, change)| (self.rates[step].clone(), change)),
            )
        };
        self.network.productions().into_iter().map(sum).collect()
    }

    /// Whether each species is present at the start, or can be made from those that are.
    pub fn makeable(&self) -> Vec<bool> {
        let start = self
            .network
            .starting_state()
            .unwrap_or_else(|_| vec![Formula::zero(); self.size()]);
        let mut is_present: Vec<bool> = start.iter().map(|value| !value.is_zero()).collect();
        let Balances { terms, rows } = Balances::of_parts(&self.fluxes, &self.network.balances());
        let tape = Tape::new(self.size(), &terms);
        loop {
            let point: Vec<Extended> = is_present
                .iter()
                .map(|&is_present| f64::from(is_present).into())
                .collect();
            let values = tape.evaluate(&WideDoubles, &point);
            let gains = |(column, factor): &(usize, Rational)| {
                if factor.sign() == Sign::Positive {
                    values[*column].is_positive()
                } else {
                    values[*column].is_negative()
                }
            };
            let made: Vec<usize> = (0..rows.len())
                .filter(|&species| !is_present[species] && rows[species].iter().any(gains))
                .collect();
            if made.is_empty() {
                return is_present
                    .into_iter()
                    .zip(self.network.signs())
                    .map(|(is_present, signs)| is_present && signs.is_one_sided())
                    .collect();
            }
            made.into_iter()
                .for_each(|species| is_present[species] = true);
        }
    }
}

//! A network as it is written down, in a block or a model file.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{Event, Observable};
use crate::algebra::arith::Rational;
use crate::control::{Error, Result};
use crate::numerics::graph::{Formula, Normaliser, Signs};
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::written::{Substitution, expand, names};

/// A rate that multiplies out to more terms has only its evident factors cancelled.
const MAX_CANCELLED_SIZE: f64 = 200.0;

/// Species, constant ones too, with their coefficients.
pub type Complex = Vec<(Symbol, Rational)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Reverse,
}

#[derive(Clone, Debug, PartialEq)]
pub enum RateLaw<Value = Formula> {
    MassAction {
        forward: Value,
        reverse: Option<Value>,
    },
    /// The net rate, as an amount per time.
    Whole(Value),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step<Value = Formula> {
    pub reactants: Complex,
    pub products: Complex,
    pub law: RateLaw<Value>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mechanism {
    /// Those that the steps name besides are appended, by first appearance.
    pub species: Vec<Symbol>,
    pub steps: Vec<Step>,
    /// Held fixed, and so parameters of the rates.
    pub constant: Vec<Symbol>,
    /// Species that take either sign.
    pub real: Vec<Symbol>,
    /// In a loaded model, the species that the file does not call so. Signs then follow from the start and the rates.
    pub quantities: Option<Vec<Symbol>>,
    /// Each is a conserved sum less its value.
    pub totals: Vec<Expression>,
    /// Concentrations; a species that is not listed starts at 0.
    pub initial: Option<Vec<(Symbol, Formula)>>,
    /// What a species' amount is divided by; 1 if it is not listed.
    pub volumes: Vec<(Symbol, Formula)>,
    /// Values of parameters, which may mention each other.
    pub defaults: Vec<(Symbol, Formula)>,
    pub events: Vec<Event>,
    /// Species whose rate is to be zero at all times.
    pub algebraic: Vec<Symbol>,
    /// The steps that are to be at equilibrium at all times.
    pub fast: Vec<usize>,
    pub observables: Vec<Observable>,
    /// For captions only. That of the time goes by the name `time`.
    pub units: Vec<(Symbol, String)>,
    /// The rates before any parameter was replaced, which say what holds for all values.
    pub general_rates: Option<Arc<[Formula]>>,
    /// What a reader left out or approximated.
    pub notes: Vec<String>,
}

/// An entry of a mechanism, by its position in its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Step(usize),
    Total(usize),
    Initial(usize),
    Constant(usize),
    Real(usize),
}

#[derive(Clone, Debug)]
pub struct NetworkError {
    pub error: Error,
    pub place: Option<Place>,
}

impl Place {
    pub(super) fn blame(self, error: Error) -> NetworkError {
        NetworkError {
            error,
            place: Some(self),
        }
    }
}

impl From<Error> for NetworkError {
    fn from(error: Error) -> Self {
        Self { error, place: None }
    }
}

impl From<NetworkError> for Error {
    fn from(failure: NetworkError) -> Self {
        failure.error
    }
}

impl RateLaw {
    /// The constant of a step that names none: `k3` or `km3`.
    pub fn named(step_number: usize, direction: Direction) -> Formula {
        Formula::from(&Symbol::new(&match direction {
            Direction::Forward => format!("k{step_number}"),
            Direction::Reverse => format!("km{step_number}"),
        }))
    }
}

impl<Value> RateLaw<Value> {
    pub fn map<Image>(&self, mut image: impl FnMut(&Value) -> Image) -> RateLaw<Image> {
        match self {
            Self::MassAction { forward, reverse } => RateLaw::MassAction {
                forward: image(forward),
                reverse: reverse.as_ref().map(image),
            },
            Self::Whole(rate) => RateLaw::Whole(image(rate)),
        }
    }
}

/// The product of the concentrations, each to the power of its coefficient.
pub fn mass_action(complex: &[(Symbol, Rational)]) -> Formula {
    Formula::powers(
        complex
            .iter()
            .map(|(species, order)| (species.into(), order.clone())),
    )
}

/// Adds up repeats and drops zeros.
fn collected(complex: &Complex) -> Complex {
    let mut sums = Complex::new();
    for (species, coefficient) in complex {
        match sums.iter_mut().find(|entry| entry.0 == *species) {
            Some(entry) => entry.1 += coefficient,
            None => sums.push((species.clone(), coefficient.clone())),
        }
    }
    sums.retain(|entry| !entry.1.is_zero());
    sums
}

impl<Value> Step<Value> {
    pub fn participants(&self) -> impl Iterator<Item = &(Symbol, Rational)> {
        self.reactants.iter().chain(&self.products)
    }

    /// What one turn of the step makes; what it uses up has a negative coefficient.
    pub fn net_change(&self) -> Complex {
        let used = self
            .reactants
            .iter()
            .map(|(species, count)| (species.clone(), -count));
        collected(&used.chain(self.products.iter().cloned()).collect())
    }
}

impl Step {
    /// The step that gives a species this rate of change.
    pub fn source(species: Symbol, rate: Formula) -> Self {
        Self {
            reactants: Complex::new(),
            products: vec![(species, Rational::ONE)],
            law: RateLaw::Whole(rate),
        }
    }

    pub fn rate(&self) -> Formula {
        match &self.law {
            RateLaw::Whole(rate) => rate.clone(),
            RateLaw::MassAction { forward, reverse } => {
                let backward = reverse
                    .as_ref()
                    .map(|reverse| -reverse * mass_action(&self.products));
                Formula::sum(
                    [forward * mass_action(&self.reactants)]
                        .into_iter()
                        .chain(backward),
                )
            }
        }
    }

    /// The step with these values put in. A species that has one leaves the complexes, and enters
    /// the rate constants.
    pub(super) fn with_values(&self, values: &mut Substitution) -> Self {
        let split = |complex: &Complex| -> (Complex, Complex) {
            complex
                .iter()
                .cloned()
                .partition(|entry| values.get(&entry.0).is_some())
        };
        let ((consumed, reactants), (released, products)) =
            (split(&self.reactants), split(&self.products));
        let law = match &self.law {
            RateLaw::MassAction { forward, reverse } => RateLaw::MassAction {
                forward: forward * mass_action(&consumed),
                reverse: reverse
                    .as_ref()
                    .map(|reverse| reverse * mass_action(&released)),
            },
            whole => whole.clone(),
        };
        Self {
            reactants,
            products,
            law: law.map(|part| values.apply(part)),
        }
    }
}

impl Mechanism {
    /// Tidies the complexes and lists every species once.
    pub(super) fn complete(&mut self) -> Result<(), NetworkError> {
        let mut seen = BTreeSet::new();
        self.constant.retain(|name| seen.insert(name.clone()));
        self.species.retain(|name| seen.insert(name.clone()));
        for (index, step) in self.steps.iter_mut().enumerate() {
            (step.reactants, step.products) =
                (collected(&step.reactants), collected(&step.products));
            for (species, coefficient) in step.participants() {
                if coefficient.is_negative() && matches!(step.law, RateLaw::MassAction { .. }) {
                    let cause = format!("the coefficient of {species} is negative");
                    return Err(Place::Step(index).blame(Error::invalid(cause)));
                }
                if seen.insert(species.clone()) {
                    self.species.push(species.clone());
                }
            }
        }
        match self
            .real
            .iter()
            .position(|name| !seen.contains(name) || self.constant.contains(name))
        {
            Some(index) => Err(Place::Real(index).blame(Error::invalid(format!(
                "{} is no species that changes",
                self.real[index]
            )))),
            None => Ok(()),
        }
    }

    /// Every formula but the laws of the steps.
    pub fn formulas_mut(&mut self) -> impl Iterator<Item = &mut Formula> {
        let named = self
            .initial
            .iter_mut()
            .flatten()
            .chain(&mut self.volumes)
            .chain(&mut self.defaults);
        let watched = self
            .observables
            .iter_mut()
            .flat_map(|own| [&mut own.value].into_iter().chain(&mut own.amount));
        named
            .map(|entry| &mut entry.1)
            .chain(self.events.iter_mut().flat_map(Event::formulas_mut))
            .chain(watched)
    }

    /// The step with the factors cancelled that a parameter of the value 0 would turn into 0/0, as in `1/(1 + K/p)`.
    pub(super) fn with_zeros_last(&self, step: &Step) -> Result<Step> {
        let (mut others, mut normaliser) = (
            self.resolved_defaults(|_, value| value.is_constant())?,
            Normaliser::default(),
        );
        let law = step.law.map(|part| others.apply(part));
        self.defaults
            .iter()
            .filter(|entry| entry.1.is_zero())
            .for_each(|entry| normaliser.assume(&(&entry.0).into(), Signs::NONNEGATIVE));
        let cancelled = |part: &Formula| {
            (part.expanded_size() < MAX_CANCELLED_SIZE)
                .then(|| expand(part).ok())
                .flatten()
                .map(|value| Formula::from(&value))
        };
        Ok(Step {
            law: law.map(|part| cancelled(part).unwrap_or_else(|| normaliser.normal(part))),
            ..step.clone()
        })
    }

    /// Puts for each default its value, free of the others. Those that `is_kept` names stay names.
    pub fn resolved_defaults(
        &self,
        is_kept: impl Fn(&Symbol, &Formula) -> bool,
    ) -> Result<Substitution> {
        let written: BTreeMap<&Symbol, &Formula> = self
            .defaults
            .iter()
            .filter(|(name, value)| !is_kept(name, value))
            .map(|(name, value)| (name, value))
            .collect();
        let (mut resolved, mut begun) = (Substitution::default(), BTreeSet::new());
        let mut waiting: Vec<(Symbol, bool)> =
            written.keys().map(|&name| (name.clone(), false)).collect();
        while let Some((name, is_ready)) = waiting.pop() {
            if is_ready {
                let value = resolved.apply(written[&name]);
                resolved.insert(name, value);
            } else if resolved.get(&name).is_none() {
                if !begun.insert(name.clone()) {
                    return Err(Error::invalid(format!(
                        "the value of {name} rests on a circular definition"
                    )));
                }
                let needs = names([written[&name]])
                    .into_iter()
                    .filter(|other| written.contains_key(other));
                waiting.extend(
                    [(name, true)]
                        .into_iter()
                        .chain(needs.map(|other| (other, false))),
                );
            }
        }
        Ok(resolved)
    }
}

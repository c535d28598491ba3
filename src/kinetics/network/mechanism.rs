//! A network as it is written down, in a block or a model file.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::arith::Rational;
use crate::control::{Error, Result};
use crate::symbolic::expression::{Expression, Symbol};

/// Species, constant ones too, with their coefficients.
pub type Complex = Vec<(Symbol, Rational)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Reverse,
}

#[derive(Clone, Debug, PartialEq)]
pub enum RateLaw {
    MassAction {
        forward: Expression,
        reverse: Option<Expression>,
    },
    /// The net rate, as an amount per time.
    Whole(Expression),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub reactants: Complex,
    pub products: Complex,
    pub law: RateLaw,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mechanism {
    /// Those that the steps name besides are appended, by first appearance.
    pub species: Vec<Symbol>,
    pub steps: Vec<Step>,
    /// Held fixed, and so parameters of the rates.
    pub constant: Vec<Symbol>,
    /// Each is a conserved sum less its value.
    pub totals: Vec<Expression>,
    /// Concentrations; a species that is not listed starts at 0.
    pub initial: Option<Vec<(Symbol, Expression)>>,
    /// What a species' amount is divided by; 1 if it is not listed.
    pub volumes: Vec<(Symbol, Expression)>,
    /// Values of parameters, which may mention each other.
    pub defaults: Vec<(Symbol, Expression)>,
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
    pub fn named(step_number: usize, direction: Direction) -> Expression {
        Expression::symbol(&match direction {
            Direction::Forward => format!("k{step_number}"),
            Direction::Reverse => format!("km{step_number}"),
        })
    }

    pub fn try_map(&self, image: impl Fn(&Expression) -> Result<Expression>) -> Result<Self> {
        Ok(match self {
            Self::MassAction { forward, reverse } => Self::MassAction {
                forward: image(forward)?,
                reverse: reverse.as_ref().map(image).transpose()?,
            },
            Self::Whole(rate) => Self::Whole(image(rate)?),
        })
    }
}

/// The product of the concentrations, each to the power of its coefficient.
pub fn mass_action(complex: &[(Symbol, Rational)]) -> Result<Expression> {
    let power = |(species, order): &(Symbol, Rational)| {
        Expression::from(species.clone()).power(&order.clone().into())
    };
    Ok(Expression::product(
        complex.iter().map(power).collect::<Result<Vec<_>>>()?,
    ))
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

impl Step {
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

    pub fn rate(&self) -> Result<Expression> {
        Ok(match &self.law {
            RateLaw::Whole(rate) => rate.clone(),
            RateLaw::MassAction {
                forward,
                reverse: None,
            } => forward * mass_action(&self.reactants)?,
            RateLaw::MassAction {
                forward,
                reverse: Some(reverse),
            } => forward * mass_action(&self.reactants)? - reverse * mass_action(&self.products)?,
        })
    }

    /// The step with these values put in. A species that has one leaves the complexes, and enters
    /// the rate constants.
    pub(super) fn with_values(&self, values: &BTreeMap<Symbol, Expression>) -> Result<Self> {
        let split = |complex: &Complex| -> (Complex, Complex) {
            complex
                .iter()
                .cloned()
                .partition(|entry| values.contains_key(&entry.0))
        };
        let ((consumed, reactants), (released, products)) =
            (split(&self.reactants), split(&self.products));
        let law = match &self.law {
            RateLaw::MassAction { forward, reverse } => RateLaw::MassAction {
                forward: forward * mass_action(&consumed)?,
                reverse: match reverse {
                    Some(reverse) => Some(reverse * mass_action(&released)?),
                    None => None,
                },
            },
            whole => whole.clone(),
        };
        Ok(Self {
            reactants,
            products,
            law: law.try_map(|part| part.subs(values))?,
        })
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
        Ok(())
    }

    /// The value of each default, free of the others.
    pub(super) fn resolved_defaults(&self) -> Result<BTreeMap<Symbol, Expression>> {
        let mut open: BTreeMap<&Symbol, &Expression> = self
            .defaults
            .iter()
            .map(|(name, value)| (name, value))
            .collect();
        let mut resolved = BTreeMap::new();
        while let Some(&stuck) = open.keys().next() {
            let count = open.len();
            for (name, _) in &self.defaults {
                let is_ready =
                    |value: &&Expression| !value.any_symbol(&mut |other| open.contains_key(other));
                if let Some(value) = open.get(name).copied().filter(is_ready) {
                    let value = value.subs(&resolved).map_err(|error| {
                        Error::new(error.kind, format!("in the value of {name}: {error}"))
                    })?;
                    resolved.insert(name.clone(), value);
                    open.remove(name);
                }
            }
            if open.len() == count {
                return Err(Error::invalid(format!(
                    "the value of {stuck} rests on a circular definition"
                )));
            }
        }
        Ok(resolved)
    }
}

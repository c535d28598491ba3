//! From expressions to formulas and back, and the exact values of constant formulas.

use std::any::Any;
use std::sync::Arc;

use crate::algebra::arith::real::Ball;
use crate::algebra::arith::{Comparison, Field, Rational, Ring};
use crate::algebra::roots::{Algebraic, Algebraics};
use crate::control::{Error, Result, checkpoint};
use crate::numerics::graph::{Arithmetic, Exponent, Formula, Function, Leaf, Map, Node};
use crate::symbolic::expression::{self, Atom, Expression, Symbol};

/// A root of a higher degree is not taken as an algebraic number.
const MAX_ROOT_DEGREE: u64 = 12;

/// The functions that both kinds of formula have.
const SHARED: [(expression::Function, Function); 15] = [
    (expression::Function::Exp, Function::Exp),
    (expression::Function::Ln, Function::Ln),
    (expression::Function::Sin, Function::Sin),
    (expression::Function::Cos, Function::Cos),
    (expression::Function::Tan, Function::Tan),
    (expression::Function::Arctan, Function::Arctan),
    (expression::Function::Sinh, Function::Sinh),
    (expression::Function::Cosh, Function::Cosh),
    (expression::Function::Tanh, Function::Tanh),
    (expression::Function::Abs, Function::Abs),
    (expression::Function::Sign, Function::Sign),
    (expression::Function::Floor, Function::Floor),
    (expression::Function::Min, Function::Min),
    (expression::Function::Max, Function::Max),
    (expression::Function::Power, Function::Power),
];

impl Formula {
    /// A function of the language, if the graph can say it.
    pub fn of_function(function: &expression::Function, arguments: &[Self]) -> Option<Self> {
        use expression::Function::{Case, Ceil, Max, Min, Round};
        let own = SHARED
            .iter()
            .find(|pair| pair.0 == *function)
            .map(|pair| pair.1);
        Some(match (function, arguments) {
            (Min | Max, _) => arguments
                .iter()
                .cloned()
                .reduce(|a, b| Self::apply(own.unwrap_or(Function::Min), &[a, b]))?,
            (Ceil, [x]) => -(-x).through(Function::Floor),
            (Round, [x]) => {
                x.through(Function::Sign)
                    * (x.through(Function::Abs) + Self::from(Rational::new(1, 2)))
                        .through(Function::Floor)
            }
            (Case(comparison), [test, yes, no]) => {
                Self::case(test, *comparison, yes.clone(), no.clone())
            }
            (expression::Function::Power, [_, _]) | (_, [_]) => Self::apply(own?, arguments),
            _ => return None,
        })
    }

    fn of_atom(atom: &Atom) -> Self {
        let known = match atom {
            Atom::Symbol(name) => Some(name.into()),
            Atom::Pi => Some(Self::pi()),
            Atom::Infinity => Some(Self::apply(Function::Infinity, &[])),
            Atom::Radical { base, degree } => {
                Some(Self::from(&**base).pow(Rational::new(1, *degree)))
            }
            Atom::Application {
                function,
                arguments,
            } => Self::of_function(function, &Vec::from_iter(arguments.iter().map(Self::from))),
            Atom::Root(_) | Atom::Implicit { .. } => None,
        };
        known.unwrap_or_else(|| Self::leaf(atom.clone()))
    }
}

/// A float counts as the decimal that it spells.
impl From<&Expression> for Formula {
    fn from(value: &Expression) -> Self {
        match value.quotient() {
            None => value.as_rational().cloned().unwrap_or_default().into(),
            Some(quotient) => Self::of_fraction(
                &quotient.fraction,
                &Vec::from_iter(quotient.atoms.iter().map(Self::of_atom)),
            ),
        }
    }
}

/// Where the exact values of some numbers come from, when they are asked for.
pub trait ExactSource: Any + Send + Sync {
    fn ball(&self, index: usize, precision: u64) -> Option<Ball>;
    fn algebraic(&self, index: usize) -> Option<Algebraic>;
    fn expression(&self, index: usize) -> Option<Expression>;
}

/// A real algebraic number whose enclosures are far cheaper than its exact form.
pub struct ExactNumber {
    pub source: Arc<dyn ExactSource>,
    pub index: usize,
}

impl std::fmt::Debug for ExactNumber {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?}", self.interval())
    }
}

impl Leaf for ExactNumber {
    fn key(&self) -> u64 {
        self.interval().low.to_f64().to_bits()
    }

    fn equals(&self, other: &dyn Leaf) -> bool {
        (other as &dyn Any)
            .downcast_ref::<Self>()
            .is_some_and(|other| {
                Arc::ptr_eq(&self.source, &other.source) && self.index == other.index
            })
    }

    fn enclosure(&self, precision: u64) -> Option<Ball> {
        self.source.ball(self.index, precision.max(128))
    }

    fn is_constant(&self) -> bool {
        true
    }
}

/// Algebraic numbers, as far as a formula stays among them.
pub struct ExactNumbers;

impl Arithmetic for ExactNumbers {
    type Value = Option<Algebraic>;

    fn constant(&self, value: &Formula) -> Option<Algebraic> {
        let mut known: Map<&Formula, Option<Algebraic>> = Map::default();
        for node in Formula::walk([value], |_| true) {
            let own = match (node.as_leaf::<ExactNumber>(), node.as_leaf::<Atom>()) {
                (Some(number), _) => number.source.algebraic(number.index),
                (_, Some(atom)) => Expression::from(atom.clone()).to_algebraic().ok(),
                _ => self.node(node.node(), |child| known[child].clone()),
            };
            known.insert(node, own);
        }
        known.remove(value)?
    }

    fn number(&self, value: &Rational) -> Option<Algebraic> {
        Some(value.clone().into())
    }

    fn undefined(&self) -> Option<Algebraic> {
        None
    }

    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        Some(Algebraics.add(a.as_ref()?, b.as_ref()?))
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        Some(Algebraics.mul(a.as_ref()?, b.as_ref()?))
    }

    fn pow(&self, base: &Self::Value, Exponent { exact, .. }: &Exponent) -> Self::Value {
        let degree = exact
            .denominator()
            .to_u64()
            .filter(|degree| *degree <= MAX_ROOT_DEGREE)?;
        let root = if degree == 1 {
            base.clone()?
        } else {
            Some(base.as_ref()?.root(degree as u32)).filter(Algebraic::is_real)?
        };
        let power = Algebraics.pow(&root, exact.numerator().abs().to_u64()?);
        if exact.is_negative() {
            Algebraics.inverse(&power)
        } else {
            Some(power)
        }
    }

    fn apply(&self, function: Function, x: &Self::Value, _: &Self::Value) -> Self::Value {
        let is_zero = x.as_ref()?.is_zero();
        self.number(
            Some(Formula::zero().through(function))
                .filter(|_| {
                    is_zero && !matches!(function, Function::Min | Function::Max | Function::Power)
                })?
                .as_number()?,
        )
    }

    fn case(
        &self,
        comparison: Comparison,
        test: &Self::Value,
        yes: &Self::Value,
        no: &Self::Value,
    ) -> Self::Value {
        if comparison.holds(test.as_ref()?.sign()) {
            yes
        } else {
            no
        }
        .clone()
    }
}

/// Multiplies formulas out, each node once.
#[derive(Default)]
pub struct Expander {
    known: Map<Formula, Expression>,
    /// A constant that is only known by its enclosures becomes a float of so many digits.
    digits: Option<u32>,
}

pub fn expand(formula: &Formula) -> Result<Expression> {
    Expander::default().expand(formula)
}

impl Formula {
    /// Whether some number in it has no exact form.
    pub fn is_only_enclosed(&self) -> bool {
        let is_enclosed = |node: &&Self| {
            node.is_constant()
                && matches!(node.node(), Node::Leaf(_))
                && node.as_leaf::<Atom>().is_none()
                && node.as_leaf::<ExactNumber>().is_none()
        };
        Self::walk([self], |_| true).iter().any(is_enclosed)
    }
}

impl Expander {
    pub fn with_floats(digits: u32) -> Self {
        Self {
            digits: Some(digits),
            ..Self::default()
        }
    }

    pub fn expand_all<'a>(
        &mut self,
        formulas: impl IntoIterator<Item = &'a Formula>,
    ) -> Result<Vec<Expression>> {
        formulas
            .into_iter()
            .map(|formula| self.expand(formula))
            .collect()
    }

    pub fn expand(&mut self, formula: &Formula) -> Result<Expression> {
        if let Some(known) = self.known.get(formula) {
            return Ok(known.clone());
        }
        checkpoint();
        let value = match (self.digits, formula.node()) {
            (_, Node::Number(value)) => return Ok(value.clone().into()),
            (Some(digits), _) if formula.is_constant() && !formula.is_plain_number() => {
                formula.to_float(digits)?
            }
            (_, Node::Sum(terms)) => {
                let terms = terms.iter().map(|(term, factor)| {
                    Ok(self.expand(term)? * Expression::from(factor.clone()))
                });
                Expression::sum(terms.collect::<Result<Vec<_>>>()?)
            }
            (_, Node::Product(factors)) => {
                let factors = factors
                    .iter()
                    .map(|(base, exponent)| self.expand(base)?.power(&exponent.clone().into()));
                Expression::product(factors.collect::<Result<Vec<_>>>()?)
            }
            (_, Node::Apply(function, arguments)) => {
                application(*function, self.expand_all(arguments)?)?
            }
            (_, Node::Case(comparison, [test, yes, no])) => {
                let test = self.expand(test)?;
                Expression::case(test, *comparison, |holds| {
                    match if holds { yes } else { no } {
                        idle if idle.is_undefined() => Ok(Expression::symbol("undefined")),
                        value => self.expand(value),
                    }
                })?
            }
            (_, Node::Undefined) => return Err(Error::division_by_zero()),
            (_, Node::Unknown(_) | Node::Leaf(_)) => {
                let named = formula
                    .as_leaf::<Symbol>()
                    .cloned()
                    .map(Expression::from)
                    .or_else(|| Some(formula.as_leaf::<Atom>()?.clone().into()));
                let exact = || {
                    formula
                        .as_leaf::<ExactNumber>()
                        .and_then(|number| number.source.expression(number.index))
                };
                named
                    .or_else(exact)
                    .ok_or_else(|| Error::unable("a number is known only by its digits"))?
            }
        };
        self.known.insert(formula.clone(), value.clone());
        Ok(value)
    }
}

impl Formula {
    /// Whether it is a constant with an exact form that is short to write.
    pub fn is_plain_number(&self) -> bool {
        let nodes = Self::walk([self], |_| true);
        let is_steep = |node: &&Self| {
            node.factors()
                .iter()
                .any(|factor| factor.1.denominator().bits() > 3)
        };
        self.is_constant()
            && nodes.len() <= 12
            && !self.is_only_enclosed()
            && !nodes.iter().any(is_steep)
    }

    /// Of a real constant, with every digit right.
    pub fn to_float(&self, digits: u32) -> Result<Expression> {
        let decimal = self.decimal(digits).ok_or_else(|| {
            Error::invalid(format!("{} is no real number", super::as_written(self)))
        })?;
        Ok(if decimal.mantissa.is_zero() {
            Expression::zero()
        } else {
            Expression::float(decimal.to_rational(), digits)
        })
    }
}

fn application(function: Function, mut arguments: Vec<Expression>) -> Result<Expression> {
    match function {
        Function::Pi => Ok(Expression::pi()),
        Function::Infinity => Ok(Expression::infinity()),
        Function::Delay => Ok(arguments.swap_remove(0)),
        Function::ExponentialMoment(order) => {
            let (x, growth) = (
                arguments[0].clone(),
                Expression::apply(expression::Function::Exp, arguments)?,
            );
            (0..=order).try_fold(Expression::one(), |lower, k| {
                (&growth - lower * Expression::from(i64::from(k.max(1)))).divide(&x)
            })
        }
        _ => {
            let own = SHARED
                .iter()
                .find(|pair| pair.1 == function)
                .map(|pair| pair.0.clone());
            Expression::apply(
                own.unwrap_or_else(|| expression::Function::Named(Symbol::new(function.name()))),
                arguments,
            )
        }
    }
}

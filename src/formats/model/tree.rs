//! Formulas as files write them: trees over SBML's subset of MathML.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Math;
use crate::algebra::arith::{Comparison, Rational};

/// Deeper nesting is refused, so that no file overflows the stack.
pub const MAX_DEPTH: usize = 2000;

#[derive(Clone, Debug, PartialEq)]
pub enum Tree {
    Number(Rational),
    Name(String),
    Apply(Operator, Vec<Tree>),
    /// A function that the model defines, or one of the elementary functions, by its MathML name.
    Call(String, Vec<Tree>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Plus,
    Minus,
    Times,
    Divide,
    Power,
    /// Value, condition, value, condition, .., and perhaps a last value for all other cases.
    Piecewise,
    Compare(Comparison),
    And,
    Or,
    Xor,
    Not,
    Implies,
    Delay,
    RateOf,
    Time,
    Pi,
    Infinity,
    NotANumber,
}

impl Operator {
    /// The operator that MathML, and Antimony's call notation, spell so.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "plus" => Self::Plus,
            "minus" => Self::Minus,
            "times" => Self::Times,
            "divide" => Self::Divide,
            "power" | "pow" => Self::Power,
            "piecewise" => Self::Piecewise,
            "eq" => Self::Compare(Comparison::Equal),
            "neq" => Self::Compare(Comparison::NotEqual),
            "lt" => Self::Compare(Comparison::Less),
            "leq" => Self::Compare(Comparison::LessOrEqual),
            "gt" => Self::Compare(Comparison::Greater),
            "geq" => Self::Compare(Comparison::GreaterOrEqual),
            "and" => Self::And,
            "or" => Self::Or,
            "xor" => Self::Xor,
            "not" => Self::Not,
            "implies" => Self::Implies,
            "delay" => Self::Delay,
            "rateOf" => Self::RateOf,
            _ => return None,
        })
    }

    pub fn of(self, arguments: impl IntoIterator<Item = Tree>) -> Tree {
        Tree::Apply(self, arguments.into_iter().collect())
    }
}

impl Tree {
    pub fn name(name: impl Into<String>) -> Self {
        Self::Name(name.into())
    }

    /// The constant that MathML and Antimony spell so.
    pub fn constant(name: &str) -> Option<Self> {
        Some(match name {
            "pi" => Operator::Pi.of([]),
            "exponentiale" => Self::from(1).through("exp"),
            // SBML Level 3 fixes this older value.
            "avogadro" => Self::Number(Rational::from(602_214_179) * Rational::from(10).pow(15)),
            "true" => Self::from(1),
            "false" => Self::from(0),
            "infinity" | "inf" | "INF" => Operator::Infinity.of([]),
            "notanumber" | "nan" | "NaN" => Operator::NotANumber.of([]),
            _ => return None,
        })
    }

    /// A number as it is written, with any sign.
    pub fn as_number(&self) -> Option<Rational> {
        match self {
            Self::Number(value) => Some(value.clone()),
            Self::Apply(Operator::Minus, parts) if parts.len() == 1 => Some(-parts[0].as_number()?),
            _ => None,
        }
    }

    /// The elementary function of that name, applied to this.
    pub fn through(self, function: &str) -> Self {
        Self::Call(function.to_owned(), vec![self])
    }

    pub fn power(self, exponent: impl Into<Self>) -> Self {
        Operator::Power.of([self, exponent.into()])
    }

    pub fn at(self, line: usize) -> Math {
        Math {
            formula: self,
            line,
        }
    }

    pub fn for_each_name(&mut self, visit: &mut dyn FnMut(&mut String)) {
        match self {
            Self::Number(_) => {}
            Self::Name(name) => visit(name),
            Self::Apply(_, arguments) | Self::Call(_, arguments) => {
                for argument in arguments {
                    argument.for_each_name(visit);
                }
            }
        }
    }

    pub fn replace(&mut self, image: impl FnOnce(Self) -> Self) {
        *self = image(std::mem::replace(self, 0.into()));
    }

    /// With the image of each part in its place, from the leaves up.
    pub fn rewritten(self, image: &mut dyn FnMut(Self) -> Self) -> Self {
        let mut all = |parts: Vec<Self>| {
            parts
                .into_iter()
                .map(|part| part.rewritten(image))
                .collect()
        };
        let whole = match self {
            Self::Apply(operator, parts) => Self::Apply(operator, all(parts)),
            Self::Call(name, parts) => Self::Call(name, all(parts)),
            leaf => leaf,
        };
        image(whole)
    }

    /// Appends to a sum or a product, which keeps long chains flat.
    fn joined(self, operator: Operator, other: Self) -> Self {
        match self {
            Self::Apply(outer, mut arguments) if outer == operator => {
                arguments.push(other);
                Self::Apply(operator, arguments)
            }
            first => operator.of([first, other]),
        }
    }
}

impl From<i64> for Tree {
    fn from(value: i64) -> Self {
        Self::Number(value.into())
    }
}

impl From<Rational> for Tree {
    fn from(value: Rational) -> Self {
        Self::Number(value)
    }
}

impl Neg for Tree {
    type Output = Self;

    fn neg(self) -> Self {
        Operator::Minus.of([self])
    }
}

impl<T: Into<Tree>> Add<T> for Tree {
    type Output = Self;

    fn add(self, other: T) -> Self {
        self.joined(Operator::Plus, other.into())
    }
}

impl<T: Into<Tree>> Sub<T> for Tree {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self.joined(Operator::Plus, -other.into())
    }
}

impl<T: Into<Tree>> Mul<T> for Tree {
    type Output = Self;

    fn mul(self, other: T) -> Self {
        self.joined(Operator::Times, other.into())
    }
}

impl<T: Into<Tree>> Div<T> for Tree {
    type Output = Self;

    fn div(self, other: T) -> Self {
        let inverse = Operator::Divide.of([1.into(), other.into()]);
        self.joined(Operator::Times, inverse)
    }
}

//! Relations and the formulas built from them, which stay undecided until a truth value is needed.

use std::rc::Rc;

use crate::algebra::arith::Comparison;
use crate::control::{Error, Result};
use crate::language::Value;
use crate::language::evaluation::stack;
use crate::symbolic::expression::Symbol;

pub struct Relation {
    pub left: Value,
    pub comparison: Comparison,
    pub right: Value,
}

/// The leaves are relations: `not` is pushed into them.
pub enum Formula {
    And(Vec<Value>),
    Or(Vec<Value>),
    Quantified(Quantifier, Vec<Symbol>, Value),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Exists,
    ForAll,
}

impl Relation {
    /// Its truth, if that is the same whatever its names stand for.
    fn settled(&self) -> Result<Option<bool>> {
        let sides = self.left.to_expression().zip(self.right.to_expression());
        if let Comparison::Equal | Comparison::NotEqual = self.comparison {
            let equal = self.left.equals(&self.right);
            let open = !equal
                && sides.is_some_and(|(a, b)| {
                    !(a.is_constant() && b.is_constant() || (a - b).is_constant())
                });
            return Ok((!open).then_some(equal == (self.comparison == Comparison::Equal)));
        }
        let order = match (sides, &self.left, &self.right) {
            (Some((a, b)), ..) => a.compare(&b)?,
            (None, Value::String(a), Value::String(b)) => Some(a.cmp(b)),
            (None, a, b) => {
                let message = format!(
                    "`{}` cannot compare {} with {}",
                    self.comparison,
                    a.described(),
                    b.described()
                );
                return Err(Error::invalid(message));
            }
        };
        Ok(order.map(|order| self.comparison.holds(order.into())))
    }

    /// As `settled`, but two different expressions are unequal.
    fn truth(&self) -> Result<Option<bool>> {
        match self.comparison {
            Comparison::Equal => Ok(Some(self.left.equals(&self.right))),
            Comparison::NotEqual => Ok(Some(!self.left.equals(&self.right))),
            _ => self.settled(),
        }
    }
}

impl Formula {
    pub fn word(&self) -> &'static str {
        match self {
            Self::And(_) => "and",
            Self::Or(_) => "or",
            Self::Quantified(Quantifier::Exists, ..) => "exists",
            Self::Quantified(Quantifier::ForAll, ..) => "forall",
        }
    }

    pub fn operands(&self) -> Vec<Value> {
        match self {
            Self::And(parts) | Self::Or(parts) => parts.clone(),
            Self::Quantified(_, bound, body) => {
                vec![Value::list(bound.iter().cloned()), body.clone()]
            }
        }
    }
}

impl From<Formula> for Value {
    fn from(formula: Formula) -> Self {
        Self::Formula(Rc::new(formula))
    }
}

impl Value {
    pub fn and(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(parts, false)
    }

    pub fn or(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(parts, true)
    }

    /// `and` or `or`: whichever a part with the truth value `decisive` decides.
    pub fn junction(parts: impl IntoIterator<Item = Self>, decisive: bool) -> Self {
        let mut open = Vec::new();
        for part in parts {
            match &part {
                Self::Boolean(truth) if *truth == decisive => return part,
                Self::Boolean(_) => {}
                Self::Formula(formula) => match (&**formula, decisive) {
                    (Formula::And(inner), false) | (Formula::Or(inner), true) => {
                        open.extend_from_slice(inner)
                    }
                    _ => open.push(part),
                },
                _ => open.push(part),
            }
        }
        match open.len() {
            0 => Self::Boolean(!decisive),
            1 => open.remove(0),
            _ if decisive => Formula::Or(open).into(),
            _ => Formula::And(open).into(),
        }
    }

    pub fn is_formula(&self) -> bool {
        matches!(
            self,
            Self::Boolean(_) | Self::Relation(_) | Self::Formula(_)
        )
    }

    fn no_condition(&self) -> Error {
        Error::invalid(format!(
            "expected a condition, but got {}",
            self.described()
        ))
    }

    /// A truth value if this is a relation that needs no name's value, and else the formula itself.
    pub fn settle(self) -> Result<Self> {
        match &self {
            Self::Relation(relation) => Ok(relation.settled()?.map_or(self.clone(), Self::Boolean)),
            Self::Boolean(_) | Self::Formula(_) => Ok(self),
            _ => Err(self.no_condition()),
        }
    }

    pub fn negated(&self) -> Result<Self> {
        stack::guard();
        let all = |parts: &[Self]| parts.iter().map(Self::negated).collect::<Result<Vec<_>>>();
        Ok(match self {
            Self::Boolean(truth) => Self::Boolean(!truth),
            Self::Relation(relation) => Self::relation(
                relation.left.clone(),
                relation.comparison.negated(),
                relation.right.clone(),
            ),
            Self::Formula(formula) => match &**formula {
                Formula::And(parts) => Self::or(all(parts)?),
                Formula::Or(parts) => Self::and(all(parts)?),
                Formula::Quantified(quantifier, bound, body) => {
                    let dual = match quantifier {
                        Quantifier::Exists => Quantifier::ForAll,
                        Quantifier::ForAll => Quantifier::Exists,
                    };
                    Formula::Quantified(dual, bound.clone(), body.negated()?).into()
                }
            },
            _ => return Err(self.no_condition()),
        })
    }

    /// `None` for an inequality between expressions with names, and for a quantifier.
    pub fn truth(&self) -> Result<Option<bool>> {
        stack::guard();
        let (parts, decisive) = match self {
            Self::Boolean(truth) => return Ok(Some(*truth)),
            Self::Relation(relation) => return relation.truth(),
            Self::Formula(formula) => match &**formula {
                Formula::And(parts) => (parts, false),
                Formula::Or(parts) => (parts, true),
                Formula::Quantified(..) => return Ok(None),
            },
            _ => return Err(self.no_condition()),
        };
        let mut verdict = Some(!decisive);
        for part in parts {
            match part.truth()? {
                Some(truth) if truth == decisive => return Ok(Some(decisive)),
                Some(_) => {}
                None => verdict = None,
            }
        }
        Ok(verdict)
    }

    pub fn decide(&self) -> Result<bool> {
        self.truth()?
            .ok_or_else(|| Error::invalid(format!("cannot decide whether {}", self.brief())))
    }
}

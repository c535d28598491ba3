//! `for` and `while`.

use super::frame::{Flow, Frame};
use crate::algebra::arith::{Comparison, Rational};
use crate::control::checkpoint;
use crate::language::syntax::ast::{Echo, Loop, Node};
use crate::language::{Fault, Items, Outcome, Value};
use crate::symbolic::expression::Expression;

enum Counter {
    Items { items: Items, position: usize },
    Numbers(Box<Count>),
}

struct Count {
    next: Expression,
    step: Expression,
    last: Option<Expression>,
    /// How a value that the body runs with compares to `last`.
    within: Comparison,
}

impl Frame<'_> {
    pub fn run_loop(&self, head: &Loop, echo: Echo) -> Outcome<Flow> {
        let mut counter = self.counter(head)?;
        loop {
            checkpoint();
            let (value, goes_on) = counter.advance()?;
            if let (Some(name), Some(value)) = (head.variable, value) {
                self.assign_name(name, value)?;
            }
            if !goes_on
                || !head
                    .condition
                    .as_ref()
                    .map_or(Ok(true), |condition| self.test(condition))?
            {
                return Ok(Flow::nothing());
            }
            match self.block(&head.body, echo)? {
                Flow::Break => return Ok(Flow::nothing()),
                Flow::Return(value) => return Ok(Flow::Return(value)),
                Flow::Done(_) | Flow::Next => {}
            }
        }
    }

    fn counter(&self, head: &Loop) -> Outcome<Counter> {
        let number = |node: &Node, value: &Value| {
            let cause = || {
                Fault::new(format!(
                    "a loop's bound must be a number, but got {}",
                    value.described()
                ))
                .at(node.span)
            };
            value
                .to_expression()
                .filter(Expression::is_constant)
                .ok_or_else(cause)
        };
        let bound = |node: &Option<Node>| {
            node.as_ref()
                .map(|node| number(node, &self.evaluate(node)?))
                .transpose()
        };
        let (next, last) = match &head.within {
            Some(node) => match self.evaluate(node)? {
                Value::Range(ends) => (number(node, &ends[0])?, Some(number(node, &ends[1])?)),
                whole => {
                    return Ok(Counter::Items {
                        items: whole.operands(),
                        position: 0,
                    });
                }
            },
            None => (
                bound(&head.from)?.unwrap_or_else(Expression::one),
                bound(&head.to)?,
            ),
        };
        let step = head
            .by
            .as_ref()
            .map_or(Ok(Rational::from(1)), |node| self.step(node))?;
        let within = if step.is_positive() {
            Comparison::LessOrEqual
        } else {
            Comparison::GreaterOrEqual
        };
        Ok(Counter::Numbers(Box::new(Count {
            next,
            step: step.into(),
            last,
            within,
        })))
    }
}

impl Counter {
    /// The variable's next value, and whether the body runs with it. A count ends one step past its bound.
    fn advance(&mut self) -> Outcome<(Option<Value>, bool)> {
        match self {
            Self::Items { items, position } => {
                *position += 1;
                Ok((items.get(*position - 1).cloned(), *position <= items.len()))
            }
            Self::Numbers(count) => {
                let following = &count.next + &count.step;
                let value = std::mem::replace(&mut count.next, following);
                let goes_on = match &count.last {
                    Some(last) => value
                        .compare(last)?
                        .is_some_and(|order| count.within.holds(order.into())),
                    None => true,
                };
                Ok((Some(value.into()), goes_on))
            }
        }
    }
}

//! Evaluating a rate law into the formula graph, without multiplying it out.

use super::frame::Frame;
use super::scope::Slot;
use crate::language::syntax::ast::{Action, Application, Kind, Node};
use crate::language::{Argument, Fault, Operator, Outcome, Value};
use crate::numerics::graph::{Formula, Function};
use crate::symbolic::expression;

/// A procedure that calls itself is run as usual below this depth.
const MAX_INLINED_DEPTH: u32 = 16;

impl Argument {
    /// A condition as a formula that is 1 where it holds, and else 0.
    pub fn tests(&self) -> Outcome<Formula> {
        use crate::language::Formula::{And, Or};
        let all = |parts: &[Value]| {
            parts
                .iter()
                .map(|part| self.with(part.clone()).tests())
                .collect::<Outcome<Vec<_>>>()
        };
        let (zero, one) = (Formula::zero(), Formula::one());
        match &self.value {
            Value::Boolean(truth) => Ok(i64::from(*truth).into()),
            Value::Relation(relation) => {
                let difference = self.with(relation.left.clone()).expression()?
                    - self.with(relation.right.clone()).expression()?;
                Ok(difference.sign()?.map_or_else(
                    || Formula::from(&difference).holds(relation.comparison),
                    |sign| i64::from(relation.comparison.holds(sign)).into(),
                ))
            }
            Value::Formula(inner) if let And(parts) = &**inner => Ok(all(parts)?
                .iter()
                .rfold(one, |rest, first| first.choose(&rest, &zero))),
            Value::Formula(inner) if let Or(parts) = &**inner => Ok(all(parts)?
                .iter()
                .rfold(zero, |rest, first| first.choose(&one, &rest))),
            _ => Err(self.expected("a condition such as `x > 0`")),
        }
    }
}

impl Frame<'_> {
    /// The value of a scalar. What goes wrong is explained as it would be outside a network.
    pub fn written(&self, node: &Node) -> Outcome<Formula> {
        match self.as_written(node) {
            Ok(formula) if !formula.is_undefined() => Ok(formula),
            Err(fault) if fault.error().is_stop() => Err(fault),
            _ => self.evaluated(node),
        }
    }

    fn evaluated(&self, node: &Node) -> Outcome<Formula> {
        let value = self.evaluate(node)?;
        let finite = value
            .to_expression()
            .filter(|scalar| scalar.as_infinity().is_none());
        let fault = || {
            Fault::new(format!(
                "expected a finite expression, but got {}",
                value.described()
            ))
            .at(node.span)
        };
        Ok((&finite.ok_or_else(fault)?).into())
    }

    fn as_written(&self, node: &Node) -> Outcome<Formula> {
        super::stack::guard();
        let both = |pair: &[Node; 2]| {
            Outcome::Ok((self.as_written(&pair[0])?, self.as_written(&pair[1])?))
        };
        Ok(match &node.kind {
            Kind::Chain(links)
                if links[1..].iter().all(|link| {
                    matches!(
                        link.0,
                        Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide
                    )
                }) =>
            {
                let part = |(index, (operator, operand)): (usize, &(Operator, Node))| {
                    let is_inverted =
                        index > 0 && matches!(operator, Operator::Subtract | Operator::Divide);
                    Ok((
                        self.as_written(operand)?,
                        if is_inverted { -1 } else { 1 }.into(),
                    ))
                };
                let parts = links
                    .iter()
                    .enumerate()
                    .map(part)
                    .collect::<Outcome<Vec<_>>>()?;
                if matches!(links[links.len() - 1].0, Operator::Add | Operator::Subtract) {
                    Formula::combination(parts)
                } else {
                    Formula::powers(parts)
                }
            }
            Kind::Binary(Operator::Power, pair) => {
                both(pair).map(|(base, exponent)| base.power(&exponent))?
            }
            Kind::Negate(operand) => -self.as_written(operand)?,
            Kind::Call(application) => match self.written_call(application)? {
                Some(formula) => formula,
                None => self.evaluated(node)?,
            },
            _ => self.evaluated(node)?,
        })
    }

    /// A condition as a truth value.
    pub fn written_test(&self, node: &Node) -> Outcome<Formula> {
        let (zero, one) = (Formula::zero(), Formula::one());
        match &node.kind {
            Kind::Relation(comparison, pair) => {
                Ok((self.as_written(&pair[0])? - self.as_written(&pair[1])?).holds(*comparison))
            }
            Kind::And(parts) => parts.iter().try_rfold(one, |rest, first| {
                Ok(self.written_test(first)?.choose(&rest, &zero))
            }),
            Kind::Or(parts) => parts.iter().try_rfold(zero, |rest, first| {
                Ok(self.written_test(first)?.choose(&one, &rest))
            }),
            Kind::Not(operand) => Ok(self.written_test(operand)?.choose(&zero, &one)),
            _ => Argument::new(self.evaluate(node)?, "piecewise", node.span).tests(),
        }
    }

    fn written_cases(&self, parts: &[Node]) -> Outcome<Formula> {
        let [condition, value, rest @ ..] = parts else {
            return parts
                .first()
                .map_or_else(|| Ok(Formula::zero()), |last| self.as_written(last));
        };
        Ok(self
            .written_test(condition)?
            .choose(&self.as_written(value)?, &self.written_cases(rest)?))
    }

    /// `None` for a call that has to be run.
    fn written_call(&self, Application { head, items }: &Application) -> Outcome<Option<Formula>> {
        use expression::Function::*;
        let Some(name) = head.as_name() else {
            return Ok(None);
        };
        if let Some(Value::Procedure(procedure)) = self.assigned(name)? {
            let definition = &procedure.definition;
            let is_plain = definition
                .parameters
                .iter()
                .all(|parameter| parameter.kind.is_none())
                && definition.locals.is_empty()
                && definition.assigned.is_empty()
                && !definition.variadic;
            let [statement] = &definition.body[..] else {
                return Ok(None);
            };
            let (Action::Evaluate(body), true) = (
                &statement.action,
                is_plain && self.depth < MAX_INLINED_DEPTH && procedure.remembered.len() == 0,
            ) else {
                return Ok(None);
            };
            let arguments = self.evaluate_all(items)?;
            if arguments.len() != definition.parameters.len() {
                return Ok(None);
            }
            let outer = Frame {
                source: &procedure.origin,
                scope: procedure.scope.clone(),
                home: procedure.home,
                depth: self.depth + 1,
                interpreter: self.interpreter,
            };
            let slots = definition
                .parameters
                .iter()
                .zip(arguments)
                .map(|(parameter, value)| (parameter.name, Slot::Bound(value)));
            return outer.nested(slots.collect()).as_written(body).map(Some);
        }
        let arguments = || {
            items
                .iter()
                .map(|item| self.as_written(item))
                .collect::<Outcome<Vec<_>>>()
        };
        let functions = [
            Exp, Ln, Sin, Cos, Tan, Arctan, Sinh, Cosh, Tanh, Abs, Sign, Floor, Ceil, Min, Max,
        ];
        Ok(match (name.text(), items.len()) {
            ("piecewise", _) => Some(self.written_cases(items)?),
            ("sqrt", 1) => Some(arguments()?[0].sqrt()),
            ("delay", 2) => Some(Formula::apply(Function::Delay, &arguments()?)),
            ("factorial", 1) => Some(Formula::apply(Function::Factorial, &arguments()?)),
            (word, _) => match functions.iter().find(|function| function.name() == word) {
                Some(function) => Formula::of_function(function, &arguments()?),
                None => None,
            },
        })
    }
}

//! Running an expression over an index: `seq`, `add`, `mul` and `$`.

use super::frame::Frame;
use super::limits;
use super::scope::Slot;
use crate::algebra::arith::Rational;
use crate::control::checkpoint;
use crate::language::syntax::ast::Node;
use crate::language::{Fault, Outcome, Value};

impl Frame<'_> {
    /// Gives `take` the value of `body` for each value of `i = a..b`, or of `i = collection`.
    pub fn iterate(
        &self,
        body: &Node,
        control: &Node,
        step: Option<&Node>,
        take: &mut dyn FnMut(Value) -> Outcome<()>,
    ) -> Outcome<()> {
        let Some((name, extent)) = control
            .as_equation()
            .and_then(|[name, extent]| Some((name.as_name()?, extent)))
        else {
            return Err(Fault::new("expected `i = a..b` or `i = list` here").at(control.span));
        };
        // A scope for each value, so that a closure made in the body keeps the one it saw.
        self.each(extent, step, &mut |value| {
            take(
                self.nested(vec![(name, Slot::Bound(value))])
                    .evaluate(body)?,
            )
        })
    }

    /// Gives `take` each number of a range, or each operand of another value.
    pub fn each(
        &self,
        extent: &Node,
        step: Option<&Node>,
        take: &mut dyn FnMut(Value) -> Outcome<()>,
    ) -> Outcome<()> {
        let whole = self.evaluate(extent)?;
        let Value::Range(ends) = &whole else {
            if let Some(step) = step {
                return Err(Fault::new("a step needs a range").at(step.span));
            }
            return whole.operands().iter().try_for_each(|item| {
                checkpoint();
                take(item.clone())
            });
        };
        let step = step.map_or(Ok(Rational::from(1)), |step| self.step(step))?;
        let [low, high] = [&ends[0], &ends[1]].map(|end| {
            rational(end, "the ends of the range").map_err(|fault| fault.at(extent.span))
        });
        let mut index = low?;
        let last = ((high? - &index) / &step).floor();
        let count = if last.is_negative() {
            0
        } else {
            last.to_u64()
                .map_or(usize::MAX, |last| (last as usize).saturating_add(1))
        };
        limits::check_items(count).map_err(|error| Fault::from(error).at(extent.span))?;
        for _ in 0..count {
            checkpoint();
            take(index.clone().into())?;
            index += &step;
        }
        Ok(())
    }

    pub fn step(&self, node: &Node) -> Outcome<Rational> {
        match rational(&self.evaluate(node)?, "the step") {
            Ok(step) if step.is_zero() => Err(Fault::new("the step is zero")),
            other => other,
        }
        .map_err(|fault| fault.at(node.span))
    }

    /// `e $ n` and `e $ i = a..b`.
    pub fn repeat(&self, [body, control]: &[Node; 2]) -> Outcome<Value> {
        let mut items = Vec::new();
        if control.as_equation().is_some() {
            self.iterate(body, control, None, &mut |value| {
                Ok(value.splice_into(&mut items)?)
            })?;
            return Ok(Value::sequence(items));
        }
        let (item, count) = (self.evaluate(body)?, self.evaluate(control)?);
        let Some(count) = count.as_integer().filter(|count| !count.is_negative()) else {
            return Err(
                Fault::new(format!("`$` needs a count, but got {}", count.described()))
                    .at(control.span),
            );
        };
        let count = count.to_u64().map_or(usize::MAX, |count| count as usize);
        limits::check_items(count.saturating_mul(item.spread().len().max(1)))?;
        Ok(Value::sequence(std::iter::repeat_n(item, count)))
    }
}

fn rational(value: &Value, role: &str) -> Outcome<Rational> {
    let number = value
        .to_expression()
        .and_then(|expression| expression.exact().as_rational().cloned());
    number.ok_or_else(|| {
        Fault::new(format!(
            "{role} must be rational, but got {}",
            value.described()
        ))
    })
}

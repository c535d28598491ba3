//! Sums and products of many operands, in linear time.

use std::collections::HashMap;

use super::frame::Frame;
use crate::algebra::arith::{Integer, Integers, Rational};
use crate::algebra::poly::{Layout, Terms};
use crate::control::checkpoint;
use crate::control::limits::MAX_EXPONENT;
use crate::language::syntax::Name;
use crate::language::syntax::ast::{Kind, Node};
use crate::language::{Fault, Operator, Outcome, Value, fold, operate};
use crate::symbolic::expression::{Expression, Variables};

/// From this many terms on, a sum is first tried as a polynomial that is written out.
const LONG_SUM: usize = 16;

/// Operands are combined in batches of this many, so that a long sum needs little memory.
const BATCH: usize = 1 << 14;

/// Operands that wait to be added, or multiplied, all together.
pub struct Accumulator {
    operator: Operator,
    combined: Vec<Value>,
    batch: Vec<Value>,
}

impl Accumulator {
    pub fn new(operator: Operator) -> Self {
        Self {
            operator,
            combined: Vec::new(),
            batch: Vec::new(),
        }
    }

    pub fn push(&mut self, operand: Value) -> Outcome<()> {
        self.batch.push(operand);
        if self.batch.len() >= BATCH {
            self.combined
                .push(fold(self.operator, std::mem::take(&mut self.batch))?);
        }
        Ok(())
    }

    /// The result so far, which leaves it empty.
    pub fn take(&mut self) -> Outcome<Value> {
        let mut operands = std::mem::take(&mut self.batch);
        operands.splice(0..0, self.combined.drain(..));
        Ok(fold(self.operator, operands)?)
    }
}

impl Frame<'_> {
    pub fn chain(&self, links: &[(Operator, Node)]) -> Outcome<Value> {
        let is_sum = matches!(links[1].0, Operator::Add | Operator::Subtract);
        if is_sum
            && links.len() >= LONG_SUM
            && let Some(polynomial) = WrittenPolynomial::read(self, links)
        {
            return Ok(polynomial.into());
        }
        let (start, mut total) = (links[0].1.span, self.evaluate(&links[0].1)?);
        let joining = if is_sum {
            Operator::Add
        } else {
            Operator::Multiply
        };
        let mut waiting = Accumulator::new(joining);
        let settle = |total: Value, waiting: &mut Accumulator| match waiting.batch.is_empty()
            && waiting.combined.is_empty()
        {
            true => Ok(total),
            false => waiting.push(total).and_then(|()| waiting.take()),
        };
        for (operator, node) in &links[1..] {
            checkpoint();
            let may_wait = links.len() > 2 && matches!(total, Value::Scalar(_));
            match (operator, self.evaluate(node)?) {
                (_, scalar @ Value::Scalar(_)) if may_wait && *operator == joining => {
                    waiting.push(scalar)?
                }
                (Operator::Subtract, Value::Scalar(term)) if may_wait && is_sum => {
                    waiting.push((-term).into())?
                }
                (_, operand) => {
                    let combined = operate(*operator, &settle(total, &mut waiting)?, &operand);
                    total = combined.map_err(|error| Fault::from(error).at(start.to(node.span)))?;
                }
            }
        }
        settle(total, &mut waiting)
    }
}

/// A sum of numbers times powers of indeterminates, read without making a value of each factor.
/// Large results are saved and pasted in this form.
struct WrittenPolynomial<'a> {
    frame: &'a Frame<'a>,
    variables: Variables,
    positions: HashMap<Name, usize>,
    /// The variables and exponents of all terms, one term after another.
    powers: Vec<(usize, u32)>,
    /// Each term's coefficient, and where its powers start.
    terms: Vec<(Rational, usize)>,
}

impl<'a> WrittenPolynomial<'a> {
    /// `None` for any other sum. Nothing that could have an effect has been evaluated by then.
    fn read(frame: &'a Frame<'a>, links: &[(Operator, Node)]) -> Option<Expression> {
        let mut sum = Self {
            frame,
            variables: Variables::default(),
            positions: HashMap::new(),
            powers: Vec::new(),
            terms: Vec::new(),
        };
        for (operator, term) in links {
            checkpoint();
            let sign = match operator {
                Operator::Add => 1,
                Operator::Subtract => -1,
                _ => return None,
            };
            sum.terms.push((sign.into(), sum.powers.len()));
            sum.multiply(term)?;
        }
        Some(sum.finish())
    }

    /// Multiplies the last term by `factor`.
    fn multiply(&mut self, factor: &Node) -> Option<()> {
        match &factor.kind {
            Kind::Integer(_) | Kind::Number(_) => self.scale(&number(factor)?),
            Kind::Negate(inner) => self
                .scale(&Rational::from(-1))
                .and_then(|()| self.multiply(inner)),
            Kind::Chain(links) => {
                links
                    .iter()
                    .enumerate()
                    .try_for_each(|(position, (operator, node))| match operator {
                        _ if position == 0 => self.multiply(node),
                        Operator::Multiply => self.multiply(node),
                        Operator::Divide => self.scale(&number(node)?.inverse()?),
                        _ => None,
                    })
            }
            Kind::Power(name, exponent) => self
                .named(*name)
                .and_then(|variable| self.raise(variable, *exponent)),
            Kind::Binary(Operator::Power, parts) => match parts[1].kind {
                Kind::Integer(exponent) => self
                    .variable(&parts[0])
                    .and_then(|variable| self.raise(variable, exponent.try_into().ok()?)),
                _ => None,
            },
            _ => self
                .variable(factor)
                .and_then(|variable| self.raise(variable, 1)),
        }
    }

    fn scale(&mut self, factor: &Rational) -> Option<()> {
        self.terms.last_mut().map(|term| term.0 *= factor)
    }

    fn raise(&mut self, variable: usize, exponent: u32) -> Option<()> {
        let is_new = self.powers[self.terms.last()?.1..]
            .iter()
            .all(|power| power.0 != variable);
        (is_new && exponent <= MAX_EXPONENT).then(|| self.powers.push((variable, exponent)))
    }

    fn variable(&mut self, node: &Node) -> Option<usize> {
        match &node.kind {
            Kind::Name(name) => self.named(*name),
            Kind::Index(entry)
                if entry.head.as_name().is_some()
                    && entry.items.iter().all(|index| number(index).is_some()) =>
            {
                self.position_of(&self.frame.evaluate(node).ok()?)
            }
            _ => None,
        }
    }

    fn named(&mut self, name: Name) -> Option<usize> {
        if let Some(position) = self.positions.get(&name) {
            return Some(*position);
        }
        let position = self.position_of(&self.frame.look_up(name).ok()?)?;
        self.positions.insert(name, position);
        Some(position)
    }

    fn position_of(&mut self, value: &Value) -> Option<usize> {
        let is_exact = value.to_expression()?.digits().is_none();
        value
            .as_symbol()
            .filter(|_| is_exact)
            .map(|symbol| self.variables.push(symbol.clone().into()))
    }

    fn finish(self) -> Expression {
        let denominator: Integer =
            Rational::common_denominator(self.terms.iter().map(|term| &term.0));
        let largest = self.powers.iter().map(|power| power.1).max().unwrap_or(0);
        let mut terms = Terms::new(Layout::new(self.variables.len(), largest.into()));
        let ends = self
            .terms
            .iter()
            .skip(1)
            .map(|term| term.1)
            .chain([self.powers.len()]);
        for ((coefficient, start), end) in self.terms.iter().zip(ends) {
            checkpoint();
            terms.push(
                self.powers[*start..end].iter().copied(),
                coefficient.numerator_over(&denominator),
            );
        }
        self.variables.expression(&terms.finish(&Integers)) / Expression::from(denominator)
    }
}

fn number(node: &Node) -> Option<Rational> {
    match &node.kind {
        Kind::Integer(value) => Some((*value).into()),
        Kind::Number(value) => Some((**value).clone()),
        Kind::Negate(inner) => number(inner).map(|value| -value),
        _ => None,
    }
}

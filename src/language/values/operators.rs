//! The binary operators, on every kind of value that has them.

use super::order::set_contains;
use crate::algebra::arith::{Comparison, Integer, Sign};
use crate::control::{Error, Result};
use crate::language::evaluation::{limits, stack};
use crate::language::{Operator, Relation, Value};
use crate::symbolic::expression::Expression;
use crate::symbolic::expression::matrix::reduced;

pub fn operate(operator: Operator, left: &Value, right: &Value) -> Result<Value> {
    stack::guard();
    for side in [left, right] {
        if let Value::Object(object) = side
            && let Some(result) = object.operate(operator, left, right)
        {
            return result;
        }
    }
    let result = match (left, right) {
        (Value::Set(a), Value::Set(b)) => on_sets(operator, a, b).map(Ok),
        (Value::List(_), _) | (_, Value::List(_)) => on_lists(operator, left, right),
        (Value::Relation(_), _) | (_, Value::Relation(_)) => on_relations(operator, left, right),
        _ => left
            .to_expression()
            .zip(right.to_expression())
            .and_then(|(a, b)| on_scalars(operator, &a, &b)),
    };
    result.unwrap_or_else(|| {
        Err(Error::invalid(format!(
            "`{operator}` does not apply to {} and {}",
            left.described(),
            right.described()
        )))
    })
}

/// The sum (`Add`) or the product (`Multiply`) of many values, in linear time if they are scalars.
pub fn fold(operator: Operator, values: Vec<Value>) -> Result<Value> {
    if values.iter().all(|value| matches!(value, Value::Scalar(_))) {
        let scalars = values.iter().filter_map(Value::to_expression);
        return Ok(match operator {
            Operator::Multiply => Expression::product(scalars).into(),
            _ => Expression::sum(scalars).into(),
        });
    }
    values[1..]
        .iter()
        .try_fold(values[0].clone(), |total, value| {
            operate(operator, &total, value)
        })
}

fn on_scalars(operator: Operator, left: &Expression, right: &Expression) -> Option<Result<Value>> {
    let result = match operator {
        Operator::Add => Ok(left + right),
        Operator::Subtract => Ok(left - right),
        Operator::Multiply => Ok(left * right),
        Operator::Divide => left.divide(right),
        Operator::Power => left.power(right),
        Operator::Modulo => modulo(left, right),
        Operator::Union | Operator::Intersect | Operator::Minus => return None,
    };
    Some(result.map(Value::from))
}

/// Reduces a rational number, or each coefficient of a polynomial, into 0..|modulus|.
fn modulo(value: &Expression, modulus: &Expression) -> Result<Expression> {
    let Some(modulus) = modulus
        .as_integer()
        .map(Integer::abs)
        .filter(|modulus| !modulus.is_zero())
    else {
        return Err(Error::invalid(
            "the right side of `mod` must be a nonzero integer",
        ));
    };
    if let Some(integer) = value.as_integer() {
        return Ok(integer.modulo(&modulus).into());
    }
    reduced(&value.exact(), &modulus)
}

fn on_sets(operator: Operator, left: &[Value], right: &[Value]) -> Option<Value> {
    // Among canonical members a search by form is conclusive, which keeps the cost near linear.
    let canonical = || left.iter().chain(right).all(Value::is_canonical);
    let selected = |wanted: bool| {
        let canonical = canonical();
        let shared = |member: &Value| match canonical {
            true => super::order::position_in_set(right, member).is_ok(),
            false => set_contains(right, member),
        };
        Value::Set(
            left.iter()
                .filter(|member| shared(member) == wanted)
                .cloned()
                .collect::<Vec<_>>()
                .into(),
        )
    };
    match operator {
        Operator::Union => Some(Value::set(left.iter().chain(right).cloned())),
        Operator::Intersect => Some(selected(true)),
        Operator::Minus => Some(selected(false)),
        _ => None,
    }
}

/// Lists add, subtract and scale as vectors do.
fn on_lists(operator: Operator, left: &Value, right: &Value) -> Option<Result<Value>> {
    let items: Result<Vec<_>> = match (operator, left, right) {
        (Operator::Add | Operator::Subtract, Value::List(a), Value::List(b))
            if a.len() != b.len() =>
        {
            Err(Error::invalid(format!(
                "the lists have different lengths, {} and {}",
                a.len(),
                b.len()
            )))
        }
        (Operator::Add | Operator::Subtract, Value::List(a), Value::List(b)) => a
            .iter()
            .zip(b.iter())
            .map(|(a, b)| operate(operator, a, b))
            .collect(),
        (
            Operator::Multiply | Operator::Divide | Operator::Modulo,
            Value::List(items),
            Value::Scalar(_),
        ) => items
            .iter()
            .map(|item| operate(operator, item, right))
            .collect(),
        (Operator::Multiply, Value::Scalar(_), Value::List(items)) => items
            .iter()
            .map(|item| operate(operator, left, item))
            .collect(),
        _ => return None,
    };
    Some(items.map(Value::list))
}

/// An operator acts on both sides of an equation, and of an inequality when its sense is then known.
fn on_relations(operator: Operator, left: &Value, right: &Value) -> Option<Result<Value>> {
    let as_relation = |value: &Value| match value {
        Value::Relation(relation) => Relation {
            left: relation.left.clone(),
            comparison: relation.comparison,
            right: relation.right.clone(),
        },
        _ => Relation {
            left: value.clone(),
            comparison: Comparison::Equal,
            right: value.clone(),
        },
    };
    let (a, b) = (as_relation(left), as_relation(right));
    let scaled =
        |comparison: Comparison, factor: &Value| match factor.to_expression()?.sign().ok()?? {
            Sign::Positive => Some(comparison),
            Sign::Negative => Some(comparison.reversed()),
            Sign::Zero => None,
        };
    let comparison = match (operator, a.comparison, b.comparison) {
        (_, Comparison::Equal, Comparison::Equal) => Comparison::Equal,
        (Operator::Add | Operator::Subtract, sense, Comparison::Equal)
        | (Operator::Add, Comparison::Equal, sense) => sense,
        (Operator::Subtract, Comparison::Equal, sense) => sense.reversed(),
        (Operator::Multiply | Operator::Divide, sense, Comparison::Equal) => scaled(sense, right)?,
        (Operator::Multiply, Comparison::Equal, sense) => scaled(sense, left)?,
        _ => return None,
    };
    let side = |a, b| operate(operator, a, b);
    Some(side(&a.left, &b.left).and_then(|first| {
        Ok(Value::relation(
            first,
            comparison,
            side(&a.right, &b.right)?,
        ))
    }))
}

pub fn negate(value: &Value) -> Result<Value> {
    match value {
        Value::Scalar(expression) => Ok((-expression).into()),
        Value::List(_) | Value::Relation(_) | Value::Object(_) => {
            operate(Operator::Multiply, &Value::from(-1), value)
        }
        _ => Err(Error::invalid(format!(
            "`-` does not apply to {}",
            value.described()
        ))),
    }
}

pub fn factorial(value: &Value) -> Result<Value> {
    let Some(count) = value.as_integer().filter(|count| !count.is_negative()) else {
        return Err(Error::invalid(format!(
            "`!` needs a nonnegative integer, but got {}",
            value.described()
        )));
    };
    match count
        .to_u64()
        .filter(|count| *count <= limits::MAX_FACTORIAL)
    {
        Some(count) => Ok(Integer::factorial(count).into()),
        None => Err(Error::too_large(format!(
            "the limit for a factorial is {}!",
            limits::MAX_FACTORIAL
        ))),
    }
}

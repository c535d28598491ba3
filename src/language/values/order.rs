//! Equality of values, and the fixed order in which sets and tables keep them.

use std::cmp::Ordering;
use std::rc::Rc;

use crate::control::checkpoint;
use crate::language::Value;
use crate::language::evaluation::stack;

impl Value {
    /// The language's `=`.
    pub fn equals(&self, other: &Self) -> bool {
        stack::guard();
        match (self, other) {
            (Self::Scalar(a), Self::Scalar(b)) => a.equals(b),
            (Self::Boolean(a), Self::Boolean(b)) => a == b,
            (Self::String(a), Self::String(b)) => a == b,
            (Self::Sequence(a), Self::Sequence(b)) | (Self::List(a), Self::List(b)) => {
                all_equal(a, b)
            }
            (Self::Set(a), Self::Set(b)) => {
                a.len() == b.len() && a.iter().all(|member| set_contains(b, member))
            }
            (Self::Range(a), Self::Range(b)) => all_equal(&a[..], &b[..]),
            (Self::Relation(a), Self::Relation(b)) => {
                a.comparison == b.comparison && a.left.equals(&b.left) && a.right.equals(&b.right)
            }
            (Self::Formula(a), Self::Formula(b)) => {
                a.word() == b.word() && all_equal(&a.operands(), &b.operands())
            }
            (Self::Record(a), Self::Record(b)) => Rc::ptr_eq(a, b) || a.equals(b),
            (Self::Table(a), Self::Table(b)) => {
                Rc::ptr_eq(a, b) || all_equal(&a.equations(), &b.equations())
            }
            (Self::Procedure(a), Self::Procedure(b)) => {
                Rc::ptr_eq(a, b) || a.source() == b.source()
            }
            (Self::Object(object), rest) | (rest, Self::Object(object)) => {
                match (object.to_expression(), rest.to_expression()) {
                    (Some(a), Some(b)) => a.equals(&b),
                    _ => object.equals(rest),
                }
            }
            _ => false,
        }
    }

    /// Whether `item` equals one of the operands.
    pub fn contains(&self, item: &Self) -> bool {
        match self {
            Self::Set(members) => set_contains(members, item),
            _ => self.operands().iter().any(|member| member.equals(item)),
        }
    }

    /// Whether every value equal to this one also looks the same.
    pub fn is_canonical(&self) -> bool {
        stack::guard();
        match self {
            Self::Scalar(expression) => expression.is_canonical(),
            Self::Boolean(_) | Self::String(_) | Self::Procedure(_) => true,
            Self::Record(_) | Self::Table(_) | Self::Object(_) => false,
            _ => self.operands().iter().all(Self::is_canonical),
        }
    }

    /// A total order by form. Rational numbers come first, by value.
    pub fn structural_order(&self, other: &Self) -> Ordering {
        stack::guard();
        match (self, other) {
            (Self::Scalar(a), Self::Scalar(b)) => a.cmp(b),
            (Self::Boolean(a), Self::Boolean(b)) => a.cmp(b),
            (Self::String(a), Self::String(b)) => a.cmp(b),
            (Self::Sequence(a), Self::Sequence(b))
            | (Self::List(a), Self::List(b))
            | (Self::Set(a), Self::Set(b)) => lexicographic(a, b),
            (Self::Range(a), Self::Range(b)) => lexicographic(&a[..], &b[..]),
            (Self::Relation(a), Self::Relation(b)) => a
                .left
                .structural_order(&b.left)
                .then(a.comparison.cmp(&b.comparison))
                .then_with(|| a.right.structural_order(&b.right)),
            _ => self
                .rank()
                .cmp(&other.rank())
                .then_with(|| self.source().cmp(&other.source())),
        }
    }

    fn rank(&self) -> u8 {
        match self {
            Self::Scalar(_) => 0,
            Self::Boolean(_) => 1,
            Self::String(_) => 2,
            Self::Sequence(_) => 3,
            Self::List(_) => 4,
            Self::Set(_) => 5,
            Self::Range(_) => 6,
            Self::Relation(_) => 7,
            _ => 8,
        }
    }
}

fn all_equal(left: &[Value], right: &[Value]) -> bool {
    checkpoint();
    left.len() == right.len() && left.iter().zip(right).all(|(a, b)| a.equals(b))
}

fn lexicographic(left: &[Value], right: &[Value]) -> Ordering {
    let mut orders = left.iter().zip(right).map(|(a, b)| a.structural_order(b));
    orders
        .find(|order| order.is_ne())
        .unwrap_or(left.len().cmp(&right.len()))
}

pub fn position_in_set(members: &[Value], value: &Value) -> Result<usize, usize> {
    members.binary_search_by(|member| member.structural_order(value))
}

pub fn set_contains(members: &[Value], value: &Value) -> bool {
    checkpoint();
    let is_exact_rational = |value: &Value| matches!(value, Value::Scalar(scalar) if scalar.as_rational().is_some() && scalar.is_canonical());
    // Rational numbers sort first, so if the last member is one then only a float just after the place can be equal.
    let conclusive = is_exact_rational(value) && members.last().is_none_or(is_exact_rational);
    match position_in_set(members, value) {
        Ok(_) => true,
        Err(position) if conclusive => members
            .get(position)
            .is_some_and(|float| float.equals(value)),
        Err(_) => members.iter().any(|member| member.equals(value)),
    }
}

/// The members of the set of `values`.
pub fn distinct(mut values: Vec<Value>) -> Vec<Value> {
    values.sort_by(|a, b| {
        checkpoint();
        a.structural_order(b)
    });
    values.dedup_by(|a, b| a.structural_order(b).is_eq());
    if values.iter().all(Value::is_canonical) {
        return values;
    }
    let (mut kept, doubtful): (Vec<_>, Vec<_>) = values.into_iter().partition(Value::is_canonical);
    for value in doubtful {
        checkpoint();
        if !kept.iter().any(|member| member.equals(&value)) {
            kept.push(value);
        }
    }
    kept.sort_by(Value::structural_order);
    kept
}

/// A stable sort whose test may fail, or be no order at all, as one written by a user may.
pub fn merge_sort<T, E>(
    mut items: Vec<T>,
    precedes: &dyn Fn(&T, &T) -> Result<bool, E>,
) -> Result<Vec<T>, E> {
    if items.len() < 2 {
        return Ok(items);
    }
    let mut merged = Vec::with_capacity(items.len());
    let mut later = merge_sort(items.split_off(items.len() / 2), precedes)?
        .into_iter()
        .peekable();
    for item in merge_sort(items, precedes)? {
        checkpoint();
        while let Some(next) = later.peek()
            && precedes(next, &item)?
        {
            merged.extend(later.next());
        }
        merged.push(item);
    }
    merged.extend(later);
    Ok(merged)
}

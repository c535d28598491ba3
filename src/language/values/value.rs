//! The values of the language.

use std::any::Any;
use std::cell::OnceCell;
use std::collections::HashSet;
use std::ops::Deref;
use std::rc::Rc;

use super::order;
use super::procedure::Procedure;
use crate::algebra::arith::{Comparison, Integer, Rational};
use crate::control::{Result, abort};
use crate::language::evaluation::{limits, stack};
use crate::language::syntax::Name;
use crate::language::{Formula, Object, Record, Relation, Table};
use crate::symbolic::expression::{Expression, Symbol};

/// Cheap to clone. Only a table changes in place.
#[derive(Clone)]
pub enum Value {
    Scalar(Expression),
    Boolean(bool),
    String(Rc<str>),
    /// Never of one item, and never inside another collection.
    Sequence(Items),
    List(Items),
    /// Sorted, with no two members equal.
    Set(Items),
    Relation(Rc<Relation>),
    Formula(Rc<Formula>),
    Range(Rc<[Value; 2]>),
    Record(Rc<Record>),
    Table(Rc<Table>),
    Procedure(Rc<Procedure>),
    Object(Rc<dyn Object>),
}

#[derive(Clone, Default)]
pub struct Items(Rc<Shared>);

#[derive(Clone, Default)]
struct Shared {
    values: Vec<Value>,
    mentions: OnceCell<HashSet<Name>>,
}

impl Items {
    /// Copies the items only if another value shares them.
    pub fn make_mut(&mut self) -> &mut Vec<Value> {
        let shared = Rc::make_mut(&mut self.0);
        shared.mentions.take();
        &mut shared.values
    }

    /// The names in the items, kept once a variable has held them: `L := [x, L]` need not look again.
    pub fn mentions(&self) -> &OnceCell<HashSet<Name>> {
        &self.0.mentions
    }
}

impl Deref for Items {
    type Target = [Value];
    fn deref(&self) -> &[Value] {
        &self.0.values
    }
}

impl From<Vec<Value>> for Items {
    fn from(values: Vec<Value>) -> Self {
        Self(Rc::new(Shared {
            values,
            mentions: OnceCell::new(),
        }))
    }
}

impl Drop for Items {
    /// A loop can nest lists a million deep. What lies too deep to free by recursion is leaked.
    fn drop(&mut self) {
        if stack::is_low() {
            std::mem::forget(self.0.clone());
        }
    }
}

fn flatten(values: impl IntoIterator<Item = impl Into<Value>>) -> Vec<Value> {
    let mut flat = Vec::new();
    for value in values {
        value
            .into()
            .splice_into(&mut flat)
            .unwrap_or_else(|error| abort(error));
    }
    flat
}

impl Value {
    /// The empty sequence, which a statement with nothing to show gives.
    pub fn null() -> Self {
        Self::Sequence(Items::default())
    }

    pub fn sequence(values: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        match <[Self; 1]>::try_from(flatten(values)) {
            Ok([only]) => only,
            Err(several) => Self::Sequence(several.into()),
        }
    }

    pub fn list(values: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::List(flatten(values).into())
    }

    pub fn set(values: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::Set(order::distinct(flatten(values)).into())
    }

    pub fn relation(left: impl Into<Self>, comparison: Comparison, right: impl Into<Self>) -> Self {
        Self::Relation(Rc::new(Relation {
            left: left.into(),
            comparison,
            right: right.into(),
        }))
    }

    pub fn equation(left: impl Into<Self>, right: impl Into<Self>) -> Self {
        Self::relation(left, Comparison::Equal, right)
    }

    pub fn range(low: impl Into<Self>, high: impl Into<Self>) -> Self {
        Self::Range(Rc::new([low.into(), high.into()]))
    }

    /// `[x = 1, y = 2]`.
    pub fn point(coordinates: impl IntoIterator<Item = (Symbol, impl Into<Self>)>) -> Self {
        Self::list(
            coordinates
                .into_iter()
                .map(|(name, value)| Self::equation(name, value)),
        )
    }

    pub fn object(object: impl Object) -> Self {
        Self::Object(Rc::new(object))
    }

    pub fn downcast<T: Object>(&self) -> Option<&T> {
        match self {
            Self::Object(object) => (&**object as &dyn Any).downcast_ref(),
            _ => None,
        }
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Self::Sequence(items) if items.is_empty())
    }

    pub fn to_expression(&self) -> Option<Expression> {
        match self {
            Self::Scalar(expression) => Some(expression.clone()),
            Self::Object(object) => object.to_expression(),
            _ => None,
        }
    }

    pub fn as_symbol(&self) -> Option<&Symbol> {
        match self {
            Self::Scalar(expression) => expression.as_symbol(),
            _ => None,
        }
    }

    pub fn as_integer(&self) -> Option<&Integer> {
        match self {
            Self::Scalar(expression) => expression.as_integer(),
            _ => None,
        }
    }

    /// The two sides of `a = b`.
    pub fn as_equation(&self) -> Option<(&Self, &Self)> {
        match self {
            Self::Relation(relation) if relation.comparison == Comparison::Equal => {
                Some((&relation.left, &relation.right))
            }
            _ => None,
        }
    }

    /// The members of a list or set.
    pub fn members(&self) -> Option<&[Self]> {
        match self {
            Self::List(items) | Self::Set(items) => Some(items),
            _ => None,
        }
    }

    /// The items of a sequence, or else the value alone.
    pub fn spread(&self) -> &[Self] {
        match self {
            Self::Sequence(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn splice_into(self, values: &mut Vec<Self>) -> Result<()> {
        match self {
            Self::Sequence(items) => {
                limits::check_growth(values.len(), items.len())?;
                values.extend_from_slice(&items);
            }
            single => values.push(single),
        }
        Ok(())
    }

    /// What `op` gives and a loop runs over.
    pub fn operands(&self) -> Items {
        let of_scalar =
            |expression: Expression| expression.operands().into_iter().map(Self::from).collect();
        let parts = match self {
            Self::Sequence(items) | Self::List(items) | Self::Set(items) => return items.clone(),
            Self::Scalar(expression) => Some(of_scalar(expression.clone())),
            Self::Relation(relation) => Some(vec![relation.left.clone(), relation.right.clone()]),
            Self::Formula(formula) => Some(formula.operands()),
            Self::Range(ends) => Some(ends.to_vec()),
            Self::Table(table) => Some(table.entries().into_iter().map(|entry| entry.1).collect()),
            Self::Object(object) => object
                .operands()
                .or_else(|| object.to_expression().map(of_scalar)),
            Self::Boolean(_) | Self::String(_) | Self::Record(_) | Self::Procedure(_) => None,
        };
        parts.unwrap_or_else(|| vec![self.clone()]).into()
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Scalar(expression) if expression.as_symbol().is_some() => "name",
            Self::Scalar(expression) if expression.is_constant() => "number",
            Self::Scalar(_) => "expression",
            Self::Boolean(_) => "boolean",
            Self::String(_) => "string",
            Self::Sequence(_) => "sequence",
            Self::List(_) => "list",
            Self::Set(_) => "set",
            Self::Relation(relation) if relation.comparison == Comparison::Equal => "equation",
            Self::Relation(_) => "inequality",
            Self::Formula(_) => "formula",
            Self::Range(_) => "range",
            Self::Record(_) => "record",
            Self::Table(_) => "table",
            Self::Procedure(_) => "procedure",
            Self::Object(object) => object.kind(),
        }
    }
}

macro_rules! scalars_from {
    ($($source:ty),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::Scalar(value.into())
            }
        }
    )*};
}
scalars_from!(Expression, Symbol, Integer, Rational, i64);

macro_rules! integers_from {
    ($($source:ty),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Integer::from(value).into()
            }
        }
    )*};
}
integers_from!(i32, u32, u64, usize);

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Boolean(truth)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::String(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::String(text.into())
    }
}

impl From<Record> for Value {
    fn from(record: Record) -> Self {
        Self::Record(Rc::new(record))
    }
}

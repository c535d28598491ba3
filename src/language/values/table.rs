//! Tables: maps from values to values that are shared, not copied, by assignment.

use std::cell::{OnceCell, RefCell};
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::rc::Rc;

use crate::language::Value;
use crate::symbolic::expression::Symbol;

#[derive(Default)]
pub struct Table {
    /// The name that it was first assigned to: a missing entry of `k` is the indeterminate `k[i]`.
    pub name: OnceCell<Symbol>,
    entries: RefCell<BTreeMap<Key, Value>>,
}

struct Key(Value);

impl Key {
    fn new(index: &Value) -> Self {
        Self(
            index
                .to_expression()
                .map_or_else(|| index.clone(), Value::Scalar),
        )
    }
}

impl Ord for Key {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.structural_order(&other.0)
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Key {}

impl Table {
    /// Several indices are one sequence.
    pub fn get(&self, index: &Value) -> Option<Value> {
        self.entries.borrow().get(&Key::new(index)).cloned()
    }

    pub fn insert(&self, index: &Value, value: Value) {
        // Comparing keys may print this table, if it is one of them, so it is not left borrowed.
        let mut entries = Lent(self, self.entries.take());
        entries.1.insert(Key::new(index), value);
    }

    pub fn remove(&self, index: &Value) {
        Lent(self, self.entries.take()).1.remove(&Key::new(index));
    }

    pub fn len(&self) -> usize {
        self.entries.borrow().len()
    }

    /// Indices and values, in the order of the indices.
    pub fn entries(&self) -> Vec<(Value, Value)> {
        self.entries
            .borrow()
            .iter()
            .map(|(key, value)| (key.0.clone(), value.clone()))
            .collect()
    }

    pub fn equations(&self) -> Vec<Value> {
        self.entries()
            .into_iter()
            .map(|(index, value)| Value::equation(index, value))
            .collect()
    }
}

/// A table's entries while they are changed. They go back even if the change is interrupted.
struct Lent<'a>(&'a Table, BTreeMap<Key, Value>);

impl Drop for Lent<'_> {
    fn drop(&mut self) {
        self.0.entries.replace(std::mem::take(&mut self.1));
    }
}

impl From<Table> for Value {
    fn from(table: Table) -> Self {
        Self::Table(Rc::new(table))
    }
}

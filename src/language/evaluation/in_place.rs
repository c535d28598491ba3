//! Changing a variable where it is, so that a loop which fills or grows a collection is not quadratic.
//!
//! Values are shared by counting, and a collection is copied only if something else holds it too.

use super::frame::{Frame, Home};
use super::limits;
use crate::language::syntax::Name;
use crate::language::syntax::ast::{Kind, Node};
use crate::language::values::index::position;
use crate::language::values::matrix;
use crate::language::values::order::{position_in_set, set_contains};
use crate::language::{Fault, Operator, Outcome, Value};

impl Frame<'_> {
    /// The value of a variable that can be changed in place.
    pub fn current(&self, name: Name) -> Option<Value> {
        match self.local(name) {
            Some(local) => Some(local.get()),
            None if self.home == Home::User && self.interpreter.globals.is_current(name) => {
                self.interpreter.globals.stored(name)
            }
            None => None,
        }
    }

    pub fn update<T>(
        &self,
        name: Name,
        added: &Value,
        change: impl FnOnce(&mut Value) -> T,
    ) -> Option<T> {
        match self.local(name) {
            Some(local) => local.update(change),
            None => self.interpreter.globals.update(name, added, change),
        }
    }

    /// `L := [op(L), x]`, `s := s, x` and `S := S union {x}` grow the variable in place, so that a
    /// loop of them is not quadratic. Gives `None` for any other assignment.
    pub fn append(&self, name: Name, source: &Node) -> Outcome<Option<Value>> {
        let Some(additions) = self.additions(name, source) else {
            return Ok(None);
        };
        let Some(mut before) = self.current(name) else {
            return Ok(None);
        };
        match (&before, &source.kind) {
            (Value::List(_), Kind::List(_))
            | (Value::Sequence(_), Kind::Sequence(_))
            | (Value::Set(_), Kind::Chain(_)) => {}
            _ => return Ok(None),
        }
        let added = Value::list(self.evaluate_all(additions)?);
        limits::check_growth(before.operands().len(), added.operands().len())?;
        // Evaluating the additions may have assigned the variable; the old value is the one to grow.
        let unchanged = self.current(name).is_some_and(|now| {
            now.operands().as_ptr() == before.operands().as_ptr() && now.kind() == before.kind()
        });
        if !unchanged {
            grow(&mut before, &added);
            self.assign_name(name, before.clone())?;
            return Ok(Some(before));
        }
        drop(before);
        Ok(self.update(name, &added, |collection| {
            grow(collection, &added);
            collection.clone()
        }))
    }

    fn additions<'n>(&self, name: Name, source: &'n Node) -> Option<&'n [Node]> {
        let is_variable = |node: &Node| node.as_name() == Some(name);
        match &source.kind {
            Kind::Sequence(items) => items
                .split_first()
                .filter(|(first, _)| is_variable(first))
                .map(|parts| parts.1),
            Kind::List(items) => match items.split_first()? {
                (
                    Node {
                        kind: Kind::Call(call),
                        ..
                    },
                    rest,
                ) if matches!(&call.items[..], [only] if is_variable(only)) => {
                    let function = call
                        .head
                        .as_name()
                        .filter(|function| function.text() == "op")?;
                    self.assigned(function).ok()?.is_none().then_some(rest)
                }
                (
                    Node {
                        kind: Kind::Index(all),
                        ..
                    },
                    rest,
                ) if all.items.is_empty() && is_variable(&all.head) => Some(rest),
                _ => None,
            },
            Kind::Chain(links) => match &links[..] {
                [
                    (_, set),
                    (
                        Operator::Union,
                        Node {
                            kind: Kind::Set(members),
                            ..
                        },
                    ),
                ] if is_variable(set) => Some(members),
                _ => None,
            },
            _ => None,
        }
    }
}

fn grow(collection: &mut Value, added: &Value) {
    let added = added.operands();
    match collection {
        Value::Sequence(items) if items.is_empty() => *collection = Value::sequence(added.to_vec()),
        Value::Sequence(items) | Value::List(items) => items.make_mut().extend_from_slice(&added),
        Value::Set(members) => {
            for member in added.iter() {
                if let Err(position) = position_in_set(members, member)
                    && !set_contains(members, member)
                {
                    members.make_mut().insert(position, member.clone());
                }
            }
        }
        _ => {}
    }
}

/// Replaces one entry of a list or a matrix. An error leaves it as it was.
pub fn set_entry(whole: &mut Value, indices: &[Value], entry: &Value) -> Outcome<()> {
    match (whole, indices) {
        (Value::List(items), [first, rest @ ..]) => {
            let position = position(first, items.len())?;
            if !rest.is_empty() {
                return set_entry(&mut items.make_mut()[position], rest, entry);
            }
            items
                .make_mut()
                .splice(position..=position, entry.spread().iter().cloned());
            Ok(())
        }
        (whole, _) => match matrix::unshared(whole) {
            Some(entries) => Ok(matrix::set_entry(entries, indices, entry)?),
            None => Err(Fault::new(format!(
                "cannot assign to an entry of {}",
                whole.described()
            ))),
        },
    }
}

//! The variables of one procedure call, or the index of one `seq`.

use std::cell::RefCell;
use std::rc::Rc;

use super::stack;
use crate::language::Value;
use crate::language::syntax::Name;
use crate::symbolic::expression::Symbol;

pub struct Scope {
    slots: RefCell<Vec<(Name, Slot)>>,
    parent: Option<Rc<Scope>>,
}

pub enum Slot {
    Bound(Value),
    /// A local with no value: an indeterminate of its own, made when it is first read.
    Unassigned,
    /// Declared `global`, which hides the locals of enclosing procedures.
    Global,
}

/// Where a local variable is.
pub struct Local<'a> {
    scope: &'a Scope,
    position: usize,
}

impl Scope {
    pub fn new(slots: Vec<(Name, Slot)>, parent: Option<Rc<Self>>) -> Rc<Self> {
        Rc::new(Self {
            slots: RefCell::new(slots),
            parent,
        })
    }

    /// The innermost declaration of `name`, if there is one and it is not `global`.
    pub fn find(&self, name: Name) -> Option<Local<'_>> {
        let slots = self.slots.borrow();
        match slots.iter().position(|slot| slot.0 == name) {
            Some(position) if matches!(slots[position].1, Slot::Global) => None,
            Some(position) => Some(Local {
                scope: self,
                position,
            }),
            None => self.parent.as_ref()?.find(name),
        }
    }

    pub fn is_within(self: &Rc<Self>, outer: &Rc<Self>) -> bool {
        Rc::ptr_eq(self, outer)
            || self
                .parent
                .as_ref()
                .is_some_and(|parent| parent.is_within(outer))
    }

    /// Ends a call. A local procedure and its scope hold each other; if nothing else holds either,
    /// emptying the scope frees both.
    pub fn release(self: Rc<Self>) {
        let is_own_procedure = |slot: &&(Name, Slot)| match &slot.1 {
            Slot::Bound(Value::Procedure(procedure)) => {
                Rc::strong_count(procedure) == 1
                    && procedure
                        .scope
                        .as_ref()
                        .is_some_and(|scope| Rc::ptr_eq(scope, &self))
            }
            _ => false,
        };
        let cycles = self.slots.borrow().iter().filter(is_own_procedure).count();
        if Rc::strong_count(&self) == cycles + 1 {
            self.slots.take();
        }
    }
}

impl Drop for Scope {
    /// As for lists: a chain of closures too long to free by recursion is leaked.
    fn drop(&mut self) {
        if stack::is_low() {
            std::mem::forget(self.slots.take());
        }
    }
}

impl Local<'_> {
    pub fn get(&self) -> Value {
        let (name, slot) = &mut self.scope.slots.borrow_mut()[self.position];
        if let Slot::Bound(value) = slot {
            return value.clone();
        }
        let indeterminate = Value::from(Symbol::fresh(name.text()));
        *slot = Slot::Bound(indeterminate.clone());
        indeterminate
    }

    pub fn set(&self, value: Value) {
        self.scope.slots.borrow_mut()[self.position].1 = Slot::Bound(value);
    }

    /// Changes the value where it is, so that a list which nothing else holds is not copied.
    pub fn update<T>(&self, change: impl FnOnce(&mut Value) -> T) -> Option<T> {
        match &mut self.scope.slots.borrow_mut()[self.position].1 {
            Slot::Bound(value) => Some(change(value)),
            _ => None,
        }
    }
}

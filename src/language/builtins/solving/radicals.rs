//! Equations with radicals of the unknowns. Each radical becomes one more unknown, which may then be
//! any root, so a solution is kept only if it has the principal one.

use std::collections::BTreeMap;

use super::exact;
use crate::control::{Error, Result};
use crate::language::System;
use crate::symbolic::expression::{Atom, Expression, Symbol};

pub(super) struct Rationalized {
    /// Its unknowns are the given ones, and then those of the radicals.
    system: System,
    radicals: Vec<Radical>,
}

struct Radical {
    atom: Atom,
    unknown: Symbol,
}

impl Rationalized {
    /// `None` if no radical holds an unknown.
    pub fn of(given: &System) -> Result<Option<Self>> {
        let mut rationalized = Self {
            system: System {
                unknowns: given.unknowns.clone(),
                ..System::default()
            },
            radicals: Vec::new(),
        };
        for equation in &given.equations {
            let equation = rationalized.replaced(equation)?;
            rationalized.system.equations.push(equation);
        }
        for (condition, comparison) in &given.conditions {
            let condition = rationalized.replaced(condition)?;
            rationalized
                .system
                .conditions
                .push((condition, *comparison));
        }
        Ok((!rationalized.radicals.is_empty()).then_some(rationalized))
    }

    fn replaced(&mut self, expression: &Expression) -> Result<Expression> {
        expression.map_atoms(&mut |atom| {
            let Atom::Radical { base, degree } = atom else {
                return Ok(None);
            };
            if !self
                .system
                .unknowns
                .iter()
                .any(|name| base.depends_on(name))
            {
                return Ok(None);
            }
            if let Some(known) = self.radicals.iter().find(|known| known.atom == *atom) {
                return Ok(Some(known.unknown.clone().into()));
            }
            let (base, unknown) = (self.replaced(base)?, Symbol::fresh("radical"));
            let value = Expression::from(unknown.clone());
            self.system
                .equations
                .push(value.pow((*degree).into()) - base);
            self.system.unknowns.push(unknown.clone());
            let atom = atom.clone();
            self.radicals.push(Radical { atom, unknown });
            Ok(Some(value))
        })
    }

    pub fn solutions(&self) -> Result<Vec<Vec<Expression>>> {
        let count = self.system.unknowns.len() - self.radicals.len();
        let mut kept = Vec::new();
        for mut values in exact::solutions(&self.system)? {
            let point = self.system.unknowns.iter().cloned().zip(values.clone());
            if self.has_principal_roots(&point.collect())? {
                values.truncate(count);
                kept.push(values);
            }
        }
        Ok(kept)
    }

    fn has_principal_roots(&self, point: &BTreeMap<Symbol, Expression>) -> Result<bool> {
        for Radical { atom, unknown } in &self.radicals {
            let (radical, root) = (Expression::from(atom.clone()), &point[unknown]);
            let principal = radical.subs(point)?;
            if principal.equals(root) {
                continue;
            }
            if principal.is_constant() {
                return Ok(false);
            }
            return Err(Error::unable(format!(
                "which root {} stands for depends on a parameter or a free unknown: give it a name and an equation",
                radical.abridged()
            )));
        }
        Ok(true)
    }
}

//! The arguments `F, vars` as a system of equations and inequalities.

use std::collections::BTreeSet;

use crate::algebra::arith::Comparison;
use crate::language::{Argument, Call, Formula, Outcome, Value};
use crate::symbolic::expression::{Expression, Symbol};
use crate::symbolic::solving::System;

impl Call<'_> {
    /// The system at `position`, in the unknowns that follow it or else in all its names.
    pub fn system(&self, position: usize) -> Outcome<System> {
        self[position].system(self.get(position + 1))
    }
}

impl Argument {
    pub fn system(&self, unknowns: Option<&Self>) -> Outcome<System> {
        let mut system = System::default();
        if let Value::Object(object) = &self.value
            && let Some(parts) = object.as_system()
        {
            (system.equations, system.unknowns) = parts;
        } else {
            self.one_or_many()
                .iter()
                .try_for_each(|item| system.add(item))?;
            if unknowns.is_none() {
                let names: BTreeSet<Symbol> =
                    system.expressions().flat_map(Expression::symbols).collect();
                system.unknowns = names.into_iter().collect();
            }
        }
        if let Some(unknowns) = unknowns {
            system.unknowns = unknowns.symbols()?;
        }
        Ok(system)
    }
}

impl System {
    fn add(&mut self, item: &Argument) -> Outcome<()> {
        match &item.value {
            Value::Boolean(true) => {}
            Value::Boolean(false) => self.equations.push(Expression::one()),
            Value::Relation(relation) if relation.comparison != Comparison::Equal => {
                let difference = item.with(relation.left.clone()).expression()?
                    - item.with(relation.right.clone()).expression()?;
                self.conditions.push((difference, relation.comparison));
            }
            Value::Relation(_) => {
                let [left, right] = item.equation()?;
                let (left, right) = (left.expression()?, right.expression()?);
                let difference = &left - &right;
                // A pole that the two sides share cancels in their difference, and is still no solution.
                for denominator in [left.denominator(), right.denominator()] {
                    if !denominator.is_constant()
                        && !difference
                            .denominator()
                            .divide(&denominator)?
                            .is_polynomial()
                    {
                        self.conditions.push((denominator, Comparison::NotEqual));
                    }
                }
                self.equations.push(difference);
            }
            Value::Formula(formula) => match &**formula {
                Formula::And(parts) => parts
                    .iter()
                    .try_for_each(|part| self.add(&item.with(part.clone())))?,
                _ => return Err(item.expected("equations and inequalities that hold together")),
            },
            _ => self.equations.push(item.zero_form()?),
        }
        Ok(())
    }
}

//! From the equations that people type to rational ones.
//!
//! A root or an absolute value becomes one more unknown with an equation of its own, and a case becomes two systems.

use std::collections::BTreeMap;

use super::System;
use crate::algebra::arith::{Comparison, Rational};
use crate::control::{Error, Result, checkpoint};
use crate::symbolic::expression::{Atom, Expression, Function, Symbol};

const MAX_CASES: usize = 4096;

/// What is asked of the unknown that stands for a root.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Roots {
    /// Nothing yet: whoever solves must keep the solutions at which it is the principal one.
    Principal,
    Nonnegative,
}

pub struct Lifted {
    /// Its unknowns are the given ones, and then the new ones.
    pub system: System,
    /// The place and the degree of each that must be a principal root.
    pub roots: Vec<(usize, u32)>,
}

struct Lifter<'a> {
    lifted: Lifted,
    kind: Roots,
    is_chosen: &'a dyn Fn(&Atom) -> bool,
    known: BTreeMap<Atom, Expression>,
}

impl Atom {
    /// Whether the intake makes polynomials of it.
    pub fn is_semialgebraic(&self) -> bool {
        use Function::{Abs, Case, Conjugate, Im, Max, Min, Re, Sign};
        matches!(
            self,
            Self::Radical { .. }
                | Self::Application {
                    function: Abs | Min | Max | Sign | Case(_) | Conjugate | Re | Im,
                    ..
                }
        )
    }

    /// Of `abs`, `min` or `max`: the values among which it chooses, and how its own compares with the others.
    pub fn as_extreme(&self) -> Option<(Vec<Expression>, Comparison)> {
        match self.parts() {
            [only]
                if self.is(&Function::Abs) && only.conjugate_among_reals().as_ref() == Ok(only) =>
            {
                Some((vec![only.clone(), -only], Comparison::GreaterOrEqual))
            }
            parts if self.is(&Function::Max) => Some((parts.to_vec(), Comparison::GreaterOrEqual)),
            parts => self
                .is(&Function::Min)
                .then(|| (parts.to_vec(), Comparison::LessOrEqual)),
        }
    }

    pub(super) fn takes_complex_apart(&self) -> bool {
        [Function::Conjugate, Function::Re, Function::Im]
            .iter()
            .any(|function| self.is(function))
    }
}

impl Lifter<'_> {
    /// A new unknown, of which `power` is that power.
    fn adjoin(&mut self, power: Expression, degree: u32, kind: Roots) -> Expression {
        let (Lifted { system, roots }, name) = (&mut self.lifted, Symbol::fresh("root"));
        let value = Expression::from(name.clone());
        match kind {
            Roots::Principal => roots.push((system.unknowns.len(), degree)),
            Roots::Nonnegative => system
                .conditions
                .push((value.clone(), Comparison::GreaterOrEqual)),
        }
        system.unknowns.push(name);
        system.equations.push(value.pow(degree.into()) - power);
        value
    }

    fn image(&mut self, atom: &Atom) -> Result<Option<Expression>> {
        if self.known.contains_key(atom) || !(self.is_chosen)(atom) {
            return Ok(self.known.get(atom).cloned());
        }
        let value = match atom {
            Atom::Radical { base, degree } => {
                let base = self.replaced(base)?;
                self.adjoin(base, *degree, self.kind)
            }
            Atom::Application {
                function: Function::Abs,
                arguments,
            } => {
                let inner = self.replaced(&arguments[0])?;
                self.adjoin(inner.pow(2), 2, Roots::Nonnegative)
            }
            Atom::Application {
                function: function @ (Function::Min | Function::Max),
                arguments,
            } => {
                let (mut extreme, side) = (
                    self.replaced(&arguments[0])?,
                    Expression::from(if *function == Function::Max { 1 } else { -1 }),
                );
                for argument in &arguments[1..] {
                    let other = self.replaced(argument)?;
                    extreme = (self.adjoin((&extreme - &other).pow(2), 2, Roots::Nonnegative)
                        * &side
                        + extreme
                        + other)
                        * Expression::from(Rational::new(1, 2));
                }
                extreme
            }
            _ => return Ok(None),
        };
        self.known.insert(atom.clone(), value.clone());
        Ok(Some(value))
    }

    fn replaced(&mut self, value: &Expression) -> Result<Expression> {
        value.map_atoms(&mut |atom| self.image(atom))
    }
}

fn among_reals(value: &Expression) -> Result<Expression> {
    value.map_atoms(&mut |atom| {
        let rebuilt = atom.map_parts(&mut among_reals)?;
        let own = rebuilt.as_ref().map_or(Some(atom), Expression::as_atom);
        let Some(Atom::Application {
            function,
            arguments,
        }) = own
        else {
            return Ok(rebuilt);
        };
        Ok(Some(match function {
            Function::Conjugate => arguments[0].conjugate_among_reals()?,
            Function::Re | Function::Im => {
                arguments[0].parts_among_reals()?[usize::from(*function == Function::Im)].clone()
            }
            Function::Abs if arguments[0].conjugate_among_reals()? != arguments[0] => {
                (arguments[0].conjugate_among_reals()? * &arguments[0]).sqrt()
            }
            _ => return Ok(rebuilt),
        }))
    })
}

impl System {
    /// Without the chosen roots, absolute values, minima and maxima, unless they lie within other functions.
    pub fn lifted(&self, kind: Roots, is_chosen: &dyn Fn(&Atom) -> bool) -> Result<Lifted> {
        let mut lifter = Lifter {
            lifted: Lifted {
                system: Self::of_equations(&self.unknowns, Vec::new()),
                roots: Vec::new(),
            },
            kind,
            is_chosen,
            known: BTreeMap::new(),
        };
        let own = self.map(|value| lifter.replaced(value))?;
        let system = &mut lifter.lifted.system;
        system.equations.splice(0..0, own.equations);
        system.conditions.splice(0..0, own.conditions);
        Ok(lifter.lifted)
    }

    /// Systems without a chosen `piecewise` or `sign`, whose solutions together are its own. No two share one.
    pub fn cases(&self, is_chosen: &dyn Fn(&Atom) -> bool) -> Result<Vec<Self>> {
        let (mut waiting, mut cases) = (vec![self.clone()], Vec::new());
        while let Some(system) = waiting.pop() {
            checkpoint();
            let is_case = |atom: &&Atom| {
                matches!(
                    atom,
                    Atom::Application {
                        function: Function::Case(_) | Function::Sign,
                        ..
                    }
                ) && is_chosen(atom)
            };
            let Some(
                atom @ Atom::Application {
                    function,
                    arguments,
                },
            ) = system
                .atoms()
                .into_iter()
                .filter(is_case)
                .max_by_key(|atom| atom.depth())
            else {
                cases.push(system);
                continue;
            };
            let choices = match function {
                Function::Case(comparison) => vec![
                    (comparison.negated(), arguments[2].clone()),
                    (*comparison, arguments[1].clone()),
                ],
                _ => vec![
                    (Comparison::Greater, 1.into()),
                    (Comparison::Equal, 0.into()),
                    (Comparison::Less, (-1).into()),
                ],
            };
            for (comparison, value) in choices {
                // A choice that divides by zero has no solution.
                let Ok(mut case) = system.map(|own| own.replace(&atom.clone().into(), &value))
                else {
                    continue;
                };
                match comparison {
                    Comparison::Equal => case.equations.push(arguments[0].clone()),
                    _ => case.conditions.push((arguments[0].clone(), comparison)),
                }
                waiting.push(case);
            }
            if waiting.len() + cases.len() > MAX_CASES {
                return Err(Error::too_large(format!(
                    "the system falls into more than {MAX_CASES} cases"
                )));
            }
        }
        Ok(cases)
    }

    /// Without conjugates and real or imaginary parts, where every name is real.
    pub fn among_reals(&self) -> Result<Self> {
        if self
            .atoms()
            .iter()
            .any(|atom| atom.takes_complex_apart() || atom.is(&Function::Abs))
        {
            self.map(among_reals)
        } else {
            Ok(self.clone())
        }
    }

    pub(super) fn has_complex_constant(&self) -> bool {
        self.atoms()
            .into_iter()
            .any(|atom| atom.is_constant() && Expression::from(atom.clone()).is_real() == Ok(false))
    }

    /// For real unknowns: with the real and the imaginary part of each equation.
    pub(super) fn in_real_parts(&self) -> Result<Self> {
        let mut system = Self::of_equations(&self.unknowns, Vec::new());
        let square = |value: &Expression| Ok(value * value.conjugate_among_reals()?) as Result<_>;
        for equation in &self.equations {
            system.equations.extend(
                equation
                    .numerator()
                    .parts_among_reals()?
                    .into_iter()
                    .filter(|part| !part.is_zero()),
            );
            system.conditions.extend(
                self.has_unknown(&equation.denominator())
                    .then(|| square(&equation.denominator()))
                    .transpose()?
                    .map(|size| (size, Comparison::NotEqual)),
            );
        }
        for (value, comparison) in &self.conditions {
            let [real, imaginary] = if *comparison == Comparison::NotEqual {
                [square(value)?, Expression::zero()]
            } else {
                value.parts_among_reals()?
            };
            system
                .equations
                .extend(Some(imaginary).filter(|part| !part.is_zero()));
            system.conditions.push((real, *comparison));
        }
        Ok(system)
    }
}

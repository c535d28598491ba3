//! An irreducible set of complex steady states: a family, or conjugate states with symbolic constants.

use std::cell::OnceCell;
use std::rc::Rc;

use super::core::Core;
use super::signs::Presence;
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::Result;
use crate::geometry::ideal::{Component, Ideal, Orthant, Space, decompose};

pub struct IrreducibleSet {
    pub core: Rc<Core>,
    pub component: Component,
    /// Every unknown in terms of the core's, in the original numbering.
    pub coordinates: Rc<[Fraction]>,
    closure: OnceCell<Ideal>,
}

/// Whether a polynomial in the original unknowns is zero on some set.
pub type Vanishing<'a> = &'a dyn Fn(&Polynomial) -> Result<bool>;

/// The components of these equations of the core that can hold steady states of its case.
pub fn irreducible_sets(
    core: &Rc<Core>,
    equations: Vec<Polynomial>,
) -> Result<Vec<IrreducibleSet>> {
    let ideal = Ideal::new(
        Space {
            rigor: core.rigor,
            ..Space::rational(core.unknowns.len())
        },
        equations,
    );
    let components = decompose(&ideal, &core.nonzero(), Orthant::Nonnegative)?.components;
    let Some(coordinates) = (!components.is_empty())
        .then(|| core.case.coordinates())
        .flatten()
        .map(Rc::<[_]>::from)
    else {
        return Ok(Vec::new());
    };
    let positive = core
        .case
        .support
        .those(Presence::Positive)
        .into_iter()
        .map(Polynomial::variable);
    let nonzero: Vec<Polynomial> = pivots(core)
        .chain(core.denominators.iter().cloned())
        .chain(positive)
        .collect();
    let mut irreducible_sets = Vec::new();
    for component in components {
        let set = IrreducibleSet {
            core: core.clone(),
            component,
            coordinates: coordinates.clone(),
            closure: OnceCell::new(),
        };
        if !any_vanishes(&|polynomial| set.vanishes(polynomial), &nonzero)? {
            irreducible_sets.push(set);
        }
    }
    Ok(irreducible_sets)
}

fn pivots(core: &Core) -> impl Iterator<Item = Polynomial> {
    let denominators = core
        .case
        .solved
        .iter()
        .rev()
        .map(|(_, value)| value.denominator());
    denominators
        .filter(|pivot| {
            pivot
                .main_variable()
                .is_some_and(|first| first < core.case.support.unknowns())
        })
        .cloned()
}

fn any_vanishes(vanishes: Vanishing, polynomials: &[Polynomial]) -> Result<bool> {
    polynomials
        .iter()
        .map(vanishes)
        .find(|answer| answer != &Ok(false))
        .unwrap_or(Ok(false))
}

fn all_vanish(vanishes: Vanishing, polynomials: &[Polynomial]) -> Result<bool> {
    polynomials
        .iter()
        .map(vanishes)
        .find(|answer| answer != &Ok(true))
        .unwrap_or(Ok(true))
}

impl IrreducibleSet {
    pub fn dimension(&self) -> usize {
        self.component.dimension()
    }

    /// The numerator of a polynomial in the original unknowns, in those of the core.
    pub fn in_core(&self, polynomial: &Polynomial) -> Polynomial {
        let whole = Fraction::from(polynomial.clone());
        let values: Vec<_> = whole
            .variables()
            .into_iter()
            .filter_map(|unknown| Some((unknown, self.coordinates.get(unknown)?.clone())))
            .collect();
        self.core
            .renumber(whole.substitute(&values).unwrap_or_default().numerator())
    }

    pub fn vanishes(&self, polynomial: &Polynomial) -> Result<bool> {
        self.component.vanishes(&self.in_core(polynomial))
    }

    /// In the unknowns of the core.
    pub fn equations(&self) -> Result<Vec<Polynomial>> {
        Ok(self.component.ideal()?.generators().to_vec())
    }

    /// Its parts on which one more polynomial of the core is zero.
    pub fn cut(&self, polynomial: Polynomial) -> Result<Vec<Self>> {
        irreducible_sets(
            &self.core,
            self.equations()?.into_iter().chain([polynomial]).collect(),
        )
    }

    /// Whether its closure holds the irreducible set on which `vanishes` tests.
    pub fn holds(&self, vanishes: Vanishing) -> Result<bool> {
        let stated = |(unknown, value): &(usize, Fraction)| {
            Polynomial::variable(*unknown) * value.denominator() - value.numerator()
        };
        let mut equations: Vec<Polynomial> = self.core.case.solved.iter().map(stated).collect();
        equations.extend(
            self.equations()?
                .iter()
                .map(|equation| equation.rename(|own| self.core.original(own))),
        );
        let pivots: Vec<Polynomial> = pivots(&self.core).collect();
        if !all_vanish(vanishes, &equations)? {
            return Ok(false);
        }
        if !any_vanishes(vanishes, &pivots)? {
            return Ok(true);
        }
        let closure = match self.closure.get() {
            Some(closure) => closure,
            None => {
                let ideal = Ideal::new(
                    Space {
                        rigor: self.core.rigor,
                        ..Space::rational(self.coordinates.len())
                    },
                    equations,
                );
                let closure = pivots
                    .iter()
                    .try_fold(ideal, |ideal, pivot| ideal.saturate(pivot))?;
                self.closure.get_or_init(|| closure)
            }
        };
        all_vanish(vanishes, closure.generators())
    }
}
